r"""
The methods that a group has because of a tiling: homology and the orders of torsion elements.

The ambient group permutes the tiles of a convex cone, with finite stabilizers. The tiles are
Dirichlet cells in hyperbolic space, or Voronoi's perfect cones. The complex that is dual to the
tiling is contractible, so it gives the homology of the group and of its subgroups. The layer
``homology`` does that work, and the methods here are its public face.

A *whole group* consists of all the units of an order, or of those of reduced norm 1. Every subgroup
lies in one whole group, its *ambient group*. The *scalars* are the central subgroup by which the
*projective* group is the quotient, such as `\pm 1` in `SL_2`. A *perfect cone* is spanned by the
minimal vectors of a perfect quadratic form, each taken as a form of rank one (``engines/voronoi``).
"""

from __future__ import annotations

from typing import TYPE_CHECKING, cast

from sage.all import Integer, Rational, cached_method
from sage.categories.morphism import Morphism

from ..homology.ambient import TiledEmbedding
from ..homology.cell_complex import CellComplex
from ..homology.group_homology import GroupHomology
from ..support.exact import flag
from ..support.kinds import Algebra, Given
from .discrete import DiscreteGroup
from .hooks import CosetKey


class GroupWithTiling(DiscreteGroup):
    r"""
    A group whose ambient group permutes the tiles of a convex cone, with finite stabilizers.

    The groups on hyperbolic space are of this kind, and so are the units of an order in a simple
    algebra. The units of a group ring are not.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: G = unit_group(GL(3, ZZ))
        sage: G.torsion_orders(), G.homology(1)
        ((2, 3, 4, 6), (2,))
    """

    if TYPE_CHECKING:
        # The ambient group and the subgroups have a tiling too.

        def ambient(self) -> GroupWithTiling: ...
        def subgroup(self, definition: object, key: CosetKey | None = None) -> GroupWithTiling: ...

        def _tiled_embedding(self, group: DiscreteGroup) -> TiledEmbedding:
            """
            Return the group whose tiling gives the homology of the subgroup ``group``, together
            with the way in which ``group`` lies in it.

            Only whole groups have this method.
            """

    def _euler_characteristic(self, group: DiscreteGroup, projective: bool) -> Rational:
        """Return the Euler characteristic of ``group``, which is this whole group or a subgroup."""
        return cast(GroupWithTiling, group)._homology().euler_characteristic(projective)

    @cached_method
    def _homology(self) -> GroupHomology:
        """Return the object that computes the homology of this group, and keeps its complexes."""
        return GroupHomology(self, self.ambient()._tiled_embedding(self), self._scalars())

    def homology(
        self,
        n: object,
        projective: bool = False,
        base_ring: Algebra | None = None,
        coefficients: Given = None,
    ) -> tuple[Integer, ...] | Algebra:
        r"""
        Return the homology `H_n(G, M)` of this group `G`.

        This is the homology of the group, so its elements of finite order contribute in
        arbitrarily high degrees. Over `\QQ` and with trivial coefficients, it is also the homology
        of the quotient space.

        INPUT:

        - ``n`` -- a nonnegative integer; the degree
        - ``projective`` -- boolean (default: ``False``); whether to take the quotient of the group
          by its scalars, such as `PSL_2` for `SL_2`. The scalars must then act trivially on `M`.
        - ``base_ring`` -- ``ZZ``, ``QQ``, a finite field, or the field of the entries of the
          ``coefficients``. The default is that field if they are over one, and otherwise ``ZZ``.
        - ``coefficients`` -- the module `M`: a ``symmetric_power`` or a ``representation``, of this
          group or of one that contains it. The default is the base ring with the trivial action.

        OUTPUT: over ``ZZ``, the tuple of the orders of cyclic factors, in which each divides the
        next and 0 stands for `\ZZ`. Over a field, a vector space of the right dimension.

        ALGORITHM:

        The ambient group acts with finite stabilizers on the contractible :meth:`cell_complex`.
        Over a field whose characteristic divides the order of no stabilizer, the chains of that
        complex are enough. Otherwise Wall's construction joins them with resolutions of the
        stabilizers into a free resolution. By Shapiro's lemma, the homology of a subgroup is that
        of the ambient group with coefficients in the induced module.

        REFERENCES:

        - C. T. C. Wall, *Resolutions for extensions of groups*
        - K. S. Brown, *Cohomology of Groups*

        EXAMPLES:

        The first homology is the abelianisation, which is `\ZZ/12` for `SL_2(\ZZ)` and `\ZZ/6` for
        `PSL_2(\ZZ)`::

            sage: from sage_vahlen import *
            sage: G = VahlenGroup(1)
            sage: G.homology(1), G.homology(1, projective=True)
            ((12,), (6,))

        For this Bianchi group, `H_2` is `(\ZZ/2)^2 \times \ZZ/12 \times \ZZ`::

            sage: B = BianchiGroup(43)
            sage: [B.homology(n) for n in range(4)]
            [(0,), (0, 0), (2, 2, 12, 0), (2, 2, 24)]
            sage: B.homology(2, projective=True, base_ring=GF(3))
            Vector space of dimension 2 over Finite Field of size 3

        With coefficients in the binary forms of degree 10::

            sage: G.homology(1, base_ring=QQ, coefficients=G.symmetric_power(10))
            Vector space of dimension 3 over Rational Field
        """
        return self._homology().answer(n, projective, base_ring, coefficients, is_dual=False)

    def cohomology(
        self,
        n: object,
        projective: bool = False,
        base_ring: Algebra | None = None,
        coefficients: Given = None,
    ) -> tuple[Integer, ...] | Algebra:
        r"""
        Return the cohomology `H^n(G, M)` of this group `G`.

        INPUT:

        - ``n`` -- a nonnegative integer; the degree
        - ``projective`` -- boolean (default: ``False``); whether to take the quotient of the group
          by its scalars, which must then act trivially on `M`
        - ``base_ring`` -- ``ZZ`` or a field, as for :meth:`homology`
        - ``coefficients`` -- the module `M`, as for :meth:`homology`; by default it is trivial

        OUTPUT: over ``ZZ``, the tuple of the orders of cyclic factors, in which each divides the
        next and 0 stands for `\ZZ`. Over a field, a vector space of the right dimension.

        ALGORITHM:

        The cochains are dual to the chains of :meth:`homology` with the dual module. Over `\ZZ`
        the universal coefficient theorem gives the answer.

        EXAMPLES:

        The torsion of `H_1` appears in `H^2`::

            sage: from sage_vahlen import *
            sage: G = VahlenGroup(1)
            sage: G.cohomology(2), G.cohomology(2, projective=True)
            ((12,), (6,))

        By the theorem of Eichler and Shimura, these classes belong to the cusp form `\Delta`, its
        conjugate and the Eisenstein series of weight 12::

            sage: G.cohomology(1, base_ring=QQ, coefficients=G.symmetric_power(10)).dimension()
            3
        """
        return self._homology().answer(n, projective, base_ring, coefficients, is_dual=True)

    def betti_numbers(
        self, *, base_ring: Algebra | None = None, coefficients: Given = None
    ) -> tuple[Integer, ...]:
        r"""
        Return the dimensions of the :meth:`homology` over a field.

        INPUT:

        - ``base_ring`` -- a field, as for :meth:`homology`. The default is the field of the
          ``coefficients`` if they are over one, and otherwise ``QQ``.
        - ``coefficients`` -- a module, as for :meth:`homology`; by default it is trivial

        OUTPUT: a tuple of integers, for the degrees from 0 to the dimension of the space that the
        group acts on. Over a finite field, the homology need not vanish in higher degrees.

        EXAMPLES:

        The modular curve `Y_0(11)` is a torus with two punctures::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).gamma0(11).betti_numbers()
            (1, 3, 0)

        A group on hyperbolic 5-space::

            sage: QuaternionSL2(QuaternionAlgebra(5).maximal_order()).betti_numbers()
            (1, 0, 1, 0, 0, 0)
        """
        return self._homology().betti_numbers(base_ring, coefficients)

    @cached_method
    def cell_complex(self) -> CellComplex:
        r"""
        Return the contractible cell complex that the homology is computed from.

        It is dual to the tiling: it has a vertex for each tile, an edge for each facet between two
        tiles, and so on. The group permutes the cells with finite stabilizers.

        OUTPUT: a :class:`CellComplex`, which lists the orbits of cells in each dimension

        EXAMPLES:

        For `SL_2(\ZZ)` there is one orbit in each dimension, with these orders of the stabilizers::

            sage: from sage_vahlen import *
            sage: X = VahlenGroup(1).cell_complex()
            sage: [[len(cell.stabilizer()) for cell in X.cells(d)] for d in range(3)]
            [[4], [2], [6]]
        """
        return CellComplex(self._homology())

    def homology_map(
        self,
        n: object,
        supergroup: Given = None,
        projective: bool = False,
        base_ring: Algebra | None = None,
        coefficients: Given = None,
    ) -> Morphism:
        r"""
        Return the map `H_n(H, M) \to H_n(G, M)` from this subgroup `H` to a group `G`.

        INPUT:

        - ``n`` -- a nonnegative integer; the degree
        - ``supergroup`` -- (default: the ambient group) the group `G`, a group of this package
        - ``projective`` -- boolean (default: ``False``); whether to divide both groups by their
          scalars
        - ``base_ring`` -- ``ZZ`` or a field, as for :meth:`homology`
        - ``coefficients`` -- a module `M` over `G`, as for :meth:`homology`; by default trivial

        OUTPUT: one of Sage's morphisms, of finitely generated `\ZZ`-modules or of vector spaces

        EXAMPLES:

        The free group `\Gamma_1(5)` maps onto the abelianisation of `SL_2(\ZZ)`::

            sage: from sage_vahlen import *
            sage: f = VahlenGroup(1).gamma1(5).homology_map(1)
            sage: f.domain().invariants(), f.codomain().invariants(), f.image().invariants()
            ((0, 0, 0), (12,), (12,))
        """
        return self._induced_map(supergroup, n, projective, base_ring, coefficients, is_dual=False)

    def cohomology_map(
        self,
        n: object,
        supergroup: Given = None,
        projective: bool = False,
        base_ring: Algebra | None = None,
        coefficients: Given = None,
    ) -> Morphism:
        r"""
        Return the restriction `H^n(G, M) \to H^n(H, M)` from a group `G` to this subgroup `H`.

        INPUT:

        - ``n`` -- a nonnegative integer; the degree
        - ``supergroup`` -- (default: the ambient group) the group `G`, a group of this package
        - ``projective`` -- boolean (default: ``False``); whether to divide both groups by their
          scalars
        - ``base_ring`` -- ``ZZ`` or a field, as for :meth:`homology`
        - ``coefficients`` -- a module `M` over `G`, as for :meth:`homology`; by default trivial

        OUTPUT: one of Sage's morphisms, of finitely generated `\ZZ`-modules or of vector spaces

        EXAMPLES:

        Over `\QQ` the restriction is injective. Here its image consists of old classes::

            sage: from sage_vahlen import *
            sage: G = VahlenGroup(1)
            sage: f = G.gamma0(22).cohomology_map(1, G.gamma0(11), base_ring=QQ)
            sage: f.rank(), f.codomain().dimension()
            (3, 7)
        """
        return self._induced_map(supergroup, n, projective, base_ring, coefficients, is_dual=True)

    def _induced_map(self, supergroup: Given, *settings: Given, is_dual: bool) -> Morphism:
        """
        Answer :meth:`homology_map`, or with ``is_dual`` :meth:`cohomology_map`.

        The ``settings`` are the user's degree, ``projective``, base ring and coefficients.
        """
        larger = self.ambient() if supergroup is None else supergroup
        if not isinstance(larger, GroupWithTiling):
            raise TypeError(f"the supergroup must be a group of this package, not {larger!r}")
        if not self <= larger:
            raise ValueError(f"{self} is not a subgroup of {larger}")
        # Both groups must be computed on one tiling, so they need the same ambient group.
        smaller = self if larger.ambient() is self.ambient() else larger.subgroup(self)
        return smaller._homology().induced_map(larger._homology(), *settings, is_dual=is_dual)

    def torsion_orders(self, projective: bool = False) -> tuple[Integer, ...]:
        r"""
        Return the finite orders that elements of the group have, other than 1.

        INPUT:

        - ``projective`` -- boolean (default: ``False``); whether to take the orders in the quotient
          of the group by its scalars

        OUTPUT: an increasing tuple of integers, which is empty if there is no torsion

        ALGORITHM:

        An element of finite order fixes a cell of the tiling, so it is conjugate to an element of
        one of finitely many finite stabilizers.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).torsion_orders(), VahlenGroup(1).torsion_orders(projective=True)
            ((2, 3, 4, 6), (2, 3))
        """
        return self._torsion_orders(flag(projective, "projective"))

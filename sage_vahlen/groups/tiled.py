"""What follows from a tiling of a cone: homology, and the elements of finite order."""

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


class GroupWithTiling(DiscreteGroup):
    r"""
    A group whose ambient group permutes the tiles of a convex cone, with finite stabilizers.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: G = unit_group(GL(3, ZZ))
        sage: G.torsion_orders(), G.homology(1)
        ((2, 3, 4, 6), (2,))
    """

    if TYPE_CHECKING:

        def ambient(self) -> GroupWithTiling: ...

    def _tiled_embedding(self, group: DiscreteGroup) -> TiledEmbedding:
        """Return where the homology of a subgroup of this whole group is computed."""
        raise NotImplementedError

    def _euler_characteristic(self, group: DiscreteGroup, projective: bool) -> Rational:
        """That of a subgroup of this whole group."""
        return cast(GroupWithTiling, group)._homology().euler_characteristic(projective)

    @cached_method
    def _homology(self) -> GroupHomology:
        return GroupHomology(self, self.ambient()._tiled_embedding(self), self._scalars())

    def homology(
        self,
        n: object,
        projective: bool = False,
        base_ring: Algebra | None = None,
        coefficients: Given = None,
    ) -> tuple[Integer, ...] | Algebra:
        r"""
        The homology in degree ``n``, of the group or of its quotient by the scalars.

        Over the integers it is given by invariant factors, and over a field as a vector space.

        INPUT:

        - ``base_ring`` -- ``ZZ``, ``QQ`` or a finite field; by default that of the coefficients
        - ``coefficients`` -- a :meth:`symmetric_power` or :meth:`representation`, of this group or
          of one that contains it; by default the integers

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = BianchiGroup(43)
            sage: [G.homology(n) for n in range(4)]
            [(0,), (0, 0), (2, 2, 12, 0), (2, 2, 24)]
            sage: G.homology(2, projective=True, base_ring=GF(3))
            Vector space of dimension 2 over Finite Field of size 3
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
        The cohomology in degree ``n``. The arguments and the answer are as for :meth:`homology`.

        EXAMPLES:

        The cusp form `\Delta`, its conjugate and the Eisenstein series of weight 12::

            sage: from sage_vahlen import *
            sage: G = VahlenGroup(1)
            sage: G.cohomology(1, base_ring=QQ, coefficients=G.symmetric_power(10)).dimension()
            3
            sage: G.cohomology(2), G.cohomology(2, projective=True)
            ((12,), (6,))
        """
        return self._homology().answer(n, projective, base_ring, coefficients, is_dual=True)

    def betti_numbers(
        self, *, base_ring: Algebra | None = None, coefficients: Given = None
    ) -> tuple[Integer, ...]:
        r"""
        The dimensions of the :meth:`homology`, from degree 0 to the dimension of the space.

        The field is by default that of the rationals.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: QuaternionSL2(QuaternionAlgebra(5).maximal_order()).betti_numbers()
            (1, 0, 1, 0, 0, 0)
        """
        return self._homology().betti_numbers(base_ring, coefficients)

    @cached_method
    def cell_complex(self) -> CellComplex:
        r"""
        The contractible complex that the homology is computed from, with its stabilizers.

        EXAMPLES::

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
        The map on :meth:`homology` that the inclusion in a group induces, as one of Sage's modules.

        The ``supergroup`` is by default the ambient group.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: f = VahlenGroup(1).gamma1(5).homology_map(1)
            sage: f.domain().invariants(), f.codomain().invariants(), f.image().invariants()
            ((0, 0, 0), (12,), (12,))
        """
        ours, theirs = self._homology_inside(supergroup)
        return ours.induced_map(theirs, n, projective, base_ring, coefficients, is_dual=False)

    def cohomology_map(
        self,
        n: object,
        supergroup: Given = None,
        projective: bool = False,
        base_ring: Algebra | None = None,
        coefficients: Given = None,
    ) -> Morphism:
        r"""
        The restriction of :meth:`cohomology` to this group. See :meth:`homology_map`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = VahlenGroup(1)
            sage: f = G.gamma0(22).cohomology_map(1, G.gamma0(11), base_ring=QQ)
            sage: f.rank(), f.codomain().dimension()
            (3, 7)
        """
        ours, theirs = self._homology_inside(supergroup)
        return ours.induced_map(theirs, n, projective, base_ring, coefficients, is_dual=True)

    def _homology_inside(self, supergroup: Given) -> tuple[GroupHomology, GroupHomology]:
        larger = self.ambient() if supergroup is None else supergroup
        if not isinstance(larger, GroupWithTiling):
            raise TypeError(f"the supergroup must be a group of this package, not {larger!r}")
        if not self <= larger:
            raise ValueError(f"{self} is not a subgroup of {larger}")
        ours = self if larger.ambient() is self.ambient() else larger.subgroup(self)
        return ours._homology(), larger._homology()

    def torsion_orders(self, projective: bool = False) -> tuple[Integer, ...]:
        r"""
        The finite orders, other than 1, of the elements of the group or of its projective image.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).torsion_orders(), VahlenGroup(1).torsion_orders(projective=True)
            ((2, 3, 4, 6), (2, 3))
        """
        return self._torsion_orders(flag(projective, "projective"))

r"""
A discrete group with a presentation, and the methods that make its subgroups.

``DiscreteGroup`` is the type of every arithmetic group and of every subgroup of one. Its subclasses
add a tiling (``tiled.py``) and an action on hyperbolic space (``hyperbolic.py``). It inherits
generators and words from ``presented.py``, and comparisons from ``inclusion.py``. This file adds
the methods that make subgroups, and the invariants that every discrete group has.

A *hook* is a private method that each kind of group answers in its own way; ``hooks.py`` lists
them. The *scalars* are the central subgroup by which the *projective* group is the quotient, such
as `\pm 1` in `SL_2`. A *foreign* group is one of Sage or GAP.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from sage.all import ZZ, Infinity, Integer, Rational, cached_method

from ..homology.representation import Representation, given_representation, symmetric_power
from ..support.exact import flag
from ..support.kinds import Element, Given
from ..tiling.finite_order import order_modulo
from .comparison import is_foreign_group, our_modular_subgroup, read_group
from .hooks import CosetKey as CosetKey
from .hooks import SubgroupFactory
from .inclusion import ComparisonMethods

#: The three kinds of congruence subgroup. Stored files hold these strings.
PRINCIPAL = "Gamma"
GAMMA0 = "Gamma_0"
GAMMA1 = "Gamma_1"


class DiscreteGroup(ComparisonMethods):
    r"""
    An arithmetic group, or a subgroup of one. Every method gives a proved answer or an error.

    A *whole group* consists of all the units of an order, or of those of reduced norm 1. Every
    subgroup has a whole group as its ``ambient()`` group, which is the parent of its elements.

    The *level* of a congruence subgroup is an integer, or a two-sided ideal of the order of the
    entries. An ideal is given as one of Sage's ideals, by a generator or by a list of generators.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: G = BianchiGroup(1)
        sage: i = G.coefficient_algebra().gen()
        sage: H = G.gamma0(2 + 3*i)
        sage: H.ambient() is G, H.index(), H.abelian_invariants()
        (True, 14, (2, 2, 12))
    """

    #: The module ``subgroups/factory.py``, which makes the subgroups and cannot be imported here.
    _factory: SubgroupFactory[DiscreteGroup]

    if TYPE_CHECKING:

        def ambient(self) -> DiscreteGroup: ...
        def _is_plainly_in(self, other: DiscreteGroup) -> bool: ...

        def _euler_characteristic(self, group: DiscreteGroup, projective: bool) -> Rational:
            """Return the Euler characteristic of a subgroup. Only whole groups answer this."""

    # These hooks have a default, which a kind of subgroup replaces if it knows better.

    def _certified_group(self) -> DiscreteGroup:
        """
        Return the group in which a certificate for this group claims finite index.

        A certificate is a file that a separate checker verifies. The default is this group. A
        subgroup returns its ambient group instead, if the checker cannot test membership in the
        subgroup.
        """
        return self

    def _congruence_subgroup(self, kind: str, level: object) -> DiscreteGroup:
        """Return the part of this group in the congruence subgroup of this kind and level."""
        return self.intersection(self._factory.congruence(self, kind, level))

    # Making subgroups

    def principal_congruence_subgroup(self, level: object) -> DiscreteGroup:
        r"""
        Return the subgroup `\Gamma(N)` of the elements that are congruent to 1 modulo `N`.

        INPUT:

        - ``level`` -- the level `N`: a positive integer, or a two-sided ideal of the order of the
          entries, given as an ideal, a generator or a list of generators

        OUTPUT: a normal subgroup of finite index in this group

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: H = VahlenGroup(1).principal_congruence_subgroup(3)
            sage: [[1, 3], [0, 1]] in H, -1 in H, H.index()
            (True, False, 24)
            sage: QuaternionSL2(-1, -1).principal_congruence_subgroup(2).index()
            12288
        """
        return self._congruence_subgroup(PRINCIPAL, level)

    def gamma0(self, level: object) -> DiscreteGroup:
        r"""
        Return the subgroup `\Gamma_0(N)` of the matrices `(a, b; c, d)` with `c \equiv 0` modulo
        `N`.

        INPUT:

        - ``level`` -- the level `N`, as for :meth:`principal_congruence_subgroup`

        OUTPUT: a subgroup of finite index in this group

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: H = VahlenGroup(4).gamma0(2)
            sage: [[1, 0], [2, 1]] in H, [[1, 0], [1, 1]] in H
            (True, False)

        The level `(2 + i)` is a prime ideal of norm 5::

            sage: BianchiGroup(1).gamma0(2 + I).index()
            6
        """
        return self._congruence_subgroup(GAMMA0, level)

    def gamma1(self, level: object) -> DiscreteGroup:
        r"""
        Return the subgroup `\Gamma_1(N)` of the matrices `(a, b; c, d)` with `c \equiv 0` and
        `a \equiv d \equiv 1` modulo `N`.

        INPUT:

        - ``level`` -- the level `N`, as for :meth:`principal_congruence_subgroup`

        OUTPUT: a subgroup of finite index in this group

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: H = VahlenGroup(1).gamma1(7)
            sage: H.index(), H == Gamma1(7)
            (48, True)
        """
        return self._congruence_subgroup(GAMMA1, level)

    def subgroup(self, definition: object, key: CosetKey | None = None) -> DiscreteGroup:
        r"""
        Return the subgroup `H` that is given by generators, by a membership test or as a group.

        INPUT:

        - ``definition`` -- one of these:

          - a list of elements of this group, which generate `H`
          - a function that takes an element of the ambient group and returns whether it lies in a
            certain subgroup of finite index; `H` is the part of that subgroup in this group
          - a group that lies in this one: a group of this package, one of Sage's such as
            ``Gamma0(11)``, or the finite group of a group ring

        - ``key`` -- (optional, and only with a membership test) a function whose hashable values
          at `g` and `h` are equal exactly if `Hg = Hh`. Without it the cosets are compared in
          pairs, so that the work grows with the square of the index.

        OUTPUT: a subgroup. Its cosets are enumerated only when a question needs them.

        EXAMPLES:

        Sanov's subgroup is given by two generators::

            sage: from sage_vahlen import *
            sage: G = VahlenGroup(1)
            sage: G.subgroup([[[1, 2], [0, 1]], [[1, 0], [2, 1]]]).index()
            12

        A test for the matrices whose upper right entry is divisible by 7::

            sage: G.subgroup(lambda g: g[0, 1].real_part() % 7 == 0).index()
            8

        One of Sage's groups::

            sage: G.subgroup(Gamma0(11)).genus()
            1
        """
        return self._factory.defined(self, definition, key)

    def intersection(self, other: object) -> DiscreteGroup:
        r"""
        Return the intersection of this group with another.

        INPUT:

        - ``other`` -- a group of this package or of Sage, whose entries can be compared with those
          of this group

        OUTPUT: a subgroup of this group's ambient group `A`. But if the ambient group `B` of
        ``other`` meets `A` in a subgroup of infinite index in `A`, it is a subgroup of `B`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = VahlenGroup(1)
            sage: G.gamma0(2).intersection(G.gamma0(3)) == G.gamma0(6)
            True

        The groups may belong to different orders::

            sage: K.<a> = QuadraticField(-3)
            sage: BianchiGroup(K).intersection(BianchiGroup(K.order(a))).index()
            10
        """
        return self._factory.intersect(self, other)

    def conjugate(self, element: object) -> DiscreteGroup:
        r"""
        Return the conjugate `x^{-1} H x` of this group `H`.

        INPUT:

        - ``element`` -- the element `x` of the ambient group, or anything that converts to one

        OUTPUT: a subgroup of the ambient group

        EXAMPLES:

        This conjugate of `\Gamma_0(5)` consists of the lower triangular matrices modulo 5::

            sage: from sage_vahlen import *
            sage: H = VahlenGroup(1).gamma0(5).conjugate([[0, -1], [1, 0]])
            sage: [[1, 0], [1, 1]] in H, [[1, 1], [0, 1]] in H
            (True, False)
        """
        x = self.ambient()(element)
        return self if self is self.ambient() else self._factory.conjugate(self, x)

    @cached_method
    def center(self) -> DiscreteGroup:
        r"""
        Return the subgroup of the elements that commute with the whole of this group.

        OUTPUT: a subgroup of the ambient group

        ALGORITHM:

        If the group spans the algebra, its centre consists of central units of the algebra. Finite
        and abelian groups are treated directly. A group that is neither raises an
        :class:`UndecidedError` if it commutes with a non-central element of the algebra.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: unit_group(BianchiGroup(3)).center().order()
            6
            sage: unit_group(DihedralGroup(5)).center().is_finite()
            False
        """
        return self._factory.centre(self)

    @cached_method
    def commutator_subgroup(self) -> DiscreteGroup:
        r"""
        Return the subgroup that the commutators generate.

        OUTPUT: a subgroup of the ambient group. If the abelianisation is infinite, then membership
        is still decided, but the subgroup need not be finitely generated and gives no generators.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: H = VahlenGroup(1).commutator_subgroup()
            sage: H.index(), H.signature()
            (12, (1, (), 1))
        """
        return self._factory.commutator_subgroup(self)

    # The place of the group in a larger one

    def _supergroup(self, other: Given) -> DiscreteGroup:
        """Return the user's group ``other`` as a discrete group. It must contain this group."""
        # Some of Sage's groups are replaced by equal groups of this package. Any other foreign
        # group must be a subgroup of the ambient group.
        larger = our_modular_subgroup(other)
        if larger is None:
            larger = read_group(other)
        if is_foreign_group(larger):
            larger = self.ambient().subgroup(larger)
        if not isinstance(larger, DiscreteGroup):
            raise TypeError(f"expected a discrete group, not {larger}")
        if not self <= larger:
            raise ValueError(f"{self} is not a subgroup of {other}")
        return larger

    def index_in(self, group: Given, max_index: object = None) -> Integer:
        r"""
        Return the index of this group in a group that contains it.

        INPUT:

        - ``group`` -- a group of this package, or one of Sage's such as ``GL(2, ZZ)``
        - ``max_index`` -- (optional) the most cosets to enumerate, as for ``index``

        OUTPUT: an integer, or ``oo``. If neither is proved, :class:`UndecidedError` is raised.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = VahlenGroup(1)
            sage: G.gamma0(4).index_in(G.gamma0(2)), G.gamma0(4).index_in(GL(2, ZZ))
            (2, 12)
            sage: G.index_in(BianchiGroup(1))
            +Infinity

        The units of an order are computed inside a larger group, which ``index`` refers to::

            sage: U = exceptional_components(SymmetricGroup(3))[0].unit_group()
            sage: H = U.subgroup(U.gens())
            sage: H.index(), H.index_in(U)
            (4, 1)
        """
        return self._factory.relative_index(self, self._supergroup(group), max_index)

    def is_normal(self, group: Given = None) -> bool:
        r"""
        Return whether this group is a normal subgroup of a group that contains it.

        INPUT:

        - ``group`` -- (default: the ambient group) a group as for :meth:`index_in`

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = QuaternionSL2(-1, -3)
            sage: G.principal_congruence_subgroup(1000).is_normal(), G.gamma0(1000).is_normal()
            (True, False)
            sage: G = VahlenGroup(1)
            sage: G.gamma1(5).is_normal(), G.gamma1(5).is_normal(G.gamma0(5))
            (False, True)
        """
        larger = self.ambient() if group is None else self._supergroup(group)
        return self._factory.is_normal_in(self, larger)

    def level(self) -> object:
        r"""
        Return the level of a group that is defined by congruences.

        OUTPUT: an integer if that generates the level, and otherwise an ideal. A whole group has
        the level 1. A subgroup that was defined in another way raises a ``ValueError``, even if it
        happens to be a congruence subgroup.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = BianchiGroup(1)
            sage: G.level(), G.gamma0(2).gamma1(3).level(), G.gamma0(2 + I).level().norm()
            (1, 6, 5)
        """
        return self._congruence_level()

    def coset_reps(self, max_index: object = None) -> list[Element]:
        r"""
        Return one element `g` from each right coset `Hg` of this group `H` in its ambient group.

        This is the name that Sage's arithmetic groups have for ``coset_representatives``.

        INPUT:

        - ``max_index`` -- (optional) the most cosets to enumerate, as for ``index``

        OUTPUT: a list of elements of the ambient group, which starts with the identity

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: len(VahlenGroup(1).gamma0(6).coset_reps())
            12
        """
        return self.coset_representatives(max_index)

    # Invariants and representations

    def __iter__(self) -> Iterator[Element]:
        elements = self._elements()
        if elements is None:
            raise NotImplementedError(f"{self} is infinite, so its elements cannot be listed")
        return iter(elements)

    def __len__(self) -> int:
        if (elements := self._elements()) is None:
            raise TypeError(f"{self} is infinite, so it has no length")
        return len(elements)

    def is_finite(self) -> bool:
        r"""
        Return whether the group is finite.

        OUTPUT: a boolean. For a subgroup that is given by generators, this is always decided.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = VahlenGroup(1)
            sage: G.is_finite(), G.subgroup([[[0, -1], [1, 0]]]).is_finite()
            (False, True)
        """
        return self._elements() is not None

    def order(self) -> Integer:
        r"""
        Return the number of elements of the group.

        OUTPUT: an integer, or ``oo``. A finite group is listed by ``list(G)``.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: unit_group(QuaternionGroup()).order(), unit_group(SymmetricGroup(3)).order()
            (16, +Infinity)
            sage: U = unit_group(SymmetricGroup(3))
            sage: U.subgroup(SymmetricGroup(3)).order()
            6
        """
        elements = self._elements()
        return Infinity if elements is None else ZZ(len(elements))

    cardinality = order

    @cached_method
    def _torsion_orders(self, projective: bool) -> tuple[Integer, ...]:
        """Return the finite orders above 1, in the group or in its quotient by the scalars."""
        is_trivial = self._finite_scalars().has if projective else self.one().__eq__
        # In a finite ambient group all elements are tried. Otherwise a hook gives enough elements
        # of finite order for every order to occur.
        elements = self._elements() if self.ambient().is_finite() else None
        orders = {order_modulo(g, is_trivial) for g in elements or self._torsion_with_all_orders()}
        return tuple(sorted(orders - {1}))

    def is_torsion_free(self, projective: bool = False) -> bool:
        r"""
        Return whether the identity is the only element of finite order.

        INPUT:

        - ``projective`` -- boolean (default: ``False``); whether to ask this of the quotient of the
          group by its scalars. For a group on hyperbolic space, the answer then says whether the
          quotient of the space is a manifold.

        OUTPUT: a boolean

        ALGORITHM:

        An element of finite order fixes a cell of the tiling, so the stabilizers of the cells meet
        every conjugacy class of such elements. An element has a conjugate in a subgroup exactly if
        it fixes one of the cosets.

        EXAMPLES:

        The only torsion in `\Gamma(2)` is the scalar `-1`::

            sage: from sage_vahlen import *
            sage: H = VahlenGroup(1).principal_congruence_subgroup(2)
            sage: H.is_torsion_free(), H.is_torsion_free(projective=True)
            (False, True)
        """
        projective = flag(projective, "projective")
        # The kernel is the finite group of the elements that act trivially. If it has more than the
        # identity, there is torsion, and the orders need not be computed.
        return (projective or len(self._kernel()) == 1) and not self._torsion_orders(projective)

    def euler_characteristic(self, projective: bool = False) -> Rational:
        r"""
        Return the Euler characteristic of the group, in the sense of Wall.

        For a group without torsion it is the alternating sum of the Betti numbers. For a subgroup
        of finite index it is that of the group times the index, and this defines it in general.

        INPUT:

        - ``projective`` -- boolean (default: ``False``); whether to divide the group by its scalars
          first

        OUTPUT: a rational number

        ALGORITHM:

        The group acts on a contractible complex. Each orbit of cells of dimension `d` counts
        `(-1)^d`, divided by the order of the stabilizer of one cell. For the units of a group ring,
        the values of the simple components are multiplied.

        REFERENCES:

        - K. S. Brown, *Cohomology of Groups*, Chapter IX

        EXAMPLES:

        For `SL_2(\ZZ)` it is `\zeta(-1)`, and `\Gamma_0(11)` has the index 12::

            sage: from sage_vahlen import *
            sage: G = VahlenGroup(1)
            sage: G.euler_characteristic(), G.gamma0(11).euler_characteristic()
            (-1/12, -1)
            sage: G.euler_characteristic(projective=True)
            -1/6
        """
        return self.ambient()._euler_characteristic(self, flag(projective, "projective"))

    def symmetric_power(self, k: object, conjugate: object = 0) -> Representation:
        r"""
        Return a symmetric power of the standard representation, as a module over the integers.

        For a group of two by two matrices, the standard representation is that on columns. The
        manual's chapter on homology gives it for each family.

        INPUT:

        - ``k`` -- a nonnegative integer; the exponent of the symmetric power
        - ``conjugate`` -- a nonnegative integer (default: 0). For a group on hyperbolic 3-space,
          the result is tensored with the complex conjugate of the symmetric power of this exponent.

        OUTPUT: a :class:`Representation` of the ambient group, for use as the ``coefficients`` of
        ``homology``. Its dimension is the rank over `\ZZ`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).symmetric_power(2)([[1, 1], [0, 1]])
            [1 1 1]
            [0 1 2]
            [0 0 1]

        This module has the rank `6 \cdot 6` over a quadratic ring, and so twice that over `\ZZ`::

            sage: BianchiGroup(11).symmetric_power(5, 5).dimension()
            72
        """
        return symmetric_power(self.ambient(), k, conjugate)

    def representation(self, images: Given) -> Representation:
        r"""
        Return the representation in which the generators act by given matrices, on columns.

        INPUT:

        - ``images`` -- a list with an invertible matrix for each of the ``gens()``, or a function
          that returns the matrix of a generator. The entries are integers or rationals, or lie in
          a finite field, a number field or an order in one.

        OUTPUT: a :class:`Representation`, for use as the ``coefficients`` of ``homology``. If the
        matrices do not satisfy the relators of the group, a ``ValueError`` is raised.

        EXAMPLES:

        The quadratic character of `\Gamma_0(5)`::

            sage: from sage_vahlen import *
            sage: H = VahlenGroup(1).gamma0(5)
            sage: V = H.representation(lambda g: matrix([[kronecker(g[1, 1].real_part(), 5)]]))
            sage: H.betti_numbers(coefficients=V)
            (0, 2, 0)
        """
        return given_representation(self, self._presentation(), images)

    def list(self) -> Sequence[Element]:
        r"""
        Return the elements of a finite group.

        OUTPUT: a list that starts with the identity

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: unit_group(QuadraticField(-1, "i").maximal_order()).list()[0]
            1
        """
        return [*self]

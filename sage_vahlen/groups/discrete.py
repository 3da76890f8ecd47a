"""What follows from a tiling, for a whole arithmetic group and for its subgroups."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, Protocol

from sage.all import ZZ, Groups, Hom, Infinity, Integer, Parent, Rational, cached_method, libgap
from sage.categories.morphism import Morphism, SetMorphism
from sage.groups.finitely_presented import FinitelyPresentedGroup
from sage.libs.gap.element import GapElement

from ..algebra.matrices import Entries
from ..finite.orbits import closure
from ..homology.representation import Representation, given_representation, symmetric_power
from ..support.errors import IncomparableError
from ..support.exact import flag
from ..support.kinds import Algebra, Document, Element, Given
from ..support.parents import ParentMixin
from ..tiling.finite_order import order_modulo
from ..words.presentation import Presentation, PresentedGroup, Scalars, listed_scalars
from ..words.words import evaluate, spell_out
from .comparison import (
    foreign_generators,
    is_foreign_group,
    is_group,
    membership_test,
    our_linear_group,
    our_modular_subgroup,
    require_group,
)
from .element import GroupElement
from .homomorphism import GeneratorMorphism
from .ring import AmbientRing

PRINCIPAL, GAMMA0, GAMMA1 = "Gamma", "Gamma_0", "Gamma_1"
#: Gives a value that is the same exactly on each right coset.
CosetKey = Callable[[Element], Hashable]


class SubgroupFactory(Protocol):
    """Subgroups are groups, so they are made by the layer below, which a family hands in."""

    def congruence(self, group: DiscreteGroup, kind: str, level: object) -> DiscreteGroup: ...
    def defined(
        self, group: DiscreteGroup, definition: object, key: CosetKey | None
    ) -> DiscreteGroup: ...
    def intersect(self, first: DiscreteGroup, second: object) -> DiscreteGroup: ...
    def conjugate(self, group: DiscreteGroup, element: Element) -> DiscreteGroup: ...
    def is_plainly_inside(self, group: DiscreteGroup, other: DiscreteGroup) -> bool: ...
    def are_incommensurable(self, first: DiscreteGroup, second: DiscreteGroup) -> bool: ...
    def relative_index(
        self, group: DiscreteGroup, larger: DiscreteGroup, max_index: object
    ) -> Integer: ...
    def is_normal_in(self, group: DiscreteGroup, larger: DiscreteGroup) -> bool: ...
    def centre(self, group: DiscreteGroup) -> DiscreteGroup: ...
    def commutator_subgroup(self, group: DiscreteGroup) -> DiscreteGroup: ...
    def vahlen_part(self, group: DiscreteGroup) -> DiscreteGroup: ...


class DiscreteGroup(ParentMixin):
    r"""
    An arithmetic group, whose subgroups of finite index are such groups again.

    Every method here gives an exact, proved answer or raises an error.

    A *level* is an integer, or an ideal of the coefficient order: a Sage ideal, a generator or a
    list of generators. It must be two-sided.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: G = BianchiGroup(1)
        sage: i = G.coefficient_algebra().gen()
        sage: G.gamma0(2 + 3*i).abelian_invariants()
        (2, 2, 12)
    """

    _ring: AmbientRing
    _factory: SubgroupFactory
    #: Whether this is a copy of `SL_2(\ZZ)`, which Sage's arithmetic groups lie in.
    _is_modular = False
    #: Whether the definition alone shows that the index in the ambient group is finite.
    _has_plainly_finite_index = False

    #: The class that gives the subgroups the methods of this group's step.
    _subgroup_step: type | None = None

    if TYPE_CHECKING:
        # What a whole group and a subgroup each answer in their own way. They document the public ones.

        def ambient(self) -> DiscreteGroup: ...
        def one(self) -> Element: ...
        def coefficient_algebra(self) -> Algebra: ...
        def index(self, max_index: object = None) -> Integer: ...
        def coset_representatives(self, max_index: object = None) -> list[Element]: ...
        def _simple_elements(self) -> Sequence[Element]: ...

        # What only a whole group answers.

        def _make(self, entries: Entries) -> GroupElement: ...
        def _central_units(self) -> Sequence[Element]: ...
        def _is_central(self, element: Element) -> bool: ...
        def _central_presentation(self) -> Presentation: ...
        def _has_infinite_index_in_a_part(self, generators: Sequence[Element]) -> bool: ...
        def _euler_characteristic(self, group: DiscreteGroup, projective: bool) -> Rational: ...

    def _tiled(self) -> PresentedGroup:
        """The tiling of the ambient group, or whatever else presents it."""
        raise NotImplementedError

    def _presentation(self) -> Presentation:
        raise NotImplementedError

    def _abelian_invariants(self, projective: bool) -> tuple[Integer, ...]:
        return self._presentation().abelian_invariants(projective)

    def _kernel(self) -> Sequence[Element]:
        """The elements that act trivially, starting with the identity."""
        raise NotImplementedError

    def _scalars(self) -> Scalars:
        """Those of the ambient group."""
        return (
            listed_scalars(self._kernel()) if self is self.ambient() else self.ambient()._scalars()
        )

    def _listed_scalars(self) -> list[Element]:
        """Return all the scalars of the ambient group, of which there must be finitely many."""
        generators = self._scalars().generators()
        return closure([self.one()], lambda z: [z * g for g in generators])

    def _finite_scalars(self) -> Scalars:
        if not (scalars := self._scalars()).is_finite:
            raise NotImplementedError(
                "the scalars are infinite, so an element of finite order in the projective group "
                "need not keep a tile, and is not found"
            )
        return scalars

    def _description(self) -> Document:
        """The group as JSON, for certificates and checkpoints."""
        raise NotImplementedError

    def _is_described_by(self, description: Document) -> bool:
        return description == self._description()

    def _certified_group(self) -> DiscreteGroup:
        """The group that a certificate of finite index names."""
        return self

    def _torsion(self) -> list[Element]:
        """Elements of finite order of the ambient group, with a conjugate of each of this one's."""
        raise NotImplementedError

    def _torsion_with_all_orders(self) -> list[Element]:
        return self._torsion()

    def _congruence_subgroup(self, kind: str, level: object) -> DiscreteGroup:
        return self.intersection(self._factory.congruence(self, kind, level))

    def _quick_index(self) -> Integer | None:
        """The index in the ambient group, if it is known or has a formula."""
        raise NotImplementedError

    def _coset_representative(self, element: Element) -> Element:
        """That of the right coset of an element of the ambient group."""
        return self.one()

    def _elements(self) -> Sequence[Element] | None:
        """Return all the elements, starting with the identity, or ``None`` if infinite."""
        raise NotImplementedError

    def _is_index_proved_infinite(self) -> bool:
        """Return ``True`` if the index is infinite for a reason that needs no coset enumeration."""
        return False

    def _centre(self) -> DiscreteGroup:
        return self._factory.centre(self)

    def _commutator_subgroup(self) -> DiscreteGroup:
        return self._factory.commutator_subgroup(self)

    def _is_plainly_in(self, other: DiscreteGroup) -> bool:
        """Whether the definitions alone show that this is a subgroup of ``other``."""
        if other.ambient() is not self.ambient():
            return self._factory.is_plainly_inside(self, other)
        return other is self or other._quick_index() == 1

    def _is_same_whole_group(self, other: DiscreteGroup) -> bool:
        """Return whether another whole group counts as equal to this whole group."""
        return False

    def _equals_foreign_group(self, other: Given) -> bool:
        # Sage asks this whenever it looks for a coercion, so a whole group must answer quickly.
        if (ours := our_linear_group(other)) is not None:
            if self is self.ambient():
                return self._is_plainly_in(ours) and ours._is_plainly_in(self)
            return self == ours
        if self is self.ambient() and not (self._is_modular and membership_test(other)):
            return False
        return self >= other and self <= other

    def _equals(self, other: DiscreteGroup) -> bool:
        if self is self.ambient() and other is other.ambient():
            return self._is_same_whole_group(other)
        if self.ambient() is not other.ambient():
            if self._factory.are_incommensurable(self, other):
                return False
        elif None not in (indices := (self._quick_index(), other._quick_index())):
            return indices[0] == indices[1] and (other._is_plainly_in(self) or self <= other)
        # Given generators are tested without a table of their own, so they go first.
        first, second = (other, self) if hasattr(other, "defining_generators") else (self, other)
        return first <= second and second <= first

    def __eq__(self, other: object) -> bool:
        """As sets, but two whole groups are different parents unless they are one object."""
        if other is self or not is_group(other):
            return other is self
        try:
            if isinstance(other, DiscreteGroup):
                return self._equals(other)
            return is_foreign_group(other) and self._equals_foreign_group(other)
        except IncomparableError:
            return False

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        # Equal subgroups may lie in unrelated whole groups, and share no invariant that is cheap.
        return 1

    def __iter__(self) -> Iterator[Element]:
        if (elements := self._elements()) is None:
            raise NotImplementedError(f"{self} is infinite, so its elements cannot be listed")
        return iter(elements)

    def __le__(self, other: object) -> bool:
        return self.is_subgroup(other)

    def __ge__(self, other: Given) -> bool:
        require_group(other)
        other = our_linear_group(other) or other
        if isinstance(other, DiscreteGroup):
            return other.is_subgroup(self)
        return all(g in self for g in foreign_generators(other))

    def __lt__(self, other: object) -> bool:
        return self <= other and not self >= other

    def __gt__(self, other: object) -> bool:
        return self >= other and not self <= other

    def _libgap_(self) -> GapElement:
        return libgap.Group([libgap(g) for g in self.gens()], libgap(self.one()))

    def gens(self) -> tuple[Element, ...]:
        r"""
        A small set that generates the group itself.

        It has a conjugate of each basis translation of each cusp, so that the powers of parabolic
        elements have short words. A free group gets a basis, so one of its cusps goes without.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: [g.entries() for g in VahlenGroup(1).gens()]
            [(1, 1, 0, 1), (0, -1, 1, 0)]
        """
        return self._presentation().generators

    def generators(self) -> tuple[Element, ...]:
        r"""
        The same as :meth:`gens`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: len(VahlenGroup(1).principal_congruence_subgroup(4).generators())
            5
        """
        return self.gens()

    def ngens(self) -> int:
        r"""
        The number of :meth:`gens`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).ngens()
            2
        """
        return len(self.gens())

    def gen(self, index: int = 0) -> Element:
        r"""
        One of the :meth:`gens`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).gen(1).order()
            4
        """
        return self.gens()[index]

    def presentation(self, projective: bool = False) -> FinitelyPresentedGroup:
        r"""
        A Sage finitely presented group on :meth:`gens`: this group, or its quotient by the scalars.

        Every relator has been multiplied out on the matrices.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).presentation(projective=True)
            Finitely presented group < g0, g1 | g1^2, (g0*g1)^3 >
        """
        return self._presentation().group(flag(projective, "projective"))

    def to_presentation(self, projective: bool = False) -> SetMorphism:
        r"""
        The homomorphism onto :meth:`presentation`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = VahlenGroup(1)
            sage: G.to_presentation()(G.gen(0)^5)
            g0^5
        """
        advice = "; this method returns a map, so write to_presentation()(g)"
        target = self.presentation(flag(projective, "projective", advice))

        def image(element: Element) -> Element:
            word = self._presentation().word(self(element))
            refusal = "Sage writes this word out letter by letter; use word_problem"
            return target(spell_out(word, refusal))

        return SetMorphism(Hom(self, target, Groups()), image)

    def from_presentation(self, projective: bool = False) -> SetMorphism:
        r"""
        The map back from :meth:`presentation`. For the projective one it is defined up to scalars.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = BianchiGroup(7)
            sage: g = G.random_element()
            sage: G.from_presentation()(G.to_presentation()(g)) == g
            True
        """
        advice = "; this method returns a map, so write from_presentation()(word)"
        projective, presentation = flag(projective, "projective", advice), self._presentation()

        def image(word: Any) -> Element:
            letters = ((int(letter), 1) for letter in word.Tietze())
            return evaluate(letters, presentation.letter, presentation.one)

        return SetMorphism(Hom(self.presentation(projective), self, Groups()), image)

    def word_problem(self, element: object) -> list[tuple[Any, Any]]:
        r"""
        Pairs (generator, exponent) whose product is ``element``.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = QuaternionSL2(-1, -3)
            sage: i, j, k = G.coefficient_algebra().gens()
            sage: g = G([[1, 0], [10^9*j + k, 1]])
            sage: word = G.word_problem(g)
            sage: prod(x^e for x, e in word) == g, len(word) < 200
            (True, True)
        """
        element = self(element)
        presentation = self._presentation()
        return [(presentation.generators[x - 1], ZZ(e)) for x, e in presentation.word(element)]

    def hom(self, im_gens: Given, codomain: Parent | None = None, check: bool = True) -> Morphism:
        r"""
        The homomorphism with these images of :meth:`gens`. The relations are checked.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G, S = VahlenGroup(1), SymmetricGroup(3)
            sage: f = G.hom([S((1, 2)), S((2, 3))])
            sage: f([[1, 0], [1, 1]]), f.kernel() == G.principal_congruence_subgroup(2)
            ((1,3), True)
        """
        return GeneratorMorphism(self, self._presentation(), im_gens, codomain, check)

    def abelian_invariants(self, projective: bool = False) -> tuple[Integer, ...]:
        r"""
        The invariant factors of the abelianisation. Each divides the next, and 0 stands for `\ZZ`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = BianchiGroup(15)
            sage: G.abelian_invariants(), G.abelian_invariants(projective=True)
            ((12, 0, 0), (6, 0, 0))
        """
        return self._abelian_invariants(flag(projective, "projective"))

    def euler_characteristic(self, projective: bool = False) -> Rational:
        r"""
        Wall's Euler characteristic: the cells are counted with one over their stabilizers' orders.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = VahlenGroup(1)
            sage: G.euler_characteristic(), G.gamma0(11).euler_characteristic()
            (-1/12, -1)
        """
        return self.ambient()._euler_characteristic(self, flag(projective, "projective"))

    def symmetric_power(self, k: object, conjugate: object = 0) -> Representation:
        r"""
        The `k`-th symmetric power of the standard representation, as a module over the integers.

        In dimension 3 it is tensored with the complex conjugate of the power ``conjugate``. The
        manual says what the standard representation of each family is.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).symmetric_power(2)([[1, 1], [0, 1]])
            [1 1 1]
            [0 1 2]
            [0 0 1]
            sage: BianchiGroup(11).symmetric_power(5, 5).dimension()
            72
        """
        return symmetric_power(self.ambient(), k, conjugate)

    def representation(self, images: Given) -> Representation:
        r"""
        The representation on columns with these matrices for :meth:`gens`. Relations are checked.

        A function may give the matrix of each generator. The entries may be integers, rationals, or
        lie in a finite field, a number field or an order in one.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: H = VahlenGroup(1).gamma0(5)
            sage: V = H.representation(lambda g: matrix([[kronecker(g[1, 1].real_part(), 5)]]))
            sage: H.betti_numbers(coefficients=V)
            (0, 2, 0)
        """
        return given_representation(self, self._presentation(), images)

    @cached_method
    def _torsion_orders(self, projective: bool) -> tuple[Integer, ...]:
        is_trivial: Callable[[Element], bool] = self.one().__eq__
        if projective:
            is_trivial = self._finite_scalars().has
        orders = {order_modulo(element, is_trivial) for element in self._torsion_with_all_orders()}
        return tuple(sorted(orders - {1}))

    def is_torsion_free(self, projective: bool = False) -> bool:
        r"""
        Whether only the identity has finite order, in the group or in its projective image.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: H = VahlenGroup(1).principal_congruence_subgroup(2)
            sage: H.is_torsion_free(), H.is_torsion_free(projective=True)
            (False, True)
        """
        if not flag(projective, "projective") and len(self._kernel()) > 1:
            return False
        return not self._torsion_orders(bool(projective))

    def principal_congruence_subgroup(self, level: object) -> DiscreteGroup:
        r"""
        The elements that are congruent to 1 modulo the level.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: QuaternionSL2(-1, -1).principal_congruence_subgroup(2).index()
            12288
        """
        return self._congruence_subgroup(PRINCIPAL, level)

    def gamma0(self, level: object) -> DiscreteGroup:
        r"""
        The matrices with `c \equiv 0` modulo the level.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: H = VahlenGroup(4).gamma0(2)
            sage: [[1, 0], [2, 1]] in H, [[1, 0], [1, 1]] in H
            (True, False)
        """
        return self._congruence_subgroup(GAMMA0, level)

    def gamma1(self, level: object) -> DiscreteGroup:
        r"""
        The matrices with `c \equiv 0` and `a \equiv d \equiv 1` modulo the level.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).gamma1(7).index() == Gamma1(7).index()
            True
        """
        return self._congruence_subgroup(GAMMA1, level)

    def subgroup(self, definition: object, key: CosetKey | None = None) -> DiscreteGroup:
        r"""
        The subgroup that a list of elements generates, or that a membership test defines.

        It may also be given as a group: one of ours, one of Sage's such as ``Gamma0(11)``, or the
        finite group of a group ring.

        A test must define a subgroup of finite index. Its cosets are compared in pairs, unless
        ``key(g)`` gives a hashable value that is the same exactly on each right coset `Hg`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = VahlenGroup(1)
            sage: G.subgroup([[[1, 2], [0, 1]], [[1, 0], [2, 1]]]).index()
            12
            sage: G.subgroup(lambda g: g[0, 1].real_part() % 7 == 0).index()
            8
        """
        return self._factory.defined(self, definition, key)

    def intersection(self, other: object) -> DiscreteGroup:
        r"""
        The intersection with another group whose entries can be compared with ours.

        It is a subgroup of our ambient group, unless the two whole groups meet in infinite index
        there; then it is one of the other's.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = VahlenGroup(1)
            sage: G.gamma0(2).intersection(G.gamma0(3)) == G.gamma0(6)
            True
            sage: K.<a> = QuadraticField(-3)
            sage: BianchiGroup(K).intersection(BianchiGroup(K.order(a))).index()
            10
        """
        return self._factory.intersect(self, other)

    def conjugate(self, element: object) -> DiscreteGroup:
        r"""
        The subgroup `x^{-1} H x`, for an element `x` of the ambient group.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: H = VahlenGroup(1).gamma0(5).conjugate([[0, -1], [1, 0]])
            sage: [[1, 0], [1, 1]] in H, [[1, 1], [0, 1]] in H
            (True, False)
        """
        x = self.ambient()(element)
        return self if self is self.ambient() else self._factory.conjugate(self, x)

    def is_subgroup(self, other: Given) -> bool:
        r"""
        Whether every element lies in ``other``, a group of this package or of Sage's matrices.

        ``<=`` is the same, and ``==`` compares as sets too. What cannot be decided is an error.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = VahlenGroup(2)
            sage: G.gamma1(3).is_subgroup(G.gamma0(3)), G.gamma0(3).is_subgroup(G.gamma1(3))
            (True, False)
            sage: H = VahlenGroup(1).gamma0(4)
            sage: H <= Gamma0(2), H == Gamma0(4), VahlenGroup(1).subgroup(H.gens()) == H
            (True, True, True)
        """
        require_group(other)
        other = our_linear_group(other) or other
        if isinstance(other, DiscreteGroup):
            if self._is_plainly_in(other):
                return True
            if other.ambient() is self.ambient():
                mine, theirs = self._quick_index(), other._quick_index()
                if mine and theirs and mine % theirs:
                    return False
                if self._has_plainly_finite_index and other._is_index_proved_infinite():
                    return False
        if (has := membership_test(other)) is None:
            if not self.ambient() >= other:
                raise IncomparableError(
                    f"the elements of {self} cannot be compared with those of {other}"
                )
            return self.is_subgroup(self.ambient().subgroup(other))
        return all(map(has, self._simple_elements())) and all(map(has, self.gens()))

    def _supergroup(self, other: Given) -> DiscreteGroup:
        """Read a group that must contain this one, as a group of ours."""
        require_group(other)
        larger = our_linear_group(other) or our_modular_subgroup(other) or other
        if is_foreign_group(larger):
            larger = self.ambient().subgroup(larger)
        if not isinstance(larger, DiscreteGroup):
            raise TypeError(f"expected a discrete group, not {larger}")
        if not self <= larger:
            raise ValueError(f"{self} is not a subgroup of {other}")
        return larger

    def index_in(self, group: Given, max_index: object = None) -> Integer:
        r"""
        Return the index in a group that contains this one.

        INPUT:

        - ``group`` -- a group of this package, or one of Sage's such as ``GL(2, ZZ)``
        - ``max_index`` -- the most cosets to enumerate, as for :meth:`index`

        OUTPUT: an integer, or ``oo``. If neither is proved, :class:`UndecidedError` is raised.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = VahlenGroup(1)
            sage: G.gamma0(4).index_in(G.gamma0(2)), G.gamma0(4).index_in(GL(2, ZZ))
            (2, 12)
            sage: G.index_in(BianchiGroup(1))
            +Infinity

        The units of an order are computed inside a larger group, which :meth:`index` refers to::

            sage: U = exceptional_components(SymmetricGroup(3))[0].unit_group()
            sage: H = U.subgroup(U.gens())
            sage: H.index(), H.index_in(U)
            (4, 1)
        """
        return self._factory.relative_index(self, self._supergroup(group), max_index)

    def is_normal(self, group: Given = None) -> bool:
        r"""
        Return whether this is a normal subgroup of a group that contains it.

        INPUT:

        - ``group`` -- (default: the :meth:`ambient` group) a group as for :meth:`index_in`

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
        Return the number of elements.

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
    def center(self) -> DiscreteGroup:
        r"""
        Return the subgroup of the elements that commute with the whole group.

        OUTPUT: a subgroup of the :meth:`ambient` group

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: unit_group(BianchiGroup(3)).center().order()
            6
            sage: unit_group(DihedralGroup(5)).center().is_finite()
            False
        """
        return self._centre()

    @cached_method
    def commutator_subgroup(self) -> DiscreteGroup:
        r"""
        Return the subgroup that the commutators generate.

        OUTPUT: a subgroup of the :meth:`ambient` group. If the abelianisation is infinite, then
        membership is decided, but generators need not exist and are not found.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: H = VahlenGroup(1).commutator_subgroup()
            sage: H.index(), H.signature()
            (12, (1, (), 1))
        """
        return self._commutator_subgroup()

    def level(self) -> Integer | object:
        r"""
        The level of a group that congruences define: an integer, or else an ideal.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = BianchiGroup(1)
            sage: G.level(), G.gamma0(2).gamma1(3).level(), G.gamma0(2 + I).level().norm()
            (1, 6, 5)
        """
        return self._congruence_level()

    def _congruence_level(self) -> Integer | object:
        raise NotImplementedError

    def coset_reps(self, max_index: object = None) -> list[Element]:
        r"""
        Sage's name for ``coset_representatives``: one element from each right coset.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: len(VahlenGroup(1).gamma0(6).coset_reps())
            12
        """
        return self.coset_representatives(max_index)

r"""
A subgroup of finite index.

As in Sage's own arithmetic groups, its elements belong to the ambient group, and a kind of subgroup
supplies little more than a membership test. If it can also name its cosets, the work is linear in
the index.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import TYPE_CHECKING

import numpy as np
from sage.all import ZZ, Groups, Infinity, Integer, PermutationGroup, cached_method
from sage.groups.perm_gps.constructor import PermutationGroupElement
from sage.structure.dynamic_class import dynamic_class

from ..algebra.description import describe_element, read_elements
from ..groups.comparison import is_group
from ..groups.discrete import DiscreteGroup
from ..groups.group import random_product
from ..groups.steps import missing_attribute
from ..linear.lattices import hermite_basis
from ..linear.matrices import Matrix, Vector, integer_rows
from ..support.errors import UndecidedError
from ..support.exact import integer
from ..support.files import MAX_DIGITS
from ..support.kinds import Algebra, Document, Element, Given, Recipe, SageMatrix
from ..support.parents import Parent
from ..words.cosets import (
    CosetKeys,
    CosetTable,
    Permutation,
    compose,
    enumerate_orbit,
    letter_permutations,
    satisfies,
)
from ..words.presentation import Presentation, PresentedGroup
from ..words.schreier import CosetGraph, SchreierPresentation

MAX_INDEX = 1_000_000
NOT_A_SUBGROUP = "the test does not define a subgroup, or the key does not name its cosets"


class Subgroup(DiscreteGroup, Parent):
    r"""
    A subgroup of finite index, with the whole interface of a group.

    Subgroups compare as sets.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: G = QuaternionSL2(QuaternionAlgebra(2).maximal_order())
        sage: H = G.gamma0(3); H
        Gamma_0(3) in SL_2(order of discriminant 2 in (-1,-1/Q))
        sage: H.index(), H.covolume(), H.ncusps()
        (130, 91/1152*zeta(3), 3)
        sage: TestSuite(H).run()
    """

    #: Whether :meth:`_keys` is quick enough to help a search.
    _has_quick_keys = True
    _default_max_index = MAX_INDEX
    #: The order that levels are read in, if it is not the ambient group's own.
    _order_lattice: SageMatrix | None = None

    def __init__(self, ambient: DiscreteGroup) -> None:
        self._ambient = ambient
        self._ring = ambient._ring
        self._factory = ambient._factory
        self._coset_table: CosetTable | None = None
        # A subgroup stands on the step of its group, whatever its kind.
        if ambient._subgroup_step is not None:
            kind = type(self)
            self.__class__ = dynamic_class(kind.__name__, (kind, ambient._subgroup_step))
        Parent.__init__(self, facade=ambient, category=Groups())

    if not TYPE_CHECKING:
        # If mypy saw this method, it would accept every misspelt attribute.
        def __getattr__(self, name: str) -> object:
            raise missing_attribute(self, name)

    def _has(self, element: Element) -> bool:
        """Whether an element of the ambient group lies in the subgroup."""
        raise NotImplementedError

    def _identity(self) -> Hashable:
        """The data that define the subgroup."""
        raise NotImplementedError

    def _name(self) -> Hashable:
        return type(self).__name__, self._identity()

    def _keys(self, max_index: object = None) -> CosetKeys:
        return self._table(max_index).keys()

    def _enumerate(self, max_index: object) -> list[list[int]]:
        keys, limit = self._keys(max_index), self._limit(max_index)
        return enumerate_orbit(keys.start, [keys.mover(g) for g in self._ambient.gens()], limit)

    def _index(self, max_index: object) -> Integer:
        return ZZ(self._table(max_index).size)

    def _intersect(self, other: Subgroup) -> Subgroup | None:
        """The intersection, if this kind of subgroup knows a better way than by cosets."""
        return None

    def _conjugate(self, element: Element) -> Subgroup | None:
        """The same for a conjugate."""
        return None

    def _by_generators(self) -> Subgroup:
        """Return the same subgroup, as given by generators. Its index is known to be infinite."""
        raise NotImplementedError

    def _is_plainly_normal(self) -> bool:
        """Return whether the definition alone shows that it is normal in the ambient group."""
        return False

    def _is_normal_by_cosets(self) -> bool:
        """A few conjugates refute most subgroups, before any coset is enumerated."""
        conjugates = (
            x * g * ~x
            for g in self._simple_elements()[:4]
            for x in self._ambient._simple_elements()
        )
        return all(map(self._has, conjugates)) and self._table().is_normal()

    def _elements(self) -> Sequence[Element] | None:
        if (elements := self._ambient._elements()) is not None:
            return list(filter(self._has, elements))
        if self._has_plainly_finite_index or self.index() is not Infinity:
            return None
        return self._by_generators()._elements()

    def _limit(self, max_index: object) -> int:
        return read_max_index(max_index, self._default_max_index)

    def _table(self, max_index: object = None) -> CosetTable:
        self._limit(max_index)
        if self._coset_table is None:
            if self._is_index_proved_infinite():
                raise UndecidedError(
                    f"{self} has infinite index, and this question needs its cosets"
                )
            self._coset_table = self._table_from(self._enumerate(max_index))
        return self._coset_table

    def _table_from(self, images: list[list[int]]) -> CosetTable:
        """The table, from the permutations of the ambient group's generators."""
        tiled = self._tiled()
        small, local = tiled.presentation, tiled.local_presentation
        moves, size = letter_permutations(images), len(images[0])
        if not satisfies(moves, small.relators(False)):
            raise ValueError(NOT_A_SUBGROUP)
        words = map(small.word, local.generators)
        moves = letter_permutations([compose(word, moves.__getitem__, size) for word in words])
        return CosetTable(local, moves, tiled.transversal(moves))

    def __reduce__(self) -> Recipe:
        recipe = self._recipe()
        return (
            recipe
            if self._order_lattice is None
            else (_load_in_order, (*recipe, integer_rows(self._order_lattice)))
        )

    def _recipe(self) -> Recipe:
        raise NotImplementedError

    def _in_order(self, lattice: SageMatrix | None) -> Subgroup:
        """The same subgroup, with its levels read in the order with this basis."""
        if lattice == self._order_lattice:
            return self
        return _load_in_order(*self._recipe(), lattice)

    def _quick_index(self) -> Integer | None:
        return None if self._coset_table is None else ZZ(self._coset_table.size)

    def _coset_representative(self, element: Element) -> Element:
        return self._table().representative(self._table().permutation(element).item(0))

    def _is_plainly_in(self, other: DiscreteGroup) -> bool:
        is_alike = (
            isinstance(other, Subgroup)
            and other.ambient() is self._ambient
            and self._name() == other._name()
        )
        return is_alike or super()._is_plainly_in(other)

    def _congruence_level(self) -> Integer | object:
        raise ValueError(f"{self} is not defined by congruences, so its level is not known")

    def _element_constructor_(self, data: object, check: bool = True) -> Element:
        element = self._ambient(data) if check else self._ambient(data, check=False)
        if check and not self._has(element):
            raise ValueError(f"the element lies in {self._ambient} but not in {self}")
        return element

    def __call__(self, data: object, check: bool = True) -> Element:
        # Sage's own call would accept every element of the ambient group.
        return self._element_constructor_(data, check)

    def __contains__(self, x: object) -> bool:
        # The first test has checked the entries, which is costly for a Vahlen matrix.
        return x in self._ambient and self._has(self._ambient(x, check=False))

    def _description(self) -> Document:
        generators = [describe_element(g) for g in self.gens()]
        return {
            "family": "generated",
            "ambient": self._ambient._description(),
            "generators": generators,
        }

    def _is_described_by(self, description: Document) -> bool:
        if (
            description.get("family") != "generated"
            or description["ambient"] != self._ambient._description()
        ):
            return super()._is_described_by(description)
        algebra, size = self._ring.algebra, len(self.one().entries())
        listed = [read_elements(algebra, g, size, MAX_DIGITS) for g in description["generators"]]
        return all(g in self for g in listed) and self._ambient.subgroup(listed) == self

    def _certified_group(self) -> DiscreteGroup:
        # Membership here needs the word problem, which the checker must not rely on.
        return self._ambient

    def _tiled(self) -> PresentedGroup:
        return self._ambient._tiled()

    @cached_method
    def _kernel(self) -> list[Element]:
        return list(filter(self._has, self._ambient._kernel()))

    def _modulus(self) -> int:
        return 1

    def _known_mirrors(self) -> list[Vector] | None:
        """Return the ambient group's reflections that normalise it, if a rule tells them."""
        return None

    def _turn_finder(self, stabilizer: list[Element]) -> Callable[[Element], Element | None]:
        """A function that finds, for an ambient `g`, the first `s` with `gs` in the subgroup."""
        if not self._has_quick_keys:
            return lambda g: next((s for s in stabilizer if self._has(g * s)), None)
        keys = self._keys()
        by_key = {keys.of(~s): s for s in reversed(stabilizer)}
        return lambda g: by_key.get(keys.of(g))

    @cached_method
    def _graph(self) -> CosetGraph:
        return CosetGraph(self._table())

    @cached_method
    def _presentation(self) -> Presentation:
        if self._is_index_proved_infinite():
            return self._by_generators()._presentation()
        return SchreierPresentation(self._graph(), self._tiled().is_surface())

    @cached_method
    def _abelian_invariants(self, projective: bool) -> tuple[Integer, ...]:
        if self._is_index_proved_infinite():
            return self._presentation().abelian_invariants(projective)
        return self._graph().abelian_invariants(projective)

    @cached_method
    def _torsion(self) -> list[Element]:
        if self._is_index_proved_infinite():
            return self._by_generators()._torsion()
        return self._torsion_by_cosets()

    def _torsion_by_cosets(self) -> list[Element]:
        """An element has a conjugate in the subgroup exactly when it fixes a coset."""
        table = self._table()
        return [g for g in self._tiled().torsion if _has_fixed_point(table.permutation(g))]

    @cached_method
    def _simple_elements(self) -> list[Element]:
        """The least powers in the subgroup of the ambient group's simple elements."""
        if self._is_index_proved_infinite():
            return list(self.gens())
        found = []
        for element in self._ambient._simple_elements():
            power = element
            for _ in range(self._default_max_index):
                if self._has(power):
                    found.append(power)
                    break
                power *= element
        return found

    def _an_element_(self) -> Element:
        return self._ambient.prod(self._simple_elements()[:3])

    def some_elements(self) -> list[Element]:
        r"""
        A few elements, for ``TestSuite``.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).gamma0(5).some_elements()[2].entries()
            (1, 0, 5, 1)
        """
        return [self.one(), *self._simple_elements()[:2], self.an_element()]

    def random_element(self, length: int = 10) -> Element:
        r"""
        A random product of ``length`` simple elements, which need not generate the subgroup.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: H = BianchiGroup(2).gamma1(3)
            sage: H.random_element() in H
            True
        """
        return random_product(self.one(), self._simple_elements(), length)

    def one(self) -> Element:
        r"""
        The identity.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).gamma0(5).one().parent()
            SL_+(Gamma_1(Z))
        """
        return self._ambient.one()

    def ambient(self) -> DiscreteGroup:
        r"""
        The whole group.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).gamma0(5).gamma1(2).ambient()
            SL_+(Gamma_1(Z))
        """
        return self._ambient

    def coefficient_algebra(self) -> Algebra:
        r"""
        The algebra that the entries lie in.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: QuaternionSL2(-1, -1).gamma0(2).coefficient_algebra()
            Quaternion Algebra (-1, -1) with base ring Rational Field
        """
        return self._ambient.coefficient_algebra()

    def index(self, max_index: object = None) -> Integer:
        r"""
        The index in the :meth:`ambient` group.

        The answer is ``oo`` if a finite group, the abelianisation or a component of a group ring
        shows that. For the index in another group, see :meth:`index_in`.

        A formula is used where there is one. Otherwise cosets are enumerated, and past
        ``max_index`` of them the answer is :class:`UndecidedError`. The default limit is a million,
        or a thousand for a subgroup that has only a membership test.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = QuaternionSL2(QuaternionAlgebra(2).maximal_order())
            sage: G.principal_congruence_subgroup(3).index()
            12130560
        """
        self._limit(max_index)
        return Infinity if self._is_index_proved_infinite() else self._index(max_index)

    def projective_index(self) -> Integer:
        r"""
        The index as a group of isometries: half of :meth:`index` if -1 is missing.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: H = VahlenGroup(1).gamma1(5)
            sage: H.index(), H.projective_index()
            (24, 12)
        """
        index, scalars = self.index(), self._scalars()
        if index is Infinity:
            if not scalars.is_finite:
                raise UndecidedError(f"{self} has infinite index, but perhaps not modulo scalars")
            return Infinity
        if scalars.is_finite:
            listed = self._listed_scalars()
            return index * sum(map(self._has, listed)) // len(listed)
        keys = self._keys()
        return index // len(enumerate_orbit(keys.start, list(map(keys.mover, scalars.generators())), index)[0])

    def gens(self, max_index: object = None) -> tuple[Element, ...]:
        r"""
        Generators of the subgroup, chosen among Schreier's.

        An index above ``max_index``, by default a million, is refused. Once the cosets are known,
        the other methods use them.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: len(VahlenGroup(1).principal_congruence_subgroup(3).gens())
            3
        """
        if self._is_index_proved_infinite():
            return self._by_generators().gens()
        self._table(max_index)
        return super().gens()

    def coset_representatives(self, max_index: object = None) -> list[Element]:
        r"""
        One element `g` from each right coset `Hg`, starting with the identity.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: [g.entries() for g in VahlenGroup(1).gamma0(2).coset_representatives()]
            [(1, 0, 0, 1), (0, -1, 1, 0), (0, -1, 1, 1)]
        """
        table = self._table(max_index)
        return [table.representative(coset) for coset in range(table.size)]

    def coset_permutation(self, element: object) -> PermutationGroupElement:
        r"""
        How an element of the ambient group permutes the :meth:`coset_representatives`, from 1 on.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).gamma0(2).coset_permutation([[1, 1], [0, 1]])
            (2,3)
        """
        return PermutationGroupElement(
            (self._table().permutation(self._ambient(element)) + 1).tolist()
        )

    def permutation_group(self) -> PermutationGroup:
        r"""
        The image of the ambient group in the permutations of the cosets.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).gamma0(5).permutation_group().order()
            60
        """
        images = [self.coset_permutation(g) for g in self._ambient.gens()]
        return PermutationGroup(images, canonicalize=False)


def _has_fixed_point(permutation: Permutation) -> bool:
    return bool((permutation == np.arange(len(permutation))).any())


def read_max_index(max_index: object, default: int = MAX_INDEX) -> int:
    if is_group(max_index):
        raise TypeError(
            "index() is the index in the ambient group; for that of H in G, write "
            "H.index_in(G), which is H.index() / G.index() if their ambient groups agree"
        )
    return default if max_index is None else int(integer(max_index, "max_index", least=1))


def _load_in_order(
    function: Given, arguments: tuple[object, ...], lattice: Matrix | SageMatrix | None
) -> Subgroup:
    """Stored files name this function."""
    subgroup = function(*arguments)
    subgroup._order_lattice = None if lattice is None else hermite_basis(lattice)
    return subgroup

r"""
A subgroup of finite index.

As in Sage's own arithmetic groups, its elements belong to the ambient group, and a kind of subgroup
supplies little more than a membership test. If it can also name its cosets, the work is linear in
the index.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from functools import partial
from typing import Any

import numpy as np
from sage.all import ZZ, Groups, Infinity, Parent, PermutationGroup, cached_method
from sage.groups.perm_gps.constructor import PermutationGroupElement

from ..domain.words import to_word
from ..geometry.action import LorentzAction
from ..geometry.lorentz import Vector
from ..support.errors import TooLargeError, UndecidedError
from ..support.exact import Value, integer
from .cosets import (
    CosetKeys,
    CosetTable,
    Permutation,
    compose,
    enumerate_orbit,
    letter_permutations,
)
from .cusp import Cusp
from .group import random_product
from .schreier import SchreierPresentation
from .subgroup_geometry import cusps_over, lifter, normalising_roots, orbit_test
from .subgroup_methods import GroupWithSubgroups

MAX_INDEX = 1_000_000
NOT_A_SUBGROUP = "the test does not define a subgroup, or the key does not name its cosets"
# Above this index, the cosets cost a search more than they are likely to save it.
_MAX_HELPFUL_INDEX = 50_000
_LIFTS_BEFORE_COSETS = 200


class Subgroup(GroupWithSubgroups, Parent):
    r"""
    A subgroup of finite index, with the whole interface of a group.

    Two subgroups are equal when they were defined by the same data; :meth:`is_subgroup` compares
    them as sets.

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

    def __init__(self, ambient: Any) -> None:
        self._ambient = ambient
        self._coset_table: CosetTable | None = None
        self._lifts = 0
        self._orbit_test: Callable[[Vector], bool] | None = None
        Parent.__init__(self, facade=ambient, category=Groups())

    def _has(self, element: Value) -> bool:
        """Whether an element of the ambient group lies in the subgroup."""
        raise NotImplementedError

    def _identity(self) -> Hashable:
        """The data that define the subgroup."""
        raise NotImplementedError

    def _keys(self, max_index: Any = None) -> CosetKeys:
        return self._table(max_index).keys()

    def _enumerate(self, max_index: Any) -> list[list[int]]:
        keys, limit = self._keys(max_index), self._limit(max_index)
        return enumerate_orbit(keys.start, [keys.mover(g) for g in self._ambient.gens()], limit)

    def _index(self, max_index: Any) -> Value:
        return ZZ(self._table(max_index).size)

    def _limit(self, max_index: Any) -> int:
        if max_index is None:
            return self._default_max_index
        return int(integer(max_index, "max_index", least=1))

    def _table(self, max_index: Any = None) -> CosetTable:
        self._limit(max_index)
        if self._coset_table is None:
            self._coset_table = self._table_from(self._enumerate(max_index))
        return self._coset_table

    def _table_from(self, images: list[list[int]]) -> CosetTable:
        """The table, from the permutations of the ambient group's generators."""
        small, local = (
            self._ambient._presentation(),
            self._ambient.dirichlet_domain()._local_presentation,
        )
        moves, size = letter_permutations(images), len(images[0])
        relators = ([(x, 1) for x in to_word(relator)] for relator in small.relators(False))
        if any(
            (compose(word, moves.__getitem__, size) != np.arange(size)).any() for word in relators
        ):
            raise ValueError(NOT_A_SUBGROUP)
        words = map(small.word, local.generators)
        return CosetTable(
            local, [compose(word, moves.__getitem__, size).tolist() for word in words]
        )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Subgroup) or self._ambient is not other._ambient:
            return False
        mine, theirs = self._identity(), other._identity()
        return type(mine) is type(theirs) and mine == theirs

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash((self._ambient, self._identity()))

    def _element_constructor_(self, data: Any, check: bool = True) -> Value:
        element = self._ambient(data) if check else self._ambient(data, check=False)
        if check and not self._has(element):
            raise ValueError(f"the element lies in {self._ambient} but not in {self}")
        return element

    def __call__(self, data: Any, check: bool = True) -> Value:
        # Sage's own call would accept every element of the ambient group.
        return self._element_constructor_(data, check)

    def __contains__(self, x: Any) -> bool:
        # The first test has checked the entries, which is costly for a Vahlen matrix.
        return x in self._ambient and self._has(self._ambient(x, check=False))

    def _described_generators(self) -> tuple[Value, ...]:
        return self.gens()

    def _description(self) -> dict[str, Any]:
        generators = [g._serialized() for g in self._described_generators()]
        return {
            "family": "generated",
            "ambient": self._ambient._description(),
            "generators": generators,
        }

    def _certified_group(self) -> GroupWithSubgroups:
        # Membership here needs the word problem, which the checker must not rely on.
        return self._ambient

    def _lorentz_vector(self, point: Any) -> Vector:
        return self._ambient._lorentz_vector(point)

    def _modulus(self) -> int:
        return 1

    def _mirrors(self) -> list[Vector]:
        """The ambient group's reflections that normalise the subgroup."""
        try:
            if not self._has_quick_keys or self.index() > _MAX_HELPFUL_INDEX:
                return []
            generators = self.gens()
        except (TooLargeError, UndecidedError):
            return []
        return normalising_roots(self._ambient._action(), self._action(), generators)

    def _seeds(self) -> Iterable[Value]:
        try:
            table = self._table()
        except (TooLargeError, UndecidedError):
            return ()
        return (element for _, _, element in table.schreier_generators())

    def _lift(self, lift: Callable[[Vector], Value | None], point: Vector) -> Value | None:
        """Most candidates fail. Once there have been many, the cosets reject them more quickly."""
        self._lifts += 1
        if self._lifts == _LIFTS_BEFORE_COSETS and self._has_cheap_table():
            self._orbit_test = orbit_test(self._table())
        return lift(point) if self._orbit_test is None or self._orbit_test(point) else None

    def _has_cheap_table(self) -> bool:
        if self._coset_table is not None:
            return True
        try:
            is_small = self._ambient._domain is not None or self._ambient._rough_covolume() < 1
            return self._has_quick_keys and is_small and self.index() <= _MAX_HELPFUL_INDEX
        except (TooLargeError, UndecidedError):
            return False

    @cached_method
    def _action(self) -> LorentzAction:
        ambient, stabilizer = self._ambient._action(), self._ambient.stabilizer()
        has_sign = self._has(ambient.minus_one)
        keys = self._keys() if self._has_quick_keys else None
        return LorentzAction(
            ambient.space,
            ambient.one,
            ambient.minus_one if has_sign else None,
            [s for s in stabilizer if self._has(s)],
            ambient.matrix,
            partial(self._lift, lifter(ambient, stabilizer, self._has, keys)),
            self._mirrors,
            self._modulus(),
            self._seeds,
            ambient.choose_sign if has_sign else lambda element: element,
        )

    @cached_method
    def _presentation(self) -> SchreierPresentation:
        return SchreierPresentation(self._table(), self._has(-self.one()))

    def _covolume(self) -> Value:
        return self.projective_index() * self._ambient.covolume()

    def _rough_covolume(self) -> float:
        return float(self.projective_index().n()) * self._ambient._rough_covolume()

    @cached_method
    def _cusps(self) -> list[Cusp]:
        table = self._table()
        return [Cusp(self, x) for cusp in self._ambient.cusps() for x in cusps_over(cusp, table)]

    @cached_method
    def _torsion(self) -> list[Value]:
        table = self._table()
        return [g for g in self._ambient._torsion() if _has_fixed_point(table.permutation(g))]

    @cached_method
    def _simple_elements(self) -> list[Value]:
        """The least powers in the subgroup of the ambient group's simple elements."""
        found = []
        for element in self._ambient._simple_elements():
            power = element
            for _ in range(self._default_max_index):
                if self._has(power):
                    found.append(power)
                    break
                power *= element
        return found

    def _an_element_(self) -> Value:
        return self._ambient.prod(self._simple_elements()[:3])

    def some_elements(self) -> list[Value]:
        r"""
        A few elements, for ``TestSuite``.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).gamma0(5).some_elements()[2].entries()
            (1, 0, 5, 1)
        """
        return [self.one(), *self._simple_elements()[:2], self.an_element()]

    def random_element(self, length: int = 10) -> Value:
        r"""
        A random product of ``length`` simple elements, which need not generate the subgroup.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: H = BianchiGroup(2).gamma1(3)
            sage: H.random_element() in H
            True
        """
        return random_product(self.one(), self._simple_elements(), length)

    def one(self) -> Value:
        r"""
        The identity.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).gamma0(5).one().parent()
            SL_+(Gamma_1(Z))
        """
        return self._ambient.one()

    def order(self) -> Value:
        r"""
        Infinity, once the index is known to be finite.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).gamma0(5).order()
            +Infinity
        """
        self.index()
        return Infinity

    def ambient(self) -> Any:
        r"""
        The whole group.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).gamma0(5).gamma1(2).ambient()
            SL_+(Gamma_1(Z))
        """
        return self._ambient

    def coefficient_algebra(self) -> Any:
        r"""
        The algebra that the entries lie in.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: QuaternionSL2(-1, -1).gamma0(2).coefficient_algebra()
            Quaternion Algebra (-1, -1) with base ring Rational Field
        """
        return self._ambient.coefficient_algebra()

    def from_vahlen(self, m: Any) -> Value:
        r"""
        The inverse of ``to_vahlen``.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: H = QuaternionSL2(-1, -3).gamma0(2)
            sage: H.from_vahlen(H.one().to_vahlen()) == H.one()
            True
        """
        return self(self._ambient.from_vahlen(m))

    def index(self, max_index: Any = None) -> Value:
        r"""
        The index in the :meth:`ambient` group.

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
        return self._index(max_index)

    def projective_index(self) -> Value:
        r"""
        The index as a group of isometries: half of :meth:`index` if -1 is missing.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: H = VahlenGroup(1).gamma1(5)
            sage: H.index(), H.projective_index()
            (24, 12)
        """
        return self.index() // (1 if self._has(-self.one()) else 2)

    def gens(self, max_index: Any = None) -> tuple[Value, ...]:
        r"""
        Generators of the subgroup, chosen among Schreier's.

        An index above ``max_index``, by default a million, is refused. Once the cosets are known,
        the other methods use them.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: len(VahlenGroup(1).principal_congruence_subgroup(3).gens())
            4
        """
        self._table(max_index)
        return super().gens()

    def coset_representatives(self, max_index: Any = None) -> list[Value]:
        r"""
        One element `g` from each right coset `Hg`, starting with the identity.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: [g.entries() for g in VahlenGroup(1).gamma0(2).coset_representatives()]
            [(1, 0, 0, 1), (0, -1, 1, 0), (0, -1, 1, 1)]
        """
        table = self._table(max_index)
        return [table.representative(coset) for coset in range(table.size)]

    def coset_permutation(self, element: Any) -> Value:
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

    def permutation_group(self) -> Any:
        r"""
        The image of the ambient group in the permutations of the cosets.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).gamma0(5).permutation_group().order()
            60
        """
        images = [self.coset_permutation(g) for g in self._ambient.gens()]
        return PermutationGroup(images, canonicalize=False)

    def is_normal(self) -> bool:
        r"""
        Whether the subgroup is normal in the ambient group.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = BianchiGroup(1)
            sage: G.gamma0(2).is_normal(), G.principal_congruence_subgroup(2).is_normal()
            (False, True)
        """
        conjugates = (
            x * g * ~x
            for g in self._simple_elements()[:4]
            for x in self._ambient._simple_elements()
        )
        return all(map(self._has, conjugates)) and self._table().is_normal()


def _has_fixed_point(permutation: Permutation) -> bool:
    return bool((permutation == np.arange(len(permutation))).any())

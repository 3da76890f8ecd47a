"""
The subgroup of the elements that pass a test, as made by ``G.subgroup(function)``.

Two elements `g` and `h` lie in the same right coset just when `g h^{-1}` passes the test. So the
cosets can be enumerated by comparing each new element with all known representatives, in a time
that is quadratic in the index. If the user also gives a key, a function that names the coset of an
element, the time is linear.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field

from sage.all import QQ, latex

from ..actions.lorentz_action import action_of
from ..algebra.quaternion.isomorphisms import chi_inverse_entries
from ..algebra.scalars import is_quaternion_algebra, rational_coordinates
from ..groups.discrete import CosetKey, DiscreteGroup
from ..linear.matrices import Vector
from ..support.kinds import Element, Recipe
from ..support.progress import Progress
from ..words.cosets import CosetTable, enumerate_orbit
from .subgroup import MAX_INDEX, NOT_A_SUBGROUP, Subgroup

#: The number of cosets at which an enumeration without a key gives up, unless the user passes
#: ``max_index``. It is lower than ``MAX_INDEX`` because the time is quadratic.
_MAX_INDEX_WITHOUT_KEY = 1000


@dataclass(frozen=True)
class _KeyedCoset:
    """A coset, which is compared by its key alone and is moved by means of one of its elements."""

    key: Hashable
    element: Element = field(compare=False)


class TestedSubgroup(Subgroup):
    r"""
    The subgroup of the elements that pass a test.

    That the test defines a subgroup is the caller's claim, and cannot be proved. If the cosets
    that are found contradict it, a ``ValueError`` is raised.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: G = BianchiGroup(1)
        sage: H = G.subgroup(lambda g: (g[1, 0]/3).is_integral())
        sage: H.abelian_invariants() == G.gamma0(3).abelian_invariants()
        True
    """

    # Without this, pytest would take the class for a test because of its name.
    __test__ = False
    _has_quick_keys = False

    def __init__(
        self,
        ambient: DiscreteGroup,
        test: Callable[[Element], object],
        key: CosetKey | None = None,
    ) -> None:
        self._test = test
        self._key = key
        self._default_max_index = _MAX_INDEX_WITHOUT_KEY if key is None else MAX_INDEX
        super().__init__(ambient)
        if not test(ambient.one()):
            raise ValueError("the test does not define a subgroup: it rejects the identity")

    def _recipe(self) -> Recipe:
        return TestedSubgroup, (self._ambient, self._test, self._key)

    def _repr_(self) -> str:
        return f"Subgroup with a membership test in {self._ambient}"

    def _latex_(self) -> str:
        return rf"H \subset {latex(self._ambient)}"

    def _defining_data(self) -> Hashable:
        return self._test

    def _has(self, element: Element) -> bool:
        return bool(self._test(element))

    def _enumerate(self, max_index: object) -> list[list[int]]:
        """Return how each generator of the ambient group permutes the cosets, with 0 for `H`."""
        limit = self._limit(max_index)
        inverse_representatives: list[Element] = []
        progress = Progress("comparing cosets")

        def coset_number(element: Element) -> int:
            """Return the number of the coset of an element. A new coset gets the next number."""
            for number, inverse in enumerate(inverse_representatives):
                progress(len(inverse_representatives))
                if self._has(element * inverse):
                    return number
            inverse_representatives.append(~element)
            return len(inverse_representatives) - 1

        key = self._key or coset_number

        def coset_of(element: Element) -> _KeyedCoset:
            return _KeyedCoset(key(element), element)

        def mover(step: Element) -> Callable[[_KeyedCoset], _KeyedCoset]:
            return lambda coset: coset_of(coset.element * step)

        return enumerate_orbit(coset_of(self.one()), list(map(mover, self._ambient.gens())), limit)

    def _table_from(self, images: list[list[int]]) -> CosetTable:
        """Make the table, and check that the test agrees with it on generators and on cosets."""
        table = super()._table_from(images)
        inside = (element for _, _, element in table.schreier_generators())
        outside = map(table.representative, range(1, table.size))
        if not all(map(self._has, inside)) or any(map(self._has, outside)):
            raise ValueError(NOT_A_SUBGROUP)
        return table


class VahlenPart(TestedSubgroup):
    r"""
    The elements of a subgroup of `SL_2(H(\ZZ))` that come from `SL_+(\Gamma_4(\ZZ))`.

    Here `H(\ZZ)` is Lipschitz's order of quaternions. The isomorphism `\chi` takes the Vahlen group
    to a subgroup of finite index of `SL_2(H(\ZZ))`. Method 1 of ``DAFCRunner`` searches in the part
    of ``group`` that lies in this image.
    """

    def __init__(self, group: DiscreteGroup) -> None:
        """Refuse a group whose ambient group is not ``QuaternionSL2(-1, -1)``."""
        algebra = group.coefficient_algebra()
        order = group._ring.order()
        is_over_lipschitz_order = (
            is_quaternion_algebra(algebra)
            and algebra.base_ring() is QQ
            and algebra.invariants() == (-1, -1)
            and order is not None
            and order._lattice.matrix == 1
        )
        if not (is_over_lipschitz_order and group._ring.has_norm_one):
            raise ValueError(
                f"Method 1 is for QuaternionSL2(-1, -1) and its subgroups, not {group}"
            )
        self._group = group
        super().__init__(group.ambient(), self._is_integral)

    def _recipe(self) -> Recipe:
        """Tell a pickle to store only the group. The test refers to ``self``, and would recurse."""
        return VahlenPart, (self._group,)

    def _is_integral(self, element: Element) -> bool:
        """Return whether an element lies in the group and has an integral Vahlen matrix."""
        return element in self._group and all(
            c.denominator() == 1
            for x in chi_inverse_entries(element.entries())
            for c in rational_coordinates(x)
        )

    def _modulus(self) -> int:
        return action_of(self._group).modulus

    def _known_mirrors(self) -> list[Vector] | None:
        # Every symmetry of the ambient group is one of the Vahlen group too.
        return list(action_of(self._group).mirrors())

"""
The subgroup `H` of the elements that pass a test, as made by ``G.subgroup(function)``.

The test is applied to elements of the *ambient group*, the group of all units, or of all units of
norm 1, of an order. Two elements `g` and `h` lie in the same right coset of `H` just when
`g h^{-1}` passes the test. So the cosets can be enumerated by comparing each new element with one
element of every known coset, in a time that is quadratic in the index. If the user also gives a
*key*, a function that names the coset of an element, the time is linear.

The private methods answer the hooks of ``Subgroup`` (``subgroup.py``). The class
:class:`VahlenPart` is a subgroup with one particular test.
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
    #: Naming a coset needs the whole coset table here, so a search should use the test instead.
    _has_quick_keys = False

    def __init__(
        self,
        ambient: DiscreteGroup,
        test: Callable[[Element], object],
        key: CosetKey | None = None,
    ) -> None:
        self._test = test
        self._key = key
        #: The number of cosets at which an enumeration gives up, unless the user says otherwise.
        self._default_max_index = _MAX_INDEX_WITHOUT_KEY if key is None else MAX_INDEX
        super().__init__(ambient)
        if not test(ambient.one()):
            raise ValueError("the test does not define a subgroup: it rejects the identity")

    def _recipe(self) -> Recipe:
        """Return the function and the arguments from which a pickle makes this subgroup anew."""
        return TestedSubgroup, (self._ambient, self._test, self._key)

    def _repr_(self) -> str:
        return f"Subgroup with a membership test in {self._ambient}"

    def _latex_(self) -> str:
        return rf"H \subset {latex(self._ambient)}"

    def _defining_data(self) -> Hashable:
        """Return the test, since two subgroups with the same test are equal."""
        return self._test

    def _has(self, element: Element) -> bool:
        """Return whether an element of the ambient group passes the test."""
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
        """
        Return the coset table for the permutations ``images`` that :meth:`_enumerate` found.

        The table describes a true subgroup. So the test must accept Schreier's generators of that
        subgroup, and reject the representative of every coset but number 0. If it does not, the
        user's test or key is wrong, and a ``ValueError`` is raised.
        """
        table = super()._table_from(images)
        inside = (element for _, _, element in table.schreier_generators())
        outside = map(table.representative, range(1, table.size))
        if not all(map(self._has, inside)) or any(map(self._has, outside)):
            raise ValueError(NOT_A_SUBGROUP)
        return table


class VahlenPart(TestedSubgroup):
    r"""
    The elements of ``group``, a subgroup of `SL_2(H(\ZZ))`, that are integral as Vahlen matrices.

    Here `H(\ZZ)` is Lipschitz's order, the integer span of Hamilton's quaternions `1, i, j, k`. The
    isometries of hyperbolic 5-space that keep its orientation can be written as two by two matrices
    over the quaternions. They can also be written as *Vahlen matrices*, which are certain two by
    two matrices over the Clifford algebra with three generators of square `-1`. The isomorphism
    `\chi` (``algebra/quaternion/isomorphisms.py``) takes the Vahlen matrix of an isometry to its
    quaternion matrix. The Vahlen matrices whose entries have integer coordinates form the group
    `SL_+(\Gamma_4(\ZZ))`, and `\chi` takes that group to a subgroup of finite index of
    `SL_2(H(\ZZ))`. This class is the intersection of that image with ``group``.

    ``DAFCRunner`` searches for generators of a subgroup of finite index, by an algorithm from
    Kiefer's paper. With ``method=1``, the paper's *Method 1*, it searches in this intersection and
    not in ``group`` itself.
    """

    def __init__(self, group: DiscreteGroup) -> None:
        """Refuse a group whose ambient group is not ``QuaternionSL2(-1, -1)``."""
        algebra = group.coefficient_algebra()
        order = group._ring.order()
        # The rows of ``_basis_matrix`` are the basis of the order in the coordinates 1, i, j, k.
        # So that matrix is the identity just for Lipschitz's order.
        is_over_lipschitz_order = (
            is_quaternion_algebra(algebra)
            and algebra.base_ring() is QQ
            and algebra.invariants() == (-1, -1)
            and order is not None
            and order._basis_matrix == 1
        )
        # ``has_norm_one`` says that the ambient group is that of norm 1, and not of all the units.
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
        """
        Return a number modulo which all vectors in the orbit of the base point are congruent.

        The base point is the integer vector, a point of hyperbolic space, whose orbit the search
        looks for. Its orbit under this subgroup lies in its orbit under ``group``, so the number of
        ``group`` serves.
        """
        return action_of(self._group).modulus

    def _known_mirrors(self) -> list[Vector]:
        """
        Return the normal vectors of reflections that fix the base point and normalise the subgroup.

        The search uses this symmetry to save time. We take the reflections that are known to
        normalise ``group``. Each of them is among the symmetries of the ambient group, and all
        those symmetries normalise the integral Vahlen group too. So the reflections normalise the
        intersection.
        """
        return list(action_of(self._group).mirrors())

"""Intersections and conjugates. Those of congruence subgroups are congruence subgroups again."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Any

from sage.all import latex

from ..algebra.lattices import hermite_basis, intersect_lattices
from ..support.exact import Value
from .congruence import CongruenceSubgroup
from .cosets import CosetKeys
from .subgroup import Subgroup


class Intersection(Subgroup):
    """A coset is a pair of cosets."""

    def __init__(self, first: Subgroup, second: Subgroup) -> None:
        self._parts = (first, second)
        self._has_quick_keys = first._has_quick_keys and second._has_quick_keys
        super().__init__(first.ambient())

    def __reduce__(self) -> tuple[Any, ...]:
        return Intersection, self._parts

    def _repr_(self) -> str:
        return "Intersection of ({}) and ({})".format(*self._parts)

    def _latex_(self) -> str:
        return r"\left({}\right) \cap \left({}\right)".format(*map(latex, self._parts))

    def _identity(self) -> Hashable:
        return frozenset(self._parts)

    def _has(self, element: Value) -> bool:
        return all(part._has(element) for part in self._parts)

    def _keys(self, max_index: Any = None) -> CosetKeys:
        first, second = (part._keys(max_index) for part in self._parts)

        def mover(element: Value) -> Callable[[Any], Hashable]:
            left, right = first.mover(element), second.mover(element)
            return lambda pair: (left(pair[0]), right(pair[1]))

        return CosetKeys((first.start, second.start), mover)


class Conjugate(Subgroup):
    """`x^{-1} H x` is the stabilizer of the coset `Hx`."""

    def __init__(self, original: Subgroup, element: Value) -> None:
        self._original, self._element, self._inverse = original, element, ~element
        self._has_quick_keys = original._has_quick_keys
        self._default_max_index = original._default_max_index
        super().__init__(original.ambient())

    def __reduce__(self) -> tuple[Any, ...]:
        return Conjugate, (self._original, self._element)

    def _repr_(self) -> str:
        return f"Conjugate of ({self._original})"

    def _latex_(self) -> str:
        return rf"\left({latex(self._original)}\right)^{{x}}"

    def _identity(self) -> Hashable:
        return self._original, self._element

    def _has(self, element: Value) -> bool:
        return self._original._has(self._element * element * self._inverse)

    def _index(self, max_index: Any) -> Value:
        return self._original._index(max_index)

    def _keys(self, max_index: Any = None) -> CosetKeys:
        keys = self._original._keys(max_index)
        return CosetKeys(keys.of(self._element), keys.mover)


def intersect(first: Any, second: Any) -> Subgroup:
    if not (isinstance(first, CongruenceSubgroup) and isinstance(second, CongruenceSubgroup)):
        return Intersection(first, second)
    lattice = intersect_lattices(first._lattice, second._lattice)
    for part in (first, second):
        if part._lattice == lattice:
            return part
    (text, formula), (other_text, other_formula) = first._names, second._names
    names = (f"{text} & {other_text}", rf"{formula} \cap {other_formula}")
    return CongruenceSubgroup(first.ambient(), lattice, names)


def conjugate(group: Any, element: Value) -> Subgroup:
    if not isinstance(group, CongruenceSubgroup):
        return Conjugate(group, element)
    ambient, inverse = group.ambient(), (~element)._entries
    moved = (ambient._multiply(inverse, ambient._ring_element(row)) for row in group._lattice)
    lattice = hermite_basis(ambient._ring_coordinates(moved) * ambient._right_matrix(element))
    if lattice == group._lattice:
        return group
    text, formula = group._names
    result = CongruenceSubgroup(ambient, lattice, (f"Conjugate of {text}", rf"({formula})^{{x}}"))
    result._known_index = group._known_index or group._formula()
    return result

"""Intersections and conjugates of any subgroups, by their cosets."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import Any

from sage.all import Integer, cached_method, latex

from ..groups.discrete import DiscreteGroup
from ..support.errors import UndecidedError
from ..support.kinds import Element, Recipe
from ..words.cosets import CosetKeys, enumerate_orbit
from .defined import GeneratedSubgroup, finite_subgroup
from .subgroup import MAX_INDEX, Subgroup


def paired_keys(first: CosetKeys, second: CosetKeys) -> CosetKeys:
    """Name the cosets of an intersection by the pairs of the names of cosets."""

    def mover(element: Element) -> Callable[[Any], Hashable]:
        left, right = first.mover(element), second.mover(element)
        return lambda pair: (left(pair[0]), right(pair[1]))

    return CosetKeys((first.start, second.start), mover)


def schreier_generators_in(
    subgroup: Subgroup, generators: Sequence[Element]
) -> tuple[Element, ...]:
    """Return generators of the part of a generated group in a subgroup of finite index."""
    keys = subgroup._keys()
    images = enumerate_orbit(keys.start, list(map(keys.mover, generators)), MAX_INDEX)
    one = subgroup.one()
    # The cosets are numbered in the order in which these two loops reach them.
    representatives = [one]
    found: dict[Element, None] = {}
    for coset, representative in enumerate(representatives):
        for generator, row in zip(generators, images):
            product = representative * generator
            if row[coset] == len(representatives):
                representatives.append(product)
            elif ~(loop := product * ~representatives[row[coset]]) not in found and loop != one:
                found[loop] = None
    return tuple(found)


class Intersection(Subgroup):
    """A coset is a pair of cosets."""

    def __init__(self, first: Subgroup, second: Subgroup) -> None:
        self._parts = (first, second)
        self._has_quick_keys = first._has_quick_keys and second._has_quick_keys
        self._has_plainly_finite_index = all(p._has_plainly_finite_index for p in self._parts)
        super().__init__(first.ambient())

    def _recipe(self) -> Recipe:
        return Intersection, self._parts

    def _repr_(self) -> str:
        return "Intersection of ({}) and ({})".format(*self._parts)

    def _latex_(self) -> str:
        return r"\left({}\right) \cap \left({}\right)".format(*map(latex, self._parts))

    def _identity(self) -> Hashable:
        return frozenset(part._name() for part in self._parts)

    def _has(self, element: Element) -> bool:
        # A part that always decides goes first.
        parts = sorted(self._parts, key=lambda part: not part._has_plainly_finite_index)
        return all(part._has(element) for part in parts)

    def _is_plainly_in(self, other: DiscreteGroup) -> bool:
        return any(p._is_plainly_in(other) for p in self._parts) or super()._is_plainly_in(other)

    def _is_plainly_normal(self) -> bool:
        return all(part._is_plainly_normal() for part in self._parts)

    def _is_index_proved_infinite(self) -> bool:
        return any(part._is_index_proved_infinite() for part in self._parts)

    @cached_method
    def _by_generators(self) -> Subgroup:
        pairs = (self._parts, self._parts[::-1])
        for small, other in pairs:
            if isinstance(small, GeneratedSubgroup) and small.is_finite():
                return finite_subgroup(self._ambient, list(filter(other._has, small)))
        for small, other in pairs:
            if not other._is_index_proved_infinite():
                return GeneratedSubgroup(self._ambient, schreier_generators_in(other, small.gens()))
        for small, other in pairs:
            if small <= other:
                return small
        raise UndecidedError(f"both parts of {self} have infinite index, so it has no gens() here")

    def _keys(self, max_index: object = None) -> CosetKeys:
        return paired_keys(*(part._keys(max_index) for part in self._parts))


class Conjugate(Subgroup):
    """`x^{-1} H x` is the stabilizer of the coset `Hx`."""

    def __init__(self, original: Subgroup, element: Element) -> None:
        self._original, self._element, self._inverse = original, element, ~element
        self._has_quick_keys = original._has_quick_keys
        self._default_max_index = original._default_max_index
        self._has_plainly_finite_index = original._has_plainly_finite_index
        super().__init__(original.ambient())

    def _recipe(self) -> Recipe:
        return Conjugate, (self._original, self._element)

    def _repr_(self) -> str:
        return f"Conjugate of ({self._original})"

    def _latex_(self) -> str:
        return rf"\left({latex(self._original)}\right)^{{x}}"

    def _identity(self) -> Hashable:
        return self._original._name(), self._element

    def _has(self, element: Element) -> bool:
        return self._original._has(self._element * element * self._inverse)

    def _is_index_proved_infinite(self) -> bool:
        return self._original._is_index_proved_infinite()

    @cached_method
    def _by_generators(self) -> Subgroup:
        conjugates = (self._inverse * g * self._element for g in self._original.gens())
        return GeneratedSubgroup(self._ambient, tuple(conjugates))

    def _index(self, max_index: object) -> Integer:
        return self._original._index(max_index)

    def _keys(self, max_index: object = None) -> CosetKeys:
        keys = self._original._keys(max_index)
        return CosetKeys(keys.of(self._element), keys.mover)

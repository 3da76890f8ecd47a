"""
Intersections and conjugates of subgroups of any kinds.

All the subgroups here lie in one *ambient group*, the group of all units, or of all units of norm
1, of an order. An intersection is the stabilizer of a pair of cosets, and a conjugate is the
stabilizer of another coset. So their cosets can be named by means of the subgroups that they are
made from. ``factory.py`` uses these classes unless a kind of subgroup has a better way, as
congruence subgroups have.

A *key* is a hashable name of a right coset. A ``CosetKeys`` holds the key ``start`` of the subgroup
itself, and a function ``mover``, where ``mover(g)`` takes the key of `Hx` to that of `Hxg`.

The private methods answer the hooks of ``Subgroup`` (``subgroup.py``). *Plainly* means by the
definitions alone, with no enumeration of cosets; such a test proves nothing when it says no.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from operator import invert, mul
from typing import Any

from sage.all import Integer, cached_method, latex

from ..groups.discrete import DiscreteGroup
from ..support.errors import UndecidedError
from ..support.kinds import Element, Recipe
from ..words.cosets import CosetKeys
from ..words.schreier_tree import SchreierTree
from .generated import GeneratedSubgroup, finite_subgroup
from .subgroup import MAX_INDEX, Subgroup


def paired_keys(first: CosetKeys, second: CosetKeys) -> CosetKeys:
    """Return names for the cosets of the intersection of two subgroups: pairs of their names."""

    def mover(element: Element) -> Callable[[Any], Hashable]:
        move_first, move_second = first.mover(element), second.mover(element)
        return lambda pair: (move_first(pair[0]), move_second(pair[1]))

    return CosetKeys((first.start, second.start), mover)


def schreier_generators_in(
    subgroup: Subgroup, generators: Sequence[Element]
) -> tuple[Element, ...]:
    r"""
    Return generators of `K \cap H`, where ``generators`` generate `K`, and `H` is ``subgroup``.

    The index of `H` must be finite. The intersection is the stabilizer of the coset `H` in `K`, so
    Schreier's lemma gives generators from the orbit of that coset.
    """
    tree = SchreierTree(0, subgroup._keys().permutations(generators, MAX_INDEX))
    one = subgroup.one()
    # This dictionary serves as an ordered set.
    found: dict[Element, None] = {}
    for loop in tree.schreier_generators(one, generators, mul, invert):
        if loop != one and ~loop not in found:
            found[loop] = None
    return tuple(found)


class Intersection(Subgroup):
    """The intersection of two subgroups of one ambient group."""

    def __init__(self, first: Subgroup, second: Subgroup) -> None:
        self._parts = (first, second)
        # Cosets are quick to name, and the index is known to be finite, if that holds in both
        # parts.
        self._has_quick_keys = first._has_quick_keys and second._has_quick_keys
        self._has_plainly_finite_index = all(p._has_plainly_finite_index for p in self._parts)
        super().__init__(first.ambient())

    def _recipe(self) -> Recipe:
        """Return the function and the arguments from which a pickle makes this subgroup anew."""
        return Intersection, self._parts

    def _repr_(self) -> str:
        return "Intersection of ({}) and ({})".format(*self._parts)

    def _latex_(self) -> str:
        return r"\left({}\right) \cap \left({}\right)".format(*map(latex, self._parts))

    def _defining_data(self) -> Hashable:
        """Return data whose equality proves that two subgroups of this class are equal."""
        return frozenset(part._definition() for part in self._parts)

    def _has(self, element: Element) -> bool:
        """Return whether an element of the ambient group lies in this subgroup."""
        # A part in which membership is always decided goes first, since it may settle the matter.
        parts = sorted(self._parts, key=lambda part: not part._has_plainly_finite_index)
        return all(part._has(element) for part in parts)

    def _keys(self, max_index: object = None) -> CosetKeys:
        """Return names for the cosets: the pairs of their keys in the two parts."""
        return paired_keys(*(part._keys(max_index) for part in self._parts))

    def _is_plainly_in(self, other: DiscreteGroup) -> bool:
        """Return ``True`` if one part plainly lies in ``other``, or the base class says so."""
        return any(p._is_plainly_in(other) for p in self._parts) or super()._is_plainly_in(other)

    def _is_plainly_normal(self) -> bool:
        """Return ``True`` if both parts are plainly normal in the ambient group."""
        return all(part._is_plainly_normal() for part in self._parts)

    def _is_index_proved_infinite(self) -> bool:
        """Return ``True`` if one part is known to have infinite index."""
        return any(part._is_index_proved_infinite() for part in self._parts)

    @cached_method
    def _by_generators(self) -> Subgroup:
        """
        Return the same subgroup in a form that has generators, for when its index is infinite.

        That is possible if one part is finite, or has finite index, or lies in the other part.
        Otherwise ``UndecidedError`` is raised.
        """
        both_ways = (self._parts, self._parts[::-1])
        for part, other in both_ways:
            if isinstance(part, GeneratedSubgroup) and part.is_finite():
                return finite_subgroup(self._ambient, filter(other._has, part))
        # One part has infinite index. Unless that is proved of the other too, its cosets are tried.
        for part, other in both_ways:
            if not other._is_index_proved_infinite():
                return GeneratedSubgroup(self._ambient, schreier_generators_in(other, part.gens()))
        for part, other in both_ways:
            if part <= other:
                return part
        raise UndecidedError(f"both parts of {self} have infinite index, so it has no gens() here")


class Conjugate(Subgroup):
    """The conjugate `x^{-1} H x` of the subgroup `H`, which is ``original``, by an element `x`."""

    def __init__(self, original: Subgroup, element: Element) -> None:
        self._original = original
        self._element = element
        self._inverse = ~element
        # The cosets correspond to those of the original, so what is known about them carries over.
        self._has_quick_keys = original._has_quick_keys
        self._default_max_index = original._default_max_index
        self._has_plainly_finite_index = original._has_plainly_finite_index
        super().__init__(original.ambient())

    def _recipe(self) -> Recipe:
        """Return the function and the arguments from which a pickle makes this subgroup anew."""
        return Conjugate, (self._original, self._element)

    def _repr_(self) -> str:
        return f"Conjugate of ({self._original})"

    def _latex_(self) -> str:
        return rf"\left({latex(self._original)}\right)^{{x}}"

    def _defining_data(self) -> Hashable:
        """Return data whose equality proves that two subgroups of this class are equal."""
        return self._original._definition(), self._element

    def _has(self, element: Element) -> bool:
        """Return whether an element of the ambient group lies in this subgroup."""
        return self._original._has(self._element * element * self._inverse)

    def _keys(self, max_index: object = None) -> CosetKeys:
        """Return names for the cosets, which are the keys of the cosets of `H`."""
        # The conjugate is the stabilizer of the coset Hx, so only the starting point changes.
        # ``keys.of(x)`` is the key of Hx.
        keys = self._original._keys(max_index)
        return CosetKeys(keys.of(self._element), keys.mover)

    def _index(self, max_index: object) -> Integer:
        """Return the index in the ambient group, which is that of `H`."""
        return self._original._index(max_index)

    def _is_index_proved_infinite(self) -> bool:
        """Return ``True`` if `H` is known to have infinite index."""
        return self._original._is_index_proved_infinite()

    @cached_method
    def _by_generators(self) -> Subgroup:
        """Return the same subgroup, as generated by the conjugates of the generators of `H`."""
        conjugates = (self._inverse * g * self._element for g in self._original.gens())
        return GeneratedSubgroup(self._ambient, tuple(conjugates))

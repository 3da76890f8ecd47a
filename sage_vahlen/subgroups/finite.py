r"""
Deciding whether some units generate a finite group, and presenting that group.

The eigenvalues of an element of finite order are roots of unity. So their mean is at least `-1`,
and it is less than 1 unless the element is the identity. An infinite group of integer matrices
always has an element that breaks this rule: either its traces are unbounded, or it has a unipotent
element other than 1. Listing the group therefore ends in both cases.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from functools import cached_property
from typing import Any, TypeVar

from sage.all import Rational

from ..support.kinds import Element
from ..support.progress import Progress
from ..words.cosets import letter_permutations
from ..words.edge_generators import EdgeGenerators
from ..words.presentation import Presentation, Scalars, breadth_first_tree
from ..words.tietze import distinct_relators
from ..words.words import Syllables, Text, append_syllable

_Unit = TypeVar("_Unit", bound=Hashable)


def list_if_finite(
    one: _Unit, generators: Sequence[Any], mean_eigenvalue: Callable[[Any], Rational]
) -> list[_Unit] | None:
    """Return the generated group, starting with ``one``, or ``None`` if it is infinite."""
    elements = [one]
    seen = {one}
    progress = Progress("listing a finite group")
    for element in elements:
        progress(len(elements))
        for generator in generators:
            product = element * generator
            if product not in seen:
                if not -1 <= mean_eigenvalue(product) < 1:
                    return None
                seen.add(product)
                elements.append(product)
    return elements


def finite_group_generators(elements: Sequence[Element]) -> tuple[Element, ...]:
    """Choose few generators of a finite group, from the list of its elements with 1 first."""
    generators: list[Element] = []
    reached = {elements[0]}
    for element in elements:
        if element not in reached:
            generators.append(element)
            reached = set(list_if_finite(elements[0], generators, lambda _: 0) or ())
    return tuple(generators)


class FinitePresentation(Presentation):
    """The presentation of a finite group on given generators, read from its Cayley graph."""

    def __init__(
        self, elements: Sequence[Element], generators: tuple[Element, ...], scalars: Scalars
    ) -> None:
        super().__init__()
        self.one = elements[0]
        self.generators = generators
        self.scalars = scalars
        self._elements = elements
        self._numbers = {element: number for number, element in enumerate(elements)}
        images = [[self._numbers[x * g] for x in elements] for g in generators]
        self._moves = letter_permutations(images)
        self._tree = breadth_first_tree(self._moves)
        self._parents = {vertex: (parent, letter) for vertex, parent, letter in self._tree}

    @cached_property
    def _linear_relators(self) -> list[Text]:
        """The loops of the Cayley graph generate the kernel of the map from the free group."""
        if not self.generators:
            return []
        return EdgeGenerators([], self._moves, self._tree).normal_generators()

    def relators(self, projective: bool) -> list[Text]:
        if not projective:
            return self._linear_relators
        scalars = finite_group_generators(list(filter(self.scalars.has, self._elements)))
        return distinct_relators([*self._linear_relators, *map(self.text, scalars)])

    def word(self, element: Element) -> Syllables:
        letters = []
        vertex = self._numbers[element]
        while vertex:
            vertex, letter = self._parents[vertex]
            letters.append(letter)
        word: Syllables = []
        for letter in reversed(letters):
            append_syllable(word, letter, 1)
        return word

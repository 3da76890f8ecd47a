"""
The presentation of a direct product, from presentations of its factors.

The generators are those of all the factors. The relators are those of the factors, and the
commutators of generators of different factors. With a single factor, this carries a presentation
over to an isomorphic group. The units of group rings use it in both ways.

A *letter* is `k` for the `k`-th generator, counted from 1, or `-k` for its inverse. A ``Text`` is a
word stored as a string, which ``to_word`` and ``to_text`` convert to and from its letters.
``Syllables`` are a list of pairs (positive letter, exponent); see ``words.py``.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate, combinations, pairwise, product
from typing import NamedTuple

from ..support.kinds import Element, ElementMap
from .presentation import Presentation, listed_scalars
from .tietze import distinct_relators
from .words import Syllables, Text, to_text, to_word


class Factor(NamedTuple):
    """A direct factor: its presentation, and the homomorphisms into the product and back."""

    presentation: Presentation
    embed: ElementMap
    project: ElementMap


class ProductPresentation(Presentation):
    """
    The direct product of ``factors``, a group of units of a ring, which must contain -1.

    Its ``scalars``, the central subgroup that ``projective=True`` divides out, are 1 and -1.
    """

    def __init__(self, factors: Sequence[Factor]) -> None:
        self._factors = factors
        self.one = factors[0].embed(factors[0].presentation.one)
        self.scalars = listed_scalars([self.one, -self.one])
        self.generators = tuple(
            factor.embed(g) for factor in factors for g in factor.presentation.generators
        )
        #: For each factor, the number of generators before its own; and last, the total number.
        self._offsets = [0, *accumulate(len(factor.presentation.generators) for factor in factors)]

    def relators(self, projective: bool) -> list[Text]:
        """Return the factors' relators, the commutators, and a word for -1 if ``projective``."""
        found = []
        for factor, offset in zip(self._factors, self._offsets):
            for relator in factor.presentation.relators(False):
                found.append(to_text(x + offset if x > 0 else x - offset for x in to_word(relator)))
        letters = [range(start + 1, end + 1) for start, end in pairwise(self._offsets)]
        for first, second in combinations(letters, 2):
            found += [to_text([x, y, -x, -y]) for x, y in product(first, second)]
        # ``self.text`` writes an element as a word in the generators.
        return distinct_relators([*found, self.text(-self.one)]) if projective else found

    def word(self, element: Element) -> Syllables:
        """Join the words of the projections of ``element`` to the factors."""
        word = []
        for factor, offset in zip(self._factors, self._offsets):
            syllables = factor.presentation.word(factor.project(element))
            word += [(letter + offset, exponent) for letter, exponent in syllables]
        return word

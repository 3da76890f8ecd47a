r"""
Finite subgroups: deciding whether some units generate one, and presenting it.

A unit acts on its order by an integer matrix. If the unit has finite order, the eigenvalues are
roots of unity, so their mean is at least `-1`, and it is less than 1 unless the unit is 1. In an
infinite group of integer matrices some element has infinite order, by a theorem of Schur. A power
of that element breaks the rule: either the traces of the powers are unbounded, or one power is
unipotent. So a listing that checks the rule ends, whether the group is finite or not.

``GeneratedSubgroup`` uses this module, and so do the proofs of infinite index in group rings.

A *listing* (``GroupListing``) holds all elements of a finite group. Its dictionary ``words`` has a
word for each element, the identity first. Its method ``add`` takes a further generator, and returns
whether the group grew. In a word the *letter* `k` is the `k`-th generator, counted from 1. The
*scalars* are the central subgroup by which the *projective* group is the quotient, such as `\pm 1`
in `SL_2`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cached_property
from operator import mul
from typing import Any

from sage.all import Rational

from ..finite.listing import GroupListing
from ..support.kinds import Element
from ..support.progress import Progress
from ..words.cosets import letter_permutations
from ..words.edge_generators import EdgeGenerators
from ..words.presentation import Presentation, Scalars, breadth_first_tree
from ..words.tietze import distinct_relators
from ..words.words import Syllables, Text, append_syllable


class _InfiniteOrderError(Exception):
    """A listing has met an element of infinite order."""


def list_if_finite(
    one: Any, generators: Iterable[Any], mean_eigenvalue: Callable[[Any], Rational]
) -> GroupListing[Any] | None:
    """
    Return the listing of the group that some units generate, or ``None`` if it is infinite.

    The function ``mean_eigenvalue`` gives the trace of a unit over the dimension, in a faithful
    representation by integer matrices. The listing leaves out the generators that it does not need.
    """
    progress = Progress("listing a finite group")

    def checked_product(x: Any, y: Any) -> Any:
        product = x * y
        if product not in listing.words:
            progress(len(listing.words))
            if not -1 <= mean_eigenvalue(product) < 1:
                raise _InfiniteOrderError
        return product

    listing = GroupListing(one, checked_product)
    try:
        for generator in generators:
            listing.add(generator)
    except _InfiniteOrderError:
        return None
    return listing


def few_generators(one: Element, elements: Iterable[Element]) -> tuple[Element, ...]:
    """Of some elements of a finite group, return each that the earlier ones do not generate."""
    return tuple(filter(GroupListing(one, mul).add, elements))


class FinitePresentation(Presentation):
    """The presentation of a listed finite group on ``generators``, read from its Cayley graph."""

    def __init__(
        self, listing: GroupListing[Element], generators: tuple[Element, ...], scalars: Scalars
    ) -> None:
        self.one = next(iter(listing.words))
        self.generators = generators
        self.scalars = scalars
        self._words = listing.words
        #: For each generator of the listing, its letter as one of ``generators``. The listing has
        #: only those generators that it needs.
        self._letters = [generators.index(g) + 1 for g in listing.generators]

    def has(self, element: Element) -> bool:
        """Return whether an element of the ambient group lies in this group."""
        return element in self._words

    def torsion(self) -> list[Element]:
        """Return the elements of finite order, which are all the elements."""
        return list(self._words)

    @cached_property
    def _cayley_relators(self) -> list[Text]:
        """Defining relators: loops of the Cayley graph whose conjugates generate all its loops."""
        if not self.generators:
            return []
        numbers = {element: number for number, element in enumerate(self._words)}
        # The Cayley graph: for each letter, how it permutes the numbers of the elements.
        moves = letter_permutations([[numbers[x * g] for x in numbers] for g in self.generators])
        # The ambient group here is the free group on the generators, which has no relators ([]).
        # The Cayley graph is the coset graph of the kernel of its map onto this group. Words whose
        # conjugates generate that kernel are defining relators.
        return EdgeGenerators([], moves, breadth_first_tree(moves)).normal_generators()

    def relators(self, projective: bool) -> list[Text]:
        """
        Return defining relators of the group, or if ``projective`` of its quotient by its scalars.

        A relator is a ``Text``, a string with one character for each letter.
        """
        if not projective:
            return self._cayley_relators
        # The quotient has one more relator for each generator of the scalars: its word, which
        # ``self.text`` gives. Relators that agree up to rotation and inversion are listed once.
        scalars = few_generators(self.one, filter(self.scalars.has, self._words))
        return distinct_relators([*self._cayley_relators, *map(self.text, scalars)])

    def word(self, element: Element) -> Syllables:
        """Return an element of the group as a list of pairs (letter, exponent)."""
        word: Syllables = []
        for letter in self._words[element]:
            append_syllable(word, self._letters[letter - 1], 1)
        return word

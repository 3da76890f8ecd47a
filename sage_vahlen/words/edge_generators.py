"""
Few generators of a subgroup, or few normal generators of a kernel, by Cannon's colouring of edges.

A subgroup has a Schreier generator for each edge of its coset graph outside a spanning tree. If the
generators of all edges but one on the closed path of a relator are products of those that have been
chosen, then so is the last. ``_colouring.pyx`` draws these consequences. Whenever it comes to a
stop, the generator of one more edge is chosen.

No relator is rewritten, so this reaches much larger indices than a presentation does. The units of
group rings use it for generators of subgroups of finite index.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ..support.progress import Progress
from ._colouring import Colouring
from .cosets import Permutation
from .words import Text, inverse, join, split_conjugate

#: In the table of a ``Colouring``, the letters 1, -1, 2, -2, ... have the columns 0, 1, 2, 3, ...
#: In a ``Text`` they have the codes 2, 3, 4, 5, ..., which are larger by this much.
_FIRST_CODE = 2


def _columns(text: Text) -> list[int]:
    return [ord(character) - _FIRST_CODE for character in text]


class EdgeGenerators:
    """
    Generators of the stabilizer of the coset 0, as words in the generators of the ambient group.

    INPUT:

    - ``relators`` -- relators of the ambient group; they need not be enough to define it
    - ``moves`` -- the permutation of the cosets for each letter
    - ``tree`` -- a spanning tree in the form of ``breadth_first_tree``. Edges at the cosets that it
      lists early are the first to be chosen.
    """

    def __init__(
        self,
        relators: Sequence[Text],
        moves: dict[int, Permutation],
        tree: Sequence[tuple[int, int, int]],
    ) -> None:
        self._relators = relators
        letters = sorted(moves, key=lambda letter: (abs(letter), letter < 0))
        column_of = {letter: column for column, letter in enumerate(letters)}
        self._table = np.stack([moves[letter] for letter in letters], axis=1).astype(np.intc)
        #: For each coset but 0, the edge that leads to it: the parent and a column.
        self._tree = {coset: (parent, column_of[letter]) for coset, parent, letter in tree}

    def _first_colouring(self) -> Colouring:
        """Colour the tree, whose generators are trivial, and all that the relators deduce."""
        colouring = Colouring(self._table)
        for parent, column in self._tree.values():
            colouring.colour(parent, column)
        # With no relators yet, this only empties the queue. ``add_relator`` scans every coset.
        colouring.propagate()
        for relator in self._relators:
            colouring.add_relator(_columns(relator))
        colouring.propagate()
        return colouring

    def _uncoloured_edges(self, colouring: Colouring) -> Iterator[tuple[int, int]]:
        """Yield the first uncoloured (coset, column) again and again. The caller must colour it."""
        is_coloured = colouring.is_coloured()
        for coset in (0, *self._tree):
            while True:
                column = int(is_coloured[coset].argmin())
                if is_coloured[coset, column]:
                    break
                yield coset, column

    def _path(self, coset: int) -> Text:
        """Return the word along the tree from 0 to a coset."""
        steps = []
        while coset:
            coset, column = self._tree[coset]
            steps.append(chr(column + _FIRST_CODE))
        return "".join(reversed(steps))

    def _schreier_generator(self, coset: int, column: int) -> Text:
        """Return the word that follows the tree to an edge, crosses it, and returns to 0."""
        to_end = self._path(self._table.item(coset, column))
        return join((self._path(coset), chr(column + _FIRST_CODE), inverse(to_end)))

    def generators(self) -> list[Text]:
        """Return words that generate the subgroup."""
        colouring = self._first_colouring()
        found: list[Text] = []
        progress = Progress("generators of a subgroup")
        for edge in self._uncoloured_edges(colouring):
            progress(len(found))
            found.append(self._schreier_generator(*edge))
            colouring.colour(*edge)
            colouring.propagate()
        return found

    def normal_generators(self) -> list[Text]:
        """Return words whose conjugates generate the subgroup, which must be normal."""
        colouring = self._first_colouring()
        found: list[Text] = []
        progress = Progress("normal generators of a kernel")
        for edge in self._uncoloured_edges(colouring):
            progress(len(found))
            # A word is chosen with all its conjugates, so it counts as a relator from now on.
            _, word = split_conjugate(self._schreier_generator(*edge))
            found.append(word)
            colouring.add_relator(_columns(word))
            colouring.propagate()
        return found

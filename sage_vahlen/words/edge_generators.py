"""
Few generators of a subgroup of finite index, by Cannon's colouring of edges.

The subgroup `H` lies in a finitely presented *ambient group*. The *coset graph* has a vertex for
each coset `Hu`, with the number 0 for `H`, and an edge from `Hu` to `Hux` for each letter `x`, that
is, each generator or inverse of one. Fix a spanning tree. The *Schreier generator* of an edge is
the word that follows the tree from 0 to the edge, crosses the edge, and follows the tree back to 0.
These words generate `H`, but there are very many, so only some are chosen.

An edge is *coloured* once its Schreier generator is known to lie in the group that the chosen ones
generate. A relator spells a closed path from any vertex. If all edges of that path but one are
coloured, the last can be coloured too. ``_colouring.pyx`` draws these consequences. Whenever there
are no more, the Schreier generator of an uncoloured edge is chosen.

No relators of `H` are computed, so this reaches much larger indices than a presentation of `H`
does. Words are of the type ``Text``, a string with one character for each letter (``words.py``).
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from ..support.progress import Progress
from ._colouring import Colouring
from .cosets import Permutation
from .words import Text, inverse, join, split_conjugate

#: In the table of a ``Colouring``, the letters 1, -1, 2, -2, ... have the columns 0, 1, 2, 3, ...
#: In a ``Text`` they have the codes 2, 3, 4, 5, ..., which are larger by this much.
_FIRST_CODE = 2


def _columns(text: Text) -> list[int]:
    """Return, for each letter of a word, its column in the table of a ``Colouring``."""
    return [ord(character) - _FIRST_CODE for character in text]


class EdgeGenerators:
    """
    Generators of the subgroup `H`, as words in the generators of the ambient group.

    INPUT:

    - ``relators`` -- relators of the ambient group; they need not be enough to define it
    - ``moves`` -- the permutation of the cosets for each letter
    - ``tree`` -- a triple (coset, parent, letter) for each coset but 0, where the letter takes the
      parent to the coset. Edges at the cosets that are listed early are the first to be chosen.
    """

    def __init__(
        self,
        relators: Sequence[Text],
        moves: dict[int, Permutation],
        tree: Sequence[tuple[int, int, int]],
    ) -> None:
        self._relators = relators
        letters = sorted(moves, key=lambda letter: (abs(letter), letter < 0))
        self._column_of = column_of = {letter: column for column, letter in enumerate(letters)}
        #: The coset graph: ``_table[coset, column]`` is where that column's letter takes the coset.
        self._table = np.stack([moves[letter] for letter in letters], axis=1).astype(np.intc)
        #: For each coset but 0, the edge that leads to it: the parent and a column.
        self._tree = {coset: (parent, column_of[letter]) for coset, parent, letter in tree}

    def _first_colouring(self) -> Colouring:
        """Colour the tree, whose Schreier generators are 1, and what follows by the relators."""
        colouring = Colouring(self._table)
        for parent, column in self._tree.values():
            colouring.colour(parent, column)
        # With no relators yet, this only empties the queue. ``add_relator`` scans every coset.
        colouring.propagate()
        progress = Progress("reading relators")
        for done, relator in enumerate(self._relators):
            progress(done, len(self._relators))
            colouring.add_relator(_columns(relator))
            # An edge that is coloured early is then read by the few relators so far only.
            colouring.propagate()
        return colouring

    def _uncoloured_edges(
        self, colouring: Colouring, preferred: Iterable[tuple[int, int]] = ()
    ) -> Iterator[tuple[int, int]]:
        """
        Yield an uncoloured edge, as (coset, column), until all edges are coloured.

        The caller must colour each edge before it asks for the next, or it gets the same one again.
        The ``preferred`` edges, each a coset and a letter, come first.
        """
        # This array is a view, so it shows the edges that the caller colours in the meantime.
        is_coloured = colouring.is_coloured()
        for coset, letter in preferred:
            if not is_coloured[coset, self._column_of[letter]]:
                yield coset, self._column_of[letter]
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

    def generators(self, preferred: Iterable[tuple[int, int]] = ()) -> list[Text]:
        """Return words that generate the subgroup. Edges (coset, letter) may be ``preferred``."""
        colouring = self._first_colouring()
        found: list[Text] = []
        progress = Progress("generators of a subgroup")
        for edge in self._uncoloured_edges(colouring, preferred):
            progress(len(found))
            found.append(self._schreier_generator(*edge))
            colouring.colour(*edge)
            colouring.propagate()
        return found

    def normal_generators(self) -> list[Text]:
        """
        Return words whose conjugates by the ambient group generate the subgroup.

        The subgroup must be normal.
        """
        colouring = self._first_colouring()
        found: list[Text] = []
        progress = Progress("normal generators of a kernel")
        for edge in self._uncoloured_edges(colouring):
            progress(len(found))
            # A word is chosen with all its conjugates, so it counts as a relator from now on.
            # Reducing it cyclically gives a shorter conjugate. Since the subgroup is normal, the
            # word spells a closed path from every coset.
            _, word = split_conjugate(self._schreier_generator(*edge))
            found.append(word)
            colouring.add_relator(_columns(word))
            colouring.colour(*edge)
            colouring.propagate()
        return found

r"""
Generators with many short relators, from which a subgroup of large index gets few generators.

A finished covering proves that some elements generate a subgroup of finite index. It gives no
presentation, and none is needed: Schreier's generators of a smaller group can be left out wherever
*true* relators express them by others (``schreier.py``). That works best if the relators are very
short, so we take many generators, the *letters*.

Let `F` be the finite group that fixes the point of `i` and `j`. The letters are the elements of
`F`, and one element `r` of each double coset `F r F` that is near that point. Most relators then
say that `r f r'` lies in a third double coset. The larger `F` is, the fewer letters are needed.
Everything is up to sign. In a word, `k` stands for letter number `k`, counted from 1, and `-k` for
its inverse. An element is a row of the order's multiplication table, and its *key* is a hash of it.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

import numpy as np

from ....finite.orbits import closure
from ....linear.matrices import Array
from ....support.errors import VerificationError
from ....support.kinds import Scalar
from ....words.words import Word, canonical_relator, freely_reduced, inverse_word, to_text, to_word
from .action import combinations
from .caps import evaluate
from .ellipsoids import short_members
from .neighbours import Neighbours

#: Double cosets are added until they have this many relators each. With fewer a subgroup gets more
#: generators, and with more it takes longer.
_RELATORS_PER_LETTER = 7
#: They must also hold this many points of the orbit per unit of covolume. A letter that commutes
#: with much of `F` has many relators, which are of little use.
_POINTS_PER_VOLUME = 1.5
#: Two sizes count as equal if their quotient is within this of 1.
_TOLERANCE = 1e-5


class ShortRelators:
    """
    Letters whose group contains the ``required`` elements, and relators among them.

    The letters are taken from the ``neighbours`` of a finished covering.
    """

    def __init__(self, neighbours: Neighbours, required: Array) -> None:
        """List `F`, and add double cosets, the nearest first, until there are enough relators."""
        self._action = action = neighbours.action
        #: The element of each positive letter.
        self._letters: list[Array] = []
        #: A word for each element of the double cosets so far, by the element's key.
        self._words: dict[int, Word] = {}
        #: The relators so far, as the keys of a dictionary, which keeps their order.
        self._texts: dict[str, None] = {}
        #: The elements `f r` for all letters `r` outside `F` and their inverses, and their words.
        self._cosets: Array = action.table.one[None][:0]
        self._coset_words: list[Word] = []

        nearest = short_members(action, action.standard_matrices)
        is_fixing = self._action.standard_sizes(nearest) < len(action.dimensions) * (1 + _TOLERANCE)
        self._stabilizer, self._stabilizer_words = self._list_stabilizer(nearest[is_fixing])
        #: For each element of `F` other than 1, the letter that stands for it.
        self.stabilizer_letters = [letter for (letter,) in self._stabilizer_words[1:]]
        letters_of_f, relators_of_f = len(self._letters), len(self._texts)

        for row in required:
            self._add_double_coset(row, 0)
        sizes = self._action.standard_sizes(neighbours.listed)
        for position in sizes.argsort(kind="stable"):
            # A missing double coset costs many relators, so products stand in for the neighbours
            # that the covering did not need.
            pending = [neighbours.listed[position]]
            for row in pending:
                pending.extend(self._add_double_coset(row, sizes[position] * (1 + _TOLERANCE)))
            wanted = _RELATORS_PER_LETTER * (len(self._letters) - letters_of_f)
            points = len(self._words) / len(self._stabilizer)
            if (
                len(self._texts) - relators_of_f >= wanted
                and points >= _POINTS_PER_VOLUME * action.covolume
            ):
                break

        self.letter_count = len(self._letters)
        self.relators = list(map(to_word, self._texts))
        # These equations were found by hashes, so multiply them out.
        words = [self._words[key] for key in self._keys(required)]
        are_true = action.are_equal(self._evaluate(self.relators), action.table.one)
        if not (are_true and action.are_equal(self._evaluate(words), required)):
            raise VerificationError("two different elements have the same hash")

    def _keys(self, rows: Array) -> list[int]:
        return self._action.keys(rows).tolist()

    def _products(self, left: Array, right: Array) -> Array:
        """Return the product of each row of ``left`` with each of ``right``, the latter varying."""
        pairs = np.repeat(left, len(right), axis=0), np.tile(right, (len(left), 1))
        return self._action.table.multiply(*pairs)

    def _new_letter(self, row: Array) -> tuple[Array, list[Word]]:
        """Make an element a letter, and return it and its inverse, with their words."""
        self._letters.append(row)
        both = np.stack([row, self._action.table.invert(row[None])[0]])
        return both, [(len(self._letters),), (-len(self._letters),)]

    def _relate(self, keys: Sequence[int], words: Sequence[Word]) -> None:
        """Take words for some elements. Each element that has another word gives a relator."""
        for key, word in zip(keys, words):
            if (known := self._words.get(key, word)) != word:
                text = freely_reduced(to_text(word + inverse_word(known)))
                self._texts |= dict.fromkeys(filter(None, [canonical_relator(text)]))

    def _name(self, rows: Array, words: Sequence[Word]) -> None:
        """Give each of some elements the first word that it has here, and relate the others."""
        keys = self._keys(rows)
        for key, word in zip(keys, words):
            self._words.setdefault(key, word)
        self._relate(keys, words)

    def _list_stabilizer(self, generators: Array) -> tuple[Array, list[Word]]:
        """
        Return the elements of `F`, starting with 1, and their words. Add its multiplication table.
        """
        one = self._action.table.one[None]
        self._name(one, [()])
        rows = dict(zip(self._keys(one), one))

        def multiples(key: int) -> list[int]:
            found = self._products(rows[key][None], generators)
            rows.update(zip(self._keys(found), found))
            return self._keys(found)

        keys = closure(list(rows), multiples)
        for key in keys:
            if key not in self._words:
                self._name(*self._new_letter(rows[key]))
        elements, words = np.stack([rows[key] for key in keys]), [self._words[key] for key in keys]
        self._name(self._products(elements, elements), [x + y for x, y in product(words, words)])
        return elements, words

    def _add_double_coset(self, row: Array, size: float) -> Array:
        """
        Make an element `r` a letter, unless it has a word, and find the relators that it adds.

        Return the products of `r` and its inverse with the earlier elements that are within a size.
        """
        if self._keys(row[None])[0] in self._words:
            return row[None][:0]
        both, letters = self._new_letter(row)
        left = self._products(self._stabilizer, both)
        words = [f + r for f, r in product(self._stabilizer_words, letters)]
        self._cosets = np.vstack([self._cosets, left])
        self._coset_words += words
        whole = [x + f for x, f in product(words, self._stabilizer_words)]
        self._name(self._products(left, self._stabilizer), whole)

        # Each new triangle can be written to start with r or its inverse. Few of the products close
        # one, so only those are spelt out.
        products = self._products(both, self._cosets)
        for key, (r, x) in zip(self._keys(products), product(letters, self._coset_words)):
            if key in self._words:
                self._relate([key], [r + x])
        return products[self._action.standard_sizes(products) <= size]

    def _rows(self) -> Array:
        """Return the element of each letter, in the row that NumPy takes for it. Row 0 is 1."""
        table = self._action.table
        listed = np.stack(self._letters)
        return np.vstack([table.one, listed, table.invert(listed)[::-1]])

    def _evaluate(self, words: Sequence[Word]) -> Array:
        """Return the exact product of each word."""
        padded = np.zeros((len(words), max(map(len, words), default=0) + 1), np.intp)
        for row, word in zip(padded, words):
            row[: len(word)] = word
        return evaluate(self._action, self._rows(), padded)

    def matrices(self) -> Array:
        """Return the matrices of each letter, and of 1 first, for the point that `F` fixes."""
        action = self._action
        return combinations(self._rows(), action.standard_matrices[:, : len(action.dimensions)])

    def quaternions(self, words: Sequence[Word]) -> list[Scalar]:
        """Return the product of each word, as a quaternion."""
        return self._action.table.quaternions(self._evaluate(words))

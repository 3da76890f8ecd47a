r"""
Generators with many short relators, from which a subgroup of large index gets few generators.

A finished covering proves that some elements generate a subgroup `S` of finite index. It gives no
presentation, and none is needed: Schreier's generators of a subgroup of `S` can be left out
wherever *true* relators express them by others (``words/edge_generators.py``). That works best if
the relators are very short, so we take many generators, the *letters*.

Let `F` be the finite group that fixes the point of `i` and `j`. The letters are the elements of `F`,
and one element `r` of each double coset `F r F` that is near that point. Most relators then say that
`r f r'` lies in a third double coset. The larger `F` is, the fewer letters are needed. Everything is
up to sign. In a word, `k` stands for letter number `k`, counted from 1, and `-k` for its inverse.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import product

import numpy as np

from ....finite.orbits import closure
from ....linear.matrices import Array
from ....support.errors import TooLargeError, VerificationError
from ....support.kinds import Scalar
from ....words._deduction import deduce
from ....words.cosets import Permutation, compose, letter_permutations, satisfies
from ....words.edge_generators import EdgeGenerators
from ....words.rewriting import flatten
from ....words.words import (
    Word,
    canonical_relator,
    freely_reduced,
    inverse_word,
    solve,
    to_text,
    to_word,
)
from .caps import evaluate
from .generators import standard_sizes
from .neighbours import Neighbours

import os

#: Double cosets are added until there are this many relators for each.
_RELATORS_PER_LETTER = float(os.environ.get("RPL", 4))
#: A subgroup is refused if its graph of cosets would have more edges than this.
MAX_EDGES = 5 * 10**7
#: An element counts as one of `F` if its size is within this of the least. A finite order is checked.
_TOLERANCE = 1e-4


class ShortRelators:
    """
    Letters that generate a group with the ``required`` elements, and relators among them.

    The letters are taken from the ``neighbours`` of a finished covering. Elements are rows of the
    multiplication table of their action.
    """

    def __init__(self, neighbours: Neighbours, required: Array) -> None:
        """Add double cosets, the nearest first, until there are enough relators."""
        self._action = action = neighbours.action
        sizes = standard_sizes(action, neighbours.listed)
        #: The elements of the letters.
        self._letters: list[Array] = []
        #: A word for each element of the double cosets so far, by the element's key.
        self._words: dict[int, Word] = {}
        self._relators: dict[str, None] = {}
        #: The elements `f r` for all letters `r` and their inverses, with their words.
        self._neighbours: list[tuple[Array, Word]] = []
        self._add_stabilizer(neighbours.listed[sizes < len(action.dimensions) + _TOLERANCE])
        self._stabilizer_letters = len(self._letters)

        for row in required:
            self._add_double_coset(row)
        for row in neighbours.listed[sizes.argsort(kind="stable")]:
            if len(self._relators) - self._basic >= _RELATORS_PER_LETTER * (
                len(self._letters) - self._stabilizer_letters
            ):
                break
            self._add_double_coset(row)
        self._require_true_relators()

    def _keys(self, rows: Array) -> list[int]:
        return self._action.keys(rows).tolist()

    def _products(self, left: Array, right: Array) -> Array:
        """Return the product of each row of ``left`` with each of ``right``, the latter varying."""
        pairs = np.repeat(left, len(right), axis=0), np.tile(right, (len(left), 1))
        return self._action.table.multiply(*pairs)

    def _name(self, keys: Sequence[int], words: Sequence[Word], may_be_new: bool) -> None:
        """Note words for some elements. An element that has a word already gives a relator."""
        for key, word in zip(keys, words):
            known = self._words.setdefault(key, word) if may_be_new else self._words.get(key, word)
            if relator := canonical_relator(freely_reduced(to_text(word + inverse_word(known)))):
                self._relators[relator] = None

    def _add_stabilizer(self, generators: Array) -> None:
        """List the group `F`, with a letter for each element, and its multiplication table."""
        table = self._action.table
        rows = {self._keys(table.one[None])[0]: table.one}

        def multiples(key: int) -> list[int]:
            found = self._products(rows[key][None], generators)
            rows.update(zip(self._keys(found), found))
            return self._keys(found)

        identity, *others = closure(list(rows), multiples)
        self._words[identity] = ()
        for key in others:
            if key not in self._words:
                self._letters.append(rows[key])
                pair = np.stack([rows[key], table.invert(rows[key][None])[0]])
                self._name(self._keys(pair), [(len(self._letters),), (-len(self._letters),)], True)
        self._stabilizer = np.stack([rows[key] for key in (identity, *others)])
        self._stabilizer_words = words = [self._words[key] for key in (identity, *others)]
        squares = self._products(self._stabilizer, self._stabilizer)
        self._name(self._keys(squares), [x + y for x, y in product(words, words)], False)
        self._basic = len(self._relators)

    def _add_double_coset(self, row: Array) -> None:
        """Make an element `r` a letter, unless it has a word, and find the relators that it adds."""
        action = self._action
        if self._keys(row[None])[0] in self._words:
            return
        self._letters.append(row)
        both = np.stack([row, action.table.invert(row[None])[0]])
        letters = [(len(self._letters),), (-len(self._letters),)]
        left = self._products(self._stabilizer, both)
        words = [f + r for f, r in product(self._stabilizer_words, letters)]
        self._neighbours += zip(left, words)
        double_cosets = self._keys(self._products(left, self._stabilizer))
        self._name(double_cosets, [x + f for x, f in product(words, self._stabilizer_words)], True)

        # Each new triangle can be written to start with r or its inverse.
        others, other_words = zip(*self._neighbours)
        pairs = np.indices((2, len(others))).reshape(2, -1)
        keys = action.product_keys(both, np.stack(others), pairs).tolist()
        self._name(keys, [r + x for r, x in product(letters, other_words)], False)

    def _evaluate(self, words: Sequence[Word]) -> Array:
        """Return the exact product of each word."""
        table = self._action.table
        listed = np.stack(self._letters)
        letters = np.vstack([table.one, listed, table.invert(listed)[::-1]])
        padded = np.zeros((len(words), max(map(len, words), default=0) + 1), np.intp)
        for row, word in zip(padded, words):
            row[: len(word)] = word
        return evaluate(self._action, letters, padded)

    def _require_true_relators(self) -> None:
        """Multiply the relators out, since they were found by hashes."""
        values = self._evaluate(list(map(to_word, self._relators)))
        one = self._action.table.one
        if not ((values == one).all(axis=1) | (values == -one).all(axis=1)).all():
            raise VerificationError("two different elements have the same hash")

    @cached_property
    def _deduction(self) -> tuple[list[int], list[tuple[int, Word]]]:
        """A few letters, and for each other one a word in those and in the ones before it."""
        relators = list(map(to_word, self._relators))
        kept, defined = deduce(len(self._letters), *flatten(relators))
        return kept, [(letter, solve(relators[number], letter)) for letter, number in defined]

    def generators(self) -> list[Scalar]:
        """Return a few quaternions that generate the same group as all the letters, up to sign."""
        return self._action.table.quaternions(self._evaluate([(k,) for k in self._deduction[0]]))

    def max_index(self) -> int:
        """Return the greatest number of cosets that :meth:`stabilizer_generators` takes."""
        return MAX_EDGES // len(self._letters)

    def _tree(self, moves: dict[int, Permutation]) -> list[tuple[int, int, int]]:
        """
        Return a spanning tree of the cosets, as triples ``(coset, parent, letter)``.

        It is made breadth first, where the letters of `F` have no length. So it enters each orbit of
        `F` once, and the Schreier generators of the other edges in the orbit are 1 by the relators.
        """
        is_reached = np.zeros(len(moves[1]), bool)
        tree = []

        def reach(parents: Array, letter: int) -> Array:
            parents = parents[~is_reached[moves[letter][parents]]]
            children = moves[letter][parents]
            is_reached[children] = True
            tree.extend(zip(children.tolist(), parents.tolist(), [letter] * len(parents)))
            return children

        def with_orbits(entries: Array) -> Array:
            return np.concatenate(
                [entries, *(reach(entries, f) for (f,) in self._stabilizer_words[1:])]
            )

        is_reached[0] = True
        layer = with_orbits(np.array([0]))
        outer = [x for x in moves if abs(x) > self._stabilizer_letters]
        # The least point of each orbit of F names the orbit.
        orbits = np.minimum.reduce(
            [np.arange(len(is_reached)), *(moves[f] for (f,) in self._stabilizer_words[1:])]
        )
        while len(layer):
            found = [layer[:0]]
            for letter in outer:
                _, firsts = np.unique(orbits[moves[letter][layer]], return_index=True)
                found.append(with_orbits(reach(layer[np.sort(firsts)], letter)))
            layer = np.concatenate(found)
        return tree

    def stabilizer_generators(self, images: Sequence[Permutation]) -> list[Scalar]:
        """
        Return quaternions that generate, up to sign, a subgroup of finite index.

        ``images`` has a permutation for each of the :meth:`generators`, and they must be transitive.
        If they are those of the right cosets of a subgroup, with 0 for the subgroup itself, then the
        result generates that subgroup. The index is finite in any case.
        """
        size = len(images[0])
        if size > self.max_index():
            raise TooLargeError(f"the index {size} is over the limit of {self.max_index()}")
        kept, definitions = self._deduction
        moves = {}
        for letter, image in zip(kept, images):
            moves[letter], moves[-letter] = letter_permutations([image]).values()
        for letter, word in definitions:
            image = compose([(x, 1) for x in word], moves.__getitem__, size)
            moves[letter], moves[-letter] = letter_permutations([image]).values()
        relators = list(self._relators)
        if not satisfies(moves, relators):
            raise VerificationError("the permutations are not those of the cosets of a subgroup")
        words = EdgeGenerators(relators, moves, self._tree(moves)).generators()
        return self._action.table.quaternions(self._evaluate(list(map(to_word, words))))

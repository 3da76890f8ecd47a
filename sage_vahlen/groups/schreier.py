r"""
The presentation of a subgroup, by the method of Reidemeister and Schreier.

Each edge of the coset graph outside its tree is a raw generator, and each relator of the ambient
group, read from each coset, is a relator. Most raw generators are then deduced from a few.
"""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from ..domain.domain_presentation import DomainPresentation
from ..domain.presentation import Presentation
from ..domain.rewriting import MAX_SIMPLIFIED_LETTERS, Rewriting
from ..domain.tietze import shorten_relators
from ..domain.words import Syllables, Text, append_power, inverse, join, to_text, to_word
from ..support.errors import TooLargeError
from ..support.exact import Element
from .cosets import CosetTable

#: Up to this many parabolic elements are made generators, so that their powers have short words.
MAX_PARABOLIC_GENERATORS = 16
_MAX_LETTERS = 10**9


class _ParabolicOrbit:
    """
    The cosets that translations at a cusp reach from ``start``.

    Translations commute, so the loops that one of them makes at these cosets are all conjugate.
    """

    def __init__(self, start: int, moves: list[tuple[Text, list[int]]]) -> None:
        self.start = start
        self.steps: dict[int, tuple[int, Text]] = {start: (start, "")}
        pending = [start]
        for coset in pending:
            for word, row in moves:
                if row[coset] not in self.steps:
                    self.steps[row[coset]] = (coset, word)
                    pending.append(row[coset])

    def path(self, coset: int) -> Text:
        words = []
        while coset != self.start:
            coset, word = self.steps[coset]
            words.append(word)
        return join(reversed(words))


class SchreierPresentation(Presentation):
    def __init__(self, table: CosetTable, ambient: DomainPresentation, minus_one: Element | None) -> None:
        super().__init__()
        self._table, self._ambient, self._minus_one = table, ambient, minus_one
        self.one = ambient.one
        edges = list(table.schreier_edges())
        self._labels = self._label(edges)
        self._parabolics = self._choose_parabolics()
        letters, starts = self._raw_relators()
        self._is_simplified = len(letters) <= MAX_SIMPLIFIED_LETTERS
        loops = [tuple(self._loop(orbit.start, letter)[0]) for letter, orbit in self._parabolics]
        self._rewriting = Rewriting(len(edges), letters, starts, loops, self._is_simplified)
        self._first_parabolic = len(edges) + 1
        self.generators = tuple(
            table.schreier_generator(*edges[raw - 1])
            if raw < self._first_parabolic
            else self._parabolic_generator(*self._parabolics[raw - self._first_parabolic])
            for raw in self._rewriting.kept
        )

    def _label(self, edges: list[tuple[int, int]]) -> dict[int, Any]:
        """For each letter, the raw letter of the edge that leaves each coset, or 0."""
        labels = {letter: np.zeros(self._table.size, np.int32) for letter in self._table.moves}
        for raw, (coset, letter) in enumerate(edges, 1):
            labels[letter][coset] = raw
        for letter in range(1, len(labels) // 2 + 1):
            labels[-letter] = -labels[letter][self._table.moves[-letter]]
        return labels

    def _raw_relators(self) -> tuple[Any, Any]:
        table, relators = self._table, self._ambient.relators(False)
        if table.size * sum(map(len, relators)) > _MAX_LETTERS:
            raise TooLargeError(f"the subgroup's relators would have over {_MAX_LETTERS} letters")
        letters, lengths = [], [np.zeros(1, np.int64)]
        for relator in relators:
            cosets, columns = np.arange(table.size), []
            for letter in to_word(relator):
                columns.append(self._labels[letter][cosets])
                cosets = table.moves[letter][cosets]
            words = np.stack(columns, axis=1)
            letters.append(words[words != 0])
            lengths.append(np.count_nonzero(words, axis=1))
        return np.concatenate(letters or [np.zeros(0, np.int32)]), np.cumsum(np.concatenate(lengths)).astype(np.longlong)

    def _choose_parabolics(self) -> list[tuple[int, _ParabolicOrbit]]:
        cusps = []
        for words in self._ambient.parabolic_words:
            moves = [(w, self._table.permutation_of_text(w).tolist()) for w in words]
            letters = sorted({abs(to_word(w)[0]) for w in words if len(w) == 1})
            cusps.append((letters, moves, set[int]()))
        chosen: list[tuple[int, _ParabolicOrbit]] = []
        for coset in range(self._table.size if cusps else 0):
            for letters, moves, seen in cusps:
                if coset not in seen:
                    if len(chosen) + len(letters) > MAX_PARABOLIC_GENERATORS:
                        return chosen
                    orbit = _ParabolicOrbit(coset, moves)
                    seen.update(orbit.steps)
                    chosen += [(letter, orbit) for letter in letters]
        return chosen

    def _trace(self, coset: int, word: Any) -> tuple[list[int], int]:
        """The raw letters along a path, and its end."""
        raw = []
        for letter in word:
            raw.append(int(self._labels[letter][coset]))
            coset = int(self._table.moves[letter][coset])
        return [x for x in raw if x], coset

    def _loop(self, start: int, letter: int) -> tuple[list[int], int]:
        """The raw letters of the cycle of one letter through a coset, and the cycle's length."""
        move, length = self._table.moves[letter], 1
        coset = move[start]
        while coset != start:
            coset, length = move[coset], length + 1
        return self._trace(start, [letter] * length)[0], length

    def _parabolic_generator(self, letter: int, orbit: _ParabolicOrbit) -> Element:
        conjugator = self._table.representative(orbit.start)
        power = self._ambient._letter(letter) ** self._loop(orbit.start, letter)[1]
        return conjugator * power * ~conjugator

    def _loop_text(self, coset: int, letter: int, raw: list[int]) -> Text:
        """A loop's word, as a conjugate of a generator if it is one."""
        for position, (parabolic, orbit) in enumerate(self._parabolics, self._first_parabolic):
            if parabolic == abs(letter) and coset in orbit.steps:
                path = self._rewriting.rewrite(self._trace(orbit.start, to_word(orbit.path(coset)))[0])
                core = self._rewriting.rewrite([position if letter > 0 else -position])
                return join((inverse(path), core, path))
        return self._rewriting.rewrite(raw)

    def word(self, element: Element) -> Syllables:
        word: Syllables = []
        coset = 0
        for letter, exponent in self._ambient.word(element):
            letter, exponent = (letter, exponent) if exponent > 0 else (-letter, -exponent)
            if exponent > 2:
                raw, length = self._loop(coset, letter)
                turns, exponent = divmod(exponent, length)
                if turns:
                    append_power(word, self._loop_text(coset, letter, raw), turns)
            raw, coset = self._trace(coset, [letter] * exponent)
            append_power(word, self._rewriting.rewrite(raw), 1)
        return word

    @cached_property
    def _projective(self) -> list[Text]:
        if self._minus_one is None:
            return self._rewriting.relators
        syllables = self.word(self._minus_one)
        sign = to_text(x if e > 0 else -x for x, e in syllables for _ in range(abs(e)))
        relators = [*self._rewriting.relators, sign]
        return shorten_relators(relators) if self._is_simplified else relators

    def relators(self, projective: bool) -> list[Text]:
        return self._projective if projective else self._rewriting.relators

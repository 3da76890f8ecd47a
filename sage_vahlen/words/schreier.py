r"""
The presentation of a subgroup of finite index, by the method of Reidemeister and Schreier.

The *coset graph* has a vertex for each coset, and an edge from `Hu` to `Hux` for each generator `x`
of the ambient group. Each edge outside a spanning tree gives a Schreier generator of the subgroup.
A path spells a word in these. The closed paths that read a relator of the ambient group, from any
coset, spell defining relators of the subgroup.

Edges whose generators are the same group element share one *raw generator*, which makes most
relators trivial or equal. :class:`CosetGraph` goes this far, which is enough for the
abelianisation. :class:`SchreierPresentation` then eliminates most of the raw generators.
"""

from __future__ import annotations

from functools import cached_property
from itertools import accumulate, pairwise

import numpy as np
from sage.all import Integer

from ..support.errors import TooLargeError
from ..support.kinds import Element
from ..support.progress import Progress
from .cosets import CosetTable
from .presentation import Presentation
from .rewriting import Rewriting
from .smith import abelian_invariants
from .tietze import distinct_relators, shorten_relators
from .words import (
    MAX_GENERATORS,
    Syllables,
    Text,
    append_power,
    array_to_text,
    freely_reduced,
    inverse,
    join,
    text_to_array,
    to_text,
    to_word,
)

#: The number of parabolic elements that are made generators, so that their powers have short
#: words. At the cusps past this limit, a power is written out.
MAX_PARABOLIC_GENERATORS = 16
#: The total length of the raw relators up to which Tietze transformations are made. Past it,
#: generators are only deduced, so more of them remain.
MAX_SIMPLIFIED_LETTERS = 250_000
#: In that case, the length of a definition. A generator that needs a longer one is kept.
_LONGEST_DEFINITION = 100

#: Words in the generators of the ambient group, each with its permutation of the cosets.
_WordActions = list[tuple[Text, list[int]]]


def _actions(table: CosetTable, words: list[Text]) -> _WordActions:
    return [(word, table.permutation_of_text(word).tolist()) for word in words]


class _AbelianOrbit:
    """The orbit of the coset ``start`` under some commuting elements, with a path to each coset."""

    def __init__(self, start: int, actions: _WordActions) -> None:
        self.start = start
        #: For each coset of the orbit, its parent and the word that leads from there.
        self.tree: dict[int, tuple[int, Text]] = {start: (start, "")}
        pending = [start]
        for coset in pending:
            for word, images in actions:
                if images[coset] not in self.tree:
                    self.tree[images[coset]] = (coset, word)
                    pending.append(images[coset])

    def path(self, coset: int) -> Text:
        """Return a product of the commuting elements that takes ``start`` to ``coset``."""
        words = []
        while coset != self.start:
            coset, word = self.tree[coset]
            words.append(word)
        return join(reversed(words))


class CosetGraph:
    """The coset graph of a table, with the raw generators and relators of the subgroup."""

    def __init__(self, table: CosetTable) -> None:
        self.table = table
        self._ambient = table.presentation
        #: ``_labels[letter][coset]`` is the raw letter of that edge, or 0 for the identity.
        self._labels = {letter: np.zeros(table.size, np.int32) for letter in table.moves}
        self.generators = self._label_edges()
        self.relators = self._read_relators()

    def _label_edges(self) -> list[Element]:
        """Give each edge its raw letter, and return the elements of the raw generators."""
        table = self.table
        progress = Progress("Schreier generators, cosets")
        raw_letters: dict[Element, int] = {}
        generators: list[Element] = []
        for coset, letter, element in table.schreier_generators():
            progress(coset, table.size)
            raw = raw_letters.get(element)
            if raw is None:
                generators.append(element)
                raw = len(generators)
                raw_letters[~element] = -raw
                raw_letters[element] = raw
            self._labels[letter][coset] = raw
            if raw > MAX_GENERATORS:
                raise TooLargeError(f"the subgroup has over {MAX_GENERATORS} Schreier generators")
        # An edge that is crossed backwards has the inverse letter.
        for letter in range(1, len(table.moves) // 2 + 1):
            self._labels[-letter] = -self._labels[letter][table.moves[-letter]]
        return generators

    def _read_from_every_coset(self, word: Text) -> set[Text]:
        """Return the raw words, not yet reduced, of the paths that read ``word`` from any coset."""
        # Follow all paths at once. Row c of ``labels`` is for the path that starts at the coset c.
        cosets = np.arange(self.table.size)
        columns = []
        for letter in to_word(word):
            columns.append(self._labels[letter][cosets])
            cosets = self.table.moves[letter][cosets]
        labels = np.stack(columns, axis=1)
        # Convert the non-zero labels to one long string, and cut that into the rows.
        text = array_to_text(labels[labels != 0])
        ends = np.cumsum(np.count_nonzero(labels, axis=1)).tolist()
        return {text[start:end] for start, end in pairwise([0, *ends])}

    def _read_relators(self) -> list[Text]:
        """Return defining relators of the subgroup in the raw generators."""
        ambient_relators = self._ambient.relators(False)
        progress = Progress("Schreier relators")
        found: set[Text] = set()
        for done, relator in enumerate(ambient_relators):
            progress(done, len(ambient_relators))
            found |= self._read_from_every_coset(relator)
        relators = sorted(found)
        # Rotations of one relator are worth finding only if Tietze transformations may follow.
        if sum(map(len, relators)) <= 10 * MAX_SIMPLIFIED_LETTERS:
            return distinct_relators(map(freely_reduced, relators))
        return relators

    def trace(self, coset: int, text: Text) -> tuple[list[int], int]:
        """Follow a word of the ambient group from a coset. Return its raw word and its end."""
        labels = []
        for letter in to_word(text):
            labels.append(self._labels[letter].item(coset))
            coset = self.table.moves[letter].item(coset)
        return [label for label in labels if label], coset

    def scalar_paths(self) -> list[list[int]]:
        """Return raw words that generate the scalars that lie in the subgroup."""
        # These scalars are the stabilizer of the coset 0 in the group of all scalars, so Schreier's
        # lemma gives generators.
        words = [self._ambient.text(z) for z in self._ambient.scalars.generators()]
        actions = _actions(self.table, words)
        orbit = _AbelianOrbit(0, actions)
        loops = set()
        for coset in orbit.tree:
            for word, images in actions:
                loops.add(join((orbit.path(coset), word, inverse(orbit.path(images[coset])))))
        return [self.trace(0, loop)[0] for loop in sorted(loops)]

    def abelian_invariants(self, projective: bool) -> tuple[Integer, ...]:
        """Return the invariant factors of the abelianisation, straight from the raw relators."""
        scalars = [to_text(word) for word in self.scalar_paths()] if projective else []
        return abelian_invariants(len(self.generators), self.relators + scalars)


class SchreierPresentation(Presentation):
    """
    The presentation of a subgroup on few of its Schreier generators and some parabolic elements.

    The parabolic elements are added so that a huge translation has a short word. Let `t` be a
    parabolic raw letter of the ambient group, and `u` the representative of a coset. If `t^n` is
    the least power that fixes the coset, then `u t^n u^{-1}` lies in the subgroup. The cosets in
    one orbit of the translations of the cusp give conjugate elements, because translations commute.
    So one new generator serves a whole orbit.

    ``is_surface`` and ``growth`` are as for :class:`Rewriting`.
    """

    def __init__(self, graph: CosetGraph, is_surface: bool, growth: float | None = None) -> None:
        """Choose the generators: add parabolic elements, then eliminate raw generators."""
        super().__init__()
        self._graph = graph
        self._table = graph.table
        self._ambient = graph.table.presentation
        self.one = self._ambient.one
        self.scalars = self._ambient.scalars

        # The parabolic elements become further raw generators, after those of the graph.
        self._parabolics = self._choose_parabolics()
        count = len(graph.generators)
        elements = list(graph.generators)
        protected = []
        for letter, orbit in self._parabolics:
            word, exponent = self._cycle(orbit.start, letter)
            protected.append(tuple(word))
            conjugator = self._table.representative(orbit.start)
            power = self._ambient.value(self._ambient.raw_text(letter)) ** exponent
            elements.append(conjugator * power * ~conjugator)

        # Eliminate raw generators: by Tietze transformations, unless that would take too long.
        letters = text_to_array("".join(graph.relators))
        starts = np.array([0, *accumulate(map(len, graph.relators))], np.longlong)
        self._is_simplified = is_surface or bool(growth) or len(letters) <= MAX_SIMPLIFIED_LETTERS
        longest = None if self._is_simplified else _LONGEST_DEFINITION
        self._rewriting = Rewriting(count, letters, starts, protected, longest, is_surface, growth)

        def element_of(raw: int) -> Element:
            return elements[raw - 1] if raw > 0 else ~elements[-raw - 1]

        self._rewriting.drop_repeats(element_of, self.one)
        self.generators = tuple(element_of(raw) for raw in self._rewriting.kept)

    def _choose_parabolics(self) -> list[tuple[int, _AbelianOrbit]]:
        """
        Choose the parabolic generators, and return a pair for each.

        The pair is a parabolic raw letter of the ambient group, and an orbit of the translations of
        its cusp on the cosets. The orbits of early cosets are preferred.
        """
        cusps = []
        for letters, translations in self._ambient.cusp_translations():
            cusps.append((letters, _actions(self._table, translations), set[int]()))
        if not cusps:
            return []
        chosen: list[tuple[int, _AbelianOrbit]] = []
        for coset in range(self._table.size):
            for letters, actions, seen in cusps:
                if coset not in seen:
                    if len(chosen) + len(letters) > MAX_PARABOLIC_GENERATORS:
                        return chosen
                    orbit = _AbelianOrbit(coset, actions)
                    seen.update(orbit.tree)
                    chosen += [(letter, orbit) for letter in letters]
        return chosen

    def _cycle(self, start: int, letter: int) -> tuple[list[int], int]:
        """
        Repeat a raw letter of the ambient group from the coset ``start`` until it returns there.

        Return the raw word of that closed path, and the number of repetitions.
        """
        move = self._table.raw_permutation(letter)
        coset = move.item(start)
        length = 1
        while coset != start:
            coset = move.item(coset)
            length += 1
        word, _ = self._graph.trace(start, self._ambient.raw_text(letter) * length)
        return word, length

    def _cycle_text(self, coset: int, letter: int, raw_word: list[int]) -> Text:
        """
        Return a word in the generators for ``raw_word``, the :meth:`_cycle` of a letter at a coset.

        If a parabolic generator serves this cycle, the word is a conjugate of that generator, so
        that its powers are short.
        """
        first_parabolic = len(self._graph.generators) + 1
        for raw, (parabolic, orbit) in enumerate(self._parabolics, first_parabolic):
            if parabolic == abs(letter) and coset in orbit.tree:
                raw_path, _ = self._graph.trace(orbit.start, orbit.path(coset))
                path = self._rewriting.rewrite(raw_path)
                core = self._rewriting.rewrite([raw if letter > 0 else -raw])
                return join((inverse(path), core, path))
        return self._rewriting.rewrite(raw_word)

    def word(self, element: Element) -> Syllables:
        """Follow the element's word in the ambient group through the graph, from the coset 0."""
        word: Syllables = []
        coset = 0
        for letter, exponent in self._ambient.raw_word(element):
            if exponent < 0:
                letter, exponent = -letter, -exponent
            # A large power runs around one cycle many times. Only the remainder is followed.
            if exponent > 2:
                raw_word, length = self._cycle(coset, letter)
                rounds, exponent = divmod(exponent, length)
                if rounds:
                    append_power(word, self._cycle_text(coset, letter, raw_word), rounds)
            raw_word, coset = self._graph.trace(coset, self._ambient.raw_text(letter) * exponent)
            append_power(word, self._rewriting.rewrite(raw_word), 1)
        return word

    @cached_property
    def _linear_relators(self) -> list[Text]:
        """The relators of the subgroup itself, as opposed to its quotient by the scalars."""
        relators = self._rewriting.relators
        return relators if self._is_simplified else shorten_relators(relators)

    @cached_property
    def _projective_relators(self) -> list[Text]:
        scalars = [self._rewriting.rewrite(word) for word in self._graph.scalar_paths()]
        if not any(scalars):
            return self._linear_relators
        return shorten_relators(self._linear_relators + scalars)

    def relators(self, projective: bool) -> list[Text]:
        return self._projective_relators if projective else self._linear_relators

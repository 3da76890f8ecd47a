r"""
The presentation of a subgroup of finite index, by the method of Reidemeister and Schreier.

The subgroup `H` lies in an *ambient group*, whose presentation is known. The *coset graph* has a
vertex for each coset `Hu`, with a representative `u` and with the number 0 for `H`. It has an edge
from `Hu` to `Hux` for each generator `x` of the ambient group. If that edge ends at `Hv`, its
*Schreier generator* is the element `u x v^{-1}` of `H`. A path spells a word in these. The closed
paths that read a relator of the ambient group, from any coset, spell defining relators of `H`.

The distinct Schreier generators, other than 1 and up to inversion, are the *raw generators* of `H`.
Many edges share one, which makes most relators trivial or equal. The *label* of an edge is the
number of its raw generator, negated for the inverse, and a *raw word* is a sequence of labels.
:class:`CosetGraph` goes this far, which is enough for the abelianisation.
:class:`SchreierPresentation` then eliminates most of the raw generators.

The ambient presentation writes its elements in *abbreviations*: numbers that each stand for a word
in its generators. (Its methods ``raw_word`` and ``raw_text`` call them raw letters. They are not
the raw generators of `H`.) Some of them are parabolic elements. A *cusp* is the fixed point of such
an element on the boundary of hyperbolic space, and the *translations* of a cusp are the elements
that act as Euclidean translations when the cusp is put at infinity.

A ``Text`` is a word stored as a string, and ``Syllables`` are pairs (letter, exponent). The
*scalars* are the central subgroup, such as 1 and -1, that ``projective=True`` divides out.
"""

from __future__ import annotations

from itertools import pairwise

import numpy as np
from sage.all import Integer

from ..support.errors import TooLargeError
from ..support.kinds import Element
from ..support.memoize import memoized
from ..support.progress import Progress
from .cosets import CosetTable
from .presentation import Presentation
from .rewriting import Rewriting
from .schreier_tree import SchreierTree
from .smith import abelian_invariants
from .tietze import distinct_relators, shorten_relators
from .words import (
    MAX_GENERATORS,
    Syllables,
    Text,
    append_power,
    array_to_text,
    flatten_texts,
    freely_reduced,
    inverse,
    join,
    to_text,
    to_word,
)

#: The most parabolic elements that are made generators, so that their powers have short
#: words. At the cusps past this limit, a power is written out.
MAX_PARABOLIC_GENERATORS = 16
#: The total length of the raw relators up to which Tietze transformations are made. Past it,
#: a generator is removed only if a relator defines it by a short word, so more generators remain.
MAX_SIMPLIFIED_LETTERS = 250_000
#: In that case, the most letters of such a word. A generator that needs a longer one is kept.
_LONGEST_DEFINITION = 100


def _permutations(table: CosetTable, words: list[Text]) -> list[list[int]]:
    """Return, for each word of the ambient group, the list of the images of the cosets."""
    return [table.permutation_of_text(word).tolist() for word in words]


class CosetGraph:
    """The coset graph of a table, with the raw generators and relators of the subgroup."""

    def __init__(self, table: CosetTable) -> None:
        self.table = table
        self._ambient = table.presentation
        #: ``_labels[letter][coset]`` is the label of the edge that leaves the coset by that letter
        #: of the ambient group. It is 0 if the Schreier generator of the edge is the identity.
        self._labels = {letter: np.zeros(table.size, np.int32) for letter in table.moves}
        #: The raw generators, as group elements. The label `k` stands for ``generators[k - 1]``.
        self.generators = self._label_edges()
        #: Defining relators of the subgroup in the raw generators.
        self.relators = self._read_relators()

    def _label_edges(self) -> list[Element]:
        """Give each edge its label, and return the elements of the raw generators."""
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
        # An edge that is crossed backwards has the negated label.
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
        # Dropping the relators that are cyclic shifts of others takes time. It is done only if it
        # might bring the total length below the limit for Tietze transformations.
        if sum(map(len, relators)) <= 10 * MAX_SIMPLIFIED_LETTERS:
            return distinct_relators(map(freely_reduced, relators))
        return relators

    def trace(self, coset: int, text: Text) -> tuple[list[int], int]:
        """Follow a word of the ambient group from a coset. Return the raw word and last coset."""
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
        tree = SchreierTree(0, _permutations(self.table, words))
        loops = set(tree.schreier_generators("", words, lambda u, v: join((u, v)), inverse))
        # Each loop ends at the coset 0 again, so only its raw word is of interest.
        return [self.trace(0, loop)[0] for loop in sorted(loops)]

    def abelian_invariants(self, projective: bool) -> tuple[Integer, ...]:
        """Return the invariant factors of the abelianisation, straight from the raw relators."""
        scalars = [to_text(word) for word in self.scalar_paths()] if projective else []
        return abelian_invariants(len(self.generators), self.relators + scalars)


class SchreierPresentation(Presentation):
    """
    The presentation of a subgroup on few of its Schreier generators and some parabolic elements.

    The parabolic elements are added so that a huge translation has a short word. Let `t` be a
    parabolic abbreviation of the ambient group, and `u` the representative of a coset. If `t^n` is
    the least power that fixes the coset, then `u t^n u^{-1}` lies in the subgroup. The cosets in
    one orbit of the translations of the cusp give conjugate elements, because translations commute.
    So one new generator serves a whole orbit.

    ``is_surface`` says that the group acts on the hyperbolic plane; a free basis is then looked
    for. ``growth`` bounds the factor by which eliminating generators may lengthen the relators.
    Both are passed to :class:`Rewriting`, and either forces Tietze transformations at any size.
    """

    def __init__(self, graph: CosetGraph, is_surface: bool, growth: float | None = None) -> None:
        """Choose the generators: add parabolic elements, then eliminate raw generators."""
        self._graph = graph
        self._table = graph.table
        self._ambient = graph.table.presentation
        self.one = self._ambient.one
        self.scalars = self._ambient.scalars

        # The parabolic elements become further raw generators, after those of the graph. Their raw
        # words are ``protected``, which tells ``Rewriting`` to make generators of them.
        self._parabolics = self._choose_parabolics()
        count = len(graph.generators)
        elements = list(graph.generators)
        protected = []
        for letter, tree, _ in self._parabolics:
            word, exponent = self._cycle(tree.root, letter)
            protected.append(tuple(word))
            conjugator = self._table.representative(tree.root)
            power = self._ambient.value(self._ambient.raw_text(letter)) ** exponent
            elements.append(conjugator * power * ~conjugator)

        # Eliminate raw generators: by Tietze transformations, unless that would take too long.
        letters, starts = flatten_texts(graph.relators)
        self._is_simplified = is_surface or bool(growth) or len(letters) <= MAX_SIMPLIFIED_LETTERS
        longest = None if self._is_simplified else _LONGEST_DEFINITION
        #: Its ``kept`` lists the raw generators that remain, and its ``rewrite`` turns a raw word
        #: into a word in those.
        self._rewriting = Rewriting(count, letters, starts, protected, longest, is_surface, growth)

        def element_of(raw: int) -> Element:
            return elements[raw - 1] if raw > 0 else ~elements[-raw - 1]

        # Drop each generator whose element is 1, or is an earlier one or its inverse.
        self._rewriting.drop_repeats(element_of, self.one)
        self.generators = tuple(element_of(raw) for raw in self._rewriting.kept)

    def _choose_parabolics(self) -> list[tuple[int, SchreierTree, list[Text]]]:
        """
        Choose the parabolic generators, and return a triple for each.

        The triple is a parabolic abbreviation of the ambient group, an orbit on the cosets of the
        translations of its cusp, and the words of those translations. Orbits that contain cosets
        with low numbers are taken first.
        """
        # For each cusp: its abbreviations, its translations, how they act, and the cosets done.
        cusps = [
            (letters, translations, _permutations(self._table, translations), set[int]())
            for letters, translations in self._ambient.cusp_translations()
        ]
        if not cusps:
            return []
        chosen: list[tuple[int, SchreierTree, list[Text]]] = []
        for coset in range(self._table.size):
            for letters, translations, permutations, seen in cusps:
                if coset not in seen:
                    if len(chosen) + len(letters) > MAX_PARABOLIC_GENERATORS:
                        return chosen
                    tree = SchreierTree(coset, permutations)
                    seen.update(tree.orbit)
                    chosen += [(letter, tree, translations) for letter in letters]
        return chosen

    def _cycle(self, start: int, letter: int) -> tuple[list[int], int]:
        """
        Apply the abbreviation ``letter`` to the coset ``start`` until the coset comes back.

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
        Return a word in the generators for ``raw_word``, which is from ``_cycle(coset, letter)``.

        If a parabolic generator was chosen for this abbreviation and the orbit of this coset, the
        word is a conjugate of that generator or of its inverse, so that its powers are short.
        """
        first_parabolic = len(self._graph.generators) + 1
        for raw, (parabolic, tree, translations) in enumerate(self._parabolics, first_parabolic):
            if parabolic == abs(letter) and coset in tree:
                to_coset = join([translations[k] for k in tree.path(coset)])
                raw_path, _ = self._graph.trace(tree.root, to_coset)
                path = self._rewriting.rewrite(raw_path)
                core = self._rewriting.rewrite([raw if letter > 0 else -raw])
                return join((inverse(path), core, path))
        return self._rewriting.rewrite(raw_word)

    def word(self, element: Element) -> Syllables:
        """
        Return a word in the generators for ``element``, which must lie in the subgroup.

        The element's word in the abbreviations of the ambient group is followed through the graph,
        from the coset 0. The labels on that path are then rewritten in the generators.
        """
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

    @memoized()
    def relators(self, projective: bool) -> list[Text]:
        """Return defining relators of the subgroup, or of its quotient by its scalars."""
        if not projective:
            relators = self._rewriting.relators
            return relators if self._is_simplified else shorten_relators(relators)
        relators = self.relators(False)
        scalars = [self._rewriting.rewrite(word) for word in self._graph.scalar_paths()]
        return shorten_relators(relators + scalars) if any(scalars) else relators

"""
From a presentation with very many generators to a small one, with the map between them.

The presentation that comes from a fundamental domain, or from the method of Reidemeister and
Schreier, can have thousands of generators. They are called the *raw* generators, and are numbered
from 1. A *raw letter* is such a number, or its negative for the inverse, and a *raw word* is a
sequence of raw letters. Most raw generators are removed in three stages:

1. *Deduction* (``_deduction.pyx``) removes those that a relator defines by a short word. It takes
   linear time, and a definition is written out only when it is needed.
2. Tietze transformations (``tietze.py``) remove more, and shorten the relators as they go.
3. The caller, who can compare group elements, may call :meth:`Rewriting.drop_repeats` to remove the
   generators that are trivial or equal to others.

The generators that are left are *kept*. They are numbered from 1 again after each stage. A word in
them is a ``Text``, a string with one character for each letter (``words.py``).
"""

from __future__ import annotations

from array import array
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cached_property
from itertools import accumulate, chain

from ..linear.matrices import Array
from ..support.progress import Progress
from ._deduction import deduce
from .tietze import distinct_relators, simplify, substitute, substitution
from .words import Text, Word, inverse, join, solve, to_text

#: The longest definition that the deduction takes. Longer ones are left to Tietze transformations.
_LONGEST_BEFORE_TIETZE = 8
#: The same limit when ``growth`` is given. It is lower because the deduction, unlike the Tietze
#: transformations, does not measure how much longer it makes the relators.
_LONGEST_WITH_BOUNDED_GROWTH = 2


def flatten(relators: Sequence[Word]) -> tuple[Array, Array]:
    """Return arrays such that relator ``r`` is ``letters[starts[r]:starts[r + 1]]``."""
    letters = array("i", chain(*relators))
    starts = array("q", [0, *accumulate(map(len, relators))])
    return letters, starts


class Rewriting:
    """
    A presentation on some of the raw generators, and the rewriting of raw words in those.

    The new generator `k` is the raw generator ``kept[k - 1]``.

    INPUT:

    - ``count`` -- the number of raw generators; those with low numbers are the first to be kept
    - ``letters``, ``starts`` -- the raw relators, as from :func:`flatten`
    - ``protected`` -- raw words that should be generators; they become the raw generators
      ``count + 1``, ``count + 2``, ..., and the first of the kept ones
    - ``longest`` -- if given, the deduction takes definitions up to this length, and no Tietze
      transformations follow
    - ``is_surface`` -- whether the group acts on the hyperbolic plane. The protected words are then
      loops around punctures of the quotient surface. The loops around all the punctures satisfy one
      relation, so a free basis cannot contain them all. If one relator is left, and eliminating a
      protected word other than the first removes it, that word is eliminated after all.
    - ``growth`` -- if given, the Tietze transformations stop before the total length of the
      relators passes this multiple of the least that it has been
    """

    def __init__(
        self,
        count: int,
        letters: Array,
        starts: Array,
        protected: Sequence[Word] = (),
        longest: int | None = None,
        is_surface: bool = False,
        growth: float | None = None,
    ) -> None:
        """Make the deduction and the Tietze transformations, the first two stages."""
        self._letters = letters
        self._starts = starts
        #: The protected words, by the numbers that they get as raw generators.
        self._protected = dict(enumerate(protected, count + 1))

        default = _LONGEST_BEFORE_TIETZE if growth is None else _LONGEST_WITH_BOUNDED_GROWTH
        # ``undefined`` lists the raw generators for which the deduction finds no definition.
        undefined, definitions = deduce(count, letters, starts, longest or default)
        #: For each raw generator that the deduction removes, the number of its defining relator.
        self._defining = dict(definitions)
        #: The raw generators that are kept, in order.
        self.kept = [*self._protected, *undefined]
        #: Raw letters as words in the generators that the deduction keeps. It is filled on demand.
        self._deduced_values = {raw: to_text([k]) for k, raw in enumerate(self.kept, 1)}
        #: For each later stage, the substitution from the generators before it to those after it.
        self._substitutions: list[dict[str, Text]] = []
        #: The relators after the Tietze transformations, or ``None`` if there were none.
        self._simplified: list[Text] | None = None

        if longest is None:
            self._simplify(is_surface, growth)

    def _simplify(self, is_surface: bool, growth: float | None) -> None:
        """Make the Tietze transformations."""
        protected = set(range(1, len(self._protected) + 1))
        # ``simplify`` returns the new relators, and a word for each generator that it eliminates.
        self._eliminate(*simplify(self._deduced_relators(), protected, growth))
        # Try for a free basis, with only the first generator protected; see ``is_surface``.
        if is_surface and self._simplified and len(self._simplified) == 1:
            relators, eliminated = simplify(self._simplified, {1})
            if not relators:
                self._eliminate(relators, eliminated)

    def _eliminate(self, relators: list[Text] | None, eliminated: dict[int, Text]) -> None:
        """
        Remove some of the kept generators, and number the others from 1 again.

        ``eliminated`` has a word for each generator that goes, and such a word may contain
        generators that come later in that dictionary. ``relators`` is the list of relators, or
        ``None`` if they are not written out yet. Both use the numbers from before this call.
        """
        remaining = [k for k in range(1, len(self.kept) + 1) if k not in eliminated]
        table = substitution({old: to_text([new]) for new, old in enumerate(remaining, 1)})
        for old, value in reversed(eliminated.items()):
            table |= substitution({old: substitute(value, table)})
        self.kept = [self.kept[k - 1] for k in remaining]
        self._substitutions.append(table)
        if relators is not None:
            self._simplified = [substitute(relator, table) for relator in relators]

    def drop_repeats(self, name: Callable[[int], Hashable], trivial: Hashable) -> None:
        """
        Drop each kept generator that is trivial, or equals an earlier one or its inverse.

        ``name(letter)`` identifies the group element of a raw letter, for instance by its matrix,
        and ``trivial`` is the name of the identity. Call this before reading :attr:`relators`.
        """
        word_by_name = {trivial: ""}
        repeats = {}
        for k, raw in enumerate(self.kept, 1):
            key = name(raw)
            if key in word_by_name:
                repeats[k] = word_by_name[key]
            else:
                word_by_name[name(-raw)] = to_text([-k])
                word_by_name[key] = to_text([k])
        if repeats:
            self._eliminate(self._simplified, repeats)

    def _raw_relator(self, index: int) -> list[int]:
        """Return the letters of the raw relator with this number, counted from 0."""
        return self._letters[self._starts[index] : self._starts[index + 1]].tolist()

    def _deduced(self, letter: int) -> Text:
        """Return a raw letter as a word in the generators that the deduction keeps."""
        values = self._deduced_values
        if letter in values:
            return values[letter]
        # Definitions nest too deeply for recursion. A generator stays on this stack until all the
        # other generators in its defining relator have values. Those were kept or defined before
        # it, so the loop ends.
        pending = [abs(letter)]
        while pending:
            generator = pending[-1]
            if generator not in values:
                relator = self._raw_relator(self._defining[generator])
                missing = {abs(x) for x in relator if abs(x) not in values} - {generator}
                if missing:
                    pending += missing
                    continue
                # ``solve`` writes the generator, which occurs just once, in the other letters.
                values[generator] = join(map(self._deduced, solve(relator, generator)))
            pending.pop()
        values[-abs(letter)] = inverse(values[abs(letter)])
        return values[letter]

    def _deduced_relators(self) -> set[Text]:
        """
        Return defining relators in the generators that are kept at present.

        They come from the raw relators, except the definitions, which would become trivial, and
        from one relator for each protected word, which equates the word to its generator.
        """
        definitions = set(self._defining.values())
        total = len(self._starts) - 1
        progress = Progress("rewriting relators")
        relators = set()
        for index in range(total):
            if index not in definitions:
                progress(index, total)
                relators.add(self.rewrite(self._raw_relator(index)))
        for generator, word in self._protected.items():
            relators.add(self.rewrite([-generator, *word]))
        return relators

    @cached_property
    def relators(self) -> list[Text]:
        """Defining relators in the kept generators."""
        found: Iterable[Text] | None = self._simplified
        return distinct_relators(self._deduced_relators() if found is None else found)

    def rewrite(self, word: Sequence[int]) -> Text:
        """Return a word in the kept generators for the same element as a word in the raw ones."""
        text = join(map(self._deduced, word))
        for table in self._substitutions:
            text = substitute(text, table)
        return text

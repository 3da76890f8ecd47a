r"""
The presentations that a Dirichlet cell gives.

The cell gives relations modulo sign. Each relator is multiplied out to 1 or -1, and those signs
determine the central extension.

There are two. The *small* one, which users see, has few generators. The *local* one keeps the
stabilizer's generators and the side pairings, and has -1 as a generator; its generators have
small norm and its relators are short, which is what the method of Reidemeister and Schreier needs.
"""

from __future__ import annotations

from functools import cached_property

from ..geometry.stabilizer import Word
from ..support.errors import VerificationError
from ..support.exact import Value
from .presentation import Presentation
from .rewriting import Rewriting, flatten
from .tietze import shorten_relators
from .tiling import Tiling
from .word_problem import Reduction
from .words import Syllables, Text, append_power, evaluate, inverse, join, to_text


class DomainPresentation(Presentation):
    """*Raw letters* are those of the tiling, then the parabolics of the reduction, then -1."""

    def __init__(
        self, tiling: Tiling, reduction: Reduction, relators: list[Word], is_small: bool
    ) -> None:
        super().__init__()
        action = self.action = tiling.action
        self.reduction, self.one = reduction, action.one
        count = len(tiling.raw_generators)
        parabolics = [tiling.walk_home(matrix) for matrix in reduction.parabolics]
        if is_small:
            self._rewriting = Rewriting(count, *flatten(relators), parabolics)
            self._projective, self._definitions = self._rewriting.relators, {}
        else:
            self._rewriting = Rewriting(count, *flatten(relators), longest=1)
            self._projective = shorten_relators(self._rewriting.relators)
            self._definitions = dict(enumerate(parabolics, count + 1))
        self.generators = tuple(
            action.choose_sign(reduction.raw_element(letter)) for letter in self._rewriting.kept
        )
        self._positive: list[Text] = []
        self._negative: list[Text] = []
        for relator in self._projective:
            value = self.value(relator)
            if value != self.one and value != action.minus_one:
                raise VerificationError("a relation of the cell does not hold for the matrices")
            (self._positive if value == self.one else self._negative).append(relator)
        # With no negative relator, the generators so far generate a subgroup of index 2.
        if action.minus_one is not None and not (is_small and self._negative):
            self.generators += (action.minus_one,)
            self._negative.insert(0, to_text([len(self.generators)]))
            self._projective = [*self._projective, self._negative[0]]
        self._sign_letter = count + len(parabolics) + 1
        self._raw_texts = {self._sign_letter: self._negative[0]} if self._negative else {}
        self._raw_values: dict[int, Value] = {}

    @cached_property
    def _linear(self) -> list[Text]:
        if not self._negative:
            return self._positive
        sign, *others = self._negative
        letters = [to_text([k]) for k in range(1, len(self.generators) + 1)]
        return shorten_relators(
            [
                *self._positive,
                join((sign, sign)),
                *(join((relator, inverse(sign))) for relator in others),
                *(join((sign, x, inverse(sign), inverse(x))) for x in letters),
            ]
        )

    def relators(self, projective: bool) -> list[Text]:
        return self._projective if projective else self._linear

    def raw_text(self, letter: int) -> Text:
        """A raw letter in the generators, up to sign."""
        if letter not in self._raw_texts:
            self._raw_texts[letter] = (
                self._rewriting.rewrite(self._definitions.get(letter, [letter]))
                if letter > 0
                else inverse(self.raw_text(-letter))
            )
        return self._raw_texts[letter]

    def sign_text(self) -> Text:
        """A word for -1, which the group must contain."""
        return self._negative[0]

    def _raw_value(self, letter: int) -> Value:
        if letter not in self._raw_values:
            self._raw_values[letter] = self.value(self.raw_text(letter))
        return self._raw_values[letter]

    def cusp_translations(self) -> list[tuple[list[int], list[Text]]]:
        """For each cusp, its parabolic raw letters and a basis of its translations."""
        return [
            (letters, [join(self.raw_text(x * e) for x, e in word) for word in words])
            for letters, words in self.reduction.cusp_translations()
        ]

    def raw_word(self, element: Value) -> Syllables:
        """Raw letters whose :meth:`raw_text` multiply to the element, sign included."""
        raw = self.reduction.word(self.action.matrix(element))
        product = evaluate(raw, self._raw_value, self.one)
        if product == element:
            return raw
        if not self._negative or -product != element:
            raise VerificationError("the word that was found does not multiply to the element")
        return [*raw, (self._sign_letter, 1)]

    def word(self, element: Value) -> Syllables:
        word: Syllables = []
        for letter, exponent in self.raw_word(element):
            append_power(word, self.raw_text(letter), exponent)
        return word

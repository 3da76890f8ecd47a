r"""
The presentation that a Dirichlet cell gives.

The cell gives relations modulo sign. After they are simplified, each relator is multiplied out to
1 or -1, and those signs determine the central extension.
"""

from __future__ import annotations

from functools import cached_property

from ..support.errors import VerificationError
from ..support.exact import Element
from . import poincare
from .cusp_classes import CuspClass
from .presentation import Presentation
from .rewriting import Rewriting, flatten
from .tietze import shorten_relators
from .tiling import Tiling
from .word_problem import Reduction
from .words import Syllables, Text, append_power, evaluate, inverse, join, to_text


class DomainPresentation(Presentation):
    def __init__(self, tiling: Tiling, cusps: list[CuspClass], reduction: Reduction) -> None:
        super().__init__()
        action = self._action = tiling.action
        self._reduction, self._cusps, self.one = reduction, cusps, action.one
        self._rewriting = Rewriting(
            len(tiling.raw_generators),
            *flatten(poincare.relators(tiling)),
            protected=[tiling.walk_home(matrix) for matrix in reduction.parabolics],
            is_simplified=True,
        )
        raw = [*tiling.raw_generators, *map(action.element, reduction.parabolics)]
        self.generators = tuple(action.choose_sign(raw[k - 1]) for k in self._rewriting.kept)
        self._projective = list(self._rewriting.relators)
        self._positive: list[Text] = []
        self._negative: list[Text] = []
        for relator in self._projective:
            value = self.value(relator)
            if value != self.one and value != action.minus_one:
                raise VerificationError("a relation of the cell does not hold for the matrices")
            (self._positive if value == self.one else self._negative).append(relator)
        if action.minus_one is not None and not self._negative:
            # The generators found so far generate a subgroup of index 2.
            self.generators += (action.minus_one,)
            self.__dict__.pop("_inverses", None)
            self._negative.append(to_text([len(self.generators)]))
            self._projective += self._negative
        self._raw_values: dict[int, Element] = {}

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

    @cached_property
    def parabolic_words(self) -> list[list[Text]]:
        """For each cusp, a basis of its translations; each is conjugate to a generator."""
        return [
            [
                self._rewriting.rewrite([x * e for x, e in self._reduction.translation_word(cusp, i)])
                for i in range(len(cusp.translations))
            ]
            for cusp in self._cusps
        ]

    def _raw_value(self, letter: int) -> Element:
        """The product of a raw letter's word, which is the raw generator up to sign."""
        if letter not in self._raw_values:
            self._raw_values[letter] = self.value(self._rewriting.rewrite([letter]))
        return self._raw_values[letter]

    def word(self, element: Element) -> Syllables:
        raw = self._reduction.word(self._action.matrix(element))
        word: Syllables = []
        for letter, exponent in raw:
            append_power(word, self._rewriting.rewrite([letter]), exponent)
        product = evaluate(raw, self._raw_value, self.one)
        if product != element:
            if self._action.minus_one is None or product * self._action.minus_one != element:
                raise VerificationError("the word that was found does not multiply to the element")
            append_power(word, self._negative[0], 1)
        return word

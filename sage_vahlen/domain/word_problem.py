r"""
Move a point into the cell, and record the way.

Crossing a facet that separates the point from the cell brings it closer to the base point. Near a
cusp those steps are tiny, and there are as many as the power of a parabolic element. So when steps
gain little, the whole translation at the nearest ideal vertex is taken at once.
"""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property

from ..geometry._kernel.vectors import apply, dot, multiply
from ..geometry.lorentz import Matrix, Vector, negative
from ..support.exact import Value
from .cusp_classes import CuspClass
from .tiling import Tiling, inverse_word
from .words import Syllables

_SLOW_STEPS = 6


class Reduction:
    """Words are in the raw generators and, after them, in :attr:`parabolics`."""

    def __init__(self, tiling: Tiling, cusps: list[CuspClass]) -> None:
        self._tiling, self._space, self._cusps = tiling, tiling.space, cusps
        self._ideal = [(self._space._form(y), y, cusp) for cusp in cusps for y in cusp.members]
        #: Translations, to one of which each basis translation of each cusp is conjugate.
        self.parabolics: list[Matrix] = []
        self._letters: dict[tuple[Vector, int], int] = {}
        for cusp in cusps:
            for j in sorted({j for j, _, _ in cusp.conjugacy}):
                self.parabolics.append(cusp.translations[j])
                self._letters[cusp.vertex, j] = len(tiling.raw_generators) + len(self.parabolics)

    @cached_property
    def _raw_generators(self) -> list[Value]:
        return [*self._tiling.raw_generators, *map(self._tiling.action.element, self.parabolics)]

    def raw_element(self, letter: int) -> Value:
        element = self._raw_generators[abs(letter) - 1]
        return element if letter > 0 else ~element

    def cusp_translations(self) -> list[tuple[list[int], list[Syllables]]]:
        """For each cusp, the letters of its parabolics and the words of its basis translations."""
        return [
            (
                [letter for (vertex, _), letter in self._letters.items() if vertex == cusp.vertex],
                [self.translation_word(cusp, i) for i in range(len(cusp.translations))],
            )
            for cusp in self._cusps
        ]

    def _conjugated(self, conjugator: Matrix, inner: Syllables) -> Syllables:
        word = self._tiling.walk_home(conjugator)
        return [*((x, 1) for x in word), *inner, *((x, 1) for x in inverse_word(word))]

    def translation_word(self, cusp: CuspClass, index: int, exponent: int = 1) -> Syllables:
        j, conjugator, sign = cusp.conjugacy[index]
        return self._conjugated(conjugator, [(self._letters[cusp.vertex, j], sign * exponent)])

    def _jump(self, x: Vector) -> tuple[Syllables, Matrix] | None:
        """The word of a translation, and its inverse matrix, if that brings ``x`` closer."""
        space = self._space
        _, vertex, cusp = min(
            self._ideal, key=lambda v: Fraction(dot(v[0], x), dot(v[0], space._base))
        )
        outward = cusp.members[vertex]
        back = space._invert(outward)
        exponents = cusp.exponents_between(apply(back, space._base), apply(back, x))
        move = multiply(outward, multiply(cusp.translation(negative(exponents)), back))
        if 4 * space._level(apply(move, x)) > space._level(x):
            return None
        inner = [s for i, e in enumerate(exponents) if e for s in self.translation_word(cusp, i, e)]
        return self._conjugated(outward, inner), move

    def reduce(self, x: Vector) -> tuple[Syllables, Matrix]:
        """The word of some `g`, and the matrix of `g^{-1}`, which moves ``x`` into the cell."""
        tiling, space = self._tiling, self._space
        word: Syllables = []
        total, slow = space._identity, 0
        while (point := tiling.violated_facet(x)) is not None:
            step = self._jump(x) if self._ideal and slow >= _SLOW_STEPS else None
            syllables, move = step or ([(y, 1) for y in tiling.word(point)], tiling.homing(point))
            before, x = space._level(x), apply(move, x)
            slow = slow % _SLOW_STEPS + 1 if 2 * space._level(x) > before else 0
            word += syllables
            total = multiply(move, total)
        return word, total

    def word(self, matrix: Matrix) -> Syllables:
        word, move = self.reduce(apply(matrix, self._space._base))
        return word + [(x, 1) for x in self._tiling.stabilizer.words[multiply(move, matrix)]]

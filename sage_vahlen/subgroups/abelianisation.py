r"""
Subgroups as they show in the abelianisation.

The abelianisation of a group with `n` generators is `\ZZ^n` modulo the exponent sums of the
relators. The image of a subgroup is a larger lattice in `\ZZ^n`. If that has infinite index, so
does the subgroup, and if the group is abelian, the lattice answers every question.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import combinations

from sage.all import ZZ, Infinity, Integer, matrix, prod, vector

from ..support.kinds import Element, SageMatrix, SageVector
from ..words.presentation import Presentation
from ..words.words import Syllables, Text, spell_out, to_text, to_word


def _exponent_sums(word: Iterable[tuple[int, int]], count: int) -> list[int]:
    sums = [0] * count
    for letter, exponent in word:
        sums[abs(letter) - 1] += exponent if letter > 0 else -exponent
    return sums


class AbelianImage:
    """The image in the abelianisation of the subgroup that some ``elements`` generate."""

    def __init__(self, presentation: Presentation, elements: Iterable[Element] = ()) -> None:
        self.presentation = presentation
        self._count = len(presentation.generators)
        #: One row of exponents for each of the elements.
        self.rows = self.matrix_of(elements)

    def exponents(self, element: Element) -> SageVector:
        """Return how often each generator occurs in a word for the element."""
        return vector(ZZ, _exponent_sums(self.presentation.word(element), self._count))

    def matrix_of(self, elements: Iterable[Element]) -> SageMatrix:
        rows = list(map(self.exponents, elements))
        return matrix(ZZ, len(rows), self._count, rows)

    @cached_property
    def relations(self) -> SageMatrix:
        """The Hermite basis of the exponent sums of the relators."""
        words = (((x, 1) for x in to_word(r)) for r in self.presentation.relators(False))
        rows = sorted({tuple(_exponent_sums(word, self._count)) for word in words})
        return matrix(ZZ, len(rows), self._count, rows).hermite_form(include_zero_rows=False)

    @cached_property
    def _lattice(self) -> SageMatrix:
        return self.rows.stack(self.relations).hermite_form(include_zero_rows=False)

    def index(self) -> Integer:
        """Return the index of the image in the abelianisation, which may be infinite."""
        return prod(self._lattice.diagonal(), ZZ.one()) if self._lattice.is_square() else Infinity

    def index_in(self, larger: AbelianImage) -> Integer:
        """Return the index in a larger image in the same abelianisation."""
        if self._lattice.nrows() < larger._lattice.nrows():
            return Infinity
        return ZZ(larger._lattice.solve_left(self._lattice).det().abs())

    def residue(self, exponents: Iterable[int]) -> tuple[Integer, ...]:
        """Return the least representative modulo the image. It is zero for the image itself."""
        rest = vector(ZZ, exponents)
        for row, pivot in zip(self._lattice, self._lattice.pivots()):
            rest -= (rest[pivot] // row[pivot]) * row
        return tuple(rest)

    def contains(self, element: Element) -> bool:
        return not any(self.residue(self.exponents(element)))


class SublatticePresentation(Presentation):
    """The presentation of a subgroup of an abelian group, on the generators of its ``image``."""

    def __init__(self, image: AbelianImage, generators: Sequence[Element]) -> None:
        super().__init__()
        self.one = image.presentation.one
        self.generators = tuple(generators)
        self.scalars = image.presentation.scalars
        self._image = image

    def relators(self, projective: bool) -> list[Text]:
        """The generators commute, and each linear relation among their rows is a relator."""
        image, count = self._image, len(self.generators)
        trivial = image.relations
        if projective:
            trivial = trivial.stack(image.matrix_of(self.scalars.generators()))
        kernel = image.rows.stack(trivial).left_kernel().basis_matrix()
        short = [row for row in kernel[:, :count].LLL() if row]
        powers = [spell_out(_syllables(row), "a relator is too long to write out") for row in short]
        commutators = [[x, y, -x, -y] for x, y in combinations(range(1, count + 1), 2)]
        return list(map(to_text, powers + commutators))

    @cached_property
    def _echelon(self) -> tuple[SageMatrix, SageMatrix]:
        """A basis of the lattice, and the exponents of our generators that give each row of it."""
        rows = self._image.rows.stack(self._image.relations)
        basis, change = rows.hermite_form(transformation=True)
        return basis[: basis.rank()], change[: basis.rank(), : len(self.generators)]

    def word(self, element: Element) -> Syllables:
        basis, change = self._echelon
        return _syllables(basis.solve_left(self._image.exponents(element)) * change)


def _syllables(exponents: SageVector) -> Syllables:
    return [(letter, int(e)) for letter, e in enumerate(exponents, 1) if e]

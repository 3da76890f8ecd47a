r"""
The images of subgroups in the abelianisation of a presented group.

The abelianisation of a group with `n` generators is `\ZZ^n` modulo the lattice that the exponent
sums of the relators span. The image of a subgroup is a larger lattice in `\ZZ^n`; vectors are rows.
If the image has infinite index, so does the subgroup. If the group is abelian, as the group of
central units is, the lattice answers every question about the subgroup.

Subgroups by generators, commutator subgroups and relative indices use this module.

A *presentation* (``words/presentation.py``) has generators and relators, and writes any element as
a word. In a word the *letter* `k` is the `k`-th generator, counted from 1, and `-k` is its inverse.
``Syllables`` is a word of pairs (letter, exponent). Relators have the type ``Text``: a string that
encodes a sequence of letters, which ``to_text`` makes and ``to_word`` reads. The *exponent sums*
of a word are the total exponents of the `n` generators. A *central unit* is a unit of an order that
is central in the algebra. The *scalars* are the central subgroup by which the *projective* group is
the quotient, such as `\pm 1` in `SL_2`.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from functools import cached_property
from itertools import combinations
from operator import mul

from sage.all import ZZ, Infinity, Integer, matrix, prod, vector

from ..finite.listing import GroupListing
from ..groups.discrete import DiscreteGroup
from ..support.kinds import Element, SageMatrix, SageVector
from ..words.cosets import CosetKeys
from ..words.presentation import Presentation
from ..words.words import Syllables, Text, spell_out, to_text, to_word


class AbelianImage:
    """The image of the subgroup that ``elements`` generate, in a presented group made abelian."""

    def __init__(self, presentation: Presentation, elements: Iterable[Element] = ()) -> None:
        self.presentation = presentation
        self.elements = tuple(elements)
        #: The number `n` of generators of the presentation.
        self._rank = len(presentation.generators)
        #: The exponent sums of the elements, a row for each.
        self.rows = self.matrix_of(self.elements)

    def _exponent_sums(self, word: Iterable[tuple[int, int]]) -> tuple[int, ...]:
        """Return the total exponent of each generator in a word of pairs (letter, exponent)."""
        sums = [0] * self._rank
        for letter, exponent in word:
            sums[abs(letter) - 1] += exponent if letter > 0 else -exponent
        return tuple(sums)

    def exponents(self, element: Element) -> SageVector:
        """Return the exponent sums of a word for an element. They are unique modulo relations."""
        return vector(ZZ, self._exponent_sums(self.presentation.word(element)))

    def matrix_of(self, elements: Iterable[Element]) -> SageMatrix:
        """Return the matrix whose rows are the exponent sums of some elements."""
        rows = list(map(self.exponents, elements))
        return matrix(ZZ, len(rows), self._rank, rows)

    @cached_property
    def relations(self) -> SageMatrix:
        """The Hermite basis of the lattice that the exponent sums of the relators span."""
        # The argument asks for the relators of the group itself, not of the projective group.
        words = map(to_word, self.presentation.relators(False))
        rows = sorted({self._exponent_sums((letter, 1) for letter in word) for word in words})
        return matrix(ZZ, len(rows), self._rank, rows).hermite_form(include_zero_rows=False)

    @cached_property
    def _lattice(self) -> SageMatrix:
        """The Hermite basis of the lattice that the elements and the relations span."""
        return self.rows.stack(self.relations).hermite_form(include_zero_rows=False)

    def index(self) -> Integer:
        """Return the index of the image in the abelianisation, which may be infinite."""
        # A Hermite basis is triangular, and it is square just when the lattice has full rank.
        return prod(self._lattice.diagonal(), ZZ.one()) if self._lattice.is_square() else Infinity

    def index_in(self, larger: AbelianImage) -> Integer:
        """Return the index in an image for the same presentation that contains this image."""
        if self._lattice.nrows() < larger._lattice.nrows():
            return Infinity
        return ZZ(larger._lattice.solve_left(self._lattice).det().abs())

    def _reduced(self, exponents: SageVector) -> tuple[Integer, ...]:
        """
        Return the one reduced vector in the class of ``exponents`` modulo the image's lattice.

        Each entry in a pivot column of the Hermite basis is reduced modulo the pivot. The result is
        zero just when the vector lies in the lattice.
        """
        for row, pivot in zip(self._lattice, self._lattice.pivots()):
            exponents -= (exponents[pivot] // row[pivot]) * row
        return tuple(exponents)

    def contains(self, element: Element) -> bool:
        """Return whether the class of an element in the abelianisation lies in the image."""
        return not any(self._reduced(self.exponents(element)))

    def coset_keys(self) -> CosetKeys:
        """
        Return names for the cosets of the subgroup of all elements that map into the image.

        The name of a coset is its reduced vector of exponent sums. The result holds the name of the
        subgroup, and a function that tells how multiplying by an element changes a name.
        """

        def mover(element: Element) -> Callable[[Hashable], Hashable]:
            step = self.exponents(element)
            return lambda key: self._reduced(vector(ZZ, key) + step)

        return CosetKeys((0,) * self._rank, mover)


class CentralPresentation(Presentation):
    """
    The presentation of the group that the central units ``image.elements`` generate.

    Those units lie in the group ``ambient``. The caller must have made ``image`` from the
    presentation of an abelian group that contains all the central units, so that the exponent sums
    determine an element.
    """

    def __init__(self, ambient: DiscreteGroup, image: AbelianImage) -> None:
        self.one = ambient.one()
        self.generators = image.elements
        self.scalars = image.presentation.scalars
        self._ambient = ambient
        self._image = image

    def has(self, element: Element) -> bool:
        """Return whether an element of the ambient group lies in this group."""
        return self._ambient._is_central(element) and self._image.contains(element)

    def torsion(self) -> list[Element]:
        """Return the elements of finite order."""
        # These generators are a basis of an abelian group that contains all central units. So the
        # generators of finite order generate its torsion, which is listed in ``roots``.
        basis = self._ambient._central_presentation().generators
        roots = GroupListing(self.one, mul, [z for z in basis if z.order() is not Infinity]).words
        # These roots of unity lie in the centre of the algebra, but perhaps not in the order.
        # ``violation`` returns None just for the entries of an element of the ambient group.
        violation = self._ambient._ring.violation
        return [z for z in roots if violation(z.entries()) is None and self.has(z)]

    def relators(self, projective: bool) -> list[Text]:
        """
        Return relators for a basis of the linear relations, and the commutators of the generators.

        If ``projective`` is true, a product of generators that is a scalar counts as a relation.
        """
        image = self._image
        count = len(self.generators)
        trivial = image.relations
        if projective:
            trivial = trivial.stack(image.matrix_of(self.scalars.generators()))

        # A product of the generators is trivial when its row is a combination of the trivial rows.
        kernel = image.rows.stack(trivial).left_kernel().basis_matrix()
        # The first ``count`` columns are the exponents of the generators. LLL makes them small.
        short = [row for row in kernel[:, :count].LLL() if row]
        powers = [spell_out(_syllables(row), "a relator is too long to write out") for row in short]
        commutators = [[x, y, -x, -y] for x, y in combinations(range(1, count + 1), 2)]
        return list(map(to_text, powers + commutators))

    @cached_property
    def _echelon(self) -> tuple[SageMatrix, SageMatrix]:
        """
        A pair of matrices: a basis of the image's lattice, and how to reach that basis.

        Row `k` of the second matrix has the exponents of a product of ``self.generators`` whose
        exponent sums are, modulo the relations, row `k` of the basis.
        """
        rows = self._image.rows.stack(self._image.relations)
        basis, change = rows.hermite_form(transformation=True)
        rank = basis.rank()
        return basis[:rank], change[:rank, : len(self.generators)]

    def word(self, element: Element) -> Syllables:
        """Return a word in ``self.generators`` for an element, which must lie in this group."""
        basis, change = self._echelon
        return _syllables(basis.solve_left(self._image.exponents(element)) * change)


def _syllables(exponents: SageVector) -> Syllables:
    """Return the word in which each generator in turn has the given exponent."""
    return [(letter, int(e)) for letter, e in enumerate(exponents, 1) if e]

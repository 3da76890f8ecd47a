r"""
The simple component of a group algebra that belongs to one irreducible character `\chi`.

The *centre* of the component is the field that the values of `\chi` generate over the base field,
which is `\QQ` or imaginary quadratic. The component has dimension `\chi(1)^2` over its centre, and
`\chi` is its *reduced trace*, the trace in the representation of degree `\chi(1)`. The form
`(g, h) \mapsto \chi(g h^{-1})` is non-degenerate on it. So a basis of group elements, and the
coordinates of every other element, come from the values of `\chi` alone, with no representation.
``splitting.py`` goes on from these coordinates to matrices or quaternions.
"""

from __future__ import annotations

from functools import cached_property
from itertools import count

from sage.all import QQ, NumberField, PolynomialRing, QuadraticField, libgap, matrix, vector
from sage.groups.perm_gps.constructor import PermutationGroupElement
from sage.libs.gap.element import GapElement

from ..algebra.scalars import imaginary_unit
from ..support.kinds import Algebra, SageMatrix, SageVector, Scalar
from .finite_group import FiniteGroup


def gap_root(field: Algebra) -> GapElement:
    r"""Return `\sqrt{-d}` of an imaginary quadratic field, as a cyclotomic number of GAP."""
    return libgap.Sqrt(-imaginary_unit(field).norm())


def _centre(values: list[GapElement], base_field: Algebra) -> tuple[Algebra, GapElement, Scalar]:
    """
    Return the field that some cyclotomic numbers of GAP generate over ``base_field``.

    The result is the field in Sage, a generator of it over the rationals as a number of GAP, and
    the same generator as an element of the field in Sage.
    """
    spanning = values if base_field is QQ else [*values, gap_root(base_field)]
    degree = int(libgap.Field(spanning).DegreeOverPrimeField())
    if degree == 1:
        return QQ, libgap(1), QQ.one()
    if degree == 2 and base_field is not QQ:
        return base_field, gap_root(base_field), imaginary_unit(base_field)
    # All but finitely many of these combinations generate the field, so the loop ends.
    for n in count(1):
        generator = sum(x * n**k for k, x in enumerate(spanning))
        in_gap = libgap.MinimalPolynomial(libgap.Rationals, generator)
        polynomial = PolynomialRing(QQ, "x")(in_gap.CoefficientsOfUnivariatePolynomial().sage())
        if polynomial.degree() == degree:
            break
    if degree == 2:
        d = polynomial.discriminant().squarefree_part()
        centre = QuadraticField(d, "a")
        return centre, libgap.Sqrt(d), centre.gen()
    centre = NumberField(polynomial, "a")
    return centre, generator, centre.gen()


class SimpleAlgebra:
    """
    The component of the group algebra over ``base_field`` that belongs to a ``character`` of GAP.

    An element is a vector over the ``centre``: its coordinates in the :attr:`basis_elements`.
    """

    def __init__(self, group: FiniteGroup, character: GapElement, base_field: Algebra) -> None:
        """Find the centre, and translate the values of the character from GAP into it."""
        self.group = group
        self.gap_character = character
        self.degree = int(character.DegreeOfCharacter())
        values = list(character.ValuesOfClassFunction().Set())
        self.centre, generator, root = _centre(values, base_field)
        powers = [generator**k for k in range(self.centre.degree())]
        basis = libgap.Basis(libgap.Field([generator]), powers)
        #: Each value of the character as an element of the centre, under GAP's text for it.
        self._values = {
            str(x): self.centre.sum(c * root**k for k, c in enumerate(basis.Coefficients(x).sage()))
            for x in values
        }
        #: A cache for :meth:`character`, since handing an element to GAP takes a millisecond.
        self._known: dict[PermutationGroupElement, Scalar] = {}

    def stored_character(self) -> list[tuple[PermutationGroupElement, Scalar]]:
        """
        Return a pair of an element and the character's value for each conjugacy class, for pickles.

        A plain list of values would not do, since GAP's order of the classes varies between
        sessions.
        """
        representatives = self.group.sage.conjugacy_classes_representatives()
        # In GAP, ``g ** character`` is the value of the character at g.
        return [(g, (libgap(g) ** self.gap_character).sage()) for g in representatives]

    def character(self, g: PermutationGroupElement) -> Scalar:
        """Return the value of the character at ``g``, as an element of the centre."""
        if g not in self._known:
            self._known[g] = self._values[str(libgap(g) ** self.gap_character)]
        return self._known[g]

    @cached_property
    def _basis(self) -> tuple[list[PermutationGroupElement], SageMatrix]:
        """Group elements that are a basis, and the inverse of their Gram matrix."""
        elements = [self.group.sage.one()]
        gram = matrix(self.centre, [[self.degree]])
        # The Gram matrix is positive semidefinite, and singular only for dependent elements. The
        # loop also runs through the elements that it appends. They span everything once their
        # products with the generators give nothing new.
        for known in elements:
            for g in (known * x for x in self.group.sage.gens()):
                row = [self.character(g * ~h) for h in (*elements, g)]
                column = [self.character(h * ~g) for h in elements]
                larger = gram.augment(vector(self.centre, column)).stack(vector(self.centre, row))
                if larger.det():
                    elements.append(g)
                    gram = larger
        return elements, gram.inverse()

    @property
    def basis_elements(self) -> list[PermutationGroupElement]:
        """Elements of the group whose images are a basis over the centre, the identity first."""
        return self._basis[0]

    def image(self, g: PermutationGroupElement) -> SageVector:
        """Return the coordinates of the image of a group element."""
        elements, inverse_gram = self._basis
        return vector(self.centre, [self.character(g * ~h) for h in elements]) * inverse_gram

    @cached_property
    def one(self) -> SageVector:
        """The coordinates of the identity."""
        return self.image(self.group.sage.one())

    @cached_property
    def _left_matrices(self) -> list[SageMatrix]:
        """For each basis element, the matrix on rows of multiplication with it from the left."""
        basis = self.basis_elements
        return [matrix([self.image(g * h) for h in basis]) for g in basis]

    def product(self, result: SageVector, *factors: SageVector) -> SageVector:
        """Return the product of all the arguments, from left to right."""
        for factor in factors:
            # Row k of the matrix is basis element k times ``factor``.
            result = result * matrix([factor * rows for rows in self._left_matrices])
        return result

    @cached_property
    def _traces(self) -> SageVector:
        """The reduced trace of each basis element."""
        return vector(self.centre, map(self.character, self.basis_elements))

    def trace(self, x: SageVector) -> Scalar:
        """Return the reduced trace."""
        return x * self._traces

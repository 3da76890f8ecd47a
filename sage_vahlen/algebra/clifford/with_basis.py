"""
A Clifford algebra with rational coordinates, acting on a left ideal.

``unit_group`` uses this to find all the invertible elements of an order of Clifford numbers, by
Voronoi's method. That method needs the order as integer matrices on a lattice, with a positive
definite form for which the adjoint of an element lies in the algebra. All the generators have
negative squares, so `|x|^2` is such a form, and the adjoint is the conjugate.

An ``AlgebraWithBasis`` gives the elements of an algebra rational coordinates, and chooses a lattice
for each order to act on. That protocol, in ``algebra/orders/integral_representation.py``, documents
the methods.

A *blade* is a product of distinct generators `i_h` in increasing order. The blades are a basis of
the algebra, and one is stored as the bit mask of its generators (:mod:`.blades`). Its *degree* is
the number of its generators.
"""

from __future__ import annotations

from dataclasses import dataclass

from sage.all import Rational, matrix

from ...linear.lattices import hermite_basis
from ...support.kinds import Algebra, Document, Given, SageMatrix, SageVector, Scalar
from ..description import describe_algebra
from ..orders.integral_representation import ActionOnLattice
from ..scalars import convert, from_rational_coordinates, rational_basis, rational_coordinates
from .element import blades_of
from .lattices import LEFT, RIGHT, multiplication


@dataclass(frozen=True)
class CliffordAlgebraWithBasis:
    """The Clifford numbers ``parent`` as an ``AlgebraWithBasis``, whose basis is the blades."""

    parent: Algebra

    def to_coordinates(self, data: Given) -> list[Rational]:
        return rational_coordinates(convert(self.parent, data))

    def from_coordinates(self, row: SageVector) -> Given:
        return from_rational_coordinates(self.parent, row)

    def name(self) -> str:
        return f"the Clifford numbers ({','.join(map(str, self.parent.squares()))}/Q)"

    def description(self) -> Document:
        return describe_algebra(self.parent)

    def cone_dimension(self) -> int:
        """Return the number of blades that conjugation fixes: those of degree 0 or 3 modulo 4."""
        return sum(blade.bit_count() % 4 in (0, 3) for blade in range(self.parent.dimension()))

    def _idempotent(self) -> Scalar:
        """
        Return an idempotent `e` for which the algebra `A` acts faithfully on a small ideal `A e`.

        If a blade has `b^2 = s^2` for a rational `s`, then `(1 + b/s) / 2` is an idempotent, and we
        multiply those of commuting blades. No central blade other than 1 may be a term of the
        product: `e` would then lie in one of two simple factors of `A`, and the other factor would
        act as zero.
        """
        algebra = self.parent
        # The only central blade besides 1 is the product of all generators, if their number is odd.
        central = algebra.dimension() - 1 if algebra.ngens() % 2 else None
        idempotent = algebra.one()
        for blade in rational_basis(algebra):
            square = (blade * blade).real_part()
            if square.is_square() and blade * idempotent == idempotent * blade:
                product = idempotent * (1 + blade / square.sqrt()) / 2
                # ``_terms`` has the coefficients of the product, by the masks of their blades.
                if product and central not in product._terms:
                    idempotent = product
        return idempotent

    def act_on_lattice(self, basis: SageMatrix) -> ActionOnLattice:
        """
        Return the action of an order `O` on the lattice `O e`, with the form `|x|^2`.

        The rows of ``basis`` are a basis of `O`, and `e` is :meth:`_idempotent`. We prefer `O e` to
        `O` because Voronoi's method has less to do on a lattice of smaller rank.
        """
        # multiplication(x, RIGHT) is the matrix of y -> y x, which acts on rows of coefficients.
        lattice = hermite_basis(basis * multiplication(self._idempotent(), RIGHT))
        images = (lattice * multiplication(self.from_coordinates(row), LEFT) for row in basis)
        # The blades are perpendicular, and ``norms`` has |b|^2 for each.
        squares = matrix.diagonal(blades_of(self.parent).norms)
        form = lattice * squares * lattice.T
        # Write the images in the basis of the lattice, and transpose so as to act on columns.
        return ActionOnLattice([lattice.solve_left(rows).T for rows in images], form)

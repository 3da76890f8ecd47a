r"""
A Clifford algebra acting on itself, for the units of its orders.

These are all the invertible elements of an order, and not only the products of vectors. All the
generators have negative squares, so conjugation is a positive involution.
"""

from __future__ import annotations

from dataclasses import dataclass

from sage.all import QQ, Rational, binomial, matrix

from ...support.files import write_rows
from ...support.kinds import Algebra, Document, Given, SageMatrix, SageVector
from ..orders.linear_order import Realised
from ..scalars import convert, from_rational_coordinates, rational_basis, rational_coordinates


@dataclass(frozen=True)
class CliffordSpelling:
    """The Clifford numbers ``parent``, with the coefficients of the blades as coordinates."""

    parent: Algebra

    def flatten(self, data: Given) -> list[Rational]:
        return rational_coordinates(convert(self.parent, data))

    def build(self, row: SageVector) -> Given:
        return from_rational_coordinates(self.parent, row)

    def name(self) -> str:
        return f"the Clifford numbers ({','.join(map(str, self.parent.squares()))}/Q)"

    def description(self) -> Document:
        return {"squares": write_rows([self.parent.squares()])[0]}

    def cone_dimension(self) -> int:
        """Conjugation fixes the blades whose degree is 0 or 3 modulo 4."""
        count = self.parent.ngens()
        return int(sum(binomial(count, k) for k in range(count + 1) if k % 4 in (0, 3)))

    def realise(self, basis: SageMatrix) -> Realised:
        """The order acts on itself from the left, and the form is the sum of the squares."""
        elements = [self.build(row) for row in basis]
        to_order = basis.inverse()
        matrices = [
            (matrix(QQ, [rational_coordinates(x * y) for y in elements]) * to_order).T
            for x in elements
        ]
        squares = matrix.diagonal([blade.norm() for blade in rational_basis(self.parent)])
        return Realised(matrices, basis * squares * basis.T)

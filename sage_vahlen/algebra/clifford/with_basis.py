"""
A Clifford algebra with rational coordinates, acting on itself.

``unit_group`` uses this for an order of Clifford numbers. Its units are all the invertible elements
of the order, and not only those in the Clifford group. All the generators have negative squares, so
conjugation is a positive involution, as Voronoi's method needs.
"""

from __future__ import annotations

from dataclasses import dataclass

from sage.all import Rational, matrix

from ...support.files import write_rows
from ...support.kinds import Algebra, Document, Given, SageMatrix, SageVector
from ..orders.integral_representation import ActionOnLattice
from ..scalars import convert, from_rational_coordinates, rational_coordinates
from .element import blades_of
from .lattices import LEFT, multiplication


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
        return {"squares": write_rows([self.parent.squares()])[0]}

    def cone_dimension(self) -> int:
        """Return the number of blades that conjugation fixes: those of degree 0 or 3 modulo 4."""
        return sum(blade.bit_count() % 4 in (0, 3) for blade in range(self.parent.dimension()))

    def act_on_lattice(self, basis: SageMatrix) -> ActionOnLattice:
        """Return the action of an order on itself from the left, with the form `|x|^2`."""
        to_order = basis.inverse()
        matrices = [
            (basis * multiplication(self.from_coordinates(row), LEFT) * to_order).T for row in basis
        ]
        squares = matrix.diagonal(blades_of(self.parent).norms)
        return ActionOnLattice(matrices, basis * squares * basis.T)

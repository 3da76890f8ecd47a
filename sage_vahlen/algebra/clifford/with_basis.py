"""
A Clifford algebra with rational coordinates, acting on a left ideal.

``unit_group`` uses this for an order of Clifford numbers. Its units are all the invertible elements
of the order, and not only those in the Clifford group. All the generators have negative squares, so
conjugation is a positive involution, as Voronoi's method needs.
"""

from __future__ import annotations

from dataclasses import dataclass

from sage.all import Rational, matrix

from ...linear.lattices import hermite_basis
from ...support.files import write_rows
from ...support.kinds import Algebra, Document, Given, SageMatrix, SageVector, Scalar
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
        return {"squares": write_rows([self.parent.squares()])[0]}

    def cone_dimension(self) -> int:
        """Return the number of blades that conjugation fixes: those of degree 0 or 3 modulo 4."""
        return sum(blade.bit_count() % 4 in (0, 3) for blade in range(self.parent.dimension()))

    def _idempotent(self) -> Scalar:
        """
        Return an idempotent whose left ideal is small, and is not killed by any element.

        A blade `b` with a square `s^2` gives the idempotent `(1 + b/s) / 2`. Those of commuting
        blades are multiplied. A central blade would leave out one of two simple factors.
        """
        algebra = self.parent
        idempotent = algebra.one()
        for blade in rational_basis(algebra):
            square = (blade * blade).real_part()
            is_central = all(blade * i == i * blade for i in algebra.gens())
            if square.is_square() and not is_central and blade * idempotent == idempotent * blade:
                idempotent = idempotent * (1 + blade / square.sqrt()) / 2 or idempotent
        return idempotent

    def act_on_lattice(self, basis: SageMatrix) -> ActionOnLattice:
        """
        Return the action of an order on a left ideal, with the form `|x|^2`.

        The smaller the rank of that lattice, the fewer perfect forms it has.
        """
        lattice = hermite_basis(basis * multiplication(self._idempotent(), RIGHT))
        images = (lattice * multiplication(self.from_coordinates(row), LEFT) for row in basis)
        squares = matrix.diagonal(blades_of(self.parent).norms)
        form = lattice * squares * lattice.T
        return ActionOnLattice([lattice.solve_left(rows).T for rows in images], form)

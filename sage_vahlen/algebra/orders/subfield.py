"""
A number field inside a matrix algebra, such as the field that one integer matrix generates.

``unit_group`` comes here when the elements that it is given do not span their algebra. The units
are computed in an abstract copy of the field, and written as elements of the larger algebra.

An ``AlgebraWithBasis`` gives the elements of an algebra rational coordinates, and chooses a lattice
for each order to act on. That protocol, in ``algebra/orders/integral_representation.py``, documents
the methods.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import count

from sage.all import QQ, NumberField, Rational, matrix, vector

from ...linear.lattices import hermite_basis
from ...support.files import write_rows
from ...support.kinds import Algebra, Document, Given, Recipe, SageMatrix, SageVector
from ..names import field_name
from ..scalars import from_rational_coordinates
from .integral_representation import ActionOnLattice
from .matrix_algebra import MatrixAlgebra
from .order import generated_ring


@dataclass(frozen=True)
class Subfield:
    """
    A subfield of the matrix algebra ``outer``, as an ``AlgebraWithBasis``.

    The rows of ``basis`` are the coordinates in ``outer`` of a basis of the subfield, and all
    elements keep their coordinates in ``outer``. If the span of the rows is no field, the first
    method that needs the field raises ``ValueError``.
    """

    outer: MatrixAlgebra
    basis: SageMatrix

    def __reduce__(self) -> Recipe:
        return Subfield, (self.outer, self.basis)

    @property
    def parent(self) -> Algebra:
        return self.outer.parent

    def to_coordinates(self, data: Given) -> list[Rational]:
        return self.outer.to_coordinates(data)

    def from_coordinates(self, row: SageVector) -> Given:
        return self.outer.from_coordinates(row)

    @cached_property
    def _abstract_field(self) -> tuple[Algebra, SageMatrix]:
        """The subfield as one of Sage's number fields, and the coordinates of its power basis."""
        degree = self.basis.nrows()
        elements = [self.from_coordinates(row) for row in self.basis]
        refusal = (
            f"the elements generate no order of {self.outer.name()}: they span a ring of rank "
            f"{degree}, not {self.basis.ncols()}"
        )
        if any(x * y != y * x for x in elements for y in elements):
            raise ValueError(
                f"{refusal}, which is no field either; add generators, or write them in a smaller "
                "algebra that they span"
            )
        # Look for a primitive element among those with the coefficients 1, t, t^2, ... in the
        # basis. It fails only if two embeddings agree on it. For each such pair, that makes
        # t a root of a polynomial of degree below ``degree``. So fewer than degree^3 values fail.
        for t in count():
            generator = self.from_coordinates(vector([t**k for k in range(degree)]) * self.basis)
            powers = matrix(QQ, [self.to_coordinates(generator**k) for k in range(degree + 1)])
            # If the powers have rank ``degree``, their one relation is the minimal polynomial.
            polynomial = QQ["x"](list(powers.left_kernel().basis()[-1]))
            if powers.rank() == degree or t > degree**3:
                break
        if polynomial.degree() < degree or not polynomial.is_irreducible():
            raise ValueError(
                f"{refusal}, which has zero divisors and so is no field either; add generators, "
                "or pass their parts in one simple factor"
            )
        field = QQ if degree == 1 else NumberField(polynomial.monic(), "z")
        return field, powers[:degree]

    def name(self) -> str:
        return f"{field_name(self._abstract_field[0])} in {self.outer.name()}"

    def description(self) -> Document:
        return self.outer.description() | {"subfield": write_rows(self.basis)}

    def cone_dimension(self) -> int:
        """
        Return the dimension of the part of the field that complex conjugation fixes.

        The positive definite forms that Voronoi's method walks through fill a cone of this
        dimension, which tells its cost. A field that is neither totally real nor CM has no such
        conjugation, and is refused.
        """
        return MatrixAlgebra(self._abstract_field[0], 1).cone_dimension()

    def generated_order(self, generators: list[Given]) -> SageMatrix:
        """
        Return a basis of the ring that some elements of the subfield generate, as rows of
        coordinates in Hermite normal form.
        """
        field, powers = self._abstract_field
        # Pass to the power basis of the abstract field, generate the ring there, and go back.
        rows = (powers.solve_left(vector(QQ, self.to_coordinates(x))) for x in generators)
        numbers = [from_rational_coordinates(field, row) for row in rows]
        return hermite_basis(generated_ring(field, numbers) * powers)

    def act_on_lattice(self, basis: SageMatrix) -> ActionOnLattice:
        """Return the action of the order with this basis on itself, in the abstract field."""
        field, powers = self._abstract_field
        return MatrixAlgebra(field, 1).act_on_lattice(powers.solve_left(basis))

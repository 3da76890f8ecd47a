"""
The algebra `M_n(D)`, for a number field or a quaternion algebra `D`, with rational coordinates.

This is the :class:`~.integral_representation.AlgebraWithBasis` of `GL_n` over an order, and with
`n = 1` that of the units of an order in `D` itself. An order of it acts on a lattice in `D^n`.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import comb

from sage.algebras.quatalg.quaternion_algebra import QuaternionOrder
from sage.all import QQ, NumberFields, Rational, Rings, matrix
from sage.matrix.matrix_space import MatrixSpace

from ...linear.lattices import hermite_basis
from ...support.files import write_rows
from ...support.kinds import Algebra, Document, Given, SageMatrix, SageVector, Scalar
from ..matrices import flat_coordinates, from_flat_coordinates, read_entries
from ..names import algebra_name
from ..quaternion.involution import positive_involution, trace_form
from ..scalars import (
    centre_of,
    is_quaternion_algebra,
    rational_basis,
    rational_coordinates,
)
from ..skew_matrix import skew_matrix
from ..unit import as_scalar_input
from .integral_representation import ActionOnLattice
from .order import Order


def entry_algebra(ring: Given) -> Algebra:
    """
    Return the number field or the quaternion algebra that a ring of entries spans.

    ``ring`` is such an algebra, or an order in one, of this package or of Sage.
    """
    if isinstance(ring, Order):
        ring = ring.rational_algebra()
    elif isinstance(ring, QuaternionOrder):
        ring = ring.quaternion_algebra()
    elif (
        not is_quaternion_algebra(ring)
        and ring in Rings()
        and ring.is_exact()
        and ring.is_integral_domain()
    ):
        ring = ring.fraction_field()
    field = centre_of(ring)
    if field not in NumberFields():
        raise TypeError(
            f"the entries must lie in a number field or a quaternion algebra, not in {ring}"
        )
    if not field.is_absolute():
        raise ValueError(f"{field} is a relative field; use its absolute_field()")
    return ring


@dataclass(frozen=True)
class MatrixAlgebra:
    """
    The algebra of ``size`` by ``size`` matrices over ``algebra``, as an ``AlgebraWithBasis``.

    The coordinates of a matrix are its :func:`~..matrices.flat_coordinates`. A matrix of size 1 is
    given to users as its entry. Pickles hold the two attributes by their names.
    """

    algebra: Algebra
    size: int

    @property
    def parent(self) -> Algebra:
        return self.algebra if self.size == 1 else MatrixSpace(self.algebra, self.size)

    def name(self) -> str:
        name = algebra_name(self.algebra)
        return name if self.size == 1 else f"M_{self.size}({name})"

    def description(self) -> Document:
        field = centre_of(self.algebra)
        found = {
            "size": self.size,
            "field": [] if field is QQ else write_rows([field.polynomial()])[0],
        }
        if field is not self.algebra:
            found["invariants"] = write_rows(map(rational_coordinates, self.algebra.invariants()))
        return found

    def cone_dimension(self) -> int:
        """Return the dimension over the rationals of the space of Hermitian matrices."""
        basis = rational_basis(self.algebra)
        dagger = positive_involution(self.algebra)
        # The involution fixes each diagonal entry, and the entries above the diagonal are free.
        fixed = matrix(QQ, [rational_coordinates(x + dagger(x)) for x in basis]).rank()
        return self.size * fixed + comb(self.size, 2) * len(basis)

    def to_coordinates(self, data: Given) -> list[Rational]:
        if self.size == 1:
            data = as_scalar_input(data)
        return flat_coordinates(read_entries(self.algebra, data, self.size))

    def from_coordinates(self, row: Sequence[Rational] | SageVector) -> Given:
        entries = from_flat_coordinates(self.algebra, self.size**2, row)
        if self.size == 2 and is_quaternion_algebra(self.algebra):
            return skew_matrix(self.algebra, entries)
        return entries[0] if self.size == 1 else self.parent(list(entries))

    def act_on_lattice(self, basis: SageMatrix) -> ActionOnLattice:
        """Return the action of an order on the lattice in `D^n` that its matrices' columns span."""
        n = self.size
        scalars = rational_basis(self.algebra)

        def left_matrix(x: Scalar) -> SageMatrix:
            return matrix(QQ, [rational_coordinates(x * b) for b in scalars]).T

        elements = [from_flat_coordinates(self.algebra, n * n, row) for row in basis]
        lattice = hermite_basis([flat_coordinates(m[k::n]) for m in elements for k in range(n)]).T
        to_lattice = ~lattice

        # In the standard basis of D^n, each entry becomes the block of its left multiplication, and
        # the form is the sum of the trace forms of the n coordinates.
        standard = (
            matrix.block(n, n, list(map(left_matrix, m)), subdivide=False) for m in elements
        )
        form_on_entry = trace_form(scalars, positive_involution(self.algebra))
        form = lattice.T * matrix.block_diagonal([form_on_entry] * n, subdivide=False) * lattice
        return ActionOnLattice([to_lattice * m * lattice for m in standard], form)

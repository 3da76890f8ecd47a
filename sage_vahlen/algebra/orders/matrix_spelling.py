r"""`M_n(D)`, for a number field or a quaternion algebra `D`, acting on columns."""

from __future__ import annotations

from dataclasses import dataclass

from sage.all import QQ, ZZ, NumberFields, Rational, Rings, matrix
from sage.matrix.matrix_space import MatrixSpace
from sage.modules.free_module_element import FreeModuleElement
from sage.structure.element import MultiplicativeGroupElement

from ...linear.lattices import hermite_basis
from ...support.files import write_rows
from ...support.kinds import Algebra, Document, Given, SageMatrix, SageVector, Scalar
from ..names import algebra_name
from ..quaternion.involution import positive_involution, trace_form
from ..scalars import convert, is_quaternion_algebra, rational_basis, rational_coordinates
from ..skew_matrix import skew_matrix
from ..unit import as_matrix_input, as_scalar_input
from .linear_order import Realised
from .matrix_order import flat_coordinates, from_flat_coordinates
from .order import Order


def entry_algebra(ring: Given) -> Algebra:
    """The field or the quaternion algebra of a ring of entries."""
    if isinstance(ring, Order):
        ring = ring.rational_algebra()
    elif hasattr(ring, "quaternion_algebra"):
        ring = ring.quaternion_algebra()
    elif (
        not is_quaternion_algebra(ring)
        and ring in Rings()
        and ring.is_exact()
        and ring.is_integral_domain()
    ):
        ring = ring.fraction_field()
    field = ring.base_ring() if is_quaternion_algebra(ring) else ring
    if field not in NumberFields():
        raise TypeError(
            f"the entries must lie in a number field or a quaternion algebra, not in {ring}"
        )
    if not field.is_absolute():
        raise ValueError(f"{field} is a relative field; use its absolute_field()")
    return ring


def square_entries(data: Given) -> list[Given] | None:
    """Those of a matrix in any form, row by row, or ``None`` for a scalar."""
    data = as_matrix_input(data)
    if isinstance(data, MultiplicativeGroupElement) and hasattr(data, "matrix"):
        data = data.matrix()
    if hasattr(data, "nrows"):
        entries, is_square = data.list(), data.is_square()
    elif hasattr(data, "entries"):
        entries, is_square = list(data.entries()), True
    elif isinstance(data, list | tuple):
        has_rows = bool(data) and all(
            isinstance(row, list | tuple | FreeModuleElement) for row in data
        )
        entries = [x for row in data for x in row] if has_rows else list(data)
        is_square = (
            all(len(row) == len(data) for row in data) if has_rows else ZZ(len(data)).is_square()
        )
    else:
        return None
    if not is_square or not entries:
        raise ValueError(f"expected a square matrix, not {data!r}")
    return entries


@dataclass(frozen=True)
class MatrixSpelling:
    algebra: Algebra
    size: int

    @property
    def parent(self) -> Algebra:
        return self.algebra if self.size == 1 else MatrixSpace(self.algebra, self.size)

    def name(self) -> str:
        name = algebra_name(self.algebra)
        return name if self.size == 1 else f"M_{self.size}({name})"

    def description(self) -> Document:
        field = self.algebra.base_ring() if is_quaternion_algebra(self.algebra) else self.algebra
        found = {
            "size": self.size,
            "field": [] if field is QQ else write_rows([field.polynomial()])[0],
        }
        if field is self.algebra:
            return found
        return found | {
            "invariants": write_rows(map(rational_coordinates, self.algebra.invariants()))
        }

    def cone_dimension(self) -> int:
        """That of the space of Hermitian matrices."""
        basis, dagger, n = (
            rational_basis(self.algebra),
            positive_involution(self.algebra),
            self.size,
        )
        fixed = matrix(QQ, [rational_coordinates(x + dagger(x)) for x in basis]).rank()
        return n * fixed + n * (n - 1) // 2 * len(basis)

    def flatten(self, data: Given) -> list[Rational]:
        n = self.size
        entries = square_entries(as_scalar_input(data) if n == 1 else data)
        if entries is None:
            entries = [0 if k % (n + 1) else data for k in range(n * n)]
        if len(entries) != n * n:
            raise ValueError(f"expected a {n} by {n} matrix, not {data!r}")
        return flat_coordinates(convert(self.algebra, x) for x in entries)

    def build(self, row: SageVector) -> Given:
        entries = from_flat_coordinates(self.algebra, self.size**2, row)
        if self.size == 2 and is_quaternion_algebra(self.algebra):
            return skew_matrix(self.algebra, entries)
        return entries[0] if self.size == 1 else self.parent(list(entries))

    def realise(self, basis: SageMatrix) -> Realised:
        """The lattice is spanned by the columns of the order."""
        n, scalars = self.size, rational_basis(self.algebra)

        def left(x: Scalar) -> SageMatrix:
            return matrix(QQ, [rational_coordinates(x * b) for b in scalars]).T

        entries = [from_flat_coordinates(self.algebra, n * n, row) for row in basis]
        columns = hermite_basis([flat_coordinates(m[k::n]) for m in entries for k in range(n)]).T
        back, own = ~columns, trace_form(scalars, positive_involution(self.algebra))
        regular = (matrix.block(n, n, list(map(left, m)), subdivide=False) for m in entries)
        form = columns.T * matrix.block_diagonal([own] * n, subdivide=False) * columns
        return Realised([back * m * columns for m in regular], form)

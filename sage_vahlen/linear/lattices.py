r"""
Lattices in `\QQ^n`, each given by a matrix whose rows are a basis.

The *Hermite basis* of a lattice is its basis in Hermite normal form, which here is lower
triangular. A lattice has exactly one, so two lattices are equal just when their Hermite bases are.
Orders and ideals of an algebra are stored in this way, by coordinates in a basis of the algebra.

EXAMPLES::

    sage: from sage_vahlen.linear.lattices import hermite_basis, integral_solutions
    sage: hermite_basis([(1, 0), (0, 1), (1/2, 1/2)])
    [  1   0]
    [1/2 1/2]
    sage: integral_solutions(_)
    [2 0]
    [1 1]
"""

from __future__ import annotations

from typing import Any

from sage.all import QQ, ZZ, matrix, pari

from ..support.kinds import SageMatrix
from .matrices import frozen


def _integer_hermite_basis(rows: SageMatrix) -> SageMatrix:
    """
    Return the lower triangular Hermite basis of the span of the rows of an integer matrix.

    PARI computes it modulo a multiple of the determinant, so that no entry swells. That needs a
    lattice of full rank, which we get by leaving out some coordinates.
    """
    # A non-zero multiple of the identity matrix needs only a positive sign.
    if rows.is_scalar() and rows:
        return rows * rows[0, 0].sign()
    # Keep the last independent columns. They hold the pivots of a lower triangular form.
    last = rows.ncols() - 1
    pivot_columns = sorted(last - k for k in rows[:, ::-1].pivots())
    if not pivot_columns:
        return rows[:0]
    projected = rows.matrix_from_columns(pivot_columns)
    # For PARI, a lattice is spanned by the columns of a matrix.
    columns = pari(projected.transpose())
    hermite = columns.mathnfmod(columns.matdetint())
    basis = matrix(ZZ, [list(map(ZZ, column)) for column in hermite])
    if len(pivot_columns) == rows.ncols():
        return basis
    # The coordinates that were left out are linear functions of those that were kept.
    independent = projected.pivot_rows()
    lift = projected.matrix_from_rows(independent).solve_right(rows.matrix_from_rows(independent))
    return basis * lift


def hermite_basis(rows: Any) -> SageMatrix:
    """
    Return the Hermite basis of the integer span of some rational rows, as an immutable matrix.

    It is lower triangular, so a basis of full rank starts with a multiple of `(1, 0, ..., 0)`. For
    an order in an algebra whose first basis element is 1, that first row is the element 1.
    """
    rows = matrix(QQ, rows)
    denominator = rows.denominator()
    basis = _integer_hermite_basis(matrix(ZZ, rows * denominator))
    return frozen(basis.change_ring(QQ) / denominator)


def integral_solutions(forms: Any) -> SageMatrix:
    """
    Return the Hermite basis of the vectors that have an integer dot product with each given row.

    This is the dual of the lattice that the rows span, which must have full rank.
    """
    return hermite_basis(hermite_basis(forms).inverse().transpose())


def intersect_lattices(first: SageMatrix, second: SageMatrix) -> SageMatrix:
    """Return the Hermite basis of the intersection of two lattices of full rank."""
    # The dual of the intersection is the sum of the duals.
    return integral_solutions(first.inverse().columns() + second.inverse().columns())

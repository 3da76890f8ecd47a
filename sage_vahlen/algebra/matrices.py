"""
Matrices as tuples of entries, row by row, over an algebra that need not be commutative.

Sage's matrices assume that entries commute, and are slow to make. So the elements of the hyperbolic
groups are plain tuples `(a, b, c, d)`, and this module has their arithmetic. It also has
:func:`square_entries`, the one reader of the matrices that users give.

A *scalar* is an element of the algebra: a number, a quaternion or a Clifford number. The *rational
coordinates* of an element are its coefficients in a fixed basis of the algebra over the rationals
(``algebra/scalars.py``). The *Dieudonné determinant* of a matrix over a division algebra is a
non-negative real number that is multiplicative, and is `|ad - bc|` if the entries commute.
"""

from __future__ import annotations

import sys
from collections.abc import Iterable, Sequence
from math import isqrt
from operator import mul
from typing import Protocol, runtime_checkable

from sage.all import ZZ, Rational, matrix
from sage.structure.element import Matrix, MultiplicativeGroupElement, RingElement, Vector

from ..support.kinds import Algebra, Given, SageMatrix, SageVector, Scalar
from .scalars import (
    convert,
    euclidean_norm,
    from_rational_coordinates,
    is_zero,
    rational_coordinates,
    to_latex,
)
from .unit import as_matrix_input

#: The entries of a matrix, row by row.
Entries = tuple[Scalar, ...]


class MatrixWithEntries(RingElement):
    """The base class of ring elements that are matrices and store a tuple of entries."""

    _entries: Entries


@runtime_checkable
class _HasMatrix(Protocol):
    """An element of one of Sage's groups of matrices. Those have no base class in common."""

    def matrix(self) -> SageMatrix: ...


def is_matrix(data: object) -> bool:
    """Return whether ``data`` has a type that users give matrices or group elements in."""
    return isinstance(data, list | tuple | Matrix | MatrixWithEntries | MultiplicativeGroupElement)


def square_entries(data: Given, size: int | None = None) -> list[Given] | None:
    """
    Return the entries of a square matrix, row by row and unconverted, or ``None`` for a scalar.

    ``data`` may be a list of rows, a list of entries, any kind of matrix, or an element of a group
    of matrices. ``ValueError`` is raised if it is not square, or not of a ``size`` that is given.
    """
    # An element of one of this package's groups becomes its matrix, its entries or a scalar.
    data = as_matrix_input(data)
    if isinstance(data, MultiplicativeGroupElement) and isinstance(data, _HasMatrix):
        data = data.matrix()
    if isinstance(data, MatrixWithEntries):
        data = data._entries
    if isinstance(data, Matrix):
        entries = data.list()
        is_square = data.is_square()
    elif not isinstance(data, list | tuple):
        return None
    elif all(isinstance(row, list | tuple | Vector) for row in data):
        entries = [x for row in data for x in row]
        is_square = all(len(row) == len(data) for row in data)
    else:
        entries = list(data)
        is_square = True
    if not (entries and is_square and len(entries) == (size or isqrt(len(entries))) ** 2):
        shape = f"{size} by {size}" if size else "square"
        example = " [[a, b], [c, d]]" if size == 2 else ""
        raise ValueError(f"expected a {shape} matrix{example}, not {data!r}")
    return entries


def read_entries(algebra: Algebra, data: object, size: int = 2) -> Entries:
    """Return the entries in ``algebra`` of a matrix. A scalar stands for a scalar matrix."""
    entries = square_entries(data, size)
    if entries is None:
        # Row by row, the diagonal entries are size + 1 positions apart.
        entries = [0 if k % (size + 1) else data for k in range(size**2)]
    return tuple(convert(algebra, x) for x in entries)


def flat_coordinates(entries: Iterable[Scalar]) -> list[Rational]:
    """Return the rational coordinates of all the entries, one entry after another."""
    return [c for x in entries for c in rational_coordinates(x)]


def from_flat_coordinates(
    algebra: Algebra, size: int, row: Sequence[Rational] | SageVector
) -> Entries:
    """
    Return the elements of ``algebra`` whose :func:`flat_coordinates` are ``row``.

    ``size`` is the number of those elements, and so is 4 for a 2 by 2 matrix.
    """
    row = list(row)
    rank = len(row) // size
    return tuple(from_rational_coordinates(algebra, row[k * rank :][:rank]) for k in range(size))


#: Sage's hash of a matrix is a linear form in the hashes of its entries, modulo the word size.
#: These are its coefficients: the hashes of the four matrices with a single entry 1.
_HASH_WEIGHTS = [
    hash(matrix(ZZ, 2, 2, list(row), immutable=True)) for row in matrix.identity(4).rows()
]
#: Hashes are signed machine words, and so lie between minus this number and this number.
_HALF_WORD = 1 << (sys.hash_info.width - 1)


def matrix_hash(entries: Entries) -> int:
    """
    Return the hash of the Sage matrix with these entries, without the cost of building it.

    A matrix of this package may equal one of Sage's, and Python wants equal objects to hash alike.
    """
    total = sum(map(mul, _HASH_WEIGHTS, map(hash, entries)))
    return (total + _HALF_WORD) % (2 * _HALF_WORD) - _HALF_WORD


def adjoint(entries: Entries) -> Entries:
    """Return the conjugate transpose."""
    a, b, c, d = (x.conjugate() for x in entries)
    return a, c, b, d


def multiply(left: Entries, right: Entries) -> Entries:
    a, b, c, d = left
    e, f, g, h = right
    return a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h


def sigma(entries: Entries) -> Scalar:
    r"""
    Return the pseudo-determinant `\sigma` of a matrix over a division algebra.

    If the entries commute it is `ad - bc`, except that a scalar matrix `a` gives `|a|^2`. In
    general only its absolute value, the Dieudonné determinant, is multiplicative.
    """
    a, b, c, d = entries
    if not is_zero(c):
        return c * a * ~c * d - c * b
    # For a triangular matrix, each of these formulas has the absolute value |a| |d|. They differ in
    # which element is known to be invertible.
    if not is_zero(b):
        return b * d * ~b * a
    if a != d:
        return (d - a) * a * ~(d - a) * d
    return a * a.conjugate()


def norm(entries: Entries) -> Rational:
    """Return `|a|^2 + |b|^2 + |c|^2 + |d|^2`, as an integer if it is one."""
    total = sum(map(euclidean_norm, entries))
    return ZZ(total) if total in ZZ else total


def reduced_norm(entries: Entries) -> Rational:
    """Return the square of the Dieudonné determinant."""
    return euclidean_norm(sigma(entries))


def invert(entries: Entries) -> Entries:
    """Return the inverse of a matrix over a division algebra, or raise ``ZeroDivisionError``."""
    a, b, c, d = entries
    if is_zero(c):
        if is_zero(a) or is_zero(d):
            raise ZeroDivisionError("the matrix is not invertible")
        return ~a, -(~a) * b * ~d, c, ~d
    # Eliminate with c as the pivot. What is left of b is the Schur complement.
    left, right = ~c * d, a * ~c
    complement = b - a * left
    if is_zero(complement):
        raise ZeroDivisionError("the matrix is not invertible")
    s = ~complement
    return -left * s, ~c + left * s * right, s, -s * right


def format_matrix(entries: Entries) -> str:
    """Return a 2 by 2 matrix as two lines of text, laid out as Sage does."""
    a, b, c, d = map(repr, entries)
    left, right = max(len(a), len(c)), max(len(b), len(d))
    return f"[{a:>{left}} {b:>{right}}]\n[{c:>{left}} {d:>{right}}]"


def latex_matrix(entries: Entries) -> str:
    a, b, c, d = map(to_latex, entries)
    return rf"\begin{{pmatrix}} {a} & {b} \\ {c} & {d} \end{{pmatrix}}"

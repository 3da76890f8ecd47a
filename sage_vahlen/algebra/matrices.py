r"""
Two by two matrices as tuples `(a, b, c, d)`, over an algebra that need not be commutative.
"""

from __future__ import annotations

import sys
from operator import mul

from sage.all import ZZ, Rational, matrix
from sage.structure.element import MultiplicativeGroupElement, Vector

from ..support.kinds import Algebra, Given, Scalar
from .scalars import convert, euclidean_norm, is_zero, to_latex
from .unit import as_matrix_input

Entries = tuple[Scalar, ...]


def is_matrix(data: object) -> bool:
    return isinstance(data, list | tuple | MultiplicativeGroupElement) or any(
        hasattr(data, name) for name in ("entries", "nrows")
    )


def raw_entries(data: Given) -> list[object]:
    """The entries of two rows, of a list of four, of any kind of matrix, or of a scalar."""
    data = as_matrix_input(data)
    if hasattr(data, "entries"):
        items = list(data.entries())
    elif hasattr(data, "nrows"):
        items = data.list() if data.dimensions() == (2, 2) else []
    elif isinstance(data, MultiplicativeGroupElement) and hasattr(data, "matrix"):
        # An element of one of Sage's own groups of matrices.
        return raw_entries(data.matrix())
    elif isinstance(data, list | tuple):
        items = list(data)
        if len(items) == 2 and all(
            isinstance(r, list | tuple | Vector) and len(r) == 2 for r in items
        ):
            items = [*items[0], *items[1]]
    else:
        items = [data, 0, 0, data]
    if len(items) != 4:
        raise ValueError(f"expected a 2 by 2 matrix [[a, b], [c, d]], not {data!r}")
    return items


def read_entries(algebra: Algebra, data: object) -> Entries:
    return tuple(convert(algebra, item) for item in raw_entries(data))


# Sage's hash of a matrix is a linear form in the hashes of its entries, modulo the word size.
_HASH_WEIGHTS = [
    hash(matrix(ZZ, 2, 2, list(row), immutable=True)) for row in matrix.identity(4).rows()
]
_HALF_WORD = 1 << (sys.hash_info.width - 1)


def matrix_hash(entries: Entries) -> int:
    """Return the hash of the Sage matrix with these entries, without the cost of building it."""
    total = sum(map(mul, _HASH_WEIGHTS, map(hash, entries)))
    return (total + _HALF_WORD) % (2 * _HALF_WORD) - _HALF_WORD


def adjoint(entries: Entries) -> Entries:
    a, b, c, d = (x.conjugate() for x in entries)
    return a, c, b, d


def multiply(left: Entries, right: Entries) -> Entries:
    a, b, c, d = left
    e, f, g, h = right
    return a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h


def sigma(entries: Entries) -> Scalar:
    """The pseudo-determinant of a matrix over a division algebra."""
    a, b, c, d = entries
    if not is_zero(c):
        return c * a * ~c * d - c * b
    if not is_zero(b):
        return b * d * ~b * a
    if a != d:
        return (d - a) * a * ~(d - a) * d
    return a * a.conjugate()


def norm(entries: Entries) -> Rational:
    """`|a|^2 + |b|^2 + |c|^2 + |d|^2`."""
    total = sum(map(euclidean_norm, entries))
    return ZZ(total) if total in ZZ else total


def reduced_norm(entries: Entries) -> Rational:
    """The square of the Dieudonné determinant."""
    return euclidean_norm(sigma(entries))


def invert(entries: Entries) -> Entries:
    """The inverse over a division algebra, by a Schur complement."""
    a, b, c, d = entries
    if is_zero(c):
        if is_zero(a) or is_zero(d):
            raise ZeroDivisionError("the matrix is not invertible")
        return ~a, -(~a) * b * ~d, c, ~d
    left, right = ~c * d, a * ~c
    complement = b - a * left
    if is_zero(complement):
        raise ZeroDivisionError("the matrix is not invertible")
    s = ~complement
    return -left * s, ~c + left * s * right, s, -s * right


def format_matrix(entries: Entries) -> str:
    a, b, c, d = map(repr, entries)
    left, right = max(len(a), len(c)), max(len(b), len(d))
    return f"[{a:>{left}} {b:>{right}}]\n[{c:>{left}} {d:>{right}}]"


def latex_matrix(entries: Entries) -> str:
    a, b, c, d = map(to_latex, entries)
    return rf"\begin{{pmatrix}} {a} & {b} \\ {c} & {d} \end{{pmatrix}}"

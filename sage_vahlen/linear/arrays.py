r"""
Exact linear algebra on NumPy arrays of integers.

An ``Array`` holds 64-bit integers if its entries fit, and otherwise Python's integers, in which
case its ``dtype.hasobject`` is true. ``integer_array`` in ``matrices.py`` makes that choice.

Some searches make millions of small products, and building a Sage or PARI matrix costs more than
one such product. So :func:`product`, :func:`independent_rows` and :func:`integral_inverse` first
try 64-bit integers, and turn to Python's integers or to PARI when those overflow or prove nothing.
:func:`perpendicular` and :func:`scaled_inverse` always call PARI, and :func:`saturation` Sage.

EXAMPLES::

    sage: from sage_vahlen.linear.arrays import inverse, product
    sage: from sage_vahlen.linear.matrices import integer_array
    sage: a = integer_array(matrix([[1, 2^62], [0, 1]]))
    sage: product(a, a).tolist()
    [[1, 9223372036854775808], [0, 1]]
    sage: inverse(a).tolist()
    [[1, -4611686018427387904], [0, 1]]
"""

from __future__ import annotations

from collections.abc import Hashable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._machine import PRIME, add_product, eliminate_modulo_prime, invert_modulo_2_64
from .matrices import (
    Array,
    Matrix,
    Vector,
    integer_array,
    integer_rows,
    pari_columns,
    pari_matrix,
    sage_matrix,
)


def identity(size: int) -> Array:
    return np.eye(size, dtype=np.int64)


def product(first: ArrayLike, *others: ArrayLike) -> Array:
    """Return the exact product of some matrices, each an array or a sequence of rows."""
    left = integer_array(first)
    for right in map(integer_array, others):
        result = np.zeros((len(left), right.shape[1]), dtype=np.int64)
        # ``add_product`` writes the product into ``result``, or returns False if it overflows.
        if left.dtype.hasobject or right.dtype.hasobject or not add_product(left, right, result):
            result = integer_array(left.astype(object) @ right.astype(object))
        left = result
    return left


def images(matrices: Array, vector: ArrayLike) -> Array:
    """Return the array whose row ``k`` is the square ``matrices[k]`` times a column vector."""
    size = matrices.shape[-1]
    return product(matrices.reshape(-1, size), integer_array(vector)[:, None]).reshape(-1, size)


def row_keys(a: Array) -> list[Hashable]:
    """
    Return a dictionary key for each row of a result of ``integer_array`` or ``product``.

    Different rows have different keys. Equal rows have equal keys unless one comes from an array of
    machine integers and the other from an array of Python integers.
    """
    if a.dtype.hasobject:
        return list(integer_rows(a))
    # The bytes of a row are much quicker to make and to hash than a tuple.
    return a.view(f"V{a.shape[1] * 8}").ravel().tolist()


def modulo_2_64(a: Array) -> NDArray[np.uint64]:
    """Return the entries modulo 2^64. NumPy's sums and products of these are right modulo 2^64."""
    return (a % 2**64 if a.dtype.hasobject else a).astype(np.uint64)


def _modulo_prime(a: Array) -> Array:
    """Return a new 64-bit array of the entries modulo ``PRIME``, a fixed prime just below 2^31."""
    return integer_array(integer_array(a) % PRIME)


def determinant_hash(a: Array) -> int:
    """Return the determinant modulo a fixed prime. If that is not 0, the matrix is invertible."""
    # The elimination returns the positions of independent columns, and then the determinant.
    return eliminate_modulo_prime(_modulo_prime(a))[1]


def independent_rows(a: Array) -> list[int]:
    """Return the positions of some rows that are a basis of the rational span of all the rows."""
    positions, _ = eliminate_modulo_prime(_modulo_prime(a.T))
    # The rank can drop modulo a prime, so only the largest possible rank is proved by it.
    if len(positions) == min(a.shape):
        return positions
    # PARI returns independent rows and then independent columns of ``a.T``, counted from 1.
    return [int(i) - 1 for i in pari_matrix(a.T).matindexrank()[1]]


def perpendicular(a: Array) -> Matrix:
    """Return primitive vectors that are a rational basis of the solutions `x` of `ax = 0`."""
    return tuple(tuple(map(int, column / column.content())) for column in pari_matrix(a).matker())


def saturation(a: Array) -> Array:
    """Return a basis, as rows in Hermite form, of the integer vectors in the row space of `a`."""
    return integer_array(sage_matrix(a[independent_rows(a)]).saturation().hermite_form())


def scaled_inverse(a: Array) -> tuple[Array, int]:
    """Return `(d a^{-1}, d)`, for the least positive integer `d` that makes `d a^{-1}` integral."""
    rational = pari_matrix(a) ** -1
    denominator = rational.content().denominator()
    return integer_array(pari_columns((rational * denominator).mattranspose())), int(denominator)


def integral_inverse(a: Array) -> Array | None:
    """Return the inverse of a square matrix, or ``None`` if it has none over the integers."""
    one = identity(len(a))
    augmented = modulo_2_64(integer_array(np.hstack([integer_array(a), one])))
    # This turns (a | 1) into (1 | inverse of a) modulo 2^64. It fails if the determinant is even.
    if not invert_modulo_2_64(augmented):
        return None
    # The inverse modulo 2^64 is the true one, if the true one is integral and has small entries.
    guess = integer_array(augmented[:, len(a) :].view(np.int64))
    if np.array_equal(product(a, guess), one):
        return guess
    numerator, denominator = scaled_inverse(a)
    return numerator if denominator == 1 else None


def inverse(unimodular: Array) -> Array:
    """Return the inverse of a matrix that is known to have determinant 1 or -1."""
    found = integral_inverse(unimodular)
    assert found is not None
    return found


class Sublattice:
    """
    The integer span of ``basis[0], basis[1], ...``, which are independent vectors or matrices.
    """

    def __init__(self, basis: Array) -> None:
        self.basis = basis
        #: A row for each element of the basis, with all its entries.
        self.rows = basis.reshape(len(basis), -1)
        # An element of the span is determined by its entries in these columns.
        self._pivots = np.array(independent_rows(self.rows.T))
        # The inverse of the square matrix of those columns is ``_inverse / _denominator``.
        self._inverse, denominator = scaled_inverse(self.rows[:, self._pivots])
        self._denominator = integer_array([denominator])

    def __contains__(self, element: Array) -> bool:
        return self.solve(element) is not None

    def element(self, coordinates: ArrayLike) -> Array:
        """Return the vector or the matrix with these coordinates in the basis."""
        return product(integer_array(coordinates)[None], self.rows).reshape(self.basis.shape[1:])

    def coordinates(self, element: Array) -> Vector:
        """Return the coordinates of an element that is known to lie in the lattice."""
        found = self.solve(element)
        assert found is not None
        return integer_rows(found)[0]

    def solve(self, elements: Array) -> Array | None:
        """
        Return a row of coordinates for each element, or ``None`` if one is outside the lattice.

        The array may have any shape in which the entries of the elements follow one another.
        """
        rows = elements.reshape(-1, self.rows.shape[1])
        # If there is a solution, this division is exact. The product below tests the candidate.
        found = product(rows[:, self._pivots], self._inverse) // self._denominator
        return found if np.array_equal(product(found, self.rows), rows) else None

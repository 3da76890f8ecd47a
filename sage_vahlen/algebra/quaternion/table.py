"""
Exact arithmetic with many elements of a quaternion order at once.

An element is the row of its integer coordinates in a basis of the order, and a NumPy array holds
many such rows. The basis is LLL-reduced for the *size* of a quaternion, the sum of the squares of
the entries of its matrices at the infinite places (``places.py``). So an element that moves the
base point little has small coordinates, however large the invariants of the algebra are.
"""

from __future__ import annotations

import numpy as np
from sage.all import QQ, ZZ, matrix

from ...linear.arrays import product
from ...linear.matrices import Array, integer_array, sage_matrix
from ...support.errors import TooLargeError
from ...support.kinds import Algebra, SageMatrix, Scalar
from ..scalars import from_rational_coordinates, rational_coordinates
from .places import HalfPlanePoint, rounded_matrices

#: The matrices are rounded to at least this many bits for the reduction, and to more for a basis
#: with long numbers. Too few would only give a worse basis.
_REDUCTION_BITS = 100
#: Doubles hold integers below this exactly. A product that could reach it is refused.
_EXACT_IN_DOUBLES = 2**53
#: This many products are made at a time, which bounds the memory.
_BATCH = 1024


def _reduced_basis(algebra: Algebra, rows: SageMatrix, base_point: HalfPlanePoint) -> SageMatrix:
    """Return an LLL-reduced basis of the lattice with the basis ``rows``."""
    bits = _REDUCTION_BITS + 4 * int(rows.height()).bit_length()
    matrices = rounded_matrices(algebra, rows, base_point, bits).reshape(rows.nrows(), -1)
    change = sage_matrix(matrices).T.__pari__().qflll().sage().T
    return change * rows


class MultiplicationTable:
    """
    The order that has the basis ``rows``, in the rational coordinates of a quaternion ``algebra``.

    A ``ValueError`` is raised if that lattice is no order.
    """

    def __init__(self, algebra: Algebra, rows: SageMatrix, base_point: HalfPlanePoint) -> None:
        """Reduce the basis for the size at the ``base_point``, and multiply it out."""
        self.algebra = algebra
        #: The reduced basis, as rows of rational coordinates.
        self.basis = _reduced_basis(algebra, rows, base_point)
        self._to_basis = ~self.basis
        self.rank = rank = rows.nrows()
        quaternions = [from_rational_coordinates(algebra, row) for row in self.basis]
        #: The coordinates of 1.
        self.one = self.rows([algebra.one()])[0]
        #: Entry ``[i, j]`` is the row of the product of basis elements `i` and `j`.
        self.constants = self.rows([x * y for x in quaternions for y in quaternions]).reshape(
            rank, rank, rank
        )
        # An order over the integers need not contain the reduced traces, and so the conjugates. We
        # keep the conjugates as integers over a common denominator.
        conjugates = [rational_coordinates(x.conjugate()) for x in quaternions]
        conjugation = matrix(QQ, conjugates) * self._to_basis
        self._denominator = int(conjugation.denominator())
        self._conjugation = integer_array(conjugation * self._denominator)
        self._growth = int(abs(self.constants.astype(object)).sum(axis=(0, 1)).max())

    def rows(self, quaternions: list[Scalar]) -> Array:
        """Return the coordinates of some elements of the order, or raise ``ValueError``."""
        given = matrix(
            QQ, len(quaternions), self.rank, list(map(rational_coordinates, quaternions))
        )
        found = given * self._to_basis
        if found.denominator() != 1:
            raise ValueError("the lattice does not contain all these elements")
        return integer_array(found.change_ring(ZZ)).reshape(-1, self.rank)

    def quaternions(self, rows: Array) -> list[Scalar]:
        """Return the elements with these coordinates."""
        return [from_rational_coordinates(self.algebra, x) for x in sage_matrix(rows) * self.basis]

    def multiply(self, left: Array, right: Array) -> Array:
        """Return the products of each row of ``left`` with the same row of ``right``."""
        largest = [
            max(int(rows.max(initial=0)), -int(rows.min(initial=0))) for rows in (left, right)
        ]
        if largest[0] * largest[1] * self._growth >= _EXACT_IN_DOUBLES:
            raise TooLargeError("the coordinates of a product of quaternions would pass 2^53")
        # Every partial sum is an integer below that bound, so the doubles make no error.
        constants = self.constants.reshape(self.rank, -1).astype(float)
        found = np.empty(left.shape, np.int64)
        for start in range(0, len(left), _BATCH):
            part = slice(start, start + _BATCH)
            matrices = (left[part].astype(float) @ constants).reshape(-1, self.rank, self.rank)
            found[part] = np.einsum("ni,nij->nj", right[part].astype(float), matrices)
        return found

    def invert(self, rows: Array) -> Array:
        """Return the inverses of elements of reduced norm 1, which are their conjugates."""
        return integer_array(product(rows, self._conjugation) // self._denominator)

    def has_norm_one(self, rows: Array) -> Array:
        """Return for each row whether its element has the reduced norm 1."""
        norms = self.multiply(rows, product(rows, self._conjugation))
        return (norms == self.one * self._denominator).all(axis=1)

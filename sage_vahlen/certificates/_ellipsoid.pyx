# cython: boundscheck=False, wraparound=False
r"""
The integer points of an ellipsoid, by the method of Fincke and Pohst in integer arithmetic.

The ellipsoid is `\sum_k w_k^2 (x_k + \sum_{j > k} \mu_{kj} x_j)^2 \le 1`. We are given the
`w_k` and the `\mu_{kj}` times `U = 2^{24}`, rounded down to integers. The coordinates are chosen
from the last to the first, and a choice is dropped only when a lower bound for the squares so far
is over 1. So no point is missed, and the caller removes the few that lie just outside.

The lower bound: each rounded `U \mu_{kj}` is off by less than 1, so `U` times the bracket is off by
at most `\sum_{j > k} |x_j|`. That is taken from its absolute value, and all else is rounded down.

Nothing overflows 63 bits. With the limits below, a bracket is under `2^{12 + 25 + 24 + 1}`. A walk
away from the centre stops at its first term over `U`, so a product is under `2^{49} + 2^{24 + 32}`.

EXAMPLES::

    sage: import numpy as np
    sage: from sage_vahlen.certificates._ellipsoid import PRECISION, half_ellipsoid
    sage: disc_of_radius_2 = np.array([[1, 0], [0, 1]], dtype=np.int64) << (PRECISION - 1r)
    sage: sorted(half_ellipsoid(disc_of_radius_2).tolist())
    [[-1, 1], [0, 1], [0, 2], [1, 0], [1, 1], [2, 0]]
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

import numpy as np

from ..support.errors import TooLargeError

cdef enum:
    BITS = 24
    UNIT = 1 << 24
    MAX_RANK = 1 << 12
    # In a reduced basis mu is about 1/2 at most.
    MAX_MU = 1 << 25
    MAX_COORDINATE = 1 << 24

PRECISION = BITS
#: A larger weight must be lowered to this, which only makes the ellipsoid larger.
MAX_WEIGHT = 2**32


cdef class _Search:
    cdef const int64_t[:, ::1] table
    cdef vector[int64_t] x
    cdef vector[int64_t] found

    cdef int choose(self, Py_ssize_t k, int64_t room, int64_t error) except -1:
        """
        Try the values of coordinate ``k``, given the later ones.

        ``room`` is at least `U^2` times what their squares leave of 1, and ``error`` is the sum
        of their absolute values.
        """
        cdef int64_t shift = 0, step, value, distance, term
        cdef Py_ssize_t j, rank = self.x.size()
        if k < 0:
            if error:
                self.found.insert(self.found.end(), self.x.begin(), self.x.end())
            return 0
        PyErr_CheckSignals()
        for j in range(k + 1, rank):
            shift += self.table[k, j] * self.x[j]

        # Walk up from the centre, and then down from it. The term grows along each walk.
        for step in (1, -1):
            if step < 0 and not error:
                # The later coordinates are 0, so these points are the negatives of the others.
                break
            value = -(shift // UNIT) if step > 0 else -(shift // UNIT) - 1
            while True:
                if not -MAX_COORDINATE < value < MAX_COORDINATE:
                    raise TooLargeError(
                        "the check needs short vectors with coordinates over the limit of "
                        f"{MAX_COORDINATE}"
                    )
                distance = max(step * (value * UNIT + shift) - error, 0)
                term = (distance * self.table[k, k]) >> BITS
                if term > UNIT or term * term > room:
                    break
                self.x[k] = value
                self.choose(k - 1, room - term * term, error + max(value, -value))
                value += step
        return 0


def half_ellipsoid(const int64_t[:, ::1] table):
    r"""
    Rows that include one of `x` and `-x`, for each non-zero integer point `x` of the ellipsoid.

    ``table`` has the rounded `U w_k` on its diagonal, and the rounded `U \mu_{kj}` above it.
    """
    cdef Py_ssize_t j, k, rank = table.shape[0]
    cdef int64_t max_weight = MAX_WEIGHT
    if not 0 < rank == table.shape[1] <= MAX_RANK:
        raise ValueError(f"the table must be square, with 1 to {MAX_RANK} rows")
    for k in range(rank):
        if not 0 <= table[k, k] <= max_weight:
            raise ValueError("a weight is out of range")
        for j in range(k + 1, rank):
            if not -MAX_MU <= table[k, j] <= MAX_MU:
                raise ValueError("the basis is not reduced")

    cdef _Search search = _Search()
    search.table = table
    search.x.resize(rank)
    search.choose(rank - 1, <int64_t>UNIT * UNIT, 0)

    points = np.empty(search.found.size(), dtype=np.int64)
    cdef int64_t[::1] flat = points
    for j in range(flat.shape[0]):
        flat[j] = search.found[j]
    return points.reshape(-1, rank)

# cython: boundscheck=False, wraparound=False
r"""
The integer points of an ellipsoid, by the method of Fincke and Pohst in integer arithmetic.

The ellipsoid is where a positive definite quadratic form in `x_0, x_1, \ldots` is at most 1.
With its squares completed, the ellipsoid is `\sum_k (w_k b_k)^2 \le 1`. Here `w_k > 0` is a
*weight*, and `b_k = x_k + \sum_{j > k} \mu_{kj} x_j` depends only on the coordinates from `k` on.
The numbers `U w_k` and `U \mu_{kj}`, where `U = 2^{24}`, are computed exactly and then rounded down
to integers. ``integers.py`` and ``tubes.py`` call this module.

**No point is missed.** The coordinates are chosen from the last to the first. Each rounded
`U \mu_{kj}` is off by less than 1, so the computed `U b_k` is off by at most `\sum_{j > k} |x_j|`.
We subtract that error from its absolute value and round everything else down. This gives an integer
*term* between 0 and `U w_k |b_k|`. A choice is dropped only when the squares of the terms so far
add up to more than `U^2`, and then no point of the ellipsoid extends it. A few points just outside
the ellipsoid are listed too, and the caller removes them.

**Nothing overflows 63 bits.** The computed `U b_k` is a sum of at most ``MAX_RANK`` products, each
at most ``MAX_MU`` times ``MAX_COORDINATE``, so it is under `2^{12 + 25 + 24 + 1}`. The values of
`x_k` are tried outwards from the zero of `b_k`, and the first term over `U` ends the walk. A term
is ``distance`` times `U w_k`, divided by `U`. That product was under `2^{49}` at the step before,
and one step adds at most `U` times ``MAX_WEIGHT``, which is `2^{24 + 32}`. Only terms up to `U` are
squared.

EXAMPLES::

    sage: from sage_vahlen.certificates._ellipsoid import half_ellipsoid
    sage: sorted(half_ellipsoid([[1, 0], [0, 1]], 4).tolist())
    [[-1, 1], [0, 1], [0, 2], [1, 0], [1, 1], [2, 0]]
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from math import isqrt

import numpy as np

from ..support.errors import TooLargeError, VerificationError

cdef enum:
    # The number U of the header is UNIT, which is 2 to the power BITS.
    BITS = 24
    UNIT = 1 << 24
    # A form with more variables is refused.
    MAX_RANK = 1 << 12
    # A larger value of U |mu| is refused. In an LLL-reduced basis |mu| is at most about 1/2.
    MAX_MU = 1 << 25
    # A search that reaches a coordinate of this size raises TooLargeError.
    MAX_COORDINATE = 1 << 24

#: A larger `U w_k` is lowered to this, which only makes the ellipsoid larger.
MAX_WEIGHT = 2**32


cdef class _Enumeration:
    """The state of one search: the current point ``x``, and the points found, in one flat list."""

    # Row k has the rounded U w_k at position k, and the rounded U mu_kj at each later position j.
    cdef vector[vector[int64_t]] table
    cdef vector[int64_t] x
    cdef vector[int64_t] found

    cdef int complete_squares(self, list gram, bound) except -1:
        r"""
        Fill the table for the form ``gram / bound``, by Bareiss's elimination in Python's integers.

        Let `d_k` be the determinant of the first `k` rows and columns of ``gram``. Before step `k`,
        the rows from `k` on are `d_k` times those of Gaussian elimination. They are integers, so
        the division in each step is exact. The pivot is `d_{k+1}`, which gives
        `w_k^2 = d_{k+1} / (d_k \cdot \mathrm{bound})`, and `\mu_{kj}` is an entry over the pivot.
        """
        cdef Py_ssize_t i, j, k, rank = len(gram)
        # The matrix is symmetric, so only its upper triangle is kept up to date.
        cdef list row, later, rows = [list(given) for given in gram]
        self.table.assign(rank, vector[int64_t](rank))
        previous = 1
        for k in range(rank):
            PyErr_CheckSignals()
            row = rows[k]
            pivot = row[k]
            if pivot <= 0:
                raise VerificationError("a form of the check is not positive definite")
            self.table[k][k] = min(isqrt((pivot << 2 * BITS) // (previous * bound)), MAX_WEIGHT)
            for i in range(k + 1, rank):
                mu = (row[i] << BITS) // pivot
                if abs(mu) > MAX_MU:
                    raise ValueError("the basis is not reduced")
                self.table[k][i] = mu
                later = rows[i]
                for j in range(i, rank):
                    later[j] = (pivot * later[j] - row[i] * row[j]) // previous
            previous = pivot
        return 0

    cdef int choose(self, Py_ssize_t k, int64_t budget, int64_t error) except -1:
        """
        Append to ``found`` the points whose coordinates after ``k`` are those of ``x``.

        ``budget`` is `U^2` minus the squares of the terms of those coordinates. ``error`` is the
        sum of their absolute values, so it is 0 exactly when they all are.
        """
        cdef int64_t shift = 0, step, value, distance, term
        cdef Py_ssize_t j, rank = self.x.size()
        if k < 0:
            # All coordinates are chosen. Keep the point unless it is the origin.
            if error:
                self.found.insert(self.found.end(), self.x.begin(), self.x.end())
            return 0
        PyErr_CheckSignals()
        # Up to the error, U b_k is U x_k + shift.
        for j in range(k + 1, rank):
            shift += self.table[k][j] * self.x[j]

        # Walk up through the values with U x_k + shift >= 0, and then down through the others. The
        # term never falls along a walk, so the first value that is too large ends the walk.
        for step in (1, -1):
            if step < 0 and not error:
                # The later coordinates are 0, so these points are the negatives of the others.
                break
            # This division must round down, as in Python, so the directive cdivision must stay off.
            value = -(shift // UNIT) if step > 0 else -(shift // UNIT) - 1
            while True:
                if not -MAX_COORDINATE < value < MAX_COORDINATE:
                    raise TooLargeError(
                        "the check needs short vectors with coordinates over the limit of "
                        f"{MAX_COORDINATE}"
                    )
                distance = max(step * (value * UNIT + shift) - error, 0)
                term = (distance * self.table[k][k]) >> BITS
                if term > UNIT or term * term > budget:
                    break
                self.x[k] = value
                self.choose(k - 1, budget - term * term, error + max(value, -value))
                value += step
        return 0


def half_ellipsoid(list gram, bound):
    """
    Return rows that include `x` or `-x`, for each non-zero integer `x` where a form is at most
    ``bound``.

    ``gram`` is the list of the rows of an LLL-reduced Gram matrix, and ``bound`` is positive.
    """
    cdef Py_ssize_t j, rank = len(gram)
    if not 0 < rank <= MAX_RANK or set(map(len, gram)) != {rank}:
        raise ValueError(f"the Gram matrix must be square, with 1 to {MAX_RANK} rows")

    cdef _Enumeration search = _Enumeration()
    search.complete_squares(gram, int(bound))
    search.x.resize(rank)
    search.choose(rank - 1, <int64_t>UNIT * UNIT, 0)

    points = np.empty(search.found.size(), dtype=np.int64)
    cdef int64_t[::1] flat = points
    for j in range(flat.shape[0]):
        flat[j] = search.found[j]
    return points.reshape(-1, rank)

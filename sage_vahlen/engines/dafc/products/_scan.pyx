# cython: boundscheck=False, wraparound=False
r"""
The loops over all neighbours of the base point, in a product of hyperbolic spaces.

A *point* has four coordinates for each factor, so an array of points has the axes point, factor and
coordinate. The *pairing* of two points is the sum of the products of all their coordinates, and
the term of each factor is positive (``action.py``). So most sums can be dropped after one term,
which a product of matrices could not do.

These functions only suggest, in floating point. They release Python's lock, so that threads can
share a search.
"""

from libcpp.vector cimport vector

import numpy as np

#: A sum counts as smaller than another only below this multiple of it, so that no walk can cycle.
cdef double SURELY_LESS = 1 - 1e-7


cdef inline double dot(const double* x, const double* y) noexcept nogil:
    return (x[0] * y[0] + x[1] * y[1]) + (x[2] * y[2] + x[3] * y[3])


cdef inline double pairing(
    const double* x, const double* y, Py_ssize_t factors, double bound
) noexcept nogil:
    """Return the pairing of two points, or a partial sum that has reached ``bound``."""
    cdef double total = 0
    cdef Py_ssize_t k
    for k in range(factors):
        total += dot(x + 4 * k, y + 4 * k)
        if total >= bound:
            break
    return total


def nearest(const double[:, :, ::1] points, const double[:, :, ::1] targets):
    """Return for each target the position of the first point with the least pairing."""
    found = np.zeros(targets.shape[0], np.intp)
    cdef Py_ssize_t[::1] positions = found
    cdef Py_ssize_t factors = points.shape[1]
    cdef Py_ssize_t t, p
    cdef double least, value
    with nogil:
        for t in range(targets.shape[0]):
            least = 1e300
            for p in range(points.shape[0]):
                value = pairing(&points[p, 0, 0], &targets[t, 0, 0], factors, least)
                if value < least:
                    least = value * SURELY_LESS
                    positions[t] = p
    return found


def close_pairs(const double[:, :, ::1] left, const double[:, :, ::1] right, double bound):
    """Return the positions, as two arrays, of all pairs of points with a pairing below a bound."""
    cdef vector[Py_ssize_t] pairs
    cdef Py_ssize_t i, j
    with nogil:
        for i in range(left.shape[0]):
            for j in range(right.shape[0]):
                if pairing(&left[i, 0, 0], &right[j, 0, 0], left.shape[1], bound) < bound:
                    pairs.push_back(i)
                    pairs.push_back(j)
    if pairs.empty():
        return np.zeros((2, 0), np.intp)
    return np.array(<Py_ssize_t[:pairs.size()]>&pairs[0]).reshape(-1, 2).T


def first_below(const double[:, :, ::1] points, const double[:, :, :, ::1] corners, double bound):
    """
    Return for each box the position of the first point whose term with every corner is below
    ``bound``, or -1. The axes of ``corners`` are box, factor, corner and coordinate.
    """
    found = np.full(corners.shape[0], -1, np.intp)
    cdef Py_ssize_t[::1] positions = found
    cdef Py_ssize_t box, p, k, c
    cdef bint is_below
    with nogil:
        for box in range(corners.shape[0]):
            for p in range(points.shape[0]):
                is_below = True
                for c in range(corners.shape[2]):
                    for k in range(corners.shape[1]):
                        is_below &= dot(&points[p, k, 0], &corners[box, k, c, 0]) < bound
                    if not is_below:
                        break
                if is_below:
                    positions[box] = p
                    break
    return found

r"""
Exact linear algebra on tuples of integers of any size.

A vector is a tuple, and a matrix is a tuple of rows that acts on column vectors. The searches build
and hash millions of vectors with about six entries. Sage's vectors take microseconds to build and
must be made immutable before they are hashed, so the package computes with tuples instead.

``Vec`` and ``Mat`` are the exact C++ vectors and matrices of ``linear.hpp``. ``to_vec(x, n)`` and
``to_mat(rows, n)`` convert tuples to them, and raise ``ValueError`` unless the vector, or each row,
has ``n`` entries. The functions ``from_...`` convert back.

EXAMPLES::

    sage: from sage_vahlen.linear._kernel.vectors import apply, dot, primitive, vector_orbit
    sage: dot((2^60, 2^60), (2^60, 2^60)) == 2^121
    True
    sage: apply(((0, 1), (10^30, 0)), (2, 3))
    (3, 2000000000000000000000000000000)
    sage: primitive((4, -6, 0))
    (2, -3, 0)
    sage: vector_orbit([(1, 2)], [((0, -1), (1, 0))])
    [(1, 2), (-2, 1), (-1, -2), (2, -1)]
"""

from cpython.exc cimport PyErr_CheckSignals
from libcpp.vector cimport vector

from .core cimport (
    Int, Mat, Vec, VectorSet, exact_dot, from_int, from_mat, from_vec, from_view, quadratic_values,
    read_matrices, to_mat, to_vec, view_dot,
)

from math import gcd


cpdef object dot(tuple u, tuple v):
    """Return the dot product of two vectors of the same length."""
    return from_int(exact_dot(to_vec(u, len(v)), to_vec(v, len(v))))


cpdef tuple apply(tuple matrix, tuple x):
    """Return ``matrix`` times the column ``x``: the dot product of each row with ``x``."""
    if not x:
        return (0,) * len(matrix)
    return from_vec(to_mat(matrix, len(x)).times(to_vec(x, len(x))))


cpdef tuple transpose(tuple matrix):
    """Return the matrix whose rows are the columns of ``matrix``."""
    return tuple(zip(*matrix))


cpdef tuple multiply(tuple left, tuple right):
    """Return the matrix product ``left * right``."""
    if not (right and right[0]):
        return ((),) * len(left)
    return from_mat(to_mat(left, len(right)) * to_mat(right, len(right[0])))


def divide(tuple matrix, divisor):
    """Return ``matrix / divisor``, for an integer that divides every entry, which is unchecked."""
    return tuple([tuple([entry // divisor for entry in row]) for row in matrix])


cpdef tuple combine(a, tuple u, b, tuple v):
    """Return the linear combination ``a*u + b*v`` of two vectors. Their lengths must agree."""
    cdef Py_ssize_t i
    return tuple([a * u[i] + b * v[i] for i in range(len(u))])


cpdef tuple primitive(tuple x):
    """Return ``x`` divided by the greatest common divisor of its entries. Zero stays zero."""
    divisor = gcd(*x)
    if divisor <= 1:
        return x
    return tuple([entry // divisor for entry in x])


def evaluate_forms(tuple forms, tuple points):
    """
    Return, for each of the ``points`` `x`, the tuple of the values `x^T A x` of the ``forms``.

    Each form is a square matrix `A`, flattened row by row to one tuple.
    """
    if not points:
        return points
    cdef int rank = len(points[0])
    return from_mat(quadratic_values(to_mat(forms, rank * rank), to_mat(points, rank)))


cdef class Images:
    """A non-empty list of square matrices, converted once so as to be applied to many vectors."""

    cdef vector[Mat] matrices

    def __init__(self, matrices):
        read_matrices(self.matrices, matrices, len(matrices[0]))

    def of(self, tuple x):
        """Return the image of ``x`` under each of the matrices, in their order."""
        cdef Vec point = to_vec(x, self.matrices[0].width)
        return [from_vec(self.matrices[k].times(point)) for k in range(self.matrices.size())]

    def least(self, tuple x):
        """Return the lexicographically least image of ``x``, and the position of its matrix."""
        cdef int rank = self.matrices[0].width
        cdef Vec point = to_vec(x, rank)
        cdef Vec least = self.matrices[0].times(point)
        cdef Int entry
        cdef size_t k, position = 0
        cdef int i
        for k in range(1, self.matrices.size()):
            # The first coordinate that differs decides, so most images are not computed in full.
            for i in range(rank):
                entry = view_dot(self.matrices[k][i], point)
                if entry < least[i]:
                    least = self.matrices[k].times(point)
                    position = k
                if position == k or least[i] < entry:
                    break
        return from_vec(least), position


def vector_orbit(starts, matrices):
    """
    Return the orbit of the vectors ``starts`` under the finite group that ``matrices`` generate.

    The list begins with the distinct ``starts``, and goes on in breadth-first order.
    """
    cdef list given = list(starts)
    if not given:
        return given
    cdef int rank = len(given[0])
    cdef vector[Mat] generators
    read_matrices(generators, matrices, rank)
    cdef VectorSet orbit = VectorSet(rank)
    for x in given:
        orbit.add_if_new(to_vec(x, rank))

    # The set numbers its vectors in the order of arrival, so it also serves as the queue.
    cdef int done = 0
    cdef size_t k
    while done < orbit.size():
        PyErr_CheckSignals()
        for k in range(generators.size()):
            orbit.add_if_new(generators[k].times_view(orbit[done]))
        done += 1
    return [from_view(orbit[k]) for k in range(done)]

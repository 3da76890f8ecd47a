r"""
The integer points of an ellipsoid that lie on a quadric. ``ellipsoid.hpp`` explains the method.

A quadric is the set of solutions of one quadratic equation. Below, ``z.A.z`` means `z^T A z`, and
``b.z`` is the dot product.

No point is missed, and the proofs of the package rely on that. A point that lies outside the
ellipsoid by a rounding error may be listed too. PARI and fpylll give no such guarantee, and cannot
use a quadric or half-spaces to shorten the search; ``benchmarks/libraries_kernel.py`` times them.

EXAMPLES:

The disc `x^2 + y^2 - 2x \le 0`, and then the points of the circle `x^2 + y^2 = 25` with `x \ge 4`::

    sage: from sage_vahlen.linear._kernel.ellipsoid import Ellipsoids
    sage: discs = Ellipsoids(((1, 0), (0, 1)))
    sage: sorted(discs.points((-1, 0), 0))
    [(0, 0), (1, -1), (1, 0), (1, 1), (2, 0)]
    sage: circle = (((1, 0), (0, 1)), (0, 0), -25)
    sage: sorted(discs.points((0, 0), -100, quadric=circle, halfspaces=[((1, 0), -4)]))
    [(4, -3), (4, 3), (5, 0)]
"""

from libcpp.vector cimport vector

from .core cimport Int, Mat, Vec, from_mat, to_int, to_mat, to_vec

from ...support.threads import thread_count

cdef extern from "linear/_kernel/ellipsoid.hpp" namespace "kernel":
    cdef cppclass SumOfSquares:
        int rank
        SumOfSquares()
        SumOfSquares(Mat) except +
    cdef cppclass Quadric:
        Mat matrix
        Vec linear
        Int constant
    cdef cppclass Region:
        Vec linear, offsets
        Int constant, scale
        Mat halfspaces
    Mat points_in(SumOfSquares, Quadric, vector[Region], int) except +


cdef Mat read_rows(rows, int width) except *:
    """Convert a matrix whose rows are any sequences of integers."""
    return to_mat(tuple([tuple(row) for row in rows]), width)


cdef class Ellipsoids:
    """
    The ellipsoids, of any centre and size, whose quadratic part is the integer matrix ``gram``.

    A matrix that is not positive definite raises :class:`ValueError`. The searches are quick only
    if the matrix is LLL-reduced.
    """

    # The form ``gram`` with its squares completed, which all the searches share.
    cdef SumOfSquares squares

    def __init__(self, gram):
        self.squares = SumOfSquares(read_rows(gram, len(gram)))

    def points(self, linear, constant, scale=1, quadric=None, halfspaces=()):
        """
        Return the integer vectors ``z`` with ``scale * z.gram.z + 2 * linear.z + constant <= 0``.

        All the data are integers, and ``scale`` is positive. With ``quadric = (A, b, c)``, where
        ``A`` is symmetric, the points must also satisfy ``z.A.z + 2 * b.z + c = 0``. For each pair
        ``(a, c)`` in ``halfspaces`` they must satisfy ``a.z + c >= 0``.
        """
        return self.points_in_each([(linear, constant, scale, halfspaces)], quadric)

    def points_in_each(self, regions, quadric=None):
        """
        Return the :meth:`points` of several regions in one list, which may have repetitions.

        Each region is a tuple ``(linear, constant, scale, halfspaces)``.
        """
        cdef int rank = self.squares.rank
        cdef vector[Region] converted
        cdef Region region
        cdef Quadric equation
        for linear, constant, scale, halfspaces in regions:
            region.linear = to_vec(tuple(linear), rank)
            region.constant = to_int(constant)
            region.scale = to_int(scale)
            region.halfspaces = read_rows([form for form, _ in halfspaces], rank)
            region.offsets = to_vec(tuple([offset for _, offset in halfspaces]), len(halfspaces))
            converted.push_back(region)
        if quadric is not None:
            equation.matrix = read_rows(quadric[0], rank)
            equation.linear = to_vec(tuple(quadric[1]), rank)
            equation.constant = to_int(quadric[2])
        return list(from_mat(points_in(self.squares, equation, converted, thread_count())))

# cython: cdivision=True
r"""
The integer points of an ellipsoid that lie on a quadric, with a proof that none is missed.

This is the search of Fincke and Pohst. The sum of squares comes from exact, fraction-free
elimination. The search itself bounds each coordinate in ball arithmetic: every floating-point
quantity is widened by ``SLACK`` times the size of its terms, which is more than the rounding error
of a sum of 4096 of them. So the points returned include all the solutions, and may include a few
near misses; callers test them exactly.

PARI's ``qfminim`` has no centre, no quadric and no such guarantee.

EXAMPLES::

    sage: from sage_vahlen.geometry._kernel.ellipsoid import Ellipsoids
    sage: discs = Ellipsoids(((1, 0), (0, 1)))
    sage: sorted(discs.points((-1, 0), 0))
    [(0, 0), (1, -1), (1, 0), (1, 1), (2, 0)]
    sage: circle = (((1, 0), (0, 1)), (0, 0), -25)
    sage: sorted(discs.points((0, 0), -100, quadric=circle, halfspaces=[((1, 0), -4)]))
    [(4, -3), (4, 3), (5, 0)]
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport ceil, fabs, floor, sqrt
from libcpp.vector cimport vector

from .integers cimport int128

from math import isqrt

ctypedef unsigned long long residue

cdef double SLACK = 2.0 ** -40
cdef double LARGEST_COORDINATE = 2.0 ** 50
cdef object WORD = (<object>1) << 64


cdef class Ellipsoids:
    """The ellipsoids that share one positive definite integer matrix ``gram``."""

    cdef int rank
    # Row i of the fraction-free elimination; its entry i is the leading minor of size i + 1.
    cdef list rows
    cdef vector[double] weights, slopes

    def __init__(self, gram):
        cdef int i, j, k, rank = len(gram)
        cdef list pivot_row, row
        self.rank = rank
        self.rows = [[int(entry) for entry in line] for line in gram]
        self.slopes.resize(rank * rank, 0)
        previous = 1
        for i in range(rank):
            PyErr_CheckSignals()
            pivot_row = self.rows[i]
            pivot = pivot_row[i]
            if pivot <= 0:
                raise ValueError("the form is not positive definite")
            self.weights.push_back(pivot / previous)
            for j in range(i + 1, rank):
                self.slopes[i * rank + j] = pivot_row[j] / pivot
                row, factor = self.rows[j], pivot_row[j]
                for k in range(j, rank):
                    row[k] = (pivot * row[k] - factor * pivot_row[k]) // previous
            previous = pivot

    def points(self, linear, constant, scale=1, quadric=None, halfspaces=()):
        """
        The integer vectors ``z`` with ``scale * z.gram.z + 2 * linear.z + constant <= 0``.

        ``quadric = (A, b, c)`` asks for ``z.A.z + 2 * b.z + c = 0`` too, and each ``(a, c)`` in
        ``halfspaces`` for ``a.z + c >= 0``.
        """
        cdef int i, j
        cdef Search search = Search(self)
        column, scale = [int(entry) for entry in linear], int(scale)
        rest, previous = int(constant) * scale, 1
        for i in range(self.rank):
            row = self.rows[i]
            pivot = row[i]
            search.shifts.push_back(column[i] / (pivot * scale))
            rest = (pivot * rest - column[i] * column[i]) // previous
            for j in range(i + 1, self.rank):
                column[j] = (pivot * column[j] - row[j] * column[i]) // previous
            previous = pivot
        if rest > 0:
            return []
        if quadric is not None:
            search.set_quadric(quadric[0], quadric[1], quadric[2])
        for coefficients, offset in halfspaces:
            for entry in (*coefficients, offset):
                search.halfspaces.push_back(float(entry))
        search.descend(
            self.rank - 1, -rest / (previous * scale * scale), search.constant, search.safe_size > 0
        )
        return search.found


cdef class Search:
    """One enumeration. The quadric is evaluated modulo 2^64, which loses no solution."""

    cdef Ellipsoids shape
    cdef int rank
    cdef list found
    cdef vector[long long] z
    cdef vector[double] shifts, halfspaces
    cdef vector[residue] matrix
    # Row ``level``: the quadric's linear part once the coordinates above ``level`` are fixed.
    cdef vector[residue] linear
    cdef residue constant
    # While no coordinate exceeds this, the residues are the true values and the first
    # coordinate comes from a square root instead of a loop.
    cdef long long safe_size
    cdef unsigned int steps

    def __init__(self, Ellipsoids shape):
        self.shape, self.rank, self.found = shape, shape.rank, []
        self.z.resize(self.rank, 0)
        self.matrix.resize(self.rank * self.rank, 0)
        self.linear.resize(self.rank * self.rank, 0)

    cdef set_quadric(self, matrix, linear, constant):
        cdef int i, j
        self.constant = constant % WORD
        largest = 1
        for i in range(self.rank):
            self.linear[(self.rank - 1) * self.rank + i] = linear[i] % WORD
            largest = max(largest, abs(linear[i]))
            for j in range(self.rank):
                self.matrix[i * self.rank + j] = matrix[i][j] % WORD
                largest = max(largest, abs(matrix[i][j]))
        # These keep the constant term below 2^61 and the discriminant below 2^100.
        if matrix[0][0] != 0 and largest < WORD >> 27 and abs(constant) < WORD >> 4:
            self.safe_size = (isqrt((WORD >> 4) // largest) - 1) // self.rank

    cdef int descend(self, int level, double room, residue value, bint safe) except -1:
        cdef int j, rank = self.rank
        cdef double term, centre = self.shifts[level]
        cdef double size = fabs(centre)
        for j in range(level + 1, rank):
            term = self.shape.slopes[level * rank + j] * self.z[j]
            centre += term
            size += fabs(term)
        cdef double weight = self.shape.weights[level]
        cdef double reach = sqrt(room / weight)
        cdef double error = SLACK * (size + reach)
        if not size + reach < LARGEST_COORDINATE:
            raise OverflowError("the ellipsoid is too large to search")
        cdef long long low = <long long>ceil(-centre - reach - error)
        cdef long long high = <long long>floor(-centre + reach + error)
        if level == 0:
            return self.finish(low, high, value, safe)

        cdef residue* linear = &self.linear[level * rank]
        cdef residue* row = &self.matrix[level * rank]
        cdef long long z
        cdef residue w
        cdef double gap, left
        for z in range(low, high + 1):
            self.steps += 1
            if self.steps & 0xFFFF == 0:
                PyErr_CheckSignals()
            gap = max(fabs(z + centre) - error, 0.0)
            left = room * (1 + SLACK) - weight * gap * gap
            if left < 0:
                continue
            self.z[level], w = z, <residue>z
            for j in range(level):
                linear[j - rank] = linear[j] + row[j] * w
            self.descend(
                level - 1, left, value + w * (row[level] * w + 2 * linear[level]),
                safe and -self.safe_size <= z <= self.safe_size,
            )
        return 0

    cdef int finish(self, long long low, long long high, residue value, bint safe) except -1:
        """Find the first coordinate, a root of ``a z^2 + 2 b z + value``."""
        cdef residue a = self.matrix[0], b = self.linear[0]
        cdef long long z, root, signed_a = <long long>a, signed_b = <long long>b
        cdef int128 discriminant
        if not safe:
            for z in range(low, high + 1):
                if z & 0xFFFFF == 0xFFFFF:
                    PyErr_CheckSignals()
                if <residue>z * (a * <residue>z + 2 * b) + value == 0:
                    self.report(z)
            return 0
        discriminant = <int128>signed_b * signed_b - <int128>signed_a * <long long>value
        if discriminant < 0 or low > high:
            return 0
        if discriminant >> 62 == 0:
            root = <long long>(sqrt(<double><long long>discriminant) + 0.5)
        else:
            root = <long long>(sqrt(<double>discriminant) + 0.5)
        if <int128>root * root != discriminant:
            return 0
        self.report_quotient(root - signed_b, signed_a, low, high)
        if root != 0:
            self.report_quotient(-root - signed_b, signed_a, low, high)
        return 0

    cdef int report_quotient(self, long long n, long long d, long long low, long long high) except -1:
        if n % d == 0 and low <= n // d <= high:
            self.report(n // d)
        return 0

    cdef int report(self, long long first) except -1:
        cdef size_t start = 0
        cdef double term, total, size
        cdef int j
        self.z[0] = first
        while start < self.halfspaces.size():
            total = self.halfspaces[start + self.rank]
            size = fabs(total)
            for j in range(self.rank):
                term = self.halfspaces[start + j] * self.z[j]
                total += term
                size += fabs(term)
            if total < -SLACK * size:
                return 0
            start += self.rank + 1
        self.found.append(tuple(self.z))
        return 0

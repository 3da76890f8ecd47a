# cython: boundscheck=False, wraparound=False, cdivision=True
r"""
The short vectors of a positive definite form, with a proof that none is missed.

The method is that of Fincke and Pohst. Write the Gram matrix `A`, of size `n`, as `R^T R` with `R`
upper triangular. The value of the form at `z` is then the sum of the squares of the entries of
`Rz`, and the last `k` entries depend only on the last `k` coordinates of `z`. So the coordinates
are chosen from last to first, and a choice is dropped once its partial sum exceeds the bound.

We compute in floating point, with the rounding unit `u = 2^{-53}`. A sum of `n` products then errs
by at most about `nu` times the sum of their absolute values (Higham, *Accuracy and Stability of
Numerical Algorithms*, chapters 3 and 10). Let `D` be the diagonal of `A`. Column `j` of `R` has
about the length `\sqrt{D_j}`, so the Cauchy-Schwarz inequality gives two bounds:

- If Cholesky's method runs to its end, its `R^T R` differs from the input by at most
  `2(n + 2)u \sqrt{D_i D_j}` in entry `(i, j)`, and so by at most `2n(n + 2)u \, z^T D z` at `z`.
- Evaluating `|Rz|^2` errs by at most `4n(n + 2)u \, z^T D z`.

We factor `A - 2^{-32} D` in place of `A`. For `n \le 256` that margin exceeds both errors together,
since `6n(n + 2)u < 2^{-34}`. So success proves that `A` is positive definite, and each computed
partial sum is below `z^T A z`.

PARI's ``qfminim`` and fpylll give no such proof. ``_kernel/ellipsoid.pyx`` gives one, but is
slower, because it also handles ellipsoids that are not centred at 0, and a further equation.

EXAMPLES::

    sage: import numpy
    sage: from sage_vahlen.linear._fincke_pohst import half_ball
    sage: half_ball(numpy.array([[2.0, 1.0], [1.0, 2.0]]), 2).tolist()
    [[1, 0], [0, 1], [-1, 1]]
    sage: half_ball(numpy.ones((2r, 2r)), 2) is None
    True
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport ceil, sqrt
from libcpp.vector cimport vector

import numpy as np

#: The diagonal is lowered by this fraction of itself, which outweighs all rounding errors.
cdef double MARGIN = 2.0 ** -32
#: The largest size of a form for which the margin is proved to suffice. Larger ones give ``None``.
cdef int MAX_SIZE = 256


cdef class FinckePohst:
    """The state of one enumeration. Each square matrix is stored row after row."""

    cdef int size
    cdef double bound
    # The number of calls of ``descend``, counted so as to look for Ctrl-C from time to time.
    cdef unsigned int nodes_visited
    # Row j is column j of the Cholesky factor R.
    cdef vector[double] factor
    # The coordinates that are being tried.
    cdef vector[double] z
    # Row j is what the coordinates of z after the j-th contribute to Rz.
    cdef vector[double] sums
    # The short vectors so far, one after another.
    cdef vector[double] found

    def __init__(self, int size, double bound):
        self.size = size
        self.bound = bound
        self.factor.resize(size * size, 0)
        self.sums.resize(size * size, 0)
        self.z.resize(size, 0)

    cdef bint factorise(self, const double[:, ::1] gram):
        """Find the Cholesky factor of ``gram`` less the margin, and return whether there is one."""
        cdef int i, j, k
        cdef int n = self.size
        cdef double value
        for j in range(n):
            for i in range(j + 1):
                value = gram[i, j] if i < j else gram[j, j] * (1 - MARGIN)
                for k in range(i):
                    value -= self.factor[i * n + k] * self.factor[j * n + k]
                if i == j and not value > 0:
                    return False
                self.factor[j * n + i] = value / self.factor[i * n + i] if i < j else sqrt(value)
        return True

    cdef int descend(self, int position, double used) except -1:
        """
        Try all values of the coordinates up to ``position``, and record the short vectors.

        The later coordinates are fixed, and ``used`` is their partial sum of squares.
        """
        cdef int i, step
        cdef int n = self.size
        cdef double* column = &self.factor[position * n]
        cdef double* sums = &self.sums[position * n]
        cdef double z, term, partial_sum
        cdef double start = ceil(-sums[position] / column[position])
        self.nodes_visited += 1
        if self.nodes_visited & 0xFFFF == 0:
            PyErr_CheckSignals()
        # The new square is least near ``start``, so go up from there and then down. While all later
        # coordinates are 0, that is while ``used`` is 0, go only up. That lists just one of each
        # vector and its negative.
        for step in range(1, -2 if used > 0 else 0, -2):
            z = start if step > 0 else start - 1
            while True:
                term = sums[position] + column[position] * z
                partial_sum = used + term * term
                if partial_sum > self.bound:
                    break
                self.z[position] = z
                if position > 0:
                    # Fill in row ``position - 1`` of ``self.sums``, which starts n places earlier.
                    for i in range(position):
                        sums[i - n] = sums[i] + column[i] * z
                    self.descend(position - 1, partial_sum)
                elif partial_sum > 0:
                    for i in range(n):
                        self.found.push_back(self.z[i])
                z += step
        return 0


def half_ball(const double[:, ::1] gram, double bound):
    """
    Return, as rows, the non-zero integer vectors at which the form is at most ``bound``.

    Of `z` and `-z`, the one whose last non-zero coordinate is positive is listed. Vectors that
    exceed the bound very slightly may be listed too. The result is ``None`` if the form could not
    be proved positive definite, or has more than 256 rows.

    ``gram`` must be a symmetric integer matrix with at least one row, rounded to floating point,
    and ``bound`` must be finite. None of this is checked.
    """
    cdef int n = gram.shape[0]
    cdef FinckePohst search = FinckePohst(n, bound)
    if n > MAX_SIZE or not search.factorise(gram):
        return None
    search.descend(n - 1, 0)
    if search.found.empty():
        return np.zeros((0, n), dtype=np.int64)
    return np.array(<double[:search.found.size()]>&search.found[0]).astype(np.int64).reshape(-1, n)

# cython: cdivision=True
r"""
LLL reduction of a positive definite form with small entries.

A search lifts tens of thousands of points, each by reducing a form of rank 4 or 8, and handing such
a form to PARI and back costs far more than the reduction. Floating point only chooses the steps;
each is a unimodular change in exact integers.

EXAMPLES::

    sage: from sage_vahlen.geometry._kernel.lll import reduce_small_form
    sage: reduce_small_form(((2, 3), (3, 5)))
    (((-2, 1), (-1, 1)), ((1, 0), (0, 1)))
    sage: reduce_small_form(((10^30, 0), (0, 1))) is None
    True
"""

from libc.math cimport fabs, rint
from libcpp.vector cimport vector

# With entries and multipliers below this, no step overflows 63 bits.
cdef long long LIMIT = 1LL << 30


cdef bint subtract(vector[long long]& m, int size, int target, int source, long long q, int stride):
    """Subtract ``q`` times one row (stride 1) or column from another. Say if it stays small."""
    cdef int k, step = size if stride == 1 else 1
    cdef bint is_small = True
    for k in range(size):
        m[target * step + k * stride] -= q * m[source * step + k * stride]
        is_small = is_small and -LIMIT < m[target * step + k * stride] < LIMIT
    return is_small


cdef void swap_with_previous(vector[long long]& m, int size, int index, int stride):
    cdef int k, here, step = size if stride == 1 else 1
    for k in range(size):
        here = index * step + k * stride
        m[here], m[here - step] = m[here - step], m[here]


cdef tuple to_rows(const vector[long long]& m, int size):
    cdef int i, j
    return tuple([tuple([m[i * size + j] for j in range(size)]) for i in range(size)])


def reduce_small_form(gram):
    """A unimodular basis and the form in it, or ``None`` if machine numbers do not suffice."""
    cdef int size = len(gram), k = 0, i, j, _
    cdef vector[long long] form, basis
    cdef vector[double] mu, square
    cdef double value
    cdef long long q
    for row in gram:
        for entry in row:
            if not -LIMIT < entry < LIMIT:
                return None
            form.push_back(entry)
    basis.resize(size * size, 0)
    mu.resize(size * size, 0)
    square.resize(size, 0)
    for i in range(size):
        basis[i * size + i] = 1

    for _ in range(200 * size * size):
        if k == size:
            return to_rows(basis, size), to_rows(form, size)
        for j in range(k + 1):
            value = form[k * size + j]
            for i in range(j):
                value -= mu[j * size + i] * mu[k * size + i] * square[i]
            if j < k:
                mu[k * size + j] = value / square[j]
        square[k] = value
        for j in range(k - 1, -1, -1):
            if not fabs(mu[k * size + j]) < LIMIT:
                return None
            if fabs(mu[k * size + j]) > 0.51:
                q = <long long>rint(mu[k * size + j])
                if not (
                    subtract(basis, size, k, j, q, 1)
                    and subtract(form, size, k, j, q, 1)
                    and subtract(form, size, k, j, q, size)
                ):
                    return None
                for i in range(j):
                    mu[k * size + i] -= q * mu[j * size + i]
                mu[k * size + j] -= q
        if k > 0 and square[k] < (0.99 - mu[k * size + k - 1] * mu[k * size + k - 1]) * square[k - 1]:
            swap_with_previous(basis, size, k, 1)
            swap_with_previous(form, size, k, 1)
            swap_with_previous(form, size, k, size)
            k -= 1
        elif square[k] > 0:
            k += 1
        else:
            return None
    return None

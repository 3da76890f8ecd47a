# cython: boundscheck=False, wraparound=False, cdivision=True
r"""
Products and Gaussian elimination for matrices of 64-bit integers.

These are the inner loops of ``arrays.py``, their only caller, which turns to integers of any size
when they fail. Nothing here overflows unnoticed: a product reports an overflow, and an elimination
works modulo a prime or modulo 2^64.

Indices are not checked. So the shapes that the docstrings ask for are preconditions, and an array
of another shape would be read or written out of bounds.

EXAMPLES::

    sage: import numpy
    sage: from sage_vahlen.linear._machine import add_product, eliminate_modulo_prime
    sage: eliminate_modulo_prime(numpy.array([[2, 1], [3, 5]], dtype="int64"))
    ([0, 1], 7)
    sage: a = numpy.array([[1, 2], [3, 2^40]], dtype="int64")
    sage: add_product(a, a, numpy.zeros_like(a))
    False
"""

from libc.stdint cimport int64_t, uint64_t

cdef extern from *:
    bint sum_overflows "__builtin_add_overflow"(int64_t, int64_t, int64_t*)
    bint product_overflows "__builtin_mul_overflow"(int64_t, int64_t, int64_t*)

cdef enum:
    # A prime below 2^31, so that a sum of two products of residues fits in 63 bits.
    MODULUS = 2147483629

PRIME = MODULUS


def add_product(const int64_t[:, ::1] left, const int64_t[:, ::1] right, int64_t[:, ::1] total):
    """
    Add the matrix ``left * right`` to ``total``, and return ``True``.

    ``total`` must have as many rows as ``left`` and as many columns as ``right``. This is not
    checked: the caller, ``arrays.product``, makes ``total`` in that shape.

    If a number overflows, return ``False`` and leave ``total`` meaningless.
    """
    cdef Py_ssize_t i, j, k
    cdef int64_t factor
    cdef int64_t term = 0
    if left.shape[1] != right.shape[0]:
        raise ValueError("the sizes of the matrices do not match")
    for i in range(left.shape[0]):
        for k in range(left.shape[1]):
            factor = left[i, k]
            if factor != 0:
                for j in range(right.shape[1]):
                    if product_overflows(factor, right[k, j], &term):
                        return False
                    if sum_overflows(total[i, j], term, &total[i, j]):
                        return False
    return True


def eliminate_modulo_prime(int64_t[:, ::1] a):
    """
    Return the positions of the pivot columns of ``a`` modulo ``PRIME``, and their determinant.

    A pivot column is one that is independent of the columns before it. The determinant is that of
    the square matrix of those columns, modulo ``PRIME``, or 0 if there are fewer of them than rows.
    The entries of ``a`` must lie between 0 and ``PRIME - 1``, and are overwritten.
    """
    cdef Py_ssize_t i, j, k
    cdef Py_ssize_t row = 0
    cdef Py_ssize_t height = a.shape[0], width = a.shape[1]
    cdef int64_t factor, pivot
    # The determinant is kept as a fraction, so that only one modular inverse is needed.
    cdef int64_t numerator = 1, denominator = 1
    cdef list columns = []
    for k in range(width):
        if row == height:
            break
        # Get a non-zero pivot by adding a lower row, which unlike a swap keeps the determinant.
        for i in range(row + 1, height):
            if a[row, k] == 0 and a[i, k] != 0:
                for j in range(k, width):
                    a[row, j] = (a[row, j] + a[i, j]) % MODULUS
        pivot = a[row, k]
        if pivot == 0:
            continue
        numerator = numerator * pivot % MODULUS
        # Clear the column below without dividing. Each step multiplies a row by the pivot.
        for i in range(row + 1, height):
            if a[i, k] != 0:
                factor = MODULUS - a[i, k]
                denominator = denominator * pivot % MODULUS
                for j in range(k + 1, width):
                    a[i, j] = (pivot * a[i, j] + factor * a[row, j]) % MODULUS
        columns.append(k)
        row += 1
    if row < height:
        return columns, 0
    return columns, numerator * pow(<object>denominator, -1, PRIME) % PRIME


def invert_modulo_2_64(uint64_t[:, ::1] a):
    """
    Overwrite the block matrix `(S | T)` by `(1 | S^{-1} T)` modulo 2^64, where `S` is square.

    Return whether that was possible, which it is exactly when the determinant of `S` is odd.

    ``a`` must have at least as many columns as rows. This is not checked: the caller,
    ``arrays.integral_inverse``, makes ``a`` by appending an identity matrix.
    """
    cdef Py_ssize_t i, j, k
    cdef Py_ssize_t size = a.shape[0], width = a.shape[1]
    cdef uint64_t factor
    for k in range(size):
        # Make the pivot odd, and so a unit.
        for i in range(k + 1, size):
            if a[k, k] % 2 == 0 and a[i, k] % 2 == 1:
                for j in range(k, width):
                    a[k, j] += a[i, j]
        if a[k, k] % 2 == 0:
            return False
        # Divide its row by it. An odd number is its own inverse to three bits, and each step of
        # Newton's method doubles the number of right bits, so five steps give more than 64.
        factor = a[k, k]
        for j in range(5):
            factor *= 2 - a[k, k] * factor
        for j in range(k, width):
            a[k, j] *= factor
        # Clear the rest of its column.
        for i in range(size):
            factor = a[i, k]
            if i != k and factor != 0:
                for j in range(k, width):
                    a[i, j] -= factor * a[k, j]
    return True

r"""
LLL reduction of a positive definite integer form, which comes before each search of an ellipsoid.

LLL finds a *reduced* basis of the integer vectors: one that is short and nearly perpendicular for
the form.

The searches reduce tens of thousands of forms of rank 4 to 8. For forms so small, a call to PARI or
fpylll costs over ten times as much as the reduction in ``lll.hpp``, conversions included; see
``benchmarks/libraries_kernel.py``. PARI takes over where doubles do not suffice.

EXAMPLES::

    sage: from sage_vahlen.linear._kernel.lll import reduce_form
    sage: reduce_form(((2, 3), (3, 5)))
    (((-2, 1), (-1, 1)), ((1, 0), (0, 1)))
    sage: reduce_form(((10^400, 0), (0, 1)))[1] == ((1, 0), (0, 10^400))
    True
"""

from .core cimport Mat, from_mat, to_mat

from ..forms import lll_reduce

cdef extern from "linear/_kernel/lll.hpp" namespace "kernel":
    bint reduce_by_doubles(Mat& gram, Mat& basis) except +


def reduce_form(gram):
    """
    Return ``(basis, reduced)`` for the positive definite Gram matrix ``gram``.

    The rows of the unimodular matrix ``basis`` are an LLL-reduced basis, and ``reduced`` is the
    Gram matrix in that basis: ``basis * gram * transpose(basis)``.
    """
    cdef Mat basis
    cdef Mat reduced = to_mat(gram, len(gram))
    # This overwrites both matrices, and returns false if floating point did not suffice.
    if reduce_by_doubles(reduced, basis):
        return from_mat(basis), from_mat(reduced)
    return lll_reduce(gram)

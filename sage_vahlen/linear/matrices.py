r"""
The ways in which the package stores an integer matrix, and the conversions between them.

Use a Sage matrix unless one of the other two is needed for the reason given here.

``SageMatrix``
    A matrix of Sage. Users give and get these, and so does all code that needs fractions, kernels
    or Hermite forms, or that runs once for each group.

``Matrix``
    A tuple of rows, each a ``Vector``, that is, a tuple of Python integers. It is the type for
    small matrices that are multiplied, hashed and stored by the million, such as the elements of a
    group. The package's C++ code reads and writes this type, and JSON can store it as it is.

``Array``
    A NumPy array. It holds machine integers while its entries fit, and Python integers otherwise.
    It is the type for large tables, such as all the shortest vectors of a lattice, that are sliced,
    compared and multiplied as a whole. NumPy's own arithmetic overflows without a word, so
    ``linear/arrays.py`` has exact replacements.

``benchmarks/libraries_linear.py`` measures these claims. Multiplying and hashing 6 by 6 matrices
takes 1.2 to 2.5 times as long with either other kind as with a ``Matrix``. Finding which of 2000
points lie on a hyperplane takes 2 to 5 times as long with either other kind as with an ``Array``.

PARI's matrices appear only around a call of PARI, and SciPy's sparse matrices only as the input of
a Smith form. The code that checks saved proofs (``certificates``) has its own conversions, so that
a fault here cannot both cause a wrong result and hide it.

EXAMPLES::

    sage: from sage_vahlen.linear.matrices import integer_array, integer_rows, sage_matrix
    sage: m = matrix([[1, 2], [3, 4]])
    sage: integer_rows(m)
    ((1, 2), (3, 4))
    sage: integer_array(m).dtype, integer_array(2^70 * m).dtype
    (dtype('int64'), dtype('O'))
    sage: sage_matrix(integer_array(m)) == m
    True
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from cypari2 import Gen
from numpy.typing import ArrayLike, NDArray
from sage.all import ZZ, matrix, pari
from sage.structure.element import Matrix as MatrixOfSage

from ..support.kinds import SageMatrix

Vector = tuple[int, ...]
Matrix = tuple[Vector, ...]
Array: TypeAlias = NDArray[Any]


def integer_rows(m: Any) -> Matrix:
    """
    Return the rows of a Sage matrix, of an ``Array`` or of any iterable of rows, as a ``Matrix``.

    An ``Array`` is trusted to hold integers. Elsewhere a fraction raises ``TypeError``.
    """
    if isinstance(m, np.ndarray):
        return tuple(map(tuple, m.tolist()))
    if isinstance(m, MatrixOfSage):
        # Asking for the rows would build a Sage vector for each, which is many times slower.
        entries = list(map(int, m.list() if m.base_ring() is ZZ else map(ZZ, m.list())))
        width = m.ncols()
        return tuple([tuple(entries[k * width : (k + 1) * width]) for k in range(m.nrows())])
    return tuple(tuple(int(ZZ(entry)) for entry in row) for row in m)


def integer_array(entries: ArrayLike | SageMatrix) -> Array:
    """
    Return a Sage matrix, or nested sequences or an array of Python integers, as an ``Array``.

    The result has 64-bit entries in C order if they fit. An array that is so already is not copied.
    Only a Sage matrix is checked to hold integers. Elsewhere NumPy would truncate a fraction.
    """
    if isinstance(entries, MatrixOfSage):
        entries = integer_rows(entries)
    try:
        return np.ascontiguousarray(entries, dtype=np.int64)
    except OverflowError:
        return np.array(entries, dtype=object)


def compact_array(entries: ArrayLike) -> Array:
    """
    Return integer entries as an ``Array`` of a narrow type, to save memory.

    It is the narrowest signed type that holds the entries and their negatives, so -128 gets 16
    bits. If there is none, the array holds Python integers.

    NumPy's arithmetic overflows early in a narrow type. :func:`integer_array` widens it again.
    """
    wide = integer_array(entries)
    largest = max(int(wide.max(initial=0)), -int(wide.min(initial=0)))
    # A signed type holds the number n just when it holds -n - 1.
    return wide.astype(np.min_scalar_type(-largest - 1))


def sage_matrix(a: Array) -> SageMatrix:
    """Return an ``Array`` with two axes as a Sage matrix over the integers."""
    return matrix(ZZ, *a.shape, a.ravel().tolist())


def frozen(m: SageMatrix) -> SageMatrix:
    """Make a Sage matrix immutable, so that it can be hashed and shared, and return it."""
    m.set_immutable()
    return m


def pari_matrix(m: Array | Sequence[Sequence[int]]) -> Gen:
    """Return an ``Array`` with two axes, or a sequence of rows, as a matrix of PARI."""
    if isinstance(m, np.ndarray):
        return pari.matrix(*m.shape, m.ravel().tolist())
    return pari.matrix(len(m), len(m[0]) if m else 0, [entry for row in m for entry in row])


def pari_columns(m: Gen) -> Matrix:
    """Return the ``Matrix`` whose rows are the columns of an integer matrix of PARI."""
    return tuple(tuple(map(int, column)) for column in m)

r"""
The first step of a Smith form: shrink a sparse integer matrix without changing its cokernel.

The cokernel is the abelian group with a generator for each column and a relation for each row. An
entry 1 or -1, called a *pivot*, writes one generator in terms of the others. Substituting for that
generator removes a row and a column. What is left after these substitutions is the *core*. A matrix
of relations with many thousands of columns usually has a core with a few hundred. ``smith.py``
calls this. A row is *short* if it has few non-zero entries.
"""

from __future__ import annotations

from itertools import accumulate, chain
from typing import Any, TypeAlias

import numpy as np
import scipy

from ..support.progress import Progress
from ._elimination import eliminate_units
from .matrices import Array

#: A ``csr_matrix`` of SciPy whose entries are 64-bit integers.
SparseMatrix: TypeAlias = Any
#: The column of a pivot, and its row as a dictionary from columns to entries.
Pivot = tuple[int, dict[int, int]]

#: A matrix is *tall* if it has over this many rows for each column. Its pivots are then taken from
#: the short rows only, and ``smith.py`` takes its minors from random sums of rows.
TALL = 6
#: Once a tall matrix has only this many columns, more pivots cost more than they save, and we stop.
_FEW_COLUMNS = 400
#: The largest number that a substitution may make. Past it, all the rows are eliminated together.
_MAX_ENTRY = 2.0**61
#: The most entries of a dense table of substitutions. Past it, all rows are eliminated together.
_MAX_TABLE = 2**26


def _eliminate(rows: SparseMatrix) -> tuple[list[Pivot], Array, SparseMatrix]:
    """
    Eliminate with the pivots 1 and -1, for as long as no entry can overflow.

    Return the pivots in the order of their use, the positions of the columns that had no pivot, and
    the matrix of the remaining relations, which has only those columns.
    """
    width = rows.shape[1]
    progress = Progress("Smith form, pivots")
    # The three arrays are SciPy's storage of the matrix: columns, values and the starts of rows.
    pivots, remaining = eliminate_units(
        width,
        rows.indices.astype(np.intc),
        rows.data.astype(np.longlong),
        rows.indptr.astype(np.longlong),
        lambda done: progress(done, width),
    )
    kept = np.setdiff1d(np.arange(width), [column for column, _ in pivots])
    # Each remaining row is a dictionary from old columns to entries. Renumber the columns.
    values = np.fromiter(chain.from_iterable(row.values() for row in remaining), np.int64)
    columns = np.searchsorted(kept, np.fromiter(chain.from_iterable(remaining), np.int64))
    starts = [0, *accumulate(map(len, remaining))]
    shape = len(remaining), len(kept)
    return pivots, kept, scipy.sparse.csr_matrix((values, columns, starts), shape)


def _short_rows(rows: SparseMatrix) -> Array:
    """
    Return a Boolean mask of the rows that make the best pivots, by having few non-zero entries.

    It selects the ``TALL`` shortest rows that meet each column, and as many of the shortest of all
    as there are columns.
    """
    by_length = np.argsort(np.diff(rows.indptr), kind="stable")
    by_column = rows[by_length].tocsc()
    by_column.sort_indices()
    # For each non-zero entry, count the entries of its column that lie in shorter rows.
    column_starts = np.repeat(by_column.indptr[:-1], np.diff(by_column.indptr))
    shorter = np.arange(by_column.nnz) - column_starts
    mask = np.zeros(len(by_length), bool)
    mask[by_length[by_column.indices[shorter < TALL]]] = True
    mask[by_length[: rows.shape[1]]] = True
    return mask


def _eliminate_by_short_rows(rows: SparseMatrix) -> SparseMatrix | None:
    """
    Return a narrower matrix with the same cokernel, whose pivots were all taken from short rows.

    The many other rows are rewritten once at the end, and not once for each pivot. The result is
    ``None`` if there is no pivot, or if that rewriting needs too much memory or could overflow.
    """
    is_short = _short_rows(rows)
    pivots, kept, remaining = _eliminate(rows[is_short])
    if not pivots or len(kept) * max(rows.shape) > _MAX_TABLE:
        return None
    # Row j of the table writes generator j in the generators that are kept. The row of a pivot
    # mentions only those and the generators of later pivots, so the table is filled backwards.
    table = np.zeros((rows.shape[1], len(kept)), np.int64)
    table[kept, np.arange(len(kept))] = 1
    largest = 1.0
    for column, row in reversed(pivots):
        if largest * sum(map(abs, row.values())) > _MAX_ENTRY:
            return None
        # The pivot row[column] is its own inverse. Its term is absent, as table[column] is still 0.
        table[column] = -row[column] * (np.array(list(row.values())) @ table[list(row)])
        largest = max(largest, float(np.abs(table[column]).max(initial=0)))
    # Substitute in the other rows.
    if largest * abs(rows).astype(float).sum(axis=1).max() > _MAX_ENTRY:
        return None
    rewritten = scipy.sparse.csr_matrix(rows[~is_short] @ table)
    return scipy.sparse.vstack([remaining, rewritten], "csr")


def sparse_core(rows: SparseMatrix) -> SparseMatrix:
    """Return a matrix with the same cokernel as ``rows`` and, as a rule, far fewer columns."""
    # Each round removes at least one column.
    while rows.shape[0] > TALL * rows.shape[1] > 0:
        narrower = _eliminate_by_short_rows(rows)
        if narrower is None:
            break
        rows = narrower
        if rows.shape[1] <= _FEW_COLUMNS:
            return rows
    # Of the three results, only the matrix of the remaining relations is needed.
    return _eliminate(rows)[2]

# cython: cdivision=True, boundscheck=False, wraparound=False
r"""
Gaussian elimination in machine integers: on a sparse matrix, and modulo a power of a prime.

Both prepare the Smith form of a large integer matrix, for abelianisations and for homology.

:func:`eliminate_units` uses only pivots 1 and -1. Such a pivot removes its row and its column, and
does not change the cokernel, the quotient of `\ZZ^n` by the rows. The *cost* of a pivot is the most
new entries that it can create. The cheapest pivot goes first (Markowitz's rule), and a pivot that
could make an entry overflow is passed over.

:func:`valuations` finds the powers of one prime in the invariant factors of a dense matrix.

EXAMPLES:

The matrix with the rows `(1, 2, 0)` and `(3, 0, 4)` has one such pivot::

    sage: from array import array
    sage: from sage_vahlen.linear._elimination import eliminate_units
    sage: columns, values = array('i', [0, 1, 0, 2]), array('q', [1, 2, 3, 4])
    sage: eliminate_units(3, columns, values, array('q', [0, 2, 4]))
    ([(0, {0: 1, 1: 2})], [{1: 6, 2: -4}])
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdlib cimport llabs
from libcpp.algorithm cimport sort
from libcpp.pair cimport pair
from libcpp.queue cimport priority_queue
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

ctypedef long long int64
# An entry is a column and a non-zero value. A row is a list of entries, sorted by column.
ctypedef pair[int, int64] Entry
ctypedef vector[Entry] Row

#: A pivot is passed over if it could make an entry larger than this, so nothing overflows.
cdef double MAX_ENTRY = 2.0 ** 61


cdef struct Pivot:
    # Markowitz's bound on the number of new entries: (others in the row) * (others in the column).
    int64 cost
    # The position of the pivot among the entries of its row, or -1 if the row has no entry 1 or -1.
    int position


cdef class Elimination:
    """A sparse matrix while its pivots 1 and -1 are being eliminated. A removed row is empty."""

    cdef vector[Row] rows
    # For each column: the rows that have had an entry there, and how many have one now.
    cdef vector[vector[int]] rows_in_column
    cdef vector[int] column_size
    # Pairs (-cost, -row), so that the cheapest pivot is on top. A pair is out of date unless its
    # cost is the ``queued_cost`` of its row, which is -1 for a row that is not waiting.
    cdef priority_queue[pair[int64, int]] waiting
    cdef vector[int64] queued_cost
    # For the hash of a row, one more than the index of the last row that had this hash.
    cdef unordered_map[size_t, int] row_by_hash
    # Room for the row that ``subtract`` is building, kept so as to save allocations.
    cdef Row scratch
    # The column and the row of each pivot that has been taken.
    cdef list pivots
    # An upper bound on the absolute values of all entries.
    cdef int64 largest

    cdef read(self, int width, const int[:] columns, const int64[:] values, const int64[:] starts):
        """Fill the empty matrix from the arguments of :func:`eliminate_units`."""
        cdef int height = starts.shape[0] - 1
        cdef Row given
        cdef Row* row
        cdef Entry entry
        cdef int index
        cdef int64 position
        self.pivots = []
        self.rows.resize(height)
        self.queued_cost.resize(height, -1)
        self.rows_in_column.resize(width)
        self.column_size.resize(width, 0)
        for index in range(height):
            given.clear()
            for position in range(starts[index], starts[index + 1]):
                given.push_back(Entry(columns[position], values[position]))
            sort(given.begin(), given.end())
            # Add up the entries that are in the same column, and drop the sums that are zero.
            row = &self.rows[index]
            for entry in given:
                if row.empty() or row.back().first != entry.first:
                    row.push_back(Entry(entry.first, 0))
                row[0][row.size() - 1].second += entry.second
                if row.back().second == 0:
                    row.pop_back()
            for entry in row[0]:
                self.rows_in_column.at(entry.first).push_back(index)
                self.column_size[entry.first] += 1
        # The costs of the pivots are known only now that all columns are counted.
        for index in range(height):
            self.row_changed(index)

    cdef Pivot best_pivot(self, int index):
        """Return the entry 1 or -1 of a row whose column has the fewest entries."""
        cdef Row* row = &self.rows[index]
        cdef int k, size
        cdef int best = -1
        cdef int best_size = 0
        for k in range(row.size()):
            if llabs(row[0][k].second) == 1:
                size = self.column_size[row[0][k].first]
                if best < 0 or size < best_size:
                    best, best_size = k, size
        if best < 0:
            return Pivot(0, -1)
        return Pivot(<int64>(row.size() - 1) * (best_size - 1), best)

    cdef void enqueue(self, int index, int64 cost):
        """Put a row into the queue at this cost. Any earlier pair for the row goes out of date."""
        self.queued_cost[index] = cost
        self.waiting.push(pair[int64, int](-cost, -index))

    cdef void remove_row(self, int index):
        """Empty a row, free its memory, and take its entries off the counts of their columns."""
        cdef Entry entry
        cdef Row empty
        for entry in self.rows[index]:
            self.column_size[entry.first] -= 1
        self.rows[index].swap(empty)

    cdef void row_changed(self, int index):
        """Normalise a new or changed row. Remove it if it repeats another, and else queue it."""
        cdef Row* row = &self.rows[index]
        cdef size_t k
        cdef size_t code = 0
        if row.empty():
            return
        # With a positive first entry, rows that agree up to sign are equal and have equal hashes.
        # ``code`` is the hash; its two odd multipliers only serve to mix the bits.
        cdef int64 sign = 1 if row[0][0].second > 0 else -1
        for k in range(row.size()):
            row[0][k].second *= sign
            self.largest = max(self.largest, llabs(row[0][k].second))
            code = (code * 1000003 + row[0][k].first) * 0x9E3779B97F4A7C15ULL + row[0][k].second
        cdef int* slot = &self.row_by_hash[code]
        cdef int other = slot[0] - 1
        if other >= 0 and other != index and self.rows[other] == row[0]:
            self.remove_row(index)
            return
        slot[0] = index + 1
        # Queue the row if it has a pivot, unless it is in the queue at this cost or less already.
        cdef Pivot pivot = self.best_pivot(index)
        if pivot.position >= 0 and not 0 <= self.queued_cost[index] <= pivot.cost:
            self.enqueue(index, pivot.cost)

    cdef void subtract(self, int index, const Row& pivot_row, Entry pivot):
        """Subtract from a row the multiple of ``pivot_row`` that clears the column of ``pivot``."""
        cdef Row* row = &self.rows[index]
        cdef size_t i = 0
        cdef size_t j
        while i < row.size() and row[0][i].first != pivot.first:
            i += 1
        if i == row.size():
            return
        # The pivot is 1 or -1, so to multiply by it is to divide by it.
        cdef int64 factor = row[0][i].second * pivot.second
        cdef int64 value
        cdef int column
        # Merge the two sorted rows, and keep the counts of the columns up to date.
        self.scratch.clear()
        i = 0
        for j in range(pivot_row.size()):
            column = pivot_row[j].first
            value = -factor * pivot_row[j].second
            while i < row.size() and row[0][i].first < column:
                self.scratch.push_back(row[0][i])
                i += 1
            if i < row.size() and row[0][i].first == column:
                value += row[0][i].second
                i += 1
                self.column_size[column] -= value == 0
            else:
                self.column_size[column] += 1
                self.rows_in_column[column].push_back(index)
            if value != 0:
                self.scratch.push_back(Entry(column, value))
        self.scratch.insert(self.scratch.end(), row.begin() + i, row.end())
        row[0] = self.scratch
        self.row_changed(index)

    cdef bint take_pivot(self, int index, int position):
        """Eliminate with an entry of a row. If that could overflow, do nothing and return false."""
        cdef Row pivot_row = self.rows[index]
        cdef Entry pivot = pivot_row[position]
        cdef Entry entry
        cdef vector[int] others
        cdef int other
        for entry in pivot_row:
            if (llabs(entry.second) + 1.0) * self.largest > MAX_ENTRY:
                return False
        self.pivots.append((pivot.first, dict(pivot_row)))
        self.remove_row(index)
        others.swap(self.rows_in_column[pivot.first])
        for other in others:
            self.subtract(other, pivot_row, pivot)
        # Most of the hashes are of rows that have changed since, and only take memory.
        if self.row_by_hash.size() > 4 * self.rows.size():
            self.row_by_hash.clear()
        return True

    cdef run(self, tick):
        """
        Take pivots, cheapest first, until the queue is empty. Tell ``tick`` how many were taken.

        A row whose pivot could cause an overflow leaves the queue, and returns only if it changes.
        """
        cdef int index
        cdef int64 cost
        cdef Pivot pivot
        while not self.waiting.empty():
            PyErr_CheckSignals()
            cost, index = -self.waiting.top().first, -self.waiting.top().second
            self.waiting.pop()
            if cost != self.queued_cost[index]:
                continue
            self.queued_cost[index] = -1
            pivot = self.best_pivot(index)
            if pivot.position < 0:
                continue
            # Columns fill up while a row waits. If the row's cost has risen by over a quarter, the
            # row goes back into the queue.
            if pivot.cost > cost + cost // 4:
                self.enqueue(index, pivot.cost)
            elif self.take_pivot(index, pivot.position):
                tick(len(self.pivots))


def eliminate_units(
    int width, const int[:] columns, const int64[:] values, const int64[:] starts, tick=int
):
    """
    Eliminate the pivots 1 and -1 from a sparse integer matrix with ``width`` columns.

    Row ``r`` has ``values[k]`` in column ``columns[k]``, for ``starts[r] <= k < starts[r + 1]``.
    ``starts`` must not be empty, and these `k` must be positions in both arrays: it is not checked.
    Values in the same position add up, and must be small enough for that not to overflow. After
    each pivot, ``tick`` is called with the number of pivots so far; the default has no effect.

    Return two lists: the pivots in order, each as its column and its row at that moment; and the
    non-zero rows that are left. A row is a dictionary from columns to values. The rows of both
    lists together span the same lattice as the given rows. An entry 1 or -1 is left only in a
    row whose pivot was passed over for fear of overflow.
    """
    cdef Elimination work = Elimination()
    cdef size_t index
    work.read(width, columns, values, starts)
    work.run(tick)
    left = []
    for index in range(work.rows.size()):
        if not work.rows[index].empty():
            left.append(dict(work.rows[index]))
    return work.pivots, left


cdef inline void add_multiple(
    unsigned int* row,
    const unsigned int* other,
    Py_ssize_t width,
    unsigned int factor,
    unsigned int modulus,
) noexcept:
    """
    Add ``factor`` times ``other`` to ``row``, for residues modulo a number below 2^31.

    This is Shoup's multiplication, which needs no division in the loop: ``scaled`` is
    ``factor / modulus`` to 32 binary places, and gives the quotient of each product by the modulus.
    """
    cdef unsigned int scaled = (<unsigned long long>factor << 32) // modulus
    cdef unsigned int quotient, value
    cdef Py_ssize_t j
    for j in range(width):
        # The quotient is right or too small by 1, so the value is below twice the modulus.
        quotient = <unsigned long long>scaled * other[j] >> 32
        value = factor * other[j] - quotient * modulus
        # A negative difference wraps around, so the minimum is the reduced value.
        value = min(value, value - modulus) + row[j]
        row[j] = min(value, value - modulus)


def valuations(unsigned int[:, ::1] rows, unsigned int prime, int precision):
    """
    Return the valuations at ``prime`` of the invariant factors of a dense integer matrix.

    The list increases, and has only the valuations below ``precision``. The matrix is given by its
    residues modulo ``prime ** precision``, which must be below 2^31. Neither that bound nor the
    range of the residues is checked. The array is overwritten.
    """
    cdef unsigned int modulus = (<object>prime) ** (<object>precision)
    cdef unsigned int factor, inverse
    # What is left of the matrix are the rows from ``top`` on, in the first ``width`` columns.
    cdef Py_ssize_t top = 0
    cdef Py_ssize_t height = rows.shape[0]
    cdef Py_ssize_t width = rows.shape[1]
    cdef Py_ssize_t i, j, k, column
    cdef unsigned int* pivot_row
    cdef unsigned int* row
    found = []
    for valuation in range(precision):
        # Each entry that the prime does not divide is a pivot, and gives one invariant factor.
        # One pass is enough. If the prime divides a whole row, then it divides the ``factor`` of
        # that row at each later pivot, so it still divides the row afterwards. The swap below moves
        # only such a row, which has been passed already, to position ``k``.
        for k in range(top, height):
            column = 0
            while column < width and rows[k, column] % prime == 0:
                column += 1
            if column == width:
                continue
            PyErr_CheckSignals()
            # The row of the pivot goes to the top, and the last column replaces that of the pivot.
            for j in range(width):
                rows[k, j], rows[top, j] = rows[top, j], rows[k, j]
            pivot_row = &rows[top, 0]
            top += 1
            width -= 1
            inverse = pow(<object>pivot_row[column], -1, <object>modulus)
            pivot_row[column] = pivot_row[width]
            for i in range(top, height):
                row = &rows[i, 0]
                factor = <unsigned long long>(modulus - row[column]) * inverse % modulus
                row[column] = row[width]
                if factor:
                    add_multiple(row, pivot_row, width, factor, modulus)
            found.append(valuation)
        # Now the prime divides every entry. Dividing by it lowers all further valuations by 1.
        modulus //= prime
        for i in range(top, height):
            for j in range(width):
                rows[i, j] //= prime
    return found

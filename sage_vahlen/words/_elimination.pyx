# cython: cdivision=True, boundscheck=False, wraparound=False
r"""
Gaussian elimination in machine integers: on a sparse matrix, and modulo a power of a prime.

On the sparse matrix the pivots are 1 and -1. Such a pivot removes its row and its column, and
leaves the cokernel as it is. The one that can cause the least fill-in goes first, after Markowitz,
and one that could make an entry overflow is passed over.

EXAMPLES::

    sage: from array import array
    sage: from sage_vahlen.words._elimination import eliminate_units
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

ctypedef long long wide
ctypedef pair[int, wide] Entry
ctypedef vector[Entry] Row

cdef double LARGEST = 2.0 ** 61


cdef class Elimination:
    cdef vector[Row] rows
    # The rows that have had an entry in each column, and how many have one now.
    cdef vector[vector[int]] users
    cdef vector[int] count
    # Rows by the negative of what their best pivot cost when they were last changed.
    cdef priority_queue[pair[wide, int]] waiting
    cdef vector[wide] queued
    cdef unordered_map[size_t, int] by_hash
    cdef Row scratch
    cdef list pivots
    cdef wide largest

    cdef pair[wide, int] best_pivot(self, int index):
        """Its cost and its position in the row, which is -1 if there is none."""
        cdef Row* row = &self.rows[index]
        cdef int k, best = -1
        for k in range(row.size()):
            if llabs(row[0][k].second) == 1:
                if best < 0 or self.count[row[0][k].first] < self.count[row[0][best].first]:
                    best = k
        if best < 0:
            return pair[wide, int](0, -1)
        return pair[wide, int](<wide>(row.size() - 1) * (self.count[row[0][best].first] - 1), best)

    cdef void clear(self, int index):
        cdef Entry entry
        cdef Row empty
        for entry in self.rows[index]:
            self.count[entry.first] -= 1
        self.rows[index].swap(empty)

    cdef void settle(self, int index):
        """Fix the sign of a row that has changed, drop it if it is a copy, and queue it."""
        cdef Row* row = &self.rows[index]
        cdef size_t k, code = 0
        if row.empty():
            return
        cdef wide sign = 1 if row[0][0].second > 0 else -1
        for k in range(row.size()):
            row[0][k].second *= sign
            self.largest = max(self.largest, llabs(row[0][k].second))
            code = (code * 1000003 + row[0][k].first) * 0x9E3779B97F4A7C15ULL + row[0][k].second
        cdef int* twin = &self.by_hash[code]
        if twin[0] and twin[0] - 1 != index and self.rows[twin[0] - 1] == row[0]:
            self.clear(index)
            return
        twin[0] = index + 1
        cdef pair[wide, int] pivot = self.best_pivot(index)
        if pivot.second >= 0 and not 0 <= self.queued[index] <= pivot.first:
            self.queued[index] = pivot.first
            self.waiting.push(pair[wide, int](-pivot.first, -index))

    cdef void subtract(self, int index, const Row& pivot_row, Entry pivot):
        cdef Row* row = &self.rows[index]
        cdef size_t i = 0, j = 0
        while i < row.size() and row[0][i].first != pivot.first:
            i += 1
        if i == row.size():
            return
        cdef wide value, factor = row[0][i].second * pivot.second
        cdef int column
        self.scratch.clear()
        i = 0
        for j in range(pivot_row.size()):
            column, value = pivot_row[j].first, -factor * pivot_row[j].second
            while i < row.size() and row[0][i].first < column:
                self.scratch.push_back(row[0][i])
                i += 1
            if i < row.size() and row[0][i].first == column:
                value += row[0][i].second
                i += 1
                self.count[column] -= value == 0
            else:
                self.count[column] += 1
                self.users[column].push_back(index)
            if value != 0:
                self.scratch.push_back(Entry(column, value))
        self.scratch.insert(self.scratch.end(), row.begin() + i, row.end())
        row[0] = self.scratch
        self.settle(index)

    cdef bint take_pivot(self, int index, int position):
        cdef Row pivot_row = self.rows[index]
        cdef Entry entry, pivot = pivot_row[position]
        cdef vector[int] users
        cdef int user
        for entry in pivot_row:
            if (llabs(entry.second) + 1.0) * self.largest > LARGEST:
                return False
        self.pivots.append((pivot.first, dict(pivot_row)))
        self.clear(index)
        users.swap(self.users[pivot.first])
        for user in users:
            self.subtract(user, pivot_row, pivot)
        if self.by_hash.size() > 4 * self.rows.size():
            self.by_hash.clear()
        return True

    cdef run(self, tick):
        cdef int index
        cdef wide cost
        cdef pair[wide, int] pivot
        while not self.waiting.empty():
            PyErr_CheckSignals()
            cost, index = -self.waiting.top().first, -self.waiting.top().second
            self.waiting.pop()
            if cost != self.queued[index]:
                continue
            self.queued[index] = -1
            pivot = self.best_pivot(index)
            if pivot.second >= 0 and pivot.first > cost + cost // 4:
                self.queued[index] = pivot.first
                self.waiting.push(pair[wide, int](-pivot.first, -index))
            elif pivot.second >= 0 and self.take_pivot(index, pivot.second):
                tick(len(self.pivots))


def eliminate_units(
    int width, const int[:] columns, const wide[:] values, const wide[:] starts, tick=int
):
    """
    Return the column and the row of each pivot, and the rows that are left. A row is a dictionary.

    Row ``r`` is the sum of the entries from ``starts[r]`` to ``starts[r + 1]``, which must be small.
    """
    cdef Elimination work = Elimination()
    cdef Row given
    cdef Row* row
    cdef Entry entry
    cdef int index, height = starts.shape[0] - 1
    cdef wide position
    work.rows.resize(height)
    work.queued.resize(height, -1)
    work.users.resize(width)
    work.count.resize(width, 0)
    for index in range(height):
        given.clear()
        for position in range(starts[index], starts[index + 1]):
            given.push_back(Entry(columns[position], values[position]))
        sort(given.begin(), given.end())
        row = &work.rows[index]
        for entry in given:
            if row.empty() or row.back().first != entry.first:
                row.push_back(Entry(entry.first, 0))
            row[0][row.size() - 1].second += entry.second
            if row.back().second == 0:
                row.pop_back()
        for entry in row[0]:
            work.users.at(entry.first).push_back(index)
            work.count[entry.first] += 1
    for index in range(height):
        work.settle(index)
    work.pivots = []
    work.run(tick)
    left = [dict(work.rows[index]) for index in range(height) if not work.rows[index].empty()]
    return work.pivots, left


def valuations(unsigned int[:, ::1] rows, unsigned int prime, int precision):
    """
    The valuations below ``precision`` of the invariant factors of a dense matrix.

    Its entries are residues modulo that power of the prime, which is below 2^31. It is overwritten.
    """
    cdef unsigned int modulus = (<object>prime) ** (<object>precision), factor, scaled, value, inverse
    cdef Py_ssize_t height = rows.shape[0], width = rows.shape[1], i, j, k, top = 0, column
    cdef unsigned int* pivot_row
    cdef unsigned int* row
    found = []
    for level in range(precision):
        for k in range(top, height):
            column = 0
            while column < width and rows[k, column] % prime == 0:
                column += 1
            if column == width:
                continue
            PyErr_CheckSignals()
            for j in range(width):
                rows[k, j], rows[top, j] = rows[top, j], rows[k, j]
            pivot_row, width, top = &rows[top, 0], width - 1, top + 1
            inverse = pow(<object>pivot_row[column], -1, <object>modulus)
            pivot_row[column] = pivot_row[width]
            for i in range(top, height):
                row = &rows[i, 0]
                factor = <unsigned long long>(modulus - row[column]) * inverse % modulus
                row[column] = row[width]
                # Shoup's product, which needs no division.
                scaled = (<unsigned long long>factor << 32) // modulus
                for j in range(width if factor else 0):
                    value = <unsigned long long>scaled * pivot_row[j] >> 32
                    value = factor * pivot_row[j] - value * modulus
                    value = min(value, value - modulus) + row[j]
                    row[j] = min(value, value - modulus)
            found.append(level)
        modulus //= prime
        for i in range(top, height):
            for j in range(width):
                rows[i, j] //= prime
    return found

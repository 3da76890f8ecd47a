r"""
A table of integer vectors, searched for a row on the negative side of a linear form.

EXAMPLES::

    sage: from sage_vahlen.geometry._kernel.table import VectorTable
    sage: table = VectorTable(2, [(1, 0), (0, 1), (1, 1)])
    sage: table.most_negative((1, -3)), table.most_negative((1, 3))
    (1, -1)
    sage: table.orthogonal_to((10^40, -10^40))
    [2]
"""

from .integers cimport MAX_RANK, SMALL_BITS, big_dot, int128, load_small, small_dot


cdef class VectorTable:
    """Rows live in numbered slots. The slot of a removed row is used again."""

    def __init__(self, Py_ssize_t rank, rows=()):
        if not 0 < rank <= MAX_RANK:
            raise ValueError(f"the rank must be between 1 and {MAX_RANK}, not {rank}")
        self.rank = rank
        self.rows = []
        self.big_slots = set()
        for row in rows:
            self.add(row)

    cpdef Py_ssize_t add(self, tuple row) except -1:
        cdef long long small[MAX_RANK]
        cdef Py_ssize_t slot, i
        if len(row) != self.rank:
            raise ValueError(f"expected {self.rank} coordinates, not {len(row)}")
        cdef bint fits = load_small(row, small)
        if self.free_slots.empty():
            slot = len(self.rows)
            self.rows.append(row)
            self.packed.resize((slot + 1) * self.rank, 0)
        else:
            slot = self.free_slots.back()
            self.free_slots.pop_back()
            self.rows[slot] = row
        if fits:
            for i in range(self.rank):
                self.packed[slot * self.rank + i] = small[i]
        else:
            self.big_slots.add(slot)
        return slot

    cpdef remove(self, Py_ssize_t slot):
        cdef Py_ssize_t i
        if self.rows[slot] is None:
            raise KeyError(slot)
        self.rows[slot] = None
        self.big_slots.discard(slot)
        for i in range(self.rank):
            self.packed[slot * self.rank + i] = 0
        self.free_slots.push_back(slot)

    cdef const long long* small_row(self, Py_ssize_t slot) except? NULL:
        if self.big_slots and slot in self.big_slots:
            return NULL
        return &self.packed[slot * self.rank]

    cdef Py_ssize_t most_negative_small(self, const long long* probe):
        cdef int128 value, least = 0
        cdef Py_ssize_t slot, best = -1
        cdef const long long* row = self.packed.data()
        for slot in range(len(self.rows)):
            value = small_dot(row + slot * self.rank, probe, self.rank)
            if value < least:
                least, best = value, slot
        return best

    cpdef Py_ssize_t most_negative(self, tuple probe) except -2:
        """
        The slot of a row whose product with ``probe`` is negative, or -1 if there is none.

        Among small vectors it is the row with the least product.
        """
        cdef long long small[MAX_RANK]
        cdef Py_ssize_t best
        if len(probe) != self.rank:
            raise ValueError(f"expected {self.rank} coordinates, not {len(probe)}")
        if load_small(probe, small):
            best = self.most_negative_small(small)
            if best >= 0:
                return best
            remaining = self.big_slots
        else:
            # The leading bits suggest a row. If it fails, every row is tried in full.
            shift = int(max([abs(entry) for entry in probe])).bit_length() - SMALL_BITS + 1
            load_small(tuple([entry >> shift for entry in probe]), small)
            best = self.most_negative_small(small)
            if best >= 0 and big_dot(self.rows[best], probe) < 0:
                return best
            remaining = range(len(self.rows))
        best, least = -1, 0
        for slot in remaining:
            if self.rows[slot] is not None:
                value = big_dot(self.rows[slot], probe)
                if value < least:
                    least, best = value, slot
        return best

    def orthogonal_to(self, tuple probe):
        """The slots of the rows whose product with ``probe`` is zero."""
        cdef long long small[MAX_RANK]
        cdef const long long* row
        cdef Py_ssize_t slot
        cdef bint fits = load_small(probe, small)
        found = []
        for slot in range(len(self.rows)):
            row = self.small_row(slot)
            if fits and row != NULL:
                if small_dot(row, small, self.rank) == 0 and self.rows[slot] is not None:
                    found.append(slot)
            elif self.rows[slot] is not None and big_dot(self.rows[slot], probe) == 0:
                found.append(slot)
        return found

from libcpp.vector cimport vector


cdef class VectorTable:
    cdef Py_ssize_t rank
    cdef list rows
    # The small rows, side by side. Other slots hold zeros, which no search reports.
    cdef vector[long long] packed
    cdef set big_slots
    cdef vector[Py_ssize_t] free_slots

    cpdef Py_ssize_t add(self, tuple row) except -1
    cpdef remove(self, Py_ssize_t slot)
    cpdef Py_ssize_t most_negative(self, tuple probe) except -2
    cdef Py_ssize_t most_negative_small(self, const long long* probe)
    cdef const long long* small_row(self, Py_ssize_t slot) except? NULL

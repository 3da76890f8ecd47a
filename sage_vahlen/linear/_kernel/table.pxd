# Cython's declarations of table.hpp, and the fields of table.pyx for other Cython modules.
#
# A Table is a list of integer linear forms, its rows. `most_negative(x)` returns the number of a
# row that is negative on x, or -1, and `orthogonal_to(x)` the numbers of the rows that vanish on x.
# A KleinFrame is an orthogonal basis for a form of signature (1, n). It gives coordinates on the
# Klein model of hyperbolic space, in which the table sorts its rows to make searches quick.

from libcpp.vector cimport vector

from .core cimport Mat, Vec, to_mat

cdef extern from "linear/_kernel/table.hpp" namespace "kernel":
    cdef cppclass KleinFrame:
        Mat vectors, forms
        vector[double] scales
    cdef cppclass Table:
        Mat rows
        Table()
        Table(int, KleinFrame) except +
        void add(const Vec&) except +
        int most_negative(const Vec&) except +
        vector[int] orthogonal_to(const Vec&) except +


cdef inline int read_frame(KleinFrame& frame, given, int rank) except -1:
    """Copy ``given``, a result of ``LorentzLattice.klein_frame``, to ``frame``."""
    frame.vectors = to_mat(given.vectors, rank)
    frame.forms = to_mat(given.forms, rank)
    frame.scales = given.scales
    return 0


cdef class VectorTable:
    cdef Table table

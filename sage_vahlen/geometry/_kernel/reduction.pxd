# Cython's declarations of reduction.hpp, and the fields of reduction.pyx for other Cython modules.
# A C++ class has the suffix Data here if a Cython class of the same name wraps it.

from libcpp.vector cimport vector

from ...linear._kernel.core cimport Int, Mat, Vec
from ...linear._kernel.table cimport KleinFrame

cdef extern from "geometry/_kernel/reduction.hpp" namespace "kernel":
    cdef cppclass ChamberData "kernel::Chamber":
        Mat roots, coroots
        void fold(Vec&, Mat*) except +
    cdef cppclass Lattice:
        Mat gram, scaled_inverse
        Int denominator
        Vec base
        KleinFrame frame
    cdef cppclass ReducerData "kernel::Reducer":
        ReducerData(Lattice, ChamberData, vector[Mat]) except +
        void learn(const Mat&) except +
        void reduce(Vec&, Mat*) except +


cdef class Chamber:
    cdef ChamberData data


cdef class Reducer:
    cdef ReducerData* data
    cdef int rank

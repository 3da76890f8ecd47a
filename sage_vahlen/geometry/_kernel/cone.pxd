# Cython's declarations of cone.hpp, and the fields of cone.pyx for other Cython modules.
# A C++ class has the suffix Data here if a Cython class of the same name wraps it.

from libc.stdint cimport int64_t
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from ...linear._kernel.core cimport Mat, Vec, VectorSet

cdef extern from "geometry/_kernel/cone.hpp" namespace "kernel":
    cdef cppclass RayData "kernel::Ray":
        vector[int] tight, neighbours
        int64_t serial
        signed char square
    cdef cppclass RayHandle:
        int slot
    cdef cppclass Cut:
        vector[int] removed, touched
        vector[pair[int, int]] crossings
    cdef cppclass ConeData "kernel::Cone":
        int outside_count
        Mat forms
        VectorSet points
        vector[RayData] rays
        ConeData(Mat, Mat, Mat, Vec) except +
        RayHandle handle(int)
        bint is_alive(RayHandle)
        Cut find_cut(const Vec&) except +
        Mat crossing_points(const Cut&, const Vec&) except +
        bint cut(const Vec&) except +
        vector[int] facets() except +
        vector[pair[int, int]] ridges() except +


cdef class Cone:
    cdef ConeData* data
    cdef readonly int rank
    # The first rows of ``data.forms``, as tuples. The others are converted when they are asked for.
    cdef list converted_forms

    cdef ray(self, int slot)

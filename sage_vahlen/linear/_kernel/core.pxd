# Cython's declarations of integer.hpp and linear.hpp, where each name is explained.
#
# An Int is an exact integer of any size, a Vec a vector of Ints, and a Mat a matrix of Ints. A View
# is a read-only vector whose entries are stored elsewhere, such as a row of a Mat. A VectorSet is a
# hash set that numbers its vectors; `find` and `add` return that number, and `find` -1 for none.
#
# The functions to_* convert from Python, and check the length that they are given; the functions
# from_* convert back. C++ turns a Vec into a View by itself, but Cython does not know that. So an
# argument of the type View is declared as a Vec, and under a second name where both are needed.

from libcpp.vector cimport vector

cdef extern from "linear/_kernel/linear.hpp" namespace "kernel":
    enum:
        MAX_RANK

    cdef cppclass Int:
        Int()
        int sign()
        bint operator<(const Int&) except +
    cdef cppclass Vec:
        size_t size()
        Int& operator[](int)
        bint operator==(const Vec&) except +
    cdef cppclass View:
        Vec copy() except +
    cdef cppclass Mat:
        int width
        int height()
        View operator[](int)
        Vec times(const Vec&) except +
        Vec times_view "times"(View) except +
        Mat transposed() except +
        Mat operator*(const Mat&) except +
    cdef cppclass VectorSet:
        VectorSet()
        VectorSet(int)
        int size()
        View operator[](int)
        int find(const Vec&) except +
        int find_image(const Mat&, View) except +
        int add(const Vec&) except +
        bint add_if_new(const Vec&) except +

    Int exact_dot "kernel::dot"(const Vec&, const Vec&) except +
    Int view_dot "kernel::dot"(View, const Vec&) except +
    Mat quadratic_values(Mat, Mat) except +
    Vec plane_key(const Vec&, const Vec&) except +

    Int to_int "kernel::Int::from_python"(object) except +
    Vec to_vec(object, int) except +
    Mat to_mat(object, int) except +
    object from_int "kernel::to_python"(const Int&) except +
    object from_vec "kernel::to_tuple"(const Vec&) except +
    object from_view "kernel::to_tuple"(View) except +
    object from_mat "kernel::to_rows"(const Mat&) except +


cdef inline int read_matrices(vector[Mat]& matrices, given, int rank) except -1:
    """Append the Python matrices ``given``, which have ``rank`` columns, to ``matrices``."""
    for matrix in given:
        matrices.push_back(to_mat(matrix, rank))
    return 0

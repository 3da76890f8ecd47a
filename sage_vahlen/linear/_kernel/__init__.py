"""
The compiled kernel: exact integer arithmetic for the loops that Python would make too slow.

Each algorithm is a C++ header, which explains the method, and a Cython module of the same name,
which converts its arguments. In Python a vector is a tuple of integers, and a matrix is a tuple of
rows that acts on column vectors.
"""

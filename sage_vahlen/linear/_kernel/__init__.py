"""
Compiled exact integer arithmetic, for the loops that Python would make too slow.

The package calls its C++ code "the kernel". The word has nothing to do with kernels of maps.

Each algorithm is a C++ header, which explains the method, and a Cython module of the same name,
which converts its arguments. In Python a vector is a tuple of integers, and a matrix is a tuple of
rows that acts on column vectors.
"""

r"""
Linear algebra on tuples of integers of any size.

Sage's vectors cost microseconds to build and must be frozen before they are hashed. The searches
build and hash millions of vectors with six entries, so they use tuples.

EXAMPLES::

    sage: from sage_vahlen.geometry._kernel.vectors import apply, dot, primitive
    sage: dot((2^60, 2^60), (2^60, 2^60)) == 2^121
    True
    sage: apply(((0, 1), (10^30, 0)), (2, 3))
    (3, 2000000000000000000000000000000)
    sage: primitive((4, -6, 0))
    (2, -3, 0)
"""

from math import gcd

from .integers cimport MAX_RANK, big_dot, load_small, small_dot, to_python


cdef inline object row_times(tuple row, tuple vector, const long long* small_vector):
    """The dot product; ``small_vector`` is NULL when ``vector`` is not small."""
    cdef long long small_row[MAX_RANK]
    if len(row) != len(vector):
        raise ValueError("the vectors have different lengths")
    if small_vector != NULL and load_small(row, small_row):
        return to_python(small_dot(small_row, small_vector, len(row)))
    return big_dot(row, vector)


cpdef object dot(tuple u, tuple v):
    cdef long long small[MAX_RANK]
    return row_times(u, v, &small[0] if load_small(v, small) else NULL)


cpdef tuple apply(tuple matrix, tuple vector):
    cdef long long small[MAX_RANK]
    cdef const long long* loaded = &small[0] if load_small(vector, small) else NULL
    return tuple([row_times(row, vector, loaded) for row in matrix])


cpdef tuple transpose(tuple matrix):
    return tuple(zip(*matrix))


cpdef tuple multiply(tuple left, tuple right):
    cdef tuple columns = transpose(right)
    return tuple([apply(columns, row) for row in left])


cpdef tuple combine(a, tuple u, b, tuple v):
    """Return ``a*u + b*v``."""
    cdef Py_ssize_t i
    return tuple([a * u[i] + b * v[i] for i in range(len(u))])


cpdef tuple primitive(tuple vector):
    """Divide ``vector`` by the greatest common divisor of its entries."""
    divisor = gcd(*vector)
    if divisor <= 1:
        return vector
    return tuple([entry // divisor for entry in vector])


def reflect_into_chamber(tuple vector, tuple roots, tuple coroots, list path=None):
    """
    Apply the reflections ``x -> x - coroot(x) root`` until no coroot is negative on ``vector``.

    The indices of the reflections are appended to ``path`` in the order of their use.
    """
    cdef long long small[MAX_RANK]
    cdef const long long* loaded = &small[0] if load_small(vector, small) else NULL
    cdef Py_ssize_t i = 0
    while i < len(roots):
        value = row_times(coroots[i], vector, loaded)
        if value >= 0:
            i += 1
            continue
        vector = combine(1, vector, -value, roots[i])
        loaded = &small[0] if load_small(vector, small) else NULL
        if path is not None:
            path.append(i)
        i = 0
    return vector

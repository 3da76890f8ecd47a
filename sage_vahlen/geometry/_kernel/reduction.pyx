r"""
Moving a point towards the base point, by reflections that fix it and by known isometries.

Points of hyperbolic space are integer vectors of the hyperboloid model, and isometries are integer
matrices that act on columns. The *base point* is the point whose orbit under a discrete group is
being searched. The searches of ``engines/dafc`` and ``engines/dirichlet`` use this module to tell
new orbit points from those that known elements already reach. ``reduction.hpp`` has the method:
while `x` is nearer to a known orbit point `g p` than to the base point `p`, replace it by
`g^{-1} x`. The attribute ``data`` of each class is its C++ object, declared in ``reduction.pxd``.

EXAMPLES:

The reflection that swaps two coordinates has the chamber `x \ge y`::

    sage: from sage_vahlen.geometry._kernel.reduction import Chamber
    sage: Chamber(2, ((1, -1),), ((1, -1),)).fold((3, 5))
    (5, 3)
"""

from libcpp.vector cimport vector

from ...linear._kernel.core cimport Mat, Vec, from_mat, from_vec, read_matrices, to_int, to_mat, to_vec
from ...linear._kernel.table cimport read_frame


cdef class Chamber:
    """
    The fundamental chamber of a finite reflection group `W`: the cone where no coroot is negative.

    INPUT:

    - ``rank`` -- the length of the vectors
    - ``roots`` -- the simple roots, as the rows of a matrix
    - ``coroots`` -- for each root the linear form such that ``x -> x - coroot(x) root`` is its
      reflection
    """

    def __init__(self, int rank, roots, coroots):
        self.data.roots = to_mat(roots, rank)
        self.data.coroots = to_mat(coroots, rank)

    def fold(self, point):
        """Return the one image of ``point`` under `W` that lies in the chamber."""
        cdef Vec x = to_vec(point, self.data.roots.width)
        self.data.fold(x, NULL)
        return from_vec(x)

    def fold_with(self, point, matrix):
        """Return ``(w * point, w * matrix)`` for the `w` in `W` that :meth:`fold` uses."""
        cdef Vec x = to_vec(point, self.data.roots.width)
        cdef Mat product = to_mat(matrix, self.data.roots.width)
        self.data.fold(x, &product)
        return from_vec(x), from_mat(product)


cdef class Reducer:
    """
    A growing list of isometries, which are used to move points towards the base point.

    INPUT:

    - ``space`` -- a ``LorentzLattice``, which has the Gram matrix and the base point
    - ``chamber`` -- the :class:`Chamber` of a reflection group `W` that fixes the base point and
      normalises the discrete group
    - ``stabilizer`` -- matrices that generate the stabilizer of the base point in the discrete
      group

    The matrices that it applies lie in the group that the isometries generate together with `W`.
    """

    def __cinit__(self, space, Chamber chamber not None, stabilizer):
        cdef Lattice lattice
        cdef vector[Mat] generators
        self.rank = space.rank
        lattice.gram = to_mat(space.gram, self.rank)
        # The inverse of the Gram matrix is scaled_inverse / denominator.
        lattice.scaled_inverse = to_mat(space.scaled_inverse, self.rank)
        lattice.denominator = to_int(space.inverse_denominator)
        lattice.base = to_vec(space.base, self.rank)
        # A perpendicular basis, which the C++ code uses to search the isometries quickly.
        read_frame(lattice.frame, space.klein_frame(), self.rank)
        read_matrices(generators, stabilizer, self.rank)
        self.data = new ReducerData(lattice, chamber.data, generators)

    def __dealloc__(self):
        del self.data

    def learn(self, matrix):
        """Use an isometry from now on, with its inverse and their products with the stabilizer."""
        self.data.learn(to_mat(matrix, self.rank))

    def reduce(self, point):
        """
        Return an image of ``point`` that no known isometry brings nearer to the base point.

        The point must lie in hyperbolic space. The image lies in the chamber.
        """
        cdef Vec x = to_vec(point, self.rank)
        self.data.reduce(x, NULL)
        return from_vec(x)

    def reduce_with(self, point, matrix):
        """Return ``(g * point, g * matrix)`` for the isometry `g` that :meth:`reduce` uses."""
        cdef Vec x = to_vec(point, self.rank)
        cdef Mat product = to_mat(matrix, self.rank)
        self.data.reduce(x, &product)
        return from_vec(x), from_mat(product)

r"""
A table of integer vectors, searched for the rows whose dot product with a vector is not positive.

The rows are usually the inequalities ``row . x >= 0`` of a polyhedron in hyperbolic space. A search
then tells whether a point lies in the polyhedron, and on which facets. All signs are exact.
``table.hpp`` explains the method.

EXAMPLES::

    sage: from sage_vahlen.linear._kernel.table import VectorTable
    sage: table = VectorTable(2, [(1, 0), (0, 1), (1, 1)])
    sage: table.most_negative((1, -3)), table.most_negative((1, 3))
    (1, -1)
    sage: table.orthogonal_to((10^40, -10^40))
    [2]
"""

from .core cimport to_vec


cdef class VectorTable:
    """
    A fixed list of integer vectors, which are numbered from 0.

    INPUT:

    - ``rank`` -- the length of the vectors
    - ``rows`` -- the vectors, as tuples
    - ``frame`` -- (optional) a result of ``LorentzLattice.klein_frame``: an orthogonal basis for a
      form of signature `(1, n)`, whose first vector is a point of hyperbolic space. If the rows are
      the inequalities of a polyhedron around that point, this makes the searches much quicker.
    """

    def __init__(self, int rank, rows, frame=None):
        cdef KleinFrame converted
        if frame is not None:
            read_frame(converted, frame, rank)
        self.table = Table(rank, converted)
        for row in rows:
            self.table.add(to_vec(row, rank))

    def most_negative(self, x):
        """
        Return the number of a row whose product with ``x`` is negative, or -1 if there is none.

        It is the row with the least product, once the products are rounded to doubles.
        """
        return self.table.most_negative(to_vec(x, self.table.rows.width))

    def orthogonal_to(self, x):
        """Return the numbers of the rows whose product with ``x`` is zero, in increasing order."""
        return self.table.orthogonal_to(to_vec(x, self.table.rows.width))

"""
The compiled parts of ``completion.py`` and ``folded_cell.py``, which run through all the vertices.

A Dirichlet cell is cut out by the bisectors of a base point and points of its orbit. The *folded
cell* is its part in one chamber of a finite reflection group, and is stored as a ``Cone``, which
keeps each ray in a numbered *slot*. The *height* of a point is its Lorentz product with the base
point. A ``Reducer`` moves points towards the base point by known isometries. To *check* a vertex is
to test, for each bisector through it, that the isometry which takes the bisector's orbit point to
the base point maps the vertex into the cell.

The classes here only convert arguments for those of ``completion.hpp``.
"""

from libc.stdint cimport uint64_t
from libcpp.map cimport map as ordered_map

from ...geometry._kernel.cone cimport Cone, ConeData
from ...linear._kernel.core cimport Int, Mat, from_int, to_int, to_mat
from ...geometry._kernel.reduction cimport Chamber, ChamberData, Reducer, ReducerData

cdef extern from "engines/dirichlet/completion.hpp" namespace "kernel":
    cdef cppclass FoldedCone:
        FoldedCone(ConeData&, ChamberData&, int) except +
        uint64_t walls(int)
        bint is_true_vertex(int) except +
    cdef cppclass FacetPairingData "kernel::FacetPairing":
        FacetPairingData(ConeData&, ReducerData&) except +
        void enqueue(Mat) except +
        Int lowest_queued_height() except +
        bint cut_by_next(Int) except +
        bint check_vertices(int) except +
        void mark_all_unchecked() except +


cdef class TrueVertices:
    """
    The *true* vertices of a folded cell: those that are vertices of the whole cell too.

    The others exist only because the walls of ``chamber`` cut through the cell. ``cone`` is the
    cone of the folded cell, and its inequalities from ``first_bisector`` on are bisectors.
    """

    # The C++ object refers to the data of these two, so they must be kept alive.
    cdef Cone cone
    cdef Chamber chamber
    cdef FoldedCone* folded

    def __cinit__(self, Cone cone not None, Chamber chamber not None, int first_bisector):
        self.cone = cone
        self.chamber = chamber
        self.folded = new FoldedCone(cone.data[0], chamber.data, first_bisector)

    def __dealloc__(self):
        del self.folded

    cdef bint has(self, int slot) except -1:
        """Return whether a slot of the cone holds a ray, and that ray is a true vertex."""
        # An empty slot has the serial number 0.
        return self.cone.data.rays[slot].serial != 0 and self.folded.is_true_vertex(slot)

    def rays(self):
        """Return the true vertices, as rays of the cone."""
        return [self.cone.ray(slot) for slot in range(self.cone.data.rays.size()) if self.has(slot)]

    def count_by_walls(self):
        """
        Return a dictionary from sets of walls to the number of true vertices on exactly those.

        A set of walls is an integer in which bit `k` stands for wall `k`.
        """
        cdef ordered_map[uint64_t, long] counts
        cdef size_t slot
        for slot in range(self.cone.data.rays.size()):
            if self.has(slot):
                counts[self.folded.walls(slot)] += 1
        return counts


cdef class FacetPairing:
    """
    A queue of orbit points by which to cut ``cone``, and a list of its vertices to check.

    Neither ``cone`` nor ``reducer`` may have a bisector yet. Both get the same ones from now on,
    and nothing else may add to them.
    """

    # The C++ object refers to the data of these two, so they must be kept alive.
    cdef Cone cone
    cdef Reducer reducer
    cdef FacetPairingData* data

    def __cinit__(self, Cone cone not None, Reducer reducer not None):
        self.cone = cone
        self.reducer = reducer
        self.data = new FacetPairingData(cone.data[0], reducer.data[0])

    def __dealloc__(self):
        del self.data

    def enqueue(self, matrix):
        """Put the image of the base point under an isometry in the queue."""
        self.data.enqueue(to_mat(matrix, self.cone.rank))

    def lowest_queued_height(self):
        """Return the height of the lowest point in the queue, or 0 if the queue is empty."""
        return from_int(self.data.lowest_queued_height())

    def cut_by_next(self, max_height):
        """Cut by the lowest queued point. Return ``False`` if none is at most ``max_height``."""
        return self.data.cut_by_next(to_int(max_height))

    def check_vertices(self, int threads):
        """Check a batch of vertices, which may queue points. Return ``False`` if none was left."""
        return self.data.check_vertices(threads)

    def mark_all_unchecked(self):
        """Make :meth:`check_vertices` go through all the vertices again."""
        self.data.mark_all_unchecked()

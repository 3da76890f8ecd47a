"""
Cannon's colouring of the edges of a coset graph.

Let `H` be a subgroup of finite index in a finitely presented group `G`. The *coset graph* has a
vertex for each coset `Hu`, with a chosen representative `u`, and an edge from `Hu` to `Hux` for
each generator `x` of `G`. If that edge ends at `Hv`, its *Schreier generator* is `u x v^{-1}`.
These elements generate `H`.

The caller chooses some edges, by :meth:`Colouring.colour`. An edge is *coloured* once its Schreier
generator is known to lie in the group that those of the chosen edges generate. A relator of `G`,
read from any vertex, is a closed path whose Schreier generators multiply to 1. So if such a path
has exactly one uncoloured edge, that edge can be coloured too.

``edge_generators.py`` uses this to find few generators of a subgroup.
"""

from cpython.exc cimport PyErr_CheckSignals
from libcpp.utility cimport pair
from libcpp.vector cimport vector

import numpy as np

#: A letter counts as *settled* once all but this share of its edges are coloured.
cdef double UNSETTLED_SHARE = 0.01


cdef struct Reading:
    # One way to read a relator: forwards from one of its letters, and backwards from before that
    # letter. Each direction has a start in ``Colouring.columns``, and a number of steps.
    Py_ssize_t forward_start
    Py_ssize_t backward_start
    int forward_steps
    int backward_steps
    # The column of a settled letter that lies between the two ends, or -1 if they meet.
    int gap


cdef class Colouring:
    """
    The coloured edges of a coset graph. At first there are none, and no relators.

    The graph is a table with a row for each vertex and a column for each letter: ``moves[v, c]``
    is the end of the edge that leaves ``v`` with the letter ``c``. The columns ``c`` and ``c ^ 1``
    belong to a generator and its inverse. The caller must give a contiguous array of C ints in
    which those two columns are inverse permutations, and only vertices and columns that exist.
    """

    cdef const int[:, ::1] moves
    # A table like ``moves``, with 1 at the coloured edges.
    cdef unsigned char[:, ::1] coloured
    # For each generator, the number of its coloured edges.
    cdef vector[Py_ssize_t] coloured_counts
    # Each relator twice over, and then its inverse twice over, as columns.
    cdef vector[int] columns
    # For each column, the readings of the relators that start with it.
    cdef vector[vector[Reading]] readings
    # The coloured edges whose consequences are not drawn yet, each as a vertex and a column.
    cdef vector[pair[int, int]] pending

    def __init__(self, moves):
        self.moves = moves
        self.coloured = np.zeros(moves.shape, np.uint8)
        self.coloured_counts.resize(moves.shape[1] // 2, 0)
        self.readings.resize(moves.shape[1])

    cpdef void colour(self, int vertex, int column):
        """Colour an edge in both directions. :meth:`propagate` draws the consequences."""
        self.coloured[vertex, column] = 1
        self.coloured[self.moves[vertex, column], column ^ 1] = 1
        self.coloured_counts[column >> 1] += 1
        self.pending.push_back(pair[int, int](vertex, column))

    cdef void scan(self, const Reading& reading, int start) noexcept:
        """
        Read a relator as a closed path at ``start``. If it has one uncoloured edge, colour that.

        In a large graph the time goes to fetching the rows of far vertices. So the path is read from
        both ends, and its edge in the gap is looked at only if that would colour another. This can
        miss a deduction, which at worst costs the caller a generator.
        """
        cdef int found_vertex = -1
        cdef int found_column = 0
        cdef int vertex, step, steps, column, side
        cdef const int* word
        # The backward part goes first, so that the loop ends at the forward part's last edge.
        for side in range(2):
            word = self.columns.data() + (reading.forward_start if side else reading.backward_start)
            steps = reading.forward_steps if side else reading.backward_steps
            vertex = start
            for step in range(steps):
                if step:
                    vertex = self.moves[vertex, column]
                column = word[step]
                if not self.coloured[vertex, column]:
                    if found_vertex >= 0:
                        return
                    found_vertex, found_column = vertex, column
        if found_vertex < 0:
            return
        if reading.gap < 0 or self.coloured[self.moves[vertex, column], reading.gap]:
            self.colour(found_vertex, found_column)

    def propagate(self):
        """Colour the edges that the relators deduce from the edges coloured so far."""
        cdef pair[int, int] edge
        cdef Py_ssize_t k
        cdef int start, column, end
        while not self.pending.empty():
            PyErr_CheckSignals()
            edge = self.pending.back()
            self.pending.pop_back()
            start, column = edge.first, edge.second
            end = self.moves[start, column]
            # Only the paths through the new edge, in either direction, have changed.
            for k in range(self.readings[column].size()):
                self.scan(self.readings[column][k], start)
            for k in range(self.readings[column ^ 1].size()):
                self.scan(self.readings[column ^ 1][k], end)

    def add_relator(self, columns):
        """
        Add a relator, given as a list of columns, and read it once from every vertex.

        Its path must be closed from every vertex. :meth:`propagate` draws the further consequences.
        """
        cdef int size = len(columns)
        cdef Py_ssize_t start = self.columns.size()
        cdef int vertex, position
        cdef Reading reading
        if not size:
            return
        for column in 2 * columns + 2 * [column ^ 1 for column in reversed(columns)]:
            self.columns.push_back(column)
        most_uncoloured = UNSETTLED_SHARE * self.moves.shape[0]
        for position in range(size):
            reading.forward_start = start + position
            reading.backward_start = start + 3 * size - position
            reading.forward_steps = (size + 1) // 2
            reading.gap = -1
            # A settled letter just after the middle, or else just before it, becomes the gap.
            for steps in (reading.forward_steps, reading.forward_steps - 1):
                column = columns[(position + steps) % size]
                uncoloured = self.moves.shape[0] - self.coloured_counts[column >> 1]
                if 0 < steps < size and uncoloured <= most_uncoloured:
                    reading.forward_steps, reading.gap = steps, column
                    break
            reading.backward_steps = size - reading.forward_steps - (reading.gap >= 0)
            self.readings[columns[position]].push_back(reading)
        for vertex in range(self.moves.shape[0]):
            PyErr_CheckSignals()
            self.scan(reading, vertex)

    def is_coloured(self):
        """Return an array like ``moves`` with 1 at the coloured edges. It is a view, not a copy."""
        return np.asarray(self.coloured)

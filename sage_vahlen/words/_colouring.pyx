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
    # Each relator as the list of the columns of its letters.
    cdef vector[vector[int]] relators
    # For each column, its occurrences: the number of a relator and a position in that relator.
    cdef vector[vector[pair[int, int]]] occurrences
    # The coloured edges whose consequences are not drawn yet, each as a vertex and a column.
    cdef vector[pair[int, int]] pending

    def __init__(self, moves):
        self.moves = moves
        self.coloured = np.zeros(moves.shape, np.uint8)
        self.occurrences.resize(moves.shape[1])

    cpdef void colour(self, int vertex, int column):
        """Colour an edge in both directions. :meth:`propagate` draws the consequences."""
        self.coloured[vertex, column] = 1
        self.coloured[self.moves[vertex, column], column ^ 1] = 1
        self.pending.push_back(pair[int, int](vertex, column))

    cdef void scan(self, int number, int position, int vertex) noexcept:
        """
        Read the relator ``number`` cyclically, from ``position`` on, as a closed path at
        ``vertex``. If the path has exactly one uncoloured edge, colour that edge.
        """
        cdef vector[int]* word = &self.relators[number]
        cdef int size = word.size()
        cdef int unread = size
        cdef int back_vertex = vertex
        cdef int back_position = position
        cdef int column
        # Go forwards as far as the first uncoloured edge.
        while unread and self.coloured[vertex, word[0][position]]:
            vertex = self.moves[vertex, word[0][position]]
            position = position + 1 if position + 1 < size else 0
            unread -= 1
        # Go backwards to the other end of that edge. A second uncoloured edge ends the scan.
        while unread > 1:
            back_position = back_position - 1 if back_position else size - 1
            column = word[0][back_position] ^ 1
            if not self.coloured[back_vertex, column]:
                return
            back_vertex = self.moves[back_vertex, column]
            unread -= 1
        if unread:
            self.colour(vertex, word[0][position])

    def propagate(self):
        """Colour every edge that the relators deduce from the edges coloured so far."""
        cdef pair[int, int] edge, occurrence
        cdef int start, column
        while not self.pending.empty():
            PyErr_CheckSignals()
            edge = self.pending.back()
            self.pending.pop_back()
            start, column = edge.first, edge.second
            # Only the paths through the new edge, in either direction, have changed.
            for occurrence in self.occurrences[column]:
                self.scan(occurrence.first, occurrence.second, start)
            for occurrence in self.occurrences[column ^ 1]:
                self.scan(occurrence.first, occurrence.second, self.moves[start, column])

    def add_relator(self, columns):
        """
        Add a relator, given as a list of columns, and read it once from every vertex.

        Its path must be closed from every vertex. :meth:`propagate` draws the further consequences.
        """
        cdef int number = self.relators.size()
        cdef int vertex, position, column
        self.relators.push_back(columns)
        for position, column in enumerate(columns):
            self.occurrences[column].push_back(pair[int, int](number, position))
        for vertex in range(self.moves.shape[0]):
            PyErr_CheckSignals()
            self.scan(number, 0, vertex)

    def is_coloured(self):
        """Return an array like ``moves`` with 1 at the coloured edges. It is a view, not a copy."""
        return np.asarray(self.coloured)

"""
The compiled loops of ``relations.py``: the cycles of tiles around ridges, and their tetrahedra.

A group permutes polyhedral tiles by integer matrices, and one tile from each orbit is *listed*
(``tiling.py``). A *ridge* of a tile is where two facets meet, and a *cycle* is the closed path of
the tiles around a ridge. Each cycle gives a relator of the group.

Only listed tiles are stored. To work in the tile ``g * tile``, we apply the inverse of ``g`` to all
vectors, and say that they are then *in the coordinates of* ``tile``.

The *centre* of a tile is an integer vector inside it that its stabilizer fixes, and serves as its
name. A facet is a position ``k``, and ``tile.facets[k]`` is the centre of the neighbour across it.
``tile.image(m, x)`` is the facet whose neighbour has the centre ``m * x``, or -1.

A ``CompiledOrbit`` is an orbit of the facets of a listed tile, its ``owner``, under the stabilizer
of that tile. For each facet, ``from_first`` is an element of the stabilizer that takes the first
facet of its orbit there. So the stabilizer can move any ridge onto the first facet of an orbit, and
we *name* the ridge by the pair of that orbit and the other facet through the moved ridge.
"""

from cpython.exc cimport PyErr_CheckSignals
from libcpp.algorithm cimport lower_bound, reverse, sort, unique
from libcpp.vector cimport vector

from ..linear._kernel.core cimport Mat, Vec, VectorSet, from_mat, plane_key
from ._walks cimport CompiledFacet, CompiledOrbit, CompiledTile, CompiledTiling

from array import array

from ..support.errors import VerificationError

# What stands in place of the number of a cycle.
cdef enum:
    # The two facets do not meet in a ridge, or only at infinity.
    NOT_A_RIDGE = -2
    # No cycle has passed through the ridge yet.
    UNSEEN = -1


cdef inline int position_of(CompiledOrbit orbit, int facet):
    """Return the position of ``facet`` in ``orbit.adjacent``, or -1 if it is not there."""
    cdef size_t k = (
        lower_bound(orbit.adjacent.begin(), orbit.adjacent.end(), facet) - orbit.adjacent.begin()
    )
    return k if k < orbit.adjacent.size() and orbit.adjacent[k] == facet else -1


cdef inline int cycle_at(CompiledOrbit orbit, int facet):
    """Return the cycle around the ridge of ``facet`` and the first facet of ``orbit``."""
    cdef int k = position_of(orbit, facet)
    return NOT_A_RIDGE if k < 0 else orbit.cycles[k]


cdef int cycle_between(CompiledTile tile, int one, int other) except -3:
    """Return the cycle around the ridge of any two facets of a tile. The number -1 is no facet."""
    if one < 0 or other < 0:
        return NOT_A_RIDGE
    cdef CompiledFacet facet = tile.facet(one)
    return cycle_at(facet.orbit, tile.image(facet.from_first.inverse, tile.facets[other]))


cdef int mark(CompiledOrbit orbit, int other, int cycle) except -1:
    """Assign a ridge to ``cycle``, with its images under the stabilizer of the first facet."""
    # ``orbit.fixing`` has generators of that stabilizer.
    cdef vector[int] pending
    cdef size_t k
    pending.push_back(other)
    while not pending.empty():
        other = pending.back()
        pending.pop_back()
        if cycle_at(orbit, other) == NOT_A_RIDGE:
            raise VerificationError("the tiles do not close up around a ridge")
        if cycle_at(orbit, other) != cycle:
            orbit.cycles[position_of(orbit, other)] = cycle
            for k in range(orbit.fixing.size()):
                pending.push_back(orbit.owner.image(orbit.fixing[k], orbit.owner.facets[other]))
    return 0


cdef int ridge_beyond(CompiledOrbit orbit, int other) except -1:
    """
    Return the name of the ridge ``(orbit, other)`` in the tile across the first facet of ``orbit``.

    ``orbit.matrix`` takes the listed tile ``orbit.target`` to that tile, and its facet
    ``orbit.partner`` onto the first facet of ``orbit``. So the new name consists of the orbit
    ``entered`` of the partner and a facet of the target. Only that facet is returned.
    """
    cdef CompiledTile target = orbit.target
    cdef CompiledFacet partner = target.facet(orbit.partner)
    cdef CompiledOrbit entered = partner.orbit

    # Most ridges have just three tiles: the owner A, the tile B that we enter, and C across
    # ``other``. So look for C among the neighbours of B. Two neighbours intersect in their common
    # facet, so the facets of B towards A and C meet in the intersection of all three tiles, which
    # is the given ridge. ``centre`` is that of C, in the coordinates of the target; the next line
    # moves it by the element that takes the partner to the first facet of its orbit.
    cdef Vec centre = orbit.inverse.times_view(orbit.owner.facets[other])
    cdef int found = target.facets.find(partner.from_first.inverse.times(centre))
    if cycle_at(entered, found) != NOT_A_RIDGE:
        return found

    # In general, compare linear forms. Those that vanish on a ridge make up a plane, which is
    # spanned by the forms of its two facets in any tile. ``plane_key`` names that plane.
    cdef Vec first_form = target.form(entered.first)
    if not entered.planes.size():
        entered.planes = VectorSet(target.rank)
        for found in entered.adjacent:
            entered.planes.add(plane_key(first_form, target.form(found)))
    # ``move`` takes the target to B, and ``entered.first`` onto ``orbit.first``. Its transpose
    # takes a form from the coordinates of the owner to those of the target.
    cdef Mat move = orbit.matrix * partner.from_first.forward
    cdef Vec other_form = move.transposed().times(orbit.owner.form(other))
    found = entered.planes.find(plane_key(first_form, other_form))
    if found < 0:
        raise VerificationError("the tiles do not close up around a ridge")
    return entered.adjacent[found]


cdef class RidgeCycles:
    """
    One closed path of tiles around each ridge of a tiling, up to the action of the group.

    For each orbit of facets, tile by tile, ``adjacent`` lists the facets that meet its first facet
    in a ridge. The paths are complete once :meth:`walk_from` has been called for every orbit.
    Cycles are numbered in the order in which they are found.
    """

    cdef CompiledTiling tiling
    # For each cycle: the name of its first ridge, with the orbit by its position.
    cdef vector[int] first_orbits, first_neighbours
    # The letters of the side pairings on all the cycles. Those of one cycle are in decreasing order,
    # and begin at its entry of ``starts``.
    cdef vector[int] letters
    cdef vector[size_t] starts

    def __init__(self, CompiledTiling tiling not None, adjacent):
        cdef CompiledOrbit orbit
        self.tiling = tiling
        self.starts.push_back(0)
        for orbit, facets in zip(tiling.orbits, adjacent):
            orbit.adjacent.clear()
            for facet in facets:
                orbit.adjacent.push_back(orbit.owner.number(facet))
            sort(orbit.adjacent.begin(), orbit.adjacent.end())
            orbit.adjacent.erase(
                unique(orbit.adjacent.begin(), orbit.adjacent.end()), orbit.adjacent.end()
            )
            orbit.cycles.assign(orbit.adjacent.size(), UNSEEN)
            orbit.planes = VectorSet()

    def __len__(self):
        return self.first_orbits.size()

    cdef inline bint is_triangle(self, int cycle):
        """Return whether a cycle has three tiles."""
        return self.starts[cycle + 1] - self.starts[cycle] == 3

    def walk_from(self, int position):
        """Go around each ridge of the orbit at ``position`` that belongs to no cycle yet."""
        cdef CompiledOrbit orbit = self.tiling.orbits[position]
        cdef CompiledFacet crossed
        cdef int other
        for other in orbit.adjacent:
            if cycle_at(orbit, other) == UNSEEN:
                self.first_orbits.push_back(position)
                self.first_neighbours.push_back(other)
                for crossed in self.walk_around(self.first_orbits.size() - 1):
                    self.letters.push_back(crossed.orbit.letter)
                sort(self.letters.begin() + self.starts.back(), self.letters.end())
                reverse(self.letters.begin() + self.starts.back(), self.letters.end())
                self.starts.push_back(self.letters.size())

    def path(self, int cycle):
        """Return the ``Tile`` where a cycle starts, the word of its steps, and their product."""
        cdef CompiledOrbit start = self.tiling.orbits[self.first_orbits.at(cycle)]
        cdef CompiledFacet crossed
        cdef Mat product = self.tiling.identity
        cdef tuple word = ()
        for crossed in self.walk_around(cycle):
            # The word of the step across the facet is found once, by the Python object of the tile.
            if crossed.word is None:
                tile = crossed.orbit.owner.tile
                crossed.word = tile.word(tile.facets[crossed.number])
            word += crossed.word
            product = product * (crossed.from_first.forward * crossed.orbit.matrix)
        return start.owner.tile, word, from_mat(product)

    def by_letters(self):
        """Return all the cycles, sorted by their largest letters of side pairings."""
        cdef vector[vector[int]] keys
        cdef int cycle
        cdef size_t k
        keys.resize(len(self))
        for cycle in range(len(self)):
            # A key has the letters, a 0 that puts a shorter list first, and the cycle.
            for k in range(self.starts[cycle], self.starts[cycle + 1]):
                keys[cycle].push_back(self.letters[k])
            keys[cycle].push_back(0)
            keys[cycle].push_back(cycle)
        sort(keys.begin(), keys.end())
        return [keys[k].back() for k in range(keys.size())]

    cdef list walk_around(self, int cycle):
        """Mark the ridges on a cycle, and return the facets that it crosses."""
        cdef CompiledOrbit start = self.tiling.orbits[self.first_orbits[cycle]]
        cdef list facets = []
        # The walk stands in an image of ``tile``. In the coordinates of ``tile``, the ridge lies on
        # the facets ``ahead``, which is crossed next, and ``behind``. The first tile has the centre
        # ``home``.
        cdef CompiledTile tile = start.owner
        cdef Vec home = tile.centre
        cdef int ahead = start.first
        cdef int behind = self.first_neighbours[cycle]
        cdef CompiledFacet crossed, entered
        cdef int before, beyond
        # Walk until the path is back in the first tile, as the centres show. Finitely many tiles
        # contain a ridge that is not at infinity.
        while not facets or not home == tile.centre:
            PyErr_CheckSignals()
            crossed = tile.facet(ahead)
            facets.append(crossed)
            home = crossed.orbit.inverse.times(crossed.from_first.inverse.times(home))

            # The ridge has the name ``(crossed.orbit, before)`` in the tile that we leave, and
            # ``(entered.orbit, beyond)`` in the tile that we enter. So ``before`` is the facet
            # ``behind``, moved by the element that takes ``ahead`` to the first facet of its orbit.
            before = tile.image(crossed.from_first.inverse, tile.facets[behind])
            beyond = ridge_beyond(crossed.orbit, before)
            tile = crossed.orbit.target
            entered = tile.facet(crossed.orbit.partner)
            mark(crossed.orbit, before, cycle)
            mark(entered.orbit, beyond, cycle)

            # In the new tile, move the first facet back to the one that we came in by. The same
            # element takes ``beyond`` to the other facet on the ridge, by which we go on.
            ahead = tile.image(entered.from_first.forward, tile.facets[beyond])
            behind = crossed.orbit.partner
        return facets

    cdef int add_tetrahedra(
        self, int cycle, vector[int]& rank, vector[vector[int]]& found
    ) except -1:
        """
        Append to ``found`` the tetrahedra in which the triangle ``cycle`` has the least rank.

        See :meth:`tetrahedra` for the terms. The triangle consists of the listed tile ``tile`` and
        its neighbours B and C across the facets ``orbit.first`` and ``other``. The fourth tile D
        lies across a facet ``apex`` of ``tile`` that is adjacent to both.
        """
        cdef CompiledOrbit orbit = self.tiling.orbits[self.first_orbits[cycle]]
        cdef int other = self.first_neighbours[cycle]
        cdef int apex, face, k
        cdef CompiledTile tile = orbit.owner
        cdef CompiledTile target = orbit.target
        cdef CompiledFacet other_facet = tile.facet(other)
        cdef vector[int] apexes, faces

        # Search the shorter of the two lists of adjacent facets. The second is stored for the first
        # facet of the orbit of ``other``, and must be moved to ``other``.
        if orbit.adjacent.size() <= other_facet.orbit.adjacent.size():
            apexes = orbit.adjacent
        else:
            for apex in other_facet.orbit.adjacent:
                apexes.push_back(tile.image(other_facet.from_first.forward, tile.facets[apex]))

        # The facet of B towards C, in the coordinates of ``target``, of which B is an image.
        cdef int other_in_target = target.image(orbit.inverse, tile.facets[other])
        for apex in apexes:
            faces.assign(1, rank[cycle])
            # The other three faces are the cycles (tile, B, D), (tile, C, D) and (B, C, D).
            for k in range(3):
                if k == 0:
                    face = cycle_at(orbit, apex)
                elif k == 1:
                    face = cycle_between(tile, other, apex)
                else:
                    # This face does not have ``tile``, so it is looked up in B.
                    face = cycle_between(
                        target, other_in_target, target.image(orbit.inverse, tile.facets[apex])
                    )
                # Each face must be a triangle. One of lower rank finds this tetrahedron itself.
                if face < 0 or rank[face] < rank[cycle] or not self.is_triangle(face):
                    break
                faces.push_back(rank[face])
            else:
                sort(faces.begin(), faces.end())
                found.push_back(faces)
        return 0

    def tetrahedra(self, vector[int] rank, progress):
        """
        Return the *tetrahedra*: the sets of four tiles of which any three form a cycle, a *face*.

        The relator of a face follows from those of the other three, so the caller can drop it.
        ``rank[cycle]`` is the place of a cycle in the caller's order of preference; it is unrelated
        to the ``rank`` of a tile, which is the length of its vectors.

        The result is a flat array, with the four ranks of the faces of each tetrahedron in
        increasing order. Faces that the group identifies are the same cycle, and then its rank is
        repeated. The caller must not drop a repeated cycle on account of that tetrahedron.
        """
        cdef vector[vector[int]] found
        cdef vector[int] flat
        cdef int cycle
        cdef size_t k
        for cycle in range(len(self)):
            if self.is_triangle(cycle):
                if cycle % 256 == 0:
                    progress(cycle, len(self))
                self.add_tetrahedra(cycle, rank, found)
        sort(found.begin(), found.end())
        found.erase(unique(found.begin(), found.end()), found.end())
        for k in range(found.size()):
            flat.insert(flat.end(), found[k].begin(), found[k].end())
        return array("i", (<char*> flat.data())[: flat.size() * sizeof(int)] if flat.size() else b"")

"""
The compiled loops that walk from tile to tile around a point.

The tiles that contain a point are connected across the facets through that point, so a
breadth-first search finds them all. A large cell needs millions of such steps. We therefore copy
the tiling into the C++ types of ``linear/_kernel``, and number the facets. The classes mirror
those of ``tiling.py``, which is the caller and defines the terms; ``_walks.pxd`` describes their
fields. What only some walks need is copied when it is first used.

In short: a group permutes the tiles by integer matrices, and one tile from each orbit is *listed*.
A tile is named by its *centre*, an integer vector inside it that its stabilizer fixes. A facet is
named by the centre of the tile across it. That neighbour is the image of the listed tile
``orbit.target`` under ``from_first * orbit.matrix``, where ``orbit`` is the facet's orbit under the
stabilizer, and ``from_first`` takes the first facet of the orbit to this one.

A ``VectorSet`` numbers its vectors; ``find`` gives the number or -1, and ``add_if_new`` tells
whether the vector was new. The ``rank`` is the length of the vectors.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals

from ..geometry._kernel.cone cimport Cone
from ..linear._kernel.core cimport from_mat, from_vec, from_view, read_matrices, to_mat, to_vec
from ..geometry._kernel.reduction cimport Chamber
from ..linear._kernel.table cimport VectorTable

from ..support.errors import VerificationError

# Cython 0.29 does not declare std::find.
cdef extern from "<algorithm>" namespace "std":
    vector[int].iterator find(vector[int].iterator, vector[int].iterator, int)


cdef class MatrixAndInverse:
    """An element of the stabilizer of a tile. Many facets share one."""


cdef class CompiledOrbit:
    """The copy of a ``FacetOrbit``."""


cdef class CompiledFacet:
    """A facet, as the image of the first facet of its orbit under the stabilizer of the tile."""


cdef class CompiledTile:
    """The copy of a ``Tile``. The caller fills ``compiled_orbits`` before any walk starts."""

    def __init__(self, tile, dict compiled_orbits):
        self.tile = tile
        self.rank = len(tile.centre)
        self.centre = to_vec(tile.centre, self.rank)
        self.facets = VectorSet(self.rank)
        for facet in tile.facets:
            self.facets.add_if_new(to_vec(facet, self.rank))
        self.compiled_facets = [None] * self.facets.size()
        self.compiled_orbits = compiled_orbits
        self.compiled_matrices = {}

    cdef CompiledFacet facet(self, int number):
        """Return the facet at this position, which is copied from the tile on the first call."""
        cdef CompiledFacet facet = self.compiled_facets[number]
        cdef MatrixAndInverse from_first
        if facet is None:
            # The facet's orbit, and the element of the stabilizer that takes its first facet here.
            orbit, matrix = self.tile.place[self.tile.facets[number]]
            # The tile keeps the matrix alive, and its id is cheaper to hash than its entries.
            if id(matrix) not in self.compiled_matrices:
                from_first = MatrixAndInverse()
                from_first.forward = to_mat(matrix, self.rank)
                from_first.inverse = to_mat(self.tile.stabilizer.inverse(matrix), self.rank)
                self.compiled_matrices[id(matrix)] = from_first
            facet = CompiledFacet.__new__(CompiledFacet)
            facet.number = number
            facet.orbit = self.compiled_orbits[orbit]
            facet.from_first = self.compiled_matrices[id(matrix)]
            self.compiled_facets[number] = facet
        return facet

    cdef int number(self, facet) except -1:
        """Return the position of a facet that is given by the centre of the tile across it."""
        cdef int found = self.facets.find(to_vec(facet, self.rank))
        if found < 0:
            raise VerificationError("the facets of the tiles are not paired")
        return found

    cdef int image(self, const Mat& matrix, View x) except -2:
        """Return the position of the facet ``matrix * x``, or -1 if that is no facet."""
        return self.facets.find_image(matrix, x)

    cdef Vec form(self, int facet) except *:
        """Return the linear form that vanishes on a facet and is positive inside the tile."""
        cdef VectorTable forms = self.tile.forms
        return forms.table.rows[facet].copy()


@cython.no_gc
cdef class TileImage:
    """Any tile of the tiling: the image under ``forward`` of the listed tile ``source``."""

    cdef CompiledTile source
    cdef Mat forward, inverse


cdef class CompiledTiling:
    """The copy of a ``Tiling``, from its ``tiles`` and the identity matrix of its space."""

    def __init__(self, tiles, identity):
        cdef CompiledOrbit compiled
        cdef dict compiled_orbits = {}
        self.rank = len(identity)
        self.identity = to_mat(identity, self.rank)
        self.tiles = {tile: CompiledTile(tile, compiled_orbits) for tile in tiles}
        for tile in tiles:
            for orbit in tile.orbits:
                PyErr_CheckSignals()
                compiled = CompiledOrbit()
                compiled.owner = self.tiles[tile]
                compiled.target = self.tiles[orbit.target]
                compiled.first = compiled.owner.number(orbit.point)
                compiled.partner = compiled.target.number(orbit.partner)
                compiled.letter = orbit.letter
                compiled.matrix = to_mat(orbit.matrix, self.rank)
                compiled.inverse = to_mat(orbit.inverse, self.rank)
                read_matrices(compiled.fixing, orbit.fixing, self.rank)
                compiled_orbits[orbit] = compiled
        self.orbits = list(compiled_orbits.values())

    def tiles_around(self, tile, point):
        """Return the tiles that contain a point of ``tile``; see ``Tiling.tiles_around``."""
        cdef TileImage image
        cdef dict found = {}
        for image in images_around(self, self.tiles[tile], to_vec(point, self.rank)):
            centre = from_vec(image.forward.times(image.source.centre))
            found[centre] = (image.source.tile, from_mat(image.inverse))
        return found

    def touching(self, tile, anchors, Chamber chamber not None, bint from_all_sides, progress):
        """
        Return the images of ``tile`` that contain one of the points ``anchors`` of ``tile``, except
        for ``tile`` itself and its neighbours across facets.

        ``chamber`` is a fundamental cone of a finite reflection group, and to *fold* a vector is to
        reflect it into that cone. The result has one image from each orbit of that group, as a
        pair: its centre, and a matrix that takes ``tile`` to it. If ``from_all_sides`` is true,
        the points of ``tile`` that the tiling's group identifies with an anchor are anchors too.
        """
        cdef CompiledTile start = self.tiles[tile]
        # Both sets hold vectors that are folded into the chamber.
        cdef VectorSet anchors_done = VectorSet(self.rank)
        cdef VectorSet centres_seen = VectorSet(self.rank)
        cdef Vec x, folded, centre
        cdef TileImage viewpoint, other
        cdef list copies
        cdef list found = []
        centres_seen.add_if_new(start.centre)
        for position, anchor in enumerate(anchors):
            progress(position, len(anchors))
            x = to_vec(anchor, self.rank)
            if anchors_done.find(x) >= 0:
                continue
            copies = [other for other in images_around(self, start, x) if other.source is start]
            # ``viewpoint.inverse`` moves one of the copies back to ``tile``. It takes x to a point
            # of ``tile``, and the copies around x to those around that point. So one walk serves
            # all these points. The first copy is ``tile`` itself.
            for viewpoint in copies if from_all_sides else copies[:1]:
                folded = viewpoint.inverse.times(x)
                chamber.data.fold(folded, NULL)
                if not anchors_done.add_if_new(folded):
                    continue
                for other in copies:
                    centre = viewpoint.inverse.times(other.forward.times(start.centre))
                    if start.facets.find(centre) >= 0:
                        continue
                    folded = centre
                    chamber.data.fold(folded, NULL)
                    if centres_seen.add_if_new(folded):
                        matrix = from_mat(viewpoint.inverse * other.forward)
                        found.append((from_vec(centre), matrix))
        return found

    def vertices_with_nonadjacent_tiles(
        self, tile, Cone cone not None, list facets, list reflections
    ):
        """
        Return the finite vertices of ``cone`` at which two neighbours of ``tile`` share no facet.

        The cone is the part of a Dirichlet cell ``tile`` in a chamber of a reflection group. Both
        lists have an entry for each inequality of the cone: ``facets`` has the facet of the tile
        if the inequality gives one, and ``reflections`` has the reflection if it is a *wall*, a
        facet of the chamber. All other entries are ``None``.

        A tile that meets ``tile`` in a finite vertex but not in a facet can be found by walking
        around these few vertices and their equivalents; ``dirichlet_tile.py`` says why.
        """
        cdef CompiledTile cell = self.tiles[tile]
        cdef vector[int] numbers = [-1 if facet is None else cell.number(facet) for facet in facets]
        cdef vector[int] through, walls
        cdef vector[Mat] mirrors
        cdef size_t slot, k
        cdef int index, image
        cdef list found = []
        read_matrices(mirrors, [reflection or () for reflection in reflections], self.rank)
        for slot in range(cone.data.rays.size()):
            # ``square`` is the sign of the ray's square, for a form of signature (1, n). It is
            # positive for the finite vertices, those inside hyperbolic space.
            if cone.data.rays[slot].square <= 0:
                continue
            PyErr_CheckSignals()

            # Sort the inequalities that vanish at the vertex into facets and walls.
            through.clear()
            walls.clear()
            # ``tight`` lists their positions.
            for index in cone.data.rays[slot].tight:
                if numbers[index] >= 0:
                    through.push_back(numbers[index])
                elif reflections[index] is not None:
                    walls.push_back(index)

            # The other facets of the whole cell at the vertex are mirror images in those walls.
            k = 0
            while k < through.size():
                for index in walls:
                    image = cell.image(mirrors[index], cell.facets[through[k]])
                    if find(through.begin(), through.end(), image) == through.end():
                        through.push_back(image)
                k += 1

            if not are_all_neighbours(cell, through):
                found.append(from_view(cone.data.points[slot]))
        return found


cdef bint are_all_neighbours(CompiledTile tile, vector[int]& facets) except -1:
    """Return whether any two of the tiles across these facets of ``tile`` share a facet."""
    cdef size_t i, j
    cdef CompiledFacet facet
    for i in range(facets.size()):
        facet = tile.facet(facets[i])
        for j in range(i):
            # Apply the matrix that moves neighbour i back to the listed tile ``target`` to the
            # centre of neighbour j, and look for the result among the facets of ``target``.
            if facet.orbit.target.facets.find(
                facet.orbit.inverse.times(
                    facet.from_first.inverse.times_view(tile.facets[facets[j]])
                )
            ) < 0:
                return False
    return True


cdef list images_around(CompiledTiling tiling, CompiledTile start, Vec x):
    """Return a ``TileImage`` for each tile around the point ``x`` of ``start``, which is first."""
    cdef VectorSet centres = VectorSet(tiling.rank)
    cdef TileImage image = TileImage.__new__(TileImage)
    cdef TileImage neighbour
    cdef VectorTable forms
    cdef CompiledFacet facet
    cdef vector[int] through
    cdef int number
    image.source = start
    image.forward = tiling.identity
    image.inverse = tiling.identity
    centres.add_if_new(start.centre)
    cdef list found = [image]
    for image in found:
        PyErr_CheckSignals()
        forms = image.source.tile.forms
        # Move x back to the listed tile, and find the facets whose linear forms vanish there.
        through = forms.table.orthogonal_to(image.inverse.times(x))
        for number in through:
            # ``forward`` takes the neighbours of the listed tile to those of ``image``.
            if centres.add_if_new(image.forward.times_view(image.source.facets[number])):
                facet = image.source.facet(number)
                neighbour = TileImage.__new__(TileImage)
                neighbour.source = facet.orbit.target
                neighbour.forward = image.forward * (facet.from_first.forward * facet.orbit.matrix)
                neighbour.inverse = facet.orbit.inverse * (facet.from_first.inverse * image.inverse)
                found.append(neighbour)
    return found

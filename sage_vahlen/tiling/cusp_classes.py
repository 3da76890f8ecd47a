"""
The cusps of a group, as the classes of the ideal vertices of its listed tiles.

The group tiles hyperbolic space, and the tiling lists one tile from each orbit (``tiling.py``). An
*ideal vertex* of a tile is a vertex at infinity, stored as a null vector of the Lorentz lattice. A
*cusp* is an orbit of ideal vertices. The *side pairing* of a facet is here the matrix that takes
the neighbour across that facet back to a listed tile.

The stabilizers of the tiles and the side pairings move ideal vertices to ideal vertices. This
defines a graph on the ideal vertices of the listed tiles. Its connected components are the cusps,
and the products along its loops generate their stabilizers. ``TiledGroup.cusps`` is the caller.

The *reflections* of a tile normalise the group, and so permute the components. Only one component
in each of their orbits is searched, and the others are its mirror images.
"""

from __future__ import annotations

from functools import cached_property

from ..geometry.lorentz import LorentzLattice
from ..linear._kernel.vectors import apply, multiply, transpose
from ..linear.matrices import Matrix, Vector
from ..support.kinds import SageMatrix
from ..support.progress import Progress
from .cusp_group import CuspGroup
from .tiling import Tile, Tiling

#: A listed tile with one of its ideal vertices. These are the nodes of the graph.
Corner = tuple[Tile, Vector]


class CuspClass(CuspGroup):
    """
    One cusp: the connected component of the corner ``first`` in the graph.

    As a ``CuspGroup`` it is also the stabilizer of the vertex of ``first``, which is
    ``self.vertex``.
    """

    def __init__(self, space: LorentzLattice, first: Corner, progress: Progress) -> None:
        """Search the graph breadth-first from ``first``, calling ``progress`` on the way."""
        # The base class calls ``_loop_matrices`` only when it first needs the generators.
        super().__init__(space, first[1], self._loop_matrices)
        #: For each corner of the component, two matrices whose product is :meth:`path_to` of that
        #: corner. Most of the products are never needed.
        self._members: dict[Corner, tuple[Matrix, Matrix]] = {}
        #: One corner of the component from each orbit of the stabilizers of the tiles.
        self.visited: list[Corner] = []
        # An edge is a triple: the path to its start, its own matrix, and the corner where it ends.
        # Each edge outside the spanning tree closes a loop.
        self._closing_edges: list[tuple[Matrix, Matrix, Corner]] = []
        pending = [(space.identity, space.identity, first)]
        for edge in pending:
            earlier_path, step, corner = edge
            if corner in self._members:
                self._closing_edges.append(edge)
                continue
            progress()
            self.visited.append(corner)
            tile, vertex = corner
            path = multiply(step, earlier_path)
            # The whole orbit of the vertex under the tile's stabilizer joins the class. The edges
            # from the other corners of that orbit are images of those from this one.
            # ``images`` maps each vertex of that orbit to a matrix that takes ``vertex`` there, and
            # ``fixing`` generates the matrices of the tile's stabilizer that fix ``vertex``.
            images, fixing = tile.stabilizer.orbit_and_stabilizer(vertex)
            self._members.update({(tile, image): (move, path) for image, move in images.items()})
            self._closing_edges += [(path, move, corner) for move in fixing]
            for facet in tile.facets_through(vertex):
                pairing = tile.inverse_matrix(facet)
                pending.append((path, pairing, (tile.target(facet), apply(pairing, vertex))))

    def path_to(self, corner: Corner) -> Matrix:
        """Return a matrix of the group that takes ``self.vertex`` to the vertex of ``corner``."""
        return multiply(*self._members[corner])

    def _loop_matrices(self) -> list[Matrix]:
        """Return the products along the loops, which generate the stabilizer of ``self.vertex``."""
        ends = {end for _, _, end in self._closing_edges}
        way_back = {end: self._space.invert(self.path_to(end)) for end in ends}
        return [
            multiply(way_back[end], multiply(step, path)) for path, step, end in self._closing_edges
        ]


class MirroredCusp(CuspGroup):
    """
    The image of the cusp ``original`` under ``symmetry``, a matrix that keeps the tile and the base
    point, and normalises the group. All its data are those of the original, conjugated.
    """

    def __init__(self, space: LorentzLattice, original: CuspClass, symmetry: Matrix) -> None:
        super().__init__(space, apply(symmetry, original.vertex), self._generators)
        self._original = original
        self.symmetry = symmetry

    @cached_property
    def _inverse(self) -> Matrix:
        return self._space.invert(self.symmetry)

    def _conjugate(self, matrix: Matrix) -> Matrix:
        return multiply(self.symmetry, multiply(matrix, self._inverse))

    def _generators(self) -> list[Matrix]:
        return [*self.translations, *self.rotations()]

    @cached_property
    def shifts(self) -> Matrix:
        return multiply(self._original.shifts, transpose(self.symmetry))

    @cached_property
    def translations(self) -> list[Matrix]:
        return list(map(self._conjugate, self._original.translations))

    def rotations(self) -> list[Matrix]:
        return list(map(self._conjugate, self._original.rotations()))

    def rotation_order(self) -> int:
        return self._original.rotation_order()

    def lattice_gram(self) -> SageMatrix:
        return self._original.lattice_gram()

    def independent_translations(self) -> list[int]:
        return self._original.independent_translations()

    @cached_property
    def translation_conjugates(self) -> list[tuple[int, Matrix, int]]:
        return [(j, self._conjugate(c), e) for j, c, e in self._original.translation_conjugates]

    def path_to(self, corner: Corner) -> Matrix:
        """Return a matrix of the group that takes ``self.vertex`` to the vertex of ``corner``."""
        tile, vertex = corner
        return self._conjugate(self._original.path_to((tile, apply(self._inverse, vertex))))


class Cusps(list[CuspClass | MirroredCusp]):
    """
    The cusps of a tiling. There are none unless it tiles hyperbolic space.

    Users know a cusp by its *first* corner, in the order of the tiles and of their
    ``ideal_vertices``. The cusps are in that order too, whichever corner each was found from.
    """

    def __init__(self, tiling: Tiling) -> None:
        """Search from each folded ideal vertex that belongs to no cusp so far."""
        super().__init__()
        #: The cusp of each corner that :func:`_least` returns.
        self._by_corner: dict[Corner, CuspClass | MirroredCusp] = {}
        self._first_corners: dict[CuspGroup, Corner] = {}
        self._progress = Progress("cusps", lambda: f"{len(self)} so far")
        if not isinstance(space := tiling.space, LorentzLattice):
            return
        for tile in tiling.tiles:
            for vertex in tile.folded_ideal_vertices():
                if _least((tile, vertex)) not in self._by_corner:
                    cusp = CuspClass(space, (tile, vertex), self._progress)
                    self._first_corners[cusp] = tile, vertex
                    self._add_with_images(space, tile, cusp)

        # A tile that has reflections is the only listed one, and lists its vertices nearest first.
        # Only some of them were run through above.
        if (tile := tiling.tiles[0]).reflections:
            self._first_corners = {}
            for vertex in space.nearest_first(vertex for _, vertex in self._by_corner):
                self._first_corners.setdefault(self._by_corner[tile, vertex], (tile, vertex))
            self[:] = (self._by_corner[corner] for corner in self._first_corners.values())

    def _add_with_images(self, space: LorentzLattice, tile: Tile, cusp: CuspClass) -> None:
        """Add a new cusp, and its orbit under the reflections of its ``tile``."""
        corners = list(map(_least, cusp.visited))
        self.append(cusp)
        self._by_corner.update(dict.fromkeys(corners, cusp))
        pending = [(cusp.vertex, space.identity)]
        for vertex, symmetry in pending:
            self._progress()
            for reflection in tile.reflections:
                image, rotation = tile.stabilizer.least_image(apply(reflection, vertex))
                if (tile, image) in self._by_corner:
                    continue
                # A tile that has reflections is the only listed one, so it has all the corners.
                moved = multiply(rotation, multiply(reflection, symmetry))
                self.append(MirroredCusp(space, cusp, moved))
                for _, other in corners:
                    self._by_corner[_least((tile, apply(moved, other)))] = self[-1]
                pending.append((image, moved))

    def path_to_first(self, cusp: CuspClass | MirroredCusp) -> Matrix:
        """Return a matrix of the group that takes the vertex of a cusp to its first corner."""
        return cusp.path_to(self._first_corners[cusp])

    def at_first_corner(self, cusp: CuspClass | MirroredCusp) -> CuspGroup:
        """Return the stabilizer of the first corner of a cusp."""
        _, vertex = self._first_corners[cusp]
        return cusp if vertex == cusp.vertex else cusp.moved(self.path_to_first(cusp))

    def of_corner(self, corner: Corner) -> CuspClass | MirroredCusp:
        """Return the cusp that a corner belongs to."""
        return self._by_corner[_least(corner)]


def _least(corner: Corner) -> Corner:
    """Return the corner with the least vertex in the orbit under the stabilizer of the tile."""
    tile, vertex = corner
    return tile, tile.stabilizer.least_image(vertex)[0]

"""
The cusps of a group, as the classes of the ideal vertices of its listed tiles.

The group tiles hyperbolic space, and the tiling lists one tile from each orbit (``tiling.py``). An
*ideal vertex* of a tile is a vertex at infinity, stored as a null vector of the Lorentz lattice. A
*cusp* is an orbit of ideal vertices. The *side pairing* of a facet is here the matrix that takes
the neighbour across that facet back to a listed tile.

The stabilizers of the tiles and the side pairings move ideal vertices to ideal vertices. This
defines a graph on the ideal vertices of the listed tiles. Its connected components are the cusps,
and the products along its loops generate their stabilizers. ``TiledGroup.cusps`` is the caller.
"""

from __future__ import annotations

from ..geometry.lorentz import LorentzLattice
from ..linear._kernel.vectors import apply, multiply
from ..linear.matrices import Matrix, Vector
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
        self.members: dict[Corner, tuple[Matrix, Matrix]] = {}
        # An edge is a triple: the path to its start, its own matrix, and the corner where it ends.
        # Each edge outside the spanning tree closes a loop.
        self._closing_edges: list[tuple[Matrix, Matrix, Corner]] = []
        pending = [(space.identity, space.identity, first)]
        for edge in pending:
            earlier_path, step, corner = edge
            if corner in self.members:
                self._closing_edges.append(edge)
                continue
            progress()
            tile, vertex = corner
            path = multiply(step, earlier_path)
            # The whole orbit of the vertex under the tile's stabilizer joins the class. The edges
            # from the other corners of that orbit are images of those from this one.
            # ``images`` maps each vertex of that orbit to a matrix that takes ``vertex`` there, and
            # ``fixing`` generates the matrices of the tile's stabilizer that fix ``vertex``.
            images, fixing = tile.stabilizer.orbit_and_stabilizer(vertex)
            self.members.update({(tile, image): (move, path) for image, move in images.items()})
            self._closing_edges += [(path, move, corner) for move in fixing]
            for facet in tile.facets_through(vertex):
                pairing = tile.inverse_matrix(facet)
                pending.append((path, pairing, (tile.target(facet), apply(pairing, vertex))))

    def path_to(self, corner: Corner) -> Matrix:
        """Return a matrix of the group that takes ``self.vertex`` to the vertex of ``corner``."""
        return multiply(*self.members[corner])

    def _loop_matrices(self) -> list[Matrix]:
        """Return the products along the loops, which generate the stabilizer of ``self.vertex``."""
        ends = {end for _, _, end in self._closing_edges}
        way_back = {end: self._space.invert(self.path_to(end)) for end in ends}
        return [
            multiply(way_back[end], multiply(step, path)) for path, step, end in self._closing_edges
        ]


def cusp_classes(tiling: Tiling) -> list[CuspClass]:
    """Return the cusps. The list is empty unless the tiling is one of hyperbolic space."""
    if not isinstance(tiling.space, LorentzLattice):
        return []
    classes: list[CuspClass] = []
    seen: set[Corner] = set()
    progress = Progress("cusps", lambda: f"{len(classes)} so far")
    for tile in tiling.tiles:
        for vertex in tile.ideal_vertices():
            if (tile, vertex) not in seen:
                classes.append(CuspClass(tiling.space, (tile, vertex), progress))
                seen.update(classes[-1].members)
    return classes

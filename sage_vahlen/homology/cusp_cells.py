"""
The cell complex from which the homology of the stabilizers of the cusps is computed.

A group permutes the tiles of a tiling of hyperbolic space. Each face of a tile, unless it lies at
infinity, has a *dual cell* (``cells.py``): a tile has a vertex, a facet has an edge, and so on. An
*ideal vertex* is a vertex of a tile at infinity, and so a cusp. A ``Cell`` has the vertices of its
face in ``rays``. Its ``signs`` map each matrix of its stabilizer to 1 or -1, as that matrix keeps
or reverses the orientation.

The faces of the tiling that pass through one ideal vertex cut a small horosphere around it into
cells, and the stabilizer of the cusp acts on that horosphere. So a *cusp cell* is a pair: a dual
cell of ``cells.py``, and an ideal vertex of the face that it is dual to. Forgetting the vertex is a
chain map, which induces the inclusions of the stabilizers in the group.

The complex has one contractible component for each ideal vertex, and the group permutes these. So
its equivariant homology is the direct sum, over the orbits of cusps, of the homology of their
stabilizers. ``ambient.py`` makes the resolutions that compute it.
"""

from __future__ import annotations

from ..linear._kernel.vectors import apply, combine, multiply
from ..linear.matrices import Matrix, Vector
from ..support.memoize import memoized
from .cells import Cell, DualCells, generated_group


class CuspCells:
    """One cusp cell from each orbit of the group, found from ``dual_cells`` on demand."""

    def __init__(self, dual_cells: DualCells) -> None:
        self._dual_cells = dual_cells
        self._ideal_vertices = {t: set(t.ideal_vertices()) for t in dual_cells.tiling.tiles}
        #: For each pair of a dual cell and an ideal vertex: the cusp cell that represents its
        #: orbit, and an element of the dual cell's stabilizer that takes that cusp cell to the
        #: pair.
        self._orbit_of: dict[tuple[Cell, Vector], tuple[Cell, Matrix]] = {}

    @memoized()
    def cells(self, dimension: int) -> list[Cell]:
        """Return the representatives of the orbits of cusp cells of this dimension."""
        if dimension < 0:
            return []
        # The boundaries refer to the cells of the dimension below.
        self.cells(dimension - 1)
        found = []
        for cell in self._dual_cells.cells(dimension):
            # Take one ideal vertex of the face from each orbit of the cell's stabilizer.
            remaining = self._ideal_vertices[cell.tile].intersection(cell.rays)
            while remaining:
                vertex = min(remaining)
                found.append(self._cusp_cell(cell, vertex))
                for symmetry in cell.signs:
                    if (image := apply(symmetry, vertex)) in remaining:
                        remaining.remove(image)
                        self._orbit_of[cell, image] = found[-1], symmetry
        return found

    def _cusp_cell(self, cell: Cell, vertex: Vector) -> Cell:
        """Return the cusp cell of a dual cell and an ideal vertex, with stabilizer and boundary."""
        # The stabilizer of the pair is the part of the dual cell's stabilizer that fixes the
        # vertex.
        signs = {s: sign for s, sign in cell.signs.items() if apply(s, vertex) == vertex}
        generators, _ = generated_group(self._dual_cells.identity, signs)
        # A cell is named by a vector whose stabilizer is that of the cell. For the dual cell it is
        # ``cell.point``, which lies inside the face. Its sum with the vertex lies inside the face
        # too, so a matrix that fixes the sum keeps the face, and then fixes both summands.
        point = combine(1, cell.point, 1, vertex)
        result = Cell(cell.dimension, cell.tile, cell.rays, point, generators, signs)
        # Where this is set, the sign of an image of the cell depends on the matrix that gives it.
        result.is_reversed = -1 in signs.values()
        # The boundary is that of the dual cell, with the same vertex in each term. A term is
        # ``sign`` times the image of ``lower`` under ``matrix``, so the vertex that goes with
        # ``lower`` is the preimage of ours. That pair is the image under ``symmetry`` of the
        # representative ``target``, and ``symmetry`` may reverse the orientation.
        for sign, matrix, lower in cell.boundary:
            target, symmetry = self._orbit_of[lower, apply(self._dual_cells.invert(matrix), vertex)]
            term = sign * lower.signs[symmetry], multiply(matrix, symmetry), target
            result.boundary.append(term)
        return result

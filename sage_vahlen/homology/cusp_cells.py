r"""
The complex whose homology is the sum of those of the stabilizers of the cusps.

The cells whose faces pass through one ideal vertex tile a horosphere. So a cell here is a dual cell
together with an ideal vertex of its face, and is named by the sum of the two points.
"""

from __future__ import annotations

from ..linear._kernel.vectors import apply, combine, multiply
from ..linear.matrices import Matrix, Vector
from .cells import Cell, DualCells, generated_group


class CuspCells:
    def __init__(self, whole: DualCells) -> None:
        self._whole = whole
        self._ideal = {tile: set(tile.ideal_vertices()) for tile in whole.tiling.tiles}
        self._layers: dict[int, list[Cell]] = {}
        #: For a dual cell and an ideal vertex, our cell and the symmetry that takes it there.
        self._place: dict[tuple[Cell, Vector], tuple[Cell, Matrix]] = {}

    def cells(self, dimension: int) -> list[Cell]:
        if dimension < 0:
            return []
        if dimension not in self._layers:
            self.cells(dimension - 1)
            layer = []
            for cell in self._whole.cells(dimension):
                left = self._ideal[cell.tile].intersection(cell.rays)
                while left:
                    y = min(left)
                    layer.append(self._marked(cell, y))
                    for s in cell.signs:
                        if (image := apply(s, y)) in left:
                            left.remove(image)
                            self._place[cell, image] = layer[-1], s
            self._layers[dimension] = layer
        return self._layers[dimension]

    def _marked(self, cell: Cell, y: Vector) -> Cell:
        signs = {s: sign for s, sign in cell.signs.items() if apply(s, y) == y}
        generators = generated_group(self._whole.identity, signs)[0]
        point = combine(1, cell.point, 1, y)
        marked = Cell(cell.dimension, cell.tile, cell.rays, point, generators, signs)
        marked.is_reversed = -1 in signs.values()
        for sign, matrix, lower in cell.boundary:
            target, s = self._place[lower, apply(self._whole.invert(matrix), y)]
            marked.boundary.append((sign * lower.signs[s], multiply(matrix, s), target))
        return marked

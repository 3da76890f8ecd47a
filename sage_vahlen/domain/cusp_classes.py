r"""
The classes of ideal vertices.

The stabilizer of the base point and the side pairings move ideal vertices to ideal vertices. The
connected parts of that graph are the cusps, and its loops generate their stabilizers.
"""

from __future__ import annotations

from ..geometry._kernel.vectors import apply, multiply
from ..geometry.lorentz import Matrix, Vector
from .cusp_group import CuspGroup
from .tiling import Tiling


class CuspClass(CuspGroup):
    def __init__(self, tiling: Tiling, vertex: Vector) -> None:
        super().__init__(tiling.space, vertex, self._graph_loops)
        #: For each ideal vertex of the class, a matrix that takes ``vertex`` to it.
        self.members = {vertex: self._space._identity}
        self._steps: list[tuple[Vector, Matrix, Vector]] = []
        pending = [vertex]
        for y in pending:
            pairings = map(tiling.homing, tiling.facets_through(y))
            for move in (*tiling.stabilizer.generator_matrices, *pairings):
                image = apply(move, y)
                if image in self.members:
                    self._steps.append((y, move, image))
                else:
                    self.members[image] = multiply(move, self.members[y])
                    pending.append(image)

    def _graph_loops(self) -> list[Matrix]:
        back = {y: self._space._invert(move) for y, move in self.members.items()}
        return [multiply(back[z], multiply(m, self.members[y])) for y, m, z in self._steps]


def cusp_classes(tiling: Tiling) -> list[CuspClass]:
    folded = [ray.coordinates for ray in tiling.cell.ideal_rays()]
    classes: list[CuspClass] = []
    seen: set[Vector] = set()
    for vertex in tiling.space._sorted(tiling.action.symmetry.orbit(folded)):
        if vertex not in seen:
            classes.append(CuspClass(tiling, vertex))
            seen.update(classes[-1].members)
    return classes

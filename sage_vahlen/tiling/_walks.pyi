from collections.abc import Sequence

from ..geometry._kernel.cone import Cone
from ..geometry._kernel.reduction import Chamber
from ..linear.matrices import Matrix, Vector
from ..support.progress import Progress
from .tiling import Tile

class CompiledTiling:
    def __init__(self, tiles: Sequence[Tile], identity: Matrix) -> None: ...
    def tiles_around(self, tile: Tile, point: Vector) -> dict[Vector, tuple[Tile, Matrix]]: ...
    def touching(
        self,
        tile: Tile,
        anchors: Sequence[Vector],
        chamber: Chamber,
        from_all_sides: bool,
        progress: Progress,
    ) -> list[tuple[Vector, Matrix]]: ...
    def vertices_with_nonadjacent_tiles(
        self, tile: Tile, cone: Cone, facets: list[Vector | None], reflections: list[Matrix | None]
    ) -> list[Vector]: ...

from collections.abc import Iterable, Sequence

from ..linear.matrices import Matrix, Vector
from ..support.progress import Progress
from ..words.words import Word
from ._walks import CompiledTiling
from .tiling import Tile

class RidgeCycles:
    paths: list[tuple[Tile, Word, Matrix]]
    def __init__(self, tiling: CompiledTiling, adjacent: Iterable[Iterable[Vector]]) -> None: ...
    def walk_from(self, position: int) -> None: ...
    def tetrahedra(self, rank: Sequence[int], progress: Progress) -> list[int]: ...

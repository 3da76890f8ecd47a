from collections.abc import Iterable, Sequence

_Vector = tuple[int, ...]

class Ellipsoids:
    def __init__(self, gram: Sequence[Sequence[int]]) -> None: ...
    def points(
        self,
        linear: Sequence[int],
        constant: int,
        scale: int = 1,
        quadric: tuple[Sequence[_Vector], _Vector, int] | None = None,
        halfspaces: Iterable[tuple[_Vector, int]] = (),
    ) -> list[_Vector]: ...

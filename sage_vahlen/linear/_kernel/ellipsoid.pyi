"""The types of ``ellipsoid.pyx``, which has the documentation."""

from collections.abc import Iterable, Sequence

_Vector = tuple[int, ...]
_Quadric = tuple[Sequence[_Vector], _Vector, int]
_HalfSpaces = Sequence[tuple[_Vector, int]]

class Ellipsoids:
    def __init__(self, gram: Sequence[Sequence[int]]) -> None: ...
    def points(
        self,
        linear: Sequence[int],
        constant: int,
        scale: int = 1,
        quadric: _Quadric | None = None,
        halfspaces: _HalfSpaces = (),
    ) -> list[_Vector]: ...
    def points_in_each(
        self,
        regions: Iterable[tuple[Sequence[int], int, int, _HalfSpaces]],
        quadric: _Quadric | None = None,
    ) -> list[_Vector]: ...

"""The types of ``cone.pyx``, which has the documentation."""

from collections.abc import Iterable

from ...linear.matrices import Matrix, Vector

class Ray:
    coordinates: Vector
    alive: bool
    def inequalities(self) -> list[int]: ...

class Cone:
    rank: int
    forms: list[Vector]
    is_flat: bool
    outside_count: int
    def __init__(
        self,
        forms: Iterable[Vector],
        rays: Iterable[Vector],
        gram: Matrix = (),
        height: Vector | None = None,
    ) -> None: ...
    def __len__(self) -> int: ...
    def rays(self, sign: int | None = None) -> list[Ray]: ...
    def neighbours(self, ray: Ray) -> list[Ray]: ...
    def facets(self) -> list[int]: ...
    def ridges(self) -> list[tuple[int, int]]: ...
    def cut(self, form: Vector) -> bool: ...
    def outer_piece(self, form: Vector) -> list[Vector]: ...

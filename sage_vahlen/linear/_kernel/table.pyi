"""The types of ``table.pyx``, which has the documentation."""

from collections.abc import Iterable

_Vector = tuple[int, ...]
_Matrix = tuple[_Vector, ...]
#: The named tuple (vectors, forms, scales) that ``LorentzLattice.klein_frame`` returns.
_KleinFrame = tuple[_Matrix, _Matrix, list[float]]

class VectorTable:
    def __init__(
        self, rank: int, rows: Iterable[_Vector], frame: _KleinFrame | None = None
    ) -> None: ...
    def most_negative(self, x: _Vector) -> int: ...
    def orthogonal_to(self, x: _Vector) -> list[int]: ...

"""The types of ``_affine.pyx``, which has the documentation."""

from collections.abc import Iterable, Sequence

MAX_MODULUS: int

def affine_key(point: Sequence[int], lattice: Iterable[Sequence[int]], modulus: int) -> bytes: ...

class Mover:
    def __init__(self, matrix: Sequence[Sequence[int]], modulus: int) -> None: ...
    def __call__(self, key: bytes) -> bytes: ...

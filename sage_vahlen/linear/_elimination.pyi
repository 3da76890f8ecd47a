from collections.abc import Callable

from .matrices import Array

def eliminate_units(
    width: int,
    columns: Array,
    values: Array,
    starts: Array,
    tick: Callable[[int], object] = ...,
) -> tuple[list[tuple[int, dict[int, int]]], list[dict[int, int]]]: ...
def valuations(rows: Array, prime: int, precision: int) -> list[int]: ...

from collections.abc import Callable

from .words import IntegerArray

def eliminate_units(
    width: int,
    columns: IntegerArray,
    values: IntegerArray,
    starts: IntegerArray,
    tick: Callable[[int], object] = ...,
) -> tuple[list[tuple[int, dict[int, int]]], list[dict[int, int]]]: ...
def valuations(rows: IntegerArray, prime: int, precision: int) -> list[int]: ...

from typing import Any

from numpy.typing import NDArray

def half_ellipsoid(gram: list[list[int]], bound: int) -> NDArray[Any]: ...

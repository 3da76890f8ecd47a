import numpy as np
from numpy.typing import NDArray

PRECISION: int
MAX_WEIGHT: int

def half_ellipsoid(table: NDArray[np.int64]) -> NDArray[np.int64]: ...

import numpy as np
from numpy.typing import NDArray

def guess_vector(
    form: NDArray[np.float64], direction: NDArray[np.float64]
) -> tuple[int, ...] | None: ...

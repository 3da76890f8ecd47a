"""The checks that refuse floating-point arguments."""

from fractions import Fraction

import numpy as np
import pytest
from sage.all import RR, SR, I, pi, sqrt

from sage_vahlen.support.exact import integer, require_exact


@pytest.mark.parametrize(
    "value", [2.0, 2j, np.float32(2), RR(2), SR(RR(2)), SR(2.0), 1.5 * sqrt(2)]
)
def test_floating_point_is_named_as_the_cause(value):
    with pytest.raises(TypeError, match="n must be an integer, not the floating-point number"):
        integer(value, "n")


def test_exact_values_pass():
    assert [integer(x, "n") for x in (2, Fraction(4, 2), np.int64(2), SR(2))] == [2] * 4
    for value in sqrt(2), pi + SR(I):
        require_exact(value)
        with pytest.raises(TypeError, match="n must be an integer, not (?!the floating)"):
            integer(value, "n")

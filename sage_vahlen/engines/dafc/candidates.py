r"""
The lattice points of one height whose bisectors can change ``BF``, for ``runner.py``.

``BF``, the part of the boundary that is not yet covered, lies in a polyhedral cone. So each of its
points is visible from an extreme ray `x` of that cone outside the light cone: it lies in the cap
`\langle x, \cdot \rangle \le 0` of the boundary. The bisector of a point `p` has the normal
`n = p - p_0`, and removes a cap too. The two caps meet only if
`\langle x, n \rangle \le \sqrt{\langle x, x \rangle \langle n, n \rangle}`. The right side is the
same for all `p` of one height, so this confines `p` to a small cap of the sphere of that height.
"""

from __future__ import annotations

from math import isqrt

from ...actions.lorentz_action import LorentzAction
from ...linear.matrices import Vector


def candidates(action: LorentzAction, height: int, outside: list[Vector] | None) -> list[Vector]:
    """
    Return lattice points of this height, among them all those whose bisectors change ``BF``.

    Only points in the chamber of ``action.symmetry`` are listed. ``outside`` has the rays `x`. It
    is ``None`` if the backend knows no cone, and then no point of the chamber is left out.
    """
    space = action.space
    in_chamber = action.symmetry.conditions
    if outside is None:
        return action.search.sphere(height, in_chamber)
    normal_square = 2 * (space.base_height - height)
    caps = [(x, space.height(x) + isqrt(space.square(x) * normal_square)) for x in outside]
    return action.search.sphere(height, in_chamber, caps)

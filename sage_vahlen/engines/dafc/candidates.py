r"""
The lattice points of one height whose bisectors can change ``BF``, for ``runner.py``.

Hyperbolic space lies in a Lorentz lattice, and has a base point `p_0`. The *height* of a point `p`
is `\langle p, p_0 \rangle`, so the points of one height form a sphere about `p_0`. A *cap* is the
part of a sphere on one side of a hyperplane.

``BF``, the part of the boundary that the bisectors so far do not cover, lies in a polyhedral cone.
So each of its points is visible from an extreme ray `x` of that cone outside the light cone: it
lies in the cap `\langle x, \cdot \rangle \le 0` of the boundary. The bisector of a point `p` has
the normal `n = p - p_0`, and removes a cap too. The two caps meet only if `\langle x, n \rangle \le
\sqrt{\langle x, x \rangle \langle n, n \rangle}`. The right side is the same for all `p` of one
height, so this confines `p` to a small cap of the sphere of that height.
"""

from __future__ import annotations

from math import isqrt

from ...actions.lorentz_action import LorentzAction
from ...linear.matrices import Vector


def candidates(action: LorentzAction, height: int, outside: list[Vector] | None) -> list[Vector]:
    """
    Return lattice points of this height, among them all those whose bisectors change ``BF``.

    Only points in one chamber of the finite reflection group ``action.symmetry`` are listed; the
    others are their mirror images. ``outside`` has the rays `x`. It is ``None`` if the backend
    knows no cone, and then no point of the chamber is left out.
    """
    space = action.space
    in_chamber = action.symmetry.conditions
    if outside is None:
        return action.search.sphere(height, in_chamber)
    # This is <n, n>, since <p, p> = <p0, p0>, which is ``base_height``.
    normal_square = 2 * (space.base_height - height)
    # A cap (x, b) consists of the points with <x, p> <= b. Here <x, p> = <x, p0> + <x, n>.
    caps = [(x, space.height(x) + isqrt(space.square(x) * normal_square)) for x in outside]
    return action.search.sphere(height, in_chamber, caps)

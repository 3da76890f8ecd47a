"""
The elliptic points of a Fuchsian group, which are the cone points of its quotient surface.

The group tiles the hyperbolic plane by the images of a Dirichlet polygon, whose centre is the *base
point*. Points are integer vectors of a Lorentz lattice, and the group acts on them by integer
matrices. A point is *elliptic* if a matrix other than the identity fixes it.

On the polygon the elliptic points can only lie at the base point, at vertices, and at the midpoints
of sides that are paired with themselves. We compute the stabilizer of one point from each orbit.
The signature of a Fuchsian group is read from the result.
"""

from __future__ import annotations

from ..linear._kernel.vectors import apply, combine, multiply
from ..linear.matrices import Vector
from ..support.kinds import Element
from .finite_order import matrix_order
from .tiling import Tiling


def cone_points(tiling: Tiling, vertices: list[Vector]) -> list[tuple[int, Element]]:
    """
    Return for each cone point the number of matrices that fix it, and a group element whose matrix
    generates them.

    The tiling must be by one Dirichlet polygon, and ``vertices`` must be its finite vertices.
    """
    (tile,) = tiling.tiles
    identity = tiling.space.identity
    # ``orbit.point`` is the centre of the polygon across a side, and the sum of two centres is
    # their midpoint. The condition says that the side is paired with a side of its own orbit under
    # the polygon's stabilizer.
    midpoints = [
        combine(1, tile.centre, 1, orbit.point)
        for orbit in tile.orbits
        if tile.place[orbit.partner][0] is orbit
    ]
    found = []
    seen: set[Vector] = set()
    for point in (tile.centre, *vertices, *midpoints):
        if point in seen:
            continue
        # These are all the matrices of the group that take the point into the polygon: ``back``
        # takes a polygon that contains the point to the central one, which ``rotation`` keeps.
        moves = [
            multiply(rotation, back)
            for _, back in tiling.tiles_around(tile, point).values()
            for rotation in tile.stabilizer.matrices
        ]
        seen.update(apply(move, point) for move in moves)
        fixing = [move for move in moves if apply(move, point) == point]
        if len(fixing) > 1:
            # The stabilizer is cyclic, so an element of the greatest order generates it.
            generator = max(fixing, key=lambda move: matrix_order(move, identity) or 0)
            found.append((len(fixing), tiling.element(generator)))
    return found

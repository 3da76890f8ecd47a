r"""
The proof that a cell with paired facets belongs to the whole group `G`.

Such a polyhedron `P` contains the Dirichlet cell of `G`. Because its facets are paired, the number
of elements of `G` that move a generic point into `P` is the same for all points, and `P` is the
cell exactly when that number is the order of the stabilizer. So it is enough to count near one
convenient point.

- If `P` is compact, count near the base point: no other orbit point may lie in `P`.
- Otherwise take a primitive ideal vertex `x` of least height `h`, and count far out on the ray from
  the base point to `x`. An element that moves such a point into `P` takes `x` to an ideal vertex
  `y`, and the base point to an orbit point `p` with `\langle y, p \rangle = h` that satisfies the
  inequalities of `P` through `y`. No orbit point but the base point may do that.

Both regions are bounded, and this module lists all their lattice points. ``construction.py`` tests
whether one of them is in the orbit. Such a point is new, and cuts `P`.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain
from math import isqrt

from ...geometry._kernel.cone import Ray
from ...geometry.lorentz import negative
from ...linear._kernel.table import VectorTable
from ...linear._kernel.vectors import combine
from ...linear.matrices import Vector
from .folded_cell import FoldedCell


def _points_in_compact_cell(cell: FoldedCell) -> list[Vector]:
    """Return the lattice points of the base point's hyperboloid that lie in the folded cell."""
    space = cell.action.space
    # On the hyperboloid, no point of the cell is higher than the highest vertex.
    max_height = max(
        isqrt(space.height(x) ** 2 * space.base_height // space.square(x)) for x in cell.cone.rays()
    )
    inequalities = VectorTable(space.rank, cell.cone.cone.forms)
    in_ball = cell.action.search.ball(space.base, max_height)
    return [point for point in in_ball if inequalities.most_negative(point) < 0]


def _points_below_ideal_vertex(cell: FoldedCell, ray: Ray, least_height: int) -> list[Vector]:
    r"""
    Return the lattice points that the proof must rule out at the ideal vertex `y` of ``ray``.

    They are the points `p` of the hyperboloid with `\langle y, p \rangle = h` that satisfy the
    inequalities through `y`, where `h` is ``least_height``. The equation is that of a horosphere.
    """
    space = cell.action.space
    cone = cell.cone.cone
    y = ray.coordinates
    vertex_height = space.height(y)

    # Seen from y, the inequalities through y cut a Euclidean polytope out of the horosphere. The
    # vertices of the polytope lie on the edges from y to its neighbours z. The height is a convex
    # function on the horosphere, so it is greatest at one of them. With s = <z, y>, it is there
    #     (h^2 (2 s <z, p0> - <y, p0> <z, z>) + <p0, p0> <y, p0> s^2) / (2 h s^2).
    max_height = 0
    for neighbour in cone.neighbours(ray):
        z = neighbour.coordinates
        s = space.product(z, y)
        numerator = least_height**2 * (2 * s * space.height(z) - vertex_height * space.square(z))
        numerator += space.base_height * vertex_height * s * s
        max_height = max(max_height, numerator // (2 * least_height * s * s))

    # On the horosphere, the points up to that height are exactly those of the following ball.
    centre = combine(max_height, y, least_height, space.base)
    form = space.form(y)
    conditions = [(form, -least_height), (negative(form), least_height)]
    conditions += [(cone.forms[index], 0) for index in ray.inequalities()]
    return cell.action.search.ball(centre, 2 * max_height * least_height, conditions)


def points_to_rule_out(cell: FoldedCell) -> Iterator[Vector]:
    """
    Return lattice points such that the cell is that of the whole group if none is in the orbit.

    The cell must have paired facets and finite volume. The points of one ideal vertex are listed
    only when those of the last have been read.
    """
    space = cell.action.space
    ideal_rays = cell.ideal_rays()
    points: Iterator[Vector]
    if ideal_rays:
        least_height = min(space.height(ray.coordinates) for ray in ideal_rays)
        points = chain.from_iterable(
            _points_below_ideal_vertex(cell, ray, least_height) for ray in ideal_rays
        )
    else:
        points = iter(_points_in_compact_cell(cell))
    return (point for point in points if point != space.base)

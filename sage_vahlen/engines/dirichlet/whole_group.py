r"""
The proof that a cell with paired facets is the Dirichlet cell of the whole group `G`.

`G` acts on a lattice with a Lorentz form. The orbit of the *base point* `p_0` consists of lattice
points of the *hyperboloid* `\langle p, p \rangle = \langle p_0, p_0 \rangle`. The *height* of a
vector `x` is `\langle x, p_0 \rangle`. An *ideal* vertex lies on the boundary of hyperbolic space,
and is given by a primitive null vector.

Let `P` be a polyhedron of finite volume that is bounded by the bisectors of `p_0` and some orbit
points, so that it contains the Dirichlet cell of `G`. Let its facets be *paired*: for the facet of
the orbit point `g p_0`, the element `g^{-1}` maps that facet into `P`. Then the number of elements
of `G` that move a generic point into `P` is the same for all points, and `P` is the cell exactly
when that number is the order of the stabilizer of `p_0`. So it is enough to count near one
convenient point.

- If `P` is compact, count near the base point: no other orbit point may lie in `P`.
- Otherwise take an ideal vertex `x` of least height `h`, and count far out on the ray from `p_0` to
  `x`. If `g` moves such a point into `P`, then `y = gx` is an ideal vertex of `P`. The orbit point
  `p = g p_0` satisfies the inequalities of `P` through `y`, because the ray from `p` to `y` ends
  inside `P`. And `\langle y, p \rangle = \langle x, p_0 \rangle = h`, because `g` is an isometry.
  If only `p = p_0` has these two properties, for all `y`, then `g` fixes `p_0`, and `P` is the
  cell.

The least height is taken so that the converse holds too. It gives
`\langle y, p \rangle \le \langle y, p_0 \rangle`, so for any such `p \ne p_0` the far end of the
ray from `p` to `y` is nearer to `p` than to `p_0`. Hence the bisector of `p` cuts `P`, and `P` is
not the cell.

Both regions are bounded, and this module lists their lattice points. ``construction.py`` tests
whether one of them is in the orbit. `P` is symmetric under a finite reflection group that keeps the
orbit, and a ``FoldedCell`` stores only the part of `P` in one chamber of that group. By symmetry it
is enough to search that part, and the walls of the chamber count among its inequalities.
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
    """Return the lattice points of the hyperboloid that lie in the stored part of a compact `P`."""
    space = cell.action.space
    # On the hyperboloid, no point of the cell is higher than the highest vertex. Scaled to lie on
    # the hyperboloid, a vertex x has the height <x, p0> sqrt(<p0, p0> / <x, x>). We round that
    # down, since lattice points have integer heights.
    max_height = max(
        isqrt(space.height(x) ** 2 * space.base_height // space.square(x)) for x in cell.cone.rays()
    )
    # ``forms`` has the linear forms that are non-negative on the stored part of the cell.
    inequalities = VectorTable(space.rank, cell.cone.cone.forms)
    # ``ball(t, b)`` lists the lattice points p of the hyperboloid with <t, p> <= b.
    in_ball = cell.action.search.ball(space.base, max_height)
    # ``most_negative`` returns the index of a violated inequality, or -1 if there is none.
    return [point for point in in_ball if inequalities.most_negative(point) < 0]


def _points_below_ideal_vertex(cell: FoldedCell, ray: Ray, least_height: int) -> list[Vector]:
    r"""
    Return the lattice points that the proof must rule out at the ideal vertex `y` of ``ray``.

    They are the points `p` of the hyperboloid with `\langle y, p \rangle = h` that satisfy the
    inequalities through `y`, where `h` is ``least_height``. The equation is that of a *horosphere*
    about `y`, which is a Euclidean space.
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

    # Let H be that height, and let the centre be H y + h p0. On the horosphere, <centre, p> is H h
    # + h <p, p0>. So p has a height of at most H exactly when <centre, p> <= 2 H h.
    centre = combine(max_height, y, least_height, space.base)
    # A condition (f, c) means f . p + c >= 0. The first two together say that <y, p> = h.
    form = space.form(y)
    conditions = [(form, -least_height), (negative(form), least_height)]
    # ``ray.inequalities()`` gives the positions of the forms that vanish at y.
    conditions += [(cone.forms[index], 0) for index in ray.inequalities()]
    # This lists the lattice points of the hyperboloid with that bound and these conditions.
    return cell.action.search.ball(centre, 2 * max_height * least_height, conditions)


def points_to_rule_out(cell: FoldedCell) -> Iterator[Vector]:
    """
    Return lattice points such that the cell is that of the whole group if none is in the orbit.

    The cell must have paired facets and finite volume. The search at each ideal vertex starts only
    when the caller has read all the earlier points, since the caller stops at the first point that
    is in the orbit.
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

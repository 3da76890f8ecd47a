r"""
The pictures of the set ``BF``, for ``BoundarySet.plot``.

``BF`` is the part of the boundary of hyperbolic space that lies in all the half-spaces that the
search for generators (``engines/dafc``) has found so far. Each half-space *removes* the boundary
points that lie outside it, and its *border* is the hyperplane that bounds it. A *witness* is a
point of ``BF`` that the picture marks with a dot.

The whole boundary is painted red, and what each half-space removes is then painted over in a pale
colour. The boundary is a circle or a sphere in the ball and the Klein model, and a line or a plane
in the upper half-space; each of the four has its ``_draw`` function.

The argument ``normals`` of these functions has a row `(t, n)` for each half-space, where `t` is a
number and `n` a Euclidean vector. The half-space removes the points `u` of the unit sphere with
`n \cdot u \ge t`. Their argument ``style`` holds the user's options (``style.py``):
``style.inside`` and ``style.line`` give Sage's keywords for a region and for a line with the given
defaults, and a higher ``style.layer`` is painted on top of a lower one.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import sage.all as sage

from ..linear.matrices import Vector
from .chart import (
    TOLERANCE,
    Array,
    Chart,
    DrawnSpace,
    is_at_infinity,
    segment,
    to_ball,
    to_half_space,
    unit_arc,
)
from .scene import Surface, cap, scene, wire
from .style import BALL, HALF_SPACE, PALE, Style, read_model

#: The colour of what remains of the boundary.
_REMAINING = (0.85, 0.15, 0.15)
#: The colour of the borders of the half-spaces.
_BORDER = (0.3, 0.4, 0.6)
#: An unbounded region is drawn out to this many half-widths of the window, which then clips it.
_FAR = 9


def _draw_circle(normals: Array, model: str, style: Style) -> Any:
    """Return the boundary of the disc, with the removed arcs and their geodesics."""
    thickness = 2 * style.thickness(2)
    picture = sage.circle((0, 0), 1, thickness=thickness, **style.inside(_REMAINING))
    for threshold, x, y in normals:
        middle = np.arctan2(y, x)
        half_angle = np.arccos(np.clip(threshold / np.hypot(x, y), -1, 1))
        arc = unit_arc(middle - half_angle, middle + half_angle, 60)
        picture += sage.line2d(
            arc.tolist(), color=PALE, thickness=thickness + 1, zorder=style.layer(1)
        )
        # A geodesic is a straight chord in the Klein model.
        chord = segment(arc[0], arc[-1], 81)
        geodesic = to_ball(chord) if model == BALL else chord
        picture += sage.line2d(geodesic.tolist(), **style.line(_BORDER, 0.6))
    return picture


def _draw_sphere(normals: Array, witness: Array | None, style: Style) -> Any:
    """Return the boundary of the ball, with the removed caps and a dot at ``witness``."""
    # ``cap(axis, t)`` is a grid on the part of the unit sphere where the product with the axis is
    # at least t. Its last row is the rim. A point of the sphere is its own normal vector, which is
    # why a ``Surface`` gets the grid twice.
    sphere = cap(np.array([0, 0, 1.0]), -1)
    parts = []
    if style.fill:
        parts.append(Surface(sphere, sphere, style.colour or _REMAINING, style.alpha()))
    for normal in normals:
        threshold, direction = normal[0], normal[1:]
        length = np.linalg.norm(direction)
        # The cap lies just above the sphere, so that it hides the red colour there.
        grid = cap(direction / length, threshold / length, 1.004)
        if style.fill:
            parts.append(Surface(grid, grid, PALE, 1))
        parts.append(wire(grid[-1], style.edge or _BORDER, style.thickness(0.8)))
    if witness is not None:
        parts.append(sage.sphere(witness.tolist(), 0.025, color="black"))
    return scene(parts, sphere.reshape(-1, 3), style)


def _inequality(normal: Array) -> tuple[float, Array, float]:
    r"""
    Return the coefficients `a`, `w` and `c` of a row `(t, n)` in the upper half-space model.

    The boundary points `z` that are not removed are those with `a |z|^2 - 2 w \cdot z + c > 0`.
    This is `n \cdot u < t` after stereographic projection from the north pole.
    """
    return normal[0] - normal[-1], normal[1:-1], normal[0] + normal[-1]


def _half_width(normals: Array, witness: Array | None) -> float:
    """Return the half-width of a window about 0 that shows the flat borders and the witness."""
    # A flat border has a = 0 and w != 0 in ``_inequality``. Its distance from 0 is |c| / 2 |w|.
    is_flat = np.isclose(normals[:, 0], normals[:, -1])
    walls = normals[is_flat & (np.abs(normals[:, 1:-1]).sum(axis=1) > TOLERANCE)]
    distances = list(np.abs(walls[:, 0]) / np.linalg.norm(walls[:, 1:-1], axis=1))
    if witness is not None:
        distances.append(np.abs(witness).max())
    return 1.25 * max([1.0, *distances])


def _draw_line(normals: Array, half_width: float, style: Style) -> Any:
    """Return the boundary of the half-plane, with the removed intervals and their geodesics."""
    thickness = 2 * style.thickness(2)
    far = _FAR * half_width

    def interval(start: float, end: float, **options: object) -> Any:
        return sage.line2d([(start, 0), (end, 0)], **options)

    picture = interval(-half_width, half_width, thickness=thickness, **style.inside(_REMAINING))
    for a, (w,), c in map(_inequality, normals):
        if abs(a) > TOLERANCE:
            # A semicircle, which removes its inside if a > 0, and otherwise its outside.
            radius = np.sqrt(max(w * w - a * c, 0)) / abs(a)
            border = (radius * unit_arc(0, np.pi, 81) + [w / a, 0]).tolist()
            low, high = border[-1][0], border[0][0]
            removed = [(low, high)] if a > 0 else [(low - far, low), (high, high + far)]
        else:
            # A vertical line, which removes the side that w points to.
            foot = c / 2 / w
            border = [(foot, 0), (foot, half_width)]
            removed = [(foot, foot + far * np.sign(w))]
        picture += sage.line2d(border, **style.line(_BORDER, 0.6))
        for ends in removed:
            picture += interval(*ends, color=PALE, thickness=thickness + 1, zorder=style.layer(1))
    picture.set_axes_range(-half_width, half_width, -0.05 * half_width, half_width)
    return picture


def _draw_plane(normals: Array, half_width: float, style: Style) -> Any:
    """Return the boundary of the half-space, with the removed discs and half-planes."""
    window = half_width * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    far = _FAR * half_width
    unit_circle = unit_arc(0, 2 * np.pi, 121)

    picture = sage.Graphics()
    if style.fill:
        picture += sage.polygon2d(window.tolist(), **style.inside(_REMAINING))
    for a, w, c in map(_inequality, normals):
        if abs(a) > TOLERANCE:
            # A circle, which removes its inside if a > 0. Its outside is drawn as a huge ring.
            centre = w / a
            radius = np.sqrt(max(w @ w - a * c, 0)) / abs(a)
            border = centre + radius * unit_circle
            huge_circle = centre + 1e3 * half_width * unit_circle
            removed = border if a > 0 else np.concatenate([border, huge_circle[::-1]])
        else:
            # A line, which removes the side that w points to. That is drawn as a large rectangle.
            foot = c / 2 * w / (w @ w)
            along = far * np.array([-w[1], w[0]]) / np.hypot(*w)
            border = np.array([foot - along, foot + along])
            removed = np.concatenate([border, border[::-1] + far * w / np.hypot(*w)])
        if style.fill:
            picture += sage.polygon2d(removed.tolist(), color=PALE, zorder=style.layer(1))
        picture += sage.line2d(border.tolist(), **style.line(_BORDER, 0.6))
    picture.set_axes_range(-half_width, half_width, -half_width, half_width)
    return picture


def draw_boundary_set(
    space: DrawnSpace,
    normals: Sequence[Vector],
    witness: Sequence[Any] | None,
    model: str | None,
    options: Mapping[str, object],
) -> Any:
    r"""
    Return the picture of the part of the boundary that lies in the half-spaces of ``normals``.

    Here ``normals`` are integer vectors `n` of the hyperboloid model, each for the half-space
    `\langle x, n \rangle > 0`. ``witness`` is the null vector of a boundary point to mark, or
    ``None``. ``model`` and ``options`` are the arguments that the user gave to ``plot``.
    """
    if space.dimension > 3:
        raise ValueError("a picture of BF has one or two directions")
    chart = Chart(space)
    # In these coordinates a normal is (t, n) and a boundary point is (1, u). Their Lorentz product
    # is t - n.u, which gives the rule in the header.
    rows = chart.orthonormal(normals) if normals else np.zeros((0, space.dimension + 1))
    dot = None if witness is None else chart.klein([witness])[0]
    model = read_model(model, BALL if space.dimension == 2 else HALF_SPACE)
    is_solid = model != HALF_SPACE and space.dimension == 3
    style = Style(options, solid=is_solid)

    # The space may be a slice of a larger one, and then it may miss the border of a half-space or
    # lie in that border. The normal then has no negative square, and there is no border to draw:
    # the half-space removes nothing if t > 0, and otherwise everything.
    has_border = np.array([space.square(normal) < 0 for normal in normals], bool)
    if (rows[~has_border, 0] <= 0).any():
        style.colour = PALE
    rows = rows[has_border]

    if is_solid:
        return _draw_sphere(rows, dot, style)
    if model == HALF_SPACE:
        dot = None if dot is None or is_at_infinity(dot) else to_half_space(dot)[:2]
        draw = _draw_line if space.dimension == 2 else _draw_plane
        picture = draw(rows, _half_width(rows, dot), style)
    else:
        picture = _draw_circle(rows, model, style)
    if dot is not None:
        # Adding to a picture makes Sage forget its window.
        window = picture.get_axes_range()
        picture += sage.point2d([dot.tolist()], color="black", size=40, zorder=style.layer(3))
        picture.set_axes_range(**window)
    # This stores options for ``show``. Sage's ``frame`` is the box with coordinates.
    return style.finish(picture, axes=False, frame=model == HALF_SPACE)

"""
The picture in space of a polyhedron of dimension 3, for ``HyperbolicPolyhedron.plot3d``.

A facet is a flat polygon in the Klein model. It is covered there by a *grid*, an array of points of
shape ``(rows, columns, 3)``. The grid is then mapped to the model of the picture, where it lies on
a sphere or a plane. In the upper half-space, a facet with a vertex at infinity is a vertical
*wall*, and the other facets are the *floor*. Facets that the group identifies share a colour.

Vertices and normals are integer vectors of the hyperboloid model. A ``view`` (``projection.py``)
turns them into points and curves of the picture, and calling it maps points of the Klein model
there. ``view.low`` and ``view.high`` are opposite corners of the box that is shown. A ``style``
(``style.py``) holds the user's options.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..linear.matrices import Vector
from .chart import Array, DrawnSpace
from .projection import DrawnFacet, Projection, default_model
from .scene import Surface, cap, scene, wire
from .style import BALL, DARK, GREY, HALF_SPACE, PALE, Style, palette, read_model

#: The number of sample points on a curve as long as the picture is wide.
_DENSITY = 40
#: The opacity of a vertical wall. It is low, since the floor is seen through the walls.
_WALL_OPACITY = 0.25
#: With this many facets or more, the edges are drawn thinner.
_MANY_FACETS = 60


def _wall_grid(view: Projection, vertices: list[Vector]) -> Array:
    """Return the grid of a facet with a vertex at infinity: its lower edges, and its top edge."""
    # Start at infinity, so that the two vertical edges are the first and the last.
    edges = view.edges(vertices)
    start = next(k for k, (tail, _) in enumerate(edges) if view.is_infinity(tail))
    lower_edges = (edges[start:] + edges[:start])[1:-1]
    foot = np.concatenate([view.curve(a, b, _DENSITY) for a, b in lower_edges])
    top = foot * [1, 1, 0] + [0, 0, view.high[-1]]
    return np.array([foot, top])


def _facet_grid(view: Projection, vertices: list[Vector]) -> Array:
    """Return the grid of a facet that is no wall. Its rows are rings, from the centre outwards."""
    rim = np.concatenate([view.samples(a, b, _DENSITY) for a, b in view.edges(vertices)])
    centre = view.klein_centre(vertices)
    rings = 4 + int(_DENSITY / 2 * np.ptp(view(rim), axis=0).max() / view.size)
    # The rings crowd towards the rim, where the other models stretch the Klein model.
    fractions = np.sin(np.linspace(0, np.pi / 2, rings))[:, None, None]
    return view(centre + fractions * (rim - centre))


def _surface_normals(model: str, normal: Array, points: Array) -> Array:
    r"""
    Return vectors perpendicular to a facet at its ``points``, which are points of the model.

    ``normal`` is the facet's normal `(t, n)` in coordinates with the Lorentz form
    `x_0^2 - x_1^2 - \cdots`. The result is half the gradient of the facet's equation. That equation
    is `t (1 + |x|^2) = 2 n \cdot x` in the ball, `2 t = 2 n \cdot x` in the Klein model, and
    `(t - n_3) |x|^2 + t + n_3 = 2 (n_1 x_1 + n_2 x_2)` in the half-space.
    """
    if model == HALF_SPACE:
        return (normal[0] - normal[-1]) * points - [normal[1], normal[2], 0]
    return (normal[0] if model == BALL else 0) * points - normal[1:]


def _boundary(view: Projection) -> tuple[list[Any], Array]:
    """Return the graphics and the grid of the boundary: the ground plane, or the unit sphere."""
    if view.model == HALF_SPACE:
        left, front, _ = view.low - 0.06 * view.size
        right, back, _ = view.high + 0.06 * view.size
        grid = np.array([[(left, y, 0), (right, y, 0)] for y in (front, back)])
        return [Surface(grid, np.array([0, 0, 1]), (0.9, 0.9, 0.9), 0.6)], grid
    # The cap above the level -1 is the whole sphere. The last row of a cap is its rim, which for
    # the level 0 is a great circle. A point of the sphere is its own normal vector.
    grid = cap(np.array([0, 0, 1.0]), -1)
    great_circles = [wire(cap(axis, 0)[-1], GREY, 0.4) for axis in np.eye(3)]
    return [Surface(grid, grid, PALE, 0.12), *great_circles], grid


def _edge_wires(view: Projection, facets: list[DrawnFacet], style: Style) -> list[Any]:
    """Return the lines of the edges. An edge lies in two facets, but is drawn only once."""
    thickness = style.thickness(1 if len(facets) < _MANY_FACETS else 0.6)
    if not thickness:
        return []
    edges = {(min(edge), max(edge)) for facet in facets for edge in view.edges(facet.vertices)}
    colour = style.edge or DARK
    return [wire(view.curve(a, b, _DENSITY), colour, thickness) for a, b in sorted(edges)]


def draw_solid(
    space: DrawnSpace, facets: list[DrawnFacet], model: str | None, options: Mapping[str, object]
) -> Any:
    """Return the ``Graphics3d`` of a polyhedron. ``model`` and ``options`` are the user's."""
    if space.dimension != 3:
        raise ValueError("plot3d() draws polyhedra of dimension 3; use plot()")
    style = Style(options, solid=True)
    view = Projection(space, facets, read_model(model, default_model(space)))
    colours = palette(facet.colour_key for facet in facets)
    normals = view.chart.orthonormal([facet.normal for facet in facets])

    parts = []
    grids = []
    for facet, normal in zip(facets, normals):
        is_wall = view.has_infinity(facet.vertices)
        grid = _wall_grid(view, facet.vertices) if is_wall else _facet_grid(view, facet.vertices)
        grids.append(grid)
        if style.fill:
            colour = style.colour or colours[facet.colour_key]
            opacity = style.alpha() * (_WALL_OPACITY if is_wall else 1)
            parts.append(Surface(grid, _surface_normals(view.model, normal, grid), colour, opacity))
        if is_wall:
            # A faint line shows where the wall is cut off.
            parts.append(wire(grid[1, [0, -1]], GREY, 0.4))
    parts += _edge_wires(view, facets, style)

    # A small compact polyhedron would be lost in the ball, so by default it has no boundary.
    has_ideal_vertex = any(space.square(x) == 0 for x in view.vertices)
    if style.get("boundary", has_ideal_vertex):
        boundary, grid = _boundary(view)
        parts += boundary
        grids.append(grid)
    return scene(parts, np.concatenate([grid.reshape(-1, 3) for grid in grids]), style)

"""
The edges of a polyhedron as curves in the model of a picture.

The vertices arrive as integer vectors of the hyperboloid model. Each first becomes a *Klein point*,
a floating-point point of the Klein model (``chart.py``), where edges are straight. The model of the
picture is the Klein model itself, Poincaré's ball, or the upper half-space, in which the last
coordinate is the height.

The plane and the solid pictures both start from a :class:`Projection`. It knows where each vertex
lies and how large the picture is, and it samples each edge finely enough for that size.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import NamedTuple

import numpy as np

from ..linear.matrices import Vector
from .chart import Array, Chart, DrawnSpace, is_at_infinity, segment, to_ball, to_half_space
from .style import BALL, HALF_SPACE


class DrawnFacet(NamedTuple):
    """A facet of a polyhedron of finite volume, in exact Lorentz vectors."""

    #: The vector whose Lorentz product is 0 on the facet and positive inside the polyhedron.
    normal: Vector
    #: In no particular order.
    vertices: list[Vector]
    #: Facets with equal keys get one colour, and the key ``None`` is grey.
    colour_key: Hashable


def default_model(space: DrawnSpace) -> str:
    """Return the half-space if the space has a preferred point at infinity, and else the ball."""
    return BALL if space.infinity is None else HALF_SPACE


class Projection:
    """
    A polyhedron of dimension 2 or 3, placed in one of the models.

    Calling the object maps Klein points to that model. In the half-space, edges that go to infinity
    are cut off a little above the rest of the polyhedron.
    """

    def __init__(self, space: DrawnSpace, facets: list[DrawnFacet], model: str) -> None:
        # A picture is normally centred at the base point of the domain. But if the space has a
        # preferred half-space model, the picture must show that model's coordinates. So it is then
        # centred at ``origin``, the point at height 1 above 0.
        keeps_coordinates = model == HALF_SPACE and space.infinity is not None
        self.chart = Chart(space, space.origin if keeps_coordinates else None)
        self.model = model
        self.vertices = sorted({x for facet in facets for x in facet.vertices})
        #: The Klein coordinates of each vertex.
        self._known = dict(zip(self.vertices, self.chart.klein(self.vertices)))
        #: Two opposite corners of the box that the picture shows.
        self.low, self.high = self._bounding_box(facets)
        #: The longest side of that box.
        self.size = float((self.high - self.low).max())

    def _bounding_box(self, facets: list[DrawnFacet]) -> tuple[Array, Array]:
        """Return the least and the greatest coordinates that the picture must show."""
        finite_edges = []
        for facet in facets:
            for a, b in self.edges(facet.vertices):
                if not self.is_infinity(a) and not self.is_infinity(b):
                    start, end = self.klein([a, b])
                    finite_edges.append(self(segment(start, end, 9)))
        points = np.concatenate(finite_edges)
        low, high = points.min(axis=0), points.max(axis=0)
        if self.has_infinity(self.vertices):
            # The floor consists of the facets that do not reach infinity. They may bulge above
            # their edges, so their centres count too. Above the floor, leave room for the vertical
            # walls; how much is a matter of taste.
            floor = [facet.vertices for facet in facets if not self.has_infinity(facet.vertices)]
            centres = np.array([self.klein_centre(vertices) for vertices in floor])
            top = max(high[-1], self(centres)[:, -1].max())
            high[-1] = top + max(0.5 * top, 0.3 * (high - low).max())
        if self.model == HALF_SPACE:
            low[-1] = 0
        return low, high

    def __call__(self, klein: Array) -> Array:
        if self.model == HALF_SPACE:
            return to_half_space(klein)
        return to_ball(klein) if self.model == BALL else klein

    def is_infinity(self, x: Vector) -> bool:
        """Return whether the model is the half-space and ``x`` is its point at infinity."""
        return self.model == HALF_SPACE and bool(is_at_infinity(self._klein_point(x)))

    def has_infinity(self, vertices: list[Vector]) -> bool:
        return any(map(self.is_infinity, vertices))

    def _klein_point(self, x: Vector) -> Array:
        """Return the Klein coordinates of a vertex, or of another point, such as a side's end."""
        return self._known[x] if x in self._known else self.chart.klein([x])[0]

    def klein(self, points: Iterable[Vector]) -> Array:
        """Return a row for each point, with its Klein coordinates."""
        return np.array(list(map(self._klein_point, points)))

    def klein_centre(self, vertices: list[Vector]) -> Array:
        """Return the mean of the Klein points of ``vertices``, which lies in their convex hull."""
        return self.klein(vertices).mean(axis=0)

    def edges(self, vertices: list[Vector]) -> list[tuple[Vector, Vector]]:
        """Return the edges of a convex polygon in cyclic order, or the one edge of a segment."""
        if len(vertices) == 2:
            return [(vertices[0], vertices[1])]
        # The first two singular vectors are coordinates in the plane of the polygon. Sort the
        # vertices by their angle about its centre.
        centred = self.klein(vertices) - self.klein_centre(vertices)
        plane = np.linalg.svd(centred, full_matrices=False)[0]
        cycle = [vertices[k] for k in np.argsort(np.arctan2(plane[:, 1], plane[:, 0]))]
        return list(zip(cycle, cycle[1:] + cycle[:1]))

    def samples(self, a: Vector, b: Vector, density: int) -> Array:
        """Return Klein points along a finite edge, about ``density`` per width of the picture."""
        start, end = self.klein([a, b])
        rough_steps = np.diff(self(segment(start, end, 5)), axis=0)
        length = np.linalg.norm(rough_steps, axis=1).sum() / self.size
        return segment(start, end, 5 + int(density * length))

    def curve(self, a: Vector, b: Vector, density: int) -> Array:
        """Return points of the model along the edge from ``a`` to ``b``, which may be infinity."""
        if self.is_infinity(a):
            return self.curve(b, a, density)[::-1]
        if self.is_infinity(b):
            foot = self(self._klein_point(a))
            return np.array([foot, [*foot[:-1], self.high[-1]]])
        return self(self.samples(a, b, density))

    def outline(self, vertices: list[Vector], density: int) -> Array:
        """Return points of the model all around the convex polygon with these vertices."""
        return np.concatenate([self.curve(a, b, density) for a, b in self.edges(vertices)])

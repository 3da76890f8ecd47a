"""
The plane pictures of ``HyperbolicPolyhedron.plot``: a polygon, and the floor plan of a solid.

A fundamental polygon of a group has *sides* that elements of the group map onto each other, or
*glue*. Sides that are glued together share a colour and a number, and carry arrows that match under
the gluing. The *floor* of a polyhedron in the upper half-space consists of the facets that it lies
above. Its *floor plan* is the floor projected to the boundary, as one usually draws the domains of
Bianchi groups.

Vertices and normals are integer vectors of the hyperboloid model. The Lorentz product with a
facet's normal is 0 on the facet and positive inside the polyhedron. A ``view`` (``projection.py``)
turns the vectors into points and curves in one of three models: the upper half-space, Poincaré's
ball, or the Klein ball, where geodesics are straight. A ``style`` (``style.py``) holds the user's
options: ``style.inside`` and ``style.line`` give Sage's keywords for a region and for a line with
the given defaults, a higher ``style.layer`` is painted on top of a lower one, and ``style.finish``
stores the options for ``show``. Sage's option ``frame`` is the box with coordinates.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import sage.all as sage

from ..linear.matrices import Vector
from .chart import TOLERANCE, Array, DrawnSpace
from .projection import DrawnFacet, Projection, default_model
from .style import DARK, GREY, HALF_SPACE, PALE, Colour, Style, palette, read_model

#: The number of sample points on a curve as long as the picture is wide.
_DENSITY = 200
#: Half the size of an arrowhead, in widths of the picture. A side under three times this has none.
_ARROW = 0.012
#: The distance of a label from its side, in widths of the picture. A label is left out if its side
#: is shorter than this, or if another label is closer.
_LABEL = 0.032


def _label(number: int, place: Array, colour: Colour, style: Style) -> Any:
    size = style.get("fontsize", 10)
    return sage.text(
        str(number), place.tolist(), color=colour, fontsize=size, zorder=style.layer(4)
    )


def _middle(curve: Array) -> tuple[Array, Array, float]:
    """Return the point halfway along a curve, the unit tangent there, and the curve's length."""
    steps = np.diff(curve, axis=0)
    lengths = np.linalg.norm(steps, axis=1)
    travelled = np.cumsum(lengths)
    total = travelled[-1]
    k = np.searchsorted(travelled, total / 2)
    tangent = steps[k] / (lengths[k] or 1)
    return curve[k + 1] - (travelled[k] - total / 2) * tangent, tangent, total


def _draw_glued_sides(
    view: Projection, side_classes: list[list[tuple[Vector, Vector]]], width: float, style: Style
) -> Any:
    """Return the directed sides with their arrows and numbers, for a picture of this ``width``."""
    picture = sage.Graphics()
    colours = palette(range(len(side_classes)), brightness=0.75)
    centre = view.klein_centre(view.vertices)
    arrow_size = _ARROW * width
    gap = _LABEL * width
    label_places: list[Array] = []
    for number, sides in enumerate(side_classes):
        line = style.line(colours[number], 1.8)
        for side in sides:
            curve = view.curve(*side, _DENSITY)
            picture += sage.line2d(curve.tolist(), **line)

            middle, ahead, length = _middle(curve)
            left = np.array([-ahead[1], ahead[0]])
            if style.get("arrows", True) and length > 3 * arrow_size:
                # A triangle, with its tip ahead of the middle and two corners behind it.
                head = middle + arrow_size * np.array([1.3 * ahead, left - ahead, -left - ahead])
                picture += sage.polygon2d(head.tolist(), color=line["color"], zorder=style.layer(3))

            # The label goes outside the polygon. In the Klein model the side is straight, and the
            # centre is on its left if the determinant of its two ends, seen from the centre, is
            # positive. The maps to the other two models keep left and right.
            inside_is_left = np.linalg.det(view.klein(side) - centre) > 0
            place = middle + (-gap if inside_is_left else gap) * left
            is_free = all(np.linalg.norm(place - other) > gap for other in label_places)
            if style.get("labels", True) and length > gap and is_free:
                label_places.append(place)
                picture += _label(number + 1, place, line["color"], style)
    return picture


def draw_polygon(
    space: DrawnSpace,
    facets: list[DrawnFacet],
    side_classes: list[list[tuple[Vector, Vector]]],
    model: str | None,
    options: Mapping[str, object],
) -> Any:
    """
    Return the ``Graphics`` of a polygon. ``model`` and ``options`` are the user's.

    Each of ``side_classes`` lists sides that are glued together, as pairs of a start and an end. If
    there are no classes, each facet gets a colour of its own, and no arrow or number.
    """
    model = read_model(model, default_model(space))
    style = Style(options)
    view = Projection(space, facets, model)
    has_boundary = style.get("boundary", True)
    # The unit circle is 2 wide.
    width = 2 if has_boundary and model != HALF_SPACE else view.size

    picture = sage.Graphics()
    if style.fill:
        outline = view.outline(view.vertices, _DENSITY)
        picture += sage.polygon2d(outline.tolist(), thickness=0, **style.inside(PALE))
    if side_classes:
        picture += _draw_glued_sides(view, side_classes, width, style)
    else:
        for facet, colour in zip(facets, palette(range(len(facets)), brightness=0.75).values()):
            curve = view.outline(facet.vertices, _DENSITY)
            picture += sage.line2d(curve.tolist(), **style.line(colour, 1.8))
    if has_boundary and model == HALF_SPACE:
        ends = [(view.low[0] - 0.1 * width, 0), (view.high[0] + 0.1 * width, 0)]
        picture += sage.line2d(ends, color=GREY, zorder=style.layer(1))
    elif has_boundary:
        picture += sage.circle((0, 0), 1, color=GREY, zorder=style.layer(1))
    return style.finish(picture, axes=False, frame=model == HALF_SPACE)


def draw_floor_plan(
    space: DrawnSpace, facets: list[DrawnFacet], options: Mapping[str, object]
) -> Any:
    """Return the ``Graphics`` of a solid's floor, seen from infinity, with its ideal vertices."""
    from matplotlib.ticker import MaxNLocator

    style = Style(options)
    view = Projection(space, facets, HALF_SPACE)
    # A facet belongs to the floor if infinity is strictly on its inner side, that is, has a
    # positive product with the normal. In orthonormal coordinates the form has the signs +---
    # and infinity is (1, 0, 0, 1), so that product is the normal's first entry less its last.
    normals = view.chart.orthonormal([facet.normal for facet in facets])
    floor = [
        facet
        for facet, normal in zip(facets, normals)
        if normal[0] - normal[-1] > TOLERANCE * np.abs(normal).max()
    ]

    picture = sage.Graphics()
    # In a fundamental domain, facets that the group identifies have the same ``colour_key``, and so
    # the same colour and number. The key None is drawn grey, with no number.
    colours = palette(facet.colour_key for facet in floor)
    for _, vertices, key in floor:
        # Seen from above, the edges are straight, so the fewest samples will do.
        shadow = view.outline(vertices, density=0)[:, :2]
        if style.fill:
            picture += sage.polygon2d(shadow.tolist(), thickness=0, **style.inside(colours[key]))
        picture += sage.line2d(shadow.tolist(), **style.line(DARK, 0.6))
        if style.get("labels", False) and key is not None:
            picture += _label(list(colours).index(key) + 1, shadow.mean(axis=0), DARK, style)

    # The ideal vertices are those on the boundary, where the Lorentz square is 0.
    ideal = [x for x in view.vertices if space.square(x) == 0 and not view.is_infinity(x)]
    if ideal:
        dots = view(view.klein(ideal))[:, :2]
        picture += sage.point2d(dots.tolist(), color="black", size=25, zorder=style.layer(3))
    # A floor is often narrow, with room for few labels on its axis.
    return style.finish(picture, axes=False, frame=True, ticks=[MaxNLocator(2), None])

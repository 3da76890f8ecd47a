"""
The sides of a fundamental polygon, sorted into the classes that the group glues together.

The polygon lies in the hyperboloid model (``lorentz.py``). A point is a primitive integer vector,
and an isometry is an integer matrix that acts on columns. A *facet* is a whole edge of the polygon,
and is named by its *normal*, the vector whose Lorentz product is 0 on the facet and positive
inside. To *glue* is to map a part of a facet onto a part of a facet by an element of the group.

A facet of the polygon may be glued in several pieces, and each piece is a *side*. The sides of a
class get one colour in a picture, and arrows that match under the gluing. So each side is directed
here, in such a way that the gluing maps keep the directions. The computation is exact;
``HyperbolicPolyhedron.plot`` hands its result to the drawing code.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping

from sage.all import QQ, vector

from ..finite.orbits import closure
from ..linear.matrices import Vector
from ..support.kinds import SageMatrix
from .lorentz import LorentzLattice, integral_direction, vector_sum

#: A directed segment, as the vectors of its start and its end.
Side = tuple[Vector, Vector]
#: A facet's normal, and an integer isometry that takes a part of that facet onto a side.
Gluing = tuple[Vector, SageMatrix]


def _glued_part(forms: list[Vector], ends: list[Vector], isometry: SageMatrix) -> tuple[Side, Side]:
    """
    Return the part of a facet that ``isometry`` maps into the polygon, and the image of that part.

    The polygon is where all the linear ``forms`` are at least 0. The facet has the two ``ends``.
    """
    start, end = (vector(QQ, x) for x in ends)
    for form in forms:
        pulled_back = vector(form) * isometry
        at_start, at_end = pulled_back * start, pulled_back * end
        # An end whose image violates the inequality moves to the point where the form vanishes.
        if at_start < 0:
            start = at_end * start - at_start * end
        elif at_end < 0:
            end = at_start * end - at_end * start
    part = (integral_direction(start), integral_direction(end))
    image = (integral_direction(isometry * start), integral_direction(isometry * end))
    return part, image


def glued_sides(
    space: LorentzLattice, facets: Mapping[Vector, list[Vector]], gluings: Iterable[Gluing]
) -> list[list[Side]]:
    """
    Return the classes of directed sides that ``gluings`` identify.

    ``facets`` gives the two ends of each facet of the polygon, by its normal. A side that is glued
    to itself backwards counts as its two halves, both directed towards its midpoint.
    """
    # Make the graph whose vertices are the sides, in both directions, and whose edges are gluings.
    forms = [space.form(normal) for normal in facets]
    glued_to: dict[Side, list[Side]] = defaultdict(list)
    for normal, isometry in gluings:
        (a, b), (c, d) = _glued_part(forms, facets[normal], isometry)
        for side, image in (((a, b), (c, d)), ((b, a), (d, c))):
            glued_to[side].append(image)
            glued_to[image].append(side)

    # The classes are its components. Of a component and its reverse, only one is kept.
    classes = []
    seen: set[Side] = set()
    for first in glued_to:
        if first in seen:
            continue
        component = closure([first], glued_to.__getitem__)
        seen.update(component, (side[::-1] for side in component))
        if first[::-1] in component:
            # An isometry that swaps two primitive vectors fixes their sum, the midpoint.
            component = [(start, vector_sum([start, end])) for start, end in component]
        classes.append(component)
    return classes

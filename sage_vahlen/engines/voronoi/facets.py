r"""
The facets of a polyhedral cone, up to a group that permutes the points that span it.

The cone is pointed and has full dimension. One with few points gets all its facets at once, by the
*double description* method, which builds the dual cone by one cut for each point. A larger one has
too many, and we use *adjacency decomposition*. Take one facet of each known orbit, and find its own
facets, the *ridges*, up to its stabilizer. Rotate the facet about each ridge until it meets another
point; that gives the adjacent facet. Any two facets are joined by a chain of adjacent ones, so this
reaches every orbit.

In this file ``points`` is an array whose rows span the cone, and a face is the increasing tuple of
the positions of its points. ``support`` is a linear function that is positive at all the points. A
permutation is the tuple of the images of the positions. ``perfect_cone.py`` calls this.

REFERENCES:

- Bremner, Dutour Sikirić and Schürmann, *Polyhedral representation conversion up to symmetries*
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import islice

import numpy as np
import ppl

from ...finite.orbits import closure
from ...geometry._kernel.cone import Cone
from ...linear._kernel.vectors import combine, primitive
from ...linear.arrays import independent_rows, perpendicular, product, scaled_inverse
from ...linear.matrices import Array, Vector, integer_rows

#: The primitive inward normal of a facet, and the positions of the points on it.
Facet = tuple[Vector, Vector]
#: A function that is told how many orbits are finished and how many are known, to show progress.
Report = Callable[[int, int], None]

#: The largest dimension that the compiled ``Cone`` allows. Past it we use PPL, which is slower.
_MAX_COMPILED_DIMENSION = 16
#: The most generators taken for the stabilizer of a facet. This many nearly always generate it, and
#: if they give only a subgroup, some ridges are merely treated twice.
_MAX_STABILIZER_GENERATORS = 5
#: The largest estimate of ``_is_large`` for double description. Past it we decompose by adjacency.
_MAX_DIRECT_COST = 20000
#: The most normals that are evaluated at all the points in one product, which bounds the memory.
_NORMALS_PER_PRODUCT = 1000


def report_nothing(finished: int, known: int) -> None:
    """The ``Report`` that shows no progress."""


def _zeros(values: Array) -> Vector:
    """Return the positions of the entries that are zero."""
    return tuple((values == 0).nonzero()[0].tolist())


def _normals_by_ppl(points: Array) -> list[Vector]:
    """Return the inward normals of all the facets, from the Parma Polyhedra Library."""
    hull = ppl.Generator_System(ppl.point())
    for point in points.tolist():
        hull.insert(ppl.ray(ppl.Linear_Expression(point, 0)))
    sides = ppl.C_Polyhedron(hull).minimized_constraints()
    return sorted(tuple(map(int, side.coefficients())) for side in sides)


def _normals_by_cutting(points: Array, report: Report) -> list[Vector]:
    """Return the normals of all the facets. They are the extreme rays of the dual cone."""
    count, dimension = points.shape
    ordered = points[np.lexsort(points.T)]
    # Start from independent points. The normals of their cone are the columns of the inverse.
    simplex = independent_rows(ordered) if count > dimension else list(range(count))
    inverse, _ = scaled_inverse(ordered[simplex])
    normals = [primitive(column) for column in integer_rows(inverse.T)]
    if count == dimension:
        return normals
    # Each further point cuts the dual cone by a half-space.
    dual = Cone(integer_rows(ordered[simplex]), normals)
    for point in integer_rows(np.delete(ordered, simplex, axis=0)):
        # No orbits are known here. The call only gives a line of progress the chance to appear.
        report(0, 0)
        dual.cut(point)
    return sorted(ray.coordinates for ray in dual.rays())


def _all_facets(points: Array, report: Report) -> list[Facet]:
    """Return every facet, by double description."""
    count, dimension = points.shape
    if count > dimension > _MAX_COMPILED_DIMENSION:
        normals = _normals_by_ppl(points)
    else:
        normals = _normals_by_cutting(points, report)
    columns = points.T.copy()
    faces: list[Vector] = []
    for start in range(0, len(normals), _NORMALS_PER_PRODUCT):
        faces.extend(map(_zeros, product(normals[start : start + _NORMALS_PER_PRODUCT], columns)))
    return list(zip(normals, faces))


def _rotations(points: Array, normal: Vector, functions: Sequence[Vector]) -> Iterator[Facet]:
    """
    Add to each linear function the least multiple of ``normal`` that leaves it nowhere negative.

    Yield each sum, made primitive, with the face on which it is zero. ``normal`` must be
    non-negative at all the points, and each function must be so where ``normal`` is zero.
    """
    columns = points.T.copy()
    distances = product([normal], columns)[0]
    off_the_face = distances.nonzero()[0]
    for function in functions:
        values = product([function], columns)[0]
        candidates = off_the_face
        # Make the function zero at the point with the least ratio of value to distance. The ratios
        # are rounded, so repeat until exact arithmetic shows that no value is negative.
        while len(candidates):
            k = candidates[(values[candidates] / distances[candidates]).argmin()]
            # ``combine(a, u, b, v)`` is a u + b v.
            function = primitive(combine(int(distances[k]), function, -int(values[k]), normal))
            values = product([function], columns)[0]
            candidates = (values < 0).nonzero()[0]
        yield function, _zeros(values)


def _first_facet(points: Array, support: Vector) -> Facet:
    """Return some facet, by rotating ``support`` about larger and larger faces."""
    normal = support
    face: Vector = ()
    while True:
        # The face is a facet when it spans everything together with one other point. Until then,
        # a function that is zero on all of these gives a direction in which to rotate.
        outside = min(set(range(len(points))).difference(face))
        directions = perpendicular(points[[*face, outside]])
        if not directions:
            return normal, face
        normal, face = next(_rotations(points, normal, directions[:1]))


def _face_stabilizer(face: Vector, permutations: Sequence[Vector]) -> Iterator[Vector]:
    """
    Yield Schreier's generators of the stabilizer of a face, as permutations of the places in it.

    We go through the orbit of the face, and keep the points of each image in the order in which
    they arrive. When an image is reached again, the two orders differ by a generator.
    """
    queue = [face]
    first_arrivals = {frozenset(face): face}
    seen = {tuple(range(len(face)))}
    for arrangement in queue:
        for permutation in permutations:
            image = tuple([permutation[i] for i in arrangement])
            first = first_arrivals.setdefault(frozenset(image), image)
            if first is image:
                queue.append(image)
                continue
            generator = tuple(map(first.index, image))
            if generator not in seen:
                seen.add(generator)
                yield generator


def _is_large(points: Array, orbit_size: int) -> bool:
    """
    Return whether adjacency decomposition should be quicker than double description.

    ``orbit_size``, the size of an orbit of points, is a cheap substitute for the size of the group.
    The formula was fitted to measured times, and either answer leads to the same orbits.
    """
    count, dimension = points.shape
    return (count - dimension) * dimension**2 * orbit_size**0.5 > _MAX_DIRECT_COST


class FacetOrbits:
    """The orbits of the facets of a cone, under the group that ``permutations`` generate."""

    def __init__(
        self, points: Array, support: Vector, permutations: Sequence[Vector], report: Report
    ) -> None:
        """Find the orbits, by whichever of the two methods should be quicker."""
        #: One facet from each orbit.
        self.facets: list[Facet] = []
        self._count = len(points)
        self._permutations = permutations
        # The faces of all the facets in the known orbits.
        self._all_faces: set[Vector] = set()
        finished = 0

        def report_own(*_: int) -> None:
            """Report the orbits of this cone, and not those of the facet that is being treated."""
            report(finished, len(self.facets))

        # The largest orbit of up to eight points tells roughly how large the group is.
        sample = range(0, len(points), len(points) // 8 + 1)
        if not _is_large(points, max(len(self._orbit((i,))) for i in sample)):
            for facet in _all_facets(points, report_own):
                self._add(facet)
            return
        self._add(_first_facet(points, support))
        while finished < len(self.facets):
            known = self.facets[finished]
            for facet in adjacent_facets(points, support, known, permutations, report_own):
                self._add(facet)
            finished += 1
            report_own()

    def _images(self, face: Vector) -> list[Vector]:
        """Return the image of a face under each of the generating permutations."""
        return [tuple(sorted([p[i] for i in face])) for p in self._permutations]

    def _orbit(self, face: Vector) -> list[Vector]:
        return closure([face], self._images)

    def _add(self, facet: Facet) -> None:
        """Keep a facet if its orbit is new."""
        _, face = facet
        if face not in self._all_faces:
            self.facets.append(facet)
            self._all_faces.update(self._orbit(face))

    def extreme_points(self) -> list[int]:
        """Return the positions of the points that span extreme rays."""
        # A point is extreme exactly when no other point lies on all the facets through it. For each
        # point that is still in doubt, keep the points that lie on all such facets so far.
        companions = {i: set(range(self._count)) for i in range(self._count)}
        for face in self._all_faces:
            for i in companions.keys() & face:
                companions[i].intersection_update(face)
                if len(companions[i]) == 1:
                    del companions[i]
        return [i for i in range(self._count) if len(companions.get(i, ())) < 2]


def adjacent_facets(
    points: Array,
    support: Vector,
    facet: Facet,
    permutations: Sequence[Vector] = (),
    report: Report = report_nothing,
) -> Iterator[Facet]:
    """
    Yield facets that share a ridge with ``facet``, at least one from each orbit of its stabilizer.

    Without ``permutations`` the stabilizer is trivial, so all the adjacent facets are yielded.
    """
    normal, face = facet
    # On the facet, coordinate k follows from the others. Without it the facet has full dimension.
    k = next(k for k, entry in enumerate(normal) if entry)
    facet_points = np.delete(points[list(face)], k, axis=1)
    if _is_large(facet_points, len(face) if permutations else 1):
        # Adding a multiple of the normal removes coordinate k from the support too.
        sign = 1 if normal[k] > 0 else -1
        shifted = combine(abs(normal[k]), support, -sign * support[k], normal)
        facet_support = shifted[:k] + shifted[k + 1 :]
        stabilizer = list(islice(_face_stabilizer(face, permutations), _MAX_STABILIZER_GENERATORS))
        ridges = FacetOrbits(facet_points, facet_support, stabilizer, report).facets
    else:
        ridges = _all_facets(facet_points, report)
    # Put coordinate k back. Each function is then zero on a ridge and positive on the rest of the
    # facet, and rotating it gives the other facet through that ridge.
    ridge_normals = [(*ridge[:k], 0, *ridge[k:]) for ridge, _ in ridges]
    return _rotations(points, normal, ridge_normals)

r"""
A Dirichlet cell, stored as its part in one chamber of a finite reflection group.

A group acts on a lattice with a Lorentz form. Its Dirichlet cell consists of the points of
hyperbolic space that are at least as near to the *base point* as to any other point of its orbit. A
vertex is *ideal* if it lies on the boundary of hyperbolic space, and a *ridge* is a face of
codimension 2.

The reflection group `W` is ``action.symmetry``. It fixes the base point and normalises the group,
so it maps the cell to itself. The *folded cell* is the intersection of the cell with the
fundamental chamber of `W`, and may be thousands of times smaller. To *fold* a point is to take its
image in that chamber, and to *unfold* is to take all its images under `W`.

A facet of the cell lies on the bisector of the base point and an orbit point, and is named by that
point. ``construction.py`` builds the cell; the tiling and the public ``DirichletDomain`` read it.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache, cached_property
from itertools import groupby

from ...actions.lorentz_action import LorentzAction
from ...geometry._kernel.cone import Ray
from ...geometry.bounded_cone import BoundedCone
from ...linear._kernel.vectors import apply, combine, multiply, transpose, vector_orbit
from ...linear.matrices import Matrix, Vector
from ...support.errors import TooLargeError
from ._completion import TrueVertices

#: The most facets or vertices that are unfolded, at some 300 bytes each. More raise TooLargeError.
MAX_LISTED = 30_000_000
#: The most ideal vertices that are unfolded. More raise TooLargeError.
MAX_IDEAL = 1_000_000


class FoldedCell:
    """
    The chamber of ``action.symmetry``, cut by the bisectors of the orbit points ``points``.

    The inequalities of :attr:`cone` are, in order: the sides of a simplex around the ball of the
    Klein model, the walls of the chamber, and the bisectors. While the cell is being built,
    ``Completion`` cuts that cone by further bisectors. The properties are cached, so they must not
    be read before the cell is finished.
    """

    def __init__(self, action: LorentzAction, points: Iterable[Vector] = ()) -> None:
        self.action = action
        self._space = action.space
        self._symmetry = action.symmetry
        self.cone = BoundedCone(self._space, self._symmetry.walls)
        # The positions of the first wall and the first bisector among the cone's inequalities.
        self._first_wall = self._space.rank
        self._first_bisector = len(self.cone.normals)
        # Picks out the vertices of the whole cell from those that only the walls have made.
        self._true_vertices = TrueVertices(
            self.cone.cone, self._symmetry.chamber, self._first_bisector
        )
        self._inverse_transpose = cache(lambda matrix: transpose(action.space.invert(matrix)))
        for point in points:
            self.cone.cut(self._space.normal(point))

    def points_by_index(self) -> list[Vector]:
        """Return the orbit point of each inequality of the cone, or zero if it is no bisector."""
        base = self._space.base
        zero = (0,) * len(base)
        bisectors = self.cone.normals[self._first_bisector :]
        # The normal of the bisector of a point is that point minus the base point, and
        # ``combine(a, x, b, y)`` is a x + b y.
        return [zero] * self._first_bisector + [combine(1, normal, 1, base) for normal in bisectors]

    def facet_points(self) -> list[Vector]:
        """Return the orbit points in the chamber whose bisectors are facets, nearest first."""
        points = self.points_by_index()
        facets = self.cone.cone.facets()
        return self._space.nearest_first(points[k] for k in facets if k >= self._first_bisector)

    @cached_property
    def unfolded_points(self) -> list[Vector]:
        """The orbit points of all the facets of the whole cell, nearest first."""
        return self._unfold(self.facet_points(), "facets")

    @cached_property
    def normals(self) -> list[Vector]:
        """The inward normals of the facets of the whole cell, in the order of their points."""
        return [self._space.normal(point) for point in self.unfolded_points]

    @cached_property
    def vertices(self) -> list[Vector]:
        """The finite and ideal vertices of the whole cell, as primitive vectors."""
        return self._unfold([ray.coordinates for ray in self._true_vertices.rays()], "vertices")

    @cached_property
    def ideal_vertices(self) -> list[Vector]:
        """The vertices of the whole cell that lie on the boundary of hyperbolic space."""
        folded = [ray.coordinates for ray in self.ideal_rays()]
        return self._unfold(folded, "ideal vertices", MAX_IDEAL)

    def _unfold(self, points: list[Vector], kind: str, limit: int = MAX_LISTED) -> list[Vector]:
        """Return all images of points of the chamber. ``kind`` names them if there are too many."""
        count = self._symmetry.count_images(points)
        if count > limit:
            raise TooLargeError(
                f"the cell has {count} {kind}, and this needs a list of them; the limit is {limit}"
            )
        # The reflections keep the height, so the points are sorted one height at a time.
        layers = groupby(self._space.nearest_first(points), self._space.height)
        return [x for _, layer in layers for x in sorted(self._symmetry.orbit(layer))]

    def ideal_rays(self) -> list[Ray]:
        """Return the rays of the folded cell that lie on the light cone."""
        # The argument is the sign of the Lorentz form on the rays.
        return self.cone.cone.rays(0)

    def count_vertices(self) -> int:
        """Return the number of :attr:`vertices`, without listing them."""
        # The number of images of a vertex depends only on the set of walls that it lies on.
        counts = self._true_vertices.count_by_walls()
        return sum(count * self._symmetry.orbit_size(walls) for walls, count in counts.items())

    @cached_property
    def _adjacent(self) -> dict[Vector, list[Vector]]:
        """
        For each of the :meth:`facet_points`, the points of the facets that it meets in the chamber.
        """
        adjacent: dict[Vector, list[Vector]] = {}
        points = self.points_by_index()
        # In each pair ``first < second``, so a wall comes before a bisector.
        for first, second in self.cone.cone.ridges():
            if second < self._first_bisector:
                continue
            point = points[second]
            if first >= self._first_bisector:
                other = points[first]
                adjacent.setdefault(other, []).append(point)
            else:
                # A facet meets its own mirror image at a wall, unless the two are perpendicular.
                other = apply(self._symmetry.reflections[first - self._first_wall], point)
            if other != point:
                adjacent.setdefault(point, []).append(other)
        return adjacent

    def neighbours(self, point: Vector) -> Matrix:
        """Return the facets of the whole cell that meet the facet ``point`` in a ridge."""
        # ``folding`` is the matrix of the element of W that takes ``point`` to ``folded``.
        folded, folding = self._symmetry.fold_with(point, self._space.identity)
        # The reflections that fix the folded point unfold its facet, and its neighbours with it.
        around = vector_orbit(self._adjacent[folded], self._symmetry.fixing(folded))
        # The points are rows, so this applies the inverse of the folding to each of them.
        return multiply(tuple(around), self._inverse_transpose(folding))

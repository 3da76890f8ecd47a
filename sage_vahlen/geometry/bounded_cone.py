r"""
An intersection of half-spaces of hyperbolic space, as a pointed cone in the Lorentz space.

Hyperbolic space is given by the hyperboloid model (``lorentz.py``): integer vectors with a product
`\langle x, y \rangle` that has one positive eigenvalue. A vector is *timelike*, *null* or
*spacelike* as its square `\langle x, x \rangle` is positive, zero or negative, and the null vectors
form the *light cone*. The *height* of a vector is its product with a fixed timelike vector `p_0`,
the *base point*. The *normal* `n` of a half-space describes it as `\langle x, n \rangle > 0`. The
*form* of `n` is the list of the coefficients of that inequality. The rays of positive height are
the points of a Euclidean space, in which hyperbolic space is a ball: the Klein model. Spacelike
rays lie *outside* that ball.

The intersection of a few half-spaces may be unbounded in that Euclidean space, and then its cone
has no useful list of rays. So every cone starts as the *bounding simplex*, which contains the
closed ball in its interior. The simplex changes nothing in hyperbolic space or on its boundary, and
it gives every ray a positive height. A polyhedron that is not empty has finite volume exactly when
no ray of its cone is outside, and then no facet of the simplex is left.

Polyhedra, Dirichlet cells and the search of ``engines/dafc`` all keep a :class:`BoundedCone`.
"""

from __future__ import annotations

from collections.abc import Iterable
from math import isqrt

from sage.all import QQ, matrix

from ..linear._kernel.vectors import combine, dot
from ..linear.matrices import Vector
from ._kernel.cone import Cone, Ray
from .convex import crosses_light_cone, inner_point
from .lorentz import (
    LorentzLattice,
    integral_direction,
    negative,
    reduce_spacelike_basis,
    vector_sum,
)


def frame_normals(space: LorentzLattice) -> list[Vector]:
    """Return the normals of the facets of the bounding simplex."""
    # ``space.flag`` is a basis of the vectors perpendicular to the base point, which is made short
    # here. Such a basis and the negative of its sum point to all sides.
    basis = reduce_spacelike_basis(space.gram, space.flag)
    normals = []
    for direction in (*basis, negative(vector_sum(basis))):
        # This much of the base point makes the normal timelike, so that its half-space contains the
        # whole closed ball. ``base_height`` is <p_0, p_0>; ``combine(a, u, b, v)`` is a u + b v.
        multiple = isqrt(-space.square(direction) // space.base_height) + 1
        normals.append(combine(multiple, space.base, 1, direction))
    return normals


class BoundedCone:
    """
    The closed cone that the bounding simplex and the half-spaces of ``normals`` cut out.

    The attribute ``cone`` is the compiled cone (``_kernel/cone.pyx``), which updates its extreme
    rays at every cut. It knows an inequality only as a form; this class adds the normals and the
    questions of hyperbolic geometry.
    """

    def __init__(self, space: LorentzLattice, normals: Iterable[Vector] = ()) -> None:
        self.space = space
        self._normals = frame_normals(space)
        forms = [space.form(normal) for normal in self._normals]
        # Each corner of a simplex lies on all the facets but one: the corners are the dual basis.
        corners = map(integral_direction, matrix(QQ, forms).inverse().columns())
        self.cone = Cone(forms, corners, space.gram, space.height_form)
        #: Whether the base point lies in the closed cone, which saves :meth:`inner_point` a search.
        self._has_base_point = True
        for normal in normals:
            self.cut(normal)

    @property
    def normals(self) -> list[Vector]:
        """The normals in the order of ``cone.forms``. Those of the bounding simplex come first."""
        # A cut records only its form, so convert the forms that have been added since last time.
        self._normals += map(self.space.normal_of, self.cone.forms[len(self._normals) :])
        return self._normals

    def cut(self, normal: Vector) -> None:
        """Intersect the cone with the half-space of ``normal``."""
        space = self.space
        # The normal 0 stands for 0 > 0. That leaves nothing, so cut by "height <= 0" instead.
        form = space.form(normal if any(normal) else negative(space.base))
        # The compiled ``cut`` returns whether it has removed anything.
        if self.cone.cut(form) and dot(form, space.base) < 0:
            self._has_base_point = False

    def outside_rays(self) -> list[Vector]:
        """Return the extreme rays outside the light cone, in lexicographic order."""
        return sorted(ray.coordinates for ray in self.cone.rays(sign=-1))

    def rays(self) -> list[Vector]:
        return [ray.coordinates for ray in self.cone.rays()]

    def inner_point(self) -> Vector | None:
        """Return a timelike vector of the closed cone, or ``None`` if its interior has none."""
        # A flat cone is one without interior.
        if self.cone.is_flat:
            return None
        return self.space.base if self._has_base_point else inner_point(self.space, self.rays())

    def reaches_boundary(self) -> bool:
        """Return whether the interior of the cone has points on both sides of the light cone."""
        return self.cone.outside_count > 0 and self.inner_point() is not None

    def loses_boundary_to(self, normal: Vector) -> bool:
        """
        Return whether a cut by ``normal`` would remove an open piece of the light cone.

        The search of ``engines/dafc`` keeps only such half-spaces, and ends when no such piece is
        left, that is, when :meth:`reaches_boundary` is false.
        """
        # ``outer_piece`` gives the extreme rays of the piece that would be removed, or an empty
        # list if it is plain that none of them is outside.
        return crosses_light_cone(self.space, self.cone.outer_piece(self.space.form(normal)))

    def facets(self) -> dict[int, list[Ray]]:
        """
        Return the extreme rays of each facet, by the facet's index in :attr:`normals`.

        What is left of the facets of the bounding simplex is included.
        """
        rays_on: dict[int, list[Ray]] = {index: [] for index in self.cone.facets()}
        for ray in self.cone.rays():
            # These are the indices of the inequalities that vanish on the ray.
            for index in ray.inequalities():
                if index in rays_on:
                    rays_on[index].append(ray)
        return rays_on

"""
An intersection of half-spaces of hyperbolic space, as a pointed cone in the Lorentz space.

A few half-spaces may be unbounded in the Klein model, and then their cone has no useful list of
rays. So every cone starts as the *frame*, a simplex that contains the closed Klein ball in its
interior. The frame changes nothing in hyperbolic space or on its boundary, and it gives every ray a
positive height. A polyhedron that is not empty has finite volume exactly when no ray of its cone is
outside the light cone, and then nothing is left of the frame.

Polyhedra, Dirichlet cells and the default back end of the DAFC all keep a :class:`BoundedCone`.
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
    """Return the normals of the facets of a simplex around the closed Klein ball."""
    # A basis and the negative of its sum point to all sides of the base point.
    basis = reduce_spacelike_basis(space.gram, space.flag)
    normals = []
    for direction in (*basis, negative(vector_sum(basis))):
        # This much of the base point makes the normal timelike, so that its half-space contains the
        # whole closed ball.
        multiple = isqrt(-space.square(direction) // space.base_height) + 1
        normals.append(combine(multiple, space.base, 1, direction))
    return normals


class BoundedCone:
    """
    The closed cone that the frame and the half-spaces with the given ``normals`` cut out.

    The attribute ``cone`` is the compiled cone, which updates its extreme rays at every cut. It
    knows an inequality as a linear form; this class adds the normals and the questions of
    hyperbolic geometry.
    """

    def __init__(self, space: LorentzLattice, normals: Iterable[Vector] = ()) -> None:
        self.space = space
        self._normals = frame_normals(space)
        forms = [space.form(normal) for normal in self._normals]
        # Each corner of a simplex lies on all the facets but one: the corners are the dual basis.
        corners = map(integral_direction, matrix(QQ, forms).inverse().columns())
        self.cone = Cone(forms, corners, space.gram, space.height_form)
        self._has_base_point = True
        for normal in normals:
            self.cut(normal)

    @property
    def normals(self) -> list[Vector]:
        """The normals, numbered like the compiled cone's inequalities. The frame's come first."""
        # Compiled code cuts the cone directly, so the list may have to catch up.
        self._normals += map(self.space.normal_of, self.cone.forms[len(self._normals) :])
        return self._normals

    def cut(self, normal: Vector) -> None:
        """Intersect the cone with the half-space of ``normal``."""
        space = self.space
        # The normal 0 stands for 0 > 0. That leaves nothing, and neither does "height <= 0".
        form = space.form(normal if any(normal) else negative(space.base))
        if self.cone.cut(form) and dot(form, space.base) < 0:
            self._has_base_point = False

    def outside_rays(self) -> list[Vector]:
        """Return the extreme rays outside the light cone, in lexicographic order."""
        return sorted(ray.coordinates for ray in self.cone.rays(-1))

    def rays(self) -> list[Vector]:
        return [ray.coordinates for ray in self.cone.rays()]

    def inner_point(self) -> Vector | None:
        """Return a timelike vector of the closed cone, or ``None`` if its interior has none."""
        if self.cone.is_flat:
            return None
        return self.space.base if self._has_base_point else inner_point(self.space, self.rays())

    def reaches_boundary(self) -> bool:
        """Return whether the interior of the cone has points on both sides of the light cone."""
        return self.cone.outside_count > 0 and self.inner_point() is not None

    def loses_boundary_to(self, normal: Vector) -> bool:
        """Return whether a cut by ``normal`` would remove an open piece of the light cone."""
        return crosses_light_cone(self.space, self.cone.outer_piece(self.space.form(normal)))

    def facets(self) -> dict[int, list[Ray]]:
        """Return the rays of each facet, the frame's included, by its index in :attr:`normals`."""
        rays_on: dict[int, list[Ray]] = {index: [] for index in self.cone.facets()}
        for ray in self.cone.rays():
            for index in ray.inequalities():
                if index in rays_on:
                    rays_on[index].append(ray)
        return rays_on

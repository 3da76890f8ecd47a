"""
The Dirichlet cell of the base point, as users see it.

The cell is a fundamental domain only if the stabilizer of the base point acts trivially; in
general it is the union of the images of the domain under the stabilizer. It can have millions of
facets, so the package keeps only the *folded cell*, its part in one chamber of a finite reflection
group of symmetries. The class here counts facets and vertices from that part, and unfolds it only
when they must be listed. ``DirichletDomain.cell()`` returns it.

Hyperbolic space is the set of the rays of positive square (*timelike* rays) of a *Lorentz lattice*,
an integer lattice of signature `(1, n)`. The rays of square 0 (*null* rays) are its boundary. The
*base point* is a fixed timelike vector. A facet is given by its *normal*, a lattice vector. A
vertex is given by a vector on its *ray*, and is *ideal* if it lies on the boundary. To *unfold* is
to take all images under the reflection group. The private attributes replace those of
``HyperbolicPolyhedron``, which would compute them from a list of all half-spaces.
"""

from __future__ import annotations

from collections.abc import Hashable
from functools import cached_property

from sage.all import matrix

from ..geometry.bounded_cone import BoundedCone
from ..geometry.polygon_sides import Gluing
from ..geometry.polyhedron import HyperbolicPolyhedron
from ..linear._kernel.table import VectorTable
from ..linear.matrices import Vector
from ..support.kinds import Recipe
from ..tiling.dirichlet_tile import Tessellation
from ..tiling.sides import SidePairing, side_pairing


class DirichletCell(HyperbolicPolyhedron):
    r"""
    The points that are at least as close to the base point as to any other point of its orbit.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: QuaternionSL2(-1, -1).dirichlet_domain().cell()
        Dirichlet cell with 16 facets and 18 vertices, 18 of them ideal
    """

    def __init__(self, tessellation: Tessellation, domain: HyperbolicPolyhedron) -> None:
        # The tiling of the space by the images of the cell, the folded cell, and the fundamental
        # domain whose ``cell()`` this is.
        self._tessellation = tessellation
        self._folded = tessellation.cell
        self._domain = domain
        super().__init__(self._folded.action.space)

    def _repr_(self) -> str:
        return (
            f"Dirichlet cell with {self.n_facets()} facets and {self.n_vertices()} vertices, "
            f"{self.n_ideal_vertices()} of them ideal"
        )

    def __reduce__(self) -> Recipe:
        # A pickle stores the domain, and calls its ``cell()`` when it is loaded.
        return type(self._domain).cell, (self._domain,)

    @cached_property
    def _normals(self) -> list[Vector]:
        """The normals of all the facets."""
        return self._folded.normals

    @cached_property
    def _rays(self) -> list[Vector]:
        """The vectors of all the vertices, the ideal ones included."""
        return self._folded.vertices

    @cached_property
    def _ideal_rays(self) -> list[Vector]:
        """The vectors of the ideal vertices."""
        return self._folded.ideal_vertices

    @cached_property
    def _faces(self) -> dict[Vector, list[Vector]]:
        """The vertices of each facet, by its normal. They are those perpendicular to the normal."""
        vertices = VectorTable(self._space.rank, self._rays)
        rays_by_normal = {}
        for normal in self._normals:
            # ``form`` turns the Lorentz product with the normal into an ordinary dot product.
            positions = vertices.orthogonal_to(self._space.form(normal))
            rays_by_normal[normal] = [self._rays[k] for k in positions]
        return rays_by_normal

    @cached_property
    def _cone(self) -> BoundedCone:
        """The cone that the base class asks whether the cell is empty or has finite volume."""
        # Both answers are the same for the folded cell, so its cone serves.
        return self._folded.cone

    @cached_property
    def _vertex_count(self) -> int:
        """The number of vertices, counted without unfolding."""
        return self._folded.count_vertices()

    def n_facets(self) -> int:
        r"""
        Return the number of facets. They are counted by symmetry, without being listed.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: QuaternionSL2(-1, -5).dirichlet_domain().cell().n_facets()
            4396
        """
        # The facets of the folded cell bisect some orbit points in the chamber. Add up the lengths
        # of the orbits of those points under the reflection group.
        return self._folded.action.symmetry.count_images(self._folded.facet_points())

    def n_vertices(self) -> int:
        r"""
        Return the number of vertices, including the ideal ones. They are counted without being
        listed.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: QuaternionSL2(-1, -5).dirichlet_domain().cell().n_vertices()
            12410
        """
        return self._vertex_count

    def _colour_key(self, normal: Vector) -> Hashable:
        """Return a key that is equal for facets that a picture draws in one colour."""
        return self._tessellation.colour_key(normal)

    def _gluings(self) -> list[Gluing]:
        """
        Return the pairs (normal, matrix) of a facet and an isometry that takes it onto a facet.

        Each facet is listed with its side pairing, and with every element of the stabilizer of the
        base point, since those permute the facets. The picture of a polygon uses this to show which
        sides are glued together.
        """
        stabilizer = list(map(matrix, self._folded.action.stabilizer.matrices))
        gluings = []
        for normal, pairing in zip(self._normals, self.side_pairings()):
            gluings.append((normal, pairing.element.lorentz_matrix()))
            gluings += [(normal, isometry) for isometry in stabilizer]
        return gluings

    def side_pairings(self) -> list[SidePairing]:
        r"""
        Return for each facet an element of the group that takes it onto a facet.

        If the facet is the bisector of the base point `p_0` and an orbit point `p`, the element
        takes `p` to `p_0`. That determines it up to the stabilizer of `p_0`.

        OUTPUT: a list of :class:`SidePairing` objects, in the order of :meth:`facets`

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: cell = VahlenGroup(1).principal_congruence_subgroup(2).dirichlet_domain().cell()
            sage: [side.element.entries() for side in cell.side_pairings()]
            [(1, -2, 0, 1), (1, 2, 0, 1), (1, 0, -2, 1), (1, 0, 2, 1)]
        """
        tile = self._tessellation.tile
        # This function makes a standard choice between g and -g, which act alike.
        choose_sign = self._folded.action.choose_sign
        # ``tile.facets`` has the orbit point beyond each facet, in the order of the normals, and
        # ``tile.element`` gives an element that takes the base point to such a point.
        return [
            side_pairing(normal, choose_sign(~tile.element(point)))
            for normal, point in zip(self._normals, tile.facets)
        ]

"""The Dirichlet cell of the base point, before it is divided by the stabilizer."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from ..geometry._kernel.table import VectorTable
from ..geometry._kernel.vectors import combine
from ..geometry.lorentz import Vector
from ..geometry.polyhedron import HyperbolicPolyhedron
from .folded_cell import FoldedCell
from .sides import SidePairing, side_pairing
from .tiling import Tiling


class DirichletCell(HyperbolicPolyhedron):
    r"""
    The points that are at least as close to the base point as to any other point of its orbit.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: QuaternionSL2(-1, -1).dirichlet_domain().cell()
        Dirichlet cell with 16 facets and 18 vertices, 18 of them ideal
    """

    def __init__(self, folded: FoldedCell, domain: Any) -> None:
        super().__init__(folded.action.space)
        self._folded, self._domain = folded, domain
        self._unfold = folded.action.symmetry.orbit

    def _repr_(self) -> str:
        return (
            f"Dirichlet cell with {self.n_facets()} facets and {self.n_vertices()} vertices, "
            f"{self.n_ideal_vertices()} of them ideal"
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self._domain).cell, (self._domain,)

    @cached_property
    def _tiling(self) -> Tiling:
        return Tiling(self._folded)

    @cached_property
    def _normals(self) -> list[Vector]:
        return [self._space._normal(point) for point in self._folded.unfolded_points]

    @cached_property
    def _rays(self) -> list[Vector]:
        return self._space._sorted(self._unfold(ray.coordinates for ray in self._folded.corners()))

    @cached_property
    def _ideal_rays(self) -> list[Vector]:
        return self._space._sorted(self._unfold(r.coordinates for r in self._folded.ideal_rays()))

    @cached_property
    def _faces(self) -> dict[Vector, list[Vector]]:
        table, form = VectorTable(self._space._rank, self._rays), self._space._form
        return {n: [self._rays[k] for k in table.orthogonal_to(form(n))] for n in self._normals}

    @cached_property
    def _cone(self) -> Any:
        # Emptiness and finite volume are the same for the part in one chamber.
        return self._folded.cone

    @cached_property
    def _vertex_count(self) -> int:
        return self._folded.count_vertices()

    def n_facets(self) -> int:
        r"""
        The number of facets. They are counted, not listed.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: QuaternionSL2(-1, -5).dirichlet_domain().cell().n_facets()
            4396
        """
        return self._folded.action.symmetry.count_images(self._folded.facet_points())

    def n_vertices(self) -> int:
        r"""
        The number of vertices, the ideal ones among them. They are counted, not listed.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: QuaternionSL2(-1, -5).dirichlet_domain().cell().n_vertices()
            12410
        """
        return self._vertex_count

    def _colour_key(self, normal: Vector) -> Any:
        if not self._space._level(normal):
            return None
        place = self._tiling.place
        orbit = place[combine(1, normal, 1, self._space._base)][0]
        return min(orbit.letter, place[orbit.partner][0].letter)

    def side_pairings(self) -> list[SidePairing]:
        r"""
        For each facet, an element that takes it onto a facet. It is unique up to the stabilizer.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: cell = VahlenGroup(1).principal_congruence_subgroup(2).dirichlet_domain().cell()
            sage: [side.element.entries() for side in cell.side_pairings()]
            [(1, -2, 0, 1), (1, 2, 0, 1), (1, 0, -2, 1), (1, 0, 2, 1)]
        """
        tiling, sign = self._tiling, self._folded.action.choose_sign
        return [
            side_pairing(n, sign(~tiling.element(p))) for n, p in zip(self._normals, tiling.points)
        ]

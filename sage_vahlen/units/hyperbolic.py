"""
The units of an order whose elements of reduced norm 1 act on hyperbolic space.

Every reduced norm of a unit is then a root of unity, and all the units act on the same space. The
central ones act trivially, and a negative norm reverses orientation. The group can be tiled by
either of two *engines*: by a Dirichlet domain, or by Voronoi's cones of the perfect forms.

The *ring* of the group is its order, and a unit is stored as a tuple of *entries*: the four of a
matrix, or one quaternion. Most private methods are called by the base classes, in ``base.py`` and
``models/whole_group.py``. A positive definite form is *perfect* if its shortest vectors determine
it up to a factor.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from math import isqrt
from operator import mul
from typing import cast

from sage.all import QQ, ZZ, cached_method, latex, matrix
from sage.symbolic.expression import Expression

from ..algebra.matrices import Entries, flat_coordinates, from_flat_coordinates
from ..algebra.orders.integral_representation import IntegralRepresentation
from ..algebra.orders.matrix_algebra import MatrixAlgebra
from ..finite.listing import GroupListing
from ..groups.hyperbolic import HyperbolicGroup
from ..linear.matrices import Matrix
from ..models.all_units import UnitModel
from ..models.whole_group import HyperbolicArithmeticGroup
from ..subgroups.subgroup import Subgroup
from ..support.files import FilePath, require_writable
from ..support.kinds import Document, Element, SageMatrix
from ..tiling.tiled_group import TiledGroup
from ..tiling.voronoi_tile import VoronoiTiles
from .base import UnitGroup, WrittenRing
from .voronoi_run import VoronoiRun

#: The names of the engines that can tile a unit group.
ALGORITHMS = ("dirichlet", "voronoi")


class HyperbolicUnitGroup(UnitGroup, HyperbolicArithmeticGroup):
    r"""
    All the units of an order, as a group that acts on hyperbolic space.

    Here ``base`` is the group of the elements of norm 1, and ``algorithm`` names the engine.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: U = unit_group(MatrixSpace(ZZ, 2)); U
        GL_2(Z)
        sage: U.covolume(), U.torsion_orders(), U.gamma1(5).index()
        (1/6*pi, (2, 3, 4, 6), 48)
    """

    def __init__(self, base: HyperbolicArithmeticGroup, algorithm: str) -> None:
        self._norm_one = base
        self._algorithm = algorithm
        self.Element = base.Element
        super().__init__(UnitModel(base._model))

    def _repr_(self) -> str:
        return repr(self._norm_one).replace("SL", "GL").replace("Norm-one group", "Unit group")

    def _latex_(self) -> str:
        text = str(latex(self._norm_one))
        if text.endswith("^1"):
            return text.removesuffix("^1") + r"^\times"
        return text.replace("SL", "GL")

    def _description(self) -> Document:
        """Return the JSON object that names this group in certificates and checkpoints."""
        return {"family": "units", "base": self._norm_one._description()}

    def _coerce_map_from_(self, other: object) -> bool:
        base = other._norm_one if isinstance(other, HyperbolicUnitGroup) else other
        return self._norm_one.has_coerce_map_from(base) or super()._coerce_map_from_(other)

    def _central_elements(self) -> Sequence[Element]:
        """Return the roots of unity of the centre that lie in the order, starting with 1."""
        return [self(z) for z in self._ring.norm_values() if z in self]

    def _norm_count(self, elements: Iterable[Entries]) -> int:
        """Return the order of the group that the reduced norms of these units generate."""
        norms = set(map(self._arithmetic.reduced_norm, elements))
        return len(GroupListing(1, mul, norms).words)

    @cached_method
    def _covolume(self) -> Expression:
        """
        Divide the covolume of the elements of norm 1 by their index, modulo the centre.

        That index is the number of the norms of all units, over that of the norms of central ones.
        """
        centre = [g.entries() for g in self._kernel()]
        # The stabilizer of the base point often has every possible norm, and then no tiling is
        # needed; ``True`` asks for its generators among all units. The possible norms,
        # ``norm_values()``, are the roots of unity of the centre. In dimension 5 the entries lie in
        # a definite quaternion algebra, and 1 is the only norm.
        count = self._norm_count([*centre, *self._model.stabilizer(True)])
        if count < len(self._ring.norm_values()) and self._action().space.dimension < 5:
            # The tiling gives generators of all the units.
            generators = [g.entries() for g in self._tiling().tiling.raw_generators()]
            count = self._norm_count(centre + generators)
        return self._norm_one.covolume() * self._norm_count(centre) / count

    def _rough_covolume(self) -> float:
        """Estimate the covolume without a tiling, by taking the index in ``_covolume`` to be 2."""
        return self._norm_one._rough_covolume() / 2

    def _written_ring(self) -> WrittenRing:
        """Return the description and the basis of the order, as a certificate writes them."""
        basis = self._ring.basis
        rows = matrix(QQ, list(map(flat_coordinates, basis)))
        return WrittenRing(self._description(), rows, len(basis[0]))

    @cached_method
    def _run(self) -> VoronoiRun:
        """Return the run of Voronoi's method, for which the order acts on a lattice."""
        description, basis, entry_count = self._written_ring()
        rational_algebra = MatrixAlgebra(self._algebra, isqrt(entry_count))
        return VoronoiRun(IntegralRepresentation(rational_algebra, basis), description)

    def _element(self, g: Matrix) -> Element:
        """Return the unit that has the matrix ``g`` on the lattice of Voronoi's method."""
        row = self._run().representation.value_coordinates(matrix(ZZ, g))
        return self._make(from_flat_coordinates(self._algebra, len(self._ring.basis[0]), row))

    @cached_method
    def _voronoi_tiles(self) -> TiledGroup:
        run = self._run()
        # ``run.classes()`` has one perfect form from each orbit of the units.
        return VoronoiTiles(self._action(), run.lattice, run.classes(), self._element)

    def _certify(self, path: FilePath, suborder: tuple[Subgroup, SageMatrix] | None) -> None:
        """
        Write a certificate that some units generate the group, from the chosen engine's tiling.

        For the units of a smaller order, ``suborder`` holds their group and that order's basis.
        """
        if self._algorithm == "voronoi":
            super()._certify(path, suborder)
        else:
            require_writable(path)
            group = self if suborder is None else cast(HyperbolicGroup, suborder[0])
            group.dirichlet_domain().save_certificate(path)

    def _tiling(self) -> TiledGroup:
        return self._voronoi_tiles() if self._algorithm == "voronoi" else self._tessellate()

    def _start_engine(self, checkpoint: FilePath | None, executor: Executor | None) -> None:
        """Find the tiling now, with the ``checkpoint`` and ``executor`` of :func:`unit_group`."""
        if self._algorithm == "voronoi":
            super()._start_engine(checkpoint, executor)
        elif executor is not None:
            raise ValueError('only algorithm="voronoi" shares its work among processes')
        else:
            self._tessellate(checkpoint=checkpoint)

r"""
The units of an order that acts on no hyperbolic space, such as `GL_3(\ZZ)`.

The units are integer matrices on a lattice, and so act on a cone of positive definite forms.
Voronoi's method tiles that cone, and the tiling gives generators, relations and torsion. The centre
of the algebra is a number field, whose units come from PARI.

The *kernel* is the finite group of the units that act trivially on the cone, and the *scalars* are
the units that are central in the algebra. The private methods answer those of ``base.py`` and
``groups/hooks.py``.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, lru_cache

from sage.all import (
    QQ,
    ZZ,
    cached_method,
    latex,
    matrix,
    vector,
)

from ..actions.action import Action
from ..algebra.orders.integral_representation import AlgebraWithBasis, IntegralRepresentation
from ..algebra.orders.matrix_algebra import MatrixAlgebra
from ..algebra.scalars import is_imaginary_quadratic
from ..groups.discrete import DiscreteGroup
from ..homology.cells import DualCells
from ..linear.lattices import hermite_basis
from ..linear.matrices import Matrix, frozen, integer_rows
from ..models.linear_ring import LinearElement, LinearRing, lattice_matrix
from ..support.files import write_rows
from ..support.kinds import Document, Element, SageMatrix, Scalar
from ..tiling.finite_order import up_to_conjugacy
from ..tiling.tiled_group import TiledGroup
from ..tiling.voronoi_tile import PointSpace, VoronoiTiles
from ..words.presentation import Presentation, Scalars, listed_scalars
from .base import UnitGroup, WrittenRing
from .centre import central_presentation
from .quaternion_generators import finite_index_generators, is_dafc_quicker, short_elements
from .voronoi_run import VoronoiRun

#: How many elements keep their matrix on the points of the cone. Older ones are computed again.
_REMEMBERED_MATRICES = 2**16


class _LinearTiles(VoronoiTiles):
    """A Voronoi tiling in which too many tiles meet at a vertex to find the torsion from there."""

    @cached_property
    def torsion(self) -> list[Element]:
        """
        Elements of finite order, among them one from each conjugacy class.

        Such an element fixes a point inside the cone, and so keeps the face of the tiling that the
        point lies in. ``DualCells`` has a *cell* for each orbit of faces, with the finite
        stabilizer of the face.
        """
        tiling, cells = self.tiling, DualCells(self.tiling)
        # The keys of ``cell.signs`` are all the matrices of the stabilizer.
        found = {
            m
            for dimension in range(cells.dimension + 1)
            for cell in cells.cells(dimension)
            for m in up_to_conjugacy(tiling.space, list(cell.signs), cell.generators)
        }
        return [tiling.element(m) * k for m in sorted(found) for k in self.action.kernel]


class LinearUnitGroup(UnitGroup):
    r"""
    The units of an order that acts on no hyperbolic space, by Voronoi's method.

    It has generators, presentations, words, torsion and subgroups. The rows of ``basis`` span an
    order of the algebra. The group is that of the largest order which keeps the same lattice, so
    the units of the given order may be a subgroup.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: U = unit_group(MatrixSpace(ZZ, 3)); U
        GL_3(Z)
        sage: U.abelian_invariants(), U.torsion_orders(), U.principal_congruence_subgroup(2).index()
        ((2,), (2, 3, 4, 6), 168)
        sage: TestSuite(U).run()
    """

    def __init__(self, rational_algebra: AlgebraWithBasis, basis: SageMatrix) -> None:
        self.Element = LinearElement
        self._given = rational_algebra, basis
        self._representation = IntegralRepresentation(rational_algebra, basis)
        super().__init__(
            LinearRing(self._representation), self._representation.has_finite_unit_group()
        )

    def _repr_(self) -> str:
        rational_algebra, basis = self._given
        if (
            isinstance(rational_algebra, MatrixAlgebra)
            and rational_algebra.algebra is QQ
            and basis == 1
        ):
            return f"GL_{rational_algebra.size}(Z)"
        return f"Unit group of an order in {rational_algebra.name()}"

    def _latex_(self) -> str:
        return rf"\Lambda^\times \subset {latex(self._algebra)}"

    def _description(self) -> Document:
        """Return the JSON object that names this group in certificates and checkpoints."""
        rational_algebra, basis = self._given
        return {"family": "linear", **rational_algebra.description(), "basis": write_rows(basis)}

    @cached_method
    def _run(self) -> VoronoiRun:
        return VoronoiRun(self._representation, self._description())

    def _written_ring(self) -> WrittenRing:
        """
        Return the description and the basis of the order, as a certificate writes them.

        A matrix algebra is written as the user gave it, and any other by its matrices on the
        lattice. The third field of the result is the number of entries in an element.
        """
        representation = self._representation
        rational_algebra = representation.rational_algebra
        if not isinstance(rational_algebra, MatrixAlgebra):
            rows = write_rows(m.list() for m in representation.basis)
            description = {"family": "matrices", "size": representation.rank, "basis": rows}
            return WrittenRing(description, matrix.identity(QQ, len(rows)), 1)
        # ``_description`` has the order that was given, which may be smaller than the order of this
        # group. So its basis is replaced.
        basis = matrix(QQ, list(map(representation.value_coordinates, representation.basis)))
        description = self._description() | {"basis": write_rows(hermite_basis(basis))}
        return WrittenRing(description, basis, rational_algebra.size**2)

    def _element(self, g: Matrix) -> Element:
        """Return the unit that has the matrix ``g`` on the lattice."""
        return self._make((frozen(matrix(ZZ, g)),))

    def _scalar(self, z: Scalar) -> Element:
        """Return a unit of the field that is the centre, as an element of the group."""
        return self._make((self._representation.scalar(z),))

    def _commutes_with_order(self, element: Element) -> bool:
        return self._representation.is_central(lattice_matrix(element))

    @cached_method
    def _kernel(self) -> Sequence[Element]:
        return list(map(self._element, self._run().lattice.kernel()))

    @cached_method
    def _scalars(self) -> Scalars:
        """Return the central units. Their generators are found only when they are asked for."""
        representation = self._representation
        if representation.has_finite_unit_group():
            return listed_scalars(list(filter(self._commutes_with_order, self._kernel())))

        def generators() -> list[Element]:
            root_of_unity, free = representation.central_units
            return list(map(self._scalar, (root_of_unity, *free)))

        field, _ = representation.centre
        is_finite = field is QQ or is_imaginary_quadratic(field)
        return Scalars(generators, self._commutes_with_order, is_finite)

    @cached_method
    def _tiling(self) -> TiledGroup:
        run = self._run()

        @lru_cache(maxsize=_REMEMBERED_MATRICES)
        def on_points(element: Element) -> Matrix:
            """Return the matrix by which a unit acts on the space that the cone lies in."""
            return run.lattice.matrix(integer_rows(lattice_matrix(element)))

        space = PointSpace(run.lattice.space.dimension)
        action = Action(
            space, self._kernel(), on_points, self._choose_sign, scalars=self._scalars()
        )
        return _LinearTiles(action, run.lattice, run.classes(), self._element)

    @cached_method
    def _central_presentation(self) -> Presentation:
        """Present all the units of the centre, also those that do not lie in the order."""
        # ``power_basis`` has the matrices on the lattice of the powers of the field's generator.
        field, power_basis = self._representation.centre
        flat_basis = matrix([z.list() for z in power_basis])

        def to_number(element: Element) -> Scalar:
            return field(list(flat_basis.solve_left(vector(lattice_matrix(element).list()))))

        return central_presentation(self, field, self._scalar, to_number)

    def _finite_index_gens(self, group: DiscreteGroup) -> Sequence[Element]:
        return finite_index_generators(group) if is_dafc_quicker(self) else group.gens()

    @cached_method
    def _simple_elements(self) -> Sequence[Element]:
        return short_elements(self) or super()._simple_elements()

    def _has_infinite_index_in_a_part(self, generators: Sequence[Element]) -> bool:
        """
        Return ``True`` if the reduced norms show that ``generators`` generate a subgroup of
        infinite index. The answer ``False`` proves nothing.
        """
        # The reduced norms of a subgroup of finite index have full rank in the units of the centre.
        if self._scalars().is_finite:
            return False
        units = self._representation.centre[0].unit_group(proof=True)
        # ``log`` gives the exponent of the root of unity, and then those of the fundamental units.
        exponents = [
            units.log(self._representation.reduced_norm(lattice_matrix(g)))[1:] for g in generators
        ]
        return bool(matrix(ZZ, exponents).rank() < units.rank())

    def _elements(self) -> Sequence[Element] | None:
        """Return all the elements, or ``None`` if infinite. A finite group is its own kernel."""
        return self._kernel() if self._representation.has_finite_unit_group() else None

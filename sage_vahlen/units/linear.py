r"""The units of any order, as integer matrices on a lattice. They act on a cone of forms."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache
from typing import cast

from sage.all import (
    QQ,
    ZZ,
    Infinity,
    Integer,
    Rational,
    cached_method,
    latex,
    libgap,
    matrix,
    vector,
)
from sage.libs.gap.element import GapElement

from ..actions.action import Action
from ..algebra.matrices import Entries
from ..algebra.orders.linear_order import LinearOrder, Spelling
from ..algebra.orders.matrix_spelling import MatrixSpelling
from ..algebra.scalars import is_imaginary_quadratic, to_latex
from ..groups.arithmetic import Arithmetic
from ..groups.element import GroupElement
from ..groups.ring import AmbientRing
from ..homology.cells import DualCells
from ..linear.lattices import hermite_basis
from ..linear.matrices import Matrix, frozen, integer_rows
from ..support.files import write_rows
from ..support.kinds import Algebra, Document, Element, Given, Recipe, SageMatrix, Scalar
from ..tiling.finite_order import finite_order, up_to_conjugacy
from ..tiling.tiled_group import TiledGroup
from ..tiling.voronoi_tile import PointSpace, VoronoiTiles
from ..words.abelian import AbelianPresentation
from ..words.presentation import Presentation, Scalars, listed_scalars
from .hyperbolic import UnitGroup
from .voronoi_run import VoronoiRun


def sole(entries: Entries) -> SageMatrix:
    return cast(SageMatrix, entries[0])


class LinearElement(GroupElement):
    r"""
    A unit of an order. Its one entry is its integer matrix on the lattice of the perfect forms.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: K.<r> = QuadraticField(2)
        sage: u = unit_group(MatrixSpace(K.maximal_order(), 2))([[1 + r, 1], [0, 1]])
        sage: ~u
        [ r - 1 -r + 1]
        [     0      1]
        sage: u.reduced_norm().minpoly(), u.order()
        (x^2 - 2*x - 1, +Infinity)
    """

    @property
    def _order(self) -> LinearOrder:
        return cast(LinearArithmetic, self._arithmetic).order

    def __reduce__(self) -> Recipe:
        return self.parent(), (self.value(),)

    def __hash__(self) -> int:
        return self._order.value_hash(sole(self._entries))

    def _repr_(self) -> str:
        return repr(self.value())

    def _latex_(self) -> str:
        return to_latex(self.value())

    def __neg__(self) -> Element:
        return self._new((frozen(-sole(self._entries)),))

    def _matrix_(self, ring: Algebra | None = None) -> SageMatrix:
        value = self.value()
        shown = value if hasattr(value, "nrows") else sole(self._entries)
        return shown if ring is None else shown.change_ring(ring)

    def _mean_eigenvalue(self) -> Rational:
        return sole(self._entries).trace() / self._order.rank

    def _libgap_(self) -> GapElement:
        return libgap(sole(self._entries))

    def __getitem__(self, position: object) -> Scalar:
        return self.value()[position]

    def value(self) -> Given:
        r"""
        The element of Sage's matrix ring, field, quaternion algebra or group algebra.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: unit_group(MatrixSpace(ZZ, 3)).random_element().value().det()^2
            1
        """
        return self._order.value(sole(self._entries))

    def matrix(self) -> SageMatrix:
        r"""
        The :meth:`value` if that is a matrix, and else the integer matrix on the lattice.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: unit_group(QuadraticField(5).maximal_order()).one().matrix()
            [1 0]
            [0 1]
        """
        return self._matrix_()

    def order(self) -> Integer:
        r"""
        The order.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: unit_group(MatrixSpace(ZZ, 3))([[0, 0, -1], [1, 0, 0], [0, 1, 0]]).order()
            6
        """
        return finite_order(sole(self._entries)) or Infinity

    multiplicative_order = order


class LinearArithmetic(Arithmetic):
    def __init__(self, order: LinearOrder, has_norm_one: bool) -> None:
        super().__init__(order.spelling.parent)
        self.order = order
        self.has_all_units = not has_norm_one

    def read(self, data: Given) -> Entries:
        if isinstance(data, LinearElement) and data._order is self.order:
            return data.entries()
        if isinstance(data, tuple) and len(data) == 1 and hasattr(data[0], "nrows"):
            return self._own_entry(data[0])
        return (self.order.read(data),)

    def _own_entry(self, m: SageMatrix) -> Entries:
        if (
            m.dimensions() != (self.order.rank,) * 2
            or (own := self.order.element(self.order.coordinates(m))) != m
        ):
            raise ValueError("the matrix is not that of an element of the algebra on the lattice")
        return (own,)

    def multiply(self, left: Entries, right: Entries) -> Entries:
        return (frozen(left[0] * right[0]),)

    def invert(self, entries: Entries) -> Entries:
        return (frozen(entries[0].inverse_of_unit()),)

    def reduced_norm(self, entries: Entries) -> Scalar:
        return self.order.reduced_norm(sole(entries))

    def violation(self, entries: Entries) -> str | None:
        if entries[0].det().abs() != 1:
            return "its inverse does not lie in the order"
        return None if self.has_all_units else super().violation(entries)


class LinearRing(AmbientRing):
    # With a definite algebra the elements of norm 1 have no strong approximation either.
    has_strong_approximation = False

    def __init__(self, order: LinearOrder, has_norm_one: bool = False) -> None:
        super().__init__(LinearArithmetic(order, has_norm_one))
        self._order = order
        self.is_commutative = order.is_commutative()
        self.is_dense = not order.has_finite_norm_one_group()

    @cached_property
    def basis(self) -> list[Entries]:
        return [(m,) for m in self._order.basis]

    def coordinates(self, rows: Iterable[Entries]) -> SageMatrix:
        return matrix(QQ, [self._order.coordinates(sole(entries)) for entries in rows])

    def element(self, coordinates: Iterable[Rational]) -> Entries:
        return (self._order.element(coordinates),)


class _LinearTiles(VoronoiTiles):
    @cached_property
    def torsion(self) -> list[Element]:
        """From the stabilizers of the cells. In these cones too many tiles meet at a vertex."""
        tiling, cells = self.tiling, DualCells(self.tiling)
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

    It has generators, presentations, words, torsion and subgroups.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: U = unit_group(MatrixSpace(ZZ, 3)); U
        GL_3(Z)
        sage: U.abelian_invariants(), U.torsion_orders(), U.principal_congruence_subgroup(2).index()
        ((2,), (2, 3, 4, 6), 168)
        sage: TestSuite(U).run()
    """

    def __init__(self, spelling: Spelling, basis: SageMatrix) -> None:
        self.Element = LinearElement
        self._given, self._order = (spelling, basis), LinearOrder(spelling, basis)
        self._voronoi = VoronoiRun(self._order, self._description())
        super().__init__(LinearRing(self._order), self._order.has_finite_unit_group())

    def _repr_(self) -> str:
        spelling, basis = self._given
        if isinstance(spelling, MatrixSpelling) and spelling.algebra is QQ and basis == 1:
            return f"GL_{spelling.size}(Z)"
        return f"Unit group of an order in {spelling.name()}"

    def _latex_(self) -> str:
        return rf"\Lambda^\times \subset {latex(self._algebra)}"

    def _description(self) -> Document:
        spelling, basis = self._given
        return {"family": "linear", **spelling.description(), "basis": write_rows(basis)}

    def _run(self) -> VoronoiRun:
        return self._voronoi

    def _written_ring(self) -> tuple[Document, SageMatrix, int]:
        spelling, order = self._given[0], self._order
        if not isinstance(spelling, MatrixSpelling):
            basis = write_rows(m.list() for m in order.basis)
            description = {"family": "matrices", "size": order.rank, "basis": basis}
            return description, matrix.identity(QQ, len(basis)), 1
        # The order that was given may be smaller than ours.
        spelt = matrix(QQ, list(map(order.spelt, order.basis)))
        description = self._description() | {"basis": write_rows(hermite_basis(spelt))}
        return description, spelt, spelling.size**2

    def _element(self, g: Matrix) -> Element:
        return self._make((frozen(matrix(ZZ, g)),))

    @cached_method
    def _kernel(self) -> Sequence[Element]:
        return list(map(self._element, self._voronoi.lattice.kernel()))

    @cached_method
    def _scalars(self) -> Scalars:
        order = self._order
        if order.has_finite_unit_group():
            return listed_scalars(
                [g for g in self._kernel() if order.is_central(sole(g.entries()))]
            )

        def generators() -> list[Element]:
            root, free = order.central_units
            return [self._make((order.scalar(z),)) for z in (root, *free)]

        is_finite = order.centre[0] is QQ or is_imaginary_quadratic(order.centre[0])
        return Scalars(generators, lambda g: order.is_central(sole(g.entries())), is_finite)

    @cached_method
    def _tiling(self) -> TiledGroup:
        lattice = self._voronoi.lattice

        @lru_cache(maxsize=2**16)
        def on_points(element: Element) -> Matrix:
            return lattice.matrix(integer_rows(sole(element.entries())))

        space = PointSpace(lattice.dimension)
        action = Action(
            space, self._kernel(), on_points, self._choose_sign, scalars=self._scalars()
        )
        return _LinearTiles(action, lattice, self._voronoi.classes(), self._element)

    @cached_method
    def _central_presentation(self) -> Presentation:
        """It has all the units of the centre, also those that do not lie in the order."""
        order = self._order
        field = order.centre[0]
        units = field.unit_group(proof=True)
        powers = matrix([z.list() for z in order.centre[1]])
        presentation = AbelianPresentation(
            self.one(),
            [self._make((order.scalar(field(z)),)) for z in units.gens_values()],
            [int(units.zeta_order())] + [0] * units.rank(),
            lambda g: units.log(field(list(powers.solve_left(vector(sole(g.entries()).list()))))),
        )
        presentation.scalars = self._scalars()
        return presentation

    def _has_infinite_index_in_a_part(self, generators: Sequence[Element]) -> bool:
        """A subgroup of finite index has reduced norms of full rank in the units of the centre."""
        if self._scalars().is_finite:
            return False
        units = self._order.centre[0].unit_group(proof=True)
        logarithms = [
            units.log(self._order.reduced_norm(sole(g.entries())))[1:] for g in generators
        ]
        return bool(matrix(ZZ, logarithms).rank() < units.rank())

    def _elements(self) -> Sequence[Element] | None:
        return self._kernel() if self._order.has_finite_unit_group() else None

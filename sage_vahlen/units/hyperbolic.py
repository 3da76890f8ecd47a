r"""
All the units of an order, by either engine.

Where the elements of norm 1 act on hyperbolic space, so do all the units: every reduced norm is
then a root of unity. The kernel is the centre, and a negative norm reverses orientation.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor
from functools import cached_property

from sage.all import QQ, ZZ, Integer, cached_method, latex, matrix
from sage.symbolic.expression import Expression

from ..actions.nearby import NearbySearch
from ..algebra.matrices import Entries
from ..algebra.orders.linear_order import LinearOrder
from ..algebra.orders.matrix_order import flat_coordinates, from_flat_coordinates
from ..algebra.orders.matrix_spelling import MatrixSpelling
from ..algebra.orders.order import Order
from ..algebra.scalars import euclidean_norm, is_quaternion_algebra
from ..engines.dafc.certificate import write_fields
from ..engines.voronoi.witness import tiling_witness
from ..finite.orbits import closure
from ..geometry.lorentz import LorentzLattice
from ..groups.arithmetic import Arithmetic
from ..groups.discrete import GAMMA0, DiscreteGroup
from ..groups.hyperbolic import HyperbolicGroup
from ..groups.model import Model
from ..groups.ring import AmbientRing
from ..linear.lattices import hermite_basis
from ..linear.matrices import Matrix, Vector, integer_rows
from ..models.whole_group import HyperbolicArithmeticGroup, TiledArithmeticGroup
from ..support.files import FilePath, require_writable, write_rows
from ..support.kinds import BoundaryPoint, Document, Element, SageMatrix, Scalar
from ..tiling.tiled_group import TiledGroup
from ..tiling.voronoi_tile import VoronoiTiles
from .voronoi_run import VoronoiRun

ALGORITHMS = ("dirichlet", "voronoi")


class UnitGroup(TiledArithmeticGroup):
    r"""
    The group that :func:`unit_group` returns for an order in a simple algebra.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: U = unit_group(BianchiGroup(5)); U
        GL_2(Z[sqrt(-5)])
        sage: U.abelian_invariants()
        (2, 2, 2, 2, 2)
        sage: TestSuite(U).run()
    """

    def _run(self) -> VoronoiRun:
        raise NotImplementedError

    def _start_engine(self, checkpoint: FilePath | None, executor: Executor | None) -> None:
        self._run().classes(checkpoint, executor)

    def _element(self, g: Matrix) -> Element:
        """The unit with this matrix on the lattice of the perfect forms."""
        raise NotImplementedError

    def _written_ring(self) -> tuple[Document, SageMatrix, int]:
        """For certificates: a description, the ring's basis, and the number of entries in a row."""
        raise NotImplementedError

    def _certify(self, path: FilePath, group: DiscreteGroup, order: SageMatrix | None) -> None:
        """``group`` is this one, or the units of an ``order`` in the coordinates of our ring."""
        require_writable(path)
        (description, spelt, count), run = self._written_ring(), self._run()
        cosets, table = [integer_rows(matrix.identity(run.order.rank))], None
        if order is not None:
            basis, table = write_rows(hermite_basis(order * spelt)), group._table()
            description = {"family": "suborder", "ambient": description, "basis": basis}
            cosets = [
                integer_rows(run.order.read(g.value())) for g in group.coset_representatives()
            ]

        def permutation(g: Matrix) -> list[int]:
            return [0] if table is None else table.permutation(self._element(g)).tolist()

        matrices, witness = tiling_witness(run.lattice, run.classes(), cosets, permutation)
        units = [self._element(g).entries() for g in matrices]
        rows, length = write_rows(self._ring.coordinates(units) * spelt), spelt.ncols() // count
        listed = [[row[k : k + length] for k in range(0, len(row), length)] for row in rows]
        norm = max(map(self._model.norm, units)) if isinstance(self, HyperbolicGroup) else None
        write_fields(path, description, norm, listed, witness)

    def save_certificate(self, path: FilePath) -> None:
        r"""
        Write a JSON file from which :func:`verify_certificate` proves that the units that it lists
        generate the whole group.

        They are the stabilizers and crossings of the group's tiling, by whichever engine it has.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: path = tmp_filename(ext=".json")
            sage: unit_group(MatrixSpace(ZZ, 4)).save_certificate(path)
            sage: verify_certificate(path)
            'proved: the generators generate the whole group (... generators of GL_4(Z))'
        """
        self._certify(path, self, None)

    def perfect_forms(
        self, checkpoint: FilePath | None = None, executor: Executor | None = None
    ) -> list[SageMatrix]:
        r"""
        One perfect form of each class, as a primitive integer Gram matrix.

        The lattice is spanned by the columns of the order, in its Hermite basis. For a quaternion
        order or a component of a group algebra it is the order itself, or a left ideal of it.
        The arguments are as for :func:`unit_group`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: sorted(form.det() for form in unit_group(MatrixSpace(ZZ, 4)).perfect_forms())
            [4, 5]
        """
        run = self._run()
        return [
            matrix(ZZ, run.lattice.gram(c.coefficients)) for c in run.classes(checkpoint, executor)
        ]

    def finite_index_gens(self) -> tuple[Element, ...]:
        r"""
        Generators of a subgroup of finite index. Here they are :meth:`gens`, so the index is 1.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: U = unit_group(MatrixSpace(ZZ, 3))
            sage: U.subgroup(U.finite_index_gens()).index()
            1
        """
        return self.gens()


class UnitArithmetic(Arithmetic):
    """That of a group of norm 1, widened to the norms of modulus 1."""

    has_all_units = True

    def __init__(self, base: Arithmetic) -> None:
        super().__init__(base.algebra)
        self._base = base

    def read(self, data: object) -> Entries:
        return self._base.read(data)

    def multiply(self, left: Entries, right: Entries) -> Entries:
        return self._base.multiply(left, right)

    def invert(self, entries: Entries) -> Entries:
        inverse, norm = self._base.invert(entries), self.reduced_norm(entries)
        return inverse if norm == 1 else tuple(x * ~norm for x in inverse)

    def reduced_norm(self, entries: Entries) -> Scalar:
        return self._base.reduced_norm(entries)

    def violation(self, entries: Entries) -> str | None:
        norm = self.reduced_norm(entries)
        return (
            None if euclidean_norm(norm) == 1 else f"its reduced norm is {norm}, which is no unit"
        )

    def to_vahlen(self, entries: Entries) -> Element:
        if (violation := self._base.violation(entries)) is not None:
            raise ValueError(f"it is no Vahlen matrix: {violation}")
        return self._base.to_vahlen(entries)

    def from_vahlen(self, m: Element) -> Entries:
        return self._base.from_vahlen(m)


class UnitRing(AmbientRing):
    """The ring of a group of norm 1, with all its units."""

    def __init__(self, base: AmbientRing) -> None:
        super().__init__(UnitArithmetic(base.arithmetic))
        self._base = base
        self.unipotents = base.unipotents

    def unconjugated(self) -> tuple[AmbientRing, Callable[[Entries], Entries]]:
        return self._base.unconjugated()

    has_strong_approximation = False

    @cached_property
    def basis(self) -> list[Entries]:
        return self._base.basis

    def norm_values(self) -> Sequence[Scalar]:
        return self.roots_of_unity

    def order(self) -> Order | None:
        return self._base.order()

    def right_matrix(self, entries: Entries) -> SageMatrix:
        return self._base.right_matrix(entries)

    @cached_property
    def roots_of_unity(self) -> list[Scalar]:
        """Those of the centre, starting with 1."""
        field = self.algebra.base_ring() if is_quaternion_algebra(self.algebra) else self.algebra
        roots = [QQ(-1)] if field is QQ else field.roots_of_unity()
        return [field.one(), *(z for z in roots if z != 1)]

    def congruence_index(self, kind: str, ideal: SageMatrix) -> Integer | None:
        """For `GL_2(O)`, where diagonal matrices have all the determinants."""
        order, index = self.order(), self._base.congruence_index(kind, ideal)
        if order is None or index is None or len(self.basis[0]) == 1:
            return None
        if kind == GAMMA0 or is_quaternion_algebra(self.algebra):
            return index
        units = [z for z in self.roots_of_unity if z in order]
        trivial = [z for z in units if (order.coordinates(z - 1) * ~ideal).denominator() == 1]
        return index * len(units) // len(trivial)


class UnitModel(Model):
    def __init__(self, base: Model) -> None:
        super().__init__(UnitRing(base.ring))
        self._base = base

    @cached_property
    def space(self) -> LorentzLattice:
        return self._base.space

    def unconjugated(self) -> Model:
        return self._base.unconjugated()

    def matrix(self, entries: Entries) -> Matrix:
        return self._base.matrix(entries)

    def lift(self, point: Vector, units: bool = True) -> Entries | None:
        return self._base.lift(point, units)

    def stabilizer(self, units: bool = True) -> Iterable[Entries]:
        return self._base.stabilizer(units)

    def mirrors(self) -> Iterable[Vector]:
        return self._base.mirrors()

    def nearby_search(self) -> NearbySearch | None:
        return super().nearby_search() or self._base.nearby_search()

    def ideal_point(self, x: Vector) -> BoundaryPoint:
        return self._base.ideal_point(x)


class HyperbolicUnitGroup(UnitGroup, HyperbolicArithmeticGroup):
    r"""
    The units of the order of a group of this package. They have all the methods of a group.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: U = unit_group(MatrixSpace(ZZ, 2)); U
        GL_2(Z)
        sage: U.covolume(), U.torsion_orders(), U.gamma1(5).index()
        (1/6*pi, (2, 3, 4, 6), 48)
    """

    _ring: UnitRing

    def __init__(self, base: HyperbolicArithmeticGroup, algorithm: str) -> None:
        self._norm_one, self._algorithm, self.Element = base, algorithm, base.Element
        super().__init__(UnitModel(base._model))

    def _repr_(self) -> str:
        return repr(self._norm_one).replace("SL", "GL").replace("Norm-one group", "Unit group")

    def _latex_(self) -> str:
        text = str(latex(self._norm_one))
        return (
            text.removesuffix("^1") + r"^\times"
            if text.endswith("^1")
            else text.replace("SL", "GL")
        )

    def _description(self) -> Document:
        return {"family": "units", "base": self._norm_one._description()}

    def _coerce_map_from_(self, other: object) -> bool:
        base = other._norm_one if isinstance(other, HyperbolicUnitGroup) else other
        return self._norm_one.has_coerce_map_from(base) or super()._coerce_map_from_(other)

    def _central_elements(self) -> Sequence[Element]:
        return [self(z) for z in self._ring.roots_of_unity if z in self]

    def _norms(self, elements: Iterable[Entries]) -> set[Scalar]:
        norms = set(map(self._arithmetic.reduced_norm, elements))
        return set(closure(norms, lambda x: [x * y for y in norms]))

    @cached_method
    def _covolume(self) -> Expression:
        """The reduced norm maps the group modulo scalars and norm 1 onto norms modulo squares."""
        centre = [g.entries() for g in self._kernel()]
        norms = self._norms([*centre, *self._model.stabilizer(True)])
        # In dimension 5 the algebra is definite, and 1 is the only norm.
        if len(norms) < len(self._ring.roots_of_unity) and self._action().space.dimension < 5:
            norms = self._norms(
                [*centre, *(g.entries() for g in self._tiling().tiling.raw_generators())]
            )
        return self._norm_one.covolume() * len(self._norms(centre)) / len(norms)

    def _rough_covolume(self) -> float:
        return self._norm_one._rough_covolume() / 2

    def _written_ring(self) -> tuple[Document, SageMatrix, int]:
        basis = self._ring.basis
        return self._description(), matrix(QQ, list(map(flat_coordinates, basis))), len(basis[0])

    @cached_method
    def _run(self) -> VoronoiRun:
        description, basis, count = self._written_ring()
        spelling = MatrixSpelling(self._algebra, 1 if count == 1 else 2)
        return VoronoiRun(LinearOrder(spelling, basis), description)

    def _element(self, g: Matrix) -> Element:
        row, size = self._run().order.spelt(matrix(ZZ, g)), len(self._ring.basis[0])
        return self._make(from_flat_coordinates(self._algebra, size, row))

    @cached_method
    def _voronoi_tiles(self) -> TiledGroup:
        run = self._run()
        return VoronoiTiles(self._action(), run.lattice, run.classes(), self._element)

    def _certify(self, path: FilePath, group: DiscreteGroup, order: SageMatrix | None) -> None:
        if self._algorithm == "voronoi":
            super()._certify(path, group, order)
        else:
            require_writable(path)
            group.dirichlet_domain().save_certificate(path)

    def _tiling(self) -> TiledGroup:
        return self._voronoi_tiles() if self._algorithm == "voronoi" else self._tessellate()

    def _start_engine(self, checkpoint: FilePath | None, executor: Executor | None) -> None:
        if self._algorithm == "voronoi":
            super()._start_engine(checkpoint, executor)
        elif executor is not None:
            raise ValueError('only algorithm="voronoi" shares its work among processes')
        else:
            self._tessellate(checkpoint=checkpoint)

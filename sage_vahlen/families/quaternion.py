r"""`SL_2` over a definite quaternion order, and the isomorphisms `\chi` and `\Lambda`."""

from __future__ import annotations

from functools import partial
from typing import Any, cast

from sage.all import QQ, Integer, Rational, cached_method, latex, prod, zeta
from sage.symbolic.expression import Expression

from ..actions.nearby import ColumnSearch
from ..algebra import matrices
from ..algebra.clifford.numbers import require_real_ring
from ..algebra.description import describe_order
from ..algebra.matrices import Entries
from ..algebra.orders.order import basis_of
from ..algebra.quaternion import isomorphisms
from ..algebra.quaternion.local_invariants import eichler_symbol, unit_norm_index
from ..algebra.quaternion.matrices import require_real_definite
from ..algebra.quaternion.order import DefiniteQuaternionOrder, require_definite
from ..algebra.scalars import is_quaternion_algebra
from ..groups.arithmetic import MatrixArithmetic, elementary_matrices
from ..groups.element import GroupElement
from ..groups.group import ExactGroup, IsometryGroup
from ..groups.matrix_element import MatrixElement
from ..groups.morphisms import EntryMorphism
from ..linear.matrices import Matrix, Vector
from ..models.hermitian import HermitianModel
from ..models.matrix_ring import FullMatrixRing
from ..models.whole_group import HyperbolicArithmeticGroup
from ..support.kinds import Algebra, Document, Element, Given, Recipe, Scalar
from .vahlen import VahlenGroup, read_vahlen_matrix


def _on_entries(function: Any, entries: Entries) -> Entries:
    return tuple(map(function, entries))


def chi(field: Algebra = QQ) -> EntryMorphism:
    r"""
    The isomorphism `\chi` from `SL_+(\Gamma_4)` to `SL_2` of Hamilton's quaternions, over a field.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: B.<i, j, k> = QuaternionAlgebra(-1, -1)
        sage: g = QuaternionSL2(B)([[1, j], [1, i + j]])
        sage: chi()((~chi())(g)) == g
        True
    """
    require_real_ring(field)
    field = field.fraction_field()
    target = QuaternionSL2(isomorphisms.hamilton_quaternions(field))
    maps = (partial(_on_entries, isomorphisms.chi_entry), isomorphisms.chi_inverse_entries)
    return EntryMorphism("Chi", VahlenGroup(4, field), target, maps, (chi, (field,)))


def Lambda(algebra: Algebra) -> EntryMorphism:
    r"""
    The isomorphism `\Lambda` onto `SL_2((x, y / \QQ))`.

    It is defined on a subgroup of `SL_2` of Hamilton's quaternions over
    `\QQ(\sqrt{|x|}, \sqrt{|y|})`: the image of its inverse.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: B.<i, j, k> = QuaternionAlgebra(-2, -8)
        sage: (~Lambda(B))([[1, i + j + k], [0, 1]])
        [1 sqrt2*i + 2*sqrt2*j + 4*k]
        [0                         1]
    """
    target = QuaternionSL2(algebra)
    require_definite(algebra)
    source = QuaternionSL2(isomorphisms.hamilton_quaternions(isomorphisms.real_field_of(algebra)))
    maps = (
        partial(_on_entries, partial(isomorphisms.lambda_entry, algebra)),
        partial(_on_entries, isomorphisms.lambda_inverse_entry),
    )
    return EntryMorphism("Lambda", source, target, maps, (Lambda, (algebra,)))


class QuaternionArithmetic(MatrixArithmetic):
    def invert(self, entries: Entries) -> Entries:
        return matrices.invert(entries)

    def reduced_norm(self, entries: Entries) -> Scalar:
        return matrices.reduced_norm(entries)

    def to_vahlen(self, entries: Entries) -> Element:
        if self.algebra.invariants() != (-1, -1):
            require_definite(self.algebra)
            entries = _on_entries(isomorphisms.lambda_inverse_entry, entries)
        group = VahlenGroup(4, entries[0].base_ring())
        return group(isomorphisms.chi_inverse_entries(entries), check=False)

    def from_vahlen(self, m: Element) -> Entries:
        entries = read_vahlen_matrix(m).to_quaternion().entries()
        if self.algebra.invariants() == (-1, -1):
            return entries
        return _on_entries(partial(isomorphisms.lambda_entry, self.algebra), entries)


class QuaternionSL2(IsometryGroup):
    r"""
    The two by two matrices of reduced norm 1 over a definite quaternion order.

    They act on hyperbolic 5-space.

    INPUT: negative integers `x, y` for the order `(x, y / \ZZ)`; or any order in a definite
    quaternion algebra over `\QQ`. Over a whole algebra the group is not discrete, and has
    arithmetic and geometry only.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: G = QuaternionSL2(-2, -5); G
        SL_2((-2,-5/Z))
        sage: i, j, k = G.coefficient_algebra().gens()
        sage: G([[1, i], [0, 1]]) * G([[1, 0], [j, 1]])
        [1 + k i]
        [    j 1]
        sage: QuaternionSL2(QuaternionAlgebra(2).maximal_order()).covolume()
        7/11520*zeta(3)
        sage: TestSuite(G).run()
    """

    Element = MatrixElement

    @staticmethod
    def __classcall_private__(cls: type, first: Given, second: object = None) -> Any:
        if is_quaternion_algebra(first) and second is None:
            require_real_definite(first)
            return ExactGroup.__classcall__(cls, first)
        return ExactGroup.__classcall__(QuaternionOrderSL2, DefiniteQuaternionOrder(first, second))

    def __init__(self, algebra: Algebra) -> None:
        super().__init__(QuaternionArithmetic(algebra))

    def __reduce__(self) -> Recipe:
        return QuaternionSL2, (self._algebra,)

    def _repr_(self) -> str:
        return f"SL_2 over {self._algebra}"

    def _latex_(self) -> str:
        return self._latex_over(self._algebra.base_ring())

    def _latex_over(self, ring: Algebra) -> str:
        x, y = map(latex, self._algebra.invariants())
        return rf"\mathrm{{SL}}_2\left(\frac{{{x}, {y}}}{{{latex(ring)}}}\right)"

    def _coerce_map_from_(self, other: object) -> bool:
        return ExactGroup._coerce_map_from_(self, other) or (
            isinstance(other, QuaternionSL2)
            and self._algebra.base_ring().has_coerce_map_from(
                other.coefficient_algebra().base_ring()
            )
            and other.coefficient_algebra().invariants() == self._algebra.invariants()
        )

    def _simple_elements(self) -> list[GroupElement]:
        return list(map(self._make, elementary_matrices(self._algebra, self._algebra.basis())))


class QuaternionModel(HermitianModel):
    def nearby_search(self) -> ColumnSearch:
        def matrix_to(point: Vector) -> Matrix:
            return self.matrix(cast(Entries, self.lift(point)))

        columns = tuple(sum(self._column_form(axis), ()) for axis in self.space.identity)
        return ColumnSearch(self.space, columns, matrix_to)


class QuaternionOrderSL2(HyperbolicArithmeticGroup, QuaternionSL2):
    r"""
    The discrete group `SL_2(O)`.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: QuaternionSL2(QuaternionAlgebra(11).maximal_order()).ncusps()
        4
    """

    def __init__(self, order: DefiniteQuaternionOrder) -> None:
        self._coefficients = order
        algebra = order.rational_algebra()
        ring = FullMatrixRing(QuaternionArithmetic(algebra), lambda: order)
        super().__init__(QuaternionModel(ring, tuple(algebra.basis())))

    def __reduce__(self) -> Recipe:
        return QuaternionSL2, (self._coefficients,)

    def _is_standard(self) -> bool:
        return bool(basis_of(self._coefficients).matrix == 1)

    def _repr_(self) -> str:
        x, y = self._algebra.invariants()
        if self._is_standard():
            return f"SL_2(({x},{y}/Z))"
        return f"SL_2(order of discriminant {self._coefficients.discriminant()} in ({x},{y}/Q))"

    def _latex_(self) -> str:
        if self._is_standard():
            return self._latex_over(self._coefficients.base_ring())
        return rf"\mathrm{{SL}}_2\left({latex(self._coefficients)}\right)"

    def _description(self) -> Document:
        return {"family": "quaternion", **describe_order(self._coefficients)}

    def _coerce_map_from_(self, other: object) -> bool:
        return (
            ExactGroup._coerce_map_from_(self, other)
            or isinstance(other, QuaternionOrderSL2)
            and self._coefficients.has_coerce_map_from(other.coefficient_order())
        )

    @cached_method
    def _covolume(self) -> Expression:
        order = self._coefficients
        discriminant = order.discriminant()

        def local_factor(p: Integer) -> Rational:
            q = 1 / p
            split = (1 - q) * (1 - q**2)
            density = {-1: (1 - q**2) * (1 - q**4), 1: split**2, 0: split}[eichler_symbol(order, p)]
            return prod(1 - q**k for k in range(1, 5)) / (density * unit_norm_index(order, p))

        factors = prod(map(local_factor, discriminant.prime_divisors()))
        return discriminant**4 / 11520 * factors * zeta(3)

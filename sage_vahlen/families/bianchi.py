r"""`SL_2` over an imaginary quadratic order, and over the integers."""

from __future__ import annotations

from typing import Any

from sage.all import QQ, ZZ, Integer, QuadraticField, cached_method, kronecker, latex, pi, prod
from sage.symbolic.expression import Expression

from ..algebra.description import describe_order
from ..algebra.l_function import humbert_volume
from ..algebra.matrices import Entries
from ..algebra.orders.order import Order, basis_of, span
from ..algebra.quaternion.isomorphisms import real_square_roots
from ..algebra.quaternion.order import norm_gram
from ..algebra.scalars import imaginary_unit, is_imaginary_quadratic
from ..groups.arithmetic import MatrixArithmetic
from ..groups.group import ExactGroup
from ..groups.matrix_element import MatrixElement
from ..models.hermitian import HermitianModel
from ..models.matrix_ring import FullMatrixRing
from ..models.whole_group import HyperbolicArithmeticGroup
from ..support.exact import integer
from ..support.kinds import Document, Element, Given, Recipe, Scalar
from .vahlen import VahlenGroup, read_vahlen_matrix


class CommutativeArithmetic(MatrixArithmetic):
    """Matrices over a field, where the determinant is the usual one."""

    def invert(self, entries: Entries) -> Entries:
        a, b, c, d = entries
        return d, -b, -c, a

    def reduced_norm(self, entries: Entries) -> Scalar:
        a, b, c, d = entries
        return a * d - b * c

    def violation(self, entries: Entries) -> str | None:
        determinant = self.reduced_norm(entries)
        return None if determinant == 1 else f"its determinant is {determinant}, not 1"

    def to_vahlen(self, entries: Entries) -> Element:
        if self.algebra is QQ:
            return VahlenGroup(1, QQ)(entries, check=False)
        root = imaginary_unit(self.algebra)
        length = real_square_roots(root.norm(), 1)[0]
        group = VahlenGroup(2, length.parent())
        parts = [(x.trace() / 2, QQ((x - x.trace() / 2) / root) * length) for x in entries]
        return group(tuple(map(group.coefficient_algebra().vector, parts)), check=False)

    def from_vahlen(self, m: Element) -> Entries:
        m = read_vahlen_matrix(m)
        ring = m.parent().base_ring()
        root = QQ.zero() if self.algebra is QQ else imaginary_unit(self.algebra)
        entries = []
        for x in VahlenGroup(2, ring.fraction_field())(m).entries():
            real, imaginary = x.vector_coordinates()
            square = imaginary**2 / (root.norm() or 1)
            if (
                real not in QQ
                or square not in QQ
                or not QQ(square).is_square()
                or (square and not root)
            ):
                raise ValueError(f"{x} is not in the image of {self.algebra}")
            entries.append(QQ(real) + (-1 if imaginary < 0 else 1) * QQ(square).sqrt() * root)
        return tuple(entries)


class CommutativeModel(HermitianModel):
    def __init__(self, order: Order) -> None:
        field = order.rational_algebra()
        axes = (field.one(),) if field is QQ else (field.one(), imaginary_unit(field))
        super().__init__(FullMatrixRing(CommutativeArithmetic(field), lambda: order), axes)

    def _complete(self, entries: Entries) -> Entries:
        a, b, c, d = entries
        unit = a * d - b * c
        return a, b / unit, c, d / unit


class ModularGroup(HyperbolicArithmeticGroup):
    r"""
    `SL_2(\ZZ)` with rational entries: the ambient group of the orders in `M_2(\QQ)`.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: NormOneGroup([matrix([[0, 1], [0, 0]]), matrix([[0, 0], [1, 0]])]).ambient()
        SL_2(Z)
    """

    Element = MatrixElement
    _is_modular = True

    def __init__(self) -> None:
        super().__init__(CommutativeModel(Order(QQ, span(QQ, [1]))))

    def _repr_(self) -> str:
        return "SL_2(Z)"

    def _latex_(self) -> str:
        return rf"\mathrm{{SL}}_2({latex(ZZ)})"

    def _description(self) -> Document:
        return {"family": "modular"}

    def _covolume(self) -> Expression:
        return pi / 3


def _quadratic_order(source: Given) -> Order:
    if isinstance(source, Order):
        field, basis = source.rational_algebra(), basis_of(source).elements
    elif hasattr(source, "maximal_order"):
        field, basis = source, None
    elif hasattr(source, "number_field") and hasattr(source, "basis"):
        field, basis = source.number_field(), source.basis()
    else:
        d = integer(source, "d")
        if not d:
            raise ValueError("d must not be zero")
        field, basis = QuadraticField(-abs(d).squarefree_part(), "a"), None
    if not is_imaginary_quadratic(field):
        raise ValueError(f"{field} is not an imaginary quadratic field")
    return Order(field, span(field, basis or field.integral_basis()))


class BianchiGroup(HyperbolicArithmeticGroup):
    r"""
    `SL_2` over an imaginary quadratic order, which acts on hyperbolic 3-space.

    INPUT: an integer `d` of either sign, for the ring of integers of `\QQ(\sqrt{-|d|})`; or an
    imaginary quadratic field, or an order in one.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: G = BianchiGroup(163); G
        SL_2(Z[(1 + sqrt(-163))/2])
        sage: G is BianchiGroup(-163), G.abelian_invariants()
        (True, (0, 0, 0, 0, 0, 0, 0))
        sage: K.<i> = QuadraticField(-1)
        sage: BianchiGroup(K.order(2*i)).covolume()
        8/3*catalan
        sage: TestSuite(G).run()
    """

    Element = MatrixElement

    @staticmethod
    def __classcall__(cls: type, source: object) -> Any:
        return HyperbolicArithmeticGroup.__classcall__(cls, _quadratic_order(source))

    def __init__(self, order: Order) -> None:
        self._coefficients = order
        super().__init__(CommutativeModel(order))

    def __reduce__(self) -> Recipe:
        return BianchiGroup, (self._coefficients,)

    def _discriminant(self) -> Integer:
        return -norm_gram(basis_of(self._coefficients).elements).det()

    def _repr_(self) -> str:
        d = self._discriminant()
        return f"SL_2(Z[(1 + sqrt({d}))/2])" if d % 4 else f"SL_2(Z[sqrt({d // 4})])"

    def _latex_(self) -> str:
        d = self._discriminant()
        generator = rf"\frac{{1 + \sqrt{{{d}}}}}{{2}}" if d % 4 else rf"\sqrt{{{d // 4}}}"
        return rf"\mathrm{{SL}}_2\left({latex(ZZ)}\left[{generator}\right]\right)"

    def _description(self) -> Document:
        return {"family": "bianchi", **describe_order(self._coefficients)}

    def _coerce_map_from_(self, other: object) -> bool:
        return (
            ExactGroup._coerce_map_from_(self, other)
            or isinstance(other, BianchiGroup)
            and self._coefficients.has_coerce_map_from(other.coefficient_order())
        )

    @cached_method
    def _covolume(self) -> Expression:
        d = self._algebra.discriminant()
        conductor = (self._discriminant() // d).isqrt()
        index = conductor**3 * prod(1 - kronecker(d, p) / p**2 for p in conductor.prime_divisors())
        return index * humbert_volume(d)

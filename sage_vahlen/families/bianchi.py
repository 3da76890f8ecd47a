r"""
The Bianchi groups: `SL_2` over an order of an imaginary quadratic field.

They act on hyperbolic 3-space. The covolume is Humbert's for the ring of integers, times the index
of the group of a smaller order.

The base class supplies the methods, from the action that ``CommutativeModel`` describes. Humbert's
formula is `|d|^{3/2} \zeta_K(2) / 4 \pi^2`, for the field `K` of discriminant `d`.
"""

from __future__ import annotations

from typing import Any

from sage.all import ZZ, Integer, QuadraticField, cached_method, kronecker, latex, prod
from sage.rings.number_field.number_field_base import NumberField
from sage.rings.number_field.number_field_ideal import NumberFieldIdeal
from sage.rings.number_field.order import Order as NumberFieldOrder
from sage.symbolic.expression import Expression

from ..algebra.description import describe_order
from ..algebra.l_function import humbert_volume
from ..algebra.orders.order import Order, span
from ..algebra.quaternion.order import norm_gram
from ..algebra.scalars import is_imaginary_quadratic, is_quaternion_algebra
from ..groups.matrix_element import MatrixElement
from ..models.commutative import CommutativeModel
from ..models.whole_group import HyperbolicArithmeticGroup
from ..support.exact import integer
from ..support.kinds import Document, Given, Recipe


def _quadratic_order(source: Given) -> Order:
    """Return the order that an argument of :class:`BianchiGroup` stands for."""
    if isinstance(source, Order):
        field, basis = source.rational_algebra(), source._basis
    elif isinstance(source, NumberField) or is_quaternion_algebra(source):
        # A quaternion algebra comes this way only to be refused below, with a clear message.
        field, basis = source, None
    elif isinstance(source, NumberFieldOrder | NumberFieldIdeal):
        if isinstance(source, NumberFieldIdeal) and source != source.number_field().ideal(1):
            raise ValueError(f"{source} is no order; for a level, use gamma0() of the group")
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
    The group `SL_2` over an imaginary quadratic order, which acts on hyperbolic 3-space.

    INPUT:

    - ``source`` -- a non-zero integer `d` of either sign, for the ring of integers of
      `\QQ(\sqrt{-|d|})`; or an imaginary quadratic field, for its ring of integers; or an order in
      such a field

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
        super().__init__(CommutativeModel(order))

    def __reduce__(self) -> Recipe:
        return BianchiGroup, (self.coefficient_order(),)

    def _discriminant(self) -> Integer:
        """Return the discriminant of the order."""
        # The Gram matrix of 2 Re(x conj(y)) on a basis has minus the discriminant as determinant.
        return -norm_gram(self.coefficient_order()._basis).det()

    def _repr_(self) -> str:
        d = self._discriminant()
        return f"SL_2(Z[(1 + sqrt({d}))/2])" if d % 4 else f"SL_2(Z[sqrt({d // 4})])"

    def _latex_(self) -> str:
        d = self._discriminant()
        generator = rf"\frac{{1 + \sqrt{{{d}}}}}{{2}}" if d % 4 else rf"\sqrt{{{d // 4}}}"
        return rf"\mathrm{{SL}}_2\left({latex(ZZ)}\left[{generator}\right]\right)"

    def _description(self) -> Document:
        """Return the JSON object that names this group in certificates and checkpoints."""
        return {"family": "bianchi", **describe_order(self.coefficient_order())}

    def _coerce_map_from_(self, other: object) -> bool:
        return super()._coerce_map_from_(other) or (
            isinstance(other, BianchiGroup)
            and self.coefficient_order().has_coerce_map_from(other.coefficient_order())
        )

    @cached_method
    def _covolume(self) -> Expression:
        d = self._algebra.discriminant()
        conductor = (self._discriminant() // d).isqrt()
        # The order is Z + f O, for the ring of integers O and the conductor f. So the index of the
        # group in SL_2(O) is that of SL_2(Z / f) in SL_2(O / f).
        index = conductor**3 * prod(1 - kronecker(d, p) / p**2 for p in conductor.prime_divisors())
        return index * humbert_volume(d)

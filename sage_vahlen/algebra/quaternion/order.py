"""Orders in definite quaternion algebras over the rationals."""

from __future__ import annotations

from typing import Any

from sage.all import QQ, ZZ, QuaternionAlgebra, cached_method, matrix

from ...linear.forms import vectors_up_to
from ...linear.matrices import integer_rows
from ...support.exact import integer
from ...support.kinds import Algebra, Given, Recipe, SageMatrix, Scalar
from ..orders.order import Order, OrderElement, basis_of, span
from ..scalars import from_rational_coordinates, inner_product, is_quaternion_algebra


def require_definite(algebra: Algebra) -> None:
    if algebra.base_ring() is not QQ:
        raise ValueError(f"the centre of {algebra} is not the rational field")
    if max(algebra.invariants()) > 0:
        raise ValueError(
            f"the quaternion algebra {algebra.invariants()} is indefinite; both invariants must be "
            "negative (NormOneGroup takes orders in indefinite algebras)"
        )


def norm_gram(elements: tuple[Scalar, ...]) -> SageMatrix:
    r"""The matrix of `2 \mathrm{Re}(\bar x y)`."""
    return matrix(ZZ, [[2 * inner_product(x, y) for y in elements] for x in elements])


def units_of_definite_order(order: Order) -> tuple[Scalar, ...]:
    """The elements of norm 1, in a quaternion or quadratic order, in a fixed order."""
    gram = integer_rows(norm_gram(basis_of(order).elements))
    rows = sorted(vectors_up_to(gram, 2), reverse=True)
    return tuple(basis_of(order).combination(row) for row in rows)


class DefiniteQuaternionOrder(Order):
    r"""
    An order in a definite quaternion algebra over the rationals.

    INPUT: negative integers `x, y` for the order `(x, y / \ZZ)` with basis `1, i, j, k`; or a Sage
    quaternion order; or a list of quaternions that is a basis of an order.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: O = DefiniteQuaternionOrder(-2, -5); O
        Order with basis (1, i, j, k) in Quaternion Algebra (-2, -5) with base ring Rational Field
        sage: TestSuite(O).run()
        sage: B.<i, j, k> = QuaternionAlgebra(-1, -1)
        sage: DefiniteQuaternionOrder([1, i, j, k/2])
        Traceback (most recent call last):
        ...
        ValueError: the lattice is not an order: it is not closed under multiplication
    """

    @staticmethod
    def __classcall__(cls: type, first: object, second: object = None) -> Any:
        if isinstance(first, DefiniteQuaternionOrder) and second is None:
            return first
        if second is not None:
            x, y = integer(first, "x"), integer(second, "y")
            if not x or not y:
                raise ValueError("the invariants of a quaternion algebra must not be zero")
            algebra = QuaternionAlgebra(QQ, x, y)
            elements = list(algebra.basis())
        else:
            algebra, elements = quaternions_of(first)
        require_definite(algebra)
        basis = span(algebra, elements)
        require_ring_basis(algebra, basis)
        return Order.__classcall__(cls, algebra, basis)

    def __init__(self, algebra: Given, basis: Given = None) -> None:
        super().__init__(algebra, basis)

    def __reduce__(self) -> Recipe:
        return DefiniteQuaternionOrder, (self._basis,)

    @cached_method
    def units(self) -> tuple[OrderElement, ...]:
        r"""
        The units, which are the elements of norm 1.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: DefiniteQuaternionOrder(-1, -3).units()
            (1, i, -i, -1)
            sage: len(DefiniteQuaternionOrder(QuaternionAlgebra(2).maximal_order()).units())
            24
        """
        return tuple(map(self, units_of_definite_order(self)))

    def sage_order(self) -> Algebra:
        r"""
        The same order as Sage's own ``QuaternionOrder``, which has ideals.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: DefiniteQuaternionOrder(-1, -1).sage_order().discriminant()
            4
        """
        return self._algebra.quaternion_order(self._basis)


def quaternions_of(source: Given) -> tuple[Any, list[Any]]:
    """The algebra and the elements of a quaternion order, or of a list of quaternions."""
    if isinstance(source, Order):
        elements = list(basis_of(source).elements)
    elif hasattr(source, "quaternion_algebra"):
        elements = list(source.basis())
    elif isinstance(source, list | tuple):
        elements = [x.lift() if isinstance(x, OrderElement) else x for x in source]
    else:
        elements = []
    for x in elements:
        if hasattr(x, "parent") and is_quaternion_algebra(x.parent()):
            return x.parent(), elements
    raise TypeError(f"expected a quaternion order or a list of quaternions, not {source!r}")


def require_ring_basis(algebra: Algebra, basis: SageMatrix) -> None:
    if basis.nrows() != basis.ncols():
        raise ValueError(
            f"the lattice is not an order: its rank is {basis.nrows()}, not {basis.ncols()}"
        )
    elements = [from_rational_coordinates(algebra, row) for row in basis]
    if span(algebra, [1, *elements]) != basis:
        raise ValueError("the lattice is not an order: it does not contain 1")
    if span(algebra, [x * y for x in elements for y in elements]) != basis:
        raise ValueError("the lattice is not an order: it is not closed under multiplication")

r"""
Orders in definite quaternion algebras over the rationals.

A quaternion algebra is *definite* if its two *invariants* `i^2` and `j^2` are negative. An *order*
is a subring that is a lattice of full rank. The *Hermite basis* of a lattice is its one basis in
(lower triangular) Hermite normal form, as the rows of a matrix.

These orders are the rings of entries of the groups ``QuaternionSL2``. The reduced norm `x \bar x`
is a positive definite form on such an order, so its units are the finitely many vectors of norm 1.
"""

from __future__ import annotations

from typing import Any

from sage.algebras.quatalg.quaternion_algebra import QuaternionOrder
from sage.all import QQ, ZZ, QuaternionAlgebra, cached_method, matrix, parent

from ...linear.matrices import integer_rows
from ...linear.reduced_form import short_vectors
from ...support.exact import integer
from ...support.kinds import Algebra, Given, Recipe, SageMatrix, Scalar
from ..orders.order import Order, OrderElement, span
from ..scalars import from_rational_coordinates, inner_product, is_quaternion_algebra, unwrapped


def require_definite(algebra: Algebra) -> None:
    """Raise ``ValueError`` unless a quaternion algebra is over the rationals and definite."""
    if algebra.base_ring() is not QQ:
        raise ValueError(f"the centre of {algebra} is not the rational field")
    if max(algebra.invariants()) > 0:
        raise ValueError(
            f"the quaternion algebra {algebra.invariants()} is indefinite; both invariants must be "
            "negative (NormOneGroup takes orders in indefinite algebras)"
        )


def norm_gram(elements: tuple[Scalar, ...]) -> SageMatrix:
    r"""Return the Gram matrix of `2 \mathrm{Re}(\bar x y)` on some elements of an order."""
    return matrix(ZZ, [[2 * inner_product(x, y) for y in elements] for x in elements])


def units_of_definite_order(order: Order) -> tuple[Scalar, ...]:
    """
    Return the elements of norm 1 of a definite quaternion or imaginary quadratic order.

    They are sorted by their coordinates, in decreasing order.
    """
    gram = integer_rows(norm_gram(order._basis))
    # The form is twice the norm, so its non-zero vectors of value at most 2 have norm 1.
    rows = sorted(short_vectors(gram, 2), reverse=True)
    return tuple(order._combination(row) for row in rows)


class DefiniteQuaternionOrder(Order):
    r"""
    An order in a definite quaternion algebra over the rationals.

    The order is given in one of three ways:

    - ``DefiniteQuaternionOrder(x, y)``, for negative integers `x` and `y`, is the order with the
      basis `1, i, j, k` in the algebra where `i^2 = x` and `j^2 = y`.
    - ``DefiniteQuaternionOrder(order)`` converts a quaternion order of Sage or of this package.
    - ``DefiniteQuaternionOrder(basis)`` takes a list of quaternions that span an order over `\ZZ`.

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
        """
        Check the arguments, and turn them into the algebra and the Hermite basis of the order.
        """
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
        # This signature lets mypy accept the arguments that __classcall__ takes.
        super().__init__(algebra, basis)

    def __reduce__(self) -> Recipe:
        return DefiniteQuaternionOrder, (self._basis,)

    @cached_method
    def units(self) -> tuple[OrderElement, ...]:
        r"""
        Return the units of this order, which are its elements of reduced norm 1.

        OUTPUT: a tuple of elements of the order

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
        Return the same order in Sage's own class, which has ideals.

        OUTPUT: a ``QuaternionOrder``

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: DefiniteQuaternionOrder(-1, -1).sage_order().discriminant()
            4
        """
        return self._algebra.quaternion_order(self._basis)


def quaternions_of(source: Given) -> tuple[Algebra, list[Scalar]]:
    """
    Return the quaternion algebra and the basis of an order, of this package or of Sage.

    ``source`` may also be a list with at least one quaternion, which is returned as the basis.
    """
    listed = source.basis() if isinstance(source, Order | QuaternionOrder) else source
    if isinstance(listed, list | tuple):
        # ``unwrapped`` turns an element of one of this package's orders into Sage's quaternion.
        elements = list(map(unwrapped, listed))
        for x in elements:
            if is_quaternion_algebra(parent(x)):
                return parent(x), elements
    raise TypeError(f"expected a quaternion order or a list of quaternions, not {source!r}")


def require_ring_basis(algebra: Algebra, basis: SageMatrix) -> None:
    """
    Raise ``ValueError`` unless the lattice with this Hermite basis is an order of ``algebra``.
    """
    if basis.nrows() != basis.ncols():
        raise ValueError(
            f"the lattice is not an order: its rank is {basis.nrows()}, not {basis.ncols()}"
        )
    elements = [from_rational_coordinates(algebra, row) for row in basis]
    if span(algebra, [1, *elements]) != basis:
        raise ValueError("the lattice is not an order: it does not contain 1")
    if span(algebra, [x * y for x in elements for y in elements]) != basis:
        raise ValueError("the lattice is not an order: it is not closed under multiplication")

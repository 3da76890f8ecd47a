r"""
Orders in the Clifford numbers over the rationals.

The inverse of a Vahlen matrix has the entries `d^*, -b^*, -c^*, a^*`, so the matrices over an order
form a group if `x \mapsto x^*` keeps it. They move Hermitian forms by products such as `\bar a b`,
so they keep the lattice of those if `x \mapsto x'` keeps the order too. It is then *stable*.
"""

from __future__ import annotations

from collections.abc import Sequence

from sage.all import QQ, Rational, cached_method, matrix

from ...linear.lattices import hermite_basis
from ...support.errors import TooLargeError
from ...support.kinds import Algebra, Given, SageMatrix
from ..orders.order import Order, OrderElement, basis_of
from ..scalars import convert
from .element import blades_of
from .lattices import generated_order, involution, maximal_stable_over, part_on_blades
from .units import CliffordUnits
from .vectors import VectorLattice

MAX_ORDER_RANK = 512


class CliffordOrder(Order):
    r"""
    An order of :class:`CliffordNumbers`, as their method ``order`` returns it.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: C.<i1, i2> = CliffordNumbers([-1, -3])
        sage: O = C.order([i1, (1 + i2)/2]); O
        Order with basis (1, i1, 1/2 + 1/2*i2, 1/2*i1 + 1/2*i1*i2) in Clifford numbers with squares
        (-1, -3) over Rational Field
        sage: TestSuite(O).run()
    """

    @cached_method
    def _instability(self) -> str | None:
        for name in ("star", "prime"):
            images = self._lattice.in_basis(involution(self._algebra, name))
            for x, row in zip(self._basis, images):
                if row.denominator() != 1:
                    return f"it contains {x}, but not its {name}() {getattr(x, name)()}"
        return None

    @cached_method
    def _vectors(self) -> VectorLattice:
        axes = blades_of(self._algebra).axes
        return VectorLattice(self._algebra, part_on_blades(self._lattice.matrix, axes))

    @cached_method
    def _units(self) -> CliffordUnits:
        require_stable(self)
        return CliffordUnits(self._vectors(), self._lattice)

    def is_stable(self) -> bool:
        r"""
        Whether ``prime``, ``star`` and so ``conjugate`` keep the order, as a group needs.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: C.<i1, i2> = CliffordNumbers(3)
            sage: C.order().is_stable(), C.order([3*i1, 3*i2, i1 + i1*i2]).is_stable()
            (True, False)
        """
        return self._instability() is None

    def vector_basis(self) -> tuple[OrderElement, ...]:
        r"""
        The Hermite basis of the Clifford vectors in the order, the translations of its group.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: CliffordNumbers(4).maximal_stable_orders()[0].vector_basis()
            (1, i1, i2, 1/2 + 1/2*i1 + 1/2*i2 + 1/2*i3)
        """
        return tuple(map(self, self._vectors().basis))

    def clifford_units(self) -> tuple[OrderElement, ...]:
        r"""
        The units of a stable order that lie in the Clifford group. They are finitely many.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: CliffordNumbers([-1, -3]).order().clifford_units()
            (1, -1, i1, -i1)
            sage: len(CliffordNumbers(4).maximal_stable_orders()[0].clifford_units())
            576
        """
        return tuple(self.element_class(self, u) for u in self._units().units)

    @cached_method
    def maximal_stable_orders(self) -> tuple[CliffordOrder, ...]:
        r"""
        The orders that contain this stable one and are maximal among the stable orders.

        Those with the densest vectors come first, and among them the largest. The Hermite bases
        decide the rest.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: C.<i1, i2> = CliffordNumbers([-1, -3])
            sage: for O in C.order().maximal_stable_orders():
            ....:     print(O.vector_basis())
            (1, i1, 1/2 + 1/2*i2)
            (1, i1, 1/2*i1 + 1/2*i2)
        """
        require_stable(self)

        def rank(order: CliffordOrder) -> tuple[Rational, Rational, list[Rational]]:
            basis = basis_of(order).matrix
            return order._vectors().rows.det(), basis.det(), (-basis).list()

        found = maximal_stable_over(self._algebra, self._lattice.matrix)
        return tuple(sorted((CliffordOrder(self._algebra, basis) for basis in found), key=rank))


def require_stable(order: CliffordOrder) -> None:
    if (reason := order._instability()) is not None:
        raise ValueError(f"the order is not stable under the involutions: {reason}")


def units_of(order: CliffordOrder) -> CliffordUnits:
    return order._units()


def plain_basis(algebra: Algebra) -> SageMatrix:
    """That of the order which the least integral multiples of the generators generate."""
    scales = [QQ.one()]
    for square in algebra.squares():
        below = square.denominator()
        factor = (below * below.squarefree_part()).isqrt()
        scales += [scale * factor for scale in scales]
    return hermite_basis(matrix.diagonal(scales))


def clifford_order(algebra: Algebra, generators: Sequence[Given] | None) -> CliffordOrder:
    if algebra.base_ring().fraction_field() is not QQ:
        raise ValueError(f"orders lie in the Clifford numbers over the rationals, not in {algebra}")
    if algebra.dimension() > MAX_ORDER_RANK:
        raise TooLargeError(
            f"an order has rank {algebra.dimension()}, past the limit of {MAX_ORDER_RANK}"
        )
    algebra = algebra.change_ring(QQ)
    if generators is None:
        return CliffordOrder(algebra, plain_basis(algebra))
    return CliffordOrder(
        algebra, generated_order(algebra, [convert(algebra, x) for x in generators])
    )

r"""
Orders in `B \otimes K`, for `B` over `\QQ` and `K` imaginary quadratic, acting on 3-space.

The involution conjugates both factors. It fixes the span of 1 and `\sqrt{-d}` times the pure
quaternions of `B`, where the reduced norm or its negative is a rational Lorentz form.
"""

from __future__ import annotations

from sage.all import QQ, cached_method, kronecker, matrix, prod, vector
from sage.symbolic.expression import Expression

from ..algebra.l_function import humbert_volume
from ..algebra.matrices import Entries
from ..algebra.orders.order import Order, basis_of
from ..algebra.quaternion.involution import rational_generators
from ..algebra.quaternion.local_invariants import algebra_discriminant
from ..algebra.quaternion.maximal_order import maximal_order_containing
from ..algebra.scalars import (
    from_rational_coordinates,
    imaginary_unit,
    rational_coordinates,
)
from ..linear.lattices import hermite_basis
from ..models.quaternion_units import QuaternionRing, QuaternionUnitGroup, QuaternionUnitModel
from ..subgroups.congruence import CongruenceSubgroup
from ..support.kinds import SageMatrix


class KleinianModel(QuaternionUnitModel):
    def __init__(self, order: Order) -> None:
        algebra = order.rational_algebra()
        i, j = rational_generators(algebra)
        root = imaginary_unit(algebra.base_ring())
        self._hermitian = [
            algebra.one(),
            *(root * x for x in (i, j, i * j)),
        ]
        both = matrix(QQ, [rational_coordinates(s * x) for s in (1, root) for x in self._hermitian])
        self._involution = both.inverse() * matrix.diagonal([1] * 4 + [-1] * 4) * both
        super().__init__(QuaternionRing(order))

    def _adjoint(self, entries: Entries) -> Entries:
        image = vector(QQ, rational_coordinates(entries[0])) * self._involution
        return (from_rational_coordinates(self.algebra, image),)

    def _perpendicular_frame(self) -> list[Entries]:
        signs = [QQ(x.reduced_norm()).sign() for x in self._hermitian]
        ranked = sorted(zip(signs, self._hermitian), key=lambda pair: signs.count(pair[0]))
        return [(x,) for _, x in ranked]


class KleinianGroup(QuaternionUnitGroup):
    r"""
    The norm-one group of an order over an imaginary quadratic field.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: A.<i, j, k> = QuaternionAlgebra(QuadraticField(-7), -1, -1)
        sage: G = NormOneGroup(A.quaternion_order([1, i, j, k])); G
        Norm-one group of an order in (-1,-1/Q(sqrt(-7)))
        sage: G.ncusps(), G.covolume() / NormOneGroup(maximal_order(A)).covolume()
        (0, 9)
        sage: TestSuite(G).run()
    """

    def __init__(self, order: Order) -> None:
        super().__init__(KleinianModel(order))

    @cached_method
    def _maximal_group(self) -> KleinianGroup:
        return KleinianGroup(
            maximal_order_containing(self._algebra, basis_of(self.coefficient_order()).elements)
        )

    def _borel_volume(self) -> Expression:
        """The covolume of a maximal order. Over `K`, the primes of `B` that split stay ramified."""
        d = self._algebra.base_ring().discriminant()
        rational = algebra_discriminant(
            *(-x.reduced_norm() for x in rational_generators(self._algebra))
        )
        ramified = [p for p in rational.prime_divisors() if kronecker(d, p) == 1]
        return prod((p - 1) ** 2 for p in ramified) * humbert_volume(d)

    def _in_maximal_order(self) -> SageMatrix:
        return hermite_basis(self._maximal_group()._ring.coordinates(self._ring.basis))

    @cached_method
    def _covolume(self) -> Expression:
        subgroup = CongruenceSubgroup(self._maximal_group(), self._in_maximal_order(), ("", ""))
        return subgroup.index() * self._borel_volume()

    def _rough_covolume(self) -> float:
        # The index of the groups is near that of the orders, or a few times smaller.
        return float(self._borel_volume().n() * (self._in_maximal_order().det().n() / 4 + 0.75))

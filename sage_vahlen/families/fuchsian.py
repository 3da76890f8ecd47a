r"""
Orders in an indefinite quaternion algebra over `\QQ`, acting on the hyperbolic plane.

The involution is the quaternion conjugation, and the Lorentz space is that of trace zero.
"""

from __future__ import annotations

from sage.all import ZZ, Integer, cached_method, pi, prod
from sage.symbolic.expression import Expression

from ..algebra.matrices import Entries
from ..algebra.orders.order import Order
from ..algebra.quaternion.local_invariants import (
    congruence_norm_index,
    eichler_symbol,
    residue_algebras,
    unit_density,
    unit_norm_index,
)
from ..groups.discrete import GAMMA0, PRINCIPAL
from ..models.quaternion_units import QuaternionRing, QuaternionUnitGroup, QuaternionUnitModel
from ..support.kinds import SageMatrix


class FuchsianRing(QuaternionRing):
    def congruence_index(self, kind: str, ideal: SageMatrix) -> Integer | None:
        if kind != PRINCIPAL:
            level = ZZ(ideal[0, 0])
            if level.gcd(self.order().discriminant()) > 1:
                return None
            power = 1 if kind == GAMMA0 else 2
            sign = 1 if kind == GAMMA0 else -1
            return ZZ(level**power * prod(1 + sign / p**power for p in level.prime_divisors()))
        order, size = self.order(), ideal.det().numerator()
        norms = prod(congruence_norm_index(order, ideal, p) for p in size.prime_divisors())
        return (size * unit_density(residue_algebras(order, ideal), 1) / norms).numerator()


class FuchsianModel(QuaternionUnitModel):
    def _adjoint(self, entries: Entries) -> Entries:
        return (entries[0].conjugate(),)

    def _perpendicular_frame(self) -> list[Entries]:
        return [(x,) for x in sorted(self.algebra.gens(), key=lambda x: x.reduced_norm() < 0)]


class FuchsianGroup(QuaternionUnitGroup):
    r"""
    The norm-one group of an order in an indefinite algebra.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: G = NormOneGroup(QuaternionAlgebra(26).maximal_order())
        sage: G.covolume(), G.signature()
        (4*pi, (2, (), 0))
        sage: TestSuite(G).run()
    """

    def __init__(self, order: Order) -> None:
        super().__init__(FuchsianModel(FuchsianRing(order)))

    @cached_method
    def _covolume(self) -> Expression:
        order = self.coefficient_order()
        discriminant = order.discriminant()
        factors = (
            (1 - p**-2) / (1 - eichler_symbol(order, p) / p) / unit_norm_index(order, p)
            for p in discriminant.prime_divisors()
        )
        return discriminant * prod(factors) * pi / 3

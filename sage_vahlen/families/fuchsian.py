r"""
The arithmetic Fuchsian groups of the orders in an indefinite quaternion algebra over `\QQ`.

The quaternions of reduced norm 1 act on the hyperbolic plane. ``NormOneGroup`` makes these groups.
"""

from __future__ import annotations

from sage.all import cached_method, pi, prod
from sage.symbolic.expression import Expression

from ..algebra.orders.order import Order
from ..algebra.quaternion.local_invariants import (
    eichler_symbol,
    unit_norm_index,
)
from ..models.quaternion_actions import FuchsianModel
from ..models.quaternion_ring import QuaternionRing
from ..models.quaternion_units import QuaternionUnitGroup


class FuchsianGroup(QuaternionUnitGroup):
    r"""
    The norm-one group of an order in an indefinite quaternion algebra over `\QQ`.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: G = NormOneGroup(QuaternionAlgebra(26).maximal_order())
        sage: G.covolume(), G.signature()
        (4*pi, (2, (), 0))
        sage: TestSuite(G).run()
    """

    def __init__(self, order: Order) -> None:
        super().__init__(FuchsianModel(QuaternionRing(order)))

    @cached_method
    def _covolume(self) -> Expression:
        r"""
        Return the area: `D \pi / 3` times a factor for each prime `p` of the discriminant `D`.

        The Eichler symbol is 1, -1 or 0, as the order at `p` modulo its radical is
        `F_p \times F_p`, `F_{p^2}` or `F_p`. The ``unit_norm_index`` is that of the reduced norms
        of the local units in `\ZZ_p^\times`.
        """
        order = self.coefficient_order()
        discriminant = order.discriminant()
        factors = (
            (1 - p**-2) / (1 - eichler_symbol(order, p) / p) / unit_norm_index(order, p)
            for p in discriminant.prime_divisors()
        )
        return discriminant * prod(factors) * pi / 3

r"""
The arithmetic Kleinian groups of the orders in `B \otimes K`.

Here `B` is a quaternion algebra over `\QQ`, and `K` is an imaginary quadratic field. The
quaternions of reduced norm 1 act on hyperbolic 3-space. The covolume is Borel's for a maximal
order, times an index that is found by listing cosets. ``NormOneGroup`` makes these groups.
"""

from __future__ import annotations

from sage.all import cached_method, kronecker, prod
from sage.symbolic.expression import Expression

from ..algebra.l_function import humbert_volume
from ..algebra.orders.order import Order
from ..algebra.quaternion.involution import rational_generators
from ..algebra.quaternion.local_invariants import algebra_discriminant
from ..algebra.quaternion.maximal_order import maximal_order_containing
from ..linear.lattices import hermite_basis
from ..models.quaternion_actions import KleinianModel
from ..models.quaternion_ring import QuaternionRing
from ..models.quaternion_units import QuaternionUnitGroup
from ..subgroups.congruence import CongruenceSubgroup
from ..support.kinds import SageMatrix


class KleinianGroup(QuaternionUnitGroup):
    r"""
    The norm-one group of a quaternion order over an imaginary quadratic field.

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
        super().__init__(KleinianModel(QuaternionRing(order)))

    @cached_method
    def _maximal_group(self) -> KleinianGroup:
        """Return the group of a maximal order that contains the order of this group."""
        # A basis of the order over the integers.
        elements = self.coefficient_order()._basis
        return KleinianGroup(maximal_order_containing(self._algebra, elements))

    def _borel_volume(self) -> Expression:
        """
        Return the covolume of the group of a maximal order, by Borel's formula.

        It is the covolume of `SL_2` over the integers of `K`, times `N(P) - 1` for each prime `P`
        of `K` at which the algebra ramifies.
        """
        d = self._algebra.base_ring().discriminant()
        i, j = rational_generators(self._algebra)
        # The product of the primes at which B ramifies. Its generators i and j have rational
        # squares.
        rational = algebra_discriminant(-i.reduced_norm(), -j.reduced_norm())
        # A ramified prime of B stays ramified over K if it splits there, into two primes of norm p.
        ramified = [p for p in rational.prime_divisors() if kronecker(d, p) == 1]
        return prod((p - 1) ** 2 for p in ramified) * humbert_volume(d)

    def _in_maximal_order(self) -> SageMatrix:
        """Return the basis of the order, in the coordinates of the maximal one."""
        return hermite_basis(self._maximal_group()._ring.coordinates(self._ring.basis))

    @cached_method
    def _covolume(self) -> Expression:
        # Our group consists of the g in the maximal order's group for which g - 1 lies in our
        # order, so it is a congruence subgroup. It is never printed, so its two names are empty.
        subgroup = CongruenceSubgroup(self._maximal_group(), self._in_maximal_order(), ("", ""))
        return subgroup.index() * self._borel_volume()

    def _rough_covolume(self) -> float:
        """Estimate the covolume without listing cosets, to decide whether a domain is attempted."""
        # The determinant is the index of the order in the maximal one. The index of the groups is
        # near that, or a few times smaller. We guess a quarter of it, and add 0.75 so that the
        # guess is 1 for a maximal order.
        return float(self._borel_volume().n() * (self._in_maximal_order().det().n() / 4 + 0.75))

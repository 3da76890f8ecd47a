r"""
Orders in an indefinite quaternion algebra over `\QQ`, acting on the hyperbolic plane.

The involution is the quaternion conjugation, and the Lorentz space is that of trace zero.
"""

from __future__ import annotations

from sage.all import cached_method, pi, prod

from ..algebra.local_invariants import (
    congruence_norm_index,
    eichler_symbol,
    reduced_discriminant,
    residue_algebras,
    unit_density,
    unit_norm_index,
)
from ..algebra.matrices import Entries
from ..support.exact import Value
from .sandwich_group import QuaternionUnitGroup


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

    def _adjoint(self, entries: Entries) -> Entries:
        return self._invert(entries)

    def _perpendicular_frame(self) -> list[Entries]:
        return [(x,) for x in sorted(self._algebra.gens(), key=lambda x: x.reduced_norm() < 0)]

    @cached_method
    def _covolume(self) -> Value:
        order = self._quaternion_order
        discriminant = reduced_discriminant(order)
        factors = (
            (1 - p**-2) / (1 - eichler_symbol(order, p) / p) / unit_norm_index(order, p)
            for p in discriminant.prime_divisors()
        )
        return discriminant * prod(factors) * pi / 3

    def _congruence_index(self, kind: str, ideal: Value) -> Value:
        order, size = self._quaternion_order, ideal.det().numerator()
        norms = prod(congruence_norm_index(order, ideal, p) for p in size.prime_divisors())
        return (size * unit_density(residue_algebras(order, ideal), 1) / norms).numerator()

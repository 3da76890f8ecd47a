r"""
Borel's formula for the covolume of the elements of reduced norm 1 in a maximal quaternion order.

Let the centre `K` have the discriminant `d`, with `r` real and `c` complex places, and let the
algebra be split at `s` of the real ones. The group acts on the product of `s` hyperbolic planes and
`c` hyperbolic spaces, and the quotient has the volume

.. MATH::

    \frac{2 (4 \pi)^s |d|^{3/2} \zeta_K(2)}{(4 \pi^2)^r (8 \pi^2)^c} \prod (N(P) - 1),

where `P` runs through the primes at which the algebra ramifies. See A. Borel, *Commensurability
classes and volumes of hyperbolic 3-manifolds*, theorem 7.3.
"""

from __future__ import annotations

from functools import lru_cache

from sage.all import SR, Expression, Integer, pi, prod, sqrt

from ...support.kinds import Algebra
from ..dedekind_zeta import euler_product, reduced_polynomial, zeta_at_two
from .places import places, split_dimensions

#: A rough covolume uses the primes up to this bound.
_PRIMES_FOR_A_GUESS = 100
#: The number of algebras whose ramified primes are kept.
_REMEMBERED_ALGEBRAS = 64


@lru_cache(maxsize=_REMEMBERED_ALGEBRAS)
def _ramified_norms(algebra: Algebra) -> list[Integer]:
    """Return the norms of the primes at which the algebra ramifies."""
    primes = algebra.base_ring().hilbert_conductor(*algebra.invariants()).prime_factors()
    return [prime.absolute_norm() for prime in primes]


def is_division_algebra(algebra: Algebra) -> bool:
    """Return whether a quaternion algebra over a number field ramifies at some place."""
    return any(not place.dimension for place in places(algebra)) or bool(_ramified_norms(algebra))


def _without_zeta(algebra: Algebra) -> Expression:
    field = algebra.base_ring()
    real, complex_ = field.signature()
    discriminant = field.discriminant().abs()
    at_infinity = (4 * pi) ** split_dimensions(algebra).count(2)
    at_infinity /= (4 * pi**2) ** real * (8 * pi**2) ** complex_
    at_primes = prod(norm - 1 for norm in _ramified_norms(algebra))
    return 2 * at_infinity * discriminant * sqrt(SR(discriminant)) * at_primes


def maximal_covolume(algebra: Algebra) -> Expression:
    """Return the exact covolume. The algebra must be split at some infinite place."""
    return _without_zeta(algebra) * zeta_at_two(algebra.base_ring())


def rough_maximal_covolume(algebra: Algebra) -> float:
    """Return the covolume to within a few percent, quickly."""
    zeta = euler_product(reduced_polynomial(algebra.base_ring()), _PRIMES_FOR_A_GUESS)
    return float(_without_zeta(algebra)) * float(zeta.lower())

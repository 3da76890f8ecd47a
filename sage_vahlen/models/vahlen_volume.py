r"""
The covolume of a Vahlen group, from the Tamagawa number 1 of the spin group.

The group consists of two by two matrices over an order of a Clifford algebra, and acts on
hyperbolic `(n + 1)`-space. The *vectors* of the algebra are the combinations of 1 and its `n - 1`
generators. A *local Clifford unit* is a unit of the order's completion at `p` that is a product of
vectors. The *density* of a group scheme is its number of points modulo `p`, over `p` to its
dimension.

If `D` is the determinant of `2 \mathrm{Re}(\bar v w)` on the vectors `L` of the order, the
covolume is

.. math::

   \frac{2 D^{(n+1)/2}}{|S^1| \cdots |S^n|} \prod_p \frac{1}{\delta_p \, [M_p : M_p^0]}.

Here `|S^k|` is the volume of the unit sphere of dimension `k`, and `\delta_p` is the density of the
smooth spin group of `H \oplus L`, for a hyperbolic plane `H`. The local Clifford units of the order
are `M_p`, and those of the ring `\ZZ[L]` are `M_p^0`. The manual derives this formula, which
``VahlenGroup`` uses for its ``covolume``.
"""

from __future__ import annotations

from sage.all import SR, fundamental_discriminant, pi, prod, zeta
from sage.symbolic.expression import Expression

from ..algebra.clifford.units import CliffordUnits
from ..algebra.clifford.vectors import spin_density
from ..algebra.l_function import quadratic_L


def _sphere_volume(dimension: int) -> Expression:
    r"""Return `|S^k|`, where `k` is ``dimension``, from `|S^0| = 2` and `|S^1| = 2 \pi`."""
    if dimension < 2:
        return 2 * pi**dimension
    return 2 * pi / (dimension - 1) * _sphere_volume(dimension - 2)


def vahlen_covolume(units: CliffordUnits) -> Expression:
    """Return the covolume of the Vahlen group of the order that has these Clifford ``units``."""
    vectors = units.vectors
    n, determinant = vectors.rank, vectors.gram.det()
    discriminant = fundamental_discriminant((-1) ** (n // 2) * determinant)
    # If the form were regular at every prime, the product would be one of values of L-functions.
    volume = prod(zeta(2 * k) for k in range(1, (n + 3) // 2))
    if n % 2 == 0:
        weight = n // 2 + 1
        volume *= zeta(weight) if discriminant == 1 else quadratic_L(weight, discriminant)
        # The exponent (n + 1)/2 of the determinant is rounded down below.
        volume *= SR(determinant).sqrt()
    # At the primes where the form is not regular, replace the regular density by the true one, and
    # divide by the index of M_p^0 in M_p.
    for p in determinant.prime_divisors():
        volume *= spin_density(n + 2, discriminant, p) / vectors.density(p, planes=1)
        volume /= units.index(p)
    return 2 * determinant ** ((n + 1) // 2) * volume / prod(map(_sphere_volume, range(1, n + 1)))

r"""
The units that the algorithms of this folder work with.

Let `G` be a finite group, and let `e` run through the primitive central idempotents of `\QQ G`. On
the way to the units of `\ZZ G`, the algorithms meet units of the larger ring `\prod \ZZ G e`, whose
coefficients are fractions, and they invert all the time. So a :class:`RationalUnit` has a fixed
denominator and carries its inverse along. Users get an ``IntegralUnit`` of ``ring_element.py``
instead, which stores only integer coefficients.

The argument ``ring`` is always the algebra `\QQ G`. It numbers the elements of `G`, with 0 for the
identity, and ``ring.size`` is `|G|`.
"""

from __future__ import annotations

from functools import cached_property

from sage.all import QQ, vector

from ..linear.matrices import Array, integer_array
from ..support.kinds import SageVector
from .group_ring import GroupRing, coefficient_array


class RationalUnit:
    r"""
    A unit of an order of `\QQ G` that contains `\ZZ G`.

    The arrays ``scaled`` and ``scaled_inverse`` are `|G|` times the coefficients of the unit and of
    its inverse. They are integers, since `|G|` times any such order lies in `\ZZ G`.
    """

    def __init__(self, ring: GroupRing, scaled: Array, scaled_inverse: Array) -> None:
        self.ring = ring
        self.scaled = scaled
        self.scaled_inverse = scaled_inverse

    @classmethod
    def of(cls, ring: GroupRing, x: SageVector, inverse: SageVector | None = None) -> RationalUnit:
        """Return the unit with the coefficients ``x``. Its inverse is computed unless given."""
        if inverse is None:
            inverse = ring.invert(x)
        return cls(ring, *(coefficient_array(y * ring.size) for y in (x, inverse)))

    def _times(self, x: Array, y: Array) -> Array:
        """Multiply two scaled arrays of coefficients, and keep the scale."""
        # ``convolve`` is the product in the group ring. It has the factor |G| twice.
        return integer_array(self.ring.convolve(x, y) // self.ring.size)

    def __mul__(self, other: RationalUnit) -> RationalUnit:
        inverse = self._times(other.scaled_inverse, self.scaled_inverse)
        return RationalUnit(self.ring, self._times(self.scaled, other.scaled), inverse)

    def __invert__(self) -> RationalUnit:
        return RationalUnit(self.ring, self.scaled_inverse, self.scaled)

    def __neg__(self) -> RationalUnit:
        return RationalUnit(self.ring, -self.scaled, -self.scaled_inverse)

    def __pow__(self, exponent: int) -> RationalUnit:
        if exponent < 0:
            return (~self) ** -exponent
        if exponent < 2:
            return self if exponent else self * ~self
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    @cached_property
    def _key(self) -> tuple[int, ...]:
        """The scaled coefficients as a tuple, by which units are compared and hashed."""
        return tuple(self.scaled.tolist())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, RationalUnit) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    def size(self) -> int:
        """Return the sum of the squares of both arrays. Users prefer units for which it is low."""
        return sum(c * c for c in (*self._key, *self.scaled_inverse.tolist()))

    def vector(self) -> SageVector:
        """Return the rational coefficients."""
        return vector(QQ, self._key) / self.ring.size

    def part(self, central: SageVector) -> RationalUnit:
        """
        Return `u e + (1 - e)`, for this unit `u` and a ``central`` idempotent `e`.

        That unit agrees with `u` in the simple components of `e`, and is 1 in all the others.
        """
        kept = coefficient_array(central * self.ring.size)
        # ``rest`` becomes |G| times 1 - e.
        rest = -kept
        rest[0] += self.ring.size
        pair = (self._times(x, kept) + rest for x in (self.scaled, self.scaled_inverse))
        return RationalUnit(self.ring, *pair)

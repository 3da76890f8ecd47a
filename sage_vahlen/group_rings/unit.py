r"""A unit of the product of the orders `\ZZ G e`, with its inverse beside it."""

from __future__ import annotations

from functools import cached_property

from sage.all import QQ, ZZ, vector

from ..linear.arrays import product
from ..linear.matrices import Array, integer_array
from ..support.kinds import SageVector
from .group_ring import GroupRing


class Unit:
    """Both are held times the order of the group, which makes their coefficients integers."""

    def __init__(self, ring: GroupRing, scaled: Array, back: Array) -> None:
        self.ring, self.scaled, self.back = ring, scaled, back

    @classmethod
    def of(cls, ring: GroupRing, x: SageVector, inverse: SageVector | None = None) -> Unit:
        inverse = ring.right_matrix(x).solve_left(ring.one) if inverse is None else inverse
        return cls(
            ring, *(integer_array([int(ZZ(c)) for c in y * ring.size]) for y in (x, inverse))
        )

    def _times(self, x: Array, y: Array) -> Array:
        return integer_array(product(x[None], y[self.ring.quotients])[0] // self.ring.size)

    def __mul__(self, other: Unit) -> Unit:
        return Unit(
            self.ring, self._times(self.scaled, other.scaled), self._times(other.back, self.back)
        )

    def __invert__(self) -> Unit:
        return Unit(self.ring, self.back, self.scaled)

    def __neg__(self) -> Unit:
        return Unit(self.ring, -self.scaled, -self.back)

    def __pow__(self, exponent: int) -> Unit:
        if exponent < 0:
            return (~self) ** -exponent
        if exponent < 2:
            return self if exponent else self * ~self
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    @cached_property
    def _key(self) -> tuple[int, ...]:
        return tuple(self.scaled.tolist())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Unit) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    def size(self) -> int:
        """The sum of the squares of its coefficients and its inverse's, scaled."""
        return sum(c * c for c in (*self._key, *self.back.tolist()))

    def vector(self) -> SageVector:
        return vector(QQ, self._key) / self.ring.size

    def part(self, central: SageVector) -> Unit:
        """The same in the components of a central idempotent, and 1 in the others."""
        kept = integer_array([int(c) for c in central * self.ring.size])
        rest = -kept
        rest[0] += self.ring.size
        return Unit(self.ring, *(self._times(x, kept) + rest for x in (self.scaled, self.back)))

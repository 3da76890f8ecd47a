"""
An order in a quaternion algebra, as the ring of a group such as a Fuchsian or a Kleinian one.

The group consists of the quaternions of reduced norm 1 in the order, or of its units. Every group
stores an element as a tuple of *entries*, and here that tuple holds one quaternion.
``groups/arithmetic.py`` and ``groups/ring.py`` document the methods.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property

from sage.all import QQ, Integer, Rational

from ..algebra.matrices import Entries
from ..algebra.orders.order import Order
from ..algebra.scalars import convert
from ..groups.arithmetic import Arithmetic
from ..groups.ring import AmbientRing
from ..support.kinds import SageMatrix, Scalar
from .index_formulas import fuchsian_index


class QuaternionUnitArithmetic(Arithmetic):
    """Quaternions of reduced norm 1, whose inverses are their conjugates."""

    def read(self, data: object) -> Entries:
        if isinstance(data, list | tuple) and len(data) == 1:
            data = data[0]
        return (convert(self.algebra, data),)

    def multiply(self, left: Entries, right: Entries) -> Entries:
        return (left[0] * right[0],)

    def invert(self, entries: Entries) -> Entries:
        return (entries[0].conjugate(),)

    def reduced_norm(self, entries: Entries) -> Scalar:
        return entries[0].reduced_norm()


class _AllQuaternionUnits(QuaternionUnitArithmetic):
    """Quaternions whose reduced norm is any unit of the centre, which is a number field."""

    has_all_units = True

    def invert(self, entries: Entries) -> Entries:
        return (entries[0].conjugate() * ~self.reduced_norm(entries),)

    def violation(self, entries: Entries) -> str | None:
        # An element of an order has an integral norm, and its inverse lies in the order if that is
        # a unit.
        norm = self.reduced_norm(entries)
        return None if abs(norm.norm()) == 1 else f"its reduced norm is {norm}, which is no unit"


class QuaternionRing(AmbientRing):
    """An order in a quaternion algebra, for its elements of norm 1 or for all its units."""

    def __init__(self, order: Order, has_all_units: bool = False) -> None:
        arithmetic = _AllQuaternionUnits if has_all_units else QuaternionUnitArithmetic
        super().__init__(arithmetic(order.rational_algebra()))
        self.has_strong_approximation = not has_all_units
        self._order = order

    def order(self) -> Order:
        return self._order

    @cached_property
    def basis(self) -> list[Entries]:
        return [(x,) for x in self._order._basis]

    def element(self, coordinates: Iterable[Rational]) -> Entries:
        return (self._order._combination(coordinates),)

    def congruence_index(self, kind: str, ideal: SageMatrix) -> Integer | None:
        """Return the index of a congruence subgroup, or ``None`` if there is no formula for it."""
        return fuchsian_index(self._order, kind, ideal) if self.algebra.base_ring() is QQ else None

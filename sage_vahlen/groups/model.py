"""
How a whole arithmetic group acts on a Lorentz lattice: what each family supplies to the engines.

A model computes with the entries of the elements of its ``ring``.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable
from functools import cached_property

from sage.all import Rational, lcm, vector

from ..actions.nearby import NearbySearch, RingSearch
from ..algebra.matrices import Entries
from ..algebra.scalars import rational_coordinates
from ..geometry.lorentz import LorentzLattice
from ..linear._kernel.vectors import apply
from ..linear.matrices import Matrix, Vector, integer_rows
from ..support.kinds import BoundaryPoint
from .ring import AmbientRing


class Model(ABC):
    """The action of the units of a ring on hyperbolic space."""

    def __init__(self, ring: AmbientRing) -> None:
        self.ring = ring
        self.arithmetic = ring.arithmetic
        self.algebra = ring.algebra

    @cached_property
    @abstractmethod
    def space(self) -> LorentzLattice: ...

    @abstractmethod
    def matrix(self, entries: Entries) -> Matrix: ...

    @abstractmethod
    def lift(self, point: Vector, units: bool = False) -> Entries | None:
        """An element of norm 1, or any unit, that moves the base point there, if there is one."""

    @abstractmethod
    def stabilizer(self, units: bool = False) -> Iterable[Entries]:
        """Generators of the stabilizer of the base point, modulo the kernel."""

    def unconjugated(self) -> Model:
        """Return the model that this one is a conjugate of, or itself."""
        return self

    def mirrors(self) -> Iterable[Vector]:
        return ()

    def nearby_search(self) -> NearbySearch | None:
        """Above dimension 3 the reduced norm is not quadratic."""
        if self.space.dimension > 3:
            return None
        norm = self.ring.polarised(lambda x: rational_coordinates(self.arithmetic.reduced_norm(x)))
        scale = lcm(x.denominator() for row in norm for x in row)
        # A root of unity of the centre need not be a norm from an order that is not maximal.
        values = [scale * vector(rational_coordinates(v)) for v in self.ring.norm_values()]
        return RingSearch(
            self.space,
            integer_rows(self.ring.polarised(lambda x: sum(self.matrix(x), ()))),
            integer_rows([scale * x for x in row] for row in norm),
            integer_rows(v for v in values if v.denominator() == 1),
        )

    def norm(self, entries: Entries) -> Rational:
        return self.space.norm_at(self.space.height(apply(self.matrix(entries), self.space.base)))

    def ideal_point(self, x: Vector) -> BoundaryPoint:
        return self.space.chart.point(x)

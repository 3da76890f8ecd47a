"""
The ring and the model of a conjugate `T G T^{-1}` of a group `G` of two by two matrices.

We call `G` the *base*. Its *ring* is the order that it lies in, and its *model* is its action on a
Lorentz lattice; ``groups/ring.py`` and ``groups/model.py`` document their methods. A matrix is the
tuple of its four *entries*.

Every question is conjugated into the base and answered there, so the two groups share one Lorentz
lattice. Only the *chart* differs, which is the map from that lattice to the upper half-space. These
classes make up ``ConjugateGroup``.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cached_property

from sage.all import Integer

from ..actions.nearby import NearbySearch
from ..algebra import matrices
from ..algebra.matrices import Entries
from ..geometry.half_space_chart import HalfSpaceChart, linear_action
from ..geometry.lorentz import LorentzLattice
from ..groups.model import Model
from ..groups.ring import AmbientRing
from ..linear.matrices import Matrix, Vector
from ..support.kinds import SageMatrix


class ConjugateRing(AmbientRing):
    """The ring `T R T^{-1}`, where ``base`` is `R` and ``conjugator`` is `T`."""

    def __init__(self, base: AmbientRing, conjugator: Entries) -> None:
        super().__init__(base.arithmetic)
        self._base = base
        self.conjugator = conjugator
        self._inverse = matrices.invert(conjugator)
        self.unipotents = list(map(self.from_base, base.unipotents))

    def from_base(self, entries: Entries) -> Entries:
        """Return `T g T^{-1}`, for the matrix `g` with these entries."""
        return matrices.multiply(matrices.multiply(self.conjugator, entries), self._inverse)

    def to_base(self, entries: Entries) -> Entries:
        """Return `T^{-1} g T`, for the matrix `g` with these entries."""
        return matrices.multiply(matrices.multiply(self._inverse, entries), self.conjugator)

    @cached_property
    def basis(self) -> list[Entries]:
        return list(map(self.from_base, self._base.basis))

    def unconjugated(self) -> tuple[AmbientRing, Callable[[Entries], Entries]]:
        return self._base, self.from_base

    def congruence_index(self, kind: str, ideal: SageMatrix) -> Integer | None:
        """Return the index of a congruence subgroup, which is the same as in the base."""
        # After conjugation the entries range over no one order. So the level is an integer N, and
        # ``ideal`` is a basis of N times the whole ring of matrices. The base wants N times the
        # order of one entry, which is a diagonal block of that.
        rank = ideal.nrows() // 4
        return self._base.congruence_index(kind, ideal[:rank, :rank])


class ConjugateModel(Model):
    """
    The action of `T G T^{-1}`, where ``base`` is the model of `G` and ``conjugator`` is `T`.

    To ``lift`` a point is to find an element that takes the base point there. The argument
    ``units`` allows all the units of the ring, and not only those of reduced norm 1.
    """

    ring: ConjugateRing

    def __init__(self, base: Model, conjugator: Entries) -> None:
        super().__init__(ConjugateRing(base.ring, conjugator))
        self._base = base

    def unconjugated(self) -> Model:
        return self._base

    @cached_property
    def space(self) -> LorentzLattice:
        # The lattice point that the base shows as z is shown as T(z). The matrix ``columns``
        # of a chart takes a lattice vector to the Hermitian matrix X of its point, and
        # ``linear_action`` is the matrix of X -> T X T^*, with the conjugate transpose T^*.
        space = self._base.space
        columns = linear_action(self.algebra, self.ring.conjugator) * space.chart.columns
        return LorentzLattice(
            space.gram, space.base, space.flag, HalfSpaceChart(self.algebra, columns)
        )

    def matrix(self, entries: Entries) -> Matrix:
        return self._base.matrix(self.ring.to_base(entries))

    def lift(self, point: Vector, units: bool = False) -> Entries | None:
        entries = self._base.lift(point, units)
        return None if entries is None else self.ring.from_base(entries)

    def stabilizer(self, units: bool = False) -> Iterable[Entries]:
        return map(self.ring.from_base, self._base.stabilizer(units))

    def nearby_search(self) -> NearbySearch | None:
        return self._base.nearby_search()

    def mirrors(self) -> Iterable[Vector]:
        return self._base.mirrors()

r"""
The ring and the model of any order in `M_2(K)`, for an imaginary quadratic field `K`.

A matrix `g` acts on the Hermitian matrices by `x \mapsto g x g^\dagger`, with the conjugate
transpose. The point `y + r j` of the upper half-space is `(|y|^2 + r^2, y; \bar y, 1)`. These
classes make up ``TwistedBianchiGroup``, whose order is no ring of all matrices over an order.

A matrix is the tuple of its four entries. The *ring* is the order with a basis over the integers,
and the *model* is the action on a Lorentz lattice of Hermitian matrices, which ``sandwich.py``
builds from the three methods here.
"""

from __future__ import annotations

from functools import cached_property

from sage.all import vector

from ..algebra.matrices import Entries, adjoint, from_flat_coordinates
from ..algebra.scalars import imaginary_unit
from ..geometry.half_space_chart import HalfSpaceChart, hermitian_coordinates
from ..groups.ring import AmbientRing
from ..support.kinds import Algebra, SageMatrix
from .commutative import CommutativeArithmetic
from .sandwich import SandwichModel


class TwistedRing(AmbientRing):
    """An order in `M_2(K)`. A row of ``basis`` holds the rational coordinates of four entries."""

    def __init__(self, field: Algebra, basis: SageMatrix) -> None:
        super().__init__(CommutativeArithmetic(field))
        self._basis_matrix = basis

    @cached_property
    def basis(self) -> list[Entries]:
        return [from_flat_coordinates(self.algebra, 4, row) for row in self._basis_matrix]


class TwistedModel(SandwichModel):
    """The action of an order in `M_2(K)` on Hermitian matrices."""

    def _adjoint(self, entries: Entries) -> Entries:
        """Return the conjugate transpose."""
        return adjoint(entries)

    def _perpendicular_basis(self) -> list[Entries]:
        """
        Return Hermitian matrices that are perpendicular for the determinant, the identity first.
        """
        root = imaginary_unit(self.algebra)
        hermitian = [1, (1, 0, 0, -1), (0, 1, 1, 0), (0, root, -root, 0)]
        return list(map(self.arithmetic.read, hermitian))

    def _chart(self) -> HalfSpaceChart:
        """Return the map from the lattice to the upper half-space."""
        columns = hermitian_coordinates(self.algebra, self._lattice.basis)
        # Coordinate 1 is a diagonal entry. Its sign makes the base point's matrix positive
        # definite.
        return HalfSpaceChart(self.algebra, columns * (columns * vector(self.space.base))[1].sign())

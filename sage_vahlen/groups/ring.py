"""
The order whose units, or whose elements of reduced norm 1, form a whole arithmetic group.

The ring computes with tuples of entries. The group and all its subgroups share it, and a congruence
subgroup is a lattice in it. How the group acts on hyperbolic space is the job of ``model.py``.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from itertools import combinations
from operator import add

from sage.all import QQ, ZZ, Integer, Rational, matrix

from ..algebra.matrices import Entries
from ..algebra.orders.matrix_order import flat_coordinates
from ..algebra.orders.order import Order
from ..linear._kernel.vectors import Images
from ..linear.lattices import hermite_basis
from ..linear.matrices import Vector, integer_rows
from ..support.kinds import SageMatrix, Scalar
from .arithmetic import Arithmetic


def _flatten(rows: Iterable[Entries]) -> SageMatrix:
    return matrix(QQ, [flat_coordinates(entries) for entries in rows])


class AmbientRing(ABC):
    """An order with a basis over the integers, and the arithmetic of its elements."""

    #: Unipotent elements that are quick to find, if there are any.
    unipotents: Sequence[Entries] = ()

    #: Whether the index of a congruence subgroup is the product of the indices at its primes.
    has_strong_approximation = True

    #: Whether every subgroup of finite index spans the whole algebra. By Borel's density theorem
    #: that holds when the algebra is simple and has infinitely many elements of norm 1.
    is_dense = True

    is_commutative = False

    def __init__(self, arithmetic: Arithmetic) -> None:
        self.arithmetic, self.algebra = arithmetic, arithmetic.algebra

    @cached_property
    @abstractmethod
    def basis(self) -> list[Entries]:
        """A basis over the integers of the ring whose units, or those of norm 1, form the group."""

    def norm_values(self) -> Sequence[Scalar]:
        """The reduced norms of the group's elements are among these."""
        return [self.arithmetic.reduced_norm(self.arithmetic.read(1))]

    def polarised(self, value: Callable[[Entries], Iterable[Rational]]) -> list[list[Rational]]:
        """For each coordinate of a quadratic map on the ring, twice its Gram matrix by rows."""
        basis, size = self.basis, range(len(self.basis))
        squares = [list(value(x)) for x in basis]
        mixed = {(i, i): [2 * s for s in squares[i]] for i in size}
        for i, j in combinations(size, 2):
            total = value(tuple(map(add, basis[i], basis[j])))
            mixed[i, j] = mixed[j, i] = [
                x - s - t for x, s, t in zip(total, squares[i], squares[j])
            ]
        return list(map(list, zip(*(mixed[i, j] for i in size for j in size))))

    def order(self) -> Order | None:
        """The order of the entries, in which a level is an ideal. Without one it is an integer."""
        return None

    def congruence_index(self, kind: str, ideal: SageMatrix) -> Integer | None:
        """The index of a congruence subgroup by a formula, or ``None`` if there is none."""
        return None

    def violation(self, entries: Entries) -> str | None:
        if self.coordinates([entries]).denominator() != 1:
            return "it does not lie in the order"
        return self.arithmetic.violation(entries)

    @cached_property
    def _inverse_basis(self) -> SageMatrix:
        return _flatten(self.basis).inverse()

    def coordinates(self, rows: Iterable[Entries]) -> SageMatrix:
        """The matrix of the coordinates of some elements of the ring's algebra."""
        return _flatten(rows) * self._inverse_basis

    def residues(self, lattice: SageMatrix) -> Callable[[Entries], Vector]:
        """A quick name for the class of an element of the ring modulo a lattice in it."""
        scale = _flatten(self.basis).denominator()
        to_lattice = self._inverse_basis * lattice.inverse() / scale
        modulus = int(to_lattice.denominator())
        columns = Images([integer_rows((to_lattice.transpose() * modulus).change_ring(ZZ))])

        def residue(entries: Entries) -> Vector:
            (image,) = columns.of(tuple([int(x * scale) for x in flat_coordinates(entries)]))
            return tuple([x % modulus for x in image])

        return residue

    def element(self, coordinates: Iterable[Rational]) -> Entries:
        return tuple(
            self.algebra.sum(x * c for x, c in zip(column, coordinates) if c)
            for column in zip(*self.basis)
        )

    def right_matrix(self, entries: Entries) -> SageMatrix:
        """Multiplication from the right, on rows of coordinates."""
        return self.coordinates(self.arithmetic.multiply(b, entries) for b in self.basis)

    def conjugated(self, lattice: SageMatrix, entries: Entries) -> SageMatrix:
        """The Hermite basis of `x^{-1} J x`."""
        inverse = self.arithmetic.invert(entries)
        moved = (self.arithmetic.multiply(inverse, self.element(row)) for row in lattice)
        return hermite_basis(self.coordinates(moved) * self.right_matrix(entries))

    @property
    def has_norm_one(self) -> bool:
        """Whether the group has only the elements of reduced norm 1, and not all the units."""
        return not self.arithmetic.has_all_units

    def unconjugated(self) -> tuple[AmbientRing, Callable[[Entries], Entries]]:
        """Return the ring that this one is a conjugate of, or itself, and the map from that."""
        return self, tuple

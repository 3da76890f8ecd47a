"""
What a family supplies of a whole arithmetic group: its ring, and its action on a Lorentz lattice.

A model computes with entries. The group and all its subgroups share it.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from itertools import combinations
from operator import add

from sage.all import QQ, ZZ, Integer, Rational, lcm, matrix, vector

from ..linear.lattices import hermite_basis
from ..algebra.matrices import Entries
from ..algebra.orders.matrix_order import flat_coordinates
from ..algebra.orders.order import Order
from ..algebra.scalars import rational_coordinates
from ..linear._kernel.vectors import Images, apply
from ..geometry.lorentz import LorentzLattice
from ..actions.nearby import NearbySearch, RingSearch
from ..linear.matrices import Matrix, Vector, integer_rows
from ..support.kinds import BoundaryPoint, SageMatrix, Scalar
from .arithmetic import Arithmetic


def _flatten(rows: Iterable[Entries]) -> SageMatrix:
    return matrix(QQ, [flat_coordinates(entries) for entries in rows])


class Model(ABC):
    #: Unipotent elements that are quick to find, if there are any.
    unipotents: Sequence[Entries] = ()
    #: Whether the group is that of norm 1, which has strong approximation, or all the units.
    has_norm_one = True
    is_hyperbolic = True
    #: Whether every subgroup of finite index spans the whole algebra. By Borel's density theorem
    #: that holds when the algebra is simple and has infinitely many elements of norm 1.
    is_dense = True
    is_commutative = False

    def __init__(self, arithmetic: Arithmetic) -> None:
        self.arithmetic, self.algebra = arithmetic, arithmetic.algebra

    @cached_property
    @abstractmethod
    def ring_basis(self) -> list[Entries]:
        """A basis over the integers of the ring whose units, or those of norm 1, form the group."""

    @cached_property
    def space(self) -> LorentzLattice:
        raise ValueError("the group does not act on a hyperbolic space")

    def matrix(self, entries: Entries) -> Matrix:
        raise NotImplementedError

    def lift(self, point: Vector, units: bool = False) -> Entries | None:
        """An element of norm 1, or any unit, that moves the base point there, if there is one."""
        raise NotImplementedError

    def stabilizer(self, units: bool = False) -> Iterable[Entries]:
        """Generators of the stabilizer of the base point, modulo the kernel."""
        raise NotImplementedError

    def mirrors(self) -> Iterable[Vector]:
        return ()

    def norm_values(self) -> Sequence[Scalar]:
        """The reduced norms of the group's elements are among these."""
        return [self.arithmetic.reduced_norm(self.arithmetic.read(1))]

    def polarised(self, value: Callable[[Entries], Iterable[Rational]]) -> list[list[Rational]]:
        """For each coordinate of a quadratic map on the ring, twice its Gram matrix by rows."""
        basis, size = self.ring_basis, range(len(self.ring_basis))
        squares = [list(value(x)) for x in basis]
        mixed = {(i, i): [2 * s for s in squares[i]] for i in size}
        for i, j in combinations(size, 2):
            total = value(tuple(map(add, basis[i], basis[j])))
            mixed[i, j] = mixed[j, i] = [
                x - s - t for x, s, t in zip(total, squares[i], squares[j])
            ]
        return list(map(list, zip(*(mixed[i, j] for i in size for j in size))))

    def nearby_search(self) -> NearbySearch | None:
        """Above dimension 3 the reduced norm is not quadratic."""
        if self.space.dimension > 3:
            return None
        norm = self.polarised(lambda x: rational_coordinates(self.arithmetic.reduced_norm(x)))
        scale = lcm(x.denominator() for row in norm for x in row)
        # A root of unity of the centre need not be a norm from an order that is not maximal.
        values = [scale * vector(rational_coordinates(v)) for v in self.norm_values()]
        return RingSearch(
            self.space,
            integer_rows(self.polarised(lambda x: sum(self.matrix(x), ()))),
            integer_rows([scale * x for x in row] for row in norm),
            integer_rows(v for v in values if v.denominator() == 1),
        )

    def unconjugated(self) -> tuple[Model, Callable[[Entries], Entries]]:
        """The model that this one is a conjugate of, or itself, and the map from its entries."""
        return self, tuple

    def order(self) -> Order | None:
        """The order of the entries, in which a level is an ideal. Without one it is an integer."""
        return None

    def congruence_index(self, kind: str, ideal: SageMatrix) -> Integer | None:
        """The index of a congruence subgroup by a formula, or ``None`` if there is none."""
        return None

    def violation(self, entries: Entries) -> str | None:
        if self.ring_coordinates([entries]).denominator() != 1:
            return "it does not lie in the order"
        return self.arithmetic.violation(entries)

    @cached_property
    def _inverse_ring_basis(self) -> SageMatrix:
        return _flatten(self.ring_basis).inverse()

    def ring_coordinates(self, rows: Iterable[Entries]) -> SageMatrix:
        """The matrix of the coordinates of some elements of the ring's algebra."""
        return _flatten(rows) * self._inverse_ring_basis

    def residues(self, lattice: SageMatrix) -> Callable[[Entries], Vector]:
        """A quick name for the class of an element of the ring modulo a lattice in it."""
        scale = _flatten(self.ring_basis).denominator()
        to_lattice = self._inverse_ring_basis * lattice.inverse() / scale
        modulus = int(to_lattice.denominator())
        columns = Images([integer_rows((to_lattice.transpose() * modulus).change_ring(ZZ))])

        def residue(entries: Entries) -> Vector:
            (image,) = columns.of(tuple([int(x * scale) for x in flat_coordinates(entries)]))
            return tuple([x % modulus for x in image])

        return residue

    def ring_element(self, coordinates: Iterable[Rational]) -> Entries:
        return tuple(
            self.algebra.sum(x * c for x, c in zip(column, coordinates) if c)
            for column in zip(*self.ring_basis)
        )

    def right_matrix(self, entries: Entries) -> SageMatrix:
        """Multiplication from the right, on rows of coordinates."""
        return self.ring_coordinates(self.arithmetic.multiply(b, entries) for b in self.ring_basis)

    def conjugated(self, lattice: SageMatrix, entries: Entries) -> SageMatrix:
        """The Hermite basis of `x^{-1} J x`."""
        inverse = self.arithmetic.invert(entries)
        moved = (self.arithmetic.multiply(inverse, self.ring_element(row)) for row in lattice)
        return hermite_basis(self.ring_coordinates(moved) * self.right_matrix(entries))

    def norm(self, entries: Entries) -> Rational:
        return self.space.norm_at(self.space.height(apply(self.matrix(entries), self.space.base)))

    def ideal_point(self, x: Vector) -> BoundaryPoint:
        return self.space.chart.point(x)

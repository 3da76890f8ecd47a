"""
The order whose units, or whose elements of reduced norm 1, form a whole group.

For `SL_2(O)` this is the ring of the two by two matrices over `O`, and not `O` itself. The group
and all its subgroups share the ring as ``group._ring``. Its elements are tuples of entries, and
their *coordinates* are rows with respect to its basis over the integers. A congruence subgroup is
described by a lattice of such rows. How the group acts on hyperbolic space is the job of
``model.py``.

A *whole group* is a group of this kind, as opposed to a subgroup of one, and a *family* is a class
of whole groups, such as the Bianchi groups. The *entries* of an element are the four entries of a
two by two matrix, or one quaternion, or the coefficients of an element of a group ring. The *level*
of a congruence subgroup is the ideal modulo which its elements are restricted.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from itertools import combinations_with_replacement
from operator import add
from typing import cast

from sage.all import QQ, ZZ, Integer, Rational, matrix

from ..algebra.matrices import Entries, flat_coordinates
from ..algebra.orders.order import Order
from ..algebra.quaternion.local_measure import index_in_maximal_order
from ..algebra.quaternion.places import acts_on_product
from ..linear._kernel.vectors import Images
from ..linear.lattices import hermite_basis
from ..linear.matrices import Vector, integer_rows
from ..support.kinds import SageMatrix, Scalar
from .arithmetic import Arithmetic


def _flatten(elements: Iterable[Entries]) -> SageMatrix:
    """Return the matrix with a row for each element: the rational coordinates of its entries."""
    return matrix(QQ, [flat_coordinates(entries) for entries in elements])


class AmbientRing(ABC):
    """
    An order with a basis over the integers, and the ``arithmetic`` of its elements.

    The arithmetic multiplies and inverts tuples of entries, and its ``read`` makes such a tuple
    from a number or a matrix. ``algebra`` is the algebra in which each entry lies.

    A family must give the :attr:`basis`. It replaces the attributes below, and the methods from
    :meth:`norm_values` to :meth:`unconjugated`, where their defaults do not fit.
    """

    #: Unipotent elements of the group that are quick to find, if there are any.
    unipotents: Sequence[Entries] = ()

    #: Whether the index of a congruence subgroup is the product of the indices at its primes.
    has_strong_approximation = True

    #: Whether every subgroup of finite index spans the whole algebra. By Borel's density theorem
    #: that holds when the algebra is simple and has infinitely many elements of norm 1.
    is_dense = True

    #: Whether the ring is commutative, so that every subgroup is abelian.
    is_commutative = False

    def __init__(self, arithmetic: Arithmetic) -> None:
        self.arithmetic = arithmetic
        self.algebra = arithmetic.algebra

    @cached_property
    @abstractmethod
    def basis(self) -> list[Entries]:
        """A basis of the ring over the integers."""

    def norm_values(self) -> Sequence[Scalar]:
        """
        Return a list that contains the reduced norm of every element of the group.

        A search among the elements of the ring recognises those of the group by these values.
        """
        return [self.arithmetic.reduced_norm(self.arithmetic.read(1))]

    def order(self) -> Order | None:
        """
        Return the order that each entry ranges over, in which a level is an ideal.

        ``None`` means that there is no such order. A level must then be an integer.
        """
        return None

    def congruence_index(self, kind: str, ideal: SageMatrix) -> Integer | None:
        """
        Return the index of a congruence subgroup by a formula, or ``None`` if there is no formula.

        ``kind`` is ``PRINCIPAL``, ``GAMMA0`` or ``GAMMA1``. The rows of ``ideal`` are a basis of
        the level, in the coordinates of :meth:`order`, or of this ring if there is no such order.
        """
        return None

    def lattice_index(self, lattice: SageMatrix) -> Integer | None:
        """
        Return the index of the elements in `1 + J` by a formula, or ``None`` if there is none.
        """
        order = self.order()
        if order is None or not acts_on_product(order._algebra):
            return None
        whole, part = (
            index_in_maximal_order(order, rows, self.has_norm_one)
            for rows in (order._basis_matrix, self.in_algebra(lattice))
        )
        return part // whole

    def violation(self, entries: Entries) -> str | None:
        """Return the reason why these entries give no element of the group, or else ``None``."""
        if self.coordinates([entries]).denominator() != 1:
            return "it does not lie in the order"
        return self.arithmetic.violation(entries)

    def unconjugated(self) -> tuple[AmbientRing, Callable[[Entries], Entries]]:
        """
        Return the family's own ring that this one was made from, and the map from it to this one.

        A ``ConjugateRing`` and a ``UnitRing`` wrap another ring, and this unwraps them, for callers
        that need the class or the :meth:`order` of the original. Any other ring returns itself,
        and ``tuple`` as the identity map.
        """
        return self, tuple

    @property
    def has_norm_one(self) -> bool:
        """Whether the group has only the elements of reduced norm 1, and not all the units."""
        return not self.arithmetic.has_all_units

    @cached_property
    def _inverse_basis(self) -> SageMatrix:
        """The matrix that takes the rational coordinates of the entries to those in the basis."""
        return _flatten(self.basis).inverse()

    @cached_property
    def order_basis(self) -> SageMatrix:
        """
        The coordinates of the basis of :meth:`order`, whose elements count as scalar matrices.
        """
        return self.coordinates(map(self.arithmetic.read, cast(Order, self.order())._basis))

    def in_algebra(self, lattice: SageMatrix) -> SageMatrix:
        """
        Return the Hermite basis of a lattice in rational coordinates, if the ring is its order.
        """
        return hermite_basis(lattice * ~self.order_basis * cast(Order, self.order())._basis_matrix)

    def coordinates(self, rows: Iterable[Entries]) -> SageMatrix:
        """
        Return the rational matrix whose rows are the coordinates of the elements ``rows``.

        The elements may lie anywhere in the algebra that the ring spans.
        """
        return _flatten(rows) * self._inverse_basis

    def element(self, coordinates: Iterable[Rational]) -> Entries:
        """
        Return the element with these coordinates.

        The coordinates are run through once for each entry, so they must not be an iterator.
        """
        return tuple(
            self.algebra.sum(x * c for x, c in zip(column, coordinates) if c)
            for column in zip(*self.basis)
        )

    def right_matrix(self, entries: Entries) -> SageMatrix:
        """Return the matrix of multiplication by an element from the right, on coordinate rows."""
        return self.coordinates(self.arithmetic.multiply(b, entries) for b in self.basis)

    def conjugated(self, lattice: SageMatrix, entries: Entries) -> SageMatrix:
        """
        Return the Hermite basis of `x^{-1} J x`, in coordinates.

        The rows of ``lattice`` are a basis of `J`, and `x` is the group element with ``entries``.
        """
        inverse = self.arithmetic.invert(entries)
        moved = (self.arithmetic.multiply(inverse, self.element(row)) for row in lattice)
        return hermite_basis(self.coordinates(moved) * self.right_matrix(entries))

    def residues(self, lattice: SageMatrix) -> Callable[[Entries], Vector]:
        """
        Return a quick function that names the class of an element of the ring modulo a lattice.

        The rows of ``lattice`` are the coordinates of a basis of a sublattice of finite index. Two
        elements get the same tuple of integers exactly if their difference lies in that lattice.
        """
        # An element lies in the lattice if its coordinates in the lattice's basis are integers. So
        # those coordinates modulo 1 name its class. To compute with integers only, the input is
        # multiplied by ``scale`` and the output by ``modulus``.
        scale = _flatten(self.basis).denominator()
        to_lattice = self._inverse_basis * lattice.inverse() / scale
        modulus = int(to_lattice.denominator())
        # A compiled list of one integer matrix. Its method ``of`` applies each matrix to a vector.
        columns = Images([integer_rows((to_lattice.transpose() * modulus).change_ring(ZZ))])

        def residue(entries: Entries) -> Vector:
            (image,) = columns.of(tuple([int(x * scale) for x in flat_coordinates(entries)]))
            return tuple([x % modulus for x in image])

        return residue

    def polarised(self, value: Callable[[Entries], Iterable[Rational]]) -> list[list[Rational]]:
        """
        Return the bilinear forms `q(x + y) - q(x) - q(y)` of some quadratic forms `q` on the ring.

        ``value`` takes an element to the values of all the forms `q`. The result has a list for
        each form, which holds the rows of its Gram matrix on the basis, one after the other. The
        searches for short elements of the ring need these matrices, as for the reduced norm.
        """
        on_basis = [list(value(x)) for x in self.basis]
        products = {}
        for i, j in combinations_with_replacement(range(len(self.basis)), 2):
            on_sum = value(tuple(map(add, self.basis[i], self.basis[j])))
            products[i, j] = products[j, i] = [
                x - s - t for x, s, t in zip(on_sum, on_basis[i], on_basis[j])
            ]
        # So far each pair (i, j) has a number for each form. Transpose that table.
        by_pair = [products[pair] for pair in sorted(products)]
        return list(map(list, zip(*by_pair)))

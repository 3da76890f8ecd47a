r"""
`SL_2` over an order `R` with a positive definite norm, acting on Hermitian forms.

A matrix `g` takes the form `P` to `h^\dagger P h`, where `h = g^{-1}`. So `g p_0 = P` exactly when
the columns of `g` are an orthonormal basis of the lattice `(R^2, P)`. Its vectors of value 1 are
then these columns times units, which decides whether `P` is in the orbit and lifts it.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from math import gcd

from sage.all import QQ, ZZ, Rational, matrix

from ..actions.search import short_vectors
from ..algebra import matrices
from ..algebra.matrices import Entries
from ..algebra.orders.order import basis_of
from ..algebra.quaternion.order import norm_gram, units_of_definite_order
from ..algebra.scalars import euclidean_norm
from ..geometry.hermitian import HermitianLattice
from ..geometry.lorentz import negative, restrict_form
from ..groups.model import Model
from ..linear._kernel.vectors import apply, dot, multiply, transpose
from ..linear.lattices import integral_solutions
from ..linear.matrices import Matrix, Vector, integer_rows
from ..support.kinds import Scalar
from .matrix_ring import FullMatrixRing


def _reflection_roots(gram: Matrix) -> list[Vector]:
    """The roots of an even definite lattice: those of square `2k` are `k` times a dual vector."""
    form, roots = matrix(ZZ, gram), list[Vector]()
    for k in form.inverse().denominator().divisors():
        basis = integer_rows(integral_solutions((form / k).stack(form**0)))
        for root in multiply(tuple(short_vectors(restrict_form(gram, basis), int(2 * k))), basis):
            if gcd(*root) == 1 and root > negative(root) and dot(root, apply(gram, root)) == 2 * k:
                roots.append(root)
    return sorted(roots)


class HermitianModel(Model):
    """``axes`` are a perpendicular rational basis of the boundary."""

    ring: FullMatrixRing

    def __init__(self, ring: FullMatrixRing, axes: Sequence[Scalar]) -> None:
        super().__init__(ring)
        self._axes = axes

    def _complete(self, entries: Entries) -> Entries:
        """Multiply the second column by a unit so that an orthonormal basis is in the group."""
        return entries

    def norm(self, entries: Entries) -> Rational:
        return matrices.norm(entries)

    @cached_property
    def space(self) -> HermitianLattice:
        return HermitianLattice(self._axes, self.ring.translation_parts())

    def stabilizer(self, units: bool = False) -> list[Entries]:
        one, zero = self.algebra.one(), self.algebra.zero()
        diagonals = [(u, zero, zero, one) for u in self._units()]
        found: list[Entries] = [(zero, -one, one, zero), *diagonals]
        return found if units else list(map(self._complete, found))

    def _units(self) -> Sequence[Scalar]:
        return units_of_definite_order(self.ring.order())

    def _boundary_roots(self) -> list[Vector]:
        """Roots of reflections of the boundary lattice. Each comes from an automorphism."""
        return _reflection_roots(self._boundary_gram)

    def matrix(self, entries: Entries) -> Matrix:
        a, b, c, d = self.arithmetic.invert(entries)
        a_bar, c_bar, basis = a.conjugate(), c.conjugate(), self.ring.translation_parts()
        images = [a_bar * b, c_bar * d]
        images += [a_bar * v * d + c_bar * v.conjugate() * b for v in basis]
        images += [a * c_bar, b * d.conjugate()]
        *parts, upper, lower = map(basis_of(self.ring.order()).integer_coordinates, images)
        form = self._boundary_gram
        first = (int(euclidean_norm(a)), int(euclidean_norm(c)), *apply(form, upper))
        second = (int(euclidean_norm(b)), int(euclidean_norm(d)), *apply(form, lower))
        return (first, second, *transpose(tuple(parts)))

    @cached_property
    def _boundary_gram(self) -> Matrix:
        return integer_rows(norm_gram(self.ring.translation_parts()))

    @cached_property
    def _order_gram(self) -> Matrix:
        return integer_rows(norm_gram(basis_of(self.ring.order()).elements))

    @cached_property
    def _blocks(self) -> list[Matrix]:
        r"""For each basis vector `v` of the boundary, the form `2 \mathrm{Re}(\bar x v y)`."""
        order, gram = self.ring.order(), matrix(QQ, self._order_gram)
        return [
            integer_rows(
                gram
                * basis_of(order).matrix_of(v * e for e in basis_of(order).elements).transpose()
            )
            for v in self.ring.translation_parts()
        ]

    @cached_property
    def _mixed_forms(self) -> list[Matrix]:
        """The :meth:`_blocks` with the index of `v` last."""
        return [transpose(rows) for rows in zip(*self._blocks)]

    def _column_form(self, point: Vector) -> Matrix:
        """Twice the form of ``point`` on the columns `R^2`."""
        a, c, v, gram = point[0], point[1], point[2:], self._order_gram
        mixed = tuple(apply(rows, v) for rows in self._mixed_forms)
        upper = [(*(a * x for x in row), *right) for row, right in zip(gram, mixed)]
        lower = [(*left, *(c * x for x in row)) for row, left in zip(gram, transpose(mixed))]
        return (*upper, *lower)

    def lift(self, point: Vector, units: bool = False) -> Entries | None:
        form, rank = self._column_form(point), len(self._order_gram)
        columns = short_vectors(form, 2)
        if len(columns) != 2 * self._unit_count:
            return None
        # The choice depends on the point alone, and gives (1, b; 0, 1) where it can.
        first = max(columns, key=lambda z: (not any(z[rank:]), -sum(map(abs, z)), z))
        others = sorted(columns, key=lambda z: (-sum(map(abs, z[rank:])), z[rank:], z))
        direction = self._null_vector(first)
        second = next(z for z in reversed(others) if self._null_vector(z) != direction)
        (a, c), (b, d) = self._column(first), self._column(second)
        return self._complete((a, b, c, d))

    def _null_vector(self, z: Vector) -> Vector:
        r"""`|c|^2` and `a \bar c`, shared by columns of value 1 that differ by a unit."""
        a, c = z[: len(z) // 2], z[len(z) // 2 :]
        return tuple(
            dot(x, apply(form, c))
            for x, form in [(c, self._order_gram), *((a, b) for b in self._blocks)]
        )

    def _column(self, z: Vector) -> tuple[Scalar, Scalar]:
        rank, combination = len(z) // 2, basis_of(self.ring.order()).combination
        return combination(z[:rank]), combination(z[rank:])

    @cached_property
    def _unit_count(self) -> int:
        return len(self._units())

    def mirrors(self) -> list[Vector]:
        swap = self.space.flag[0]
        return [swap, *((0, 0, *root) for root in self._boundary_roots())]

r"""
`SL_2` over an order `R` with a positive definite norm, acting on Hermitian forms.

A matrix `g` takes the form `P` to `h^\dagger P h`, where `h = g^{-1}`. So `g p_0 = P` exactly when
the columns of `g` are an orthonormal basis of the lattice `(R^2, P)`. Its vectors of value 1 are
then these columns times units, which decides whether `P` is in the orbit and lifts it.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from sage.all import QQ, cached_method, matrix

from ..algebra.forms import isometry_generators
from ..algebra.matrices import Entries
from ..algebra.order import Order
from ..algebra.quaternion_order import norm_gram, units_of_definite_order
from ..algebra.scalars import euclidean_norm
from ..geometry._kernel.vectors import apply, combine, dot, multiply, primitive, transpose
from ..geometry.hermitian import HermitianSpace
from ..geometry.lorentz import Matrix, Vector
from ..geometry.orbits import closure
from ..geometry.search import short_vectors
from ..support.exact import Value, integer_rows
from .arithmetic import ArithmeticGroup
from .congruence import CongruenceSubgroup
from .index_formulas import index_over_order
from .levels import matrix_congruence_subgroup
from .matrix_group import MatrixGroup


def _reflection_roots(gram: Matrix) -> list[Vector]:
    """The roots of all the reflections of a positive definite lattice of small rank."""
    rank, generators = len(gram), isometry_generators(gram)
    identity = integer_rows(matrix.identity(rank))
    roots = set()
    for m in closure([identity], lambda m: [multiply(m, g) for g in generators]):
        if sum(m[i][i] for i in range(rank)) == rank - 2 and multiply(m, m) == identity:
            moves = (combine(1, image, -1, e) for image, e in zip(transpose(m), identity))
            roots.add(primitive(next(move for move in moves if any(move))))
    return sorted(roots)


class HermitianGroup(MatrixGroup, ArithmeticGroup):
    r"""
    The base of the Vahlen, quaternion and Bianchi groups.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: QuaternionSL2(-1, -1)([[1, 1/2], [0, 1]])
        Traceback (most recent call last):
        ...
        ValueError: not an element of SL_2((-1,-1/Z)): the entry 1/2 is not in the order
    """

    def _axes(self) -> tuple[Value, ...]:
        """A perpendicular rational basis of the boundary."""
        raise NotImplementedError

    def _order(self) -> Order:
        raise NotImplementedError

    def _complete(self, entries: Entries) -> Entries | None:
        """Multiply the second column by a unit so that an orthonormal basis is in the group."""
        raise NotImplementedError

    def _translation_parts(self) -> tuple[Value, ...]:
        return self._order()._basis

    def _units(self) -> Sequence[Value]:
        return units_of_definite_order(self._order())

    def _boundary_roots(self) -> list[Vector]:
        """Roots of reflections of the boundary lattice. Each comes from an automorphism."""
        return _reflection_roots(self._boundary_gram())

    def _vector_coordinates(self, vectors: Iterable[Value]) -> Matrix:
        return integer_rows(self._order()._matrix_of(vectors))

    def _entry_violation(self, entries: Entries) -> str | None:
        outside = [x for x in entries if x not in self._order()]
        return f"the entry {outside[0]} is not in the order" if outside else None

    def coefficient_order(self) -> Order:
        r"""
        The order that the entries lie in.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: QuaternionSL2(-1, -3).coefficient_order().discriminant()
            12
        """
        return self._order()

    @cached_method
    def _lorentz_space(self) -> HermitianSpace:
        return HermitianSpace(self._axes(), self._translation_parts())

    def _lorentz_matrix(self, element: Value) -> Matrix:
        a, b, c, d = self._invert(element._entries)
        a_bar, c_bar, basis = a.conjugate(), c.conjugate(), self._translation_parts()
        images = [a_bar * b, c_bar * d]
        images += [a_bar * v * d + c_bar * v.conjugate() * b for v in basis]
        *parts, upper, lower = self._vector_coordinates([*images, a * c_bar, b * d.conjugate()])
        form = self._boundary_gram()
        first = (int(euclidean_norm(a)), int(euclidean_norm(c)), *apply(form, upper))
        second = (int(euclidean_norm(b)), int(euclidean_norm(d)), *apply(form, lower))
        return (first, second, *transpose(tuple(parts)))

    @cached_method
    def _boundary_gram(self) -> Matrix:
        return integer_rows(norm_gram(self._translation_parts()))

    @cached_method
    def _order_gram(self) -> Matrix:
        return integer_rows(norm_gram(self._order()._basis))

    @cached_method
    def _blocks(self) -> list[Matrix]:
        r"""For each basis vector `v` of the boundary, the form `2 \mathrm{Re}(\bar x v y)`."""
        order, gram = self._order(), matrix(QQ, self._order_gram())
        return [
            integer_rows(gram * order._matrix_of(v * e for e in order._basis).transpose())
            for v in self._translation_parts()
        ]

    @cached_method
    def _mixed_forms(self) -> list[Matrix]:
        """The :meth:`_blocks` with the index of `v` last."""
        return [transpose(rows) for rows in zip(*self._blocks())]

    def _column_form(self, point: Vector) -> Matrix:
        """Twice the form of ``point`` on the columns `R^2`."""
        a, c, v, gram = point[0], point[1], point[2:], self._order_gram()
        mixed = tuple(apply(rows, v) for rows in self._mixed_forms())
        upper = [(*(a * x for x in row), *right) for row, right in zip(gram, mixed)]
        lower = [(*left, *(c * x for x in row)) for row, left in zip(gram, transpose(mixed))]
        return (*upper, *lower)

    def _lift(self, point: Vector) -> Value | None:
        form, rank = self._column_form(point), len(self._order_gram())
        columns = short_vectors(form, 2)
        if len(columns) != 2 * self._unit_count():
            return None
        # The choice depends on the point alone, and gives (1, b; 0, 1) where it can.
        first = max(columns, key=lambda z: (not any(z[rank:]), -sum(map(abs, z)), z))
        others = sorted(columns, key=lambda z: (-sum(map(abs, z[rank:])), z[rank:], z))
        direction = self._null_vector(first)
        second = next(z for z in reversed(others) if self._null_vector(z) != direction)
        (a, c), (b, d) = self._column(first), self._column(second)
        entries = self._complete((a, b, c, d))
        return None if entries is None else self._make(entries)

    def _null_vector(self, z: Vector) -> Vector:
        r"""`|c|^2` and `a \bar c`, shared by columns of value 1 that differ by a unit."""
        a, c = z[: len(z) // 2], z[len(z) // 2 :]
        return tuple(
            dot(x, apply(form, c))
            for x, form in [(c, self._order_gram()), *((a, b) for b in self._blocks())]
        )

    def _column(self, z: Vector) -> tuple[Value, Value]:
        rank, combination = len(z) // 2, self._order()._combination
        return combination(z[:rank]), combination(z[rank:])

    @cached_method
    def _unit_count(self) -> int:
        return len(self._units())

    def _stabilizer_elements(self) -> list[Value]:
        one, zero = self._algebra.one(), self._algebra.zero()
        diagonals = [(u, zero, zero, one) for u in self._units()]
        completed = map(self._complete, [(zero, -one, one, zero), *diagonals])
        return [self._make(entries) for entries in completed if entries is not None]

    def _mirrors(self) -> list[Vector]:
        swap = self._lorentz_space()._flag[0]
        return [swap, *((0, 0, *root) for root in self._boundary_roots())]

    @cached_method
    def _ring_basis(self) -> list[Entries]:
        zero = self._algebra.zero()
        return [
            tuple(x if k == place else zero for k in range(4))
            for place in range(4)
            for x in self._order()._basis
        ]

    def _right_matrix(self, element: Value) -> Value:
        a, b, c, d = map(self._order()._right_matrix, element._entries)
        on_a_row = matrix.block([[a, b], [c, d]], subdivide=False)
        return matrix.block_diagonal([on_a_row, on_a_row], subdivide=False)

    def _congruence_subgroup(self, kind: str, level: Any) -> CongruenceSubgroup:
        return matrix_congruence_subgroup(self, kind, level)

    def _congruence_index(self, kind: str, ideal: Value) -> Value | None:
        return index_over_order(self._order(), kind, ideal)

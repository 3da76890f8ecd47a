r"""
The Lorentz lattice of Hermitian forms `(a, c, v)`, and its upper half-space.

The form is `ac - |v|^2`. The point `y + r i_n` is the ray of `(1, |y|^2 + r^2, -y)`, so the base
point `i_n` is `(1, 1, 0)` and infinity is `(0, 1, 0)`. The half-space with normal `(a, c, v)` is
`a |z|^2 + 2 \mathrm{Re}(\bar v z) + c > 0`.

Boundary points have rational coordinates along perpendicular *axes*: `1, i, j, k`, or
`1, \sqrt{-d}`, or `1, i_1, \ldots, i_{n-1}`. The part `v` of a vector has integer coordinates in a
basis of the order instead.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sage.all import AA, QQ, Infinity, PolynomialRing, block_diagonal_matrix, matrix, parent, vector

from ..algebra.scalars import convert, euclidean_norm, inner_product
from ..support.exact import Value, integer_rows, rational
from .half_space import HalfSpace, HalfSpacePoint
from .lorentz import LorentzSpace, Vector, integral_direction


class HermitianSpace(LorentzSpace):
    r"""
    The Lorentz space of a group of two by two matrices.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: space = BianchiGroup(5).lorentz_space()
        sage: space.to_half_space((2, 3, 1, 1)), space.to_half_space((2, 3, 1, 0))
        (-1/2*a - 1/2, (-1/2, 1.118033988749895?))
    """

    def __init__(self, axes: Sequence[Value], basis: Sequence[Value]) -> None:
        self._axes = tuple(axes)
        self._algebra = parent(axes[0])
        self._weights = vector(QQ, [euclidean_norm(axis) for axis in axes])
        self._basis = matrix(QQ, [self._coordinates(x) for x in basis])
        self._inverse_basis = self._basis.inverse()
        inner = self._basis * matrix.diagonal(self._weights) * self._basis.transpose()
        gram = block_diagonal_matrix(matrix(QQ, [[0, 1], [1, 0]]), -2 * inner)
        zeros = (0,) * len(axes)
        # This order of directions gives the chamber of Kiefer's example.
        directions = [*self._inverse_basis[1:], self._inverse_basis[0]]
        flag = ((1, -1, *zeros), *((0, 0, *integral_direction(row)) for row in directions))
        super().__init__(integer_rows(gram * gram.denominator()), (1, 1, *zeros), flag)
        self._infinity = (0, 1, *zeros)

    def __reduce__(self) -> tuple[Any, ...]:
        return HermitianSpace, (self._axes, [self._boundary_point(row) for row in self._basis])

    def _coordinates(self, y: Any) -> Value:
        """The coordinates along the axes of a boundary point, or of a list that gives them."""
        if isinstance(y, list | tuple):
            if len(y) != len(self._axes):
                raise ValueError(
                    f"a boundary point has {len(self._axes)} coordinates, not {len(y)}"
                )
            return vector(QQ, [rational(entry, "a coordinate") for entry in y])
        y = convert(self._algebra, y)
        found = vector(QQ, [inner_product(y, x) / w for x, w in zip(self._axes, self._weights)])
        if self._boundary_point(found) != y:
            raise ValueError(f"{y} is not a point of the boundary")
        return found

    def _boundary_point(self, coordinates: Sequence[Any]) -> Value:
        return self._algebra.sum(axis * x for x, axis in zip(coordinates, self._axes))

    def _length(self, coordinates: Value) -> Value:
        return self._weights.dot_product(coordinates.pairwise_product(coordinates))

    def _split(self, x: Sequence[Any]) -> tuple[Value, Value, Value]:
        """`a`, `c`, and `v` along the axes."""
        return QQ(x[0]), QQ(x[1]), vector(QQ, x[2:]) * self._basis

    def _join(self, a: Any, c: Any, v: Value) -> Vector:
        return integral_direction([a, c, *(v * self._inverse_basis)])

    def _vector_at(self, y: Value, squared_height: Any) -> Vector:
        return self._join(1, self._length(y) + squared_height, -y)

    def _read_point(self, point: Any) -> Vector:
        if not isinstance(point, HalfSpacePoint):
            return super()._read_point(point)
        square = rational(point.height**2, "the square of the height")
        return self._vector_at(self._coordinates(point.boundary), square)

    def _show_ideal(self, x: Vector) -> Any:
        return self.to_half_space(x)

    def _half_space(self, normal: Vector) -> HalfSpace:
        a, c, v = self._split(normal)
        return HalfSpace(a, self._boundary_point(v), c)

    def _polynomial(self, normal: Vector) -> Value:
        """The polynomial that is positive where a half-space meets the boundary."""
        ring = PolynomialRing(QQ, len(self._axes), [f"z{h}" for h in range(len(self._axes))])
        a, c, v = self._split(normal)
        return c + ring.sum(
            w * z * (a * z + 2 * b) for w, z, b in zip(self._weights, ring.gens(), v)
        )

    def to_half_space(self, x: Sequence[Any]) -> Any:
        r"""
        The :class:`HalfSpacePoint`, the boundary point or the infinity that a vector stands for.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: space = VahlenGroup(1).lorentz_space()
            sage: [space.to_half_space(x) for x in [(1, 1, 0), (0, 1, 0), (4, 1, -2)]]
            [(0, 1), +Infinity, 1/2]
        """
        a, c, v = self._split(x)
        square = a * c - self._length(v)
        if square < 0 or a + c <= 0:
            raise ValueError(f"{x} lies outside hyperbolic space")
        if not a:
            return Infinity
        y = self._boundary_point(-v / a)
        if not square:
            return y
        return HalfSpacePoint(y, (square.sqrt() if square.is_square() else AA(square).sqrt()) / a)

    def _slice(
        self, normals: Sequence[Vector], origin: Any, directions: Sequence[Any]
    ) -> tuple[HermitianSpace, list[Vector]]:
        """The half-space above an affine subspace of the boundary, and the half-spaces' traces."""
        start, weights = self._coordinates(origin), matrix.diagonal(self._weights)
        axes: list[Value] = []
        for direction in map(self._coordinates, directions):
            for axis in axes:
                direction -= (direction * weights * axis) / self._length(axis) * axis
            if not direction:
                raise ValueError("the directions of a slice must be linearly independent")
            axes.append(direction)
        if not axes:
            raise ValueError("a slice needs at least one direction")
        elements = [self._boundary_point(axis) for axis in axes]
        space = HermitianSpace(elements, elements)
        project = matrix(QQ, [weights * axis / self._length(axis) for axis in axes])
        traces = []
        for a, c, v in map(self._split, normals):
            constant = a * self._length(start) + 2 * (v * weights * start) + c
            traces.append(space._join(a, constant, project * (v + a * start)))
        return space, traces

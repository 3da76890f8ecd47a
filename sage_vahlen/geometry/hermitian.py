r"""
The Lorentz lattice of a group of two by two matrices, which consists of Hermitian forms.

The entries of the matrices lie in an order of a number field, a quaternion algebra or a Clifford
algebra. The boundary of the upper half-space lies in that algebra, and `y + r i_n` is the point at
the height `r` above the boundary point `y`. The lattice is the hyperboloid model of the same space
(``lorentz.py``): a point is a ray of vectors with positive square, and a half-space consists of the
points that have a positive product with its *normal*.

A vector `(a, c, v)` has real parts `a` and `c` and a boundary point `v`, and its square is a
positive multiple of `ac - |v|^2`. The point `y + r i_n` of the upper half-space is the ray of
`(1, |y|^2 + r^2, -y)`. So the base point `i_n` is `(1, 1, 0)`, and infinity is `(0, 1, 0)`. The
half-space with the normal `(a, c, v)` is `a |z|^2 + 2 \mathrm{Re}(\bar v z) + c > 0`.

Two bases of the boundary occur. Users' points have rational coordinates along perpendicular *axes*:
`1, i, j, k`, or `1, \sqrt{-d}`, or `1, i_1, \ldots, i_{n-1}`. In a lattice vector, `v` has integer
coordinates in a basis of the order instead.

The Vahlen groups, the Bianchi groups and `SL_2` over quaternions build this lattice. Because
infinity is a lattice vector, their half-spaces have rational centres, and their polyhedra can be
cut by vertical subspaces (*slices*).
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from sage.all import QQ, PolynomialRing, Rational, block_diagonal_matrix, matrix, parent, vector

from ..algebra.scalars import convert, euclidean_norm
from ..linear.matrices import Vector, integer_rows
from ..support.kinds import BoundaryPoint, Recipe, SageVector, Scalar
from .half_space import HalfSpace
from .half_space_chart import HalfSpaceChart, along_axes, read_coordinates
from .lorentz import LorentzLattice, integral_direction, perpendicular_basis


class HermitianLattice(LorentzLattice):
    """
    The lattice of the forms `(a, c, v)` with integers `a` and `c`, and `v` in the span of
    ``basis``.

    ``axes`` are perpendicular elements of an algebra that span the same rational space as
    ``basis``.
    """

    def __init__(self, axes: Sequence[Scalar], basis: Sequence[Scalar]) -> None:
        """Build the Gram matrix, scaled to be integral, with the base point `i_n`."""
        self.axes = tuple(axes)
        self.algebra = parent(axes[0])
        #: The squared lengths of the axes.
        self.weights = vector(QQ, [euclidean_norm(axis) for axis in axes])
        #: Its rows are the elements of the basis, in coordinates along the axes.
        self.basis = matrix(QQ, [self.coordinates(x) for x in basis])
        self.inverse_basis = self.basis.inverse()

        boundary_gram = self.basis * matrix.diagonal(self.weights) * self.basis.transpose()
        gram = block_diagonal_matrix(matrix(QQ, [[0, 1], [1, 0]]), -2 * boundary_gram)
        zeros = (0,) * len(axes)
        # The flag is an ordered basis of the vectors perpendicular to the base point. Its order
        # decides which fundamental cone of the base point's stabilizer is chosen. With the vertical
        # direction first and the real axis last, that is the cone of the example in A. Kiefer, On
        # units in orders in 2-by-2 matrices over quaternion algebras with rational center.
        directions = [*self.inverse_basis[1:], self.inverse_basis[0]]
        flag = ((1, -1, *zeros), *((0, 0, *integral_direction(row)) for row in directions))
        base_point = (1, 1, *zeros)
        super().__init__(integer_rows(gram * gram.denominator()), base_point, flag, self._own_chart)
        self.infinity = (0, 1, *zeros)

    def __reduce__(self) -> Recipe:
        given = (self.axes, [self.boundary_point(row) for row in self.basis])
        # ``origin`` is the base point i_n, and ``base`` differs from it after ``centred_at``.
        if self.base == self.origin:
            return HermitianLattice, given
        return LorentzLattice.centred_at, (HermitianLattice(*given), self.base)

    def _own_chart(self) -> HalfSpaceChart:
        r"""
        Return the translation to the upper half-space, for the attribute ``chart``.

        It takes `(a, c, v)` to the Hermitian matrix `(c, -v; -\bar v, a)`; see
        ``half_space_chart.py``.
        """
        swap = matrix(QQ, [[0, 1], [1, 0]])
        columns = block_diagonal_matrix(swap, -self.basis.transpose(), subdivide=False)
        return HalfSpaceChart(self.algebra, columns, self.axes)

    def picture_directions(self) -> Sequence[Sequence[Rational]]:
        """Return the vectors for the axes of a picture: along the boundary, and last upwards."""
        horizontal = [[0, 0, *-row] for row in self.inverse_basis]
        return [*horizontal, [-1, 1] + [0] * len(horizontal)]

    def coordinates(self, y: BoundaryPoint) -> SageVector:
        """Return the coordinates along the axes of a boundary point, or check a list of them."""
        if isinstance(y, list | tuple):
            return vector(QQ, read_coordinates(y, len(self.axes)))
        y = convert(self.algebra, y)
        found = vector(QQ, along_axes(y, self.axes))
        if self.boundary_point(found) != y:
            raise ValueError(f"{y} is not a point of the boundary")
        return found

    def boundary_point(self, coordinates: Iterable[Rational]) -> Scalar:
        """Return the element of the algebra that has these coordinates along the axes."""
        return self.algebra.sum(axis * x for x, axis in zip(coordinates, self.axes))

    def _squared_length(self, coordinates: SageVector) -> Rational:
        return self.weights.dot_product(coordinates.pairwise_product(coordinates))

    def split(self, x: Sequence[Rational]) -> tuple[Rational, Rational, SageVector]:
        """
        Return the parts `a`, `c` and `v` of a vector, with `v` in coordinates along the axes.
        """
        return QQ(x[0]), QQ(x[1]), vector(QQ, x[2:]) * self.basis

    def join(self, a: Rational, c: Rational, v: SageVector) -> Vector:
        """
        Return the primitive lattice vector on the ray of `(a, c, v)`, with `v` along the axes.
        """
        return integral_direction([a, c, *(v * self.inverse_basis)])

    def null_vector_at(self, y: BoundaryPoint) -> Vector:
        """Return the primitive lattice vector of a finite rational boundary point."""
        coordinates = self.coordinates(y)
        return self.join(1, self._squared_length(coordinates), -coordinates)

    def half_space(self, normal: Vector) -> HalfSpace:
        """Return the half-space of ``normal`` as one side of a Euclidean sphere or hyperplane."""
        a, c, v = self.split(normal)
        return HalfSpace(a, self.boundary_point(v), c)

    def polynomial(self, normal: Vector) -> Any:
        r"""
        Return the polynomial that is positive at the boundary points in a half-space.

        It is `a |z|^2 + 2 \mathrm{Re}(\bar v z) + c` for the normal `(a, c, v)`. Its variables
        ``z0``, ``z1``, ... are the coordinates of `z` along the axes.
        """
        ring = PolynomialRing(QQ, len(self.axes), [f"z{h}" for h in range(len(self.axes))])
        a, c, v = self.split(normal)
        terms = zip(self.weights, ring.gens(), v)
        return c + ring.sum(weight * z_h * (a * z_h + 2 * v_h) for weight, z_h, v_h in terms)

    def slice(
        self, normals: Sequence[Vector], origin: BoundaryPoint, directions: Sequence[BoundaryPoint]
    ) -> tuple[HermitianLattice, list[Vector]]:
        """
        Restrict half-spaces to the part of hyperbolic space above an affine subspace of the
        boundary.

        The subspace goes through ``origin`` along ``directions``. The result is the lattice of the
        smaller hyperbolic space, in which ``origin`` is 0, and the restrictions of ``normals`` to
        it.
        """
        start = self.coordinates(origin)
        weights = matrix.diagonal(self.weights)
        given = list(map(self.coordinates, directions))
        axes = perpendicular_basis(weights, given)
        if len(axes) < len(given):
            raise ValueError("the directions of a slice must be linearly independent")
        if not axes:
            raise ValueError("a slice needs at least one direction")
        elements = [self.boundary_point(axis) for axis in axes]
        subspace = HermitianLattice(elements, elements)

        projection = matrix(QQ, [weights * axis / self._squared_length(axis) for axis in axes])
        restricted = []
        for a, c, v in map(self.split, normals):
            # Substitute start + z for z in the inequality. Since z lies in the span of the new
            # axes, only the projection of the linear coefficient matters.
            constant = a * self._squared_length(start) + 2 * (v * weights * start) + c
            restricted.append(subspace.join(a, constant, projection * (v + a * start)))
        return subspace, restricted

r"""
A group of quaternions of reduced norm 1, as isometries of a product of hyperbolic spaces.

There is a *factor* for each split place of the algebra, where an element `h` is a matrix of
determinant 1. We write a Hermitian matrix by four real coordinates, those of the identity and of
Pauli's matrices. Hyperbolic 3-space is then the hyperboloid `t^2 - |w|^2 = 1` of the `(t, w)`, and
its boundary consists of the `(1, u)` with `|u| = 1`. The plane has the last coordinate 0.

The *point* of `h` is `h^* h`, in each factor. Its dot product with a point `x` of the hyperboloid
is `\cosh d(h x, p_0)`, where `p_0 = (1, 0, 0, 0)` is the base point. The *pairing* is the sum of
these over the factors, and the *size* of `h` is its pairing with `p_0`.

Elements are exact: they are the rows of a ``MultiplicationTable``. They matter only up to sign,
since `-1` acts trivially. All else in this file is floating point.
"""

from __future__ import annotations

from math import factorial, pi

import numpy as np
from sage.all import QQ

from ....algebra.quaternion.places import STANDARD_POINT, HalfPlanePoint, places, rounded_matrices
from ....algebra.quaternion.table import MultiplicationTable
from ....linear.arrays import modulo_2_64, product
from ....linear.lattices import hermite_basis
from ....linear.matrices import Array, integer_array
from ....support.kinds import Algebra, SageMatrix, Scalar

#: The base point in each factor. It lies away from the point that `i` and `j` fix, since a
#: stabilizer of order `n` would multiply the number of boxes in a covering by `n`.
BASE_POINT = (QQ(3) / 4, QQ(1) / 2)
#: The matrices of the order's basis are correct to this many bits after the binary point, before
#: they are rounded to doubles.
_BITS = 100
#: The number of random points from which the volume of a ball is estimated.
_VOLUME_SAMPLES = 300

_PAULI = np.array([[[1, 0], [0, 1]], [[1, 0], [0, -1]], [[0, 1], [1, 0]], [[0, -1j], [1j, 0]]])


def combinations(rows: Array, matrices: Array) -> Array:
    """
    Return the linear combinations of some complex arrays that have the real coefficients ``rows``.
    """
    # A product of matrices would start BLAS's threads, which costs more than they save here.
    flat = np.ascontiguousarray(matrices).reshape(len(matrices), -1).view(float)
    found = np.einsum("...i,ij->...j", rows.astype(float), flat, order="C")
    return found.view(complex).reshape(*rows.shape[:-1], *matrices.shape[1:])


def hermitian_matrices(points: Array) -> Array:
    """Return the matrix with the four coordinates of each point."""
    return combinations(points, _PAULI)


def points_of(h: Array) -> Array:
    """Return the four coordinates of `h^* h`, for each matrix `h` in the last two axes."""
    first, second = h[..., 0], h[..., 1]
    squares = [(column.real**2 + column.imag**2).sum(axis=-1) for column in (first, second)]
    corner = (second.conj() * first).sum(axis=-1)
    halves = [(squares[0] + squares[1]) / 2, (squares[0] - squares[1]) / 2]
    return np.stack([*halves, corner.real, corner.imag], axis=-1)


class ProductAction:
    r"""
    The group of the elements of reduced norm 1 in `\pm(1 + J)`.

    The rows of ``lattice`` are a basis of `J`, in the rational coordinates of ``algebra``. It must
    be closed under products, and is an order if the group is that of an order. The ``covolume`` of
    the group need only be roughly right.
    """

    def __init__(self, algebra: Algebra, lattice: SageMatrix, covolume: float) -> None:
        """Make the order's table and matrices, and the random numbers for hashes and volumes."""
        self.covolume = covolume
        # The group lies in the order Z + J, and 1 is the first rational basis element.
        order = hermite_basis(lattice.stack(lattice.parent().one()[0]))
        self.table = MultiplicationTable(algebra, order, BASE_POINT)
        #: The dimension of each place's hyperbolic space, or 0 if it has none. Those come last.
        self.place_dimensions = [place.dimension for place in places(algebra)]
        self.dimensions = tuple(filter(None, self.place_dimensions))
        #: The matrix of each basis element at each place, with the axes in that order.
        self.basis_matrices = self._basis_at(BASE_POINT)
        #: The same for the point that `i` and `j` fix, in place of the base point.
        self.standard_matrices = self._basis_at(STANDARD_POINT)

        to_lattice = self.table.basis * ~lattice
        self._modulus = int(to_lattice.denominator())
        self._to_lattice = integer_array(to_lattice * self._modulus)
        random = np.random.default_rng(0)
        #: The coefficients of the linear function behind :meth:`keys`.
        self._key_weights = random.integers(2**63, size=self.table.rank, dtype=np.uint64)
        #: Random points of the simplex whose coordinates have a sum of at most 1.
        self._shares = random.dirichlet([1] * (len(self.dimensions) + 1), _VOLUME_SAMPLES)[:, 1:]

    def _basis_at(self, base_point: HalfPlanePoint) -> Array:
        """Return the matrices of the order's basis for a base point, correctly rounded."""
        scaled = rounded_matrices(self.table.algebra, self.table.basis, base_point, _BITS)
        parts = np.ascontiguousarray(scaled / 2**_BITS, dtype=float)
        return parts.view(complex).reshape(self.table.rank, -1, 2, 2)

    def is_congruent(self, rows: Array) -> Array:
        """Return for each element whether it lies in `1 + J`. This is exact."""
        return (product(rows - self.table.one, self._to_lattice) % self._modulus == 0).all(axis=1)

    def quaternions(self, rows: Array) -> list[Scalar]:
        """Return elements of the group as quaternions, each with a sign that puts it in `1 + J`."""
        signs = np.where(self.is_congruent(rows), 1, -1)
        return self.table.quaternions(rows * signs[:, None])

    def members(self, rows: Array) -> Array:
        """Return those of some elements of the order that lie in the group. This is exact."""
        rows = rows[self.is_congruent(rows) | self.is_congruent(-rows)]
        return rows[self.table.has_norm_one(rows)]

    def are_equal(self, left: Array, right: Array) -> bool:
        """Return whether each row of ``left`` equals that of ``right``, up to sign."""
        return bool(((left == right).all(axis=-1) | (left == -right).all(axis=-1)).all())

    def keys(self, rows: Array) -> Array:
        """Return a hash of each element up to sign. Equal hashes only suggest equal elements."""
        return abs((modulo_2_64(rows) @ self._key_weights).view(np.int64))

    def product_keys(self, left: Array, right: Array, pairs: Array) -> Array:
        """Return the keys of ``left[i] * right[j]`` for the columns `(i, j)` of ``pairs``."""
        # The hash is linear, so that of a product is bilinear, and no product need be made.
        forms = modulo_2_64(left) @ (modulo_2_64(self.table.constants) @ self._key_weights)
        hashes = np.einsum("ni,ni->n", forms[pairs[0]], modulo_2_64(right)[pairs[1]])
        return abs(hashes.view(np.int64))

    def matrices(self, rows: Array) -> Array:
        """Return the complex matrix of each element in each factor."""
        return combinations(rows, self.basis_matrices[:, : len(self.dimensions)])

    def points(self, rows: Array) -> Array:
        """Return the point of each element, with the axes element, factor and coordinate."""
        return points_of(self.matrices(rows))

    def sizes(self, rows: Array) -> Array:
        return self.points(rows)[..., 0].sum(axis=1)

    def standard_sizes(self, rows: Array) -> Array:
        """
        Return the sizes as seen from the point that `i` and `j` fix, rounded so that ties stay
        ties.

        An element of small size there has small coefficients.
        """
        h = combinations(rows, self.standard_matrices[:, : len(self.dimensions)])
        return points_of(h)[..., 0].sum(axis=1).astype(np.float32)

    def expected_count(self, size: float) -> float:
        """Estimate the number of elements up to a size: the volume of a ball over the covolume."""
        # The excesses s = cosh(d) - 1 of the factors fill a simplex. In terms of s, the volume has
        # the density 2 pi in the plane, and 4 pi sinh(d) in space.
        factors = len(self.dimensions)
        total = size - factors
        s = self._shares * total
        densities = np.where(np.array(self.dimensions) == 2, 2 * pi, 4 * pi * np.sqrt(s * (s + 2)))
        volume = total**factors / factorial(factors) * densities.prod(axis=1).mean()
        return float(volume / self.covolume)

    def size_for(self, count: int) -> float:
        """Return a size up to which about ``count`` elements are expected."""
        factors = len(self.dimensions)
        low, high = 0.0, 1.0
        while self.expected_count(factors + high) < count:
            low, high = high, 2 * high
        for _ in range(8):
            middle = (low + high) / 2
            is_enough = self.expected_count(factors + middle) >= count
            low, high = (low, middle) if is_enough else (middle, high)
        return factors + high

    def random_isometry(self, size: float, random: np.random.Generator) -> Array:
        """Return for each place a matrix of determinant 1, at random from the ball of this size."""
        found = np.tile(np.eye(2, dtype=complex), (len(self.place_dimensions), 1, 1))
        # The volume in a factor grows as cosh(d) to one less than the dimension. With these weights
        # the points are spread about evenly. The last share is what is not used of the size.
        shares = random.dirichlet([*(dimension - 1 for dimension in self.dimensions), 1])
        for k, dimension in enumerate(self.dimensions):
            distance = np.arccosh(1 + shares[k] * (size - len(self.dimensions)))
            direction = random.normal(size=dimension)
            turn = combinations(direction / np.linalg.norm(direction), _PAULI[1 : dimension + 1])
            found[k] = np.cosh(distance / 2) * _PAULI[0] + np.sinh(distance / 2) * turn
        return found

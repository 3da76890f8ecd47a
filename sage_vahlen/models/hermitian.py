r"""
The action of `SL_2` over an order `R` with a positive definite norm on Hermitian forms.

The Hermitian forms make up a Lorentz lattice, whose quadratic form is a multiple of the
determinant. The positive definite ones are the points of hyperbolic space. A matrix is the tuple of
its four entries. ``groups/model.py`` documents the methods of a ``Model``.

The lattice point `(A, C, v)` is the form `P = (A, v; \bar v, C)` on the columns `R^2`. A matrix `g`
takes `P` to `h^\dagger P h`, where `h = g^{-1}` and `\dagger` is the conjugate transpose. The base
point `p_0` is the identity matrix. So `g p_0 = P` exactly when the columns of `g` are an
orthonormal basis of `(R^2, P)`. The vectors of value 1 are then these columns times units, and one
search for short vectors decides whether `P` is in the orbit and finds `g`.

The modular, Bianchi, quaternion and Vahlen groups each have a subclass of this model.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from math import gcd

from sage.all import QQ, ZZ, Rational, matrix

from ..algebra import matrices
from ..algebra.matrices import Entries
from ..algebra.quaternion.order import norm_gram, units_of_definite_order
from ..algebra.real_extension import boundary_axes
from ..algebra.scalars import euclidean_norm
from ..geometry.hermitian import HermitianLattice
from ..geometry.lorentz import negative, restrict_form
from ..groups.model import Model
from ..linear._kernel.vectors import apply, dot, multiply, transpose
from ..linear.lattices import integral_solutions
from ..linear.matrices import Matrix, Vector, integer_rows
from ..linear.reduced_form import short_vectors
from ..support.kinds import Scalar
from .matrix_ring import FullMatrixRing


class HermitianModel(Model):
    """
    The action of the two by two matrices of ``ring`` on Hermitian forms.

    The *boundary lattice* consists of the `b` for which `(1, b; 0, 1)` lies in the group, and the
    corner `v` of a form lies in it. Its basis is ``ring.translation_parts()``. A column `(x, y)` of
    `R^2` is stored as the coordinates of `x` in the order, followed by those of `y`.
    """

    ring: FullMatrixRing

    def __init__(self, ring: FullMatrixRing) -> None:
        super().__init__(ring)
        #: A perpendicular rational basis of the boundary, along which users give their points.
        self._axes = boundary_axes(self.algebra)

    @cached_property
    def space(self) -> HermitianLattice:
        return HermitianLattice(self._axes, self.ring.translation_parts())

    @cached_property
    def _units(self) -> Sequence[Scalar]:
        """The finitely many units of the order `R`."""
        return units_of_definite_order(self.ring.order())

    @cached_property
    def _boundary_gram(self) -> Matrix:
        r"""The matrix of `2 \mathrm{Re}(\bar v w)` on the boundary lattice."""
        return integer_rows(norm_gram(self.ring.translation_parts()))

    @cached_property
    def _order_gram(self) -> Matrix:
        r"""The matrix of `2 \mathrm{Re}(\bar x y)` on the order."""
        return integer_rows(norm_gram(self.ring.order()._basis))

    def norm(self, entries: Entries) -> Rational:
        r"""Return `|a|^2 + |b|^2 + |c|^2 + |d|^2`, which is `2 \cosh` of how far `p_0` is moved."""
        return matrices.norm(entries)

    def _with_norm_one(self, entries: Entries) -> Entries:
        """
        Multiply the second column of an invertible matrix by a unit, to give reduced norm 1.

        This default does nothing, which is right over quaternions: there the reduced norm is
        positive, and so is 1 already. The models over commutative orders override it.
        """
        return entries

    def stabilizer(self, units: bool = False) -> list[Entries]:
        """
        Return generators of the stabilizer of `p_0`: a swap, and diagonal matrices of units.

        They have reduced norm 1, unless ``units`` asks for the stabilizer among all invertible
        matrices.
        """
        one, zero = self.algebra.one(), self.algebra.zero()
        generators: list[Entries] = [(zero, -one, one, zero)]
        generators += [(u, zero, zero, one) for u in self._units]
        return generators if units else list(map(self._with_norm_one, generators))

    def matrix(self, entries: Entries) -> Matrix:
        r"""Return the matrix of `P \mapsto h^\dagger P h` on columns `(A, C, v)`."""
        # These are the entries of h, the inverse of the given matrix.
        a, b, c, d = self.arithmetic.invert(entries)
        a_bar, c_bar = a.conjugate(), c.conjugate()
        # This function writes an element of the order as a tuple of integers.
        coordinates = self.ring.order()._integer_coordinates

        def diagonal_row(x: Scalar, y: Scalar, x_y_bar: Scalar) -> Vector:
            # The value of P on the column (x, y) is A |x|^2 + C |y|^2 + 2 <v, x conj(y)>. These are
            # its coefficients as a linear form in (A, C, v).
            mixed = apply(self._boundary_gram, coordinates(x_y_bar))
            return int(euclidean_norm(x)), int(euclidean_norm(y)), *mixed

        # The new v is A conj(a) b + C conj(c) d + conj(a) v d + conj(c) conj(v) b. These are its
        # values on the basis of the lattice.
        corners = [a_bar * b, c_bar * d]
        for v in self.ring.translation_parts():
            corners.append(a_bar * v * d + c_bar * v.conjugate() * b)
        # The new A and C are the values of P on the two columns of h.
        return (
            diagonal_row(a, c, a * c_bar),
            diagonal_row(b, d, b * d.conjugate()),
            *transpose(tuple(map(coordinates, corners))),
        )

    @cached_property
    def _corner_forms(self) -> list[Matrix]:
        r"""For each basis vector `v` of the boundary, the matrix of `2 \mathrm{Re}(\bar x v y)`."""
        order = self.ring.order()
        gram = matrix(QQ, self._order_gram)
        return [
            integer_rows(gram * order._matrix_of(v * y for y in order._basis).T)
            for v in self.ring.translation_parts()
        ]

    @cached_property
    def _corner_rows(self) -> list[Matrix]:
        """The :meth:`_corner_forms` with their indices in the order `x, y, v`."""
        return [transpose(rows) for rows in zip(*self._corner_forms)]

    def _column_form(self, point: Vector) -> Matrix:
        """Return twice the Gram matrix of the Hermitian form ``point`` on the columns `R^2`."""
        a, c = point[:2]
        v = point[2:]
        gram = self._order_gram
        corner = tuple(apply(rows, v) for rows in self._corner_rows)
        upper = [(*(a * x for x in row), *right) for row, right in zip(gram, corner)]
        lower = [(*left, *(c * x for x in row)) for row, left in zip(gram, transpose(corner))]
        return (*upper, *lower)

    def lift(self, point: Vector, units: bool = False) -> Entries | None:
        """
        Return a matrix that takes the base point to ``point``, or ``None`` if there is none.

        If any invertible matrix does so then one of norm 1 does, so ``units`` changes nothing.
        """
        # The product of two columns of value 1 lies in R, and has absolute value at most 1 by
        # Cauchy and Schwarz. So either they differ by a unit, or they are perpendicular. Hence an
        # orthonormal basis exists just when such columns form two orbits under the units. The Gram
        # matrix is doubled, so the bound 2 lists those columns.
        columns = short_vectors(self._column_form(point), 2)
        if len(columns) != 2 * len(self._units):
            return None
        # Take one from each orbit; any two would do. The sorting keys only make the choice depend
        # on the point alone, and give (1, b; 0, 1) where they can.
        rank = len(self._order_gram)
        first = max(columns, key=lambda z: (not any(z[rank:]), -sum(map(abs, z)), z))
        columns.sort(key=lambda z: (-sum(map(abs, z[rank:])), z[rank:], z), reverse=True)
        first_orbit = self._orbit_key(first[:rank], first[rank:])
        second = next(z for z in columns if self._orbit_key(z[:rank], z[rank:]) != first_orbit)
        coordinates = first[:rank], second[:rank], first[rank:], second[rank:]
        return self._with_norm_one(tuple(map(self.ring.order()._combination, coordinates)))

    def _orbit_key(self, x: Vector, y: Vector) -> Vector:
        r"""Return `|y|^2` and `x \bar y`, which fix a column `(x, y)` of value 1 up to a unit."""
        products = (dot(x, apply(form, y)) for form in self._corner_forms)
        return dot(y, apply(self._order_gram, y)), *products

    def _boundary_roots(self) -> list[Vector]:
        """
        Return a primitive normal of each reflection of the boundary lattice.

        Each of these reflections comes from an automorphism of the order, and so normalises the
        group, as :meth:`mirrors` requires. That can fail for a Clifford order, so ``VahlenModel``
        keeps only those for which it holds.
        """
        gram = self._boundary_gram
        form = matrix(ZZ, gram)
        roots = []
        # Squares are even. The reflection in a primitive x of square 2k is y -> y - <x, y> x / k,
        # and keeps the lattice just when x is k times a dual vector. Then x / k has the order k in
        # the dual lattice modulo the lattice, so k divides the exponent of that group.
        for k in form.inverse().denominator().divisors():
            # A basis of the lattice vectors that are k times a dual vector.
            basis = integer_rows(integral_solutions((form / k).stack(form**0)))
            for x in multiply(tuple(short_vectors(restrict_form(gram, basis), int(2 * k))), basis):
                if gcd(*x) == 1 and x > negative(x) and dot(x, apply(gram, x)) == 2 * k:
                    roots.append(x)
        return sorted(roots)

    def mirrors(self) -> list[Vector]:
        """
        Return the normals of some reflections that fix `p_0` and normalise the group.

        The first, ``space.flag[0]``, is `(1, -1, 0)`, and gives the inversion in the unit sphere of
        the upper half-space. The others give the reflections of the boundary lattice.
        """
        return [self.space.flag[0], *((0, 0, *root) for root in self._boundary_roots())]

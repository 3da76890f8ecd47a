r"""
The input of Voronoi's algorithm: an order that acts on a lattice, in the caller's coordinates.

The caller gives the order as integer matrices on some basis of the lattice, which may be very skew.
The work is therefore done by a ``FormSpace`` on an LLL-reduced basis, where numbers fit machine
words, and this file translates vectors, Gram matrices and units between the two bases. The *units*
are those of the order.

Let `A` be the algebra of the order, and `F_0` a positive definite matrix with `A^T F_0 = F_0 A`.
The *forms* of the order are the symmetric matrices in `F_0 A`. By the condition on `F_0`, a unit
`g` acts on them by `F \mapsto g^T F g`. A form is stored as its *coefficients* in a fixed basis
`B_1, \dots, B_d` of the forms. The *point* of a vector `x` is `(x^T B_1 x, \dots, x^T B_d x)`.
Points and coefficients are the same for both bases of the lattice.

Non-negative combinations of points are called points too, and fill the closed *positive cone*. The
*matrix* of a point `p` is the symmetric `X` in `A F_0^{-1}` with `\operatorname{tr}(B_k X) = p_k`
for all `k`. It is positive semidefinite. If `A` is all matrices, the point of `x` has `X = x x^T`.
``space.py`` has the details. ``units/voronoi_run.py`` makes one ``FormLattice`` for each order.

EXAMPLES:

The ring `\ZZ[\sqrt 2]` acts on itself. Its forms have two coefficients, and its units 1 and -1
act trivially on them::

    sage: from sage_vahlen.engines.voronoi.lattice import FormLattice
    sage: lattice = FormLattice([((1, 0), (0, 1)), ((0, 2), (1, 0))], ((1, 0), (0, 2)))
    sage: lattice.dimension, len(lattice.kernel())
    (2, 2)
    sage: lattice.form_at(lattice.point((1, 1)))
    ((3, -4), (-4, 6))
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...linear.arrays import Sublattice, identity, inverse, product
from ...linear.forms import is_definite
from ...linear.matrices import Array, Matrix, Vector, integer_array, integer_rows
from ...linear.reduced_form import ReducedForm
from .space import FormSpace


class FormLattice:
    r"""
    The lattice `\ZZ^m` with an order that acts on it, and the space of forms of that order.

    INPUT:

    - ``basis`` -- integer matrices that are a basis of the order. It must consist of all the
      elements of a simple algebra that keep `\ZZ^m`.
    - ``form`` -- a positive definite symmetric integer matrix `F_0` with `A^T F_0 = F_0 A`, where
      `A` is that algebra. The forms are then the symmetric matrices in `F_0 A`. A matrix that is
      not symmetric is refused with the same message as one that is not positive definite.
    """

    def __init__(self, basis: Sequence[Matrix], form: Matrix) -> None:
        """Check the form, choose the reduced basis, and build the space of forms on it."""
        self.basis = tuple(map(integer_rows, basis))
        self.form = integer_rows(form)
        self.rank = len(self.form)
        gram = integer_array(self.form)
        if not (np.array_equal(gram, gram.T) and is_definite(gram)):
            raise ValueError("the form is not positive definite")

        # The two matrices below change the coordinates of a column vector. The caller's basis is
        # kept unless LLL lowers the largest value of the form on a basis vector.
        reduced = ReducedForm(gram)
        is_better = max(reduced.values) < gram.diagonal().max()
        self._from_reduced = reduced.basis.T if is_better else identity(self.rank)
        self._to_reduced = inverse(self._from_reduced)

        reduced_basis = tuple(integer_rows(self.matrix_to_reduced(a)) for a in self.basis)
        #: The same order and forms, on the reduced basis of the lattice.
        self.space = FormSpace(reduced_basis, integer_rows(self._gram_to_reduced(self.form)))
        #: The dimension of the space of forms.
        self.dimension = self.space.dimension
        #: The Gram matrices of the basis to which the coefficients of a form refer.
        self.forms = tuple(map(self._gram_from_reduced, self.space.form_basis))
        # The basis of ``space.order``, in the caller's coordinates. Translating a unit through it
        # avoids the large numbers that a conjugation makes on the way.
        translated = [
            product(self._from_reduced, a, self._to_reduced) for a in self.space.order.basis
        ]
        self._order = Sublattice(integer_array([a.ravel().tolist() for a in translated]))

    def matrix_to_reduced(self, g: Matrix) -> Array:
        """Return the matrix, on the reduced basis, of any linear map."""
        return product(self._to_reduced, integer_rows(g), self._from_reduced)

    def unit_from_reduced(self, g: Array) -> Matrix:
        """Return the caller's matrix of an element of the order that is on the reduced basis."""
        entries = product([self.space.order.unit_coordinates(g)], self._order.basis)
        return integer_rows(entries.reshape(self.rank, self.rank))

    def vectors_from_reduced(self, vectors: Array) -> Matrix:
        """
        Return the caller's coordinates of vectors that are given, as rows, on the reduced basis.
        """
        return integer_rows(product(vectors, self._from_reduced.T))

    def _gram_to_reduced(self, gram: Matrix) -> Array:
        return product(self._from_reduced.T, gram, self._from_reduced)

    def _gram_from_reduced(self, gram: Array) -> Matrix:
        return integer_rows(product(self._to_reduced.T, gram, self._to_reduced))

    def point(self, x: Vector) -> Vector:
        """Return the point of a vector: the values at it of the forms in ``forms``."""
        return self.space.point(product([x], self._to_reduced.T)[0])

    def matrix(self, g: Matrix) -> Matrix:
        """
        Return the matrix that takes the point of each `x`, as a column, to the point of `gx`.

        ``g`` is a unit, or any other matrix that keeps the space of forms.
        """
        # An element of the order is translated through its coordinates, which avoids large numbers.
        # Any other matrix has to be conjugated.
        coordinates = self._order.coordinates(integer_array(g).reshape(1, -1))
        if coordinates is None:
            return self.space.matrix(self.matrix_to_reduced(g))
        return self.space.matrix(self.space.order.element(coordinates[0]))

    def gram(self, coefficients: Vector) -> Matrix:
        """Return the Gram matrix of the form with these coefficients."""
        return self._gram_from_reduced(self.space.gram(coefficients))

    def is_interior(self, point: Vector) -> bool:
        """Return whether a point is interior to the positive cone: whether `X` is definite."""
        return self.space.is_interior(point)

    def point_rank(self, point: Vector) -> int:
        """
        Return the rank of the matrix `X` of a point, which is full just for an interior point.

        ``tiling/voronoi_tile.py`` reaches the interior by adding points that raise this rank.
        """
        return self.space.point_rank(point)

    def form_at(self, point: Vector) -> Matrix:
        """
        Return the form `X^{-1}`, scaled to coprime integers, for an interior point with matrix `X`.

        A unit `g` takes `X` to `g X g^T`, so it fixes the point exactly when it keeps this form.
        """
        return self._gram_from_reduced(self.space.form_at(point))

    def automorphisms(self, gram: Matrix) -> tuple[list[Matrix], int]:
        """Return generators and the size of the group of units that keep a definite form."""
        generators, size = self.space.order.automorphisms(self._gram_to_reduced(gram))
        return [self.unit_from_reduced(integer_array(g)) for g in generators], size

    def kernel(self) -> list[Matrix]:
        """Return the units that fix every point, the identity first."""
        return [self.unit_from_reduced(g) for g in self.space.kernel()]

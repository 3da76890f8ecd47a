r"""
The input of Voronoi's algorithm: an order that acts on a lattice, in the caller's coordinates.

The caller gives the order as integer matrices on some basis of the lattice, which may be very skew.
The work is therefore done by a ``FormSpace`` on an LLL-reduced basis, where numbers fit machine
words, and this file translates Gram matrices and units between the two bases. The *units*
are those of the order.

Let `A` be the algebra of the order, and `F_0` a positive definite matrix with `A^T F_0 = F_0 A`.
The *forms* of the order are the symmetric matrices in `F_0 A`. By the condition on `F_0`, a unit
`g` acts on them by `F \mapsto g^T F g`. A form is stored as its *coefficients* in a fixed basis
`B_1, \dots, B_d` of the forms. The *point* of a vector `x` is `(x^T B_1 x, \dots, x^T B_d x)`.
Points and coefficients are the same for both bases of the lattice.

``space.py`` has the details. ``units/voronoi_run.py`` makes one ``FormLattice`` for each order.

EXAMPLES:

The ring `\ZZ[\sqrt 2]` acts on itself. Its forms have two coefficients, and its units 1 and -1
act trivially on them::

    sage: from sage_vahlen.engines.voronoi.lattice import FormLattice
    sage: lattice = FormLattice([((1, 0), (0, 1)), ((0, 2), (1, 0))], ((1, 0), (0, 2)))
    sage: lattice.space.dimension, lattice.kernel()
    (2, [((1, 0), (0, 1)), ((-1, 0), (0, -1))])
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...linear.arrays import Sublattice, identity, inverse, product
from ...linear.forms import is_definite
from ...linear.matrices import Array, Matrix, Vector, integer_array, integer_rows
from ...linear.reduced_form import ReducedForm
from ...support.kinds import SageMatrix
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

    def __init__(self, basis: Sequence[Matrix | SageMatrix], form: Matrix | SageMatrix) -> None:
        """Check the form, choose the reduced basis, and build the space of forms on it."""
        gram = integer_array(integer_rows(form))
        if not (np.array_equal(gram, gram.T) and is_definite(gram)):
            raise ValueError("the form is not positive definite")

        # The two matrices below change the coordinates of a column vector. The caller's basis is
        # kept unless LLL lowers the largest value of the form on a basis vector.
        reduced = ReducedForm(gram)
        is_better = max(reduced.values) < gram.diagonal().max()
        self._from_reduced = reduced.basis.T if is_better else identity(len(gram))
        self._to_reduced = inverse(self._from_reduced)

        reduced_basis = tuple(integer_rows(self.matrix_to_reduced(a)) for a in basis)
        reduced_form = integer_rows(product(self._from_reduced.T, gram, self._from_reduced))
        #: The same order and forms, on the reduced basis of the lattice.
        self.space = FormSpace(reduced_basis, reduced_form)

        # The basis of ``space.order``, in the caller's coordinates. Translating a unit through it
        # avoids the large numbers that a conjugation makes on the way.
        translated = [
            product(self._from_reduced, a, self._to_reduced) for a in self.space.order.basis
        ]
        self._order = Sublattice(integer_array([a.tolist() for a in translated]))

    def matrix_to_reduced(self, g: Matrix | SageMatrix) -> Array:
        """Return the matrix, on the reduced basis, of any linear map."""
        return product(self._to_reduced, integer_rows(g), self._from_reduced)

    def unit_from_reduced(self, g: Array) -> Matrix:
        """Return the caller's matrix of an element of the order that is on the reduced basis."""
        return integer_rows(self._order.element(self.space.order.coordinates(g)))

    def matrix(self, g: Matrix) -> Matrix:
        """
        Return the matrix that takes the point of each `x`, as a column, to the point of `gx`.

        ``g`` is a unit, or any other matrix that keeps the space of forms.
        """
        # An element of the order is translated through its coordinates, which avoids large numbers.
        # Any other matrix has to be conjugated.
        coordinates = self._order.solve(integer_array(g))
        if coordinates is None:
            return self.space.matrix(self.matrix_to_reduced(g))
        return self.space.matrix(self.space.order.element(coordinates[0]))

    def gram(self, coefficients: Vector) -> Matrix:
        """Return the Gram matrix of the form with these coefficients."""
        gram = self.space.gram(coefficients)
        return integer_rows(product(self._to_reduced.T, gram, self._to_reduced))

    def kernel(self) -> list[Matrix]:
        """Return the units that fix every point, the identity first."""
        return [self.unit_from_reduced(g) for g in self.space.kernel()]

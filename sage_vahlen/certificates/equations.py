r"""
Quadratic equations for the group elements that take the base point `p_0` to a point `p`.

The group acts on a *Lorentz lattice*, an integer lattice with a form `\langle x, y \rangle` of
signature `(1, n)`, and its ``model`` gives the matrix of each element. A vector `p` is *timelike*
if `\langle p, p \rangle > 0`, as `p_0` is, and *null* if that is 0. Its *height* is
`\langle p, p_0 \rangle`. The vector `\infty` is the null vector for the point at infinity of the
upper half-space. The *group's ring* is the order whose units the elements are, and `x^\dagger` is
the conjugate transpose, or the involution that takes its place for quaternions.

An element is a matrix with two columns, or a unit of a quaternion order, which counts as one
column. A column `x` is written by its integer coordinates in the group's ring. On the columns there
is a quadratic form `Q_p` that is linear in `p`, is positive definite for timelike `p`, and
satisfies `Q_{gp}(gx) = Q_p(x)`. So if `g p_0 = p`, each column of `g` solves

.. MATH::

    Q_p(x) = Q_{p_0}(e),

where `e` is the first column of the identity. This has finitely many solutions. ``lifts.py`` puts
them together to elements, for steps 1 and 4 of ``cell_proof.py``.

- If the group acts by `p \mapsto x p x^\dagger` on a space of Hermitian elements, the whole element
  is treated as one column, and `Q_p(x) = \langle p, x p_0 x^\dagger \rangle`.
- For matrices over an order, `Q_p(x) = \mathrm{Re}(x^\dagger P x)`, where `P` is the Hermitian
  matrix of `p`. A Clifford order can have very many solutions that are columns of no element, and
  two more equations remove them. First, `x^\dagger P x` is 1 in the algebra. Second, `Q_y(x) = 0`
  for some *cusp vector* `y` of `p`. That is a null vector of the lattice whose product with `p` is
  the height of the vector `\infty`. For the first column of `g` one can take `y = g \infty`, since
  `Q_\infty(e) = 0`, and for the second the image of the null vector for the boundary point 0.
"""

from __future__ import annotations

from operator import add
from random import Random

import numpy as np
from sage.all import QQ, matrix

from ..algebra.orders.order import Order
from ..algebra.scalars import inner_product, rational_basis
from ..geometry.hermitian import HermitianLattice
from ..groups.model import Model
from ..support.errors import VerificationError
from .integers import Array, array, numerator, product, short_vectors, values


def _forms_on_elements(model: Model) -> Array:
    r"""
    Return twice the Gram matrices of `\langle p, x p_0 x^\dagger \rangle`, for each basis vector
    `p` of the Lorentz lattice.
    """
    # The Lorentz matrix is quadratic in x on the whole ring. Twice the Gram matrix of a quadratic
    # form Q has the entries Q(x + y) - Q(x) - Q(y), and Q(x) is a quarter of Q(x + x).
    basis = model.ring.basis
    matrices = array([[model.matrix(tuple(map(add, x, y))) for y in basis] for x in basis])
    at_sums = product(matrices, array(model.space.base), array(model.space.gram))
    at_sums = at_sums.transpose(2, 0, 1).astype(object)
    at_basis = at_sums.diagonal(axis1=1, axis2=2) // 4
    return array(at_sums - at_basis[:, None, :] - at_basis[:, :, None])


def _forms_on_columns(order: Order, space: HermitianLattice) -> Array:
    r"""
    Return the Gram matrices of `\mathrm{Re}(x^\dagger P x)`, times one common denominator, for
    each basis vector `p` of the Lorentz lattice.
    """
    # The rows of ``_basis_matrix`` are the rational coordinates of the order's basis, and
    # ``_matrix_of`` writes elements of the algebra in that basis, as rows.
    # ``norm`` becomes the Gram matrix of |x|^2 on the basis of the order.
    axes = rational_basis(space.algebra)
    norm = order._basis_matrix * matrix(QQ, [[inner_product(x, y) for y in axes] for x in axes])
    norm *= order._basis_matrix.T

    # The first two basis vectors are the diagonal entries of P, and the others give its
    # off-diagonal entry v. Such a v gives the form a block that mixes the two entries of a column.
    blocks = [norm]
    for v in map(space.boundary_point, space.basis):
        blocks.append(norm * order._matrix_of(v * x for x in order._basis).T)
    flat, _ = numerator(matrix(QQ, [block.list() for block in blocks]))
    diagonal, *mixed = flat.reshape(-1, len(axes), len(axes))
    zero = 0 * diagonal
    forms = [[[diagonal, zero], [zero, zero]], [[zero, zero], [zero, diagonal]]]
    forms += [[[zero, block], [block.T, zero]] for block in mixed]
    return np.array(list(map(np.block, forms)))


class ColumnEquations:
    """
    The equations of the module's header, for the group that acts by ``model``.

    ``one`` has the coordinates of the identity in the group's ring. The attribute ``columns`` lists
    for each column the positions of its coordinates among those of an element, and ``base_form`` is
    the Gram matrix of `Q_{p_0}`.
    """

    def __init__(self, model: Model, one: Array) -> None:
        """Build the forms, and the values that a column of a group element gives them."""
        # A conjugate group, or a group of all units, has the same coordinates and the same Lorentz
        # lattice as the group that it comes from.
        model = model.unconjugated()
        space = model.space
        order = model.ring.order()
        self._gram = array(space.gram)
        self._one = one
        base = array(space.base)
        positions = np.arange(len(one))

        # The equation x^dagger P x = 1 is tested through the real part of x^dagger P x b, for one
        # random b. ``_times_b`` multiplies a column by b. The true columns pass for every b, so an
        # unlucky b only lets more useless solutions pass. The seed makes runs repeatable.
        self._times_b: Array | None = None
        #: The height of the vector `\infty`, or 0 if cusp vectors are not used.
        self._cusp_height = 0
        if isinstance(space, HermitianLattice) and order is not None:
            self._forms = _forms_on_columns(order, space)
            # The coordinates of an element are those of its four entries, row by row.
            self.columns = [positions.reshape(2, 2, -1)[:, k].ravel() for k in (0, 1)]
            self._cusp_height = int(product(array(space.infinity or ()), self._gram, base))
            random = Random(0)
            b = order._combination(random.randrange(1000) for _ in order._basis)
            right = order._right_matrix(b)
            self._times_b = numerator(right.block_sum(right).T)[0]
        else:
            self._forms = _forms_on_elements(model)
            self.columns = [positions]

        first_column = one[self.columns[0]]
        self.base_form = self.form(base)
        #: The right side `Q_{p_0}(e)` of the main equation.
        self._value = int(values(self.base_form, first_column))
        self._needs_cusp_vectors = False
        if self._times_b is not None:
            self._value_with_b = values(product(self.base_form, self._times_b), first_column)
            # The many useless solutions arise when the order has elements shorter than 1.
            half = len(first_column) // 2
            norm = self.base_form[:half, :half]
            self._needs_cusp_vectors = values(norm, short_vectors(norm)).min() < self._value

    def form(self, point: Array) -> Array:
        """Return the Gram matrix of `Q_p`, for any lattice vector `p`."""
        flat = product(point, self._forms.reshape(len(point), -1))
        return flat.reshape(self._forms.shape[1:])

    def cusp_vectors(self, point: Array) -> Array:
        """
        Return the cusp vectors of a timelike point. There are none unless the forms are on columns.

        An isometry of the Lorentz lattice takes those of a point to those of its image.
        """
        if not self._cusp_height:
            return np.zeros((0, len(point)), dtype=np.int64)
        # The form 2 <y, p>^2 - <p, p> <y, y> is positive definite. On a cusp vector y its value is
        # twice the square of ``_cusp_height``, so they are among its short vectors.
        with_point = product(self._gram, point)
        square = int(values(self._gram, point))
        majorant = 2 * np.outer(with_point.astype(object), with_point)
        majorant -= square * self._gram.astype(object)
        found = short_vectors(majorant, 2 * self._cusp_height**2)
        is_null = values(self._gram, found) == 0
        return found[is_null & (product(found, with_point) == self._cusp_height)]

    def solutions(self, point: Array) -> Array:
        """
        Return the columns that solve all the equations for ``point``.

        Multiplication by a group element `g` takes the solutions for `p` onto those for `g p`.
        """
        form = self.form(point)
        searched = [form]
        if self._needs_cusp_vectors:
            # For x != 0 we have Q_p(x) > 0, and Q_y(x) is an integer >= 0. So the inequality
            # Q_p(x) + value * Q_y(x) <= value forces Q_y(x) = 0.
            cusp_forms = [self.form(y).astype(object) for y in self.cusp_vectors(point)]
            searched = [form + self._value * cusp_form for cusp_form in cusp_forms]
        # The empty array in front keeps the shape if no form is searched.
        found = np.concatenate([form[:0], *(short_vectors(gram, self._value) for gram in searched)])
        found = found[values(form, found) == self._value]
        if self._times_b is not None:
            found = found[values(product(form, self._times_b), found) == self._value_with_b]
        return found

    def check(self, coordinates: Array, isometry: Array) -> None:
        """
        Check that `Q_{gp}(ge) = Q_p(e)` for all `p`, and for each column `e` of the identity.

        The element `g` has these ``coordinates`` and the Lorentz matrix ``isometry``. A failure
        would show that these forms and the group's action use different conventions.
        """
        for column in self.columns:
            moved = product(values(self._forms, coordinates[column]), isometry)
            if (moved != values(self._forms, self._one[column])).any():
                raise VerificationError("a generator does not act as its Lorentz matrix says")

r"""
Quadratic equations for the elements that take the base point to a point `p`.

The coordinates of the group's ring fall into *blocks* of one shape, which multiplication from the
left keeps. On a block there is a form `Q_p`, linear in `p` and positive definite for timelike `p`,
with `Q_{gp}(gx) = Q_p(x)`. So if `g p_0 = p`, each block of `g` solves `Q_p(x) = Q_{p_0}(1)`.

- For the units of a quaternion order there is one block, and `Q_p(x) = \langle p, x p_0 x^\dagger
  \rangle`.
- For matrices the blocks are the two columns, and `Q_p(x) = \mathrm{Re}(x^\dagger P x)`, where `P`
  is the Hermitian matrix of `p`. A Clifford order can have very many solutions that are no columns.
  Two more equations remove them: `x^\dagger P x` is 1 in the algebra, and `Q_y(x) = 0` for one of
  the *ends* `y` of `p`, the null vectors whose product with `p` is that of infinity with `p_0`.
"""

from __future__ import annotations

from operator import add
from random import Random

import numpy as np
from sage.all import QQ, matrix

from ..algebra.orders.order import Order, basis_of
from ..algebra.scalars import inner_product, rational_basis
from ..geometry.hermitian import HermitianLattice
from ..groups.model import Model
from ..support.errors import VerificationError
from ..support.kinds import SageMatrix
from .integers import Array, array, numerator, product, short_vectors, values


def _sandwich_forms(model: Model) -> Array:
    """By polarisation, since the Lorentz matrix is quadratic on the whole ring."""
    basis, gram, base = model.ring.basis, array(model.space.gram), array(model.space.base)
    sums = [[model.matrix(tuple(map(add, x, y))) for y in basis] for x in basis]
    images = product(array(sums), base, gram).transpose(2, 0, 1).astype(object)
    squares = images.diagonal(axis1=1, axis2=2) // 4
    return array(images - squares[:, None, :] - squares[:, :, None])


def _column_forms(order: Order, space: HermitianLattice) -> Array:
    basis, axes = basis_of(order), rational_basis(space.algebra)
    norm = basis.matrix * matrix(QQ, [[inner_product(x, y) for y in axes] for x in axes])
    norm *= basis.matrix.T
    zero = 0 * norm
    quarters: list[list[SageMatrix]] = [[norm, zero, zero, zero], [zero, zero, zero, norm]]
    for v in map(space.boundary_point, space.basis):
        mixed = norm * basis.matrix_of(v * x for x in basis.elements).T
        quarters.append([zero, mixed, mixed.T, zero])
    stacked = matrix.block([half for q in quarters for half in (q[:2], q[2:])], subdivide=False)
    return numerator(stacked)[0].reshape(-1, 2 * len(axes), 2 * len(axes))


class Equations:
    """``one`` has the coordinates of the identity in the ring."""

    def __init__(self, model: Model, one: Array) -> None:
        # A conjugate and a unit group have the coordinates and the Lorentz lattice of this one.
        model = model.unconjugated()
        space, order, places = model.space, model.ring.order(), np.arange(len(one))
        self._gram, self._base, self._one = array(space.gram), array(space.base), one
        self._twist: Array | None = None
        self._end_level, self._has_short_solutions = 0, False
        if isinstance(space, HermitianLattice) and order is not None:
            self._forms = _column_forms(order, space)
            self.blocks = [places.reshape(2, 2, -1)[:, column].ravel() for column in (0, 1)]
            self._end_level = int(product(array(space.infinity or ()), self._gram, self._base))
            # The real part of x^dagger P x b, for a random b, tests nearly all of x^dagger P x.
            basis, random = basis_of(order), Random(0)
            b = basis.combination(random.randrange(1000) for _ in basis.elements)
            right = basis.right_matrix(b)
            self._twist = numerator(right.block_sum(right).T)[0]
        else:
            self._forms, self.blocks = _sandwich_forms(model), [places]
        self._first, self.base_form = one[self.blocks[0]], self.form(self._base)
        self._value = int(values(self.base_form, self._first))
        if self._twist is not None:
            self._twisted_value = values(product(self.base_form, self._twist), self._first)
            half = len(self._first) // 2
            corner = self.base_form[:half, :half]
            self._has_short_solutions = values(corner, short_vectors(corner)).min() < self._value

    def form(self, point: Array) -> Array:
        flat = product(point, self._forms.reshape(len(point), -1))
        return flat.reshape(self._forms.shape[1:])

    def ends(self, point: Array) -> Array:
        """An isometry of the Lorentz lattice takes them along. Only matrices have any."""
        if not self._end_level:
            return np.zeros((0, len(point)), dtype=np.int64)
        level, unit = product(self._gram, point), int(values(self._gram, point))
        positive = 2 * np.outer(level.astype(object), level) - unit * self._gram.astype(object)
        found = short_vectors(positive, 2 * self._end_level**2)
        return found[(product(found, level) == self._end_level) & (values(self._gram, found) == 0)]

    def solutions(self, point: Array) -> Array:
        """Multiplication by an element `g` matches those for `p` with those for `g p`."""
        form = self.form(point)
        searched = [form]
        if self._has_short_solutions:
            # With this penalty, a vector within the bound has Q_y(x) = 0.
            searched = [form + self._value * self.form(y).astype(object) for y in self.ends(point)]
        parts = [short_vectors(gram, self._value) for gram in searched]
        found = np.concatenate([form[:0], *parts])
        found = found[values(form, found) == self._value]
        if self._twist is not None:
            found = found[values(product(form, self._twist), found) == self._twisted_value]
        return found

    def check(self, coordinates: Array, isometry: Array) -> None:
        """That the forms move as they should under one element, with this Lorentz matrix."""
        for block in self.blocks:
            moved = product(values(self._forms, coordinates[block]), isometry)
            if (moved != values(self._forms, self._one[block])).any():
                raise VerificationError("a generator does not act as its Lorentz matrix says")

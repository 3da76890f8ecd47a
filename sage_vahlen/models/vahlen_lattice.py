r"""
From a Vahlen matrix to its isometry of the Lorentz lattice, and back.

The Lorentz lattice is `\Lambda = H \oplus L`, for a hyperbolic plane `H` and the vectors `L` of the
order. A rotation of `\Lambda` that keeps the future cone comes from the group exactly when it
permutes the classes `\Lambda^* / \Lambda = L^* / L` as a local Clifford unit does; the manual
proves that. So the orbit is decided in rank `n + 2`, whatever the rank of the order.

An isometry that takes `p_0` to `P` takes `H` to the plane of the only two null vectors whose
product with `P` is 1, and the frame of `L^*` to short vectors perpendicular to them.
"""

from __future__ import annotations

from functools import cached_property
from math import lcm

import numpy as np
from sage.all import QQ, ZZ, matrix

from ..actions.search import short_vectors
from ..algebra.clifford.element import blades_of, from_array, to_array
from ..algebra.clifford.units import CliffordUnits
from ..algebra.matrices import Entries
from ..geometry.lorentz import negative, restrict_form
from ..linear._kernel.vectors import apply, combine, dot, multiply
from ..linear.matrices import Array, Matrix, Vector, integer_rows
from ..support.kinds import SageMatrix, Scalar
from .hermitian import HermitianModel
from .matrix_ring import FullMatrixRing


def _cleared(rows: SageMatrix) -> tuple[Array, int]:
    return np.array(integer_rows(rows * rows.denominator()), object), int(rows.denominator())


class LatticeModel(HermitianModel):
    def __init__(self, ring: FullMatrixRing, units: CliffordUnits) -> None:
        self.units = units
        self._vectors = units.vectors
        super().__init__(ring, ring.algebra.vector_basis())

    @cached_property
    def _change_of_basis(self) -> tuple[Array, Array, int]:
        """To the lattice from products with the axes, and from it to the axes; a denominator."""
        plane, columns = matrix.identity(QQ, 2), self._vectors.rows.transpose()
        left, first = _cleared(plane.block_sum((self._vectors.weights * columns).inverse()))
        right, second = _cleared(plane.block_sum(columns))
        return left, right, first * second * blades_of(self.algebra).denominator ** 3

    def matrix(self, entries: Entries) -> Matrix:
        arrays = list(map(to_array, entries))
        common = lcm(*(below for _, below in arrays))
        numbers = [
            x if below == common else x.astype(object) * (common // below) for x, below in arrays
        ]
        s = blades_of(self.algebra).pairings(np.array(numbers)).astype(object)
        # The form P goes to h^dagger P h, where h = (d^*, -b^*; -c^*, a^*).
        a, b, c, d = range(4)
        m = np.empty((self._vectors.rank + 2,) * 2, object)
        m[:2, :2] = [[s[d, 0, d, 0], s[c, 0, c, 0]], [s[b, 0, b, 0], s[a, 0, a, 0]]]
        m[0, 2:], m[1, 2:] = -2 * s[c, :, d, 0], -2 * s[a, :, b, 0]
        m[2:, 0], m[2:, 1] = -s[b, 0, d], -s[a, 0, c]
        m[2:, 2:] = (s[a, :, d] - s[b, :, c]).T
        m[2:, 2] += 2 * s[b, 0, c]
        left, right, denominator = self._change_of_basis
        return tuple(map(tuple, (left.dot(m).dot(right) // (denominator * common**2)).tolist()))

    @cached_property
    def _dual_basis(self) -> Matrix:
        vectors = self._vectors
        return integer_rows(matrix(ZZ, 2, 2, vectors.exponent).block_sum(matrix(vectors.frame)))

    def _vector(self, coordinates: Vector, denominator: int) -> Scalar:
        blades, (_, to_axes, _) = blades_of(self.algebra), self._change_of_basis
        numbers = np.zeros(blades.size, object)
        numbers[blades.axes] = to_axes[2:, 2:].dot(np.array(coordinates, object))
        return from_array(self.algebra, numbers.tolist(), denominator * to_axes[0, 0])

    def lift(self, point: Vector, units: bool = False) -> Entries | None:
        space, vectors, dual = self.space, self._vectors, self._dual_basis
        if point[0] <= 0 or space.square(point) != 2:
            return None
        form = space.form(point)
        positive = tuple(combine(entry, form, -1, row) for entry, row in zip(form, space.gram))
        # The images of infinity and 0. Their first coordinates are |c|^2 and |d|^2.
        ends = sorted(x for x in short_vectors(positive, 1) if dot(form, x) > 0)
        if len(ends) != 2:
            return None
        bound = max(row[k] for k, row in enumerate(vectors.frame_gram))
        found = multiply(tuple(short_vectors(restrict_form(positive, dual), bound)), dual)
        plane = tuple(map(space.form, ends))
        # The choice depends on the point alone, and gives (1, b; 0, 1) where it can.
        candidates = sorted(
            (x for x in found if not any(apply(plane, x))),
            key=lambda x: (x[2:] not in vectors.frame, x),
        )
        copies = vectors.frames(candidates, lambda x: apply(positive, x), self.units.classes)
        images = next(copies, None)
        return None if images is None else self._entries(ends[0], ends[1], images)

    def _entries(self, infinity: Vector, zero: Vector, images: Matrix) -> Entries:
        """After the translation by `-b d^{-1}`, the element turns the boundary as `d'` does."""
        norm, shift = zero[0], negative(zero[2:])
        turned = tuple(combine(norm, x[2:], x[0], shift) for x in (*images, infinity))
        u = self._vectors.spinor(turned[:-1], norm, norm)
        origin, d = self._vector(shift, norm), u.prime()
        c = self._vector(negative(turned[-1]), norm).conjugate() * u
        return u * QQ((1, norm)) + origin * c, origin * d, c, d

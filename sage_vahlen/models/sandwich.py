r"""
The norm-one group of an order in a quaternion algebra, acting by `x \mapsto g x g^\dagger`.

For a suitable involution `\dagger`, the reduced norm is a Lorentz form on a rational subspace of
the algebra, and this action keeps it. The lattice is spanned by the images of the base point under
the whole order.

The form `g \mapsto \langle p, g p_0 g^\dagger \rangle` on the order is positive definite. At an
element of norm 1 it is at least `\langle p_0, p_0 \rangle`, with equality exactly when `g` takes
`p_0` to `p`. So a lift is a short vector.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable
from functools import cached_property
from typing import Any

from sage.all import QQ, ZZ, gcd, matrix, vector

from ..actions.search import short_vectors
from ..algebra.matrices import Entries
from ..algebra.scalars import euclidean_norm
from ..geometry.half_space_chart import HalfSpaceChart
from ..geometry.lorentz import LorentzLattice, integral_direction
from ..geometry.timelike import short_timelike_vector
from ..groups.model import Model
from ..linear._kernel.vectors import apply, dot, transpose
from ..linear.lattices import hermite_basis
from ..linear.matrices import Matrix, Vector, integer_rows
from ..support.kinds import SageMatrix


class SandwichModel(Model):
    """A family gives the involution, and the subspace with its form."""

    @abstractmethod
    def _adjoint(self, entries: Entries) -> Entries: ...

    @abstractmethod
    def _perpendicular_frame(self) -> list[Entries]:
        """A perpendicular basis of the Lorentz space, with the timelike vector first."""

    @abstractmethod
    def _chart(self) -> HalfSpaceChart: ...

    def _sandwich(self, left: Entries, middle: Entries, right: Entries) -> Entries:
        return self.arithmetic.multiply(
            self.arithmetic.multiply(left, middle), self._adjoint(right)
        )

    @cached_property
    def _frame_data(self) -> tuple[SageMatrix, SageMatrix]:
        """The frame in the coordinates of the order, and the Lorentz form in the frame."""
        frame = self._perpendicular_frame()
        norms = [QQ(self.arithmetic.reduced_norm(x)) for x in frame]
        return self.ring.coordinates(frame), matrix.diagonal(
            [norm * norms[0].sign() for norm in norms]
        )

    def _images_of(self, base: Entries) -> tuple[list[list[Any]], Any]:
        r"""The `g p h^\dagger + h p g^\dagger` on the basis, and the lattice of all images."""
        basis, size = self.ring.basis, range(len(self.ring.basis))
        products = [self.ring.coordinates(self._sandwich(g, base, h) for h in basis) for g in basis]
        images = [[products[i][j] + products[j][i] for j in size] for i in size]
        spanning = [images[i][j] / (2 if i == j else 1) for i in size for j in range(i + 1)]
        return images, hermite_basis(self._frame_data[0].solve_left(matrix(spanning)))

    def _gram_of(self, lattice: SageMatrix) -> Matrix:
        gram = lattice * self._frame_data[1] * lattice.transpose()
        return integer_rows(gram / gcd(gram.list()))

    @cached_property
    def _base_entries(self) -> Entries:
        """A point that is short in the lattice of its own images, as the searches need."""
        frame = self._frame_data[0]
        lattice = frame.solve_left((frame * frame.denominator()).change_ring(ZZ).saturation())
        point = vector(QQ, [1] + [0] * (frame.nrows() - 1))
        tried: list[tuple[int, Entries]] = []
        while len(tried) < 2 or tried[-1][0] < tried[-2][0]:
            start = integral_direction(lattice.solve_left(point))
            point = vector(short_timelike_vector(self._gram_of(lattice), start)) * lattice
            entries = self.ring.element(point * frame)
            lattice = self._images_of(entries)[1]
            x = integer_rows([lattice.solve_left(point)])[0]
            tried.append((dot(x, apply(self._gram_of(lattice), x)), entries))
        return tried[-2][1]

    @cached_property
    def _lattice_data(self) -> tuple[list[Entries], SageMatrix, list[Matrix], Matrix]:
        """The lattice's basis, the map to its coordinates, the base point's images, the form."""
        images, in_frame = self._images_of(self._base_entries)
        lattice = in_frame * self._frame_data[0]
        project = lattice.transpose() * (lattice * lattice.transpose()).inverse()
        tensor = [integer_rows(matrix(row) * project) for row in images]
        return (
            [self.ring.element(row) for row in lattice],
            project,
            tensor,
            self._gram_of(in_frame),
        )

    def _lattice_coordinates(self, vectors: Iterable[Entries]) -> SageMatrix:
        return self.ring.coordinates(vectors) * self._lattice_data[1]

    @cached_property
    def space(self) -> LorentzLattice:
        base = integer_rows(self._lattice_coordinates([self._base_entries]))[0]
        return LorentzLattice(self._lattice_data[3], base, chart=self._chart)

    def matrix(self, entries: Entries) -> Matrix:
        images = self._lattice_coordinates(
            self._sandwich(entries, x, entries) for x in self._lattice_data[0]
        )
        return transpose(integer_rows(images))

    def _lifts(self, point: Vector, units: bool) -> Iterable[Entries]:
        space = self.space
        form = space.form(point)
        gram = tuple(apply(rows, form) for rows in self._lattice_data[2])
        candidates = map(
            self.ring.element, sorted(short_vectors(gram, 2 * space.base_height), reverse=True)
        )
        norms = ((entries, self.arithmetic.reduced_norm(entries)) for entries in candidates)
        return (x for x, norm in norms if (euclidean_norm(norm) if units else norm) == 1)

    def lift(self, point: Vector, units: bool = False) -> Entries | None:
        return next(iter(self._lifts(point, units)), None)

    def stabilizer(self, units: bool = False) -> list[Entries]:
        return list(self._lifts(self.space.base, units))

r"""
The action `x \mapsto g x g^\dagger` of an order in a quaternion algebra on a Lorentz lattice.

For a suitable involution `\dagger`, the reduced norm or its negative is a Lorentz form on a
rational subspace of the algebra, and the elements of norm 1 keep it. The lattice is spanned by the
images `g p_0 g^\dagger` of the base point `p_0` under the whole order.

The timelike rays of the lattice are the points of hyperbolic space, and the *base point* is a
timelike vector that this module chooses. An element of the algebra is a tuple of *entries*: one
quaternion, or the four entries of a matrix. ``groups/model.py`` documents the methods of a
``Model``.

For a point `p` of hyperbolic space, the quadratic form
`g \mapsto \langle p, g p_0 g^\dagger \rangle` on the order is positive definite. At an element of
norm 1 it is at least `\langle p_0, p_0 \rangle`, with equality exactly when `g` takes `p_0` to `p`.
So an element that does this is found as a short vector.

The Fuchsian, Kleinian and twisted Bianchi groups each have a subclass of this model.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from sage.all import QQ, ZZ, gcd, matrix, vector

from ..algebra.matrices import Entries
from ..algebra.scalars import euclidean_norm
from ..geometry.half_space_chart import HalfSpaceChart
from ..geometry.lorentz import LorentzLattice, integral_direction
from ..geometry.timelike import short_timelike_vector
from ..groups.model import Model
from ..linear._kernel.vectors import apply, dot, transpose
from ..linear.lattices import hermite_basis
from ..linear.matrices import Matrix, Vector, integer_rows
from ..linear.reduced_form import short_vectors
from ..support.kinds import SageMatrix, SageVector


class _OrbitLattice(NamedTuple):
    """The lattice that the images of the base point span, as a part of the algebra."""

    basis: list[Entries]
    #: Takes rows of coordinates in the order to rows of coordinates in the lattice.
    from_order: SageMatrix
    #: The table of :meth:`SandwichModel._images_of` the base point, in the lattice's coordinates.
    base_images: list[Matrix]
    gram: Matrix


class SandwichModel(Model):
    r"""
    The action `x \mapsto g x g^\dagger`. A subclass gives the involution and the Lorentz space.

    Until the lattice is chosen, vectors of that space are rows of coordinates along its *axes*,
    which are those of :meth:`_perpendicular_basis`.
    """

    @abstractmethod
    def _adjoint(self, entries: Entries) -> Entries:
        r"""Return `g^\dagger`."""

    @abstractmethod
    def _perpendicular_basis(self) -> list[Entries]:
        """Return a perpendicular basis of the Lorentz space, with the timelike vector first."""

    @abstractmethod
    def _chart(self) -> HalfSpaceChart:
        """Return the map from the lattice to the upper half-space."""

    def _sandwich(self, left: Entries, middle: Entries, right: Entries) -> Entries:
        r"""
        Return `g x h^\dagger`, where ``left`` is `g`, ``middle`` is `x` and ``right`` is `h`.
        """
        multiply = self.arithmetic.multiply
        return multiply(multiply(left, middle), self._adjoint(right))

    @cached_property
    def _axes(self) -> SageMatrix:
        """The axes, as rows of coordinates in the order."""
        return self.ring.coordinates(self._perpendicular_basis())

    def _gram_of(self, lattice: SageMatrix) -> Matrix:
        """Return the primitive integer Lorentz form on a lattice that is given along the axes."""
        norms = [QQ(self.arithmetic.reduced_norm(x)) for x in self._perpendicular_basis()]
        # The form is the reduced norm, with the sign that is positive on the timelike axis.
        gram = lattice * matrix.diagonal(norms) * lattice.T * norms[0].sign()
        return integer_rows(gram / gcd(gram.list()))

    def _images_of(self, point: Entries) -> tuple[list[list[SageVector]], SageMatrix]:
        r"""
        Return a table and a lattice that describe the images of a point `p` under the order.

        The table has `g p h^\dagger + h p g^\dagger` in the coordinates of the order, for all basis
        elements `g` and `h`. The lattice is spanned by all `g p g^\dagger`, along the axes.
        """
        basis = self.ring.basis
        indices = range(len(basis))
        products = [
            self.ring.coordinates(self._sandwich(g, point, h) for h in basis) for g in basis
        ]
        table = [[products[i][j] + products[j][i] for j in indices] for i in indices]
        # By polarisation, these span the same lattice as all the g p g^dagger.
        spanning = [table[i][j] / (2 if i == j else 1) for i in indices for j in range(i + 1)]
        return table, hermite_basis(self._axes.solve_left(matrix(spanning)))

    @cached_property
    def _base_entries(self) -> Entries:
        """
        The base point, as an element of the algebra.

        The searches are quick if the point has a small Lorentz square in the lattice of its own
        images. That lattice depends on the point, so we improve the two in turn for as long as the
        square falls. The squares are positive integers, so this ends.
        """
        axes = self._axes
        # Start with the timelike axis, in the lattice of all the order's vectors of the space.
        lattice = axes.solve_left((axes * axes.denominator()).change_ring(ZZ).saturation())
        point = vector(QQ, [1] + [0] * (axes.nrows() - 1))
        squares: list[int] = []
        candidates = []
        while len(squares) < 2 or squares[-1] < squares[-2]:
            # Scale the point to an integer vector, and look from there for one of small square.
            start = integral_direction(lattice.solve_left(point))
            point = vector(short_timelike_vector(self._gram_of(lattice), start)) * lattice
            candidates.append(self.ring.element(point * axes))
            lattice = self._images_of(candidates[-1])[1]
            (x,) = integer_rows([lattice.solve_left(point)])
            squares.append(dot(x, apply(self._gram_of(lattice), x)))
        # The last candidate was no improvement.
        return candidates[-2]

    @cached_property
    def _lattice(self) -> _OrbitLattice:
        """The Lorentz lattice that the images of the base point span."""
        table, along_axes = self._images_of(self._base_entries)
        in_order = along_axes * self._axes
        # This is a right inverse of ``in_order``, which is not square.
        from_order = in_order.T * ~(in_order * in_order.T)
        return _OrbitLattice(
            list(map(self.ring.element, in_order)),
            from_order,
            [integer_rows(matrix(row) * from_order) for row in table],
            self._gram_of(along_axes),
        )

    def _lattice_coordinates(self, vectors: Iterable[Entries]) -> Matrix:
        return integer_rows(self.ring.coordinates(vectors) * self._lattice.from_order)

    @cached_property
    def space(self) -> LorentzLattice:
        (base,) = self._lattice_coordinates([self._base_entries])
        return LorentzLattice(self._lattice.gram, base, chart=self._chart)

    def matrix(self, entries: Entries) -> Matrix:
        images = (self._sandwich(entries, x, entries) for x in self._lattice.basis)
        return transpose(self._lattice_coordinates(images))

    def _lifts(self, point: Vector, units: bool) -> Iterator[Entries]:
        """
        Yield the elements of norm 1 that take the base point to ``point``.

        If ``units`` is true, yield all the units that do so.
        """
        form = self.space.form(point)
        # ``form`` is the Lorentz product with ``point``. Applied to the table of the images of the
        # base point, it gives twice the Gram matrix of the positive form of the module's header.
        gram = tuple(apply(rows, form) for rows in self._lattice.base_images)
        # ``base_height`` is the Lorentz square of the base point. Sorting fixes which comes first.
        for coordinates in sorted(short_vectors(gram, 2 * self.space.base_height), reverse=True):
            entries = self.ring.element(coordinates)
            norm = self.arithmetic.reduced_norm(entries)
            if (euclidean_norm(norm) if units else norm) == 1:
                yield entries

    def lift(self, point: Vector, units: bool = False) -> Entries | None:
        return next(self._lifts(point, units), None)

    def stabilizer(self, units: bool = False) -> list[Entries]:
        return list(self._lifts(self.space.base, units))

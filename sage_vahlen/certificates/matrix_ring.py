r"""
An order as a ring of integer matrices, from its description. The group is that of its units.

An order in `M_n(D)` acts on the lattice that its columns span, in the Hermite basis. An integer
matrix of determinant `\pm 1` is a unit of every ring that it lies in, by Cayley and Hamilton.
"""

from __future__ import annotations

from collections.abc import Callable
from math import isqrt

import numpy as np
from sage.all import QQ, NumberField, PolynomialRing, Rational, matrix

from ..algebra.description import MAX_DEFINING_DIGITS, read_quaternion_algebra
from ..algebra.orders.matrix_order import flat_coordinates, from_flat_coordinates
from ..algebra.orders.matrix_spelling import MatrixSpelling
from ..algebra.scalars import rational_basis, rational_coordinates
from ..files.description import read_group, reading_description
from ..linear.lattices import hermite_basis
from ..support.errors import VerificationError
from ..support.files import read_rows, write_rows
from ..support.kinds import Algebra, Document, SageMatrix
from ..support.progress import Progress
from .integers import Array, divided, numerator, product, to_pari


def read_basis(listed: list[list[str]]) -> SageMatrix:
    """A square matrix, which must be the Hermite basis of its lattice."""
    basis = hermite_basis(read_rows(listed, len(listed), len(listed), MAX_DEFINING_DIGITS))
    if write_rows(basis) != listed:
        raise ValueError("the basis is not a Hermite basis in its standard form")
    return basis


class Span:
    """The lattice with these independent rows as its basis."""

    def __init__(self, basis: Array) -> None:
        self._basis = basis
        self._places = [int(k) - 1 for k in to_pari(basis).matindexrank()[1]]
        if len(self._places) < len(basis):
            raise ValueError("the basis is not independent")
        self._inverse, self._denominator = numerator(~matrix(QQ, basis[:, self._places].tolist()))

    def coordinates(self, vectors: Array) -> tuple[Array, Array]:
        """Whether each row lies in the lattice, and the coordinates of those that do."""
        found = divided(product(vectors[:, self._places], self._inverse), self._denominator)[0]
        is_inside = (product(found, self._basis) == vectors).all(axis=1)
        return is_inside, found[is_inside]


class MatrixRing:
    """
    ``basis`` is a stack of matrices, and ``spelt`` has their coordinates as the file writes them,
    in ``entries`` lists.
    """

    def __init__(
        self,
        name: Callable[[], str],
        basis: Array,
        spelt: SageMatrix,
        entries: int,
        norm: Callable[[list[Rational]], Rational] | None = None,
    ) -> None:
        self.name, self.basis, self.rank = name, basis, basis.shape[1]
        self._spelt, self._entries, self._norm = spelt, entries, norm
        span, identity = Span(basis.reshape(len(basis), -1)), np.eye(self.rank, dtype=np.int64)
        for products in (identity, *(product(x, basis) for x in basis)):
            if not span.coordinates(products.reshape(-1, self.rank**2))[0].all():
                raise ValueError("the lattice is not an order")

    def suborder(self, listed: list[list[str]]) -> MatrixRing:
        """It acts on the same lattice."""
        spelt = read_basis(listed)
        coordinates, denominator = numerator(spelt * ~self._spelt)
        if denominator != 1:
            raise ValueError("the suborder does not lie in the order")

        def name() -> str:
            return f"the unit group of a suborder, in {self.name()}"

        return MatrixRing(name, self.elements(coordinates), spelt, self._entries, self._norm)

    def elements(self, coordinates: Array) -> Array:
        flat = product(coordinates, self.basis.reshape(len(self.basis), -1))
        return flat.reshape(-1, self.rank, self.rank)

    def read_units(self, listed: list[object]) -> tuple[Array, Rational | None]:
        """The coordinates of the generators, and their largest norm if the group has a norm."""
        written, progress = [], Progress("checking generators")
        for position, entries in enumerate(listed, 1):
            progress(position, len(listed))
            parts = read_rows(entries, self._entries, len(self.basis) // self._entries)
            written.append([x for part in parts for x in part])
        scaled, denominator = numerator(matrix(QQ, written) * ~self._spelt)
        units, rest = divided(scaled, denominator)
        for position, (unit, fraction) in enumerate(zip(units, rest), 1):
            progress(position, len(listed))
            if fraction.any() or abs(to_pari(self.elements(unit)[0]).matdet()) != 1:
                raise VerificationError(
                    f"generator {position} is not in the group: it is no unit of the order"
                )
        return units, self._norm and max(map(self._norm, written))


def _on_columns(algebra: Algebra, size: int, spelt: SageMatrix) -> Array:
    scalars = rational_basis(algebra)
    left = [matrix(QQ, [rational_coordinates(x * y) for y in scalars]).T for x in scalars]
    squares = [from_flat_coordinates(algebra, size**2, row) for row in spelt]
    columns = hermite_basis([flat_coordinates(m[k::size]) for m in squares for k in range(size)]).T
    units = matrix.identity(QQ, size**2)
    standard = [matrix(size, list(e)).tensor_product(x, False) for e in units for x in left]
    back = ~columns
    basis, denominator = numerator(spelt * matrix([(back * m * columns).list() for m in standard]))
    if denominator != 1:
        raise ValueError("the lattice is not an order")
    return basis.reshape(-1, *columns.dimensions())


def _hyperbolic(description: Document) -> MatrixRing:
    group = read_group(description)
    model = group._model
    spelt, count = (
        matrix(QQ, list(map(flat_coordinates, model.ring.basis))),
        len(model.ring.basis[0]),
    )

    def norm(row: list[Rational]) -> Rational:
        return model.norm(from_flat_coordinates(model.algebra, count, row))

    return MatrixRing(
        group.__repr__, _on_columns(model.algebra, isqrt(count), spelt), spelt, count, norm
    )


def _linear(description: Document) -> MatrixRing:
    size, polynomial, algebra = description["size"], description["field"], QQ
    if polynomial:
        (coefficients,) = read_rows([polynomial], 1, len(polynomial), MAX_DEFINING_DIGITS)
        defining = PolynomialRing(QQ, "x")(coefficients)
        if not defining.is_irreducible():
            raise ValueError("the polynomial of the field is not irreducible")
        algebra = NumberField(defining, "a", check=False)
    if "invariants" in description:
        algebra = read_quaternion_algebra(algebra, description["invariants"])
    spelt = read_basis(description["basis"])
    spelling = MatrixSpelling(algebra, size)
    standard = {"family": "linear", **spelling.description(), "basis": write_rows(spelt)}
    if description != standard:
        raise ValueError("it is not in its standard form")

    def name() -> str:
        """Naming a field factors its discriminant, so that waits until the file has passed."""
        is_integers = algebra is QQ and spelt == 1
        return (
            f"GL_{size}(Z)" if is_integers else f"the unit group of an order in {spelling.name()}"
        )

    return MatrixRing(name, _on_columns(algebra, size, spelt), spelt, size**2)


def _matrices(description: Document) -> MatrixRing:
    size, rank = description["size"], len(description["basis"])
    listed = read_rows(description["basis"], rank, size**2, MAX_DEFINING_DIGITS)
    basis, denominator = numerator(matrix(QQ, listed))
    if denominator != 1:
        raise ValueError("the matrices are not integral")
    name = f"the unit group of a ring of rank {rank} in M_{size}(Z)"
    return MatrixRing(lambda: name, basis.reshape(-1, size, size), matrix.identity(QQ, rank), 1)


def _whole_ring(description: Document) -> MatrixRing:
    readers = {"units": _hyperbolic, "linear": _linear, "matrices": _matrices}
    return readers[description["family"]](description)


def read_ring(description: Document) -> MatrixRing:
    """The ring with this description, whose shapes have been checked."""
    with reading_description():
        if description["family"] != "suborder":
            return _whole_ring(description)
        return _whole_ring(description["ambient"]).suborder(description["basis"])

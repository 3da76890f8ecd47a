r"""
An order as a ring of integer matrices, built from its description in a certificate.

The *description* is a JSON object whose ``family`` says how the order is given
(``docs/formats.rst``). It is in *standard form* if it is exactly what the package would write. The
*Hermite basis* of a lattice is its unique basis in Hermite normal form. A *stack* is an array with
three axes, which is a list of matrices. Below, `D` is a number field or a quaternion algebra.

``voronoi_proof.py`` proves that some elements generate the units of such a ring. An order in
`M_n(D)` acts from the left on the lattice that its columns span, and the matrices refer to the
Hermite basis of that lattice. An integer matrix of determinant `\pm 1` is a unit of every ring that
it lies in, by the theorem of Cayley and Hamilton. So the test for a unit is a determinant.

An element has two kinds of coordinates. Its *written* coordinates are the rational numbers that the
file has for it, in one row. Its *coordinates* are integers, and refer to the basis of the ring.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import isqrt

import numpy as np
from sage.all import QQ, NumberField, PolynomialRing, Rational, matrix

from ..algebra.description import read_quaternion_algebra
from ..algebra.matrices import flat_coordinates, from_flat_coordinates
from ..algebra.orders.matrix_algebra import MatrixAlgebra
from ..algebra.scalars import rational_basis, rational_coordinates
from ..files.description import invalid_description, read_group, read_matrix, reading_description
from ..linear.lattices import hermite_basis
from ..support.errors import VerificationError
from ..support.files import write_rows
from ..support.kinds import Algebra, Document, SageMatrix
from ..support.progress import Progress
from .integers import Array, divided, numerator, product, to_pari


def read_basis(listed: list[list[str]]) -> SageMatrix:
    """Read a square matrix, and refuse the file unless it is written as a Hermite basis."""
    basis = hermite_basis(read_matrix(listed))
    if write_rows(basis) != listed:
        raise invalid_description("the basis is not a Hermite basis in its standard form")
    return basis


class RowLattice:
    """The lattice that the rows of ``basis`` span. They must be independent."""

    def __init__(self, basis: Array) -> None:
        self._basis = basis
        # These columns form an invertible matrix, so they determine the coordinates of a vector.
        # ``matindexrank`` gives independent rows and columns, counted from 1.
        self._pivots = [int(k) - 1 for k in to_pari(basis).matindexrank()[1]]
        if len(self._pivots) < len(basis):
            raise ValueError("the basis is not independent")
        self._inverse, self._denominator = numerator(~matrix(QQ, basis[:, self._pivots].tolist()))

    def coordinates(self, vectors: Array) -> tuple[Array, Array]:
        """Return which rows lie in the lattice, as booleans, and the coordinates of those rows."""
        found, _ = divided(product(vectors[:, self._pivots], self._inverse), self._denominator)
        is_inside = (product(found, self._basis) == vectors).all(axis=1)
        return is_inside, found[is_inside]


@dataclass
class RingOfMatrices:
    """A ring of integer matrices, with the way in which a certificate writes its elements."""

    #: Returns the short name of the unit group. Naming a field factors its discriminant, so the
    #: name is asked for only when the file has passed.
    name: Callable[[], str]
    #: A stack of matrices that is a basis over the integers.
    basis: Array
    #: Its rows are the written coordinates of the elements of ``basis``.
    written_basis: SageMatrix
    #: If the group acts on hyperbolic space, this takes the written coordinates of a unit to its
    #: *norm*: twice the hyperbolic cosine of the distance by which it moves the base point.
    norm: Callable[[list[Rational]], Rational] | None = None
    #: The order that the file says this one lies in, if it is described as a suborder.
    ambient: RingOfMatrices | None = None

    def __post_init__(self) -> None:
        """Check that the basis is independent, and that its span contains 1."""
        #: The size of the matrices.
        self.rank = self.basis.shape[1]
        self._lattice = RowLattice(self.basis.reshape(len(self.basis), -1))
        self._require_inside(np.eye(self.rank, dtype=np.int64))

    def _require_inside(self, matrices: Array) -> None:
        """Refuse the file unless all these matrices are integer combinations of the basis."""
        is_inside, _ = self._lattice.coordinates(matrices.reshape(-1, self.rank**2))
        if not is_inside.all():
            raise invalid_description("the lattice is not an order")

    def require_closed(self) -> None:
        """
        Refuse the file unless the span of the basis is closed under multiplication.

        No proof is complete without this. It is slow for a large rank, so the constructor leaves it
        until the quick checks of the generators and of the forms have passed.
        """
        progress = Progress("checking the order")
        for done, x in enumerate(self.basis):
            progress(done, len(self.basis))
            self._require_inside(product(x, self.basis))
        if self.ambient is not None:
            self.ambient.require_closed()

    def suborder(self, listed: list[list[str]]) -> RingOfMatrices:
        """Return the subring whose basis has these written coordinates, on the same lattice."""
        written = read_basis(listed)
        coordinates, denominator = numerator(written * ~self.written_basis)
        if denominator != 1:
            raise ValueError("the suborder does not lie in the order")
        return replace(
            self,
            name=lambda: f"the unit group of a suborder, in {self.name()}",
            basis=self.elements(coordinates),
            written_basis=written,
            ambient=self,
        )

    def elements(self, coordinates: Array) -> Array:
        """Return the stack of the matrices that have these rows as their coordinates."""
        flat = product(coordinates, self.basis.reshape(len(self.basis), -1))
        return flat.reshape(-1, self.rank, self.rank)

    def read_units(self, listed: list[list[list[str]]]) -> tuple[Array, Rational | None]:
        """
        Return the coordinates of the generators in a file, and the largest of their norms.

        The second value is ``None`` if the ring has no ``norm``. A generator that is no unit of the
        ring raises ``VerificationError``.
        """
        written = []
        progress = Progress("checking generators")
        for position, entries in enumerate(listed, 1):
            progress(position, len(listed))
            written.append(read_matrix(entries).list())
        # A generator lies in the ring if its coordinates are integers, so that nothing remains.
        units, remainders = divided(*numerator(matrix(QQ, written) * ~self.written_basis))
        for position, (unit, remainder) in enumerate(zip(units, remainders), 1):
            progress(position, len(listed))
            if remainder.any() or abs(to_pari(self.elements(unit)[0]).matdet()) != 1:
                raise VerificationError(
                    f"generator {position} is not in the group: it is no unit of the order"
                )
        return units, self.norm and max(map(self.norm, written))


def _action_on_columns(algebra: Algebra, size: int, written_basis: SageMatrix) -> Array:
    """
    Return the integer matrices by which a basis of an order acts on the lattice of its columns.

    The order consists of ``size`` by ``size`` matrices over ``algebra``.
    """
    # The columns of ``lattice`` are a basis of the span of all columns of the order's elements.
    # An element is the tuple of its entries, row by row, so ``m[k::size]`` is its column k.
    elements = [from_flat_coordinates(algebra, size**2, row) for row in written_basis]
    columns = [flat_coordinates(m[k::size]) for m in elements for k in range(size)]
    lattice = hermite_basis(columns).T

    # Each written coordinate stands for a matrix with a single entry, from the algebra's basis.
    scalars = rational_basis(algebra)
    times_scalar = [matrix(QQ, [rational_coordinates(x * y) for y in scalars]).T for x in scalars]
    single_entries = [matrix(size, list(e)) for e in matrix.identity(QQ, size**2)]
    standard = [e.tensor_product(x, subdivide=False) for e in single_entries for x in times_scalar]

    inverse = ~lattice
    on_lattice = matrix([(inverse * m * lattice).list() for m in standard])
    basis, denominator = numerator(written_basis * on_lattice)
    if denominator != 1:
        raise ValueError("the lattice is not an order")
    return basis.reshape(-1, *lattice.dimensions())


def _read_hyperbolic(description: Document) -> RingOfMatrices:
    """Read the family ``"units"``: the ring of a group that acts on hyperbolic space."""
    group = read_group(description)
    model = group._model
    # ``model.ring.basis`` is a basis of the order. Each member is a tuple of entries from
    # ``model.algebra``, and ``flat_coordinates`` joins their rational coordinates in one row.
    written = matrix(QQ, list(map(flat_coordinates, model.ring.basis)))
    entry_count = len(model.ring.basis[0])
    return RingOfMatrices(
        group.__repr__,
        _action_on_columns(model.algebra, isqrt(entry_count), written),
        written,
        lambda row: model.norm(from_flat_coordinates(model.algebra, entry_count, row)),
    )


def _read_linear(description: Document) -> RingOfMatrices:
    """Read the family ``"linear"``: an order in `M_n(D)`, for a field or quaternion algebra `D`."""
    size = description["size"]
    algebra = QQ
    if description["field"]:
        polynomial = PolynomialRing(QQ, "x")(read_matrix([description["field"]]).list())
        if not polynomial.is_irreducible():
            raise ValueError("the polynomial of the field is not irreducible")
        algebra = NumberField(polynomial, "a", check=False)
    if "invariants" in description:
        algebra = read_quaternion_algebra(algebra, description["invariants"])
    written = read_basis(description["basis"])
    matrices = MatrixAlgebra(algebra, size)
    if description != {"family": "linear", **matrices.description(), "basis": write_rows(written)}:
        raise ValueError("it is not in its standard form")

    def name() -> str:
        if algebra is QQ and written == 1:
            return f"GL_{size}(Z)"
        return f"the unit group of an order in {matrices.name()}"

    return RingOfMatrices(name, _action_on_columns(algebra, size, written), written)


def _read_matrices(description: Document) -> RingOfMatrices:
    """Read the family ``"matrices"``: a ring that is given by a basis of integer matrices."""
    size = description["size"]
    basis, denominator = numerator(read_matrix(description["basis"]))
    if denominator != 1:
        raise ValueError("the matrices are not integral")
    return RingOfMatrices(
        lambda: f"the unit group of a ring of rank {len(basis)} in M_{size}(Z)",
        basis.reshape(-1, size, size),
        matrix.identity(QQ, len(basis)),
    )


def read_ring(description: Document) -> RingOfMatrices:
    """
    Return the ring with this description, which must have passed the checks of ``shapes.py``.

    It is not known to be a ring until its method ``require_closed`` has been called.
    """
    readers = {"units": _read_hyperbolic, "linear": _read_linear, "matrices": _read_matrices}
    with reading_description():
        if description["family"] == "suborder":
            return read_ring(description["ambient"]).suborder(description["basis"])
        return readers[description["family"]](description)

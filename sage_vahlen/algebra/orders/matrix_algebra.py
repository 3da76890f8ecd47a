r"""
The algebra `M_n(D)`, for a number field or a quaternion algebra `D`, with rational coordinates.

``unit_group`` uses this for `GL_n` over an order, and with `n = 1` for the units of an order in `D`
itself. An order of `M_n(D)` acts on a lattice in `D^n`.

An ``AlgebraWithBasis`` gives the elements of an algebra rational coordinates, and chooses a lattice
for each order to act on. That protocol, in ``algebra/orders/integral_representation.py``, documents
the methods.

A *positive involution* of `D` is an anti-automorphism `x \mapsto x^\dagger` of order at most 2 for
which the *trace form* `\mathrm{Tr}(x^\dagger y)` is positive definite. A matrix is *Hermitian* if
transposing it and applying the involution to its entries gives it back.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import comb

from sage.algebras.quatalg.quaternion_algebra import QuaternionOrder
from sage.all import QQ, NumberFields, Rational, Rings, matrix
from sage.matrix.matrix_space import MatrixSpace

from ...linear.lattices import hermite_basis
from ...support.files import write_rows
from ...support.kinds import Algebra, Document, Given, SageMatrix, SageVector, Scalar
from ..matrices import flat_coordinates, from_flat_coordinates, read_entries
from ..names import algebra_name
from ..quaternion.involution import positive_involution, trace_form
from ..scalars import (
    centre_of,
    is_quaternion_algebra,
    rational_basis,
    rational_coordinates,
)
from ..skew_matrix import skew_matrix
from ..unit import as_scalar_input
from .integral_representation import ActionOnLattice
from .order import Order


def entry_algebra(ring: Given) -> Algebra:
    """
    Return the number field or the quaternion algebra that a ring of entries spans.

    ``ring`` is such an algebra, or an order in one, of this package or of Sage.
    """
    if isinstance(ring, Order):
        ring = ring.rational_algebra()
    elif isinstance(ring, QuaternionOrder):
        ring = ring.quaternion_algebra()
    elif (
        not is_quaternion_algebra(ring)
        and ring in Rings()
        and ring.is_exact()
        and ring.is_integral_domain()
    ):
        ring = ring.fraction_field()
    field = centre_of(ring)
    if field not in NumberFields():
        raise TypeError(
            f"the entries must lie in a number field or a quaternion algebra, not in {ring}"
        )
    if not field.is_absolute():
        raise ValueError(f"{field} is a relative field; use its absolute_field()")
    polynomial = field.defining_polynomial()
    has_fractions = polynomial.is_monic() and polynomial.denominator() != 1
    if field is not ring and field.degree() > 2 and has_fractions:
        raise ValueError(
            f"Sage multiplies quaternions wrongly over {field}; define the field by a multiple of "
            "that polynomial with integer coefficients"
        )
    return ring


@dataclass(frozen=True)
class MatrixAlgebra:
    """
    The algebra of ``size`` by ``size`` matrices over ``algebra``, as an ``AlgebraWithBasis``.

    The coordinates of a matrix are the rational coefficients of its entries, one entry after
    another (:func:`~..matrices.flat_coordinates`). A matrix of size 1 is given to users as its
    entry. The two attributes must keep their names, which pickles use.
    """

    algebra: Algebra
    size: int

    @property
    def parent(self) -> Algebra:
        """The Sage ring in which users give and get the elements."""
        return self.algebra if self.size == 1 else MatrixSpace(self.algebra, self.size)

    def name(self) -> str:
        name = algebra_name(self.algebra)
        return name if self.size == 1 else f"M_{self.size}({name})"

    def description(self) -> Document:
        """Return the algebra as JSON: size, polynomial of the centre, quaternions' `i^2, j^2`."""
        field = centre_of(self.algebra)
        found = {
            "size": self.size,
            "field": [] if field is QQ else write_rows([field.polynomial()])[0],
        }
        if field is not self.algebra:
            found["invariants"] = write_rows(map(rational_coordinates, self.algebra.invariants()))
        return found

    def cone_dimension(self) -> int:
        """Return the rational dimension of the Hermitian matrices, in which Voronoi's cone lies."""
        basis = rational_basis(self.algebra)
        dagger = positive_involution(self.algebra)
        # A diagonal entry must be fixed by the involution, and so has the form x + dagger(x). The
        # entries above the diagonal are arbitrary, and determine those below.
        fixed = matrix(QQ, [rational_coordinates(x + dagger(x)) for x in basis]).rank()
        return self.size * fixed + comb(self.size, 2) * len(basis)

    def to_coordinates(self, data: Given) -> list[Rational]:
        if self.size == 1:
            # An element of one of the package's groups is replaced by its value, and if that is a
            # scalar matrix, by the scalar.
            data = as_scalar_input(data)
        return flat_coordinates(read_entries(self.algebra, data, self.size))

    def from_coordinates(self, row: Sequence[Rational] | SageVector) -> Given:
        entries = from_flat_coordinates(self.algebra, self.size**2, row)
        if self.size == 2 and is_quaternion_algebra(self.algebra):
            # Sage's own matrices would be inverted as if quaternions commuted.
            return skew_matrix(self.algebra, entries)
        return entries[0] if self.size == 1 else self.parent(list(entries))

    def act_on_lattice(self, basis: SageMatrix) -> ActionOnLattice:
        """
        Return the action of an order on the lattice in `D^n` that its matrices' columns span.

        The rows of ``basis`` are the coordinates of a basis of the order. The result has the
        integer matrix of each basis element, and a positive definite form on the lattice.
        """
        n = self.size
        scalars = rational_basis(self.algebra)

        def left_matrix(x: Scalar) -> SageMatrix:
            return matrix(QQ, [rational_coordinates(x * b) for b in scalars]).T

        elements = [from_flat_coordinates(self.algebra, n * n, row) for row in basis]
        # The slice m[k::n] is column k of m. The columns of the result are a basis of the lattice.
        lattice = hermite_basis([flat_coordinates(m[k::n]) for m in elements for k in range(n)]).T
        to_lattice = ~lattice

        # In the standard basis of D^n, each entry becomes the block of its left multiplication, and
        # the form is the sum of the trace forms of the n coordinates.
        standard = (
            matrix.block(n, n, list(map(left_matrix, m)), subdivide=False) for m in elements
        )
        form_on_entry = trace_form(scalars, positive_involution(self.algebra))
        form = lattice.T * matrix.block_diagonal([form_on_entry] * n, subdivide=False) * lattice
        return ActionOnLattice([to_lattice * m * lattice for m in standard], form)

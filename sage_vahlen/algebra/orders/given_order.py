"""
Reading an order of matrices, quaternions or algebraic numbers, however a user gives it.

``unit_group`` and ``NormOneGroup`` accept a ring, a matrix space, Sage's `GL_n` or `SL_n`, or a
list of elements. :func:`order_generators` turns each of these into an algebra `M_n(D)` and a list
of generators, and the other functions find the ring and the algebra that those generate.

Here `D` is a number field or a quaternion algebra. A ``MatrixAlgebra`` stands for `M_n(D)`, and
converts its elements to and from rows of rational coordinates. Every basis that is returned is a
matrix of such rows, and a *Hermite basis* is a basis over the integers in Hermite normal form.
"""

from __future__ import annotations

from math import isqrt

from sage.all import QQ, ZZ, Parent, Rings, matrix, parent
from sage.groups.matrix_gps.linear import LinearMatrixGroup_generic
from sage.matrix.matrix_space import MatrixSpace
from sage.rings.number_field.order import Order as NumberFieldOrder
from sage.structure.element import Matrix

from ...support.exact import require_exact
from ...support.kinds import Given, SageMatrix
from ..matrices import square_entries
from ..ring_closure import ring_closure
from ..scalars import rational_basis, unwrapped
from .matrix_algebra import MatrixAlgebra, entry_algebra
from .order import Order


def is_ring_of_algebraic_integers(ring: object) -> bool:
    """Return whether ``ring`` is the integers, or one of Sage's orders of a number field."""
    return ring is ZZ or isinstance(ring, NumberFieldOrder)


def _ring_generators(ring: Given) -> list[Given]:
    """Return elements that generate an order of this package or of Sage as a ring."""
    if ring is ZZ:
        return [ZZ.one()]
    if isinstance(ring, Order):
        return list(ring._basis)
    # This is the number field or the quaternion algebra that the ring spans.
    algebra = entry_algebra(ring)
    if algebra is ring:
        raise ValueError(
            f"{ring} is no order: it is not finitely generated over the integers; pass an order in "
            "it, such as its maximal_order()"
        )
    centre = algebra.base_ring()
    # Sage gives a quaternion order over a number field by a basis over the integers of that field.
    return [*map(algebra, ring.basis()), *(() if centre is QQ else centre.integral_basis())]


def order_generators(source: Given) -> tuple[MatrixAlgebra, list[Given]]:
    """
    Return the algebra `M_n(D)` of an order that a user gave, and generators of it as a ring.

    The generators are in any form that the algebra's ``to_coordinates`` reads.
    """
    if isinstance(source, LinearMatrixGroup_generic):
        source = source.matrix_space()
    elif isinstance(source, Matrix):
        source = [source]

    if isinstance(source, MatrixSpace):
        n = source.nrows()
        if n != source.ncols() or not n:
            raise ValueError(f"{source} is no ring")
        algebra = entry_algebra(source.base_ring())
        scalars = _ring_generators(source.base_ring())
        # The matrices with a single non-zero entry generate the ring. The positions (0, 0) and (k,
        # k + 1 mod n) are enough, since products of those reach every other position.
        positions = [(0, 0), *((k, (k + 1) % n) for k in range(n))]
        generators = [
            [x if divmod(k, n) == position else 0 for k in range(n * n)]
            for position in positions
            for x in (1, *scalars)
        ]
        return MatrixAlgebra(algebra, n), generators

    if isinstance(source, list | tuple):
        # The largest of the matrices gives n. Of the algebras that the parents of the entries span,
        # the one of the largest dimension is D. square_entries gives None for a scalar, which
        # counts as a matrix of size 1. unwrapped moves an element of an order into its algebra.
        matrices = [square_entries(x) or [x] for x in source]
        scalars = [unwrapped(x) for entries in matrices for x in entries]
        for x in scalars:
            require_exact(x)
        rings = set(map(parent, scalars))
        algebras = [entry_algebra(ring) for ring in rings if not QQ.has_coerce_map_from(ring)]
        algebra = max(algebras, key=lambda ring: len(rational_basis(ring)), default=QQ)
        return MatrixAlgebra(algebra, isqrt(max(map(len, matrices), default=1))), list(source)

    if not isinstance(source, Parent) or source not in Rings():
        raise TypeError(f"expected an order or a list of its generators, not {source!r}")
    return MatrixAlgebra(entry_algebra(source), 1), _ring_generators(source)


def generated_order(algebra: MatrixAlgebra, generators: list[Given]) -> SageMatrix:
    """Return the Hermite basis of the order that some elements generate, or raise ValueError."""
    elements = [algebra.from_coordinates(algebra.to_coordinates(x)) for x in (1, *generators)]
    return ring_closure(elements, algebra.to_coordinates, algebra.from_coordinates)


def spanned_algebra(algebra: MatrixAlgebra, generators: list[Given]) -> SageMatrix:
    """Return the echelon basis of the algebra that some elements generate over the rationals."""
    factors = [algebra.from_coordinates(algebra.to_coordinates(x)) for x in generators]
    span = matrix(QQ, [algebra.to_coordinates(1)])
    # Multiply the span by the generators until it is everything or no longer grows.
    while True:
        elements = map(algebra.from_coordinates, span)
        products = [algebra.to_coordinates(y * x) for y in elements for x in factors]
        larger = matrix(QQ, [*span, *products]).row_space().basis_matrix()
        if larger.is_square() or larger.nrows() == span.nrows():
            return larger
        span = larger

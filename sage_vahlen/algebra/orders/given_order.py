"""Reading an order of matrices, quaternions or algebraic numbers, however it is given."""

from __future__ import annotations

from math import isqrt

from sage.all import QQ, ZZ, Parent, Rings, matrix, parent, vector
from sage.groups.matrix_gps.linear import LinearMatrixGroup_generic
from sage.matrix.matrix_space import MatrixSpace
from sage.rings.number_field.order import Order as NumberFieldOrder
from sage.structure.element import Matrix

from ...support.exact import require_exact
from ...support.kinds import Given, SageMatrix
from ..ring_closure import ring_closure
from ..scalars import rational_basis
from .matrix_spelling import MatrixSpelling, entry_algebra, square_entries
from .order import Order, basis_of


def is_ring_of_algebraic_integers(ring: object) -> bool:
    """Return whether ``ring`` is the integers, or one of Sage's orders of a number field."""
    return ring is ZZ or isinstance(ring, NumberFieldOrder)


def _ring_generators(ring: Given) -> list[Given]:
    """Of an order, over the integers."""
    if ring is ZZ:
        return [ZZ.one()]
    if isinstance(ring, Order):
        return list(basis_of(ring).elements)
    algebra = entry_algebra(ring)
    if algebra is ring:
        raise ValueError(
            f"{ring} is no order: it is not finitely generated over the integers; pass an order in "
            "it, such as its maximal_order()"
        )
    centre = algebra.base_ring()
    return [*map(algebra, ring.basis()), *(() if centre is QQ else centre.integral_basis())]


def order_generators(source: Given) -> tuple[MatrixSpelling, list[Given]]:
    """The algebra, and generators of the order as a ring."""
    if isinstance(source, LinearMatrixGroup_generic):
        source = source.matrix_space()
    elif isinstance(source, Matrix):
        source = [source]
    if isinstance(source, MatrixSpace):
        if source.nrows() != source.ncols() or not source.nrows():
            raise ValueError(f"{source} is no ring")
        algebra, n = entry_algebra(source.base_ring()), source.nrows()
        scalars = _ring_generators(source.base_ring())
        places = [(0, 0), *((k, (k + 1) % n) for k in range(n))]
        generators = [
            [x if divmod(k, n) == place else 0 for k in range(n * n)]
            for place in places
            for x in (1, *scalars)
        ]
        return MatrixSpelling(algebra, n), generators
    if not isinstance(source, list | tuple):
        if not isinstance(source, Parent) or source not in Rings():
            raise TypeError(f"expected an order or a list of its generators, not {source!r}")
        return MatrixSpelling(entry_algebra(source), 1), _ring_generators(source)
    entries = [square_entries(x) for x in source]
    scalars = [
        getattr(x, "_algebra_element", x) for given, m in zip(source, entries) for x in m or [given]
    ]
    for x in scalars:
        require_exact(x)
    rings = [entry_algebra(r) for r in set(map(parent, scalars)) if not QQ.has_coerce_map_from(r)]
    algebra = max(rings, key=lambda ring: len(rational_basis(ring)), default=QQ)
    return MatrixSpelling(algebra, isqrt(max((len(m) for m in entries if m), default=1))), list(
        source
    )


def generated_order(spelling: MatrixSpelling, generators: list[Given]) -> SageMatrix:
    """Its Hermite basis."""
    elements = [spelling.build(vector(QQ, spelling.flatten(x))) for x in (1, *generators)]
    return ring_closure(elements, spelling.flatten, spelling.build)


def spanned_algebra(spelling: MatrixSpelling, generators: list[Given]) -> SageMatrix:
    """Return the echelon basis of the algebra that some elements generate over the rationals."""
    steps = [spelling.build(vector(QQ, spelling.flatten(x))) for x in generators]
    span = matrix(QQ, [spelling.flatten(1)])
    while True:
        products = [spelling.flatten(spelling.build(row) * x) for row in span for x in steps]
        larger = matrix(QQ, [*span, *products]).row_space().basis_matrix()
        if larger.is_square() or larger.nrows() == span.nrows():
            return larger
        span = larger

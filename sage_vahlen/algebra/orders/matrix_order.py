r"""
Orders `\Lambda` in `M_2(D)`, and how to conjugate them into `M_2(O)` for a maximal order `O`.

`\Lambda` keeps the right `O`-module `L = \Lambda O^2`. The columns of a basis of `L` conjugate it.
Over `\QQ` and over a quaternion algebra, `L` is free. Over an imaginary quadratic field it may be
`O \oplus I` with `I` not principal; then no basis exists.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import count
from random import Random

from sage.all import QQ, ZZ, Rational, matrix

from ...linear.forms import lll_reduce, shortest_vector
from ...linear.lattices import hermite_basis, integral_solutions
from ...linear.matrices import integer_rows
from ...support.kinds import Algebra, SageMatrix, SageVector, Scalar
from .. import matrices
from ..matrices import Entries
from ..quaternion.maximal_order import maximal_order_containing
from ..quaternion.order import DefiniteQuaternionOrder
from ..ring_closure import ring_closure
from ..scalars import (
    from_rational_coordinates,
    inner_product,
    is_quaternion_algebra,
    rational_coordinates,
)
from .order import Order, OrderBasis, basis_of, generated_ring, span

Column = tuple[Scalar, ...]


def flat_coordinates(entries: Iterable[Scalar]) -> list[Rational]:
    return [c for x in entries for c in rational_coordinates(x)]


def from_flat_coordinates(
    algebra: Algebra, size: int, row: Sequence[Rational] | SageVector
) -> Entries:
    row, rank = list(row), len(row) // size
    return tuple(from_rational_coordinates(algebra, row[k * rank :][:rank]) for k in range(size))


def generated_matrix_ring(algebra: Algebra, generators: Iterable[object]) -> list[Entries]:
    """A basis of the order that some matrices generate."""
    element = partial(from_flat_coordinates, algebra, 4)
    entries = [matrices.read_entries(algebra, m) for m in (1, *generators)]
    return list(map(element, ring_closure(entries, flat_coordinates, element, matrices.multiply)))


def maximal_coefficient_order(algebra: Algebra, basis: list[Entries]) -> Order:
    """A maximal order; one that contains all the entries, if they generate an order."""
    if not is_quaternion_algebra(algebra):
        return Order(algebra, span(algebra, [1] if algebra is QQ else algebra.integral_basis()))
    try:
        ring = OrderBasis(
            algebra, generated_ring(algebra, [x for entries in basis for x in entries])
        ).elements
    except ValueError:
        ring = (algebra.one(),)
    return DefiniteQuaternionOrder(maximal_order_containing(algebra, ring))


def invariant_module(order: Order, basis: list[Entries]) -> list[Column]:
    """A short basis over the integers of `L`."""
    columns = [
        (m[k] * x, m[k + 2] * x) for m in basis for k in (0, 1) for x in basis_of(order).elements
    ]
    lattice = hermite_basis([flat_coordinates(column) for column in columns])
    module = [from_flat_coordinates(order.rational_algebra(), 2, row) for row in lattice]
    gram = matrix(QQ, [[sum(map(inner_product, u, v)) for v in module] for u in module])
    reduced = matrix(ZZ, lll_reduce(integer_rows(gram * gram.denominator()))[0]) * lattice
    return [from_flat_coordinates(order.rational_algebra(), 2, row) for row in reduced]


def endomorphism_ring(field: Algebra, module: list[Column]) -> SageMatrix:
    """The Hermite basis of the matrices that keep a module."""
    to_module = matrix(QQ, [flat_coordinates(v) for v in module]).inverse()
    standard = [from_flat_coordinates(field, 4, row) for row in matrix.identity(8)]
    conditions = []
    for x, y in module:
        images = [flat_coordinates((a * x + b * y, c * x + d * y)) for a, b, c, d in standard]
        conditions += (matrix(QQ, images) * to_module).columns()
    return integral_solutions(conditions)


def _combine(coefficients: Iterable[Rational], module: list[Column]) -> Column:
    weights = list(coefficients)
    return tuple(row[0].parent().sum(x * c for x, c in zip(row, weights)) for row in zip(*module))


def _trial_vectors(module: list[Column]) -> Iterator[Column]:
    yield from module
    random = Random(0)
    for attempt in count():
        size = 1 + attempt // 100
        yield _combine([random.randint(-size, size) for _ in module], module)


def free_basis(order: Order, module: list[Column]) -> Entries | None:
    """A matrix whose columns are a basis of `L` over `O`, or ``None`` if `L` is not free."""
    algebra, rank = order.rational_algebra(), len(basis_of(order).elements)
    to_module = matrix(QQ, [flat_coordinates(v) for v in module]).inverse()
    for x in _trial_vectors(module):
        line = (
            matrix(QQ, [flat_coordinates(e * b for e in x) for b in basis_of(order).elements])
            * to_module
        )
        if line.rank() < rank or line.change_ring(ZZ).index_in_saturation() != 1:
            continue
        # This linear form has kernel xO, and maps L onto a right ideal.
        values = [v[1] - x[1] * ~x[0] * v[0] if x[0] else v[0] for v in module]
        images = matrix(QQ, [rational_coordinates(value) for value in values])
        scale = images.denominator()
        echelon, transform = (images * scale).change_ring(ZZ).hermite_form(transformation=True)
        ideal = [from_rational_coordinates(algebra, row / scale) for row in echelon[:rank]]
        gram = matrix(QQ, [[inner_product(u, v) for v in ideal] for u in ideal])
        shortest = shortest_vector(gram)
        generator = sum(u * c for u, c in zip(ideal, shortest))
        if span(algebra, [generator * b for b in basis_of(order).elements]) == span(algebra, ideal):
            y = _combine(shortest * transform[:rank], module)
            return x[0], y[0], x[1], y[1]
        if rank < 4:
            # Over a commutative ring the class of the ideal does not depend on x.
            return None
    raise AssertionError("unreachable")

r"""
Orders `\Lambda` in `M_2(D)`, and how to conjugate them into `M_2(O)` for a maximal order `O`.

Here `D` is `\QQ`, an imaginary quadratic field or a definite quaternion algebra. ``NormOneGroup``
uses this to make the group of `\Lambda` a subgroup of a conjugate of `SL_2(O)`.

`\Lambda` maps the right `O`-module of columns `L = \Lambda O^2` into itself. If the columns of `g`
are a basis of `L` over `O`, then `g^{-1} \Lambda g` lies in `M_2(O)`. Over `\QQ` and over a
quaternion algebra, `L` is free. Over an imaginary quadratic field it may be `O \oplus I` for an
ideal `I` that is not principal, and then there is no such basis.

A matrix is the tuple of its four entries, row by row. The *flat coordinates* of a matrix or a
column are the rational coefficients of its entries, one entry after another. The *Hermite basis* of
a lattice is its one basis in (lower triangular) Hermite normal form, as the rows of a matrix.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import count
from random import Random

from sage.all import QQ, ZZ, matrix, vector

from ...linear.forms import lll_reduce
from ...linear.lattices import hermite_basis, integral_solutions
from ...linear.matrices import integer_rows
from ...linear.reduced_form import shortest_vector
from ...support.kinds import Algebra, SageMatrix, SageVector, Scalar
from .. import matrices
from ..matrices import Entries, flat_coordinates, from_flat_coordinates
from ..quaternion.maximal_order import maximal_order_containing
from ..quaternion.order import DefiniteQuaternionOrder
from ..ring_closure import ring_closure
from ..scalars import (
    from_rational_coordinates,
    inner_product,
    is_quaternion_algebra,
    rational_coordinates,
)
from .order import Order, generated_ring, span

#: An element of `D^2`. A *module* below is a matrix whose rows are the flat coordinates of a basis
#: over the integers of a lattice of columns.
Column = tuple[Scalar, ...]


def _columns(algebra: Algebra, module: SageMatrix) -> list[Column]:
    """Return the basis of a module, as columns."""
    return [from_flat_coordinates(algebra, 2, row) for row in module]


def generated_matrix_ring(algebra: Algebra, generators: Iterable[object]) -> list[Entries]:
    """Return a basis over the integers of the order that some 2 by 2 matrices generate."""
    element = partial(from_flat_coordinates, algebra, 4)
    entries = [matrices.read_entries(algebra, m) for m in (1, *generators)]
    return list(map(element, ring_closure(entries, flat_coordinates, element, matrices.multiply)))


def maximal_coefficient_order(algebra: Algebra, basis: list[Entries]) -> Order:
    """Return a maximal order of `D`. It contains the entries of ``basis`` if any order does."""
    if not is_quaternion_algebra(algebra):
        return Order(algebra, span(algebra, [1] if algebra is QQ else algebra.integral_basis()))
    try:
        rows = generated_ring(algebra, [x for entries in basis for x in entries])
        ring = tuple(from_rational_coordinates(algebra, row) for row in rows)
    except ValueError:
        # The entries generate no order, so any maximal order will do.
        ring = (algebra.one(),)
    return DefiniteQuaternionOrder(maximal_order_containing(algebra, ring))


def invariant_module(order: Order, basis: list[Entries]) -> SageMatrix:
    r"""Return an LLL-reduced `\ZZ`-basis of `L = \Lambda O^2`, from a basis of `\Lambda`."""
    columns = [(m[k] * x, m[k + 2] * x) for m in basis for k in (0, 1) for x in order._basis]
    lattice = hermite_basis([flat_coordinates(column) for column in columns])
    spanning = _columns(order.rational_algebra(), lattice)
    gram = matrix(QQ, [[sum(map(inner_product, u, v)) for v in spanning] for u in spanning])
    change, _ = lll_reduce(integer_rows(gram * gram.denominator()))
    return matrix(ZZ, change) * lattice


def endomorphism_ring(field: Algebra, module: SageMatrix) -> SageMatrix:
    """
    Return the Hermite basis, in flat coordinates, of the ring of the matrices over a quadratic
    field that map a module into itself.
    """
    to_module = module.inverse()
    standard = [from_flat_coordinates(field, 4, row) for row in matrix.identity(8)]
    # The image of each basis vector must have integer coordinates in the module's basis.
    conditions = []
    for x, y in _columns(field, module):
        images = [flat_coordinates((a * x + b * y, c * x + d * y)) for a, b, c, d in standard]
        conditions += (matrix(QQ, images) * to_module).columns()
    # These are the vectors whose dot product with every condition is an integer.
    return integral_solutions(conditions)


def _trial_vectors(module: SageMatrix) -> Iterator[SageVector]:
    """
    Yield the basis of a module, and then random elements without end.

    The bound on their coefficients grows by 1 after every hundred, so that small ones come first.
    """
    yield from module
    random = Random(0)
    for attempt in count():
        size = 1 + attempt // 100
        yield vector([random.randint(-size, size) for _ in module]) * module


def free_basis(order: Order, module: SageMatrix) -> Entries | None:
    """
    Return a matrix whose columns are a basis of ``module`` over the maximal order `O`, or ``None``
    if the module is not free.

    We look for a column `x` for which `x O` is a direct summand. The quotient by `x O` is
    isomorphic to a right ideal of `O`. If that is principal, a preimage of its generator is the
    second column.
    """
    algebra = order.rational_algebra()
    # ``_basis`` is a basis of O over the integers.
    rank = len(order._basis)
    to_module = module.inverse()
    columns = _columns(algebra, module)
    for trial in _trial_vectors(module):
        x = from_flat_coordinates(algebra, 2, trial)
        # The submodule xO is a direct summand if the quotient by it has no torsion.
        line = matrix(QQ, [flat_coordinates(e * b for e in x) for b in order._basis]) * to_module
        if line.rank() < rank or line.change_ring(ZZ).index_in_saturation() != 1:
            continue

        # This linear form has kernel xO, and maps the module onto a fractional right ideal.
        values = [v[1] - x[1] * ~x[0] * v[0] if x[0] else v[0] for v in columns]
        images = matrix(QQ, [rational_coordinates(value) for value in values])
        scale = images.denominator()
        echelon, transform = (images * scale).change_ring(ZZ).hermite_form(transformation=True)
        # This is a basis of the ideal over the integers. Row k of ``transform`` holds the
        # coefficients, in ``module``, of a preimage of its element k.
        ideal = [from_rational_coordinates(algebra, row / scale) for row in echelon[:rank]]

        # If the ideal is principal, then every element of least norm generates it.
        shortest = shortest_vector(
            matrix(QQ, [[inner_product(u, v) for v in ideal] for u in ideal])
        )
        generator = sum(u * c for u, c in zip(ideal, shortest))
        if span(algebra, [generator * b for b in order._basis]) == span(algebra, ideal):
            y = from_flat_coordinates(algebra, 2, shortest * transform[:rank] * module)
            return x[0], y[0], x[1], y[1]
        # The degree is 1 if D is a field. Over a quaternion algebra the module is free, so some
        # column x succeeds, and we go on looking for one.
        if order._degree == 1:
            # Over a commutative ring the class of the ideal does not depend on x.
            return None
    raise AssertionError("unreachable")

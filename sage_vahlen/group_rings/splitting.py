r"""
Write a simple component as `M_2(D)`, or as a quaternion algebra.

The involution `g \mapsto g^{-1}` is positive, so in `M_2(D)` the elements that it fixes are the
Hermitian matrices, and their determinant is a rational quadratic form. A zero of that form has rank
one and gives an idempotent `f`. Then `D = fAf`, and `A` acts on the `D`-plane `Af`.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from sage.all import QQ, QuaternionAlgebra, Rational, matrix, vector

from ..algebra.matrices import Entries
from ..algebra.quaternion.local_invariants import algebra_discriminant
from ..algebra.scalars import imaginary_unit
from ..linear.forms import isotropic_vector
from ..support.kinds import Algebra, SageVector, Scalar
from .simple_algebra import SimpleAlgebra

#: An algebra, and the map from the simple algebra to entries over it.
Realisation = tuple[Algebra, Callable[[SageVector], Entries]]


def _combination(coefficients: Rational, elements: list[SageVector]) -> SageVector:
    return vector(coefficients) * matrix(elements)


def rank_one_idempotent(algebra: SimpleAlgebra) -> SageVector | None:
    """``None`` for a division algebra. The centre is rational or imaginary quadratic."""
    pairs = [(algebra.image(g), algebra.image(~g)) for g in algebra.basis_elements]
    symmetric = [x + y for x, y in pairs]
    if algebra.centre is not QQ:
        symmetric += [imaginary_unit(algebra.centre) * (x - y) for x, y in pairs]
    rational = matrix(QQ, [[c for entry in x for c in entry.list()] for x in symmetric])
    basis = [symmetric[k] for k in rational.pivot_rows()]
    trace, share = algebra.trace, QQ(2) / algebra.degree
    gram = [
        [share * trace(x) * trace(y) - trace(algebra.product(x, y)) for y in basis] for x in basis
    ]
    zero = isotropic_vector(matrix(QQ, gram))
    if zero is None:
        return None
    x = _combination(zero, basis)
    return x / (share * trace(x))


def _anticommuting(
    algebra: SimpleAlgebra, unit: SageVector, span: list[SageVector]
) -> list[SageVector]:
    """A perpendicular basis of the pure part of a quaternion division algebra."""
    basis = [unit]
    for x in span:
        for b in basis:
            x -= algebra.trace(algebra.product(x, b)) / algebra.trace(algebra.product(b, b)) * b
        if x:
            basis.append(x)
    return basis[1:]


def _square(algebra: SimpleAlgebra, unit: SageVector, pure: SageVector) -> Scalar:
    return algebra.trace(algebra.product(pure, pure)) / algebra.trace(unit)


def _with_square(
    algebra: SimpleAlgebra, unit: SageVector, basis: list[SageVector], value: Rational
) -> SageVector:
    zero = isotropic_vector(
        matrix.diagonal(QQ, [*(_square(algebra, unit, x) for x in basis), -value])
    )
    if zero is None:
        raise ArithmeticError("two quaternion algebras of one discriminant are not isomorphic")
    return _combination(zero[:-1] / zero[-1], basis)


def _corner(algebra: SimpleAlgebra, unit: SageVector) -> tuple[Any, list[Any]]:
    """`fAf` as a standard algebra, with the elements that stand for its basis."""
    if algebra.degree == 2:
        return algebra.centre, [unit]
    span = [algebra.product(unit, algebra.image(g), unit) for g in algebra.basis_elements]
    pure = _anticommuting(algebra, unit, span)
    squares = (_square(algebra, unit, x) for x in pure[:2])
    standard = QuaternionAlgebra(algebra_discriminant(*squares))
    a, b = standard.invariants()
    i = _with_square(algebra, unit, pure, a)
    j = _with_square(algebra, unit, _anticommuting(algebra, unit, [i, *pure])[1:], b)
    return standard, [unit, i, j, algebra.product(i, j)]


def as_matrices(algebra: SimpleAlgebra, idempotent: SageVector) -> Realisation:
    division, basis = _corner(algebra, idempotent)
    rest = algebra.one - idempotent
    lower = (algebra.product(rest, algebra.image(g), idempotent) for g in algebra.basis_elements)
    columns = [idempotent, next(filter(None, lower))]
    plane = matrix([algebra.product(column, x) for column in columns for x in basis])
    size = len(basis)

    def entries(x: SageVector) -> Entries:
        images = [list(plane.solve_left(algebra.product(x, column))) for column in columns]
        parts = [image[start : start + size] for start in (0, size) for image in images]
        return tuple(division(part if size > 1 else part[0]) for part in parts)

    return division, entries


def as_quaternions(algebra: SimpleAlgebra) -> Realisation:
    """For a division algebra of degree 2."""
    i, j, _ = _anticommuting(algebra, algebra.one, list(map(algebra.image, algebra.basis_elements)))
    quaternions = QuaternionAlgebra(
        algebra.centre, *(_square(algebra, algebra.one, x) for x in (i, j))
    )
    to_basis = matrix([algebra.one, i, j, algebra.product(i, j)]).inverse()
    return quaternions, lambda x: (quaternions(list(vector(x) * to_basis)),)

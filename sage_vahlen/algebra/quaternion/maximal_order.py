"""Maximal orders in quaternion algebras over the rationals or an imaginary quadratic field."""

from __future__ import annotations

from itertools import count

from cypari2 import Gen
from sage.all import QQ, ZZ, matrix, pari

from ...linear.lattices import hermite_basis, integral_solutions
from ...support.kinds import Algebra, Scalar
from ...support.pari_seed import fixed_pari_seed
from ..orders.order import Order, OrderBasis, span
from ..scalars import (
    from_rational_coordinates,
    imaginary_unit,
    is_imaginary_quadratic,
    is_quaternion_algebra,
)


def require_supported_centre(algebra: Algebra) -> None:
    if not is_quaternion_algebra(algebra):
        raise TypeError(f"expected a quaternion algebra, not {algebra!r}")
    centre = algebra.base_ring()
    if centre is not QQ and not is_imaginary_quadratic(centre):
        raise ValueError(
            f"the centre must be the rational field or an imaginary quadratic field, not {centre}"
        )


def _integral_generators(algebra: Algebra) -> tuple[Scalar, Scalar]:
    """Anticommuting elements with integral squares, the first of which generates a field."""
    i, j, k = algebra.gens()
    for n in count():
        for first, second in ((i + n * j, k), (j, i)):
            square = -first.reduced_norm()
            if not square.is_square():
                scale = square.denominator() * second.reduced_norm().denominator()
                return first * scale, second * scale
    raise AssertionError("unreachable")


@fixed_pari_seed()
def _some_maximal_order(algebra: Algebra) -> list[Scalar]:
    """A basis of PARI's maximal order, which Sage's own method finds only over the rationals."""
    field = algebra.base_ring()
    y = pari("y")
    root = field.zero() if field is QQ else imaginary_unit(field)
    polynomial = y if field is QQ else y**2 + root.norm()

    def to_pari(x: Scalar) -> Gen:
        if field is QQ:
            return pari(x)
        real = x.trace() / 2
        return pari(real) + pari(QQ((x - real) / root)) * y

    def from_pari(x: Gen) -> Scalar:
        return QQ(x.polcoef(0, y)) + QQ(x.polcoef(1, y)) * root

    i, j = _integral_generators(algebra)
    structure = pari.alginit(polynomial.nfinit(), [to_pari(-x.reduced_norm()) for x in (i, j)])
    rank = 4 * field.degree()
    basis = []
    for column in pari.matid(rank):
        # PARI writes an element as u + j v, with u and v polynomials in i.
        u, v = (
            from_pari(part.polcoef(0, "x")) + from_pari(part.polcoef(1, "x")) * i
            for part in pari.algbasistoalg(structure, column).liftall()
        )
        basis.append(u + j * v)
    return basis


def maximal_order_containing(algebra: Algebra, basis: tuple[Scalar, ...]) -> Order:
    """The left order of `O M`, for any maximal order `M`, is maximal and contains `O`."""
    maximal = _some_maximal_order(algebra)
    ideal = span(algebra, [x * y for x in basis for y in maximal])
    to_ideal = ideal.inverse()
    standard = OrderBasis(algebra, hermite_basis(matrix.identity(ZZ, ideal.nrows())))
    conditions = [
        column
        for row in ideal
        for column in (standard.right_matrix(from_rational_coordinates(algebra, row)) * to_ideal).T
    ]
    return Order(algebra, integral_solutions(conditions))


def maximal_order(algebra: Algebra) -> Order:
    r"""
    A maximal order of a quaternion algebra over `\QQ` or an imaginary quadratic field.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: A = QuaternionAlgebra(QuadraticField(-7), -1, -1)
        sage: len(maximal_order(A).basis())
        8
        sage: NormOneGroup(maximal_order(A)).covolume().n(digits=6)
        0.888915
    """
    require_supported_centre(algebra)
    return maximal_order_containing(algebra, (algebra.one(),))

r"""
Eichler orders in quaternion algebras over `\QQ`.

At a prime that splits the order, an element whose polynomial has two distinct roots gives an
idempotent of rank one. The left ideal of that is a column, and with the scalars it spans the upper
triangular matrices. The element depends on the prime alone, so orders of different levels nest.
"""

from __future__ import annotations

from functools import reduce
from itertools import count, product

from sage.all import GF, QQ, ZZ, Integer, PolynomialRing, kronecker, matrix

from ...linear.lattices import hermite_basis, intersect_lattices
from ...support.exact import integer
from ...support.kinds import Given, SageMatrix, Scalar
from ..orders.order import Order, basis_of, generated_ring, span
from ..scalars import is_quaternion_algebra
from .local_invariants import algebra_discriminant, eichler_symbol
from .maximal_order import maximal_order
from .order import DefiniteQuaternionOrder, quaternions_of


def _singular_element(order: Order, p: Integer, exponent: int) -> Scalar:
    """A unit times an idempotent of rank one, modulo the power of the prime."""
    if order.discriminant() % p == 0 and eichler_symbol(order, p) != 1:
        raise ValueError(
            f"the level must be prime to {p}, where the algebra ramifies or the order is no "
            "Eichler order"
        )
    for reach in count(2):
        for x in map(basis_of(order).combination, product(range(reach), repeat=4)):
            trace, norm = ZZ(x.reduced_trace()), ZZ(x.reduced_norm())
            if kronecker(trace**2 - 4 * norm, p) == 1:
                polynomial = PolynomialRing(GF(p), "t")([norm, -trace, 1])
                root = min(ZZ(r) for r, _ in polynomial.roots())
                for _ in range(int(exponent).bit_length()):
                    step = (root**2 - trace * root + norm) / (2 * root - trace)
                    root = (root - step) % p**exponent
                return x - root
    raise AssertionError("unreachable")


def column_ideal(order: Order, level: Integer) -> SageMatrix:
    """The left ideal of the elements whose first column is 0 modulo the level, in coordinates."""
    basis = basis_of(order)
    parts = [
        basis.ideal([_singular_element(order, p, e), basis.algebra(p**e)])
        for p, e in level.factor()
    ]
    return reduce(intersect_lattices, parts, hermite_basis(matrix.identity(4)))


def triangular_order(order: Order, level: Integer) -> SageMatrix:
    """The Eichler order of this level in a given one, in coordinates."""
    one = basis_of(order).matrix_of([order.rational_algebra().one()])
    return hermite_basis(column_ideal(order, level).stack(one))


def eichler_order(algebra: Given, level: object) -> Order:
    r"""
    An Eichler order of a given level in a quaternion algebra over `\QQ`.

    It lies in :func:`maximal_order`; or in a maximal order that is given in place of the algebra.
    The level must be prime to the discriminant of the algebra.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: B = QuaternionAlgebra(6)
        sage: G = NormOneGroup(eichler_order(B, 35))
        sage: G.genus(), G == NormOneGroup(maximal_order(B)).gamma0(35)
        (9, True)
        sage: eichler_order(QuaternionAlgebra(30), 7).discriminant()
        210
    """
    if is_quaternion_algebra(algebra):
        elements = (
            list(basis_of(maximal_order(algebra)).elements) if algebra.base_ring() is QQ else []
        )
    else:
        algebra, elements = quaternions_of(algebra)
    if algebra.base_ring() is not QQ:
        raise ValueError(f"the centre of {algebra} is not the rational field")
    order = Order(algebra, generated_ring(algebra, elements))
    if order.discriminant() != algebra_discriminant(*algebra.invariants()):
        raise ValueError("the given order is not maximal")
    rows = triangular_order(order, integer(level, "the level", least=1))
    smaller = list(map(basis_of(order).combination, rows))
    if max(algebra.invariants()) < 0:
        return DefiniteQuaternionOrder(smaller)
    return Order(algebra, span(algebra, smaller))

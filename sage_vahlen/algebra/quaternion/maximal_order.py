"""
Maximal orders in quaternion algebras over any number field.

An *order* is a subring that is a lattice of full rank, and is *maximal* if no other order contains
it. Sage finds maximal orders only over the rationals, so we ask PARI's ``alginit`` for one. From
that one we get a maximal order that contains any given order. The units of the given order are then
a subgroup of the units of the maximal order.
"""

from __future__ import annotations

from functools import lru_cache
from itertools import count

from cypari2 import Gen
from sage.all import QQ, ZZ, matrix, pari, vector

from ...linear.lattices import integral_solutions
from ...support.kinds import Algebra, Scalar
from ...support.pari_seed import fixed_pari_seed
from ..orders.matrix_algebra import entry_algebra
from ..orders.order import Order, span
from ..scalars import (
    from_rational_coordinates,
    imaginary_unit,
    is_imaginary_quadratic,
    is_quaternion_algebra,
    rational_basis,
    rational_coordinates,
)

#: The number of maximal orders that are kept. An older one is computed again.
_REMEMBERED_ORDERS = 64


def _integral_primitive_element(field: Algebra) -> Scalar:
    """Return an algebraic integer that generates the field. For the rationals it is 0."""
    if field is QQ:
        return field.zero()
    if is_imaginary_quadratic(field):
        return imaginary_unit(field)
    return field.gen() * field.polynomial().monic().denominator()


def _integral_generators(algebra: Algebra) -> tuple[Scalar, Scalar]:
    """
    Return two anticommuting generators of the algebra as PARI needs them: their squares are
    integral, and that of the first is no square in the centre.
    """
    i, j, k = algebra.gens()
    # The square of i + n j is i^2 + n^2 j^2. This polynomial in n is no square, so by Hilbert's
    # irreducibility theorem one of its values is none, and the loop ends.
    for n in count():
        for first, second in ((i + n * j, k), (j, i)):
            square = -first.reduced_norm()
            if not square.is_square():
                scale = square.denominator() * second.reduced_norm().denominator()
                return first * scale, second * scale
    raise AssertionError("unreachable")


@lru_cache(maxsize=_REMEMBERED_ORDERS)
@fixed_pari_seed()
def _some_maximal_order(algebra: Algebra) -> list[Scalar]:
    """
    Return a basis over the integers of the maximal order that PARI finds.

    PARI makes random choices. Its seed is fixed so that an algebra always gets the same order.
    """
    field = algebra.base_ring()
    # PARI gets the centre as the polynomials in y, where y stands for ``root``.
    root = _integral_primitive_element(field)
    powers = matrix(QQ, [rational_coordinates(root**k) for k in range(field.degree())])

    def to_pari(x: Scalar) -> Gen:
        return pari.Polrev(list(powers.solve_left(vector(rational_coordinates(x)))), "y")

    def from_pari(x: Gen) -> Scalar:
        return field.sum(QQ(x.polcoef(k, "y")) * root**k for k in range(field.degree()))

    polynomial = pari.Polrev(root.minpoly().list(), "y")
    i, j = _integral_generators(algebra)
    # PARI wants integers as the coefficients of the squares.
    i, j = (x * ZZ(to_pari(x.reduced_norm()).content().denominator()) for x in (i, j))
    structure = pari.alginit(polynomial.nfinit(), [to_pari(-x.reduced_norm()) for x in (i, j)])
    rank = 4 * field.degree()
    basis = []
    # PARI's coordinates refer to a basis of its maximal order, so the unit vectors are that basis.
    for column in pari.matid(rank):
        # PARI writes an element as u + j v, with u and v polynomials in i.
        u, v = (
            from_pari(part.polcoef(0, "x")) + from_pari(part.polcoef(1, "x")) * i
            for part in pari.algbasistoalg(structure, column).liftall()
        )
        basis.append(u + j * v)
    return basis


@lru_cache(maxsize=_REMEMBERED_ORDERS)
def maximal_order_containing(algebra: Algebra, basis: tuple[Scalar, ...]) -> Order:
    r"""
    Return a maximal order that contains the ring `O` that ``basis`` spans over the integers.

    Take any maximal order `M`, and the lattice `I = O M`. The *left order* of `I`, which consists
    of the `x` with `x I \subseteq I`, contains `O`. It is maximal because `I M = I`.
    """
    maximal = _some_maximal_order(algebra)
    # The rows of ``ideal`` are a basis of I, in the algebra's coordinates over the rationals.
    ideal = span(algebra, [x * y for x in basis for y in maximal])
    to_ideal = ideal.inverse()
    # An element x is in the left order if x y has integer coordinates in that basis, for each
    # y in it. Each coordinate is a linear form in x, which we call a condition.
    conditions = []
    for row in ideal:
        y = from_rational_coordinates(algebra, row)
        products = matrix(QQ, [rational_coordinates(x * y) for x in rational_basis(algebra)])
        conditions += (products * to_ideal).columns()
    # Take the lattice of the vectors whose dot product with every condition is an integer.
    return Order(algebra, integral_solutions(conditions))


def maximal_order(algebra: Algebra) -> Order:
    r"""
    Return a maximal order of a quaternion algebra.

    INPUT:

    - ``algebra`` -- a quaternion algebra over `\QQ` or over a number field

    OUTPUT: an :class:`~sage_vahlen.algebra.orders.order.Order`, the same one at each call

    ALGORITHM: PARI's ``alginit``, with a fixed seed.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: A = QuaternionAlgebra(QuadraticField(-7), -1, -1)
        sage: len(maximal_order(A).basis())
        8
        sage: NormOneGroup(maximal_order(A)).covolume().n(digits=6)
        0.888915

    The `(2, 3, 7)` triangle group, over a cubic field::

        sage: K.<a> = NumberField(x^3 + x^2 - 2*x - 1)
        sage: O = maximal_order(QuaternionAlgebra(K, a, a))
        sage: O.discriminant().norm(), NormOneGroup(O).covolume()
        (1, 1/21*pi)
    """
    if not is_quaternion_algebra(algebra):
        raise TypeError(f"expected a quaternion algebra, not {algebra!r}")
    entry_algebra(algebra)  # This refuses a centre that is no absolute number field.
    return maximal_order_containing(algebra, (algebra.one(),))

r"""
Eichler orders in quaternion algebras over `\QQ`.

At a prime `p` that does not divide its discriminant, an order becomes `M_2(\ZZ_p)`. An *Eichler
order* of *level* `N` consists of the elements of a maximal order that are upper triangular modulo
`N`. The subgroups `\Gamma_0(N)` of Fuchsian groups are defined by the same lattices.

We never write down an isomorphism with the matrices. Take an element whose characteristic
polynomial has two distinct roots modulo `p`, and subtract one root. The result is a matrix of rank
one, and in a suitable basis it generates the left ideal of the matrices whose first column is zero.
That ideal and the scalars span the upper triangular matrices. The choice of element and root
depends on the prime alone, so the order of level `N` contains that of every multiple of `N`.

The *Hermite basis* of a lattice is its one basis in (lower triangular) Hermite normal form, as the
rows of a matrix. Its rows are *in the coordinates of* an order if they are coefficients of that
order's basis.
"""

from __future__ import annotations

from functools import reduce
from itertools import count, product

from sage.all import GF, QQ, ZZ, Integer, PolynomialRing, kronecker, matrix

from ...linear.lattices import hermite_basis, intersect_lattices
from ...support.exact import integer
from ...support.kinds import Given, SageMatrix, Scalar
from ..orders.order import Order, generated_ring, span
from ..scalars import is_quaternion_algebra
from .local_invariants import algebra_discriminant, eichler_symbol
from .maximal_order import maximal_order
from .order import DefiniteQuaternionOrder, quaternions_of


def _singular_element(order: Order, p: Integer, exponent: int) -> Scalar:
    """
    Return an element of ``order`` that is a unit times an idempotent of rank one, modulo
    ``p ** exponent``.
    """
    # The Eichler symbol is 1 if the order modulo its radical at p is F_p x F_p. At a prime of the
    # discriminant, only then does the order have an idempotent of rank one.
    if order.discriminant() % p == 0 and eichler_symbol(order, p) != 1:
        raise ValueError(
            f"the level must be prime to {p}, where the algebra ramifies or the order is no "
            "Eichler order"
        )
    # The test depends only on the coordinates modulo p, or modulo 8 for p = 2. An idempotent of
    # rank one passes it, so the search ends.
    for bound in count(2):
        for x in map(order._lattice.combination, product(range(bound), repeat=4)):
            trace, norm = ZZ(x.reduced_trace()), ZZ(x.reduced_norm())
            if kronecker(trace**2 - 4 * norm, p) == 1:
                # The roots modulo p are distinct, so Newton's method lifts one of them.
                polynomial = PolynomialRing(GF(p), "t")([norm, -trace, 1])
                root = min(ZZ(r) for r, _ in polynomial.roots())
                # Each step doubles the exponent of p to which the root is right.
                for _ in range(int(exponent).bit_length()):
                    step = (root**2 - trace * root + norm) / (2 * root - trace)
                    root = (root - step) % p**exponent
                return x - root
    raise AssertionError("unreachable")


def column_ideal(order: Order, level: Integer) -> SageMatrix:
    """
    Return the left ideal of the elements whose first column is 0 modulo ``level``.

    The result is a Hermite basis, in the coordinates of ``order``.
    """
    basis = order._lattice
    # For each prime power, take the left ideal that it generates with an element of rank one.
    parts = [
        basis.ideal([_singular_element(order, p, e), basis.algebra(p**e)])
        for p, e in level.factor()
    ]
    return reduce(intersect_lattices, parts, hermite_basis(matrix.identity(4)))


def triangular_order(order: Order, level: Integer) -> SageMatrix:
    """
    Return the suborder of the elements that are upper triangular modulo ``level``.

    The result is a Hermite basis, in the coordinates of ``order``.
    """
    one = order._lattice.matrix_of([order.rational_algebra().one()])
    return hermite_basis(column_ideal(order, level).stack(one))


def eichler_order(algebra: Given, level: object) -> Order:
    r"""
    Return an Eichler order of a given level in a quaternion algebra over `\QQ`.

    INPUT:

    - ``algebra`` -- a quaternion algebra over `\QQ`, or a maximal order in one
    - ``level`` -- a positive integer that is prime to the discriminant of the algebra

    OUTPUT: an order that lies in the given maximal order, or else in :func:`maximal_order`. In a
    definite algebra it is a :class:`DefiniteQuaternionOrder`.

    ALGORITHM: For each prime power `p^e` in the level, an idempotent of rank one identifies the
    maximal order modulo `p^e` with the 2 by 2 matrices. The result consists of the elements that
    are upper triangular for each `p`.

    REFERENCES: J. Voight, *Quaternion Algebras*.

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
        elements = list(maximal_order(algebra)._basis) if algebra.base_ring() is QQ else []
    else:
        algebra, elements = quaternions_of(algebra)
    if algebra.base_ring() is not QQ:
        raise ValueError(f"the centre of {algebra} is not the rational field")
    order = Order(algebra, generated_ring(algebra, elements))
    # An order is maximal exactly if its discriminant is that of the algebra.
    if order.discriminant() != algebra_discriminant(*algebra.invariants()):
        raise ValueError("the given order is not maximal")
    rows = triangular_order(order, integer(level, "the level", least=1))
    smaller = list(map(order._lattice.combination, rows))
    if max(algebra.invariants()) < 0:
        return DefiniteQuaternionOrder(smaller)
    return Order(algebra, span(algebra, smaller))

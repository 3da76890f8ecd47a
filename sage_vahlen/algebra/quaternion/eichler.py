r"""
Eichler orders in quaternion algebras over `\QQ` and over number fields.

At a prime `p` of the centre that does not divide its discriminant, an order becomes the ring of all
two by two matrices over the `p`-adic integers. An *Eichler
order* of *level* `N` consists of the elements of a maximal order that are upper triangular modulo
`N`. The subgroups `\Gamma_0(N)` of groups of quaternions are defined by the same lattices.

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
from random import Random

from sage.algebras.quatalg.quaternion_algebra import QuaternionOrder
from sage.all import GF, QQ, ZZ, Integer, PolynomialRing, kronecker, matrix
from sage.rings.number_field.number_field_ideal import NumberFieldIdeal

from ...linear.lattices import hermite_basis, intersect_lattices
from ...support.exact import integer
from ...support.kinds import Algebra, Given, SageMatrix, Scalar
from ..orders.order import Order, generated_ring, span
from ..scalars import convert, is_quaternion_algebra
from .local_invariants import algebra_discriminant, eichler_symbol
from .maximal_order import maximal_order
from .order import DefiniteQuaternionOrder, quaternions_of


def _bad_prime(p: object) -> ValueError:
    return ValueError(
        f"the level must be prime to {p}, where the algebra ramifies or the order is no "
        "Eichler order"
    )


def _singular_element(order: Order, p: Integer, exponent: int) -> Scalar:
    """
    Return an element of ``order`` that is a unit times an idempotent of rank one, modulo
    ``p ** exponent``.
    """
    # The Eichler symbol is 1 if the order modulo its radical at p is F_p x F_p. At a prime of the
    # discriminant, only then does the order have an idempotent of rank one.
    if order.discriminant() % p == 0 and eichler_symbol(order, p) != 1:
        raise _bad_prime(p)
    # Run through elements with small coordinates, and test for two distinct roots modulo p. The
    # test depends only on the coordinates modulo p, or modulo 8 for p = 2. An idempotent of rank
    # one passes it, so the search ends.
    for bound in count(2):
        for x in map(order._combination, product(range(bound), repeat=4)):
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


def _is_eichler_at(order: Order, prime: Given) -> bool:
    """Return whether an order over a number field has an idempotent of rank one at a prime."""
    # At a prime of the discriminant the order is commutative modulo its radical. If the quotient is
    # the square of the residue field, some element of the basis has two different images.
    return not prime.divides(order.discriminant()) or any(_roots(x, prime) for x in order._basis)


def _roots(x: Scalar, prime: Given) -> list[Scalar]:
    """Return lifts of the simple roots of the characteristic polynomial of ``x`` modulo a prime."""
    residues = prime.residue_field()
    polynomial = residues["t"]([residues(x.reduced_norm()), -residues(x.reduced_trace()), 1])
    lifts = [prime.reduce(residues.lift(r)) for r, order in polynomial.roots() if order == 1]
    return sorted(lifts, key=list)


def _singular_element_over_a_field(order: Order, prime: Given, exponent: int) -> Scalar:
    """Return what :func:`_singular_element` does, for a prime ideal of a number field."""
    if not _is_eichler_at(order, prime):
        raise _bad_prime(prime)
    # The rank is too large for a search in order, and about every other element will do.
    random = Random(0)
    roots: list[Scalar] = []
    while not roots:
        x = order._combination(random.randrange(-2, 4) for _ in order._basis)
        roots = _roots(x, prime)
    root, modulus = roots[0], prime**exponent
    trace, norm = x.reduced_trace(), x.reduced_norm()
    for _ in range(int(exponent).bit_length()):
        step = (root**2 - trace * root + norm) * (2 * root - trace).inverse_mod(modulus)
        root = modulus.reduce(root - step)
    return x - root


def column_ideal(order: Order, level: Given) -> SageMatrix:
    """
    Return the left ideal of the elements whose first column is 0 modulo ``level``.

    The level is an integer over the rationals, and otherwise an ideal of the centre. The result is
    a Hermite basis, in the coordinates of ``order``.
    """
    # For each p^e in the level, take the left ideal generated by p^e and an element of rank one.
    parts = []
    for p, e in level.factor():
        if order._centre is QQ:
            generators = [_singular_element(order, p, e), p**e]
        else:
            generators = [_singular_element_over_a_field(order, p, e), *(p**e).gens()]
        parts.append(order._left_ideal(map(order._algebra, generators)))
    return reduce(intersect_lattices, parts, hermite_basis(matrix.identity(len(order._basis))))


def triangular_order(order: Order, level: Given) -> SageMatrix:
    """
    Return the suborder of the elements that are upper triangular modulo ``level``.

    The level and the result are as for :func:`column_ideal`.
    """
    # The order's Hermite basis starts with a basis of its centre.
    scalars = matrix.identity(len(order._basis))[: order._centre.degree()]
    return hermite_basis(column_ideal(order, level).stack(scalars))


def _read_ideal(field: Algebra, level: Given) -> Given:
    """Return a user's level as a non-zero ideal of the integers of a number field."""
    if isinstance(level, NumberFieldIdeal):
        level = level.gens()
    ideal = field.ideal(
        [convert(field, x) for x in (level if isinstance(level, list | tuple) else [level])]
    )
    if ideal.is_zero() or not ideal.is_integral():
        raise ValueError(f"the level must be a non-zero ideal of the integers, not {ideal}")
    return ideal


def eichler_order(algebra: Given, level: object) -> Order:
    r"""
    Return an Eichler order of a given level in a quaternion algebra.

    INPUT:

    - ``algebra`` -- a quaternion algebra over `\QQ` or a number field, or a maximal order in one
    - ``level`` -- a positive integer, or over a number field an ideal, a generator of one or a list
      of generators. It must be prime to the discriminant of the algebra.

    OUTPUT: an order that lies in the given maximal order, or else in :func:`maximal_order`. In a
    definite algebra over `\QQ` it is a :class:`DefiniteQuaternionOrder`.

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

    The level may be one of two primes of equal norm::

        sage: K.<r> = QuadraticField(2)
        sage: eichler_order(QuaternionAlgebra(K, -1, -1), K.ideal(3 + r)).discriminant().norm()
        7
    """
    if is_quaternion_algebra(algebra):
        order = maximal_order(algebra)
    else:
        given = algebra
        algebra, elements = quaternions_of(given)
        if isinstance(given, QuaternionOrder) and algebra.base_ring() is not QQ:
            # Sage gives such an order by a basis over the integers of the centre.
            elements += algebra.base_ring().integral_basis()
        order = Order(algebra, generated_ring(algebra, elements))
    field = algebra.base_ring()
    # An order is maximal exactly if its discriminant is that of the algebra.
    least = algebra_discriminant if field is QQ else field.hilbert_conductor
    if order.discriminant() != least(*algebra.invariants()):
        raise ValueError("the given order is not maximal")
    level = integer(level, "the level", least=1) if field is QQ else _read_ideal(field, level)
    smaller = list(map(order._combination, triangular_order(order, level)))
    if field is QQ and max(algebra.invariants()) < 0:
        return DefiniteQuaternionOrder(smaller)
    return Order(algebra, span(algebra, smaller))

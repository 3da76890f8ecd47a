r"""
What a quaternion or quadratic order looks like at one prime.

Covolumes and the indices of congruence subgroups are products of these invariants.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import product

from sage.all import QQ, ZZ, Integer, Rational, Zmod, hilbert_conductor, kronecker, matrix, prod

from ...linear.lattices import hermite_basis
from ...support.kinds import SageMatrix, Scalar
from ..orders.order import Order, basis_of
from ..scalars import euclidean_norm


def _trace(x: Scalar) -> Rational:
    return euclidean_norm(x + 1) - euclidean_norm(x) - 1


def algebra_discriminant(a: Scalar, b: Scalar) -> Integer:
    """That of the quaternion algebra with rational invariants. Sage 9.5 needs integers."""
    return hilbert_conductor(QQ(a).squarefree_part(), QQ(b).squarefree_part())


def eichler_symbol(order: Order, p: int) -> int:
    """
    1, -1 or 0 as the order modulo its radical at ``p`` is `F_p^2`, `F_{p^2}` or `F_p`.

    For a quaternion order, ``p`` must divide the discriminant. The discriminant form then has rank
    at most 1 modulo ``p``, so a basis element shows its class.
    """
    symbols = {
        kronecker(ZZ(_trace(x) ** 2 - 4 * euclidean_norm(x)), p) for x in basis_of(order).elements
    }
    return 1 if 1 in symbols else -1 if -1 in symbols else 0


def _index_of_norms(values: Iterable[Rational], p: int, exponent: int) -> Integer:
    """The index in the units modulo ``p^exponent`` of the group that the values generate."""
    ring = Zmod(ZZ(p) ** exponent)
    norms = set(map(ring, values))
    orders = [generator.multiplicative_order() for generator in ring.unit_gens()]
    logs = [norm.generalised_log() for norm in norms if norm.is_unit()]
    return hermite_basis([*map(list, matrix.diagonal(orders)), *logs]).det()


def unit_norm_index(order: Order, p: int) -> Integer:
    r"""`[\ZZ_p^\times : \mathrm{nrd}\, O_p^\times]` for a quaternion order."""
    if order.discriminant() % p or eichler_symbol(order, p):
        return ZZ.one()
    if p != 2:
        # A unit is a scalar modulo the radical, so its norm is a square.
        return ZZ(2)
    # All traces are even, so a norm modulo 8 depends on the coordinates modulo 4.
    basis = basis_of(order).elements
    gram = [[int(_trace(x * y.conjugate())) for y in basis] for x in basis]
    norms = {
        sum(x * y * entry for x, row in zip(z, gram) for y, entry in zip(z, row)) // 2 % 8
        for z in product(range(4), repeat=4)
    }
    return _index_of_norms(norms, 2, 3)


def _is_in_radical(elements: list[Scalar], p: int) -> bool:
    return all(_trace(x) % p == 0 and euclidean_norm(x) % p == 0 for x in elements)


def congruence_norm_index(order: Order, ideal: SageMatrix, p: int) -> Integer:
    r"""`[\mathrm{nrd}\, O_p^\times : \mathrm{nrd}(1 + I_p)]` for a two-sided ideal."""
    generators = [basis_of(order).combination(row) for row in ideal]
    if not _is_in_radical(generators, p):
        return ZZ.one()
    # Norms of central units include all that is 1 modulo p^exponent.
    exponent = ideal.inverse().denominator().valuation(p) + (2 if p == 2 else 0)
    negligible = matrix.identity(4) * ZZ(p) ** exponent
    # The elements 1 + x, for x in bases of the powers of the ideal, generate 1 + I_p.
    units: list[Scalar] = []
    power = hermite_basis(ideal.stack(negligible))
    while power != negligible:
        elements = [basis_of(order).combination(row) for row in power]
        units += [1 + x for x in elements]
        power = basis_of(order).matrix_of(x * y for x in elements for y in generators)
        power = hermite_basis(power.stack(negligible))
    return ZZ(_index_of_norms(map(euclidean_norm, units), p, exponent) / unit_norm_index(order, p))


def residue_algebras(order: Order, ideal: SageMatrix) -> list[tuple[int, Integer]]:
    """The simple quotients `M_n(F_q)` of the order modulo a two-sided ideal, as pairs `(n, q)`."""
    rank = len(basis_of(order).elements)
    generators = [basis_of(order).combination(row) for row in ideal]
    found: list[tuple[int, Integer]] = []
    for p in ZZ(ideal.det()).prime_divisors():
        if rank == 4 and order.discriminant() % p:
            found.append((2, p))
        elif rank == 1 or (symbol := eichler_symbol(order, p)) == 0:
            found.append((1, p))
        elif symbol == -1:
            found.append((1, p**2))
        else:
            found += [(1, p)] * (2 if _is_in_radical(generators, p) else 1)
    return found


def unit_density(algebras: list[tuple[int, Scalar]], size: int) -> Rational:
    """The share of invertible ``size`` by ``size`` matrices over a ring with these quotients."""
    return prod(1 - q**-k for n, q in algebras for k in range(1, n * size + 1))

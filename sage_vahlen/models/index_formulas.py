r"""
The indices of the congruence subgroups `\Gamma(I)`, `\Gamma_0(I)` and `\Gamma_1(I)`.

By strong approximation the group maps onto its closure at the primes of the level, so an index is a
count in a finite group. The rings call these formulas from ``congruence_index``.

Throughout, ``kind`` says which of the three subgroups is meant, and the rows of ``ideal`` are a
basis of the two-sided ideal `I` in the coordinates of ``order``. The answer ``None`` means that
there is no formula, so that the cosets must be enumerated.
"""

from __future__ import annotations

from sage.all import ZZ, Integer, matrix, prod

from ..algebra.clifford.lattices import involution
from ..algebra.clifford.units import CliffordUnits, lie_lattice
from ..algebra.orders.order import Order
from ..algebra.quaternion.local_invariants import (
    congruence_norm_index,
    residue_algebras,
    unit_density,
)
from ..groups.discrete import GAMMA0, GAMMA1, PRINCIPAL
from ..linear.lattices import integral_solutions
from ..support.kinds import SageMatrix


def _unit_count(order: Order, ideal: SageMatrix, size: int) -> Integer:
    """Return the number of invertible ``size`` by ``size`` matrices over `O / I`."""
    return ideal.det() ** (size**2) * unit_density(residue_algebras(order, ideal), size)


def _norm_count(order: Order, ideal: SageMatrix) -> Integer:
    """Return the number of reduced norms of local units of a quaternion order, modulo `1 + I`."""
    return prod(congruence_norm_index(order, ideal, p) for p in ZZ(ideal.det()).prime_divisors())


def index_over_order(order: Order, kind: str, ideal: SageMatrix) -> Integer:
    """Return the index in `SL_2` over the integers, a quadratic order or a quaternion order."""
    residues = ideal.det()
    units = _unit_count(order, ideal, 1)
    invertible = _unit_count(order, ideal, 2)
    if kind == GAMMA0:
        # An invertible triangular matrix has two units and one free entry.
        return ZZ(invertible / (units**2 * residues))
    determinants = units if ideal.nrows() < 4 else _norm_count(order, ideal)
    return ZZ(invertible / determinants / (residues if kind == GAMMA1 else 1))


def fuchsian_index(order: Order, kind: str, ideal: SageMatrix) -> Integer | None:
    """Return the index in the norm-one group of an order in a rational quaternion algebra."""
    if kind == PRINCIPAL:
        return ZZ(_unit_count(order, ideal, 1) / _norm_count(order, ideal))
    level = ZZ(ideal[0, 0])
    if level.gcd(order.discriminant()) > 1:
        return None
    # At the primes of the level the order is the ring of two by two matrices.
    primes = level.prime_divisors()
    if kind == GAMMA0:
        return ZZ(level * prod(1 + 1 / p for p in primes))
    return ZZ(level**2 * prod(1 - 1 / p**2 for p in primes))


def _preimage_index(ideal: SageMatrix, *maps: SageMatrix) -> Integer:
    """
    Return the index in a lattice of the elements that all the ``maps`` take into the ideal.

    The rows of a map are the images of the lattice's basis, in the coordinates of the order.
    """
    forms = [column for rows in maps for column in (rows * ideal.inverse()).columns()]
    return ZZ(integral_solutions([*forms, *matrix.identity(maps[0].nrows())]).det())


def spin_index(units: CliffordUnits, order: Order, kind: str, ideal: SageMatrix) -> Integer | None:
    r"""
    Return the index in the Vahlen group of a Clifford order `O` with these ``units``.

    The ideal must lie in `p O` for each of its primes `p`. The cosets of `\Gamma_0(p)` are the
    smooth points of a quadric. An element of that group is the product of a lower translation, a
    Clifford unit and an upper translation, and each factor is counted on its own.
    """
    vectors, basis = units.vectors, order._lattice
    content = ZZ(ideal.change_ring(ZZ).gcd())
    # The lower translation must lie in the ideal, and for the principal subgroup the upper one too.
    index = _preimage_index(ideal, basis.matrix_of(vectors.basis)) ** (1 + (kind == PRINCIPAL))
    for p in ZZ(ideal.inverse().denominator()).prime_divisors():
        if content % p:
            return None
        # The points of the quadric, relative to those that are lower translations.
        index *= vectors.density(p, planes=1) / vectors.density(p) / (1 - 1 / p)
        if kind == GAMMA0:
            continue
        # Count the units modulo p. The exponential map needs 4 in place of 2.
        modulus = content.gcd(4) if p == 2 else p
        if ideal.det().valuation(p) != ideal.nrows() * modulus.valuation(p):
            if modulus == 2:
                return None
            # The ideal is smaller than modulus * O. The rest is counted in the Lie algebra.
            lie = lie_lattice(basis)
            images = (lie, lie * involution(basis.algebra, "star"))
            lie_index = _preimage_index(ideal, *(rows * basis.matrix.inverse() for rows in images))
            index *= p ** lie_index.valuation(p) / modulus ** lie.nrows()
        index *= units.residue_count(modulus)
    return ZZ(index)

r"""
The indices of `\Gamma(I)`, `\Gamma_0(I)` and `\Gamma_1(I)`.

By strong approximation the group maps onto its closure at the primes of the level, so an index is a
count in a finite group.
"""

from __future__ import annotations

from sage.all import ZZ, Integer, matrix, prod

from ..algebra.clifford.lattices import involution
from ..algebra.clifford.units import CliffordUnits, lie_lattice
from ..algebra.orders.order import Order, basis_of
from ..algebra.quaternion.local_invariants import (
    congruence_norm_index,
    residue_algebras,
    unit_density,
)
from ..groups.discrete import GAMMA0, GAMMA1
from ..linear.lattices import integral_solutions
from ..support.kinds import SageMatrix


def index_over_order(order: Order, kind: str, ideal: SageMatrix) -> Integer:
    """For `SL_2` over the integers, a quadratic order or a quaternion order."""
    size = ZZ(ideal.det())
    algebras = residue_algebras(order, ideal)
    units, general = size * unit_density(algebras, 1), size**4 * unit_density(algebras, 2)
    if kind == GAMMA0:
        return ZZ(general / (units**2 * size))
    if ideal.nrows() < 4:
        determinants = units
    else:
        determinants = prod(congruence_norm_index(order, ideal, p) for p in size.prime_divisors())
    return ZZ(general / determinants / (size if kind == GAMMA1 else 1))


def _residues(ideal: SageMatrix, *coordinates: SageMatrix) -> Integer:
    """The index in a lattice of the elements whose images under some maps lie in the ideal."""
    forms = [column for rows in coordinates for column in (rows * ideal.inverse()).columns()]
    return ZZ(integral_solutions([*forms, *matrix.identity(coordinates[0].nrows())]).det())


def spin_index(units: CliffordUnits, order: Order, kind: str, ideal: SageMatrix) -> Integer | None:
    """
    For a Vahlen group, at a level that lies in `p O` for each of its primes.

    The cosets of `\\Gamma_0(p)` are the smooth points of a quadric. Inside that group, an element
    is a vector, a Clifford unit and a vector, and each is counted on its own.
    """
    vectors, basis = units.vectors, basis_of(order)
    content, index = ZZ(ideal.change_ring(ZZ).gcd()), ZZ.one()
    translations = _residues(ideal, basis.matrix_of(vectors.basis))
    for p in ZZ(ideal.inverse().denominator()).prime_divisors():
        if content % p:
            return None
        index *= vectors.density(p, planes=1) / vectors.density(p) / (1 - 1 / p)
        if kind == GAMMA0:
            continue
        # The exponential needs 4 in place of 2.
        power = content.gcd(4) if p == 2 else p
        if ideal.det().valuation(p) == ideal.nrows() * power.valuation(p):
            index *= units.residue_count(power)
        elif power == 2:
            return None
        else:
            lie = lie_lattice(basis)
            images = (lie, lie * involution(basis.algebra, "star"))
            deeper = _residues(ideal, *(rows * basis.matrix.inverse() for rows in images))
            index *= units.residue_count(power) * p ** deeper.valuation(p) / power ** lie.nrows()
    return ZZ(index * translations ** (1 if kind in (GAMMA0, GAMMA1) else 2))

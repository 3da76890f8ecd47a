r"""
The indices of the congruence subgroups `\Gamma(I)`, `\Gamma_0(I)` and `\Gamma_1(I)`.

Modulo the *level* `I`, an ideal of an order `O`, their matrices are the identity, upper triangular,
and upper triangular with ones on the diagonal. A *local* unit is one of the completion `O_p`.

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
    # The determinant of the ideal is the size of O / I. The density is the share of the matrices
    # that are invertible.
    return ideal.det() ** (size**2) * unit_density(residue_algebras(order, ideal), size)


def _norm_count(order: Order, ideal: SageMatrix) -> Integer:
    r"""
    Return the number of the reduced norms of local units of a quaternion order, modulo the level.

    At each prime `p` of `I` that is the index of `\mathrm{nrd}(1 + I_p)` in
    `\mathrm{nrd}\, O_p^\times`.
    """
    return prod(congruence_norm_index(order, ideal, p) for p in ZZ(ideal.det()).prime_divisors())


def index_over_order(order: Order, kind: str, ideal: SageMatrix) -> Integer:
    """Return the index in `SL_2` over the integers, a quadratic order or a quaternion order."""
    residues = ideal.det()
    units = _unit_count(order, ideal, 1)
    invertible = _unit_count(order, ideal, 2)
    if kind == GAMMA0:
        # An invertible triangular matrix has two units and one free entry.
        return ZZ(invertible / (units**2 * residues))
    # The image of SL_2 is the kernel of the reduced norm. An order of rank below 4 is commutative,
    # and then every unit is a determinant.
    determinants = units if ideal.nrows() < 4 else _norm_count(order, ideal)
    # The image of Gamma_1 has one free entry, and that of Gamma is trivial.
    return ZZ(invertible / determinants / (residues if kind == GAMMA1 else 1))


def fuchsian_index(order: Order, kind: str, ideal: SageMatrix) -> Integer | None:
    """Return the index in the norm-one group of an order in a rational quaternion algebra."""
    if kind == PRINCIPAL:
        return ZZ(_unit_count(order, ideal, 1) / _norm_count(order, ideal))
    # For these two kinds the ideal is an integer times the order.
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

    The result is ``None`` unless the ideal lies in `p O` for each of its primes `p`. The cosets of
    `\Gamma_0(p)` are the smooth points of a quadric modulo `p`. Over `O_p`, an element of
    `\Gamma_0(p)` has a unit as its first entry. So it is the product of a lower translation, a
    diagonal matrix `(u, 0; 0, (u^*)^{-1})` with a Clifford unit `u`, and an upper translation, and
    each factor is counted on its own. The star reverses products of generators.

    A *Clifford unit* is a unit of `O` that is a product of vectors, and ``units`` counts them at
    each prime (``algebra/clifford/units.py``). The translations are `(1, 0; v, 1)` and
    `(1, v; 0, 1)`, for the vectors `v` of `O`. The quadric is that of the null vectors of the
    group's Lorentz lattice.
    """
    vectors = units.vectors
    # The largest integer m for which the ideal lies in m O.
    content = ZZ(ideal.change_ring(ZZ).gcd())
    # The lower translation must lie in the ideal, and for the principal subgroup the upper one too.
    index = _preimage_index(ideal, order._matrix_of(vectors.basis)) ** (1 + (kind == PRINCIPAL))
    # This denominator is the exponent of O / I, so these are the primes of the ideal.
    for p in ZZ(ideal.inverse().denominator()).prime_divisors():
        if content % p:
            return None
        # The number of smooth points of the quadric, divided by the number of lower translations
        # modulo p, which are counted above. A density is the size of a spin group modulo p, over p
        # to its dimension; ``planes=1`` adds a hyperbolic plane to the lattice of vectors.
        index *= vectors.density(p, planes=1) / vectors.density(p) / (1 - 1 / p)
        if kind == GAMMA0:
            continue
        # Count the units modulo p. The exponential map needs 4 in place of 2.
        modulus = content.gcd(4) if p == 2 else p
        if ideal.det().valuation(p) != ideal.nrows() * modulus.valuation(p):
            if modulus == 2:
                return None
            # The ideal is smaller than modulus * O. The rest is counted in the Lie algebra, which
            # the products of at most two generators span. For u = exp(x), the two diagonal entries
            # are 1 modulo the ideal when both x and x^* lie in it.
            lie = lie_lattice(order)
            images = (lie, lie * involution(order._algebra, "star"))
            lie_index = _preimage_index(ideal, *(rows * order._inverse_basis for rows in images))
            index *= p ** lie_index.valuation(p) / modulus ** lie.nrows()
        index *= units.residue_count(modulus)
    return ZZ(index)

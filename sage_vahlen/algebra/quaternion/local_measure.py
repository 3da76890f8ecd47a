r"""
The indices of congruence subgroups in a quaternion order over a number field, with no cosets.

Let `M` be a maximal order of an algebra over `K` that is split at some infinite place. Let `J` be a
lattice in `M` that is closed under products, such as an order or an ideal; it need not be a module
over the integers of `K`. The units of `M` in `1 + J` form a group. By strong approximation its
elements of reduced norm 1 are dense in those of the completions `1 + J_p`, so their index in `M^1`
is a product over the primes `p`. Each factor is a quotient of two *measures*, where that of `J` is

.. MATH::

    \frac{\text{the share of units in } 1 + J_p}{[M_p : J_p]}
    \cdot [O_{K,p}^\times : \text{the reduced norms of those units}].

Both parts come from the finite algebra `J / p J`. Its *radical* is its largest nilpotent ideal, and
the quotient by that is a product of *simple factors* `M_n(F_q)`. Lattices are given by rows of
coordinates in the basis of `M`, and elements by one such row.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property, lru_cache
from math import isqrt

from cypari2 import Gen
from sage.all import GF, QQ, ZZ, Integer, Rational, matrix, pari, prod, vector

from ...linear.lattices import hermite_basis, integral_solutions
from ...support.kinds import SageMatrix, SageVector
from ...support.pari_seed import fixed_pari_seed
from ..orders.order import Order
from .maximal_order import maximal_order_containing
from .places import places

#: The number of maximal orders and of completions that are kept. Older ones are computed again.
_REMEMBERED = 128


@lru_cache(maxsize=_REMEMBERED)
def _structure_constants(maximal: Order) -> SageMatrix:
    """
    Return the matrix whose row `k` lists the entries of right multiplication by basis element `k`.
    """
    return matrix(ZZ, [maximal._right_matrix(x).list() for x in maximal._basis])


def _right_matrices(maximal: Order, lattice: SageMatrix) -> list[SageMatrix]:
    """Return the matrices of right multiplication by the rows of ``lattice``."""
    rank = lattice.ncols()
    return [matrix(ZZ, rank, list(row)) for row in lattice * _structure_constants(maximal)]


def _singer_element(simple: Gen, p: Integer) -> Gen:
    """
    Return an element of PARI's algebra `M_n(F_q)` that generates the units of a subfield `F_{q^n}`.
    """
    degree = isqrt(int(simple.algdim()) * len(simple.algcenter()))
    while True:
        x = simple.algrandom(p)
        polynomial = simple.algtomatrix(x, 1).sage().change_ring(GF(p)).minpoly()
        if polynomial.degree() == degree and polynomial[0] and polynomial.is_primitive():
            return x


class LocalUnits:
    """The group of the units in `1 + J_p`, where the rows of ``lattice`` are a basis of `J`."""

    @fixed_pari_seed()
    def __init__(self, maximal: Order, lattice: SageMatrix, p: Integer) -> None:
        """Decompose `J / p J`. PARI needs a 1, so one is adjoined as a first basis element."""
        self._maximal = maximal
        rank = lattice.nrows()
        #: The least positive power of `p` that multiplies `M_p` into `J_p`.
        self._modulus = p ** max(1, (~lattice).denominator().valuation(p))
        self._multiples = hermite_basis(matrix.identity(rank) * self._modulus)
        self._lattice = lattice = hermite_basis(lattice.stack(self._multiples))

        # These tables are for the opposite algebra, which has the same radical and factors.
        tables = [matrix.identity(rank + 1)]
        to_lattice = ~lattice
        for unit_row, m in zip(matrix.identity(rank), _right_matrices(maximal, lattice)):
            rows = matrix(ZZ, [unit_row, *(lattice * m * to_lattice)])
            tables.append(matrix(ZZ, rank + 1, 1).augment(rows).T % p)
        radical, factors = pari.algtableinit(tables, p).algsimpledec(1)

        def in_order(column: Gen) -> SageVector:
            return vector(ZZ, list(column)[1:]) * lattice

        self._radical = hermite_basis([*(p * lattice), *map(in_order, radical or [])])
        #: The share of the units in `1 + J_p`.
        self._share = QQ.one()
        #: For each simple factor an `x`, such that `1 + x` is 1 in the other factors, and its
        #: determinant in this one generates the units of `F_q`.
        self._semisimple: list[SageVector] = []
        for simple, projection, lift in factors:
            # J maps to 0 in the one factor that only the adjoined 1 accounts for.
            if projection.sage()[:, 1:] % p:
                centre_degree = len(simple.algcenter())
                size = isqrt(int(simple.algdim()) // centre_degree)
                self._share *= prod(1 - p ** (-k * centre_degree) for k in range(1, size + 1))
                one = pari.matid(simple.algdim())[0]
                self._semisimple.append(in_order(lift * (_singer_element(simple, p) - one)))

    def _norm_generators(self) -> Iterator[SageVector]:
        """Yield some `x` such that the norms of the `1 + x` generate all norms, by the modulus."""
        yield from self._semisimple
        # For each power R of the radical, the group (1 + R) / (1 + R^2) is R / R^2.
        power = hermite_basis(self._radical.stack(self._multiples))
        while power != self._multiples:
            yield from power
            products = [row for m in _right_matrices(self._maximal, power) for row in power * m]
            power = hermite_basis([*products, *self._multiples])

    @cached_property
    def _residues(self) -> Gen:
        """
        PARI's group of the units of the centre's integers, modulo the modulus.

        Every number that is 1 modulo it is a norm, since the reduced trace maps `M` onto the
        integers.
        """
        return self._maximal._centre.pari_nf().idealstar(self._modulus)

    def logarithm(self, x: object) -> list[Integer]:
        """Return the exponents of a number of the centre, in the basis of its residues."""
        return list(map(ZZ, self._maximal._centre.pari_nf().ideallog(x, self._residues)))

    @cached_property
    def norms(self) -> SageMatrix:
        """
        The lattice of the logarithms of the reduced norms. It has no rows if 1 is the only residue.
        """
        orders = matrix.diagonal(ZZ, list(self._residues.bid_get_cyc()))
        norms = {
            (1 + self._maximal._combination(x)).reduced_norm() for x in self._norm_generators()
        }
        return (
            hermite_basis([*map(list, orders), *map(self.logarithm, norms)]) if orders else orders
        )

    def measure(self) -> Rational:
        return self._share / self._lattice.det() * self.norms.det()


_local_units = lru_cache(maxsize=_REMEMBERED)(LocalUnits)


def _norm_one_index(maximal: Order, lattice: SageMatrix) -> Integer:
    """Return the index in `M^1` of its elements in `1 + J`. The ``lattice`` is a Hermite basis."""
    whole = hermite_basis(matrix.identity(lattice.nrows()))
    return ZZ(
        prod(
            _local_units(maximal, whole, p).measure() / _local_units(maximal, lattice, p).measure()
            for p in ZZ(lattice.det()).prime_divisors()
        )
    )


def _norm_index(maximal: Order, lattice: SageMatrix) -> Integer:
    """
    Return the index of the reduced norms of the units in `1 + J`, in the units of the centre.

    By strong approximation and the theorem of Hasse and Schilling, a unit is such a norm if it is
    one in every completion, and is positive at the ramified real places.
    """
    algebra = maximal._algebra
    units = list(map(maximal._centre, maximal._centre.unit_group(proof=True).gens_values()))
    # Each condition is a linear form in the exponents of a unit, whose value must be an integer.
    conditions = matrix.identity(QQ, len(units)).rows()
    for root in (place.root for place in places(algebra) if not place.dimension):
        conditions.append(vector(QQ, [int(u.polynomial()(root) < 0) for u in units]) / 2)
    for p in ZZ(lattice.det()).prime_divisors():
        local = _local_units(maximal, lattice, p)
        if local.norms:
            conditions += (matrix(list(map(local.logarithm, units))) * ~local.norms).columns()
    return ZZ(integral_solutions(conditions).det())


@lru_cache(maxsize=_REMEMBERED)
def index_in_maximal_order(order: Order, lattice: SageMatrix, has_norm_one: bool) -> Integer:
    """
    Return the index of the units in `1 + J` in those of a maximal order that contains ``order``.

    The Hermite basis ``lattice`` of `J` is in the algebra's rational coordinates, and `J` lies in
    ``order``. If ``has_norm_one`` is set, both groups have only their elements of reduced norm 1.
    """
    maximal = maximal_order_containing(order._algebra, order._basis)
    lattice = hermite_basis(lattice * maximal._inverse_basis)
    index = _norm_one_index(maximal, lattice)
    if has_norm_one:
        return index
    return index * _norm_index(maximal, lattice) // _norm_index(maximal, lattice**0)

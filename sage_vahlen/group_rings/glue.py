r"""
The finite ring along which `\ZZ G(e + f)` is glued from `\ZZ G e` and `\ZZ G f`.

It is `\ZZ G e / I`, for the ideal `I` of the elements of `\ZZ G(e + f)` that vanish at `f`. A pair
lies in `\ZZ G(e + f)` exactly when its two residues agree. A chain of right ideals with simple
factors leads from `\ZZ G e` down to `I`, through a longest chain of two-sided ones, so that
residues can be compared a little at a time.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate
from operator import mul

import numpy as np
from sage.all import GF, ZZ, Integer, libgap, matrix

from ..linear.arrays import product
from ..linear.lattices import hermite_basis
from ..linear.matrices import Array, integer_array
from ..support.errors import TooLargeError
from ..support.kinds import SageMatrix, SageVector
from .group_ring import GroupRing
from .unit import Unit

_COMPOSITION_SERIES = """function(matrices, p)
    local state, series;
    state := Reset(GlobalMersenneTwister, 1);
    series := MTX.BasesCompositionSeries(GModuleByMats(matrices * One(GF(p)), GF(p)));
    Reset(GlobalMersenneTwister, state);
    return List(series{[2 .. Length(series)]}, basis -> List(basis, IntVecFFE));
end"""


def _between(
    top: SageMatrix, bottom: SageMatrix, p: Integer, actions: Sequence[SageMatrix]
) -> list[SageMatrix]:
    """A longest chain of invariant lattices after ``top``. The quotient is killed by ``p``."""
    down = ~top
    quotient = (bottom * down).change_ring(GF(p)).right_kernel_matrix(basis="echelon").T
    places = quotient.pivot_rows()
    if len(places) == 1:
        return [bottom]
    section = top.matrix_from_rows(places)
    moves = [((section * m * down).change_ring(GF(p)) * quotient).lift() for m in actions]
    series = libgap.function_factory(_COMPOSITION_SERIES)(moves, p).sage()
    inner = [hermite_basis(bottom.stack(matrix(basis) * section)) for basis in series[:-1]]
    return [*reversed(inner), bottom]


class Ideal:
    """It numbers the residues modulo itself."""

    def __init__(self, basis: SageMatrix, is_two_sided: bool) -> None:
        smith, _, change = basis.change_ring(ZZ).smith_form()
        places = [k for k, n in enumerate(smith.diagonal()) if n > 1]
        moduli = [int(smith[k, k]) for k in places]
        self.is_two_sided, self._moduli = is_two_sided, integer_array(moduli)
        self._change = integer_array(change.matrix_from_columns(places) % moduli[-1])
        self._radix = integer_array([1, *accumulate(moduli[:-1], mul)])

    def keys(self, residues: Array) -> Array:
        return (residues @ self._change % self._moduli) @ self._radix


class Glue:
    """A residue is a row of coordinates in the order, modulo the exponent of the finite ring."""

    def __init__(self, ring: GroupRing, own: SageVector, other: SageVector) -> None:
        self._ring = ring
        self._basis, self._own = ring.order_frame(own)
        other_basis, self._other = ring.order_frame(other)
        rank = other_basis.nrows()
        graph = self._other.augment(self._own).change_ring(ZZ).hermite_form(include_zero_rows=False)
        self._ideal = graph[rank:, rank:]
        self.size, self.modulus = self._ideal.det(), int((~self._ideal).denominator())
        if self.size >= 2**62:
            raise TooLargeError(f"it is glued along a ring of {self.size.factor()} elements")
        self._across = integer_array(graph[:rank, rank:] % self.modulus)
        self._to_own, self._to_other = integer_array(self._own), integer_array(self._other)
        self.one = integer_array(self._to_own[0] % self.modulus)

    def _action(self, rows: SageMatrix) -> SageMatrix:
        return (self._basis * rows * self._own).change_ring(ZZ)

    @cached_property
    def _constants(self) -> Array:
        """The product of basis elements `i` and `j` is the row `[i, j]`."""
        rows = (self._action(self._ring.left_matrix(x)) for x in self._basis)
        return np.stack([integer_array(integer_array(m) % self.modulus) for m in rows])

    def own_residue(self, unit: Unit) -> Array:
        coordinates = product(unit.scaled[None], self._to_own)[0] // self._ring.size
        return integer_array(coordinates % self.modulus)

    def other_residue(self, unit: Unit) -> Array:
        coordinates = product(unit.scaled[None], self._to_other)[0] // self._ring.size
        return integer_array(coordinates % self.modulus) @ self._across % self.modulus

    def left_matrix(self, x: Array) -> Array:
        """It takes the row `y` to `xy`."""
        return np.tensordot(x, self._constants, 1) % self.modulus

    def right_matrix(self, y: Array) -> Array:
        return y @ self._constants % self.modulus

    def multiply(self, x: Array, y: Array) -> Array:
        return x @ self.right_matrix(y) % self.modulus

    def _layers(self) -> Iterator[tuple[SageMatrix, SageMatrix, Integer]]:
        top = hermite_basis(matrix.identity(len(self.one)))
        for p in self.size.prime_divisors():
            while (bottom := hermite_basis(self._ideal.stack(p * top))) != top:
                yield top, bottom, p
                top = bottom

    @cached_property
    def chain(self) -> list[Ideal]:
        """It is empty if the ring is zero, and else ends with `I`."""
        ring, found = self._ring, []
        generators = [ring.basis_vector(ring.index[g]) for g in ring.generators]
        right = [self._action(ring.right_matrix(g)) for g in generators]
        both = right + [self._action(ring.left_matrix(g)) for g in generators]
        for top, bottom, p in self._layers():
            for ideal in _between(top, bottom, p, both):
                found += [Ideal(x, x == ideal) for x in _between(top, ideal, p, right)]
                top = ideal
        return found

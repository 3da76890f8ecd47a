r"""
The finite ring along which `\ZZ G(e + f)` is glued from `\ZZ G e` and `\ZZ G f`.

Let `G` be a finite group, and let `e` and `f` be central idempotents of `\QQ G` with `e f = 0`. The
ring `\ZZ G(e + f)` has finite index in `\ZZ G e \times \ZZ G f`. Let `I` be the ideal of its
elements `x` with `x f = 0`, which lies in `\ZZ G e`. Both `\ZZ G e` and `\ZZ G f` map onto the
finite ring `\ZZ G e / I`, whose elements we call *residues*. A pair lies in `\ZZ G(e + f)` exactly
when its two members have the same residue, and that is what "glued" means.

The finite ring can be huge, so residues are compared a little at a time, modulo a descending chain
of ideals from `\ZZ G e` down to `I`. We take a longest chain of two-sided ideals, and refine it to
a longest chain of right ideals. ``descent.py`` uses the two-sided ideals, and ``residue_group.py``
uses all. The *key* of a residue modulo an ideal is an integer that names its class.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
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
from .unit import RationalUnit

#: A finite ring with this many elements is refused, since its keys would not fit a machine word.
_MAX_SIZE = 2**62

# This GAP function gives bases of the non-zero submodules in a composition series, the least first,
# for matrices modulo p. GAP's algorithm is random, so it is seeded to make the answers repeatable.
_COMPOSITION_SERIES = """function(matrices, p)
    local state, series;
    state := Reset(GlobalMersenneTwister, 1);
    series := MTX.BasesCompositionSeries(GModuleByMats(matrices * One(GF(p)), GF(p)));
    Reset(GlobalMersenneTwister, state);
    return List(series{[2 .. Length(series)]}, basis -> List(basis, IntVecFFE));
end"""


def _composition_series(
    top: SageMatrix, bottom: SageMatrix, p: Integer, actions: Sequence[SageMatrix]
) -> list[SageMatrix]:
    """
    Return a longest descending chain of invariant lattices, after ``top`` and down to ``bottom``.

    A lattice is a basis of rows, and the matrices ``actions`` act on rows. Both given lattices are
    invariant, and ``bottom`` contains the prime ``p`` times ``top``.
    """
    # Find coordinates on the vector space top / bottom, and rows of ``top`` that give its basis.
    to_top = ~top
    to_quotient = (bottom * to_top).change_ring(GF(p)).right_kernel_matrix(basis="echelon").T
    pivots = to_quotient.pivot_rows()
    if len(pivots) == 1:
        return [bottom]
    section = top.matrix_from_rows(pivots)

    # GAP finds submodules of the quotient, and the lattices are their preimages.
    induced = [((section * m * to_top).change_ring(GF(p)) * to_quotient).lift() for m in actions]
    series = libgap.function_factory(_COMPOSITION_SERIES)(induced, p).sage()
    inner = [hermite_basis(bottom.stack(matrix(basis) * section)) for basis in series[:-1]]
    return [*reversed(inner), bottom]


class RightIdeal:
    r"""
    A proper right ideal of finite index in `\ZZ G e`, spanned by the rows of coordinates ``basis``.
    """

    def __init__(self, basis: SageMatrix, is_two_sided: bool) -> None:
        self.is_two_sided = is_two_sided
        # The Smith form makes the quotient a product of cyclic groups. The coordinates in those
        # are the digits of a key, in a mixed radix.
        smith, _, change = basis.change_ring(ZZ).smith_form()
        factors = [k for k, n in enumerate(smith.diagonal()) if n > 1]
        moduli = [int(smith[k, k]) for k in factors]
        self._moduli = integer_array(moduli)
        self._to_digits = integer_array(change.matrix_from_columns(factors) % moduli[-1])
        self._radix = integer_array([1, *accumulate(moduli[:-1], mul)])

    def keys(self, residues: Array) -> Array:
        """Return for each row of ``residues`` an integer that names its class modulo the ideal."""
        return (residues @ self._to_digits % self._moduli) @ self._radix

    def keys_after(self, matrices: Array) -> Callable[[Array], Array]:
        """
        Return a function that gives, for each row, the keys of its products with ``matrices``.
        """
        # One product finds all the digits. Its entries are far too small for doubles to round them.
        digits = matrices @ self._to_digits % self._moduli
        to_digits = np.hstack(list(digits)).astype(float)

        def keys(residues: Array) -> Array:
            found = (
                (residues @ to_digits).astype(np.int64).reshape(len(residues), len(matrices), -1)
            )
            return found % self._moduli @ self._radix

        return keys


class Glue:
    r"""
    The finite ring `\ZZ G e / I`, for `e` the idempotent ``own`` and `f` the idempotent ``other``.

    A residue is stored as a row of coordinates in `\ZZ G e`, reduced by the ``modulus``, which is
    the exponent of the finite ring. Different rows can be the same residue; ``chain[-1].keys``
    tells residues apart.
    """

    def __init__(self, ring: GroupRing, own: SageVector, other: SageVector) -> None:
        """Find the ideal `I`, and the maps of both orders onto the finite ring."""
        self._ring = ring
        # The second matrix takes the coefficients of x to the coordinates of x e in the basis.
        self._basis, self._coordinates = ring.order_basis(own)
        _, other_coordinates = ring.order_basis(other)

        # The pairs (g f, g e) span the glued order. In its Hermite form, the first rows pair each
        # basis element of Z G f with an element of Z G e, and the other rows are (0, basis of I).
        pairs = other_coordinates.augment(self._coordinates).hermite_form(include_zero_rows=False)
        rank = other_coordinates.ncols()
        self._ideal = pairs[rank:, rank:]
        #: The number of residues.
        self.size = self._ideal.det()
        #: The least positive integer that is 0 in the finite ring.
        self.modulus = int((~self._ideal).denominator())
        if self.size >= _MAX_SIZE:
            raise TooLargeError(f"it is glued along a ring of {self.size.factor()} elements")
        #: Row `k` is the residue of basis element `k` of `\ZZ G f`.
        self._other_to_own = integer_array(pairs[:rank, rank:] % self.modulus)
        #: Row `g` has the coordinates of `g e` in `\ZZ G e`, and in the next matrix those of `g f`.
        self._to_own = integer_array(self._coordinates)
        self._to_other = integer_array(other_coordinates)
        #: The residue 1. The identity of `G` has the number 0.
        self.one = integer_array(self._to_own[0] % self.modulus)

    def _on_order(self, action: SageMatrix) -> SageMatrix:
        r"""Restrict a matrix that acts on the group algebra to the coordinates of `\ZZ G e`."""
        return (self._basis * action * self._coordinates).change_ring(ZZ)

    @cached_property
    def _structure_constants(self) -> Array:
        """The array whose row ``[i, j]`` is the product of basis elements `i` and `j`."""
        rows = (self._on_order(self._ring.left_matrix(x)) for x in self._basis)
        # The outer conversion goes back to machine integers, once the entries are reduced.
        return np.stack([integer_array(integer_array(m) % self.modulus) for m in rows])

    def _reduced_coordinates(self, unit: RationalUnit, to_order: Array) -> Array:
        """Return the coefficients of ``unit`` times the matrix ``to_order``, modulo ``modulus``."""
        # A ``RationalUnit`` lies in a product of orders, so its coefficients may have the
        # denominator |G|, which is ``ring.size``. ``unit.scaled`` is |G| times them. The
        # coordinates are integers.
        coordinates = product(unit.scaled[None], to_order)[0] // self._ring.size
        return integer_array(coordinates % self.modulus)

    def own_residue(self, unit: RationalUnit) -> Array:
        """Return the residue of `u e`, where `u` is the ``unit``."""
        return self._reduced_coordinates(unit, self._to_own)

    def other_residue(self, unit: RationalUnit) -> Array:
        """Return the residue of `u f`, where `u` is the ``unit``."""
        return self._reduced_coordinates(unit, self._to_other) @ self._other_to_own % self.modulus

    def left_matrix(self, x: Array) -> Array:
        """Return the matrix that takes the row `y` to `x y`."""
        return np.tensordot(x, self._structure_constants, 1) % self.modulus

    def right_matrix(self, y: Array) -> Array:
        """Return the matrix that takes the row `x` to `x y`."""
        return y @ self._structure_constants % self.modulus

    def multiply(self, x: Array, y: Array) -> Array:
        return x @ self.right_matrix(y) % self.modulus

    def _prime_steps(self) -> Iterator[tuple[SageMatrix, SageMatrix, Integer]]:
        r"""
        Yield triples ``(top, bottom, p)`` that lead from `\ZZ G e` down to `I`.

        Here `p` is a prime, and the ideal ``bottom`` is `p` times ``top``, plus `I`. So their
        quotient is a vector space modulo `p`. Each ``bottom`` is the next ``top``.
        """
        top = hermite_basis(matrix.identity(len(self.one)))
        for p in self.size.prime_divisors():
            while (bottom := hermite_basis(self._ideal.stack(p * top))) != top:
                yield top, bottom, p
                top = bottom

    @cached_property
    def chain(self) -> list[RightIdeal]:
        r"""
        The descending chain of proper right ideals, down to `I`. It is empty if `I = \ZZ G e`.
        """
        ring = self._ring
        # A lattice is a right ideal if it is invariant under right multiplication by the generators
        # of G. ``read`` gives their rows of coefficients.
        generators = list(map(ring.read, ring.generators))
        right = [self._on_order(ring.right_matrix(g)) for g in generators]
        both_sides = right + [self._on_order(ring.left_matrix(g)) for g in generators]
        found = []
        for top, bottom, p in self._prime_steps():
            for two_sided in _composition_series(top, bottom, p, both_sides):
                for basis in _composition_series(top, two_sided, p, right):
                    found.append(RightIdeal(basis, basis == two_sided))
                top = two_sided
        return found

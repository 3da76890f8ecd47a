r"""
The multiplication table of a Clifford algebra, and products of arrays of integers in it.

A *blade*, a product of generators in increasing order, is the bit mask with bit `h - 1` set when
`i_h` is a factor. The product of the blades `A` and `B` is a multiple of their exclusive or. An
array holds machine integers where a bound shows that nothing overflows, and else Python's.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, cached_property
from math import prod

import numpy as np
from sage.all import Rational

from ...linear.matrices import Array

_MACHINE_BOUND = 2**62


@cache
def sign_mask(blade: int) -> int:
    """The generators whose presence in a right factor flips the sign of a product."""
    mask = 0
    # A generator passes every higher one of ``blade``, and has a negative square.
    while blade:
        mask ^= blade
        blade >>= 1
    return mask


def blade_indices(blade: int) -> tuple[int, ...]:
    return tuple(h + 1 for h in range(blade.bit_length()) if blade >> h & 1)


def integer_array(numbers: Sequence[int]) -> Array:
    is_small = max(map(abs, numbers)) < _MACHINE_BOUND
    return np.array(numbers, dtype=np.int64 if is_small else object)


def _height(x: Array) -> int:
    return max(int(abs(x).max()), 1)


def _widened(x: Array, bound: int) -> Array:
    return x if bound < _MACHINE_BOUND else x.astype(object)


class Blades:
    """Every result is too large by a power of ``denominator``, which clears the squares'."""

    def __init__(self, squares: Sequence[Rational]) -> None:
        self._lengths = [-square for square in squares]
        self.size = 1 << len(squares)
        self.denominator = prod(int(square.denominator()) for square in squares)
        #: The blades `1, i_1, i_2, \ldots`.
        self.axes = [0, *(1 << h for h in range(len(squares)))]
        self.are_unit = all(square == -1 for square in squares)

    @cached_property
    def norms(self) -> list[Rational]:
        """The square of the length of each blade."""
        norms = [Rational(1)]
        for length in self._lengths:
            norms += [norm * length for norm in norms]
        return norms

    @cached_property
    def _weights(self) -> Array:
        return integer_array([int(norm * self.denominator) for norm in self.norms])

    @cached_property
    def _table(self) -> tuple[Array, Array, int]:
        """In row `A` and column `C`: the `B` with `A B = f C`, and `f`. Then a bound on a sum."""
        blades = np.arange(self.size)
        partners = blades[:, None] ^ blades
        signs = np.array([-1 if blade.bit_count() & 1 else 1 for blade in range(self.size)])
        masks = np.array([sign_mask(blade) for blade in range(self.size)])
        factors = signs[masks[:, None] & partners] * self._weights[blades[:, None] & partners]
        return partners, factors, self.size * _height(self._weights)

    def product(self, x: Array, y: Array) -> Array:
        """``denominator`` times `x y`. It is quick when `x` has few terms."""
        partners, factors, bound = self._table
        y, terms = _widened(y, bound * _height(x) * _height(y)), np.flatnonzero(x)
        if 2 * len(terms) < self.size:
            x, partners, factors = x[terms], partners[terms], factors[terms]
        return x.dot(y[partners] * factors)

    def multiplication(self, x: Array, from_left: bool) -> Array:
        """``denominator`` times the matrix of multiplication by `x`, on rows."""
        partners, factors, bound = self._table
        moved = _widened(x, bound * _height(x))[partners]
        return moved * (factors[partners, np.arange(self.size)] if from_left else factors)

    def pairings(self, numbers: Array) -> Array:
        r"""
        ``denominator`` cubed times the inner products `\langle x e, f y \rangle`.

        The indices are `x, e, y, f`, for rows `x, y` of ``numbers`` and axes `e, f`.
        """
        partners, factors, bound = self._table
        numbers = _widened(numbers, bound * (_height(self._weights) * _height(numbers)) ** 2)
        others = partners[self.axes]
        moved = numbers[:, others]
        right = moved * factors[others, np.arange(self.size)] * self._weights
        return np.tensordot(right, moved * factors[self.axes], (2, 2))

r"""
The multiplication table of a Clifford algebra, and products of arrays of integers in it.

The algebra has anticommuting generators `i_1, i_2, \ldots` with negative rational squares. A
*blade* is a product of distinct generators in increasing order, and the blades are a basis of the
algebra. We store one as the bit mask in which bit `h - 1` is set if `i_h` is a factor. The product
of two blades is then a rational multiple of the blade whose mask is the exclusive or of theirs.

The *norm* of a blade is the product of `-i_h^2` over its generators. The algebra has the inner
product for which the blades are orthogonal and have these norms as their squared lengths.

An element with many terms is multiplied as the NumPy array of its coefficients, indexed by blades.
Before each product a bound decides whether machine integers will do, or Python's are needed.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, cached_property
from math import prod

import numpy as np
from sage.all import Rational

from ...linear.matrices import Array, integer_array

#: If a result may reach this size, it is computed with Python's integers, which cannot overflow.
_MACHINE_BOUND = 2**62


@cache
def sign_mask(blade: int) -> int:
    """
    Return the bit mask that gives the sign of a product of ``blade`` with another blade.

    The product of ``blade`` with a blade ``right``, in that order, is a negative multiple of a
    blade exactly if ``sign_mask(blade) & right`` has an odd number of bits.
    """
    mask = 0
    # A generator of the right factor moves past every higher generator of ``blade``, and may then
    # meet itself. Each exchange gives a sign, and so does the negative square. So a bit of the mask
    # is the parity of the bits of ``blade`` at that position and above.
    while blade:
        mask ^= blade
        blade >>= 1
    return mask


def blade_indices(blade: int) -> tuple[int, ...]:
    """Return the indices `h` of the generators `i_h` in a blade, in increasing order."""
    return tuple(h + 1 for h in range(blade.bit_length()) if blade >> h & 1)


def _largest_entry(x: Array) -> int:
    """Return the largest absolute value of an entry, or 1 if that is larger."""
    return max(int(x.max()), -int(x.min()), 1)


def _widened(x: Array, bound: int) -> Array:
    """
    Return ``x``, with Python's integers as entries if ``bound`` is too large for the machine's.
    """
    return x if bound < _MACHINE_BOUND else x.astype(object)


class Blades:
    """
    The multiplication table of the blades, for generators with the given ``squares``.

    The squares may be fractions, while arrays hold integers. So each method that takes arrays
    returns its result times a stated power of the attribute ``denominator``.
    """

    def __init__(self, squares: Sequence[Rational]) -> None:
        self._generator_norms = [-square for square in squares]
        #: The dimension of the algebra.
        self.size = 1 << len(squares)
        #: The product of the denominators of the ``squares``, which makes every norm an integer.
        self.denominator = prod(int(square.denominator()) for square in squares)
        #: The blades `1, i_1, i_2, \ldots`, whose linear combinations are called *vectors*.
        self.axes = [0, *(1 << h for h in range(len(squares)))]
        #: Whether every generator has the square -1.
        self.are_unit = all(square == -1 for square in squares)

    @cached_property
    def norms(self) -> list[Rational]:
        """The norm of each blade, indexed by its bit mask."""
        norms = [Rational(1)]
        for factor in self._generator_norms:
            norms += [norm * factor for norm in norms]
        return norms

    @cached_property
    def _weights(self) -> Array:
        """The :attr:`norms` times ``denominator``."""
        return integer_array([int(norm * self.denominator) for norm in self.norms])

    @cached_property
    def _table(self) -> tuple[Array, Array, int]:
        """
        The arrays ``partners`` and ``factors``, and a bound on the absolute sum of a row of
        factors.

        For blades `A` and `C`, let `A B = f C`. Then ``partners[A, C]`` is the blade `B`, and
        ``factors[A, C]`` is `f` times ``denominator``.
        """
        blades = np.arange(self.size)
        partners = blades[:, None] ^ blades
        signs = np.array([-1 if blade.bit_count() & 1 else 1 for blade in range(self.size)])
        masks = np.array([sign_mask(blade) for blade in range(self.size)])
        # The generators that A and B share contribute their norms, and the mask gives the sign.
        factors = signs[masks[:, None] & partners] * self._weights[blades[:, None] & partners]
        return partners, factors, self.size * _largest_entry(self._weights)

    def product(self, x: Array, y: Array) -> Array:
        """Return ``denominator`` times `x y`. It is quickest if `x` has few terms."""
        partners, factors, bound = self._table
        y = _widened(y, bound * _largest_entry(x) * _largest_entry(y))
        terms = np.flatnonzero(x)
        if 2 * len(terms) < self.size:
            x, partners, factors = x[terms], partners[terms], factors[terms]
        # The coefficient of C is the sum over A of x[A] * y[B] * f.
        return x.dot(y[partners] * factors)

    def multiplication(self, x: Array, from_left: bool) -> Array:
        r"""
        Return ``denominator`` times the matrix of `y \mapsto x y` if ``from_left`` is true, and
        else of `y \mapsto y x`. It acts on rows of coefficients.
        """
        partners, factors, bound = self._table
        moved = _widened(x, bound * _largest_entry(x))[partners]
        # Row B of the matrix is the image of the blade B. Its entry at C is the coefficient in x of
        # the blade A = B xor C, times the factor of A B or of B A.
        return moved * (factors[partners, np.arange(self.size)] if from_left else factors)

    def pairings(self, numbers: Array) -> Array:
        r"""
        Return ``denominator`` cubed times all the inner products `\langle x e, f y \rangle`.

        Here `x` and `y` run over the rows of ``numbers``, and `e` and `f` over the blades in
        ``axes``. The result is indexed by `x, e, y, f`. When the rows are the entries of a 2 by 2
        matrix, the matrix of its action on Hermitian forms (``models/vahlen_lattice.py``) is
        made of these numbers.
        """
        partners, factors, bound = self._table
        numbers = _widened(
            numbers, bound * (_largest_entry(self._weights) * _largest_entry(numbers)) ** 2
        )
        # Both arrays in the last line are indexed by a row, an axis and a blade. The first has the
        # coefficients of x e times the blades' norms, and the second has those of f y.
        others = partners[self.axes]
        moved = numbers[:, others]
        right = moved * factors[others, np.arange(self.size)] * self._weights
        return np.tensordot(right, moved * factors[self.axes], (2, 2))

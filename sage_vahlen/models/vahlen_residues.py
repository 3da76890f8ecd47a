r"""
Vahlen matrices as small matrices modulo a prime, in which relators are multiplied out.

A relator of a tiling acts trivially, so its value is 1 or -1, and any representation that tells
those apart shows which. A product in a Clifford algebra with `m` generators takes `4^m` steps. But
modulo a prime at which the algebra splits, it acts on *spinors*, which have only about `2^{m/2}`
coordinates. This is the construction of Brauer and Weyl, from tensor products of Pauli's matrices.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce

import numpy as np
from sage.all import GF, Rational, next_prime

from ..algebra.clifford.element import to_array
from ..algebra.matrices import Entries
from ..linear.matrices import Array

#: The prime is the first suitable one above this. Sums of products of residues fit in 64 bits.
_LEAST_PRIME = 2**24


class SpinorResidues:
    """
    The action on pairs of spinors, for a Clifford algebra whose generators have these ``squares``.

    The coefficients of the entries must become integers when multiplied by ``denominator``.
    """

    def __init__(self, squares: Sequence[Rational], denominator: int) -> None:
        """Choose the prime, and build the matrices of the products of the generators."""
        p = next_prime(_LEAST_PRIME)
        roots_needed = [Rational(-1), Rational(denominator**2), *squares]
        while not all(q.valuation(p) == 0 and GF(p)(q).is_square() for q in roots_needed):
            p = next_prime(p)
        self.prime = int(p)

        # Generators 2k and 2k + 1 act on factor k of a tensor product by the first two of Pauli's
        # matrices. The third stands in all earlier factors, which makes the generators anticommute.
        i = int(GF(p)(-1).sqrt())
        pauli = np.array([[[0, 1], [1, 0]], [[0, -i], [i, 0]], [[1, 0], [0, -1]]], np.int64)
        factors = (len(squares) + 1) // 2
        blades = np.identity(2**factors, np.int64)[None]
        for h, square in enumerate(squares):
            rest = np.identity(2 ** (factors - h // 2 - 1), np.int64)
            generator = reduce(np.kron, [*[pauli[2]] * (h // 2), pauli[h % 2], rest])
            generator = generator * int(GF(p)(square).sqrt()) % self.prime
            blades = np.concatenate([blades, blades @ generator % self.prime])
        #: The matrix of each product of distinct generators, at the position of its bit mask.
        self._blades = blades

    def matrix(self, entries: Entries) -> Array:
        """Return the matrix of the Vahlen matrix with these entries, modulo :attr:`prime`."""
        p = self.prime
        size = self._blades.shape[1]
        blocks = []
        for numerators, denominator in map(to_array, entries):
            terms = np.flatnonzero(numerators)
            coefficients = (numerators[terms] % p).astype(np.int64) * pow(denominator, -1, p) % p
            blocks.append(
                coefficients.dot(self._blades[terms].reshape(len(terms), size * size)) % p
            )
        return np.array(blocks).reshape(2, 2, size, size).swapaxes(1, 2).reshape(2 * size, 2 * size)

r"""
The invariant factors of a large sparse integer matrix, that is, the diagonal of its Smith form.

Abelianisations and homology groups are computed with this. The libraries are far slower on such
matrices, whose entries swell (see ``benchmarks/libraries_linear.py``). The *cokernel* of a matrix
with `n` columns is `\ZZ^n` modulo the rows. We first eliminate with the entries 1 and -1, which
leaves a much smaller matrix with the same cokernel, the *core* (``sparse_core.py``). Then we treat
the core prime by prime. A matrix is *tall* if it has over ``TALL`` times as many rows as columns.

Let `r` be the rank. The product of the non-zero invariant factors divides every minor of size `r`,
so only the primes of one such minor matter. For each small one, Gaussian elimination modulo a power
of the prime gives its exponents. What is left of the minor is a large number `m`, which we never
factor. We find a square block, slightly smaller than `r`, that is invertible modulo `m`. At the
primes of `m`, the Schur complement of that block (what is left when the block has been used to
eliminate its rows and columns) has the same cokernel as the core. The rank of the complement is
very small, so PARI finds its Smith form modulo `m` quickly.

FLINT's Hermite form is about as quick on a core with 100 columns, and four times slower on one with
230.

The rank is first computed modulo a prime, which gives a lower bound. It is proved before we return.

EXAMPLES::

    sage: from scipy.sparse import csr_matrix
    sage: from sage_vahlen.linear.smith import cokernel
    sage: cokernel(csr_matrix([[2, 0, 0], [0, 3, 0], [4, 6, 0]], dtype="int64"))
    (6, 0)
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import zip_longest
from random import Random

import numpy as np
import scipy
from sage.all import GF, ZZ, Integer, matrix, pari, previous_prime, primes, prod

from ..support.kinds import SageMatrix
from ..support.progress import Progress
from ._elimination import valuations
from .matrices import Array, sage_matrix
from .sparse_core import TALL, SparseMatrix, sparse_core

#: Primes below this are found by trial division and treated one by one, and the rest all together.
_TRIAL_DIVISION_BOUND = 2**15
#: Ranks are computed modulo the largest primes below this. Past it, Sage's elimination is slow.
_RANK_PRIME_BOUND = 2**23
#: A sample of a tall matrix has this many more rows than columns, so that it seldom loses rank.
_SPARE_ROWS = 9

#: The parts of the non-zero invariant factors that belong to some set of primes, largest first.
PrimaryPart = list[Integer]


def _invertible_block(
    m: SageMatrix, prime: int, max_size: int | None = None
) -> tuple[list[int], list[int]]:
    """
    Return the rows and columns of a largest square block that is invertible modulo a prime.

    If ``max_size`` is given, the block has at most that many rows.
    """
    residues = m.change_ring(GF(prime))
    rows = list(residues.pivot_rows())[:max_size]
    return rows, list(residues.matrix_from_rows(rows).pivots())


def _schur_complement(m: SageMatrix, rows: Sequence[int], columns: Sequence[int]) -> SageMatrix:
    """
    Return the integer matrix `s (D - C A^{-1} B)`, where `m` has the blocks `A, B` above `C, D`.

    The invertible block `A` has the given rows and columns, and `s` is a divisor of `det A`.
    """
    if not rows:
        return m
    other_rows = sorted(set(range(m.nrows())) - set(rows))
    other_columns = sorted(set(range(m.ncols())) - set(columns))
    block = m.matrix_from_rows_and_columns
    quotient = block(rows, columns).solve_right(block(rows, other_columns), check=False)
    scale = quotient.denominator()
    numerator = matrix(ZZ, quotient * scale)
    return block(other_rows, other_columns) * scale - block(other_rows, columns) * numerator


def _row_sample(entries: Array, random: Random) -> SageMatrix:
    """
    Return a nearly square matrix whose rows are random signed sums of those of a tall one.

    Its minors are integer combinations of those of the tall matrix, by Cauchy and Binet.
    """
    height, width = entries.shape
    size = width + _SPARE_ROWS
    # Each row is added to two rows of the sample, and subtracted from a third.
    targets = np.random.default_rng(random.getrandbits(32)).integers(size, size=(3, height))
    signs = np.repeat([1, 1, -1], height)
    sources = np.tile(np.arange(height), 3)
    weights = scipy.sparse.csr_matrix((signs, (targets.ravel(), sources)), (size, height))
    # The high and low bits are summed apart, so that nothing overflows.
    high, low = np.divmod(entries, 2**31)
    return sage_matrix(weights @ high) * 2**31 + sage_matrix(weights @ low)


def _rank_and_minor(entries: Array, prime: int) -> tuple[int, Integer]:
    """
    Return a lower bound `r` of the rank, found modulo ``prime``, and a positive integer.

    The integer is an integer combination of minors of size `r`. So if `r` is the rank, the product
    of the non-zero invariant factors divides it.
    """

    def largest_minor(m: SageMatrix) -> tuple[int, Integer]:
        """Return the rank modulo the prime, and the absolute value of a minor of that size."""
        rows, columns = _invertible_block(m, prime)
        return len(rows), m.matrix_from_rows_and_columns(rows, columns).det().abs()

    height, width = entries.shape
    if height <= TALL * width:
        return largest_minor(sage_matrix(entries))
    random = Random(int(prime))
    rank, minor = largest_minor(_row_sample(entries, random))
    if rank == width:
        # Most primes of one minor are there by chance, and do not divide a second one.
        second_rank, second_minor = largest_minor(_row_sample(entries, random))
        if second_rank == rank:
            minor = minor.gcd(second_minor)
    return rank, minor


def _part_at_small_prime(entries: Array, rank: int, p: Integer) -> PrimaryPart | None:
    """
    Return the powers of `p` in the non-zero invariant factors, largest first.

    The result is ``None`` unless exactly ``rank`` factors are non-zero modulo the largest power of
    `p` below 2^31. Then an exponent is too high for this method, or ``rank`` is too low.
    """
    precision = ZZ(2**31 - 1).exact_log(p)
    residues = (entries % int(p**precision)).astype(np.uintc, order="C")
    # These are the exponents of p that are less than ``precision``, in increasing order.
    exponents = valuations(residues, p, precision)
    return [p**e for e in reversed(exponents)] if len(exponents) == rank else None


def _part_at_modulus(
    core: SageMatrix, rank: int, modulus: Integer, prime: int, progress: Progress
) -> PrimaryPart | None:
    """
    Prove the rank of ``core``, and return the gcds of its invariant factors with ``modulus``.

    Only non-zero factors count. The largest gcd comes first, and those that are 1 may be missing.
    ``rank`` is a lower bound that was found modulo ``prime``. The result is ``None`` if the true
    rank is larger.
    """
    # Find a block that is invertible modulo the modulus. Few invariant factors share a prime with
    # the modulus, so the block need be only a little smaller than the rank. The loop ends at the
    # latest with the empty block, whose determinant is 1.
    gap = 2
    while True:
        progress()
        rows, columns = _invertible_block(core, prime, max(rank - gap, 0))
        if modulus == 1 or core.matrix_from_rows_and_columns(rows, columns).det().gcd(modulus) == 1:
            break
        gap *= 4
    complement = _schur_complement(core, rows, columns)
    small_rank = rank - len(rows)
    # The rank is right exactly when the complement has the rank ``small_rank``, that is, when
    # eliminating a block of that size from it leaves zero. A Sage matrix is true if it is not zero.
    if _schur_complement(complement, *_invertible_block(complement, prime, small_rank)):
        return None
    if modulus == 1:
        return []
    residues = complement.apply_map(lambda x: x % modulus)
    # These are the invariant factors of the cokernel of the complement, modulo the modulus.
    factors = pari(residues.transpose()).mathnfmodid(modulus).matsnf()
    # PARI lists the largest first, so the infinite factors, which appear as the modulus, lead.
    return [ZZ(d) for d in factors][complement.ncols() - small_rank :]


def _rank_and_torsion(entries: Array, prime: int) -> tuple[int, list[PrimaryPart]] | None:
    """
    Return the rank of a dense matrix, and the torsion of its cokernel split into coprime parts.

    The result is ``None`` in the rare case that the rank seemed smaller modulo ``prime``.
    """
    rank, cofactor = _rank_and_minor(entries, prime)
    progress = Progress("Smith form, primes")
    parts: list[PrimaryPart] = []
    # Remove the small primes from the minor. A prime with too high an exponent stays in.
    for p in primes(min(_TRIAL_DIVISION_BOUND, cofactor + 1)):
        if cofactor % p == 0:
            progress(len(parts))
            part = _part_at_small_prime(entries, rank, p)
            if part is not None:
                parts.append(part)
                cofactor = cofactor.prime_to_m_part(p)
    # A rank that is as large as the shape allows needs no further proof.
    if cofactor == 1 and rank == min(entries.shape):
        return rank, parts
    part = _part_at_modulus(sage_matrix(entries), rank, cofactor, prime, progress)
    return None if part is None else (rank, [*parts, part])


def cokernel(rows: SparseMatrix) -> tuple[Integer, ...]:
    r"""
    Return the invariant factors of `\ZZ^n` modulo the rows of a sparse matrix with `n` columns.

    Each divides the next, 1 is left out, and 0 stands for an infinite cyclic factor.
    """
    core = sparse_core(rows)
    # A column of zeros only adds an infinite cyclic factor, so such columns are left out here.
    entries = core[:, np.unique(core.indices)].toarray()
    if not entries.size:
        return (ZZ.zero(),) * core.shape[1]
    prime = _RANK_PRIME_BOUND
    found = None
    # In the rare case that the rank found modulo a prime is too low, try the next smaller prime.
    while found is None:
        prime = previous_prime(prime)
        found = _rank_and_torsion(entries, prime)
    rank, parts = found
    # The k-th largest factor is the product of the k-th largest entries of the parts.
    factors = [prod(column) for column in zip_longest(*parts, fillvalue=1)]
    torsion = tuple(d for d in reversed(factors) if d > 1)
    return torsion + (ZZ.zero(),) * (core.shape[1] - rank)

r"""
Quadratic forms: their signs, reduced bases, short vectors and rational zeros.

A form is given by its symmetric Gram matrix `G`, and its value at a row vector `x` is `x G x^T`.
A basis is *reduced* if it comes from the LLL algorithm, which makes the vectors short and nearly
perpendicular for the form. PARI does most of the work.

EXAMPLES::

    sage: from sage_vahlen.linear.forms import isotropic_vector, lll_reduce, vectors_up_to
    sage: lll_reduce(((2, 3), (3, 5)))[1]
    ((1, 0), (0, 1))
    sage: sorted(vectors_up_to([[2, 1], [1, 2]], 2))
    [(-1, 0), (-1, 1), (0, -1), (0, 1), (1, -1), (1, 0)]
    sage: isotropic_vector(diagonal_matrix([1, 1, -3])) is None
    True
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import isqrt
from operator import mul

from sage.all import QQ, ZZ, pari, vector

from ..support.kinds import SageMatrix, SageVector
from ..support.pari_seed import fixed_pari_seed
from ._fincke_pohst import half_ball
from .matrices import Array, Matrix, Vector, integer_rows, pari_columns, pari_matrix


def is_definite(gram: Array) -> bool:
    """Return whether a symmetric integer matrix is positive definite."""
    # ``half_ball`` lists short vectors, and returns None unless it can first prove the form
    # positive definite, in floating point with an error bound. If it cannot, PARI decides exactly.
    # An array with ``hasobject`` holds Python's integers, which may be too large for floats.
    if not gram.dtype.hasobject and half_ball(gram.astype(float, order="C"), 0) is not None:
        return True
    positive, _ = pari_matrix(gram).qfsign()
    return int(positive) == len(gram)


def is_semidefinite(gram: Array) -> bool:
    """Return whether a symmetric integer matrix has no negative eigenvalue."""
    _, negative = pari_matrix(gram).qfsign()
    return not negative


def lll_reduce(gram: Sequence[Sequence[int]]) -> tuple[Matrix, Matrix]:
    """
    Return `(B, B G B^T)` for a positive definite integer matrix `G`.

    The rows of the unimodular matrix `B` are an LLL-reduced basis for the form.
    """
    form = pari_matrix(gram)
    # The columns of PARI's answer are the reduced basis.
    columns = pari.qflllgram(form)
    if len(columns) != len(gram):
        raise ValueError("the form is not positive definite")
    return pari_columns(columns), pari_columns(columns.mattranspose() * form * columns)


def _completed_squares(gram: Matrix) -> list[list[int]]:
    r"""
    Make ``gram`` upper triangular by Bareiss's Gaussian elimination, whose divisions are exact.

    Diagonal entry `k` of the result is `d_k`, the determinant of the rows and columns 0 to `k` of
    ``gram``. If row `k` is read as a linear form `r_k`, the quadratic form is
    `\sum r_k^2 / (d_{k-1} d_k)`, with `d_{-1} = 1`. The form must be positive definite, so that no
    `d_k` is 0.
    """
    rows = list(map(list, gram))
    previous_pivot = 1
    for k, top in enumerate(rows):
        for i in range(k + 1, len(rows)):
            factor = rows[i][k]
            rows[i] = [(top[k] * x - factor * y) // previous_pivot for x, y in zip(rows[i], top)]
        previous_pivot = top[k]
    return rows


def vectors_up_to(gram: Sequence[Sequence[int]], bound: int) -> list[Vector]:
    """
    Return all the non-zero vectors at which a positive definite form is at most ``bound``.

    Both `x` and `-x` are listed. ``bound`` must be a non-negative integer. This is the method of
    Fincke and Pohst in Python's integers, with no rounding, for lattices of small rank: the form is
    written as a sum of squares, and the coordinates are chosen from the last to the first.
    """
    basis, reduced = lll_reduce(gram)
    rows = _completed_squares(reduced)
    # In the notation of ``_completed_squares``, minors[k + 1] is d_k.
    minors = [1, *(row[k] for k, row in enumerate(rows))]

    def extensions(later: Vector, budget: int) -> Iterator[Vector]:
        """Yield the vectors within the bound that end in the coordinates ``later``."""
        k = len(rows) - len(later) - 1
        if k < 0:
            yield later
            return
        # The squares of the later coordinates leave budget / d_k of the bound; the pivot is d_k.
        # So the square of r_k = pivot * x + shift may be at most budget * d_(k-1).
        pivot = minors[k + 1]
        shift = sum(map(mul, rows[k][k + 1 :], later))
        reach = isqrt(budget * minors[k])
        for x in range(-((reach + shift) // pivot), (reach - shift) // pivot + 1):
            # This division is exact, by Sylvester's identity.
            rest = (budget * minors[k] - (pivot * x + shift) ** 2) // pivot
            yield from extensions((x, *later), rest)

    # Leave out the zero vector, and go back from the reduced basis to the given one.
    columns = list(zip(*basis))
    found = filter(any, extensions((), bound * minors[-1]))
    return [tuple(sum(map(mul, x, column)) for column in columns) for x in found]


def shortest_vector(gram: SageMatrix) -> SageVector:
    """Return a non-zero integer vector at which a positive definite rational form is least."""
    form = (gram * gram.denominator()).change_ring(ZZ)
    # Saved files depend on which of the shortest vectors is taken, and were made with PARI's
    # choice: the first column of the third item that ``qfminim`` returns. PARI works in floating
    # point, so its vector is returned only if the exact search finds nothing shorter.
    proposal = vector(ZZ, list(pari(form).qfminim(None, 1, 2)[2][0]))
    shorter = vectors_up_to(integer_rows(form), int(proposal * form * proposal) - 1)
    return min([proposal, *map(vector, shorter)], key=lambda x: x * form * x)


@fixed_pari_seed()
def isotropic_vector(gram: SageMatrix) -> SageVector | None:
    """
    Return a non-zero rational vector at which the form is 0, or ``None`` if there is none.

    PARI's random seed is fixed, so that the same form always gets the same one of its many zeros.
    """
    solution = pari(gram * gram.denominator()).qfsolve()
    # PARI gives a number that names the obstruction, or one solution, or a matrix of several.
    if solution.type() == "t_INT":
        return None
    column = solution[0] if solution.type() == "t_MAT" else solution
    return vector(QQ, [QQ(entry) for entry in column])

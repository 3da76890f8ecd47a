"""Quadratic forms: reduced bases, short vectors and rational zeros."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from math import isqrt
from operator import mul

from cypari2 import Gen
from sage.all import QQ, ZZ, pari, vector

from ..support.exact import integer_rows
from ..support.kinds import SageMatrix, SageVector

Rows = tuple[tuple[int, ...], ...]


@contextmanager
def fixed_pari_seed() -> Iterator[None]:
    """Some of PARI's answers are random choices, and a group must be the same each time."""
    state = pari.getrand()
    pari.setrand(1)
    try:
        yield
    finally:
        pari.setrand(state)


def _pari_matrix(gram: Sequence[Sequence[int]]) -> Gen:
    return pari.matrix(len(gram), len(gram), [entry for row in gram for entry in row])


def _columns(matrix: Gen) -> Rows:
    return tuple(tuple(map(int, column)) for column in matrix)


def lll_reduce(gram: Sequence[Sequence[int]]) -> tuple[Rows, Rows]:
    """The rows of a unimodular matrix that reduces the form, and the form in that basis."""
    form = _pari_matrix(gram)
    columns = pari.qflllgram(form)
    if len(columns) != len(gram):
        raise ValueError("the form is not positive definite")
    return _columns(columns), _columns(columns.mattranspose() * form * columns)


def _completed_squares(gram: Rows) -> list[list[int]]:
    r"""
    Bareiss's elimination: an upper triangular matrix whose diagonal has the leading minors `d_k`.

    If its row `k` is the linear form `r_k`, the quadratic form is `\sum r_k^2 / (d_{k-1} d_k)`.
    """
    rows = list(map(list, gram))
    previous_pivot = 1
    for k, top in enumerate(rows):
        for i in range(k + 1, len(rows)):
            factor = rows[i][k]
            rows[i] = [(top[k] * x - factor * y) // previous_pivot for x, y in zip(rows[i], top)]
        previous_pivot = top[k]
    return rows


def vectors_up_to(gram: Sequence[Sequence[int]], bound: int) -> list[tuple[int, ...]]:
    """
    All the non-zero vectors on which a positive definite form is at most ``bound``.

    This is the method of Fincke and Pohst, in integers. It is meant for lattices of small rank.

    EXAMPLES::

        sage: from sage_vahlen.algebra.forms import vectors_up_to
        sage: sorted(vectors_up_to([[2, 1], [1, 2]], 2))
        [(-1, 0), (-1, 1), (0, -1), (0, 1), (1, -1), (1, 0)]
    """
    basis, reduced = lll_reduce(gram)
    rows = _completed_squares(reduced)
    minors = [1, *(row[k] for k, row in enumerate(rows))]

    def extensions(later: tuple[int, ...], room: int) -> Iterator[tuple[int, ...]]:
        # The later coordinates are chosen, and their squares leave room / pivot of the bound.
        k = len(rows) - len(later) - 1
        if k < 0:
            yield later
            return
        pivot = minors[k + 1]
        shift = sum(map(mul, rows[k][k + 1 :], later))
        reach = isqrt(room * minors[k])
        for x in range(-((reach + shift) // pivot), (reach - shift) // pivot + 1):
            # This division is exact, by Sylvester's identity.
            rest = (room * minors[k] - (pivot * x + shift) ** 2) // pivot
            yield from extensions((x, *later), rest)

    columns = list(zip(*basis))
    found = filter(any, extensions((), bound * minors[-1]))
    return [tuple(sum(map(mul, x, column)) for column in columns) for x in found]


def shortest_vector(gram: SageMatrix) -> SageVector:
    """A non-zero integer vector at which a positive definite rational form is least."""
    form = (gram * gram.denominator()).change_ring(ZZ)
    # Stored files depend on which of the shortest vectors is taken, and they have PARI's choice.
    # It is found in floating point, so it stands only if the exact search finds nothing shorter.
    proposal = vector(ZZ, list(pari(form).qfminim(None, 1, 2)[2][0]))
    shorter = vectors_up_to(integer_rows(form), int(proposal * form * proposal) - 1)
    return min([proposal, *map(vector, shorter)], key=lambda x: x * form * x)


@fixed_pari_seed()
def isotropic_vector(gram: SageMatrix) -> SageVector | None:
    """A non-zero rational vector on which the form vanishes, or ``None`` if there is none."""
    solution = pari(gram * gram.denominator()).qfsolve()
    if solution.type() == "t_INT":
        return None
    column = solution[0] if solution.type() == "t_MAT" else solution
    return vector(QQ, [QQ(entry) for entry in column])

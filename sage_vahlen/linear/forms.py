r"""
Quadratic forms: their signs, reduced bases and rational zeros.

A form is given by its symmetric Gram matrix `G`, and its value at a row vector `x` is `x G x^T`.
A basis is *reduced* if it comes from the LLL algorithm, which makes the vectors short and nearly
perpendicular for the form. PARI does most of the work. Short vectors are in ``reduced_form.py``.

EXAMPLES::

    sage: from sage_vahlen.linear.forms import isotropic_vector, lll_reduce
    sage: lll_reduce(((2, 3), (3, 5)))[1]
    ((1, 0), (0, 1))
    sage: isotropic_vector(diagonal_matrix([1, 1, -3])) is None
    True
"""

from __future__ import annotations

from collections.abc import Sequence

from sage.all import QQ, pari, vector

from ..support.kinds import SageMatrix, SageVector
from ..support.pari_seed import fixed_pari_seed
from ._fincke_pohst import half_ball
from .matrices import Array, Matrix, pari_columns, pari_matrix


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

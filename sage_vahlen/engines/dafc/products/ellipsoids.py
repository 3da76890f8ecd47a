r"""
The search for quaternions of reduced norm 1 among the short vectors of an order.

Let `g` be an isometry of the product of hyperbolic spaces, with a matrix `g_k` at each place. The
sum of the squares of the entries of all `x_k g_k` is a positive definite form on the order. On the
elements of norm 1 it is at least twice the degree of the field, and is small for those that take
the point `g p_0` near the base point `p_0`. So for random `g` we list the lattice points in an
ellipsoid, and keep those of norm 1. The idea is from A. Page, *Computing arithmetic Kleinian
groups*.

Floating point only suggests the lattice points. Their norms are computed exactly.
"""

from __future__ import annotations

from math import exp, lgamma, log, pi

import numpy as np

from ....linear._fincke_pohst import half_ball
from ....linear.matrices import Array, integer_array, pari_columns, pari_matrix
from .action import ProductAction, combinations

#: An ellipsoid is to have about this many lattice points, which take as long as its reduction.
_POINTS = 5000
#: It is stretched at least this much, whatever the number of points. See :func:`_ellipsoid`.
_LEAST_STRETCH = 1.3
#: The basis is scaled by this factor and rounded for LLL.
_SCALE = 2.0**40
#: A lattice point is tested exactly if all its determinants are this near to 1.
_TOLERANCE = 1e-3


def _ellipsoid(action: ProductAction, matrices: Array) -> Array:
    """
    Return a real vector for each basis element, in which the ellipsoid is the unit ball.

    With 2 for each embedding of the field, the ellipsoid would just reach the elements of norm 1.
    It is stretched at the split places alone, since at the others those elements are all unitary.
    """
    dimensions = np.array(action.place_dimensions)
    # A complex place stands for two embeddings, and the rank is four times their number.
    embeddings = 1 + (dimensions == 3)
    half_rank = len(matrices) / 2

    def vectors(stretch: float) -> Array:
        weights = np.sqrt(embeddings / half_rank / np.where(dimensions, stretch, 1))
        return (matrices * weights[:, None, None]).reshape(len(matrices), -1).view(float)

    # The number of points is about the volume of the ball over that of the lattice's cell.
    cell = np.log(np.linalg.svd(vectors(1), compute_uv=False)).sum()
    points = half_rank * log(pi) - lgamma(half_rank + 1) - cell
    stretch = exp((log(_POINTS) - points) / (2 * embeddings[dimensions > 0].sum()))
    return vectors(max(stretch, _LEAST_STRETCH))


def short_members(action: ProductAction, matrices: Array) -> Array:
    """
    Return the elements of the group in one ellipsoid, as far as floating point finds them.

    ``matrices`` has the matrix of each basis element at each place, times `g` or conjugated.
    """
    vectors = _ellipsoid(action, matrices)
    rounded = [list(map(int, row)) for row in (vectors.T * _SCALE).tolist()]
    change = integer_array(pari_columns(pari_matrix(rounded).qflll()))
    reduced = change @ vectors
    short = half_ball(reduced @ reduced.T, 1)
    if short is None:
        return change[:0]

    # The determinant at one place sorts out nearly all the lattice points.
    m = combinations(short, combinations(change, matrices[:, 0]))
    determinants = m[:, 0, 0] * m[:, 1, 1] - m[:, 0, 1] * m[:, 1, 0]
    return action.members(short[abs(determinants - 1) < _TOLERANCE] @ change)


def random_members(action: ProductAction, size: float, random: np.random.Generator) -> Array:
    """Return the elements that take a random point, within this size, near the base point."""
    return short_members(action, action.basis_matrices @ action.random_isometry(size, random))

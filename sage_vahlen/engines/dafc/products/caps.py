r"""
For each box in a product of circles and spheres, an element whose caps contain it.

In each factor, an element has a *point* `(t, w)` (``action.py``). Its *cap* consists of the unit
vectors `u` with `t + w \cdot u < 1`. The function `(t - 1) |c| + w \cdot c` of a vector `c` is
convex, since `t \ge 1`. So the cap contains a piece of a cube's face if that function is negative
at the piece's corners.

An element is found as a *word*, a row of letters of ``neighbours.py`` that is padded with zeros.
Its cap is large enough for a box if it brings a certain *target*, far out in the direction of the
box, near the base point. So we walk from the target towards the base point, always by the best
neighbour, and then try every neighbour as a last step.
"""

from __future__ import annotations

import numpy as np

from ....linear.matrices import Array
from ._scan import first_below, nearest
from .action import ProductAction, hermitian_matrices, points_of
from .boxes import Boxes

#: A walk is given up after this many steps, and its box is tried from where it has come to.
_MAX_STEPS = 100
#: A walk chooses each step among at least this many of the smallest neighbours.
_LEAST_STEPS = 300
#: A cap is suggested only if `t + w \cdot u` is below this at the corners, which leaves room for
#: the bounds on the errors.
_ROOM = 1 - 2.0**-8
#: This multiple of `(s^2 + 1) |c|` is over the error at a corner `c`; see :func:`caps_contain`.
_ERROR = 2.0**-40


def caps_contain(action: ProductAction, rows: Array, corners: Array) -> Array:
    r"""
    Return for each element whether its caps are proved to contain the box with these ``corners``.

    Let `x` be the element's coordinates, and `s` the sum of `|x_i|` times the norm of the matrix of
    basis element `i`, so that `s` is at least the norm of the element's matrix. With the rounding
    unit `u = 2^{-53}` and the rank `r`, that matrix is computed with an error of at most
    `(r + 3) u s` in norm. The point is quadratic in it, and errs by at most `(2r + 16) u s^2` in
    each coordinate. Our function at a corner `c` has four terms, and so errs by at most
    `(8r + 100) u (s^2 + 1) |c|`. For a rank up to 256 that is under half of the margin that we add.
    The basis is also off by up to `2^{-100}` in each entry, which the other half covers for
    coordinates that fit a machine word.
    """
    basis = action.basis_matrices[:, : len(action.dimensions)]
    s = np.einsum("ni,ik->nk", abs(rows), np.linalg.norm(basis, axis=(2, 3)))
    points = action.points(rows)
    slopes = points[..., 0] - 1 + _ERROR * (s * s + 1)
    values = slopes[..., None] * np.linalg.norm(corners, axis=-1)
    values += np.einsum("nki,nkci->nkc", points[..., 1:], corners)
    return (values < 0).all(axis=(1, 2))


def evaluate(action: ProductAction, letters: Array, words: Array) -> Array:
    """Return the exact product of each word, given the element of each letter."""
    found = letters[words[:, 0]]
    for column in words.T[1:]:
        used = np.flatnonzero(column)
        found[used] = action.table.multiply(found[used], letters[column[used]])
    return found


def _on_boundary(corners: Array) -> Array:
    """Return the point `(1, u)` of the boundary for each corner of some boxes."""
    directions = corners / np.linalg.norm(corners, axis=-1, keepdims=True)
    return np.concatenate([np.ones((*corners.shape[:3], 1)), directions], axis=-1)


def targets(corners: Array) -> Array:
    """Return for each box the matrices of an isometry that takes the base point to its target."""
    # The target is the point x of the hyperboloid that is a multiple of the corners' mean. The
    # isometry is its square root, which is a multiple of x + 1.
    x = _on_boundary(corners).mean(axis=2)
    x /= np.sqrt(1 - (x[..., 1:] ** 2).sum(axis=-1, keepdims=True))
    x[..., 0] += 1
    return hermitian_matrices(x / np.sqrt(2 * x[..., :1]))


def _moved(h: Array, roots: Array) -> Array:
    """
    Return the points `h x h^*`, given the matrices `h`, and ``roots`` `g` with `x = g g^*`.

    Moving the points themselves would lose twice as many digits.
    """
    return np.ascontiguousarray(points_of((h @ roots).conj().swapaxes(-1, -2)))


class CapSearch:
    """
    The search for words in the elements ``letters``, which has a row for each letter.

    Unless it ``is_thorough``, its walks use only the smaller neighbours, and get stuck more often.
    It keeps no state, so it can be sent to other threads and processes.
    """

    def __init__(self, action: ProductAction, letters: Array, is_thorough: bool = True) -> None:
        self._action = action
        self._letters = letters
        #: All the letters, the smallest first, which is the identity.
        order = np.r_[0, 1 + action.sizes(letters[1:]).argsort(kind="stable")]
        self._order = np.where(order > len(letters) // 2, order - len(letters), order)
        self._matrices = action.matrices(letters[self._order])
        self._points = points_of(self._matrices)
        # The more factors there are, the more seldom is a large neighbour the best step.
        count = max(_LEAST_STEPS, len(letters) // len(action.dimensions) ** 2)
        self._steps = self._points if is_thorough else self._points[:count]

    def _walk(self, roots: Array) -> tuple[list[Array], Array]:
        """
        Return the letters of each step towards the base point, and the matrices of the walks.

        The walks start at points that are given by ``roots``, as for :func:`_moved`.
        """
        walks = np.tile(np.eye(2, dtype=complex), (*roots.shape[:2], 1, 1))
        steps: list[Array] = []
        moving = np.arange(len(roots))
        while len(moving) and len(steps) < _MAX_STEPS:
            best = nearest(self._steps, _moved(walks[moving], roots[moving]))
            moving, best = moving[best > 0], best[best > 0]
            walks[moving] = self._matrices[best] @ walks[moving]
            steps.append(np.zeros(len(roots), np.intp))
            steps[-1][moving] = self._order[best]
        return steps, walks

    def reduce(self, rows: Array) -> Array:
        """
        Return some elements, each multiplied by neighbours for as long as that makes it smaller.
        """
        steps, _ = self._walk(self._action.matrices(rows))
        words = np.stack(steps[::-1], axis=1)
        return self._action.table.multiply(evaluate(self._action, self._letters, words), rows)

    def __call__(self, boxes: Array) -> tuple[Array, Array]:
        """Return those of some boxes of one depth that could be covered, and their words."""
        corners = Boxes(self._action.dimensions).corners(boxes)
        steps, walks = self._walk(targets(corners))
        # The square root of a point of the boundary is a multiple of that point.
        moved = _moved(walks[:, :, None], hermitian_matrices(_on_boundary(corners) / np.sqrt(2)))
        last = first_below(self._points, moved, _ROOM)
        is_found = last >= 0
        words = np.stack([self._order[last], *reversed(steps)], axis=1)[is_found]
        elements = evaluate(self._action, self._letters, words)
        is_proved = caps_contain(self._action, elements, corners[is_found])
        return boxes[is_found][is_proved], words[is_proved]

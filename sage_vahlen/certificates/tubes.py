r"""
The lattice points with the square `u` of the base point, in the cone on some vertices.

Let `p = \sum \lambda_v v` with `\lambda_v \ge 0`, and write `t = \langle p, p_0 \rangle`,
`a = \langle p, v \rangle` and `l = \langle v, p_0 \rangle`. Then `u = \sum \lambda_v a` and
`t = \sum \lambda_v l`, so some vertex has `a t \le l u`. That is a thin *tube* around the segment
from the base point to `v`. It is bounded even if `v` is ideal, since `a` is a positive integer.

The form `2 a t - l \langle p, p \rangle` is positive semidefinite, and at most `l u` on the tube.
With small multiples of `a^2` and `t^2` added it is definite, and the points are short vectors. A
long tube is cut into pieces by `t`, so that each piece fits an ellipsoid of bounded volume.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import isqrt

import numpy as np
from cypari2 import Gen
from sage.all import pari

from ..support.progress import Progress
from ._ellipsoid import half_ellipsoid
from .integers import (
    ROUNDED_SQUARES,
    Array,
    Vector,
    array,
    from_pari,
    in_pari,
    product,
    read_tables,
    rows,
    to_pari,
    values,
)

# The ratio of the levels at the two ends of a piece, and the weight of the semidefinite form
# against the squares. Both only affect the time.
_RATIO, _WEIGHT = 32, 8
_BATCH = 100

#: The reduced bases of the pieces' ellipsoids, side by side, and the tables of their squares.
_ELLIPSOIDS = in_pari("""(rounded, gram, t, pieces) -> my(tt = t~ * t, n = #gram);
    my(bases = vector(#pieces), tables = vector(#pieces));
    for(k = 1, #pieces,
        my(a = pieces[k][1..n], at = a~ * t);
        my([mixed, square, first, second, bound] = pieces[k][n+1..n+5]);
        my(form = mixed * (at + at~) - square * gram + (first * a~) * a + second * tt);
        bases[k] = qflllgram(form);
        tables[k] = rounded(qfeval(form, bases[k]), bound));
    [concat(bases), concat(tables)]""")


def _pieces(level: int, square: int, unit: int) -> Iterator[list[int]]:
    r"""For each piece: the weights of `2at`, `-\langle p, p \rangle`, `a^2`, `t^2`; the bound."""
    # By the reversed Cauchy inequality, a^2 is at least the product of the squares.
    highest, low = level * unit // max(1, isqrt(square * unit)), unit
    while low <= highest:
        high, far = min(low * _RATIO, highest), level * unit // low
        scale = max(far, high) ** 2
        first, second = level * unit * scale // far**2, level * unit * scale // high**2
        bound = _WEIGHT * scale * level * unit + first * far**2 + second * high**2
        yield [_WEIGHT * scale, _WEIGHT * scale * level, first, second, bound]
        low = high + 1


def _candidates(bases: Gen, tables: Gen, rank: int) -> Array:
    """Rows that include, up to sign, the lattice points of the ellipsoids from ``_ELLIPSOIDS``."""
    basis_rows = from_pari(bases).T.reshape(-1, rank, rank)
    pairs = zip(read_tables(tables, rank), basis_rows)
    return np.concatenate([product(half_ellipsoid(table), basis) for table, basis in pairs])


def points_in_tubes(gram: Array, base: Array, vertices: Array) -> Array:
    """The vertices lie in the closed forward light cone. The points come nearest first."""
    level, unit = product(gram, base), int(values(gram, base))
    forms, found = product(vertices, gram), set[Vector]()
    data = list(zip(forms.tolist(), product(forms, base).tolist(), values(gram, vertices).tolist()))
    fixed = ROUNDED_SQUARES, to_pari(gram), pari(level.tolist())
    progress = Progress("searching the polyhedron for orbit points")
    for start in range(0, len(data), _BATCH):
        progress(start, len(data))
        pieces = [
            form + weights
            for form, height, square in data[start : start + _BATCH]
            for weights in _pieces(height, square, unit)
        ]
        if pieces:
            bases, tables = _ELLIPSOIDS(*fixed, pari(pieces))
            points = _candidates(bases, tables, len(base))
            points = points[values(gram, points) == unit]
            # Of a point and its negative, keep the one in the forward cone.
            found.update(rows(points * np.sign(product(points, level))[:, None]))
    points = array(sorted(found)).reshape(-1, len(base))
    return points[product(points, level).argsort(kind="stable")]

r"""
The lattice points that have the square `u` of the base point `p_0`, in the cone on some vertices.

The lattice has a *Lorentz form* `\langle x, y \rangle` of signature `(1, n)`. The *square* of `x`
is `\langle x, x \rangle`, and its *height* is `\langle x, p_0 \rangle`, where the base point `p_0`
is a chosen vector of positive square. A vector of positive height is called *forward*. The vertices
are forward lattice vectors of non-negative square, that is, they lie in the closed forward *light
cone*. A vertex of square 0 is *ideal*.

Step 4 of ``cell_proof.py`` needs a list that contains all such points `p`. For a vertex `v` write

.. MATH::

    t = \langle p, p_0 \rangle, \quad a = \langle p, v \rangle, \quad h = \langle v, p_0 \rangle.

Let `p = \sum \lambda_v v` with `\lambda_v \ge 0`; `a` and `h` vary with `v`. Then
`u = \sum \lambda_v a` and `t = \sum \lambda_v h`, so `\sum \lambda_v (a t - h u) = 0`, and some
vertex has `a t \le h u`. The points with that inequality form the *tube* of `v`, a thin
neighbourhood of the segment from `p_0` to `v`. It has finitely many lattice points even if `v` is
ideal, since `a` is a positive integer and so `t \le h u`.

The quadratic form `2 a t - h \langle p, p \rangle` in `p` is positive semidefinite: it is definite
on the vectors perpendicular to `v` and `p_0`, and at `x v + y p_0` it is
`h s x^2 + 2 s u x y + h u y^2`, where `s` is the square of `v` and `h^2 \ge s u`. On the tube it is
at most `h u`. With positive multiples of `a^2` and `t^2` added it is definite, so the points are
among its short vectors. A long tube is cut into *pieces* by the height `t`, so that each piece fits
into an ellipsoid of bounded volume.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import isqrt

import numpy as np
from sage.all import pari

from ..support.progress import Progress
from ._ellipsoid import half_ellipsoid
from .integers import Array, Vector, array, pari_function, product, rows, to_pari, values

#: The ratio of the heights at the two ends of a piece. It affects only the time.
_RATIO = 32
#: The weight of the semidefinite form against `a^2` and `t^2`. It affects only the time.
_WEIGHT = 8
#: The number of vertices in one call of PARI. Progress is reported between the calls.
_BATCH = 100

#: Build and reduce the form of each piece. ``t`` has the coefficients of the height, and a row of
#: ``pieces`` is the coefficients of `a` followed by a list from ``_pieces``. The result is the list
#: of the reduced bases, as columns, and the list of the Gram matrices in those bases.
_REDUCED_FORMS = pari_function("""(gram, t, pieces) -> my(n = #gram);
    my(bases = vector(matsize(pieces)[1]), reduced = bases);
    for(k = 1, #bases,
        my(a_and_t = matconcat([pieces[k, 1..n]; t]));
        my([mixed, square, of_a, of_t] = pieces[k, n+1..n+4]);
        my(form = qfeval([of_a, mixed; mixed, of_t], a_and_t) - square * gram);
        bases[k] = qflllgram(form);
        reduced[k] = qfeval(form, bases[k]));
    [bases, reduced]""")


def _pieces(height: int, square: int, base_square: int) -> Iterator[list[int]]:
    r"""
    Yield ellipsoids that cover the lattice points in the tube of one vertex.

    The vertex has this ``height`` `h` and this ``square``, and ``base_square`` is `u`. An ellipsoid
    is the list of the weights of `2at`, `-\langle p, p \rangle`, `a^2` and `t^2` in its form,
    followed by the bound on that form.
    """
    # In a Lorentz form, <x, y>^2 >= <x, x> <y, y> for vectors in the light cone. So t >= u, and a^2
    # is at least u times the vertex's square. With a t <= h u this bounds t by ``highest``,
    # which is at least u. So there is at least one piece.
    tube_bound = height * base_square
    highest = tube_bound // max(1, isqrt(square * base_square))
    min_t = base_square
    while min_t <= highest:
        max_t = min(min_t * _RATIO, highest)
        max_a = tube_bound // min_t
        # The scale makes the weights integers. On this piece, a^2 and t^2 each add at most
        # scale * h u to the form, and the semidefinite part at most _WEIGHT times as much.
        scale = max(max_a, max_t) ** 2
        a_weight = tube_bound * scale // max_a**2
        t_weight = tube_bound * scale // max_t**2
        bound = _WEIGHT * scale * tube_bound + a_weight * max_a**2 + t_weight * max_t**2
        yield [_WEIGHT * scale, _WEIGHT * scale * height, a_weight, t_weight, bound]
        min_t = max_t + 1


def points_in_tubes(gram: Array, base: Array, vertices: Array) -> Array:
    """
    Return forward lattice points with the square of ``base``, among them all those in the tubes.

    ``gram`` is the Lorentz form, and ``vertices`` must lie in the closed forward light cone. The
    points are sorted by height.
    """
    rank = len(base)
    height = product(gram, base)
    # ``values`` evaluates the quadratic form, and ``product`` is the exact matrix product.
    base_square = int(values(gram, base))
    # For each vertex, ``tubes`` has the coefficients of the function a, the height and the square.
    forms = product(vertices, gram)
    tubes = list(zip(rows(forms), product(forms, base).tolist(), values(gram, vertices).tolist()))
    shared_arguments = to_pari(gram), pari(height.tolist())
    found: set[Vector] = set()
    progress = Progress("searching the polyhedron for orbit points")
    for start in range(0, len(tubes), _BATCH):
        progress(start, len(tubes))
        pieces = [
            [*form, *weights]
            for form, vertex_height, square in tubes[start : start + _BATCH]
            for weights in _pieces(vertex_height, square, base_square)
        ]

        # List each ellipsoid in its reduced basis, and go back to the lattice's coordinates.
        bases, reduced = _REDUCED_FORMS(*shared_arguments, to_pari(array(pieces))).python()
        listed = [half_ellipsoid(form, piece[-1]) for form, piece in zip(reduced, pieces)]
        basis_of_point = array(bases).repeat(list(map(len, listed)), axis=0)
        points = product(basis_of_point, np.concatenate(listed)[:, :, None])[:, :, 0]
        points = points[values(gram, points) == base_square]
        # Only one of a point and its negative was listed. Take the one of positive height.
        found.update(rows(points * np.sign(product(points, height))[:, None]))
    points = array(sorted(found)).reshape(-1, rank)
    return points[product(points, height).argsort(kind="stable")]

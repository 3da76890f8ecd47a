r"""
Deciding exactly whether a polyhedral cone meets hyperbolic space.

Hyperbolic space is given by the hyperboloid model (``lorentz.py``): integer vectors with a product
`\langle x, y \rangle` that has one positive eigenvalue. A vector is *timelike*, *null* or
*spacelike* as its square `\langle x, x \rangle` is positive, zero or negative, and the null vectors
form the *light cone*. The *height* of a vector is its product with a fixed timelike vector `p_0`,
the *base point*. Vectors of positive height, scaled to height 1, are points of a Euclidean space,
in which the timelike ones form the open unit ball: the Klein model.

All the rays of a cone may be spacelike although its middle is timelike. In the Klein model the cone
is a polytope, so the question is whether the polytope comes closer than 1 to the origin. Wolfe's
algorithm answers it in rational arithmetic (P. Wolfe, *Finding the nearest point in a polytope*).

Polyhedra use this to tell which facets of their cone meet hyperbolic space, and ``engines/dafc`` to
tell whether a cone still contains an open piece of the boundary.
"""

from __future__ import annotations

from collections.abc import Sequence

from sage.all import QQ, matrix, vector

from ..linear.matrices import Vector
from ..support.kinds import SageMatrix, SageVector
from .lorentz import LorentzLattice, integral_direction, vector_sum


def _nearest_in_affine_hull(gram: SageMatrix) -> SageVector:
    """
    Return the barycentric coordinates of the point of an affine subspace nearest to the origin.

    ``gram`` holds the inner products of affinely independent points that span the subspace.
    """
    ones = vector(QQ, [1] * gram.nrows())
    # The nearest point has the same product with each of the points. Adding 1 to all the products
    # keeps that true, and makes the matrix invertible even if the subspace contains the origin.
    weights = (gram + ones.outer_product(ones)).solve_right(ones)
    return weights / sum(weights)


def _descend(
    points: SageMatrix, forms: SageMatrix, support: list[int], weights: SageVector
) -> tuple[list[int], SageVector]:
    """
    Move a point of a simplex towards the origin until it is the nearest point of its own face.

    This is the inner loop of Wolfe's algorithm. The vertices of the simplex are the rows of
    ``points`` with the indices ``support``, and the point has the barycentric coordinates
    ``weights``. Row `k` of ``forms`` is the linear form that takes the inner product with point
    `k`. The result is the new support and the new weights, which are all positive.
    """
    while True:
        gram = forms.matrix_from_rows(support) * points.matrix_from_rows(support).transpose()
        target = _nearest_in_affine_hull(gram)
        if min(target) > 0:
            return support, target
        # The target is not inside the simplex. Go as far as its border, and drop the vertices whose
        # weights vanish there. A vertex goes in each round, so the loop ends.
        step = min(old / (old - new) for old, new in zip(weights, target) if new <= 0)
        weights = weights + step * (target - weights)
        support = [index for index, weight in zip(support, weights) if weight]
        weights = vector(QQ, [weight for weight in weights if weight])


def inner_point(space: LorentzLattice, rays: Sequence[Vector]) -> Vector | None:
    """
    Return a timelike vector in the cone that ``rays`` span, or ``None`` if there is none.

    There must be at least one ray, and all the rays must have positive height.
    """
    for guess in (*rays, vector_sum(rays)):
        if space.square(guess) > 0:
            return guess

    # Scaled to height 1, the rays are points of the Klein model. There the squared distance from
    # the origin is height(x)^2 - <p0, p0> <x, x>, where p0 is the base point, and
    # ``base_height`` is <p0, p0>. ``euclidean`` is the matrix of that quadratic form.
    points = matrix(QQ, [[QQ((entry, space.height(ray))) for entry in ray] for ray in rays])
    height_form = vector(QQ, space.height_form)
    euclidean = height_form.outer_product(height_form) - space.base_height * space.gram_matrix()
    forms = points * euclidean

    # The point x has the barycentric coordinates ``weights`` in the vertices ``support``. It is the
    # point of their affine hull nearest to the origin, and comes strictly nearer in each round. So
    # no support occurs twice, and the loop ends.
    support = [0]
    weights = vector(QQ, [1])
    while True:
        x = weights * points.matrix_from_rows(support)
        squared_distance = x * euclidean * x
        if squared_distance < 1:
            return integral_direction(x)
        # In the direction of x, every vertex is at least least / |x| from the origin. If that is 1
        # or more, a hyperplane separates the polytope from the ball.
        least, index = min(zip(forms * x, range(len(rays))))
        if least > 0 and least * least >= squared_distance:
            return None
        # Otherwise x comes nearer to the origin by moving towards the vertex with the least
        # product.
        support, weights = _descend(points, forms, [*support, index], vector(QQ, [*weights, 0]))


def crosses_light_cone(space: LorentzLattice, rays: Sequence[Vector]) -> bool:
    """Return whether ``rays``, of positive height, span both spacelike and timelike vectors."""
    return any(space.square(x) < 0 for x in rays) and inner_point(space, rays) is not None

r"""
A short timelike vector of a Lorentz lattice, for a group that has no natural base point.

A Lorentz lattice has an integer form `\langle x, y \rangle` with one positive eigenvalue. A vector
`x` is *timelike* if its square `\langle x, x \rangle` is positive, and *null* if that is 0. The
null vectors form the *light cone*, which has two halves. The base point is the timelike vector
whose orbit under the group is searched; the smaller its square, the smaller are the coordinates in
its orbit.

A Lorentz form is indefinite and so cannot be LLL-reduced; its :func:`majorant` at a timelike vector
is a positive definite form that can.
"""

from __future__ import annotations

from itertools import product

from ..linear._kernel.vectors import apply, combine, dot, transpose
from ..linear.forms import lll_reduce
from ..linear.matrices import Matrix, Vector
from .lorentz import negative, restrict_form


def majorant(gram: Matrix, centre: Vector) -> Matrix:
    r"""
    Return the matrix of `2 \langle t, x \rangle^2 - \langle t, t \rangle \langle x, x \rangle`.

    Here `t` is the timelike vector ``centre``, and ``gram`` is the Lorentz form. Up to the factor
    `\langle t, t \rangle`, this is the Lorentz form with its sign reversed on the vectors
    perpendicular to `t`. So it is positive definite.
    """
    form = apply(gram, centre)
    square = dot(form, centre)
    return tuple(combine(2 * entry, form, -square, row) for entry, row in zip(form, gram))


def short_timelike_vector(gram: Matrix, start: Vector) -> Vector:
    """
    Return a timelike vector whose square is small, in the same half of the light cone as ``start``.

    It is the best of ``start`` and the small combinations of a basis that is reduced for the
    majorant at ``start``. Among equal squares, the one nearest to ``start`` wins. It need not be
    the shortest timelike vector of the lattice.
    """
    basis, _ = lll_reduce(majorant(gram, start))
    reduced_gram = restrict_form(gram, basis)
    from_reduced = transpose(basis)
    start_form = apply(gram, start)
    start_square = dot(start_form, start)
    # Each candidate is its square, its product with ``start``, and the vector itself.
    candidates = [(start_square, start_square, start)]
    # The ranges only limit the work, to 1331 combinations in rank 3 and 2401 in rank 4.
    coefficients = range(-5, 6) if len(gram) == 3 else range(-3, 4)
    for z in product(coefficients, repeat=len(gram)):
        form = apply(reduced_gram, z)
        if reduced_gram[0][0] == 0 and form[0] > 0:
            # If ``start`` is close to a null lattice vector, that is the first basis vector, and
            # the best coefficient for it may be far outside the range. Adding it once adds 2
            # form[0] to the square, so take the multiple that gives the least positive square.
            multiple = (dot(form, z) - 1) // (2 * form[0])
            z = (z[0] - multiple, *z[1:])
            form = apply(reduced_gram, z)
        square = dot(form, z)
        if square > 0:
            x = apply(from_reduced, z)
            with_start = dot(start_form, x)
            candidates.append((square, abs(with_start), x if with_start > 0 else negative(x)))
    return min(candidates)[2]

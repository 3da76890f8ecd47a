"""A short timelike vector of a Lorentz lattice, to serve as the base point."""

from __future__ import annotations

from itertools import product

from ..algebra.forms import lll_reduce
from ._kernel.vectors import apply, combine, dot, transpose
from .lorentz import Matrix, Vector, restrict_form


def majorant(gram: Matrix, centre: Vector) -> Matrix:
    """The positive definite form that reverses the sign perpendicular to a timelike vector."""
    form = apply(gram, centre)
    square = dot(form, centre)
    return tuple(combine(2 * entry, form, -square, row) for entry, row in zip(form, gram))


def short_timelike_vector(gram: Matrix, start: Vector) -> Vector:
    """The best of the small vectors of a basis that is reduced at ``start``, on the same sheet."""
    basis = lll_reduce(majorant(gram, start))[0]
    reduced, columns, forward = restrict_form(gram, basis), transpose(basis), apply(gram, start)
    found = [(dot(forward, start), dot(forward, start), start)]
    reach = range(-5, 6) if len(gram) == 3 else range(-3, 4)
    for z in product(reach, repeat=len(gram)):
        form = apply(reduced, z)
        if not reduced[0][0] and form[0] > 0:
            # Near a cusp the first basis vector is null, and a large multiple of it is needed.
            z = (z[0] - dot(form, z) // (2 * form[0]) + (dot(form, z) % (2 * form[0]) == 0), *z[1:])
            form = apply(reduced, z)
        if (square := dot(form, z)) > 0:
            x = apply(columns, z)
            level = dot(forward, x)
            found.append((square, abs(level), x if level > 0 else tuple(-entry for entry in x)))
    return min(found)[2]

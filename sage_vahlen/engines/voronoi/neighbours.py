r"""
The first perfect form, and the step from one perfect form to the next.

An order in an algebra `A` acts on a lattice. Its *forms* are the symmetric matrices in `F_0 A`, for
a fixed positive definite `F_0` with `A^T F_0 = F_0 A` (``space.py``). A form is stored as its
*coefficients* in a basis `B_k` of the forms. The *point* of a vector `x` lists the values
`x^T B_k x`, so that the value of any form is a dot product. A positive definite form is *perfect*
if its minimum and its minimal vectors determine it among these forms. Vectors that differ by an
isometry that commutes with the order, such as `-1`, have the same point. So we store only one, the
*representative*, from each orbit of those isometries.

The forms that are at least 1 at every non-zero vector of the lattice make a locally finite
polyhedron, Ryshkov's. Its vertices are the perfect forms, and its edges join *neighbours*. The
points of the minimal vectors of a perfect form `F` span its *perfect cone*. The inward normal `R`
of a facet of that cone is itself a form, and is the direction of an edge. The neighbour across the
facet is `F + \rho R`, for the largest `\rho` at which the minimum is still that of `F`.

Every vector with `R(x) < 0` bounds `\rho` from above. Once we have a `\rho` such that `F + \rho R`
is positive definite and is at most the old minimum at some such vector, one enumeration finds the
true value. We scale forms to have integer coefficients, so their minimum is not 1. ``walk.py``
calls this.

REFERENCES:

- Schürmann, *Computational geometry of positive definite quadratic forms*
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from ...linear._kernel.vectors import combine, dot, primitive
from ...linear.arrays import perpendicular, product
from ...linear.forms import is_definite, is_semidefinite
from ...linear.matrices import Array, Vector, compact_array, integer_array
from ...linear.reduced_form import ReducedForm
from ._guess import guess_vector
from .space import FormSpace


@dataclass(frozen=True, eq=False)
class FormWithMinimum:
    """A positive definite form, with its minimum and its minimal vectors."""

    #: The coefficients of the form, which are coprime integers.
    coefficients: Vector
    minimum: int
    #: The representatives of the minimal vectors, as rows.
    representatives: Array
    #: The rows of a basis of the lattice that is LLL-reduced for a nearby form, if one is known. It
    #: only saves time.
    basis: Array | None = None

    def step_limit(self, normal: Vector, point: Vector) -> Fraction:
        """Return the ``rho`` at which ``form + rho * normal`` has the old minimum at ``point``."""
        return Fraction(self.minimum - dot(self.coefficients, point), dot(normal, point))

    def moved(self, normal: Vector, rho: Fraction) -> tuple[Vector, int]:
        """Return ``form + rho * normal`` and the old minimum, scaled alike to coprime integers."""
        form = combine(rho.denominator, self.coefficients, rho.numerator, normal)
        scaled = primitive((*form, rho.denominator * self.minimum))
        return scaled[:-1], scaled[-1]


def _with_minimum(
    space: FormSpace, coefficients: Vector, candidates: list[Vector], basis: Array
) -> FormWithMinimum:
    """
    Return a form with its minimum. ``candidates`` must include all its minimal representatives.
    """
    values = [dot(coefficients, space.point(x)) for x in candidates]
    minimum = min(values)
    minimal = [x for x, value in zip(candidates, values) if value == minimum]
    return FormWithMinimum(coefficients, minimum, compact_array(minimal), compact_array(basis))


def guesses(
    space: FormSpace, form: FormWithMinimum, normals: Iterable[Vector]
) -> Iterator[Vector | None]:
    """
    Yield for each normal the point of a vector at which it is negative, or else ``None``.

    Floating point chooses the vector. Nearly always it is a minimal vector of the neighbour.
    """
    # Floating point is accurate enough only on a reduced basis of the lattice.
    basis = ReducedForm(space.gram(form.coefficients), form.basis).basis
    reduced_forms = integer_array([product(basis, a, basis.T).ravel() for a in space.form_basis])

    def reduced_gram(coefficients: Vector) -> Array:
        return product([coefficients], reduced_forms).reshape(basis.shape)

    # ``guess_vector`` wants a form of minimum 1, and a direction with entries up to about 1.
    start = np.asarray(reduced_gram(form.coefficients) / form.minimum, dtype=float)
    for normal in normals:
        direction = reduced_gram(normal)
        z = guess_vector(start, np.asarray(direction / np.abs(direction).max(), dtype=float))
        if z is None:
            yield None
        else:
            point = space.point(product([z], basis)[0])
            yield point if dot(normal, point) < 0 else None


def neighbour(
    space: FormSpace, form: FormWithMinimum, normal: Vector, guess: Vector | None
) -> FormWithMinimum:
    """
    Return the form ``form + rho * normal`` for the largest ``rho`` that keeps the minimum.

    ``normal`` must be negative at some vector, and at no minimal vector. ``guess`` is a point at
    which it is negative, or ``None``; it only decides where the search for ``rho`` starts.
    """
    # The true rho is above ``low``, and below ``high`` once that is known.
    low = Fraction(0)
    high = None
    rho = form.step_limit(normal, guess) if guess else Fraction(1)
    basis = form.basis
    while True:
        coefficients, old_minimum = form.moved(normal, rho)
        gram = space.gram(coefficients)
        if not is_definite(gram if basis is None else product(basis, gram, basis.T)):
            high = rho
            rho = (low + rho) / 2
            continue

        # Find vectors that have fallen to the old minimum or below. If the reduced basis has one
        # below, we have gone too far, and a full enumeration could be enormous.
        reduced = ReducedForm(gram, basis)
        basis = reduced.basis
        too_short = [x for x, value in zip(basis, reduced.values) if value < old_minimum]
        vectors = integer_array(too_short) if too_short else reduced.short_vectors(old_minimum)
        candidates = space.representatives(vectors)
        points = map(space.point, candidates)
        limits = [form.step_limit(normal, p) for p in points if dot(normal, p) < 0]

        if too_short:
            rho = min(limits)
        elif limits and min(limits) <= rho:
            # Every vector that reaches the old minimum by this rho has been listed. So the least of
            # their limits is the true rho.
            coefficients, _ = form.moved(normal, min(limits))
            return _with_minimum(space, coefficients, candidates, basis)
        else:
            # No new vector has reached the minimum yet.
            low = rho
            rho = 2 * rho if high is None else (rho + high) / 2


def first_perfect_form(space: FormSpace) -> FormWithMinimum:
    """
    Return a perfect form, found by moving ``space.form`` until its minimal vectors determine it.
    """
    start = primitive(space.coefficients(integer_array(space.form))[0])
    reduced = ReducedForm(space.gram(start))
    candidates = space.representatives(reduced.short_vectors(min(reduced.values)))
    form = _with_minimum(space, start, candidates, reduced.basis)
    while True:
        # Moving in these directions changes no value at a minimal vector.
        directions = perpendicular(integer_array([space.point(x) for x in form.representatives]))
        if not directions:
            return form
        # Choose the sign so that some other vector falls. It becomes minimal, and the rank grows.
        direction = directions[0]
        if is_semidefinite(space.gram(direction)):
            direction = tuple(-c for c in direction)
        form = neighbour(space, form, direction, None)

"""
The type and the fixed points of an isometry of hyperbolic space, from its Lorentz matrix `M`.

The matrix preserves a form with one positive eigenvalue. A vector is *timelike*, *null* or
*spacelike* as the form is positive, zero or negative on it. Timelike lines are the points of
hyperbolic space, and null lines, which make up the *light cone*, are those of its boundary.

The isometry is loxodromic if `M` has a real eigenvalue above 1. Otherwise it is parabolic if `M` is
not diagonalisable, and elliptic if it is. A parabolic `M` has one Jordan block of size 3, for the
eigenvalue 1.

Fixed points are eigenvectors. To avoid linear systems over the algebraic numbers where possible, a
polynomial in `M` that kills all but the wanted part of the space is applied to a timelike vector.
That vector is perpendicular to no null or timelike vector, so it has a non-zero component in the
wanted part, and the result is not zero.

The methods ``is_elliptic``, ``fixed_points`` and their like of a group element come from here.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

from sage.all import AA, QQ, Rational

from ..algebra.real_extension import simplest
from ..support.kinds import Point, SageMatrix, SageVector, Scalar
from .half_space_chart import HalfSpaceChart
from .lorentz import perpendicular_basis


class Isometry:
    """
    An isometry, given by its matrix ``linear`` on columns, with rational or real algebraic entries.

    ``inside`` is any timelike vector. The function ``chart`` returns the object that knows the Gram
    matrix and turns vectors into points of the upper half-space; it is called only when fixed
    points are wanted.
    """

    def __init__(
        self, linear: SageMatrix, inside: SageVector, chart: Callable[[], HalfSpaceChart]
    ) -> None:
        self._linear = linear.change_ring(AA if linear.base_ring() is AA else QQ)
        self._inside = inside
        self._chart = chart
        #: The characteristic polynomial without its factors x - 1. Its value at `M` kills all but
        #: the generalised eigenspace of 1.
        self._cofactor = self._linear.charpoly()
        self._x = self._cofactor.parent().gen()
        while self._cofactor(1) == 0:
            self._cofactor //= self._x - 1

    def _image(self, polynomial: Scalar) -> SageVector:
        """Return the image of the timelike vector under ``polynomial(M)``, by Horner's rule."""
        total = 0 * self._inside
        for coefficient in reversed(polynomial.list()):
            total = self._linear * total + coefficient * self._inside
        return total

    @cached_property
    def stretch(self) -> Rational:
        """
        The largest real eigenvalue, whose logarithm is the translation length.

        It is a rational if possible, and otherwise an element of ``AA``.
        """
        return simplest(max([1, *self._cofactor.roots(AA, multiplicities=False)]))

    @cached_property
    def kind(self) -> str:
        """One of ``"identity"``, ``"elliptic"``, ``"parabolic"`` and ``"loxodromic"``."""
        if self._linear.is_one():
            return "identity"
        if self.stretch > 1:
            return "loxodromic"
        # M - 1 kills the generalised eigenspace of 1 exactly if there is no Jordan block.
        return "parabolic" if self._image(self._cofactor * (self._x - 1)) else "elliptic"

    def _fixed_vectors(self) -> list[SageVector]:
        """Return vectors of the fixed points, each only up to a positive or negative factor."""
        if self.kind == "identity":
            raise ValueError("the element acts trivially, so it fixes every point")
        if self.kind == "parabolic":
            # The eigenvector of a Jordan block of size 3 spans the image of (M - 1)^2.
            return [self._image(self._cofactor * (self._x - 1) ** 2)]
        if self.kind == "loxodromic":
            # The attracting and the repelling point belong to two simple eigenvalues.
            charpoly = self._linear.charpoly().change_ring(AA)
            x = charpoly.parent().gen()
            return [self._image(charpoly // (x - value)) for value in (self.stretch, ~self.stretch)]
        return self._elliptic_fixed_vectors()

    def _elliptic_fixed_vectors(self) -> list[SageVector]:
        """Return the one fixed timelike vector, or else null vectors that span the fixed space."""
        gram = self._chart().gram()
        # This is a multiple of the projection of the timelike vector to the fixed space.
        centre = self._image(self._cofactor)
        # Complete the timelike centre to a perpendicular basis of the fixed space.
        basis = perpendicular_basis(gram, [centre, *(self._linear - 1).right_kernel_matrix()])
        if len(basis) == 1:
            return [centre]
        # A spacelike step that is as long as the centre leads from the centre to the light cone.
        centre_square = centre * gram * centre
        steps = [AA(-centre_square / (e * gram * e)).sqrt() * e for e in basis[1:]]
        return [centre - steps[0], *(centre + step for step in steps)]

    def fixed_points(self) -> list[Point]:
        """
        Return points of the upper half-space or its boundary that span the fixed set.

        For a loxodromic isometry these are the two ends of its axis, the attracting one first.
        """
        chart = self._chart()
        # Scaling a vector to have the product 1 with the timelike one also mends its sign.
        form = self._inside * chart.gram()
        return [chart.point(x / (form * x)) for x in self._fixed_vectors()]

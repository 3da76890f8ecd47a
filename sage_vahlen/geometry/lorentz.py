r"""
Hyperbolic space as the timelike rays of an integer lattice of signature `(1, n + 1)`.

In this model, the hyperboloid model, the groups of the package act by integer matrices and
half-spaces are linear inequalities. So all the searches and proofs work here, in exact integer
arithmetic. Vectors are tuples of Python integers, and matrices are tuples of their rows.

These conventions hold everywhere:

- The *product* is `\langle x, y \rangle = x^T G y`, where `G` is the integer Gram matrix. The
  *square* of `x` is `\langle x, x \rangle`.
- The *base point* `p_0` has a positive square. The *height* of `x` is `\langle x, p_0 \rangle`. It
  is positive on hyperbolic space and its boundary. On the orbit of `p_0` it is
  `\langle p_0, p_0 \rangle \cosh d`, where `d` is the distance from `p_0`. It is unrelated to the
  height of a point of the upper half-space.
- A vector of positive height is *inside* (timelike), *ideal* (null) or *outside* (spacelike) as its
  square is positive, zero or negative.
- A half-space is given by its *normal* `n`, as `\langle x, n \rangle > 0`. The *form* of `n` is
  `G n`, the coefficients of that inequality. The points closer to `p_0` than to another point `p`
  of its orbit have the normal `p - p_0`.
- Isometries are integer matrices that act on columns.
- The *Klein model* is the section of the timelike vectors at one height, scaled to the unit ball.

Of the compiled helpers, ``apply(M, x)`` is `M x`, ``combine(a, u, b, v)`` is `a u + b v`, and
``primitive`` divides a vector by the greatest common divisor of its entries.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from math import sqrt
from typing import NamedTuple

from sage.all import AA, QQ, ZZ, Rational, matrix, vector
from sage.modules.free_module_element import FreeModuleElement

from ..algebra.real_extension import simplest
from ..linear._kernel.vectors import apply, combine, divide, dot, multiply, primitive, transpose
from ..linear.forms import lll_reduce
from ..linear.lattices import hermite_basis
from ..linear.matrices import Matrix, Vector, integer_rows
from ..support.exact import require_exact
from ..support.kinds import Point, Recipe, SageMatrix, SageVector
from .half_space_chart import HalfSpaceChart
from .moebius import AbstractCusp


def integral_direction(rationals: Iterable[Rational]) -> Vector:
    """Return the primitive integer vector that is a positive multiple of a rational vector."""
    direction = vector(QQ, list(rationals))
    return primitive(tuple(map(int, direction * direction.denominator())))


def vector_sum(vectors: Iterable[Vector]) -> Vector:
    return tuple(map(sum, zip(*vectors)))


def negative(x: Vector) -> Vector:
    return tuple(-entry for entry in x)


def perpendicular_lattice(gram: Matrix, x: Vector) -> Matrix:
    """Return the Hermite basis, as rows, of the lattice vectors perpendicular to ``x``."""
    kernel = matrix(ZZ, [apply(gram, x)]).right_kernel_matrix()
    return integer_rows(hermite_basis(kernel))


def restrict_form(gram: Matrix, basis: Matrix) -> Matrix:
    """Return the Gram matrix of the rows of ``basis``."""
    return multiply(multiply(basis, gram), transpose(basis))


def reduce_spacelike_basis(gram: Matrix, basis: Matrix) -> Matrix:
    """Return an LLL-reduced basis of the negative definite lattice that the rows ``basis`` span."""
    positive_form = tuple(map(negative, restrict_form(gram, basis)))
    # The first result of ``lll_reduce`` is the change of basis.
    return multiply(lll_reduce(positive_form)[0], basis)


def perpendicular_basis(gram: SageMatrix, vectors: Iterable[SageVector]) -> list[SageVector]:
    """
    Return the result of Gram and Schmidt's process, without normalising the lengths.

    A vector in the span of the earlier ones is left out. No other may become null.
    """
    basis: list[SageVector] = []
    for x in vectors:
        if rest := x - sum((x * gram * e) / (e * gram * e) * e for e in basis):
            basis.append(rest)
    return basis


class KleinFrame(NamedTuple):
    """
    A perpendicular basis, from which compiled code finds rounded coordinates in the Klein model.

    Coordinate `k` of a vector `x` is ``scales[k] * dot(forms[k + 1], x) / dot(forms[0], x)``.
    """

    #: The base point, and then directions that are perpendicular to it and to each other.
    vectors: Matrix
    #: The form of each of those vectors.
    forms: Matrix
    #: For each direction, the length of the base point divided by the length of the direction.
    scales: list[float]


class LorentzLattice:
    """
    A Lorentz lattice with a base point: the hyperboloid model that a group acts on.

    ``flag`` is an ordered basis of the vectors perpendicular to the base point; by default it is
    the basis in Hermite normal form. ``chart`` translates between vectors and points of the upper
    half-space. It may be given as a function that makes the chart when it is first needed, or as
    ``None`` if there is no chart. Users see a ``LorentzSpace`` (``space.py``) instead of this
    class.
    """

    def __init__(
        self,
        gram: Matrix,
        base_point: Vector,
        flag: Matrix | None = None,
        chart: Callable[[], HalfSpaceChart] | HalfSpaceChart | None = None,
    ) -> None:
        """Store the lattice, with the inverse of its Gram matrix for inverting isometries."""
        self._chart = chart
        self.gram = gram
        self.rank = len(gram)
        #: The dimension of hyperbolic space.
        self.dimension = self.rank - 1
        #: The base point that the lattice was made with. :meth:`centred_at` changes only ``base``.
        self.origin = base_point
        self._centre_at(base_point, flag)
        #: The null vector of infinity, if the lattice has a preferred upper half-space model.
        self.infinity: Vector | None = None
        self.identity = integer_rows(matrix.identity(self.rank))
        # The inverse of the Gram matrix is scaled_inverse / inverse_denominator.
        inverse = matrix(ZZ, gram).inverse()
        self.inverse_denominator = int(inverse.denominator())
        self.scaled_inverse = integer_rows(inverse * self.inverse_denominator)

    def _centre_at(self, base_point: Vector, flag: Matrix | None) -> None:
        """Set all the attributes that depend on the base point."""
        self.base = base_point
        #: The coefficients of the height, as a linear form.
        self.height_form = apply(self.gram, base_point)
        #: The height of the base point, which is also its square.
        self.base_height = dot(self.height_form, base_point)
        #: A basis of the directions at the base point. Its order decides which fundamental cone
        #: is chosen for a finite group that fixes the base point.
        self.flag = flag or perpendicular_lattice(self.gram, base_point)
        #: The ``LorentzSpace`` that users see, once ``public_space`` has made it.
        self.public_space: object = None

    def __reduce__(self) -> Recipe:
        # The chart is saved as an object, if there is one, and not as the function that makes it.
        return LorentzLattice, (self.gram, self.base, self.flag, self._chart and self.chart)

    def centred_at(self, base_point: Vector) -> LorentzLattice:
        """Return a copy of the lattice with another base point, and the same ``origin``."""
        moved = object.__new__(type(self))
        vars(moved).update(vars(self))
        moved._centre_at(base_point, None)
        return moved

    @cached_property
    def chart(self) -> HalfSpaceChart:
        if self._chart is None:
            raise ValueError("this space has no half-space model; use Lorentz vectors")
        return self._chart() if callable(self._chart) else self._chart

    def gram_matrix(self) -> SageMatrix:
        return matrix(ZZ, self.gram)

    def coordinate_system(self) -> tuple[Matrix, Vector]:
        """Return the data that a saved file must match for its vectors to mean the same here."""
        return self.gram, self.base

    def picture_directions(self) -> Sequence[Sequence[Rational]]:
        """Return the directions at the base point that become the axes of a picture."""
        return self.flag

    def klein_frame(self) -> KleinFrame:
        """Return short perpendicular axes for the Klein model about the base point."""
        vectors = [self.base]
        for axis in reduce_spacelike_basis(self.gram, self.flag):
            # This is Gram and Schmidt's process without fractions. Signs do not matter.
            for other in vectors[1:]:
                axis = primitive(
                    combine(self.square(other), axis, -self.product(axis, other), other)
                )
            vectors.append(axis)
        scales = [sqrt(self.base_height / -self.square(axis)) for axis in vectors[1:]]
        return KleinFrame(tuple(vectors), multiply(tuple(vectors), self.gram), scales)

    def normal_of(self, form: Vector) -> Vector:
        """Undo :meth:`form`. The argument must be the form of some lattice vector."""
        return tuple(x // self.inverse_denominator for x in apply(self.scaled_inverse, form))

    def form(self, normal: Vector) -> Vector:
        r"""
        Return the coefficients of the linear form `x \mapsto \langle x, n \rangle` of a normal.
        """
        return apply(self.gram, normal)

    def product(self, x: Vector, y: Vector) -> int:
        return dot(x, apply(self.gram, y))

    def square(self, x: Vector) -> int:
        return dot(x, apply(self.gram, x))

    def height(self, x: Vector) -> int:
        """Return the product of ``x`` with the base point."""
        return dot(self.height_form, x)

    def norm_at(self, height: int) -> Rational:
        r"""
        Return `2 \cosh d`, where `d` is the distance from the base point to an orbit point of this
        height.

        This number is called the *norm* of an isometry that takes the base point to that point.
        """
        norm = QQ((2 * height, self.base_height))
        return ZZ(norm) if norm in ZZ else norm

    def normal(self, point: Vector) -> Vector:
        """Return the normal of the half-space closer to the base point than to an orbit point."""
        return combine(1, point, -1, self.base)

    def direction(self, x: Vector) -> Vector:
        """Return a positive multiple of the part of ``x`` perpendicular to the base point."""
        return combine(self.base_height, x, -self.height(x), self.base)

    def invert(self, isometry: Matrix) -> Matrix:
        """Return the inverse `G^{-1} M^T G` of an isometry `M` of the lattice."""
        scaled = multiply(self.scaled_inverse, multiply(transpose(isometry), self.gram))
        return divide(scaled, self.inverse_denominator)

    def nearest_first(self, points: Iterable[Vector]) -> list[Vector]:
        """Return the points sorted by height, and those of equal height by their coordinates."""
        listed = tuple(points)
        return [point for _, point in sorted(zip(apply(listed, self.height_form), listed))]

    def _read(self, point: Point) -> SageVector:
        """
        Return the vector of height 1 for a point that a user gave.

        A list, tuple or vector holds Lorentz coordinates, and anything else is read by the chart.
        The callers check on which side of the light cone the result lies.
        """
        if isinstance(point, AbstractCusp):
            point = point.null_vector()
        if not isinstance(point, list | tuple | FreeModuleElement):
            x = self.chart.vector(point)
        elif len(point) != self.rank:
            raise ValueError(f"a vector of the Lorentz lattice has {self.rank} coordinates")
        else:
            for entry in point:
                require_exact(entry)
            x = vector(list(map(simplest, point)))
        height = x * vector(self.height_form)
        if height <= 0:
            raise ValueError(f"{point} is not a point of hyperbolic space")
        return vector([simplest(entry / height) for entry in x])

    def read_point(self, point: Point) -> SageVector:
        """Return the rational or algebraic vector, of height 1, of a point of hyperbolic space."""
        x = self._read(point)
        if x * self.gram_matrix() * x <= 0:
            raise ValueError(f"{point} is not a point of hyperbolic space")
        return x

    def read_cusp(self, point: Point) -> Vector:
        """Return the primitive null vector of a cusp, that is, a rational point of the boundary."""
        x = self._read(point)
        if x.base_ring() is AA or x * self.gram_matrix() * x:
            raise ValueError(f"{point} is no cusp: no parabolic element of the group fixes it")
        return integral_direction(x)


def nearby_rational(space: LorentzLattice, x: SageVector, bits: int) -> Vector:
    """
    Return a timelike lattice vector with the direction of ``x`` to at least ``bits`` bits.

    The real vector ``x`` must be timelike, or the loop need not end.
    """
    scaled = x / max(map(abs, x))
    while True:
        rounded = tuple(int((entry * 2**bits).round()) for entry in scaled)
        if space.square(rounded) > 0:
            return primitive(rounded)
        # The timelike x is so close to the light cone that rounding crossed it.
        bits += 1

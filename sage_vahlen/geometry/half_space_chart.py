r"""
The exact translation between vectors of the hyperboloid model and points of the upper half-space.

A point of the upper half-space is `y + r i_n`, at the height `r` above the boundary point `y`. The
boundary lies in an ``algebra``: a number field, a quaternion algebra or a Clifford algebra. Its
*axes* are a perpendicular basis of the boundary, which need not have length 1.

The point `y + r i_n` corresponds to the ray of the Hermitian matrix
`X = (|y|^2 + r^2, y; \bar y, 1)`. A two by two matrix `g` acts by `X \mapsto g X g^\dagger`, where
`g^\dagger` is the conjugate transpose. The determinant of `X` is a Lorentz form: it is positive on
points of hyperbolic space (*timelike* vectors) and zero on the boundary (*null* vectors). The
*Hermitian coordinates* of `X` are its top left entry, its bottom right entry, and then the
coordinates of its top right entry, the *corner*, along the axes. The function ``simplest`` makes
such a number a rational if it is one, and otherwise an element of ``AA``.

A group's lattice (``lorentz.py``) has a :class:`HalfSpaceChart`, through which users' points are
read and results are shown.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from sage.all import AA, QQ, Infinity, Rational, matrix, parent, vector

from ..algebra import matrices
from ..algebra.matrices import Entries
from ..algebra.real_extension import boundary_axes, extended, simplest
from ..algebra.scalars import euclidean_norm, inner_product
from ..support.exact import rational
from ..support.kinds import Algebra, BoundaryPoint, Point, SageMatrix, SageVector, Scalar
from .half_space import HalfSpacePoint, boundary_and_height
from .moebius import in_one_algebra, standard_point


def read_coordinates(given: Sequence[object], dimension: int) -> list[Rational]:
    """Check a user's coordinates of a point on a boundary of this dimension, and return them."""
    if len(given) != dimension:
        raise ValueError(f"a boundary point has {dimension} coordinates, not {len(given)}")
    return [rational(entry, "a coordinate") for entry in given]


def along_axes(y: Scalar, axes: Iterable[Scalar]) -> list[Rational]:
    """Return the coordinates of the projection of ``y`` to the span of perpendicular ``axes``."""
    return [simplest(inner_product(y, axis) / euclidean_norm(axis)) for axis in axes]


def hermitian_coordinates(algebra: Algebra, hermitian: Iterable[Entries]) -> SageMatrix:
    """Return the matrix whose columns are the Hermitian coordinates of the given matrices."""
    axes = boundary_axes(algebra)
    rows = []
    for top, corner, _, bottom in hermitian:
        # The diagonal entries are real, and the first axis is 1.
        rows.append(
            along_axes(top, axes[:1]) + along_axes(bottom, axes[:1]) + along_axes(corner, axes)
        )
    return matrix(rows).transpose()


def linear_action(algebra: Algebra, entries: Entries) -> SageMatrix:
    r"""
    Return the matrix of `X \mapsto g X g^\dagger` on columns of Hermitian coordinates.

    The matrix `g` has the four ``entries``, row by row, which lie in ``algebra``.
    """
    one, zero = algebra.one(), algebra.zero()
    basis = [(one, zero, zero, zero), (zero, zero, zero, one)]
    basis += [(zero, axis, axis.conjugate(), zero) for axis in boundary_axes(algebra)]
    adjoint = matrices.adjoint(entries)
    images = (matrices.multiply(matrices.multiply(entries, x), adjoint) for x in basis)
    return hermitian_coordinates(algebra, images)


class HalfSpaceChart:
    """
    An identification of a Lorentz space with the Hermitian matrices over ``algebra``.

    The matrix ``columns`` takes a vector of the space, as a column, to its Hermitian coordinates.
    By default it is the identity, and the ``axes`` are the standard ones of the algebra.
    """

    def __init__(
        self, algebra: Algebra, columns: SageMatrix | None = None, axes: Entries = ()
    ) -> None:
        # Pickles contain these four attributes by name, so they must not be renamed.
        self.algebra = algebra
        self._axes = axes or boundary_axes(algebra)
        #: The squared lengths of the axes.
        self._weights = [simplest(euclidean_norm(axis)) for axis in self._axes]
        self.columns = matrix.identity(QQ, len(self._axes) + 2) if columns is None else columns

    def gram(self) -> SageMatrix:
        r"""Return the Gram matrix of the form `2 \det X` in the coordinates of the space."""
        form = matrix.block_diagonal(matrix([[0, 1], [1, 0]]), -2 * matrix.diagonal(self._weights))
        return self.columns.transpose() * form * self.columns

    def _squared_length(self, coordinates: Sequence[Rational]) -> Rational:
        """Return `|y|^2` for the boundary point `y` with these coordinates along the axes."""
        return sum(weight * x * x for weight, x in zip(self._weights, coordinates))

    def _boundary_point(self, coordinates: Sequence[Rational]) -> Scalar:
        """Return the point with these coordinates, in a larger algebra if they are irrational."""
        axes = self._axes
        if any(parent(x) is AA for x in coordinates):
            axes = tuple(extended(self.algebra, axis) for axis in axes)
        return parent(axes[0]).sum(axis * x for axis, x in zip(axes, coordinates))

    def point(self, x: Iterable[Rational]) -> BoundaryPoint:
        """
        Return the point that the vector ``x`` stands for.

        A timelike vector gives a :class:`HalfSpacePoint`, and a null vector gives a boundary point
        or infinity. Any other vector raises a ``ValueError``.
        """
        top, bottom, *corner = self.columns * vector(list(x))
        determinant = top * bottom - self._squared_length(corner)
        # With a negative trace, the vector lies in the wrong half of the light cone.
        if determinant < 0 or top + bottom <= 0:
            raise ValueError(f"{x} lies outside hyperbolic space")
        if bottom == 0:
            return Infinity
        # Divided by its bottom entry, the matrix has the corner y and the determinant r^2.
        y = self._boundary_point([simplest(entry / bottom) for entry in corner])
        if determinant == 0:
            return y
        return HalfSpacePoint(y, simplest(AA(determinant / bottom**2).sqrt()))

    def vector(self, point: Point) -> SageVector:
        """
        Return a vector of the space that stands for ``point``; :meth:`point` is the way back.

        The point may have any form that :func:`standard_point` reads, and a boundary point may also
        be a list of its coordinates along the axes.
        """
        point = standard_point(self.algebra, point)
        if point is Infinity:
            return self.columns.solve_right(vector(QQ, [1] + [0] * (len(self._axes) + 1)))
        y, height = boundary_and_height(point)
        if isinstance(y, list | tuple):
            y = self._boundary_point(read_coordinates(y, len(self._axes)))
        # The point may be irrational, and then y and the axes must go into a larger algebra.
        y, *axes = in_one_algebra(self.algebra, y, self._axes)
        corner = along_axes(y, axes)
        # The projection to the axes is as long as y only if y lies in their span.
        squared_length = self._squared_length(corner)
        if simplest(euclidean_norm(y)) != squared_length:
            raise ValueError(f"{y} is not a point of the boundary")
        top = simplest(squared_length + simplest(height**2))
        return self.columns.inverse() * vector([top, 1, *corner])

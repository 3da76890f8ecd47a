r"""
Möbius transformations of points, in any of the forms that Sage users write points in.

A matrix is the tuple ``(a, b, c, d)`` of its entries, and it acts by
`z \mapsto (a z + b)(c z + d)^{-1}`. The entries lie in a number field, a quaternion algebra or a
Clifford algebra. The finite *boundary points* of the upper half-space lie in the same algebra; in a
Clifford algebra they are the *vectors*, the linear combinations of 1 and the generators. A
:class:`HalfSpacePoint` is an inner point, given by the boundary point below it and its height.

A point may be a complex number, a Clifford vector, a cusp, a point of Sage's hyperbolic plane and
more. :func:`standard_point` reduces these to three *standard forms*: a :class:`HalfSpacePoint`, a
finite boundary point, or ``Infinity``. The matrix acts on the standard form, and
:func:`in_the_form_of` writes the image as the user wrote the point.

Calling a group element on a point runs :func:`move`. Of the helpers, ``convert`` puts a number into
an algebra or raises ``ValueError``, ``extended`` puts it into the tensor product of the algebra
with the real algebraic numbers, and ``simplest`` makes a real number rational if it can.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from sage.all import (
    AA,
    QQ,
    SR,
    ZZ,
    Cusp,
    HyperbolicPlane,
    Infinity,
    NFCusp,
    QQbar,
    SageObject,
    parent,
)
from sage.geometry.hyperbolic_space.hyperbolic_point import HyperbolicPoint
from sage.rings.number_field.number_field_element import NumberFieldElement
from sage.structure.element import InfinityElement

from ..algebra.clifford.element import CliffordNumber
from ..algebra.clifford.numbers import CliffordNumbers
from ..algebra.matrices import Entries
from ..algebra.real_extension import boundary_axes, extended, simplest
from ..algebra.scalars import convert, euclidean_norm, is_quaternion_algebra, to_algebraic
from ..support.exact import require_exact
from ..support.kinds import Algebra, BoundaryPoint, Point, SageVector, Scalar
from .half_space import HalfSpacePoint, join_vector, move_boundary_point


class AbstractCusp(SageObject):
    """The base class of this package's cusps, by which the geometry accepts them as points."""

    def point(self) -> BoundaryPoint:
        """Return the cusp as a boundary point or infinity."""
        raise NotImplementedError

    def null_vector(self) -> SageVector:
        """Return the cusp as a primitive integer vector of the hyperboloid model."""
        raise NotImplementedError


def standard_point(algebra: Algebra, point: Point) -> Point:
    """
    Return ``point`` as a :class:`HalfSpacePoint`, a boundary point or ``Infinity``.

    ``algebra`` holds the entries of the matrices, and so decides which space is meant: a complex
    number is an inner point of the hyperbolic plane, but a boundary point of hyperbolic 3-space.
    Anything that is not recognised is returned as it is, for the caller to check.
    """
    if isinstance(point, AbstractCusp):
        return point.point()
    if isinstance(point, Cusp | NFCusp):
        return Infinity if point.is_infinity() else point.numerator() / point.denominator()
    if isinstance(point, HyperbolicPoint):
        point = point.to_model("UHP").coordinates()
    if isinstance(point, InfinityElement) or (parent(point) is SR and point.is_infinity()):
        return Infinity
    if isinstance(point, CliffordNumber) and isinstance(algebra, CliffordNumbers):
        # In the Clifford algebra with one more generator, the last coordinate is the height.
        # ``squares()`` lists the squares of the generators.
        if point.parent().squares() == (*algebra.squares(), -1):
            *boundary, height = point.vector_coordinates()
            y = algebra.change_ring(point.base_ring()).vector(boundary)
            return HalfSpacePoint(y, height) if height else y
    elif not isinstance(point, HalfSpacePoint | list | tuple):
        require_exact(point)
        # A boundary with a single axis is the real line, so the space is the hyperbolic plane.
        if _is_complex_number(point) and len(boundary_axes(algebra)) == 1:
            z = to_algebraic(point)
            if z.imag() != 0:
                return HalfSpacePoint(simplest(z.real()), simplest(z.imag()))
    return point


def _is_complex_number(x: Point) -> bool:
    return parent(x) in (SR, QQbar) or isinstance(x, NumberFieldElement)


def in_one_algebra(
    algebra: Algebra, y: Point, others: Sequence[Scalar], extend: bool = False
) -> Entries:
    """
    Return the tuple ``(y, *others)`` with all its members in one algebra, so that they multiply.

    ``y`` is a user's boundary point, and ``others`` are elements of ``algebra``. The common algebra
    is ``algebra`` if that contains ``y``, or else the Clifford or quaternion algebra of ``y`` if
    that has a larger base ring. Failing both, or if ``extend`` is true, it is the extension of
    ``algebra`` by all the real algebraic numbers.
    """
    require_exact(y)
    try:
        found = (convert(algebra, y), *others)
    except ValueError:
        # The point may be defined over a larger field than the matrix.
        is_skew = isinstance(y, CliffordNumber) or is_quaternion_algebra(parent(y))
        if is_skew and parent(y).base_ring().has_coerce_map_from(algebra.base_ring()):
            found = (y, *(convert(parent(y), x) for x in others))
        else:
            extend = True
    if extend:
        found = tuple(extended(algebra, x) for x in (y, *others))
    y = found[0]
    if isinstance(y, CliffordNumber) and not (
        y.is_vector() and y.parent().squares() == algebra.squares()
    ):
        raise ValueError(f"{y} is not a vector of {algebra}")
    return found


def _move_inner_point(entries: Entries, point: HalfSpacePoint) -> HalfSpacePoint:
    r"""
    Return the image of a point of the upper half-space under a matrix of determinant of modulus 1.

    This is Poincaré's extension. With `N = |c y + d|^2 + |c|^2 r^2`, the point at the height `r`
    above `y` goes to the height `r / N` above
    `((a y + b) \overline{(c y + d)} + a \bar c r^2) / N`.
    """
    algebra = parent(entries[0])
    height = point.height + ZZ.zero()  # A Python integer becomes one of Sage's.

    # The formula needs only r^2, which is often rational although r is not. Clifford numbers can
    # also take it from a number field. In all other cases the algebra must be extended.
    square = height**2 if isinstance(height, NumberFieldElement) else simplest(height**2)
    extend = False
    if square in QQ:
        square = QQ(square)
    elif not isinstance(algebra, CliffordNumbers) or parent(square) is AA:
        square = AA(square)
        extend = True
    y, a, b, c, d = in_one_algebra(algebra, point.boundary, entries, extend)

    denominator = c * y + d
    scale = ~(euclidean_norm(denominator) + euclidean_norm(c) * square)
    numerator = (a * y + b) * denominator.conjugate() + a * c.conjugate() * square
    if parent(scale) is AA:
        height = AA(height)
    return HalfSpacePoint(numerator * scale, height * scale)


def move(entries: Entries, given: Point) -> Point:
    """Return the image of the point ``given`` under a matrix, in the form that the point has."""
    algebra = parent(entries[0])
    point = standard_point(algebra, given)
    if isinstance(point, HalfSpacePoint):
        image = _move_inner_point(entries, point)
    elif point is Infinity:
        image = move_boundary_point(entries, point)
    else:
        y, *converted = in_one_algebra(algebra, point, entries)
        image = move_boundary_point(tuple(converted), y)
    return in_the_form_of(given, image)


def in_the_form_of(given: Point, point: Point) -> Point:
    r"""
    Return ``point``, which is in a standard form, written in the way that ``given`` is written.

    This undoes :func:`standard_point`. If that way cannot express the point, as a rational cusp
    cannot express `\sqrt 2`, the result is an algebraic number or stays in its standard form.
    """
    if isinstance(given, HyperbolicPoint):
        # Sage's models take a symbolic complex number, so go through that form first.
        # The number i only serves as a sample of an algebraic complex number.
        z = in_the_form_of(QQbar.gen(), point)
        z = z if z is Infinity else to_algebraic(z).radical_expression()
        return given.model()(HyperbolicPlane().UHP().get_point(z))
    if isinstance(point, HalfSpacePoint):
        if isinstance(given, CliffordNumber):
            return join_vector(point)
        if _is_complex_number(given):
            z = to_algebraic(point.boundary) + QQbar.gen() * AA(point.height)
            if parent(given) is SR:
                return z.radical_expression()
            with suppress(ValueError):
                return convert(parent(given).fraction_field(), z)
            return z
    with suppress(ValueError):
        if isinstance(given, Cusp):
            return Cusp(point if point is Infinity else convert(QQ, point))
        if isinstance(given, NFCusp):
            field = given.number_field()
            return NFCusp(field, point if point is Infinity else convert(field, point))
    return point

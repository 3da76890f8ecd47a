r"""
Points and half-spaces of the upper half-space model, and the isometry to the ball model.

A point of the upper half-space is `y + r i_n`. Here `y` is a point of the boundary, `i_n` is the
unit vector that points upwards, and `r > 0` is the height. The boundary is a quaternion algebra, an
imaginary quadratic field, or the space of vectors of the Clifford algebra `C_n`; the formulas here
read the same in all three cases. The algebra `C_n` has anticommuting generators
`i_1, \ldots, i_{n-1}` with negative squares, by default `-1`, and its *vectors* are the linear
combinations of 1 and these generators. So a point `y + r i_n` is a vector of `C_{n+1}`.

Users give and receive the objects of this file. The algorithms use integer vectors of the
hyperboloid model instead, and ``half_space_chart.py`` translates between the two.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from sage.all import AA, Infinity, Rational, parent

from ..algebra.clifford.element import CliffordNumber
from ..algebra.clifford.numbers import CliffordNumbers
from ..algebra.matrices import Entries
from ..algebra.scalars import euclidean_norm, inner_product, is_zero, normalised, to_latex
from ..support.exact import require_exact
from ..support.kinds import BoundaryPoint, Point, Scalar


@dataclass(frozen=True)
class HalfSpacePoint:
    r"""
    A point of the upper half-space, with exact coordinates.

    INPUT:

    - ``boundary`` -- the boundary point below it: a number, a quaternion or a Clifford vector
    - ``height`` -- a positive rational or real algebraic number; its Euclidean distance from the
      boundary

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: G = QuaternionSL2(-1, -3)
        sage: i, j, k = G.coefficient_algebra().gens()
        sage: G([[0, -1], [1, 0]])(HalfSpacePoint(j, 1))
        (1/4*j, 1/4)
    """

    boundary: Scalar
    height: Rational

    def __post_init__(self) -> None:
        require_exact(self.boundary)
        require_exact(self.height)
        # Sage compares quaternions correctly only in lowest terms. The class is frozen, so a plain
        # assignment is not allowed.
        object.__setattr__(self, "boundary", normalised(self.boundary))
        if not self.height > 0:
            raise ValueError(f"the height must be positive, not {self.height}")

    def __repr__(self) -> str:
        return f"({self.boundary}, {self.height})"

    def _latex_(self) -> str:
        return rf"\left({to_latex(self.boundary)}, {to_latex(self.height)}\right)"

    def cosh_distance(self, other: HalfSpacePoint) -> Rational:
        r"""
        Return the hyperbolic cosine of the distance to another point.

        INPUT:

        - ``other`` -- a :class:`HalfSpacePoint`

        OUTPUT: an exact number, at least 1. It is rational if the coordinates of both points are.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: HalfSpacePoint(0, 1).cosh_distance(HalfSpacePoint(1, 1))
            3/2
        """
        # ``euclidean_norm`` is the square of the length, so this is the squared Euclidean distance.
        gap = euclidean_norm(self.boundary - other.boundary) + (self.height - other.height) ** 2
        return 1 + gap / (2 * self.height * other.height)


def boundary_and_height(point: Point) -> tuple[BoundaryPoint, Rational]:
    """Return `y` and `r` for the point `y + r i_n`. A point of the boundary has `r = 0`."""
    return (point.boundary, point.height) if isinstance(point, HalfSpacePoint) else (point, 0)


def join_vector(point: HalfSpacePoint) -> CliffordNumber:
    """Return the point `y + r i_n`, with `y` a vector of `C_n`, as one vector of `C_{n+1}`."""
    # A Clifford algebra is given by the squares of its generators. The new one has the square -1.
    algebra = CliffordNumbers([*point.boundary.parent().squares(), -1], parent(point.height))
    return point.boundary + point.height * algebra.gens()[-1]


def move_boundary_point(entries: Entries, y: BoundaryPoint) -> BoundaryPoint:
    """Return `(a y + b)(c y + d)^{-1}` for the entries `a, b, c, d`. Infinity is a point too."""
    a, b, c, d = entries
    numerator, denominator = (a, c) if y is Infinity else (a * y + b, c * y + d)
    return Infinity if is_zero(denominator) else numerator * ~denominator


def eta0(z: CliffordNumber) -> CliffordNumber:
    r"""
    Return the point of the ball model that corresponds to a point of the upper half-space.

    The isometry is `\eta_0(z) = (z - i_n)(1 - i_n z)^{-1}`. It takes `i_n` to the centre of the
    ball.

    INPUT:

    - ``z`` -- a vector of `C_{n+1}` whose last coordinate, that of `i_n`, is not negative

    OUTPUT: a vector of `C_{n+1}` of norm at most 1

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: i1, i2 = CliffordNumbers(3).gens()
        sage: eta0(i2), eta0(3*i2), eta0(1 + i1).norm()
        (0, 1/2*i2, 1)
    """
    if z.vector_coordinates()[-1] < 0 or z.parent().squares()[-1:] != (-1,):
        raise ValueError(f"{z} is not in the closed upper half-space")
    i_n = z.parent().gens()[-1]
    return (z - i_n) / (1 - i_n * z)


def eta0_inverse(u: CliffordNumber) -> Any:
    r"""
    Return the point of the upper half-space that corresponds to a point of the ball model.

    This is the inverse of :func:`eta0`.

    INPUT:

    - ``u`` -- a vector of `C_{n+1}` of norm at most 1

    OUTPUT: a vector of `C_{n+1}`, or infinity for the north pole `i_n`

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: i1, i2 = CliffordNumbers(3).gens()
        sage: eta0_inverse(i2/2), eta0_inverse(i2)
        (3*i2, +Infinity)
    """
    if not u.is_vector() or u.norm() > 1 or u.parent().squares()[-1:] != (-1,):
        raise ValueError(f"{u} is not in the closed unit ball")
    one = u.parent().one()
    i_n = u.parent().gens()[-1]
    # The inverse is (u + i_n)(i_n u + 1)^-1.
    return move_boundary_point((one, i_n, i_n, one), u)


@dataclass(frozen=True)
class HalfSpace:
    r"""
    The open set of the points `z` with `a |z|^2 + 2 \mathrm{Re}(\bar v z) + c > 0`.

    The attributes ``a`` and ``c`` are real, and ``v`` is a boundary point. The set is the outside
    of a sphere if `a > 0`, the inside if `a < 0`, and one side of a hyperplane if `a = 0`.
    Bisectors, isometric spheres and the facets of polyhedra come in this form.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: G = VahlenGroup(2)
        sage: G([[1, 1], [0, 1]]).bisector()
        Half-space 2 Re(conj(v) z) + 1 > 0 with v = 1
        sage: G([[1, 0], [1, 1]]).bisector()
        Outside of the sphere with centre -1 and squared radius 1
    """

    a: Rational
    v: Scalar
    c: Rational

    def __repr__(self) -> str:
        if self.is_hyperplane():
            return f"Half-space 2 Re(conj(v) z) + {self.c} > 0 with v = {self.v}"
        return (
            f"{'Outside' if self.a > 0 else 'Inside'} of the sphere with centre {self.center()} "
            f"and squared radius {self.radius_squared()}"
        )

    def _latex_(self) -> str:
        a, v, c = map(to_latex, (self.a, self.v.conjugate(), self.c))
        return rf"{a} |z|^2 + 2 \operatorname{{Re}}\left(({v}) z\right) + {c} > 0"

    def is_hyperplane(self) -> bool:
        r"""
        Return whether the half-space is bounded by a Euclidean hyperplane, and not by a sphere.

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(2)([[1, 1], [0, 1]]).bisector().is_hyperplane()
            True
        """
        return not self.a

    def center(self) -> Scalar:
        r"""
        Return the centre `-v/a` of the bounding sphere.

        OUTPUT: a boundary point. A hyperplane raises a ``ValueError``.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1)([[2, 1], [1, 1]]).bisector().center()
            -3/4
        """
        if self.is_hyperplane():
            raise ValueError("a hyperplane has no centre and no radius")
        return self.v * (-1 / self.a)

    def radius_squared(self) -> Rational:
        r"""
        Return the square of the Euclidean radius of the bounding sphere.

        OUTPUT: an exact number, rational if the coefficients are. A hyperplane raises a
        ``ValueError``.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1)([[2, 1], [1, 1]]).bisector().radius_squared()
            5/16
        """
        return euclidean_norm(self.center()) - self.c / self.a

    def radius(self) -> Scalar:
        r"""
        Return the Euclidean radius of the bounding sphere.

        OUTPUT: a real algebraic number. A hyperplane raises a ``ValueError``.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1)([[2, 1], [1, 1]]).bisector().radius().minpoly()
            x^2 - 5/16
        """
        return AA(self.radius_squared()).sqrt()

    def value(self, point: Point) -> Rational:
        r"""
        Return the value of `a |z|^2 + 2 \mathrm{Re}(\bar v z) + c` at a point.

        INPUT:

        - ``point`` -- the point `z`: a :class:`HalfSpacePoint` or a finite boundary point

        OUTPUT: an exact number, which is positive in the half-space and 0 on its sphere or
        hyperplane

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: side = VahlenGroup(1)([[1, 0], [1, 1]]).bisector()
            sage: side.value(HalfSpacePoint(-1, 1)), side.value(1), -1/2 in side
            (0, 3, False)
        """
        y, height = boundary_and_height(point)
        # Adding zero coerces y, which may be a plain number, into the algebra of v.
        y = y + 0 * self.v
        return self.a * (euclidean_norm(y) + height**2) + 2 * inner_product(self.v, y) + self.c

    def __contains__(self, point: Point) -> bool:
        return bool(self.value(point) > 0)

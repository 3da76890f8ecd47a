r"""
The infinite places of a quaternion algebra `B = (a, b)` over a number field, and its matrices
there.

A *place* is a real root of the field's polynomial, or a complex one above the real axis. It makes
the quaternions two by two complex matrices, with the reduced norm as the determinant. At a complex
place those of norm 1 act on hyperbolic 3-space. At a real place where `a` or `b` is positive, the
matrices are real and act on the hyperbolic plane. These are the *split* places. At the other real
places the algebra is *ramified*, and the matrices of norm 1 are unitary.

We send `i` to `\sqrt{a}` times one of Pauli's matrices, and `j` to `\sqrt{b}` times another.
Certificates depend on these choices and on the order of the places, so neither may change.
"""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from sage.all import AA, CIF, QQ, ComplexBallField, QQbar, Rational, matrix

from ...linear.matrices import Array
from ...support.kinds import Algebra, Given, SageMatrix, Scalar
from ..scalars import is_quaternion_algebra

#: The number of algebras whose places are kept. Those of an older one are computed again.
_REMEMBERED_ALGEBRAS = 64
#: The first try at the matrices works with this many bits more than are asked for.
_GUARD_BITS = 64

#: A point `(x, r)` of the upper half-plane, at the height `r` above `x`. It stands for the same
#: point at every split place, since the half-plane lies in the upper half-space.
HalfPlanePoint = tuple[Rational, Rational]
#: The point that the unitary matrices fix, and with them `i` and `j`.
STANDARD_POINT = (QQ(0), QQ(1))


class Place(NamedTuple):
    """An infinite place of the centre of a quaternion algebra."""

    #: The image of the field's generator, as an exact algebraic number.
    root: Scalar
    #: The dimension of the hyperbolic space, 2 or 3, or 0 if the place is ramified.
    dimension: int


def _from_left_to_right(root: Given) -> float:
    """Return a key for sorting algebraic numbers. No two tie, since `\\pi` is transcendental."""
    z = complex(root)
    return z.real + z.imag / np.pi


@lru_cache(maxsize=_REMEMBERED_ALGEBRAS)
def places(algebra: Algebra) -> tuple[Place, ...]:
    """Return the split real places, then the complex ones, and then the ramified ones."""
    field = algebra.base_ring()
    polynomial = field.polynomial()
    found = []
    for root in sorted(polynomial.roots(AA, multiplicities=False)):
        is_split = any(x.polynomial()(root) > 0 for x in algebra.invariants())
        found.append(Place(root, 2 if is_split else 0))
    # An interval is greater than 0 only if all its points are, so no real root passes.
    upper = [z for z in polynomial.roots(QQbar, multiplicities=False) if CIF(z).imag() > 0]
    if len(found) + 2 * len(upper) != field.degree():
        raise ArithmeticError(f"the complex roots of {polynomial} could not be told from real ones")
    found += [Place(root, 3) for root in sorted(upper, key=_from_left_to_right)]
    return tuple(sorted(found, key=lambda place: place.dimension or 4))


def split_dimensions(algebra: Algebra) -> tuple[int, ...]:
    """Return the dimensions of the hyperbolic spaces on whose product the algebra's units act."""
    return tuple(place.dimension for place in places(algebra) if place.dimension)


def acts_on_product(algebra: Algebra) -> bool:
    r"""
    Return whether this is a quaternion algebra with a split place, over a field other than `\QQ`.
    """
    is_over_a_field = is_quaternion_algebra(algebra) and algebra.base_ring() is not QQ
    return is_over_a_field and bool(split_dimensions(algebra))


def _square_root(z: Scalar) -> Scalar:
    """Return a square root of a complex ball, which stays narrow near the negative real axis."""
    balls = z.parent()
    is_near_the_cut = z.real() + z.abs() / balls.pi().real() < 0
    return (-z).sqrt() * balls.gen(0) if is_near_the_cut else z.sqrt()


def _basis_at(algebra: Algebra, place: Place, base_point: HalfPlanePoint, bits: int) -> SageMatrix:
    """
    Return the matrices of the algebra's rational basis at one place, as rows of four complex balls.

    At a split place they are conjugated, so that the unitary matrices are those that fix the
    ``base_point``.
    """
    balls = ComplexBallField(bits)
    root = balls(place.root)
    a, b = (x.polynomial() for x in algebra.invariants())
    diagonal = matrix(balls, [[1, 0], [0, -1]])
    symmetric = matrix(balls, [[0, 1], [1, 0]])
    imaginary = matrix(balls, [[0, -1], [1, 0]]) * balls.gen(0)
    # At a split real place, an imaginary square root needs the imaginary matrix.
    is_imaginary = [place.dimension == 2 and x(place.root) < 0 for x in (a, b)]
    i = (imaginary if is_imaginary[0] else diagonal) * _square_root(balls(a(root)))
    j = (imaginary if is_imaginary[1] else symmetric) * _square_root(balls(b(root)))

    x, r = base_point if place.dimension else STANDARD_POINT
    move = matrix(QQ, [[r, x], [0, 1]])
    moved = [(~move).change_ring(balls) * m * move.change_ring(balls) for m in (i**0, i, j, i * j)]
    powers = [root**k for k in range(algebra.base_ring().degree())]
    return matrix(balls, [(m * power).list() for m in moved for power in powers])


def rounded_matrices(
    algebra: Algebra, rows: SageMatrix, base_point: HalfPlanePoint, bits: int
) -> Array:
    """
    Return the matrices of some quaternions at all the :func:`places`, times ``2 ** bits``.

    The quaternions have the rational coordinates ``rows``. The result has Python's integers, and
    its axes are the quaternion, the place, and the real and imaginary parts of the four entries in
    turn. Each integer is proved to differ from the true value by less than 1.
    """
    precision = bits + _GUARD_BITS
    while True:
        bases = (_basis_at(algebra, place, base_point, precision) for place in places(algebra))
        images = [rows.change_ring(basis.base_ring()) * basis * 2**bits for basis in bases]
        parts = [part for m in images for z in m.list() for part in (z.real(), z.imag())]
        if all(part.rad() < 1 / 4 for part in parts):
            rounded = np.array([int(part.mid().round()) for part in parts], dtype=object)
            return rounded.reshape(len(images), rows.nrows(), 8).swapaxes(0, 1)
        precision *= 2

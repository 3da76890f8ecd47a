r"""
The algebras of entries with real algebraic coefficients.

Fixed points and vertices have such coordinates. An imaginary quadratic field extends to ``QQbar``.
"""

from __future__ import annotations

from contextlib import suppress

from sage.all import AA, QQ, QQbar, QuaternionAlgebra, Rational, parent

from ..support.exact import require_exact
from ..support.kinds import Algebra, Given, Scalar
from .clifford.element import CliffordNumber
from .clifford.numbers import CliffordNumbers
from .scalars import (
    convert,
    imaginary_unit,
    is_imaginary_quadratic,
    is_quaternion_algebra,
    to_algebraic,
)


def boundary_axes(algebra: Algebra) -> tuple[Scalar, ...]:
    """A perpendicular basis of the boundary of the space that matrices over the algebra move."""
    if isinstance(algebra, CliffordNumbers):
        return algebra.vector_basis()
    if is_quaternion_algebra(algebra):
        return tuple(algebra.basis())
    if algebra is QQbar:
        return QQbar.one(), QQbar.gen()
    return (
        (algebra.one(), imaginary_unit(algebra))
        if is_imaginary_quadratic(algebra)
        else (algebra.one(),)
    )


def simplest(x: Given) -> Rational:
    """A real algebraic number, as a rational one if it is."""
    if QQ.has_coerce_map_from(parent(x)):
        return QQ(x)
    number = AA(x)
    number.simplify()
    return QQ(number) if number.degree() == 1 else number


def extended(algebra: Algebra, x: Given) -> Scalar:
    """``x`` in the extension of ``algebra``."""
    require_exact(x)
    with suppress(ValueError):
        x = convert(algebra, x)
    try:
        if isinstance(algebra, CliffordNumbers):
            is_ours = isinstance(x, CliffordNumber)
            return algebra.change_ring(AA)(x if is_ours else AA(x))
        if not is_quaternion_algebra(algebra):
            return to_algebraic(x) if len(boundary_axes(algebra)) == 2 else AA(to_algebraic(x))
        larger = QuaternionAlgebra(AA, *map(AA, algebra.invariants()))
        if not is_quaternion_algebra(parent(x)):
            return larger(AA(x))
        if tuple(map(AA, parent(x).invariants())) == larger.invariants():
            return larger(list(map(AA, x.coefficient_tuple())))
    except (TypeError, ValueError):
        pass
    raise ValueError(f"{x!r} is not a point of the boundary, whose points lie in {algebra}")

r"""
The algebras of matrix entries, with their coefficients extended to the real algebraic numbers.

The 2 by 2 matrices over an algebra act on an upper half-space by `x \mapsto (ax + b)(cx + d)^{-1}`,
where a point `x` of the boundary is an element of that algebra with real coefficients. Over a
Clifford algebra it is a combination of 1 and the generators. Fixed points and vertices are seldom
rational, so the geometry computes in the tensor product of the algebra with ``AA``. For an
imaginary quadratic field this is ``QQbar``.

In annotations, a ``Scalar`` is any element of such an algebra, and ``Given`` is unchecked input.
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
    """
    Return an orthogonal basis of the boundary of the upper half-space on which the 2 by 2 matrices
    over ``algebra`` act. It starts with 1.
    """
    if isinstance(algebra, CliffordNumbers):
        return algebra.vector_basis()
    if is_quaternion_algebra(algebra):
        return tuple(algebra.basis())
    if algebra is QQbar:
        return QQbar.one(), QQbar.gen()
    if is_imaginary_quadratic(algebra):
        return algebra.one(), imaginary_unit(algebra)
    return (algebra.one(),)


def simplest(x: Given) -> Rational:
    """
    Return a real algebraic number as a rational if it is one, and else as an element of ``AA``.
    """
    if QQ.has_coerce_map_from(parent(x)):
        return QQ(x)
    number = AA(x)
    number.simplify()
    return QQ(number) if number.degree() == 1 else number


def extended(algebra: Algebra, x: Given) -> Scalar:
    """
    Return ``x`` as an element of the tensor product of ``algebra`` with ``AA``.

    ``x`` may lie in the algebra or in that product, or be a number. Else ``ValueError`` is raised.
    """
    require_exact(x)
    # An element with irrational coefficients may fail to convert, and is then read as it is.
    with suppress(ValueError):
        x = convert(algebra, x)
    try:
        if isinstance(algebra, CliffordNumbers):
            return algebra.change_ring(AA)(x if isinstance(x, CliffordNumber) else AA(x))
        if not is_quaternion_algebra(algebra):
            # The boundary is the complex plane if it has two axes, and else the real line.
            return to_algebraic(x) if len(boundary_axes(algebra)) == 2 else AA(to_algebraic(x))
        larger = QuaternionAlgebra(AA, *map(AA, algebra.invariants()))
        if not is_quaternion_algebra(parent(x)):
            return larger(AA(x))
        if tuple(map(AA, parent(x).invariants())) == larger.invariants():
            return larger(list(map(AA, x.coefficient_tuple())))
    except (TypeError, ValueError):
        pass
    raise ValueError(f"{x!r} is not a point of the boundary, whose points lie in {algebra}")

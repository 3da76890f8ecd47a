r"""
The value `L(s, \chi_D)` as an exact symbolic constant.

Here `\chi_D` is the Kronecker character of the discriminant `D`, and `L(s, \chi_D)` is the sum of
`\chi_D(n) / n^s`. The covolume of an arithmetic group on a hyperbolic space of odd dimension is a
multiple of such a value, which in general has no closed form. So the method ``covolume`` of a group
returns a symbolic expression in ``quadratic_L``.

Users can evaluate that to any precision, or enclose it in a *ball*: a midpoint with a proved error
bound, as the library Arb computes it.
"""

from __future__ import annotations

from typing import Any, Protocol, runtime_checkable

from sage.all import (
    CBF,
    CIF,
    RBF,
    RIF,
    SR,
    ZZ,
    ComplexBallField,
    ComplexField,
    Integer,
    catalan,
    kronecker,
    latex,
    parent,
    pari,
    sqrt,
)
from sage.symbolic.expression import Expression
from sage.symbolic.function import BuiltinFunction

from ..support.kinds import Given, Scalar

#: The types of the rings whose elements are intervals or balls, and so need a proved error bound.
ENCLOSURES = tuple(type(ring) for ring in (RIF, CIF, RBF, CBF))


@runtime_checkable
class _HasPrecision(Protocol):
    """One of Sage's rings of approximate numbers, as opposed to Python's ``float``."""

    def precision(self) -> int: ...


def precision_of(ring: object) -> int:
    """Return the number of bits of one of Sage's approximate rings, or of Python's ``float``."""
    return ring.precision() if isinstance(ring, _HasPrecision) else 53


def exact_integer(x: Given) -> Integer:
    """
    Return an integer argument of a symbolic function, which Sage may have converted to an interval.

    A rounded argument would give the value for another integer, so that raises ``ValueError``.
    """
    if not isinstance(parent(x), ENCLOSURES):
        return ZZ(x)
    interval = CIF(x).real()
    if interval.absolute_diameter():
        raise ValueError("the precision is too low to hold the integers in this expression")
    return ZZ(interval.lower())


def _enclosure(s: Scalar, discriminant: Integer) -> Scalar:
    r"""
    Return a ball that contains `L(s, \chi_D)`, for a complex ball ``s``.

    With `m = |D|`, the value is `m^{-s} \sum_{a=1}^m \chi_D(a) \zeta(s, a/m)`, where `\zeta` is
    Hurwitz's zeta function.
    """
    balls = s.parent()
    modulus = abs(discriminant)
    terms = (
        sign * s.zeta(balls(a) / modulus)
        for a in range(1, modulus + 1)
        if (sign := kronecker(discriminant, a))
    )
    return balls.sum(terms) / balls(modulus) ** s


class _QuadraticL(BuiltinFunction):
    """``quadratic_L(s, D)`` is the L-function of the Kronecker character of discriminant ``D``."""

    def __init__(self) -> None:
        BuiltinFunction.__init__(self, "quadratic_L", nargs=2, evalf_params_first=False)

    def _eval_(self, s: Any, discriminant: Integer) -> Any:
        r"""
        Return the value if ``s`` is a ball or an interval, and Catalan's constant for
        `L(2, \chi_{-4})`. Otherwise return ``None``, which tells Sage to keep the call symbolic.
        """
        if isinstance(parent(s), ENCLOSURES):
            return self._evalf_(s, discriminant, parent(s))
        return catalan if (s, discriminant) == (2, -4) else None

    def _evalf_(
        self, s: Given, discriminant: Given, parent: Given = None, algorithm: object = None
    ) -> Scalar:
        """Return the value in the ring ``parent``: by Arb for intervals and balls, else by PARI."""
        # We compute with 20 bits more than are wanted, to absorb rounding.
        bits = precision_of(parent)
        character = exact_integer(discriminant)
        if isinstance(parent, ENCLOSURES):
            value = _enclosure(ComplexBallField(bits + 20)(s), character)
        else:
            point = ComplexField(bits + 20)(s)
            value = ComplexField(bits)(pari.lfun(character, point, precision=bits + 20))
        value = value.real() if value.imag().is_zero() else value
        return value if parent is None else parent(value)

    def _method_arguments(self, s: Given, discriminant: Given) -> list[Given]:
        """Return the arguments unchanged. Sage calls this before it evaluates at balls."""
        return [s, discriminant]

    def _print_latex_(self, s: Any, discriminant: Integer) -> str:
        return rf"L({latex(s)}, \chi_{{{latex(discriminant)}}})"


quadratic_L = _QuadraticL()


def humbert_volume(discriminant: Integer) -> Expression:
    r"""
    Return the covolume of `SL_2(O_K)`, for the imaginary quadratic field `K` of discriminant `D`.

    Humbert's formula for it is `|D|^{3/2} \zeta_K(2) / 4 \pi^2`, and
    `\zeta_K(2) = L(2, \chi_D) \pi^2 / 6`.
    """
    return -discriminant * sqrt(SR(-discriminant)) * quadratic_L(2, discriminant) / 24

r"""
The value `\zeta_K(2)` of the zeta function of a number field, as an exact symbolic constant.

The covolume of an arithmetic group over `K` is a multiple of it. If `K` is totally real, it is a
rational multiple of `\pi^{2n} / \sqrt{d}`, where `n` is the degree and `d` the discriminant, and we
find that number. Otherwise it has no closed form, and stays a call of ``dedekind_zeta_2``. Users
can evaluate that to any precision, or enclose it in an interval of about five digits.
"""

from __future__ import annotations

from itertools import count

from sage.all import (
    RBF,
    SR,
    ZZ,
    Expression,
    Integer,
    PolynomialRing,
    RealField,
    cyclotomic_polynomial,
    pari,
    pi,
    prime_range,
    prod,
    sqrt,
)
from sage.all import parent as parent_of
from sage.symbolic.function import BuiltinFunction

from ..support.kinds import Algebra, Given, Scalar
from .l_function import ENCLOSURES, exact_integer, precision_of

#: An interval for the value uses the primes up to this bound.
_PRIMES_FOR_AN_INTERVAL = 10**5
#: The rational number is not looked for if that needs the primes beyond this bound.
_PRIMES_FOR_A_FRACTION = 10**6


def euler_product(polynomial: Given, bound: int) -> Scalar:
    r"""
    Return a ball that contains `\zeta_K(2)`, from the primes up to ``bound``, which is at least 10.

    The field `K` has the monic integral ``polynomial``.
    """
    field = pari(polynomial).nfinit()
    degree = int(field[0].poldegree())
    discriminant = ZZ(field[0].poldisc())
    total = RBF.one()
    for p in prime_range(bound + 1):
        if discriminant % p:
            degrees = list(field[0].factormod(p, 1)[0])
        else:
            degrees = [prime.pr_get_f() for prime in field.idealprimedec(p)]
        total /= prod(1 - RBF(p) ** (-2 * int(f)) for f in degrees)
    # A further prime p has a factor from 1 to (1 - p^-2)^-degree. The logarithm of that is at most
    # degree / (p^2 - 1), whose sum over the odd numbers after the bound is at most this ``tail``.
    tail = RBF(degree) / (2 * bound)
    return total.union(total * tail.exp())


class _DedekindZetaAtTwo(BuiltinFunction):
    r"""``dedekind_zeta_2(c_0, ..., c_n)`` is `\zeta_K(2)`, for the field with this polynomial."""

    def __init__(self) -> None:
        BuiltinFunction.__init__(self, "dedekind_zeta_2", nargs=0, evalf_params_first=False)

    def _eval_(self, *coefficients: Given) -> Given:
        """Return the value if Sage has made the arguments balls or intervals, and else ``None``."""
        ring = parent_of(coefficients[0])
        return self._evalf_(*coefficients, parent=ring) if isinstance(ring, ENCLOSURES) else None

    def _evalf_(
        self, *coefficients: Given, parent: Given = None, algorithm: object = None
    ) -> Given:
        """Return the value in the ring ``parent``: by Euler's product for balls, else by PARI."""
        polynomial = PolynomialRing(ZZ, "x")(list(map(exact_integer, coefficients)))
        if isinstance(parent, ENCLOSURES):
            return parent(euler_product(polynomial, _PRIMES_FOR_AN_INTERVAL))
        bits = precision_of(parent)
        value = RealField(bits)(pari.lfun(polynomial, 2, precision=bits + 20).real())
        return value if parent is None else parent(value)

    def _method_arguments(self, *coefficients: Given) -> list[Given]:
        """Return the arguments unchanged. Sage calls this before it evaluates at balls."""
        return list(coefficients)

    def _print_latex_(self, *coefficients: Given) -> str:
        polynomial = PolynomialRing(ZZ, "x")(list(coefficients))
        return rf"\zeta_{{\Bold{{Q}}[x]/({polynomial._latex_()})}}(2)"


dedekind_zeta_2 = _DedekindZetaAtTwo()


def reduced_polynomial(field: Algebra) -> Given:
    """Return PARI's canonical polynomial for a number field, which is monic and integral."""
    return PolynomialRing(ZZ, "x")(field.pari_polynomial("x").polredabs())


def _denominator_at_minus_one(field: Algebra) -> Integer:
    r"""
    Return an integer whose product with `\zeta_K(-1)` is an integer, for a totally real field.

    By a theorem of Serre, this holds for twice the product of the greatest prime powers `q` for
    which `K` contains `\cos(2 \pi / q)`.
    """
    denominator = ZZ(2)
    # The degree of the cosine is at least (p - 1) / 2.
    for p in prime_range(2 * field.degree() + 2):
        for exponent in count(1):
            factors = cyclotomic_polynomial(p**exponent).change_ring(field).factor()
            if factors[0][0].degree() > 2:
                break
            denominator *= p
    return denominator


def zeta_at_two(field: Algebra) -> Expression:
    r"""Return `\zeta_K(2)`, in closed form if the field is totally real and not too large."""
    polynomial = reduced_polynomial(field)
    if field.is_totally_real():
        degree, discriminant = field.degree(), field.discriminant()
        # By the functional equation, this is the value at 2 over the absolute value at -1.
        ratio = (2 * pi**2) ** degree / (discriminant * sqrt(SR(discriminant)))
        unit = ratio / _denominator_at_minus_one(field)
        # The value is an integer times ``unit``. With these primes, its ball has a width below 1.
        bound = 10 + int(degree * (euler_product(polynomial, 100) / RBF(unit)).upper())
        if bound <= _PRIMES_FOR_A_FRACTION:
            multiple = euler_product(polynomial, bound) / RBF(unit)
            (integer,) = range(multiple.lower().ceil(), multiple.upper().floor() + 1)
            return integer * unit
    return dedekind_zeta_2(*polynomial.list())

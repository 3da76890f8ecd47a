"""
Read the level of a congruence subgroup as it is typed in the shell, such as ``2, 1 + sqrt(-5)``.

The entries of the group's matrices lie in an algebra over the rationals: a number field, a
quaternion algebra or a Clifford algebra. The *letters* are the names of its generators, such as
``i``, ``j`` and ``k``. A *level* is the modulus of the congruences: an integer, or a list of
elements that generate an ideal. Each element is typed as an expression in integers and letters. A
small parser reads the expression, so the text is never run as code.

``names.py`` calls :func:`read_level_text`, and the commands print :func:`legend` to say what the
letters in their output mean.
"""

from __future__ import annotations

import re
import unicodedata

from sage.all import QQ, ZZ, Integer, NumberFields

from ..algebra.scalars import is_quaternion_algebra, is_zero, rational_coordinates
from ..groups.discrete import DiscreteGroup
from ..groups.hyperbolic import HyperbolicGroup
from ..support.kinds import Algebra, Scalar
from ..support.refusals import is_refusal

#: The number of characters of a level. A longer text is refused unread.
_MAX_LENGTH = 500
#: The estimated number of bits of a power. A larger power is refused before it is computed.
_MAX_BITS = 4000

#: A table for ``str.translate`` that turns the hyphens, dashes and minus sign of Unicode into "-".
DASHES = dict.fromkeys(map(ord, "\u2010\u2011\u2012\u2013\u2014\u2212"), "-")
#: The same table, with the root sign and the two signs of multiplication too.
_SIGNS = DASHES | str.maketrans({"\u221a": " sqrt ", "\u00b7": "*", "\u00d7": "*"})
#: A token is a number, ``sqrt``, a Clifford letter such as ``i2``, a word, or any other character.
_TOKEN = re.compile(r"[0-9]+|sqrt|i[0-9]+|[^\W\d]+|\S")


def level_algebra(group: DiscreteGroup) -> Algebra:
    """Return the algebra of the matrix entries and of the levels of a group from ``names.py``."""
    # Of those groups, only GL_N(Z) takes a level without acting on hyperbolic space.
    return group.coefficient_algebra() if isinstance(group, HyperbolicGroup) else QQ


def _letters(algebra: Algebra) -> dict[str, Scalar]:
    """Return the generators of the algebra over the rationals, by their names."""
    return {} if algebra is QQ else {str(x): x for x in algebra.gens()}


def legend(algebra: Algebra) -> str | None:
    """Return a line that defines the letters of an algebra, or ``None`` if it has none."""
    letters = _letters(algebra)
    if not letters:
        return None
    if algebra in NumberFields():
        a = algebra.gen()
        return f"{a} = sqrt({a * a})" if a * a in QQ else f"{a} is a root of {a.minpoly()}"
    squares = [f"{name}^2 = {x * x}" for name, x in letters.items()]
    if is_quaternion_algebra(algebra):
        i, j, k = letters
        return f"{squares[0]}, {squares[1]}, {k} = {i}*{j} = -{j}*{i}"
    return ", ".join(squares) + (", and they anticommute" if len(squares) > 1 else "")


class _LevelParser:
    """
    A parser by recursive descent, which computes in ``algebra`` as it reads.

    Each rule of this grammar has a method, which takes the rule's tokens from the text and returns
    their value, or raises ``ValueError``. Braces mean repetition, and square brackets an option::

        generators = sum {("," | ";") sum}
        sum        = product {("+" | "-") product}
        product    = power {["*" | "/"] power}
        power      = ("+" | "-") power | atom ["^" digits]
        atom       = digits | letter | "(" sum ")" | "sqrt" ["-"] atom
    """

    def __init__(self, text: str, algebra: Algebra) -> None:
        self._algebra = algebra
        self._letters = _letters(algebra)
        # A stack with the next token on top. The empty string at the bottom marks the end.
        self._tokens = ["", *reversed(_TOKEN.findall(text))]

    def _take(self, *choices: str) -> str | None:
        """Remove and return the next token if it is one of ``choices``; else return ``None``."""
        return self._tokens.pop() if self._tokens[-1] in choices else None

    def _unexpected(self, wanted: str) -> ValueError:
        """Return the error for a next token that is not what ``wanted`` describes."""
        token = self._tokens[-1]
        if token == ".":
            return ValueError("a decimal point is not exact; write a fraction")
        return ValueError(f"expected {wanted} {f'before {token!r}' if token else 'at the end'}")

    def generators(self) -> list[Scalar]:
        """Read the whole text, and return the value of each expression in it."""
        values = [self._sum()]
        while self._take(",", ";"):
            values.append(self._sum())
        if self._tokens[-1]:
            raise self._unexpected("an operator or a comma")
        return values

    def _sum(self) -> Scalar:
        """Read products with ``+`` or ``-`` between them."""
        value = self._product()
        while sign := self._take("+", "-"):
            value = value + self._product() if sign == "+" else value - self._product()
        return value

    def _product(self) -> Scalar:
        """Read a product. The ``*`` may be left out before a letter or a bracket, as in ``3i``."""
        value = self._power()
        while True:
            if self._take("/"):
                divisor = self._power()
                if is_zero(divisor):
                    raise ValueError("it divides by zero")
                value = value * ~divisor
            elif self._take("*") or self._tokens[-1] == "(" or self._tokens[-1][:1].isalpha():
                value = value * self._power()
            else:
                return value

    def _power(self) -> Scalar:
        """Read any signs, an atom, and an optional exponent, which binds tighter than the signs."""
        if sign := self._take("+", "-"):
            return self._power() if sign == "+" else -self._power()
        base = self._atom()
        if not self._take("^"):
            return base
        if not self._tokens[-1].isdecimal():
            raise self._unexpected("a natural number as the exponent")
        exponent = int(self._tokens.pop())
        # Estimate the bits of the power. The height of p/q is the larger of |p| and q.
        if exponent * max(x.height() + 1 for x in rational_coordinates(base)).nbits() > _MAX_BITS:
            raise ValueError("a power is too large")
        return base**exponent

    def _atom(self) -> Scalar:
        """Read a sum in brackets, a square root, a natural number or a letter."""
        if self._take("("):
            value = self._sum()
            if not self._take(")"):
                raise self._unexpected("')'")
            return value
        if self._take("sqrt"):
            return self._square_root(-self._atom() if self._take("-") else self._atom())
        token = self._tokens[-1]
        if not token.isidentifier() and not token.isdecimal():
            raise self._unexpected("a number or a letter")
        self._tokens.pop()
        if token.isdecimal():
            return self._algebra(int(token))
        if token in self._letters:
            return self._letters[token]
        # People write i in the Gaussian field, whatever Sage calls its generator.
        if token in ("i", "I") and self._algebra in NumberFields():
            return self._square_root(self._algebra(-1), f"{token} = sqrt(-1)")
        raise ValueError(f"{token!r} has no meaning here")

    def _square_root(self, square: Scalar, name: str = "") -> Scalar:
        """
        Return the square root of ``square`` that is a non-negative multiple of 1 or of a letter.

        The multiple must be rational. If there is no such root, or if a negative number has
        several, the ``ValueError`` calls the root by ``name``.
        """
        # The first rational coordinate is that of 1, so the others vanish for a rational number.
        number, *irrational_part = rational_coordinates(square)
        roots = []
        # If x^2 is rational, then r * x is a root just when r^2 = number / x^2.
        for x in () if any(irrational_part) else (self._algebra.one(), *self._letters.values()):
            x_squared, *rest = rational_coordinates(x * x)
            if not any(rest) and (number / x_squared).is_square():
                roots.append((number / x_squared).sqrt() * x)
        name = name or f"sqrt({square})"
        if not roots:
            raise ValueError(f"{name} is no rational multiple of 1 or of a letter")
        if len(roots) > 1 and number < 0:
            raise ValueError(f"{name} may be {roots[0]} or {roots[1]}; write the one that you mean")
        return roots[0]


def _plain_text(text: str) -> str:
    """Return a level with ASCII for its mathematical signs, and no brackets around the list."""
    # Mark the superscripts as exponents before NFKC turns them into ordinary digits.
    text = re.sub("[\u00b9\u00b2\u00b3\u2070\u2074-\u2079]+", r"^\g<0>", text)
    text = unicodedata.normalize("NFKC", text.translate(_SIGNS)).replace("**", "^").strip()
    # An ideal may be written [x, y], <x, y> or (x, y). But in (x), (y) the outer round brackets
    # are no pair, which shows in a closing bracket that comes before any opening one.
    enclosed = re.fullmatch(r"[\[<](.*)[\]>]|\((.*[,;].*)\)", text)
    if enclosed and not re.match(r"[^(]*\)", enclosed[2] or ""):
        return enclosed[1] or enclosed[2] or ""
    return text


def read_level_text(text: str, algebra: Algebra) -> Integer | list[Scalar]:
    """
    Return the level that ``text`` stands for: an integer, or a list of elements of ``algebra``.

    The elements are the generators of an ideal. Whether they are integral is for the group to
    check. A text that cannot be read raises a ``ValueError`` that also explains the letters.
    """
    plain = _plain_text(text)
    try:
        if len(plain) > _MAX_LENGTH:
            raise ValueError(f"it is longer than {_MAX_LENGTH} characters")
        generators = _LevelParser(plain, algebra).generators()
    except (ValueError, ZeroDivisionError, RecursionError) as error:
        # A ValueError from inside Sage is a fault of this package, and not of the text.
        if isinstance(error, ValueError) and not is_refusal(error):
            raise
        cause = "it is nested too deeply" if isinstance(error, RecursionError) else error
        letters = legend(algebra)
        advice = f"For this group, {letters}" if letters else "For this group it is an integer"
        raise ValueError(f"cannot read the level {text!r:.60}: {cause}. {advice}") from None
    # An element is an integer if its first coordinate, that of 1, is an integer and the rest are 0.
    number, *irrational_part = rational_coordinates(generators[0])
    if len(generators) == 1 and not any(irrational_part) and number in ZZ:
        return ZZ(number)
    return generators

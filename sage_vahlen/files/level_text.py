"""Levels as they are typed in the shell, such as ``2, 1 + sqrt(-5)``. Nothing is evaluated."""

from __future__ import annotations

import re
import unicodedata

from sage.all import QQ, ZZ, Integer, NumberFields

from ..algebra.scalars import is_zero, rational_coordinates
from ..support.kinds import Algebra, Scalar
from ..support.refusals import is_refusal

_MAX_LENGTH, _MAX_BITS = 500, 4000
_SIGNS = str.maketrans(
    {"\u221a": " sqrt ", "\u00b7": "*", "\u00d7": "*"}
    | dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-")
)
_TOKEN = re.compile(r"[0-9]+|sqrt|i[0-9]+|[^\W\d]+|\S")


def _generators(algebra: Algebra) -> dict[str, Scalar]:
    return {} if algebra is QQ else {str(x): x for x in algebra.gens()}


def legend(algebra: Algebra) -> str | None:
    """What the letters in the entries stand for, if there are any."""
    letters = _generators(algebra)
    if not letters:
        return None
    if algebra in NumberFields():
        a = algebra.gen()
        return f"{a} = sqrt({a * a})" if a * a in QQ else f"{a} is a root of {a.minpoly()}"
    squares = [f"{name}^2 = {x * x}" for name, x in letters.items()]
    if hasattr(algebra, "invariants"):
        i, j, k = letters
        return f"{squares[0]}, {squares[1]}, {k} = {i}*{j} = -{j}*{i}"
    return ", ".join(squares) + (", and they anticommute" if len(squares) > 1 else "")


class _Reader:
    """A recursive descent through sums, products and powers."""

    def __init__(self, text: str, algebra: Algebra) -> None:
        self._algebra, self._letters = algebra, _generators(algebra)
        self._tokens = ["", *reversed(_TOKEN.findall(text))]

    def _take(self, *signs: str) -> str | None:
        return self._tokens.pop() if self._tokens[-1] in signs else None

    def _unexpected(self, wanted: str) -> ValueError:
        token = self._tokens[-1]
        if token == ".":
            return ValueError("a decimal point is not exact; write a fraction")
        return ValueError(f"expected {wanted} {f'before {token!r}' if token else 'at the end'}")

    def generators(self) -> list[Scalar]:
        found = [self._sum()]
        while self._take(",", ";"):
            found.append(self._sum())
        if self._tokens[-1]:
            raise self._unexpected("an operator or a comma")
        return found

    def _sum(self) -> Scalar:
        value = self._product()
        while sign := self._take("+", "-"):
            value = value + self._product() if sign == "+" else value - self._product()
        return value

    def _product(self) -> Scalar:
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
        if sign := self._take("+", "-"):
            return self._power() if sign == "+" else -self._power()
        value = self._atom()
        if not self._take("^"):
            return value
        if not self._tokens[-1].isdecimal():
            raise self._unexpected("a natural number as the exponent")
        exponent = int(self._tokens.pop())
        if exponent * max(x.height() + 1 for x in rational_coordinates(value)).nbits() > _MAX_BITS:
            raise ValueError("a power is too large")
        return value**exponent

    def _atom(self) -> Scalar:
        token = self._tokens[-1]
        if self._take("("):
            value = self._sum()
            if not self._take(")"):
                raise self._unexpected("')'")
            return value
        if self._take("sqrt"):
            return self._root(-self._atom() if self._take("-") else self._atom())
        if not token.isidentifier() and not token.isdecimal():
            raise self._unexpected("a number or a letter")
        self._tokens.pop()
        if token.isdecimal():
            return self._algebra(int(token))
        if token in self._letters:
            return self._letters[token]
        if token in ("i", "I") and self._algebra in NumberFields():
            return self._root(self._algebra(-1), f"{token} = sqrt(-1)")
        raise ValueError(f"{token!r} has no meaning here")

    def _root(self, square: Scalar, name: str = "") -> Scalar:
        """A rational multiple of 1 or of a letter, if only one letter has such a multiple."""
        number, *rest = rational_coordinates(square)
        roots = []
        for x in () if any(rest) else (self._algebra.one(), *self._letters.values()):
            factor, *others = rational_coordinates(x * x)
            if not any(others) and (number / factor).is_square():
                roots.append((number / factor).sqrt() * x)
        name = name or f"sqrt({square})"
        if not roots:
            raise ValueError(f"{name} is no rational multiple of 1 or of a letter")
        if len(roots) > 1 and number < 0:
            raise ValueError(f"{name} may be {roots[0]} or {roots[1]}; write the one that you mean")
        return roots[0]


def read_level_text(text: str, algebra: Algebra) -> Integer | list[Scalar]:
    """An integer, or the generators of an ideal."""
    plain = re.sub("[\u00b9\u00b2\u00b3\u2070\u2074-\u2079]+", r"^\g<0>", text)
    plain = unicodedata.normalize("NFKC", plain.translate(_SIGNS)).replace("**", "^").strip()
    # Brackets may enclose the generators, as in the name of an ideal.
    enclosed = re.fullmatch(r"[\[<](.*)[\]>]|\((.*[,;].*)\)", plain)
    if enclosed and not re.match(r"[^(]*\)", enclosed[2] or ""):
        plain = enclosed[1] or enclosed[2] or ""
    try:
        if len(plain) > _MAX_LENGTH:
            raise ValueError(f"it is longer than {_MAX_LENGTH} characters")
        generators = _Reader(plain, algebra).generators()
    except (ValueError, ZeroDivisionError, RecursionError) as error:
        if isinstance(error, ValueError) and not is_refusal(error):
            raise
        cause = "it is nested too deeply" if isinstance(error, RecursionError) else error
        letters = legend(algebra)
        advice = f"For this group, {letters}" if letters else "For this group it is an integer"
        raise ValueError(f"cannot read the level {text!r:.60}: {cause}. {advice}") from None
    number, *rest = rational_coordinates(generators[0])
    return ZZ(number) if len(generators) == 1 and not any(rest) and number in ZZ else generators

"""Groups by the short names of the command line, such as ``quaternion:-2,-5``."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable
from typing import Any

from sage.all import QQ, ZZ, Integer, MatrixSpace, QuaternionAlgebra, Rational

from ..algebra.clifford.numbers import CliffordNumbers
from ..algebra.description import MAX_DEFINING_DIGITS
from ..algebra.orders.given_order import order_generators
from ..families.bianchi import BianchiGroup
from ..families.quaternion import QuaternionSL2
from ..families.vahlen import VahlenGroup, require_searchable
from ..groups.discrete import DiscreteGroup
from ..models.whole_group import HyperbolicArithmeticGroup
from ..support.kinds import Algebra, Given
from ..units.norm_one import NormOneGroup, given_units

_FORMS = "vahlen:N, quaternion:X,Y, maximal:D, bianchi:D, clifford:X,Y,... or gl:N"
NAME_EXAMPLES = "vahlen:4, quaternion:-2,-5, maximal:23, bianchi:163, clifford:-1,-3:max2 or gl:2"
_INTEGER = rf"\s*([-+]?)\s*([0-9]{{1,{MAX_DEFINING_DIGITS}}})\s*"
_POSITIVE = rf"[1-9][0-9]{{0,{MAX_DEFINING_DIGITS - 1}}}"
_MAX_MATRIX_SIZE = 99
_MATRIX_SIZES = f"a size from 1 to {_MAX_MATRIX_SIZE}"
DASHES = dict.fromkeys(map(ord, "\u2010\u2011\u2012\u2013\u2014\u2212"), "-")


def _of_maximal_order(discriminant: Integer) -> HyperbolicArithmeticGroup:
    if discriminant < 1 or not discriminant.is_squarefree():
        raise ValueError(f"the discriminant must be positive and squarefree, not {discriminant}")
    order = QuaternionAlgebra(discriminant).maximal_order()
    return (QuaternionSL2 if len(discriminant.prime_divisors()) % 2 else NormOneGroup)(order)


def _integer_matrices(size: Integer) -> Algebra:
    if not 1 <= size <= _MAX_MATRIX_SIZE:
        raise ValueError(f"gl:{size} is no group: gl takes {_MATRIX_SIZES}")
    return MatrixSpace(ZZ, size)


def _general_linear_group(size: Integer) -> DiscreteGroup:
    return given_units(*order_generators(_integer_matrices(size)), None, None)


_FAMILIES: dict[str, tuple[int, Callable[..., Any]]] = {
    "vahlen": (1, VahlenGroup),
    "quaternion": (2, QuaternionSL2),
    "maximal": (1, _of_maximal_order),
    "bianchi": (1, BianchiGroup),
    "gl": (1, _general_linear_group),
}


def _of_clifford_order(number: Integer, *squares: Rational) -> HyperbolicArithmeticGroup:
    """The number of a maximal stable order, or 0 for the plain one."""
    if not number:
        return VahlenGroup(squares)
    require_searchable(len(squares) + 1)
    orders = CliffordNumbers(squares).maximal_stable_orders()
    if number > len(orders):
        raise ValueError(f"there is no max{number}: these squares have max1 to max{len(orders)}")
    return VahlenGroup(orders[number - 1])


def _split_clifford(text: str, rest: str) -> list[Rational]:
    squares, colon, choice = rest.partition(":")
    matches = [re.fullmatch(rf"{_INTEGER}(?:/\s*({_POSITIVE})\s*)?", x) for x in squares.split(",")]
    chosen = re.fullmatch(rf"\s*max\s*({_POSITIVE})?\s*", choice)
    if not all(matches) or (colon and not chosen):
        raise ValueError(
            f"{text.strip()!r:.60} is no group: clifford takes the squares of the generators, as "
            "in clifford:-1,-3, and then :max1, :max2, ... for a maximal stable order"
        )
    number = ZZ(int(chosen[1] or 1) if chosen else 0)
    return [number, *(QQ((int(m[1] + m[2]), int(m[3] or 1))) for m in matches if m)]


def _split(text: str) -> tuple[str, list[Rational]]:
    plain = unicodedata.normalize("NFKC", text).translate(DASHES).lower()
    family, colon, rest = (part.strip() for part in plain.partition(":"))
    if colon and family == "clifford":
        return family, _split_clifford(text, rest)
    if not colon or family not in _FAMILIES:
        raise ValueError(f"{text.strip()!r:.60} is no group; write {_FORMS}")
    matches = [re.fullmatch(_INTEGER, part) for part in rest.split(",")]
    expected = _FAMILIES[family][0]
    if len(matches) != expected or not all(matches):
        wanted = "an integer" if expected == 1 else "two integers with a comma between them"
        wanted = _MATRIX_SIZES if family == "gl" else wanted
        raise ValueError(f"{text.strip()!r:.60} is no group: {family} takes {wanted}")
    return family, [ZZ(int(match[1] + match[2])) for match in matches if match]


def standard_name(text: str) -> str:
    """The one spelling of a name."""
    family, numbers = _split(text)
    choice = numbers.pop(0) if family == "clifford" else 0
    return f"{family}:{','.join(map(str, numbers))}" + (f":max{choice}" if choice else "")


def order_from_name(name: str) -> Given:
    """What ``unit_group`` takes for all the units of a named group's order."""
    family, numbers = _split(name)
    # The group gl:N is not built here, since the caller may raise the limit on its size.
    return _integer_matrices(*numbers) if family == "gl" else group_from_name(name)


def group_from_name(name: str) -> HyperbolicArithmeticGroup:
    r"""
    The group with a short name, as the shell and the census write it.

    INPUT:

    - ``name`` -- one of ``vahlen:N``, ``quaternion:X,Y``, ``maximal:D``, ``bianchi:D``,
      ``clifford:X,...`` and ``gl:N``, in any letter case and with any spacing

    ``maximal:D`` takes Sage's maximal order of discriminant ``D``, and gives `SL_2` over it if the
    algebra is definite and its norm-one group otherwise. ``clifford:-1,-3`` is the Vahlen group of
    the plain order with these squares, and ``clifford:-1,-3:max2`` that of the second of their
    ``maximal_stable_orders()``; ``:max`` is ``:max1``. ``gl:N`` is `GL_N(\ZZ)`.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: group_from_name("Quaternion: -2, -5")
        SL_2((-2,-5/Z))
        sage: group_from_name("maximal:6").covolume()
        2/3*pi
        sage: group_from_name("clifford:-1,-1:max").covolume()
        1/216*pi^2
        sage: group_from_name("gl:3")
        GL_3(Z)
    """
    family, numbers = _split(name)
    return (_of_clifford_order if family == "clifford" else _FAMILIES[family][1])(*numbers)

"""
Checks of the numbers and flags that users give as arguments.

Sage turns a floating-point number into a nearby rational without a word, and a proved result about
that rational is not what the user asked for. So public functions pass their arguments through these
checks. In each, ``name`` is what the error message calls the argument.

EXAMPLES::

    sage: from sage_vahlen.support.exact import integer
    sage: integer(4/2, "the level", least=1)
    2
    sage: integer(2.0, "the level")
    Traceback (most recent call last):
    ...
    TypeError: the level must be an integer, not the floating-point number 2.00000000000000
"""

from __future__ import annotations

import numbers

import numpy as np
from sage.all import QQ, SR, ZZ, Integer, Rational, parent
from sage.structure.element import MultiplicativeGroupElement

from .kinds import Given


def _is_floating_point(value: Given) -> bool:
    """Return whether a value is an inexact number of Python, of NumPy or of Sage."""
    ring = parent(value)
    if ring is SR:
        # Sage's own ``is_exact`` fails on an expression that holds a float of Python.
        parts = [value.pyobject()] if value.is_numeric() else value.operands()
        return any(map(_is_floating_point, parts))
    # For an object that is not a Sage element, ``parent`` returns its Python type.
    if isinstance(ring, type):
        is_float = isinstance(value, numbers.Real) and not isinstance(value, numbers.Rational)
        return is_float or isinstance(value, complex)
    return not ring.is_exact()


def require_exact(value: Given) -> None:
    """Raise ``TypeError`` if the value is a floating-point number."""
    if _is_floating_point(value):
        raise TypeError(f"{value} is a floating-point number; give an exact one")


def rational(value: object, name: str) -> Rational:
    """Return an exact value as a rational number of Sage, or raise ``TypeError``."""
    require_exact(value)
    try:
        # Sage would convert a string, a Boolean or None, but each is most likely a mistake.
        if isinstance(value, str | bool) or value is None:
            raise TypeError
        return QQ(value)
    except (TypeError, ValueError):
        raise TypeError(f"{name} must be a rational number, not {value!r}") from None


def integer(value: object, name: str, least: int | None = None) -> Integer:
    """Return an exact value as an integer of Sage, which is at least ``least`` if that is given."""
    try:
        number = ZZ(rational(value, name))
    except TypeError:
        kind = "the floating-point number " if _is_floating_point(value) else ""
        raise TypeError(f"{name} must be an integer, not {kind}{value!r}") from None
    if least is not None and number < least:
        raise ValueError(f"{name} must be at least {least}, not {number}")
    return number


def positive_number(value: Given, name: str) -> float:
    """Return a positive value as a ``float``. It is for limits, which need not be exact."""
    try:
        number = float(value)
    except (TypeError, ValueError):
        raise TypeError(f"{name} must be a number, not {value!r}") from None
    if not number > 0:
        raise ValueError(f"{name} must be positive, not {value}")
    return number


def flag(value: Given, name: str, advice: str = "") -> bool:
    """
    Return a Boolean, 0, 1 or ``None`` as a ``bool``, and raise ``TypeError`` for anything else.

    Every object has a truth value, so without this check an argument in the wrong place would pass
    for a flag. ``advice`` is added to the end of the error message.
    """
    is_bit = isinstance(value, numbers.Integral) and value in (0, 1)
    if value is None or is_bit or isinstance(value, np.bool_):
        return bool(value)
    # An element prints as a matrix on several lines, which would garble the message.
    shown = "a group element" if isinstance(value, MultiplicativeGroupElement) else repr(value)
    raise TypeError(f"{name} must be True or False, not {shown:.60}{advice}")

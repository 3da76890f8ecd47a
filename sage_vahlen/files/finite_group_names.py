"""Finite groups by the short names of the command line, such as ``24,3`` or ``Q8xC3``."""

from __future__ import annotations

import re
import unicodedata

from sage.all import ZZ, libgap
from sage.libs.gap.element import GapElement

from ..group_rings.finite_group import gap_group

_FORMS = "a SmallGroup such as 24,3, or a product such as Q8xC3 of C, D, Q (by order), S and A"
#: GAP's function, and what its argument must be a multiple of.
_MAKERS = {
    "C": ("CyclicGroup", 1),
    "D": ("DihedralGroup", 2),
    "Q": ("DicyclicGroup", 4),
    "S": ("SymmetricGroup", 1),
    "A": ("AlternatingGroup", 1),
}
_NUMBER = "[1-9][0-9]{0,3}"
_FACTOR = f"[{''.join(_MAKERS)}]{_NUMBER}"


def standard_finite_name(text: str) -> str:
    """The one spelling of a name."""
    plain = "".join(unicodedata.normalize("NFKC", text).upper().split())
    plain = re.sub("[X*\u00d7]", "x", plain.removeprefix("SMALLGROUP").strip("()[]"))
    if not re.fullmatch(f"{_NUMBER},{_NUMBER}[0-9]?|{_FACTOR}(x{_FACTOR})*", plain):
        raise ValueError(f"{text.strip()!r:.60} is no finite group; write {_FORMS}")
    return plain


def finite_group_from_name(text: str) -> GapElement:
    name, factors = standard_finite_name(text), []
    if "," in name:
        return gap_group(tuple(map(ZZ, name.split(","))))
    for factor in name.split("x"):
        (maker, step), n = _MAKERS[factor[0]], int(factor[1:])
        if n % step:
            raise ValueError(f"there is no group {factor}: the number is the order of the group")
        factors.append(getattr(libgap, maker)(libgap.IsPermGroup, n))
    return libgap.DirectProduct(factors)

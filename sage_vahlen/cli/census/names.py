"""The names that a census takes: those of groups, and ``units:24,3`` or ``all-units:24,3``."""

from __future__ import annotations

import unicodedata

from ...files import names
from ...files.finite_group_names import standard_finite_name

FINITE_INDEX, WHOLE = "units", "all-units"


def split_group_ring_name(text: str) -> tuple[str, str] | None:
    """``units`` or ``all-units`` with the name of the finite group, if the text is of that form."""
    family, _, rest = unicodedata.normalize("NFKC", text).translate(names.DASHES).partition(":")
    family = family.strip().lower()
    return (family, standard_finite_name(rest)) if family in (FINITE_INDEX, WHOLE) else None


def standard_name(text: str) -> str:
    parts = split_group_ring_name(text)
    return names.standard_name(text) if parts is None else ":".join(parts)


def acts_on_hyperbolic_space(text: str) -> bool:
    """Whether a name is neither that of a group ring's units nor ``gl:N`` with `N \\ne 2`."""
    family, _, rest = standard_name(text).partition(":")
    return family not in (FINITE_INDEX, WHOLE) and (family != "gl" or rest == "2")

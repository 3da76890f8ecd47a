"""Writing a certificate: a claim, a group, and the generators that prove it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from .exact import Element
from .files import FilePath, format_document, write_atomically

VERSION = 1
FINITE_INDEX = "the generators generate a subgroup of finite index"
WHOLE_GROUP = "the generators generate the group"


def write_certificate(path: FilePath, group: Any, claim: str, generators: Sequence[Element]) -> None:
    if claim == FINITE_INDEX:
        group = group._certified_group()
    fields = {
        "claim": claim,
        "group": group._description(),
        "largest_norm": str(max(g.norm() for g in generators)),
        "generator_count": len(generators),
        "generators": [g._serialized() for g in generators],
    }
    write_atomically(path, format_document("certificate", VERSION, fields))

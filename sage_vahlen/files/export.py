"""Generators and presentations as input for GAP, Magma and PARI/GP."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from sage.all import libgap, matrix

from ..actions.lorentz_action import action_of
from ..algebra.scalars import rational_coordinates
from ..engines.dafc.result import DAFCResult
from ..group_rings.ring_element import RingArithmetic
from ..groups.discrete import DiscreteGroup
from ..groups.domain import DirichletDomain
from ..groups.element import regular_matrix
from ..groups.hyperbolic import HyperbolicGroup
from ..support.exact import flag
from ..support.files import FilePath, write_atomically
from ..support.kinds import Given, SageMatrix
from ..words.words import to_word

Words = list[tuple[int, ...]]


@dataclass
class _Content:
    title: str
    matrices: list[SageMatrix]
    lorentz: list[SageMatrix]
    entries: list[Any]
    #: By the name of the finitely presented group.
    relators: dict[str, Words]
    #: For a group ring, the permutations that the entries are the coefficients of.
    elements: Sequence[str] = ()


def _nested(item: object) -> str:
    return (
        "[" + ", ".join(map(_nested, item)) + "]" if isinstance(item, list | tuple) else str(item)
    )


def _rows(m: SageMatrix) -> str:
    return _nested([list(row) for row in m])


def _listing(items: Any) -> str:
    return "[\n  " + ",\n  ".join(items) + "\n]"


def _product(word: tuple[int, ...]) -> str:
    powers = ((letter, len(list(run))) for letter, run in groupby(word))
    return "*".join(f"F.{abs(x)}^{n if x > 0 else -n}".removesuffix("^1") for x, n in powers)


def _gap(content: _Content) -> list[str]:
    lines = [
        f"# {content.title}",
        f"generators := {_listing(map(_rows, content.matrices))};;",
        f"lorentz := {_listing(map(_rows, content.lorentz))};;",
        f"entries := {_listing(map(_nested, content.entries))};;",
    ]
    if content.elements:
        lines += [
            f"elements := {_listing(content.elements)};;",
            "group := Group(elements);;",
            "ring := GroupRing(Integers, group);;",
            "units := List(entries,",
            "  c -> ElementOfMagmaRing(FamilyObj(One(ring)), 0, Flat(c), elements));;",
        ]
    if content.relators:
        lines.append(f"F := FreeGroup({len(content.matrices)});;")
    return lines + [
        f"{name} := F / {_listing(map(_product, words))};;"
        for name, words in content.relators.items()
    ]


def _magma(content: _Content) -> list[str]:
    def matrices(items: list[Any]) -> str:
        return _listing(f"Matrix(Rationals(), {m.nrows()}, {_nested(m.list())})" for m in items)

    flat = (f"[Rationals() | {_nested(sum(rows, []))[1:]}" for rows in content.entries)
    lines = [
        f"// {content.title}",
        f"generators := {matrices(content.matrices)};",
        f"lorentz := {matrices(content.lorentz)};",
        f"entries := {_listing(flat)};",
    ]
    if content.relators:
        lines.append(f"F := FreeGroup({len(content.matrices)});")
    return lines + [
        f"{name} := quo<F | [F | {_listing(map(_product, words))[1:]}>;"
        for name, words in content.relators.items()
    ]


def _gp(content: _Content) -> list[str]:
    def matrices(items: list[Any]) -> str:
        return _listing("[" + "; ".join(", ".join(map(str, row)) for row in m) + "]" for m in items)

    # Braces let a statement run over several lines.
    return [
        f"\\\\ {content.title}",
        f"{{generators = {matrices(content.matrices)};}}",
        f"{{lorentz = {matrices(content.lorentz)};}}",
        f"{{entries = {_listing(map(_nested, content.entries))};}}",
        *(
            f"{{{name} = {_listing(map(_nested, words))};}}"
            for name, words in content.relators.items()
        ),
    ]


_WRITERS: dict[str, Callable[[_Content], list[str]]] = {"gap": _gap, "magma": _magma, "gp": _gp}
SYSTEMS = tuple(_WRITERS)


def _relators(group: DiscreteGroup) -> dict[str, Words]:
    presentation, found = group._presentation(), {}
    for name, projective in (("presentation", False), ("projective_presentation", True)):
        presentation.check_relators(projective)
        found[name] = list(map(to_word, presentation.relators(projective)))
    return found


def _content(source: Given, finite_index: bool) -> _Content:
    group: Given = source.group() if isinstance(source, DAFCResult | DirichletDomain) else source
    if not isinstance(group, DiscreteGroup):
        action_of(group)
    title, relators = f"Generators of a subgroup of finite index in {group}", dict[str, Words]()
    if isinstance(source, DAFCResult):
        generators = source.generators()
    elif not finite_index:
        title, generators, relators = f"Generators of {group}", group.gens(), _relators(group)
    elif hasattr(group, "finite_index_gens"):
        generators = group.finite_index_gens()
    else:
        raise TypeError(f"finite_index is for a unit_group, not for {group}")
    if isinstance(group, HyperbolicGroup):
        entries = [list(map(rational_coordinates, g.entries())) for g in generators]
        lorentz = [g.lorentz_matrix() for g in generators]
        return _Content(title, list(map(regular_matrix, generators)), lorentz, entries, relators)
    ring, matrices = group._ring, [libgap(g).sage() for g in generators]
    entries = [[list(ring.coordinates([g.entries()])[0])] for g in generators]
    content = _Content(title, list(map(matrix, matrices)), [], entries, relators)
    if isinstance(ring.arithmetic, RingArithmetic):
        content.elements = list(map(str, ring.arithmetic.ring.gap_elements))
    return content


def export(
    source: Given, system: str, path: FilePath | None = None, finite_index: bool = False
) -> str:
    r"""
    The generators of a group or of a DAFC result, and a group's presentations, for another system.

    INPUT:

    - ``source`` -- a discrete group, its domain, or a :class:`DAFCResult`
    - ``system`` -- ``"gap"``, ``"magma"`` or ``"gp"``
    - ``path`` -- a file to write the text to as well
    - ``finite_index`` -- for a :func:`unit_group`, write its ``finite_index_gens`` instead

    The text defines ``generators`` (faithful rational matrices), ``lorentz`` (the Lorentz matrices)
    and ``entries`` (the coordinates of the entries). For a group it defines ``presentation`` and
    ``projective_presentation`` too: in GP, as lists of relators. For a group ring, GAP also gets
    the ``ring`` and the ``units`` in it.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: print(export(VahlenGroup(1), "gap"))
        # Generators of SL_+(Gamma_1(Z))
        generators := [
          [[1, 1], [0, 1]],
          [[0, -1], [1, 0]]
        ];;
        ...
        projective_presentation := F / [
          F.2^2,
          F.1*F.2*F.1*F.2*F.1*F.2
        ];;
        <BLANKLINE>
    """
    writer = _WRITERS.get(str(system).lower())
    if writer is None:
        raise ValueError(f"unknown system {system!r}; choose from {', '.join(SYSTEMS)}")
    content = _content(source, flag(finite_index, "finite_index"))
    text = "\n".join(writer(content)) + "\n"
    if path is not None:
        write_atomically(path, text)
    return text

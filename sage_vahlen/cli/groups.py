"""The group that a command works on: its name, ``--level`` and ``--subgroup``."""

from __future__ import annotations

import argparse

from sage.all import QQ

from ..files.level_text import legend, read_level_text
from ..groups.discrete import DiscreteGroup
from ..groups.hyperbolic import HyperbolicGroup
from ..support.kinds import Algebra, Given

#: For each value of ``--subgroup``, the method that makes the subgroup, and its usual name.
_SUBGROUPS = {
    "principal": ("principal_congruence_subgroup", "Gamma"),
    "gamma0": ("gamma0", "Gamma_0"),
    "gamma1": ("gamma1", "Gamma_1"),
}


def add_level_options(parser: argparse.ArgumentParser, default: str) -> None:
    """``default`` is the kind of subgroup that ``--level`` alone stands for."""
    name = _SUBGROUPS[default][1]
    parser.add_argument(
        "--level",
        help=f"take the congruence subgroup {name}(LEVEL), unless --subgroup asks for another "
        'kind. A level is written 6, 2+3i or "2,1+sqrt(-5)"',
    )
    parser.add_argument(
        "--subgroup",
        choices=_SUBGROUPS,
        help=f"Gamma, Gamma_0 or Gamma_1 (default: {default}, which is {name})",
    )
    parser.set_defaults(default_subgroup=default)


def _entry_algebra(group: DiscreteGroup) -> Algebra:
    """Where the levels lie. Of the named groups only ``gl:N`` may act on no hyperbolic space."""
    return group.coefficient_algebra() if isinstance(group, HyperbolicGroup) else QQ


def at_level(group: DiscreteGroup, arguments: argparse.Namespace) -> Given:
    """The congruence subgroup that the options ask for, or else the group itself."""
    if arguments.level is None:
        if arguments.subgroup is not None:
            raise ValueError("--subgroup needs --level")
        return group
    level = read_level_text(arguments.level, _entry_algebra(group))
    if isinstance(level, list) and group._ring.order() is None:
        raise ValueError(f"for {group} the level is one integer, not {arguments.level!r:.60}")
    method, _ = _SUBGROUPS[arguments.subgroup or arguments.default_subgroup]
    return getattr(group, method)(level)


def print_notation(group: DiscreteGroup) -> None:
    if letters := legend(_entry_algebra(group)):
        print(f"notation: {letters}")


def print_group(group: DiscreteGroup, arguments: argparse.Namespace) -> None:
    """The first lines of the output: the group, what its level means, and its letters."""
    is_projective = getattr(arguments, "projective", False)
    print(f"group: {group}{', projective' if is_projective else ''}")
    if getattr(arguments, "level", None) is not None:
        kind = arguments.subgroup or arguments.default_subgroup
        remark = "" if arguments.subgroup else ", the default of this command"
        _, name = _SUBGROUPS[kind]
        print(f"level: {arguments.level.strip()}, for {name} (--subgroup {kind}{remark})")
    print_notation(group)

r"""
The options ``--level`` and ``--subgroup``, and the lines that say which group a command works on.

The two options choose a congruence subgroup of the named group. The *level* is the number or ideal
modulo which the congruences hold, and the *kind* is `\Gamma`, `\Gamma_0` or `\Gamma_1`. The
commands ``dafc``, ``domain``, ``homology`` and ``hecke`` share them. The texts of names and levels
are read in ``files/names.py``.
"""

from __future__ import annotations

import argparse

from ..files.level_text import legend, level_algebra
from ..files.names import SUBGROUP_KINDS, subgroup_from_name
from ..groups.discrete import DiscreteGroup


def add_level_options(parser: argparse.ArgumentParser, default_kind: str) -> None:
    """
    Add ``--level`` and ``--subgroup``.

    ``default_kind`` is the key of ``SUBGROUP_KINDS`` that applies if only ``--level`` is given.
    """
    _, symbol = SUBGROUP_KINDS[default_kind]
    parser.add_argument(
        "--level",
        help=f"take the congruence subgroup {symbol}(LEVEL), unless --subgroup asks for another "
        'kind. A level is written 6, 2+3i or "2,1+sqrt(-5)"',
    )
    parser.add_argument(
        "--subgroup",
        choices=SUBGROUP_KINDS,
        help=f"Gamma, Gamma_0 or Gamma_1 (default: {default_kind}, which is {symbol})",
    )
    parser.set_defaults(default_kind=default_kind)


def at_level(group: DiscreteGroup, arguments: argparse.Namespace) -> DiscreteGroup:
    """Return the congruence subgroup that the options ask for, or without a level the group."""
    if arguments.level is not None:
        kind = arguments.subgroup or arguments.default_kind
        return subgroup_from_name(group, kind, arguments.level)
    if arguments.subgroup is not None:
        raise ValueError("--subgroup needs --level")
    return group


def print_notation(group: DiscreteGroup) -> None:
    """Print what letters such as ``i`` stand for in the group's matrix entries, if any occur."""
    if letters := legend(level_algebra(group)):
        print(f"notation: {letters}")


def print_group(group: DiscreteGroup, arguments: argparse.Namespace) -> None:
    """Print the first lines of the output: the group, what its level means, and its letters."""
    print(f"group: {group}{', projective' if arguments.projective else ''}")
    if arguments.level is not None:
        kind = arguments.subgroup or arguments.default_kind
        remark = "" if arguments.subgroup else ", the default of this command"
        _, symbol = SUBGROUP_KINDS[kind]
        print(f"level: {arguments.level.strip()}, for {symbol} (--subgroup {kind}{remark})")
    print_notation(group)

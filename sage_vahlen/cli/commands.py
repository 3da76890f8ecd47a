"""The command ``sage-vahlen``."""

from __future__ import annotations

import argparse
import os
import re
import sys
import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from math import isqrt
from pathlib import Path
from typing import Any

from .. import __version__
from ..algebra.orders.matrix_spelling import square_entries
from ..certificates.checker import verify_certificate
from ..engines.dafc.backends import BACKEND_NAMES
from ..engines.dafc.runner import DAFCRunner
from ..files.export import SYSTEMS, export
from ..files.finite_group_names import finite_group_from_name
from ..files.names import NAME_EXAMPLES, group_from_name, order_from_name
from ..group_rings.ring_units import GroupRingUnitGroup
from ..groups.hyperbolic import HyperbolicGroup
from ..support.errors import IncompleteRunError, TooLargeError, VahlenError
from ..support.files import require_writable
from ..support.kinds import Element
from ..support.progress import show_progress
from ..support.refusals import failure_message, is_refusal
from ..support.threads import use_threads
from ..units.unit_group import unit_group
from .census.group_list import read_group_list
from .census.names import WHOLE, acts_on_hyperbolic_space, split_group_ring_name
from .census.run import census
from .census.table import FORMATS, format_of, format_rows
from .groups import add_level_options, at_level, print_group, print_notation
from .homology import (
    add_hecke_options,
    add_homology_options,
    run_hecke,
    run_homology,
)

# The exit statuses, beside 0 for success.
_FAILED = 1
_BAD_INPUT = 2
_INTERRUPTED = 130

#: What to type in the shell, for what the message of a limit says to type in Sage.
_SHELL_OPTIONS = {
    "dirichlet_domain(max_covolume=...)": "--max-covolume",
    "max_classes=...": "--max-classes",
    "finite_index_gens()": "Leaving out --whole",
}


def _check_files(arguments: argparse.Namespace, *others: str | None) -> None:
    """Before any work, that the results can be saved."""
    files = [*others, *(path for _, path in arguments.export)]
    paths = [Path(path).resolve() for path in files if path is not None]
    if len(set(paths)) < len(paths):
        raise ValueError("--output, --checkpoint and --export each need a file of their own")
    for path in paths:
        require_writable(path)
    for system, _ in arguments.export:
        if system.lower() not in SYSTEMS:
            raise ValueError(f"unknown system {system!r}; choose from {', '.join(SYSTEMS)}")


def _read_group(arguments: argparse.Namespace) -> HyperbolicGroup:
    _check_files(arguments, arguments.output, arguments.checkpoint)
    if not acts_on_hyperbolic_space(arguments.group):
        command = "units" if split_group_ring_name(arguments.group) else "voronoi or units"
        raise ValueError(
            f"{arguments.group.strip()} acts on no hyperbolic space; use the command {command}"
        )
    return at_level(group_from_name(arguments.group), arguments)


def _save(result: Any, arguments: argparse.Namespace) -> None:
    if arguments.output is not None:
        result.save_certificate(arguments.output)
    for system, path in arguments.export:
        export(result, system, path)


def _in_one_line(g: Element) -> str:
    if "\n" not in str(g):
        return str(g)
    entries = square_entries(g) or []
    size = isqrt(len(entries))
    return str([entries[k : k + size] for k in range(0, len(entries), size)])


def _print_generators(generators: Sequence[Element]) -> None:
    """One a line. A matrix is written as a list of its rows."""
    for g in generators:
        print(f"  {_in_one_line(g)}")


def _dafc(arguments: argparse.Namespace) -> int:
    group = _read_group(arguments)
    runner = DAFCRunner(
        group, arguments.backend, method=arguments.method, checkpoint=arguments.checkpoint
    )
    try:
        result = runner.run(arguments.max_norm, arguments.timeout)
    except IncompleteRunError as error:
        advice = (
            "the same command goes on from there"
            if arguments.checkpoint
            else "--checkpoint FILE would keep the state"
        )
        raise IncompleteRunError(f"no result: {str(error).partition(';')[0]}; {advice}") from None
    result.verify()
    _save(result, arguments)
    print_group(group, arguments)
    if result.hyperplane_norm() is not None:
        print(f"hyperplane norm K: {result.hyperplane_norm()}")
    print(f"stopping norm: {result.stop_norm()}")
    print(
        f"verified: these {len(result.generators())} elements generate a subgroup of finite index"
    )
    _print_generators(result.generators())
    return 0


def _domain(arguments: argparse.Namespace) -> int:
    group = _read_group(arguments)
    domain = group.dirichlet_domain(arguments.max_covolume, arguments.checkpoint)
    _save(domain, arguments)
    cell = domain.cell()
    print_group(group, arguments)
    print(
        f"cell: {cell.n_facets()} facets, {cell.n_vertices()} vertices, "
        f"{cell.n_ideal_vertices()} ideal vertices"
    )
    print(f"projective stabilizer order: {domain.stabilizer_order()}")
    print(f"covolume: {group.covolume()} (about {float(group.covolume().n()):.6g})")
    print(f"cusps: {group.ncusps()}", flush=True)
    if domain.dimension() == 2 and not group._reverses_orientation():
        print(f"signature: {group.signature()}")
    print(f"abelian invariants: {list(group.abelian_invariants())}")
    print(f"projective abelian invariants: {list(group.abelian_invariants(projective=True))}")
    print(f"generators of the whole group: {group.ngens()}")
    _print_generators(group.gens())
    return 0


@contextmanager
def _naming_shell_options() -> Iterator[None]:
    """A limit's message says how to raise it in Sage. Say it for the shell."""
    try:
        yield
    except TooLargeError as error:
        message = str(error)
        for in_sage, in_shell in _SHELL_OPTIONS.items():
            message = message.replace(in_sage, in_shell)
        raise TooLargeError(message) from None


def _units(arguments: argparse.Namespace) -> int:
    """The units of a group ring, or of the order of a named group."""
    _check_files(arguments)
    name, is_whole = arguments.group, arguments.whole
    if parts := split_group_ring_name(name):
        source = finite_group_from_name(parts[1])
        is_whole = is_whole or parts[0] == WHOLE
    elif ":" in name:
        # In one simple algebra the engines find all the units at once.
        source = order_from_name(name)
        is_whole = True
    else:
        source = finite_group_from_name(name)
    group = unit_group(source, max_classes=arguments.max_classes)
    print(repr(group), flush=True)
    if not isinstance(group, GroupRingUnitGroup):
        print_notation(group)
    units = group.gens() if is_whole else group.finite_index_gens()
    for system, path in arguments.export:
        export(group, system, path, finite_index=not is_whole)
    if is_whole:
        print(f"abelian invariants: {list(group.abelian_invariants())}")
    claim = "the whole group" if is_whole else "a subgroup of finite index"
    print(f"these {len(units)} units generate {claim}:")
    _print_generators(units)
    return 0


def _voronoi(arguments: argparse.Namespace) -> int:
    _check_files(arguments, arguments.output, arguments.checkpoint)
    if split_group_ring_name(arguments.group):
        raise ValueError("Voronoi's method is for one simple algebra; use the command units")
    group = unit_group(
        order_from_name(arguments.group),
        "voronoi",
        checkpoint=arguments.checkpoint,
        max_classes=arguments.max_classes,
    )
    print(f"group: {group}", flush=True)
    print(f"classes of perfect forms: {len(group.perfect_forms())}")
    _save(group, arguments)
    return 0


def _verify(arguments: argparse.Namespace) -> int:
    print(verify_certificate(arguments.file, arguments.engine))
    return 0


def _census(arguments: argparse.Namespace) -> int:
    lines = read_group_list(arguments.file)
    options = {key: getattr(arguments, key) for key in ("jobs", "timeout", "output", "format")}
    rows = census(lines, **options, betti_numbers=arguments.betti_numbers)
    print(format_rows(rows, format_of(arguments.output, arguments.format)), end="")
    failed = [row for row in rows if row["status"] != "ok"]
    for row in failed:
        place = f"{arguments.file}, line {lines[row['group']]}"
        print(f"sage-vahlen: {place}: {row['group']}: {row['message']}", file=sys.stderr)
    return _FAILED if failed else 0


def _add_group_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("group", metavar="GROUP", help=NAME_EXAMPLES)
    add_level_options(parser, "principal")
    add("--checkpoint", metavar="FILE", help="save the state here, and resume from it")
    add("--output", metavar="FILE", help="write a certificate")
    _add_export_option(parser)


def _add_export_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--export",
        nargs=2,
        action="append",
        default=[],
        metavar=("SYSTEM", "FILE"),
        help=f"write the generators for {', '.join(SYSTEMS)}",
    )


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="sage-vahlen",
        description="Exact generators and fundamental domains of arithmetic hyperbolic groups.",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, run: Any, summary: str) -> argparse.ArgumentParser:
        subparser = commands.add_parser(name, help=summary, description=summary)
        subparser.add_argument("--quiet", action="store_true", help="show no progress")
        subparser.set_defaults(run=run, threads=None)
        return subparser

    dafc = command("dafc", _dafc, "find generators of a subgroup of finite index")
    _add_group_options(dafc)
    dafc.add_argument(
        "--backend", choices=BACKEND_NAMES, default="polyhedral", help="what decides BF"
    )
    dafc.add_argument("--method", type=int, choices=(1, 2), default=2, help="the paper's Method")
    dafc.add_argument("--max-norm", type=int, help="give up after this norm")
    dafc.add_argument("--timeout", type=float, metavar="SECONDS", help="give up after this time")

    domain = command("domain", _domain, "find the exact domain, generators and invariants")
    _add_group_options(domain)
    domain.add_argument("--max-covolume", type=float, help="raise the limit on the group's size")

    for subparser in (dafc, domain):
        subparser.add_argument("--threads", type=int, help="default: one for each core, up to 8")

    units = command("units", _units, "find generators of the units of a group ring or an order")
    units.add_argument(
        "group",
        metavar="GROUP",
        help="a SmallGroup such as 24,3, or S3, D8, Q8xC3; or gl:3, bianchi:5, ... for its order",
    )
    units.add_argument(
        "--whole", action="store_true", help="all units, not only up to finite index"
    )
    units.add_argument("--max-classes", type=float, help="raise the limit on the perfect forms")
    _add_export_option(units)

    voronoi = command("voronoi", _voronoi, "find the perfect forms of the units of an order")
    add = voronoi.add_argument
    add(
        "group",
        metavar="GROUP",
        help="gl:4 for GL_4(Z); or bianchi:5, maximal:6, ... for its order",
    )
    add("--checkpoint", metavar="FILE", help="save the state here, and resume from it")
    add("--output", metavar="FILE", help="write a certificate of the whole unit group")
    add("--max-classes", type=float, help="raise the limit on the perfect forms")
    voronoi.set_defaults(export=[])

    add_homology_options(command("homology", run_homology, "find the homology in every degree"))
    add_hecke_options(command("hecke", run_hecke, "find the systems of Hecke eigenvalues"))

    verify = command("verify", _verify, "prove the claim of a certificate again")
    verify.add_argument("file", metavar="FILE")
    verify.add_argument("--engine", choices=("normaliz", "ppl"), help="what finds the rays")

    many = command("census", _census, "tabulate covolume, cusps and abelianisation of many groups")
    many.add_argument("file", metavar="FILE", help="one group a line; # starts a comment")
    many.add_argument("--betti-numbers", action="store_true", help="add a column with them")
    many.add_argument("--jobs", type=int, help="processes at once (default: all processors)")
    many.add_argument("--timeout", type=float, metavar="SECONDS", help="limit for each group")
    many.add_argument(
        "--output", metavar="TABLE", help="keep the table here; a rerun skips finished rows"
    )
    many.add_argument(
        "--format", choices=FORMATS, help="default: as TABLE's name suggests, else csv"
    )
    return parser


def _join_level(words: Sequence[str]) -> list[str]:
    """argparse would take the level ``-1+i`` for an option."""
    joined: list[str] = []
    for word in words:
        if joined[-1:] == ["--level"] and re.match("-[^-]", word):
            word = f"{joined.pop()}={word}"
        joined.append(word)
    return joined


def _report(error: Exception) -> int:
    """Print an error, and return the exit status. Only an internal error gets a traceback."""
    is_expected = is_refusal(error) or isinstance(error, OSError)
    if not is_expected and not isinstance(error, MemoryError):
        traceback.print_exception(error)
    print(f"sage-vahlen: {failure_message(error)}", file=sys.stderr)
    return _BAD_INPUT if is_expected and not isinstance(error, VahlenError) else _FAILED


def main(words: Sequence[str] | None = None) -> int:
    arguments = _parser().parse_args(_join_level(sys.argv[1:] if words is None else words))
    show_progress(not arguments.quiet)
    try:
        use_threads(arguments.threads)
        with _naming_shell_options():
            status = arguments.run(arguments)
        sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        print("sage-vahlen: interrupted", file=sys.stderr)
        return _INTERRUPTED
    except BrokenPipeError:
        # The reader has gone; keep Python from complaining as it closes the stream.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _FAILED
    except Exception as error:
        return _report(error)

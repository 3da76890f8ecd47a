"""
The table of the commands of ``sage-vahlen``, and what happens around each of them.

:func:`main` reads the command line, runs one command, and turns whatever goes wrong into a message
and an exit status. A command is a function that takes the parsed arguments, prints its results, and
returns the exit status. It refuses bad input by raising ``ValueError``.

A *refusal* is an error whose message the package wrote for the user (``support/refusals.py``).
Among them, a ``VahlenError`` says why a valid question got no answer. An error that is no refusal,
and does not come from the operating system or a lack of memory, is an *internal error*: a bug.
"""

from __future__ import annotations

import argparse
import os
import re
import sys
import traceback
from collections.abc import Sequence

from ..certificates.checker import verify_certificate
from ..support.errors import TooLargeError, VahlenError
from ..support.progress import show_progress
from ..support.refusals import failure_message, is_refusal
from ..support.threads import use_threads
from ..support.version import VERSION
from .census.command import add_census_options, run_census
from .generators import (
    add_dafc_options,
    add_domain_options,
    add_units_options,
    add_voronoi_options,
    run_dafc,
    run_domain,
    run_units,
    run_voronoi,
)
from .homology import add_hecke_options, add_homology_options, run_hecke, run_homology

#: The exit status when there is no answer: a limit was reached, a check failed, or there is a bug.
_FAILED = 1
#: The exit status for a wrong name, option or path. argparse uses the same number.
_BAD_INPUT = 2
#: The exit status after Ctrl-C, which by the custom of shells is 128 plus the number of SIGINT.
_INTERRUPTED = 130

#: The message of a ``TooLargeError`` advises what to type in Sage. Each key is such a piece of
#: advice, and its value is printed in its place.
_ADVICE_FOR_THE_SHELL = {
    "dirichlet_domain(max_covolume=...)": "--max-covolume",
    "max_classes=...": "--max-classes",
    "finite_index_gens()": "Leaving out --whole",
}


def add_verify_options(parser: argparse.ArgumentParser) -> None:
    """Add the certificate's file, and the choice of library for the extreme rays of cones."""
    parser.add_argument("file", metavar="FILE")
    parser.add_argument("--engine", choices=("normaliz", "ppl"), help="what finds the rays")


def run_verify(arguments: argparse.Namespace) -> int:
    """Check a certificate, the file that ``--output`` writes, and print the claim it proves."""
    print(verify_certificate(arguments.file, arguments.engine))
    return 0


#: For each command, what adds its options to a parser, what runs it, and its line in the help.
_COMMANDS = {
    "dafc": (add_dafc_options, run_dafc, "find generators of a subgroup of finite index"),
    "domain": (add_domain_options, run_domain, "find the exact domain, generators and invariants"),
    "units": (
        add_units_options,
        run_units,
        "find generators of the units of a group ring or an order",
    ),
    "voronoi": (
        add_voronoi_options,
        run_voronoi,
        "find the perfect forms of the units of an order",
    ),
    "homology": (add_homology_options, run_homology, "find the homology in every degree"),
    "hecke": (add_hecke_options, run_hecke, "find the systems of Hecke eigenvalues"),
    "verify": (add_verify_options, run_verify, "prove the claim of a certificate again"),
    "census": (
        add_census_options,
        run_census,
        "tabulate covolume, cusps and abelianisation of many groups",
    ),
}


def _parser() -> argparse.ArgumentParser:
    """Return the parser of the command line. In its result, ``run`` is the chosen command."""
    parser = argparse.ArgumentParser(
        prog="sage-vahlen",
        description="Exact generators and fundamental domains of arithmetic hyperbolic groups.",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {VERSION}")
    # Code that the commands share reads these options, which only some commands have.
    parser.set_defaults(threads=None, checkpoint=None, output=None, export=[], projective=False)
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, (add_options, run, summary) in _COMMANDS.items():
        subparser = subparsers.add_parser(name, help=summary, description=summary)
        subparser.add_argument("--quiet", action="store_true", help="show no progress")
        subparser.set_defaults(run=run)
        add_options(subparser)
    return parser


def _join_negative_level(words: Sequence[str]) -> list[str]:
    """Turn ``--level -1+i`` into ``--level=-1+i``, or argparse takes the level for an option."""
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
    message = failure_message(error)
    if isinstance(error, TooLargeError):
        for in_sage, in_shell in _ADVICE_FOR_THE_SHELL.items():
            message = message.replace(in_sage, in_shell)
    print(f"sage-vahlen: {message}", file=sys.stderr)
    return _BAD_INPUT if is_expected and not isinstance(error, VahlenError) else _FAILED


def main(words: Sequence[str] | None = None) -> int:
    """
    Run the command that these words, or else ``sys.argv``, ask for, and return the exit status.

    For ``--help`` and for an unknown option, argparse raises ``SystemExit`` instead.
    """
    arguments = _parser().parse_args(_join_negative_level(sys.argv[1:] if words is None else words))
    show_progress(not arguments.quiet)
    try:
        use_threads(arguments.threads)
        status = arguments.run(arguments)
        # A pipe that was closed must show itself here, and not as Python exits.
        sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        print("sage-vahlen: interrupted", file=sys.stderr)
        return _INTERRUPTED
    except BrokenPipeError:
        # The program that read our output has gone. Send the rest to the null device, or Python
        # would report the same error again as it closes the stream.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _FAILED
    except Exception as error:
        return _report(error)

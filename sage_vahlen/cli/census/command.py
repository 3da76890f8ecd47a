"""
The command ``census`` of the shell, which ``cli/commands.py`` calls.

A census is a table of the invariants of many groups, with one row for each group.
"""

from __future__ import annotations

import argparse
import sys

from .group_list import read_group_list
from .run import census
from .table import FORMATS, format_of, format_rows


def add_census_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="one group a line; # starts a comment")
    add("--betti-numbers", action="store_true", help="add a column with them")
    add("--jobs", type=int, help="processes at once (default: all processors)")
    add("--timeout", type=float, metavar="SECONDS", help="limit for each group")
    add("--output", metavar="TABLE", help="keep the table here; a rerun skips finished rows")
    add("--format", choices=FORMATS, help="default: as TABLE's name suggests, else csv")


def run_census(arguments: argparse.Namespace) -> int:
    """Print the table of the groups in a file. Return 1 if some row failed, and otherwise 0."""
    # This maps the name of each group to its line in the file. The census runs over the names.
    line_numbers = read_group_list(arguments.file)
    table_format = format_of(arguments.output, arguments.format)
    rows = census(
        line_numbers,
        jobs=arguments.jobs,
        timeout=arguments.timeout,
        output=arguments.output,
        format=table_format,
        betti_numbers=arguments.betti_numbers,
    )
    print(format_rows(rows, table_format), end="")
    failed = [row for row in rows if row["status"] != "ok"]
    for row in failed:
        place = f"{arguments.file}, line {line_numbers[row['group']]}"
        print(f"sage-vahlen: {place}: {row['group']}: {row['message']}", file=sys.stderr)
    return 1 if failed else 0

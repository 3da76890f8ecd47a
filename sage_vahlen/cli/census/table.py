"""The table of a census, in memory, as CSV and as JSON lines."""

from __future__ import annotations

import csv
import io
import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from sage.all import latex, table

from ...support.files import FilePath
from ...support.kinds import Document

Row = Document

COLUMNS = (
    "group",
    "status",
    "covolume",
    "covolume_approximation",
    "cusps",
    "abelian_invariants",
    "projective_abelian_invariants",
    "seconds",
    "message",
)
#: The column that a table has only if it was asked for.
BETTI = "betti_numbers"
FORMATS = ("csv", "jsonl")
# In CSV these are plain text, and the other columns are JSON values.
TEXT_COLUMNS = ("group", "status", "covolume", "message")


def new_row(**fields: object) -> Row:
    return dict.fromkeys(COLUMNS) | fields


def format_of(path: FilePath | None, given: str | None) -> str:
    if given is not None and given not in FORMATS:
        raise ValueError(f"unknown format {given!r}; choose csv or jsonl")
    is_json = path is not None and Path(path).suffix.lower() in (".jsonl", ".json", ".ndjson")
    return given or ("jsonl" if is_json else "csv")


def cell_text(row: Row, column: str) -> str:
    value = row.get(column)
    return "" if value is None else value if column in TEXT_COLUMNS else json.dumps(value)


def _further_columns(rows: list[Row]) -> list[str]:
    return [BETTI] if any(BETTI in row for row in rows) else []


def format_rows(rows: Iterable[Row], form: str) -> str:
    if form == "jsonl":
        return "".join(json.dumps(row) + "\n" for row in rows)
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    listed = list(rows)
    columns = [*COLUMNS, *_further_columns(listed)]
    writer.writerows([columns, *([cell_text(row, c) for c in columns] for row in listed)])
    return text.getvalue()


class CensusTable(list[Row]):
    r"""
    The rows of a :func:`census`: a list of dictionaries that prints as a table.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: rows = census(["vahlen:1"])
        sage: print(rows.to_csv())
        group,status,covolume,covolume_approximation,cusps,abelian_invariants,projective_abel...
        vahlen:1,ok,1/3*pi,1.0471975511965...,1,[12],[6],...
    """

    def _table(self) -> Any:
        columns = (
            "group",
            "status",
            "covolume",
            "cusps",
            "abelian_invariants",
            *_further_columns(self),
        )
        return table(
            [columns, *([cell_text(row, c) for c in columns] for row in self)], header_row=True
        )

    def __repr__(self) -> str:
        return str(self._table())

    def _latex_(self) -> str:
        return latex(self._table())

    def to_csv(self) -> str:
        r"""
        The table as CSV, with a header.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: census([]).to_csv().split(",")[:3]
            ['group', 'status', 'covolume']
        """
        return format_rows(self, "csv")

    def to_json_lines(self) -> str:
        r"""
        The table as one JSON object a line.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: print(census(["vahlen:0"]).to_json_lines())
            {"group": "vahlen:0", "status": "error", ... "message": "n must be at least 1, not 0"}
        """
        return format_rows(self, "jsonl")

"""
The table of a census: its columns, and how it prints in Sage, as CSV and as JSON lines.

A *census* lists the invariants of many groups, with one row for each group.

A row is a dictionary of plain JSON values, so it can pass between processes and into a file as it
is. The columns are a stored format, which ``docs/formats.rst`` describes.
"""

from __future__ import annotations

import csv
import io
import json
from collections.abc import Sequence
from pathlib import Path

from sage.all import latex, table

from ...support.files import FilePath
from ...support.kinds import Document

#: The values of one group by column. ``None`` stands for an empty cell.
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
#: The one *extra column*: a table has it only if it was asked for.
BETTI = "betti_numbers"
#: In CSV these columns are plain text, and the others are JSON values.
TEXT_COLUMNS = ("group", "status", "covolume", "message")
FORMATS = ("csv", "jsonl")


def new_row(**values: object) -> Row:
    """Return a row with these values, and with ``None`` in the rest of ``COLUMNS``."""
    return dict.fromkeys(COLUMNS) | values


def format_of(path: FilePath | None, chosen: str | None) -> str:
    """Return the format that the user has chosen, or else the one that the file's name suggests."""
    if chosen is not None and chosen not in FORMATS:
        raise ValueError(f"unknown format {chosen!r}; choose csv or jsonl")
    is_json = path is not None and Path(path).suffix.lower() in (".jsonl", ".json", ".ndjson")
    return chosen or ("jsonl" if is_json else "csv")


def cell_text(row: Row, column: str) -> str:
    """Return a value of a row as CSV and the printed table show it."""
    value = row.get(column)
    if value is None:
        return ""
    return value if column in TEXT_COLUMNS else json.dumps(value)


def _grid(rows: Sequence[Row], *columns: str) -> list[Sequence[str]]:
    """
    Return a header, and then for each row the texts of its cells in ``columns``.

    A column of Betti numbers is added if some row has one.
    """
    if any(BETTI in row for row in rows):
        columns += (BETTI,)
    return [columns, *([cell_text(row, column) for column in columns] for row in rows)]


def format_rows(rows: Sequence[Row], table_format: str) -> str:
    """Return the text of a new table with these rows, in one of the ``FORMATS``."""
    if table_format == "jsonl":
        return "".join(json.dumps(row) + "\n" for row in rows)
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(_grid(rows, *COLUMNS))
    return text.getvalue()


class CensusTable(list[Row]):
    r"""
    The result of a :func:`census`: a list of dictionaries, one for each group.

    It prints as a table of the main columns.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: rows = census(["vahlen:1"])
        sage: rows[0]["covolume"], rows[0]["abelian_invariants"]
        ('1/3*pi', [12])
        sage: print(rows.to_csv())
        group,status,covolume,covolume_approximation,cusps,abelian_invariants,projective_abel...
        vahlen:1,ok,1/3*pi,1.0471975511965...,1,[12],[6],...
    """

    def _table(self) -> table:
        grid = _grid(self, "group", "status", "covolume", "cusps", "abelian_invariants")
        return table(grid, header_row=True)

    def __repr__(self) -> str:
        return str(self._table())

    def _latex_(self) -> str:
        return latex(self._table())

    def to_csv(self) -> str:
        r"""
        Return the table with all its columns as CSV.

        OUTPUT: a string, with a header and then a line for each row

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: census([]).to_csv().split(",")[:3]
            ['group', 'status', 'covolume']
        """
        return format_rows(self, "csv")

    def to_json_lines(self) -> str:
        r"""
        Return the table with all its columns as JSON lines.

        OUTPUT: a string, with one JSON object on a line for each row

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: print(census(["vahlen:0"]).to_json_lines())
            {"group": "vahlen:0", "status": "error", ... "message": "n must be at least 1, not 0"}
        """
        return format_rows(self, "jsonl")

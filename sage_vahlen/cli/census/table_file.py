"""
Keep the table of a census in a file that the user may edit, even while the census runs.

Only the rows that are computed change, and only in the census's own columns. Everything else is
written back as it was read, in the same encoding and with the same line ends. A file that cannot
be read as a census table is refused, so that it is never overwritten. ``run.py`` uses this module.

A *census* is a table of the invariants of many groups, with one row for each group, and a row is
*finished* if its status is ``ok``. A *layout* (``layouts.py``) cuts the text into *records*: pieces
that are one row, an empty line, or the header, and that join to give the text back. The *key* of a
row is the name of its group in a standard spelling. A record has its ``text`` as it stands in the
file, and its ``cells`` by column.
"""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Mapping
from pathlib import Path

from ...support.errors import FileFormatError
from ...support.files import FilePath, read_bytes, write_atomically
from ...support.text import encoding_of, split_lines
from .cells import bare_text, finished_row
from .layouts import CsvLayout, JsonLinesLayout, row_key
from .table import COLUMNS, Row

#: Two finished rows of one group must agree in these columns. The others may be rounded or vary.
_EXACT_COLUMNS = ("covolume", "cusps", "abelian_invariants", "projective_abelian_invariants")


class TableFile:
    """
    The census table at ``path``, which need not exist yet.

    ``table_format`` is ``"csv"`` or ``"jsonl"``, and ``extra_columns`` are read and written besides
    the usual ones. Every method raises ``FileFormatError`` for a file that it cannot understand.
    """

    def __init__(self, path: FilePath, table_format: str, extra_columns: tuple[str, ...]) -> None:
        self._path = path
        self._format = table_format
        self._extra_columns = extra_columns
        self._load(self._on_disk())

    def _on_disk(self) -> bytes:
        """Return the present content of the file, which is empty if there is no file."""
        return read_bytes(self._path) if Path(self._path).is_file() else b""

    def _refusal(self, line_number: int, cause: str) -> FileFormatError:
        """Return the error that says why this line of the file cannot be understood."""
        place = f"{self._path}, line {line_number}"
        return FileFormatError(f"{place}: {cause}; the file is left as it is")

    def _load(self, data: bytes) -> None:
        """Cut the file's content into records, and note what is needed to write it back alike."""
        self._data = data
        self._encoding = encoding_of(data)
        try:
            text = data.decode(self._encoding)
        except UnicodeError:
            # Whatever the true encoding is, Latin-1 takes every byte to a character and back.
            self._encoding = "latin-1"
            text = data.decode("latin-1")

        # Set aside a byte-order mark, which in Latin-1 is three characters, and drop DOS's Ctrl-Z.
        self._byte_order_mark = next(filter(text.startswith, ("\ufeff", "\xef\xbb\xbf", "")))
        text = text.removeprefix(self._byte_order_mark).rstrip("\x1a")
        first_newline = re.search(r"\r\n|\r|\n", text)
        self._newline = first_newline[0] if first_newline else "\n"

        # An empty file is a table with no rows. Every line must be ended, for rows to follow it.
        if not text.strip():
            text = "" if self._format == "jsonl" else ",".join(COLUMNS)
        if text and text[-1] not in "\r\n":
            text += self._newline

        self._layout: JsonLinesLayout | CsvLayout = (
            JsonLinesLayout() if self._format == "jsonl" else CsvLayout(self._extra_columns)
        )
        try:
            self._records = list(self._layout.read(split_lines(text)))
        except (ValueError, csv.Error, RecursionError) as error:
            cause = f"{error}, so this is no census table in the format {self._format}"
            raise self._refusal(self._layout.line_number, cause) from None

    def finished_rows(self, names: Iterable[str]) -> dict[str, Row]:
        """
        Return the rows of the groups with these names whose status is ``ok``, by name.

        The rows of other groups are not checked, so they may hold anything.
        """
        name_of_key = {row_key(name): name for name in names}
        rows: dict[str, Row] = {}
        line_numbers: dict[str, int] = {}
        for record in self._records:
            if record.key not in name_of_key:
                continue
            name = name_of_key[record.key]
            try:
                # The result is None for a row that is not finished and may be overwritten.
                row = finished_row(record.cells, self._layout.decimal_mark, self._extra_columns)
            except ValueError as error:
                advice = "mend the row, or set its status to error to have it computed again"
                raise self._refusal(record.line_number, f"{error}; {advice}") from None
            if row is not None:
                # If a group has several finished rows, the first counts, and the others must agree.
                first = rows.setdefault(name, row | {"group": name})
                first_line = line_numbers.setdefault(name, record.line_number)
                if any(first[column] != row[column] for column in _EXACT_COLUMNS):
                    cause = f"{name} has other results in line {first_line}"
                    raise self._refusal(record.line_number, cause)
        return rows

    def save(self, rows: Mapping[str, Row]) -> None:
        """
        Write each of these rows over the group's old row, or else after the last row of the table.

        ``rows`` has the names of the groups as keys. The records are not updated by this call, so
        each call must be given all the rows that were computed so far.
        """
        data = self._on_disk()
        if data != self._data:
            # Someone has edited the table while the census runs.
            self._load(data)

        # Rewrite the rows that the table has. New rows will go to the position ``end``: after the
        # header and every row with a status, but before any totals or notes at the foot.
        computed = {row_key(name): row for name, row in rows.items()}
        texts = []
        end = 1 if self._format == "csv" else 0
        for record in self._records:
            if record.key in computed:
                texts.append(self._line(computed[record.key], record.text))
            else:
                texts.append(record.text)
            if record.key in computed or bare_text(record.cells.get("status")):
                end = len(texts)
        present = {record.key for record in self._records}
        texts[end:end] = [self._line(row) for key, row in computed.items() if key not in present]

        # A table in JSON lines with no rows is empty, but its file is made all the same.
        data = (self._byte_order_mark + "".join(texts)).encode(self._encoding, "backslashreplace")
        if data != self._data or not data:
            write_atomically(self._path, data)
            self._data = data

    def _line(self, row: Row, old_text: str = "") -> str:
        """Return the line of ``row``, which keeps what the user has added to its ``old_text``."""
        return self._layout.write(row, old_text) + self._newline

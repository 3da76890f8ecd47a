"""
Split the text of a census table into rows, and write a row in the manner of the rest of the table.

A *census* is a table of the invariants of many groups, with one row for each group. The user may
edit it, even in a spreadsheet. Its *decimal mark* is the sign before the decimals of its numbers, a
point or a comma.

There is a class for each format, CSV and JSON lines. Its method ``read`` cuts the whole text into
pieces, the :class:`TableRecord` objects, so that joining their texts gives the table back. Its
method ``write`` makes the new text of one row from the old, and keeps whatever the user has added
to the row.

``table_file.py`` uses these classes, and deals with bytes, encodings and line ends itself.
"""

from __future__ import annotations

import csv
import io
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from ...files.names import standard_name
from ...support.text import split_lines, visible
from .cells import DECIMAL_COLUMNS, DELIMITERS, RESULT_COLUMNS, bare_text, decimal_marks
from .table import COLUMNS, Row, cell_text

#: A CSV file whose header lacks one of these columns is refused.
_REQUIRED_COLUMNS = ("group", "status", "covolume", *RESULT_COLUMNS)


def row_key(name: object) -> str:
    """
    Return the text by which a group's row is found, whichever way its name is spelt.

    For a name such as ``bianchi:5`` this is the standard spelling. Any other name is only stripped
    of spaces and of the marks that a spreadsheet adds.
    """
    try:
        return standard_name(bare_text(name))
    except ValueError:
        return bare_text(name)


@dataclass
class TableRecord:
    """Consecutive lines of a table: one row, an empty line, or the header with all above it."""

    #: The number of the first line, counted from 1.
    line_number: int
    #: The lines as they stand in the file, with their line ends.
    text: str
    #: The row's cells by column, not yet checked. It is empty if the record is no row.
    cells: Row = field(default_factory=dict)

    @cached_property
    def key(self) -> str | None:
        """The :func:`row_key` of the row's group, or ``None`` if the record is no row."""
        return row_key(self.cells.get("group")) if self.cells else None


class JsonLinesLayout:
    """A table with one JSON object on each line that is not empty."""

    decimal_mark: str | None = "."
    #: The line that is being read. If ``read`` raises ``ValueError``, this line is the cause.
    line_number = 1

    def read(self, lines: list[str]) -> Iterator[TableRecord]:
        """Yield a record for each line."""
        for self.line_number, text in enumerate(lines, 1):
            cells = {}
            # ``visible`` removes the invisible characters that editors put in.
            if visible(text).strip():
                try:
                    cells = json.loads(visible(text))
                except json.JSONDecodeError as error:
                    raise ValueError(f"it is no JSON object: {error.msg}") from None
                if not isinstance(cells, dict) or not isinstance(cells.get("group"), str):
                    raise ValueError('it is no JSON object with the name of a "group"')
                if "status" not in cells:
                    raise ValueError('it has no "status"')
            yield TableRecord(self.line_number, text, cells)

    def write(self, row: Row, old_text: str) -> str:
        """Return the text of ``row``, with no line end. ``old_text`` is empty for a new row."""
        cells = json.loads(visible(old_text) or "{}")
        # The user's spelling of the name stays.
        cells |= row | {"group": cells.get("group", row["group"])}
        # Characters outside ASCII are escaped unless the old line had some, so the file's encoding
        # can hold the new line.
        return json.dumps(cells, ensure_ascii=old_text.isascii())


class CsvLayout:
    """
    A table in CSV, whose delimiter, order of columns and decimal mark are learnt by ``read``.

    ``extra_columns`` are wanted besides ``COLUMNS``, and are added to a header that lacks them.
    """

    #: The table's decimal mark, or ``None`` if the numbers in the table do not decide it.
    decimal_mark: str | None = "."
    #: The line that is being read. If ``read`` raises an error, this line is the cause.
    line_number = 1

    def __init__(self, extra_columns: tuple[str, ...]) -> None:
        self._extra_columns = extra_columns
        # The census reads and writes these columns. Any others belong to the user.
        self._columns = (*COLUMNS, *extra_columns)

    def _split(self, text: str, strict: bool = False) -> list[str]:
        """Return the cells of one row. With ``strict``, bad quoting raises ``csv.Error``."""
        lines = split_lines(text)
        reader = csv.reader(lines, delimiter=self._delimiter, skipinitialspace=True, strict=strict)
        return next(reader, [])

    def _find_header(self, lines: list[str]) -> None:
        """
        Set ``line_number``, ``_delimiter`` and ``_header`` to those of the table's header.

        The header is the first line that, with some delimiter, has the column ``group`` and another
        of the ``COLUMNS``. ``_header`` lists its cells, with "Abelian invariants" respelt as
        ``abelian_invariants``.
        """
        for self.line_number, text in enumerate(lines, 1):
            for self._delimiter in DELIMITERS:
                names = (bare_text(cell).lower() for cell in self._split(visible(text)))
                self._header = [re.sub(r"[\s_-]+", "_", name) for name in names]
                if "group" in self._header and len(set(COLUMNS).intersection(self._header)) > 1:
                    if missing := [name for name in _REQUIRED_COLUMNS if name not in self._header]:
                        raise ValueError(f"there is no column {', '.join(missing)}")
                    if twice := [name for name in self._columns if self._header.count(name) > 1]:
                        raise ValueError(f"the column {twice[0]} is there twice")
                    return
        self.line_number = 1
        raise ValueError(f"no line from here on is a header with {', '.join(_REQUIRED_COLUMNS)}")

    def _add_extra_columns(self, lines: list[str]) -> str:
        """
        Add the missing extra columns to ``_header``, and return the new text of the header line.

        ``lines`` are the old header line and all the lines below it.
        """
        missing = [name for name in self._extra_columns if name not in self._header]
        if not missing:
            return lines[0]
        # A row may have notes beyond the end of the header. The new columns lie beyond those.
        width = max(map(len, csv.reader(lines, delimiter=self._delimiter, skipinitialspace=True)))
        added = [""] * (width - len(self._header)) + missing
        self._header += added
        text = lines[0].rstrip("\r\n")
        return self._delimiter.join([text, *added]) + lines[0].removeprefix(text)

    def read(self, lines: list[str]) -> Iterator[TableRecord]:
        """Yield a record for the header with the lines above it, and then one for each row."""
        self._find_header(lines)
        start = self.line_number
        header = self._add_extra_columns(lines[start - 1 :])
        yield TableRecord(1, "".join(lines[: start - 1]) + header)

        # A quoted cell may run over several lines, so ask the reader how many it has taken.
        reader = csv.reader(lines[start:], delimiter=self._delimiter, skipinitialspace=True)
        self.line_number += 1
        numbers = []
        for texts in reader:
            text = "".join(lines[self.line_number - 1 : start + reader.line_num])
            # A stray quotation mark also gives a cell of several lines, which swallows later rows.
            if re.search("[\r\n]", "".join(texts)):
                try:
                    self._split(text, strict=True)
                except csv.Error:
                    raise ValueError("a quotation mark is not closed") from None
            # Only the census's own columns are read. The user's columns stay in the record's text.
            cells = {name: cell for name, cell in zip(self._header, texts) if name in self._columns}
            numbers += [cells.get(column, "") for column in DECIMAL_COLUMNS]
            yield TableRecord(self.line_number, text, cells)
            self.line_number = start + reader.line_num + 1

        # If no number shows the decimal mark, commas between the cells mean that it is the point.
        marks = decimal_marks(numbers) or ({"."} if self._delimiter == "," else set())
        self.decimal_mark = marks.pop() if len(marks) == 1 else None

    def write(self, row: Row, old_text: str) -> str:
        """Return the text of ``row``, with no line end. ``old_text`` is empty for a new row."""
        cells = self._split(old_text)
        cells += [""] * (len(self._header) - len(cells))
        for k, column in enumerate(self._header):
            # The user's own columns stay, and so does the user's spelling of the name.
            if column in self._columns and not (old_text and column == "group"):
                cells[k] = cell_text(row, column)
                if column in DECIMAL_COLUMNS:
                    cells[k] = cells[k].replace(".", self.decimal_mark or ".")
        text = io.StringIO()
        csv.writer(text, delimiter=self._delimiter).writerow(cells)
        return text.getvalue().removesuffix("\r\n")

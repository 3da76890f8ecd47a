"""
Read the list of groups for the command ``census``, as typed by hand or saved by a spreadsheet.

The file has one name a line, and ``#`` starts a comment. Or it is a table whose header has a column
``group``, and then only that column is read.

A name is short, such as ``bianchi:5``. Its *standard name* is the one spelling that all ways to
type it share (``files/names.py``). An *entry* is the text of a line or a cell that should be a
name.
"""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator

from ...files.names import standard_name
from ...support.errors import FileFormatError
from ...support.files import FilePath, read_bytes
from ...support.refusals import is_refusal
from ...support.text import encoding_of, split_lines, visible
from .cells import DELIMITERS

#: The number of bad lines that the error quotes. Any others are only counted.
_MAX_SHOWN_ERRORS = 10


def _entry(text: str) -> str:
    """Return a line or a cell without its comment, and without what a spreadsheet adds."""
    # A spreadsheet quotes a name that has a comma, and may add empty cells.
    return text.partition("#")[0].strip().rstrip(",;").strip().strip("\"'\u201c\u201d")


def _column_entries(
    lines: list[str], start: int, delimiter: str, column: int
) -> Iterator[tuple[int, str]]:
    """Yield the line number and the entry in ``column`` of each row of CSV in ``lines[start:]``."""
    reader = csv.reader(lines[start:], delimiter=delimiter, skipinitialspace=True, strict=True)
    number = start + 1
    for cells in reader:
        if column < len(cells) and not "".join(cells).lstrip().startswith("#"):
            yield number, _entry(cells[column])
        # A quoted cell may run over several lines, so ask the reader how many it has taken.
        number = start + reader.line_num + 1


def _entries(lines: list[str]) -> Iterator[tuple[int, str]]:
    """
    Yield a pair for each entry: the number of its line, counted from 1, and the entry, which may be
    empty.
    """
    for number, line in enumerate(lines, 1):
        # Skip the header of a single column, and the line by which Excel names the delimiter.
        if re.fullmatch("group|sep=.?", _entry(line).lower()):
            continue
        for delimiter in DELIMITERS:
            header = [_entry(cell) for cell in line.partition("#")[0].lower().split(delimiter)]
            # This line is the header of a table, so all the remaining lines are its rows.
            if "group" in header:
                yield from _column_entries(lines, number, delimiter, header.index("group"))
                return
        yield number, _entry(line)


def read_group_list(path: FilePath) -> dict[str, int]:
    """
    Return the standard name of each group in a file, with the number of the first line that has it.

    If there are lines that name no group, one ``FileFormatError`` reports them together.
    """
    data = read_bytes(path)
    # A byte that cannot be decoded becomes a replacement character, which is harmless in a comment.
    # ``visible`` drops the invisible characters that editors put in.
    lines = split_lines(visible(data.decode(encoding_of(data), errors="replace")))
    line_numbers: dict[str, int] = {}
    errors = []
    try:
        entries = list(_entries(lines))
    except csv.Error as error:
        raise FileFormatError(f"{path} is no list of groups: {error}") from None
    for number, text in entries:
        if text:
            try:
                line_numbers.setdefault(standard_name(text), number)
            except ValueError as error:
                # An error whose message was not written for the user is a bug, and no bad line.
                if not is_refusal(error):
                    raise
                errors.append(f"{path}, line {number}: {error}")
    if len(errors) > _MAX_SHOWN_ERRORS:
        errors[_MAX_SHOWN_ERRORS:] = [f"and {len(errors) - _MAX_SHOWN_ERRORS} more"]
    if errors:
        raise FileFormatError("\n".join(errors))
    if not line_numbers:
        raise FileFormatError(f"{path} lists no groups")
    return line_numbers

"""A list of group names, typed by hand or saved by a spreadsheet."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator

from ...support.errors import FileFormatError
from ...support.files import FilePath, read_bytes
from ...support.refusals import is_refusal
from ...support.text import encoding_of, split_lines, visible
from .cells import DELIMITERS
from .names import standard_name

_SHOWN_ERRORS = 10


def _entry(text: str) -> str:
    # A spreadsheet quotes a name that has a comma, and may add empty cells.
    return text.partition("#")[0].strip().rstrip(",;").strip().strip("\"'\u201c\u201d")


def _entries(lines: list[str]) -> Iterator[tuple[int, str]]:
    """Each line is an entry, until a header says which column holds the entries."""
    for number, line in enumerate(lines, 1):
        text = _entry(line).lower()
        for delimiter in DELIMITERS if text != "group" else ():
            header = [_entry(cell) for cell in line.partition("#")[0].lower().split(delimiter)]
            if "group" in header:
                column, start = header.index("group"), number
                reader = csv.reader(
                    lines[start:], delimiter=delimiter, skipinitialspace=True, strict=True
                )
                for cells in reader:
                    if not "".join(cells).lstrip().startswith("#"):
                        yield number + 1, _entry("".join(cells[column : column + 1]))
                    number = start + reader.line_num
                return
        if text != "group" and not re.fullmatch("sep=.?", text):
            yield number, _entry(line)


def read_group_list(path: FilePath) -> dict[str, int]:
    """The standard name of each group in a file, with the number of its first line."""
    names: dict[str, int] = {}
    errors = []
    data = read_bytes(path)
    # A byte that is no text becomes a replacement character, which is harmless in a comment.
    lines = split_lines(visible(data.decode(encoding_of(data), errors="replace")))
    try:
        entries = list(_entries(lines))
    except csv.Error as error:
        raise FileFormatError(f"{path} is no list of groups: {error}") from None
    for number, text in entries:
        if text:
            try:
                names.setdefault(standard_name(text), number)
            except ValueError as error:
                if not is_refusal(error):
                    raise
                errors.append(f"{path}, line {number}: {error}")
    if errors:
        more = [f"and {len(errors) - _SHOWN_ERRORS} more"] if len(errors) > _SHOWN_ERRORS else []
        raise FileFormatError("\n".join(errors[:_SHOWN_ERRORS] + more))
    if not names:
        raise FileFormatError(f"{path} lists no groups")
    return names

"""
Read the values of a census row from cells that a spreadsheet may have rewritten.

A *census* is a table of the invariants of many groups, with one row for each group. A row is
*finished* if its status is ``ok``.

A spreadsheet saves numbers as its country writes them: ``1234.5`` may come back as ``1.234,5`` or
``1,234.50``, and ``2`` as ``2,00``. The *decimal mark* of a table is its sign before the decimals,
a point or a comma. A number that could be read in two ways is refused, and never guessed.

``table_file.py`` calls :func:`finished_row` to learn which rows need not be computed again.
"""

from __future__ import annotations

import json
import re
import unicodedata
from collections.abc import Iterable

from ...files.names import parse_name
from ...support.text import visible
from .table import BETTI, TEXT_COLUMNS, Row, new_row

#: The characters that may separate the cells of a CSV file, in the order in which they are tried.
DELIMITERS = ",;\t|"
#: The columns whose numbers are written with the table's decimal mark.
DECIMAL_COLUMNS = ("covolume_approximation", "seconds")
_LIST_COLUMNS = ("abelian_invariants", "projective_abelian_invariants")
#: The columns that are filled in every finished row of a group on hyperbolic space. The exact
#: covolume is not required.
RESULT_COLUMNS = ("covolume_approximation", "cusps", *_LIST_COLUMNS)

#: The pattern of an integer in groups of three digits. The ``%s`` is for the sign between them.
_THOUSANDS = r"[1-9][0-9]{0,2}(?:%s[0-9]{3})+"
#: The most signs between thousands that one number may have. A number with more is refused: it is a
#: float whose point a spreadsheet has misread, so that its decimals were grouped as thousands.
_MAX_THOUSANDS_SIGNS = 3


def bare_text(cell: object) -> str:
    """
    Return a cell of CSV or a JSON value as a stripped text, which is empty for ``None``.

    A spreadsheet may write ``="text"`` or ``'text`` to keep a cell from being taken for a number.
    These marks are removed.
    """
    if cell is None:
        return ""
    # ``visible`` drops the invisible characters that editors put in.
    text = visible(cell if isinstance(cell, str) else json.dumps(cell))
    text = unicodedata.normalize("NFKC", text).strip()
    return re.sub(r"""^(?:="(.*)"|'(.*))$""", r"\1\2", text)


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """
    Return the set of the decimal marks that the numbers in ``cells`` show.

    A number such as ``4,250`` shows none, since its comma may separate thousands.
    """
    marks = set()
    for number in map(bare_text, cells):
        decimals = re.search(r"([.,])[0-9]+([eE].*)?$", number)
        if decimals and not re.fullmatch(_THOUSANDS % "[.,]", number):
            marks.add(decimals[1])
    return marks


def _read_number(text: str, mark: str | None) -> float:
    """
    Return the non-negative number in a cell, or raise ``ValueError``.

    ``mark`` is the table's decimal mark, or ``None`` if that is not known. It is used only if the
    number does not show its own.
    """
    # A space or an apostrophe can only separate thousands.
    text = re.sub(r"(?<=[0-9])[\s'\u2019](?=[0-9]{3}\b)", "", text)
    if own_marks := decimal_marks([text]):
        (mark,) = own_marks
    elif mark is None and re.search("[.,]", text):
        raise ValueError("its mark may be for decimals or for thousands")

    # Of the point and the comma, the one that is not the decimal mark separates thousands.
    mark, separator = (",", ".") if mark == "," else (".", ",")
    grouped = _THOUSANDS % re.escape(separator)
    # The three groups are the integer part, the decimals and the exponent.
    match = re.fullmatch(rf"([0-9]*|{grouped})(?:[{mark}]([0-9]*))?([eE][-+]?[0-9]+)?", text)
    if match is None or not (match[1] or match[2]):
        raise ValueError("it is no number")
    if match[1].count(separator) > _MAX_THOUSANDS_SIGNS:
        raise ValueError("a spreadsheet has taken its decimals for thousands")
    return float(text.replace(separator, "").replace(mark, "."))


def _read_cell(column: str, cell: object, mark: str | None) -> object:
    """Return the value of a cell in this column, or ``None`` if the cell is empty."""
    text = bare_text(cell)
    if not text:
        return None
    if column in TEXT_COLUMNS:
        return text.lower() if column == "status" else text
    if column in (*_LIST_COLUMNS, BETTI):
        # Other programs may have turned the integers into floats or strings.
        text = re.sub(r'\.0+\b|"', "", text)
        if not re.fullmatch(r"\[\s*([0-9]+(\s*[,;]\s*[0-9]+)*\s*)?\]", text):
            raise ValueError("it is no list such as [2, 6, 0]")
        return list(map(int, re.findall("[0-9]+", text)))
    number = _read_number(text, mark)
    if column == "cusps" and not number.is_integer():
        raise ValueError("it is no integer")
    return int(number) if column == "cusps" else number


def _is_hyperbolic_row(cells: Row) -> bool:
    """Return whether the row is that of a group with a covolume and cusps."""
    try:
        return parse_name(bare_text(cells.get("group"))).acts_on_hyperbolic_space()
    except ValueError:
        # The group was given as an object, so its name cannot be parsed. The row of a group that is
        # not hyperbolic has no number of cusps, and has a message.
        return bool(bare_text(cells.get("cusps"))) or not cells.get("message")


def finished_row(cells: Row, mark: str | None, extra_columns: Iterable[str]) -> Row | None:
    """
    Return the values of a stored row if its status is ``ok``, or ``None`` if it may be overwritten.

    ``cells`` are the row's cells by column, ``mark`` is the table's decimal mark if that is known,
    and ``extra_columns`` are read besides the usual ones. A row that is neither finished nor safe
    to overwrite raises ``ValueError``.
    """
    status = bare_text(cells.get("status")).lower()
    if status != "ok":
        # A row may be overwritten if it failed, or if the user has typed only the group's name.
        has_results = any(bare_text(cells.get(column)) for column in RESULT_COLUMNS)
        if status not in ("error", "timeout") and (status or has_results):
            raise ValueError(f"the status is {status!r}, and not ok, error or timeout")
        return None
    # A dictionary with the value None for each usual and each extra column.
    row = new_row(**dict.fromkeys(extra_columns))
    for column in row:
        try:
            row[column] = _read_cell(column, cells.get(column), mark)
            if row[column] is None and column in RESULT_COLUMNS and _is_hyperbolic_row(cells):
                raise ValueError("a row that is ok needs it")
        except ValueError as error:
            raise ValueError(f"{column} is {cells.get(column)!r:.60}: {error}") from None
    return row

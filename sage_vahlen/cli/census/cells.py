"""The values of a row, from cells that a spreadsheet may have rewritten."""

from __future__ import annotations

import json
import re
import unicodedata
from collections.abc import Iterable

from ...support.text import visible
from .names import acts_on_hyperbolic_space
from .table import BETTI, TEXT_COLUMNS, Row, new_row

DELIMITERS = ",;\t|"
STATUSES = ("ok", "error", "timeout")
DECIMAL_COLUMNS = ("covolume_approximation", "seconds")
LIST_COLUMNS = ("abelian_invariants", "projective_abelian_invariants")
#: What a finished row cannot do without. There may be no exact covolume.
RESULT_COLUMNS = ("covolume_approximation", "cusps", *LIST_COLUMNS)

_GROUPED = r"[1-9][0-9]{0,2}(?:%s[0-9]{3})+"


def plain(cell: str) -> str:
    """Without the marks that make a spreadsheet take a cell for text."""
    text = unicodedata.normalize("NFKC", visible(cell)).strip()
    return re.sub(r"""^(?:="(.*)"|'(.*))$""", r"\1\2", text)


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The marks in those numbers that can be read in one way only."""
    numbers = (plain(cell) for cell in cells)
    clear = (x for x in numbers if not re.fullmatch(_GROUPED % "[.,]", x))
    return {match[1] for x in clear if (match := re.search(r"([.,])[0-9]+([eE].*)?$", x))}


def _number(text: str, mark: str | None) -> float:
    text = re.sub(r"(?<=[0-9])[\s'\u2019](?=[0-9]{3}\b)", "", text)
    if own := decimal_marks([text]):
        (mark,) = own
    elif mark is None and re.search("[.,]", text):
        raise ValueError("its mark may be for decimals or for thousands")
    group = "[.]" if mark == "," else ","
    match = re.fullmatch(
        rf"([0-9]*|{_GROUPED % group})(?:[{mark or '.'}]([0-9]*))?([eE][-+]?[0-9]+)?", text
    )
    if match is None or not (match[1] or match[2]):
        raise ValueError("it is no number")
    if match[1].count(".") + match[1].count(",") > 3:
        raise ValueError("a spreadsheet has taken its decimals for thousands")
    return float(f"{re.sub('[.,]', '', match[1])}.{match[2] or 0}{match[3] or ''}")


def _value(column: str, cell: object, mark: str | None) -> object:
    text = plain(cell if isinstance(cell, str) else "" if cell is None else json.dumps(cell))
    if not text:
        return None
    if column in TEXT_COLUMNS:
        return text.lower() if column == "status" else text
    if column in (*LIST_COLUMNS, BETTI):
        text = re.sub(r'\.0+\b|"', "", text)
        if not re.fullmatch(r"\[\s*([0-9]+(\s*[,;]\s*[0-9]+)*\s*)?\]", text):
            raise ValueError("it is no list such as [2, 6, 0]")
        return list(map(int, re.findall("[0-9]+", text)))
    number = _number(text, mark)
    if column == "cusps" and not number.is_integer():
        raise ValueError("it is no integer")
    return int(number) if column == "cusps" else number


def _needs_results(cells: Row) -> bool:
    """Whether the row is that of a group with a covolume and cusps."""
    try:
        return acts_on_hyperbolic_space(plain(str(cells.get("group"))))
    except ValueError:
        # The row of a group object has no short name. Its message says why it has no cusps.
        return bool(_value("message", cells.get("cusps"), None)) or not cells.get("message")


def finished_row(cells: Row, mark: str | None, further: Iterable[str] = ()) -> Row | None:
    """The row if it is ``ok``, and ``None`` if it may be computed and overwritten."""
    status = _value("status", cells.get("status"), mark)
    if status != "ok":
        has_results = any(_value("message", cells.get(key), mark) for key in RESULT_COLUMNS)
        if status not in STATUSES and (status or has_results):
            raise ValueError(f"the status is {status or ''!r}, and not ok, error or timeout")
        return None
    row = new_row(**dict.fromkeys(further))
    for column in row:
        try:
            row[column] = _value(column, cells.get(column), mark)
            if row[column] is None and column in RESULT_COLUMNS and _needs_results(cells):
                raise ValueError("a row that is ok needs it")
        except ValueError as error:
            raise ValueError(f"{column} is {cells.get(column)!r:.60}: {error}") from None
    return row

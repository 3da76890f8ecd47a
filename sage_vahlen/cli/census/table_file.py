"""A census table on disk. Only the rows that are computed change, and only in our columns."""

from __future__ import annotations

import csv
import io
import json
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from ...support.errors import FileFormatError
from ...support.files import FilePath, read_bytes, write_atomically
from ...support.text import encoding_of, split_lines, visible
from .cells import DECIMAL_COLUMNS, DELIMITERS, RESULT_COLUMNS, decimal_marks, finished_row, plain
from .names import standard_name
from .table import COLUMNS, Row, cell_text

_NEEDED = ("group", "status", "covolume", *RESULT_COLUMNS)


@dataclass
class _Record:
    """Some lines of the file, as they stand there, and what they hold in our columns."""

    line: int
    text: str
    fields: Row = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.name = _key(str(self.fields.get("group", "")))


def _key(name: str) -> str:
    try:
        return standard_name(plain(name))
    except ValueError:
        return plain(name)


def _require_columns(found: Iterable[str]) -> None:
    if missing := [column for column in _NEEDED if column not in found]:
        raise ValueError(f"there is no column {', '.join(missing)}")


class _JsonLines:
    mark: str | None = "."
    line = 1

    def read(self, lines: list[str]) -> Iterator[_Record]:
        for self.line, text in enumerate(lines, 1):
            fields = {}
            if visible(text).strip():
                try:
                    fields = json.loads(visible(text))
                except json.JSONDecodeError as error:
                    raise ValueError(f"it is no JSON object: {error.msg}") from None
                if not isinstance(fields, dict) or not isinstance(fields.get("group"), str):
                    raise ValueError('it is no JSON object with the name of a "group"')
                if "status" not in fields:
                    raise ValueError('it has no "status"')
            yield _Record(self.line, text, fields)

    def write(self, row: Row, old: str) -> str:
        fields = json.loads(visible(old) or "{}")
        fields |= row | {"group": fields.get("group", row["group"])}
        return json.dumps(fields, ensure_ascii=old.isascii())


class _Csv:
    def __init__(self, further: tuple[str, ...]) -> None:
        self.line, self._delimiter, self._header = 1, ",", list(COLUMNS)
        self._further, self._columns = further, (*COLUMNS, *further)
        self.mark: str | None = "."

    def _cells(self, text: str, strict: bool = False) -> list[str]:
        lines = split_lines(text)
        reader = csv.reader(lines, delimiter=self._delimiter, skipinitialspace=True, strict=strict)
        return next(reader, [])

    def _find_header(self, lines: list[str]) -> None:
        for self.line, text in enumerate(lines, 1):
            for self._delimiter in DELIMITERS:
                names = (plain(cell).lower() for cell in self._cells(visible(text)))
                self._header = [re.sub(r"[\s_-]+", "_", name) for name in names]
                if "group" in self._header and len({*self._header} & {*COLUMNS}) > 1:
                    _require_columns(self._header)
                    if twice := [name for name in self._columns if self._header.count(name) > 1]:
                        raise ValueError(f"the column {twice[0]} is there twice")
                    return
        self.line = 1
        raise ValueError(f"no line from here on is a header with {', '.join(_NEEDED)}")

    def _widened(self, lines: list[str]) -> str:
        """The header, with the columns that are asked for to the right of all cells."""
        if not (missing := [name for name in self._further if name not in self._header]):
            return lines[0]
        width = max(map(len, csv.reader(lines, delimiter=self._delimiter, skipinitialspace=True)))
        added, text = [""] * (width - len(self._header)) + missing, lines[0].rstrip("\r\n")
        self._header += added
        return self._delimiter.join([text, *added]) + lines[0][len(text) :]

    def read(self, lines: list[str]) -> Iterator[_Record]:
        self._find_header(lines)
        start, numbers = self.line, []
        yield _Record(1, "".join(lines[: start - 1]) + self._widened(lines[start - 1 :]))
        reader = csv.reader(lines[start:], delimiter=self._delimiter, skipinitialspace=True)
        self.line += 1
        for cells in reader:
            text = "".join(lines[self.line - 1 : start + reader.line_num])
            if re.search("[\r\n]", "".join(cells)):
                try:
                    self._cells(text, strict=True)
                except csv.Error:
                    raise ValueError("a quotation mark is not closed") from None
            fields = {
                name: cell for name, cell in zip(self._header, cells) if name in self._columns
            }
            numbers += [fields.get(column, "") for column in DECIMAL_COLUMNS]
            yield _Record(self.line, text, fields)
            self.line = start + reader.line_num + 1
        marks = decimal_marks(numbers) or ({"."} if self._delimiter == "," else set())
        self.mark = marks.pop() if len(marks) == 1 else None

    def write(self, row: Row, old: str) -> str:
        cells = self._cells(old)
        cells += [""] * (len(self._header) - len(cells))
        for k, name in enumerate(self._header):
            if name in self._columns and not (old and name == "group"):
                cells[k] = cell_text(row, name)
                if name in DECIMAL_COLUMNS:
                    cells[k] = cells[k].replace(".", self.mark or ".")
        text = io.StringIO()
        csv.writer(text, delimiter=self._delimiter).writerow(cells)
        return text.getvalue().removesuffix("\r\n")


class TableFile:
    """A file that is no census table is refused, so that it is not overwritten."""

    def __init__(self, path: FilePath, form: str, further: tuple[str, ...] = ()) -> None:
        self._path, self._form, self._further = path, form, further
        self._load(self._on_disk())

    def _on_disk(self) -> bytes:
        return read_bytes(self._path) if Path(self._path).is_file() else b""

    def _refusal(self, line: int, cause: object) -> FileFormatError:
        return FileFormatError(f"{self._path}, line {line}: {cause}; the file is left as it is")

    def _load(self, data: bytes) -> None:
        self._data, self._encoding = data, encoding_of(data)
        try:
            text = data.decode(self._encoding)
        except UnicodeError:
            # Whatever the code page is, this takes its bytes there and back.
            self._encoding, text = "latin-1", data.decode("latin-1")
        self._start = next(filter(text.startswith, ("\ufeff", "\xef\xbb\xbf", "")))
        text = text.removeprefix(self._start).rstrip("\x1a")
        self._newline = (re.findall(r"\r\n|\r|\n", text[:10000]) or ["\n"])[0]
        if not text.strip():
            text = "" if self._form == "jsonl" else ",".join(COLUMNS)
        if text and text[-1] not in "\r\n":
            text += self._newline
        self._layout: _JsonLines | _Csv = (
            _JsonLines() if self._form == "jsonl" else _Csv(self._further)
        )
        try:
            self._records = list(self._layout.read(split_lines(text)))
        except (ValueError, csv.Error, RecursionError) as error:
            cause = f"{error}, so this is no census table in the format {self._form}"
            raise self._refusal(self._layout.line, cause) from None

    def finished(self, names: Iterable[str]) -> dict[str, Row]:
        """The rows of these groups that are ``ok``. Other groups' rows are not even read."""
        wanted = {_key(name): name for name in names}
        rows: dict[str, Row] = {}
        lines: dict[str, int] = {}
        for record in self._records:
            if (name := wanted.get(record.name)) is None:
                continue
            try:
                row = finished_row(record.fields, self._layout.mark, self._further)
            except ValueError as error:
                advice = "mend the row, or set its status to error to have it computed again"
                raise self._refusal(record.line, f"{error}; {advice}") from None
            if row is not None:
                first = rows.setdefault(name, row | {"group": name})
                line = lines.setdefault(name, record.line)
                if any(first[key] != row[key] for key in ("covolume", *RESULT_COLUMNS[1:])):
                    raise self._refusal(record.line, f"{name} has other results in line {line}")
        return rows

    def save(self, rows: Mapping[str, Row]) -> None:
        """Write these rows over their old ones, or else after the last row."""
        if (data := self._on_disk()) != self._data:
            # Someone has edited the table while the census runs.
            self._load(data)
        computed = {_key(name): row for name, row in rows.items()}
        texts, end = [], 1 if self._form == "csv" else 0
        for record in self._records:
            row = computed.get(record.name) if record.fields else None
            texts.append(record.text if row is None else self._line(row, record.text))
            if row is not None or plain(str(record.fields.get("status", ""))):
                end = len(texts)
        present = {record.name for record in self._records if record.fields}
        texts[end:end] = [
            self._line(row, "") for key, row in computed.items() if key not in present
        ]
        data = (self._start + "".join(texts)).encode(self._encoding, "backslashreplace")
        if data != self._data or not data:
            write_atomically(self._path, data)
            self._data = data

    def _line(self, row: Row, old: str) -> str:
        return self._layout.write(row, old) + self._newline

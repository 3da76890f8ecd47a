"""Reading and writing the package's files, whatever state they are found in."""

from __future__ import annotations

import json
import os
import re
from pathlib import Path
from typing import Any
from uuid import uuid4

from sage.all import QQ, ZZ, Rational

from .errors import FileFormatError
from .kinds import Document

FilePath = str | os.PathLike[str]

MAX_FILE_BYTES = 64 * 2**20
MAX_DIGITS = 1000
_RATIONAL = re.compile(r"(-?[0-9]+)(?:/([0-9]*[1-9][0-9]*))?")


def require_writable(path: FilePath) -> None:
    """Fail before long work, and not after it, if its result could not be saved."""
    target = Path(path)
    if target.is_dir():
        raise IsADirectoryError(f"{target} is a directory")
    if not target.parent.is_dir():
        raise FileNotFoundError(f"the directory {target.parent} does not exist")
    if not os.access(target.parent, os.W_OK):
        raise PermissionError(f"the directory {target.parent} is not writable")


def write_atomically(path: FilePath, content: str | bytes) -> None:
    """Replace a file so that a crash leaves either the old content or the new."""
    require_writable(path)
    target = Path(path).resolve()
    data = content.encode() if isinstance(content, str) else content
    if target.exists() and not target.is_file():
        # A device or a pipe must be written to, not replaced.
        target.write_bytes(data)
        return
    draft = target.with_name(f".{target.name}.{uuid4().hex[:8]}.tmp")
    try:
        with open(draft, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    finally:
        draft.unlink(missing_ok=True)


def read_bytes(path: FilePath, limit: int = MAX_FILE_BYTES) -> bytes:
    with open(path, "rb") as file:
        data = file.read(limit + 1)
    if len(data) > limit:
        raise FileFormatError(f"{path} is larger than the limit of {limit} bytes")
    return data


def _refuse_inexact(text: str) -> None:
    raise ValueError(f"{text} is not an exact number")


def _unique_keys(pairs: list[tuple[str, Any]]) -> Document:
    if len(dict(pairs)) != len(pairs):
        raise ValueError("a key is given twice")
    return dict(pairs)


def read_document(path: FilePath, kind: str, version: int, limit: int = MAX_FILE_BYTES) -> Document:
    """A JSON object whose ``format`` is ``"sage_vahlen " + kind``, up to the given version."""
    data = read_bytes(path, limit)
    try:
        document = json.loads(
            data,
            parse_float=_refuse_inexact,
            parse_constant=_refuse_inexact,
            object_pairs_hook=_unique_keys,
        )
    except (ValueError, RecursionError) as error:
        raise FileFormatError(f"{path} is damaged or is no {kind}: {error}") from None
    if not isinstance(document, dict) or document.get("format") != f"sage_vahlen {kind}":
        raise FileFormatError(f"{path} is not a sage_vahlen {kind}")
    found = document.get("version")
    if type(found) is not int or not 1 <= found <= version:
        known = "version 1" if version == 1 else f"versions 1 to {version}"
        raise FileFormatError(f"{path} has format version {found!r}; this release reads {known}")
    return document


def format_document(kind: str, version: int, fields: Document) -> str:
    """JSON with a line for each field, and for each item of a field that is a list."""
    lines = []
    for key, value in {"format": f"sage_vahlen {kind}", "version": version, **fields}.items():
        text = json.dumps(value)
        if isinstance(value, list) and value:
            text = "[\n  " + ",\n  ".join(map(json.dumps, value)) + "\n ]"
        lines.append(f" {json.dumps(key)}: {text}")
    return "{\n" + ",\n".join(lines) + "\n}\n"


def write_rows(rows: Any) -> list[list[str]]:
    return [[str(entry) for entry in row] for row in rows]


def _match_rational(text: object, digits: int) -> re.Match[str]:
    if isinstance(text, str) and len(text) > digits:
        raise FileFormatError(f"a number is longer than the limit of {digits} digits")
    match = _RATIONAL.fullmatch(text) if isinstance(text, str) else None
    if match is None:
        raise FileFormatError(f'{text!r:.40} is not an exact number such as "-3" or "1/2"')
    return match


def read_rational(text: object, digits: int = MAX_DIGITS) -> Rational:
    """A number written ``"p"`` or ``"p/q"``. Nothing is evaluated."""
    match = _match_rational(text, digits)
    return QQ((ZZ(match[1], 10), ZZ(match[2] or "1", 10)))


def _require_lengths(rows: Any, count: int, length: int) -> None:
    if not (
        isinstance(rows, list)
        and len(rows) == count
        and all(isinstance(row, list) and len(row) == length for row in rows)
    ):
        raise FileFormatError(f"expected {count} lists of {length} numbers, not {rows!r:.60}")


def require_rows(rows: Any, count: int, length: int, digits: int = MAX_DIGITS) -> None:
    """Refuse what ``read_rows`` would, without the cost of making the numbers."""
    _require_lengths(rows, count, length)
    for row in rows:
        for entry in row:
            _match_rational(entry, digits)


def read_rows(rows: Any, count: int, length: int, digits: int = MAX_DIGITS) -> list[list[Rational]]:
    _require_lengths(rows, count, length)
    return [[read_rational(entry, digits) for entry in row] for row in rows]

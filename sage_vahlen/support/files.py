"""
Read and write the package's files, such as proofs, saved states of runs and tables of groups.

A file is replaced in one step, so that a crash never leaves half of it. A file that is read is not
trusted: its size is bounded, nothing in it is evaluated, and damage raises ``FileFormatError``.

A *document* is a JSON object with the fields ``"format"`` and ``"version"``. It has no
floating-point numbers, and a rational number in it is a string such as ``"-1/2"``.
"""

from __future__ import annotations

import json
import os
import re
from pathlib import Path
from typing import Any
from uuid import uuid4

from sage.all import Rational

from .errors import FileFormatError
from .kinds import Document

FilePath = str | os.PathLike[str]

#: The default limit on the size of a file that is read. A larger one raises ``FileFormatError``.
MAX_FILE_BYTES = 64 * 2**20
#: The default limit on the characters of a number. A longer one raises ``FileFormatError``.
MAX_DIGITS = 1000
#: An integer, or a fraction whose denominator is not zero.
_RATIONAL = re.compile(r"-?[0-9]+(/[0-9]*[1-9][0-9]*)?")


def require_writable(path: FilePath) -> None:
    """Raise ``OSError`` if no file can be made at ``path``. Call this before long work starts."""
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
    # The draft lies in the same directory, because only a rename within a file system is atomic.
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
    """Return the content of a file, or raise ``FileFormatError`` if it has over ``limit`` bytes."""
    with open(path, "rb") as file:
        data = file.read(limit + 1)
    if len(data) > limit:
        raise FileFormatError(f"{path} is larger than the limit of {limit} bytes")
    return data


def _refuse_inexact(text: str) -> None:
    """Raise an error. The JSON parser calls this for each float, ``NaN`` and ``Infinity``."""
    raise ValueError(f"{text} is not an exact number")


def _unique_keys(pairs: list[tuple[str, Any]]) -> Document:
    """Make a JSON object from its fields. Python by itself would keep the last of equal keys."""
    document = dict(pairs)
    if len(document) != len(pairs):
        raise ValueError("a key is given twice")
    return document


def read_document(path: FilePath, kind: str, version: int, limit: int = MAX_FILE_BYTES) -> Document:
    """
    Return the document in a file of at most ``limit`` bytes, or raise ``FileFormatError``.

    Its format must be ``"sage_vahlen " + kind``, and its version from 1 to ``version``. The caller
    has to check all other fields.
    """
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
        shown = found if type(found) is int else f"{found!r}, which is no integer"
        raise FileFormatError(f"{path} has format version {shown}; this release reads {known}")
    return document


def format_document(kind: str, version: int, fields: Document) -> str:
    """
    Return the text of a document with these fields, for :func:`read_document` to read.

    Each field gets a line, and so does each item of a field that is a list.
    """
    lines = []
    for key, value in {"format": f"sage_vahlen {kind}", "version": version, **fields}.items():
        if isinstance(value, list) and value:
            text = "[\n  " + ",\n  ".join(map(json.dumps, value)) + "\n ]"
        else:
            text = json.dumps(value)
        lines.append(f" {json.dumps(key)}: {text}")
    return "{\n" + ",\n".join(lines) + "\n}\n"


def write_rows(rows: Any) -> list[list[str]]:
    """Return rows of rational numbers as lists of strings, for :func:`read_rows` to read."""
    return [[str(entry) for entry in row] for row in rows]


def _require_rational(text: object, digits: int) -> None:
    """Check that a JSON value is a written number of at most ``digits`` characters."""
    if isinstance(text, str) and len(text) > digits:
        raise FileFormatError(f"a number is longer than the limit of {digits} digits")
    if not (isinstance(text, str) and _RATIONAL.fullmatch(text)):
        raise FileFormatError(f'{text!r:.40} is not an exact number such as "-3" or "1/2"')


def read_rational(text: object) -> Rational:
    """Return the number written ``"p"`` or ``"p/q"``, in at most ``MAX_DIGITS`` characters."""
    _require_rational(text, MAX_DIGITS)
    return Rational(text, 10)


def require_rows(rows: Any, count: int, length: int, digits: int = MAX_DIGITS) -> None:
    """Check that a JSON value is ``count`` lists of ``length`` written numbers."""
    if not (
        isinstance(rows, list)
        and len(rows) == count
        and all(isinstance(row, list) and len(row) == length for row in rows)
    ):
        raise FileFormatError(f"expected {count} lists of {length} numbers, not {rows!r:.60}")
    for row in rows:
        for entry in row:
            _require_rational(entry, digits)


def read_rows(rows: Any, count: int, length: int, digits: int = MAX_DIGITS) -> list[list[Rational]]:
    """Return the numbers in a JSON value, after the checks of :func:`require_rows`."""
    require_rows(rows, count, length, digits)
    return [[Rational(entry, 10) for entry in row] for row in rows]

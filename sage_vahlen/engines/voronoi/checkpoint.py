"""
The checkpoint of Voronoi's algorithm: a file of JSON lines, to which records are only appended.

The first line is a header that names the format and the group. Each later line is a list of a
checksum and a record; ``walk.py`` says what a record holds. The checksum covers the record and the
checksum before it, so that a line that is changed, moved or lost from the middle is noticed. Lines
that are lost from the end only cost their work. A last line with no newline was cut short by an
interruption, and is dropped.
"""

from __future__ import annotations

import json
import os
from collections.abc import Callable
from hashlib import sha256
from pathlib import Path

from ...support.errors import FileFormatError
from ...support.files import FilePath, require_writable, write_atomically
from ...support.kinds import Document

FORMAT = "sage_vahlen voronoi checkpoint"
#: The version of the format that is written. A file of any other version is refused.
VERSION = 1
#: The most bytes that are read as the first line. A file with a longer one is no checkpoint.
_MAX_HEADER_BYTES = 2**26
#: A checksum is this many hexadecimal digits, from the start of a SHA-256 digest.
_CHECKSUM_DIGITS = 16

# A line is ["CHECKSUM",RECORD] and a newline.
_OPENING = b'["'
# The two slices pick the start of a line up to the end of its checksum, and its record.
_OPENING_AND_CHECKSUM = slice(len(_OPENING) + _CHECKSUM_DIGITS)
_RECORD = slice(len(_OPENING) + _CHECKSUM_DIGITS + len(b'",'), -len(b"]\n"))


def _line(previous_line: bytes, record: bytes) -> bytes:
    """Return the line of the file that holds a record, which is JSON text, after a given line."""
    checksum = sha256(previous_line[_OPENING_AND_CHECKSUM] + record).hexdigest()[:_CHECKSUM_DIGITS]
    return b'["%s",%s]\n' % (checksum.encode(), record)


class WalkCheckpoint:
    """
    The checkpoint file at ``path``, which is created if it does not exist or is empty.

    ``group`` is JSON that describes the group, and ``fingerprint`` is a digest of the bases to
    which the records refer. An existing file must agree with both. Each of its records is passed to
    ``replay``, in order. A foreign or damaged file raises ``FileFormatError`` and is left
    unchanged.
    """

    def __init__(
        self, path: FilePath, group: object, fingerprint: str, replay: Callable[[Document], None]
    ) -> None:
        """Write or check the header, replay the records, and drop a last line that is cut short."""
        require_writable(path)
        self._path = Path(path)
        header = json.dumps(
            {"format": FORMAT, "version": VERSION, "group": group, "lattice": fingerprint}
        )
        if not self._path.exists() or not self._path.stat().st_size:
            write_atomically(path, header + "\n")
        # The fingerprint stands for the checksum before the first record.
        self._last_line = _OPENING + fingerprint.encode()
        with open(path, "rb") as file:
            self._check_header(file.readline(_MAX_HEADER_BYTES), json.loads(header))
            complete_bytes = file.tell()
            for number, line in enumerate(file, 2):
                if not line.endswith(b"\n"):
                    os.truncate(path, complete_bytes)
                    break
                try:
                    if line != _line(self._last_line, line[_RECORD]):
                        raise ValueError("its checksum does not match")
                    replay(json.loads(line)[1])
                except (ValueError, TypeError, LookupError, RecursionError) as error:
                    raise FileFormatError(f"{path} is damaged in line {number}: {error}") from None
                self._last_line = line
                complete_bytes += len(line)

    def _check_header(self, line: bytes, expected: Document) -> None:
        """Raise ``FileFormatError``, with the reason, unless a line is the expected header."""
        try:
            found = json.loads(line) if line.endswith(b"\n") else None
        except (ValueError, RecursionError):
            found = None
        if not isinstance(found, dict) or found.get("format") != FORMAT:
            raise FileFormatError(f"{self._path} is not a {FORMAT}")
        if found.get("version") != VERSION:
            raise FileFormatError(
                f"{self._path} has format version {found.get('version')!r}; "
                f"this release reads version {VERSION}"
            )
        # The key "lattice" holds the fingerprint.
        for key in ("group", "lattice"):
            if found.get(key) != expected[key]:
                raise FileFormatError(
                    f"{self._path} is a checkpoint for another {key}: "
                    f"{json.dumps(found.get(key)):.200}"
                )

    def append(self, record: Document) -> None:
        """Write a record at the end of the file. NumPy arrays in it are written as lists."""
        text = json.dumps(record, separators=(",", ":"), default=lambda array: array.tolist())
        self._last_line = _line(self._last_line, text.encode())
        with open(self._path, "ab") as file:
            file.write(self._last_line)

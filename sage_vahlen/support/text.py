"""
Read text files as people, their editors and their spreadsheets save them.

The package reads lists of names of groups, and its own tables after a user has edited them. Such a
file may be in UTF-16, start with a byte-order mark, or end its lines in any of three ways.
"""

from __future__ import annotations

import codecs
import re

#: Byte-order marks and their encodings. The little-endian mark of UTF-32 begins with that of
#: UTF-16, so UTF-32 must be tested first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
#: A table for ``str.translate`` that deletes the byte-order mark, the space of width zero, the two
#: marks of direction, and the Ctrl-Z with which DOS ends a file.
_INVISIBLE = str.maketrans("", "", "\ufeff\u200b\u200e\u200f\x1a")


def encoding_of(data: bytes) -> str:
    """
    Guess the encoding of a file's content, and return its name for ``bytes.decode``.

    Decoding leaves a byte-order mark in the text; :func:`visible` removes it. Encodings of one byte
    a character, such as Latin-1, cannot be recognised, and are reported as UTF-8.
    """
    for mark, name in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return name
    # In UTF-16 an ASCII character has one zero byte, the second if the order is little-endian. So a
    # text is taken for UTF-16 if over a quarter of its bytes are zero.
    if 4 * data.count(0) > len(data):
        return "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    return "utf-8"


def visible(text: str) -> str:
    """Return the text without the invisible characters that editors put in."""
    return text.translate(_INVISIBLE)


def split_lines(text: str) -> list[str]:
    """
    Return the lines of a text, each with its line ending.

    Only CR, LF and CR LF end a line. ``str.splitlines`` also splits at characters such as the form
    feed, which a cell of a table may contain.
    """
    return re.findall(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+", text)

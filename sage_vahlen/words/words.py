r"""
Words in a free group.

The generators are numbered from 1. A *letter* is a non-zero integer: `k` stands for the `k`-th
generator, and `-k` for its inverse. A word is read from left to right, and has three forms.

- A ``Word`` is a tuple of letters.
- A ``Text`` is a string, with the character of code `2k` for the letter `k` and that of code
  `2k + 1` for `-k`. Relators are kept in this form, because Python searches, compares and hashes
  strings quickly. :func:`join` multiplies such words.
- ``Syllables`` are a list of pairs (letter, exponent). Solutions of the word problem have this
  form, because they may contain huge powers.

EXAMPLES::

    sage: from sage_vahlen.words.words import inverse, join, to_text, to_word
    sage: u, v = to_text([1, 2]), to_text([-3, 2])
    sage: to_word(join([u, inverse(v)]))
    (1, 3)
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate

import numpy as np

from ..linear.matrices import Array
from ..support.errors import TooLargeError
from ..support.kinds import Element
from ._rules import join as join

Word = tuple[int, ...]
Text = str
Syllables = list[tuple[int, int]]

#: The greatest length of a word that is written out. A longer one raises ``TooLargeError``.
MAX_SYLLABLES = 10**7
#: The most generators for a ``Text``. Each takes two of Unicode's 1.1 million characters. This
#: module does not check the limit; code that makes many generators must.
MAX_GENERATORS = 500_000


class _InverseCodes(dict[int, int]):
    """The table with which ``str.translate`` inverts each letter. It fills itself on demand."""

    def __missing__(self, code: int) -> int:
        self[code] = code ^ 1
        return code ^ 1


_INVERSE_CODES = _InverseCodes()


def to_text(word: Iterable[int]) -> Text:
    return "".join([chr(2 * letter if letter > 0 else 1 - 2 * letter) for letter in word])


def to_word(text: Text) -> Word:
    return tuple(-(code >> 1) if code & 1 else code >> 1 for code in map(ord, text))


def array_to_text(letters: Array) -> Text:
    """Do what :func:`to_text` does for an array of letters, without a loop in Python."""
    codes = np.where(letters > 0, 2 * letters, 1 - 2 * letters)
    # UTF-32 stores a character as its code. "surrogatepass" allows the codes that Unicode reserves.
    return codes.astype("<u4").tobytes().decode("utf-32-le", "surrogatepass")


def flatten_texts(texts: Sequence[Text]) -> tuple[Array, Array]:
    """Return arrays such that word ``r`` has the letters ``letters[starts[r]:starts[r + 1]]``."""
    encoded = "".join(texts).encode("utf-32-le", "surrogatepass")
    codes = np.frombuffer(encoded, "<u4").astype(np.intc)
    letters = np.where(codes & 1, -(codes >> 1), codes >> 1)
    return letters, np.array([0, *accumulate(map(len, texts))], np.longlong)


def inverse_word(word: Word) -> Word:
    return tuple(-letter for letter in reversed(word))


def inverse(text: Text) -> Text:
    return text[::-1].translate(_INVERSE_CODES)


def freely_reduced(text: Text) -> Text:
    """Cancel all neighbouring letters that are inverse to each other."""
    # Each single letter is a reduced word, and a string iterates over its letters.
    return join(text)


def solve(relator: Sequence[int], generator: int) -> Word:
    """Solve ``relator`` = 1 for a generator that occurs in it just once, and return its value."""
    position = [abs(letter) for letter in relator].index(generator)
    rest = (*relator[position + 1 :], *relator[:position])
    return inverse_word(rest) if relator[position] > 0 else rest


def split_conjugate(text: Text) -> tuple[Text, Text]:
    """Write a reduced word as `u c u^{-1}` with a cyclically reduced `c`. Return `u` and `c`."""
    k = 0
    # The codes of a letter and of its inverse differ just in the last bit.
    while 2 * k + 1 < len(text) and ord(text[k]) ^ 1 == ord(text[-1 - k]):
        k += 1
    return text[:k], text[k : len(text) - k]


def canonical_relator(text: Text) -> Text:
    """
    Return the least rotation of the cyclic reduction of a reduced word, or of its inverse.

    Two relators get the same result just when one is conjugate to the other or to its inverse.
    """
    _, core = split_conjugate(text)
    if not core:
        return core
    size = len(core)
    rotations = []
    for word in (core, inverse(core)):
        # The least rotation starts with the least letter. Rotations repeat after one period.
        doubled = word + word
        least_letter = min(word)
        period = doubled.find(word, 1)
        start = word.find(least_letter)
        while 0 <= start < period:
            rotations.append(doubled[start : start + size])
            start = word.find(least_letter, start + 1)
    return min(rotations)


def append_syllable(syllables: Syllables, letter: int, exponent: int) -> None:
    """Multiply a word in place by a power of a letter. It stays reduced, with positive letters."""
    if letter < 0:
        letter, exponent = -letter, -exponent
    if syllables and syllables[-1][0] == letter:
        exponent += syllables.pop()[1]
    if exponent:
        syllables.append((letter, exponent))


def append_power(syllables: Syllables, text: Text, exponent: int) -> None:
    """
    Multiply the word ``syllables`` in place, on the right, by a power of the word ``text``.

    If ``text`` is conjugate to a power of one generator, the result is short whatever the exponent.
    Any other power has to be written out, and raises ``TooLargeError`` if that is too long.
    """
    if exponent < 0:
        text, exponent = inverse(text), -exponent
    conjugator, core = map(to_word, split_conjugate(text))
    has_one_generator = len(set(core)) <= 1
    if not has_one_generator and len(syllables) + exponent * len(core) > MAX_SYLLABLES:
        raise TooLargeError(
            f"the word has more than {MAX_SYLLABLES} syllables: it needs the power {exponent} of a "
            "parabolic element that is not conjugate to a generator"
        )
    for letter in conjugator:
        append_syllable(syllables, letter, 1)
    if not has_one_generator:
        for _ in range(exponent):
            for letter in core:
                append_syllable(syllables, letter, 1)
    elif core:
        append_syllable(syllables, core[0], len(core) * exponent)
    for letter in reversed(conjugator):
        append_syllable(syllables, letter, -1)


def spell_out(syllables: Syllables, refusal: str) -> list[int]:
    """Return the letters of a word, or raise ``TooLargeError(refusal)`` if they are too many."""
    if sum(abs(exponent) for _, exponent in syllables) > MAX_SYLLABLES:
        raise TooLargeError(refusal)
    letters = []
    for letter, exponent in syllables:
        letters += [letter if exponent > 0 else -letter] * abs(int(exponent))
    return letters


def evaluate(
    syllables: Iterable[tuple[int, int]], value: Callable[[int], Element], one: Element
) -> Element:
    """Return the product of a word in a group, where ``value(letter)`` is a letter's element."""
    result = one
    for letter, exponent in syllables:
        result *= value(letter) if exponent == 1 else value(letter) ** exponent
    return result

r"""
Simplify a presentation by Tietze transformations that keep a subset of its generators.

Two moves alternate. A relator that contains more than half of a shorter one is shortened; the
halves are found by hashing, so a pass is about linear in the total length. And a generator that
occurs just once in some relator is eliminated.

GAP's ``SimplifiedFpGroup`` makes the same moves but compares relators in pairs; the manual's page
on performance has the measurement.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from ..support.progress import Progress
from .words import Text, canonical_relator, inverse, join, split_conjugate, to_text

# Longer relators are shortened, but are not used to shorten others.
_LONGEST_RULE = 80
# Eliminations may lengthen the relators up to this multiple of the least total seen, or to _ROOM.
_GROWTH = 1.5
_ROOM = 400


class _Rules:
    """Rewriting rules, indexed by the first letters of their left sides."""

    _KEY = 3

    def __init__(self) -> None:
        self._right: dict[Text, Text] = {}
        self._lengths: dict[Text, list[int]] = {}
        self._short: list[int] = []

    def add(self, relator: Text) -> None:
        size = len(relator)
        for word in (relator, inverse(relator)):
            doubled = word + word
            for start in range(doubled.find(word, 1)):
                for length in {(size + 1) // 2, size // 2 + 1}:
                    left = doubled[start : start + length]
                    right = inverse(doubled[start + length : start + size])
                    if (len(right), right) < (length, left):
                        self._store(left, right)
                        break

    def _store(self, left: Text, right: Text) -> None:
        self._right.setdefault(left, right)
        key = left[: self._KEY]
        lengths = self._short if len(key) < self._KEY else self._lengths.setdefault(key, [])
        if len(left) not in lengths:
            lengths.append(len(left))

    def _rewrite(self, text: Text) -> Text:
        rules, position, none = self._right, 0, ()
        while position < len(text):
            for length in (*self._short, *self._lengths.get(text[position : position + self._KEY], none)):
                left = text[position : position + length]
                if left in rules:
                    end = text[position + len(left) :]
                    text = join((text[:position], rules[left], end))
                    position = max(min(position, len(text) - len(end)) - 8, 0)
                    break
            else:
                position += 1
        return text

    def shorten(self, relator: Text) -> Text:
        """Rewrite a cyclic word from two starting points, until that gains nothing."""
        idle = 0
        while relator and idle < 2:
            middle = len(relator) // 2
            shorter = split_conjugate(self._rewrite(relator[middle:] + relator[:middle]))[1]
            idle = 0 if len(shorter) < len(relator) else idle + 1
            relator = shorter
        return relator


def distinct_relators(relators: Iterable[Text]) -> list[Text]:
    """The non-trivial relators up to rotation and inversion, shortest first."""
    return sorted(set(map(canonical_relator, set(relators))) - {""}, key=lambda r: (len(r), r))


def _shorten_once(relators: Iterable[Text], progress: Progress) -> list[Text]:
    rules = _Rules()
    kept = []
    for relator in distinct_relators(relators):
        progress()
        relator = rules.shorten(relator)
        if relator:
            kept.append(relator)
            if len(relator) <= _LONGEST_RULE:
                rules.add(relator)
    return kept


def _total(relators: list[Text]) -> int:
    return sum(map(len, relators))


def shorten_relators(relators: Iterable[Text]) -> list[Text]:
    progress = Progress("simplifying relators")
    current = _shorten_once(relators, progress)
    while _total(shorter := _shorten_once(current, progress)) < 0.98 * _total(current):
        current = shorter
    return distinct_relators(shorter)


def _generator(character: str) -> int:
    return ord(character) >> 1


def solve(relator: Text, generator: int) -> Text:
    """The value of a generator that occurs once in a relator."""
    letter = to_text([generator])
    before, _, after = (relator if letter in relator else inverse(relator)).partition(letter)
    return inverse(join((after, before)))


def substitute(text: Text, values: dict[str, Text]) -> Text:
    """Replace letters; ``values`` has the inverse of each of its letters too."""
    if values.keys().isdisjoint(text):
        return text
    return join([values.get(character, character) for character in text])


def _choose_eliminations(
    relators: list[Text], protected: set[int], room: float
) -> dict[int, Text]:
    """The cheapest eliminations that do not involve each other, within ``room`` more letters."""
    occurrences = Counter(map(_generator, "".join(relators)))
    options = []
    for relator in relators:
        for generator, times in Counter(map(_generator, relator)).items():
            if times == 1 and generator not in protected:
                growth = (occurrences[generator] - 1) * (len(relator) - 2) - len(relator)
                options.append((growth, -generator, relator))
    options.sort()
    chosen: dict[int, Text] = {}
    used: set[int] = set()
    for growth, negated, relator in options:
        involved = set(map(_generator, relator))
        if growth > room or (chosen and growth > max(2 * options[0][0], 0)):
            break
        if -negated not in used and chosen.keys().isdisjoint(involved):
            chosen[-negated] = solve(relator, -negated)
            used |= involved
            room -= max(growth, 0)
    return chosen


def simplify(relators: Iterable[Text], protected: set[int]) -> tuple[list[Text], dict[int, Text]]:
    """
    The new relators, and the value of each generator that is eliminated, in order.

    A value may contain generators that are eliminated later.
    """
    current = shorten_relators(relators)
    progress = Progress("eliminating generators", lambda: f"{len(current)} relators")
    eliminated: dict[int, Text] = {}
    least = _total(current)
    while chosen := _choose_eliminations(
        current, protected, max(_GROWTH * least, _ROOM) - _total(current)
    ):
        eliminated.update(chosen)
        values = {to_text([g]): value for g, value in chosen.items()}
        values |= {inverse(letter): inverse(value) for letter, value in values.items()}
        current = _shorten_once([substitute(r, values) for r in current], progress)
        least = min(least, _total(current))
    return shorten_relators(current), eliminated

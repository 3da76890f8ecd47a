r"""
Simplify a presentation by Tietze transformations that keep a subset of its generators.

Two moves alternate. If a relator contains more than half of a shorter relator, that part is
replaced by the inverse of the shorter relator's remainder. The class ``Rules`` finds such parts, in
a time that is about linear in the total length. And a generator that occurs just once in some
relator is eliminated, by solving that relator for it; the relator is called its *definition*.
:func:`simplify` makes both moves, and :func:`shorten_relators` only the first.

Generators are numbered from 1. A word is a ``Text``: a string in which the characters with the
codes `2k` and `2k + 1` are the generator `k` and its inverse (``words.py``).

GAP's ``SimplifiedFpGroup`` makes the same moves but compares relators in pairs; the manual's page
on performance has the measurement.
"""

from __future__ import annotations

from collections.abc import Iterable

from ..support.progress import Progress
from ._rules import Rules, count_occurrences
from .words import Text, canonical_relator, freely_reduced, inverse, join, solve, to_text, to_word

#: The longest relator that is used to shorten others. Longer ones are only shortened themselves.
_LONGEST_RULE = 60
#: The passes that shorten relators stop when one leaves this fraction of the total length, or more.
_USEFUL_PASS = 0.98
#: By default, eliminations stop at this multiple of the least total length that the relators had.
_GROWTH = 1.5
#: Up to this total length of the relators, eliminations go on whatever the growth.
_SHORT_PRESENTATION = 400
#: Past this total length, the eliminations may also stop because a round gains too little.
_LONG_PRESENTATION = 30_000
#: They do so only when the total length is over this fraction of its limit.
_NEAR_LIMIT = 0.85
#: A round gains too little if it removes less than one generator in this many.
_USEFUL_ROUND = 30


def _shortest_first(relators: set[Text]) -> list[Text]:
    return sorted(relators, key=lambda relator: (len(relator), relator))


def _total_length(relators: list[Text]) -> int:
    return sum(map(len, relators))


def distinct_relators(relators: Iterable[Text]) -> list[Text]:
    """Return the non-trivial relators, once each up to rotation and inversion, shortest first."""
    return _shortest_first({canonical_relator(relator) for relator in set(relators)} - {""})


def _shorten_once(relators: Iterable[Text], progress: Progress) -> list[Text]:
    """Rewrite each relator by the shorter ones, and drop those that become trivial."""
    rules = Rules()
    kept = []
    for relator in _shortest_first(set(relators)):
        progress()
        relator = rules.shorten(relator)
        if relator:
            kept.append(relator)
            if len(relator) <= _LONGEST_RULE:
                rules.add(relator)
    return kept


def shorten_relators(relators: Iterable[Text]) -> list[Text]:
    """Return fewer and shorter relators with the same normal closure, in the same generators."""
    progress = Progress("simplifying relators")
    current = _shorten_once(relators, progress)
    while True:
        shorter = _shorten_once(current, progress)
        if _total_length(shorter) >= _USEFUL_PASS * _total_length(current):
            return distinct_relators(shorter)
        current = shorter


def substitution(values: dict[int, Text]) -> dict[str, Text]:
    """Return the table for :func:`substitute` that replaces some generators and their inverses."""
    table = {to_text([generator]): value for generator, value in values.items()}
    return table | {inverse(letter): inverse(value) for letter, value in table.items()}


def substitute(text: Text, values: dict[str, Text]) -> Text:
    """Replace the letters of a word by a table from :func:`substitution`. Other letters stay."""
    if values.keys().isdisjoint(text):
        return text
    return join([values.get(character, character) for character in text])


def _choose_eliminations(
    relators: list[Text], protected: set[int], allowance: float
) -> dict[int, Text]:
    """
    Choose generators to eliminate in one round, and return the value of each.

    No value contains a chosen generator, and no ``protected`` generator is chosen. Together the
    eliminations lengthen the relators by about ``allowance`` letters at most.
    """
    # For each generator: how often it occurs, and the shortest relator that has it just once.
    occurrences, shortest_definition = count_occurrences(sorted(relators, key=len))
    # The cost of an elimination is the change of the total length. A definition of length n goes,
    # and each other occurrence of its generator turns into n - 1 letters. Among equal costs the
    # generator with the highest number goes first.
    options = []
    for generator, relator in shortest_definition.items():
        if generator not in protected:
            cost = (occurrences[generator] - 1) * (len(relator) - 2) - len(relator)
            options.append((cost, -generator, relator))
    if not options:
        return {}
    options.sort()

    # Costs change as generators go. So a round takes only the cheapest quarter of the options, and
    # those that do not lengthen the relators.
    highest_cost = max(options[len(options) // 4][0], 0)
    chosen: dict[int, Text] = {}
    in_definitions: set[int] = set()
    for cost, negated, relator in options:
        if cost > min(allowance, highest_cost):
            break
        generator = -negated
        # No generator that is chosen may occur in the definition of another.
        # Half the code of a character, rounded down, is the number of its generator.
        involved = {ord(character) >> 1 for character in relator}
        if generator not in in_definitions and chosen.keys().isdisjoint(involved):
            chosen[generator] = freely_reduced(to_text(solve(to_word(relator), generator)))
            in_definitions |= involved
            allowance -= max(cost, 0)
    return chosen


def simplify(
    relators: Iterable[Text], protected: set[int], growth: float | None = None
) -> tuple[list[Text], dict[int, Text]]:
    """
    Eliminate generators other than the ``protected`` ones, and shorten the relators.

    Eliminations stop at about the point where the total length of the relators would pass both
    ``growth`` times the least that it has been, and ``_SHORT_PRESENTATION``. The generators that
    remain keep their numbers.

    Return the new relators, and the value of each eliminated generator in the order of
    elimination. A value may contain generators that are eliminated later.
    """
    current = shorten_relators(relators)
    progress = Progress("eliminating generators", lambda: f"{len(current)} relators")
    eliminated: dict[int, Text] = {}
    least_length = _total_length(current)
    # Every round but the last removes a generator, so the loop ends.
    while True:
        limit = max((growth or _GROWTH) * least_length, _SHORT_PRESENTATION)
        chosen = _choose_eliminations(current, protected, limit - _total_length(current))
        if not chosen:
            return shorten_relators(current), eliminated
        eliminated.update(chosen)
        values = substitution(chosen)
        current = _shorten_once([substitute(relator, values) for relator in current], progress)
        least_length = min(least_length, _total_length(current))
        # Near the limit a round gains few generators, and still rewrites all the relators.
        is_near_limit = _total_length(current) > max(_NEAR_LIMIT * limit, _LONG_PRESENTATION)
        # A caller that allows little growth is always near the limit, and wants every elimination.
        if (
            growth is None
            and is_near_limit
            and _USEFUL_ROUND * len(chosen) < len(set("".join(current))) // 2
        ):
            return shorten_relators(current), eliminated

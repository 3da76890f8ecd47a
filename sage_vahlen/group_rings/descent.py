"""
A subgroup of large index, in several steps of the method of Reidemeister and Schreier.

The steps follow the two-sided ideals of a :class:`Glue`, and the presentation is simplified after
each. Cosets get their smallest representatives, which keeps the generators short.
"""

from __future__ import annotations

from collections.abc import Callable
from heapq import heappop, heappush
from typing import cast

from ..linear.matrices import Array
from ..support.errors import TooLargeError, VerificationError
from ..support.progress import Progress
from ..words.abelian import AbelianPresentation
from ..words.cosets import CosetTable, Permutation, letter_permutations, satisfies
from ..words.presentation import Presentation
from ..words.schreier import CosetGraph, SchreierPresentation
from .glue import Glue
from .residue_group import orbit
from .unit import Unit

#: Each step multiplies the length of the relators, so generators are worth less than short ones.
_GROWTH_ON_THE_WAY = 1.05
_GROWTH_AT_THE_END = 1.5
MAX_LETTERS = 500_000


def units_of(presentation: Presentation) -> tuple[Unit, ...]:
    return cast(tuple[Unit, ...], presentation.generators)


def smallest_tree(
    presentation: Presentation, moves: dict[int, Permutation]
) -> list[tuple[int, int, int]]:
    rows = {letter: move.tolist() for letter, move in moves.items()}
    units = {letter: cast(Unit, presentation.letter(letter)) for letter in rows}
    found: dict[int, Unit] = {}
    tree, pending, progress = [], [(0, 0, 0, 0)], Progress("short coset representatives")
    while len(found) < len(rows[1]):
        _, coset, parent, letter = heappop(pending)
        if coset not in found:
            progress(len(found), len(rows[1]))
            here = found[coset] = found[parent] * units[letter] if coset else units[1] ** 0
            tree.append((coset, parent, letter))
            for letter, row in rows.items():
                if row[coset] not in found:
                    heappush(pending, ((here * units[letter]).size(), row[coset], coset, letter))
    return tree[1:]


def _stabilizer(
    presentation: Presentation, moves: dict[int, Permutation], growth: float
) -> Presentation:
    if not satisfies(moves, presentation.relators(False)):
        raise VerificationError("the residues do not name the cosets of a subgroup")
    if isinstance(presentation, AbelianPresentation):
        return presentation.stabilizer(moves)
    table = CosetTable(presentation, moves, smallest_tree(presentation, moves))
    return SchreierPresentation(CosetGraph(table), False, growth)


def descend(
    presentation: Presentation, glue: Glue, step: Callable[[Unit], Array]
) -> tuple[Presentation, int]:
    """The stabilizer of the residue 1, and its index. A unit acts by the matrix ``step``."""
    index = 1
    for ideal in (ideal for ideal in glue.chain if ideal.is_two_sided):
        steps = list(map(step, units_of(presentation)))
        letters = sum(map(len, presentation.relators(False))) + 20 * len(steps)
        # An abelian group has no relators to rewrite.
        is_abelian = isinstance(presentation, AbelianPresentation)
        limit = MAX_LETTERS if is_abelian else max(MAX_LETTERS // letters, 1)
        if (moves := orbit(glue, steps, ideal.keys, limit)) is None:
            raise TooLargeError(
                f"at index {index}, a subgroup has {len(steps)} generators and {letters} letters "
                f"of relators, and the next step has an index over {limit}"
            )
        if len(moves[1]) > 1:
            presentation = _stabilizer(presentation, moves, _GROWTH_ON_THE_WAY)
            index *= len(moves[1])
    return presentation, index


def with_few_generators(presentation: Presentation) -> Presentation:
    moves = letter_permutations([[0]] * len(presentation.generators))
    return _stabilizer(presentation, moves, _GROWTH_AT_THE_END)

r"""
A subgroup of large index, reached in several steps of the method of Reidemeister and Schreier.

We are given a presentation of a group of units of `\ZZ G e \times \ZZ G f`, for a finite group `G`
and orthogonal central idempotents. Both factors map onto one finite ring, their :class:`Glue`, so a
unit has two images there, its *residues*. ``whole_group.py`` asks for the subgroup where the two
agree. The finite ring has a descending chain of right ideals that ends at 0, and we use those that
are two-sided. Each step makes the residues agree modulo one more of these, and then simplifies the
presentation.

A *letter* is `k` for generator `k`, counted from 1, or `-k` for its inverse. A dictionary ``moves``
has the permutation of the cosets for each letter, so ``len(moves[1])`` is the index. The subgroup
itself is coset 0. A :class:`RationalUnit` stores `|G|` times the coefficients in `\QQ G` of a unit
and of its inverse, and its *size* is the sum of the squares of all these integers. Cosets get
representatives of small size, which keeps the coefficients of the new generators small.
"""

from __future__ import annotations

from heapq import heappop, heappush
from typing import cast

from ..support.errors import TooLargeError, VerificationError
from ..support.progress import Progress
from ..words.abelian import AbelianPresentation
from ..words.cosets import CosetTable, Permutation, letter_permutations, satisfies
from ..words.presentation import Presentation
from ..words.schreier import CosetGraph, SchreierPresentation
from .glue import Glue
from .residue_group import orbit
from .unit import RationalUnit

#: Between steps, eliminating generators may make the relators longer by this factor. It is small
#: because every later step multiplies their length.
_GROWTH_ON_THE_WAY = 1.05
#: The same factor for the presentation that users see, where few generators matter more.
_GROWTH_AT_THE_END = 1.5
#: A step is refused if its index times the number of letters of the presentation is over this.
MAX_LETTERS = 500_000
#: That number is the total length of the relators, plus this many for each generator.
_LETTERS_PER_GENERATOR = 20


def units_of(presentation: Presentation) -> tuple[RationalUnit, ...]:
    """
    Return the generators of a presentation, and tell mypy that they are :class:`RationalUnit`
    objects.
    """
    return cast(tuple[RationalUnit, ...], presentation.generators)


def smallest_tree(
    presentation: Presentation, moves: dict[int, Permutation]
) -> list[tuple[int, int, int]]:
    """
    Return a spanning tree of the cosets, along which the representatives have a small size.

    ``moves`` has the permutation of the cosets for each letter. The tree is a list of triples
    ``(coset, parent, letter)``, where the letter takes the parent, an earlier coset, to the coset.
    """
    images = {letter: move.tolist() for letter, move in moves.items()}
    units = {letter: cast(RationalUnit, presentation.letter(letter)) for letter in moves}
    representatives: dict[int, RationalUnit] = {}
    tree = []
    # As in Dijkstra's algorithm, the heap holds edges (size, coset, parent, letter), least first.
    pending = [(0, 0, 0, 0)]
    progress = Progress("short coset representatives")
    while len(representatives) < len(moves[1]):
        _, coset, parent, letter = heappop(pending)
        if coset not in representatives:
            progress(len(representatives), len(moves[1]))
            here = representatives[parent] * units[letter] if coset else units[1] ** 0
            representatives[coset] = here
            tree.append((coset, parent, letter))
            for letter, row in images.items():
                if row[coset] not in representatives:
                    heappush(pending, ((here * units[letter]).size(), row[coset], coset, letter))
    # The first entry is coset 0, the root, which has no parent.
    return tree[1:]


def require_action(presentation: Presentation, moves: dict[int, Permutation]) -> None:
    """
    Check that ``moves`` satisfy the relators of a presentation, so that its group acts by them.
    """
    # ``False`` asks for the relators of the group itself, and not of its projective version, the
    # quotient by a central subgroup such as {1, -1}.
    if not satisfies(moves, presentation.relators(False)):
        raise VerificationError("the residues do not name the cosets of a subgroup")


def _stabilizer(
    presentation: Presentation, moves: dict[int, Permutation], growth: float
) -> Presentation:
    """
    Return a presentation of the subgroup that fixes the point 0 of the permutations ``moves``.

    The Schreier generators are many, so Tietze transformations then eliminate some, which tends to
    lengthen the relators. Let `L` be the least total length of the relators so far. Elimination
    stops at about the total length ``growth`` times `L`, or at a few hundred letters if that is
    more. An abelian group needs only linear algebra, and ignores ``growth``.
    """
    require_action(presentation, moves)
    if isinstance(presentation, AbelianPresentation):
        return presentation.stabilizer(moves)
    table = CosetTable(presentation, moves, smallest_tree(presentation, moves))
    return SchreierPresentation(CosetGraph(table), is_surface=False, growth=growth)


def units_with_equal_residues(presentation: Presentation, glue: Glue) -> tuple[Presentation, int]:
    r"""
    Return the subgroup of the units whose two residues in ``glue`` are equal, and its index.

    For a unit `u`, let `a` be the residue of `u e` (``own_residue``) and `b` that of `u f`
    (``other_residue``). Then `u` acts on the finite ring by `x \mapsto b^{-1} x a`, and the
    subgroup is the stabilizer of 1. The action multiplies on both sides, so it passes to the
    quotient by a two-sided ideal.
    """
    index = 1
    for ideal in (ideal for ideal in glue.chain if ideal.is_two_sided):
        # For each generator, the matrix of that action on the rows of coordinates of residues.
        steps = [
            glue.left_matrix(glue.other_residue(~unit))
            @ glue.right_matrix(glue.own_residue(unit))
            % glue.modulus
            for unit in units_of(presentation)
        ]
        letters = sum(map(len, presentation.relators(False))) + _LETTERS_PER_GENERATOR * len(steps)
        # An abelian group has no relators to rewrite.
        is_abelian = isinstance(presentation, AbelianPresentation)
        limit = MAX_LETTERS if is_abelian else max(MAX_LETTERS // letters, 1)
        # The cosets are the points of the orbit of 1 modulo the ideal; ``keys`` names the classes.
        moves = orbit(glue, steps, ideal.keys, limit)
        if moves is None:
            raise TooLargeError(
                f"at index {index}, a subgroup has {len(steps)} generators and {letters} letters "
                f"of relators, and the next step has an index over {limit}"
            )
        if len(moves[1]) > 1:
            presentation = _stabilizer(presentation, moves, _GROWTH_ON_THE_WAY)
            index *= len(moves[1])
    return presentation, index


def with_few_generators(presentation: Presentation) -> Presentation:
    """
    Return a presentation of the same group, with fewer generators if some can be eliminated.

    The group is simplified as its own subgroup of index 1, and the relators may now grow more.
    """
    # There is one coset, and every generator fixes it.
    moves = letter_permutations([[0]] * len(presentation.generators))
    return _stabilizer(presentation, moves, _GROWTH_AT_THE_END)

"""
Representatives of the right cosets of a subgroup that move the first listed tile little.

A group permutes the tiles of a cone (``tiling.py``). We follow one of them, the first that the
tiling lists. Its *centre* is a point inside it, and the *height* of a point measures how far the
point is from that tile. The *coset graph* of a subgroup has an edge from `Hg` to `Hgx` for each
generator `x`. If `r` and `r'` represent the two ends, then `r x r'^{-1}` lies in `H`, and is the
*Schreier generator* of the edge. A *letter* is the number of a generator, negated for its inverse.

If the representatives move the tile little, its images under them nearly fill a Dirichlet domain of
the subgroup. Then most edges of the coset graph give the identity as their Schreier generator, and
the others give a few side pairings of that domain many times over. That keeps the presentation of
the subgroup small.

The search is like Dijkstra's: it takes the nearest image of the tile that belongs to a new coset,
and with it all the cosets that the tile's stabilizer reaches from there. The coset tables of
subgroups call it through ``TiledGroup.transversal``.
"""

from __future__ import annotations

from fractions import Fraction
from heapq import heappop, heappush
from itertools import count

from ..linear._kernel.vectors import apply
from ..linear.matrices import Vector
from ..support.progress import Progress
from ..words.cosets import Permutation
from ..words.presentation import Presentation
from .tiling import Tiling


def short_transversal(
    tiling: Tiling, presentation: Presentation, images: dict[int, Permutation]
) -> list[tuple[int, int, int]]:
    """
    Return a spanning tree of the coset graph, whose paths from coset 0 are the representatives.

    The dictionary ``images`` has the permutation of the cosets for each letter of ``presentation``
    and for its inverse. The tree is a list of edges ``(coset, parent, letter)``, where ``letter``
    takes ``parent`` to ``coset``. Every parent is 0 or has its own edge earlier in the list.
    """
    # With each coset goes a point: the image of the tile's centre under the inverse of the
    # representative. Its height says how far the representative moves the tile.
    centre = tiling.tiles[0].centre
    height = tiling.tiles[0].height
    rows = {letter: row.tolist() for letter, row in images.items()}
    # The letters that fix the tile, and those that move it, each with its permutation of the cosets
    # and the matrix of its inverse.
    fixing_steps = []
    moving_steps = []
    for letter, row in rows.items():
        inverse = tiling.action.matrix(presentation.letter(-letter))
        if apply(inverse, centre) == centre:
            fixing_steps.append((letter, row, inverse))
        else:
            moving_steps.append((letter, row, inverse))

    tree: list[tuple[int, int, int]] = []
    reached = {0}
    # The heap of edges that lead to new cosets, as (height, serial number, parent, letter, point),
    # and the least height with which each coset is on the heap.
    candidates: list[tuple[int | Fraction, int, int, int, Vector]] = []
    least_height: dict[int, int | Fraction] = {}
    # Among equal heights, the edge that was found first is taken first.
    serial_numbers = count()

    def enter_tile(first_coset: int, first_point: Vector) -> None:
        """Reach the cosets that share a tile with a new one, and queue the edges that leave it."""
        members = [(first_coset, first_point)]
        for coset, point in members:
            for letter, row, inverse in fixing_steps:
                image = row[coset]
                if image not in reached:
                    reached.add(image)
                    tree.append((image, coset, letter))
                    members.append((image, apply(inverse, point)))
        for coset, point in members:
            for letter, row, inverse in moving_steps:
                image = row[coset]
                if image in reached:
                    continue
                moved = apply(inverse, point)
                moved_height = height(moved)
                if image not in least_height or moved_height < least_height[image]:
                    least_height[image] = moved_height
                    heappush(candidates, (moved_height, next(serial_numbers), coset, letter, moved))

    progress = Progress("choosing coset representatives")
    enter_tile(0, centre)
    while candidates:
        _, _, parent, letter, point = heappop(candidates)
        coset = rows[letter][parent]
        if coset not in reached:
            progress(len(reached))
            reached.add(coset)
            tree.append((coset, parent, letter))
            enter_tile(coset, point)
    return tree

r"""
Coset representatives of small norm.

Their tiles nearly fill a Dirichlet domain of the subgroup. Then most edges of the coset graph give
the identity as their Schreier generator, and the others give a few side pairings many times over.

Tiles are taken nearest first, and each with all the cosets that the stabilizer reaches from it.
"""

from __future__ import annotations

from heapq import heappop, heappush
from itertools import count

from ..domain.domain_presentation import DomainPresentation
from ..geometry._kernel.vectors import apply
from ..geometry.lorentz import Vector
from ..support.progress import Progress


def short_transversal(
    presentation: DomainPresentation, images: dict[int, list[int]]
) -> list[tuple[int, int, int]]:
    """For each coset but 0, in order: the coset, the one it is reached from, and the letter."""
    action, space = presentation.action, presentation.action.space
    steps = [(x, row, action.matrix(presentation.letter(-x))) for x, row in images.items()]
    turns = [step for step in steps if apply(step[2], space._base) == space._base]
    moves = [step for step in steps if apply(step[2], space._base) != space._base]

    tree: list[tuple[int, int, int]] = []
    reached = {0}
    offered: dict[int, int] = {}
    waiting: list[tuple[int, int, int, int, Vector]] = []
    tickets, progress = count(), Progress("choosing coset representatives")

    def fill_tile(first: int, first_point: Vector) -> None:
        """A point is the image of the base point under the representative's inverse."""
        tile = [(first, first_point)]
        for coset, point in tile:
            for letter, row, backwards in turns:
                if (image := row[coset]) not in reached:
                    reached.add(image)
                    tree.append((image, coset, letter))
                    tile.append((image, apply(backwards, point)))
        for coset, point in tile:
            for letter, row, backwards in moves:
                if (image := row[coset]) not in reached:
                    moved = apply(backwards, point)
                    level = space._level(moved)
                    if level < offered.get(image, level + 1):
                        offered[image] = level
                        heappush(waiting, (level, next(tickets), coset, letter, moved))

    fill_tile(0, space._base)
    while waiting:
        _, _, coset, letter, point = heappop(waiting)
        if (image := images[letter][coset]) not in reached:
            progress(len(reached))
            reached.add(image)
            tree.append((image, coset, letter))
            fill_tile(image, point)
    return tree

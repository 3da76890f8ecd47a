"""The right cosets `Hg` of a subgroup, and how the ambient group's generators permute them."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..domain.presentation import Presentation
from ..domain.words import Text, to_word
from ..support.errors import UndecidedError
from ..support.exact import Element
from ..support.progress import Progress

Permutation = Any


@dataclass
class CosetKeys:
    """Hashable names of the cosets. ``mover(g)`` takes the key of `Hx` to that of `Hxg`."""

    start: Hashable
    mover: Callable[[Element], Callable[[Any], Hashable]]

    def of(self, element: Element) -> Hashable:
        return self.mover(element)(self.start)


def undecided(limit: int) -> UndecidedError:
    return UndecidedError(
        f"the index is undecided: the enumeration passed the limit of {limit} cosets, so the index "
        "may be larger or infinite; max_index=... raises the limit"
    )


def enumerate_orbit(start: Hashable, movers: Sequence[Callable[[Any], Hashable]], limit: int) -> list[list[int]]:
    """The permutations that the movers induce on the orbit of ``start``."""
    keys, numbers = [start], {start: 0}
    images: list[list[int]] = [[] for _ in movers]
    progress = Progress("enumerating cosets")
    for key in keys:
        progress(len(keys))
        for mover, row in zip(movers, images):
            image = mover(key)
            if image not in numbers:
                numbers[image] = len(keys)
                keys.append(image)
            row.append(numbers[image])
        if len(keys) > limit:
            raise undecided(limit)
    return images


def _power(permutation: Permutation, exponent: int) -> Permutation:
    result = np.arange(len(permutation))
    while exponent:
        if exponent & 1:
            result = permutation[result]
        permutation, exponent = permutation[permutation], exponent >> 1
    return result


class CosetTable:
    """Cosets are numbered from 0, which is `H`, in the order of their shortest words."""

    def __init__(self, presentation: Presentation, images: Sequence[Sequence[int]]) -> None:
        self.presentation = presentation
        self.size = len(images[0])
        moves: dict[int, list[int]] = {}
        for letter, row in enumerate(images, 1):
            moves[letter], moves[-letter] = list(row), np.argsort(row).tolist()
        order, numbers = [0], {0: 0}
        #: For each coset but the first, the coset and the letter that it is first reached by.
        self.tree: list[tuple[int, int]] = [(0, 0)]
        for position, coset in enumerate(order):
            for letter, row in moves.items():
                if row[coset] not in numbers:
                    numbers[row[coset]] = len(order)
                    order.append(row[coset])
                    self.tree.append((position, letter))
        renumber = np.argsort(order).astype(np.int32)
        self.moves = {letter: renumber[np.array(row)[order]] for letter, row in moves.items()}
        self._representatives = {0: presentation.one}

    def representative(self, coset: int) -> Element:
        path = []
        while coset not in self._representatives:
            path.append(coset)
            coset = self.tree[coset][0]
        element = self._representatives[coset]
        for coset in reversed(path):
            element *= self.presentation._letter(self.tree[coset][1])
            self._representatives[coset] = element
        return element

    def permutation_of_word(self, syllables: Iterable[tuple[int, int]]) -> Permutation:
        result = np.arange(self.size)
        for letter, exponent in syllables:
            move = self.moves[letter if exponent > 0 else -letter]
            result = (move if abs(exponent) == 1 else _power(move, abs(exponent)))[result]
        return result

    def permutation_of_text(self, text: Text) -> Permutation:
        return self.permutation_of_word((letter, 1) for letter in to_word(text))

    def permutation(self, element: Element) -> Permutation:
        return self.permutation_of_word(self.presentation.word(element))

    def keys(self) -> CosetKeys:
        return CosetKeys(0, lambda element: self.permutation(element).tolist().__getitem__)

    def schreier_edges(self) -> Iterator[tuple[int, int]]:
        """The pairs (coset, positive letter) outside the tree, nearest to `H` first."""
        rows = {letter: move.tolist() for letter, move in self.moves.items() if letter > 0}
        for coset in range(self.size):
            for letter, row in rows.items():
                if self.tree[row[coset]] != (coset, letter) and self.tree[coset] != (row[coset], -letter):
                    yield coset, letter

    def schreier_generator(self, coset: int, letter: int) -> Element:
        image = int(self.moves[letter][coset])
        step = self.presentation._letter(letter)
        return self.representative(coset) * step * ~self.representative(image)

    def is_action(self) -> bool:
        """Whether the relators of the ambient group act trivially."""
        identity = np.arange(self.size)
        relators = self.presentation.relators(False)
        return all((self.permutation_of_text(r) == identity).all() for r in relators)

    def is_normal(self) -> bool:
        """Whether `H \\mapsto Hx` extends to an automorphism of the action, for each generator."""
        rows = {letter: move.tolist() for letter, move in self.moves.items()}
        for generator in range(1, len(rows) // 2 + 1):
            images = [rows[generator][0]]
            for parent, letter in self.tree[1:]:
                images.append(rows[letter][images[parent]])
            mapping = np.array(images)
            if any((mapping[move] != move[mapping]).any() for move in self.moves.values()):
                return False
        return True

"""
The right cosets `Hg` of a subgroup `H` of finite index, and how the ambient group permutes them.

The *ambient group* is the group that contains `H`, and it comes with a presentation. It acts from
the right, and cosets are numbered from 0, which is `H` itself. A permutation is the array of the
images of 0, 1, 2, ..., so "first ``p``, then ``q``" is ``q[p]``.

A *letter* is `k` for the `k`-th generator of the presentation, or `-k` for its inverse. ``moves``
is the dictionary that has the permutation of each letter, positive and negative. A ``Text`` is a
word stored as a string, one character for each letter, and ``to_word`` gives its letters back. A
*syllable* is a pair (letter, exponent). A presentation may also have *raw letters*, a larger
alphabet in which it writes elements; each abbreviates a word in the letters.

A subgroup names its cosets by :class:`CosetKeys`, :func:`enumerate_orbit` turns those names into
permutations, and a :class:`CosetTable` is made from the permutations.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..support.errors import UndecidedError
from ..support.kinds import Element
from ..support.memoize import memoized
from ..support.progress import Progress
from .presentation import Presentation
from .words import Text, to_word

Permutation: TypeAlias = NDArray[np.intp]

#: The number of raw letters whose permutations a table keeps. Others are computed again.
_CACHED_PERMUTATIONS = 256


@dataclass
class CosetKeys:
    """
    A hashable name, the *key*, for each right coset of `H`. Different cosets have different keys.

    For a congruence subgroup, the key of a coset may be a row of a matrix modulo the level.
    """

    #: The key of `H` itself.
    start: Hashable
    #: ``mover(g)`` is the function that takes the key of any coset `Hx` to that of `Hxg`. One `g`
    #: moves many cosets, and in this form the work that depends on `g` alone is done once.
    mover: Callable[[Any], Callable[[Any], Hashable]]

    def of(self, element: Element) -> Hashable:
        """Return the key of the coset that contains ``element``."""
        return self.mover(element)(self.start)

    def permutations(self, elements: Iterable[Element], limit: int) -> list[list[int]]:
        """Return how the elements permute the orbit of `H`, as from :func:`enumerate_orbit`."""
        return enumerate_orbit(self.start, list(map(self.mover, elements)), limit)


def undecided(limit: int) -> UndecidedError:
    """Return the error to raise when an enumeration has found more than ``limit`` cosets."""
    return UndecidedError(
        f"the index is undecided: the enumeration passed the limit of {limit} cosets, so the index "
        "may be larger or infinite; max_index=... raises the limit"
    )


def enumerate_orbit(
    start: Hashable, movers: Sequence[Callable[[Any], Hashable]], limit: int
) -> list[list[int]]:
    """
    Return the permutation that each of the functions ``movers`` induces on the orbit of ``start``.

    The points are numbered in breadth-first order, with 0 for ``start``. An orbit of more than
    ``limit`` points raises ``UndecidedError``.
    """
    keys = [start]
    numbers = {start: 0}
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


def letter_permutations(images: Sequence[Sequence[int] | Permutation]) -> dict[int, Permutation]:
    """Return the permutation of each letter, given that of each generator."""
    moves = {}
    for letter, row in enumerate(images, 1):
        moves[letter] = np.array(row)
        moves[-letter] = np.argsort(row)  # This is the inverse permutation.
    return moves


def _power(permutation: Permutation, exponent: int) -> Permutation:
    """Return a non-negative power of a permutation, by repeated squaring."""
    result = np.arange(len(permutation))
    while exponent:
        if exponent & 1:
            result = permutation[result]
        permutation = permutation[permutation]
        exponent >>= 1
    return result


def compose(
    syllables: Iterable[tuple[int, int]], move: Callable[[int], Permutation], size: int
) -> Permutation:
    """Return how a word permutes ``size`` cosets. ``move(letter)`` is a letter's permutation."""
    result = np.arange(size)
    for letter, exponent in syllables:
        step = move(letter if exponent > 0 else -letter)
        if abs(exponent) != 1:
            step = _power(step, abs(exponent))
        result = step[result]
    return result


def permutations_of(
    elements: Iterable[Element], presentation: Presentation, moves: dict[int, Permutation]
) -> list[Permutation]:
    """Return how each element permutes the cosets, given ``moves`` for the presentation."""
    return [compose(presentation.word(g), moves.__getitem__, len(moves[1])) for g in elements]


def _permutation_of_text(text: Text, moves: dict[int, Permutation], size: int) -> Permutation:
    """Return how a word permutes ``size`` cosets. Its first letter acts first."""
    result = np.arange(size)
    for letter in to_word(text):
        result = moves[letter][result]
    return result


def satisfies(moves: dict[int, Permutation], relators: Iterable[Text]) -> bool:
    """Return whether the arrays in ``moves`` are permutations that satisfy all the relators."""
    size = len(moves[1])
    if any(len(set(move.tolist())) != size for move in moves.values()):
        return False
    identity = np.arange(size)
    return all((_permutation_of_text(text, moves, size) == identity).all() for text in relators)


class CosetTable:
    """
    The action of a group on the right cosets of a subgroup, with a representative of each coset.

    INPUT:

    - ``presentation`` -- a presentation of the ambient group
    - ``moves`` -- the permutation of the cosets for each letter of the presentation
    - ``tree`` -- a triple (coset, parent, letter) for each coset but 0, where the letter takes the
      parent to the coset, and parents come before their children. The representative of a coset is
      the product of the letters on the path from 0 to the coset.

    The table numbers the cosets anew, in the order in which ``tree`` lists them.
    """

    def __init__(
        self,
        presentation: Presentation,
        moves: dict[int, Permutation],
        tree: Sequence[tuple[int, int, int]],
    ) -> None:
        """Renumber the cosets. No representative is multiplied out until it is asked for."""
        self.presentation = presentation
        #: The number of cosets. The tree has a triple for each but the coset 0.
        self.size = len(tree) + 1
        old_number = np.array([0, *(coset for coset, _, _ in tree)])
        new_number = np.argsort(old_number)
        self.moves = {letter: new_number[move[old_number]] for letter, move in moves.items()}
        numbers = new_number.tolist()
        #: For each coset but 0, in order: its parent, and the letter that leads from there.
        self.tree = {numbers[coset]: (numbers[parent], letter) for coset, parent, letter in tree}
        #: The representatives that have been multiplied out so far.
        self._representatives = {0: presentation.one}

    def representative(self, coset: int) -> Element:
        """Return the chosen element of a coset. For the coset 0 it is the identity."""
        # Climb to the nearest ancestor whose representative is known, and multiply down from there.
        path = []
        while coset not in self._representatives:
            path.append(coset)
            coset = self.tree[coset][0]
        element = self._representatives[coset]
        for coset in reversed(path):
            element *= self.presentation.letter(self.tree[coset][1])
            self._representatives[coset] = element
        return element

    def permutation_of_text(self, text: Text) -> Permutation:
        """Return the permutation of the cosets by a word in the generators."""
        return _permutation_of_text(text, self.moves, self.size)

    @memoized(_CACHED_PERMUTATIONS)
    def raw_permutation(self, letter: int) -> Permutation:
        """Return the permutation of the cosets by a raw letter of the presentation."""
        return self.permutation_of_text(self.presentation.raw_text(letter))

    def permutation(self, element: Element) -> Permutation:
        """Return the permutation of the cosets by an element of the ambient group."""
        return compose(self.presentation.raw_word(element), self.raw_permutation, self.size)

    def keys(self) -> CosetKeys:
        """Return the :class:`CosetKeys` in which the key of a coset is its number."""
        # The method ``item`` of a permutation takes a number to its image, as a Python integer.
        return CosetKeys(0, lambda element: self.permutation(element).item)

    def schreier_generators(self) -> Iterator[tuple[int, int, Element]]:
        """
        Yield triples (coset, letter, element) whose elements generate the subgroup.

        If the generator `x` takes the coset with representative `u` to that with representative
        `v`, the triple has the coset of `u`, the letter of `x`, and the element `u x v^{-1}`.
        Elements that are the identity are left out.
        """
        rows = {letter: move.tolist() for letter, move in self.moves.items() if letter > 0}
        tree = self.tree
        inverses: dict[int, Element] = {}
        for coset in range(self.size):
            for letter, row in rows.items():
                image = row[coset]
                # An edge of the tree, in either direction, gives the identity.
                if tree.get(image) == (coset, letter) or tree.get(coset) == (image, -letter):
                    continue
                product = self.representative(coset) * self.presentation.letter(letter)
                if product != self.representative(image):
                    if image not in inverses:
                        inverses[image] = ~self.representative(image)
                    yield coset, letter, product * inverses[image]

    def is_normal(self) -> bool:
        r"""
        Return whether the subgroup is normal in the ambient group.

        A generator `x` normalises `H` just when `Hu \mapsto Hxu` is a well defined map of the
        cosets. That is so just when the map, defined on the representatives `u`, commutes with the
        action of every letter.
        """
        rows = {letter: move.tolist() for letter, move in self.moves.items()}
        for generator in range(1, len(rows) // 2 + 1):
            # For the coset c with the representative u, images[c] is the coset Hxu. The tree lists
            # the cosets in the order of their numbers, so each is appended at its own position.
            images = [rows[generator][0]]
            for parent, letter in self.tree.values():
                images.append(rows[letter][images[parent]])
            mapping = np.array(images)
            if any((mapping[move] != move[mapping]).any() for move in self.moves.values()):
                return False
        return True

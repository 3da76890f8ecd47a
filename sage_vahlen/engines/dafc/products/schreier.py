"""
Few generators of a subgroup of large index, from the short relators of ``relations.py``.

Those relators are in many *letters*, which generate a group `S`. A subgroup is known by its *coset
graph*: the permutation of its right cosets by each letter, with 0 for the subgroup itself. Given a
spanning tree, each edge has a *Schreier generator*, which follows the tree to the edge, crosses it
and returns. These generate the subgroup, and a relator that is read from any coset is a relation
among them. So a few of them determine all the others, which we use twice: to go on to a smaller
subgroup, and to return few generators. Everything is up to sign.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from ....support.errors import VerificationError
from ....support.kinds import Scalar
from ....support.progress import Progress
from ....words._deduction import deduce
from ....words.cosets import Permutation
from ....words.edge_generators import EdgeGenerators
from ....words.rewriting import flatten
from ....words.words import Word, inverse_word, solve, to_text, to_word
from .relations import ShortRelators
from .transversal import ShortTransversal

#: A subgroup is refused if its coset graph would have more edges than this. Each takes 25 bytes.
MAX_EDGES = 15 * 10**7


def _inverse(permutation: Permutation) -> Permutation:
    found = np.zeros_like(permutation)
    found[permutation] = np.arange(len(permutation))
    return found


class SchreierGraph:
    """
    The coset graph of a subgroup, where ``images`` has the permutation of each positive letter.

    By default it is the graph of `S` itself, with one coset.
    """

    def __init__(
        self, relators: ShortRelators, images: Sequence[Permutation] | None = None
    ) -> None:
        """Number the cosets anew, and invert the permutations."""
        self._relators = relators
        if images is None:
            images = [np.zeros(1, np.intc)] * relators.letter_count
        self.size = len(images[0])
        # The cosets are numbered anew, by the orbits of the relators' finite group F. That keeps
        # the rows of an orbit together in memory. An orbit is named by its least coset.
        of_f = [
            images[x - 1] if x > 0 else _inverse(images[-x - 1])
            for x in relators.stabilizer_letters
        ]
        orbits = np.minimum.reduce([np.arange(self.size), *of_f])
        order = orbits.argsort(kind="stable").astype(np.intc)
        numbers = _inverse(order)
        self._orbits = orbits[order]
        self._moves = {letter: numbers[move[order]] for letter, move in enumerate(images, 1)}
        self._moves |= {-letter: _inverse(move) for letter, move in self._moves.items()}

    def max_step(self) -> int:
        """Return the greatest index that :meth:`refined` may be asked for."""
        return MAX_EDGES // (self._relators.letter_count * self.size)

    @cached_property
    def _transversal(self) -> ShortTransversal:
        return ShortTransversal(self._relators, self._moves, self._orbits)

    def _edge(self, coset: int, letter: int) -> int:
        """
        Return the number of the edge that leaves a coset, negative if it is crossed backwards.
        """
        if letter < 0:
            return -self._edge(self._moves[letter].item(coset), -letter)
        return coset * self._relators.letter_count + letter

    def _relations(self) -> list[Word]:
        """Return words in the edges that are 1: the edges of the tree, and the relators' paths."""
        found: list[Word] = [
            (self._edge(parent, letter),) for _, parent, letter in self._transversal.tree
        ]
        for coset in range(self.size):
            for relator in self._relators.relators:
                path = []
                for letter in relator:
                    path.append(self._edge(coset, letter))
                    coset = self._moves[letter].item(coset)
                found.append(tuple(path))
        return found

    def _schreier_generators(self, edges: Sequence[int]) -> list[Scalar]:
        paths: dict[int, Word] = {0: ()}
        for coset, parent, letter in self._transversal.tree:
            paths[coset] = (*paths[parent], letter)
        words = []
        for edge in edges:
            coset, position = divmod(edge - 1, self._relators.letter_count)
            end = self._moves[position + 1].item(coset)
            words.append((*paths[coset], position + 1, *inverse_word(paths[end])))
        return self._relators.quaternions(words)

    def refined(self, permute: Callable[[list[Scalar]], Sequence[Permutation]]) -> SchreierGraph:
        """
        Return the graph of the stabilizer of 0, for a transitive action of this subgroup.

        ``permute`` takes some generators of the subgroup, and returns their permutations. A new
        coset is a pair of an old one and a point, which an edge moves by its Schreier generator.
        """
        count = self._relators.letter_count
        relations = self._relations()
        kept, defined = deduce(count * self.size, *flatten(relations))
        steps: dict[int, Permutation] = {}

        def define(edge: int, step: Permutation) -> None:
            steps[edge] = step.astype(np.intc)
            steps[-edge] = _inverse(steps[edge])

        given = permute(self._schreier_generators(kept))
        points = len(given[0])
        for edge, step in zip(kept, given):
            define(edge, step)
        for edge, number in defined:
            step = np.arange(points)
            for other in solve(relations[number], edge):
                step = steps[other][step]
            define(edge, step)

        # The caller's permutations may come from a random algorithm. The proof needs only that the
        # paths of the relators are closed, which is so if the relations hold.
        progress = Progress("checking relators")
        for done, relation in enumerate(relations):
            progress(done, len(relations))
            step = steps[relation[0]]
            for edge in relation[1:]:
                step = steps[edge].take(step)
            if (step != np.arange(points)).any():
                raise VerificationError("the permutations are not an action of the subgroup")

        images = [
            np.concatenate(
                [
                    end * points + steps[self._edge(coset, letter)]
                    for coset, end in enumerate(self._moves[letter].tolist())
                ]
            )
            for letter in range(1, count + 1)
        ]
        return SchreierGraph(self._relators, images)

    def generators(self) -> list[Scalar]:
        """Return quaternions that generate the subgroup, up to sign."""
        relators = list(map(to_text, self._relators.relators))
        # Short elements have the most relations, so the fewest are needed if those come first.
        colouring = EdgeGenerators(relators, self._moves, self._transversal.tree)
        words = colouring.generators(self._transversal.shortest_edges())
        return self._relators.quaternions(list(map(to_word, words)))

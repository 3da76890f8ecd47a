"""
Short representatives of the cosets of a subgroup, and the edges whose Schreier generators are
short.

The *coset graph* has the permutation of the right cosets by each letter of ``relations.py``, and
some of these letters form a finite group `F`. The *size* of an element measures how far it moves
the point that `F` fixes (``action.py``). It is computed in floating point, and only guides choices.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ....linear.matrices import Array
from ....words.cosets import Permutation
from .action import points_of
from .relations import ShortRelators

#: About this many edges are compared at a time, which bounds the memory. The shortest Schreier
#: generators are looked for among as many, near coset 0.
_EDGES_AT_A_TIME = 10**6


def _sizes(matrices: Array) -> Array:
    return points_of(matrices)[..., 0].sum(axis=-1)


class ShortTransversal:
    """
    A spanning ``tree`` of the cosets, as triples ``(coset, parent, letter)``, with 0 as its root.

    ``moves`` has the permutation of each letter, and ``orbits`` names each coset's orbit under `F`.
    The tree enters each orbit once, and then the relators of `F` settle all edges inside the orbit.
    """

    def __init__(
        self, relators: ShortRelators, moves: dict[int, Permutation], orbits: Array
    ) -> None:
        """
        Grow the tree breadth first. Of the edges that reach a new orbit, take the one of least
        size.
        """
        self._moves = moves
        self._orbits = orbits
        self._in_f = relators.stabilizer_letters
        self._letters = relators.matrices()
        self.tree: list[tuple[int, int, int]] = []
        self._is_reached = np.arange(len(orbits)) == 0
        #: The matrices of each coset's representative.
        self._matrices = np.tile(self._letters[0], (len(orbits), 1, 1, 1))
        pending = self._with_orbits(np.array([0]))
        while len(pending):
            layer, pending = np.split(pending, [_EDGES_AT_A_TIME // len(moves) + 1])
            pending = np.concatenate([pending, self._with_orbits(self._enter_orbits(layer))])

    def _attach(self, parents: Array, letters: Array, children: Array) -> None:
        self._is_reached[children] = True
        self._matrices[children] = self._matrices[parents] @ self._letters[letters]
        self.tree += zip(children.tolist(), parents.tolist(), letters.tolist())

    def _with_orbits(self, entries: Array) -> Array:
        """
        Attach the rest of the orbits of some cosets, and return all the cosets of those orbits.
        """
        found = [entries]
        for letter in self._in_f:
            parents = entries[~self._is_reached[self._moves[letter][entries]]]
            found.append(self._moves[letter][parents])
            self._attach(parents, np.full(len(parents), letter), found[-1])
        return np.concatenate(found)

    def _edges(self, cosets: Array, to_new: bool) -> tuple[Array, Array, Array]:
        """
        Return the start, the letter and the end of the edges from some cosets, or of the new ones.
        """
        found = []
        for letter, move in self._moves.items():
            starts = cosets[~self._is_reached[move[cosets]]] if to_new else cosets
            found.append(np.stack([starts, np.full(len(starts), letter), move[starts]]))
        starts, letters, ends = np.hstack(found)
        return starts, letters, ends

    def _enter_orbits(self, layer: Array) -> Array:
        """Attach one coset of each new orbit next to a layer, and return those cosets."""
        starts, letters, ends = self._edges(layer, to_new=True)
        by_size = _sizes(self._matrices[starts] @ self._letters[letters]).argsort(kind="stable")
        _, firsts = np.unique(self._orbits[ends[by_size]], return_index=True)
        best = by_size[np.sort(firsts)]
        self._attach(starts[best], letters[best], ends[best])
        return ends[best]

    def shortest_edges(self) -> Iterator[tuple[int, int]]:
        """
        Yield edges near the root, as a coset and a letter, by the size of the Schreier generator.
        """
        near = [0, *(coset for coset, _, _ in self.tree[: _EDGES_AT_A_TIME // len(self._moves)])]
        starts, letters, ends = self._edges(np.array(near), to_new=False)
        loops = (
            self._matrices[starts] @ self._letters[letters] @ np.linalg.inv(self._matrices[ends])
        )
        by_size = _sizes(loops).astype(np.float32).argsort(kind="stable")
        return zip(starts[by_size].tolist(), letters[by_size].tolist())

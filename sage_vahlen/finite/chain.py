r"""
Stabilizer chains, by the method of Schreier and Sims.

Let a group `G` act on the left, and let `b_0, b_1, \ldots` be points with finite orbits, called the
*base*. The subgroup `G_k` at *depth* `k` fixes `b_0, \ldots, b_{k-1}`, so that `G_0 = G`. For each
depth the chain stores the orbit of `b_k` under `G_k`, with one element that takes `b_k` to each
point. These elements represent the cosets of `G_{k+1}` in `G_k`. To *sift* an element is to divide
it by one representative from each depth, which tests membership and gives a word.

While a chain is being built, its orbits may be too small. There are two ways to complete them.

- :meth:`StabilizerChain.add_generator` sifts all of Schreier's generators, which is a proof. The
  stabilizers of cusps use it.
- :meth:`StabilizerChain.add_strong_generator` takes what is left of a random element after sifting,
  and the caller decides when to stop. Large stabilizers of tiles and groups of residues use it.

GAP builds the chain of a permutation group more quickly. But our groups come as matrices or as
residues, those of cusps are infinite, and the callers need representatives and words in their own
terms. ``benchmarks/libraries_chains.py`` compares the two with that work included.

REFERENCES:

- D. E. Knuth, *Efficient representation of perm groups*
- Á. Seress, *Permutation Group Algorithms*
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from math import prod
from typing import Generic, TypeVar

G = TypeVar("G")


@dataclass
class Representative(Generic[G]):
    """An element, its inverse, and its word in the generators of a chain."""

    element: G
    inverse: G
    word: tuple[int, ...]


class StabilizerChain(ABC, Generic[G]):
    """
    A chain with ``length`` base points, at first for the trivial group.

    A subclass says how elements multiply and where they take the base points.
    """

    def __init__(self, identity: G, length: int) -> None:
        self.identity = identity
        #: The generators of all depths. Letter `k` of a word stands for ``generators[k - 1]``.
        self.generators: list[Representative[G]] = []
        #: For each depth, the generators of its subgroup.
        self.generators_at: list[list[Representative[G]]] = []
        #: For each depth, a representative for each point of the orbit. The identity comes first.
        self.orbits: list[dict[Hashable, Representative[G]]] = []
        for _ in range(length):
            self._add_depth()

    @abstractmethod
    def multiply(self, left: G, right: G) -> G:
        """Return the element that acts as ``right`` followed by ``left``."""

    @abstractmethod
    def invert(self, element: G) -> G: ...

    @abstractmethod
    def base_image(self, element: G, depth: int) -> Hashable:
        """Return the image of base point ``depth`` under an element that fixes the earlier ones."""

    def _add_depth(self) -> None:
        """Start the orbit of the next base point."""
        base_point = self.base_image(self.identity, len(self.orbits))
        self.orbits.append({base_point: Representative(self.identity, self.identity, ())})
        self.generators_at.append([])

    def order(self) -> int:
        """Return the order of the group modulo the elements that fix the whole base."""
        return prod(map(len, self.orbits))

    def sift(self, element: G, start: int = 0) -> tuple[G, tuple[int, ...], int]:
        """
        Divide an element that fixes the first ``start`` base points by representatives.

        Return ``(rest, word, depth)``. The element is the product of ``word`` times ``rest``. The
        rest fixes the base points before ``depth`` and takes base point ``depth`` out of its known
        orbit. If the rest fixes the whole base, then ``depth`` is the length of the chain.
        """
        word: tuple[int, ...] = ()
        for depth in range(start, len(self.orbits)):
            representative = self.orbits[depth].get(self.base_image(element, depth))
            if representative is None:
                return element, word, depth
            if representative.word:
                element = self.multiply(representative.inverse, element)
                word += representative.word
        return element, word, len(self.orbits)

    def add_strong_generator(self, rest: G, depth: int) -> None:
        """Enlarge the chain by the ``rest`` that :meth:`sift` has left at ``depth``."""
        generator = self._new_generator(rest)
        for earlier in range(depth + 1):
            # The caller completes the deeper subgroups by random elements, not by these products.
            for _ in self._enlarge_orbit(earlier, generator):
                pass

    def add_generator(self, element: G, record: Callable[[G], None], depth: int = 0) -> None:
        """
        Add ``element`` to the subgroup at ``depth`` of a complete chain, and complete it again.

        The function ``record`` is called on elements that fix the whole base. If the elements that
        fix the base form a normal subgroup, then the conjugates of those recorded generate it.
        """
        rest, _, reached = self.sift(element, depth)
        if reached == len(self.orbits):
            record(rest)
            return
        for product, representative in self._enlarge_orbit(depth, self._new_generator(element)):
            # By Schreier's lemma these quotients generate the stabilizer of the base point.
            self.add_generator(self.multiply(representative.inverse, product), record, depth + 1)

    def _new_generator(self, element: G) -> Representative[G]:
        letter = len(self.generators) + 1
        self.generators.append(Representative(element, self.invert(element), (letter,)))
        return self.generators[-1]

    def _enlarge_orbit(
        self, depth: int, generator: Representative[G]
    ) -> Iterator[tuple[G, Representative[G]]]:
        """
        Add a generator at one depth, and close the orbit of that depth.

        Whenever a generator times a representative leads to a point that is known, yield that
        product and the representative of the point.
        """
        orbit, generators = self.orbits[depth], self.generators_at[depth]
        generators.append(generator)
        # The old generators keep the old points among themselves, and need not be applied to them.
        pending = [(generator, known) for known in orbit.values()]
        for step, known in pending:
            product = self.multiply(step.element, known.element) if known.word else step.element
            point = self.base_image(product, depth)
            if point in orbit:
                yield product, orbit[point]
            else:
                inverse = self.multiply(known.inverse, step.inverse)
                orbit[point] = new = Representative(product, inverse, step.word + known.word)
                pending += [(other, new) for other in generators]

r"""
Stabilizer chains, by the method of Schreier and Sims.

Let a group `G` act on the left, and let `b_0, b_1, \ldots` be points with finite orbits, called the
*base*. The subgroup `G_k` at *depth* `k` fixes `b_0, \ldots, b_{k-1}`, so that `G_0 = G`. For each
depth the chain stores the orbit of `b_k` under `G_k`, with one element that takes `b_k` to each
point. These elements, the *representatives*, are one from each left coset of `G_{k+1}` in `G_k`.

To *sift* an element `g` is to write it as `g = u_0 u_1 \cdots u_{d-1} r`. Here `u_0` is the
representative that takes `b_0` to `g b_0`, so that `u_0^{-1} g` fixes `b_0`; then `u_1` is found
from `u_0^{-1} g` and `b_1` in the same way, and so on for as long as there is a representative. The
factor `r` is the *rest*. Sifting tests membership and gives a word.

While a chain is being built, its stored orbits may be too small. It is *complete* when each is the
whole orbit of `b_k` under `G_k`. There are two ways to complete a chain.

- :meth:`StabilizerChain.add_generator` sifts all of Schreier's generators of each `G_{k+1}`, which
  proves that the chain is complete. It is used for the stabilizer of a cusp, an infinite group.
- :meth:`StabilizerChain.add_strong_generator` adds the rest of one element. The caller repeats this
  with random elements, and decides when to stop. It is used for large finite groups.

GAP builds the chain of a permutation group more quickly. But the groups here consist of matrices or
of units of a finite ring, and the callers need the representatives in that form, and their words.
``benchmarks/libraries_chains.py`` compares the two with the conversions included.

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
    """
    An element, its inverse, and its word in the generators of a chain.

    The word `(i, j, ...)` is the product of generator `i` times generator `j` and so on, from left
    to right. Only the identity has the empty word.
    """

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
        #: For each depth `k`, the generators of `G_k` that are known so far.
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
        """
        Return the index of the subgroup that fixes the whole base, if the chain is complete.

        This is the order of the group if only the identity fixes the whole base.
        """
        return prod(map(len, self.orbits))

    def sift(self, element: G, start: int = 0) -> tuple[G, tuple[int, ...], int]:
        """
        Write ``element``, which must fix the first ``start`` base points, as a word times a rest.

        Return the triple ``(rest, word, depth)``:

        - ``rest`` is the element with ``element == multiply(w, rest)``, where ``w`` is the value of
          ``word``. So ``rest`` stands on the right, and acts first.
        - ``word`` is the words of the representatives of the depths ``start``, ..., ``depth - 1``,
          joined in that order. Its value is the product of its letters from left to right.
        - ``depth`` is the number of the first base point that ``rest`` moves; the image of that
          point is outside the stored orbit. If ``rest`` fixes the whole base, ``depth`` is the
          length of the chain, ``len(self.orbits)``.
        """
        word: tuple[int, ...] = ()
        for depth in range(start, len(self.orbits)):
            representative = self.orbits[depth].get(self.base_image(element, depth))
            if representative is None:
                return element, word, depth
            if representative.word:  # Otherwise it is the identity, and a product is saved.
                element = self.multiply(representative.inverse, element)
                word += representative.word
        return element, word, len(self.orbits)

    def add_strong_generator(self, rest: G, depth: int) -> None:
        """
        Add a generator to the subgroups at the depths 0 to ``depth``, and enlarge their orbits.

        ``rest`` and ``depth`` are as :meth:`sift` returns them. ``depth`` must be less than the
        length of the chain. The chain need not be complete afterwards.
        """
        generator = self._new_generator(rest)
        for earlier in range(depth + 1):
            # Running the iterator to its end enlarges the orbit. The products that it yields are
            # ignored, since the caller completes the deeper subgroups by random elements.
            for _ in self._enlarge_orbit(earlier, generator):
                pass

    def add_generator(self, element: G, record: Callable[[G], None], depth: int = 0) -> None:
        """
        Add ``element`` to the subgroup at ``depth`` of a complete chain, and complete it again.

        The chain cannot store elements that fix the whole base, so ``record`` is called on each one
        that turns up. If all such elements of the group form a normal subgroup, then the conjugates
        of the recorded elements generate that subgroup.
        """
        rest, _, reached = self.sift(element, depth)
        if reached == len(self.orbits):
            record(rest)
            return
        for product, representative in self._enlarge_orbit(depth, self._new_generator(element)):
            # By Schreier's lemma these quotients generate the stabilizer of the base point.
            self.add_generator(self.multiply(representative.inverse, product), record, depth + 1)

    def _new_generator(self, element: G) -> Representative[G]:
        """Append ``element`` to :attr:`generators`, and return it with its word of one letter."""
        letter = len(self.generators) + 1
        self.generators.append(Representative(element, self.invert(element), (letter,)))
        return self.generators[-1]

    def _enlarge_orbit(
        self, depth: int, generator: Representative[G]
    ) -> Iterator[tuple[G, Representative[G]]]:
        """
        Add a generator at one depth, and close the orbit of that depth.

        Whenever the product `s u` of a generator and a representative takes the base point to a
        point that has a representative `v` already, yield the pair `(s u, v)`. Then `v^{-1} s u`
        fixes the base point, and is one of Schreier's generators.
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

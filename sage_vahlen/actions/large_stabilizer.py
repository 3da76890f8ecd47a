r"""
The stabilizer of a tile, when it is too large to list.

Voronoi's method gives generators of such a group and its order. We sift random elements through a
stabilizer chain until the product of the lengths of its orbits is that order, which proves that
the chain is complete. The generators of all depths become the letters of the presentation, so that
every element has a short word. ``tiling/voronoi_tile.py`` is the caller.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property, reduce
from operator import mul
from random import Random

from ..finite.chain import StabilizerChain
from ..finite.listing import GroupListing
from ..finite.orbits import orbit_transversal
from ..linear._kernel.vectors import apply, multiply
from ..linear.matrices import Matrix, Vector
from ..support.kinds import Element
from ..words.words import Word, inverse_word
from .action import Action, Space
from .stabilizer import Stabilizer

#: A random element is a product of at most this many given ones. A larger value comes nearer to
#: the uniform distribution and costs more; the result is proved in either case.
_LONGEST_RANDOM_PRODUCT = 30


class MatrixChain(StabilizerChain[Matrix]):
    """A chain for matrices that permute ``points`` faithfully. Its base is taken from them."""

    def __init__(self, space: Space, points: Sequence[Vector]) -> None:
        self._space = space
        self._points = points
        self._base: list[Vector] = []
        super().__init__(space.identity, 0)

    def multiply(self, left: Matrix, right: Matrix) -> Matrix:
        return multiply(left, right)

    def invert(self, element: Matrix) -> Matrix:
        return self._space.invert(element)

    def base_image(self, element: Matrix, depth: int) -> Vector:
        return apply(element, self._base[depth])

    def absorb(self, matrix: Matrix) -> Word | None:
        """
        Sift ``matrix``, and make the rest a new generator unless it is the identity.

        Return the word `w` such that the new generator is `w^{-1}` times ``matrix``, or ``None`` if
        there is no new generator.
        """
        rest, word, depth = self.sift(matrix)
        if rest == self.identity:
            return None
        if depth == len(self._base):
            self._base.append(next(x for x in self._points if apply(rest, x) != x))
            self._add_depth()
        self.add_strong_generator(rest, depth)
        return word


class LargeStabilizer(Stabilizer):
    """
    The group that the matrices of ``elements`` generate, given that it has this ``order``.

    The matrices must permute the vectors ``points`` faithfully.
    """

    def __init__(
        self, action: Action, elements: Sequence[Element], points: Sequence[Vector], order: int
    ) -> None:
        """Build the chain, and a group element for each of its generators."""
        super().__init__(action, ())
        self._points = points
        self._order = order
        self._random = Random(0)
        self._given_elements = elements
        self._given_matrices = [action.matrix(element) for element in elements]
        self._chain = MatrixChain(action.space, points)
        while self._chain.order() < order:
            positions = self._random_positions()
            word = self._chain.absorb(self._product(positions))
            if word is not None:
                # Repeat on group elements the products that gave the new generator's matrix.
                factors = [~self.generators[letter - 1] for letter in reversed(word)]
                factors += [elements[k] for k in positions]
                self.generators.append(reduce(mul, factors))
                self.generator_matrices.append(self._chain.generators[-1].element)

    def _random_positions(self) -> list[int]:
        """Return the factors of a random product, as positions among the given elements."""
        length = self._random.randint(1, _LONGEST_RANDOM_PRODUCT)
        return self._random.choices(range(len(self._given_matrices)), k=length)

    def _product(self, positions: list[int]) -> Matrix:
        return reduce(multiply, (self._given_matrices[k] for k in positions))

    @cached_property
    def _full_listing(self) -> GroupListing[Matrix]:
        """The list of the whole group after all. Homology and torsion need it."""
        return GroupListing(self._chain.identity, multiply, self._given_matrices)

    @cached_property
    def matrices(self) -> list[Matrix]:
        return list(self._full_listing.words)

    @cached_property
    def elements(self) -> dict[Matrix, Element]:
        return self._full_listing.evaluate_words(self._given_elements, self._action.one, mul)

    def order(self) -> int:
        return self._order

    def word(self, matrix: Matrix) -> Word:
        rest, word, _ = self._chain.sift(matrix)
        if rest != self._chain.identity:
            raise KeyError(matrix)
        return word

    def relators(self) -> Iterator[Word]:
        """Yield defining relators, by sifting each generator times each representative."""
        chain = self._chain
        for depth, orbit in enumerate(chain.orbits):
            for generator in chain.generators_at[depth]:
                for representative in orbit.values():
                    product = multiply(generator.element, representative.element)
                    _, sifted, _ = chain.sift(product, depth)
                    yield generator.word + representative.word + inverse_word(sifted)

    def orbit_and_stabilizer(self, point: Vector) -> tuple[dict[Vector, Matrix], list[Matrix]]:
        space = self._action.space
        orbit = orbit_transversal(point, self._given_matrices, apply, space.identity, multiply)
        # The length of the orbit gives the order of the subgroup that fixes the point. A random
        # element, divided by the representative of its coset, is a random element of that subgroup.
        fixing = MatrixChain(space, self._points)
        while fixing.order() < self._order // len(orbit):
            matrix = self._product(self._random_positions())
            fixing.absorb(multiply(self.inverse(orbit[apply(matrix, point)]), matrix))
        return orbit, [generator.element for generator in fixing.generators]

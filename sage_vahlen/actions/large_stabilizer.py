r"""
A finite group of integer matrices that is too large to list, with the methods of ``Stabilizer``.

The group is the stabilizer of a cone in Voronoi's tiling; the caller, ``tiling/voronoi_tile.py``,
knows generators and the order. An ``action`` gives the matrix of each element of the arithmetic
group. A *word* is a tuple of letters: `k` is generator number `k`, counted from 1, and `-k` is its
inverse.

The group is held as a *stabilizer chain* (``finite/chain.py``). That has a list of vectors
`b_0, b_1, \ldots`, the *base*. For each *depth* `k` it has the orbit of `b_k` under the subgroup
that fixes the earlier vectors, with a *representative* that takes `b_k` to each point of the orbit.
To *sift* a matrix is to divide it by one representative from each depth for as long as possible.
``sift`` returns the *rest* that is left, the word of what was divided off, and the depth at which
it stopped. The matrix is that word times the rest.

We sift random elements, and add each rest to the chain, until the product of the lengths of the
orbits is the known order. That proves that the chain is complete, so that every element has the
rest 1. The generators of all depths are the letters, so that every element has a short word.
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
    """A chain for matrices that permute ``points`` faithfully. They supply the base vectors."""

    def __init__(self, space: Space, points: Sequence[Vector]) -> None:
        self._space = space
        self._points = points
        self._base: list[Vector] = []
        super().__init__(space.identity, length=0)

    def multiply(self, left: Matrix, right: Matrix) -> Matrix:
        return multiply(left, right)

    def invert(self, element: Matrix) -> Matrix:
        return self._space.invert(element)

    def base_image(self, element: Matrix, depth: int) -> Vector:
        """Return the image of the base vector at ``depth``. The chain builds its orbits by this."""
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
        # If the rest fixes the whole base, the base needs a further vector, one that the rest
        # moves.
        if depth == len(self._base):
            self._base.append(next(x for x in self._points if apply(rest, x) != x))
            self._add_depth()
        self.add_strong_generator(rest, depth)
        return word


class LargeStabilizer(Stabilizer):
    """
    The group that the matrices of ``elements`` generate, given that it has this ``order``.

    The matrices must permute the vectors ``points`` faithfully. The ``order`` counts matrices, not
    elements. It must be right, since it alone tells the random search when to stop.
    """

    def __init__(
        self, action: Action, elements: Sequence[Element], points: Sequence[Vector], order: int
    ) -> None:
        """Build the chain, and a group element for each of its generators."""
        # Start with no generators. The loop below adds those of the chain.
        super().__init__(action, ())
        self._points = points
        self._order = order
        # The seed is fixed, so that every run gives the same generators and words.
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
        """
        All the matrices with words in the given ones. It is made only if a caller needs them all.
        """
        return GroupListing(self._chain.identity, multiply, self._given_matrices)

    @cached_property
    def matrices(self) -> list[Matrix]:
        """All matrices of the group, starting with the identity."""
        return list(self._full_listing.words)

    @cached_property
    def elements(self) -> dict[Matrix, Element]:
        """For each matrix of the group, one element of the arithmetic group that has it."""
        return self._full_listing.evaluate_words(self._given_elements, self._action.one, mul)

    def order(self) -> int:
        return self._order

    def word(self, matrix: Matrix) -> Word:
        """Return a word for ``matrix``, or raise ``KeyError`` if it is not in the group."""
        rest, word, _ = self._chain.sift(matrix)
        if rest != self._chain.identity:
            raise KeyError(matrix)
        return word

    def relators(self) -> Iterator[Word]:
        """
        Yield words that are 1 in the group and that define it.

        At each depth, a generator times a representative equals the word that sifting finds for
        that product. By Schreier's lemma these equations suffice.
        """
        chain = self._chain
        for depth, orbit in enumerate(chain.orbits):
            # A generator or a representative has its matrix as ``element``, and a ``word``.
            for generator in chain.generators_at[depth]:
                for representative in orbit.values():
                    product = multiply(generator.element, representative.element)
                    _, sifted, _ = chain.sift(product, depth)
                    yield generator.word + representative.word + inverse_word(sifted)

    def orbit_and_stabilizer(self, point: Vector) -> tuple[dict[Vector, Matrix], list[Matrix]]:
        """
        Return the orbit of ``point``, and generators of the subgroup that fixes ``point``.

        The orbit is a dictionary from each image to a matrix that takes ``point`` to that image.
        """
        space = self._action.space
        orbit = orbit_transversal(point, self._given_matrices, apply, space.identity, multiply)
        # The length of the orbit gives the order of the subgroup that fixes the point. A random
        # element, divided by the representative of its coset, is a random element of that subgroup.
        fixing = MatrixChain(space, self._points)
        while fixing.order() < self._order // len(orbit):
            matrix = self._product(self._random_positions())
            fixing.absorb(multiply(self.inverse(orbit[apply(matrix, point)]), matrix))
        return orbit, [generator.element for generator in fixing.generators]

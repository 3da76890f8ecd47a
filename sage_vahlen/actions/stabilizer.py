"""
A finite group of integer matrices: the stabilizer of a point, or of a tile of a tiling.

An ``action`` (``action.py``) gives an integer matrix for each *element* of an arithmetic group.
Several elements may have the same matrix, and it is the group of the matrices that is computed
here. A *word* is a tuple of letters: `k` is generator number `k`, counted from 1, and `-k` is its
inverse.

The group is small enough here to list; ``large_stabilizer.py`` has the same interface for groups
that are not.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache, cached_property
from operator import mul

from ..finite.listing import GroupListing
from ..finite.orbits import orbit_representatives
from ..linear._kernel.vectors import Images, multiply, vector_orbit
from ..linear.matrices import Matrix, Vector
from ..support.kinds import Element
from ..words.words import Word, inverse_word
from .action import Action


class Stabilizer:
    """
    The finite group that the matrices of ``elements`` generate. They act on column vectors.

    An element becomes a generator only if its matrix is not in the group of the earlier ones.
    """

    def __init__(self, action: Action, elements: Iterable[Element]) -> None:
        """Choose the generators, and list the group."""
        self._action = action
        #: Letter `k` of a word stands for ``generators[k - 1]``, and `-k` for its inverse.
        self.generators: list[Element] = []
        self.generator_matrices: list[Matrix] = []
        #: The function that inverts a matrix of the group. It remembers its values.
        self.inverse = cache(action.space.invert)
        self._subgroups: dict[tuple[int, ...], list[Matrix]] = {}
        identity = action.space.identity
        #: Its dictionary ``words`` has a word for each matrix of the group, the identity first.
        self._listing = GroupListing(identity, multiply)
        for element in elements:
            matrix = action.matrix(element)
            if matrix not in self._listing.words:
                self.generators.append(element)
                self.generator_matrices.append(matrix)
                # Listing afresh gives every matrix a shortest word, which keeps relators short.
                self._listing = GroupListing(identity, multiply, self.generator_matrices)

    @cached_property
    def matrices(self) -> list[Matrix]:
        """All matrices of the group, starting with the identity."""
        return list(self._listing.words)

    @cached_property
    def elements(self) -> dict[Matrix, Element]:
        """For each matrix of the group, one group element that has it."""
        return self._listing.evaluate_words(self.generators, self._action.one, mul)

    def order(self) -> int:
        return len(self._listing.words)

    def word(self, matrix: Matrix) -> Word:
        """Return a word for ``matrix``, or raise ``KeyError`` if it is not in the group."""
        return self._listing.words[matrix]

    def relators(self) -> Iterator[Word]:
        """Yield defining relators of the matrix group: one for each edge of its Cayley graph."""
        words = self._listing.words
        for matrix, word in words.items():
            for letter, generator in enumerate(self.generator_matrices, 1):
                yield (*word, letter, *inverse_word(words[multiply(matrix, generator)]))

    @cached_property
    def _compiled_matrices(self) -> Images:
        """
        The matrices in compiled form: its method ``of`` lists the images of a vector, in order.
        """
        return Images(self.matrices)

    def orbit_and_stabilizer(self, point: Vector) -> tuple[dict[Vector, Matrix], list[Matrix]]:
        """
        Return the orbit of ``point``, and generators of the subgroup that fixes ``point``.

        The orbit is a dictionary from each image to a matrix that takes ``point`` to that image.
        """
        moves = list(zip(self._compiled_matrices.of(point), self.matrices))
        # In reverse, so that each image keeps the matrix with the shortest word.
        orbit = dict(reversed(moves))
        # If all images differ, only the identity fixes the point.
        if len(orbit) == len(moves):
            return orbit, []
        return orbit, self._subgroup_generators(
            tuple(k for k, (image, _) in enumerate(moves) if image == point)
        )

    def _subgroup_generators(self, positions: tuple[int, ...]) -> list[Matrix]:
        """Return few generators of the subgroup of the :attr:`matrices` at these positions."""
        if positions not in self._subgroups:
            listing = GroupListing(self._action.space.identity, multiply)
            for k in positions:
                listing.add(self.matrices[k])
            self._subgroups[positions] = listing.generators
        return list(self._subgroups[positions])

    def least_image(self, point: Vector) -> tuple[Vector, Matrix]:
        """Return the least point in the orbit of ``point``, and a matrix that takes it there."""
        image, position = self._compiled_matrices.least(point)
        return image, self.matrices[position]

    def orbit(self, points: Iterable[Vector]) -> list[Vector]:
        """Return the union of the orbits of ``points``."""
        return vector_orbit(points, self.generator_matrices)

    def representatives(self, points: Iterable[Vector]) -> list[Vector]:
        """Return the first of ``points`` in each orbit."""
        return list(orbit_representatives(points, lambda point: self.orbit([point])))

r"""
Presentations of finitely generated abelian groups, and of their subgroups of finite index.

An element of an abelian group with `n` generators is a row of `n` exponents, and a subgroup is a
lattice in `\ZZ^n`. So subgroups need only linear algebra, and no Tietze transformations. The units
of an order in a commutative factor of a rational group algebra are presented in this way.

A *letter* is `k` for the `k`-th generator, counted from 1, or `-k` for its inverse. A ``Text`` is a
word stored as a string, and ``Syllables`` are a list of pairs (letter, exponent); see ``words.py``.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import combinations

import numpy as np
from sage.all import ZZ, matrix, vector

from ..linear.lattices import hermite_basis
from ..support.kinds import Element, ElementMap, SageMatrix, SageVector
from .cosets import Permutation
from .presentation import Presentation, breadth_first_tree, listed_scalars
from .words import Syllables, Text, evaluate, to_text

#: In LLL, the weight of an exponent of a generator of infinite order, against 1 for finite order.
#: It affects only the size of the generators of a subgroup.
_INFINITE_ORDER_WEIGHT = 2**20


class AbelianPresentation(Presentation):
    """
    A direct product of cyclic groups.

    Its ``scalars``, the central subgroup that ``projective=True`` divides out, are trivial.

    INPUT:

    - ``one`` -- the identity
    - ``generators`` -- a generator of each cyclic factor
    - ``orders`` -- the order of each generator, where 0 means infinite
    - ``logarithm`` -- a function that returns the exponents of an element in the generators
    """

    def __init__(
        self,
        one: Element,
        generators: Sequence[Element],
        orders: Sequence[int],
        logarithm: Callable[[Element], Sequence[int]],
    ) -> None:
        self.one = one
        self.generators = tuple(generators)
        self.scalars = listed_scalars([one])
        self.orders = list(orders)
        self.logarithm = logarithm

    def relators(self, projective: bool) -> list[Text]:
        """Return the powers that give the finite orders, and all commutators of generators."""
        powers = [to_text([x] * order) for x, order in enumerate(self.orders, 1) if order]
        pairs = combinations(range(1, len(self.orders) + 1), 2)
        return powers + [to_text([x, y, -x, -y]) for x, y in pairs]

    def _syllables(self, exponents: Iterable[int]) -> Syllables:
        """Return the word with these exponents, each reduced modulo the order of its generator."""
        word = []
        for letter, (exponent, order) in enumerate(zip(exponents, self.orders), 1):
            reduced = int(exponent % order if order else exponent)
            if reduced:
                word.append((letter, reduced))
        return word

    def word(self, element: Element) -> Syllables:
        """Return ``element`` as a product of powers of the generators, in their order."""
        return self._syllables(self.logarithm(element))

    def times(self, project: ElementMap, other: AbelianPresentation) -> AbelianPresentation:
        """
        Return the direct product of this group and ``other``, which lie in one larger group.

        ``project`` is the projection of the product onto this group. No projection onto ``other``
        is given. So ``other.logarithm`` must accept any element of the product, and return the
        exponents of the element's factor in ``other``.
        """
        return AbelianPresentation(
            self.one,
            self.generators + other.generators,
            self.orders + other.orders,
            lambda g: [*self.logarithm(project(g)), *other.logarithm(g)],
        )

    def _stabilizer_lattice(self, moves: dict[int, Permutation]) -> SageMatrix:
        """
        Return a basis, as rows, of the exponents of the elements that fix the point 0.

        ``moves`` is as for :meth:`stabilizer`.
        """
        count = len(self.orders)
        unit_vectors = np.eye(count, dtype=int)
        # Row p has the exponents of an element that takes 0 to the point p.
        paths = np.zeros((len(moves[1]), count), int)
        # In each triple the letter takes the parent, which has been reached before, to the point.
        for point, parent, letter in breadth_first_tree(moves):
            paths[point] = paths[parent] + np.sign(letter) * unit_vectors[abs(letter) - 1]
        # By Schreier's lemma these generate the stabilizer: go from 0 to a point, apply one
        # generator, and go back to 0 along the path of the image.
        schreier_generators = np.vstack(
            [paths + unit_vectors[k] - paths[moves[k + 1]] for k in range(count)]
        )
        return hermite_basis(np.unique(schreier_generators, axis=0).tolist())

    def _short_basis(self, rows: list[SageVector]) -> list[SageVector]:
        """Return another basis of the span of these rows, with exponents that LLL makes small."""
        if not rows:
            return []
        # The powers of a generator of finite order do not grow, so its exponent hardly counts.
        weights = matrix.diagonal([1 if order else _INFINITE_ORDER_WEIGHT for order in self.orders])
        return list((matrix(rows) * weights).LLL() * ~weights)

    def stabilizer(self, moves: dict[int, Permutation]) -> AbelianPresentation:
        """
        Return the stabilizer of the point 0 in a transitive action of the group on a finite set.

        The points are numbered from 0, and ``moves[letter][p]`` is the image of the point ``p``.
        """
        # The stabilizer is this lattice modulo the relations of the group. The Smith form of the
        # relations gives a basis of the lattice in which the quotient is a sum of cyclic groups.
        lattice = self._stabilizer_lattice(moves)
        # The relations, in the coordinates of the lattice. They lie in it, as they act trivially.
        relations = (matrix.diagonal(self.orders) * ~lattice).change_ring(ZZ)
        # Sage returns D, U and V with D = U * relations * V. The new basis is V^-1 * lattice.
        smith_form, _, change = relations.smith_form()
        orders = smith_form.diagonal()
        basis = list(change.inverse_of_unit() * lattice)

        # The rows of infinite order come last, and any other basis of their span does as well.
        finite_count = sum(order != 0 for order in orders)
        basis[finite_count:] = self._short_basis(basis[finite_count:])

        # Rows of order 1 are the identity. The others are the new generators.
        kept = [k for k, order in enumerate(orders) if order != 1]
        to_new_exponents = (~matrix(basis)).matrix_from_columns(kept)
        words = [self._syllables(map(int, basis[k])) for k in kept]
        return AbelianPresentation(
            self.one,
            [evaluate(word, self.letter, self.one) for word in words],
            [int(orders[k]) for k in kept],
            lambda g: [int(e) for e in vector(ZZ, self.logarithm(g)) * to_new_exponents],
        )

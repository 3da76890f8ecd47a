r"""
The rational group algebra of a permutation group, with its elements as vectors of coefficients.

The elements of the group are numbered, so a product in the algebra is a convolution that is read
from the multiplication table. Sage's own group algebra, which holds dictionaries of permutations,
serves only for input and output. All of this folder computes with :class:`GroupRing`.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from operator import mul

import numpy as np
from sage.algebras.group_algebra import GroupAlgebra_class
from sage.all import QQ, ZZ, Integer, Parent, libgap, matrix, parent, vector
from sage.libs.gap.element import GapElement

from ..algebra.unit import as_scalar_input
from ..finite.listing import GroupListing
from ..finite.orbits import closure
from ..linear.arrays import product
from ..linear.matrices import Array, integer_array
from ..support.exact import rational, require_exact
from ..support.kinds import Given, SageMatrix, SageVector


def is_in_group_algebra(x: object) -> bool:
    """Return whether ``x`` is an element of one of Sage's group algebras."""
    return isinstance(parent(x), GroupAlgebra_class)


def coefficient_array(coefficients: SageVector | Sequence[Integer]) -> Array:
    """Return the coefficients as an array. Sage raises an error if one is not an integer."""
    return integer_array([int(ZZ(c)) for c in coefficients])


def read_coefficients(
    read_element: Callable[[Given], Given], numbers: dict[Given, int], data: Given
) -> SageVector:
    """
    Return the coefficients of an element of a group algebra, of a group element or of a number.

    The dictionary ``numbers`` gives the position of each group element in the result. The function
    ``read_element`` takes a group element, as the user wrote it, to its key in ``numbers``. The
    identity must have the position 0.
    """
    # An element of one of this package's unit groups is replaced by its value in Sage.
    data = as_scalar_input(data)
    coefficients = vector(QQ, len(numbers))
    if is_in_group_algebra(data):
        # Sage may hold one element of a presented group under several words.
        for g, c in data.monomial_coefficients().items():
            coefficients[numbers[read_element(g)]] += rational(c, "a coefficient")
    elif QQ.has_coerce_map_from(parent(data)):
        coefficients[0] = data
    else:
        if not isinstance(data, GapElement):
            require_exact(data)
        coefficients[numbers[read_element(data)]] = 1
    return coefficients


class GroupRing:
    r"""
    The algebra `\QQ G` of a permutation group `G`.

    The elements of `G` are numbered from 0, which is the identity, and the methods name a group
    element by its number. An element of the algebra is the row of its `|G|` coefficients. An
    argument ``central`` is always a central idempotent `e`.
    """

    def __init__(self, group: Parent) -> None:
        """Number the elements, and make the tables of products."""
        self.group = group
        self.generators = group.gens()
        self.gap_group = libgap(group)
        listing = GroupListing(group.one(), mul, self.generators)
        self.elements = list(listing.words)
        #: The number of each element of the group.
        self.index = {g: k for k, g in enumerate(self.elements)}
        self.size = len(self.elements)

        # Column g of the multiplication table is the permutation by right multiplication with g.
        steps = [np.array([self.index[g * x] for g in self.elements]) for x in self.generators]
        # ``listing`` has a word in the generators for each element, and multiplies the steps along
        # it.
        columns = listing.evaluate_words(steps, np.arange(self.size), lambda p, step: step[p])
        #: ``table[g, h]`` is the number of `g h`.
        self.table = np.column_stack(list(columns.values()))
        #: ``inverses[g]`` is the number of `g^{-1}`, where row `g` of the table has its entry 0.
        self.inverses = self.table.argmin(axis=1)
        #: ``quotients[g, h]`` is the number of `g^{-1} h`.
        self.quotients = self.table[self.inverses]
        #: ``conjugations[g, h]`` is the number of `g^{-1} h g`.
        self.conjugations = np.take_along_axis(self.table.T, self.quotients, 1)
        self.one = self.basis_vector(0)

    @cached_property
    def gap_elements(self) -> GapElement:
        """The elements of `G` as a list of GAP, in the order of their numbers."""
        return libgap(self.elements)

    def basis_vector(self, g: int) -> SageVector:
        """Return the row of the group element with the number ``g``."""
        return vector(ZZ, self.size, {int(g): 1}, sparse=False, immutable=True)

    @cached_property
    def signed_generators(self) -> list[int]:
        r"""
        The positions of a few generators of `\pm G`, in the list of all `g` followed by all `-g`.

        The first is `|G|`, the position of -1. The others generate `G`, and none is the identity.
        ``finite_index.py`` picks the generators of the trivial units by these positions.
        """
        small = libgap.SmallGeneratingSet(self.gap_group)
        return [self.size, *filter(None, (int(self.gap_elements.Position(g)) - 1 for g in small))]

    def convolve(self, x: Array, y: Array) -> Array:
        """Return the exact product `x y` of two arrays of integer coefficients."""
        return product(x[None], y[self.quotients])[0]

    def multiply(self, x: SageVector, y: SageVector) -> SageVector:
        """Return the product `x y` of two vectors of rational coefficients."""
        scale = x.denominator() * y.denominator()
        scaled = self.convolve(*(coefficient_array(z * z.denominator()) for z in (x, y)))
        return vector(ZZ, scaled.tolist()) / scale

    def invert(self, x: SageVector) -> SageVector:
        r"""Return the inverse of a unit of `\QQ G`, by solving `y x = 1`."""
        return self.right_matrix(x).solve_left(self.one)

    def right_matrix(self, y: SageVector) -> SageMatrix:
        r"""Return the matrix of `x \mapsto x y` on rows. Its row `g` is `g y`."""
        entries = np.array(y.list(), object)[self.quotients]
        return matrix(y.base_ring(), self.size, entries.ravel().tolist())

    def left_matrix(self, x: SageVector) -> SageMatrix:
        r"""Return the matrix of `y \mapsto x y` on rows. Its row `g` is `x g`."""
        entries = np.array(x.list(), object)[self.table[:, self.inverses].T]
        return matrix(x.base_ring(), self.size, entries.ravel().tolist())

    def powers(self, g: int) -> list[int]:
        r"""Return the numbers of the distinct powers `1, g, g^2, \ldots`."""
        return closure([0], lambda h: [int(self.table[h, g])])

    def conjugates(self, x: SageVector) -> list[SageVector]:
        """Return the distinct elements `g x g^{-1}`, for `g` in `G`."""
        rows = np.array(x.list(), object)[self.conjugations]
        return list(map(vector, set(map(tuple, rows))))

    @cached_property
    def cyclic_classes(self) -> list[int]:
        """A generator of one cyclic subgroup in each conjugacy class, the identity first."""
        seen: set[frozenset[int]] = set()
        found = []
        for g in range(self.size):
            members = self.powers(g)
            if frozenset(members) not in seen:
                seen.update(map(frozenset, self.conjugations[:, members].tolist()))
                found.append(g)
        return found

    def order_basis(self, central: SageVector) -> tuple[SageMatrix, SageMatrix]:
        r"""
        Return an LLL-reduced basis of the order `\ZZ G e`, as rows, and the matrix of coordinates.

        A row `x` times the second matrix gives the coordinates of `x e` in the basis.
        """
        images = self.right_matrix(central)
        # The rows g e span the order, and |G| clears their denominators.
        scaled = (images * self.size).change_ring(ZZ).hermite_form(include_zero_rows=False)
        basis = scaled.LLL() / self.size
        return basis, basis.solve_left(images).change_ring(ZZ)

    def average(self, members: Sequence[int]) -> SageVector:
        """Return the mean of the ``members`` of a subgroup, which is an idempotent."""
        return vector(QQ, self.size, dict.fromkeys(members, 1), sparse=False) / len(members)

    def idempotent(self, character: GapElement) -> SageVector:
        r"""
        Return the primitive central idempotent of `\QQ G` for an irreducible character `\chi`.

        Its coefficient of `g` is `\chi(1) / |G|` times the trace of `\chi(g)` from the field of all
        values of `\chi` to `\QQ`.
        """
        traces = libgap.function_factory(
            "{chi, field, elements} -> List(elements, g -> Trace(field, Rationals, g^chi))"
        )
        field = libgap.Field(character.ValuesOfClassFunction())
        values = vector(QQ, traces(character, field, self.gap_elements).sage())
        # The usual formula has the value at the inverse of g, which has the same trace to Q.
        return values * int(character.DegreeOfCharacter()) / self.size

    def rank(self, idempotent: SageVector) -> Integer:
        r"""
        Return the dimension of `\QQ G f` for an idempotent `f`.

        It is the trace of multiplication by `f`, which is `|G|` times the coefficient of 1.
        """
        return ZZ(idempotent[0] * self.size)

    def least_cyclic_idempotent(self, central: SageVector) -> SageVector:
        """Return a non-zero `f e` of least rank, where `f` is the average of a cyclic subgroup."""
        subgroups = dict.fromkeys(tuple(sorted(self.powers(g))) for g in range(self.size))
        on_component = self.right_matrix(central)
        return min(filter(None, (self.average(s) * on_component for s in subgroups)), key=self.rank)

    def automorphisms(self, central: SageVector) -> list[list[int]]:
        """Return generators of the automorphisms of the group that fix `e`, as lists of images."""
        find = libgap.function_factory(
            """function(group, elements, weights)
                local action;
                action := Action(AutomorphismGroup(group), elements, {g, f} -> Image(f, g));
                return List(SmallGeneratingSet(Stabilizer(action, weights, Permuted)),
                    p -> ListPerm(p, Length(elements)) - 1);
            end"""
        )
        return find(self.gap_group, self.gap_elements, list(central)).sage()

    def read(self, data: Given) -> SageVector:
        """Return the row of an element of Sage's group algebra, a permutation or a number."""
        return read_coefficients(self.group, self.index, data)

    def value(self, x: SageVector) -> Given:
        """Return the element of Sage's rational group algebra with the coefficients ``x``."""
        terms = ((g, QQ(c)) for g, c in zip(self.elements, x) if c)
        return self.group.algebra(QQ).sum_of_terms(terms, distinct=True)


@lru_cache(maxsize=8)
def group_ring_of(group: Parent, generators: tuple[Given, ...]) -> GroupRing:
    """
    Return the :class:`GroupRing` of a group, from a cache.

    The ``generators`` are part of the cache's key. Sage's permutation groups are equal whatever
    their generators, but the numbering of the elements depends on them.
    """
    return GroupRing(group)

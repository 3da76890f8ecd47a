"""The rational group algebra of a finite group, with its elements as vectors of coefficients."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache, reduce
from itertools import product

import numpy as np
from sage.algebras.group_algebra import GroupAlgebra_class
from sage.all import QQ, ZZ, Integer, Parent, libgap, matrix, parent, vector
from sage.libs.gap.element import GapElement

from ..algebra.unit import as_scalar_input
from ..finite.orbits import closure
from ..linear.matrices import Array
from ..support.exact import rational, require_exact
from ..support.kinds import Algebra, Given, SageMatrix, SageVector


def read_coefficients(
    read_element: Callable[[Given], Given], numbers: dict[Given, int], data: Given
) -> SageVector:
    """
    Return the coefficients of an element of a group algebra, of a group element or of a number.

    The function ``read_element`` gives the key in ``numbers`` of an element of the group.
    """
    data = as_scalar_input(data)
    if isinstance(parent(data), GroupAlgebra_class):
        # Sage may hold one element of a presented group under several words.
        coefficients = vector(QQ, len(numbers))
        for g, c in data.monomial_coefficients().items():
            coefficients[numbers[read_element(g)]] += rational(c, "a coefficient")
        return coefficients
    if QQ.has_coerce_map_from(parent(data)):
        return vector(QQ, len(numbers), {0: QQ(data)}, sparse=False)
    if not isinstance(data, GapElement):
        require_exact(data)
    return vector(ZZ, len(numbers), {numbers[read_element(data)]: 1}, sparse=False)


class GroupRing:
    """The group's elements are numbered from 0, which is the identity."""

    def __init__(self, group: Parent) -> None:
        self.group, self.generators, self.gap_group = group, group.gens(), libgap(group)
        self.elements = closure([group.one()], lambda g: [g * x for x in self.generators])
        self.index = {g: k for k, g in enumerate(self.elements)}
        self.size = len(self.elements)
        steps = [np.array([self.index[g * x] for g in self.elements]) for x in self.generators]
        #: ``table[i, j]`` is the number of the product.
        self.table = np.full((self.size, self.size), -1)
        self.table[:, 0] = np.arange(self.size)
        for j, step in product(range(self.size), steps):
            if self.table[0, step[j]] < 0:
                self.table[:, step[j]] = step[self.table[:, j]]
        self.inverses = self.table.argmin(axis=1)
        #: The same for the product of the inverse of ``i`` with ``j``.
        self.quotients = self.table[self.inverses]
        self.one = self.basis_vector(0)

    def basis_vector(self, k: int) -> SageVector:
        return vector(ZZ, self.size, {int(k): 1}, sparse=False, immutable=True)

    @cached_property
    def signed_generators(self) -> list[int]:
        """Few generators of `\\pm G`, where `-g` has the number of `g` plus the order."""
        small = libgap.SmallGeneratingSet(self.gap_group)
        return [self.size, *filter(None, (int(self.gap_elements.Position(g)) - 1 for g in small))]

    def right_matrix(self, y: SageVector) -> SageMatrix:
        """Its rows are the products `g y`."""
        entries = np.array(y.list(), object)[self.quotients]
        return matrix(y.base_ring(), self.size, entries.ravel().tolist())

    def left_matrix(self, x: SageVector) -> SageMatrix:
        """Its rows are the products `x g`."""
        entries = np.array(x.list(), object)[self.table[:, self.inverses].T]
        return matrix(x.base_ring(), self.size, entries.ravel().tolist())

    def multiply(self, *factors: SageVector) -> SageVector:
        return reduce(lambda x, y: x * self.right_matrix(y), factors)

    def powers(self, k: int) -> list[int]:
        return closure([0], lambda j: [int(self.table[j, k])])

    @cached_property
    def conjugations(self) -> Array:
        """Row `g` is the permutation by conjugation with `g`."""
        return np.take_along_axis(self.table.T, self.quotients, 1)

    def conjugates(self, x: SageVector) -> list[SageVector]:
        return list(
            map(vector, {tuple(row) for row in np.array(x.list(), object)[self.conjugations]})
        )

    @cached_property
    def cyclic_classes(self) -> list[int]:
        """A generator of one cyclic subgroup in each conjugacy class, starting with 1."""
        seen, found, moves = set[frozenset[int]](), [], self.conjugations
        for g in range(self.size):
            if frozenset(members := self.powers(g)) not in seen:
                seen.update(map(frozenset, moves[:, members].tolist()))
                found.append(g)
        return found

    def order_frame(self, central: SageVector) -> tuple[SageMatrix, SageMatrix]:
        r"""A basis of `\ZZ G e`, and the coordinates in it of each `ge`."""
        images = self.right_matrix(central)
        basis = (images * self.size).change_ring(ZZ).hermite_form(
            include_zero_rows=False
        ).LLL() / self.size
        return basis, basis.solve_left(images).change_ring(ZZ)

    def average(self, members: Sequence[int]) -> SageVector:
        """The idempotent of a subgroup."""
        return vector(QQ, self.size, dict.fromkeys(members, 1), sparse=False) / len(members)

    def idempotent(self, character: GapElement) -> SageVector:
        r"""The primitive central idempotent of `\QQ G` that a character does not kill."""
        field = libgap.Field(character.ValuesOfClassFunction())
        traces = libgap.function_factory(
            "{chi, field, elements} -> List(elements, g -> Trace(field, Rationals, g^chi))"
        )
        values = vector(QQ, traces(character, field, self.gap_elements).sage())
        return values * int(character.DegreeOfCharacter()) / self.size

    @cached_property
    def gap_elements(self) -> GapElement:
        return libgap(self.elements)

    def rank(self, idempotent: SageVector) -> Integer:
        """The dimension of its left ideal."""
        return ZZ(idempotent[0] * self.size)

    def cyclic_idempotents(self, central: SageVector) -> list[SageVector]:
        """The non-zero parts in a component of the averages over cyclic subgroups, least first."""
        subgroups = dict.fromkeys(tuple(sorted(self.powers(k))) for k in range(self.size))
        on_component = self.right_matrix(central)
        return sorted(
            filter(None, (self.average(s) * on_component for s in subgroups)), key=self.rank
        )

    def automorphisms(self, central: SageVector) -> list[list[int]]:
        """As permutations, generators of the automorphisms that fix a central idempotent."""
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
        return read_coefficients(self.group, self.index, data)

    def value(self, x: SageVector, ring: Algebra = ZZ) -> Given:
        terms = ((g, ring(c)) for g, c in zip(self.elements, x) if c)
        return self.group.algebra(ring).sum_of_terms(terms, distinct=True)


@lru_cache(maxsize=8)
def group_ring_of(group: Parent, generators: tuple[Given, ...]) -> GroupRing:
    """Sage's permutation groups are equal whatever their generators, and our numbering is not."""
    return GroupRing(group)

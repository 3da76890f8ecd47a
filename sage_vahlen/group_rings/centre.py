r"""
The central units of `\ZZ G`, and the reduced norms of its units.

The centre of a component `\QQ G e` is the field `K` of the values of its character `\chi`. The
element `z` of `K` is `\frac{\chi(1)}{|G|} \sum_g \mathrm{Tr}(z \chi(g^{-1})) g`. The central
units of the orders `\ZZ G e` are glued together in the same way as their whole unit groups.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from functools import cached_property
from typing import cast

from sage.all import QQ, ZZ, matrix, vector

from ..linear.lattices import hermite_basis, integral_solutions
from ..support.errors import TooLargeError, VerificationError
from ..support.kinds import Element, Given, SageMatrix, Scalar
from ..words.abelian import AbelianPresentation
from ..words.cosets import enumerate_orbit, letter_permutations
from ..words.presentation import Presentation
from .descent import MAX_LETTERS
from .field_units import MAX_CYCLOTOMIC_DEGREE, field_units
from .unit import Unit
from .wedderburn import FIELD, Component
from .whole_group import glued_presentation

#: The largest degree of a centre whose units PARI is asked to certify; past it they are refused.
MAX_CERTIFIED_DEGREE = 12


class ComponentCentre:
    """The centre of one component, as a number field and as a part of the group algebra."""

    def __init__(self, component: Component) -> None:
        self._component = component
        self._ring = component.ring
        self.field = component.algebra.centre
        self._character = vector(self.field, map(component.algebra.character, self._ring.elements))

    @cached_property
    def _embedding(self) -> SageMatrix:
        """Its rows are the coefficients in the group algebra of the field's power basis."""
        inverses = [self._character[k] for k in self._ring.inverses]
        powers = [self.field.gen() ** k for k in range(self.field.degree())]
        traces = matrix(QQ, [[(z * value).trace() for value in inverses] for z in powers])
        return traces * self._component.degree / self._ring.size

    def reduced_trace(self, unit: Unit) -> Scalar:
        return self._character.dot_product(unit.vector())

    def reduced_norm(self, unit: Unit) -> Scalar:
        """Return the reduced norm, from the traces of the powers by Newton's identities."""
        sums: list[Scalar] = []
        symmetric = [self.field.one()]
        for k in range(1, self._component.degree + 1):
            sums.append(self.reduced_trace(unit**k))
            terms = ((-1) ** i * s * e for i, (s, e) in enumerate(zip(sums, reversed(symmetric))))
            symmetric.append(self.field.sum(terms) / k)
        return symmetric[-1]

    def _embed(self, z: Scalar) -> Element:
        """Return the unit that is `z` in this component and 1 in the others."""
        rest = self._ring.one - self._component.idempotent
        pair = (vector(x.list()) * self._embedding + rest for x in (z, ~z))
        return cast(Element, Unit.of(self._ring, *pair))

    def _field_units(self) -> tuple[list[Scalar], list[int], Callable[[Scalar], Sequence[int]]]:
        """Return generators of the units of the field, their orders, and the logarithm."""
        if self.field is QQ:
            return [QQ(-1)], [2], lambda z: [int(z < 0)]
        units = self.field.unit_group(proof=True)
        orders = [int(units.zeta_order())] + [0] * units.rank()
        return list(map(self.field, units.gens_values())), orders, units.log

    def units(self) -> AbelianPresentation:
        r"""Return the central units of `\ZZ G e`, as units that are 1 in all other components."""
        generators, orders, logarithm = self._field_units()
        of_the_field = AbelianPresentation(
            self._embed(self.field.one()),
            list(map(self._embed, generators)),
            orders,
            lambda unit: logarithm(self.reduced_trace(cast(Unit, unit)) / self._component.degree),
        )

        # A unit of the field lies in the order exactly when it keeps the centre of the order.
        order_basis = self._ring.order_frame(self._component.idempotent)[0]
        centre = integral_solutions(order_basis.solve_left(self._embedding).columns())

        def mover(z: Given) -> Callable[[SageMatrix], Hashable]:
            step = matrix(QQ, [[z]]) if self.field is QQ else z.matrix()
            return lambda lattice: hermite_basis(lattice * step)

        images = enumerate_orbit(centre, list(map(mover, generators)), MAX_LETTERS)
        return of_the_field.stabilizer(letter_permutations(images))


def central_presentation(components: Sequence[Component]) -> Presentation:
    r"""Return the centre of `U(\ZZ G)`, on a basis."""
    for component in components:
        limit = MAX_CYCLOTOMIC_DEGREE if component.kind == FIELD else MAX_CERTIFIED_DEGREE
        with component.blamed():
            if component.centre_degree > limit:
                raise TooLargeError(f"its centre has degree {component.centre_degree}, over {limit}")
    parts = []
    for component in components:
        with component.blamed():
            is_field = component.kind == FIELD
            parts.append(field_units(component) if is_field else ComponentCentre(component).units())
    return glued_presentation(components, parts.__getitem__)[0]


def norms_have_infinite_index(components: Sequence[Component], units: Sequence[Unit]) -> bool:
    """
    Return ``True`` if the reduced norms of some units have infinite index in the centre's units.

    Components with a very large centre are left out, so ``False`` proves nothing.
    """
    chosen = [c for c in components if c.unit_rank and c.centre_degree <= MAX_CYCLOTOMIC_DEGREE]
    rank = sum(component.unit_rank for component in chosen)
    if len(units) < rank:
        return True
    rows: list[list[int]] = [[] for _ in units]
    for centre in map(ComponentCentre, chosen):
        # PARI's units may rest on GRH, but each logarithm is checked, so the rank is a true bound.
        group = centre.field.unit_group(proof=False)
        for row, norm in zip(rows, map(centre.reduced_norm, units)):
            logarithm = group.log(norm)
            if group.exp(logarithm) != norm:
                raise VerificationError("PARI's units miss a reduced norm")
            row += logarithm[1:]
    return bool(matrix(ZZ, len(units), rank, rows).rank() < rank)

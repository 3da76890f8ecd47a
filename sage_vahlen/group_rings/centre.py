r"""
The central units of `\ZZ G`, and the reduced norms of its units, for a finite group `G`.

The centre of a simple component `\QQ G e` is the field `K` of the values of its character `\chi`.
An element `z` of `K` is `\frac{\chi(1)}{|G|} \sum_g \mathrm{Tr}(z \chi(g^{-1})) g` in the group
algebra, where the trace goes from `K` to `\QQ`. The *reduced* trace and norm of an element are its
trace and determinant in the representation with the character `\chi`, and lie in `K`.

We find the central units of each order `\ZZ G e`. Then ``whole_group.py`` finds those elements of
the product of these groups that lie in `\ZZ G`. This is behind ``center()``.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from functools import cached_property
from typing import cast

from sage.all import QQ, PowerSeriesRing, matrix, vector

from ..linear.lattices import hermite_basis, integral_solutions
from ..support.kinds import Element, SageMatrix, Scalar
from ..words.abelian import AbelianPresentation
from ..words.cosets import enumerate_orbit, letter_permutations
from ..words.presentation import Presentation
from .unit import RationalUnit
from .wedderburn import FIELD, Component
from .whole_group import Presenter, glued_presentation, presenter

#: The largest degree of a centre whose units PARI is asked to certify; past it they are refused.
MAX_CERTIFIED_DEGREE = 12
#: The largest index of the central units of an order in those of its field. Past it the
#: enumeration of the cosets ends undecided.
_MAX_INDEX = 500_000


class ComponentCentre:
    """The centre of one component, as a number ``field`` and as a part of the group algebra."""

    def __init__(self, component: Component) -> None:
        self._component = component
        self._ring = component.ring
        self.field = component.algebra.centre
        #: The value of `\chi` at each element of `G`, in the order of the coefficients.
        self._character = vector(self.field, map(component.algebra.character, self._ring.elements))

    @cached_property
    def _embedding(self) -> SageMatrix:
        """The matrix whose rows are the field's power basis, as elements of the group algebra."""
        at_inverses = [self._character[g] for g in self._ring.inverses]
        powers = [self.field.gen() ** k for k in range(self.field.degree())]
        traces = matrix(QQ, [[(z * value).trace() for value in at_inverses] for z in powers])
        return traces * self._component.degree / self._ring.size

    def reduced_trace(self, unit: RationalUnit) -> Scalar:
        """Return the reduced trace of the part of ``unit`` in this component."""
        return self._character.dot_product(unit.vector())

    def reduced_norm(self, unit: RationalUnit) -> Scalar:
        """Return the reduced norm of the part of ``unit`` in this component."""
        # For a matrix u of size n, the polynomial det(1 - t u) is exp(-sum(tr(u^k) t^k / k)).
        n = self._component.degree
        terms = {k: -self.reduced_trace(unit**k) / k for k in range(1, n + 1)}
        return (-1) ** n * PowerSeriesRing(self.field, "t")(terms, n + 1).exp()[n]

    def _embed(self, z: Scalar) -> Element:
        """Return the :class:`RationalUnit` that is `z` in this component and 1 in the others."""
        return self._component.extended_unit(*(vector(x.list()) * self._embedding for x in (z, ~z)))

    def _field_units(self) -> tuple[list[Scalar], list[int], Callable[[Scalar], Sequence[int]]]:
        """
        Return generators of the units of the field, their orders, and a logarithm.

        The order 0 means infinite. The logarithm takes a unit to its exponents in the generators.
        """
        if self.field is QQ:
            return [QQ(-1)], [2], lambda z: [int(z < 0)]
        units = self.field.unit_group(proof=True)
        orders = [int(units.zeta_order())] + [0] * units.rank()
        return list(map(self.field, units.gens_values())), orders, units.log

    def units(self) -> AbelianPresentation:
        r"""Return the central units of `\ZZ G e`, as units that are 1 in all other components."""
        generators, orders, logarithm = self._field_units()
        # The last argument gives the exponents of a unit. The scalar z has the trace chi(1) z.
        of_the_field = AbelianPresentation(
            self._embed(self.field.one()),
            list(map(self._embed, generators)),
            orders,
            lambda unit: logarithm(
                self.reduced_trace(cast(RationalUnit, unit)) / self._component.degree
            ),
        )

        # The centre of the order is a lattice in the field. A unit of the field lies in the order
        # exactly when it keeps that lattice, so we want the stabilizer of the lattice.
        # Row k of ``_embedding * to_order`` is the k-th power of the field's generator in the basis
        # of the order. The lattice consists of the combinations of these rows that are integral.
        _, to_order = self._ring.order_basis(self._component.idempotent)
        centre = integral_solutions((self._embedding * to_order).columns())

        def mover(z: Scalar) -> Callable[[SageMatrix], Hashable]:
            """Return the function that multiplies a lattice in the field by `z`."""
            step = matrix(QQ, [[z]]) if self.field is QQ else z.matrix()
            return lambda lattice: hermite_basis(lattice * step)

        images = enumerate_orbit(centre, list(map(mover, generators)), _MAX_INDEX)
        return of_the_field.stabilizer(letter_permutations(images))


def _central_presenter(component: Component) -> Presenter:
    r"""Return a function that presents the central units of `\ZZ G e`, or refuse the component."""
    if component.kind == FIELD:
        # All the units of a field are central. The limit ``None`` is not used for a field.
        return presenter(component, None)
    component.require_centre_degree(MAX_CERTIFIED_DEGREE)
    return ComponentCentre(component).units


def central_presentation(components: Sequence[Component]) -> Presentation:
    r"""Return the centre of `U(\ZZ G)` as a product of cyclic groups, given all the components."""
    # The second member of the result is the index in the product of the components' groups.
    return glued_presentation(components, list(map(_central_presenter, components)))[0]

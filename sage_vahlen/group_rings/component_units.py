r"""The units of one order `\ZZ G e`, presented by elements that are 1 in all other components."""

from __future__ import annotations

from collections.abc import Callable

from sage.all import QQ, ZZ, Rational, pi

from ..linear.lattices import hermite_basis
from ..support.errors import TooLargeError
from ..support.kinds import Element, Given
from ..words.presentation import Presentation
from ..words.products import Factor, ProductPresentation
from .field_units import MAX_CYCLOTOMIC_DEGREE, field_units
from .group_spelling import GroupSpelling, component_units
from .unit import Unit
from .wedderburn import DEFINITE, FIELD, Component

#: The default limit on the estimated number of perfect forms of one component.
MAX_CLASSES = 50_000


class ComponentUnits:
    """What is out of reach is refused as early as it can be."""

    def __init__(self, component: Component, max_classes: object) -> None:
        ring, exceptional = component.ring, component.exceptional
        self._component, self._ring = component, ring
        limit = MAX_CLASSES if max_classes is None else max_classes
        self._write: Callable[[Given], Given] = lambda x: x
        self._read: Callable[[Given], Given] = self._write
        if component.kind == FIELD:
            if (degree := component.centre_degree) > MAX_CYCLOTOMIC_DEGREE:
                raise TooLargeError(f"its degree {degree} is over {MAX_CYCLOTOMIC_DEGREE}")
        elif exceptional is None:
            spelling = GroupSpelling(
                ring.group, tuple(ring.generators), tuple(component.idempotent)
            )
            self.group = component_units(spelling, hermite_basis(spelling.images), None, limit)
        else:
            self.group = exceptional.unit_group(max_classes=limit)
            if exceptional.type() < 4 or component.degree == 2:
                self._write, self._read = exceptional.to_group_algebra, exceptional.representation

    def _embed(self, element: Given) -> Given:
        ring, rest = self._ring, self._ring.one - self._component.idempotent
        return Unit.of(
            ring, *(ring.read(self._write(g.value())) + rest for g in (element, ~element))
        )

    def _project(self, unit: Given) -> Element:
        part = self._ring.multiply(unit.vector(), self._component.idempotent)
        return self.group(self._read(self._ring.value(part, QQ)))

    def require_letters(self, limit: int) -> None:
        """Refuse an order whose index in its ambient group makes the relators too long."""
        if self._component.kind != FIELD and (index := self.group.index()) > 1:
            letters = index * sum(map(len, self.group._tiled().local_presentation.relators(False)))
            if letters > limit:
                raise TooLargeError(
                    f"the units of its order have index {index} in a larger group, and {letters} "
                    f"letters of relators, over the limit of {limit}"
                )

    def presentation(self) -> Presentation:
        if self._component.kind == FIELD:
            return field_units(self._component)
        return ProductPresentation([Factor(self.group._presentation(), self._embed, self._project)])


def euler_characteristic(component: Component) -> Rational:
    """It is 0 unless the group is finite or acts on the hyperbolic plane."""
    exceptional = component.exceptional
    if exceptional is not None and exceptional.type() == 1:
        # By Gauss and Bonnet, and since -1 acts trivially.
        return QQ(-exceptional.unit_group().covolume() / (4 * pi))
    if component.unit_rank or component.kind not in (FIELD, DEFINITE):
        return QQ.zero()
    if component.kind == FIELD:
        return 1 / ZZ(2).lcm(component.conductor)
    return 1 / ComponentUnits(component, None).group.order()

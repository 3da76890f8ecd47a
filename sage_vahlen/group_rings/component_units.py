r"""
The units of an order `\ZZ G e` that is not commutative, as a factor of `\prod U(\ZZ G e)`.

The earlier layers find the group from a tiling, with matrices or quaternions as its elements. This
file carries the presentation over to units of the group algebra that are 1 in all other components,
for ``whole_group.py`` and ``finite_index.py``. Fields are the job of ``field_units.py``.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import cast

from sage.all import QQ, ZZ, Rational, pi

from ..groups.hyperbolic import HyperbolicGroup
from ..support.errors import TooLargeError
from ..support.kinds import Element, Given, identity_map
from ..words.presentation import Presentation
from ..words.products import Factor, ProductPresentation
from .component_with_basis import ComponentWithBasis, component_units
from .unit import Unit
from .wedderburn import FIELD, Component

#: The default limit on the estimated number of perfect forms. Past it a component is refused.
MAX_CLASSES = 50_000


class ComponentUnits:
    """
    The unit ``group`` of the order of a component that is not a field.

    Making this object refuses a component with more than about ``max_classes`` perfect forms. No
    tiling is computed before it is needed.
    """

    def __init__(self, component: Component, max_classes: object) -> None:
        """Make the group: from the matrices of an exceptional component, or else in the algebra."""
        self._component = component
        self._ring = ring = component.ring
        limit = MAX_CLASSES if max_classes is None else max_classes
        # These two maps go between the values of the group's elements and the group algebra.
        self._to_algebra: Callable[[Given], Given] = identity_map
        self._from_algebra: Callable[[Given], Given] = identity_map
        exceptional = component.exceptional
        if exceptional is None:
            rational_algebra = ComponentWithBasis(
                ring.group, tuple(ring.generators), tuple(component.idempotent)
            )
            self.group = component_units(rational_algebra, rational_algebra.images, None, limit)
        else:
            self.group = exceptional.unit_group(max_classes=limit)
            if exceptional.type() < 4 or component.degree == 2:
                self._to_algebra = exceptional.to_group_algebra
                self._from_algebra = exceptional.representation

    def _embed(self, element: Given) -> Element:
        """Return the :class:`Unit` that is an element of ``group`` here, and 1 elsewhere."""
        pair = (self._ring.read(self._to_algebra(g.value())) for g in (element, ~element))
        return self._component.extended_unit(*pair)

    def _project(self, unit: Element) -> Element:
        """Return the part of a :class:`Unit` in this component, as an element of ``group``."""
        part = self._ring.multiply(cast(Unit, unit).vector(), self._component.idempotent)
        return self.group(self._from_algebra(self._ring.value(part)))

    def require_letters(self, limit: int) -> None:
        """Refuse the order if its relators, as a subgroup, would have over ``limit`` letters."""
        if (index := self.group.index()) > 1:
            letters = index * sum(map(len, self.group._tiled().local_presentation.relators(False)))
            if letters > limit:
                raise TooLargeError(
                    f"the units of its order have index {index} in a larger group, and {letters} "
                    f"letters of relators, over the limit of {limit}"
                )

    def presentation(self) -> Presentation:
        """Return a presentation by :class:`Unit` objects. Its words ignore the other components."""
        return ProductPresentation([Factor(self.group._presentation(), self._embed, self._project)])


def euler_characteristic(component: Component) -> Rational:
    r"""
    Return the Euler characteristic of the units of `\ZZ G e`.

    By Harder's theorem it is 0 unless the group is finite or the component is `M_2(\QQ)`.
    """
    exceptional = component.exceptional
    if exceptional is not None and exceptional.type() == 1:
        # By Gauss and Bonnet, and since -1 acts trivially.
        return QQ(-cast(HyperbolicGroup, exceptional.unit_group()).covolume() / (4 * pi))
    if component.unit_rank or component.has_infinite_norm_one_group:
        return QQ.zero()
    if component.kind == FIELD:
        return 1 / ZZ(2).lcm(component.conductor)
    return 1 / ComponentUnits(component, None).group.order()

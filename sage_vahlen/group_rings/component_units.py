r"""
The units of an order `\ZZ G e` that is not commutative, as a factor of `\prod U(\ZZ G e)`.

Here `G` is a finite group, and `\QQ G e` is a simple component of its algebra. The package finds
the unit group of an order from a tiling of a space that it acts on, usually by Voronoi's method.
That method lists *perfect forms*, one for each orbit of tiles, so their number measures the work.
The elements of the resulting group are matrices or quaternions if the component is *exceptional*
and Sage has a class for it, and otherwise elements of the group algebra. The exceptional components
are `M_2` over `\QQ` (type 1), an imaginary quadratic field (type 2) or a definite rational
quaternion algebra (type 3), and the non-commutative division algebras other than totally definite
quaternion algebras (type 4).

This file carries the group's presentation over to :class:`RationalUnit` objects, which are units of
`\QQ G`, here equal to 1 in all other components. ``whole_group.py`` and ``finite_index.py`` use the
result. Fields are the job of ``field_units.py``.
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
from .unit import RationalUnit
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
            # ``images`` has the elements g e, which span the order. ``None`` names no algorithm.
            self.group = component_units(rational_algebra, rational_algebra.images, None, limit)
        else:
            self.group = exceptional.unit_group(max_classes=limit)
            # Types 1 to 3 are two by two matrices. Type 4 is a division algebra, whose elements are
            # given as quaternions if its degree is 2.
            if exceptional.type() < 4 or component.degree == 2:
                self._to_algebra = exceptional.to_group_algebra
                self._from_algebra = exceptional.representation

    def _embed(self, element: Given) -> Element:
        """
        Return the :class:`RationalUnit` that is ``element`` in this component, and 1 in the others.
        """
        pair = (self._ring.read(self._to_algebra(g.value())) for g in (element, ~element))
        return self._component.extended_unit(*pair)

    def _project(self, unit: Element) -> Element:
        """
        Return the part of a :class:`RationalUnit` in this component, as an element of ``group``.
        """
        part = self._ring.multiply(cast(RationalUnit, unit).vector(), self._component.idempotent)
        return self.group(self._from_algebra(self._ring.value(part)))

    def require_letters(self, limit: int) -> None:
        """
        Raise ``TooLargeError`` if the relators of ``group`` would have over ``limit`` letters.

        The group may have been found as a subgroup of the units of a larger order. Its relators are
        then those of the larger group, rewritten once for each coset. Otherwise there is no limit.
        """
        if (index := self.group.index()) > 1:
            letters = index * sum(map(len, self.group._tiled().local_presentation.relators(False)))
            if letters > limit:
                raise TooLargeError(
                    f"the units of its order have index {index} in a larger group, and {letters} "
                    f"letters of relators, over the limit of {limit}"
                )

    def presentation(self) -> Presentation:
        """
        Return a presentation whose generators are :class:`RationalUnit` objects.

        Its method ``word`` accepts any :class:`RationalUnit`, and looks only at the part in this
        component.
        """
        return ProductPresentation([Factor(self.group._presentation(), self._embed, self._project)])


def euler_characteristic(component: Component) -> Rational:
    r"""
    Return the Euler characteristic of the units of `\ZZ G e`.

    By Harder's theorem it is 0 unless the group is finite or the component is `M_2(\QQ)`.
    """
    exceptional = component.exceptional
    if exceptional is not None and exceptional.type() == 1:
        # The component is M_2(Q). By Gauss and Bonnet, the group modulo -1 has the characteristic
        # -area / (2 pi), and the group itself has half of that.
        return QQ(-cast(HyperbolicGroup, exceptional.unit_group()).covolume() / (4 * pi))
    # ``unit_rank`` is the rank of the units of the centre.
    if component.unit_rank or component.has_infinite_norm_one_group:
        return QQ.zero()
    # The group is finite, so the answer is 1 over its order. In a field it consists of the roots of
    # unity, which are the image of G and its negatives. ``conductor`` is the order of that image.
    if component.kind == FIELD:
        return 1 / ZZ(2).lcm(component.conductor)
    return 1 / ComponentUnits(component, None).group.order()

"""
The units of the centre of an algebra, as a presented abelian group of elements of a unit group.
"""

from __future__ import annotations

from collections.abc import Callable

from ..groups.discrete import DiscreteGroup
from ..support.kinds import Algebra, Element, Scalar
from ..words.abelian import AbelianPresentation
from ..words.presentation import Presentation


def central_presentation(
    group: DiscreteGroup,
    field: Algebra,
    to_element: Callable[[Scalar], Element],
    to_number: Callable[[Element], Scalar],
) -> Presentation:
    """
    Present all the units of the centre ``field``, also those that do not lie in the ``group``.

    The two functions convert between the numbers of the field and the central elements.
    """
    units = field.unit_group(proof=True)
    generators = [to_element(field(z)) for z in units.gens_values()]
    # The root of unity comes first, and 0 stands for an infinite order.
    orders = [int(units.zeta_order())] + [0] * units.rank()
    presentation = AbelianPresentation(
        group.one(), generators, orders, lambda element: units.log(to_number(element))
    )
    presentation.scalars = group._scalars()
    return presentation

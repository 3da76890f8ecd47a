r"""
A presentation of all of `U(\ZZ G)`, which is behind ``gens()`` in ``ring_units.py``.

The components are glued on one at a time. Let `f` be the sum of the idempotents that are done, and
`e` the next one. The units of `\ZZ G(e + f)` are the pairs of a unit of `\ZZ G e` and a unit of
`\ZZ G f` with equal residues in their :class:`Glue`. They form a subgroup of finite index in the
product of the two groups, which ``descent.py`` presents.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import cast

from ..support.kinds import Element, SageVector, identity_map
from ..support.progress import Progress
from ..words.abelian import AbelianPresentation
from ..words.presentation import Presentation
from ..words.products import Factor, ProductPresentation
from .component_units import ComponentUnits
from .descent import MAX_LETTERS, units_with_equal_residues
from .field_units import MAX_CYCLOTOMIC_DEGREE, field_units
from .glue import Glue
from .unit import Unit
from .wedderburn import FIELD, Component

#: A function that presents a group of units of one component. Calling it is the long part of the
#: work, so it waits until no component has been refused.
Presenter = Callable[[], Presentation]


def _product(first: Presentation, done: SageVector, second: Presentation) -> Presentation:
    """
    Return the direct product of a group in the components of the idempotent ``done``, and another.

    The second group needs no projection, since its words ignore all components but its own.
    """

    def project(unit: Element) -> Element:
        return cast(Element, cast(Unit, unit).part(done))

    if isinstance(first, AbelianPresentation) and isinstance(second, AbelianPresentation):
        return first.times(project, second)
    return ProductPresentation(
        [Factor(first, identity_map, project), Factor(second, identity_map, identity_map)]
    )


def presenter(component: Component, max_classes: object) -> Presenter:
    r"""Return a function that presents `U(\ZZ G e)`, or refuse a component that is out of reach."""
    if component.kind == FIELD:
        component.require_centre_degree(MAX_CYCLOTOMIC_DEGREE)
        return partial(field_units, component)
    with component.named_in_refusals():
        units = ComponentUnits(component, max_classes)
        units.require_letters(MAX_LETTERS)
    return units.presentation


def glued_presentation(
    components: Sequence[Component], presenters: Sequence[Presenter]
) -> tuple[Presentation, int]:
    r"""
    Return the units of `\ZZ G` that lie in a product of groups, and their index in the product.

    The product has a factor for each of the ``components``, which its presenter gives.
    """
    presentation = presenters[0]()
    done = components[0].idempotent
    index = 1
    progress = Progress("gluing components")
    for number, component in enumerate(components[1:], 1):
        progress(number, len(components))
        with component.named_in_refusals():
            glue = Glue(component.ring, component.idempotent, done)
            product = _product(presentation, done, presenters[number]())
            presentation, index_of_step = units_with_equal_residues(product, glue)
        done = done + component.idempotent
        index *= index_of_step
    return presentation, index

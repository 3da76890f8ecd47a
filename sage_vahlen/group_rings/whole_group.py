r"""
A presentation of all of `U(\ZZ G)`.

The components are glued on one at a time. The units of `\ZZ G(e + f)` are the pairs of a unit of
`\ZZ G e` and one of `\ZZ G f` with equal residues, a subgroup of finite index in the product.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from ..linear.matrices import Array
from ..support.kinds import Given, SageVector, identity_map
from ..support.progress import Progress
from ..words.abelian import AbelianPresentation
from ..words.presentation import Presentation
from ..words.products import Factor, ProductPresentation
from .component_units import ComponentUnits
from .descent import MAX_LETTERS, descend
from .glue import Glue
from .unit import Unit
from .wedderburn import Component


def _product(first: Presentation, done: SageVector, second: Presentation) -> Presentation:
    """The second ignores the components that are done."""

    def project(unit: Given) -> Given:
        return unit.part(done)

    if isinstance(first, AbelianPresentation) and isinstance(second, AbelianPresentation):
        return first.times(project, second)
    return ProductPresentation(
        [Factor(first, identity_map, project), Factor(second, identity_map, identity_map)]
    )


def _difference(glue: Glue, unit: Unit) -> Array:
    """It fixes 1 exactly when the two residues agree."""
    left = glue.left_matrix(glue.other_residue(~unit))
    return left @ glue.right_matrix(glue.own_residue(unit)) % glue.modulus


def whole_presentation(
    components: Sequence[Component], max_classes: object
) -> tuple[Presentation, int]:
    r"""The presentation, and the index in the product of the units of the orders `\ZZ G e`."""
    groups = []
    for component in components:
        with component.blamed():
            groups.append(ComponentUnits(component, max_classes))
            groups[-1].require_letters(MAX_LETTERS)
    return glued_presentation(components, lambda number: groups[number].presentation())


def glued_presentation(
    components: Sequence[Component], part: Callable[[int], Presentation]
) -> tuple[Presentation, int]:
    r"""
    Return the units of `\ZZ G` in a product of groups, and their index in it.

    The function ``part`` presents a group of units of the component with a given number.
    """
    presentation, done, index = part(0), components[0].idempotent, 1
    progress = Progress("gluing components")
    for number, component in enumerate(components[1:], 1):
        progress(number, len(components))
        with component.blamed():
            glue = Glue(component.ring, component.idempotent, done)
            product = _product(presentation, done, part(number))
            presentation, step = descend(product, glue, partial(_difference, glue))
        done, index = done + component.idempotent, index * step
    return presentation, index

r"""
A presentation of all of `U(\ZZ G)`, which is behind ``gens()`` in ``ring_units.py``.

The algebra `\QQ G` of the finite group `G` is a product of simple *components* `\QQ G e`. We
present the units of each order `\ZZ G e`, and join the components one at a time. Let `f` be the sum
of the idempotents that are done, and `e` the next one. The rings `\ZZ G e` and `\ZZ G f` map onto
one finite ring, their :class:`Glue`, and the image of an element is its *residue*. The units of
`\ZZ G(e + f)` are the pairs of units with equal residues. They form a subgroup of finite index in
the product of the two unit groups, which ``descent.py`` presents.

The generators of all presentations here are :class:`RationalUnit` objects: units of `\QQ G` that
are 1 in the components that the presentation is not about.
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
from .unit import RationalUnit
from .wedderburn import FIELD, Component

#: A function that presents a group of units of one component. Calling it is the long part of the
#: work, so callers first make the presenters of all components, which raises ``TooLargeError``
#: early for one that is out of reach.
Presenter = Callable[[], Presentation]


def _product(first: Presentation, done: SageVector, second: Presentation) -> Presentation:
    """
    Return a presentation of the direct product of two groups of units.

    The ``first`` lies in the components of the idempotent ``done``, and the ``second`` in one other
    component. To write an element of the product as a word, it is projected to each factor. The
    second presentation does that itself, so it is given no projection.
    """

    def project(unit: Element) -> Element:
        return cast(Element, cast(RationalUnit, unit).part(done))

    if isinstance(first, AbelianPresentation) and isinstance(second, AbelianPresentation):
        # The direct product again, but stored as an abelian group.
        return first.times(project, second)
    return ProductPresentation(
        [Factor(first, identity_map, project), Factor(second, identity_map, identity_map)]
    )


def presenter(component: Component, max_classes: object) -> Presenter:
    r"""
    Return a function that presents `U(\ZZ G e)`, or raise ``TooLargeError``.

    ``max_classes`` limits the estimated number of orbits of tiles in Voronoi's method for the
    component. ``None`` gives the default limit.
    """
    # A commutative component is a cyclotomic field, whose units need no tiling.
    if component.kind == FIELD:
        component.require_centre_degree(MAX_CYCLOTOMIC_DEGREE)
        return partial(field_units, component)
    # The block adds the name of the component to any ``TooLargeError``.
    with component.named_in_refusals():
        units = ComponentUnits(component, max_classes)
        # If the units are a subgroup of those of a larger order, limit the length of the relators.
        units.require_letters(MAX_LETTERS)
    return units.presentation


def glued_presentation(
    components: Sequence[Component], presenters: Sequence[Presenter]
) -> tuple[Presentation, int]:
    r"""
    Return a presentation of the units of `\ZZ G` in a product of groups, and their index in it.

    The product has a factor for each of the ``components``: the subgroup of `U(\ZZ G e)` that its
    presenter gives, such as all units or the central ones.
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

r"""
Generators of a subgroup of finite index in `U(\ZZ G)`. The manual has the proof.

Each exceptional component gives the lifts of generators of a subgroup of finite index. All but one
also give units that are 1 elsewhere, and whose normal closure there has finite index.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce
from itertools import chain
from operator import mul
from typing import cast

from ..linear.matrices import Array
from ..support.errors import TooLargeError, VerificationError
from ..support.kinds import SageVector
from ..support.progress import Progress
from ..words.cosets import Permutation, satisfies
from ..words.edge_generators import EdgeGenerators
from ..words.presentation import breadth_first_tree
from ..words.words import to_word
from .component_units import ComponentUnits
from .cyclic_units import units_for_the_centre
from .descent import smallest_tree, units_of
from .group_ring import GroupRing
from .idempotents import proper_idempotent
from .lifting import Lifter
from .residue_group import ResidueGroup, orbit
from .shortening import shortened, trivial_units
from .unipotents import elementary_units
from .unit import Unit
from .wedderburn import EXCEPTIONAL, MATRICES, Component

#: Limits on the cosets times the letters of the relators, and on the edges of a Cayley graph.
MAX_LETTERS = 10**9
MAX_EDGES = 2 * 10**7


class ExceptionalPart:
    """The units of one exceptional component that the helpers lift."""

    def __init__(self, component: Component, units: ComponentUnits, lifter: Lifter) -> None:
        self._lifter, self._glue, presentation = lifter, lifter.glue, units.presentation()
        relators = presentation.relators(False)
        limit = MAX_LETTERS // sum(map(len, relators))
        names = lifter.residues.coset_names()
        if (moves := self._orbit(units_of(presentation), names, limit)) is None:
            raise TooLargeError(
                f"the units that lift have index over {limit} in those of its order, which are "
                f"glued along a ring of {self._glue.size.factor()} elements"
            )
        if not satisfies(moves, relators):
            raise VerificationError("the residues do not name the cosets of a subgroup")
        words = EdgeGenerators(relators, moves, smallest_tree(presentation, moves)).generators()
        trivial = trivial_units(component.ring, component.idempotent)
        self._own = shortened((cast(Unit, presentation.value(word)) for word in words), trivial)
        self._generators = [*(trivial[k] for k in component.ring.signed_generators), *self._own]
        image, residue = ResidueGroup(self._glue), self._glue.own_residue
        image.add(*((residue(u), residue(~u)) for u in self._generators))
        #: The index in them of those that are 1 in the other components.
        self.quotient = image.order()

    def _orbit(
        self, units: Sequence[Unit], names: Callable[[Array], Array], limit: int
    ) -> dict[int, Permutation] | None:
        glue = self._glue
        return orbit(glue, [glue.right_matrix(glue.own_residue(u)) for u in units], names, limit)

    def lifts(self) -> list[Unit]:
        return list(map(self._lifter.lift, self._own))

    def kernel_units(self) -> list[Unit]:
        """They are 1 in the other components, and their conjugates generate all such."""
        units, limit = self._generators, MAX_EDGES // len(self._generators)
        moves = (
            self._orbit(units, self._glue.chain[-1].keys, limit) if self.quotient <= limit else None
        )
        if moves is None:
            raise TooLargeError(
                "it is glued to other exceptional components along a group of order "
                f"{self.quotient}, over the limit of {limit}"
            )
        words = EdgeGenerators([], moves, breadth_first_tree(moves)).normal_generators()
        factors = ([units[x - 1] if x > 0 else ~units[-x - 1] for x in to_word(w)] for w in words)
        return [reduce(mul, product) for product in factors]


def _idempotents(ring: GroupRing, components: Sequence[Component]) -> list[SageVector]:
    """Those whose corners give the helpers."""
    averages = [ring.average(ring.powers(g)) for g in ring.cyclic_classes[1:]]
    return averages + [
        proper_idempotent(c)
        for c in components
        if not c.is_division_algebra() and ring.cyclic_idempotents(c.idempotent)[0] == c.idempotent
    ]


def ingredients(
    ring: GroupRing, components: Sequence[Component], max_classes: object
) -> dict[tuple[str, int], list[Unit]]:
    """The units, by what they are for and by the number of their component."""
    exceptional = {k: c for k, c in enumerate(components) if c.kind == EXCEPTIONAL}
    groups, parts, progress = {}, dict[int, ExceptionalPart](), Progress("exceptional components")
    # What can be refused at once is, before any long work starts.
    for k, component in exceptional.items():
        with component.blamed():
            groups[k] = ComponentUnits(component, max_classes)
    idempotents = _idempotents(ring, components) if exceptional else []
    for k, component in exceptional.items():
        progress(len(parts), len(exceptional))
        with component.blamed():
            parts[k] = ExceptionalPart(component, groups[k], Lifter(component, idempotents))
    found = {("centre", 0): units_for_the_centre(ring, components)}
    for k, component in enumerate(components):
        if component.kind == MATRICES:
            found["elementary", k] = elementary_units(component)
    for position, k in enumerate(sorted(parts, key=lambda k: -parts[k].quotient)):
        with components[k].blamed():
            found["gluing", k] = parts[k].kernel_units() if position else []
            found["lifts", k] = parts[k].lifts()
    return found


def finite_index_units(
    ring: GroupRing, components: Sequence[Component], max_classes: object
) -> list[Unit]:
    found, trivial = ingredients(ring, components, max_classes), trivial_units(ring, ring.one)
    return [
        *(trivial[k] for k in ring.signed_generators),
        *shortened(chain(*found.values()), trivial),
    ]

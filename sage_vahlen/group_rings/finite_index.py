r"""
Generators of a subgroup of finite index in `U(\ZZ G)`, which are behind ``finite_index_gens()``.

Beside `\pm G` there are four ingredients, and ``docs/proofs.rst`` shows that they are enough.

- ``"centre"``: units whose reduced norms have finite index in the units of the centre.
- ``"elementary"``: unipotent units, for each component of matrices that is not exceptional.
- ``"lifts"``: for each exceptional component, units whose parts there generate a subgroup `P` of
  finite index in the units of its order.
- ``"gluing"``: for each exceptional component but one, units that are 1 in all other components,
  and whose conjugates generate the kernel `K` of the map from `P` to its residues.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce
from itertools import chain
from operator import mul
from typing import cast

from ..linear.matrices import Array
from ..support.errors import TooLargeError
from ..support.kinds import SageVector
from ..support.progress import Progress
from ..words.cosets import Permutation
from ..words.edge_generators import EdgeGenerators
from ..words.presentation import breadth_first_tree
from ..words.words import to_word
from .component_units import ComponentUnits
from .cyclic_units import units_for_the_centre
from .descent import require_action, smallest_tree, units_of
from .group_ring import GroupRing
from .idempotents import proper_idempotent
from .lifting import Lifter
from .residue_group import ResidueGroup, orbit
from .shortening import shortened, trivial_units
from .unipotents import elementary_units
from .unit import Unit
from .wedderburn import EXCEPTIONAL, MATRICES, Component

#: A component is refused if the index of `P` times the letters of its relators is over this.
MAX_REWRITTEN_LETTERS = 10**9
#: A component is refused if the Cayley graph of `P / K` has more edges than this.
MAX_EDGES = 2 * 10**7


class LiftableUnits:
    r"""The group `P` of the units of one exceptional order `\ZZ G e` that ``lifter`` can lift."""

    def __init__(self, component: Component, units: ComponentUnits, lifter: Lifter) -> None:
        """Find generators of `P` from the presentation of all the ``units`` of the order."""
        self._lifter = lifter
        self._glue = glue = lifter.glue
        presentation = units.presentation()
        relators = presentation.relators(False)

        # A unit lifts if it keeps the group of the residues of the auxiliary units, as a coset.
        limit = MAX_REWRITTEN_LETTERS // sum(map(len, relators))
        moves = self._orbit(units_of(presentation), lifter.residues.coset_names(), limit)
        if moves is None:
            raise TooLargeError(
                f"the units that lift have index over {limit} in those of its order, which are "
                f"glued along a ring of {glue.size.factor()} elements"
            )
        require_action(presentation, moves)

        # Schreier's generators of the stabilizer generate P.
        words = EdgeGenerators(relators, moves, smallest_tree(presentation, moves)).generators()
        trivial = trivial_units(component.ring, component.idempotent)
        self._nontrivial = shortened((cast(Unit, presentation.value(w)) for w in words), trivial)
        self._generators = [trivial[k] for k in component.ring.signed_generators] + self._nontrivial

        image = ResidueGroup(glue)
        image.add(*((glue.own_residue(u), glue.own_residue(~u)) for u in self._generators))
        #: The index of `K` in `P`, from a random stabilizer chain. It only guides choices.
        self.kernel_index = image.order()

    def _orbit(
        self, units: Sequence[Unit], names: Callable[[Array], Array], limit: int
    ) -> dict[int, Permutation] | None:
        """Return :func:`orbit` for right multiplication by the residues of ``units``."""
        glue = self._glue
        return orbit(glue, [glue.right_matrix(glue.own_residue(u)) for u in units], names, limit)

    def lifts(self) -> list[Unit]:
        r"""Return units of `\ZZ G` whose parts in the component generate `P`, with `\pm G`."""
        return list(map(self._lifter.lift, self._nontrivial))

    def kernel_units(self) -> list[Unit]:
        """Return units that are 1 in the other components, and whose conjugates generate `K`."""
        units = self._generators
        limit = MAX_EDGES // len(units)
        is_small = self.kernel_index <= limit
        moves = self._orbit(units, self._glue.chain[-1].keys, limit) if is_small else None
        if moves is None:
            raise TooLargeError(
                "it is glued to other exceptional components along a group of order "
                f"{self.kernel_index}, over the limit of {limit}"
            )
        # The relators of the finite group P / K, multiplied out in P, generate K normally.
        words = EdgeGenerators([], moves, breadth_first_tree(moves)).normal_generators()
        factors = ([units[x - 1] if x > 0 else ~units[-x - 1] for x in to_word(w)] for w in words)
        return [reduce(mul, product) for product in factors]


def _auxiliary_idempotents(ring: GroupRing, components: Sequence[Component]) -> list[SageVector]:
    """
    Return the idempotents from which a :class:`Lifter` makes its unipotent units.

    They are the averages of cyclic subgroups, and one more for each component of matrices in which
    all those averages are 0 or 1.
    """
    averages = [ring.average(ring.powers(g)) for g in ring.cyclic_classes[1:]]
    return averages + [
        proper_idempotent(c)
        for c in components
        if not c.is_division_algebra()
        and ring.least_cyclic_idempotent(c.idempotent) == c.idempotent
    ]


def ingredients(
    ring: GroupRing, components: Sequence[Component], max_classes: object
) -> dict[tuple[str, int], list[Unit]]:
    """Return the units under keys: the name of an ingredient, and the position of a component."""
    exceptional = {k: c for k, c in enumerate(components) if c.kind == EXCEPTIONAL}
    # Whatever can be refused at once is refused before any long work starts.
    groups = {}
    for k, component in exceptional.items():
        with component.named_in_refusals():
            groups[k] = ComponentUnits(component, max_classes)

    idempotents = _auxiliary_idempotents(ring, components) if exceptional else []
    liftable: dict[int, LiftableUnits] = {}
    progress = Progress("exceptional components")
    for k, component in exceptional.items():
        progress(len(liftable), len(exceptional))
        with component.named_in_refusals():
            liftable[k] = LiftableUnits(component, groups[k], Lifter(component, idempotents))

    found = {("centre", 0): units_for_the_centre(ring, components)}
    for k, component in enumerate(components):
        if component.kind == MATRICES:
            found["elementary", k] = elementary_units(component)
    # One component may go without its kernel, so the most costly kernel is left out.
    for position, k in enumerate(sorted(liftable, key=lambda k: -liftable[k].kernel_index)):
        with components[k].named_in_refusals():
            found["gluing", k] = liftable[k].kernel_units() if position else []
            found["lifts", k] = liftable[k].lifts()
    return found


def finite_index_units(
    ring: GroupRing, components: Sequence[Component], max_classes: object
) -> list[Unit]:
    r"""Return generators of a subgroup of finite index, starting with generators of `\pm G`."""
    found = chain(*ingredients(ring, components, max_classes).values())
    trivial = trivial_units(ring, ring.one)
    return [trivial[k] for k in ring.signed_generators] + shortened(found, trivial)

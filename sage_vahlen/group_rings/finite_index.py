r"""
Generators of a subgroup of finite index in `U(\ZZ G)`, which are behind ``finite_index_gens()``.

The algebra `\QQ G` of the finite group `G` is a product of simple *components* `\QQ G e`, and the
*part* of a unit `u` in one is `u e`. In a ring of matrices, unipotent units `1 + x` with `x^2 = 0`
generate a subgroup of finite index in the units of reduced norm 1, unless the component is
*exceptional* (``classification.py``). For an exceptional component we start from a presentation of
all the units of `\ZZ G e`.

The rings `\ZZ G e` and `\ZZ G(1 - e)` are *glued* along a finite ring (``glue.py``): both map onto
it, and a sum lies in `\ZZ G` when its two terms have the same image, or *residue*. To *lift* a unit
of `\ZZ G e` is to extend it to a unit of `\ZZ G`. ``lifting.py`` does that with products of
*auxiliary units*, which are `\pm G` and unipotent units of `\ZZ G(1 - e)`.

Beside the *trivial* units `\pm G` there are four ingredients, and ``docs/proofs.rst`` shows that
they are enough.

- ``"centre"``: units whose reduced norms have finite index in the units of the centre.
- ``"elementary"``: unipotent units, for each component of matrices that is not exceptional.
- ``"lifts"``: for each exceptional component, units whose parts there generate a subgroup `P` of
  finite index in the units of its order.
- ``"gluing"``: for each exceptional component but one, units that are 1 in all other components,
  and whose conjugates generate the group `K` of the elements of `P` with the residue 1.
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

        # Let H be the group of the residues of the auxiliary units. A unit lifts if its residue
        # lies in H, that is, if it fixes the coset H under multiplication from the right. ``moves``
        # has the permutation of these cosets for each generator and its inverse.
        limit = MAX_REWRITTEN_LETTERS // sum(map(len, relators))
        moves = self._orbit(units_of(presentation), lifter.residues.coset_names(), limit)
        if moves is None:
            raise TooLargeError(
                f"the units that lift have index over {limit} in those of its order, which are "
                f"glued along a ring of {glue.size.factor()} elements"
            )
        require_action(presentation, moves)

        # Schreier's generators of the stabilizer of H, with the trivial units, generate P.
        words = EdgeGenerators(relators, moves, smallest_tree(presentation, moves)).generators()
        trivial = trivial_units(component.ring, component.idempotent)
        #: Units that generate `P` together with the trivial units.
        self._nontrivial = shortened((cast(Unit, presentation.value(w)) for w in words), trivial)
        #: Generators of `P`: a few that generate the trivial units, and then the others.
        self._generators = [trivial[k] for k in component.ring.signed_generators] + self._nontrivial

        image = ResidueGroup(glue)
        image.add(*((glue.own_residue(u), glue.own_residue(~u)) for u in self._generators))
        #: The index of `K` in `P`. It comes from a random algorithm and could be too small, so it
        #: only decides which `K` is left out, and whether to refuse early.
        self.kernel_index = image.order()

    def _orbit(
        self, units: Sequence[Unit], names: Callable[[Array], Array], limit: int
    ) -> dict[int, Permutation] | None:
        """
        Return how ``units`` permute the orbit of the residue 1, by multiplication from the right.

        Residues with equal ``names`` count as one point. The result maps `k` and `-k` to the
        permutations of unit `k`, counted from 1, and its inverse. It is ``None`` past ``limit``
        points.
        """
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
        # These keys tell all residues apart, so the orbit is the Cayley graph of P / K.
        moves = self._orbit(units, self._glue.chain[-1].keys, limit) if is_small else None
        if moves is None:
            raise TooLargeError(
                "it is glued to other exceptional components along a group of order "
                f"{self.kernel_index}, over the limit of {limit}"
            )
        # The relators of the finite group P / K, multiplied out in P, generate K normally. In a
        # word, the letter x > 0 is unit x, counted from 1, and -x is its inverse.
        words = EdgeGenerators([], moves, breadth_first_tree(moves)).normal_generators()
        factors = ([units[x - 1] if x > 0 else ~units[-x - 1] for x in to_word(w)] for w in words)
        return [reduce(mul, product) for product in factors]


def _auxiliary_idempotents(ring: GroupRing, components: Sequence[Component]) -> list[SageVector]:
    """
    Return the idempotents from which a :class:`Lifter` makes its unipotent units.

    They are the averages of the elements of the non-trivial cyclic subgroups, one from each
    conjugacy class, and one more for each component of matrices in which all those averages are 0
    or 1.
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
    """
    Return the four ingredients of the module's header, as lists of units in a dictionary.

    A key is the name of an ingredient and the position of its component, which is 0 for the centre.
    ``max_classes`` is the limit that :class:`ComponentUnits` takes.
    """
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
    # The proof allows one component to go without its group K, so the most costly is left out.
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

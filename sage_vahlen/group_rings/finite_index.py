r"""
Generators of a subgroup of finite index in `U(\ZZ G)`, which are behind ``finite_index_gens()``.

The algebra `\QQ G` of the finite group `G` is a product of simple *components* `\QQ G e`, and the
*part* of a unit `u` in one is `u e`. A :class:`RationalUnit` stores the coefficients in `\QQ G` of
a unit and of its inverse. A unit `v` of the order `\ZZ G e` is stored as `v + (1 - e)`.

Let a component be a ring of matrices, and `f` an idempotent of it other than 0 and `e`. The
*unipotent* units `1 + x`, for the `x` of `\ZZ G` in `f \QQ G (e - f)` or `(e - f) \QQ G f`, play
the role of elementary matrices: they generate a subgroup of finite index in its units of reduced
norm 1. The components where that may fail are *exceptional*. They are `M_2` over `\QQ`, an
imaginary quadratic field or a definite rational quaternion algebra, and the division algebras other
than fields and totally definite quaternion algebras. There we start from a presentation of all the
units of `\ZZ G e`, or for quaternions from the DAFC (``liftable.py``).

The rings `\ZZ G e` and `\ZZ G(1 - e)` are *glued* along a finite ring (``glue.py``): both map onto
it, and a sum lies in `\ZZ G` when its two terms have the same image, or *residue*. To *lift* a unit
of `\ZZ G e` is to add a unit of `\ZZ G(1 - e)` with the same residue, which gives a unit of
`\ZZ G`. ``lifting.py`` looks for that among the products of *auxiliary units*, which are `\pm G`
and unipotent units of `\ZZ G(1 - e)`.

Beside the *trivial* units `\pm G` there are four ingredients, and ``docs/proofs.rst`` shows that
they are enough.

- ``"centre"``: units whose reduced norms have finite index in the units of the centre.
- ``"elementary"``: unipotent units, for each component of matrices that is not exceptional.
- ``"lifts"``: for each exceptional component, units whose parts there generate a subgroup `P` of
  finite index in the units of its order, or in those of reduced norm 1.
- ``"gluing"``: for each exceptional component but one, units that are 1 in all other components.
  Their conjugates under `P` generate the group `K` of the elements of `P` with the residue 1. A
  lift conjugates them as its part in `P` does, so the group that we generate contains `K`.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from itertools import chain
from operator import mul

from ..support.errors import TooLargeError
from ..support.kinds import SageVector
from ..support.progress import Progress
from ..words.edge_generators import EdgeGenerators
from ..words.presentation import breadth_first_tree
from ..words.words import to_word
from .component_units import ComponentUnits
from .cyclic_units import units_for_the_centre
from .group_ring import GroupRing
from .idempotents import proper_idempotent
from .liftable import QuaternionComponent, by_dafc, by_presentation, for_the_dafc
from .lifting import Lifter
from .residue_group import ResidueGroup, right_orbit
from .shortening import shortened, trivial_units
from .unipotents import elementary_units
from .unit import RationalUnit
from .wedderburn import EXCEPTIONAL, MATRICES, Component

#: A component is refused if the Cayley graph of `P / K` has more edges than this.
MAX_EDGES = 2 * 10**7


class LiftableUnits:
    r"""The group `P` of the units of one exceptional order `\ZZ G e` that ``lifter`` can lift."""

    def __init__(self, component: Component, units: list[RationalUnit], lifter: Lifter) -> None:
        """The ``units`` come from ``liftable.py``, and generate `P` with the trivial units."""
        self._lifter = lifter
        self._glue = glue = lifter.glue
        trivial = trivial_units(component.ring, component.idempotent)
        #: Units that generate `P` together with the trivial units. ``shortened`` multiplies them by
        #: each other and by trivial units to lower their coefficients, and drops needless ones.
        self._nontrivial = shortened(units, trivial)
        #: Generators of `P`: a few that generate the trivial units, and then the others.
        self._generators = [trivial[k] for k in component.ring.signed_generators] + self._nontrivial

        # This is P / K, the group of the residues of P. It takes each residue with its inverse.
        image = ResidueGroup(glue)
        image.add(*((glue.own_residue(u), glue.own_residue(~u)) for u in self._generators))
        #: The index of `K` in `P`. It comes from a random algorithm and could be too small, so it
        #: only decides which `K` is left out, and whether to refuse early.
        self.kernel_index = image.order()

    def lifts(self) -> list[RationalUnit]:
        r"""Return units of `\ZZ G` whose parts in the component generate `P`, with `\pm G`."""
        return list(map(self._lifter.lift, self._nontrivial))

    def kernel_units(self) -> list[RationalUnit]:
        """Return units that are 1 in the other components, and generate `K` normally in `P`."""
        units = self._generators
        limit = MAX_EDGES // len(units)
        is_small = self.kernel_index <= limit
        # ``chain[-1]`` is the zero ideal of the finite ring, and its ``keys`` give each residue its
        # own integer. So the orbit is the Cayley graph of P / K.
        moves = (
            right_orbit(self._glue, units, self._glue.chain[-1].keys, limit) if is_small else None
        )
        if moves is None:
            raise TooLargeError(
                "it is glued to other exceptional components along a group of order "
                f"{self.kernel_index}, over the limit of {limit}"
            )
        # The relators of the finite group P / K, multiplied out in P, generate K normally. They
        # are found as closed paths of the graph; ``[]`` says that no relators of P are known. In a
        # word, the letter x > 0 is unit x, counted from 1, and -x is its inverse.
        words = EdgeGenerators([], moves, breadth_first_tree(moves)).normal_generators()
        factors = ([units[x - 1] if x > 0 else ~units[-x - 1] for x in to_word(w)] for w in words)
        return [reduce(mul, product) for product in factors]


def _auxiliary_idempotents(ring: GroupRing, components: Sequence[Component]) -> list[SageVector]:
    """
    Return the idempotents from which a :class:`Lifter` makes its unipotent units.

    Take one non-trivial cyclic subgroup from each conjugacy class. The average of its elements is
    an idempotent. In a component of matrices where all such averages are 0 or 1, they give no
    unipotent unit, so another idempotent of that component is added.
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
) -> dict[tuple[str, int], list[RationalUnit]]:
    """
    Return the four ingredients of the module's header, as lists of units in a dictionary.

    A key is the name of an ingredient and the position of its component, which is 0 for the centre.
    An exceptional component is refused if its presentation would need a tiling with more than about
    ``max_classes`` orbits of tiles; ``None`` gives the default limit.
    """
    exceptional = {k: c for k, c in enumerate(components) if c.kind == EXCEPTIONAL}
    # Whatever can be refused at once is refused before any long work starts.
    sources: dict[int, QuaternionComponent | ComponentUnits] = {}
    for k, component in exceptional.items():
        with component.named_in_refusals():
            sources[k] = for_the_dafc(component) or ComponentUnits(component, max_classes)

    centre = units_for_the_centre(ring, components)
    idempotents = _auxiliary_idempotents(ring, components) if exceptional else []
    liftable: dict[int, LiftableUnits] = {}
    progress = Progress("exceptional components")
    for k, source in sources.items():
        progress(len(liftable), len(exceptional))
        component = exceptional[k]
        with component.named_in_refusals():
            if isinstance(source, QuaternionComponent):
                # With two or more split places, the proof allows auxiliary units of any norm.
                lifter = Lifter(component, idempotents, centre)
                units = by_dafc(source, lifter)
            else:
                lifter = Lifter(component, idempotents)
                units = by_presentation(source, lifter)
            liftable[k] = LiftableUnits(component, units, lifter)

    found = {("centre", 0): centre}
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
) -> list[RationalUnit]:
    r"""Return generators of a subgroup of finite index, starting with generators of `\pm G`."""
    found = chain(*ingredients(ring, components, max_classes).values())
    # ``trivial`` lists all g and then all -g, and ``signed_generators`` are positions in it.
    trivial = trivial_units(ring, ring.one)
    return [trivial[k] for k in ring.signed_generators] + shortened(found, trivial)

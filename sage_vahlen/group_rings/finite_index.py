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
units of `\ZZ G e`.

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
  finite index in the units of its order.
- ``"gluing"``: for each exceptional component but one, units that are 1 in all other components.
  Their conjugates under `P` generate the group `K` of the elements of `P` with the residue 1. A
  lift conjugates them as its part in `P` does, so the group that we generate contains `K`.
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
from .unit import RationalUnit
from .wedderburn import EXCEPTIONAL, MATRICES, Component

#: A component is refused if the index of `P` in the units of `\ZZ G e`, times the total length of
#: the relators of those units, is over this.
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
        # These define the unit group itself; True would divide it by its scalars. A relator is a
        # string with one character for each letter.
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
        # The names of the cosets come from a random algorithm, so check that the permutations
        # satisfy the relators. Then they are an action, and a stabilizer has finite index.
        require_action(presentation, moves)

        # Schreier's generators of the stabilizer of H, with the trivial units, generate P.
        # ``EdgeGenerators`` leaves out those that the relators express by others. They depend on
        # a spanning tree of the cosets, and this tree gives representatives of small coefficients.
        words = EdgeGenerators(relators, moves, smallest_tree(presentation, moves)).generators()
        trivial = trivial_units(component.ring, component.idempotent)
        #: Units that generate `P` together with the trivial units. ``shortened`` multiplies them by
        #: each other and by trivial units to lower their coefficients, and drops needless ones.
        self._nontrivial = shortened(
            (cast(RationalUnit, presentation.value(w)) for w in words), trivial
        )
        #: Generators of `P`: a few that generate the trivial units, and then the others.
        self._generators = [trivial[k] for k in component.ring.signed_generators] + self._nontrivial

        # This is P / K, the group of the residues of P. It takes each residue with its inverse.
        image = ResidueGroup(glue)
        image.add(*((glue.own_residue(u), glue.own_residue(~u)) for u in self._generators))
        #: The index of `K` in `P`. It comes from a random algorithm and could be too small, so it
        #: only decides which `K` is left out, and whether to refuse early.
        self.kernel_index = image.order()

    def _orbit(
        self, units: Sequence[RationalUnit], names: Callable[[Array], Array], limit: int
    ) -> dict[int, Permutation] | None:
        """
        Return how ``units`` permute the orbit of the residue 1, by multiplication from the right.

        ``names`` takes an array of residues to integers, and residues with equal integers count as
        one point. The result maps `k` and `-k` to the permutations of unit `k`, counted from 1, and
        its inverse. It is ``None`` if the orbit has more than ``limit`` points.
        """
        glue = self._glue
        return orbit(glue, [glue.right_matrix(glue.own_residue(u)) for u in units], names, limit)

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
        moves = self._orbit(units, self._glue.chain[-1].keys, limit) if is_small else None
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
) -> list[RationalUnit]:
    r"""Return generators of a subgroup of finite index, starting with generators of `\pm G`."""
    found = chain(*ingredients(ring, components, max_classes).values())
    # ``trivial`` lists all g and then all -g, and ``signed_generators`` are positions in it.
    trivial = trivial_units(ring, ring.one)
    return [trivial[k] for k in ring.signed_generators] + shortened(found, trivial)

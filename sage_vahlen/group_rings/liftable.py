r"""
Generators of the units of one exceptional order `\ZZ G e` that extend to units of `\ZZ G`.

The algebra `\QQ G e` is a simple component of the algebra of a finite group `G`. The rings
`\ZZ G e` and `\ZZ G(1 - e)` map onto one finite ring, where the image of an element is its
*residue* (``glue.py``). A ``Lifter`` has a group `H` of residues of *auxiliary* units of
`\ZZ G(1 - e)`, and extends any unit whose residue lies in `H`. Those units are the stabilizer of
the coset `H`, under multiplication from the right, so Schreier's method gives generators of them.

That method starts from generators of the units, or of a subgroup of finite index, and needs true
relators to keep its own generators few. There are two sources of both: a presentation from a
tiling, and for quaternions over a larger field the DAFC. ``finite_index.py`` uses the result.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce
from itertools import combinations
from operator import add, mul
from typing import cast

from sage.all import QuaternionAlgebra, matrix, vector

from ..algebra.orders.order import Order, span
from ..algebra.quaternion.covolume import rough_maximal_covolume
from ..algebra.quaternion.places import split_dimensions
from ..engines.dafc.products.covering import is_coverable
from ..support.errors import TooLargeError
from ..support.kinds import Scalar
from ..units.quaternion_generators import maximal_order_run
from ..words.cosets import Permutation
from ..words.edge_generators import EdgeGenerators
from .component import ExceptionalComponent
from .component_units import ComponentUnits
from .descent import require_action, smallest_tree, units_of
from .lifting import Lifter
from .residue_group import right_orbit
from .unit import RationalUnit
from .wedderburn import Component

#: A component is refused if the index of the units that lift, times the total length of the
#: relators of all its units, is over this.
MAX_REWRITTEN_LETTERS = 10**9


def _coset_moves(
    lifter: Lifter, units: Iterable[RationalUnit], limit: int
) -> dict[int, Permutation]:
    """Return how some units and their inverses permute the cosets of `H`, or refuse too many."""
    moves = right_orbit(lifter.glue, units, lifter.residues.coset_names(), limit)
    if moves is None:
        raise TooLargeError(
            f"the units that lift have index over {limit} in those of its order, which are "
            f"glued along a ring of {lifter.glue.size.factor()} elements"
        )
    return moves


def by_presentation(units: ComponentUnits, lifter: Lifter) -> list[RationalUnit]:
    """Return generators of the stabilizer of `H` in all the ``units`` of the order."""
    presentation = units.presentation()
    # These define the unit group itself; True would divide it by its scalars. A relator is a
    # string with one character for each letter.
    relators = presentation.relators(False)
    limit = MAX_REWRITTEN_LETTERS // sum(map(len, relators))
    moves = _coset_moves(lifter, units_of(presentation), limit)
    # The names of the cosets come from a random algorithm, so check that the permutations
    # satisfy the relators. Then they are an action, and a stabilizer has finite index.
    require_action(presentation, moves)

    # ``EdgeGenerators`` leaves out those of Schreier's generators that the relators express by
    # others. They depend on a spanning tree, and this one gives representatives of small size.
    words = EdgeGenerators(relators, moves, smallest_tree(presentation, moves)).generators()
    return [cast(RationalUnit, presentation.value(word)) for word in words]


class QuaternionComponent:
    """
    A component that is a quaternion algebra, written so that `G` fixes the point of `i` and `j`.

    The DAFC's relators are the shorter, the larger the stabilizer of that point is. The attribute
    ``order`` is the component's order in this form.
    """

    def __init__(self, component: Component) -> None:
        self._component = component
        self._exceptional = exceptional = cast(ExceptionalComponent, component.exceptional)
        # At each place the images of G are unitary, for the form of the point that G fixes. The
        # pure part of one, and a commutator of two, are then multiples of unitary matrices.
        images = map(exceptional.representation, exceptional.group().gens())
        g, h = next((g, h) for g, h in combinations(images, 2) if g * h != h * g)
        i, j = g - g.conjugate(), g * h - h * g
        self._axes = [i.parent().one(), i, j, i * j]
        algebra = QuaternionAlgebra(i.base_ring(), -i.reduced_norm(), -j.reduced_norm())
        to_axes = ~matrix([x.coefficient_tuple() for x in self._axes])
        basis = (vector(x.coefficient_tuple()) * to_axes for x in exceptional.order())
        self.order = Order(algebra, span(algebra, [algebra(list(row)) for row in basis]))

    def unit(self, x: Scalar) -> RationalUnit:
        """Return the unit that is a quaternion of norm 1 here, and 1 in the other components."""
        value = reduce(add, map(mul, self._axes, x.coefficient_tuple()))
        pair = map(self._exceptional.to_group_algebra, (value, value.conjugate()))
        ring = self._component.ring
        return cast(RationalUnit, self._component.extended_unit(*map(ring.read, pair)))


def for_the_dafc(component: Component) -> QuaternionComponent | None:
    """
    Return an exceptional component as quaternions if the DAFC takes it, and else ``None``.

    Where it does, it is quicker than a presentation. The proof needs two split places.
    """
    if not component.is_division_algebra() or component.degree != 2:
        return None
    quaternions = QuaternionComponent(component)
    algebra = quaternions.order._algebra
    is_taken = len(split_dimensions(algebra)) >= 2 and is_coverable(
        algebra, rough_maximal_covolume(algebra)
    )
    return quaternions if is_taken else None


def by_dafc(quaternions: QuaternionComponent, lifter: Lifter) -> list[RationalUnit]:
    """
    Return generators of a subgroup of finite index in the elements of norm 1 that lift.

    The DAFC runs in a larger, maximal order, whose elements have no residues. So the first step is
    down to our order, and the second to the stabilizer of `H`.
    """
    order = quaternions.order
    graph = maximal_order_run(order).coset_graph(order._basis_matrix)

    def permute(generators: list[Scalar]) -> list[Permutation]:
        moves = _coset_moves(lifter, map(quaternions.unit, generators), graph.max_step())
        return [moves[letter] for letter in range(1, len(generators) + 1)]

    return list(map(quaternions.unit, graph.refined(permute).generators()))

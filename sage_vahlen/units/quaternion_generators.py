r"""
Generators up to finite index for the groups of a quaternion order over a number field.

The DAFC runs once, for the elements of reduced norm 1 of a maximal order `M`, whose covolume is
least. A smaller order, a congruence subgroup or the units that lift to a group ring are then
reached by Schreier's method, with the short relators of ``engines/dafc/products/relations.py``. The
central units and the elements of norm 1 together have finite index in all the units.

A *lattice* `J` stands for the elements of norm 1 in `1 + J`, and is given by its Hermite basis in
the rational coordinates of the algebra.
The DAFC works up to sign, and so do the cosets here.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from typing import cast

import numpy as np

from ..algebra.orders.order import Order
from ..algebra.quaternion.covolume import rough_maximal_covolume
from ..algebra.quaternion.local_measure import index_in_maximal_order
from ..algebra.quaternion.maximal_order import maximal_order_containing
from ..algebra.quaternion.places import acts_on_product
from ..engines.dafc.products.action import ProductAction
from ..engines.dafc.products.covering import Covering, is_coverable, require_coverable
from ..engines.dafc.products.ellipsoids import random_members
from ..engines.dafc.products.generators import derive
from ..engines.dafc.products.neighbours import Neighbours
from ..engines.dafc.products.relations import ShortRelators
from ..engines.dafc.products.schreier import SchreierGraph
from ..groups.discrete import DiscreteGroup
from ..linear.lattices import hermite_basis
from ..linear.matrices import integer_rows
from ..subgroups._affine import Mover, affine_key
from ..support.errors import TooLargeError
from ..support.kinds import Element, SageMatrix, Scalar
from ..support.progress import Progress
from ..words.cosets import Permutation, enumerate_orbit

#: The number of maximal orders whose generators and relators are kept.
_REMEMBERED_ORDERS = 8
#: :func:`small_products` looks among about this many of the smallest elements.
_SMALL_PRODUCTS = 1000
#: :func:`short_elements` gives up after this many ellipsoids.
_MAX_ELLIPSOIDS = 30
#: It stops sooner once it has this many elements.
_ENOUGH_ELEMENTS = 4


class MaximalOrderRun:
    """A finished run of the DAFC for a ``maximal`` order, and the subgroups that follow from it."""

    def __init__(self, maximal: Order) -> None:
        self.maximal = maximal
        covolume = rough_maximal_covolume(maximal._algebra)
        require_coverable(maximal._algebra, covolume)
        self._action = ProductAction(maximal._algebra, maximal._basis_matrix, covolume)
        covering = Covering(self._action)
        while len(covering.open):
            covering.run_round()
        self._neighbours = covering.neighbours
        self._generators = derive(covering.neighbours, covering.closed()[1]).generators

    @cached_property
    def _whole_graph(self) -> SchreierGraph:
        return SchreierGraph(ShortRelators(self._neighbours, self._generators))

    def coset_graph(self, lattice: SageMatrix) -> SchreierGraph:
        """Return the graph of the right cosets of a lattice's group, in that of the generators."""
        limit = self._whole_graph.max_step()
        # The cosets up to sign are at least half of the cosets.
        if (index := index_in_maximal_order(self.maximal, lattice, True)) > 2 * limit:
            raise TooLargeError(
                f"the index in the group of a maximal order is {index}, over the limit of {limit}"
            )
        rows = hermite_basis(lattice * self.maximal._inverse_basis)
        modulus = int((~rows).denominator())

        def mover(x: Scalar) -> Mover:
            return Mover(integer_rows(self.maximal._right_matrix(x)), modulus)

        # A key names the affine lattice g + J g. We take the lesser of the keys of g and -g.
        one = affine_key([1] + [0] * (rows.nrows() - 1), integer_rows(rows), modulus)
        negate = mover(-self.maximal._algebra.one())

        def up_to_sign(move: Mover) -> Callable[[bytes], bytes]:
            return lambda key: min(image := move(key), negate(image))

        def permute(generators: list[Scalar]) -> list[Permutation]:
            movers = [up_to_sign(mover(x)) for x in generators]
            return list(map(np.array, enumerate_orbit(min(one, negate(one)), movers, limit)))

        return self._whole_graph.refined(permute)

    def generators(self, lattice: SageMatrix) -> list[Scalar]:
        """Return quaternions that generate, up to sign, a subgroup of finite index of a lattice."""
        if lattice == self.maximal._basis_matrix:
            return self._action.quaternions(self._generators)
        return self.coset_graph(lattice).generators()


_run_for = lru_cache(maxsize=_REMEMBERED_ORDERS)(MaximalOrderRun)


def maximal_order_run(order: Order) -> MaximalOrderRun:
    """Return the run for a maximal order that contains ``order``. It is kept for the next call."""
    return _run_for(maximal_order_containing(order._algebra, order._basis))


def is_dafc_quicker(group: DiscreteGroup) -> bool:
    """Return whether the DAFC applies to a whole group, and should go before Voronoi's method."""
    order = group._ring.order()
    if order is None or not acts_on_product(order._algebra):
        return False
    return is_coverable(order._algebra, rough_maximal_covolume(order._algebra))


def finite_index_generators(group: DiscreteGroup) -> Sequence[Element]:
    """
    Return generators of a subgroup of finite index, for a whole group or a congruence subgroup.
    """
    ambient = group.ambient()
    lattice = group._congruence_lattice()
    if lattice is None:
        return group.gens()
    run = maximal_order_run(cast(Order, group._ring.order()))
    found = list(map(ambient, run.generators(group._ring.in_algebra(lattice))))
    found = [g if g in group else -g for g in found]
    if not group._ring.has_norm_one:
        # Some power of each central unit lies in the group.
        for z in ambient._central_units():
            power = z
            while power not in group:
                power *= z
            found += [power] * (power != ambient.one())
    return found


def _rough_action(order: Order) -> ProductAction:
    """Return an order's action with the covolume of a maximal order, which only sets distances."""
    return ProductAction(
        order._algebra, order._basis_matrix, rough_maximal_covolume(order._algebra)
    )


def small_products(group: DiscreteGroup, generators: Sequence[Element]) -> list[Element]:
    """
    Return the products of some elements of a whole group of norm 1 that lie near the base point.
    """
    action = _rough_action(cast(Order, group._ring.order()))
    products = Neighbours(action)
    products.expect(_SMALL_PRODUCTS)
    products.add(action.table.rows([g.value() for g in generators]))
    products.close(Progress("multiplying generators"))
    return list(map(group, action.table.quaternions(products.listed[len(generators) :])))


def short_elements(group: DiscreteGroup) -> list[Element]:
    """Return a few elements of a whole group of quaternions, if a bounded search finds any."""
    order = group._ring.order()
    if order is None or not acts_on_product(order._algebra):
        return []
    action = _rough_action(order)
    random = np.random.default_rng(0)
    found: dict[Element, None] = {}
    for _ in range(_MAX_ELLIPSOIDS):
        rows = random_members(action, action.size_for(100), random)
        found |= dict.fromkeys(map(group, action.quaternions(rows[:_ENOUGH_ELEMENTS])))
        if len(found) >= _ENOUGH_ELEMENTS:
            break
    return [g for g in found if g * g != group.one()]

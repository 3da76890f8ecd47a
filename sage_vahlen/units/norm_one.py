"""
The function ``NormOneGroup``: from an order, however it is given, to its elements of norm 1.

If those elements act on hyperbolic space, ``family_choice.py`` chooses a class such as
``BianchiGroup`` for them. Otherwise we build the group of all the units, and take its elements of
norm 1. Either way the group of a small order may be a subgroup of that of a larger order, its
*ambient* group.
"""

from __future__ import annotations

from typing import cast

from sage.all import QQ

from ..algebra.clifford.order import CliffordOrder
from ..algebra.orders.given_order import order_generators
from ..algebra.scalars import is_quaternion_algebra
from ..groups.discrete import DiscreteGroup
from ..subgroups.suborder import SuborderGroup
from ..support.kinds import Given
from .family_choice import hyperbolic_norm_one, is_hyperbolic
from .linear import LinearUnitGroup
from .linear_norm_one import LinearNormOneGroup
from .suborders import order_lattice
from .unit_choice import clifford_order_units, given_units
from .untiled import UntiledNormOneGroup, UntiledUnitGroup


def norm_one_part(units: DiscreteGroup) -> DiscreteGroup:
    """
    Return the elements of reduced norm 1 in ``units``, the unit group of an order.

    That group must be one that acts on no hyperbolic space.
    """
    if isinstance(units, UntiledUnitGroup):
        return UntiledNormOneGroup(units._order)
    whole = LinearNormOneGroup(cast(LinearUnitGroup, units.ambient()))
    # ``order_lattice`` is the basis of the smaller order, in coordinates for the ambient one.
    return whole if units is units.ambient() else SuborderGroup(whole, order_lattice(units))


def NormOneGroup(order: Given) -> DiscreteGroup:
    r"""
    Return the group of the elements of reduced norm 1 of an order.

    INPUT:

    - ``order`` -- an order, or a list of elements that generate one as a ring; a basis will do

    OUTPUT: a discrete group, whose kind depends on the algebra of the order. That may be

    - an indefinite quaternion algebra over `\QQ`: the group acts on the hyperbolic plane;
    - `B \otimes K`, with `B` over `\QQ` and `K` imaginary quadratic: it acts on 3-space. A Sage
      order over `K` is a module over the integers of `K`; a list generates a ring over `\ZZ`;
    - `M_2(D)`, with `D` the rationals, an imaginary quadratic field or a definite quaternion
      algebra. The result is a subgroup of the group of a maximal order, its :meth:`ambient`, and
      its elements are matrices in the coordinates that were given;
    - any other quaternion algebra over a number field, with a split infinite place: the group acts
      on a product of hyperbolic spaces. It has a ``covolume``, congruence subgroups with their
      indices, and ``finite_index_gens`` from :class:`DAFCRunner`. It has a presentation too if
      :func:`unit_group` can use Voronoi's method for the order;
    - any other algebra that :func:`unit_group` takes. The group then acts on no hyperbolic space,
      and has generators, presentations, words, torsion and subgroups.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: NormOneGroup(QuaternionAlgebra(35).maximal_order()).signature()
        (3, (), 0)

    An order in `M_2(B)` whose entries are not integral::

        sage: B.<i, j, k> = QuaternionAlgebra(-1, -1)
        sage: G = NormOneGroup([[0, 1/3, 0, 0], [0, 0, 3, 0], [i, 0, 0, 0], [j, 0, 0, 0]])
        sage: G.index(), [[1, i/3], [0, 1]] in G
        (30, True)

    The Hurwitz order, with a seventh root of unity, acts on three copies of hyperbolic 3-space::

        sage: K.<z> = CyclotomicField(7)
        sage: B.<i, j, k> = QuaternionAlgebra(K, -1, -1)
        sage: G = NormOneGroup([i, (1 + i + j + k)/2, z])
        sage: G.covolume().n(digits=5), G.gamma0(1 - z).index()
        (463.21, 8)
    """
    if isinstance(order, CliffordOrder):
        return norm_one_part(clifford_order_units(order))
    rational_algebra, generators = order_generators(order)
    # The algebra consists of the ``size`` by ``size`` matrices over a field or quaternion algebra.
    if rational_algebra.size == 1 and not is_quaternion_algebra(rational_algebra.algebra):
        raise TypeError(f"expected a quaternion order, or generators of an order, not {order!r}")
    # A definite rational quaternion algebra goes this way too, to be refused with advice.
    if is_hyperbolic(rational_algebra) or (
        rational_algebra.size == 1 and rational_algebra.algebra.base_ring() is QQ
    ):
        return hyperbolic_norm_one(rational_algebra, generators)
    return norm_one_part(given_units(rational_algebra, generators))

"""
Sage's own arithmetic groups, such as ``GL(3, ZZ)`` and ``Gamma0(11)``, as groups of this package.

``groups/comparison.py`` needs these conversions to compare a group with one of Sage's, but it
cannot import the groups that they return, since those import it. So it declares two functions that
dispatch on the type of their argument, and importing this module registers their implementations.
"""

from __future__ import annotations

from sage.groups.matrix_gps.linear import LinearMatrixGroup_generic
from sage.modular.arithgroup.arithgroup_generic import ArithmeticSubgroup

from ..algebra.orders.given_order import is_ring_of_algebraic_integers, order_generators
from ..families.modular import ModularGroup
from ..groups.comparison import our_linear_group, our_modular_subgroup
from ..groups.discrete import DiscreteGroup
from ..support.kinds import Given
from .norm_one import NormOneGroup
from .unit_choice import given_units


@our_linear_group.register(LinearMatrixGroup_generic)
def _from_linear_group(group: Given) -> DiscreteGroup | None:
    """Return the package's copy of Sage's `GL_n` or `SL_n`, or ``None`` if there is none."""
    if group.degree() < 2 or not is_ring_of_algebraic_integers(group.base_ring()):
        return None
    try:
        # Sage sets this flag for SL_n.
        if group._special:
            return NormOneGroup(group)
        return given_units(*order_generators(group))
    except ValueError:
        # The package has no group over this ring, or none of this size.
        return None


@our_modular_subgroup.register(ArithmeticSubgroup)
def _from_modular_subgroup(group: Given) -> DiscreteGroup:
    r"""Return one of Sage's subgroups of `SL_2(\ZZ)` as a subgroup of the package's copy."""
    return ModularGroup().subgroup(group)

"""
Choose the kind of Hecke pair that a group has, and give the groups their ``hecke_module``.

A *Hecke pair* (``pair.py``) is a group together with the elements of its algebra whose double
cosets are its Hecke operators. The group's ``_ring`` is the order whose units contain it,
``_ring.algebra`` is the algebra of the entries of its elements, and ``ambient()`` is the group that
it was made from as a subgroup, or else the group itself.

The layer ``groups`` cannot import this one. So it calls ``make_hecke_module``, for which this file
registers an implementation when the package is imported.
"""

from __future__ import annotations

from typing import cast

from sage.all import QQ

from ..algebra.quaternion.local_invariants import algebra_discriminant, eichler_symbol
from ..algebra.quaternion.maximal_order import maximal_order
from ..algebra.scalars import is_quaternion_algebra
from ..families.fuchsian import FuchsianGroup
from ..families.vahlen import VahlenGroup
from ..groups.hyperbolic import HyperbolicGroup, make_hecke_module
from ..models.symmetric_powers import commutative_field
from ..models.vahlen_matrix import VahlenMatrix
from ..support.kinds import Given
from ..units.norm_one import NormOneGroup
from .classical import ClassicalHeckePair
from .congruence import require_finite_index
from .definite import DefiniteHeckePair
from .module import HeckeModule, hecke_module
from .pair import HeckePair


def _as_gamma0(group: HyperbolicGroup) -> HyperbolicGroup:
    r"""
    Replace the norm-one group of a rational Eichler order by `\Gamma_0` in a maximal order.

    The two groups are conjugate, and only the second knows its lower levels, which new forms need.
    Any other group of quaternions is returned as it is.
    """
    ring = group._ring
    order = ring.order()
    if group is not group.ambient() or ring.algebra.base_ring() is not QQ or order is None:
        return group
    level = order.discriminant() // algebra_discriminant(*ring.algebra.invariants())
    # An order is an Eichler order if its Eichler symbol is 1 at each prime of its level.
    is_eichler = all(eichler_symbol(order, p) == 1 for p in level.prime_divisors())
    # ``has_norm_one`` is false for the group of all the units of the order.
    if level == 1 or not ring.has_norm_one or not is_eichler:
        return group
    return cast(HyperbolicGroup, FuchsianGroup(maximal_order(ring.algebra)).gamma0(level))


def hecke_pair(group: HyperbolicGroup) -> HeckePair:
    """Return the Hecke pair of a group, or of an isomorphic group on which it is easier."""
    require_finite_index(group)
    if group.ambient() is cast(HyperbolicGroup, VahlenGroup(4)):
        # In dimension 5, Vahlen matrices are the same as 2 x 2 matrices of quaternions. Take the
        # norm-one group of the ring that the images generate, and in it the subgroup they generate.
        images = [list(cast(VahlenMatrix, g).to_quaternion().entries()) for g in group.gens()]
        return hecke_pair(cast(HyperbolicGroup, NormOneGroup(images).subgroup(images)))
    algebra = group._ring.algebra
    if is_quaternion_algebra(algebra):
        # An element is either one quaternion, or a matrix of four.
        if len(group.one().entries()) == 1:
            return ClassicalHeckePair(_as_gamma0(group))
        return DefiniteHeckePair(group)
    if commutative_field(algebra) is not None:
        return ClassicalHeckePair(group)
    raise NotImplementedError(
        f"{group} has no Hecke operators here: they are defined in dimensions 2, 3 and 5"
    )


@make_hecke_module.register(HyperbolicGroup)
def _hecke_module(group: HyperbolicGroup, *settings: Given) -> HeckeModule:
    """Answer ``group.hecke_module``. The Hecke pair is made once, and kept on the group."""
    if group._hecke_pair is None:
        group._hecke_pair = hecke_pair(group)
    return hecke_module(group._hecke_pair, *settings)

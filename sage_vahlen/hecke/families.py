"""Which Hecke operators a group has."""

from __future__ import annotations

from typing import cast

from sage.all import QQ

from ..algebra.quaternion.local_invariants import algebra_discriminant, eichler_symbol
from ..algebra.quaternion.maximal_order import maximal_order
from ..algebra.scalars import is_quaternion_algebra
from ..families.fuchsian import FuchsianGroup
from ..families.vahlen import VahlenGroup, VahlenMatrix
from ..groups.discrete import DiscreteGroup
from ..groups.hyperbolic import HyperbolicGroup, make_hecke_module
from ..models.symmetric_powers import commutative_field
from ..support.kinds import Given
from ..units.norm_one import NormOneGroup
from .classical import ClassicalFamily
from .congruence import require_finite_index
from .definite import DefiniteFamily
from .module import HeckeModule, hecke_module
from .space import HeckeFamily


def _as_gamma0(group: DiscreteGroup) -> DiscreteGroup:
    """All the Eichler orders of one level are conjugate, and ``gamma0`` knows the lower levels."""
    algebra, order = group._ring.algebra, group._ring.order()
    if group is not group.ambient() or algebra.base_ring() is not QQ or order is None:
        return group
    ramified = algebra_discriminant(*algebra.invariants())
    level = order.discriminant() // ramified
    primes = level.prime_divisors()
    if (
        not primes
        or not group._ring.has_norm_one
        or any(eichler_symbol(order, p) != 1 for p in primes)
    ):
        return group
    return FuchsianGroup(maximal_order(algebra)).gamma0(level)


def hecke_family(group: HyperbolicGroup) -> HeckeFamily:
    require_finite_index(group)
    if group.ambient() is VahlenGroup(4):
        images = [list(cast(VahlenMatrix, g).to_quaternion().entries()) for g in group.gens()]
        return hecke_family(NormOneGroup(images).subgroup(images))
    algebra, sample = group._ring.algebra, group._ring.basis[0]
    if not hasattr(sample[0], "nrows"):
        if is_quaternion_algebra(algebra):
            return ClassicalFamily(_as_gamma0(group)) if len(sample) == 1 else DefiniteFamily(group)
        if commutative_field(algebra) is not None:
            return ClassicalFamily(group)
    raise NotImplementedError(
        f"{group} has no Hecke operators here: they are defined in dimensions 2, 3 and 5"
    )


@make_hecke_module.register(HyperbolicGroup)
def _hecke_module(group: HyperbolicGroup, *settings: Given) -> HeckeModule:
    if group._hecke_family is None:
        group._hecke_family = hecke_family(group)
    return hecke_module(group._hecke_family, *settings)

"""Which Hecke operators a group has."""

from __future__ import annotations

from sage.all import QQ

from ..algebra.quaternion.local_invariants import algebra_discriminant, eichler_symbol
from ..algebra.quaternion.maximal_order import maximal_order
from ..algebra.scalars import is_quaternion_algebra
from ..groups.discrete import DiscreteGroup
from .space import HeckeFamily
from .classical import ClassicalFamily
from .definite import DefiniteFamily
from ..models.symmetric_powers import commutative_field


def _as_gamma0(group: DiscreteGroup) -> DiscreteGroup:
    """All the Eichler orders of one level are conjugate, and ``gamma0`` knows the lower levels."""
    algebra, order = group._model.algebra, group._model.order()
    if group is not group.ambient() or algebra.base_ring() is not QQ or order is None:
        return group
    ramified = algebra_discriminant(*algebra.invariants())
    level = order.discriminant() // ramified
    primes = level.prime_divisors()
    if (
        not primes
        or not group._model.has_norm_one
        or any(eichler_symbol(order, p) != 1 for p in primes)
    ):
        return group
    # A circle: each family offers these operators.
    from ..families.fuchsian import FuchsianGroup

    return FuchsianGroup(maximal_order(algebra)).gamma0(level)


def hecke_family(group: DiscreteGroup) -> HeckeFamily:
    algebra, sample = group._model.algebra, group._model.ring_basis[0]
    if not hasattr(sample[0], "nrows"):
        if is_quaternion_algebra(algebra):
            return ClassicalFamily(_as_gamma0(group)) if len(sample) == 1 else DefiniteFamily(group)
        if commutative_field(algebra) is not None:
            return ClassicalFamily(group)
    raise NotImplementedError(
        f"{group} has no Hecke operators here: they are defined in dimensions 2, 3 and 5"
    )

"""
Which kind of subgroup each method of a group makes. This module is a ``SubgroupFactory``.

A subgroup of the group of an order reads its levels in that order, however it was made.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce
from typing import cast

from sage.all import Gamma, Gamma0, Gamma1
from sage.modular.arithgroup.arithgroup_generic import ArithmeticSubgroup
from sage.modular.arithgroup.congroup_generic import CongruenceSubgroupBase
from sage.structure.element import Element as SageElement

from ..algebra.matrices import is_matrix
from ..groups.comparison import (
    foreign_generators,
    is_foreign_group,
    is_group,
    our_linear_group,
    our_modular_subgroup,
)
from ..groups.discrete import GAMMA0, GAMMA1, PRINCIPAL, CosetKey, DiscreteGroup
from ..linear.lattices import intersect_lattices
from ..support.kinds import Element, Given, SageMatrix
from .carrying import are_incommensurable as are_incommensurable
from .carrying import carried_over, ring_basis_in
from .carrying import is_plainly_inside as is_plainly_inside
from .combined import Conjugate, Intersection
from .defined import GeneratedSubgroup, TestedSubgroup, VahlenPart
from .embedded import EmbeddedSubgroup
from .levels import congruence_subgroup
from .relative import centre as centre
from .relative import commutator_subgroup as commutator_subgroup
from .relative import is_normal_in as is_normal_in
from .relative import relative_index as relative_index
from .subgroup import Subgroup
from .suborder import congruence_in_order


def _order_of(group: DiscreteGroup) -> SageMatrix | None:
    return group._order_lattice if isinstance(group, Subgroup) else None


def congruence(group: DiscreteGroup, kind: str, level: object) -> Subgroup:
    ambient, order = group.ambient(), _order_of(group)
    if order is None:
        return congruence_subgroup(ambient, group._ring, kind, level)
    return congruence_in_order(ambient, group._ring, order, kind, level)._in_order(order)


def _from_foreign_group(ambient: DiscreteGroup, given: Given) -> DiscreteGroup:
    """Return a group of Sage or GAP as one of ours, if possible a subgroup of ``ambient``."""
    if (ours := our_linear_group(given)) is not None:
        return ours
    if isinstance(given, ArithmeticSubgroup) and not ambient._is_modular:
        return our_modular_subgroup(given)
    if isinstance(given, CongruenceSubgroupBase):
        for kind, family in ((GAMMA0, Gamma0), (GAMMA1, Gamma1), (PRINCIPAL, Gamma)):
            if given is family(given.level()):
                return congruence(ambient, kind, given.level())
    if not ambient >= given:
        raise ValueError(f"{given} is not a subgroup of {ambient}")
    return GeneratedSubgroup(ambient, tuple(map(ambient, foreign_generators(given))))


def _from_group(group: DiscreteGroup, given: Given) -> DiscreteGroup:
    """Return a group of any kind as a subgroup of ``group``, which must contain it."""
    ambient = group.ambient()
    if not group >= given:
        raise ValueError(f"{given} is not a subgroup of {group}")
    if is_foreign_group(given):
        given = _from_foreign_group(ambient, given)
        if isinstance(given, Subgroup) and given.ambient() is ambient:
            return given._in_order(_order_of(group))
    if isinstance(given, EmbeddedSubgroup) and given.ambient() is not ambient:
        given = given._inner if given._conjugator == given.one() else given
    part = given if given.ambient() is ambient else carried_over(ambient, given)
    if part is None:
        return EmbeddedSubgroup(ambient, given, ambient.one())._in_order(_order_of(group))
    if isinstance(part, EmbeddedSubgroup):
        return part._in_order(_order_of(group))
    return intersect(group, part)


def defined(group: DiscreteGroup, definition: Given, key: CosetKey | None) -> DiscreteGroup:
    is_test = callable(definition) and not is_group(definition) and not is_matrix(definition)
    if is_test:
        return intersect(group, TestedSubgroup(group.ambient(), definition, key))
    if key is not None:
        raise ValueError("a key goes with a membership test, not with generators")
    if is_group(definition):
        return _from_group(group, definition)
    if not isinstance(definition, Iterable) or (
        isinstance(definition, SageElement) and is_matrix(definition)
    ):
        raise TypeError(f"expected a list of generators, a group or a function, not {definition!r}")
    return GeneratedSubgroup(group.ambient(), tuple(map(group, definition)))._in_order(
        _order_of(group)
    )


def intersect(first: DiscreteGroup, second: Given) -> DiscreteGroup:
    if is_foreign_group(second):
        second = _from_foreign_group(first.ambient(), second)
    if not isinstance(second, DiscreteGroup):
        raise TypeError(f"expected a discrete group, not {second!r}")
    # An embedded group has infinite index, so the work is done in its own ambient group.
    for ours, other in ((first, second), (second, first)):
        if isinstance(ours, EmbeddedSubgroup) and other is not ours.ambient():
            if other.ambient() is ours.ambient():
                return ours._embedding_of(ours._restriction_of(other))
            if ours._conjugator == ours.one():
                return intersect(*(ours._inner if g is ours else g for g in (first, second)))
    if second.ambient() is not first.ambient():
        for ours, other in ((first, second), (second, first)):
            if (part := carried_over(ours.ambient(), other)) is not None:
                return intersect(ours, part)
        for ours, other in ((first, second), (second, first)):
            if isinstance(other, GeneratedSubgroup) and ours.ambient() >= other:
                return intersect(ours, ours.ambient().subgroup(other.gens()))
            if ring_basis_in(ours.ambient(), other) is not None:
                raise NotImplementedError(
                    f"{ours} and {other} meet in infinite index in both; intersect with the "
                    f"NormOneGroup of the order of {ours.ambient()} instead"
                )
        raise ValueError(f"the entries of {first} and of {second} lie in no common algebra")
    if not isinstance(first, Subgroup) or not isinstance(second, Subgroup):
        return first if isinstance(first, Subgroup) else second
    special = first._intersect(second) or second._intersect(first)
    orders = [order for order in map(_order_of, (first, second)) if order is not None]
    common = Intersection(first, second) if special is None else special
    return common._in_order(reduce(intersect_lattices, orders) if orders else None)


def conjugate(group: DiscreteGroup, element: Element) -> Subgroup:
    special, order = group._conjugate(element), _order_of(group)
    moved = Conjugate(cast(Subgroup, group), element) if special is None else special
    return moved._in_order(
        None if order is None else group._ring.conjugated(order, element.entries())
    )


def vahlen_part(group: DiscreteGroup) -> Subgroup:
    return VahlenPart(group)

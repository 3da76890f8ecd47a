r"""
The choice of the kind of subgroup that each method of a group returns.

The class ``DiscreteGroup`` has methods such as ``gamma0``, ``subgroup`` and ``intersection``, but
it cannot import the subgroups, which inherit from it. So every group holds this module as its
``_factory``, and the module has the functions of the protocol ``SubgroupFactory``.

A *whole group* consists of all the units of an order, or of those of reduced norm 1. Every subgroup
lies in one whole group, its *ambient group*. That order is the *ambient ring*. A *foreign* group is
one of Sage or GAP. An *embedded* subgroup (``embedded.py``) wraps an *inner* group that has another
ambient group.

A subgroup may be the group of a smaller order `\Lambda` than the ambient ring (``suborder.py``).
The level `N` of a congruence subgroup of it then means congruences modulo `N \Lambda`. So each
subgroup that is made here must remember `\Lambda`: ``H._in_order(basis)`` returns ``H``, or a copy
of it, that does.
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
from .combined import Conjugate, Intersection
from .embedded import EmbeddedSubgroup
from .generated import GeneratedSubgroup
from .levels import congruence_subgroup
from .other_ambient import are_incommensurable as are_incommensurable
from .other_ambient import is_plainly_inside as is_plainly_inside
from .other_ambient import part_in, ring_basis_in
from .relative import centre as centre
from .relative import commutator_subgroup as commutator_subgroup
from .relative import is_normal_in as is_normal_in
from .relative import relative_index as relative_index
from .subgroup import Subgroup
from .suborder import congruence_in_order
from .tested import TestedSubgroup, VahlenPart


def _order_of(group: DiscreteGroup) -> SageMatrix | None:
    """Return the basis of the smaller order that a group remembers, or else ``None``."""
    return group._order_lattice if isinstance(group, Subgroup) else None


def congruence(group: DiscreteGroup, kind: str, level: object) -> Subgroup:
    """Return a congruence subgroup of the ambient group, for a level in the order of ``group``."""
    order = _order_of(group)
    if order is None:
        return congruence_subgroup(group.ambient(), kind, level)
    return congruence_in_order(group.ambient(), order, kind, level)._in_order(order)


def _from_foreign_group(ambient: DiscreteGroup, given: Given) -> DiscreteGroup:
    """Return a group of Sage or GAP as one of this package, if possible inside ``ambient``."""
    if (linear := our_linear_group(given)) is not None:
        return linear
    # ``_is_modular`` says that the ambient group is SL_2(Z). If it is not, a subgroup of Sage's
    # SL_2(Z) is made in this package's own SL_2(Z).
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
    """Return a group of this package, of Sage or of GAP as a subgroup of ``group``."""
    ambient = group.ambient()
    order = _order_of(group)
    if not group >= given:
        raise ValueError(f"{given} is not a subgroup of {group}")
    if is_foreign_group(given):
        given = _from_foreign_group(ambient, given)
        if isinstance(given, Subgroup) and given.ambient() is ambient:
            return given._in_order(order)

    # Move ``given`` into the ambient group of ``group``. ``part_in`` describes it there by a
    # condition on the elements, or returns None; then it is embedded instead.
    if given.ambient() is not ambient:
        if isinstance(given, EmbeddedSubgroup) and not given._is_conjugated:
            return _from_group(group, given._inner)
        part = part_in(ambient, given)
        given = EmbeddedSubgroup(ambient, given, ambient.one()) if part is None else part
    if isinstance(given, EmbeddedSubgroup):
        return given._in_order(order)
    return intersect(group, given)


def defined(group: DiscreteGroup, definition: Given, key: CosetKey | None) -> DiscreteGroup:
    """
    Return the subgroup of ``group`` that a membership test, a group or generators define.

    With a test, the user may give a ``key``: a function that names the right coset of an element.
    """
    # Groups and Sage's matrices can be called too, and a matrix can also be iterated over.
    if callable(definition) and not is_group(definition) and not is_matrix(definition):
        return intersect(group, TestedSubgroup(group.ambient(), definition, key))
    if key is not None:
        raise ValueError("a key goes with a membership test, not with generators")
    if is_group(definition):
        return _from_group(group, definition)
    is_sage_matrix = isinstance(definition, SageElement) and is_matrix(definition)
    if is_sage_matrix or not isinstance(definition, Iterable):
        raise TypeError(f"expected a list of generators, a group or a function, not {definition!r}")
    generators = tuple(map(group, definition))
    return GeneratedSubgroup(group.ambient(), generators)._in_order(_order_of(group))


def intersect(first: DiscreteGroup, second: Given) -> DiscreteGroup:
    """
    Return the intersection of two groups, of which the second may be one of Sage or GAP.

    If the ambient groups differ, the result lies in the one with the smaller algebra.
    """
    if is_foreign_group(second):
        second = _from_foreign_group(first.ambient(), second)
    if not isinstance(second, DiscreteGroup):
        raise TypeError(f"expected a discrete group, not {second!r}")

    # An embedded group has no coset table, so the work is done in its inner group.
    for group, other in ((first, second), (second, first)):
        if isinstance(group, EmbeddedSubgroup) and other is not group.ambient():
            if other.ambient() is group.ambient():
                return group._image_of(group._preimage_of(other))
            if not group._is_conjugated:
                return intersect(*(group._inner if g is group else g for g in (first, second)))

    if second.ambient() is not first.ambient():
        return _intersect_across_ambient_groups(first, second)
    # A group that is no Subgroup is the whole ambient group.
    if not isinstance(first, Subgroup):
        return second
    if not isinstance(second, Subgroup):
        return first
    # ``_intersect`` returns None unless the kind of subgroup has its own way to intersect.
    common = first._intersect(second)
    if common is None:
        common = second._intersect(first)
    if common is None:
        common = Intersection(first, second)
    orders = [order for order in map(_order_of, (first, second)) if order is not None]
    return common._in_order(reduce(intersect_lattices, orders) if orders else None)


def _intersect_across_ambient_groups(first: DiscreteGroup, second: DiscreteGroup) -> DiscreteGroup:
    """Return the intersection of two groups, by moving one into the ambient group of the other."""
    both_ways = ((first, second), (second, first))
    for group, other in both_ways:
        if (part := part_in(group.ambient(), other)) is not None:
            return intersect(group, part)
    for group, other in both_ways:
        ambient = group.ambient()
        if isinstance(other, GeneratedSubgroup) and ambient >= other:
            return intersect(group, ambient.subgroup(other.gens()))
        # If the algebra of ``ambient`` lies in that of ``other``, then ``part_in`` has failed
        # because the elements of norm 1 have infinite index in ``ambient``.
        if ring_basis_in(ambient, other) is not None:
            raise NotImplementedError(
                f"{group} and {other} meet in infinite index in both; intersect with the "
                f"NormOneGroup of the order of {ambient} instead"
            )
    raise ValueError(f"the entries of {first} and of {second} lie in no common algebra")


def conjugate(group: DiscreteGroup, element: Element) -> Subgroup:
    """
    Return `x^{-1} H x` for a subgroup `H` and an element `x`.

    If `H` remembers a smaller order, the result remembers the conjugate of that order.
    """
    subgroup = cast(Subgroup, group)
    order = subgroup._order_lattice
    if order is not None:
        order = group._ring.conjugated(order, element.entries())
    found = subgroup._conjugate(element)
    if found is None:
        found = Conjugate(subgroup, element)
    return found._in_order(order)


def vahlen_part(group: DiscreteGroup) -> Subgroup:
    """
    Return the part of a group of quaternion matrices that is integral as Vahlen matrices.

    An isometry of hyperbolic 5-space that has a quaternion matrix also has a *Vahlen matrix*, over
    the Clifford algebra with three generators. This subgroup asks that the entries of the latter
    have integer coefficients. ``DAFCRunner`` searches in it if the user passes ``method=1``.
    """
    return VahlenPart(group)

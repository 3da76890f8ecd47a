r"""
The part of one group that lies in another whole group, with another order or another algebra.

Let `G` be a whole group with the ring `R`, and `G'` one with the ring `R'`. Suppose that the
algebra of `R` can be read in that of `R'`. An element of `G` lies in `G'` under two conditions: it
must lie in the lattice `R \cap R'`, and, if `G'` is a group of norm 1, it must have norm 1.
"""

from __future__ import annotations

from sage.all import QQ, Infinity

from ..algebra.clifford.numbers import CliffordNumbers
from ..groups.discrete import DiscreteGroup
from ..support.kinds import SageMatrix
from .combined import Intersection
from .congruence import CongruenceSubgroup, part_in_lattice
from .defined import GeneratedSubgroup, TestedSubgroup, finite_subgroup
from .norm_one import NormOneSubgroup
from .subgroup import Subgroup


def ring_basis_in(ambient: DiscreteGroup, other: DiscreteGroup) -> SageMatrix | None:
    """Return the basis of one ring in the coordinates of another, if it lies in that algebra."""
    ring = other._ring
    basis = map(ambient._make, ambient._ring.basis)
    try:
        return ring.coordinates(map(ring.arithmetic.read, basis))
    except (TypeError, ValueError):
        return None


def _asks_for_norm_one(ambient: DiscreteGroup, other: DiscreteGroup) -> bool:
    """Return whether ``other`` restricts the norm, and ``ambient`` does not."""
    if not ambient._ring.has_norm_one:
        return other._ring.has_norm_one
    # The pseudo-determinant of a Vahlen matrix is not the reduced norm of a Clifford number.
    is_clifford = isinstance(ambient.coefficient_algebra(), CliffordNumbers)
    return is_clifford and len(ambient.one().entries()) < len(other.one().entries())


def _has_finitely_many_norms(ambient: DiscreteGroup, other: DiscreteGroup) -> bool:
    """
    Return whether the units ``ambient`` have finitely many norms in the algebra of ``other``.

    The norms of the central units have finite index among them, so those decide.
    """
    if ambient._scalars().is_finite:
        return True
    arithmetic = other._ring.arithmetic
    norms = (arithmetic.reduced_norm(arithmetic.read(z)) for z in ambient._central_units())
    return all(norm in QQ or norm.multiplicative_order() is not Infinity for norm in norms)


def is_plainly_inside(group: DiscreteGroup, other: DiscreteGroup) -> bool:
    """Return whether the lattices alone show ``group`` in ``other``, of another ambient group."""
    ambient = group.ambient()
    is_lattice = other is other.ambient() or isinstance(other, CongruenceSubgroup)
    if not is_lattice or _asks_for_norm_one(ambient, other):
        return False
    part = carried_over(ambient, other)
    return part is not None and (part._quick_index() == 1 or group._is_plainly_in(part))


def are_incommensurable(first: DiscreteGroup, second: DiscreteGroup) -> bool:
    """Return whether two groups plainly span different algebras, so that they are not equal."""
    if not all(g._ring.is_dense and g._has_plainly_finite_index for g in (first, second)):
        return False
    if len(first._ring.basis) != len(second._ring.basis):
        return True
    pairs = (first.ambient(), second), (second.ambient(), first)
    return all(ring_basis_in(ambient, other) is None for ambient, other in pairs)


def carried_over(ambient: DiscreteGroup, other: DiscreteGroup) -> Subgroup | None:
    """
    Return the intersection with ``other`` as a subgroup of the whole group ``ambient``.

    The answer is ``None`` if the ambient group of ``other`` meets it in infinite index.
    """
    rows = ring_basis_in(ambient, other)
    needs_norm_one = _asks_for_norm_one(ambient, other)
    if rows is None or (needs_norm_one and not _has_finitely_many_norms(ambient, other)):
        return None

    # A finite group is simply searched.
    if (elements := ambient._elements()) is not None and needs_norm_one:
        return finite_subgroup(ambient, [g for g in elements if g in other])

    # A unit of a Clifford order must meet more conditions than the norm to be a Vahlen matrix.
    is_clifford = isinstance(ambient.coefficient_algebra(), CliffordNumbers)
    if needs_norm_one and is_clifford:
        return TestedSubgroup(ambient, other.__contains__)

    if other is other.ambient() or isinstance(other, CongruenceSubgroup):
        if isinstance(other, CongruenceSubgroup):
            part = other._pulled_back(ambient, rows)
        else:
            part = part_in_lattice(ambient, rows, other)
        return NormOneSubgroup(part, other.ambient()) if needs_norm_one else part

    if isinstance(other, NormOneSubgroup):
        part = carried_over(ambient, other._part)
        if part is None or not ambient._ring.arithmetic.has_all_units:
            return part
        return NormOneSubgroup(part, other._other)

    if isinstance(other, Intersection):
        first, second = (carried_over(ambient, part) for part in other._parts)
        return None if first is None or second is None else Intersection(first, second)

    if isinstance(other, GeneratedSubgroup):
        if other <= ambient:
            return GeneratedSubgroup(ambient, tuple(map(ambient, other.gens())))
        if (elements := other._elements()) is not None:
            return finite_subgroup(ambient, [ambient(g) for g in elements if g in ambient])

    return TestedSubgroup(ambient, other.__contains__)

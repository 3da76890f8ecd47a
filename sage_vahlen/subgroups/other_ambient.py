r"""
The part of a whole group that lies in a group with another ambient group.

A *whole group* consists of all the units of an order, or of those of reduced norm 1. Every subgroup
lies in one whole group, its *ambient group*. A *congruence subgroup* consists of the elements of
the ambient group in `1 + J`, for a lattice `J` of full rank that is closed under multiplication.
*Plainly* means by the definitions alone, with no enumeration of cosets; such a test proves nothing
when it says no. A group's ``_ring`` is the order of its ambient group, and ``_ring.has_norm_one``
says that the ambient group has only the units of norm 1.

Let `G` be a whole group with the order `R`, and `G'` one with the order `R'`. Suppose that the
algebra of `R` lies in that of `R'`. An element of `G` lies in `G'` under two conditions: it must
lie in the lattice `R \cap R'`, and, if `G'` is a group of norm 1, it must have norm 1. The first
condition defines a congruence subgroup of `G`, and the second a ``NormOneSubgroup``. In this way
``factory.py`` reduces the intersection and the comparison of any two groups to those of two
subgroups of one ambient group.
"""

from __future__ import annotations

from sage.all import QQ, Infinity, latex, matrix

from ..algebra.clifford.numbers import CliffordNumbers
from ..groups.discrete import DiscreteGroup
from ..linear.lattices import integral_solutions
from ..support.kinds import SageMatrix
from .combined import Intersection
from .congruence import CongruenceSubgroup
from .generated import GeneratedSubgroup, finite_subgroup
from .norm_one import NormOneSubgroup
from .subgroup import Subgroup
from .tested import TestedSubgroup


def ring_basis_in(ambient: DiscreteGroup, other: DiscreteGroup) -> SageMatrix | None:
    """
    Return the basis of the order of ``ambient``, as rows of coordinates in the order of ``other``.

    The answer is ``None`` if the first algebra does not lie in the second.
    """
    # ``_make`` wraps a basis element as if it were a unit, so that ``read`` can convert it into the
    # other algebra. ``read`` raises an error if it does not lie there.
    basis = map(ambient._make, ambient._ring.basis)
    try:
        return other._ring.coordinates(map(other._ring.arithmetic.read, basis))
    except (TypeError, ValueError):
        return None


def _is_clifford(group: DiscreteGroup) -> bool:
    """Return whether the entries of the group's elements lie in a Clifford algebra."""
    return isinstance(group.coefficient_algebra(), CliffordNumbers)


def _restricts_norm(ambient: DiscreteGroup, other: DiscreteGroup) -> bool:
    """
    Return whether an element of ``ambient`` may lie in the order of ``other`` and yet fail the
    condition "norm 1" of the ambient group of ``other``.

    That happens if ``ambient`` has all units and the other group only those of norm 1. If
    ``ambient`` has norm 1 itself, its elements keep that norm in the larger algebra, except in the
    case of Clifford numbers below.
    """
    if not ambient._ring.has_norm_one:
        return other._ring.has_norm_one
    # An element has one entry if it is a number, and four if it is a matrix. A Clifford number of
    # norm 1, read as a scalar matrix, need not have the pseudo-determinant ad* - bc* = 1 that a
    # matrix of ``other`` must have.
    return _is_clifford(ambient) and len(ambient.one().entries()) < len(other.one().entries())


def _has_finitely_many_norms(ambient: DiscreteGroup, other: DiscreteGroup) -> bool:
    """
    Return whether the elements of ``ambient`` have finitely many norms in the algebra of ``other``.

    In its own algebra, the norm of a central unit is a fixed power of that unit. These powers have
    finite index among all the norms, since the units of the centre are finitely generated. So the
    answer is yes just when each generator of the central units has a root of unity as its norm in
    the algebra of ``other``. A rational norm of a unit is 1 or -1.
    """
    # The scalars are the central units.
    if ambient._scalars().is_finite:
        return True
    arithmetic = other._ring.arithmetic
    norms = (arithmetic.reduced_norm(arithmetic.read(z)) for z in ambient._central_units())
    return all(norm in QQ or norm.multiplicative_order() is not Infinity for norm in norms)


def _is_given_by_lattice(group: DiscreteGroup) -> bool:
    """Return whether a group is a whole group or a congruence subgroup."""
    return group is group.ambient() or isinstance(group, CongruenceSubgroup)


def is_plainly_inside(group: DiscreteGroup, other: DiscreteGroup) -> bool:
    """
    Return whether the lattices alone show that ``group`` lies in ``other``.

    The two have different ambient groups. ``False`` proves nothing.
    """
    ambient = group.ambient()
    if not _is_given_by_lattice(other) or _restricts_norm(ambient, other):
        return False
    part = part_in(ambient, other)
    # ``_quick_index`` gives the index if it is known without enumerating cosets, and else None.
    return part is not None and (part._quick_index() == 1 or group._is_plainly_in(part))


def are_incommensurable(first: DiscreteGroup, second: DiscreteGroup) -> bool:
    """
    Return whether two groups are known to span different algebras, so that they are not equal.

    ``False`` proves nothing.
    """
    # ``is_dense`` says that every subgroup of finite index spans the algebra of its ambient group.
    if not all(g._ring.is_dense and g._has_plainly_finite_index for g in (first, second)):
        return False
    if len(first._ring.basis) != len(second._ring.basis):
        return True
    return (
        ring_basis_in(first.ambient(), second) is None
        and ring_basis_in(second.ambient(), first) is None
    )


def part_in(ambient: DiscreteGroup, other: DiscreteGroup) -> Subgroup | None:
    """
    Return the part of the whole group ``ambient`` that lies in ``other``, as a ``Subgroup``.

    The answer is ``None`` if the algebra of ``ambient`` does not lie in that of ``other``, or if
    the condition on the norm has infinite index. The caller may then exchange the two groups.
    """
    rows = ring_basis_in(ambient, other)
    restricts_norm = _restricts_norm(ambient, other)
    if rows is None or (restricts_norm and not _has_finitely_many_norms(ambient, other)):
        return None

    if restricts_norm and ambient.is_finite():
        return finite_subgroup(ambient, [g for g in ambient if g in other])
    # A unit of a Clifford order must meet more conditions than the norm to be a Vahlen matrix.
    if restricts_norm and _is_clifford(ambient):
        return TestedSubgroup(ambient, other.__contains__)

    if _is_given_by_lattice(other):
        # An element g of ``ambient`` lies in 1 + J when g - 1 has integer coordinates in the basis
        # of J. Each column of ``rows`` will give one such coordinate. If ``other`` is a whole
        # group, J is its order. The rows of the identity keep the solutions in the order of
        # ``ambient``.
        if isinstance(other, CongruenceSubgroup):
            # From coordinates in the order of ``other`` to coordinates in the basis of J.
            rows *= other._to_lattice
        lattice = integral_solutions([*rows.columns(), *matrix.identity(rows.nrows())])
        congruence = CongruenceSubgroup(ambient, lattice, (f"Part of {other}", latex(other)))
        # The second argument only names the algebra in which the norm is taken.
        return NormOneSubgroup(congruence, other.ambient()) if restricts_norm else congruence

    # If ``other`` is made from simpler subgroups, find the part of ``ambient`` in each of them.
    if isinstance(other, NormOneSubgroup):
        # ``other`` has the elements of ``_part`` with norm 1 in the algebra of ``_other``. The
        # norms of ``_part`` are roots of unity, so this condition has finite index without a test.
        part = part_in(ambient, other._part)
        if part is None or ambient._ring.has_norm_one:
            return part
        return NormOneSubgroup(part, other._other)
    if isinstance(other, Intersection):
        first, second = (part_in(ambient, part) for part in other._parts)
        return None if first is None or second is None else Intersection(first, second)
    if isinstance(other, GeneratedSubgroup):
        if other <= ambient:
            return GeneratedSubgroup(ambient, tuple(map(ambient, other.gens())))
        if other.is_finite():
            return finite_subgroup(ambient, [ambient(g) for g in other if g in ambient])
    # Nothing is known of this subgroup but its test of membership.
    return TestedSubgroup(ambient, other.__contains__)

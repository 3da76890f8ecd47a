"""
The index and the normality of one group in another, the centre, and the commutator subgroup.

These functions work for whole groups and for all kinds of subgroup. The methods ``index_in``,
``is_normal``, ``center`` and ``commutator_subgroup`` reach them through ``factory.py``. Where no
argument here applies, they raise ``UndecidedError``.

A *whole group* consists of all the units of an order, or of those of reduced norm 1. Every subgroup
lies in one whole group, its *ambient group*. The *algebra* is the rational span of that order, and
a *central unit* is an element of the ambient group that is central in the algebra. An *embedded*
subgroup (``embedded.py``) is a conjugate of an *inner* group that has another ambient group.
*Plainly* means by the definitions alone, with no enumeration of cosets; such a test proves nothing
when it says no.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import combinations

from sage.all import ZZ, Infinity, Integer, matrix

from ..algebra.matrices import Entries
from ..groups.discrete import DiscreteGroup
from ..groups.ring import AmbientRing
from ..support.errors import UndecidedError
from ..support.kinds import SageMatrix
from .abelianisation import AbelianImage
from .combined import schreier_generators_in
from .commutator import CommutatorSubgroup
from .embedded import EmbeddedSubgroup
from .generated import GeneratedSubgroup, finite_subgroup
from .subgroup import Subgroup


def _in_one_ambient_group(
    group: DiscreteGroup, larger: DiscreteGroup
) -> tuple[DiscreteGroup, DiscreteGroup]:
    """Return a group and one that contains it, as subgroups of one whole group."""
    if group.ambient() is not larger.ambient():
        group = larger.ambient().subgroup(group)
    # An embedded group has no coset table, but its inner group has. So conjugate ``group`` back
    # into that one.
    if isinstance(larger, EmbeddedSubgroup):
        return _in_one_ambient_group(larger._preimage_of(group), larger._inner)
    return group, larger


def relative_index(group: DiscreteGroup, larger: DiscreteGroup, max_index: object) -> Integer:
    """
    Return the index of ``group`` in ``larger``, which contains it. It may be infinite.

    At most ``max_index`` cosets are enumerated; past that, ``UndecidedError`` may be raised.
    """
    group, larger = _in_one_ambient_group(group, larger)
    # Each group lies in the other, so they are equal.
    if larger._is_plainly_in(group):
        return ZZ.one()

    # Indices multiply, so if the larger group has finite index, the answer is a quotient.
    try:
        outer = larger.index(max_index)
        if outer is Infinity:
            raise UndecidedError(
                f"the index is undecided: both groups have infinite index in {larger.ambient()}"
            )
        inner = group.index(max_index)
        return Infinity if inner is Infinity else inner // outer
    except UndecidedError:
        if (index := _index_without_cosets(group, larger)) is None:
            raise
        return index


def _index_without_cosets(group: DiscreteGroup, larger: DiscreteGroup) -> Integer | None:
    """Return the index of ``group`` in ``larger`` in some special cases, and else ``None``."""
    if group.is_finite():
        return larger.order() // group.order() if larger.is_finite() else Infinity

    # Central units lie in a finitely generated abelian group. There each of the two groups is a
    # lattice of exponent vectors, and the index is that of the lattices.
    if all(map(larger.ambient()._is_central, larger.gens())):
        units = larger.ambient()._central_presentation()
        return AbelianImage(units, group.gens()).index_in(AbelianImage(units, larger.gens()))

    # If ``larger`` is known to have finite index, it has a presentation. The image of ``group`` in
    # the abelianisation of ``larger`` may then have infinite index, and if so, ``group`` has too.
    # ``_quick_index`` is the index if that is finite, and is already known or has a formula.
    if larger._has_plainly_finite_index or larger._quick_index() is not None:
        image = AbelianImage(larger._presentation(), group.gens())
        return Infinity if image.index() is Infinity else None
    return ZZ.one() if larger <= group else None


def is_normal_in(group: DiscreteGroup, larger: DiscreteGroup) -> bool:
    """Return whether ``group`` is normal in ``larger``, which contains it."""
    group, larger = _in_one_ambient_group(group, larger)
    # A group that is no ``Subgroup`` is the whole group, and so equals ``larger``.
    if not isinstance(group, Subgroup) or group._is_plainly_normal():
        return True
    if larger is larger.ambient() and not group._is_index_proved_infinite():
        return group._is_normal_by_cosets()
    return all(group.conjugate(x) == group for x in larger.gens())


def _is_abelian(group: DiscreteGroup) -> bool:
    """Return whether the generators of a group commute."""
    return all(x * y == y * x for x, y in combinations(group.gens(), 2))


def _centraliser_dimension(ring: AmbientRing, elements: Iterable[Entries]) -> int:
    """Return the rational dimension of the part of the algebra that commutes with ``elements``."""
    basis: SageMatrix = matrix.identity(len(ring.basis))
    for x in elements:
        # Keep the combinations y of the basis for which xy - yx is zero.
        left_matrix = ring.coordinates(ring.arithmetic.multiply(x, b) for b in ring.basis)
        brackets = basis * (left_matrix - ring.right_matrix(x))
        basis = brackets.left_kernel().basis_matrix() * basis
    return basis.nrows()


def _is_known_to_span(group: DiscreteGroup) -> bool:
    """Return whether an infinite group is known to span its algebra, without its generators."""
    # ``is_dense`` says that every subgroup of finite index spans the algebra.
    if group._ring.is_dense:
        return group._has_plainly_finite_index
    # The units of a group ring span, since they contain the finite group, which is a basis. They
    # are the only infinite whole group that is not dense and has finitely many scalars, 1 and -1.
    # The units of a field or of a totally definite order have infinitely many, and need not span.
    return group is group.ambient() and group._scalars().is_finite


def centre(group: DiscreteGroup) -> DiscreteGroup:
    """
    Return the centre of a group, as a subgroup of its ambient group.

    If only the centre of the algebra commutes with the group, the answer consists of the central
    units in the group. Other groups are dealt with only if they are finite or abelian.
    """
    if isinstance(group, EmbeddedSubgroup):
        return group._image_of(group._inner.center())
    ambient = group.ambient()
    ring = group._ring
    if ring.is_commutative:
        return group
    if group.is_finite():
        generators = group.gens()
        return finite_subgroup(
            ambient, [z for z in group if all(z * g == g * z for g in generators)]
        )

    # What commutes with a group that spans the algebra is central in the algebra.
    if not _is_known_to_span(group):
        if _is_abelian(group):
            return group
        entries = [g.entries() for g in group.gens()]
        if _centraliser_dimension(ring, entries) > _centraliser_dimension(ring, ring.basis):
            raise UndecidedError(
                f"the centre of {group} is undecided: it commutes with more than the centre of "
                "the algebra"
            )

    # Now the centre is the intersection of the group with the central units.
    units = GeneratedSubgroup(ambient, tuple(ambient._central_units()))
    if units.is_finite():
        return finite_subgroup(ambient, [z for z in units if z in group])
    if isinstance(group, Subgroup):
        return GeneratedSubgroup(ambient, schreier_generators_in(group, units.gens()))
    return units


def commutator_subgroup(group: DiscreteGroup) -> DiscreteGroup:
    """Return the commutator subgroup of a group, as a subgroup of its ambient group."""
    if isinstance(group, EmbeddedSubgroup):
        return group._image_of(group._inner.commutator_subgroup())
    ambient = group.ambient()
    if group._ring.is_commutative or _is_abelian(group):
        return GeneratedSubgroup(ambient, ())
    if group.is_finite():
        # These commutators generate a normal subgroup, since y [x, g] y^-1 = [yx, g] [y, g]^-1,
        # and modulo that subgroup every generator is central.
        generators = group.gens()
        return finite_subgroup(ambient, (x * g * ~x * ~g for x in group for g in generators))
    return CommutatorSubgroup(group)

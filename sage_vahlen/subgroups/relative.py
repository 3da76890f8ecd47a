"""The index and the normality of one group in another, and the centre of a group."""

from __future__ import annotations

from itertools import combinations

from sage.all import ZZ, Infinity, Integer, matrix

from ..groups.discrete import DiscreteGroup
from ..support.errors import UndecidedError
from ..support.kinds import Element, SageMatrix
from .abelianisation import AbelianImage
from .combined import schreier_generators_in
from .commutator import CommutatorSubgroup
from .defined import GeneratedSubgroup, finite_subgroup
from .embedded import EmbeddedSubgroup
from .finite import list_if_finite
from .subgroup import Subgroup


def _in_one_ambient_group(
    group: DiscreteGroup, larger: DiscreteGroup
) -> tuple[DiscreteGroup, DiscreteGroup]:
    """Write a group, and one that contains it, as subgroups of one whole group."""
    if group.ambient() is not larger.ambient():
        group = larger.ambient().subgroup(group)
    if isinstance(larger, EmbeddedSubgroup):
        return _in_one_ambient_group(larger._restriction_of(group), larger._inner)
    return group, larger


def relative_index(group: DiscreteGroup, larger: DiscreteGroup, max_index: object) -> Integer:
    """Return the index of a group in one that contains it, which may be infinite."""
    group, larger = _in_one_ambient_group(group, larger)
    if group._is_plainly_in(larger) and larger._is_plainly_in(group):
        return ZZ.one()
    try:
        if (outer := larger.index(max_index)) is not Infinity:
            inner = group.index(max_index)
            return Infinity if inner is Infinity else inner // outer
    except UndecidedError:
        if (index := _index_without_cosets(group, larger)) is None:
            raise
        return index
    if (index := _index_without_cosets(group, larger)) is None:
        raise UndecidedError(
            f"the index is undecided: both groups have infinite index in {larger.ambient()}"
        )
    return index


def _index_without_cosets(group: DiscreteGroup, larger: DiscreteGroup) -> Integer | None:
    """Return the index if a finite group or an abelianisation shows it, and else ``None``."""
    if group.is_finite():
        return larger.order() // group.order() if larger.is_finite() else Infinity
    if all(map(larger.ambient()._is_central, larger.gens())):
        whole = larger.ambient()._central_presentation()
        return AbelianImage(whole, group.gens()).index_in(AbelianImage(whole, larger.gens()))
    if larger._has_plainly_finite_index or larger._quick_index() is not None:
        if AbelianImage(larger._presentation(), group.gens()).index() is Infinity:
            return Infinity
        return None
    return ZZ.one() if larger <= group else None


def is_normal_in(group: DiscreteGroup, larger: DiscreteGroup) -> bool:
    """Return whether a group is normal in one that contains it."""
    group, larger = _in_one_ambient_group(group, larger)
    if not isinstance(group, Subgroup) or group._is_plainly_normal():
        return True
    if larger is larger.ambient() and not group._is_index_proved_infinite():
        return group._is_normal_by_cosets()
    return all(group.conjugate(x) == group for x in larger.gens())


def _commute(elements: tuple[Element, ...]) -> bool:
    return all(x * y == y * x for x, y in combinations(elements, 2))


def _centraliser_rank(group: DiscreteGroup, elements: tuple[Element, ...]) -> int:
    """Return the dimension of the part of the algebra that commutes with some elements."""
    ring = group._ring
    multiply = ring.arithmetic.multiply
    centraliser: SageMatrix = matrix.identity(len(ring.basis))
    for element in elements:
        x = element.entries()
        on_the_left = ring.coordinates(multiply(x, b) for b in ring.basis)
        brackets = centraliser * (on_the_left - ring.right_matrix(x))
        centraliser = brackets.left_kernel().basis_matrix() * centraliser
    return centraliser.nrows()


def centre(group: DiscreteGroup) -> DiscreteGroup:
    """Return the centre, as a subgroup of the ambient group."""
    ambient, ring = group.ambient(), group._ring
    if ring.is_commutative:
        return group
    if (elements := group._elements()) is not None:
        generators = group.gens()
        central = [z for z in elements if all(z * g == g * z for g in generators)]
        return finite_subgroup(ambient, central)

    # What commutes with a group that spans the algebra is central in the algebra.
    if ring.is_dense:
        spans = group._has_plainly_finite_index
    else:
        spans = group is ambient and group._scalars().is_finite
    if not spans:
        if _commute(group.gens()):
            return group
        ring_basis = tuple(map(ambient._make, ring.basis))
        if _centraliser_rank(group, group.gens()) > _centraliser_rank(group, ring_basis):
            raise UndecidedError(
                f"the centre of {group} is undecided: it commutes with more than the centre of "
                "the algebra"
            )

    units = tuple(ambient._central_units())
    elements = list_if_finite(ambient.one(), units, lambda z: z._mean_eigenvalue())
    if elements is not None:
        return finite_subgroup(ambient, [z for z in elements if z in group])
    if isinstance(group, Subgroup):
        units = schreier_generators_in(group, units)
    return GeneratedSubgroup(ambient, units)


def commutator_subgroup(group: DiscreteGroup) -> DiscreteGroup:
    """Return the commutator subgroup, as a subgroup of the ambient group."""
    ambient = group.ambient()
    if group._ring.is_commutative:
        return GeneratedSubgroup(ambient, ())
    if (elements := group._elements()) is not None:
        generators = group.gens()
        # These commutators generate a normal subgroup with an abelian quotient.
        commutators = {x * g * ~x * ~g: None for x in elements for g in generators}
        listed = list_if_finite(ambient.one(), list(commutators), lambda _: 0)
        return finite_subgroup(ambient, listed or ())
    if _commute(group.gens()):
        return GeneratedSubgroup(ambient, ())
    return CommutatorSubgroup(group)

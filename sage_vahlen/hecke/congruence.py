"""
Find the level of a subgroup that was given by generators, by a membership test or in any other way.

The Hecke operators of a group `H` depend on a congruence subgroup `K` of the same level inside it,
which we call its *level subgroup*. Only `K^1`, the elements of reduced norm 1 in `K`, must lie in
`H`, since a level says nothing about the finitely many values of the norm. Candidates for `K` are
guessed, and each is tested exactly, by counting cosets.

Throughout, `G` is the *ambient group* of `H`: all the units of an order, or those of reduced norm 1
(``has_norm_one``). That order is the *ring*, and a lattice in it is given by rows of coordinates. A
``CongruenceSubgroup`` consists of the `g` in `G` for which `g - 1` lies in a lattice. It names each
of its right cosets by a hashable *key*: ``_keys().start`` is the key of the subgroup itself, and
``_keys().mover(g)`` takes the key of `Kx` to that of `Kxg`.

``pair.py`` calls :func:`find_level`.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import count, takewhile
from typing import cast

import numpy as np
from sage.all import ZZ, Infinity, matrix

from ..groups.discrete import GAMMA0, GAMMA1, DiscreteGroup
from ..linear.lattices import hermite_basis, intersect_lattices
from ..subgroups.congruence import CongruenceSubgroup
from ..subgroups.generated import GeneratedSubgroup
from ..subgroups.subgroup import Subgroup
from ..support.errors import TooLargeError, UndecidedError
from ..support.kinds import Element, Given, SageMatrix, Scalar

#: The largest index of a principal congruence subgroup that is tried. Past it, no level is found.
_MAX_PRINCIPAL_INDEX = 400_000
#: Without cusps nothing suggests a level, so the integers below this are tried in turn. A larger
#: level is not found.
_MAX_TRIED_LEVEL = 25

#: A right coset of `K^1`: the key of the coset of `K` that it lies in, and its reduced norm.
_Coset = tuple[Hashable, Given]


@dataclass(frozen=True)
class FoundLevel:
    r"""The level subgroup of a group `H`. It is `x^{-1} K x`, for a congruence subgroup `K`."""

    #: The group `K`.
    standard: CongruenceSubgroup
    #: Whether `x H x^{-1}` lies between `\Gamma_1(N)` and `\Gamma_0(N)`, and `K` is one of the two.
    is_gamma_h: bool = False
    #: The element `x` of `G`, or ``None`` for the identity.
    conjugator: Element | None = None

    def conjugated(self, group: DiscreteGroup) -> CongruenceSubgroup:
        """Return the conjugate by `x` of a congruence subgroup."""
        x = self.conjugator
        return cast(CongruenceSubgroup, group if x is None else group.conjugate(x))


def _coset_mover(subgroup: CongruenceSubgroup, g: Element) -> Callable[[_Coset], _Coset]:
    """Return the action of ``g`` on the right cosets of `K^1`, where `K` is ``subgroup``."""
    move = subgroup._keys().mover(g)
    ring = subgroup._ring
    norm = 1 if ring.has_norm_one else ring.arithmetic.reduced_norm(g.entries())
    return lambda coset: (move(coset[0]), coset[1] * norm)


def _cosets_met(subgroup: CongruenceSubgroup, generators: Sequence[Element]) -> Iterator[_Coset]:
    """Yield the cosets of `K^1` that the group with these generators meets. `K` is ``subgroup``."""
    # This is the orbit of the coset K^1 itself. The list grows while the loop runs.
    movers = [_coset_mover(subgroup, g) for g in generators]
    pending: list[_Coset] = [(subgroup._keys().start, 1)]
    seen = set(pending)
    for coset in pending:
        yield coset
        images = dict.fromkeys(mover(coset) for mover in movers)
        pending += [image for image in images if image not in seen]
        seen.update(images)


def _norm_one_part_lies_in(subgroup: CongruenceSubgroup, group: DiscreteGroup) -> bool:
    """Return whether `K^1` lies in `H`, where `K` is ``subgroup`` and `H` is ``group``."""
    if subgroup._ring.has_norm_one:
        index = int(subgroup.index(max_index=_MAX_PRINCIPAL_INDEX))
    else:
        index = sum(1 for _ in _cosets_met(subgroup, subgroup.ambient().gens()))
    # ``index`` is [G : K^1]. The number of cosets of K^1 that H meets is the index in H of the
    # intersection of H and K^1. That is at least [G : K^1] / [G : H], with equality exactly if H
    # contains K^1. So we stop counting as soon as there are more.
    expected, remainder = divmod(index, int(group.index()))
    met = enumerate(_cosets_met(subgroup, group.gens()))
    return not remainder and all(number < expected for number, _ in met)


def join(group: DiscreteGroup, subgroup: CongruenceSubgroup) -> DiscreteGroup:
    """
    Return the group `K^1 H`, where `H` is ``group`` and `K` is ``subgroup``.

    When `K` has a lower level than `H`, this is the group that corresponds to `H` at that level.
    The caller must ensure that `H` normalises `K`. The result is defined by a membership test. Each
    of its cosets is a union of cosets of `K^1`, and the set of those is its key.
    """
    cosets = frozenset(_cosets_met(subgroup, group.gens()))
    start = subgroup._keys().start, 1
    return group.ambient().subgroup(
        lambda g: _coset_mover(subgroup, g)(start) in cosets,
        key=lambda g: frozenset(map(_coset_mover(subgroup, g), cosets)),
    )


def _span(group: DiscreteGroup, with_one: bool) -> SageMatrix:
    """
    Return the Hermite basis of the lattice that the `g - 1` span, for all `g` in the group.

    If ``with_one`` is true, 1 is added. The lattice is then the ring that the group spans.
    """
    ring = group._ring
    one = ring.coordinates([group.one().entries()])[0]
    differences = [ring.coordinates([g.entries()])[0] - one for g in group.gens()]
    lattice = hermite_basis([*differences, one] if with_one else differences)
    # As gh - 1 = (g - 1) h + (h - 1), it is enough to multiply by generators until nothing changes.
    multipliers = [ring.right_matrix(g.entries()) for g in group.gens()]
    # Each round enlarges the lattice inside the ring, which can happen only finitely often.
    previous: SageMatrix | None = None
    while lattice != previous:
        previous = lattice
        for m in multipliers:
            lattice = hermite_basis(lattice.stack(lattice * m))
    return lattice


def require_finite_index(group: DiscreteGroup) -> None:
    """Raise ``ValueError`` for an infinite index, and ``UndecidedError`` if it cannot be found."""
    # By Borel's density theorem, a subgroup of finite index spans the whole algebra. The basis of
    # its span is then a square matrix.
    spans_less = (
        isinstance(group, GeneratedSubgroup) and not _span(group, with_one=True).is_square()
    )
    if spans_less or group.index() is Infinity:
        raise ValueError(f"{group} has infinite index, so it has no Hecke operators")


def _hull(group: DiscreteGroup, with_one: bool) -> CongruenceSubgroup:
    r"""
    Return the *hull* `G \cap (1 + J)`, for the lattice `J` of :func:`_span`. It contains `H`.
    """
    return CongruenceSubgroup(
        group.ambient(), _span(group, with_one), ("Congruence hull", r"1 + J")
    )


def _is_in_dimension_five(group: DiscreteGroup) -> bool:
    """Return whether the group acts on hyperbolic 5-space: then its ring has rank 16."""
    return len(group._ring.basis) == 16


def _conjugators_into(gamma0: Subgroup, group: DiscreteGroup) -> Iterator[Element | None]:
    r"""
    Yield an `x` for each coset `\Gamma_0 x` such that ``group`` lies in `x^{-1} \Gamma_0 x`.

    ``None`` stands for the identity, and comes first. In dimension 5 nothing else is tried, because
    the degeneracy maps there are written for the standard `\Gamma_0`.
    """
    if all(g in gamma0 for g in group.gens()):
        yield None
    # A conjugate of gamma0 can contain the group only if its index divides that of the group.
    if _is_in_dimension_five(group) or group.index() % gamma0.index():
        return
    # The wanted cosets are those that every generator fixes. Coset 0 is that of the identity.
    table = gamma0._table()
    fixed = np.arange(1, table.size)
    for g in group.gens():
        fixed = fixed[table.permutation(g)[fixed] == fixed]
    yield from map(table.representative, fixed.tolist())


def _gamma_h_level(group: DiscreteGroup) -> FoundLevel | None:
    r"""Recognise a conjugate of a group between `\Gamma_1(N)` and `\Gamma_0(N)`; else ``None``."""
    # The hull of such a group also lies between the two, so it tells N.
    level = _hull(group, with_one=False).level()
    try:
        gamma0 = cast(CongruenceSubgroup, group.ambient().gamma0(level))
        gamma1 = cast(CongruenceSubgroup, group.ambient().gamma1(level))
    except ValueError:
        # The algebra has no triangular matrices at that level.
        return None
    for conjugator in _conjugators_into(gamma0, group):
        for standard in (gamma0, gamma1):
            found = FoundLevel(standard, is_gamma_h=True, conjugator=conjugator)
            if _norm_one_part_lies_in(found.conjugated(standard), group):
                return found
    return None


def _wohlfahrt_level(group: Subgroup) -> int | list[Scalar] | None:
    """
    Return the largest ideal whose translations `(1, x; 0, 1)` fix every coset of ``group`` in `G`.

    By Wohlfahrt's theorem this is the level, if the group is a congruence subgroup at all. The
    ideal is given by an integer or by generators. The result is ``None`` unless the entries are
    rational or imaginary quadratic, and the ambient group has the translations by all their
    integers.
    """
    ring = group._ring
    # ``ring`` may be a conjugate of a ring M_2(O). This gives M_2(O), and its map onto ``ring``.
    standard_ring, from_standard = ring.unconjugated()
    order = standard_ring.order()
    # A matrix has four entries. ``order`` is the order that they lie in, before any conjugation.
    if len(ring.basis[0]) != 4 or _is_in_dimension_five(group) or order is None:
        return None
    translations = [
        from_standard(standard_ring.arithmetic.read((1, x, 0, 1))) for x in order._basis
    ]
    if ring.coordinates(translations).denominator() != 1:
        return None
    # The permutations of the cosets by the translations along the basis of the order.
    first, *others = (group.coset_permutation(group.ambient()._make(t)) for t in translations)
    if not others:
        return int(first.order())

    # Over a quadratic ring, the pairs (i, j) with first^i second^j = 1 form a lattice.
    (second,) = others
    logarithms = {first**i: i for i in range(first.order())}
    j = next(j for j in count(1) if second**j in logarithms)
    trivial = matrix(ZZ, [[first.order(), 0], [-logarithms[second**j], j]])
    # Its largest ideal consists of the elements whose multiples by the basis all stay in it.
    ideal = hermite_basis(trivial)
    for x in order._basis:
        ideal = intersect_lattices(ideal, trivial * ~order._matrix_of(y * x for y in order._basis))
    return list(map(order._combination, ideal))


def _small_principal_subgroups(
    group: Subgroup, levels: Sequence[object]
) -> Iterator[CongruenceSubgroup]:
    """Yield the principal congruence subgroups of these levels, until an index is too large."""
    subgroups = map(group.ambient().principal_congruence_subgroup, levels)
    return takewhile(
        lambda subgroup: subgroup.index(max_index=_MAX_PRINCIPAL_INDEX) <= _MAX_PRINCIPAL_INDEX,
        cast(Iterator[CongruenceSubgroup], subgroups),
    )


def _principal_level(group: Subgroup) -> FoundLevel | None:
    """Look for the largest principal congruence subgroup in the group."""
    level = _wohlfahrt_level(group)
    levels = range(1, _MAX_TRIED_LEVEL) if level is None else [level]
    for subgroup in _small_principal_subgroups(group, levels):
        if _norm_one_part_lies_in(subgroup, group):
            return FoundLevel(subgroup)
    return None


def _order_level(group: DiscreteGroup) -> FoundLevel | None:
    """Recognise a group that has all the elements of norm 1 of the order that it spans."""
    hull = _hull(group, with_one=True)
    return FoundLevel(hull) if _norm_one_part_lies_in(hull, group) else None


def find_level(group: Subgroup) -> FoundLevel | None:
    """Return the level subgroup, or ``None`` if the search fails, which proves nothing."""
    searches: list[Callable[[Subgroup], FoundLevel | None]]
    if isinstance(group, CongruenceSubgroup):
        # ``_level`` is set just for the principal congruence subgroups, Gamma_0 and Gamma_1.
        if group._level is not None:
            return FoundLevel(group, group._level.kind in (GAMMA0, GAMMA1))
        # An intersection or a conjugate. Unless it is recognised, it is its own level subgroup.
        searches = [_gamma_h_level, lambda _: FoundLevel(group)]
    elif _is_in_dimension_five(group):
        # A principal level would not help, since it singles out no double coset there.
        searches = [_gamma_h_level, _order_level]
    else:
        searches = [_gamma_h_level, _principal_level, _order_level]
    # A search that meets a limit counts as having found nothing.
    for search in searches:
        with suppress(TooLargeError, UndecidedError):
            if (found := search(group)) is not None:
                return found
    return None


def why_no_level(group: Subgroup) -> Exception:
    """
    Return the error to raise for a group on which :func:`find_level` has failed.

    If the group lacks the principal congruence subgroup of Wohlfahrt's level, this proves that it
    has no level. In every other case the question stays undecided.
    """
    level = _wohlfahrt_level(group)
    with suppress(TooLargeError, UndecidedError):
        for subgroup in _small_principal_subgroups(group, [] if level is None else [level]):
            if not _norm_one_part_lies_in(subgroup, group):
                return ValueError(f"{group} is no congruence subgroup, so it has no level")
    return UndecidedError(
        f"the level of {group} is undecided: it contains none of the congruence subgroups that "
        "were tried, so its level is large, or it has none"
    )

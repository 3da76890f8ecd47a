r"""
The level of a subgroup that was given by generators, by a test, or in any other way.

The Hecke operators of a group `H` are read off a congruence subgroup `K` of the same level inside
it, its *core*. Only the elements of norm 1 of `K` need lie in `H`, since a level says nothing about
the finitely many values of the norm. Candidates for `K` are guessed, and each is tested exactly.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import count, takewhile

import numpy as np
from sage.all import ZZ, Infinity, matrix

from ..algebra.orders.order import basis_of
from ..groups.discrete import DiscreteGroup
from ..linear.lattices import hermite_basis, intersect_lattices
from ..subgroups.congruence import CongruenceSubgroup
from ..subgroups.defined import GeneratedSubgroup
from ..support.errors import TooLargeError, UndecidedError
from ..support.kinds import Element, Given, SageMatrix

#: The largest index of a principal congruence subgroup that is tried. Past it, no level is found.
_MAX_PRINCIPAL_INDEX = 400_000
#: Without cusps nothing suggests the level, and the integers below this are tried in turn.
_MAX_TRIED_LEVEL = 25


@dataclass(frozen=True)
class Core:
    r"""A congruence subgroup whose elements of norm 1 lie in our group."""

    group: CongruenceSubgroup
    #: Whether the core is `\Gamma_0` or `\Gamma_1`, and our group lies in `\Gamma_0` of its level.
    is_triangular: bool
    #: If that holds only after conjugation, the `x` for which the core is `x^{-1} K x`, with
    #: `K` the group above.
    conjugator: Element | None = None

    def conjugated(self, group: Given) -> Given:
        """A standard congruence subgroup, moved to where our group is."""
        return group if self.conjugator is None else group.conjugate(self.conjugator)


def _coset_mover(core: CongruenceSubgroup, g: Element) -> Callable[[Given], Hashable]:
    """How ``g`` moves the cosets of the core's norm-one part, each named by a key and a norm."""
    move = core._keys().mover(g)
    ring = core._ring
    norm = 1 if ring.has_norm_one else ring.arithmetic.reduced_norm(g.entries())
    return lambda coset: (move(coset[0]), coset[1] * norm)


def _cosets_met(core: CongruenceSubgroup, generators: Sequence[Element]) -> Iterator[Hashable]:
    """The cosets of the norm-one part of the core that products of the generators lie in."""
    movers = [_coset_mover(core, g) for g in generators]
    pending: list[Hashable] = [(core._keys().start, 1)]
    seen = set(pending)
    for coset in pending:
        yield coset
        images = dict.fromkeys(mover(coset) for mover in movers)
        pending += [image for image in images if image not in seen]
        seen.update(images)


def _norm_one_index(core: CongruenceSubgroup) -> int:
    """The index in the ambient group of the core's elements of norm 1."""
    if core._ring.has_norm_one:
        return int(core.index(max_index=_MAX_PRINCIPAL_INDEX))
    return sum(1 for _ in _cosets_met(core, core.ambient().gens()))


def _lies_in(core: CongruenceSubgroup, group: DiscreteGroup) -> bool:
    r"""`K \le H` holds exactly if `H` meets `[G : K] / [G : H]` cosets of `K`, and no more."""
    expected, remainder = divmod(_norm_one_index(core), int(group.index()))
    met = enumerate(_cosets_met(core, group.gens()))
    return not remainder and all(number < expected for number, _ in met)


def join(group: DiscreteGroup, core: CongruenceSubgroup) -> DiscreteGroup:
    """The product of a group with the norm-one part of a congruence subgroup that it normalises."""
    cosets = frozenset(_cosets_met(core, group.gens()))
    start = core._keys().start, 1
    return group.ambient().subgroup(
        lambda g: _coset_mover(core, g)(start) in cosets,
        key=lambda g: frozenset(map(_coset_mover(core, g), cosets)),
    )


def _span(group: DiscreteGroup, with_one: bool) -> SageMatrix:
    """The least group `1 + J` that contains ours. With 1 in `J`, it is the group of an order."""
    ring = group._ring
    one = ring.coordinates([group.one().entries()])
    differences = [ring.coordinates([g.entries()]) - one for g in group.gens()]
    lattice = hermite_basis([row[0] for row in differences] + ([one[0]] if with_one else []))
    multipliers = [ring.right_matrix(g.entries()) for g in group.gens()]
    previous: SageMatrix | None = None
    while lattice != previous:
        previous = lattice
        for m in multipliers:
            lattice = hermite_basis(lattice.stack(lattice * m))
    return lattice


def require_finite_index(group: DiscreteGroup) -> None:
    spans_less = isinstance(group, GeneratedSubgroup) and not _span(group, True).is_square()
    if spans_less or group.index() is Infinity:
        raise ValueError(f"{group} has infinite index, so it has no Hecke operators")


def _hull(group: DiscreteGroup, with_one: bool) -> CongruenceSubgroup:
    lattice = _span(group, with_one)
    return CongruenceSubgroup(group.ambient(), lattice, ("Congruence hull", r"1 + J"))


def _triangular_core(group: DiscreteGroup) -> Core | None:
    r"""The core of a group between `\Gamma_1` and `\Gamma_0`, which has the level of its hull."""
    ambient: Given = group.ambient()
    level = _hull(group, False).level()
    try:
        gamma0, gamma1 = ambient.gamma0(level), ambient.gamma1(level)
    except ValueError:
        # The algebra has no triangular matrices at that level.
        return None
    conjugators = _conjugators_into(gamma0, group)
    cores = (Core(standard, True, x) for x in conjugators for standard in (gamma0, gamma1))
    return next((core for core in cores if _lies_in(core.conjugated(core.group), group)), None)


def _is_in_dimension_five(group: DiscreteGroup) -> bool:
    """There only the standard groups are recognised, as no others have a preferred operator."""
    return len(group._ring.basis) == 16


def _conjugators_into(gamma0: CongruenceSubgroup, group: DiscreteGroup) -> Iterator[Element | None]:
    if all(g in gamma0 for g in group.gens()):
        yield None
    if _is_in_dimension_five(group) or group.index() % gamma0.index():
        return
    table = gamma0._table()
    fixed = np.arange(table.size)
    for g in group.gens():
        fixed = fixed[table.permutation(g)[fixed] == fixed]
    yield from (table.representative(int(coset)) for coset in fixed if coset)


def _wohlfahrt_level(group: Given) -> Given:
    """
    Generators of the largest ideal whose translations fix every coset, for commutative entries.

    By Wohlfahrt's theorem this is the level, if the group is a congruence subgroup at all.
    """
    ring = group._ring
    base, outward = ring.unconjugated()
    if len(ring.basis[0]) != 4 or _is_in_dimension_five(group) or base.order() is None:
        return None
    basis = basis_of(base.order())
    translations = [outward(base.arithmetic.read((1, x, 0, 1))) for x in basis.elements]
    if ring.coordinates(translations).denominator() != 1:
        return None
    first, *others = (group.coset_permutation(group.ambient()._make(t)) for t in translations)
    if not others:
        return first.order()
    # The translations that act trivially form a lattice. Its largest ideal is what we need.
    (second,) = others
    logarithms = {first**i: i for i in range(first.order())}
    j = next(j for j in count(1) if second**j in logarithms)
    trivial = matrix(ZZ, [[first.order(), 0], [-logarithms[second**j], j]])
    ideal = hermite_basis(trivial)
    for x in basis.elements:
        ideal = intersect_lattices(ideal, trivial * ~basis.matrix_of(y * x for y in basis.elements))
    return list(map(basis.combination, ideal))


def _principal_core(group: DiscreteGroup) -> Core | None:
    """The largest principal congruence subgroup in the group, if its index is within the limit."""
    ambient: Given = group.ambient()
    level = _wohlfahrt_level(group)
    levels = range(1, _MAX_TRIED_LEVEL) if level is None else [level]
    candidates = takewhile(_is_small, map(ambient.principal_congruence_subgroup, levels))
    return next((Core(core, False) for core in candidates if _lies_in(core, group)), None)


def _is_small(core: CongruenceSubgroup) -> bool:
    return bool(core.index(max_index=_MAX_PRINCIPAL_INDEX) <= _MAX_PRINCIPAL_INDEX)


def _order_core(group: DiscreteGroup) -> Core | None:
    """The core of a group that is all of the order that it spans."""
    hull = _hull(group, True)
    return Core(hull, False) if _lies_in(hull, group) else None


def find_core(group: DiscreteGroup) -> Core | None:
    """A core, or ``None`` if none was found. That alone does not show that there is none."""
    # The group's own cosets are needed in any case, so a failure to find them is passed on.
    group.index()
    searches = [_triangular_core]
    if not isinstance(group, CongruenceSubgroup):
        searches += [_order_core] if _is_in_dimension_five(group) else [_principal_core, _order_core]
    for search in searches:
        with suppress(TooLargeError, UndecidedError):
            if (core := search(group)) is not None:
                return core
    return None


def why_no_level(group: DiscreteGroup) -> Exception:
    """The error for a group of which :func:`find_core` found no core."""
    ambient: Given = group.ambient()
    level = _wohlfahrt_level(group)
    with suppress(TooLargeError, UndecidedError):
        core = None if level is None else ambient.principal_congruence_subgroup(level)
        if core is not None and _is_small(core) and not _lies_in(core, group):
            return ValueError(f"{group} is no congruence subgroup, so it has no level")
    return UndecidedError(
        f"the level of {group} is undecided: it contains none of the congruence subgroups that "
        "were tried, so its level is large, or it has none"
    )

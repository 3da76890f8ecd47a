"""Units that are written down from one or two elements of the group."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np
from sage.all import ZZ, ComplexBallField, Mod, libgap, matrix, vector

from ..support.errors import UndecidedError
from ..support.kinds import SageVector, Scalar
from .group_ring import GroupRing
from .unit import Unit
from .wedderburn import Component

_BALLS = ComplexBallField(200)


def _at(ring: GroupRing, coefficients: Sequence[int], g: int) -> SageVector:
    return vector(ZZ, ring.size, dict(zip(ring.powers(g), coefficients)), sparse=False)


def bicyclic_units(ring: GroupRing, both_types: bool) -> Iterator[SageVector]:
    r"""`1 + (1 - h) g \tilde h`, and `1 + \tilde h g (1 - h)`."""
    for h in range(1, ring.size):
        total, step = _at(ring, [1] * ring.size, h), _at(ring, [1, -1], h)
        for left, right in ((step, total), (total, step))[: 1 + both_types]:
            yield from (ring.one + x for x in ring.left_matrix(left) * ring.right_matrix(right))


def bass_units(ring: GroupRing) -> Iterator[SageVector]:
    r"""`(1 + g + \dots + g^{k-1})^m + (1 - k^m) \hat g`, for `m` the order of `k`."""
    for g in range(1, ring.size):
        order = len(ring.powers(g))
        for k in ZZ(order).coprime_integers(order - 1)[1:]:
            m = Mod(k, order).multiplicative_order()
            power = ring.multiply(*[_at(ring, [1] * k, g)] * m)
            yield power + _at(ring, [(1 - k**m) // order] * order, g)


def _constructible(order: int) -> Iterator[list[int]]:
    """Hoechsmann's units of a cyclic group ring, which have small coefficients."""
    for i, j in product(ZZ(order).coprime_integers(order // 2 + 1)[1:], repeat=2):
        k = i.inverse_mod(order)
        coefficients = [int((1 - i * k) // order)] * order
        for a, b in product(range(k), range(i)):
            coefficients[(a * i + b * j) % order] += 1
        yield coefficients


def _eigenvalues(ring: GroupRing, components: Sequence[Component], g: int) -> list[list[int]]:
    """For each infinite place of each centre, how often `g` has each power of a root of unity."""
    found = []
    count = libgap.function_factory(
        """function(chi, g)
            local table;
            table := UnderlyingCharacterTable(chi);
            return EigenvaluesChar(
                table, chi, PositionProperty(ConjugacyClasses(table), c -> g in c));
        end"""
    )
    for component in components:
        for character in component.places():
            *others, of_one = count(character, ring.gap_elements[g]).sage()
            found.append([of_one, *others])
    return found


def _logarithms(coefficients: list[int], eigenvalues: list[list[int]]) -> list[Scalar]:
    """Of the absolute values of the reduced norms, as intervals."""
    order, polynomial = len(coefficients), _BALLS["x"](coefficients)
    logs = [polynomial(_BALLS(2 * k / ZZ(order)).exppii()).abs().log() for k in range(order)]
    return [_BALLS.sum(m * x for m, x in zip(row, logs)).real() for row in eigenvalues]


def units_for_the_centre(ring: GroupRing, components: Sequence[Component]) -> list[Unit]:
    """Units whose reduced norms have finite index in the units of the centre."""
    components = [c for c in components if c.unit_rank]
    rank = sum(c.unit_rank for c in components)
    candidates = []
    for g in ring.cyclic_classes if rank else ():
        if polynomials := list(_constructible(len(ring.powers(g)))):
            eigenvalues = _eigenvalues(ring, components, g)
            candidates += [(p, g, eigenvalues) for p in polynomials]
    candidates.sort(key=lambda entry: sum(c * c for c in entry[0]))
    found, rows = list[Unit](), list[list[Scalar]]()
    for polynomial, g, eigenvalues in candidates:
        row = _logarithms(polynomial, eigenvalues)
        if np.linalg.matrix_rank(np.array([*rows, row], float), 1e-6) > len(rows):
            rows.append(row)
            found.append(Unit.of(ring, _at(ring, polynomial, g)))
            if len(found) == rank:
                break
    logs = matrix(_BALLS, rows)
    if len(found) < rank or (rank and not (logs * logs.T).det().real() > 0):
        raise UndecidedError("the regulator of the units for the centre may be zero")
    return found

r"""
Units of `\ZZ G` that are written down from one or two elements of the finite group `G`.

Bicyclic units and Bass units are offered to users by ``ring_units.py``. Hoechsmann's units have far
smaller coefficients than Bass's, so ``finite_index.py`` takes those where it needs units with
independent reduced norms. The reduced norm of a unit is its determinant in each irreducible
representation, and is a unit of the centre of `\QQ G`.

Below, `\tilde g` is the sum of the powers of `g`. An element of `G` is given by its number in
``ring``, with 0 for the identity, and an element of `\ZZ G` is the vector of its coefficients.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import product

import numpy as np
from sage.all import ZZ, ComplexBallField, Mod, libgap, matrix, vector
from sage.libs.gap.element import GapElement

from ..support.errors import UndecidedError
from ..support.kinds import SageVector, Scalar
from .group_ring import GroupRing
from .unit import RationalUnit
from .wedderburn import Component

#: Interval arithmetic for the determinant that proves units independent. If 200 bits cannot show
#: that it is positive, the result is undecided.
_BALLS = ComplexBallField(200)
#: In choosing independent units, smaller singular values count as 0. The choice is then proved.
_RANK_TOLERANCE = 1e-6

# This GAP function counts how often g has each eigenvalue, in the representation of chi.
_EIGENVALUES = """function(chi, g)
    local table;
    table := UnderlyingCharacterTable(chi);
    return EigenvaluesChar(table, chi, PositionProperty(ConjugacyClasses(table), c -> g in c));
end"""


def _polynomial_at(ring: GroupRing, coefficients: Sequence[int], g: int) -> SageVector:
    """Return the sum of ``coefficients[k]`` times `g^k`, for `k` below the order of `g`."""
    return vector(ZZ, ring.size, dict(zip(ring.powers(g), coefficients)), sparse=False)


def bicyclic_units(ring: GroupRing, both_types: bool) -> Iterator[SageVector]:
    r"""Yield all `1 + (1 - h) g \tilde h`, and for ``both_types`` all `1 + \tilde h g (1 - h)`."""
    for h in range(1, ring.size):
        # The product of these two is 0, so each x below has the square 0, and 1 + x is a unit.
        total = _polynomial_at(ring, [1] * ring.size, h)
        difference = _polynomial_at(ring, [1, -1], h)
        for left, right in ((difference, total), (total, difference))[: 1 + both_types]:
            # Row g of this matrix is left * g * right.
            yield from (ring.one + x for x in ring.left_matrix(left) * ring.right_matrix(right))


def bass_units(ring: GroupRing) -> Iterator[SageVector]:
    r"""
    Yield the units `(1 + g + \dots + g^{k-1})^m + (1 - k^m) \tilde g / n`.

    Here `n` is the order of `g`, the integer `k` is prime to `n` with `1 < k < n - 1`, and `m` is
    the multiplicative order of `k` modulo `n`.
    """
    for g in range(1, ring.size):
        order = len(ring.powers(g))
        for k in ZZ(order).coprime_integers(order - 1)[1:]:
            m = Mod(k, order).multiplicative_order()
            power = reduce(ring.multiply, [_polynomial_at(ring, [1] * k, g)] * m)
            yield power + _polynomial_at(ring, [(1 - k**m) // order] * order, g)


def _hoechsmann_units(order: int) -> Iterator[list[int]]:
    r"""
    Yield the coefficients of units of the group ring of a cyclic group `\langle g \rangle`.

    Write `s_i(x) = 1 + x + \dots + x^{i-1}`. The units are `s_k(g^i) s_i(g^j) + c \tilde g`, where
    `i` and `j` are prime to the ``order``, `k` is the inverse of `i`, and `c` makes the sum of the
    coefficients 1. Modulo `\tilde g` we have `s_k(g^i) s_i(g) = s_{ik}(g) = 1`, so this is the
    cyclotomic unit `s_i(g^j) / s_i(g)`. Modulo `g - 1` it is 1. So it is a unit.
    """
    for i, j in product(ZZ(order).coprime_integers(order // 2 + 1)[1:], repeat=2):
        k = i.inverse_mod(order)
        coefficients = [int((1 - i * k) // order)] * order
        for a, b in product(range(k), range(i)):
            coefficients[(a * i + b * j) % order] += 1
        yield coefficients


def _multiplicities(characters: Sequence[GapElement], g: GapElement) -> list[list[int]]:
    r"""
    Return for each character how often `g` has the eigenvalues `1, \zeta, \zeta^2, \ldots`.

    Here `\zeta = e^{2 \pi i / n}`, where `n` is the order of `g`.
    """
    count = libgap.function_factory(_EIGENVALUES)
    # GAP lists the multiplicity of the eigenvalue 1 last.
    rows = (count(character, g).sage() for character in characters)
    return [[of_one, *others] for *others, of_one in rows]


def _logarithms(coefficients: list[int], multiplicities: list[list[int]]) -> list[Scalar]:
    r"""
    Return intervals for `\log |\det p(g)|`, in each of several representations.

    The polynomial `p` has the ``coefficients``, and the eigenvalues of `g` have ``multiplicities``.
    """
    order = len(coefficients)
    polynomial = _BALLS["x"](coefficients)
    logs = [polynomial(_BALLS(2 * k / ZZ(order)).exppii()).abs().log() for k in range(order)]
    return [_BALLS.sum(m * x for m, x in zip(row, logs)).real() for row in multiplicities]


def units_for_the_centre(ring: GroupRing, components: Sequence[Component]) -> list[RationalUnit]:
    r"""
    Return units of `\ZZ G` whose reduced norms generate finite index in the units of the centre.

    By Dirichlet's theorem it is enough to find as many units as the rank of that group, such that
    the vectors of the logarithms of their norms, at all infinite places, are independent.
    """
    # A component is a simple factor of QG. Its ``unit_rank`` is that of the units of its centre,
    # and ``places()`` has one irreducible character for each infinite place of that centre.
    rank = sum(c.unit_rank for c in components)
    if not rank:
        return []
    places = [character for c in components if c.unit_rank for character in c.places()]
    candidates = []
    # Conjugate units have equal norms, so one cyclic subgroup in each conjugacy class is enough.
    for g in ring.cyclic_classes:
        if polynomials := list(_hoechsmann_units(len(ring.powers(g)))):
            multiplicities = _multiplicities(places, ring.gap_elements[g])
            candidates += [(polynomial, g, multiplicities) for polynomial in polynomials]
    candidates.sort(key=lambda candidate: sum(c * c for c in candidate[0]))

    # Take the smallest units whose logarithms look independent in floating point.
    found = []
    rows: list[list[Scalar]] = []
    for polynomial, g, multiplicities in candidates:
        row = _logarithms(polynomial, multiplicities)
        if np.linalg.matrix_rank(np.array([*rows, row], float), _RANK_TOLERANCE) > len(rows):
            rows.append(row)
            found.append(RationalUnit.of(ring, _polynomial_at(ring, polynomial, g)))
            if len(found) == rank:
                break

    # An interval for their Gram determinant proves that they are independent.
    logs = matrix(_BALLS, rows)
    if len(found) < rank or not (logs * logs.T).det().real() > 0:
        raise UndecidedError("the regulator of the units for the centre may be zero")
    return found

r"""
Fewer and smaller generators of one group of units, by Nielsen's moves, for ``finite_index.py``.

The units lie in the algebra `\QQ G` of a finite group `G`. The *size* of a unit is, up to a fixed
factor, the sum of the squares of its coefficients and those of its inverse. The *trivial* units are
`\pm G`, or the `\pm g e + (1 - e)` for a central idempotent `e`. An argument ``trivial`` is a
result of :func:`trivial_units`, so that ``trivial[g]`` belongs to element number `g` of `G`. A
``RationalUnit`` keeps `|G|` times its coefficients in the integer array ``scaled``.

A move replaces a generator `x` by `x g y^{\pm 1}`, or does the same to `x^{-1}`, where `g` lies in
`G` and `y` is another generator. No move changes the group that the generators and the trivial
units generate together.

Write `x^*` for the image of `x` under `g \mapsto g^{-1}`. The sum of the squares of the
coefficients of `x y` is the scalar product of `x^* x` and `y y^*`. So one product of floating-point
matrices compares all moves. It only suggests a move, which is then made exactly.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from ..support.kinds import SageVector
from ..support.progress import Progress
from .group_ring import GroupRing, coefficient_array
from .unit import RationalUnit


class _Reducer:
    """It makes units smaller by moves with the generators that have been added so far."""

    def __init__(self, trivial: Sequence[RationalUnit]) -> None:
        self._trivial = trivial
        self._ring = trivial[0].ring
        #: The generators and their inverses.
        self._factors: list[RationalUnit] = []
        #: For each factor `y` and then each `g`, a row with the coefficients of `g y (g y)^*`.
        self._squares = np.zeros((0, self._ring.size))

    def add(self, unit: RationalUnit) -> None:
        """Allow ``unit`` and its inverse as the factor `y` in later moves."""
        ring = self._ring
        for factor in (unit, ~unit):
            self._factors.append(factor)
            y = factor.scaled.astype(float)
            # The tables hold g^-1, g^-1 h and g^-1 h g. So z[inverses] is z^*, y @ z[quotients] is
            # the product y z, and row g of z[conjugations] is g z g^-1.
            square = y @ y[ring.inverses][ring.quotients]
            self._squares = np.vstack([self._squares, square[ring.conjugations]])

    def _best_move(self, unit: RationalUnit) -> RationalUnit:
        """Return the product ``unit * g * factor`` whose coefficients seem to be least."""
        x = unit.scaled.astype(float)
        # The second factor is x^* x.
        lengths = self._squares @ (x[self._ring.inverses] @ x[self._ring.quotients])
        factor, g = divmod(int(lengths.argmin()), self._ring.size)
        return unit * self._trivial[g] * self._factors[factor]

    def reduce(self, unit: RationalUnit) -> RationalUnit:
        """Make moves on both sides of ``unit`` for as long as its size falls."""
        while self._factors:
            better = min(self._best_move(unit), ~self._best_move(~unit), key=RationalUnit.size)
            if better.size() >= unit.size():
                break
            unit = better
        return unit


def trivial_units(ring: GroupRing, central: SageVector) -> list[RationalUnit]:
    """Return the units `g e + (1 - e)` for all `g`, and then for all `-g`; `e` is ``central``."""
    # Row g is |G| times the coefficients of the group element g, as a ``RationalUnit`` stores them.
    rows = coefficient_array(ring.one * ring.size)[ring.quotients]
    units = [RationalUnit(ring, rows[g], rows[inverse]) for g, inverse in enumerate(ring.inverses)]
    return [unit.part(central) for unit in (*units, *(-unit for unit in units))]


def shortened(units: Iterable[RationalUnit], trivial: Sequence[RationalUnit]) -> list[RationalUnit]:
    """Return small units that can replace ``units`` as generators, beside the ``trivial`` units."""
    needless = set(trivial)
    current = sorted(units, key=RationalUnit.size)
    progress = Progress("shortening units")
    # A pass reduces each unit by the smaller ones. Passes are made until one changes nothing. That
    # happens, since a change drops a unit or lowers a size, which is a positive integer.
    while True:
        reducer = _Reducer(trivial)
        kept = []
        for done, unit in enumerate(current):
            progress(done, len(current))
            reduced = reducer.reduce(unit)
            if reduced not in needless:
                kept.append(reduced)
                reducer.add(reduced)
        if kept == current:
            return kept
        current = sorted(kept, key=RationalUnit.size)

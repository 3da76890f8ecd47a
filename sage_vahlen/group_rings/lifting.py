r"""
Units of `\ZZ G` with a given part in one component.

A unit of `\ZZ G e` lifts when some unit of `\ZZ G(1 - e)` has the same residue in their
:class:`Glue`. The *helpers* are the units there that are at hand: the group, -1 and unipotent
elements. Their reduced norms are roots of unity. A short product with a given residue is found by
meeting in the middle.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import permutations
from math import isqrt

import numpy as np

from ..linear.matrices import Array
from ..support.errors import TooLargeError, UndecidedError
from ..support.kinds import SageVector
from ..support.progress import Progress
from .glue import Glue
from .residue_group import Pair, ResidueGroup
from .shortening import trivial_units
from .unipotents import corner, unipotent
from .unit import Unit
from .wedderburn import Component

#: So many helpers are kept even if they add no residue, since they shorten the products.
_SPARE_HELPERS = 12
_LARGEST_BALL = 400_000
_MAX_RESIDUES = 10**12
_CANDIDATES = 8
_BATCH = 2000


class _Ball:
    """The residues of short products of helpers, with their multiples by the trivial units."""

    def __init__(self, glue: Glue, trivial: list[Unit], helpers: list[Unit], size: int) -> None:
        self._trivial, keys = trivial, glue.chain[-1].keys
        on_trivial, on_helpers = (
            np.stack([glue.right_matrix(glue.other_residue(u)) for u in units])
            for units in (trivial, [*helpers, trivial[0]])
        )
        #: For each block of multiples: the product that it extends, and the helper.
        self._steps = [(0, trivial[0])]
        blocks = [glue.one @ on_trivial % glue.modulus]
        seen = set(keys(blocks[0]).tolist())
        for number, row in enumerate(row for block in blocks for row in block):
            if len(seen) >= size:
                break
            moved = row @ on_helpers % glue.modulus
            for key, residue, helper in zip(keys(moved).tolist(), moved, helpers):
                if key not in seen:
                    blocks.append(residue @ on_trivial % glue.modulus)
                    seen.update(keys(blocks[-1]).tolist())
                    self._steps.append((number, helper))
        self.rows = np.vstack(blocks)
        self._keys, self._numbers = np.unique(keys(self.rows), return_index=True)

    def find(self, keys: Array) -> tuple[Array, Array]:
        """Which of the keys are in the ball, and the numbers of their products."""
        places = np.searchsorted(self._keys, keys) % len(self._keys)
        found = np.flatnonzero(self._keys[places] == keys)
        return found, self._numbers[places[found]]

    def product(self, number: int) -> Unit:
        block, turn = divmod(number, len(self._trivial))
        parent, helper = self._steps[block]
        return self.product(parent) * helper * self._trivial[turn] if block else self._trivial[turn]


class Lifter:
    def __init__(self, component: Component, idempotents: Sequence[SageVector]) -> None:
        ring = component.ring
        rest = ring.one - component.idempotent
        self.glue = Glue(ring, component.idempotent, rest)
        self.residues, self._keys = ResidueGroup(self.glue), self.glue.chain[-1].keys
        self._trivial, self._helpers = trivial_units(ring, rest), list[Unit]()
        self.residues.add(*map(self._pair, self._trivial))
        order, seen = ring.order_frame(rest)[0], {int(self._keys(self.glue.one))}
        sides = [pair for f in idempotents for pair in permutations((f, ring.one - f))]
        unipotents = (unipotent(ring, x) for pair in sides for x in corner(ring, order, *pair))
        for unit in sorted(unipotents, key=Unit.size):
            if (key := int(self._keys(self.glue.other_residue(unit)))) not in seen:
                seen.add(key)
                if self.residues.add(self._pair(unit)) or len(self._helpers) < _SPARE_HELPERS:
                    self._helpers += [unit, ~unit]
        if self.residues.order() > _MAX_RESIDUES:
            raise TooLargeError(
                f"its units would be lifted through a group of {self.residues.order()} residues, "
                f"over the limit of {_MAX_RESIDUES}"
            )

    def _pair(self, unit: Unit) -> Pair:
        return self.glue.other_residue(unit), self.glue.other_residue(~unit)

    @cached_property
    def _ball(self) -> _Ball:
        order = self.residues.order()
        size = min(order, _LARGEST_BALL, 12 * isqrt(order * len(self._trivial)))
        return _Ball(self.glue, self._trivial, self._helpers, size)

    def lift(self, unit: Unit) -> Unit:
        """It is 1 in the other components, and its residue is that of a product of helpers."""
        glue, ball, progress = self.glue, self._ball, Progress("lifting a unit, tries")
        # The residue is a^-1 b c^-1, for three products in the ball.
        for c in range(0, len(ball.rows), len(self._trivial)):
            progress(c)
            step = glue.right_matrix(glue.multiply(glue.own_residue(unit), ball.rows[c]))
            for start in range(0, len(ball.rows), _BATCH):
                a, b = ball.find(
                    self._keys(ball.rows[start : start + _BATCH] @ step % glue.modulus)
                )
                if len(a):
                    best, last = (a + b).argsort()[:_CANDIDATES], ~ball.product(c)
                    found = (~ball.product(start + a[k]) * ball.product(b[k]) for k in best)
                    return min((unit * x * last for x in found), key=Unit.size)
        raise UndecidedError(f"no short lift was found among {self.residues.order()} residues")

r"""
Units of `\ZZ G` with a given part in one component, for ``finite_index.py``.

Let `G` be a finite group, and `\QQ G e` a simple component of its algebra. The rings `\ZZ G e` and
`\ZZ G(1 - e)` map onto one finite ring, their :class:`Glue`, and the image of an element is its
*residue*. The sum of an element of each lies in `\ZZ G` exactly when their residues are equal. So a
unit of `\ZZ G e` *lifts*, that is, extends to a unit of `\ZZ G`, when some unit of `\ZZ G(1 - e)`
has the same residue. A unit of either ring is stored as a :class:`RationalUnit` that is 1 in the
other.

We look for the second unit among the products of *auxiliary units*, which are the units of
`\ZZ G(1 - e)` that cost nothing to write down: the *trivial* units `\pm g` for `g \in G`, and
*unipotent* units `1 + x` with `x^2 = 0`. Their reduced norms are roots of unity. A caller may
add units of other norms, which are then treated like the unipotent ones. The *ball* is a
table of the residues of short products of them, and a lift is put together from three of its
entries.

A residue is stored as a row of integers modulo ``glue.modulus``. ``glue.own_residue(u)`` is that of
`u e`, and ``glue.other_residue(u)`` that of `u (1 - e)`. Different rows can be the same residue, so
a residue is looked up by its *key*, an integer that names it.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import chain, permutations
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
from .unit import RationalUnit
from .wedderburn import Component

#: Up to this many unipotent units are kept even if they add no residue. They shorten the products.
_SPARE_UNIPOTENTS = 12
#: The ball stops growing at about this many residues. A smaller ball needs more tries for a lift.
_LARGEST_BALL = 400_000
#: Below that limit, the ball has this many times `\sqrt{n t}` residues, where the auxiliary units
#: have `n` residues and `t` of these units are trivial. The ball is a union of cosets of the
#: trivial units, so that is about the size at which it starts to meet its translates.
_BALL_MARGIN = 12
#: A component is refused if the auxiliary units have more residues than this.
_MAX_RESIDUES = 10**12
#: This many of the products with the right residue are multiplied out, and the least is taken.
_CANDIDATES = 8
#: This many residues are looked up in the ball at a time, and the first batch with a match wins.
_BATCH = 2000


class _Ball:
    """
    The residues of short products of auxiliary units, as the ``rows`` of an array.

    The ball grows until it has at least ``size`` different residues, or no new ones are found. The
    rows come in blocks. A block has the residues of `x t` for one product `x` and all the
    ``trivial`` units `t`, of which the first is 1. Its `x` is the product for an earlier row, times
    one of the ``unipotents``.
    """

    def __init__(
        self, glue: Glue, trivial: list[RationalUnit], unipotents: list[RationalUnit], size: int
    ) -> None:
        """Grow the ball breadth first, from the block of the trivial units."""
        self._trivial = trivial
        # ``chain`` lists ideals of the finite ring, each with keys for the classes modulo it. The
        # last ideal is 0, so its keys tell all residues apart.
        keys = glue.chain[-1].keys
        # The identity is added to the unipotents only because NumPy cannot stack an empty list.
        times_trivial, times_unipotents = (
            np.stack([glue.right_matrix(glue.other_residue(u)) for u in units])
            for units in (trivial, [*unipotents, trivial[0]])
        )
        #: For each block, the number of the earlier row and the unipotent unit that give `x`.
        self._origins = [(0, trivial[0])]
        blocks = [glue.one @ times_trivial % glue.modulus]
        seen = set(keys(blocks[0]).tolist())
        # The loop also runs through the blocks that it appends.
        for number, row in enumerate(chain.from_iterable(blocks)):
            if len(seen) >= size:
                break
            moved = row @ times_unipotents % glue.modulus
            for key, residue, unit in zip(keys(moved).tolist(), moved, unipotents):
                if key not in seen:
                    blocks.append(residue @ times_trivial % glue.modulus)
                    seen.update(keys(blocks[-1]).tolist())
                    self._origins.append((number, unit))
        self.rows = np.vstack(blocks)
        #: The distinct keys in increasing order, and for each the number of its first row.
        self._sorted_keys, self._numbers = np.unique(keys(self.rows), return_index=True)

    def find(self, keys: Array) -> tuple[Array, Array]:
        """Return the positions of the ``keys`` that are in the ball, and their rows' numbers."""
        positions = np.searchsorted(self._sorted_keys, keys) % len(self._sorted_keys)
        found = np.flatnonzero(self._sorted_keys[positions] == keys)
        return found, self._numbers[positions[found]]

    def product(self, number: int) -> RationalUnit:
        """Return the product of auxiliary units whose residue is the row with this number."""
        block, position = divmod(number, len(self._trivial))
        earlier, unit = self._origins[block]
        last = self._trivial[position]
        return self.product(earlier) * unit * last if block else last


class Lifter:
    r"""
    It lifts units of the order of one ``component`` to `\ZZ G`.

    The attribute ``glue`` is the finite ring, and ``residues`` is the group of the residues of the
    auxiliary units. The unipotent units are `1 + x`, with `x` in `f A (1 - f)` or `(1 - f) A f`,
    where `A = \QQ G(1 - e)` and `f` is one of the ``idempotents``. The ``others`` are units of
    `\ZZ G`, whose parts in `A` are auxiliary too.
    """

    def __init__(
        self,
        component: Component,
        idempotents: Sequence[SageVector],
        others: Sequence[RationalUnit] = (),
    ) -> None:
        """Go through these units, smallest first, and keep those that enlarge ``residues``."""
        ring = component.ring
        rest = ring.one - component.idempotent
        self.glue = Glue(ring, component.idempotent, rest)
        self._keys = self.glue.chain[-1].keys
        self._trivial = trivial_units(ring, rest)
        self.residues = ResidueGroup(self.glue)
        self.residues.add(*map(self._pair, self._trivial))

        order, _ = ring.order_basis(rest)
        sides = [pair for f in idempotents for pair in permutations((f, ring.one - f))]
        # ``corner`` gives a reduced basis of the x in the order with f x f' = x, for a pair f, f'.
        # The ``size`` of a unit is a sum of squares of its coefficients and those of its inverse.
        candidates = [unipotent(ring, x) for pair in sides for x in corner(ring, order, *pair)]
        candidates += [unit.part(rest) for unit in others]
        self._unipotents: list[RationalUnit] = []
        seen = {int(self._keys(self.glue.one))}
        for unit in sorted(candidates, key=RationalUnit.size):
            key = int(self._keys(self.glue.other_residue(unit)))
            if key not in seen:
                seen.add(key)
                if self.residues.add(self._pair(unit)) or len(self._unipotents) < _SPARE_UNIPOTENTS:
                    self._unipotents += [unit, ~unit]
        if self.residues.order() > _MAX_RESIDUES:
            raise TooLargeError(
                f"its units would be lifted through a group of {self.residues.order()} residues, "
                f"over the limit of {_MAX_RESIDUES}"
            )

    def _pair(self, unit: RationalUnit) -> Pair:
        """Return the residues of an auxiliary unit and its inverse, for :class:`ResidueGroup`."""
        return self.glue.other_residue(unit), self.glue.other_residue(~unit)

    @cached_property
    def _ball(self) -> _Ball:
        """The table of short products, which is made when the first unit is lifted."""
        order = self.residues.order()
        size = min(order, _LARGEST_BALL, _BALL_MARGIN * isqrt(order * len(self._trivial)))
        return _Ball(self.glue, self._trivial, self._unipotents, size)

    def lift(self, unit: RationalUnit) -> RationalUnit:
        r"""
        Return a small unit of `\ZZ G` that agrees with ``unit`` in the component.

        The given unit must be 1 in the other components, and its residue `r` must lie in
        ``residues``. We look for products `a, b, c` in the ball with `a r c = b`, and multiply the
        unit by `a^{-1} b c^{-1}`, which is 1 in the component and has the residue `r` elsewhere.
        """
        glue, ball = self.glue, self._ball
        progress = Progress("lifting a unit, tries")
        # One c from each block is enough: a trivial factor of c only moves b within its block.
        for c in range(0, len(ball.rows), len(self._trivial)):
            progress(c)
            times_rc = glue.right_matrix(glue.multiply(glue.own_residue(unit), ball.rows[c]))
            for start in range(0, len(ball.rows), _BATCH):
                moved = ball.rows[start : start + _BATCH] @ times_rc % glue.modulus
                # Row start + a[k] of the ball, times r c, is row b[k].
                a, b = ball.find(self._keys(moved))
                if len(a):
                    # Products with low numbers are short.
                    best = (a + b).argsort()[:_CANDIDATES]
                    last = ~ball.product(c)
                    found = (~ball.product(start + a[k]) * ball.product(b[k]) for k in best)
                    return min((unit * x * last for x in found), key=RationalUnit.size)
        raise UndecidedError(f"no short lift was found among {self.residues.order()} residues")

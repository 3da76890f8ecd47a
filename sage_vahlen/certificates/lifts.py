r"""
The elements of a group that take the base point to a given point, by a plain enumeration.

We list the solutions of the point's equations, put them together as blocks, and ask the group.

Let `S` be a group that fixes `p_0`, with the set `Y` of first blocks. With `g`, all of `gS` takes
`p_0` to `p`, and has `|Y|` first blocks. So `|Y| - 1` solutions need not be tried as first blocks.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from sage.all import QQ, ZZ, matrix

from ..algebra.matrices import Entries
from ..groups.discrete import DiscreteGroup
from ..support.kinds import Element
from ..support.progress import Progress
from .equations import Equations
from .integers import Array, Vector, array, divided, numerator, orbit, product, rows


class Lifts:
    """``stabilizer`` is the finite group `S`, which ``generators`` generate."""

    def __init__(
        self, group: DiscreteGroup, stabilizer: set[Element], generators: Sequence[Element]
    ) -> None:
        self._group, self._model, self._stabilizer = group, group._model, stabilizer
        self._generators, self._progress = generators, Progress("testing elements")
        self._one = self.coordinates([group.one().entries()])[0]
        self.equations = Equations(self._model, self._one)
        self._first, self._second = (*self.equations.blocks, np.arange(0))[:2]
        base = array(self._model.space.base)
        self._at_base, self._end_count = (
            self.equations.solutions(base),
            len(self.equations.ends(base)),
        )
        self._first_blocks = self._orbit(self._one[self._first])
        # Most candidates for a congruence subgroup fail by their residues, which are additive.
        description, lattice = group._description(), matrix.identity(ZZ, len(self._one))
        self._residues, self._modulus = np.zeros((len(self._one), 1), dtype=np.int64), 1
        if description["family"] == "congruence":
            lattice = matrix(QQ, description["lattice"]).change_ring(ZZ)
            self._residues, self._modulus = numerator(~lattice)
        # An element that is 1 modulo m changes a form by m times the content of that form.
        self._step = int(lattice.gcd()) * int(np.gcd.reduce(self.equations.base_form.ravel()))

    def coordinates(self, elements: Iterable[Entries]) -> Array:
        return numerator(self._model.ring.coordinates(elements))[0]

    def _entries(self, first: Iterable[int], second: Iterable[int] = ()) -> Entries:
        coordinates = [0] * len(self._one)
        for place, value in (*zip(self._first, first), *zip(self._second, second)):
            coordinates[place] = int(value)
        return self._model.ring.element(coordinates)

    def _orbit(self, block: Array) -> set[Vector]:
        """The images of a first block under `S`."""
        multiply = self._model.arithmetic.multiply
        images = orbit(
            [self._entries(block)], lambda x: [multiply(s.entries(), x) for s in self._generators]
        )
        return set(rows(self.coordinates(images)[:, self._first]))

    def _elements(self, firsts: Array, solutions: Array) -> Iterator[Element]:
        """The elements of the group with one of these first blocks, and a solution beside it."""
        seconds = solutions if len(self._second) else solutions[:1, :0]
        wanted = product(self._one, self._residues) - product(firsts, self._residues[self._first])
        by_residue: dict[Vector, list[Vector]] = {}
        residues = divided(product(seconds, self._residues[self._second]), self._modulus)[1]
        for y, residue in zip(rows(seconds), rows(residues)):
            by_residue.setdefault(residue, []).append(y)
        for x, residue in zip(rows(firsts), rows(divided(wanted, self._modulus)[1])):
            for y in by_residue.get(residue, ()):
                self._progress()
                entries = self._entries(x, y)
                if self._model.arithmetic.violation(entries) is None and entries in self._group:
                    yield self._group(entries)

    def missing_from_stabilizer(self) -> Element | None:
        """An element outside `S` that fixes the base point. One first block of an orbit will do."""
        seen, firsts = set(self._first_blocks), [self._one[self._first]]
        for block, key in zip(self._at_base, rows(self._at_base)):
            if key not in seen:
                firsts.append(block)
                seen |= self._orbit(block)
        found = self._elements(array(firsts), self._at_base)
        return next((g for g in found if g not in self._stabilizer), None)

    def resembles_base(self, point: Array) -> bool:
        """True for every orbit point, and the same for all its images under isometries."""
        return len(self.equations.ends(point)) == self._end_count

    def lift(self, point: Array) -> Element | None:
        if divided(self.equations.form(point) - self.equations.base_form, self._step)[1].any():
            return None
        solutions = self.equations.solutions(point)
        if len(solutions) != len(self._at_base):
            return None
        return next(self._elements(solutions[len(self._first_blocks) - 1 :], solutions), None)

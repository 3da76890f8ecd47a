r"""
The tiles next to the cell, with a group element and a word for each.

The *raw generators* are those of the stabilizer `S`, then one element `g_i` for each orbit of `S`
on the facets. The tile across the facet of `s g_i p_0` is `s g_i` times the cell. Words are tuples
of letters: `k` for the `k`-th generator, counted from 1, and `-k` for its inverse.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from ..geometry._kernel.table import VectorTable
from ..geometry._kernel.vectors import apply, multiply
from ..geometry.lorentz import Matrix, Vector
from ..geometry.stabilizer import Word
from ..support.exact import Value
from ..support.progress import Progress
from .folded_cell import FoldedCell


def inverse_word(word: Word) -> Word:
    return tuple(-letter for letter in reversed(word))


@dataclass
class FacetOrbit:
    point: Vector
    letter: int
    element: Value
    matrix: Matrix
    inverse: Matrix
    #: The point of the facet that ``inverse`` takes this facet to.
    partner: Vector
    #: The elements of `S` that fix ``point``, starting with the identity.
    fixing: list[Matrix]


class Tiling:
    def __init__(self, cell: FoldedCell) -> None:
        self.cell, self.action = cell, cell.action
        self.space, self.stabilizer = cell.action.space, cell.action.stabilizer
        self.points = cell.unfolded_points
        self.stabilizer_inverse = {s: self.space._invert(s) for s in self.stabilizer.matrices}
        self.orbits: list[FacetOrbit] = []
        #: For each facet's point, its orbit and the element of `S` that leads to it.
        self.place: dict[Vector, tuple[FacetOrbit, Matrix]] = {}
        progress = Progress("side pairings")
        for point in self.points:
            progress(len(self.place), len(self.points))
            if point not in self.place:
                self._add_orbit(point)
        self.raw_generators = [*self.stabilizer.generators, *(o.element for o in self.orbits)]

    def _add_orbit(self, point: Vector) -> None:
        element = self.action.lift_orbit_point(point)
        matrix = self.action.matrix(element)
        inverse = self.space._invert(matrix)
        letter = len(self.stabilizer.generators) + len(self.orbits) + 1
        partner = apply(inverse, self.space._base)
        orbit = FacetOrbit(point, letter, element, matrix, inverse, partner, [])
        self.orbits.append(orbit)
        for s in self.stabilizer.matrices:
            image = apply(s, point)
            self.place.setdefault(image, (orbit, s))
            if image == point:
                orbit.fixing.append(s)

    @cached_property
    def _forms(self) -> VectorTable:
        space = self.space
        return VectorTable(space._rank, [space._form(space._normal(p)) for p in self.points])

    def word(self, point: Vector) -> Word:
        orbit, s = self.place[point]
        return (*self.stabilizer.words[s], orbit.letter)

    def element(self, point: Vector) -> Value:
        orbit, s = self.place[point]
        return self.stabilizer.elements[s] * orbit.element

    def matrix(self, point: Vector) -> Matrix:
        orbit, s = self.place[point]
        return multiply(s, orbit.matrix)

    def homing(self, point: Vector) -> Matrix:
        """The inverse of :meth:`matrix`: it takes the facet to the one that it is paired with."""
        orbit, s = self.place[point]
        return multiply(orbit.inverse, self.stabilizer_inverse[s])

    def violated_facet(self, x: Vector) -> Vector | None:
        slot = self._forms.most_negative(x)
        return None if slot < 0 else self.points[slot]

    def facets_through(self, x: Vector) -> list[Vector]:
        return [self.points[slot] for slot in self._forms.orthogonal_to(x)]

    def tiles_around(self, x: Vector) -> dict[Vector, Matrix]:
        """The tiles that touch a point of the cell: each one's centre, and its inverse matrix."""
        base = self.space._base
        tiles = {base: self.space._identity}
        pending = [(self.space._identity, self.space._identity)]
        for forward, back in pending:
            for point in self.facets_through(apply(back, x)):
                centre = apply(forward, point)
                if centre not in tiles:
                    tiles[centre] = multiply(self.homing(point), back)
                    pending.append((multiply(forward, self.matrix(point)), tiles[centre]))
        return tiles

    def walk_home(self, matrix: Matrix) -> Word:
        """A word for an element of the group, one facet at a time."""
        word: list[int] = []
        while (point := self.violated_facet(apply(matrix, self.space._base))) is not None:
            word += self.word(point)
            matrix = multiply(self.homing(point), matrix)
        return (*word, *self.stabilizer.words[matrix])

r"""
The relations among the raw generators, modulo sign, by Poincaré's polyhedron theorem.

They are the relations of the stabilizer, and one for each closed path of tiles: to a tile and back
by way of an element that fixes it, across a facet and back, and once around each ridge. A closed
path ends at the cell itself, so its product lies in the stabilizer.

Most ridges have three tiles around them, and most of their relations are redundant: when the
centres of four tiles span four such triangles, each triangle follows from the other three.
"""

from __future__ import annotations

from collections.abc import Iterator

from ..geometry._kernel.vectors import apply, combine, multiply, primitive
from ..geometry.lorentz import Matrix, Vector, negative
from ..geometry.stabilizer import Word
from ..support.progress import Progress
from ._deduction import deduce
from .rewriting import flatten
from .tiling import FacetOrbit, Tiling, inverse_word


def _closed(tiling: Tiling, word: Word, product: Matrix) -> Word:
    return (*word, *inverse_word(tiling.stabilizer.words[product]))


def _stabilizer_relators(tiling: Tiling) -> Iterator[Word]:
    stabilizer = tiling.stabilizer
    for matrix, word in stabilizer.words.items():
        for letter, generator in enumerate(stabilizer.generator_matrices, 1):
            yield _closed(tiling, (*word, letter), multiply(matrix, generator))


def _facet_relators(tiling: Tiling, orbit: FacetOrbit) -> Iterator[Word]:
    for s in orbit.fixing[1:]:
        word = (-orbit.letter, *tiling.stabilizer.words[s], orbit.letter)
        yield _closed(tiling, word, multiply(orbit.inverse, multiply(s, orbit.matrix)))
    product = multiply(orbit.matrix, tiling.matrix(orbit.partner))
    yield _closed(tiling, (orbit.letter, *tiling.word(orbit.partner)), product)


class _Ridges:
    """A ridge is named by a facet orbit and a neighbour of the orbit's first facet."""

    def __init__(self, tiling: Tiling) -> None:
        self._tiling, self._space = tiling, tiling.space
        self._neighbours = {o.letter: set(tiling.cell.neighbours(o.point)) for o in tiling.orbits}
        self._by_plane: dict[int, dict[Vector, Vector]] = {}
        #: The number of the cycle that each ridge belongs to.
        self._cycle_of: dict[tuple[int, Vector], int] = {}
        self._words: list[Word] = []
        #: The cycles of three tiles, each by one of its ridges.
        self._triangles: dict[int, tuple[FacetOrbit, Vector]] = {}

    def _plane(self, orbit: FacetOrbit, other: Vector) -> Vector:
        """A key for the plane through the base point, the orbit's point and ``other``."""
        u, v = self._space._normal(orbit.point), self._space._normal(other)
        k = next(k for k, entry in enumerate(u) if entry)
        key = primitive(combine(u[k], v, -v[k], u))
        return max(key, negative(key))

    def _neighbour_in_plane(self, orbit: FacetOrbit, centre: Vector) -> Vector:
        """The centres of the tiles around a ridge lie in a plane; find the one next to the cell."""
        neighbours = self._neighbours[orbit.letter]
        if centre in neighbours:
            return centre
        if orbit.letter not in self._by_plane:
            self._by_plane[orbit.letter] = {self._plane(orbit, q): q for q in neighbours}
        return self._by_plane[orbit.letter][self._plane(orbit, centre)]

    def _walk_around(self, first: FacetOrbit, neighbour: Vector) -> None:
        """Leave by the orbit's facet, and go around its ridge with the facet of ``neighbour``."""
        tiling, number = self._tiling, len(self._words)
        point, other, product = first.point, neighbour, self._space._identity
        word: list[int] = []
        tiles = 0
        while not word or product not in tiling.stabilizer.words:
            tiles += 1
            word += tiling.word(point)
            product = multiply(product, tiling.matrix(point))
            orbit, s = tiling.place[point]
            other = apply(tiling.stabilizer_inverse[s], other)
            entered, s = tiling.place[orbit.partner]
            centre = apply(tiling.stabilizer_inverse[s], apply(orbit.inverse, other))
            onward = self._neighbour_in_plane(entered, centre)
            self._mark(orbit, other, number)
            self._mark(entered, onward, number)
            point, other = apply(s, onward), orbit.partner
        self._words.append(_closed(tiling, tuple(word), product))
        if tiles == 3:
            self._triangles[number] = (first, neighbour)

    def _mark(self, orbit: FacetOrbit, other: Vector, number: int) -> None:
        for s in orbit.fixing:
            self._cycle_of[orbit.letter, apply(s, other)] = number

    def add_cycles(self, orbit: FacetOrbit) -> None:
        space, u = self._space, self._space._normal(orbit.point)
        for other in sorted(self._neighbours[orbit.letter]):
            if (orbit.letter, other) not in self._cycle_of:
                v = space._normal(other)
                # An ideal vertex of a polygon is no ridge.
                if space._square(u) * space._square(v) > space._product(u, v) ** 2:
                    self._walk_around(orbit, other)

    def _cycle_between(self, point: Vector, other: Vector) -> int | None:
        if point not in self._tiling.place:
            return None
        orbit, s = self._tiling.place[point]
        return self._cycle_of.get((orbit.letter, apply(self._tiling.stabilizer_inverse[s], other)))

    def _tetrahedra(self, number: int) -> Iterator[tuple[int, ...]]:
        orbit, other = self._triangles[number]
        other_orbit, s = self._tiling.place[other]
        back, theirs = self._tiling.stabilizer_inverse[s], self._neighbours[other_orbit.letter]
        ours = self._neighbours[orbit.letter]
        if len(ours) <= len(theirs):
            common = [apex for apex in ours if apply(back, apex) in theirs]
        else:
            common = [apex for apex in (apply(s, q) for q in theirs) if apex in ours]
        for apex in sorted(common):
            faces = (
                self._cycle_between(orbit.point, apex),
                self._cycle_between(other, apex),
                self._cycle_between(apply(orbit.inverse, other), apply(orbit.inverse, apex)),
            )
            triangles = [face for face in faces if face in self._triangles]
            if len(triangles) == 3:
                yield tuple(sorted([number, *triangles]))

    def needed_relators(self) -> list[Word]:
        """The cycles that tetrahedra do not imply. Those among low generators are preferred."""
        order = sorted(
            range(len(self._words)), key=lambda n: sorted(map(abs, self._words[n]))[::-1]
        )
        rank = {number: position for position, number in enumerate(order, 1)}
        tetrahedra: set[tuple[int, ...]] = set()
        progress = Progress("redundant relations, triangles")
        for done, number in enumerate(self._triangles):
            progress(done, len(self._triangles))
            tetrahedra.update(self._tetrahedra(number))
        implications = [tuple(rank[face] for face in faces) for faces in sorted(tetrahedra)]
        kept, _ = deduce(len(order), *flatten(implications))
        return [self._words[order[position - 1]] for position in kept]


def relators(tiling: Tiling) -> list[Word]:
    found = list(_stabilizer_relators(tiling))
    ridges, progress = _Ridges(tiling), Progress("relations, facets")
    for done, orbit in enumerate(tiling.orbits):
        progress(done, len(tiling.orbits))
        found += _facet_relators(tiling, orbit)
        ridges.add_cycles(orbit)
    return found + ridges.needed_relators()

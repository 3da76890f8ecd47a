r"""
The relations among the raw generators, modulo sign, by Poincaré's polyhedron theorem.

They are the relations of the stabilizer, and one for each closed path of tiles: to a tile and back
by way of an element that fixes it, across a facet and back, and once around each ridge. A closed
path ends at the cell itself, so its product lies in the stabilizer.
"""

from __future__ import annotations

from collections.abc import Iterator

from ..geometry._kernel.vectors import apply, combine, multiply, primitive
from ..geometry.lorentz import Matrix, Vector, negative
from ..geometry.stabilizer import Word
from ..support.progress import Progress
from .tiling import FacetOrbit, Tiling, inverse_word


def _closed(tiling: Tiling, word: Word, product: Matrix) -> Word:
    return (*word, *inverse_word(tiling.stabilizer.words[product]))


def _stabilizer_relators(tiling: Tiling) -> Iterator[Word]:
    stabilizer = tiling.stabilizer
    for matrix, word in stabilizer.words.items():
        for letter, generator in enumerate(stabilizer.generator_matrices, 1):
            yield _closed(tiling, (*word, letter), multiply(matrix, generator))


def _facet_relators(tiling: Tiling, orbit: FacetOrbit) -> Iterator[Word]:
    for s, word in tiling.stabilizer.words.items():
        if word and apply(s, orbit.point) == orbit.point:
            product = multiply(orbit.inverse, multiply(s, orbit.matrix))
            yield _closed(tiling, (-orbit.letter, *word, orbit.letter), product)
    product = multiply(orbit.matrix, tiling.matrix(orbit.partner))
    yield _closed(tiling, (orbit.letter, *tiling.word(orbit.partner)), product)


class _Ridges:
    """A ridge is named by a facet orbit and a neighbour of the orbit's first facet."""

    def __init__(self, tiling: Tiling) -> None:
        self._tiling, self._space = tiling, tiling.space
        self._neighbours = {o.letter: set(tiling.cell.neighbours(o.point)) for o in tiling.orbits}
        self._by_plane: dict[int, dict[Vector, Vector]] = {}
        self._visited: set[tuple[int, Vector]] = set()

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

    def _cycle(self, point: Vector, other: Vector) -> Word:
        """Leave by the facet of ``point``, and go around its ridge with the facet of ``other``."""
        tiling = self._tiling
        word: list[int] = []
        product = self._space._identity
        while True:
            word += tiling.word(point)
            product = multiply(product, tiling.matrix(point))
            orbit, s = tiling.place[point]
            other = apply(tiling.stabilizer_inverse[s], other)
            self._visited.add((orbit.letter, other))
            entered, s = tiling.place[orbit.partner]
            centre = apply(tiling.stabilizer_inverse[s], apply(orbit.inverse, other))
            onward = self._neighbour_in_plane(entered, centre)
            self._visited.add((entered.letter, onward))
            if product in tiling.stabilizer.words:
                return _closed(tiling, tuple(word), product)
            point, other = apply(s, onward), orbit.partner

    def relators(self, orbit: FacetOrbit) -> Iterator[Word]:
        space, u = self._space, self._space._normal(orbit.point)
        for other in sorted(self._neighbours[orbit.letter]):
            if (orbit.letter, other) not in self._visited:
                v = space._normal(other)
                # An ideal vertex of a polygon is no ridge.
                if space._square(u) * space._square(v) > space._product(u, v) ** 2:
                    yield self._cycle(orbit.point, other)


def relators(tiling: Tiling) -> list[Word]:
    found = list(_stabilizer_relators(tiling))
    ridges, progress = _Ridges(tiling), Progress("relations, facets")
    for done, orbit in enumerate(tiling.orbits):
        progress(done, len(tiling.orbits))
        found += _facet_relators(tiling, orbit)
        found += ridges.relators(orbit)
    return found

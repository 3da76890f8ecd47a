"""
The relations among the raw generators, modulo the kernel, by Poincaré's polyhedron theorem.

A group permutes the tiles of a cone, and the tiling lists one tile from each orbit. The *kernel* is
the finite subgroup that acts trivially. ``tiling.py`` has the details of what follows.

The *raw generators* are those of the stabilizers of the listed tiles, and a *side pairing* for each
orbit of a stabilizer on the facets of its tile. The side pairing takes some listed tile to the
neighbour across the first facet of the orbit. A *step* across any facet is an element of the
stabilizer times a side pairing. A word is a tuple of *letters*: `k` for raw generator `k`, and `-k`
for its inverse.

A path of tiles that ends at the tile where it began has a product in the stabilizer of that tile,
and so gives a relator. The group is defined by the relators of the stabilizers and those of four
kinds of path:

- across a facet, by an element that fixes that facet, and back;
- across a facet, and back by the neighbour's own step;
- once around a ridge, where two facets meet;
- from one listed tile to a neighbour that is listed too, along a spanning tree of those tiles.

Most ridges have three tiles around them, and most of their relations are redundant: when four
tiles form four such triangles, like the corners of a tetrahedron, each triangle follows from the
other three. ``TiledGroup.relators`` is the caller, and ``_ridges.pyx`` has the loops.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator
from functools import cache

from ..linear._kernel.vectors import multiply
from ..linear.matrices import Matrix, Vector
from ..support.errors import VerificationError
from ..support.progress import Progress
from ..words._deduction import deduce
from ..words.words import Word, inverse_word
from ._ridges import RidgeCycles
from .tiling import FacetOrbit, Tile, Tiling


def _relator(tile: Tile, word: Word, product: Matrix) -> Word:
    """Return the relator that says that ``word`` equals ``product``, which stabilizes ``tile``."""
    return (*word, *inverse_word(tile.stabilizer_word(product)))


def _tree_relators(tiling: Tiling) -> Iterator[Word]:
    """Yield a relator for each edge of a spanning tree of the listed tiles."""
    pending = [tiling.tiles[0]]
    unreached = {tile.centre for tile in tiling.tiles[1:]}
    for tile in pending:
        if not unreached:
            return
        # A facet is named by the centre of the tile across it, a vector that identifies that tile.
        for facet in tile.facets:
            if facet in unreached:
                # The neighbour is a listed tile itself, so the step across the facet stabilizes it.
                # ``word`` and ``matrix`` give that step.
                unreached.remove(facet)
                neighbour = tile.target(facet)
                pending.append(neighbour)
                yield _relator(neighbour, tile.word(facet), tile.matrix(facet))
    # An engine must list tiles that are connected across facets, or these relators are too few.
    if unreached:
        raise VerificationError("the tiles do not hang together")


def _facet_relators(tile: Tile, orbit: FacetOrbit) -> Iterator[Word]:
    """Yield the relators of the paths that cross the first facet of ``orbit`` and come back."""
    # The side pairing has the letter ``orbit.letter`` and the matrix ``orbit.matrix``. It takes the
    # listed tile ``target`` across the first facet, and its facet ``orbit.partner`` onto it.
    target = orbit.target
    # The side pairing conjugates an element that fixes the facet into the target's stabilizer.
    for matrix in orbit.fixing:
        word = (-orbit.letter, *tile.stabilizer_word(matrix), orbit.letter)
        yield _relator(target, word, multiply(orbit.inverse, multiply(matrix, orbit.matrix)))
    there_and_back = multiply(orbit.matrix, target.matrix(orbit.partner))
    yield _relator(tile, (orbit.letter, *target.word(orbit.partner)), there_and_back)


class Ridges:
    """The cycles of tiles around the ridges of a tiling, one from each orbit of the group."""

    def __init__(self, tiling: Tiling) -> None:
        """Walk around all the ridges."""
        orbits = [(tile, orbit) for tile in tiling.tiles for orbit in tile.orbits]
        progress = Progress("relations, facets")

        def adjacent() -> Iterator[Iterable[Vector]]:
            for tile, orbit in orbits:
                progress(0, len(orbits))
                # The facets that share a ridge with the first facet of the orbit, ``point``.
                yield tile.adjacent(orbit.point)

        self._cycles = RidgeCycles(tiling.compiled, adjacent())
        for position in range(len(orbits)):
            progress(position, len(orbits))
            self._cycles.walk_from(position)
        # Very many cycles have the same product, so its inverse word is cached.
        self._ending = cache(lambda tile, product: _relator(tile, (), product))

    def __len__(self) -> int:
        return len(self._cycles)

    def relator(self, cycle: int) -> Word:
        """Return the word of the steps around a ridge, times the inverse of their product."""
        tile, word, product = self._cycles.path(cycle)
        return word + self._ending(tile, product)

    def needed_relators(self) -> list[Word]:
        """Return the relators of some cycles, from which the others follow by way of tetrahedra."""
        # Rank the cycles from 1, by their largest letters. We prefer to keep cycles of low rank,
        # since the simplification of the presentation prefers to keep the generators with low
        # letters.
        by_rank = self._cycles.by_letters()
        rank = [0] * len(by_rank)
        for position, cycle in enumerate(by_rank, 1):
            rank[cycle] = position
        # Read each cycle as a generator, and each tetrahedron as a relator with four letters. The
        # generators that cannot be deduced from others are then the cycles that are needed.
        # One cycle may be several faces of a tetrahedron. That is safe: ``deduce`` counts letters
        # with repetition, and uses a relator only when just one of its four letters is unknown.
        faces = self._cycles.tetrahedra(rank, Progress("redundant relations"))
        # The relators are stored end to end in ``faces``, and these are their offsets.
        starts = array("q", range(0, len(faces) + 1, 4))
        # ``deduce`` returns the generators, here ranks, from which the relators define all others.
        kept, _ = deduce(len(by_rank), faces, starts)
        return [self.relator(by_rank[position - 1]) for position in kept]


def relators(tiling: Tiling) -> list[Word]:
    """Return defining relators of the group modulo the kernel of its action, in raw letters."""
    found = list(_tree_relators(tiling))
    for tile in tiling.tiles:
        found += map(tile.in_raw_letters, tile.stabilizer.relators())
        for orbit in tile.orbits:
            found += _facet_relators(tile, orbit)
    return found + Ridges(tiling).needed_relators()

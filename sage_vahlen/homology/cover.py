r"""
Chains on the whole contractible complex, and how a cycle is filled.

Choose a point `x` near the cycle. Order the tiles by their heights at `x`, the facets of a tile by
when the segment from its centre to `x` meets their planes, their facets likewise by the point where
it does, and so on: a line shelling. The last cell of a cycle is then a face of one cell whose other
faces all come earlier. Subtracting that boundary again and again leaves nothing.

The order is computed in floating point. It only steers: the chain is exact whatever the order is.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property, lru_cache, partial
from heapq import heappop, heappush
from itertools import count
from random import Random
from weakref import WeakValueDictionary

import numpy as np

from ..geometry._kernel.vectors import apply, combine, dot, multiply, transpose
from ..geometry.lorentz import Matrix, Vector, vector_sum
from ..support.errors import UndecidedError
from ..tiling.tiling import Tile, Tiling
from ..words.words import IntegerArray
from .cells import Cell, DualCells, generic_point
from .resolution import Chain, Coefficient, Move, Resolution, Term, add_to

_ATTEMPTS = 20
#: The place of a cell in the order, the last one least, and the point in the span of its face.
_Rank = tuple[tuple[float, ...], Vector]


def walk(tiling: Tiling, x: Vector) -> tuple[Tile, Matrix]:
    """A given tile, and a matrix that takes the point into it."""
    tile, total = tiling.tiles[0], tiling.space.identity
    while (facet := tile.violated_facet(x)) is not None:
        step, tile = tile.homing(facet), tile.target(facet)
        x, total = apply(step, x), multiply(step, total)
    return tile, total


class Translate:
    """The image of a cell, with the orientation that ``matrix`` gives it."""

    def __init__(self, cover: Cover, cell: Cell, matrix: Matrix, point: Vector) -> None:
        self._cover, self.cell, self.matrix, self.point = cover, cell, matrix, point

    @cached_property
    def inverse(self) -> Matrix:
        return self._cover.cells.invert(self.matrix)

    @cached_property
    def faces(self) -> list[tuple[Translate, int]]:
        image = partial(self._cover.image, self.matrix)
        return [image(cell, m, apply(m, cell.point), e) for e, m, cell in self.cell.boundary]


class Cover(Resolution):
    """``layers`` gives the cells of each dimension, if they are not those of ``cells``."""

    def __init__(self, cells: DualCells, layers: Callable[[int], list[Cell]] | None = None) -> None:
        self.cells, self._layers = cells, layers or cells.cells
        self._known: WeakValueDictionary[Vector, Translate] = WeakValueDictionary()
        self._random = Random(0)
        self.move = lru_cache(maxsize=2**17)(self._move)
        self._wall, self._exits = cache(self._find_wall), cache(self._find_exits)
        self._middle = cache(self._find_middle)
        kernel = cells.tiling.action.kernel_generators()
        self._kernel = [
            (1, Move(cells.identity, partial(kernel.__getitem__, k))) for k in range(len(kernel))
        ]

    def _move(self, matrix: Matrix) -> Move:
        return Move(matrix, partial(self.cells.tiling.element, matrix))

    def orbits(self, degree: int) -> Sequence[Cell]:
        return self._layers(degree)

    def boundary(self, orbit: Cell) -> list[Term]:
        return [(sign, self.move(m), cell) for sign, m, cell in orbit.boundary]

    def centre(self, orbit: Cell) -> Vector:
        return orbit.tile.centre

    def stabilizer(self, orbit: Cell) -> list[tuple[int, Move]]:
        return [(e, self.move(s)) for s, e in orbit.signs.items() if s != self.cells.identity]

    def symmetries(self, orbit: Cell) -> list[tuple[int, Move]]:
        return [(orbit.signs[s], self.move(s)) for s in orbit.generators] + self._kernel

    def image(
        self, outer: Matrix, cell: Cell, inner: Matrix, point: Vector, sign: int = 1
    ) -> tuple[Translate, int]:
        """The cell under both matrices, and its sign. ``inner`` takes it to ``point``."""
        point = apply(outer, point)
        known = self._known.get(point)
        if known is None:
            known = self._known[point] = Translate(self, cell, multiply(outer, inner), point)
        elif cell.is_reversed:
            sign *= cell.signs[multiply(known.inverse, multiply(outer, inner))]
        return known, sign

    def oriented(self, cell: Cell, matrix: Matrix) -> tuple[Translate, int]:
        return self.image(matrix, cell, self.cells.identity, cell.point)

    def vertex(self, point: Vector) -> Chain:
        tile, home = walk(self.cells.tiling, point)
        return dict([self.oriented(self.cells.vertex[tile], self.cells.invert(home))])

    def translate(self, move: Move, chain: Chain) -> Iterator[tuple[Translate, Coefficient]]:
        for old, value in chain.items():
            new, sign = self.image(move.matrix, old.cell, old.matrix, old.point)
            yield new, sign * value

    def terms(self, chain: Chain) -> list[Term]:
        return [(value, self.move(t.matrix), t.cell) for t, value in chain.items()]

    def _find_middle(self, cell: Cell) -> Vector:
        parts = [apply(m, self._middle(lower)) for _, m, lower in cell.boundary]
        return vector_sum(parts) if parts else cell.point

    def _find_wall(self, cell: Cell, k: int) -> tuple[Vector, int]:
        """The form that cuts our face from that of a term, and its value at the term's point."""
        (_, m, lower), form = cell.boundary[k], cell.walls[k]
        return apply(transpose(self.cells.invert(m)), form), dot(form, lower.point)

    def _find_exits(self, cell: Cell) -> IntegerArray:
        self.cells.cells(cell.dimension + 1)
        rows = [(form, dot(form, cell.point)) for form, _ in cell.facets]
        return np.array([[entry / value for entry in form] for form, value in rows])

    def _rank(self, t: Translate, x: Vector, ranks: dict[Translate, _Rank]) -> _Rank:
        if t not in ranks:
            if not t.cell.dimension:
                ranks[t] = (-float(t.cell.tile.height(apply(t.inverse, x))),), x
            else:
                (key, y), k = min((self._rank(f, x, ranks), k) for k, (f, _) in enumerate(t.faces))
                form, inside = self._wall(t.cell, k)
                outside = dot(form, apply(t.inverse, y))
                point = combine(inside, y, -outside, t.faces[k][0].point)
                ranks[t] = (*key, -outside / inside), point
        return ranks[t]

    def _flow(self, cycle: Chain, x: Vector) -> Chain | None:
        """``None`` if rounding or a tie has spoilt the order."""
        ranks: dict[Translate, _Rank] = {}
        left, filling, ticket = dict(cycle), Chain(), count()
        queue = sorted((self._rank(t, x, ranks)[0], next(ticket), t) for t in cycle)
        while left:
            key, _, last = heappop(queue)
            if last not in left:
                continue
            cell, exits = last.cell, self._exits(last.cell)
            if not len(exits):
                return None
            y = np.array(apply(last.inverse, ranks[last][1]), float)
            point = cell.facets[int((exits @ y).argmin())][1]
            above, _ = self.image(last.matrix, *self.cells.locate(cell.tile, point), point)
            value = left[last] * next(sign for face, sign in above.faces if face is last)
            for face, _ in above.faces:
                if face is not last:
                    if (earlier := self._rank(face, x, ranks)[0]) <= key:
                        return None
                    heappush(queue, (earlier, next(ticket), face))
            add_to(left, above.faces, -value)
            add_to(filling, [(above, 1)], value)
        return filling

    def fill(self, cycle: Chain) -> Chain:
        if not cycle:
            return {}
        middle = vector_sum(apply(t.matrix, self._middle(t.cell)) for t in cycle)
        first, generic = next(iter(cycle)), self.cells.generic
        for attempt in range(_ATTEMPTS):
            shift = generic_point(self.cells.tiling.tiles[0], self._random) if attempt else generic
            scale = max(map(abs, shift)) * self._random.randrange(2**8, 2**9)
            own = self._middle(first.cell)
            x = combine(scale, middle, 2**6 * max(map(abs, own)), apply(first.matrix, shift))
            if (filling := self._flow(cycle, x)) is not None:
                return filling
        raise UndecidedError(f"{_ATTEMPTS} attempts did not fill a cycle of the dual complex")

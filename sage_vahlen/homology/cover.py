"""
Chains on the whole contractible dual complex, and how a cycle is filled.

``cells.py`` finds one cell from each orbit. Here all their translates make up a chain complex, that
of the universal cover of the quotient orbifold. It is the resolution that is used over the
rationals, and ``wall.py`` builds the free resolution on top of it.

A group permutes the polyhedral tiles of a cone, and the *listed tiles* are one from each orbit.
Each *face* of a tile, unless it lies at infinity, has a dual *cell*: a tile has a vertex, a facet
has an edge, and so on. So the boundary of a cell consists of the cells of the next larger faces. A
face and its cell are named by one *point* inside the face. To *fill* a cycle is to find a chain
with that boundary. The *height* of a tile at a point measures how far the point is from the tile.
Methods without a docstring are described in ``resolution.py``.

A ``Cell`` represents an orbit. Its ``boundary`` has terms ``(sign, m, lower)``, each for the sign
times the image of the ``Cell`` ``lower`` under the matrix ``m``. Its ``signs`` maps each matrix of
its stabilizer to 1, or to -1 if the matrix reverses its orientation; ``is_reversed`` says that some
matrix does. Its ``facets`` are pairs (linear form, point), one for each facet of its face that is
not at infinity.

A cycle is filled by a *line shelling*. Choose a point `x` near the cycle. Order the tiles by their
heights at `x`. Order the facets of a tile by when the segment from its centre to `x` meets their
planes. Order the facets of a facet likewise, with the point where the segment meets its plane in
place of `x`, and so on. This orders the dual cells of each dimension. The last cell of a cycle then
lies in the boundary of a cell whose other boundary cells all come earlier. Subtracting such
boundaries again and again leaves nothing.

The order is computed in floating point, but it only decides which boundary is subtracted next. The
subtractions are exact. So rounding can make an attempt fail, but cannot give a wrong chain.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from heapq import heappop, heappush
from itertools import count
from random import Random
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import NDArray

from ..geometry.lorentz import vector_sum
from ..linear._kernel.vectors import apply, combine, dot, multiply, transpose
from ..linear.matrices import Matrix, Vector
from ..support.errors import UndecidedError
from ..support.kinds import identity_map
from ..support.memoize import memoized
from ..tiling.tiling import Tile, Tiling
from .cells import Cell, DualCells, generic_point
from .resolution import Chain, Coefficient, LazyElement, Resolution, Term, add_to

#: The number of points `x` that are tried for one cycle. If all fail, ``UndecidedError`` is raised.
_ATTEMPTS = 20
#: The number of matrices whose group elements are kept. Others are found again.
_CACHED_ELEMENTS = 2**17

#: Where a cell stands in a line shelling. The first part is a key for sorting, which is least for
#: the last cell. The second is the *target*: the point in the span of the cell's face that takes
#: the place of `x` when the facets of that face are ordered.
_Position = tuple[tuple[float, ...], Vector]


def walk(tiling: Tiling, x: Vector) -> tuple[Tile, Matrix]:
    """Return a listed tile, and the matrix of a group element that takes the point into it."""
    tile = tiling.tiles[0]
    total = tiling.space.identity
    # Cross a facet that separates the tile from x, and move the new tile back to a listed one. Each
    # crossing lowers the height at x, and so the walk ends.
    while (facet := tile.violated_facet(x)) is not None:
        step = tile.inverse_matrix(facet)
        tile = tile.target(facet)
        x = apply(step, x)
        total = multiply(step, total)
    return tile, total


class Translate:
    """
    The image of ``cell`` under ``matrix``, with the orientation that the matrix gives it.

    These are the keys of the chains of a :class:`Cover`, which makes only one for each ``point``.
    """

    def __init__(self, cover: Cover, cell: Cell, matrix: Matrix, point: Vector) -> None:
        self._cover = cover
        self.cell = cell
        self.matrix = matrix
        self.point = point

    @cached_property
    def inverse(self) -> Matrix:
        """The inverse of ``matrix``, which takes this translate back to ``cell``."""
        return self._cover.cells.invert(self.matrix)

    @cached_property
    def faces(self) -> list[tuple[Translate, int]]:
        """The boundary as pairs (translate, sign), in the order of ``cell.boundary``."""
        return [
            self._cover.image(self.matrix, lower, m, apply(m, lower.point), sign)
            for sign, m, lower in self.cell.boundary
        ]


class Cover(Resolution):
    """
    The cellular chain complex of the dual complex ``cells``. Each generator is a ``Cell``.

    If ``layers`` is given, it returns the cells of each dimension in place of ``cells.cells``. The
    complex of the cusps is made in that way, and its cycles cannot be filled.
    """

    def __init__(self, cells: DualCells, layers: Callable[[int], list[Cell]] | None = None) -> None:
        """Start with empty caches. Translates of the cells are made when a chain needs them."""
        self.cells = cells
        self._layers = layers or cells.cells
        #: The translates that are in use, by their points.
        self._translates: WeakValueDictionary[Vector, Translate] = WeakValueDictionary()
        # The seed is fixed so that every run finds the same chains.
        self._random = Random(0)
        #: Pairs (1, k) for generators k of the group of the elements that act trivially. These fix
        #: every cell and keep its orientation.
        self._kernel = [
            (1, LazyElement(cells.identity, partial(identity_map, k)))
            for k in cells.tiling.action.kernel_generators()
        ]

    @memoized(_CACHED_ELEMENTS)
    def lazy_element(self, matrix: Matrix) -> LazyElement:
        """Return a group element with this matrix. It is always the same one for one matrix."""
        return LazyElement(matrix, partial(self.cells.tiling.element, matrix))

    def orbits(self, degree: int) -> Sequence[Cell]:
        return self._layers(degree)

    def boundary(self, orbit: Cell) -> list[Term]:
        return [(sign, self.lazy_element(m), lower) for sign, m, lower in orbit.boundary]

    def centre(self, orbit: Cell) -> Vector:
        return orbit.tile.centre

    def stabilizer(self, orbit: Cell) -> list[tuple[int, LazyElement]]:
        identity = self.cells.identity
        return [(sign, self.lazy_element(s)) for s, sign in orbit.signs.items() if s != identity]

    def symmetries(self, orbit: Cell) -> list[tuple[int, LazyElement]]:
        return [(orbit.signs[s], self.lazy_element(s)) for s in orbit.generators] + self._kernel

    def image(
        self, outer: Matrix, cell: Cell, inner: Matrix, point: Vector, sign: int = 1
    ) -> tuple[Translate, int]:
        """
        Return ``sign`` times the image of a cell under ``outer * inner``, as (translate, sign).

        The caller must give as ``point`` the image of the cell's point under ``inner``. That saves
        multiplying the matrices, if the translate is known and no element reverses the cell.
        """
        point = apply(outer, point)
        known = self._translates.get(point)
        if known is None:
            known = self._translates[point] = Translate(self, cell, multiply(outer, inner), point)
        elif cell.is_reversed:
            sign *= cell.signs[multiply(known.inverse, multiply(outer, inner))]
        return known, sign

    def oriented(self, cell: Cell, matrix: Matrix) -> tuple[Translate, int]:
        """Return the image of a cell under a matrix, as (translate, sign)."""
        return self.image(matrix, cell, self.cells.identity, cell.point)

    def vertex(self, point: Vector) -> Chain:
        tile, into_tile = walk(self.cells.tiling, point)
        translate, sign = self.oriented(self.cells.vertex[tile], self.cells.invert(into_tile))
        return {translate: sign}

    def translate(self, g: LazyElement, chain: Chain) -> Iterator[tuple[Translate, Coefficient]]:
        for old, value in chain.items():
            new, sign = self.image(g.matrix, old.cell, old.matrix, old.point)
            yield new, sign * value

    def terms(self, chain: Chain) -> list[Term]:
        return [(value, self.lazy_element(t.matrix), t.cell) for t, value in chain.items()]

    @memoized()
    def _middle(self, cell: Cell) -> Vector:
        """Return a point amid the cell: a sum, with repetitions, of the points of its vertices."""
        parts = [apply(m, self._middle(lower)) for _, m, lower in cell.boundary]
        return vector_sum(parts) if parts else cell.point

    @memoized()
    def _wall(self, cell: Cell, k: int) -> tuple[Vector, int]:
        """
        Return the linear form that cuts a cell's face out of a larger face, and a value.

        The larger face is that of term ``k`` of the cell's boundary. The value is that of the form
        at the point of the larger face, and is positive.
        """
        _, m, lower = cell.boundary[k]
        # This form belongs to the face of ``lower``, so it must be moved by m.
        form = cell.walls[k]
        return apply(transpose(self.cells.invert(m)), form), dot(form, lower.point)

    @memoized()
    def _facet_forms(self, cell: Cell) -> NDArray[np.float64]:
        """Return the forms of ``cell.facets`` as rows, scaled to have the value 1 at its point."""
        self.cells.cells(cell.dimension + 1)  # This fills in the facets.
        rows = []
        for form, _ in cell.facets:
            value = dot(form, cell.point)
            rows.append([entry / value for entry in form])
        return np.array(rows)

    def _position(self, t: Translate, x: Vector, known: dict[Translate, _Position]) -> _Position:
        """Return where a translate stands in the shelling towards ``x``, cached in ``known``."""
        if t in known:
            return known[t]
        if not t.cell.dimension:
            height = t.cell.tile.height(apply(t.inverse, x))
            known[t] = (-float(height),), x
            return known[t]
        # The cell is ordered along with the last cell of its boundary, whose face contains its own.
        (key, target), k = min(
            (self._position(face, x, known), k) for k, (face, _) in enumerate(t.faces)
        )
        # Follow the line from the point of that larger face to its target, as far as the wall.
        start = t.faces[k][0].point
        form, at_start = self._wall(t.cell, k)
        at_target = dot(form, apply(t.inverse, target))
        # The form vanishes on at_start * target - at_target * start. The key grows by the number
        # r = -at_target / at_start. The line gets there at the time 1 / (1 + r), so a later cell
        # has a smaller key.
        crossing = combine(at_start, target, -at_target, start)
        known[t] = (*key, -at_target / at_start), crossing
        return known[t]

    def _cell_above(self, t: Translate, target: Vector) -> Translate | None:
        """
        Return the cell of the facet through which the ray to ``target`` leaves the face of ``t``.

        The ray starts at the point of that face. If all facets are at infinity, return ``None``.
        """
        forms = self._facet_forms(t.cell)
        if not len(forms):
            return None
        # All the forms are 1 at the start, so the one that is least at the target reaches 0 first.
        values = forms @ np.array(apply(t.inverse, target), float)
        _, point = t.cell.facets[int(values.argmin())]
        cell, matrix = self.cells.locate(t.cell.tile, point)
        return self.image(t.matrix, cell, matrix, point)[0]

    def _fill_towards(self, cycle: Chain, x: Vector) -> Chain | None:
        """Fill a cycle by the shelling towards ``x``; ``None`` if rounding or a tie spoils that."""
        positions: dict[Translate, _Position] = {}
        # At all times, the cycle is the boundary of ``filling`` plus ``left``.
        filling: Chain = {}
        left = dict(cycle)
        # A heap with the last cell on top. The serial numbers keep translates from being compared.
        serial = count()
        queue = sorted((self._position(t, x, positions)[0], next(serial), t) for t in cycle)
        while left:
            key, _, last = heappop(queue)
            if last not in left:
                continue
            # ``last`` lies in the boundary of ``above``. The second part of a position is the
            # target.
            above = self._cell_above(last, positions[last][1])
            if above is None:
                return None
            # Each step must trade the last cell for earlier ones, or the loop might never end.
            for face, _ in above.faces:
                if face is not last:
                    face_key, _ = self._position(face, x, positions)
                    if face_key <= key:
                        return None
                    heappush(queue, (face_key, next(serial), face))
            value = left[last] * next(sign for face, sign in above.faces if face is last)
            add_to(left, above.faces, -value)
            add_to(filling, [(above, 1)], value)
        return filling

    def fill(self, cycle: Chain) -> Chain:
        """Return a chain whose boundary is ``cycle``, by a line shelling towards its middle."""
        if not cycle:
            return {}
        middle = vector_sum(apply(t.matrix, self._middle(t.cell)) for t in cycle)
        first = next(iter(cycle))
        shift_weight = 2**6 * max(map(abs, self._middle(first.cell)))
        for attempt in range(_ATTEMPTS):
            # The middle is too symmetric, and gives ties in the order. So we add a point near the
            # cycle that no symmetry fixes, called ``shift``. Each weight makes up for the size of
            # the other point's coordinates, and the powers of 2 give the middle the larger share.
            shift = self.cells.generic
            if attempt:
                shift = generic_point(self.cells.tiling.tiles[0], self._random)
            middle_weight = max(map(abs, shift)) * self._random.randrange(2**8, 2**9)
            x = combine(middle_weight, middle, shift_weight, apply(first.matrix, shift))
            filling = self._fill_towards(cycle, x)
            if filling is not None:
                return filling
        raise UndecidedError(f"{_ATTEMPTS} attempts did not fill a cycle of the dual complex")

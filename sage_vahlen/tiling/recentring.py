"""
The action of a group about another base point `z`, for a Dirichlet domain centred at `z`.

Points of hyperbolic space are timelike vectors of a Lorentz lattice, on which the group acts by
integer matrices. The *known cell* is the Dirichlet cell about the old base point. Its images are
the *tiles*, and their *centres* are the orbit of the old base point. A facet of the cell is named
by the centre of the tile across it.

To build a domain we must list the orbit of its base point in a ball. Usually we list the lattice
points there and test them, but very many lattice points may have the Lorentz square of `z` without
being in its orbit. So here we list the orbit from the known tiling. The tiles whose centres lie in
a ball form a connected set, since a step across a facet can always bring a centre nearer to the
middle of the ball. Only a few points of the orbit of `z` lie in the known cell, and the orbit
points in any other tile are their images.
"""

from __future__ import annotations

from collections.abc import Sequence

from sage.all import RIF

from ..actions.lorentz_action import LorentzAction
from ..actions.search import Condition, PointSearch
from ..geometry.lorentz import LorentzLattice
from ..linear._kernel.vectors import apply, dot, multiply, transpose
from ..linear.matrices import Matrix, Vector
from ..support.kinds import Element, Scalar
from ..support.progress import Progress
from .dirichlet_tile import Tessellation


class _TiledOrbitSearch(PointSearch):
    """The orbit of the base point `z` of ``space``, listed from the ``known`` tessellation."""

    def __init__(self, space: LorentzLattice, known: Tessellation) -> None:
        """Find the points of the orbit that lie in the known cell."""
        super().__init__(space)
        self._known = known
        self._action = known.cell.action
        self._tile = known.tile
        self._progress = Progress("walking through the tiles")

        # ``reduce`` returns a word, and a matrix of the group that takes the point into the known
        # cell.
        _, into_cell = known.reduction.reduce(space.base)
        reduced = apply(into_cell, space.base)
        #: The orbit points in the known cell, each with all the matrices that take `z` there.
        self._in_cell: dict[Vector, list[Matrix]] = {}
        # ``back`` takes a tile that contains ``reduced`` to the known cell.
        for _, back in known.tiling.tiles_around(self._tile, reduced).values():
            move = multiply(back, into_cell)
            for rotation in self._tile.stabilizer.matrices:
                matrix = multiply(rotation, move)
                self._in_cell.setdefault(apply(matrix, space.base), []).append(matrix)
        #: The distance of each of these points from the centre of the known cell.
        self._distance_from_centre = self._distance(
            reduced, self._tile.centre, self._action.space.height(reduced)
        )

    def _distance(self, x: Vector, y: Vector, product: int) -> Scalar:
        """
        Return an interval around the hyperbolic distance of two vectors that have the Lorentz
        squares of ``x`` and ``y``, and whose Lorentz product is ``product``.
        """
        square = self._space.square
        cosh = RIF(product) / RIF(square(x) * square(y)).sqrt()
        # Rounding may let the interval reach below 1, where arccosh is not defined.
        return cosh.max(1).arccosh()

    def stabilizer(self) -> list[Element]:
        """Return an element for each matrix of the group that fixes `z`."""
        matrices = next(iter(self._in_cell.values()))
        back = self._space.invert(matrices[0])
        return [self._action.known_element(multiply(back, matrix)) for matrix in matrices]

    def lift(self, point: Vector) -> Element | None:
        """Return an element that takes `z` to ``point``, or ``None`` if there is none."""
        _, into_cell = self._known.reduction.reduce(point)
        matrices = self._in_cell.get(apply(into_cell, point))
        if matrices is None:
            return None
        return self._action.known_element(multiply(self._space.invert(into_cell), matrices[0]))

    def ball(
        self, centre: Vector, bound: int, conditions: Sequence[Condition] = ()
    ) -> list[Vector]:
        """
        Return the orbit points whose Lorentz product with ``centre`` is at most ``bound``.

        Each condition is a linear form and a constant, whose sum on a point must not be negative.
        """
        space, tile = self._space, self._tile
        # By the triangle inequality, a tile that holds such a point has its centre in a slightly
        # larger ball. Turn that radius into a bound on the Lorentz product, rounded upwards.
        radius = self._distance(centre, space.base, bound) + self._distance_from_centre
        scale = RIF(space.square(centre) * space.square(tile.centre)).sqrt()
        tile_bound = int((radius.cosh() * scale).upper().ceil())

        # Search these tiles, from the tile that contains ``centre``. A tile is stored as a matrix
        # that takes the known cell to it.
        _, into_cell = self._known.reduction.reduce(centre)
        tiles = [space.invert(into_cell)]
        seen = {apply(tiles[0], tile.centre)}
        found: set[Vector] = set()
        for forward in tiles:
            self._progress(len(tiles))
            # This form takes x to the Lorentz product of ``centre`` and ``forward * x``.
            form = apply(transpose(forward), space.form(centre))
            found.update(apply(forward, x) for x in self._in_cell if dot(form, x) <= bound)
            # A facet is the centre of a neighbour, so ``product`` says how far from ``centre`` the
            # next tile is. ``tile.matrix(facet)`` takes the known cell to that neighbour.
            for facet, product in zip(tile.facets, apply(tuple(tile.facets), form)):
                if product > tile_bound:
                    continue
                neighbour = apply(forward, facet)
                if neighbour not in seen:
                    seen.add(neighbour)
                    tiles.append(multiply(forward, tile.matrix(facet)))
        return [x for x in found if all(dot(form, x) + c >= 0 for form, c in conditions)]


def recentred(known: Tessellation, base_point: Vector) -> LorentzAction:
    """Return the action of the group of ``known`` on the same lattice, with a new base point."""
    action = known.cell.action
    space = action.space.centred_at(base_point)
    orbit = _TiledOrbitSearch(space, known)
    moved = LorentzAction(
        space,
        action.kernel,
        action.matrix,
        action.choose_sign,
        orbit.stabilizer(),
        orbit.lift,
        seeds=known.tiling.raw_generators,
    )
    # This replaces the default search, which lists lattice points.
    moved.search = orbit
    return moved

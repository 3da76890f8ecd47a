"""
The orbits of the cells that are dual to the faces of a tiling.

A face `F` of codimension `d` has a dual cell `F^*` of dimension `d`: a tile gives a vertex, a facet
gives the edge between two tiles, and so on. Faces at infinity give nothing. Duality reverses
inclusions: `E^*` lies in the boundary of `F^*` when `F` is a facet of `E`. The cells form a
contractible regular complex with finite stabilizers, from which ``cover.py`` and ``wall.py`` make
resolutions.

The group is that of a ``Tiling`` (``tiling/tiling.py``), which cuts a convex cone into polyhedral
tiles. The tiling lists one tile from each orbit, and these are the *listed tiles*. A face is *at
infinity* if it lies in the boundary of the cone. The *rays* of a face are the integer vectors that
span it. Group elements are stored as their integer matrices, so elements that act trivially are not
seen here.

Below, a *face* always belongs to the tiling and a *cell* to the dual complex. A face and its cell
are named by one *point* inside the face: the sum of its rays, or for a tile its *centre*, a vector
that the tile's stabilizer fixes. The *form* of a facet is a linear form that vanishes on that facet
and is positive inside the larger face. Two faces are *equivalent* if they lie in one orbit of the
group.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache
from random import Random
from typing import NamedTuple

from ..finite.listing import GroupListing
from ..finite.orbits import closure
from ..geometry.lorentz import vector_sum
from ..linear._kernel.table import VectorTable
from ..linear._kernel.vectors import apply, multiply
from ..linear.matrices import Matrix, Vector
from ..support.collector import rare_cycle_collection
from ..support.errors import TooLargeError, VerificationError
from ..support.progress import Progress
from ..tiling.tiling import Tile, Tiling

#: The largest order of a tile's stabilizer, all of which is listed. More raises ``TooLargeError``.
MAX_STABILIZER = 200_000
#: The number of inverse matrices that are kept. Others are computed again.
_CACHED_INVERSES = 2**16


@dataclass(eq=False)
class Cell:
    """An oriented cell of the dual complex, which represents its orbit."""

    dimension: int
    #: A listed tile, and the rays of the face of that tile that the cell is dual to.
    tile: Tile
    rays: Matrix
    #: The point inside the face that names it. In dimension 0 it is the centre of the tile.
    point: Vector
    #: Generators of the cell's stabilizer in the group.
    generators: list[Matrix] = field(default_factory=list)
    #: Every element of the stabilizer, with 1 if it keeps the orientation and -1 if not.
    signs: dict[Matrix, int] = field(default_factory=dict)
    #: A term (sign, m, lower) stands for the sign times the image of the cell ``lower`` under m.
    boundary: list[tuple[int, Matrix, Cell]] = field(default_factory=list)
    #: One form for each term of the boundary. If this cell is F* and ``lower`` is E*, then F is a
    #: facet of m E. The form is that of m^-1 F as a facet of E. ``cover.py`` needs these forms to
    #: write a cycle as a boundary.
    walls: list[Vector] = field(default_factory=list)
    #: The facets of the face that are not at infinity, each by its form and its point. They are
    #: filled in when the cells of the next dimension are found.
    facets: list[tuple[Vector, Vector]] = field(default_factory=list)
    #: Whether some element of the stabilizer reverses the orientation. If none does, callers skip
    #: the product of matrices that they would need to look up a sign in ``signs``.
    is_reversed: bool = False


def generated_group(identity: Matrix, matrices: Iterable[Matrix]) -> tuple[list[Matrix], ...]:
    """Return a few of the matrices that generate the same finite group, and all its elements."""
    group = GroupListing(identity, multiply)
    for matrix in matrices:
        group.add(matrix)
    return group.generators, list(group.words)


def generic_point(tile: Tile, random: Random) -> Vector:
    """Return a point strictly inside the tile that only the identity matrix of the group fixes."""
    # Perturb the centre at random. Each attempt that fails halves the size of the perturbation, so
    # the point is soon inside. The points that another matrix fixes lie in finitely many proper
    # subspaces, which a random point nearly always misses.
    scale = 2**36
    while True:
        x = tuple(scale * c + random.randrange(-(2**32), 2**32) for c in tile.centre)
        is_inside = tile.violated_facet(x) is None and not tile.facets_through(x)
        if is_inside and len(tile.stabilizer.orbit([x])) == len(tile.stabilizer.matrices):
            return x
        scale *= 2


class _FaceOrbit(NamedTuple):
    """An orbit of a listed tile's stabilizer on the tile's faces, given by its first known face."""

    #: The cell that represents this face, and a matrix that takes the cell's own face to this one.
    cell: Cell
    matrix: Matrix
    #: The image of ``DualCells.generic`` under the matrix. It determines the matrix, and is quicker
    #: to compare.
    generic_image: Vector


#: A facet of a face: its form, its point, its rays, and a list of forms that includes the forms of
#: the facet's own facets. The last two may be empty if an equivalent facet has come before.
_Facet = tuple[Vector, Vector, Matrix, list[Vector]]
#: The boundary of a cell before it is oriented. It maps the point of each cell in that boundary to
#: (m, lower, form): the matrix m takes the representative ``lower`` to that cell, and the form goes
#: into ``Cell.walls``.
_Boundary = dict[Vector, tuple[Matrix, Cell, Vector]]


class DualCells:
    """The dual complex of a tiling. The cells of each dimension are found on demand."""

    def __init__(self, tiling: Tiling) -> None:
        """Find no cells yet, but raise ``TooLargeError`` if a stabilizer is too large to list."""
        order = max(tile.stabilizer.order() for tile in tiling.tiles)
        if order > MAX_STABILIZER:
            raise TooLargeError(
                f"a tile has a stabilizer of order {order}, over the limit of {MAX_STABILIZER}"
            )
        self.tiling = tiling
        self.identity = tiling.space.identity
        #: The dimension of the tiled space. No cell has a larger one.
        self.dimension = tiling.space.rank - 1
        #: A point whose image determines the matrix of a group element.
        self.generic = generic_point(tiling.tiles[0], Random(0))
        self.invert = lru_cache(_CACHED_INVERSES)(tiling.space.invert)
        #: The matrix that takes the neighbour across a facet of a listed tile to the listed tile in
        #: the neighbour's orbit, which is ``tile.target(facet)``.
        self._step_across = cache(lambda tile, facet: tile.inverse_matrix(facet))
        #: For each listed tile and the point of each known face of it: the orbit of the face, and
        #: the element of the tile's stabilizer that takes the first face of the orbit to this one.
        self._faces: dict[Tile, dict[Vector, tuple[_FaceOrbit, Matrix]]]
        self._faces = {tile: {} for tile in tiling.tiles}
        #: For each cell, a list of forms that includes the forms of all the facets of its face.
        self._forms: dict[Cell, list[Vector]] = {}
        #: The cells of the dimensions 0, 1, ... that have been found.
        self._layers: list[list[Cell]] = []

    @cached_property
    def vertex(self) -> dict[Tile, Cell]:
        """The cell of dimension 0 of each listed tile."""
        found = {}
        for tile in self.tiling.tiles:
            # The tile's own "vertices" are its rays, and not vertices of the dual complex.
            rays = tuple(tile.vertices())
            signs = dict.fromkeys(tile.stabilizer.matrices, 1)
            generators = tile.stabilizer.generator_matrices
            found[tile] = Cell(0, tile, rays, tile.centre, generators, signs)
        return found

    def cells(self, dimension: int) -> list[Cell]:
        """Return one cell from each orbit of this dimension, with its stabilizer and boundary."""
        if not 0 <= dimension <= self.dimension:
            return []
        if not self._layers:
            self._layers.append(list(self.vertex.values()))
        while len(self._layers) <= dimension:
            try:
                with rare_cycle_collection():
                    self._layers.append(self._next_layer())
            except BaseException:
                self._forget_unfinished_layer()
                raise
        return self._layers[dimension]

    def _forget_unfinished_layer(self) -> None:
        """After Ctrl-C, remove the faces whose cells were lost, so that a later call finds them."""
        for tile, faces in self._faces.items():
            self._faces[tile] = {
                point: (orbit, s)
                for point, (orbit, s) in faces.items()
                if orbit.cell.dimension < len(self._layers)
            }

    def locate(self, tile: Tile, point: Vector) -> tuple[Cell, Matrix]:
        """
        Return the cell that represents the orbit of a proper face of a listed tile, and a matrix.

        The face is named by its ``point``, and the matrix takes the cell's own face to it. The
        caller must have asked for the :meth:`cells` of that dimension before. The whole tile is not
        accepted; its cell is in :attr:`vertex`.
        """
        orbit, s = self._faces[tile][point]
        return orbit.cell, multiply(s, orbit.matrix)

    def _next_layer(self) -> list[Cell]:
        """
        Return one cell from each orbit of the next dimension, with its oriented boundary.

        Go through the cells `E^*` of the last layer and all facets `F` of each `E`. If `F` lies in
        a new orbit, then `F^*` becomes a new cell. In any case `F = g C` for a cell `C^*` of the
        new layer and a matrix `g`. So `C` is a facet of `g^{-1} E`, and the boundary of `C^*` has
        the terms `s g^{-1} E^*`, for `s` in the stabilizer of `C`. Every term arises in this way.
        """
        below = self._layers[-1]
        progress = Progress(f"cells of dimension {len(self._layers)}")
        boundaries: dict[Cell, _Boundary] = {}
        for done, lower in enumerate(below):
            progress(done, len(below))
            tile = lower.tile
            lower.facets = []
            find_facets = self._facets_of_face if lower.dimension else self._facets_of_tile
            for form, point, rays, forms in find_facets(lower):
                lower.facets.append((form, point))
                # A facet that is equivalent to no known face gives a new cell.
                if point not in self._faces[tile]:
                    new = Cell(lower.dimension + 1, tile, rays, point)
                    self._register(new)
                    self._forms[new] = forms
                    boundaries[new] = {}
                # Here ``lower`` is E*, ``cell`` is C* and ``matrix`` is g. The keys of
                # ``cell.signs`` are the stabilizer of C.
                cell, matrix = self.locate(tile, point)
                back = self.invert(matrix)
                boundary = boundaries[cell]
                moved = apply(back, lower.point)
                if moved not in boundary:
                    for s in cell.signs:
                        image = apply(s, moved)
                        if image not in boundary:
                            boundary[image] = multiply(s, back), lower, form
        layer = list(boundaries)
        for done, cell in enumerate(layer):
            progress(done, len(layer))
            self._orient(cell, boundaries.pop(cell))
        return layer

    def _facets_of_tile(self, vertex: Cell) -> Iterator[_Facet]:
        """
        Yield the facets of the tile that is dual to ``vertex``, a cell of dimension 0.

        First comes one facet from each orbit of the tile's stabilizer. The others follow with only
        their form and point, since they are equivalent to earlier ones and give no new cell.
        """
        tile = vertex.tile
        table = VectorTable(len(vertex.point), vertex.rays)
        # For each orbit, the point inside its first facet. This is not ``orbit.point``, which is
        # the name that the tiling gives to that facet: the centre of the tile across it.
        points = {}
        for orbit in tile.orbits:
            form = tile.form(orbit.point)
            # ``orthogonal_to`` gives the positions of the rays on which the form vanishes.
            rays = tuple(vertex.rays[slot] for slot in table.orthogonal_to(form))
            point = points[orbit] = vector_sum(rays)
            # The adjacent facets cut out this facet's own facets, of which there are none in a
            # tiled line. They are slow to find, and are needed only for a new cell. The caller
            # registers each new cell before the next yield, so ``_faces`` is up to date here.
            is_needed = point not in self._faces[tile] and self.dimension > 1
            neighbours = tile.adjacent(orbit.point) if is_needed else ()
            yield form, point, rays, [tile.form(neighbour) for neighbour in neighbours]
        # The element s of the tile's stabilizer takes the first facet of the orbit to ``facet``.
        for facet, (orbit, s) in tile.place.items():
            if facet != orbit.point:
                yield tile.form(facet), apply(s, points[orbit]), (), []

    def _facets_of_face(self, cell: Cell) -> Iterator[_Facet]:
        """Yield the facets, not at infinity, of the face of a cell of positive dimension."""
        # Each form cuts out a smaller face. Bit k of its mask says whether that face has ray k. A
        # facet needs at least ``least_rays`` rays, as that is the dimension of its span.
        least_rays = self.dimension - cell.dimension
        form_of: dict[int, Vector] = {}
        for form in self._forms[cell]:
            mask = sum(1 << k for k, value in enumerate(apply(cell.rays, form)) if not value)
            if least_rays <= mask.bit_count() < len(cell.rays):
                form_of[mask] = form
        # The facets are those of the smaller faces that lie in no other.
        maximal: list[int] = []
        for mask in sorted(form_of, key=int.bit_count, reverse=True):
            if all(mask & other != mask for other in maximal):
                maximal.append(mask)
        for mask in maximal:
            rays = tuple(ray for k, ray in enumerate(cell.rays) if mask >> k & 1)
            point = vector_sum(rays)
            if cell.tile.is_interior(point):
                forms = [form_of[other] for other in maximal if other & mask and other != mask]
                yield form_of[mask], point, rays, forms

    def _register(self, cell: Cell) -> None:
        """
        Record all faces of listed tiles that are equivalent to the face of a new cell.

        The search moves from face to face by the stabilizers of the tiles, and by crossing the
        facets that contain a face. Its closed paths (``loops``) generate the stabilizer of the
        cell. So this also sets ``cell.generators`` and ``cell.signs``, with all signs 1 until
        :meth:`_orient` corrects them.
        """
        loops: list[Matrix] = []
        pending: list[tuple[Tile, Vector, _FaceOrbit]] = []

        def add_orbit(tile: Tile, point: Vector, matrix: Matrix) -> None:
            orbit = _FaceOrbit(cell, matrix, apply(matrix, self.generic))
            # ``images`` maps each image of the point to a matrix that gives it, and ``fixing``
            # generates the matrices that fix the point.
            images, fixing = tile.stabilizer.orbit_and_stabilizer(point)
            self._faces[tile].update((image, (orbit, s)) for image, s in images.items())
            loops.extend(multiply(self.invert(matrix), multiply(s, matrix)) for s in fixing)
            pending.append((tile, point, orbit))

        add_orbit(cell.tile, cell.point, self.identity)
        # The list grows while the loop runs. It ends, as the listed tiles have finitely many faces.
        for tile, point, (_, matrix, generic_image) in pending:
            for facet in tile.facets_through(point):
                target = tile.target(facet)
                step = self._step_across(tile, facet)
                image = apply(step, point)
                known = self._faces[target].get(image)
                if known is None:
                    add_orbit(target, image, multiply(step, matrix))
                    continue
                # Two matrices take the cell to this face. Their quotient lies in the stabilizer.
                orbit, s = known
                if apply(step, generic_image) != apply(s, orbit.generic_image):
                    back = self.invert(multiply(s, orbit.matrix))
                    loops.append(multiply(back, multiply(step, matrix)))
        cell.generators, elements = generated_group(self.identity, loops)
        cell.signs = dict.fromkeys(elements, 1)

    def relative_sign(self, cell: Cell, first: Matrix, second: Matrix) -> int:
        """Return 1 if two matrices with the same image of a cell orient it alike, and else -1."""
        return cell.signs[multiply(self.invert(first), second)] if cell.is_reversed else 1

    def _orient(self, cell: Cell, boundary: _Boundary) -> None:
        """Orient a new cell: set the signs of its boundary and those of its stabilizer."""
        signs = self._boundary_signs(cell, boundary)
        cell.boundary = [(signs[k], m, lower) for k, (m, lower, _) in enumerate(boundary.values())]
        cell.walls = [form for _, _, form in boundary.values()]
        if not cell.generators:
            return
        # An element keeps the orientation if it takes one term of the boundary to another with the
        # right sign. It then does so for all terms.
        term_at = dict(zip(boundary, cell.boundary))
        sign, first, lower = cell.boundary[0]
        for s in cell.signs:
            moved = multiply(s, first)
            other_sign, other, _ = term_at[apply(moved, lower.point)]
            cell.signs[s] = sign * other_sign * self.relative_sign(lower, other, moved)
        cell.is_reversed = -1 in cell.signs.values()

    def _boundary_signs(self, cell: Cell, boundary: _Boundary) -> dict[int, int]:
        """
        Return a sign for each position in the boundary of a cell, such that the sum is a cycle.

        The boundary is a sphere. So each of its *ridges*, the cells two dimensions below ``cell``,
        lies in two terms, and must cancel there. Raise ``VerificationError`` if a ridge occurs an
        odd number of times, if the ridges do not connect the terms, or if no signs make them
        cancel.
        """
        # ``links[k]`` has a pair (j, e) for each ridge between the terms k and j. It cancels if the
        # sign of k is e times that of j.
        links: list[list[tuple[int, int]]] = [[] for _ in boundary]
        seen_once: dict[Vector, tuple[int, int, Matrix, Matrix]] = {}
        for k, (outer, lower, _) in enumerate(boundary.values()):
            for sign, inner, ridge in lower.boundary:
                point = apply(outer, apply(inner, ridge.point))
                earlier = seen_once.pop(point, None)
                if earlier is None:
                    seen_once[point] = k, sign, outer, inner
                    continue
                j, earlier_sign, earlier_outer, earlier_inner = earlier
                ratio = -sign * earlier_sign
                if ridge.is_reversed:
                    earlier_matrix = multiply(earlier_outer, earlier_inner)
                    ratio *= self.relative_sign(ridge, earlier_matrix, multiply(outer, inner))
                links[k].append((j, ratio))
                links[j].append((k, ratio))

        def neighbours(signed_term: tuple[int, int]) -> list[tuple[int, int]]:
            k, sign = signed_term
            return [(j, ratio * sign) for j, ratio in links[k]]

        # An edge is its end minus its start. In higher dimensions term 0 gets the sign 1, and
        # ``closure`` collects all the pairs (term, sign) that follow from that.
        signs = {0: -1, 1: 1} if cell.dimension == 1 else dict(closure([(0, 1)], neighbours))
        if (
            seen_once
            or len(signs) != len(boundary)
            or any(signs[j] != sign for term in signs.items() for j, sign in neighbours(term))
        ):
            raise VerificationError("the boundary of a dual cell is no sphere")
        return signs

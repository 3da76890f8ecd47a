"""
A Dirichlet cell as the only listed tile of a tiling.

The group acts on a Lorentz lattice, in which a timelike vector is chosen as the *base point*. The
*Dirichlet cell* consists of the points that are no nearer to another point of the base point's
orbit. Its images are the tiles. Each facet lies on the bisector of the base point and another orbit
point, and is named by that orbit point. A *side pairing* of a facet is a group element that takes
the cell to its neighbour across that facet. To *lift* an orbit point is to search for an element
that takes the base point there.

Some reflections fix the base point and normalise the group, and so are symmetries of the cell. A
*chamber* is a fundamental cone of the finite group that they generate, and to *fold* a point is to
move it into the chamber by reflections. The package ``dirichlet`` computes only the *folded cell*,
the part of the cell in the chamber. Here the whole cell is described.

``tiling.py`` documents the methods of a ``Tile``. Dirichlet domains and the groups that use them
hold a :class:`Tessellation`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import cache, cached_property, partial

from ..engines.dirichlet.folded_cell import FoldedCell
from ..geometry.lorentz import negative
from ..linear._kernel.table import VectorTable
from ..linear._kernel.vectors import apply, combine, multiply
from ..linear.matrices import Matrix, Vector
from ..support.kinds import Element
from ..support.progress import Progress
from ._walks import CompiledTiling
from .cone_points import cone_points
from .tiled_group import TiledGroup
from .tiling import Tile, Tiling

#: The side pairings of this many orbits of facets, the nearest ones, are lifted from their orbit
#: points. That gives the small elements that users see as generators. Later pairings are
#: conjugates or products of earlier ones where possible, which is much quicker.
_ALWAYS_LIFTED = 200


class DirichletTile(Tile):
    """The whole Dirichlet cell of which ``cell`` is the part in one chamber."""

    def __init__(self, cell: FoldedCell) -> None:
        self._cell = cell
        self._action = cell.action
        self._space = cell.action.space
        self.reflections = cell.action.symmetry.reflections
        self._inverse = cache(self._space.invert)
        #: For some facets in the chamber, a matrix of the group that takes the cell across.
        self._chamber_pairings: dict[Vector, Matrix] = {}
        super().__init__(self._space.base, cell.action.stabilizer, cell.unfolded_points)

    def form(self, facet: Vector) -> Vector:
        """Return the linear form that vanishes on the bisector and is positive on the cell."""
        return self._space.form(self._space.normal(facet))

    @cached_property
    def forms(self) -> VectorTable:
        """The forms of all the facets, by one matrix product, in a table for quick searches."""
        space = self._space
        # The form of the facet p is the form of p minus the form of the base point.
        augmented = tuple((1, *facet) for facet in self.facets)
        rows = multiply(augmented, (negative(space.height_form), *space.gram))
        return VectorTable(space.rank, rows, space.klein_frame())

    def across(self, facet: Vector) -> tuple[int, Callable[[], Element], Matrix]:
        """
        Return a side pairing: a conjugate or a product of known ones, or else a new lift.

        The result is 0, the position of the only listed tile; a function that returns the element;
        and the element's matrix.
        """
        action, space = self._action, self._space
        matrix = None
        if len(self.orbits) >= _ALWAYS_LIFTED:
            # ``folding`` is the product of reflections that takes ``facet`` to ``folded``.
            folded, folding = action.symmetry.fold_with(facet, space.identity)
            if known := self._chamber_pairings.get(folded):
                conjugate = multiply(self._inverse(folding), multiply(known, folding))
                return 0, partial(action.known_element, conjugate), conjugate
            matrix = self._product_of_steps(facet)
        if matrix is not None:
            lift: Callable[[], Element] = partial(action.known_element, matrix)
        else:
            element = action.lift_orbit_point(facet)
            lift, matrix = lambda: element, action.matrix(element)
        # This gives pairings of more facets, through its inverse and the stabilizer.
        inverse = space.invert(matrix)
        for rotation in self._stabilizer_modulo_reflections:
            self._remember_pairing(multiply(rotation, matrix))
            self._remember_pairing(multiply(rotation, inverse))
        return 0, lift, matrix

    def _product_of_steps(self, facet: Vector) -> Matrix | None:
        """Return a product of two known steps that leads across ``facet``, if there is one."""
        for other in self._cell.neighbours(facet):
            if other in self.place:
                onward = apply(self.inverse_matrix(other), facet)
                if onward in self.place:
                    return multiply(self.matrix(other), self.matrix(onward))
        return None

    def _remember_pairing(self, matrix: Matrix) -> None:
        """Conjugate a side pairing by reflections to move its facet into the chamber; store it."""
        facet = apply(matrix, self._space.base)
        folded, folding = self._action.symmetry.fold_with(facet, self._space.identity)
        if folded not in self._chamber_pairings:
            # The conjugate lies in the group, since the reflections normalise it.
            conjugate = multiply(folding, multiply(matrix, self._inverse(folding)))
            self._chamber_pairings[folded] = conjugate

    @cached_property
    def _stabilizer_modulo_reflections(self) -> list[Matrix]:
        """One matrix of the stabilizer from each coset of the reflection group that it meets."""
        symmetry = self._action.symmetry
        representatives = {}
        for matrix in self.stabilizer.matrices:
            # Each coset has exactly one element that maps the chamber to itself. We find it by
            # folding the image of a point from the interior of the chamber.
            _, canonical = symmetry.fold_with(apply(matrix, symmetry.inner_point), matrix)
            representatives[canonical] = matrix
        return list(representatives.values())

    def adjacent(self, facet: Vector) -> Iterable[Vector]:
        """Return the facets that meet ``facet`` in a face of codimension 2, not at infinity."""
        neighbours = self._cell.neighbours(facet)
        if self._space.dimension > 2:
            return neighbours
        # Only in the plane can a ridge lie at infinity, as an ideal vertex.
        return [other for other in neighbours if self._bisectors_cross(facet, other)]

    def _bisectors_cross(self, facet: Vector, other: Vector) -> bool:
        """Return whether the hyperplanes of two facets meet inside hyperbolic space."""
        space = self._space
        u, v = space.normal(facet), space.normal(other)
        return space.square(u) * space.square(v) > space.product(u, v) ** 2

    def height(self, x: Vector) -> int:
        """Return the Lorentz product with the base point, which grows with the distance."""
        return self._space.height(x)

    def anchors(self) -> list[Vector]:
        """
        Return points of the folded cell such that each face that is not at infinity has one.

        Every such face has a finite vertex, or an edge between two ideal vertices.
        """
        # ``rays(1)`` are the extreme rays of positive Lorentz square, and ``rays(0)`` the null
        # ones.
        finite_vertices = [ray.coordinates for ray in self._cell.cone.cone.rays(1)]
        return [*finite_vertices, *self._points_on_ideal_edges()]

    def _points_on_ideal_edges(self) -> Iterator[Vector]:
        """Yield a point inside each edge of the folded cell that joins two ideal vertices."""
        cone = self._cell.cone.cone
        for ray in cone.rays(0):
            start = ray.coordinates
            for neighbour in cone.neighbours(ray):
                end = neighbour.coordinates
                # The comparison takes each edge in one direction only.
                if end < start and not self._space.square(end):
                    yield combine(1, start, 1, end)

    def ideal_vertices(self) -> list[Vector]:
        return self._cell.ideal_vertices

    def vertices(self) -> list[Vector]:
        return self._cell.vertices

    def is_interior(self, x: Vector) -> bool:
        return self._space.square(x) > 0

    def fold(self, x: Vector) -> Vector:
        return self._action.symmetry.fold(x)

    def folding(self, x: Vector) -> Matrix:
        return self._action.symmetry.fold_with(x, self._space.identity)[1]

    def folded_ideal_vertices(self) -> list[Vector]:
        return self._space.nearest_first(ray.coordinates for ray in self._cell.ideal_rays())

    def touching(self, tiling: CompiledTiling, progress: Progress) -> dict[Vector, Matrix]:
        """
        Return the images of the cell that touch it outside facets, as :meth:`Tile.touching` does.

        That method walks around every vertex, and this one around far fewer. Let a tile meet the
        cell at a vertex, but in no facet. Take a shortest chain T_0, T_1, T_2, ... of neighbouring
        tiles at the vertex that leads from the cell to it. Then T_0 and T_2 are neighbours of T_1
        that share no facet. Moving T_1 to the cell takes the vertex to one where the cell itself
        has two such neighbours. Few vertices are of that kind, and only they and their equivalents
        need a walk.
        """
        cell, symmetry = self._cell, self._action.symmetry
        # The inequalities of the folded cell are: ``rank`` that bound it at the start, then the
        # walls of the chamber, then the bisectors. Both lists have an item for each inequality,
        # which is None unless that is a facet, or a wall, respectively.
        facets = [point if point in self.place else None for point in cell.points_by_index()]
        reflections: list[Matrix | None] = [None] * len(facets)
        for position, reflection in enumerate(symmetry.reflections, self._space.rank):
            reflections[position] = reflection
        vertices = tiling.vertices_with_nonadjacent_tiles(self, cell.cone.cone, facets, reflections)
        anchors = [*vertices, *self._points_on_ideal_edges()]
        # With ``True``, the points of the cell that are equivalent to these are visited too.
        return dict(tiling.touching(self, anchors, symmetry.chamber, True, progress))


class Tessellation(TiledGroup):
    """
    A group with the tiling by the images of its Dirichlet ``cell``.

    Counting the faces of the cell needs no side pairings, so the tiling is made on first use.
    """

    def __init__(self, cell: FoldedCell) -> None:
        self.cell = cell

    @cached_property
    def tiling(self) -> Tiling:
        return Tiling(self.cell.action, [DirichletTile(self.cell)])

    @property
    def tile(self) -> Tile:
        return self.tiling.tiles[0]

    def colour_key(self, normal: Vector) -> int | None:
        """
        Return a number by which to colour the facet with this ``normal`` in a picture.

        Facets that the group identifies get the same number. A wall through the base point, which
        bounds a chamber of the stabilizer and is no facet of the cell, gets ``None``.
        """
        space = self.cell.action.space
        if not space.height(normal):
            return None
        # The normal of a bisector is its orbit point minus the base point. ``place`` gives the
        # facet's orbit under the cell's stabilizer, and ``letter`` numbers these orbits.
        orbit, _ = self.tile.place[combine(1, normal, 1, space.base)]
        paired_orbit, _ = self.tile.place[orbit.partner]
        return min(orbit.letter, paired_orbit.letter)

    @cached_property
    def cone_points(self) -> list[tuple[int, Element]]:
        """For a Fuchsian group, the order and a generator of the stabilizer of each cone point."""
        finite_vertices = [x for x in self.cell.vertices if self.cell.action.space.square(x)]
        return cone_points(self.tiling, finite_vertices)

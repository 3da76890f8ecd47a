"""
The tiling that Voronoi's method gives, with a listed tile for each class of perfect forms.

A group of units acts on a lattice, and so on a space of quadratic forms on that lattice. Each
lattice vector gives a linear function on the forms, its *ray*. The rays span a convex cone. A
positive definite form is *perfect* if the rays of its shortest vectors span the whole space. The
*tile* of the form is the cone on those rays, and its *centre* is their sum. A *class* is an orbit
of perfect forms.

The *engine*, the package ``voronoi``, finds the classes with their automorphisms and their
neighbours. This module presents them as a :class:`Tiling`; ``tiling.py`` documents the methods of a
``Tile``. As there, a facet is named by the centre of the tile across it, a *ridge* is a face of
codimension 2, and *at infinity* means on the boundary of the cone. The unit groups are the callers.

For a group that acts on hyperbolic space, the cone of positive forms is the light cone. The tiles
are then carried over to the group's Lorentz lattice, so that cusps need no code of their own. So
there are two systems of coordinates: the *engine's*, and the *action's*, which a ``Tile`` uses.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache, cached_property

from sage.all import QQ, matrix

from ..actions.action import Action
from ..actions.large_stabilizer import LargeStabilizer
from ..actions.stabilizer import Stabilizer
from ..engines.voronoi.classes import PerfectClass
from ..engines.voronoi.lattice import FormLattice
from ..engines.voronoi.perfect_cone import interior_ridges
from ..finite.orbits import closure
from ..geometry.lorentz import LorentzLattice, integral_direction, vector_sum
from ..linear._kernel.vectors import apply, combine, dot, primitive, transpose
from ..linear.arrays import inverse
from ..linear.matrices import Matrix, Vector, integer_array, integer_rows
from ..support.errors import TooLargeError
from ..support.kinds import Element
from ..support.progress import Progress
from ..words.words import MAX_GENERATORS
from .tiled_group import TiledGroup
from .tiling import Tile, Tiling

#: A stabilizer with more matrices than this is kept as a stabilizer chain, and not as a list.
_LARGEST_LISTED_STABILIZER = 2000
#: Up to this many facets, the ridges of a compact tile are read from the incidences of facets and
#: rays. Past it, a convex hull is quicker.
_FEW_FACETS = 150
#: Words can hold only ``MAX_GENERATORS`` generators. A tiling is refused if that leaves fewer than
#: this many for each listed tile.
_GENERATORS_PER_TILE = 5


class PointSpace:
    """The lattice of the cone, as the ``Space`` of an action that preserves no Lorentz form."""

    def __init__(self, rank: int) -> None:
        self.rank = rank
        self.identity = integer_rows(matrix.identity(rank))

    def invert(self, isometry: Matrix) -> Matrix:
        return integer_rows(inverse(integer_array(isometry)))


class VoronoiTile(Tile):
    """The tile of the class ``perfect``. The ``rays`` are its rays in the action's coordinates."""

    def __init__(self, owner: VoronoiTiles, perfect: PerfectClass, rays: list[Vector]) -> None:
        """Make the stabilizer, and list all the facets with their linear forms."""
        self._owner = owner
        self._perfect = perfect
        self._rays = rays
        # The height is the value of the perfect form, scaled to be 1 on the rays.
        self._height_form = owner.form_to_action(perfect.coefficients)
        self._height_scale = dot(self._height_form, owner.point_to_action(perfect.rays[0]))

        action = owner.action
        # Count matrices, not units. The kernel consists of the units that act trivially on the
        # cone.
        order = perfect.order // len(action.kernel)
        elements = list(map(owner.element, perfect.automorphisms)) if order > 1 else []
        if order > _LARGEST_LISTED_STABILIZER:
            stabilizer: Stabilizer = LargeStabilizer(action, elements, rays, order)
        else:
            stabilizer = Stabilizer(action, elements)

        # The engine gives one facet from each orbit of the stabilizer. A matrix moves a facet as a
        # point, and the facet's linear form by its inverse transpose.
        moves = [(m, transpose(stabilizer.inverse(m))) for m in map(action.matrix, elements)]

        def images(facet_and_form: tuple[Vector, Vector]) -> list[tuple[Vector, Vector]]:
            facet, form = facet_and_form
            return [
                (apply(on_points, facet), apply(on_forms, form)) for on_points, on_forms in moves
            ]

        #: For the first facet of each orbit: the target's position, the element and its matrix.
        self._pairings: dict[Vector, tuple[int, Element, Matrix]] = {}
        #: The primitive linear form of each facet.
        self._form_of_facet: dict[Vector, Vector] = {}
        # A crossing has the inward normal of a facet, and a unit that moves the tile of the class
        # number ``crossing.target`` to the other side of that facet.
        for crossing in perfect.crossings:
            element = owner.element(crossing.element)
            pairing = action.matrix(element)
            facet = apply(pairing, owner.centres[crossing.target])
            form = primitive(owner.form_to_action(crossing.normal))
            self._pairings[facet] = crossing.target, element, pairing
            self._form_of_facet.update(closure([(facet, form)], images))
        super().__init__(vector_sum(rays), stabilizer, list(self._form_of_facet))

    def form(self, facet: Vector) -> Vector:
        return self._form_of_facet[facet]

    def across(self, facet: Vector) -> tuple[int, Callable[[], Element], Matrix]:
        """
        Return the listed tile's position, and the element and matrix that take it across ``facet``.

        Each facet is asked for only once, so its pairing is then forgotten.
        """
        target, element, pairing = self._pairings.pop(facet)
        return target, lambda: element, pairing

    def height(self, x: Vector) -> Fraction:
        """Return the value at ``x`` of the perfect form, scaled to be 1 on the rays of the tile."""
        return Fraction(dot(self._height_form, x), self._height_scale)

    def adjacent(self, facet: Vector) -> list[Vector]:
        """Return the facets that meet ``facet`` in a ridge that does not lie at infinity."""
        owner = self._owner
        if owner.is_compact and len(self.facets) <= _FEW_FACETS:
            return self._adjacent_by_incidence(facet)
        # The engine returns the linear forms of the adjacent facets, in its own coordinates.
        perfect = self._perfect
        normal = owner.form_to_engine(self.form(facet))
        normals = interior_ridges(owner.lattice.space, perfect.rays, perfect.coefficients, normal)
        return [self._facet_of_form[primitive(owner.form_to_action(other))] for other in normals]

    @cached_property
    def _facet_of_form(self) -> dict[Vector, Vector]:
        return {form: facet for facet, form in self._form_of_facet.items()}

    @cached_property
    def _rays_on_facet(self) -> dict[Vector, int]:
        """For each facet, the set of its rays, as the bits of an integer."""
        rays = tuple(self._rays)
        return {
            facet: sum(1 << k for k, value in enumerate(apply(rays, form)) if not value)
            for facet, form in self._form_of_facet.items()
        }

    def _adjacent_by_incidence(self, facet: Vector) -> list[Vector]:
        """Two facets meet in a ridge exactly if no third facet contains all their common rays."""
        own_rays = self._rays_on_facet[facet]
        # A ridge has codimension 2, so it has at least this many rays.
        fewest = max(len(self.centre) - 2, 1)
        common: dict[Vector, int] = {}
        for other, other_rays in self._rays_on_facet.items():
            shared = own_rays & other_rays
            if shared.bit_count() >= fewest and other != facet:
                common[other] = shared

        def is_maximal(shared: int) -> bool:
            return sum(shared & rays == shared for rays in common.values()) == 1

        return [other for other, shared in common.items() if is_maximal(shared)]

    def anchors(self) -> list[Vector]:
        """
        Return points inside the cone that are sums of a few rays, up to the stabilizer.

        A point of the closed cone is a semidefinite matrix, and is inside if it has full rank. We
        add rays, each of which raises the rank, until that is so. Every face that is not at
        infinity contains such a sum, so the tiles around these points are all that touch this one.
        """
        space = self._owner.lattice.space
        rays = list(zip(self._perfect.rays, self._rays))
        # Each sum is kept in the engine's coordinates and in the action's, with the rays in it.
        sums = [(engine_ray, ray, frozenset([ray])) for engine_ray, ray in rays]
        found = []
        seen: set[Vector] = set()
        for engine_point, point, used in sums:
            if point in seen:
                continue
            seen.update(self.stabilizer.orbit([point]))
            if space.is_interior(engine_point):
                found.append(point)
                continue
            rank = space.point_rank(engine_point)
            for engine_ray, ray in rays:
                if ray not in used:
                    larger = combine(1, engine_point, 1, engine_ray)
                    if space.point_rank(larger) > rank:
                        sums.append((larger, combine(1, point, 1, ray), used | {ray}))
        return found

    def vertices(self) -> list[Vector]:
        return self._rays

    def is_interior(self, x: Vector) -> bool:
        space = self._owner.action.space
        if isinstance(space, LorentzLattice):
            return space.square(x) > 0
        # Without a Lorentz lattice, the action's coordinates are the engine's.
        return self._owner.is_compact or self._owner.lattice.space.is_interior(x)

    def ideal_vertices(self) -> list[Vector]:
        if self._owner.is_compact:
            return []
        rays = zip(self._perfect.rays, self._rays)
        return [
            ray for engine_ray, ray in rays if not self._owner.lattice.space.is_interior(engine_ray)
        ]


class VoronoiTiles(TiledGroup):
    """
    A unit group with the tiling by the perfect forms of ``lattice``, which fall into ``classes``.

    The engine gives each unit as an integer matrix, and the function ``element`` turns such a
    matrix into an element of the group.
    """

    def __init__(
        self,
        action: Action,
        lattice: FormLattice,
        classes: Sequence[PerfectClass],
        element: Callable[[Matrix], Element],
    ) -> None:
        """Relate the two systems of coordinates. The tiles are made on first use."""
        self.action = action
        self.lattice = lattice
        self._classes = classes
        #: Turns a matrix of the engine into an element of the group.
        self.element = cache(element)
        # These matrices take points, and linear forms, from the engine's coordinates to the
        # action's. They matter only up to a positive factor.
        self._point_map = self._form_map = action.space.identity
        if isinstance(action.space, LorentzLattice):
            self._find_coordinates(action.space)

    def _engine_generators(self) -> Iterator[Matrix]:
        """Yield generators of the group, as the engine's matrices."""
        for perfect in self._classes:
            yield from perfect.automorphisms
            for crossing in perfect.crossings:
                yield crossing.element

    def _find_coordinates(self, space: LorentzLattice) -> None:
        """
        Find the linear map `X` from the engine's coordinates to the Lorentz lattice ``space``.

        If an element acts by `A` on the Lorentz lattice and by `B` on the engine's points, then
        `A X = X B`. The action is absolutely irreducible, so this determines `X` up to a factor.
        """
        # The rows of ``solutions`` span the matrices X, read by rows, that satisfy the equations of
        # the generators so far.
        one = matrix.identity(space.rank)
        solutions = matrix.identity(QQ, space.rank**2)
        generators = self._engine_generators()
        # The loop ends, since all the generators together leave only the multiples of one X.
        while solutions.nrows() > 1:
            generator = next(generators)
            in_action = matrix(self.action.matrix(self.element(generator)))
            in_engine = matrix(self.lattice.matrix(generator))
            equations = in_action.tensor_product(one) - one.tensor_product(in_engine.T)
            solutions = (solutions * equations.T).left_kernel().matrix() * solutions
        point_map = matrix(space.rank, integral_direction(solutions[0]))
        # Choose the sign that takes the cone to the half of the light cone with the base point.
        if space.height(apply(integer_rows(point_map), self._classes[0].rays[0])) <= 0:
            point_map = -point_map
        form_map = ~point_map.T
        self._point_map = integer_rows(point_map)
        self._form_map = integer_rows(form_map * form_map.denominator())

    def point_to_action(self, x: Vector) -> Vector:
        """Return a point of the engine in the action's coordinates."""
        return apply(self._point_map, x)

    def form_to_action(self, form: Vector) -> Vector:
        """Return a linear form of the engine in the action's coordinates."""
        return apply(self._form_map, form)

    def form_to_engine(self, form: Vector) -> Vector:
        """Return a linear form of the action in the engine's coordinates, made primitive."""
        return primitive(apply(transpose(self._point_map), form))

    @cached_property
    def is_compact(self) -> bool:
        """Whether no tile has a vertex at infinity."""
        return all(
            self.lattice.space.is_interior(ray) for perfect in self._classes for ray in perfect.rays
        )

    @cached_property
    def tiling(self) -> Tiling:
        """The tiling. This also sets ``centres``, from which the tiles compute their facets."""
        if len(self._classes) > MAX_GENERATORS // _GENERATORS_PER_TILE:
            raise TooLargeError(
                f"{len(self._classes)} classes of perfect forms are too many to present"
            )
        rays_by_class = [
            [primitive(self.point_to_action(ray)) for ray in perfect.rays]
            for perfect in self._classes
        ]
        self.centres = list(map(vector_sum, rays_by_class))
        tiles: list[Tile] = []
        progress = Progress("tiles")
        for perfect, rays in zip(self._classes, rays_by_class):
            progress(len(tiles), len(self._classes))
            tiles.append(VoronoiTile(self, perfect, rays))
        return Tiling(self.action, tiles)

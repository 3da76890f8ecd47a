r"""
Convex polyhedra in hyperbolic space, with exact facets and vertices.

Hyperbolic space is given by the hyperboloid model (``lorentz.py``): integer vectors with a product
`\langle x, y \rangle` that has one positive eigenvalue. A vector is *timelike*, *null* or
*spacelike* as its square `\langle x, x \rangle` is positive, zero or negative, and the null vectors
form the *light cone*. The *normal* `n` of a half-space describes it as `\langle x, n \rangle > 0`.
Timelike rays are the points of hyperbolic space, and null rays are the *ideal* points, those of its
boundary.

A polyhedron is an intersection of half-spaces, and so a convex cone. Its vertices are the extreme
rays of that cone that are timelike or null. Its facets are the facets of the cone that meet
hyperbolic space. Both are found only when they are first asked for.

The search of ``engines/dafc`` returns a :class:`HyperbolicPolyhedron`. The Dirichlet domains and
cells of ``groups`` are subclasses, which override the private methods with what they already know.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property

from sage.all import AA, QQ, ZZ, Graphics, Polyhedron, SageObject, matrix, vector
from sage.geometry.polyhedron.parent import Polyhedra
from sage.plot.plot3d.base import Graphics3d

from ..linear._kernel.vectors import apply
from ..linear.matrices import Vector
from ..plot.flat import draw_floor_plan, draw_polygon
from ..plot.projection import DrawnFacet
from ..plot.solid import draw_solid
from ..plot.style import HALF_SPACE, read_model
from ..support.kinds import BoundaryPoint, Point, Recipe, SageVector
from .bounded_cone import BoundedCone
from .convex import inner_point
from .half_space import HalfSpace
from .hermitian import HermitianLattice
from .lorentz import LorentzLattice, integral_direction
from .polygon_sides import Gluing, glued_sides
from .space import LorentzSpace, lattice_of, public_space


def require_half_space_model(space: LorentzLattice) -> HermitianLattice:
    """Return ``space``, or raise a ``ValueError`` if it is not a lattice of Hermitian forms."""
    if not isinstance(space, HermitianLattice):
        raise ValueError("this group has no rational upper half-space model; use Lorentz vectors")
    return space


def _immutable_vectors(rows: Iterable[Vector]) -> tuple[SageVector, ...]:
    return tuple(vector(ZZ, row, immutable=True) for row in rows)


class HyperbolicPolyhedron(SageObject):
    r"""
    An intersection of finitely many closed half-spaces of hyperbolic space.

    Facets and vertices are integer vectors of the :meth:`lorentz_space`. ``x in P`` tests a point
    of hyperbolic space, which may be given in any exact form.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: P = DAFCRunner(VahlenGroup(1)).run().polyhedron(); P
        Polyhedron in hyperbolic 2-space with 3 facets
        sage: [P.lorentz_space().to_half_space(x) for x in P.vertices()]
        [+Infinity, (1/2, 0.866025403784439?), (-1/2, 0.866025403784439?)]
        sage: HalfSpacePoint(0, 2) in P
        True
    """

    def __init__(self, space: LorentzLattice, normals: Iterable[Vector] = ()) -> None:
        self._space = lattice_of(space)
        self._given_normals = list(normals)

    def _repr_(self) -> str:
        return f"Polyhedron in hyperbolic {self.dimension()}-space with {self.n_facets()} facets"

    def _latex_(self) -> str:
        facets = self.n_facets()
        dimension = self.dimension()
        return rf"\bigcap_{{i=1}}^{{{facets}}} D_i \subset \mathbb{{H}}^{{{dimension}}}"

    def __reduce__(self) -> Recipe:
        return HyperbolicPolyhedron, (self._space, self._normals)

    def __contains__(self, point: Point) -> bool:
        """Return whether a point of hyperbolic space lies in the closed polyhedron."""
        form = self._space.gram_matrix() * self._space.read_point(point)
        if form.base_ring() is AA:
            return all(vector(normal) * form >= 0 for normal in self._normals)
        # For a rational point, compiled code takes the products with all the normals at once.
        return min(apply(tuple(self._normals), integral_direction(form)), default=0) >= 0

    def _half_space_normals(self) -> list[Vector]:
        """Return the normals of half-spaces that cut out the polyhedron. Some may be redundant."""
        return self._given_normals

    @cached_property
    def _cone(self) -> BoundedCone:
        """
        The cone of the half-spaces, cut down to a simplex that contains all of hyperbolic space.
        """
        return BoundedCone(self._space, self._half_space_normals())

    @cached_property
    def _faces(self) -> dict[Vector, list[Vector]]:
        """The extreme rays of each facet that meets hyperbolic space, by the facet's normal."""
        if self.is_empty():
            raise ValueError("the polyhedron is empty")
        rays_by_normal = {}
        for index, rays in self._cone.facets().items():
            coordinates = [ray.coordinates for ray in rays]
            # The facet meets hyperbolic space if its rays span a timelike vector.
            if inner_point(self._space, coordinates) is not None:
                rays_by_normal[self._cone.normals[index]] = coordinates
        return rays_by_normal

    @cached_property
    def _normals(self) -> list[Vector]:
        """The normals of the facets. An empty polyhedron keeps those that it was given."""
        return self._given_normals if self.is_empty() else list(self._faces)

    @cached_property
    def _rays(self) -> list[Vector]:
        """The vectors of the vertices, the ideal ones included, by product with the base point."""
        return self._space.nearest_first(x for x in self._cone.rays() if self._space.square(x) >= 0)

    def _colour_key(self, normal: Vector) -> Hashable:
        """Return a key that is equal for facets that are drawn in one colour; ``None`` is grey."""
        return normal

    def lorentz_space(self) -> LorentzSpace:
        r"""
        Return the hyperbolic space that the polyhedron lies in.

        OUTPUT: a :class:`LorentzSpace`, in whose coordinates the facets and vertices are given

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: BianchiGroup(1).dirichlet_domain().lorentz_space()
            Hyperbolic 3-space of a Lorentz lattice
        """
        return public_space(self._space)

    def dimension(self) -> int:
        r"""
        Return the dimension of the hyperbolic space that the polyhedron lies in.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(4).dirichlet_domain().dimension()
            5
        """
        return self._space.dimension

    def is_empty(self) -> bool:
        r"""
        Return whether the polyhedron has no interior point, as can happen to a :meth:`slice`.

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: cell = VahlenGroup(2).dirichlet_domain().cell()
            sage: [cell.slice([0, y], [[1, 0]]).is_empty() for y in (0, 1)]
            [False, True]
        """
        return self._cone.inner_point() is None

    def has_finite_volume(self) -> bool:
        r"""
        Return whether the polyhedron has finite volume.

        That is the case exactly if it meets the boundary of hyperbolic space in finitely many
        points.

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: runner = DAFCRunner(VahlenGroup(2))
            sage: [P.has_finite_volume() for P in (runner.chamber(), runner.run().polyhedron())]
            [False, True]
        """
        return not self._cone.reaches_boundary()

    def facets(self) -> tuple[SageVector, ...]:
        r"""
        Return the normals of the facets.

        OUTPUT: a tuple of integer vectors `n`. The polyhedron consists of the points `x` with
        `\langle x, n \rangle \ge 0` for all of them, in the form of the :meth:`lorentz_space`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).dirichlet_domain().facets()
            ((1, -1, 0), (0, 1, -1), (0, 1, 1))
        """
        return _immutable_vectors(self._normals)

    def half_spaces(self) -> tuple[HalfSpace, ...]:
        r"""
        Return the facets as spheres and hyperplanes of the upper half-space.

        OUTPUT: a tuple of :class:`HalfSpace` objects, in the order of :meth:`facets`. If the group
        has no upper half-space with rational coordinates, this raises a ``ValueError``.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).dirichlet_domain().half_spaces()[0]
            Outside of the sphere with centre 0 and squared radius 1
        """
        return tuple(map(require_half_space_model(self._space).half_space, self._normals))

    def _in_model(self, rays: list[Vector], model: str) -> tuple[Point, ...]:
        """Return the points of these vectors in the model that the user named."""
        if model == "lorentz":
            return _immutable_vectors(rays)
        if model in ("half_space", "half_plane"):
            return tuple(map(self._space.chart.point, rays))
        raise ValueError(f"unknown model {model!r}; choose 'lorentz' or 'half_space'")

    def vertices(self, model: str = "lorentz") -> tuple[Point, ...]:
        r"""
        Return the vertices, including the ideal ones, which lie on the boundary.

        INPUT:

        - ``model`` -- (default: ``"lorentz"``) ``"lorentz"`` or ``"half_space"``

        OUTPUT: a tuple of integer vectors of the :meth:`lorentz_space`, or of exact points of the
        upper half-space and its boundary

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: D = VahlenGroup(1).dirichlet_domain()
            sage: D.vertices()
            ((0, 1, 0), (2, 2, -1), (2, 2, 1))
            sage: D.vertices("half_space")
            (+Infinity, (1/2, 0.866025403784439?), (-1/2, 0.866025403784439?))
        """
        return self._in_model(self._rays, model)

    def ideal_vertices(self, model: str = "lorentz") -> tuple[Point, ...]:
        r"""
        Return the vertices that lie on the boundary of hyperbolic space.

        INPUT:

        - ``model`` -- (default: ``"lorentz"``) ``"lorentz"`` or ``"half_space"``

        OUTPUT: a tuple of integer null vectors, or of boundary points and infinity

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).dirichlet_domain().cell().ideal_vertices()
            ((0, 1, 0), (1, 0, 0))
        """
        return self._in_model(self._ideal_rays, model)

    @cached_property
    def _ideal_rays(self) -> list[Vector]:
        return [x for x in self._rays if not self._space.square(x)]

    def n_facets(self) -> int:
        r"""
        Return the number of facets.

        OUTPUT: an integer, which is 0 for an empty polyhedron

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: QuaternionSL2(-1, -3).dirichlet_domain().cell().n_facets()
            116
        """
        return 0 if self.is_empty() else len(self._normals)

    def n_vertices(self) -> int:
        r"""
        Return the number of vertices, including the ideal ones.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: QuaternionSL2(-1, -3).dirichlet_domain().cell().n_vertices()
            354
        """
        return len(self._rays)

    def n_ideal_vertices(self) -> int:
        r"""
        Return the number of vertices on the boundary of hyperbolic space.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: QuaternionSL2(-1, -3).dirichlet_domain().cell().n_ideal_vertices()
            50
        """
        return len(self._ideal_rays)

    def polyhedron(self) -> Polyhedron:
        r"""
        Return the polyhedron in the Klein model, where it is a Euclidean polyhedron.

        OUTPUT: a Sage ``Polyhedron`` over the rationals. Its point `y` stands for the vector
        `p_0 + \sum y_i b_i`, where `p_0` is the base point and the `b_i` are a rational basis of
        the vectors perpendicular to it. That basis is not orthonormal, so the Klein ball is an
        ellipsoid.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: BianchiGroup(1).dirichlet_domain().cell().polyhedron().f_vector()
            (1, 6, 12, 8, 1)
        """
        space = self._space
        # ``space.flag`` holds the b_i. Sage reads an inequality as its constant term and then its
        # coefficients, which are the products of the normal with p_0 and with the b_i.
        basis = (space.base, *space.flag)
        inequalities = [list(map(QQ, apply(basis, space.form(n)))) for n in self._normals]
        if self.is_empty() or not self.has_finite_volume():
            return Polyhedron(ieqs=inequalities, ambient_dim=self.dimension(), base_ring=QQ)
        # Write the vertices in the basis, and scale them so that the base point has coefficient 1.
        rows = matrix(QQ, self._rays) * matrix(QQ, basis).inverse()
        vertices = [row[1:] / row[0] for row in rows]
        # Both descriptions are known, so no hull is computed.
        return Polyhedra(QQ, self.dimension(), backend="field")(
            [vertices, [], []], [inequalities, []], Vrep_minimal=True, Hrep_minimal=True
        )

    def slice(
        self, origin: BoundaryPoint, directions: Sequence[BoundaryPoint]
    ) -> HyperbolicPolyhedron:
        r"""
        Return the exact intersection with the half-space above an affine subspace of the boundary.

        This is the way to look at a polyhedron of dimension 4 or more.

        INPUT:

        - ``origin`` -- a point of the subspace: a boundary point, or the list of its coordinates
        - ``directions`` -- a list of linearly independent boundary points, which span its
          directions

        OUTPUT: a :class:`HyperbolicPolyhedron`, of one dimension more than there are directions. It
        has its own coordinates: ``origin`` is 0, and the axes are the directions made
        perpendicular.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = QuaternionSL2(-1, -3)
            sage: i, j, k = G.coefficient_algebra().gens()
            sage: G.dirichlet_domain().cell().slice(i/4, [1, j])
            Polyhedron in hyperbolic 3-space with ... facets
        """
        space = require_half_space_model(self._space)
        # ``space.slice`` returns the lattice of the smaller space and the restricted normals.
        return HyperbolicPolyhedron(*space.slice(self._normals, origin, directions))

    def plot(self, model: str | None = None, **options: object) -> Graphics:
        r"""
        Return a picture of a polygon, or the floor plan of a polyhedron of dimension 3.

        The floor plan shows the facets that face down, as seen from infinity. In higher dimensions,
        draw a :meth:`slice`.

        INPUT:

        - ``model`` -- ``"half_plane"``, ``"disc"`` or ``"klein"``, in any usual spelling, Sage's
          ``"UHP"``, ``"PD"`` and ``"KM"`` among them; by default the first if the group has an
          upper half-plane with rational coordinates, and otherwise the disc. In dimension 3 the
          default is the floor plan, and the last two give :meth:`plot3d`.
        - ``options`` -- any of the following keywords:

          - ``color``, ``alpha``, ``fill`` -- the look of the inside
          - ``edgecolor``, ``thickness``, ``linestyle`` -- the look of the sides
          - ``labels``, ``arrows`` -- whether sides that the group glues get one number, and arrows
            that the gluing keeps. A side too short for them has only its colour. A floor plan has
            numbers only on request.
          - ``boundary`` -- whether to draw the boundary of hyperbolic space
          - ``zorder``, ``legend_label`` and the options of ``show``

        OUTPUT: a ``Graphics`` object

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).gamma0(11).dirichlet_domain().plot(model="disk", color="gold")
            Graphics object consisting of ... graphics primitives
            sage: BianchiGroup(19).dirichlet_domain().plot()
            Graphics object consisting of ... graphics primitives
        """
        facets = self._drawn_facets()
        if self.dimension() == 2:
            # Each class lists directed sides that the group identifies.
            side_classes = glued_sides(self._space, self._faces, self._gluings())
            return draw_polygon(self._space, facets, side_classes, model, options)
        if read_model(model, HALF_SPACE) == HALF_SPACE:
            return draw_floor_plan(self._space, facets, options)
        return draw_solid(self._space, facets, model, options)

    def plot3d(self, model: str | None = None, **options: object) -> Graphics3d:
        r"""
        Return a picture in space of a polyhedron of dimension 3.

        Facets that the group identifies share a colour, and a domain's walls through the base point
        are grey. Vertical walls are translucent.

        INPUT:

        - ``model`` -- ``"half_space"``, ``"ball"`` or ``"klein"``; by default the first if the
          group has an upper half-space with rational coordinates, and otherwise the ball
        - ``options`` -- those of :meth:`plot` and of Sage's viewers. By default the boundary of
          hyperbolic space is drawn if there is an ideal vertex.

        OUTPUT: a ``Graphics3d`` object

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: BianchiGroup(7).dirichlet_domain().plot3d(figsize=2)
            Graphics3d Object
            sage: BianchiGroup(7).dirichlet_domain().cell().plot3d("ball", opacity=0.8, figsize=2)
            Graphics3d Object
        """
        return draw_solid(self._space, self._drawn_facets(), model, options)

    def _gluings(self) -> list[Gluing]:
        """
        Return pairs of a facet's normal and a matrix that glues a part of that facet to a side.

        A plain polygon has none. The subclasses for fundamental domains return their side pairings.
        """
        return []

    def _drawn_facets(self) -> list[DrawnFacet]:
        """Return the facets to draw, or raise a ``ValueError`` if there can be no picture."""
        if self.dimension() > 3:
            raise ValueError(
                f"a polyhedron of dimension {self.dimension()} has no picture; "
                "draw a slice(origin, directions) with one or two directions"
            )
        if not self.has_finite_volume():
            raise ValueError("only a polyhedron of finite volume is drawn; try BF().plot()")
        return [
            DrawnFacet(normal, rays, self._colour_key(normal))
            for normal, rays in self._faces.items()
        ]

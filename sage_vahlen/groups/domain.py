"""
The exact fundamental domain of a group on hyperbolic space, as users see it.

The Dirichlet cell of the base point consists of the points that no other point of its orbit is
closer to. The finite stabilizer of the base point maps the cell to itself, so the fundamental
domain is the part of the cell in one chamber of the stabilizer.

The cell is built and proved elsewhere, and arrives here in a ``Tessellation``.
``G.dirichlet_domain()`` wraps that in a :class:`DirichletDomain`, which adds the side pairings, the
reduction of points and the certificate to the methods of a polyhedron.

Hyperbolic space is the set of the rays of positive square (*timelike* rays) of a *Lorentz lattice*,
an integer lattice of signature `(1, n)`. The rays of square 0 (*null* rays) are its boundary. The
*base point* is a fixed timelike vector. A *chamber* is a cone at the base point that is a
fundamental domain of the stabilizer, and its facets are its *walls*. A half-space is given by its
*normal*, a lattice vector.

A ``Tessellation`` is the tiling of the space by the images of the cell. It stores only the *folded
cell*, the part of the cell in a fundamental cone of a finite reflection group `W`; to *fold* a
point is to reflect it into that cone. The group `W` consists of symmetries of the cell that need
not lie in our group. Its cone only saves work, and is in general not the chamber.

A domain may be centred at any rational point. The *own base point* of a group is the default one.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Any, Protocol, cast

from sage.all import AA, ZZ, Integer, latex, vector

from ..actions.lorentz_action import ActingGroup, action_of
from ..engines.dafc.certificate import write_certificate
from ..engines.dirichlet.folded_cell import FoldedCell
from ..engines.dirichlet.volume import VolumeEstimate, estimate_volume
from ..engines.dirichlet.witness import cell_generators, cell_witness
from ..geometry.lorentz import integral_direction, nearby_rational
from ..geometry.polygon_sides import Gluing
from ..geometry.polyhedron import HyperbolicPolyhedron
from ..linear._kernel.vectors import apply
from ..linear.matrices import Matrix, Vector
from ..support.errors import FileFormatError
from ..support.exact import flag, integer
from ..support.files import FilePath, require_writable
from ..support.kinds import Element, Point, Recipe
from ..tiling.dirichlet_tile import Tessellation
from ..tiling.recentring import recentred
from ..tiling.sides import SidePairing, side_pairings
from ..words.words import evaluate
from .cell import DirichletCell
from .matrix_element import MatrixElement

#: An irrational point is first rounded to this many bits. The number is doubled until the element
#: that reduces the rounded point also reduces the exact one.
_FIRST_BITS = 30


class GroupWithDomain(ActingGroup, Protocol):
    """What a domain needs of its ``HyperbolicGroup``, whose module imports this one."""

    _tessellation: Tessellation | None

    def dirichlet_domain(self, max_covolume: object = ...) -> DirichletDomain: ...
    def _domain(self, base: Vector, build: Callable[[], Tessellation]) -> DirichletDomain: ...


class DirichletDomain(HyperbolicPolyhedron):
    r"""
    A fundamental domain: the part of the Dirichlet :meth:`cell` in a chamber of the stabilizer.

    It is exact, and proved to belong to the whole group.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: D = BianchiGroup(19).dirichlet_domain(); D
        Dirichlet domain of SL_2(Z[(1 + sqrt(-19))/2])
        sage: D.cell().n_facets(), D.stabilizer_order(), D.n_ideal_vertices()
        (..., 2, 1)
    """

    def __init__(self, group: GroupWithDomain, tessellation: Tessellation) -> None:
        self._group = group
        self._tessellation = tessellation
        self._folded = tessellation.cell
        self._action = self._folded.action
        super().__init__(self._action.space)
        self._cell = DirichletCell(tessellation, self)

    def _repr_(self) -> str:
        if self._is_about_own_base_point():
            return f"Dirichlet domain of {self._group}"
        return (
            f"Dirichlet domain of {self._group} about {self._space.chart.point(self._space.base)}"
        )

    def _is_about_own_base_point(self) -> bool:
        """Return whether the centre ``base`` of the cell is the group's default, ``origin``."""
        return self._space.base == self._space.origin

    def _latex_(self) -> str:
        return rf"\mathcal{{F}}\left({latex(self._group)}\right)"

    def __reduce__(self) -> Recipe:
        # Each facet is the bisector of the base point and a point of its orbit. These points are
        # stored for the whole cell, and not only for the folded one, so that the file does not
        # depend on the reflection group. The 1 below is the version of the format.
        points = self._folded.unfolded_points
        space = self._space
        if self._is_about_own_base_point():
            return _load_domain, (1, self._group, space.coordinate_system(), points)
        return _load_recentred, (self._group.dirichlet_domain(), space.gram, space.base, points)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, DirichletDomain)
            and self._space.coordinate_system() == other._space.coordinate_system()
            and self._group == other._group
        )

    def __hash__(self) -> int:
        return hash(self._group)

    def _half_space_normals(self) -> list[Vector]:
        """
        Return the normals of the chamber's walls and of the cell's facets, for the base class.
        """
        return [*self._action.walls, *self._folded.normals]

    def _colour_key(self, normal: Vector) -> Hashable:
        """Return a key for colouring pictures. Facets that the group identifies have equal keys."""
        return self._tessellation.colour_key(normal)

    def _gluings(self) -> list[Gluing]:
        """Return the side pairings as pairs of the normal of a facet and an integer matrix."""
        return [
            (tuple(map(int, normal)), element.lorentz_matrix())
            for normal, element in self.side_pairings()
        ]

    def _element_into_domain(self, x: Vector) -> Element:
        """Return an element that takes the timelike lattice vector ``x`` into the closed domain."""
        action = self._action
        reduction = self._tessellation.reduction
        # The word spells an element g whose inverse takes x into the cell, and ``into_cell`` is the
        # matrix of that inverse. ``raw_element`` gives the element of each letter of the word.
        word, into_cell = reduction.reduce(x)
        g = evaluate(word, reduction.raw_element, action.one)
        in_cell = apply(into_cell, x)

        # Some element of the stabilizer takes the point on into the chamber, where the linear forms
        # of all the walls are nonnegative.
        walls = tuple(map(self._space.form, action.walls))
        into_chamber = next(
            isometry
            for isometry in action.stabilizer.matrices
            if min(apply(walls, apply(isometry, in_cell)), default=0) >= 0
        )
        # ``elements`` maps a matrix to its group element. Of g and -g, which act alike,
        # ``choose_sign`` picks one.
        return action.choose_sign(action.stabilizer.elements[into_chamber] * ~g)

    def group(self) -> GroupWithDomain:
        r"""
        Return the group that this is a fundamental domain of.

        OUTPUT: the group whose ``dirichlet_domain()`` was called

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(3).dirichlet_domain().group()
            SL_+(Gamma_3(Z))
        """
        return self._group

    def cell(self) -> DirichletCell:
        r"""
        Return the Dirichlet cell, which is the union of the domain's images under the stabilizer.

        OUTPUT: a :class:`DirichletCell`

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).dirichlet_domain().cell()
            Dirichlet cell with 4 facets and 4 vertices, 2 of them ideal
        """
        return self._cell

    def stabilizer_order(self) -> Integer:
        r"""
        Return the number of isometries in the group that fix the base point.

        OUTPUT: a positive integer. Elements that act alike, such as `g` and `-g`, count once.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: QuaternionSL2(-1, -1).dirichlet_domain().stabilizer_order()
            64
        """
        return ZZ(len(self._action.stabilizer.matrices))

    def side_pairings(self) -> list[SidePairing]:
        r"""
        Return the elements that take a side of the domain onto a side.

        A facet may consist of several sides, each with its own element. The sides in the walls of
        the chamber are paired by elements of the stabilizer. So the list alone generates the group,
        modulo the elements that act trivially, such as `-1`.

        OUTPUT: a list of :class:`SidePairing` objects, each with the ``normal`` of the facet that
        the side lies in and the ``element``

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: D = VahlenGroup(1).dirichlet_domain()
            sage: [side.element.entries() for side in D.side_pairings()]
            [(0, -1, 1, 0), (1, -1, 0, 1), (1, 1, 0, 1)]
        """
        return list(side_pairings(self._action, self._tessellation.tile, self._faces))

    def reduce_point(self, point: Point) -> tuple[Any, Any]:
        r"""
        Return the image of a point in the closed domain, and an element that takes it there.

        INPUT:

        - ``point`` -- an exact point: a :class:`HalfSpacePoint`, a timelike vector of the Lorentz
          lattice (or a list or tuple of its coordinates), or in the hyperbolic plane a complex
          number

        OUTPUT: a pair ``(g(point), g)``, where ``g`` is in the group. The image has the form of
        ``point``, except that a list or tuple gives a vector.

        ALGORITHM:

        While the point lies beyond a facet of the cell, the pairing of that facet moves it closer
        to the base point. Then an element of the stabilizer moves it into the domain.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: D = VahlenGroup(1).dirichlet_domain()
            sage: point, g = D.reduce_point(HalfSpacePoint(355/113, 1/10^6)); point in D
            True
            sage: point.height, g(HalfSpacePoint(355/113, 1/10^6)) == point
            (1000000/12769, True)
            sage: D.reduce_point(3 + I/7)[0], 2*I in D
            (7*I, True)
        """
        x = self._space.read_point(point)
        if x.base_ring() is not AA:
            element = self._element_into_domain(integral_direction(x))
        else:
            # Reduce ever closer rational points. This ends, because the tiling is locally finite:
            # every closed tile that comes near enough to x contains x.
            bits = _FIRST_BITS
            while True:
                element = self._element_into_domain(nearby_rational(self._space, x, bits))
                if element.lorentz_matrix() * x in self:
                    break
                bits *= 2
        if isinstance(point, list | tuple):
            point = vector(point)
        return cast(MatrixElement, element)(point), element

    def numerical_volume(self, samples: int = 2**19) -> VolumeEstimate:
        r"""
        Return an estimate of the volume by numerical integration. It is not proved.

        This is a check on the group's exact ``covolume()``, which comes from a formula.

        INPUT:

        - ``samples`` -- (default: `2^{19}`) the number of directions to sample, at least 32

        OUTPUT: a :class:`VolumeEstimate`, which is the pair of the estimate and its standard error

        ALGORITHM:

        The cell is star-shaped about the base point, so its volume is an integral over the
        directions there. The directions are taken from scrambled Sobol sequences. Dividing by
        :meth:`stabilizer_order` gives the volume of the domain.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = QuaternionSL2(-1, -3)
            sage: estimate = G.dirichlet_domain().numerical_volume()
            sage: round(estimate.value, 1), G.covolume().n(digits=3)
            (1.1, 1.14)
        """
        return estimate_volume(self._folded, int(integer(samples, "samples", least=32)))

    def abelian_invariants(self, projective: bool = False) -> tuple[Integer, ...]:
        r"""
        Return the invariants of the group's abelianisation, from this domain's own pairings and
        ridges.

        For a subgroup this is a check on its ``abelian_invariants``, which come from cosets.

        INPUT:

        - ``projective`` -- boolean (default: ``False``); whether to divide the group by its scalars
          first

        OUTPUT: a tuple of the orders of cyclic factors, with 0 for an infinite one

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: H = BianchiGroup(1).gamma0(3)
            sage: H.dirichlet_domain().abelian_invariants() == H.abelian_invariants()
            True
        """
        return self._tessellation.presentation.abelian_invariants(flag(projective, "projective"))

    def save_certificate(self, path: FilePath) -> None:
        r"""
        Write a certificate that the stabilizer and the cell's pairings generate the whole group.

        :func:`verify_certificate` checks the file without repeating the search. The cell is always
        the one about the group's own base point. For a subgroup that is not given by congruences,
        the file only proves finite index in the ambient group.

        INPUT:

        - ``path`` -- the name of the JSON file to write

        OUTPUT: ``None``

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: path = tmp_filename(ext=".json")
            sage: VahlenGroup(1).dirichlet_domain().save_certificate(path)
            sage: verify_certificate(path)
            'proved: the generators generate the whole group (2 generators of SL_+(Gamma_1(Z)))'
        """
        if not self._is_about_own_base_point():
            return self._group.dirichlet_domain().save_certificate(path)
        require_writable(path)
        group = self._group
        # The witness is the data from which the checker proves that the generators generate the
        # whole group. It is of use only if the checker can test membership in the group. In a
        # subgroup that is not given by congruences, that would need the solution of the word
        # problem, on which the checker must not rely. Then ``_certified_group`` is the ambient one.
        witness = cell_witness(self._folded) if group._certified_group() is group else None
        write_certificate(path, group, cell_generators(self._folded), witness)


def _load_domain(
    version: int, group: GroupWithDomain, coordinates: Any, points: list[Vector]
) -> DirichletDomain:
    """
    Rebuild a saved domain about the group's own base point. Stored files name this function.

    ``points`` are the orbit points whose bisectors are the facets of the cell, in the lattice and
    with the base point that ``coordinates`` describe. They are trusted: a group that has no domain
    yet adopts this one without proving it again. ``version`` numbers the format of these arguments.
    It is always 1, and is not read.
    """
    action = action_of(group)
    if coordinates != action.space.coordinate_system():
        # The group now has another lattice or base point than when it was saved, as can happen with
        # another version of PARI. The saved points are then ignored, and the domain is computed
        # anew, with no limit on its size.
        return group.dirichlet_domain(max_covolume=float("inf"))
    if group._tessellation is None:
        # The file has the points of the whole cell. The folded cell needs only those in W's cone.
        folded = action.space.nearest_first(set(map(action.symmetry.fold, points)))
        group._tessellation = Tessellation(FoldedCell(action, folded))
    return group.dirichlet_domain()


def _load_recentred(
    known: DirichletDomain, gram: Matrix, base: Vector, points: list[Vector]
) -> DirichletDomain:
    """
    Rebuild a saved domain about the point ``base``. Stored files name this function.

    ``known`` is the domain about the group's own base point. ``points`` are the orbit points of
    ``base`` whose bisectors are the facets of the cell, in the lattice with the Gram matrix
    ``gram``. They are trusted, as in :func:`_load_domain`. If the lattice has changed, ``base`` has
    lost its meaning too, so the domain cannot be computed anew.
    """
    if gram != known._space.gram:
        raise FileFormatError("the domain was saved in another Lorentz lattice than its group has")
    # ``recentred`` gives the group's action with ``base`` as its base point. Its reflection group W
    # is trivial, so the points need no folding.
    cell = FoldedCell(recentred(known._tessellation, base), points)
    # ``_domain`` returns the group's domain about ``base``; the function builds its tiling.
    return known.group()._domain(base, lambda: Tessellation(cell))

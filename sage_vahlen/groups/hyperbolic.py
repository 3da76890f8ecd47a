"""
The geometry of a discrete group that acts on hyperbolic space.

Such a group has a covolume, cusps and a Dirichlet domain, and in low dimensions a signature, a
SnapPy manifold or Hecke operators. The covolume comes from a formula. Nearly all the rest comes
from the *tessellation*, which is the tiling of the space by the images of the Dirichlet cell.
``engines/dirichlet`` builds it when it is first needed, and the group keeps it.

Hyperbolic space is the set of the rays of positive square (*timelike* rays) of a *Lorentz lattice*,
an integer lattice of signature `(1, n)`. The rays of square 0 (*null* rays) are its boundary. The
*base point* is a fixed timelike vector. The *Dirichlet cell* consists of the points that are at
least as close to the base point as to any other point of its orbit.

A *whole group* consists of all the units of an order, or of those of reduced norm 1. Every subgroup
lies in one whole group, its *ambient group*. Whole groups (``models/``) and subgroups
(``subgroups/``) both inherit this class, and answer its *hooks*, the private methods at its top,
each in their own way.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import singledispatch
from typing import TYPE_CHECKING, cast

from sage.all import AA, QQ, ZZ, Integer, cached_method, pi
from sage.symbolic.expression import Expression

from ..actions.lorentz_action import LorentzAction
from ..engines.dirichlet.construction import Construction, announce_if_long
from ..geometry.lorentz import integral_direction, nearby_rational
from ..geometry.moebius import in_the_form_of
from ..geometry.space import LorentzSpace, public_space
from ..linear._kernel.vectors import primitive
from ..linear.matrices import Vector
from ..support.checkpoint import Checkpoint
from ..support.errors import TooLargeError
from ..support.exact import flag, positive_number
from ..support.files import FilePath
from ..support.kinds import Algebra, Element, Given, Point
from ..tiling.dirichlet_tile import Tessellation
from ..tiling.recentring import recentred
from .cusp import Cusp
from .domain import DirichletDomain
from .hooks import CosetKey
from .model import Model
from .snappy_bridge import snappy_manifold
from .tiled import GroupWithTiling

#: For each dimension of hyperbolic space, the largest covolume for which a domain is built. Past it
#: the group raises a ``TooLargeError``, unless the user gives a larger ``max_covolume``.
MAX_COVOLUME = {2: 300_000, 3: 300_000, 4: 10_000, 5: 10_000}
#: The same limit for the dimensions above 5.
MAX_COVOLUME_ABOVE = 3_000


@singledispatch
def make_hecke_module(group: object, *settings: object) -> Given:
    """
    Return ``group.hecke_module(*settings)``.

    The subpackage ``hecke`` registers the implementation, because it cannot be imported here.
    """
    raise NotImplementedError


class HyperbolicGroup(GroupWithTiling):
    r"""
    A discrete group of isometries of hyperbolic space.

    A whole group has a fundamental domain of finite volume, and so has a subgroup of finite index.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: G = QuaternionSL2(-1, -3)
        sage: G.covolume(), G.ncusps(), G.abelian_invariants(projective=True)
        (91/96*zeta(3), 4, (2, 2, 2, 2, 4))
    """

    #: How the ambient group acts. A whole group sets it, and its subgroups share it.
    _model: Model
    #: The tiling by this group's own Dirichlet cell, once it has been built or loaded.
    _tessellation: Tessellation | None = None
    #: The layer ``hecke`` keeps here what all the Hecke modules of the group share.
    _hecke_pair: Given = None

    if TYPE_CHECKING:
        # The ambient group and the subgroups act on hyperbolic space too.

        def ambient(self) -> HyperbolicGroup: ...
        def subgroup(self, definition: object, key: CosetKey | None = None) -> HyperbolicGroup: ...

        # Whole groups and subgroups both answer these hooks.

        def from_vahlen(self, m: Element) -> Element:
            """Return the element of this group that is the same isometry as a Vahlen matrix."""

        def _action(self) -> LorentzAction:
            """Return the action of this group on the Lorentz lattice, always the same object."""

        def _covolume(self) -> Expression:
            """Return the exact covolume. Each family has its own formula."""

        def _cusps(self) -> list[Cusp]:
            """Return one cusp from each orbit, always the same objects in the same order."""

        def _locate_cusp(self, x: Vector) -> tuple[Cusp, Element]:
            """
            Return the one of the ``_cusps`` in the orbit of the null vector ``x``, and an element
            that takes that cusp to ``x``.
            """

    # These hooks have a default, which a group replaces if it knows better.

    def _rough_covolume(self) -> float:
        """
        Return an estimate of the covolume, which only decides whether a domain is attempted.

        A group replaces this hook if its exact covolume is slow to compute, or needs the domain.
        """
        try:
            return float(self.covolume().n())
        except OverflowError:
            return float("inf")

    def _cone_points(self) -> list[Integer]:
        """
        Return the orders of the elliptic points on the quotient of the hyperbolic plane.

        A subgroup reads them from its cosets instead, and so needs no domain of its own.
        """
        return [ZZ(order) for order, _ in self._tessellate().cone_points]

    def _kernel(self) -> Sequence[Element]:
        """Return the elements that act trivially on hyperbolic space, the identity first."""
        return self._action().kernel

    def _tessellate(
        self, max_covolume: object = None, checkpoint: FilePath | None = None
    ) -> Tessellation:
        """
        Return the tiling by the Dirichlet cell of the base point, which is built on the first call.

        The arguments are the user's, as for :meth:`dirichlet_domain`.
        """
        space = self._action().space
        limit: float = MAX_COVOLUME.get(space.dimension, MAX_COVOLUME_ABOVE)
        if max_covolume is not None:
            limit = positive_number(max_covolume, "max_covolume")
        if self._tessellation is None and (covolume := self._rough_covolume()) > limit:
            raise TooLargeError(
                f"the covolume is about {covolume:.3g}, over the limit of {limit:g} for a domain "
                f"in dimension {space.dimension}; dirichlet_domain(max_covolume=...) raises the "
                "limit"
            )

        saved = None if checkpoint is None else Checkpoint(checkpoint, "domain", self, space.base)
        if self._tessellation is None:
            announce_if_long(self._action(), covolume)
            self._tessellation = Tessellation(Construction(self._action(), saved).run())
        elif saved is not None and saved.load() is None:
            # The cell is known already, but the user expects a file to resume from. It holds the
            # orbit points that give facets, nearest first, and as the bound of the search the
            # Lorentz product (``height``) of the farthest one with the base point.
            points = self._tessellation.cell.facet_points()
            saved.save((space.height(points[-1]), points))
        return self._tessellation

    @cached_method
    def _domains(self) -> dict[Vector, DirichletDomain]:
        """Return the dictionary in which the group keeps its domains, by their base points."""
        return {}

    def _domain(self, base: Vector, build: Callable[[], Tessellation]) -> DirichletDomain:
        """Return the domain about ``base``. If it is new, ``build`` is called for its tiling."""
        if base not in self._domains():
            self._domains()[base] = DirichletDomain(self, build())
        return self._domains()[base]

    def _read_base_point(self, point: Point) -> Vector:
        """Return a user's base point as a lattice vector; equal points give equal vectors."""
        space = self._action().space
        x = space.read_point(point)
        if x.base_ring() is AA:
            raise ValueError(
                f"{point} is irrational in the Lorentz lattice, and a base point must be rational; "
                f"the vector {nearby_rational(space, x, 5)} is one nearby"
            )
        # The vector of the group's own base point need not be primitive.
        direction = integral_direction(x)
        return space.base if direction == primitive(space.base) else direction

    def _find_cusp(self, x: Point) -> tuple[Cusp, Element]:
        """
        Return the listed cusp in the orbit of ``x``, and an element that takes that cusp to ``x``.

        The boundary point ``x`` may have any form that users give.
        """
        return self._locate_cusp(self._action().space.read_cusp(x))

    def _reverses_orientation(self) -> bool:
        """Return whether some element reverses orientation, as none of reduced norm 1 does."""
        # ``has_norm_one`` says that the ambient group has only units of reduced norm 1.
        return not self._ring.has_norm_one and any(
            g.lorentz_matrix().det() < 0 for g in self.gens()
        )

    @cached_method
    def _vahlen_part(self) -> HyperbolicGroup:
        """
        Return the subgroup of the quaternion matrices that are integral as Vahlen matrices.

        An isometry of hyperbolic 5-space that is a two by two matrix of quaternions is also one
        over the Clifford algebra with three generators, its *Vahlen matrix*. We keep the elements
        for which that matrix has integer coefficients. The ambient group must be
        ``QuaternionSL2(-1, -1)``. ``DAFCRunner`` searches for generators in this subgroup if it is
        given ``method=1``, which is Method 1 of Kiefer's paper.
        """
        return cast(HyperbolicGroup, self._factory.vahlen_part(self))

    def lorentz_space(self) -> LorentzSpace:
        r"""
        Return the integer lattice of signature `(1, n)` that the group acts on.

        Hyperbolic `n`-space is the set of its timelike rays. An element acts by its
        ``lorentz_matrix()``.

        OUTPUT: a :class:`LorentzSpace`

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: L = QuaternionSL2(-2, -5).lorentz_space()
            sage: L.dimension(), L.gram_matrix().diagonal()
            (5, [0, 0, -2, -4, -10, -20])
        """
        return public_space(self._action().space)

    def stabilizer(self) -> list[Element]:
        r"""
        Return the elements of the group that fix the base point.

        They form a finite group, which Kiefer's paper calls `SU_+`.

        OUTPUT: a list of all those elements. It has both `g` and `-g`, although they act alike.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: sorted(g.order() for g in VahlenGroup(1).stabilizer())
            [1, 2, 4, 4]
            sage: len(VahlenGroup(4).stabilizer())
            32
        """
        action = self._action()
        # ``stabilizer`` has one element for each isometry, and ``kernel`` all that act as 1.
        return [g * k for k in action.kernel for g in action.stabilizer.elements.values()]

    def dirichlet_domain(
        self,
        max_covolume: object = None,
        checkpoint: FilePath | None = None,
        base_point: Point = None,
    ) -> DirichletDomain:
        r"""
        Return an exact fundamental domain of the group.

        The Dirichlet cell consists of the points that are at least as close to the base point as
        to any other point of its orbit. The domain is the part of the cell in a fundamental cone of
        the base point's stabilizer. The group keeps it, and ``gens`` and other methods use it.

        INPUT:

        - ``max_covolume`` -- a positive number; a group of larger covolume raises a
          :class:`TooLargeError` at once. The default is 300000 in dimensions 2 and 3, 10000 in
          dimensions 4 and 5, and 3000 above.
        - ``checkpoint`` -- (optional) the name of a file that the state of the computation is saved
          in. If the file exists, the computation resumes from it.
        - ``base_point`` -- (default: the group's own base point) the centre of the cell: an exact
          point in any form, or a vector of the Lorentz lattice. It must be rational in that
          lattice, and may be fixed by elements. The domain about the group's own base point is
          found first, and only that computation uses the checkpoint.

        OUTPUT: a :class:`DirichletDomain`

        ALGORITHM:

        A cone is cut by the bisectors of orbit points, until it has finite volume and its facets
        are paired. By Poincaré's polyhedron theorem it is then the cell of the subgroup that the
        pairings generate. A last search, which shows that no orbit point was missed, proves that
        this subgroup is the whole group. Only exact arithmetic decides.

        REFERENCES:

        - J. G. Ratcliffe, *Foundations of Hyperbolic Manifolds*

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: QuaternionSL2(-1, -3).dirichlet_domain().cell()
            Dirichlet cell with 116 facets and 354 vertices, 50 of them ideal

        The classical domain of the modular group is the cell of the point `2i`::

            sage: D = VahlenGroup(1).dirichlet_domain(base_point=2*I)
            sage: D.stabilizer_order(), D.ideal_vertices("half_space")
            (1, (+Infinity,))
        """
        own_base = self._action().space.base
        base = own_base if base_point is None else self._read_base_point(base_point)
        known = self._tessellate(max_covolume, checkpoint)
        if base == own_base:
            return self._domain(base, lambda: known)
        # ``recentred`` is the action with the new base point. It finds orbit points from the known
        # tiling.
        return self._domain(base, lambda: Tessellation(Construction(recentred(known, base)).run()))

    def covolume(self) -> Expression:
        r"""
        Return the hyperbolic volume of a fundamental domain, for the curvature `-1`.

        OUTPUT: an exact symbolic expression; ``.n()`` evaluates it. A subgroup of infinite index
        gives ``oo``.

        ALGORITHM:

        Each family has a formula in values of zeta functions and `L`-functions. For a subgroup it
        is multiplied by the index as a group of isometries.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: [VahlenGroup(n).covolume() for n in (1, 2, 3, 4)]
            [1/3*pi, 1/3*catalan, 1/72*pi^2, 7/96*zeta(3)]
            sage: VahlenGroup(1).gamma0(11).covolume()
            4*pi
        """
        return self._covolume()

    def cusps(self) -> list[Cusp]:
        r"""
        Return one cusp from each orbit of the group.

        A cusp is a boundary point that parabolic elements fix.

        OUTPUT: a list of :class:`Cusp` objects, which is empty if the quotient is compact

        ALGORITHM:

        The orbits of a whole group are those of the ideal vertices of its tiles. Each of them
        splits into orbits of a subgroup, which correspond to the orbits of the cusp's stabilizer on
        the cosets.

        EXAMPLES:

        A Bianchi group has a cusp for each ideal class::

            sage: from sage_vahlen import *
            sage: BianchiGroup(5).cusps()
            [Cusp at +Infinity, Cusp at 1/2*a + 1/2]
        """
        return list(self._cusps())

    def ncusps(self) -> Integer:
        r"""
        Return the number of orbits of :meth:`cusps`.

        OUTPUT: a nonnegative integer

        EXAMPLES:

        The class number of `\QQ(\sqrt{-23})` is 3::

            sage: from sage_vahlen import *
            sage: BianchiGroup(23).ncusps()
            3
        """
        return ZZ(len(self._cusps()))

    def reduce_cusp(self, x: Point) -> Point:
        r"""
        Return the point among the :meth:`cusps` that lies in the orbit of a given cusp.

        INPUT:

        - ``x`` -- a cusp: a rational boundary point, ``oo``, a null vector of the Lorentz lattice,
          a :class:`Cusp`, or one of Sage's cusps

        OUTPUT: a boundary point. If ``x`` is a :class:`Cusp` or one of Sage's, so is the result.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).gamma0(11).reduce_cusp(Cusp(3, 22))
            Infinity
            sage: G = BianchiGroup(5)
            sage: G.reduce_cusp((1 + G.coefficient_algebra().gen())/3)
            1/2*a + 1/2
        """
        cusp = self._find_cusp(x)[0]
        return cusp if isinstance(x, Cusp) else in_the_form_of(x, cusp.point())

    def are_equivalent(self, x: Point, y: Point, trans: bool = False) -> bool | Element:
        r"""
        Return whether an element of the group takes one cusp to another.

        INPUT:

        - ``x``, ``y`` -- cusps, as for :meth:`reduce_cusp`
        - ``trans`` -- boolean (default: ``False``); whether to return such an element

        OUTPUT: ``False`` if there is no element that takes ``x`` to ``y``. Otherwise ``True``, or
        with ``trans`` one such element.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: H = VahlenGroup(1).gamma0(11)
            sage: H.are_equivalent(0, oo)
            False
            sage: g = H.are_equivalent(0, 1/2, trans=True)
            sage: g in H, g(0)
            (True, 1/2)
        """
        trans = flag(trans, "trans")
        cusp_of_x, to_x = self._find_cusp(x)
        cusp_of_y, to_y = self._find_cusp(y)
        if cusp_of_x is not cusp_of_y:
            return False
        # ``to_x`` and ``to_y`` take the same listed cusp to x and to y. ``choose_sign`` makes a
        # standard choice between g and -g.
        return self._action().choose_sign(to_y * ~to_x) if trans else True

    def cusp_width(self, x: Point) -> Integer:
        r"""
        Return the width of a cusp.

        INPUT:

        - ``x`` -- a cusp, as for :meth:`reduce_cusp`

        OUTPUT: a positive integer; the index of this group's translations at ``x`` in those of the
        ambient group, as groups of isometries

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: H = VahlenGroup(1).gamma0(12)
            sage: H.cusp_width(oo), H.cusp_width(0), H.cusp_width(1/2)
            (1, 12, 3)
        """
        return self._find_cusp(x)[0].width()

    def signature(self) -> tuple[Integer, tuple[Integer, ...], Integer]:
        r"""
        Return the signature of a group that acts on the hyperbolic plane and keeps its orientation.

        OUTPUT: a triple: the genus `g` of the quotient surface, the tuple of the orders `m_i` of
        its elliptic points from the least to the largest, and the number `s` of its cusps

        ALGORITHM:

        The elliptic points and the cusps are read from the ambient group's domain and the cosets.
        The genus follows from the theorem of Gauss and Bonnet, by which the covolume is
        `2 \pi (2g - 2 + s + \sum (1 - 1/m_i))`.

        EXAMPLES:

        The Shimura curve of discriminant 6, and the modular curve of level 11::

            sage: from sage_vahlen import *
            sage: NormOneGroup(QuaternionAlgebra(6).maximal_order()).signature()
            (0, (2, 2, 3, 3), 0)
            sage: VahlenGroup(1).gamma0(11).signature()
            (1, (), 2)
        """
        if self._action().space.dimension != 2:
            raise ValueError("only a group that acts on the hyperbolic plane has a signature")
        if self._reverses_orientation():
            raise ValueError(
                "the group reverses orientation, so its quotient is no Riemann surface"
            )
        orders = sorted(self._cone_points())
        cusps = self.ncusps()
        genus = (QQ(self.covolume() / pi) / 2 + 2 - cusps - sum(1 - 1 / m for m in orders)) / 2
        return ZZ(genus), tuple(orders), cusps

    def genus(self) -> Integer:
        r"""
        Return the genus of the quotient of the hyperbolic plane by the group.

        OUTPUT: a nonnegative integer; the first entry of the :meth:`signature`

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).gamma0(389).genus()
            32
        """
        return self.signature()[0]

    def to_snappy(self) -> object:
        r"""
        Return the quotient of hyperbolic 3-space by the group as a SnapPy manifold.

        No isometry in the group may have a finite order above 1. SnapPy must be installed; it is
        the extra ``snappy`` of this package.

        OUTPUT: a ``snappy.Manifold``. SnapPy triangulates it in floating point, so that it is the
        right manifold is not proved. Its volume, its number of cusps and its homology are checked
        against the exact values, and a failure raises a :class:`BackendError`.

        EXAMPLES:

        Riley's group belongs to the complement of the figure eight knot::

            sage: from sage_vahlen import *
            sage: G = BianchiGroup(3)
            sage: w = (G.coefficient_algebra().gen() - 1)/2
            sage: H = G.subgroup([[[1, 1], [0, 1]], [[1, 0], [-w, 1]]])
            sage: H.to_snappy().identify()[0]  # optional - snappy
            m004(0,0)
        """
        if self._action().space.dimension != 3:
            raise ValueError("SnapPy takes groups that act on hyperbolic 3-space")
        if orders := self.torsion_orders(projective=True):
            raise ValueError(f"the quotient is no manifold: isometries have the orders {orders}")
        facts = float(self.covolume().n()), self.ncusps(), self.abelian_invariants(projective=True)
        return snappy_manifold(self._tessellate(), *facts)

    def hecke_module(
        self,
        degree: object = 1,
        base_ring: Algebra | None = None,
        weight: object = 2,
        *,
        projective: bool = False,
    ) -> Given:
        r"""
        Return the cohomology of the group in one degree, with its Hecke operators.

        The group must act on hyperbolic space of dimension 2, 3 or 5.

        INPUT:

        - ``degree`` -- a nonnegative integer (default: 1); the degree of the cohomology
        - ``base_ring`` -- ``QQ`` (the default) or a finite field
        - ``weight`` -- an integer, at least 2 (default: 2); the weight of the modular forms. The
          weight 2 means trivial coefficients, and is the only one in dimension 5.
        - ``projective`` -- boolean (default: ``False``); whether to divide the group by its scalars
          first

        OUTPUT: a :class:`HeckeModule`

        ALGORITHM:

        A Hecke operator belongs to a double coset. It is computed as a chain map on the resolution
        that ``cohomology`` uses.

        EXAMPLES:

        The eigenvalues on the cusp forms of weight 12 are values of Ramanujan's function `\tau`::

            sage: from sage_vahlen import *
            sage: S = VahlenGroup(1).hecke_module(weight=12).cuspidal_submodule()
            sage: [S.eigenvalue(p) for p in (2, 3, 5)]
            [-24, 252, 4830]

        A Bianchi cusp form whose level has the norm 65::

            sage: K.<i> = QuadraticField(-1)
            sage: H = unit_group(BianchiGroup(K)).gamma0(4 + 7*i)
            sage: S = H.hecke_module().cuspidal_submodule()
            sage: [S.eigenvalue(p) for p in (1 + i, 3, 2 + 3*i)]
            [0, -2, -4]
        """
        return make_hecke_module(self, degree, base_ring, weight, projective)

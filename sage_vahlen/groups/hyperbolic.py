"""The geometry of a group that acts on hyperbolic space."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import singledispatch
from typing import TYPE_CHECKING

from sage.all import AA, QQ, ZZ, Integer, cached_method, pi
from sage.symbolic.expression import Expression

from ..actions.lorentz_action import LorentzAction
from ..engines.dirichlet.construction import Construction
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
from .discrete import DiscreteGroup
from .domain import DirichletDomain
from .model import Model
from .snappy_bridge import snappy_manifold
from .tiled import GroupWithTiling

#: By the dimension of hyperbolic space, the largest covolume that is attempted unasked.
MAX_COVOLUME = {2: 300_000, 3: 300_000, 4: 10_000, 5: 10_000}
MAX_COVOLUME_ABOVE = 3_000


@singledispatch
def make_hecke_module(group: object, *settings: object) -> Given:
    """Return the Hecke module of a group. The layer ``hecke`` registers how it is made."""
    raise NotImplementedError


class HyperbolicGroup(GroupWithTiling):
    r"""
    A group that acts on hyperbolic space with a fundamental domain of finite volume.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: G = QuaternionSL2(-1, -3)
        sage: G.covolume(), G.ncusps(), G.abelian_invariants(projective=True)
        (91/96*zeta(3), 4, (2, 2, 2, 2, 4))
    """

    _model: Model
    _tessellation: Tessellation | None = None
    #: The layer ``hecke`` keeps here what all the Hecke modules of the group share.
    _hecke_family: Given = None

    if TYPE_CHECKING:

        def ambient(self) -> HyperbolicGroup: ...

    def _action(self) -> LorentzAction:
        raise NotImplementedError

    def _cusps(self) -> list[Cusp]:
        raise NotImplementedError

    def _covolume(self) -> Expression:
        raise NotImplementedError

    def _rough_covolume(self) -> float:
        try:
            return float(self.covolume().n())
        except OverflowError:
            return float("inf")

    def _kernel(self) -> Sequence[Element]:
        return self._action().kernel

    def _tessellate(
        self, max_covolume: object = None, checkpoint: FilePath | None = None
    ) -> Tessellation:
        action, saved = self._action(), None
        dimension = action.space.dimension
        limit: float = MAX_COVOLUME.get(dimension, MAX_COVOLUME_ABOVE)
        if max_covolume is not None:
            limit = positive_number(max_covolume, "max_covolume")
        if self._tessellation is None and (covolume := self._rough_covolume()) > limit:
            raise TooLargeError(
                f"the covolume is about {covolume:.3g}, over the limit of {limit:g} for a domain "
                f"in dimension {dimension}; dirichlet_domain(max_covolume=...) raises the limit"
            )
        if checkpoint is not None:
            saved = Checkpoint(checkpoint, "domain", self, action.space.base)
            if self._tessellation is not None and saved.load() is None:
                points = self._tessellation.cell.facet_points()
                saved.save((action.space.height(points[-1]), points))
        if self._tessellation is None:
            self._tessellation = Tessellation(Construction(action, saved).run())
        return self._tessellation

    @cached_method
    def _domains(self) -> dict[Vector, DirichletDomain]:
        """By their base points."""
        return {}

    def _domain(self, base: Vector, build: Callable[[], Tessellation]) -> DirichletDomain:
        if base not in self._domains():
            self._domains()[base] = DirichletDomain(self, build())
        return self._domains()[base]

    def _read_base_point(self, point: Point) -> Vector:
        space = self._action().space
        x = space.read_point(point)
        if x.base_ring() is AA:
            raise ValueError(
                f"{point} is irrational in the Lorentz lattice, and a base point must be rational; "
                f"the vector {nearby_rational(space, x, 5)} is one nearby"
            )
        direction = integral_direction(x)
        return space.base if direction == primitive(space.base) else direction

    def _locate_cusp(self, x: Vector) -> tuple[Cusp, Element]:
        """One of :meth:`cusps`, and an element that takes it to a null vector."""
        raise NotImplementedError

    def _cone_points(self) -> list[Integer]:
        """The orders of the elliptic points on the quotient of the hyperbolic plane."""
        return [ZZ(order) for order, _ in self._tessellate().cone_points]

    def _reverses_orientation(self) -> bool:
        return not self._ring.has_norm_one and any(
            g.lorentz_matrix().det() < 0 for g in self.gens()
        )

    def lorentz_space(self) -> LorentzSpace:
        r"""
        The integer lattice that the group acts on.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: QuaternionSL2(-2, -5).lorentz_space().gram_matrix().diagonal()
            [0, 0, -2, -4, -10, -20]
        """
        return public_space(self._action().space)

    def stabilizer(self) -> list[Element]:
        r"""
        The elements that fix the base point: the finite group `SU_+`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: len(VahlenGroup(4).stabilizer())
            32
        """
        action = self._action()
        return [g * k for k in action.kernel for g in action.stabilizer.elements.values()]

    def dirichlet_domain(
        self,
        max_covolume: object = None,
        checkpoint: FilePath | None = None,
        base_point: Point = None,
    ) -> DirichletDomain:
        r"""
        The exact fundamental domain.

        INPUT:

        - ``max_covolume`` -- a group of larger covolume is refused at once. The default is
          300000 in dimensions 2 and 3, 10000 in dimensions 4 and 5, and 3000 above. Once the domain
          is known, :meth:`gens` and the other methods use it.
        - ``checkpoint`` -- a file that the state is saved in, and resumed from if it exists
        - ``base_point`` -- the centre of the cell: an exact point in any form, or a vector of the
          Lorentz lattice. It may be an elliptic point. The domain about the group's own base point
          is found first, and only that one uses the checkpoint.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: QuaternionSL2(-1, -3).dirichlet_domain().cell()
            Dirichlet cell with 116 facets and 354 vertices, 50 of them ideal

        The classical domain of the modular group::

            sage: D = VahlenGroup(1).dirichlet_domain(base_point=2*I)
            sage: D.stabilizer_order(), D.ideal_vertices("half_space")
            (1, (+Infinity,))
        """
        own = self._action().space.base
        base = own if base_point is None else self._read_base_point(base_point)
        known = self._tessellate(max_covolume, checkpoint)
        if base == own:
            return self._domain(base, lambda: known)
        return self._domain(base, lambda: Tessellation(Construction(recentred(known, base)).run()))

    def covolume(self) -> Expression:
        r"""
        The exact volume of a fundamental domain, from a formula.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: [VahlenGroup(n).covolume() for n in (1, 2, 3, 4)]
            [1/3*pi, 1/3*catalan, 1/72*pi^2, 7/96*zeta(3)]
        """
        return self._covolume()

    def cusps(self) -> list[Cusp]:
        r"""
        One :class:`Cusp` from each class.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: BianchiGroup(5).cusps()
            [Cusp at +Infinity, Cusp at 1/2*a + 1/2]
        """
        self._action()
        return list(self._cusps())

    def ncusps(self) -> Integer:
        r"""
        The number of classes of cusps.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: BianchiGroup(23).ncusps()
            3
        """
        return ZZ(len(self.cusps()))

    def reduce_cusp(self, x: Point) -> Point:
        r"""
        The point of the one of :meth:`cusps` that is equivalent to the boundary point ``x``.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).gamma0(11).reduce_cusp(Cusp(3, 22))
            Infinity
            sage: G = BianchiGroup(5)
            sage: G.reduce_cusp((1 + G.coefficient_algebra().gen())/3)
            1/2*a + 1/2
        """
        cusp = self._locate_cusp(self._action().space.read_cusp(x))[0]
        return cusp if isinstance(x, Cusp) else in_the_form_of(x, cusp.point())

    def are_equivalent(self, x: Point, y: Point, trans: bool = False) -> bool | Element:
        r"""
        Whether an element takes the cusp ``x`` to ``y``; with ``trans``, that element or ``False``.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: H = VahlenGroup(1).gamma0(11)
            sage: H.are_equivalent(0, oo), H.are_equivalent(0, 1/2, trans=True)(0)
            (False, 1/2)
        """
        trans, read = flag(trans, "trans"), self._action().space.read_cusp
        (first, g), (second, h) = self._locate_cusp(read(x)), self._locate_cusp(read(y))
        return first is second and (self._action().choose_sign(h * ~g) if trans else True)

    def cusp_width(self, x: Point) -> Integer:
        r"""
        The :meth:`~Cusp.width` of the cusp at a boundary point.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).gamma0(12).cusp_width(1/2)
            3
        """
        return self._locate_cusp(self._action().space.read_cusp(x))[0].width()

    def signature(self) -> tuple[Integer, tuple[Integer, ...], Integer]:
        r"""
        For a group on the hyperbolic plane: the genus, the orders of the elliptic points, and the
        number of cusps. They are read from the ambient group's domain and the cosets.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: NormOneGroup(QuaternionAlgebra(6).maximal_order()).signature()
            (0, (2, 2, 3, 3), 0)
            sage: VahlenGroup(1).gamma0(11).signature()
            (1, (), 2)
        """
        if self.lorentz_space().dimension() != 2:
            raise ValueError("only a group that acts on the hyperbolic plane has a signature")
        if self._reverses_orientation():
            raise ValueError(
                "the group reverses orientation, so its quotient is no Riemann surface"
            )
        orders, cusps = sorted(self._cone_points()), self.ncusps()
        euler = -QQ(self.covolume() / pi) / 2
        genus = (2 - cusps - sum(1 - 1 / n for n in orders) - euler) / 2
        return ZZ(genus), tuple(orders), cusps

    def genus(self) -> Integer:
        r"""
        The first part of the :meth:`signature`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).gamma0(389).genus()
            32
        """
        return self.signature()[0]

    def to_snappy(self) -> object:
        r"""
        The quotient of hyperbolic 3-space by a group without torsion, as a SnapPy ``Manifold``.

        SnapPy, the extra ``snappy`` of this package, triangulates it in floating point. Its volume,
        cusps and homology are held against ours, but that it is the right manifold is not proved.

        EXAMPLES::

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
        The cohomology in one degree with its Hecke operators, over ``QQ`` or a finite field.

        The group must act in dimension 2, 3 or 5. The ``weight`` is that of the modular forms; in
        dimension 5 it must be 2.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: S = VahlenGroup(1).hecke_module(weight=12).cuspidal_submodule()
            sage: [S.eigenvalue(p) for p in (2, 3, 5)]
            [-24, 252, 4830]
            sage: K.<i> = QuadraticField(-1)
            sage: H = unit_group(BianchiGroup(K)).gamma0(4 + 7*i)
            sage: S = H.hecke_module().cuspidal_submodule()
            sage: [S.eigenvalue(p) for p in (1 + i, 3, 2 + 3*i)]
            [0, -2, -4]
        """
        return make_hecke_module(self, degree, base_ring, weight, projective)

    @cached_method
    def _vahlen_part(self) -> DiscreteGroup:
        r"""The intersection with `\chi(SL_+(\Gamma_4(\ZZ)))`, for the paper's Method 1."""
        return self._factory.vahlen_part(self)

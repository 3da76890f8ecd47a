r"""
The set ``BF``: the part of the boundary of hyperbolic space that lies in some half-spaces.

Each element that the DAFC (Dirichlet algorithm of finite covolume) finds has a bisector, which cuts
a disc out of the boundary sphere. Once nothing is left, the bisectors bound a polyhedron of finite
volume. It contains a fundamental domain of the subgroup that the elements generate, which therefore
has finite index. ``DAFCRunner.BF()`` returns a :class:`BoundarySet`, so that users can see what is
left: its inequalities, an exact point of it, and a picture.

Hyperbolic space consists of the *timelike* rays of a Lorentz lattice, where its form is positive.
The form is zero on the boundary, and negative at *spacelike* vectors. The *normal* `n` gives the
half-space `\langle x, n \rangle > 0`. A ``HermitianLattice`` is a Lorentz lattice that also has
rational coordinates for the upper half-space.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from sage.all import AA, SR, ZZ, Graphics, SageObject, latex, vector
from sage.symbolic.expression import Expression

from ...geometry.bounded_cone import BoundedCone
from ...geometry.hermitian import HermitianLattice
from ...geometry.lorentz import LorentzLattice, vector_sum
from ...geometry.polyhedron import require_half_space_model
from ...geometry.space import lattice_of
from ...linear._kernel.vectors import combine, primitive
from ...linear.matrices import Vector
from ...plot.boundary import draw_boundary_set
from ...support.kinds import BoundaryPoint
from .backends import start_tracker
from .qepcad import QepcadBackend

#: With more half-spaces than this, LaTeX shows their number in place of the inequalities.
_MAX_LATEX_INEQUALITIES = 8


class BoundarySet(SageObject):
    r"""
    The open set of the boundary points that lie in each of finitely many open half-spaces.

    ``DAFCRunner.BF()`` returns such a set. ``z in BF`` tests a boundary point, or a null vector of
    the Lorentz lattice if the group has no upper half-space with rational coordinates.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: runner = DAFCRunner(BianchiGroup(5))
        sage: BF = runner.advance_to(7).BF(); BF
        Boundary set BF of hyperbolic 3-space in 5 half-spaces
        sage: BF.is_empty(), BF.witness() in BF
        (False, True)
    """

    def __init__(
        self,
        space: LorentzLattice,
        normals: Iterable[Vector],
        backend: str | QepcadBackend = "polyhedral",
    ) -> None:
        self._space = space
        self._normals = list(normals)
        self._backend = backend

    def __setstate__(self, state: dict[str, Any]) -> None:
        # An old pickle holds the public ``LorentzSpace`` in place of its lattice.
        self.__dict__.update(state, _space=lattice_of(state["_space"]))

    def _repr_(self) -> str:
        return (
            f"Boundary set BF of hyperbolic {self._space.dimension}-space "
            f"in {len(self._normals)} half-spaces"
        )

    def _latex_(self) -> str:
        count = len(self._normals)
        if isinstance(self._space, HermitianLattice) and count <= _MAX_LATEX_INEQUALITIES:
            return rf"\left\{{ z : {', '.join(map(latex, self.inequalities()))} \right\}}"
        dimension = self._space.dimension
        return rf"\partial \mathbb{{H}}^{{{dimension}}} \cap \bigcap_{{i=1}}^{{{count}}} D_i"

    def __contains__(self, y: BoundaryPoint) -> bool:
        space = self._space
        if isinstance(space, HermitianLattice):
            y = space.null_vector_at(y)
        x = vector(y)
        if x * space.gram_matrix() * x != 0:
            return False
        return all(x * vector(space.form(normal)) > 0 for normal in self._normals)

    def inequalities(self) -> list[Expression]:
        r"""
        Return the inequalities that define the set, one for each half-space.

        OUTPUT: a list of symbolic inequalities. The variables ``z0``, ``z1``, ... are the
        coordinates of a boundary point along `1, i, j, k` for quaternions, `1, \sqrt{-d}` for a
        quadratic field, and `1, i_1, i_2, \ldots` for Clifford numbers.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: DAFCRunner(VahlenGroup(2)).BF().inequalities()
            [z1 > 0, z0^2 + z1^2 - 1 > 0...]
        """
        space = require_half_space_model(self._space)
        polynomials = (space.polynomial(normal) for normal in self._normals)
        return [SR(p / p.content()) > 0 for p in polynomials]

    def is_empty(self, backend: str | QepcadBackend | None = None) -> bool:
        r"""
        Return whether the set is empty. The decision is exact.

        INPUT:

        - ``backend`` -- (default: that of the run) ``"polyhedral"``, ``"ppl"``, ``"qepcad"`` or a
          :class:`QepcadBackend`

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: BF = DAFCRunner(VahlenGroup(2)).advance_to(3).BF()
            sage: BF.is_empty(), BF.is_empty(backend="ppl")
            (True, True)
            sage: BF.is_empty(backend="qepcad")  # optional - qepcad
            True
        """
        return start_tracker(backend or self._backend, self._space, self._normals).is_empty()

    def witness(self) -> BoundaryPoint:
        r"""
        Return an exact point of the set.

        OUTPUT: a rational boundary point, or ``None`` if the set is empty. If the group has no
        upper half-space with rational coordinates, as a cocompact group has not, the point is a
        null vector with algebraic coordinates.

        ALGORITHM:

        The half-spaces cut out a convex cone. A segment from a timelike to a spacelike vector of
        its interior crosses the light cone in a point of the set.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: H = VahlenGroup(1).principal_congruence_subgroup(3)
            sage: BF = DAFCRunner(H).advance_to(11).BF()
            sage: z = BF.witness()
            sage: all(side.subs(z0=z.real_part()) for side in BF.inequalities())
            True
        """
        space = self._space
        cone = BoundedCone(space, self._normals)
        # The set has a point just when the cone has a timelike vector and a spacelike extreme ray.
        timelike = cone.inner_point()
        if timelike is None or not cone.outside_rays():
            return None
        # Both ends may lie on facets, so move them into the interior of the cone.
        centre = vector_sum(cone.rays())
        inside = _nudge(space, timelike, centre)
        outside = _nudge(space, cone.outside_rays()[0], centre)
        if isinstance(space, HermitianLattice):
            return self._rational_point_between(space, inside, outside)
        # The square of inside + t outside is a t^2 + 2 b t + c, which has one positive root.
        a = space.square(outside)
        b = space.product(inside, outside)
        c = space.square(inside)
        root = (-b - AA(b * b - a * c).sqrt()) / a
        return vector(AA, inside) + root * vector(ZZ, outside)

    def _rational_point_between(
        self, space: HermitianLattice, inside: Vector, outside: Vector
    ) -> BoundaryPoint:
        """
        Return a rational point of the set near the point where a segment crosses the light cone.

        The ends ``inside`` and ``outside`` are a timelike and a spacelike vector in the interior of
        the cone. Each round halves the segment and tries a point with one more binary digit. The
        set is open, so this ends.
        """
        scale = 1
        while True:
            # Weighting each end by the other's product with the base point gives the midpoint in
            # the Klein model.
            middle = primitive(
                combine(space.height(outside), inside, space.height(inside), outside)
            )
            if space.square(middle) > 0:
                inside = middle
            else:
                outside = middle
            # ``split`` gives the entries of a vector as a Hermitian matrix (a, v; v*, c). The
            # timelike end is a point of the half-space above the boundary point -v / a.
            a, _, v = space.split(inside)
            below = [(-entry / a * scale).round() / scale for entry in v]
            # If the segment is vertical and crosses at infinity, only far points are in the set.
            for shift in (0, scale, -scale):
                candidate = [entry + shift for entry in below]
                if candidate in self:
                    return space.boundary_point(candidate)
            scale *= 2

    def plot(
        self,
        origin: BoundaryPoint = None,
        directions: Sequence[BoundaryPoint] | None = None,
        model: str | None = None,
        **options: object,
    ) -> Graphics:
        r"""
        Return a picture of the set, with a dot at its :meth:`witness`.

        If the boundary has more than two dimensions, the picture shows a plane in it.

        INPUT:

        - ``origin`` -- (default: the witness) a boundary point that the plane goes through
        - ``directions`` -- (default: the first two axes) one or two boundary points, which span the
          line or plane to draw. They also select a line in a boundary of two dimensions.
        - ``model`` -- as for :meth:`HyperbolicPolyhedron.plot`. The default is the disc for a
          boundary of one dimension, and otherwise the half-space.
        - ``options`` -- as for :meth:`HyperbolicPolyhedron.plot`; ``color`` is that of the set

        OUTPUT: a ``Graphics`` object, or a ``Graphics3d`` object for the boundary of a ball

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: DAFCRunner(BianchiGroup(5)).advance_to(7).BF().plot()
            Graphics object consisting of ... graphics primitives
            sage: DAFCRunner(BianchiGroup(5)).BF().plot(model="ball", color="gold", figsize=2)
            Graphics3d Object
        """
        if isinstance(origin, str) and model is None:
            # The model comes first in the other methods that draw.
            origin, model = None, origin
        space = self._space
        normals = self._normals
        witness = self.witness()
        if isinstance(space, HermitianLattice):
            if space.dimension > 3 or directions is not None:
                if origin is None:
                    origin = witness or 0
                # The origin becomes the point 0 of the slice. A witness elsewhere is not shown.
                if witness is not None:
                    is_origin = space.coordinates(witness) == space.coordinates(origin)
                    witness = 0 if is_origin else None
                space, normals = space.slice(normals, origin, directions or space.axes[:2])
            if witness is not None:
                witness = space.null_vector_at(witness)
        return draw_boundary_set(space, normals, witness, model, options)


def _nudge(space: LorentzLattice, x: Vector, towards: Vector) -> Vector:
    """Return a vector strictly between ``x`` and ``towards`` whose square has the sign of x's."""
    # As the weight grows, the direction tends to that of x, which is not null. So the loop ends.
    weight = 1
    while True:
        # This is weight * x + towards.
        moved = combine(weight, x, 1, towards)
        if space.square(moved) * space.square(x) > 0:
            return moved
        weight *= 4

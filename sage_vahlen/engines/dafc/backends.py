r"""
The back ends of the DAFC, which decide whether its set ``BF`` is empty.

``BF`` is the part of the boundary of hyperbolic space that lies in finitely many open half-spaces.
The DAFC, the Dirichlet algorithm of finite covolume, adds half-spaces until nothing is left. For
one such run, a back end makes a :class:`BoundaryTracker`, which holds the set and answers questions
about it. Hyperbolic space lies in a Lorentz space, where the *normal* `n` gives the half-space
`\langle x, n \rangle > 0`. A vector is *spacelike* if its square is negative, and the *light cone*
consists of the vectors of square 0.

Two back ends use only linear algebra. The half-spaces cut a convex cone out of the Lorentz space,
and the boundary of hyperbolic space is the light cone. So ``BF`` has a point exactly when the
interior of the cone has points on both sides of the light cone. The third back end, in
``qepcad.py``, solves the quadratic inequalities themselves.

The DAFC's runner, its verification and ``BoundarySet`` call :func:`start_tracker`.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import inf
from typing import Any, Protocol

import ppl

from ...geometry.bounded_cone import BoundedCone, frame_normals
from ...geometry.convex import crosses_light_cone
from ...geometry.lorentz import LorentzLattice
from ...linear.matrices import Vector
from .qepcad import QepcadBackend


class BoundaryTracker(Protocol):
    """A set ``BF``. It starts as the whole boundary, and half-spaces are given by their normals."""

    #: An external program is stopped at this value of ``time.monotonic``.
    deadline: float

    def cut(self, normal: Vector) -> None:
        """Intersect the set with an open half-space."""

    def is_empty(self) -> bool:
        """Return whether the set has no point."""

    def is_changed_by(self, normal: Vector) -> bool:
        """Return whether the set has points strictly outside a half-space."""

    def outside_rays(self) -> list[Vector] | None:
        """
        Return the spacelike rays of the cone that the half-spaces cut out.

        In the Klein model they are points outside the ball, and every point of the set is visible
        from one of them. A tracker that has no cone returns ``None``.
        """


#: A back end makes the tracker for the whole boundary of a space.
Backend = Callable[[LorentzLattice], BoundaryTracker]


class _CompiledTracker:
    """The default back end, ``"polyhedral"``. It uses the package's own compiled cone."""

    deadline = inf

    def __init__(self, space: LorentzLattice) -> None:
        self._cone = BoundedCone(space)

    def cut(self, normal: Vector) -> None:
        self._cone.cut(normal)

    def is_changed_by(self, normal: Vector) -> bool:
        return self._cone.loses_boundary_to(normal)

    def is_empty(self) -> bool:
        return not self._cone.reaches_boundary()

    def outside_rays(self) -> list[Vector]:
        return self._cone.outside_rays()


class _PplTracker:
    """
    The back end ``"ppl"``, which keeps the cone in the Parma Polyhedra Library.

    It is independent of the package's compiled cone, which is tested against it.
    """

    deadline = inf

    def __init__(self, space: LorentzLattice) -> None:
        self._space = space
        self._cone = ppl.C_Polyhedron(space.rank, "universe")
        # Start from a simplex around the Klein ball. It removes no boundary point, and makes the
        # cone pointed, so that its extreme rays span it.
        for normal in frame_normals(space):
            self.cut(normal)

    def _expression(self, normal: Vector) -> Any:
        r"""Return the linear function `x \mapsto \langle x, normal \rangle` in PPL's form."""
        return ppl.Linear_Expression(list(self._space.form(normal)), 0)

    def cut(self, normal: Vector) -> None:
        # We store the closure of the open cone. The normal 0 means 0 > 0, which leaves nothing;
        # since 0 >= 0 would leave everything, it is written as 0 >= 1.
        self._cone.add_constraint(self._expression(normal) >= (0 if any(normal) else 1))

    def _rays(self, cone: Any) -> list[Vector]:
        """Return the extreme rays of a PPL cone, or no rays if its interior is empty."""
        if cone.affine_dimension() < self._space.rank:
            return []
        generators = cone.minimized_generators()
        return [tuple(map(int, ray.coefficients())) for ray in generators if ray.is_ray()]

    def is_empty(self) -> bool:
        return not crosses_light_cone(self._space, self._rays(self._cone))

    def is_changed_by(self, normal: Vector) -> bool:
        piece = ppl.C_Polyhedron(self._cone)
        piece.add_constraint(self._expression(normal) <= 0)
        return crosses_light_cone(self._space, self._rays(piece))

    def outside_rays(self) -> list[Vector]:
        return [x for x in self._rays(self._cone) if self._space.square(x) < 0]


_BY_NAME: dict[str, Backend] = {
    "polyhedral": _CompiledTracker,
    "ppl": _PplTracker,
    "qepcad": QepcadBackend(),
}
BACKEND_NAMES = tuple(_BY_NAME)


def start_tracker(
    backend: str | QepcadBackend, space: LorentzLattice, normals: Sequence[Vector] = ()
) -> BoundaryTracker:
    """
    Return a tracker for the part of the boundary of ``space`` in the half-spaces of ``normals``.

    ``backend`` is one of ``BACKEND_NAMES``, or a :class:`QepcadBackend` with its own limits.
    """
    if not isinstance(backend, QepcadBackend) and backend not in BACKEND_NAMES:
        raise ValueError(f"unknown backend {backend!r}; choose from {', '.join(BACKEND_NAMES)}")
    tracker = (_BY_NAME[backend] if isinstance(backend, str) else backend)(space)
    for normal in normals:
        tracker.cut(normal)
    return tracker

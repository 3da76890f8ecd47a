r"""
Prove from matrices alone that they generate a subgroup of finite index.

Let `H` be the group that they generate, and `F` the finite group that those which fix the base
point generate. A chamber of `F`, cut by bisectors of elements of `H`, contains a fundamental domain
of `H`. If it has finite volume then `H` is a lattice, and so has finite index in any discrete group
that contains it.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ..geometry.action import LorentzAction
from ..geometry.backends import start_engine
from ..geometry.boundary_set import BoundarySet
from ..geometry.lorentz import Vector
from ..geometry.polyhedron import HyperbolicPolyhedron
from ..geometry.stabilizer import Stabilizer
from ..support.errors import VerificationError
from ..support.exact import Value
from ..support.progress import Progress


def action_of(group: Any) -> LorentzAction:
    if not hasattr(group, "_action"):
        raise TypeError(
            "expected a discrete group such as VahlenGroup(4), QuaternionSL2(-1, -3) or one of "
            f"their subgroups, not {group!r}"
        )
    return group._action()


def bounding_normals(action: LorentzAction, generators: list[Value]) -> list[Vector]:
    """The chamber of the generators that fix the base point, and the bisectors of the others."""
    space = action.space
    points = [action.point(h) for g in generators for h in (g, ~g)]
    fixing = [g for g, point in zip(generators, points[::2]) if point == space._base]
    stabilizer = Stabilizer(space, action.one, fixing, action.matrix)
    moved = stabilizer.orbit(point for point in points if point != space._base)
    return [*stabilizer.walls, *map(space._normal, space._sorted(moved))]


def verify_finite_index(group: Any, generators: Iterable[Any], backend: Any = "polyhedral") -> bool:
    r"""
    Prove that ``generators`` generate a subgroup of finite index in ``group``.

    Return ``True``, or raise :class:`VerificationError` with the cause. The proof needs the
    generators' own bisectors to cover the boundary, so a failure does not show that the index is
    infinite.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: verify_finite_index(VahlenGroup(1), [[[1, 2], [0, 1]], [[0, -1], [1, 0]]])
        True
    """
    action = action_of(group)
    elements = []
    for position, generator in enumerate(generators, 1):
        try:
            elements.append(group(generator))
        except (TypeError, ValueError) as error:
            raise VerificationError(f"generator {position} is not in the group: {error}") from None
    normals = bounding_normals(action, elements)
    engine = start_engine(backend, action.space)
    if engine.outside_rays() is None:
        # QEPCAD cannot bear redundant spheres. Leaving some out can only make BF larger.
        normals = HyperbolicPolyhedron(action.space, normals)._normals
    progress = Progress("verifying, half-spaces")
    for done, normal in enumerate(normals):
        progress(done, len(normals))
        engine.cut(normal)
    if not engine.is_empty():
        witness = BoundarySet(action.space, normals).witness()
        raise VerificationError(
            f"the bisectors leave part of the boundary uncovered, for example {witness}"
        )
    return True

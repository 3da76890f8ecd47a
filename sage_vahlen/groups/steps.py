"""
The error message for a method that a group does not have.

A group offers only what it can do, in three steps. A ``DiscreteGroup`` has a presentation, a
``GroupWithTiling`` has a tiling too, and a ``HyperbolicGroup`` also acts on hyperbolic space. A
user who calls a method of a higher step is told what the group lacks. The ``__getattr__`` of the
whole groups and of the subgroups ask this module.

A *tiling* is a division of a convex cone into polyhedra that the group permutes, from which its
homology is computed. A *whole group* is one that was not made as a subgroup of another.
"""

from __future__ import annotations

from .discrete import DiscreteGroup
from .hyperbolic import HyperbolicGroup
from .tiled import GroupWithTiling


def missing_attribute(group: object, name: str) -> AttributeError:
    """Return the error to raise because ``group`` has no attribute ``name``."""
    if name.startswith("_") or name not in dir(HyperbolicGroup):
        # No step has such a method, so this is Python's usual message.
        kind = type(group).__name__.removesuffix("_with_category")
        return AttributeError(f"{kind!r} object has no attribute {name!r}", name=name, obj=group)
    if not isinstance(group, DiscreteGroup):
        return AttributeError(
            f"{group} is not discrete, so it has no {name}(); over a field, a group has "
            "arithmetic and geometry only"
        )
    if name in dir(GroupWithTiling):
        return AttributeError(
            f"{group} has no tiling, so it has no {name}(); abelian_invariants() is its H_1"
        )
    return AttributeError(f"{group} does not act on a hyperbolic space, so it has no {name}()")

r"""
Proofs that some units of `\ZZ G` generate a subgroup of infinite index, with no presentation.

A subgroup of finite index has finite index in the units of each order `\ZZ G e`. Where the norm-one
group of that order is infinite, such a subgroup is infinite too, and by Borel's density theorem it
spans the component. Its reduced norms also have finite index in the units of the centre.
"""

from __future__ import annotations

from collections.abc import Sequence

from sage.all import QQ, matrix

from ..subgroups.finite import list_if_finite
from ..support.kinds import SageMatrix
from .centre import norms_have_infinite_index
from .unit import Unit
from .wedderburn import EXCEPTIONAL, MATRICES, Component


def _spans(component: Component, steps: Sequence[SageMatrix]) -> bool:
    """Return whether the units with these matrices of right multiplication span a component."""
    dimension = component.ring.rank(component.idempotent)
    span = matrix(QQ, [component.idempotent])
    while span.nrows() < dimension:
        before = span.nrows()
        for step in steps:
            span = span.stack(span * step).row_space().basis_matrix()
        if span.nrows() == before:
            return False
    return True


def _is_finite_in(component: Component, units: Sequence[Unit]) -> bool:
    parts = [unit.part(component.idempotent) for unit in units]
    one = Unit.of(component.ring, component.ring.one)
    # The coefficient of the identity is the mean of the eigenvalues in the regular representation.
    return list_if_finite(one, parts, lambda unit: unit.vector()[0]) is not None


def has_infinite_index(components: Sequence[Component], units: Sequence[Unit]) -> bool:
    """Return ``True`` if a component shows an infinite index. ``False`` proves nothing."""
    large = [c for c in components if c.kind in (MATRICES, EXCEPTIONAL)]
    steps = [unit.ring.right_matrix(unit.vector()) for unit in units] if large else []
    if any(not _spans(c, steps) or _is_finite_in(c, units) for c in large):
        return True
    return norms_have_infinite_index(components, units)

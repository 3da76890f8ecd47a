r"""
Proofs that some units of `\ZZ G` generate a subgroup of infinite index, with no presentation.

A subgroup of finite index has finite index in the units of each order `\ZZ G e`. Where the norm-one
group of that order is infinite, such a subgroup is infinite too, and by Borel's density theorem it
spans the component. Its reduced norms also have finite index in the units of the centre. A subgroup
asks for these three tests before it enumerates its cosets.
"""

from __future__ import annotations

from collections.abc import Sequence

from sage.all import QQ, ZZ, matrix

from ..subgroups.finite import list_if_finite
from ..support.errors import VerificationError
from ..support.kinds import SageMatrix
from .centre import ComponentCentre
from .field_units import MAX_CYCLOTOMIC_DEGREE
from .unit import Unit
from .wedderburn import Component


def _spans(component: Component, steps: Sequence[SageMatrix]) -> bool:
    """Return whether a component is spanned by the group with these right multiplications."""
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
    """Return whether the parts of the ``units`` in one component generate a finite group."""
    parts = [unit.part(component.idempotent) for unit in units]
    one = Unit.of(component.ring, component.ring.one)
    # The coefficient of the identity is the mean of the eigenvalues in the regular representation.
    return list_if_finite(one, parts, lambda unit: unit.vector()[0]) is not None


def _norms_have_infinite_index(components: Sequence[Component], units: Sequence[Unit]) -> bool:
    """
    Return ``True`` if the reduced norms of the ``units`` have less rank than the centre's units.

    Components with a very large centre are left out, so ``False`` proves nothing.
    """
    chosen = [c for c in components if c.unit_rank and c.centre_degree <= MAX_CYCLOTOMIC_DEGREE]
    rank = sum(component.unit_rank for component in chosen)
    if len(units) < rank:
        return True
    # A row holds the exponents of one unit's norms in the fundamental units of all the centres.
    rows: list[list[int]] = [[] for _ in units]
    for centre in map(ComponentCentre, chosen):
        # PARI's units may rest on GRH, but each logarithm is checked, so the rank is a true bound.
        group = centre.field.unit_group(proof=False)
        for row, norm in zip(rows, map(centre.reduced_norm, units)):
            logarithm = group.log(norm)
            if group.exp(logarithm) != norm:
                raise VerificationError("PARI's units miss a reduced norm")
            row += logarithm[1:]
    return bool(matrix(ZZ, len(units), rank, rows).rank() < rank)


def has_infinite_index(components: Sequence[Component], units: Sequence[Unit]) -> bool:
    """Return ``True`` if a test shows that the index is infinite. ``False`` proves nothing."""
    large = [c for c in components if c.has_infinite_norm_one_group]
    steps = [unit.ring.right_matrix(unit.vector()) for unit in units] if large else []
    if any(not _spans(c, steps) or _is_finite_in(c, units) for c in large):
        return True
    return _norms_have_infinite_index(components, units)

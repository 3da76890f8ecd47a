r"""
Proofs that some units of `\ZZ G` generate a subgroup of infinite index, with no presentation.

Here `G` is a finite group. Let `H` have finite index in the units of `\ZZ G`. Then its image `H e`
in each simple component `\QQ G e` has finite index in the units of the order `\ZZ G e`. This gives
three tests, and a subgroup that fails one has infinite index.

- If the order has infinitely many units of reduced norm 1, then `H e` is infinite.
- In that case `H e` also spans the component, by Borel's density theorem.
- The reduced norms of `H` have finite index in the units of the centre of the order.

These tests are run before the cosets of a subgroup are enumerated, which would never end.
"""

from __future__ import annotations

from collections.abc import Sequence

from sage.all import QQ, ZZ, matrix

from ..subgroups.finite import list_if_finite
from ..support.errors import VerificationError
from ..support.kinds import SageMatrix
from .centre import ComponentCentre
from .field_units import MAX_CYCLOTOMIC_DEGREE
from .unit import RationalUnit
from .wedderburn import Component


def _spans(component: Component, steps: Sequence[SageMatrix]) -> bool:
    r"""
    Return whether `H e` spans the component `\QQ G e` over the rationals.

    ``steps`` are the matrices of right multiplication by the generators of `H`, on rows of
    coefficients. The span of `e` is enlarged until they keep it.
    """
    dimension = component.ring.rank(component.idempotent)
    span = matrix(QQ, [component.idempotent])
    while span.nrows() < dimension:
        before = span.nrows()
        for step in steps:
            span = span.stack(span * step).row_space().basis_matrix()
        if span.nrows() == before:
            return False
    return True


def _is_finite_in(component: Component, units: Sequence[RationalUnit]) -> bool:
    """Return whether the parts of the ``units`` in one component generate a finite group."""
    # The part of u in the component of the idempotent e is u e + (1 - e).
    parts = [unit.part(component.idempotent) for unit in units]
    one = RationalUnit.of(component.ring, component.ring.one)
    # ``list_if_finite`` returns None for an infinite group, which it recognises from the mean of
    # the eigenvalues in the regular representation. That mean is the coefficient of the identity.
    return list_if_finite(one, parts, lambda unit: unit.vector()[0]) is not None


def _norms_have_infinite_index(
    components: Sequence[Component], units: Sequence[RationalUnit]
) -> bool:
    """
    Return ``True`` if the reduced norms of the ``units`` have less rank than the centre's units.

    Components with a very large centre are left out, so ``False`` proves nothing.
    """
    # ``unit_rank`` is the rank of the group of units of the integers of the centre.
    chosen = [c for c in components if c.unit_rank and c.centre_degree <= MAX_CYCLOTOMIC_DEGREE]
    rank = sum(component.unit_rank for component in chosen)
    if len(units) < rank:
        return True
    # A row holds the exponents of one unit's norms in the fundamental units of all the centres.
    rows: list[list[int]] = [[] for _ in units]
    for centre in map(ComponentCentre, chosen):
        # PARI assumes the generalised Riemann hypothesis to find these units. But we check that
        # each norm is a product of them, so the rank of the norms is at most that of the rows.
        group = centre.field.unit_group(proof=False)
        for row, norm in zip(rows, map(centre.reduced_norm, units)):
            logarithm = group.log(norm)
            if group.exp(logarithm) != norm:
                raise VerificationError("PARI's units miss a reduced norm")
            # The first exponent is that of a root of unity.
            row += logarithm[1:]
    return bool(matrix(ZZ, len(units), rank, rows).rank() < rank)


def has_infinite_index(components: Sequence[Component], units: Sequence[RationalUnit]) -> bool:
    """Return ``True`` if a test shows that the index is infinite. ``False`` proves nothing."""
    large = [c for c in components if c.has_infinite_norm_one_group]
    steps = [unit.ring.right_matrix(unit.vector()) for unit in units] if large else []
    if any(not _spans(c, steps) or _is_finite_in(c, units) for c in large):
        return True
    return _norms_have_infinite_index(components, units)

"""The norm-one group of an order of matrices, as a subgroup of that of a maximal order."""

from __future__ import annotations

from typing import Any

from sage.all import QQ, ZZ, matrix

from ..algebra.orders.matrix_order import flat_coordinates
from ..groups.discrete import PRINCIPAL, DiscreteGroup
from ..groups.ring import AmbientRing
from ..linear.lattices import hermite_basis
from ..linear.matrices import integer_rows
from ..support.exact import integer
from ..support.kinds import Recipe, SageMatrix
from .congruence import CongruenceSubgroup
from .levels import IN_IDEAL


class SuborderGroup(CongruenceSubgroup):
    r"""
    The elements of reduced norm 1 of an order `\Lambda` of two by two matrices.

    Its congruence subgroups have an integer level `l`, which is read in `\Lambda` itself: modulo
    `l \Lambda`, an element is 1, or an upper triangular or unipotent element of `\Lambda`. Its
    subgroups read their levels in `\Lambda` too.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: G = NormOneGroup([[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 2, 0]])
        sage: G.covolume(), G.principal_congruence_subgroup(2).covolume()
        (pi, 4*pi)
        sage: G.gamma0(2) == G.ambient().gamma0(4)
        True
    """

    def __init__(self, ambient: DiscreteGroup, lattice: Any) -> None:
        super().__init__(
            ambient, hermite_basis(lattice), ("Norm-one group of an order", r"\Lambda^1")
        )
        self._order_lattice = self._lattice

    def _recipe(self) -> Recipe:
        return SuborderGroup, (self._ambient, integer_rows(self._lattice))


def congruence_in_order(
    ambient: DiscreteGroup, ring: AmbientRing, order: SageMatrix, kind: str, level: object
) -> CongruenceSubgroup:
    number = integer(level, "the level of an order of matrices", least=1)
    lattice = number * order
    if kind != PRINCIPAL:
        # The elements of the order whose entries vanish in the places that the kind names.
        elements, places = map(ring.element, order), IN_IDEAL[kind]
        rows = matrix(
            QQ, [flat_coordinates(x for x, zero in zip(m, places) if zero) for m in elements]
        )
        kernel = (rows * rows.denominator()).change_ring(ZZ).left_kernel().matrix()
        lattice = lattice.stack(kernel * order)
    names = (f"{kind}({number}) of an order", rf"\{kind}({number})")
    return CongruenceSubgroup(ambient, hermite_basis(lattice), names)

r"""
The group of an order `\Lambda` inside the ambient group's order, and its congruence subgroups.

A ring contains 1, so `\Lambda = 1 + \Lambda`, and the group of `\Lambda` is the congruence subgroup
`G \cap (1 + J)` for the lattice `J = \Lambda` (``congruence.py``). The *ambient group* `G` consists
of all units, or of all units of norm 1, of a larger order, the *ambient ring*. ``NormOneGroup`` and
``unit_group`` return such a subgroup if they cannot treat `\Lambda` as an ambient ring itself.
Lattices are given by rows of coordinates in the basis of the ambient ring.
"""

from __future__ import annotations

from itertools import compress

from sage.all import QQ, ZZ, matrix

from ..algebra.matrices import flat_coordinates
from ..groups.discrete import PRINCIPAL, DiscreteGroup
from ..linear.lattices import hermite_basis
from ..linear.matrices import Matrix, integer_rows
from ..support.exact import integer
from ..support.kinds import Recipe, SageMatrix
from .congruence import CongruenceSubgroup
from .levels import IN_IDEAL


class SuborderGroup(CongruenceSubgroup):
    r"""
    The elements of reduced norm 1 of an order `\Lambda`, as a subgroup of those of a larger order.

    The level `N` of a congruence subgroup of this group, or of any of its subgroups, is an integer
    and refers to `\Lambda` itself. Modulo `N \Lambda`, an element of `\Gamma(N)` is 1, one of
    `\Gamma_0(N)` is an upper triangular element of `\Lambda`, and one of `\Gamma_1(N)` is a
    unipotent upper triangular element.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: G = NormOneGroup([[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 2, 0]])
        sage: G.covolume(), G.principal_congruence_subgroup(2).covolume()
        (pi, 4*pi)
        sage: G.gamma0(2) == G.ambient().gamma0(4)
        True
    """

    def __init__(self, ambient: DiscreteGroup, lattice: Matrix | SageMatrix) -> None:
        names = ("Norm-one group of an order", r"\Lambda^1")
        super().__init__(ambient, hermite_basis(lattice), names)
        #: The order that the levels of congruence subgroups refer to. Subgroups inherit it.
        self._order_lattice = self._lattice

    def _recipe(self) -> Recipe:
        """Return the function and the arguments from which a pickle makes this subgroup anew."""
        return SuborderGroup, (self._ambient, integer_rows(self._lattice))


def congruence_in_order(
    ambient: DiscreteGroup, order: SageMatrix, kind: str, level: object
) -> CongruenceSubgroup:
    """
    Return the congruence subgroup of this ``kind`` and ``level`` of the group of a smaller order.

    The rows of ``order`` are a basis of that order, in the coordinates of the ambient ring.
    """
    number = integer(level, "the level of an order of matrices", least=1)
    lattice = number * order
    if kind != PRINCIPAL:
        # ``IN_IDEAL[kind]`` marks the entries of g - 1 that must be 0 modulo the level. Add to the
        # lattice the matrices of the order in which all the marked entries are zero.
        elements = map(ambient._ring.element, order)
        rows = matrix(QQ, [flat_coordinates(compress(m, IN_IDEAL[kind])) for m in elements])
        kernel = (rows * rows.denominator()).change_ring(ZZ).left_kernel().matrix()
        lattice = lattice.stack(kernel * order)
    names = (f"{kind}({number}) of an order", rf"\{kind}({number})")
    return CongruenceSubgroup(ambient, hermite_basis(lattice), names)

"""
The ring `M_2(O)` of all two by two matrices over an order `O`.

It is the ring of the modular, Bianchi and quaternion groups, and the base of that of the Vahlen
groups. The level of a congruence subgroup is an ideal of `O`.

A matrix is the tuple `(a, b, c, d)` of its *entries*. The *group* of the ring consists of the
matrices that its ``arithmetic`` accepts, as a rule those of reduced norm 1. ``groups/ring.py``
documents the methods.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, cached_property

from sage.all import Integer, matrix

from ..algebra.matrices import Entries
from ..algebra.orders.order import Order
from ..groups.arithmetic import Arithmetic, elementary_matrices
from ..groups.ring import AmbientRing
from ..support.kinds import SageMatrix, Scalar
from .index_formulas import index_over_order


class FullMatrixRing(AmbientRing):
    """
    The two by two matrices over the order that the function ``order`` returns.

    The order is asked for only when needed: a Clifford order may be too large to build, and its
    group is still of use.
    """

    def __init__(self, arithmetic: Arithmetic, order: Callable[[], Order]) -> None:
        super().__init__(arithmetic)
        self._order = cache(order)
        #: The matrices (1, b; 0, 1) and (1, 0; b, 1), as elements of the group that need no search.
        self.unipotents = elementary_matrices(self.algebra, self.translation_parts())

    def translation_parts(self) -> tuple[Scalar, ...]:
        """Return a basis of the `b` for which `(1, b; 0, 1)` lies in the group."""
        return self.order()._basis

    def order(self) -> Order:
        return self._order()

    def violation(self, entries: Entries) -> str | None:
        """Return why these entries give no element of the group, or ``None`` if they give one."""
        for x in entries:
            if x not in self.order():
                return f"the entry {x} is not in the order"
        return self.arithmetic.violation(entries)

    @cached_property
    def basis(self) -> list[Entries]:
        """The basis of the order in the entry `a`, and then in `b`, `c` and `d`."""
        zero = self.algebra.zero()
        return [
            tuple(x if k == place else zero for k in range(4))
            for place in range(4)
            for x in self.order()._basis
        ]

    def right_matrix(self, entries: Entries) -> SageMatrix:
        """Return the matrix of multiplication by an element from the right, on coordinate rows."""
        # Multiplication from the right acts on the two rows of a matrix alike.
        a, b, c, d = map(self.order()._right_matrix, entries)
        on_a_row = matrix.block([[a, b], [c, d]], subdivide=False)
        return matrix.block_diagonal([on_a_row, on_a_row], subdivide=False)

    def congruence_index(self, kind: str, ideal: SageMatrix) -> Integer | None:
        return index_over_order(self.order(), kind, ideal)

"""What the elements of all the groups have in common."""

from __future__ import annotations

from typing import Any

from sage.all import QQ, Infinity, Integer, Rational, libgap, matrix, parent
from sage.libs.gap.element import GapElement
from sage.structure.element import Element as SageElement
from sage.structure.element import MultiplicativeGroupElement
from sage.structure.richcmp import op_EQ, op_NE

from ..actions.lorentz_action import action_of
from ..algebra.matrices import Entries
from ..algebra.orders.matrix_order import flat_coordinates
from ..algebra.scalars import mean_eigenvalue, rational_basis
from ..algebra.unit import AlgebraUnit
from ..support.kinds import Element, Given, Recipe, SageMatrix, Scalar
from ..tiling.finite_order import matrix_order, order_modulo
from .arithmetic import Arithmetic


def regular_matrix(element: Element) -> SageMatrix:
    """Left multiplication on columns of entries, in rational coordinates. It is faithful."""
    entries, basis = element.entries(), rational_basis(element.parent().coefficient_algebra())
    columns = [entries] if len(entries) == 1 else [entries[::2], entries[1::2]]
    rows = [flat_coordinates(x * b for x in column) for column in columns for b in basis]
    return matrix(QQ, rows).transpose()


class GroupElement(AlgebraUnit):
    r"""
    An immutable element. Elements of a subgroup belong to the ambient group.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: G = VahlenGroup(1)
        sage: G([[1, 1], [0, 1]])^-3
        [1 -3]
        [0  1]
    """

    def __init__(self, parent: Any, entries: Entries) -> None:
        MultiplicativeGroupElement.__init__(self, parent)
        self._entries = entries

    @property
    def _arithmetic(self) -> Arithmetic:
        return self.parent()._arithmetic

    def _new(self, entries: Entries) -> Element:
        return type(self)(self.parent(), entries)

    def __reduce__(self) -> Recipe:
        return self.parent(), (self._entries,)

    def __hash__(self) -> int:
        return hash(self.value())

    def __eq__(self, other: Given) -> bool:
        """An element is equal to its value, whichever group or ring holds that."""
        if parent(other) is self.parent():
            return bool(self._entries == other._entries)
        if not isinstance(other, SageElement | int):
            return False
        # Where two algebras meet, only one of them may be able to read the other's elements.
        return self._is_read_from(other) or (
            isinstance(other, GroupElement) and other._is_read_from(self)
        )

    def _is_read_from(self, other: Given) -> bool:
        try:
            return self._entries == self._arithmetic.read(other)
        except (TypeError, ValueError):
            return False

    def __ne__(self, other: object) -> bool:
        return not self == other

    def _mean_eigenvalue(self) -> Rational:
        """Return the trace in the regular representation, divided by the dimension."""
        return (mean_eigenvalue(self._entries[0]) + mean_eigenvalue(self._entries[-1])) / 2

    def _libgap_(self) -> GapElement:
        return libgap(regular_matrix(self))

    def _gap_init_(self) -> str:
        return str(libgap(self))

    def _richcmp_(self, other: GroupElement, op: int) -> Any:
        if op not in (op_EQ, op_NE):
            return NotImplemented
        return (self._entries == other._entries) == (op == op_EQ)

    def _mul_(self, other: GroupElement) -> Element:
        return self._new(self._arithmetic.multiply(self._entries, other._entries))

    def __invert__(self) -> Element:
        return self._new(self._arithmetic.invert(self._entries))

    def __neg__(self) -> Element:
        return self._new(tuple(-x for x in self._entries))

    def inverse(self) -> Element:
        r"""
        The inverse, also written ``~g``.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1)([[2, 1], [1, 1]]).inverse().entries()
            (1, -1, -1, 2)
        """
        return ~self

    def entries(self) -> Entries:
        r"""
        The entries `a, b, c, d` of a matrix, or the one entry of a quaternion.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: QuaternionSL2(-1, -3).one().entries()[0].parent()
            Quaternion Algebra (-1, -3) with base ring Rational Field
        """
        return self._entries

    def reduced_norm(self) -> Scalar:
        r"""
        The reduced norm. For a matrix over a field it is the determinant.

        Where the group acts on no hyperbolic space, it lies in a field isomorphic to the centre.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: unit_group(MatrixSpace(ZZ, 3))(-1).reduced_norm()
            -1
        """
        return self._arithmetic.reduced_norm(self._entries)

    def order(self) -> Integer:
        r"""
        The order, for an element of a discrete group.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = VahlenGroup(1)
            sage: G([[1, -1], [1, 0]]).order(), G([[1, 1], [0, 1]]).order()
            (6, +Infinity)
        """
        action = action_of(self.parent())
        order = matrix_order(action.matrix(self), action.space.identity)
        if order is None:
            return Infinity
        return order * order_modulo(self**order, action.one.__eq__)

    multiplicative_order = order

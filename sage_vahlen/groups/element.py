"""
What the elements of all the groups have in common.

An element is a tuple of entries, with which the ``Arithmetic`` of its group computes. It also has a
*value*: the same unit as a member of one of Sage's rings, such as a matrix space. An element equals
its value and has the same hash, so the two can be mixed in sets and dictionaries. The subclasses
say what the value is, and how an element is printed.

The *entries* are the four entries of a two by two matrix, row by row, or one quaternion, or the
coefficients of an element of a group ring. The parent of an element is always the *ambient group*,
the largest group that a subgroup was made from. On hyperbolic space an element acts by an integer
matrix, its *Lorentz matrix*.
"""

from __future__ import annotations

from typing import Any

from sage.all import QQ, Infinity, Integer, Rational, libgap, matrix, parent
from sage.libs.gap.element import GapElement
from sage.structure.element import Element as SageElement
from sage.structure.richcmp import op_EQ, op_NE

from ..actions.lorentz_action import action_of
from ..algebra.matrices import Entries, flat_coordinates
from ..algebra.scalars import mean_eigenvalue, rational_basis
from ..algebra.unit import AlgebraUnit
from ..support.kinds import Element, Given, Recipe, SageMatrix, Scalar
from ..tiling.finite_order import matrix_order, order_modulo
from .arithmetic import Arithmetic


def regular_matrix(element: Element) -> SageMatrix:
    """
    Return the image of a quaternion or a two by two matrix in a faithful rational representation.

    The element multiplies from the left: a quaternion on its algebra, and a matrix on the columns
    of two entries. The result acts on the columns of their rational coordinates.
    """
    entries = element.entries()
    basis = rational_basis(element.parent().coefficient_algebra())
    # The columns of a matrix (a, b, c, d) are (a, c) and (b, d).
    columns = [entries] if len(entries) == 1 else [entries[::2], entries[1::2]]
    images = [flat_coordinates(x * b for x in column) for column in columns for b in basis]
    return matrix(QQ, images).transpose()


class GroupElement(AlgebraUnit):
    r"""
    An immutable element of a group. The elements of a subgroup belong to its ambient group.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: G = VahlenGroup(1)
        sage: g = G([[1, 1], [0, 1]])
        sage: g^-3
        [1 -3]
        [0  1]
        sage: g == matrix([[1, 1], [0, 1]]), G.gamma0(2)(g).parent() is G
        (True, True)
    """

    def __init__(self, parent: Any, entries: Entries) -> None:
        super().__init__(parent)
        self._entries = entries

    @property
    def _arithmetic(self) -> Arithmetic:
        """The object of the group that reads, multiplies and inverts tuples of entries."""
        return self.parent()._arithmetic

    def _new(self, entries: Entries) -> Element:
        """Return the element of the same group with these entries, which are not checked."""
        return type(self)(self.parent(), entries)

    def __reduce__(self) -> Recipe:
        return self.parent(), (self._entries,)

    def __hash__(self) -> int:
        return hash(self.value())

    def __eq__(self, other: Given) -> bool:
        """Return whether ``other`` has the same value, whichever group or ring it belongs to."""
        if parent(other) is self.parent():
            return self._entries == other._entries
        if not isinstance(other, SageElement | int):
            return False
        # Where two algebras meet, only one of them may be able to read the other's elements.
        return self._is_read_from(other) or (
            isinstance(other, GroupElement) and other._is_read_from(self)
        )

    def _is_read_from(self, other: Given) -> bool:
        """Return whether ``other`` converts to this element's algebra, with the same entries."""
        try:
            return self._entries == self._arithmetic.read(other)
        except (TypeError, ValueError):
            return False

    def __ne__(self, other: object) -> bool:
        return not self == other

    def _richcmp_(self, other: GroupElement, op: int) -> Any:
        """Compare with an element of the same group, after a coercion. Elements are not ordered."""
        if op not in (op_EQ, op_NE):
            return NotImplemented
        return (self._entries == other._entries) == (op == op_EQ)

    def _mean_eigenvalue(self) -> Rational:
        """
        Return the trace in the regular representation, divided by the dimension.

        For an element of finite order other than 1, this number is at least `-1` and less than 1,
        as a mean of roots of unity that are not all 1. ``subgroups/finite.py`` recognises infinite
        groups by that rule. The formula here is the mean over the diagonal entries, for a
        quaternion or a two by two matrix. Other kinds of element replace it.
        """
        return (mean_eigenvalue(self._entries[0]) + mean_eigenvalue(self._entries[-1])) / 2

    def _libgap_(self) -> GapElement:
        return libgap(regular_matrix(self))

    def _gap_init_(self) -> str:
        return str(libgap(self))

    def _mul_(self, other: GroupElement) -> Element:
        return self._new(self._arithmetic.multiply(self._entries, other._entries))

    def __invert__(self) -> Element:
        return self._new(self._arithmetic.invert(self._entries))

    def __neg__(self) -> Element:
        return self._new(tuple(-x for x in self._entries))

    def inverse(self) -> Element:
        r"""
        Return the inverse of the element, which is also written ``~g`` or ``g^-1``.

        OUTPUT: an element of the same group

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1)([[2, 1], [1, 1]]).inverse().entries()
            (1, -1, -1, 2)
        """
        return ~self

    def entries(self) -> Entries:
        r"""
        Return the entries of the element.

        OUTPUT: a tuple. For a matrix `(a, b; c, d)` it is `(a, b, c, d)`, and for a unit of a
        quaternion algebra it holds that one quaternion.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = QuaternionSL2(-1, -3)
            sage: i, j, k = G.coefficient_algebra().gens()
            sage: G([[1, j], [0, 1]]).entries()
            (1, j, 0, 1)
        """
        return self._entries

    def reduced_norm(self) -> Scalar:
        r"""
        Return the reduced norm of the element. For a matrix over a field it is the determinant.

        OUTPUT: an element of the centre of the algebra. If the group acts on no hyperbolic space,
        it lies in a field that is isomorphic to the centre.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: unit_group(MatrixSpace(ZZ, 3))(-1).reduced_norm()
            -1
        """
        return self._arithmetic.reduced_norm(self._entries)

    def _order_as_isometry(self) -> int | None:
        """Return the order of the element's Lorentz matrix, or ``None`` if that is infinite."""
        action = action_of(self.parent())
        return matrix_order(action.matrix(self), action.space.identity)

    def order(self) -> Integer:
        r"""
        Return the order of the element.

        OUTPUT: a positive integer, or ``oo``. It is the order in the group and not that of the
        isometry, so `-1` has the order 2.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = VahlenGroup(1)
            sage: G([[1, -1], [1, 0]]).order(), G([[1, 1], [0, 1]]).order()
            (6, +Infinity)

        In a group that is not discrete, a rotation may have infinite order::

            sage: g = VahlenGroup(1, QQ)([[3/5, -4/5], [4/5, 3/5]])
            sage: g.is_elliptic(), g.order()
            (True, +Infinity)
        """
        order = self._order_as_isometry()
        if order is None:
            return Infinity
        # ``self**order`` acts trivially. Such elements form a finite group, so ``order_modulo``
        # finds a least power of it that is 1.
        return order * order_modulo(self**order, self.parent().one().__eq__)

    multiplicative_order = order

"""
How the entries of group elements are read, multiplied, inverted and checked.

An element is stored as a tuple of *entries* from one algebra: the four entries of a two by two
matrix, row by row, or a single quaternion, or the coefficients of an element of a group ring. One
class of elements serves many families, because it leaves all computation with the entries to the
:class:`Arithmetic` of its group. Each family has a subclass of that. In annotations, a ``Scalar``
is any element of the algebra, and need not be central.

A *family* is a class of groups, such as the Bianchi groups. Each group consists of units of an
order, its ``AmbientRing`` (``ring.py``). A *Vahlen matrix* is a two by two matrix over a Clifford
algebra that acts on hyperbolic space by a Möbius transformation.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable

from ..algebra import matrices
from ..algebra.matrices import Entries
from ..support.kinds import Algebra, Element, Scalar


class Arithmetic(ABC):
    """
    The operations on tuples of entries from ``algebra``.

    Whether an element lies in an order is a question for the ``AmbientRing``.
    """

    #: Whether the group has all the units of its order, or only those of reduced norm 1.
    has_all_units = False

    def __init__(self, algebra: Algebra) -> None:
        self.algebra = algebra

    @abstractmethod
    def read(self, data: object) -> Entries:
        """
        Return the entries of a user's matrix, list, scalar or element, which need not be a unit.

        Data that cannot be read raise a ``TypeError`` or a ``ValueError``.
        """

    @abstractmethod
    def multiply(self, left: Entries, right: Entries) -> Entries:
        """Return the product of two elements of the ring, which need not be units."""

    @abstractmethod
    def invert(self, entries: Entries) -> Entries:
        """
        Return the inverse of an element, which must lie in the group.

        In a group of norm 1, the formula may therefore assume that the reduced norm is 1.
        """

    def reduced_norm(self, entries: Entries) -> Scalar:
        """Return the reduced norm, which for a matrix over a field is the determinant."""
        raise NotImplementedError

    def violation(self, entries: Entries) -> str | None:
        """Return why an element of the order is not in the group, or ``None`` if it is."""
        norm = self.reduced_norm(entries)
        return None if norm == 1 else f"its reduced norm is {norm}, not 1"

    def to_vahlen(self, entries: Entries) -> Element:
        """Return the Vahlen matrix that is the same isometry. Families of matrices override it."""
        raise TypeError("only a two by two matrix is a Vahlen matrix")

    def from_vahlen(self, m: Element) -> Entries:
        """Return the entries that :meth:`to_vahlen` takes to the Vahlen matrix ``m``."""
        raise TypeError("only a two by two matrix is a Vahlen matrix")


class MatrixArithmetic(Arithmetic):
    """The arithmetic of two by two matrices, whose entries are `(a, b, c, d)`, row by row."""

    def read(self, data: object) -> Entries:
        return matrices.read_entries(self.algebra, data)

    def multiply(self, left: Entries, right: Entries) -> Entries:
        return matrices.multiply(left, right)


def elementary_matrices(algebra: Algebra, corners: Iterable[Scalar]) -> list[Entries]:
    """Return the matrices `(1, b; 0, 1)` and `(1, 0; b, 1)` for each `b` in ``corners``."""
    one, zero = algebra.one(), algebra.zero()
    return [m for b in corners for m in ((one, b, zero, one), (one, zero, b, one))]

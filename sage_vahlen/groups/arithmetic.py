"""How the entries of elements are read, multiplied, inverted and checked."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable

from ..algebra import matrices
from ..algebra.matrices import Entries
from ..support.kinds import Algebra, Element, Scalar


class Arithmetic(ABC):
    """That of the elements of norm 1 of a whole algebra. An element is a tuple of entries."""

    #: Whether the group has all the units of its order, or only those of reduced norm 1.
    has_all_units = False

    def __init__(self, algebra: Algebra) -> None:
        self.algebra = algebra

    @abstractmethod
    def read(self, data: object) -> Entries: ...

    @abstractmethod
    def multiply(self, left: Entries, right: Entries) -> Entries: ...

    @abstractmethod
    def invert(self, entries: Entries) -> Entries: ...

    def reduced_norm(self, entries: Entries) -> Scalar:
        raise NotImplementedError

    def violation(self, entries: Entries) -> str | None:
        """Why these are not the entries of an element, or ``None`` if they are."""
        norm = self.reduced_norm(entries)
        return None if norm == 1 else f"its reduced norm is {norm}, not 1"

    def to_vahlen(self, entries: Entries) -> Element:
        raise TypeError("only a two by two matrix is a Vahlen matrix")

    def from_vahlen(self, m: Element) -> Entries:
        raise TypeError("only a two by two matrix is a Vahlen matrix")


class MatrixArithmetic(Arithmetic):
    def read(self, data: object) -> Entries:
        return matrices.read_entries(self.algebra, data)

    def multiply(self, left: Entries, right: Entries) -> Entries:
        return matrices.multiply(left, right)


def elementary_matrices(algebra: Algebra, corners: Iterable[Scalar]) -> list[Entries]:
    one, zero = algebra.one(), algebra.zero()
    return [m for b in corners for m in ((one, b, zero, one), (one, zero, b, one))]

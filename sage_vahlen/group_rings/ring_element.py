r"""The elements of `U(\ZZ G)`. Their entries are their coefficients."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import cast

from sage.all import (
    QQ,
    ZZ,
    Infinity,
    Integer,
    Parent,
    Rational,
    latex,
    libgap,
    matrix,
    parent,
    vector,
)
from sage.libs.gap.element import GapElement

from ..algebra.matrices import Entries
from ..algebra.scalars import convert
from ..algebra.unit import as_scalar_input
from ..groups.arithmetic import Arithmetic
from ..groups.element import GroupElement
from ..groups.ring import AmbientRing
from ..linear.arrays import product
from ..linear.matrices import integer_array
from ..support.kinds import Algebra, Given, Recipe, SageMatrix, Scalar
from .finite_group import FiniteGroup
from .group_ring import GroupRing, read_coefficients
from .group_spelling import is_group_algebra


class RingArithmetic(Arithmetic):
    """``labels`` are the elements of the user's ``group``, in the order of those of the ring."""

    has_all_units = True

    def __init__(
        self, ring: GroupRing, group: Parent, labels: Sequence[Given], original: FiniteGroup | None
    ) -> None:
        super().__init__(group.algebra(ZZ))
        self.ring, self.labels = ring, labels
        self._read_element = group if original is None else original.element
        self._numbers = {g: k for k, g in enumerate(labels)}

    def read(self, data: Given) -> Entries:
        if isinstance(data, IntegralUnit) and data._arithmetic is self:
            return data.entries()
        if isinstance(data, GroupElement) and not isinstance(data, IntegralUnit):
            # The group could take a matrix of ours for one of its own, over a finite field.
            data = as_scalar_input(data)
            if not is_group_algebra(parent(data)):
                data = convert(QQ, data)
        coefficients = read_coefficients(self._read_element, self._numbers, data)
        return tuple(ZZ(c) if c in ZZ else c for c in coefficients)

    def multiply(self, left: Entries, right: Entries) -> Entries:
        x, y = (integer_array([int(ZZ(c)) for c in entries]) for entries in (left, right))
        return tuple(map(ZZ, product(x[None], y[self.ring.quotients])[0].tolist()))

    def regular_matrix(self, entries: Entries) -> SageMatrix:
        return self.ring.right_matrix(vector(ZZ, entries))

    def invert(self, entries: Entries) -> Entries:
        return tuple(map(ZZ, self.regular_matrix(entries).solve_left(self.ring.one)))

    def reduced_norm(self, entries: Entries) -> Scalar:
        raise ValueError("a unit of a group ring has a reduced norm in each component")

    def violation(self, entries: Entries) -> str | None:
        is_unit = self.regular_matrix(entries).det().abs() == 1
        return None if is_unit else "it has no inverse with integer coefficients"

    def value(self, entries: Entries) -> Given:
        return self.algebra.sum_of_terms((g, c) for g, c in zip(self.labels, entries) if c)


class IntegralGroupRing(AmbientRing):
    has_strong_approximation = False
    is_dense = False

    def __init__(self, arithmetic: RingArithmetic) -> None:
        super().__init__(arithmetic)
        self._size = arithmetic.ring.size
        self.is_commutative = arithmetic.ring.group.is_abelian()

    @cached_property
    def basis(self) -> list[Entries]:
        return list(map(tuple, matrix.identity(self._size)))

    def coordinates(self, rows: Iterable[Entries]) -> SageMatrix:
        return matrix(QQ, list(rows))

    def element(self, coordinates: Iterable[Rational]) -> Entries:
        return tuple(map(ZZ, coordinates))


class IntegralUnit(GroupElement):
    r"""
    A unit of an integral group ring.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: G = CyclicPermutationGroup(5); U = unit_group(G)
        sage: g = U.group_ring()(G.gen())
        sage: ~U(g + g^4 - 1) == U(g^2 + g^3 - 1)
        True
        sage: 1 + g in U
        False
    """

    @property
    def _ring_arithmetic(self) -> RingArithmetic:
        return cast(RingArithmetic, self._arithmetic)

    def __reduce__(self) -> Recipe:
        return _load_unit, (self.parent(), list(self.value()))

    def _repr_(self) -> str:
        return repr(self.value())

    def _latex_(self) -> str:
        return str(latex(self.value()))

    def _matrix_(self, ring: Algebra | None = None) -> SageMatrix:
        return self._ring_arithmetic.regular_matrix(self._entries).change_ring(ring or ZZ)

    def _mean_eigenvalue(self) -> Rational:
        return self._entries[0]

    def _libgap_(self) -> GapElement:
        return libgap(self._matrix_())

    def value(self) -> Given:
        r"""
        The element of Sage's group ring.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: U = unit_group(SymmetricGroup(3))
            sage: U.bicyclic_units()[0].value().parent() is U.group_ring()
            True
        """
        return self._ring_arithmetic.value(self._entries)

    def augmentation(self) -> Integer:
        r"""
        The sum of the coefficients, which is 1 or -1.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: unit_group(SymmetricGroup(3))(-1).augmentation()
            -1
        """
        return ZZ.sum(self._entries)

    def order(self) -> Integer:
        r"""
        The order. If finite, it divides twice that of the group, by a theorem of Berman.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: U = unit_group(SymmetricGroup(3))
            sage: (-U((1, 2, 3))).order(), U.bicyclic_units()[0].order()
            (6, +Infinity)
        """
        divisors = ZZ(2 * len(self._entries)).divisors()
        return next((d for d in divisors if (self**d).is_one()), Infinity)

    multiplicative_order = order


def _load_unit(group: Parent, terms: list[tuple[Given, Integer]]) -> IntegralUnit:
    """Stored files name this function."""
    return group(group.group_ring().sum_of_terms(terms))

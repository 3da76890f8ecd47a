r"""
The elements of `U(\ZZ G)` as users get them, and the ring that they lie in, for a finite group `G`.

Every group of this package holds an element as a tuple of *entries*. It has an ``Arithmetic``
(``groups/arithmetic.py``), which reads, multiplies and checks such tuples, and an ``AmbientRing``
(``groups/ring.py``), which is the order whose units they are. For `U(\ZZ G)` the entries are the
coefficients, and the two classes leave the work to :class:`GroupRing`.
"""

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
    vector,
)
from sage.libs.gap.element import GapElement

from ..algebra.matrices import Entries
from ..algebra.scalars import convert
from ..algebra.unit import as_scalar_input
from ..groups.arithmetic import Arithmetic
from ..groups.element import GroupElement
from ..groups.ring import AmbientRing
from ..support.kinds import Algebra, Given, Recipe, SageMatrix, Scalar
from .finite_group import FiniteGroup
from .group_ring import GroupRing, coefficient_array, is_in_group_algebra, read_coefficients


class RingArithmetic(Arithmetic):
    """
    The arithmetic of tuples of coefficients, which users see in the group ring of ``group``.

    The list ``labels`` has the element of ``group`` for each position in a tuple, the identity
    first. If the user gave a group of GAP or a presented group, then ``group`` is a permutation
    group that replaces it, and ``original`` converts the user's elements to those of ``group``.
    """

    #: The group has all the units of the ring, and not only those of reduced norm 1.
    has_all_units = True

    def __init__(
        self, ring: GroupRing, group: Parent, labels: Sequence[Given], original: FiniteGroup | None
    ) -> None:
        super().__init__(group.algebra(ZZ))
        self.ring = ring
        self._labels = labels
        self._read_element = group if original is None else original.element
        self._numbers = {g: k for k, g in enumerate(labels)}

    def read(self, data: Given) -> Entries:
        """Return the coefficients of ``data``, which need not be a unit, nor even integral."""
        if isinstance(data, IntegralUnit) and data._arithmetic is self:
            return data.entries()
        if isinstance(data, GroupElement) and not isinstance(data, IntegralUnit):
            # This is an element of another group of this package, so accept it only as a number or
            # as an element of a group algebra. If G is a matrix group over a finite field, it would
            # otherwise reduce the matrix and take it for one of its own elements.
            data = as_scalar_input(data)
            if not is_in_group_algebra(data):
                data = convert(QQ, data)
        coefficients = read_coefficients(self._read_element, self._numbers, data)
        return tuple(ZZ(c) if c in ZZ else c for c in coefficients)

    def multiply(self, left: Entries, right: Entries) -> Entries:
        product = self.ring.convolve(coefficient_array(left), coefficient_array(right))
        return tuple(map(ZZ, product.tolist()))

    def regular_matrix(self, entries: Entries) -> SageMatrix:
        """Return the matrix that takes the row of coefficients of `x` to that of `x` times this."""
        return self.ring.right_matrix(vector(ZZ, entries))

    def invert(self, entries: Entries) -> Entries:
        return tuple(map(ZZ, self.ring.invert(vector(ZZ, entries))))

    def reduced_norm(self, entries: Entries) -> Scalar:
        """Raise ``ValueError``: the algebra is not simple, so there is no single reduced norm."""
        raise ValueError("a unit of a group ring has a reduced norm in each component")

    def violation(self, entries: Entries) -> str | None:
        """
        Return why these integer coefficients are not those of a unit, or ``None`` if they are.
        """
        is_unit = self.regular_matrix(entries).det().abs() == 1
        return None if is_unit else "it has no inverse with integer coefficients"

    def value(self, entries: Entries) -> Given:
        """Return the element of Sage's group ring with these coefficients."""
        return self.algebra.sum_of_terms((g, c) for g, c in zip(self._labels, entries) if c)


class IntegralGroupRing(AmbientRing):
    r"""The order `\ZZ G`. Its basis is the group, so its coordinates are the entries."""

    #: The index of a congruence subgroup need not be the product of its indices at each prime.
    has_strong_approximation = False
    #: A subgroup of finite index need not span `\QQ G`.
    is_dense = False

    def __init__(self, arithmetic: RingArithmetic) -> None:
        super().__init__(arithmetic)
        self._size = arithmetic.ring.size
        self.is_commutative = arithmetic.ring.group.is_abelian()

    @cached_property
    def basis(self) -> list[Entries]:
        """The elements of `G`, as tuples of coefficients."""
        return list(map(tuple, matrix.identity(self._size)))

    def coordinates(self, rows: Iterable[Entries]) -> SageMatrix:
        return matrix(QQ, list(rows))

    def element(self, coordinates: Iterable[Rational]) -> Entries:
        return tuple(map(ZZ, coordinates))


class IntegralUnit(GroupElement):
    r"""
    A unit of an integral group ring `\ZZ G`. Its ``entries()`` are its coefficients.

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
        """The attribute ``_arithmetic``, with its exact class for mypy."""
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
        """
        Return the trace in the regular representation divided by `|G|`: the coefficient of 1.

        ``subgroups/finite.py`` recognises infinite groups by these numbers.
        """
        return self._entries[0]

    def _libgap_(self) -> GapElement:
        return libgap(self._matrix_())

    def value(self) -> Given:
        r"""
        Return this unit as an element of Sage's group ring, where it can also be added.

        OUTPUT: an element of the parent's ``group_ring()``

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: U = unit_group(SymmetricGroup(3))
            sage: U.bicyclic_units()[0].value().parent() is U.group_ring()
            True
        """
        return self._ring_arithmetic.value(self._entries)

    def augmentation(self) -> Integer:
        r"""
        Return the sum of the coefficients.

        OUTPUT: 1 or -1, since the sum is a homomorphism to the integers

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: unit_group(SymmetricGroup(3))(-1).augmentation()
            -1
        """
        return ZZ.sum(self._entries)

    def order(self) -> Integer:
        r"""
        Return the multiplicative order.

        OUTPUT: an integer or ``Infinity``. A finite order divides `2 |G|`, by a theorem of Berman.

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
    """
    Rebuild a saved unit from pairs of a group element and a coefficient. Pickles use this name.
    """
    return group(group.group_ring().sum_of_terms(terms))

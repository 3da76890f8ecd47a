"""
The elements, the arithmetic and the ring of a unit group that acts on no hyperbolic space.

An ``IntegralRepresentation`` lets its algebra act on a lattice. We store an element as its integer
matrix on that lattice, so its tuple of entries has length 1, whatever the algebra. Its *value* is
the element of the algebra as the user writes it. ``LinearUnitGroup`` and ``LinearNormOneGroup`` are
made of these classes.

The *arithmetic* multiplies and checks tuples of entries, and the *ring* is the order with a basis
over the integers; ``groups/arithmetic.py`` and ``groups/ring.py`` document their methods. The
"lattice of the perfect forms" is the same lattice, on which Voronoi's method studies quadratic
forms.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import cast

from sage.all import QQ, Infinity, Integer, Rational, libgap, matrix
from sage.libs.gap.element import GapElement
from sage.structure.element import Matrix as MatrixOfSage

from ..algebra.matrices import Entries
from ..algebra.orders.integral_representation import IntegralRepresentation
from ..algebra.orders.order import Order, span
from ..algebra.scalars import is_quaternion_algebra, rational_basis, to_latex
from ..groups.arithmetic import Arithmetic
from ..groups.element import GroupElement
from ..groups.ring import AmbientRing
from ..linear.matrices import frozen
from ..support.kinds import Algebra, Element, Given, Recipe, SageMatrix, Scalar
from ..tiling.finite_order import finite_order


def lattice_matrix(element: Element) -> SageMatrix:
    """Return the integer matrix of a :class:`LinearElement` on the lattice of its order."""
    return cast(SageMatrix, element.entries()[0])


class LinearElement(GroupElement):
    r"""
    A unit of an order that acts on no hyperbolic space.

    It prints as its :meth:`value`. Its one entry is its integer matrix on the lattice of the
    perfect forms.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: K.<r> = QuadraticField(2)
        sage: u = unit_group(MatrixSpace(K.maximal_order(), 2))([[1 + r, 1], [0, 1]])
        sage: ~u
        [ r - 1 -r + 1]
        [     0      1]
        sage: u.reduced_norm().minpoly(), u.order()
        (x^2 - 2*x - 1, +Infinity)
    """

    @property
    def _representation(self) -> IntegralRepresentation:
        return cast(LinearArithmetic, self._arithmetic).representation

    def __reduce__(self) -> Recipe:
        return self.parent(), (self.value(),)

    def __hash__(self) -> int:
        # This is the hash of the value, so that an element and its value hash alike.
        return self._representation.value_hash(lattice_matrix(self))

    def _repr_(self) -> str:
        return repr(self.value())

    def _latex_(self) -> str:
        return to_latex(self.value())

    def __neg__(self) -> Element:
        return self._new((frozen(-lattice_matrix(self)),))

    def _matrix_(self, ring: Algebra | None = None) -> SageMatrix:
        value = self.value()
        shown = value if isinstance(value, MatrixOfSage) else lattice_matrix(self)
        return shown if ring is None else shown.change_ring(ring)

    def _mean_eigenvalue(self) -> Rational:
        """
        Return the trace on the lattice, divided by the rank of the lattice.

        For an element of finite order other than 1, this is at least -1 and less than 1.
        ``subgroups/finite.py`` recognises an infinite group by an element that breaks this rule.
        """
        return lattice_matrix(self).trace() / self._representation.rank

    def _libgap_(self) -> GapElement:
        return libgap(lattice_matrix(self))

    def __getitem__(self, position: object) -> Scalar:
        return self.value()[position]

    def value(self) -> Given:
        r"""
        Return this unit as an element of the algebra that its order was given in.

        OUTPUT: an element of Sage's matrix ring, field, quaternion algebra or group algebra

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: unit_group(MatrixSpace(ZZ, 3)).random_element().value().det()^2
            1
        """
        return self._representation.value(lattice_matrix(self))

    def matrix(self) -> SageMatrix:
        r"""
        Return this unit as a matrix.

        OUTPUT: the :meth:`value` if that is a matrix, and else the integer matrix on the lattice of
        the perfect forms

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: unit_group(QuadraticField(5).maximal_order()).one().matrix()
            [1 0]
            [0 1]
        """
        return self._matrix_()

    def order(self) -> Integer:
        r"""
        Return the multiplicative order of this unit.

        OUTPUT: a positive integer, or ``+Infinity``

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: unit_group(MatrixSpace(ZZ, 3))([[0, 0, -1], [1, 0, 0], [0, 1, 0]]).order()
            6
        """
        return finite_order(lattice_matrix(self)) or Infinity

    multiplicative_order = order


class LinearArithmetic(Arithmetic):
    """The units of an order, or only those of reduced norm 1, as matrices on its lattice."""

    def __init__(self, representation: IntegralRepresentation, has_norm_one: bool) -> None:
        super().__init__(representation.rational_algebra.parent)
        self.representation = representation
        self.has_all_units = not has_norm_one

    def read(self, data: Given) -> Entries:
        """Accept an element, a value, or a tuple of entries: one matrix on the lattice."""
        representation = self.representation
        if isinstance(data, LinearElement) and data._representation is representation:
            return data.entries()
        if not (isinstance(data, tuple) and len(data) == 1 and isinstance(data[0], MatrixOfSage)):
            return (representation.read(data),)
        (m,) = data
        if m.dimensions() == (representation.rank, representation.rank):
            # The coordinates are read from a few entries only, so compare the others.
            entry = representation.element(representation.coordinates(m))
            if entry == m:
                return (entry,)
        raise ValueError("the matrix is not that of an element of the algebra on the lattice")

    def multiply(self, left: Entries, right: Entries) -> Entries:
        return (frozen(left[0] * right[0]),)

    def invert(self, entries: Entries) -> Entries:
        return (frozen(entries[0].inverse_of_unit()),)

    def reduced_norm(self, entries: Entries) -> Scalar:
        return self.representation.reduced_norm(cast(SageMatrix, entries[0]))

    def violation(self, entries: Entries) -> str | None:
        """Return why a matrix of the order is not in the group, or ``None`` if it is."""
        if entries[0].det().abs() != 1:
            return "its inverse does not lie in the order"
        return None if self.has_all_units else super().violation(entries)


class LinearRing(AmbientRing):
    """An order as a ring of matrices on its lattice."""

    # An index is not taken to be a product over the primes of the level. For a definite algebra
    # that fails even among the elements of norm 1.
    has_strong_approximation = False

    def __init__(self, representation: IntegralRepresentation, has_norm_one: bool = False) -> None:
        super().__init__(LinearArithmetic(representation, has_norm_one))
        self._representation = representation
        self.is_commutative = representation.is_commutative()
        #: Whether every subgroup of finite index spans the algebra.
        self.is_dense = not representation.has_finite_norm_one_group()

    @cached_property
    def basis(self) -> list[Entries]:
        return [(m,) for m in self._representation.basis]

    @cached_property
    def _quaternion_order(self) -> Order | None:
        representation = self._representation
        algebra = representation.rational_algebra.parent
        if not is_quaternion_algebra(algebra) or len(self.basis) < len(rational_basis(algebra)):
            return None
        return Order(algebra, span(algebra, map(representation.value, representation.basis)))

    def order(self) -> Order | None:
        """Return the ring as an order if it spans a quaternion algebra, and else ``None``."""
        return self._quaternion_order

    def coordinates(self, rows: Iterable[Entries]) -> SageMatrix:
        return matrix(QQ, [self._representation.coordinates(cast(SageMatrix, m)) for (m,) in rows])

    def element(self, coordinates: Iterable[Rational]) -> Entries:
        return (self._representation.element(coordinates),)

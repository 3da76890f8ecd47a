"""Orders in the algebras of :mod:`.scalars`, as Sage rings with membership by coordinates."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property, partial
from operator import mul

from sage.all import (
    QQ,
    ZZ,
    Hom,
    Integer,
    Parent,
    Rational,
    Rings,
    UniqueRepresentation,
    cached_method,
    matrix,
    vector,
)
from sage.categories.morphism import SetMorphism
from sage.structure.element import RingElement
from sage.structure.richcmp import richcmp

from ...linear.lattices import hermite_basis
from ...linear.matrices import integer_rows
from ...support.kinds import Algebra, Recipe, SageMatrix, SageVector, Scalar
from ..clifford.numbers import CliffordNumbers
from ..ring_closure import ring_closure
from ..scalars import (
    convert,
    from_rational_coordinates,
    is_imaginary_quadratic,
    is_quaternion_algebra,
    is_zero,
    rational_coordinates,
    to_latex,
)


def span(algebra: Algebra, elements: Iterable[object]) -> SageMatrix:
    """The Hermite basis of the lattice that ``elements`` span."""
    return hermite_basis([rational_coordinates(convert(algebra, x)) for x in elements])


def generated_ring(algebra: Algebra, generators: Iterable[object]) -> SageMatrix:
    """The Hermite basis of the order that ``generators`` generate."""
    elements = [convert(algebra, x) for x in (1, *generators)]
    return ring_closure(elements, rational_coordinates, partial(from_rational_coordinates, algebra))


class OrderBasis:
    """The basis of an order as the package computes with it, on elements of the algebra."""

    def __init__(self, algebra: Algebra, rows: SageMatrix) -> None:
        self.algebra, self.matrix, self._inverse = algebra, rows, rows.inverse()
        self.elements = tuple(from_rational_coordinates(algebra, row) for row in rows)
        self._scale = rows.denominator()
        self._columns = integer_rows(rows.transpose() * self._scale)

    @cached_property
    def _inverse_columns(self) -> tuple[tuple[tuple[int, ...], ...], int]:
        """For coordinates times the scale, with the denominator."""
        denominator = (self._inverse / self._scale).denominator()
        return integer_rows(self._inverse.transpose() * denominator / self._scale), int(denominator)

    def integer_coordinates(self, x: Scalar) -> tuple[int, ...]:
        """Those of an element of the order. It is several times faster than Sage's vectors."""
        columns, denominator = self._inverse_columns
        scaled = [int(ZZ(entry * self._scale)) for entry in rational_coordinates(x)]
        found, rests = zip(*[divmod(sum(map(mul, c, scaled)), denominator) for c in columns])
        if any(rests):
            raise TypeError(f"{x} is not in the order")
        return found

    def coordinates(self, x: Scalar) -> SageVector:
        return vector(QQ, rational_coordinates(x)) * self._inverse

    def combination(self, coordinates: Iterable[Rational]) -> Scalar:
        """The element of the algebra with these coordinates in the order's basis."""
        given, scale = tuple(coordinates), self._scale
        entries = [sum(map(mul, column, given)) / scale for column in self._columns]
        return from_rational_coordinates(self.algebra, entries)

    def matrix_of(self, images: Iterable[Scalar]) -> SageMatrix:
        """The matrix whose rows are the coordinates of elements of the algebra."""
        return matrix(QQ, [rational_coordinates(x) for x in images]) * self._inverse

    def in_basis(self, linear: SageMatrix) -> SageMatrix:
        """A linear map on rows of rational coordinates, in the order's basis."""
        return self.matrix * linear * self._inverse

    def right_matrix(self, x: Scalar) -> SageMatrix:
        return self.matrix_of(b * x for b in self.elements)

    def ideal(self, generators: Iterable[Scalar]) -> SageMatrix:
        """The Hermite basis of a left ideal, in the order's coordinates."""
        return hermite_basis([row for x in generators for row in self.right_matrix(x)])


class OrderElement(RingElement):
    r"""
    An element of an order. It coerces into the order's algebra.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: O = DefiniteQuaternionOrder(-1, -3)
        sage: _, i, j, k = O.basis()
        sage: (1 + i) * j
        j + k
        sage: (i / j).parent()
        Quaternion Algebra (-1, -3) with base ring Rational Field
    """

    def __init__(self, parent: Order, value: Scalar) -> None:
        RingElement.__init__(self, parent)
        self._algebra_element = value

    def _new(self, value: Scalar) -> OrderElement:
        return type(self)(self.parent(), value)

    def __reduce__(self) -> Recipe:
        return self.parent(), (self._algebra_element,)

    def _repr_(self) -> str:
        return repr(self._algebra_element)

    def _latex_(self) -> str:
        return to_latex(self._algebra_element)

    def __hash__(self) -> int:
        return hash(self._algebra_element)

    def __bool__(self) -> bool:
        return not is_zero(self._algebra_element)

    def _richcmp_(self, other: OrderElement, op: int) -> bool:
        return richcmp(self._algebra_element, other._algebra_element, op)

    def _add_(self, other: OrderElement) -> OrderElement:
        return self._new(self._algebra_element + other._algebra_element)

    def _neg_(self) -> OrderElement:
        return self._new(-self._algebra_element)

    def _mul_(self, other: OrderElement) -> OrderElement:
        return self._new(self._algebra_element * other._algebra_element)

    def _div_(self, other: OrderElement) -> Scalar:
        return self._algebra_element * ~other

    def __invert__(self) -> Scalar:
        return ~self._algebra_element

    def lift(self) -> Scalar:
        r"""
        The same element in the algebra.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: DefiniteQuaternionOrder(-1, -3).basis()[2].lift().reduced_norm()
            3
        """
        return self._algebra_element

    def conjugate(self) -> OrderElement:
        r"""
        The conjugate.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: (1 + DefiniteQuaternionOrder(-1, -3).basis()[1]).conjugate()
            1 - i
        """
        return self._new(self._algebra_element.conjugate())

    def is_unit(self) -> bool:
        r"""
        Whether the inverse lies in the order.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: [x.is_unit() for x in DefiniteQuaternionOrder(-1, -3).basis()]
            [True, True, False, False]
        """
        try:
            return ~self in self.parent()
        except ZeroDivisionError:
            return False


class Order(UniqueRepresentation, Parent):
    r"""
    An order in an algebra over the rationals, given by its Hermite basis.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: O = BianchiGroup(3).coefficient_order(); O
        Order with basis (1, 1/2*a + 1/2) in Number Field in a with defining polynomial x^2 + 3...
        sage: TestSuite(O).run()
    """

    Element = OrderElement

    def __init__(self, algebra: Algebra, basis: SageMatrix) -> None:
        Parent.__init__(self, base=ZZ, category=Rings().Infinite())
        self._algebra = algebra
        self._lattice = OrderBasis(algebra, basis)
        self._basis = self._lattice.elements
        self.register_embedding(SetMorphism(Hom(self, algebra, Rings()), OrderElement.lift))

    def __reduce__(self) -> Recipe:
        return _load_order, (self._algebra, self._basis)

    def _repr_(self) -> str:
        return f"Order with basis {self._basis} in {self._algebra}"

    def _latex_(self) -> str:
        return rf"\left\langle {', '.join(map(to_latex, self._basis))} \right\rangle_{{\Bold{{Z}}}}"

    def _element_constructor_(self, x: object) -> OrderElement:
        value = convert(self._algebra, x)
        if value not in self:
            raise ValueError(f"{x} is not in the order with basis {self._basis}")
        return self.element_class(self, value)

    def _coerce_map_from_(self, other: object) -> bool:
        if isinstance(other, Order):
            return other.rational_algebra() is self._algebra and all(
                x in self for x in basis_of(other).elements
            )
        return ZZ.has_coerce_map_from(other)

    def __contains__(self, x: object) -> bool:
        try:
            return self.coordinates(x).denominator() == 1
        except (TypeError, ValueError):
            return False

    def _an_element_(self) -> OrderElement:
        return self(self._lattice.combination(range(1, len(self._basis) + 1)))

    def characteristic(self) -> Integer:
        r"""
        Zero.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: DefiniteQuaternionOrder(-1, -1).characteristic()
            0
        """
        return ZZ.zero()

    def rational_algebra(self) -> Algebra:
        r"""
        The algebra that this is an order in.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: DefiniteQuaternionOrder(-2, -5).rational_algebra()
            Quaternion Algebra (-2, -5) with base ring Rational Field
        """
        return self._algebra

    @cached_method
    def basis(self) -> tuple[OrderElement, ...]:
        r"""
        The Hermite basis over the integers. It depends on the order alone.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: DefiniteQuaternionOrder(QuaternionAlgebra(2).maximal_order()).basis()
            (1, i, j, 1/2 + 1/2*i + 1/2*j + 1/2*k)
        """
        return tuple(self.element_class(self, x) for x in self._basis)

    def gens(self) -> tuple[OrderElement, ...]:
        r"""
        The basis.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: DefiniteQuaternionOrder(-1, -1).gens()
            (1, i, j, k)
        """
        return self.basis()

    def discriminant(self) -> Integer:
        r"""
        The reduced discriminant of an order in a quaternion algebra over `\QQ`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: DefiniteQuaternionOrder(-2, -5).discriminant()
            40
        """
        if not is_quaternion_algebra(self._algebra) or self._algebra.base_ring() is not QQ:
            raise ValueError(
                "only an order in a quaternion algebra over the rationals has one here"
            )
        traces = [[(x * y).reduced_trace() for y in self._basis] for x in self._basis]
        return matrix(ZZ, traces).det().abs().isqrt()

    def coordinates(self, x: object) -> SageVector:
        r"""
        The rational coordinates in :meth:`basis` of any element of the algebra.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: O = DefiniteQuaternionOrder(-1, -1)
            sage: i, j, k = O.rational_algebra().gens()
            sage: O.coordinates(i/2), i/2 in O
            ((0, 1/2, 0, 0), False)
        """
        return self._lattice.coordinates(convert(self._algebra, x))

    def random_element(self, *args: object, **options: object) -> OrderElement:
        r"""
        An element with random coordinates. The arguments go to ``ZZ.random_element``.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: O = DefiniteQuaternionOrder(-1, -1)
            sage: O.random_element(2).lift().reduced_norm() <= 4
            True
        """
        return self(
            self._lattice.combination([ZZ.random_element(*args, **options) for _ in self._basis])
        )


def basis_of(order: Order) -> OrderBasis:
    return order._lattice


def shown_ideal(order: Order, ideal: SageMatrix) -> Integer | object:
    """An integer, or one of Sage's ideals where it has them, or else a basis."""
    if ideal.is_scalar():
        return ZZ(ideal[0, 0])
    basis = basis_of(order)
    algebra, elements = basis.algebra, tuple(map(basis.combination, ideal))
    if is_imaginary_quadratic(algebra) and basis.matrix == span(algebra, algebra.integral_basis()):
        return algebra.ideal(elements)
    if is_quaternion_algebra(algebra) and algebra.base_ring() is QQ:
        return algebra.ideal(list(elements))
    return elements


def _load_order(algebra: Algebra, basis: Sequence[SageMatrix]) -> Order:
    """Stored files name this function."""
    if isinstance(algebra, CliffordNumbers):
        # A circle: those orders are a subclass.
        from ..clifford.order import CliffordOrder

        return CliffordOrder(algebra, span(algebra, basis))
    return Order(algebra, span(algebra, basis))

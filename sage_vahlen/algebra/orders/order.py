"""
Orders in number fields, quaternion algebras and Clifford algebras, as Sage rings.

An *order* is a subring that is a lattice of full rank. The *rational coordinates* of an element are
its coefficients in a fixed basis of the algebra over the rationals (``algebra/scalars.py``). The
*Hermite basis* of a lattice is its one basis in (lower triangular) Hermite normal form, as the rows
of a matrix. An order is stored by its Hermite basis in rational coordinates, so two equal orders
are the same object. The *order's coordinates* of an element are its coefficients in that basis.

The public methods of :class:`Order` convert their input and return an :class:`OrderElement`. The
rest of the package computes with the private ones, on elements of the algebra, so that no
:class:`OrderElement` is made in an inner loop. In annotations, a ``Scalar`` is any element of the
algebra.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property, partial
from math import isqrt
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
    pari,
    prod,
    vector,
)
from sage.categories.morphism import SetMorphism
from sage.structure.element import RingElement
from sage.structure.richcmp import richcmp

from ...linear.lattices import hermite_basis
from ...linear.matrices import Matrix, Vector, integer_rows
from ...support.kinds import Algebra, Given, Recipe, SageMatrix, SageVector, Scalar
from ..clifford.element import CliffordParent
from ..ring_closure import ring_closure
from ..scalars import (
    SubringElement,
    centre_of,
    convert,
    from_rational_coordinates,
    is_imaginary_quadratic,
    is_quaternion_algebra,
    is_zero,
    rational_coordinates,
    to_latex,
)


def span(algebra: Algebra, elements: Iterable[object]) -> SageMatrix:
    """Return the Hermite basis, in rational coordinates, of the lattice that ``elements`` span."""
    return hermite_basis([rational_coordinates(convert(algebra, x)) for x in elements])


def generated_ring(algebra: Algebra, generators: Iterable[object]) -> SageMatrix:
    """
    Return the Hermite basis of the order that ``generators`` generate, or raise ``ValueError``.
    """
    elements = [convert(algebra, x) for x in (1, *generators)]
    return ring_closure(elements, rational_coordinates, partial(from_rational_coordinates, algebra))


class OrderElement(SubringElement):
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
        Return this element as an element of the order's algebra.

        OUTPUT: a number, a quaternion or a Clifford number

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: DefiniteQuaternionOrder(-1, -3).basis()[2].lift().reduced_norm()
            3
        """
        return self._algebra_element

    def conjugate(self) -> OrderElement:
        r"""
        Return the complex, quaternion or Clifford conjugate of this element.

        OUTPUT: an element of the same order

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: (1 + DefiniteQuaternionOrder(-1, -3).basis()[1]).conjugate()
            1 - i
        """
        return self._new(self._algebra_element.conjugate())

    def is_unit(self) -> bool:
        r"""
        Return whether this element has an inverse in the order.

        OUTPUT: a boolean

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
    An order in a number field, a quaternion algebra or a Clifford algebra.

    Orders are returned by :func:`~sage_vahlen.maximal_order`, by :func:`~sage_vahlen.eichler_order`
    and by the method ``coefficient_order`` of a group.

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
        #: The Hermite basis, as rows of rational coordinates and as elements of the algebra.
        self._basis_matrix = basis
        self._basis = tuple(from_rational_coordinates(algebra, row) for row in basis)
        self._inverse_basis = basis.inverse()
        #: The denominator of the basis, and the columns of its matrix times that denominator.
        self._scale = basis.denominator()
        self._columns = integer_rows(basis.transpose() * self._scale)
        self.register_embedding(SetMorphism(Hom(self, algebra, Rings()), OrderElement.lift))

    @property
    def _centre(self) -> Algebra:
        """The centre of the algebra."""
        return centre_of(self._algebra)

    @property
    def _degree(self) -> int:
        """The square root of the dimension of the algebra over its centre."""
        return isqrt(len(self._basis) // self._centre.degree())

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
                x in self for x in other._basis
            )
        return ZZ.has_coerce_map_from(other)

    def __contains__(self, x: object) -> bool:
        try:
            self._integer_coordinates(convert(self._algebra, x))
        except (TypeError, ValueError):
            return False
        return True

    def _an_element_(self) -> OrderElement:
        return self(self._combination(range(1, len(self._basis) + 1)))

    # The next methods serve the whole package. They take and give elements of the algebra, and
    # check nothing. Vectors of coordinates are rows, and matrices act on them from the right.

    @cached_property
    def _inverse_columns(self) -> tuple[Matrix, int]:
        """The inverse of ``_scale * _basis_matrix``, as integer columns and a denominator."""
        inverse = self._inverse_basis / self._scale
        return integer_rows(inverse.T * inverse.denominator()), int(inverse.denominator())

    def _integer_coordinates(self, x: Scalar) -> Vector:
        """
        Return the coordinates of an element of the order, or raise ``TypeError`` if it is none.

        This is several times faster than :meth:`_coordinates`, which makes Sage's vectors.
        """
        # Multiply the rational coordinates by the inverse of the basis, with all denominators
        # cleared. The element lies in the order exactly if every division is exact.
        columns, denominator = self._inverse_columns
        scaled = [int(ZZ(entry * self._scale)) for entry in rational_coordinates(x)]
        found, rests = zip(*[divmod(sum(map(mul, c, scaled)), denominator) for c in columns])
        if any(rests):
            raise TypeError(f"{x} is not in the order")
        return found

    def _coordinates(self, x: Scalar) -> SageVector:
        """Return the coordinates of any element of the algebra in the order's basis."""
        return vector(QQ, rational_coordinates(x)) * self._inverse_basis

    def _combination(self, coordinates: Iterable[Rational]) -> Scalar:
        """Return the element of the algebra that has these coordinates in the order's basis."""
        given = tuple(coordinates)
        entries = [sum(map(mul, column, given)) / self._scale for column in self._columns]
        return from_rational_coordinates(self._algebra, entries)

    def _matrix_of(self, images: Iterable[Scalar]) -> SageMatrix:
        """Return the matrix whose rows are the coordinates of some elements of the algebra."""
        return matrix(QQ, [rational_coordinates(x) for x in images]) * self._inverse_basis

    def _in_basis(self, linear: SageMatrix) -> SageMatrix:
        """Return the matrix in the order's basis of a map that is given on rational coordinates."""
        return self._basis_matrix * linear * self._inverse_basis

    def _right_matrix(self, x: Scalar) -> SageMatrix:
        r"""Return the matrix of `y \mapsto y x` in the order's basis."""
        return self._matrix_of(b * x for b in self._basis)

    def _left_ideal(self, generators: Iterable[Scalar]) -> SageMatrix:
        """
        Return the Hermite basis, in the order's coordinates, of the left ideal that ``generators``
        generate.
        """
        return hermite_basis([row for x in generators for row in self._right_matrix(x)])

    def characteristic(self) -> Integer:
        r"""
        Return the characteristic of this ring.

        OUTPUT: the integer 0

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: DefiniteQuaternionOrder(-1, -1).characteristic()
            0
        """
        return ZZ.zero()

    def rational_algebra(self) -> Algebra:
        r"""
        Return the algebra over `\QQ` that this order spans.

        OUTPUT: a number field, a quaternion algebra or a Clifford algebra

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: DefiniteQuaternionOrder(-2, -5).rational_algebra()
            Quaternion Algebra (-2, -5) with base ring Rational Field
        """
        return self._algebra

    @cached_method
    def basis(self) -> tuple[OrderElement, ...]:
        r"""
        Return the basis over the integers that is in Hermite form.

        It starts with 1, and does not depend on how the order was given.

        OUTPUT: a tuple of elements of the order

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: DefiniteQuaternionOrder(QuaternionAlgebra(2).maximal_order()).basis()
            (1, i, j, 1/2 + 1/2*i + 1/2*j + 1/2*k)
        """
        return tuple(self.element_class(self, x) for x in self._basis)

    def gens(self) -> tuple[OrderElement, ...]:
        r"""
        Return generators of this ring, namely its :meth:`basis`.

        OUTPUT: a tuple of elements of the order

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: DefiniteQuaternionOrder(-1, -1).gens()
            (1, i, j, k)
        """
        return self.basis()

    def discriminant(self) -> Integer:
        r"""
        Return the reduced discriminant of an order in a quaternion algebra.

        It is generated by the values of `\mathrm{trd}((x y - y x) \bar z)` on the order, which must
        contain the integers of the centre. For any other order ``ValueError`` is raised.

        OUTPUT: a positive integer if the centre is `\QQ`, and otherwise an ideal of the centre

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: DefiniteQuaternionOrder(-2, -5).discriminant()
            40
            sage: B = QuaternionAlgebra(QuadraticField(5), -1, 3)
            sage: eichler_order(B, 7).discriminant().norm()
            49
        """
        if not is_quaternion_algebra(self._algebra):
            raise ValueError("only an order in a quaternion algebra has one here")
        # The span of 1, i, j, k has the discriminant 4ab, and that of another lattice is this times
        # the determinant of its basis.
        field = self._centre
        standard = 4 * prod(self._algebra.invariants())
        if field is QQ:
            return ZZ(abs(standard * self._basis_matrix.det()))
        self._require_integers_of_the_centre()
        # Over a number field a basis has an ideal beside each vector. PARI's has the determinant 1.
        columns = pari(matrix(field, [x.coefficient_tuple() for x in self._basis]).T)
        _, ideals = field.pari_nf().nfhnf([columns, [1] * len(self._basis)])
        return prod(map(field.ideal, ideals)) * standard

    def _require_integers_of_the_centre(self) -> None:
        if self._matrix_of(map(self._algebra, self._centre.integral_basis())).denominator() != 1:
            raise ValueError("the order does not contain all the integers of its centre")

    def coordinates(self, x: object) -> SageVector:
        r"""
        Return the coordinates of ``x`` in :meth:`basis`.

        INPUT:

        - ``x`` -- an element of the algebra, which need not lie in the order

        OUTPUT: a vector of rationals. They are integers exactly if ``x`` lies in the order.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: O = DefiniteQuaternionOrder(-1, -1)
            sage: i, j, k = O.rational_algebra().gens()
            sage: O.coordinates(i/2), i/2 in O
            ((0, 1/2, 0, 0), False)
        """
        return self._coordinates(convert(self._algebra, x))

    def random_element(self, *args: object, **options: object) -> OrderElement:
        r"""
        Return an element with random coordinates in :meth:`basis`.

        INPUT:

        - ``*args``, ``**options`` -- passed to ``ZZ.random_element``, which draws each coordinate

        OUTPUT: an element of the order

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: O = DefiniteQuaternionOrder(-1, -1)
            sage: O.random_element(2).lift().reduced_norm() <= 4
            True
        """
        return self(self._combination([ZZ.random_element(*args, **options) for _ in self._basis]))


def central_ideal(order: Order, ideal: SageMatrix) -> Given:
    """
    Return the ideal of the centre that generates a given ideal of a quaternion order, or ``None``.

    The given ideal is a Hermite basis in the order's coordinates. Over the rationals the result is
    an integer.
    """
    field = order._centre
    if field is QQ:
        return ZZ(ideal[0, 0]) if ideal.is_scalar() else None
    # A Hermite basis is lower triangular, so it starts with a basis of its central elements.
    first = map(order._combination, ideal[: field.degree()])
    central = field.ideal([x.coefficient_tuple()[0] for x in first])
    return central if order._left_ideal(map(order._algebra, central.gens())) == ideal else None


def shown_ideal(order: Order, ideal: SageMatrix) -> Integer | object:
    """
    Return an ideal as users see it, from its Hermite basis in the order's coordinates.

    That is an integer if one generates it, else one of Sage's ideals if Sage has them for this
    order or one of its centre generates it, and else a tuple of elements that is a basis.
    """
    if ideal.is_scalar():
        return ZZ(ideal[0, 0])
    algebra = order._algebra
    elements = tuple(map(order._combination, ideal))
    # Sage has ideals for the maximal order of a field, and for quaternion orders over Q.
    if is_imaginary_quadratic(algebra) and order._basis_matrix == span(
        algebra, algebra.integral_basis()
    ):
        return algebra.ideal(elements)
    if is_quaternion_algebra(algebra) and order._centre is QQ:
        return algebra.ideal(list(elements))
    if is_quaternion_algebra(algebra) and (central := central_ideal(order, ideal)) is not None:
        return central
    return elements


def _load_order(algebra: Algebra, basis: Sequence[Scalar]) -> Order:
    """Return the order with this basis. Pickles name this function."""
    # A Clifford algebra names the subclass of ``Order`` that its orders have.
    order_class = algebra._order_class if isinstance(algebra, CliffordParent) else Order
    return order_class(algebra, span(algebra, basis))

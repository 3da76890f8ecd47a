r"""
Clifford algebras whose generators `i_1, \ldots, i_{n-1}` anticommute and have negative squares.

The squares are rational, and in the algebra `C_n` they are all -1. The entries of the matrices in a
Vahlen group, the analogue of `SL_2` in higher dimensions, lie in such an algebra. A *Clifford
vector* is a linear combination of 1 and the generators. An *order* is a subring that is a lattice
of full rank.

A *blade* is a product of distinct generators `i_h` in increasing order. The blades are a basis of
the algebra, and one is stored as the bit mask of its generators (:mod:`.blades`). An element is a
dictionary from blades to coefficients.

The class is not built on Sage's ``CliffordAlgebra``, whose product serves any quadratic form and is
far slower (see the manual's page on performance). Elements convert both ways.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

from sage.all import (
    AA,
    QQ,
    RLF,
    ZZ,
    Algebras,
    CliffordAlgebra,
    DiagonalQuadraticForm,
    Integer,
    NumberFields,
    Parent,
    Rational,
    Rings,
    UniqueRepresentation,
    cached_method,
    latex,
    matrix,
    parent,
)
from sage.categories.pushout import ConstructionFunctor
from sage.structure.element import Vector

from ...support.errors import IncomparableError
from ...support.exact import integer, rational, require_exact
from ...support.kinds import Algebra, Given, SageMatrix
from ..scalars import unwrapped
from .blades import Blades, blade_indices
from .element import CliffordNumber, CliffordParent
from .order import CliffordOrder, clifford_order

#: The largest `n` of an algebra `C_n`, whose dimension is `2^{n-1}`. A larger one is refused.
MAX_CLIFFORD_DIMENSION = 16


def require_real_ring(ring: Algebra) -> None:
    """Raise an error unless ``ring`` is ``ZZ``, ``QQ``, ``AA`` or a real number field."""
    if ring is ZZ or ring is QQ or ring is AA:
        return
    if ring in Rings() and not ring.is_exact():
        raise TypeError(f"{ring} is a floating-point ring; use ZZ, QQ, AA or a real number field")
    if ring not in NumberFields():
        raise TypeError(f"the base ring must be ZZ, QQ, AA or a real number field, not {ring}")
    embedded = ring.coerce_embedding() is not None
    if not ring.signature()[0] or (embedded and not RLF.has_coerce_map_from(ring)):
        raise ValueError(f"{ring} is not a real number field")


def read_squares(source: Given, limit: int = MAX_CLIFFORD_DIMENSION) -> tuple[Rational, ...]:
    """
    Return the squares of the generators, from a user's list of them or from the `n` of `C_n`.

    ``ValueError`` is raised if `n` is larger than ``limit``, or if a square is not negative.
    """
    is_list = isinstance(source, list | tuple | Vector)
    n = len(source) + 1 if is_list else int(integer(source, "n", least=1))
    if n > limit:
        raise ValueError(f"n = {n} is past the limit of {limit}")
    squares = tuple(rational(x, "a square") for x in (source if is_list else [-1] * (n - 1)))
    for square in squares:
        if square >= 0:
            raise ValueError(f"the square of a generator must be negative, not {square}")
    return squares


def shortest_name(squares: Sequence[Rational]) -> int | tuple[Rational, ...]:
    """Return the `n` of `C_n` if all the squares are -1, and else the squares as a tuple."""
    return len(squares) + 1 if all(x == -1 for x in squares) else tuple(squares)


class _CliffordFunctor(ConstructionFunctor):
    """
    The functor from a ring to the Clifford numbers over it. ``n`` is a :func:`shortest_name`.

    Sage uses it to find a common parent of, say, an integral Clifford number and ``1/2``.
    """

    #: Sage applies functors of lower rank first. This is the rank of its functor of matrices.
    rank = 10

    def __init__(self, n: int | tuple[Rational, ...]) -> None:
        ConstructionFunctor.__init__(self, Rings(), Rings())
        self.n = n

    def _apply_functor(self, ring: Algebra) -> CliffordNumbers:
        return CliffordNumbers(self.n, ring)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _CliffordFunctor) and self.n == other.n

    def __hash__(self) -> int:
        return hash(self.n)

    def merge(self, other: object) -> _CliffordFunctor | None:
        """Return the functor with more generators if it extends the other, and else ``None``."""
        if not isinstance(other, _CliffordFunctor):
            return None
        short, long = sorted(map(read_squares, (self.n, other.n)), key=len)
        return _CliffordFunctor(shortest_name(long)) if long[: len(short)] == short else None


class CliffordNumbers(UniqueRepresentation, CliffordParent):
    r"""
    The Clifford algebra `C_n`, of dimension `2^{n-1}`, or that of any negative definite form.

    INPUT:

    - ``n`` -- an integer from 1 to 16, the dimension of the space of Clifford vectors; or the
      list of the squares of the `n - 1` generators, which are negative rational numbers
    - ``base_ring`` -- ``ZZ``, ``QQ`` (default), ``AA`` or a real number field

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: C = CliffordNumbers(4); C
        Clifford numbers C_4 over Rational Field
        sage: i1, i2, i3 = C.gens()
        sage: i1^2, i2*i1
        (-1, -i1*i2)
        sage: TestSuite(C).run()
        sage: D.<i1, i2> = CliffordNumbers([-2, -5/3]); D
        Clifford numbers with squares (-2, -5/3) over Rational Field
        sage: (i1*i2)^2, CliffordNumbers([-1, -1]) is CliffordNumbers(3)
        (-10/3, True)
        sage: TestSuite(D).run()

    Smaller algebras and smaller rings coerce::

        sage: K.<r> = QuadraticField(2)
        sage: (CliffordNumbers(2, ZZ).gen() + r*i3).parent() is CliffordNumbers(4, K)
        True
    """

    Element = CliffordNumber
    _order_class = CliffordOrder

    @staticmethod
    def __classcall__(cls: type, n: object, base_ring: Algebra = QQ, names: object = None) -> Any:
        squares = read_squares(n)
        require_real_ring(base_ring)
        if base_ring is ZZ and any(x.denominator() != 1 for x in squares):
            raise ValueError(f"over the integers the squares must be integers, not {squares}")
        return UniqueRepresentation.__classcall__(cls, shortest_name(squares), base_ring)

    def __init__(self, n: Given, base_ring: Algebra = QQ) -> None:
        #: The :func:`shortest_name`, from which the same algebra is made over other rings.
        self._name = n
        self._squares = read_squares(n)
        self._n = n = len(self._squares) + 1
        self._blades = Blades(self._squares)
        category = Algebras(base_ring)
        Parent.__init__(
            self,
            base=base_ring,
            names=tuple(f"i{h}" for h in range(1, n)),
            category=category.Commutative() if n <= 2 else category,
        )

    def _repr_(self) -> str:
        squares = ", ".join(map(str, self._squares))
        # ``are_unit`` says that all the squares are -1.
        name = f"C_{self._n}" if self._blades.are_unit else f"with squares ({squares})"
        return f"Clifford numbers {name} over {self.base_ring()}"

    def _latex_(self) -> str:
        index = self._n if self._blades.are_unit else ", ".join(map(latex, self._squares))
        return rf"\mathcal{{C}}_{{{index}}}({latex(self.base_ring())})"

    def _element_constructor_(self, x: Given) -> CliffordNumber:
        """
        Convert ``x`` to an element of this algebra.

        It may be a scalar, an element of another Clifford algebra (of this package or of Sage) or
        of an order, or a dictionary such as ``{(1, 3): 5}``, which stands for `5 i_1 i_3`.
        """
        # An element of an order becomes one of its algebra.
        x = unwrapped(x)
        if isinstance(x, CliffordNumber):
            # The generators that occur in x must have the same squares here.
            terms = x._terms
            for h, (own, other) in enumerate(zip(self._squares, x.parent().squares())):
                if own != other and any(blade >> h & 1 for blade in terms):
                    raise IncomparableError(f"i{h + 1} has the square {other}, and here {own}")
        elif isinstance(x, dict):
            return self.sum(
                self.prod(self.gen(h - 1) for h in indices) * self(value)
                for indices, value in x.items()
            )
        elif isinstance(parent(x), CliffordAlgebra):
            # The generators of Sage's algebra must be orthogonal and have the same squares as here.
            # Any further ones must have the square -1, and may not occur in x.
            count = parent(x).ngens()
            squares = [*self._squares, *[-1] * count][:count]
            gram = matrix.diagonal([2 * square for square in squares])
            if parent(x).quadratic_form().matrix().list() != gram.list():
                name = "C_n" if self._blades.are_unit else self
                raise ValueError(f"the generators of {parent(x)} are not those of {name}")
            terms = {sum(1 << h for h in key): value for key, value in x}
        else:
            require_exact(x)
            terms = {0: x}
        # A higher bit stands for a generator that this algebra does not have.
        if any(blade >> self.ngens() for blade in terms):
            raise ValueError(f"{x} is not in {self}")
        ring = self.base_ring()
        return self.element_class(self, {blade: ring(value) for blade, value in terms.items()})

    def _coerce_map_from_(self, other: object) -> bool:
        if isinstance(other, CliffordNumbers):
            is_part = other._squares == self._squares[: other.ngens()]
            return is_part and self.base_ring().has_coerce_map_from(other.base_ring())
        return self.base_ring().has_coerce_map_from(other)

    def _an_element_(self) -> CliffordNumber:
        return self.vector(range(1, self._n + 1)) + self.prod(self.gens())

    def _matrix_determinant(self, m: SageMatrix) -> CliffordNumber:
        """
        Return the determinant if the entries commute, and else raise ``TypeError``.

        Sage calls this for ``det`` and for the inverse of any of its matrices over this algebra.
        """
        if any(x * y != y * x for x, y in combinations(set(m.list()), 2)):
            raise TypeError(
                "det() and Sage's inverse need entries that commute; the matrix() of a group "
                "element has a true inverse"
            )
        # The algorithm "df" is free of divisions, which could fail in this algebra.
        return (-1) ** m.nrows() * m.charpoly(algorithm="df")[0]

    def construction(self) -> tuple[Any, Any]:
        r"""
        Return how this algebra is built from its base ring. Sage's coercion uses this.

        OUTPUT: a pair of a functor and the base ring

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: functor, ring = CliffordNumbers(3).construction()
            sage: functor(AA)
            Clifford numbers C_3 over Algebraic Real Field
        """
        return _CliffordFunctor(self._name), self.base_ring()

    def change_ring(self, ring: Algebra) -> CliffordNumbers:
        r"""
        Return the Clifford algebra with the same generators over another ring.

        INPUT:

        - ``ring`` -- ``ZZ``, ``QQ``, ``AA`` or a real number field

        OUTPUT: an instance of :class:`CliffordNumbers`

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: CliffordNumbers(3).change_ring(ZZ)
            Clifford numbers C_3 over Integer Ring
        """
        return CliffordNumbers(self._name, ring)

    base_extend = change_ring

    def characteristic(self) -> Integer:
        r"""
        Return the characteristic of this ring.

        OUTPUT: the integer 0

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: CliffordNumbers(3).characteristic()
            0
        """
        return ZZ.zero()

    def dimension(self) -> Integer:
        r"""
        Return the dimension over the base ring.

        OUTPUT: the integer `2^{n-1}`

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: CliffordNumbers(4).dimension()
            8
        """
        return ZZ(2) ** self.ngens()

    def ngens(self) -> int:
        r"""
        Return the number of generators.

        OUTPUT: the integer `n - 1`

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: CliffordNumbers(4).ngens()
            3
        """
        return self._n - 1

    def squares(self) -> tuple[Rational, ...]:
        r"""
        Return the squares of the generators.

        OUTPUT: a tuple of negative rational numbers

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: CliffordNumbers(3).squares()
            (-1, -1)
        """
        return self._squares

    def gen(self, index: int = 0) -> CliffordNumber:
        r"""
        Return one of the generators.

        INPUT:

        - ``index`` -- an integer from 0 to `n - 2` (default: 0). As everywhere in Sage it counts
          from 0, so ``gen(0)`` is `i_1`.

        OUTPUT: a Clifford number

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: CliffordNumbers(4).gen(2)
            i3
        """
        if not 0 <= index < self.ngens():
            raise IndexError(f"{self} has {self.ngens()} generators")
        return self._blade(1 << int(index))

    def _blade(self, blade: int) -> CliffordNumber:
        """Return the blade with this bit mask, as an element of the algebra."""
        return self.element_class(self, {blade: self.base_ring().one()})

    @cached_method
    def gens(self) -> tuple[CliffordNumber, ...]:
        r"""
        Return the generators `i_1, \ldots, i_{n-1}`.

        OUTPUT: a tuple of Clifford numbers

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: CliffordNumbers(4).gens()
            (i1, i2, i3)
        """
        return tuple(self.gen(index) for index in range(self.ngens()))

    @cached_method
    def basis(self) -> tuple[CliffordNumber, ...]:
        r"""
        Return the basis that consists of the products of distinct generators.

        OUTPUT: a tuple of `2^{n-1}` Clifford numbers. The one at position `k` contains `i_h` if the
        binary expansion of `k` contains `2^{h-1}`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: CliffordNumbers(4).basis()
            (1, i1, i2, i1*i2, i3, i1*i3, i2*i3, i1*i2*i3)
        """
        return tuple(self._blade(blade) for blade in range(self.dimension()))

    def vector_basis(self) -> tuple[CliffordNumber, ...]:
        r"""
        Return the basis `1, i_1, \ldots, i_{n-1}` of the Clifford vectors.

        OUTPUT: a tuple of `n` Clifford numbers

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: CliffordNumbers(3).vector_basis()
            (1, i1, i2)
        """
        return (self.one(), *self.gens())

    def vector(self, coordinates: Sequence[Rational]) -> CliffordNumber:
        r"""
        Return the Clifford vector with the given coordinates.

        INPUT:

        - ``coordinates`` -- `n` elements of the base ring, the coefficients of
          `1, i_1, \ldots, i_{n-1}`

        OUTPUT: a Clifford number

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: CliffordNumbers(3).vector([1, 0, 1/2])
            1 + 1/2*i2
        """
        if len(coordinates) != self._n:
            raise ValueError(f"a vector of C_{self._n} has {self._n} coordinates")
        return self.sum(self(x) * v for x, v in zip(coordinates, self.vector_basis()))

    def random_element(self, *args: object, **options: object) -> CliffordNumber:
        r"""
        Return an element with random coefficients.

        INPUT:

        - ``*args``, ``**options`` -- passed to the method ``random_element`` of the base ring,
          which draws each coefficient

        OUTPUT: a Clifford number

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: C = CliffordNumbers(4, ZZ)
            sage: C.random_element(-3, 4).norm() <= 72
            True
        """
        draw = self.base_ring().random_element
        return self({blade_indices(b): draw(*args, **options) for b in range(self.dimension())})

    def order(self, *generators: Given) -> CliffordOrder:
        r"""
        Return the order that some elements generate as a ring.

        INPUT:

        - ``*generators`` -- rational Clifford numbers, in a list or one by one. With no argument
          the result is the *plain* order, which the `i_h` generate, or their least integral
          multiples if the squares are fractions.

        OUTPUT: a :class:`~sage_vahlen.algebra.clifford.order.CliffordOrder`. ``ValueError`` is
        raised if the ring is not finitely generated as a group, or does not span the algebra.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: C.<i1, i2> = CliffordNumbers([-1, -1])
            sage: C.order().basis()
            (1, i1, i2, i1*i2)
            sage: C.order([i1, (1 + i1 + i2 + i1*i2)/2]).basis()
            (1, i1, i2, 1/2 + 1/2*i1 + 1/2*i2 + 1/2*i1*i2)
            sage: C.order(i1, i2/2)
            Traceback (most recent call last):
            ...
            ValueError: the elements generate no order: a product of them is not integral
        """
        if len(generators) == 1 and isinstance(generators[0], list | tuple | set | Iterator):
            return clifford_order(self, list(generators[0]))
        return clifford_order(self, generators or None)

    def maximal_stable_orders(self) -> tuple[CliffordOrder, ...]:
        r"""
        Return the maximal stable orders that contain the plain order ``self.order()``.

        An order is *stable* if two involutions map it to itself: ``prime``, which negates each
        generator, and ``star``, which reverses each product of generators. Every stable order has
        the same method, for the orders that contain it.

        OUTPUT: a tuple of orders; those with the densest lattices of vectors come first

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: [len(CliffordNumbers(n).maximal_stable_orders()) for n in (2, 3, 4)]
            [1, 1, 1]
            sage: CliffordNumbers([-3]).maximal_stable_orders()[0].basis()
            (1, 1/2 + 1/2*i1)
        """
        return self.order().maximal_stable_orders()

    def sage_algebra(self) -> Algebra:
        r"""
        Return Sage's own Clifford algebra with the same generators and squares.

        OUTPUT: a ``CliffordAlgebra``

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: CliffordNumbers(3).sage_algebra().gens()
            (i1, i2)
        """
        form = DiagonalQuadraticForm(self.base_ring(), list(self._squares))
        return CliffordAlgebra(form, self.variable_names())

    def _test_conjugations(self, **options: object) -> None:
        tester = self._tester(**options)
        x, y = self.an_element(), self.vector(range(2, self._n + 2))
        tester.assertEqual((x * y).prime(), x.prime() * y.prime())
        tester.assertEqual((x * y).star(), y.star() * x.star())
        tester.assertEqual(x.conjugate(), x.prime().star())
        tester.assertEqual(y * y.conjugate(), y.norm())

r"""
Clifford algebras whose generators `i_1, \ldots, i_{n-1}` anticommute and have negative rational
squares. In `C_n` these are all -1.

It is not built on Sage's ``CliffordAlgebra``, whose product serves any quadratic form and is far
slower (see the manual's page on performance). Elements convert both ways.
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
from .blades import Blades, blade_indices
from .element import CliffordNumber

MAX_CLIFFORD_DIMENSION = 16


def require_real_ring(ring: Algebra) -> None:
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
    """The squares of the generators, from themselves or from the `n` of `C_n`."""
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
    """The `n` of `C_n`, or else the squares."""
    return len(squares) + 1 if all(x == -1 for x in squares) else tuple(squares)


class _CliffordFunctor(ConstructionFunctor):
    """Lets Sage find the common parent of, say, an integral Clifford number and ``1/2``."""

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
        if not isinstance(other, _CliffordFunctor):
            return None
        short, long = sorted(map(read_squares, (self.n, other.n)), key=len)
        return _CliffordFunctor(shortest_name(long)) if long[: len(short)] == short else None


class CliffordNumbers(UniqueRepresentation, Parent):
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

    @staticmethod
    def __classcall__(cls: type, n: object, base_ring: Algebra = QQ, names: object = None) -> Any:
        squares = read_squares(n)
        require_real_ring(base_ring)
        if base_ring is ZZ and any(x.denominator() != 1 for x in squares):
            raise ValueError(f"over the integers the squares must be integers, not {squares}")
        return UniqueRepresentation.__classcall__(cls, shortest_name(squares), base_ring)

    def __init__(self, n: Given, base_ring: Algebra = QQ) -> None:
        self._name, self._squares = n, read_squares(n)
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
        name = f"C_{self._n}" if self._blades.are_unit else f"with squares ({squares})"
        return f"Clifford numbers {name} over {self.base_ring()}"

    def _latex_(self) -> str:
        index = self._n if self._blades.are_unit else ", ".join(map(latex, self._squares))
        return rf"\mathcal{{C}}_{{{index}}}({latex(self.base_ring())})"

    def _element_constructor_(self, x: Given) -> CliffordNumber:
        if isinstance(x, CliffordNumber):
            terms = x._terms
            for h, (ours, other) in enumerate(zip(self._squares, x.parent().squares())):
                if ours != other and any(blade >> h & 1 for blade in terms):
                    raise IncomparableError(f"i{h + 1} has the square {other}, and here {ours}")
        elif isinstance(x, dict):
            return self.sum(self._monomial(indices) * self(value) for indices, value in x.items())
        elif isinstance(parent(x), CliffordAlgebra):
            count = parent(x).ngens()
            squares = [*self._squares, *[-1] * count][:count]
            if (
                parent(x).quadratic_form().matrix().list()
                != matrix.diagonal([2 * square for square in squares]).list()
            ):
                name = "C_n" if self._blades.are_unit else self
                raise ValueError(f"the generators of {parent(x)} are not those of {name}")
            terms = {sum(1 << h for h in key): value for key, value in x}
        elif hasattr(x, "_algebra_element"):
            return self(x._algebra_element)
        else:
            require_exact(x)
            terms = {0: x}
        if any(blade >> self.ngens() for blade in terms):
            raise ValueError(f"{x} is not in {self}")
        ring = self.base_ring()
        return self.element_class(self, {blade: ring(value) for blade, value in terms.items()})

    def _monomial(self, indices: Sequence[int]) -> CliffordNumber:
        return self.prod(self.gen(h - 1) for h in indices)

    def _coerce_map_from_(self, other: object) -> bool:
        if isinstance(other, CliffordNumbers):
            is_part = other._squares == self._squares[: other.ngens()]
            return is_part and self.base_ring().has_coerce_map_from(other.base_ring())
        return self.base_ring().has_coerce_map_from(other)

    def _an_element_(self) -> CliffordNumber:
        return self.vector(range(1, self._n + 1)) + self.prod(self.gens())

    def _matrix_determinant(self, m: SageMatrix) -> CliffordNumber:
        """Sage calls this for ``det`` and for the inverse of any of its matrices."""
        if any(x * y != y * x for x, y in combinations(set(m.list()), 2)):
            raise TypeError(
                "det() and Sage's inverse need entries that commute; the matrix() of a group "
                "element has a true inverse"
            )
        return (-1) ** m.nrows() * m.charpoly(algorithm="df")[0]

    def construction(self) -> tuple[Any, Any]:
        r"""
        The functor and the base ring that build this algebra, for Sage's coercion.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: functor, ring = CliffordNumbers(3).construction()
            sage: functor(AA)
            Clifford numbers C_3 over Algebraic Real Field
        """
        return _CliffordFunctor(self._name), self.base_ring()

    def change_ring(self, ring: Algebra) -> CliffordNumbers:
        r"""
        The same algebra over another ring.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: CliffordNumbers(3).change_ring(ZZ)
            Clifford numbers C_3 over Integer Ring
        """
        return CliffordNumbers(self._name, ring)

    base_extend = change_ring

    def characteristic(self) -> Integer:
        r"""
        Zero.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: CliffordNumbers(3).characteristic()
            0
        """
        return ZZ.zero()

    def dimension(self) -> Integer:
        r"""
        The dimension `2^{n-1}` over the base ring.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: CliffordNumbers(4).dimension()
            8
        """
        return ZZ(2) ** self.ngens()

    def ngens(self) -> int:
        r"""
        The number `n - 1` of generators.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: CliffordNumbers(4).ngens()
            3
        """
        return self._n - 1

    def squares(self) -> tuple[Rational, ...]:
        r"""
        The squares of the generators.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: CliffordNumbers(3).squares()
            (-1, -1)
        """
        return self._squares

    def gen(self, index: int = 0) -> CliffordNumber:
        r"""
        A generator, counted from 0 as everywhere in Sage.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: CliffordNumbers(4).gen(2)
            i3
        """
        if not 0 <= index < self.ngens():
            raise IndexError(f"{self} has {self.ngens()} generators")
        return self._blade(1 << int(index))

    def _blade(self, blade: int) -> CliffordNumber:
        return self.element_class(self, {blade: self.base_ring().one()})

    @cached_method
    def gens(self) -> tuple[CliffordNumber, ...]:
        r"""
        The generators `i_1, \ldots, i_{n-1}`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: CliffordNumbers(4).gens()
            (i1, i2, i3)
        """
        return tuple(self.gen(index) for index in range(self.ngens()))

    @cached_method
    def basis(self) -> tuple[CliffordNumber, ...]:
        r"""
        The products of generators.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: CliffordNumbers(4).basis()
            (1, i1, i2, i1*i2, i3, i1*i3, i2*i3, i1*i2*i3)
        """
        return tuple(self._blade(blade) for blade in range(self.dimension()))

    def vector_basis(self) -> tuple[CliffordNumber, ...]:
        r"""
        The basis of the Clifford vectors.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: CliffordNumbers(3).vector_basis()
            (1, i1, i2)
        """
        return (self.one(), *self.gens())

    def vector(self, coordinates: Sequence[Rational]) -> CliffordNumber:
        r"""
        The Clifford vector with `n` given coordinates.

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
        An element with random coefficients. The arguments go to the base ring.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: C = CliffordNumbers(4, ZZ)
            sage: C.random_element(-3, 4).norm() <= 72
            True
        """
        draw = self.base_ring().random_element
        return self({blade_indices(b): draw(*args, **options) for b in range(self.dimension())})

    def order(self, *generators: Given) -> Any:
        r"""
        The order that some elements generate as a ring. Give them in a list, or one by one.

        With no argument it is the *plain* order, generated by the `i_h`, or by their least integral
        multiples if the squares are fractions.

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
        # A circle: an order lies in its algebra.
        from .order import clifford_order

        if len(generators) == 1 and isinstance(generators[0], list | tuple | set | Iterator):
            return clifford_order(self, list(generators[0]))
        return clifford_order(self, generators or None)

    def maximal_stable_orders(self) -> tuple[Any, ...]:
        r"""
        The orders over the plain one that are maximal among those which the involutions keep.

        Any stable order has the same method, for the orders that contain it.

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
        Sage's ``CliffordAlgebra`` with the same generators.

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

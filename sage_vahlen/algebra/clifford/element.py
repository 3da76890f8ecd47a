r"""
The elements of :class:`~sage_vahlen.CliffordNumbers`.

The algebra has anticommuting generators `i_1, \ldots, i_{n-1}` with negative squares, and is called
`C_n` if all the squares are -1. A *blade* is a product of distinct generators `i_h` in increasing
order. The blades are a basis of the algebra, and one is stored as the bit mask of its generators
(:mod:`.blades`). Its *degree* is the number of its generators, so the blade 0 is the element 1. A
*Clifford vector* is a linear combination of `1, i_1, i_2, \ldots`, and the *Clifford group*
consists of the products of non-zero vectors.

An element stores a dictionary from blades to their non-zero coefficients. Two elements are
multiplied term by term, or as arrays of integers if they are rational and have many terms.

The annotation ``Scalar`` stands for an element of any algebra, while "a scalar" in the text is an
element of the base ring. Sage counts from 0, so ``gen(0)`` is `i_1` and ``gen(1)`` is `i_2`.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import lcm
from typing import Any

from sage.all import AA, QQ, ZZ, Integer, Parent, Rational, latex, matrix, vector
from sage.misc.repr import repr_lincomb
from sage.structure.element import AlgebraElement
from sage.structure.richcmp import op_EQ, op_NE, richcmp

from ...linear.matrices import Array, integer_array
from ...support.exact import integer
from ...support.kinds import Algebra, Given, Recipe, SageVector, Scalar
from .blades import Blades, blade_indices, sign_mask

#: The largest dimension `d` of an algebra in which products use arrays, and so a table with `d^2`
#: entries. In a larger algebra they go term by term.
_MAX_TABLE_SIZE = 1024


class CliffordParent(Parent):
    """
    The base class of :class:`~sage_vahlen.CliffordNumbers`.

    ``CliffordNumbers`` imports the modules of orders, so those modules cannot import it in turn.
    They recognise a Clifford algebra by this base class.
    """

    #: The multiplication table of the blades.
    _blades: Blades
    #: The class of the orders of this algebra.
    _order_class: type


class CliffordNumber(AlgebraElement):
    r"""
    An element of :class:`CliffordNumbers`.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: i1, i2, i3 = CliffordNumbers(4).gens()
        sage: (1 + i1) * (i2 - 2*i3)
        i2 - 2*i3 + i1*i2 - 2*i1*i3
        sage: latex(i1*i2/2)
        \frac{1}{2} i_{1} i_{2}
    """

    #: The result of :func:`to_array`, once it is known.
    _array: tuple[Array, int] | None = None

    def __init__(self, parent: Any, terms: dict[int, Scalar]) -> None:
        AlgebraElement.__init__(self, parent)
        self._terms = {blade: value for blade, value in terms.items() if value}

    def _new(self, terms: dict[int, Scalar]) -> CliffordNumber:
        return type(self)(self.parent(), terms)

    def __reduce__(self) -> Recipe:
        return self.parent(), (self.monomial_coefficients(),)

    def _format(self, name: Callable[[int], str], times: str, is_latex: bool) -> str:
        """
        Return this element as text, with its terms sorted by degree.

        ``name(h)`` is the name of the generator `i_h`, and ``times`` stands between two generators.
        """
        blades = sorted(self._terms, key=lambda blade: (blade.bit_count(), blade_indices(blade)))
        names = [times.join(map(name, blade_indices(blade))) or "1" for blade in blades]
        return repr_lincomb(
            zip(names, map(self._terms.get, blades)),
            is_latex=is_latex,
            strip_one=True,
            repr_monomial=str,
            latex_scalar_mult=" ",
        )

    def _repr_(self) -> str:
        return self._format("i{}".format, "*", is_latex=False)

    def _latex_(self) -> str:
        if self.is_scalar():
            return latex(self.real_part())
        return self._format("i_{{{}}}".format, " ", is_latex=True)

    def __hash__(self) -> int:
        return hash(self.real_part() if self.is_scalar() else frozenset(self._terms.items()))

    def __bool__(self) -> bool:
        return bool(self._terms)

    def _richcmp_(self, other: CliffordNumber, op: int) -> Any:
        if op not in (op_EQ, op_NE):
            are_scalars = self.is_scalar() and other.is_scalar()
            return (
                richcmp(self.real_part(), other.real_part(), op) if are_scalars else NotImplemented
            )
        return (self._terms == other._terms) == (op == op_EQ)

    def _add_(self, other: CliffordNumber) -> CliffordNumber:
        terms = dict(self._terms)
        for blade, value in other._terms.items():
            terms[blade] = terms[blade] + value if blade in terms else value
        return self._new(terms)

    def _neg_(self) -> CliffordNumber:
        return self._new({blade: -value for blade, value in self._terms.items()})

    def _sub_(self, other: CliffordNumber) -> CliffordNumber:
        return self._add_(other._neg_())

    def _lmul_(self, scalar: Scalar) -> CliffordNumber:
        return self._new({blade: value * scalar for blade, value in self._terms.items()})

    _rmul_ = _lmul_

    def _mul_(self, other: CliffordNumber) -> CliffordNumber:
        return sum_of_products((self, other))

    def _div_(self, other: CliffordNumber) -> CliffordNumber:
        return self * ~other

    def __mod__(self, modulus: object) -> CliffordNumber:
        r"""
        Return this element with each of its integer coefficients reduced modulo ``modulus``.

        The entries of a matrix in ``VahlenGroup(1)``, which is `SL_2(\ZZ)`, are scalars of this
        class. So that they can be treated as integers, a scalar also has ``//``, converts to Sage's
        numbers, and compares as they do.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: (9 - CliffordNumbers(2).gen()) % 7
            2 + 6*i1
            sage: c = VahlenGroup(1)([[1, 0], [9, 1]])[1, 0]
            sage: c % 7 == 2, c > 0, Mod(c, 7), ZZ(c).factor()
            (True, True, 2, 3^2)
        """
        ring = self.base_ring()
        number = integer(modulus, "the modulus")
        return self._new({blade: ring(ZZ(x) % number) for blade, x in self._terms.items()})

    def _scalar(self) -> Rational:
        """Return this element in the base ring, or raise ``TypeError`` if it does not lie there."""
        if not self.is_scalar():
            raise TypeError(f"{self} is not a scalar")
        return self.real_part()

    def _rational_(self) -> Rational:
        return QQ(self._scalar())

    def _integer_(self, ring: object = None) -> Integer:
        return ZZ(self._scalar())

    def _symbolic_(self, ring: Algebra) -> Scalar:
        return ring(self._scalar())

    _algebraic_ = _mpfr_ = _symbolic_

    def __int__(self) -> int:
        return int(self._scalar())

    def __float__(self) -> float:
        return float(self._scalar())

    def __abs__(self) -> Rational:
        return abs(self.real_part()) if self.is_scalar() else AA(self.norm()).sqrt()

    def __floordiv__(self, divisor: object) -> Integer:
        """Return the integer quotient. Unlike ``%``, this needs an element that is an integer."""
        return ZZ(self) // integer(divisor, "the divisor")

    def __invert__(self) -> CliffordNumber:
        r"""
        Return the inverse, over the fraction field of the base ring.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: i1, i2, i3 = CliffordNumbers(4, ZZ).gens()
            sage: ~(1 + i1), ~(2 + i1*i2*i3)
            (1/2 - 1/2*i1, 2/3 - 1/3*i1*i2*i3)
            sage: ~(1 + i1*i2*i3)
            Traceback (most recent call last):
            ...
            ZeroDivisionError: 1 + i1*i2*i3 is not invertible
        """
        algebra = self.parent().change_ring(self.base_ring().fraction_field())
        x = algebra(self)
        # If x times its conjugate is a scalar, as in the Clifford group, the inverse is at hand.
        square = x * x.conjugate()
        if square and square.is_scalar():
            return x.conjugate()._lmul_(~square.real_part())
        # Otherwise the inverse is a polynomial in x. The first linear relation among the powers of
        # x is its minimal polynomial.
        # The algebra has finite dimension, so a relation is found.
        powers = [algebra.one()]
        while True:
            powers.append(powers[-1] * x)
            blades = sorted({blade for power in powers for blade in power._terms})
            rows = [[power._terms.get(blade, 0) for blade in blades] for power in powers]
            relations = matrix(algebra.base_ring(), rows).left_kernel().basis()
            if relations:
                constant, *rest = relations[0]
                if not constant:
                    raise ZeroDivisionError(f"{self} is not invertible")
                return algebra.sum(power * (-c / constant) for c, power in zip(rest, powers))

    def is_unit(self) -> bool:
        r"""
        Return whether this element has an inverse with coefficients in the base ring.

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: [(1 + CliffordNumbers(2, R).gen()).is_unit() for R in (ZZ, QQ)]
            [False, True]
        """
        try:
            return all(value in self.base_ring() for value in (~self)._terms.values())
        except ZeroDivisionError:
            return False

    def _negate_grades(self, grades: tuple[int, int]) -> CliffordNumber:
        """Return this element with the terms negated whose degree modulo 4 is in ``grades``."""
        return self._new(
            {
                b: -value if b.bit_count() % 4 in grades else value
                for b, value in self._terms.items()
            }
        )

    def prime(self) -> CliffordNumber:
        r"""
        Return the main conjugate `x'`, the image under the automorphism with `i_h \mapsto -i_h`.

        OUTPUT: a Clifford number

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: i1, i2 = CliffordNumbers(3).gens()
            sage: (1 + i1 + i1*i2).prime()
            1 - i1 + i1*i2
        """
        return self._negate_grades((1, 3))

    def star(self) -> CliffordNumber:
        r"""
        Return the reverse `x^*`, the image under the anti-automorphism that fixes every `i_h`.

        OUTPUT: a Clifford number

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: i1, i2 = CliffordNumbers(3).gens()
            sage: (1 + i1 + i1*i2).star()
            1 + i1 - i1*i2
        """
        return self._negate_grades((2, 3))

    def conjugate(self) -> CliffordNumber:
        r"""
        Return the conjugate `\bar x = x'^*`; see :meth:`prime` and :meth:`star`.

        OUTPUT: a Clifford number

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: i1, i2 = CliffordNumbers(3).gens()
            sage: (1 + i1 + i1*i2).conjugate()
            1 - i1 - i1*i2
        """
        return self._negate_grades((1, 2))

    def norm(self) -> Rational:
        r"""
        Return `|x|^2`, the real part of `x \bar x`.

        In `C_n` this is the sum of the squares of the coefficients.

        OUTPUT: an element of the base ring

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: i1, i2 = CliffordNumbers(3).gens()
            sage: x = (1 + i1) * (2 + i2)
            sage: x.norm(), x * x.conjugate()
            (10, 10)
        """
        ring = self.base_ring()
        blades = blades_of(self.parent())
        if blades.are_unit:
            return ring.sum(value * value for value in self._terms.values())
        return ring.sum(x * x * ring(blades.norms[blade]) for blade, x in self._terms.items())

    def real_part(self) -> Rational:
        r"""
        Return the coefficient of 1.

        OUTPUT: an element of the base ring

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: (3 + CliffordNumbers(2).gen()).real_part()
            3
        """
        return self._terms.get(0, self.base_ring().zero())

    def monomial_coefficients(self, copy: bool = True) -> dict[tuple[int, ...], Rational]:
        r"""
        Return the non-zero coefficients of the products of generators.

        INPUT:

        - ``copy`` -- ignored, since the result is always new; Sage's modules pass this argument

        OUTPUT: a dictionary, in which the key of `i_1 i_3` is ``(1, 3)`` and that of 1 is ``()``

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: i1, i2 = CliffordNumbers(3).gens()
            sage: (5 - i2*i1).monomial_coefficients()
            {(): 5, (1, 2): 1}
        """
        return {blade_indices(blade): value for blade, value in self._terms.items()}

    def is_scalar(self) -> bool:
        r"""
        Return whether this element lies in the base ring.

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: i1 = CliffordNumbers(2).gen()
            sage: i1.is_scalar(), (i1^2).is_scalar()
            (False, True)
        """
        # The keys are blades, and only the blade of the element 1 is zero.
        return not any(self._terms)

    def is_vector(self) -> bool:
        r"""
        Return whether this is a Clifford vector: a linear combination of `1, i_1, \ldots, i_{n-1}`.

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: i1, i2 = CliffordNumbers(3).gens()
            sage: (1 + i2).is_vector(), (i1*i2).is_vector()
            (True, False)
        """
        return all(blade.bit_count() <= 1 for blade in self._terms)

    def vector_coordinates(self) -> SageVector:
        r"""
        Return the coefficients of `1, i_1, \ldots, i_{n-1}` in a Clifford vector.

        OUTPUT: a vector of length `n` over the base ring. ``ValueError`` is raised if this element
        is no Clifford vector.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: (1 + 3*CliffordNumbers(3).gen(1)).vector_coordinates()
            (1, 0, 3)
        """
        if not self.is_vector():
            raise ValueError(f"{self} is not a Clifford vector")
        axes = blades_of(self.parent()).axes
        return vector(self.base_ring(), [self._terms.get(blade, 0) for blade in axes])

    def is_in_clifford_group(self) -> bool:
        r"""
        Return whether this element is a product of non-zero real Clifford vectors.

        The coefficients of the factors may be any real numbers, also outside the base ring. The
        test is that `x \bar x` is a non-zero scalar and `x v x^*` is a vector for every vector `v`.

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: i1, i2, i3 = CliffordNumbers(4).gens()
            sage: ((1 + i1) * (i2 + i3)).is_in_clifford_group()
            True
            sage: (2 + i1*i2*i3).is_in_clifford_group()
            False
        """
        if not self or not (self * self.conjugate()).is_scalar():
            return False
        star = self.star()
        return all((self * v * star).is_vector() for v in self.parent().vector_basis())

    def to_sage(self) -> Scalar:
        r"""
        Return the same element in Sage's own ``CliffordAlgebra``.

        OUTPUT: an element of the :meth:`~sage_vahlen.CliffordNumbers.sage_algebra` of the parent

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: C = CliffordNumbers(3)
            sage: x = (C.gen(1) * C.gen(0)).to_sage(); x
            -i1*i2
            sage: C(x^2)
            -1
        """
        algebra = self.parent().sage_algebra()
        return algebra.sum(
            value * algebra.prod(algebra.gen(h - 1) for h in indices)
            for indices, value in self.monomial_coefficients().items()
        )


def blades_of(algebra: Algebra) -> Blades:
    """Return the multiplication table of a Clifford algebra."""
    return algebra._blades


def to_array(x: Given) -> tuple[Array, int]:
    """
    Return the coefficients of a rational Clifford number as an integer array and a denominator.

    The array is indexed by the blades. It is kept in ``x``, so the caller must not change it.
    """
    if x._array is None:
        numbers = [0] * blades_of(x.parent()).size
        denominator = lcm(*{int(value.denominator()) for value in x._terms.values()})
        for blade, value in x._terms.items():
            numbers[blade] = int(value if denominator == 1 else value * denominator)
        x._array = integer_array(numbers), denominator
    return x._array


def from_array(algebra: Algebra, numbers: Sequence[int], denominator: int) -> CliffordNumber:
    """
    Return the element whose coefficients, in the order of the blades, are ``numbers`` divided by
    ``denominator``.
    """
    make = Integer if algebra.base_ring() is ZZ else Rational
    if denominator != 1:
        terms = {blade: make(x) / denominator for blade, x in enumerate(numbers) if x}
        return algebra.element_class(algebra, terms)
    # Integral elements are the common case. We skip the constructor's search for zero terms, and
    # keep the array for the next product.
    result = algebra.element_class(algebra, {})
    result._terms = {blade: make(x) for blade, x in enumerate(numbers) if x}
    result._array = integer_array(numbers), 1
    return result


def _array_sum(algebra: Algebra, pairs: Sequence[tuple[Scalar, Scalar]]) -> CliffordNumber:
    """Return the :func:`sum_of_products` of rational elements, computed with arrays."""
    blades = blades_of(algebra)
    # The sum so far is total / denominator. The fraction is reduced only at the end.
    total = [0] * blades.size
    denominator = 1
    for left, right in pairs:
        x, x_denominator = to_array(left)
        y, y_denominator = to_array(right)
        # The squares of the generators may be fractions. To stay integral, this product comes
        # multiplied by blades.denominator, which clears them. So left * right is product / scale.
        product = blades.product(x, y).tolist()
        scale = x_denominator * y_denominator * blades.denominator
        total = [old * scale + new * denominator for old, new in zip(total, product)]
        denominator *= scale
    return from_array(algebra, total, denominator)


def sum_of_products(*pairs: tuple[Scalar, Scalar]) -> CliffordNumber:
    r"""
    Return `x_1 y_1 + x_2 y_2 + \cdots`, for pairs `(x_k, y_k)` of elements of one algebra.

    There must be at least one pair. The operator ``*`` calls this with one, and a product of two by
    two matrices with two for each entry. That is much quicker than ``+`` and ``*``, since no
    element is made for the single products.
    """
    algebra = pairs[0][0].parent()
    blades = blades_of(algebra)
    ring = algebra.base_ring()
    steps = sum(len(left._terms) * len(right._terms) for left, right in pairs)
    # One product of arrays costs about as much as 24 + blades.size steps of the loop below. The
    # estimate affects only the speed.
    is_dense = steps > len(pairs) * (24 + blades.size)
    if is_dense and blades.size <= _MAX_TABLE_SIZE and (ring is QQ or ring is ZZ):
        return _array_sum(algebra, pairs)
    # The product of two blades is their exclusive or, times a sign and the norm of their common
    # part. The sign is negative if the right blade has an odd number of bits in the sign mask of
    # the left one. The norm of a blade is the product of -i_h^2 over its generators, so all norms
    # are 1 if every generator has the square -1 (are_unit).
    terms: dict[int, Rational] = {}
    norms = None if blades.are_unit else blades.norms
    for left, right in pairs:
        for left_blade, x in left._terms.items():
            mask, minus_x = sign_mask(left_blade), -x
            for right_blade, y in right._terms.items():
                blade = left_blade ^ right_blade
                term = (minus_x if (mask & right_blade).bit_count() & 1 else x) * y
                if norms:
                    term *= ring(norms[left_blade & right_blade])
                terms[blade] = terms[blade] + term if blade in terms else term
    return pairs[0][0]._new(terms)

r"""
The order that some elements generate in a semisimple algebra over `\QQ`.

An *order* is a subring that is a lattice of full rank. The *Hermite basis* of a lattice is its one
basis in (lower triangular) Hermite normal form, as the rows of a matrix.

We replace a lattice by the span of the products of its elements until it no longer grows. If the
elements generate no order, it grows for ever. We notice that by traces, since every element of an
order has an integral trace. The constructors of orders call this on the generators that users give.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from operator import mul
from typing import TypeVar

from sage.all import QQ, Rational, matrix

from ..linear.lattices import hermite_basis
from ..support.kinds import SageMatrix, SageVector

T = TypeVar("T")

#: The largest numerator or denominator of a growing basis. Past it, the generators are refused.
_MAX_HEIGHT = 2**4096


def ring_closure(
    generators: Iterable[T],
    coordinates: Callable[[T], Sequence[Rational]],
    element: Callable[[SageVector], T],
    multiply: Callable[[T, T], T] = mul,
) -> SageMatrix:
    """
    Return the Hermite basis of the order that ``generators`` generate. They must include 1.

    ``coordinates`` gives the rational coordinates of an element of the algebra, ``element`` is its
    inverse, and ``multiply`` is the product. If the ring is no order, ``ValueError`` says why.
    """
    basis = hermite_basis([coordinates(x) for x in generators])
    standard_basis = [element(row) for row in matrix.identity(basis.ncols())]

    def trace(x: T) -> Rational:
        """Return the trace of left multiplication by ``x``."""
        return sum(coordinates(multiply(x, y))[k] for k, y in enumerate(standard_basis))

    trace_column = matrix(QQ, [[trace(x)] for x in standard_basis])
    while True:
        # The lattice contains 1, so the span of the products contains the lattice.
        elements = [element(row) for row in basis]
        products = matrix(QQ, [coordinates(multiply(x, y)) for x in elements for y in elements])
        # The trace is linear, so this column has the trace of each product.
        if (products * trace_column).denominator() != 1:
            raise ValueError("the elements generate no order: a product of them is not integral")
        larger = hermite_basis(products)
        if larger == basis:
            break
        basis = larger
        # Traces do not see nilpotent elements, whose denominators may still grow. Sage's height of
        # a matrix is its largest numerator or denominator.
        if basis.height() > _MAX_HEIGHT:
            raise ValueError("the elements generate no order: denominators grow without bound")
    if basis.nrows() < basis.ncols():
        raise ValueError(
            f"the elements generate no order: they span a ring of rank {basis.nrows()}, "
            f"not {basis.ncols()}"
        )
    return basis

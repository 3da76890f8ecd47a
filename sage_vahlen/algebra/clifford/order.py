r"""
Orders in the Clifford numbers over the rationals.

The algebra has anticommuting generators `i_h` with negative squares. The automorphism
`x \mapsto x'` (``prime``) negates every generator, and the anti-automorphism `x \mapsto x^*`
(``star``) reverses every product of generators. A *Clifford vector* is a linear combination of
`1, i_1, i_2, \ldots`, and the *Clifford group* consists of the products of non-zero vectors. The
*Vahlen matrices* are the analogue of `SL_2`: those `(a, b; c, d)` with `a d^* - b c^* = 1` for
which `x \mapsto (ax + b)(cx + d)^{-1}` permutes the real Clifford vectors and infinity.

The inverse of a Vahlen matrix has the entries `d^*, -b^*, -c^*, a^*`, so the Vahlen matrices over
an order form a group if `x \mapsto x^*` maps the order to itself. They act on Hermitian forms by
products such as `\bar a b`, so they preserve a lattice of those forms if `x \mapsto x'` does so
too. An order with both properties is called *stable*, and ``VahlenGroup`` takes any stable order.

An *order* is a subring that is a lattice of full rank. The *Hermite basis* of a lattice is its one
basis in (lower triangular) Hermite normal form, as the rows of a matrix. Its columns belong to the
*blades*, the products of distinct generators.
"""

from __future__ import annotations

from collections.abc import Sequence

from sage.all import QQ, Rational, cached_method, matrix

from ...linear.lattices import hermite_basis
from ...support.errors import TooLargeError
from ...support.kinds import Algebra, Given, SageMatrix
from ..orders.order import Order, OrderElement
from ..scalars import convert
from .element import blades_of
from .lattices import generated_order, involution, maximal_stable_over, part_on_blades
from .units import CliffordUnits
from .vectors import VectorLattice

#: The largest rank of an order, which is stored as a square matrix of that size. Past it,
#: ``TooLargeError`` is raised.
MAX_ORDER_RANK = 512


class CliffordOrder(Order):
    r"""
    An order of :class:`CliffordNumbers`, as their method ``order`` returns it.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: C.<i1, i2> = CliffordNumbers([-1, -3])
        sage: O = C.order([i1, (1 + i2)/2]); O
        Order with basis (1, i1, 1/2 + 1/2*i2, 1/2*i1 + 1/2*i1*i2) in Clifford numbers with squares
        (-1, -3) over Rational Field
        sage: TestSuite(O).run()
    """

    @property
    def _centre(self) -> Algebra:
        """The algebra's centre. It has the product of all the generators if their number is odd."""
        if self._algebra.ngens() % 2 == 0:
            return QQ
        return QQ["t"].quotient(QQ["t"].gen() ** 2 - QQ(self._algebra.basis()[-1] ** 2))

    @cached_method
    def _instability(self) -> str | None:
        """Return a sentence that says why the order is not stable, or ``None`` if it is."""
        for name in ("star", "prime"):
            # A row is the image of a basis element x, in coordinates in the order's basis.
            images = self._in_basis(involution(self._algebra, name))
            for x, row in zip(self._basis, images):
                if row.denominator() != 1:
                    return f"it contains {x}, but not its {name}() {getattr(x, name)()}"
        return None

    @cached_method
    def _vectors(self) -> VectorLattice:
        """Return the lattice of the Clifford vectors in this order."""
        # These are the positions of 1 and of the generators among the blades. ``part_on_blades``
        # intersects the order with their span.
        axes = blades_of(self._algebra).axes
        return VectorLattice(self._algebra, part_on_blades(self._basis_matrix, axes))

    @cached_method
    def _units(self) -> CliffordUnits:
        """Return the object that counts and lists the units that lie in the Clifford group."""
        require_stable(self)
        return CliffordUnits(self._vectors(), self)

    def is_stable(self) -> bool:
        r"""
        Return whether ``prime``, ``star`` and hence ``conjugate`` map this order to itself.

        Only a stable order has a Vahlen group.

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: C.<i1, i2> = CliffordNumbers(3)
            sage: C.order().is_stable(), C.order([3*i1, 3*i2, i1 + i1*i2]).is_stable()
            (True, False)
        """
        return self._instability() is None

    def vector_basis(self) -> tuple[OrderElement, ...]:
        r"""
        Return the Hermite basis of the lattice of the Clifford vectors in this order.

        These vectors are the translations in the order's Vahlen group.

        OUTPUT: a tuple of `n` elements of the order

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: CliffordNumbers(4).maximal_stable_orders()[0].vector_basis()
            (1, i1, i2, 1/2 + 1/2*i1 + 1/2*i2 + 1/2*i3)
        """
        return tuple(map(self, self._vectors().basis))

    def clifford_units(self) -> tuple[OrderElement, ...]:
        r"""
        Return the units of this order that lie in the Clifford group. The order must be stable.

        OUTPUT: a tuple of elements of the order, those with the fewest terms first

        ALGORITHM: Such a unit rotates the lattice of the vectors in the order, so there are
        finitely many. We list the rotations that come from a unit at every prime, and write each as
        a product of reflections, which gives the unit up to sign.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: CliffordNumbers([-1, -3]).order().clifford_units()
            (1, -1, i1, -i1)
            sage: len(CliffordNumbers(4).maximal_stable_orders()[0].clifford_units())
            576
        """
        return tuple(self.element_class(self, u) for u in self._units().units)

    @cached_method
    def maximal_stable_orders(self) -> tuple[CliffordOrder, ...]:
        r"""
        Return the maximal stable orders that contain this order, which must be stable.

        OUTPUT: a tuple of orders. Those with the densest lattices of vectors come first, and among
        them the largest. The Hermite bases decide the rest.

        ALGORITHM: At each prime of the discriminant, we list the maximal orders that contain this
        one, with GAP's MeatAxe. Each is intersected with its images under the involutions.

        REFERENCES: I. Reiner, *Maximal Orders*.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: C.<i1, i2> = CliffordNumbers([-1, -3])
            sage: for O in C.order().maximal_stable_orders():
            ....:     print(O.vector_basis())
            (1, i1, 1/2 + 1/2*i2)
            (1, i1, 1/2*i1 + 1/2*i2)
        """
        require_stable(self)

        def sort_key(order: CliffordOrder) -> tuple[Rational, Rational, list[Rational]]:
            # A smaller determinant means a denser lattice of vectors, or a larger order.
            basis = order._basis_matrix
            return order._vectors().rows.det(), basis.det(), (-basis).list()

        found = maximal_stable_over(self._algebra, self._basis_matrix)
        return tuple(sorted((CliffordOrder(self._algebra, basis) for basis in found), key=sort_key))


def require_stable(order: CliffordOrder) -> None:
    if (reason := order._instability()) is not None:
        raise ValueError(f"the order is not stable under the involutions: {reason}")


def units_of(order: CliffordOrder) -> CliffordUnits:
    """Return the object that counts and lists the Clifford units of a stable order."""
    return order._units()


def plain_basis(algebra: Algebra) -> SageMatrix:
    """
    Return the Hermite basis of the default order, which the generators `i_h` generate.

    If the square of `i_h` is a fraction, its least multiple with an integral square is taken.
    """
    scales = [QQ.one()]
    for square in algebra.squares():
        # This is the least factor whose square is a multiple of the denominator.
        denominator = square.denominator()
        factor = (denominator * denominator.squarefree_part()).isqrt()
        # The blades that contain this generator follow those that do not, in the same order.
        scales += [scale * factor for scale in scales]
    return hermite_basis(matrix.diagonal(scales))


def clifford_order(algebra: Algebra, generators: Sequence[Given] | None) -> CliffordOrder:
    """Return the order with these ring generators, or that of :func:`plain_basis` for ``None``."""
    if algebra.base_ring().fraction_field() is not QQ:
        raise ValueError(f"orders lie in the Clifford numbers over the rationals, not in {algebra}")
    if algebra.dimension() > MAX_ORDER_RANK:
        raise TooLargeError(
            f"an order has rank {algebra.dimension()}, past the limit of {MAX_ORDER_RANK}"
        )
    algebra = algebra.change_ring(QQ)
    if generators is None:
        return CliffordOrder(algebra, plain_basis(algebra))
    return CliffordOrder(
        algebra, generated_order(algebra, [convert(algebra, x) for x in generators])
    )

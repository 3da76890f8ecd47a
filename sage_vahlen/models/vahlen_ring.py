r"""
The ring of a discrete Vahlen group: two by two matrices over a Clifford order.

The Clifford algebra has the generators `i_1, \ldots, i_{n-1}`. Its *vectors* are the combinations
of 1 and those, and a *Clifford unit* is a unit of the order that is a product of vectors. The
*standard* order consists of the numbers with integer coefficients. ``groups/ring.py`` documents the
methods of a ring.

The order has rank `2^{n-1}`, but most questions need only its vectors, which have rank `n`, and its
Clifford units. So the standard order is not built until a subgroup needs its basis.
"""

from __future__ import annotations

from sage.all import QQ, ZZ, Integer, matrix

from ..algebra.clifford.order import CliffordOrder, units_of
from ..algebra.clifford.units import CliffordUnits
from ..algebra.clifford.vectors import VectorLattice
from ..algebra.matrices import Entries
from ..algebra.orders.order import Order
from ..support.errors import TooLargeError
from ..support.kinds import Algebra, SageMatrix, Scalar
from .index_formulas import index_over_order, spin_index
from .matrix_ring import FullMatrixRing
from .vahlen_matrix import VahlenArithmetic

#: The largest `n` with searches, domains and subgroups. Past it they raise ``TooLargeError``. The
#: covolume is 114 at n = 9 and 5614 at n = 10, which is over the limit for a domain.
MAX_SEARCH_DIMENSION = 9


def require_searchable(n: int) -> None:
    """Raise ``TooLargeError`` if `n` is too large to search the group for elements."""
    if n > MAX_SEARCH_DIMENSION:
        raise TooLargeError(
            f"n = {n} is past the limit of {MAX_SEARCH_DIMENSION} for searches, domains and "
            "subgroups"
        )


class VahlenRing(FullMatrixRing):
    """
    The two by two matrices over an order in a Clifford ``algebra``.

    If ``order`` is ``None`` it is the standard one, of the numbers with integer coefficients.
    """

    def __init__(self, algebra: Algebra, order: CliffordOrder | None) -> None:
        #: The order, or ``None`` for the standard one.
        self.given_order = order
        # ``units`` has the Clifford units of the order, and ``units.vectors`` its vectors.
        if order is None:
            vectors = VectorLattice(algebra, matrix.identity(QQ, algebra.ngens() + 1))
            self.units = CliffordUnits(vectors)
        else:
            self.units = units_of(order)
        # The arithmetic accepts coefficients in ZZ or in QQ; another order may have denominators.
        super().__init__(VahlenArithmetic(algebra, ZZ if order is None else QQ), self._build_order)

    def _build_order(self) -> Order:
        require_searchable(self.units.vectors.rank)
        return self.algebra.order() if self.given_order is None else self.given_order

    def translation_parts(self) -> tuple[Scalar, ...]:
        """
        Return a basis of the vectors `b` of the order, for which `(1, b; 0, 1)` is in the group.
        """
        return self.units.vectors.basis

    def contains_order_of(self, other: VahlenRing) -> bool:
        """
        Return whether the order of this ring contains the order of ``other``.

        The algebra of ``other`` must be a subalgebra of this ring's algebra.
        """
        theirs = other.given_order
        generators = other.algebra.gens() if theirs is None else theirs._basis
        elements = map(self.algebra, generators)
        if self.given_order is None:
            return all(c in ZZ for x in elements for c in x.monomial_coefficients().values())
        return all(x in self.given_order for x in elements)

    def violation(self, entries: Entries) -> str | None:
        """Return why these entries give no element of the group, or ``None`` if they give one."""
        if self.given_order is None:
            # The arithmetic is over the integers, so it checks the coefficients itself.
            return self.arithmetic.violation(entries)
        for x in entries:
            if x not in self.given_order:
                return f"the entry {x} is not in the order"
        return self.arithmetic.violation(entries)

    def congruence_index(self, kind: str, ideal: SageMatrix) -> Integer | None:
        r"""
        Return the index of `\Gamma_0`, `\Gamma_1` or `\Gamma` by a formula, or else ``None``.

        ``kind`` says which, and the rows of ``ideal`` are a basis of the level, in the coordinates
        of the order.
        """
        # For n <= 2 the order is commutative, and the group is its SL_2.
        if self.units.vectors.rank <= 2:
            return index_over_order(self.order(), kind, ideal)
        return spin_index(self.units, self.order(), kind, ideal)

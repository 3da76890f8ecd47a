r"""
The elements of the Vahlen groups, and their arithmetic.

A *Vahlen matrix* `(a, b; c, d)` has entries that are zero or products of vectors of a Clifford
algebra. The products `a b^*` and `c d^*` are vectors, and `a d^* - b c^* = 1`, where `*` reverses
the order of the factors. Every other family of two by two matrices converts its elements to and
from these, through :func:`vahlen_group` and :func:`read_vahlen_matrix`.

The *vectors* are the combinations of 1 and the generators `i_1, \ldots, i_{n-1}`, and their
non-zero products form the *Clifford group*. The matrices act on hyperbolic `(n + 1)`-space. The
arithmetic works on the tuples `(a, b, c, d)` of entries; ``groups/arithmetic.py`` documents its
methods.
"""

from __future__ import annotations

from functools import singledispatch
from typing import cast

from ..algebra.clifford.element import blades_of, sum_of_products
from ..algebra.matrices import Entries
from ..algebra.quaternion.isomorphisms import from_unit_squares, to_unit_squares
from ..groups.arithmetic import MatrixArithmetic
from ..groups.group import ExactGroup
from ..groups.matrix_element import MatrixElement
from ..support.kinds import Algebra, Element, Scalar


@singledispatch
def vahlen_group(n: int, base_ring: Algebra) -> ExactGroup:
    """
    Return ``VahlenGroup(n, base_ring)``, for a Python integer ``n``.

    The module of ``VahlenGroup`` imports this one, so the class cannot be imported here. That
    module registers the class as the implementation of this function for an ``int``.
    """
    raise NotImplementedError


class VahlenMatrix(MatrixElement):
    r"""
    An element of a :class:`VahlenGroup`: a two by two matrix of Clifford numbers.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: i1, i2 = CliffordNumbers(3).gens()
        sage: ~VahlenGroup(3)([[i1, i1*i2], [0, -i1]])
        [-i1 i1*i2]
        [  0    i1]
    """

    def to_quaternion(self) -> Element:
        r"""
        Return the quaternion matrix `\chi(g)` of this element `g`, for `n \le 4`.

        The Clifford algebra with three generators is the product of two copies of Hamilton's
        quaternions, and `\chi` projects each entry to the first. The isometry stays the same.

        OUTPUT: a matrix over Hamilton's quaternions. For a group over `\ZZ` it lies in
        ``QuaternionSL2(-1, -1)``.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: i1, i2, i3 = CliffordNumbers(4).gens()
            sage: VahlenGroup(4)([[1, i3], [0, 1]]).to_quaternion()
            [1 -k]
            [0  1]
        """
        if self.parent().coefficient_algebra().ngens() > 3:
            raise ValueError(
                f"only Vahlen matrices with n <= 4 are quaternion matrices, not {self.parent()}"
            )
        m = self.to_vahlen()
        return m.parent()._to_quaternion(m)

    def psi(self) -> MatrixElement:
        r"""
        Return the matrix `\Psi(g)` by which this element `g` acts on the ball model.

        OUTPUT: a Vahlen matrix over a Clifford algebra with one more generator, of square `-1`; see
        :meth:`VahlenGroup.psi <sage_vahlen.VahlenGroup.psi>`

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup([-3])([[1, 2], [0, 1]]).psi().parent()
            SL_+(Gamma(-3,-1/Q))
        """
        return self.parent().psi()(self)


def read_vahlen_matrix(m: object) -> VahlenMatrix:
    """Check that ``m`` is a Vahlen matrix, and rewrite it in generators whose squares are -1."""
    if not isinstance(m, VahlenMatrix):
        raise TypeError(f"expected an element of a Vahlen group, not {m!r}")
    return cast(VahlenMatrix, m.to_vahlen())


class VahlenArithmetic(MatrixArithmetic):
    """Vahlen matrices over a Clifford ``algebra``, whose coefficients lie in ``base_ring``."""

    def __init__(self, algebra: Algebra, base_ring: Algebra) -> None:
        super().__init__(algebra)
        self._base_ring = base_ring

    def multiply(self, left: Entries, right: Entries) -> Entries:
        # The usual product of matrices; ``sum_of_products((a, b), (c, d))`` is a b + c d.
        return tuple(
            sum_of_products((left[row], right[column]), (left[row + 1], right[column + 2]))
            for row in (0, 2)
            for column in (0, 1)
        )

    def invert(self, entries: Entries) -> Entries:
        a, b, c, d = entries
        return d.star(), -b.star(), -c.star(), a.star()

    def reduced_norm(self, entries: Entries) -> Scalar:
        """Return the pseudo-determinant `a d^* - b c^*`."""
        a, b, c, d = entries
        return a * d.star() - b * c.star()

    def violation(self, entries: Entries) -> str | None:
        """Return the first condition on a Vahlen matrix that fails, or ``None`` if all hold."""
        for x in entries:
            if any(value not in self._base_ring for value in x.monomial_coefficients().values()):
                return f"the entry {x} is not integral"
            if x and not x.is_in_clifford_group():
                return f"the entry {x} is not in the Clifford group"
        if (determinant := self.reduced_norm(entries)) != 1:
            return f"its pseudo-determinant a d^* - b c^* is {determinant}, not 1"
        a, b, c, d = entries
        products = {
            "a b^*": a * b.star(),
            "c d^*": c * d.star(),
            "c^* a": c.star() * a,
            "d^* b": d.star() * b,
        }
        for name, product in products.items():
            if not product.is_vector():
                return f"{name} = {product} is not a vector"
        return None

    def to_vahlen(self, entries: Entries) -> Element:
        """
        Return the same matrix over a Clifford algebra whose generators have the square -1.

        Rescaling the generators may need a larger real field.
        """
        base_ring = self._base_ring
        # ``are_unit`` says that all the squares are -1 already.
        if not blades_of(self.algebra).are_unit:
            entries = tuple(map(to_unit_squares, entries))
            base_ring = entries[0].base_ring()
        return vahlen_group(int(self.algebra.ngens()) + 1, base_ring)(entries, check=False)

    def from_vahlen(self, m: Element) -> Entries:
        """Return the entries that :meth:`to_vahlen` takes to the Vahlen matrix ``m``."""
        if blades_of(self.algebra).are_unit:
            return self.read(m.to_vahlen() if isinstance(m, VahlenMatrix) else m)
        return tuple(from_unit_squares(self.algebra, x) for x in read_vahlen_matrix(m).entries())

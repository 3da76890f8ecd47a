"""
The ring of 2 by 2 matrices over a definite quaternion algebra.

Sage's own matrices over quaternions have no inverse and no determinant. This ring gives users the
arithmetic of :mod:`..matrices`, for all matrices and not only for the elements of a group.

The algebra is *definite* if its *invariants* `i^2` and `j^2` are negative, and is then a division
algebra. A matrix is stored as the tuple `(a, b, c, d)` of its entries, row by row. Its *Dieudonné
determinant* is a non-negative real number that is multiplicative, and is `|ad - bc|` if the entries
commute.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from sage.all import AA, QQ, ZZ, Integer, Parent, Rational, Rings, UniqueRepresentation, latex
from sage.structure.element import RingElement
from sage.structure.richcmp import op_EQ, op_NE

from ...support.kinds import Algebra, Recipe, Scalar
from .. import matrices
from ..clifford.numbers import require_real_ring
from ..matrices import Entries, MatrixWithEntries
from ..scalars import is_quaternion_algebra, is_zero
from .order import require_definite


def require_real_definite(algebra: Algebra) -> None:
    """Require a quaternion algebra over a real field that becomes Hamilton's over the reals."""
    if not is_quaternion_algebra(algebra):
        raise TypeError(f"expected a quaternion algebra, not {algebra!r}")
    require_real_ring(algebra.base_ring())
    if algebra.base_ring() is QQ:
        require_definite(algebra)
    elif any(AA(x) > 0 for x in algebra.invariants()):
        raise ValueError(f"{algebra} is indefinite")


def exact_square_root(x: Scalar) -> Scalar:
    """
    Return the non-negative square root of ``x``: in its own field if possible, else in ``AA``.
    """
    if x.parent() is not AA and x.is_square():
        root = x.sqrt()
        return -root if root < 0 else root
    return AA(x).sqrt()


class QuaternionMatrix(MatrixWithEntries):
    r"""
    An element of :class:`QuaternionMatrixRing`.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: B.<i, j, k> = QuaternionAlgebra(-1, -1)
        sage: m = QuaternionMatrixRing(B)([[0, i], [j, k]])
        sage: ~m
        [ 1 -j]
        [-i  0]
        sage: m * ~m == 1
        True
    """

    def __init__(self, parent: QuaternionMatrixRing, entries: Entries) -> None:
        RingElement.__init__(self, parent)
        self._entries = entries

    def _new(self, entries: Iterable[Scalar]) -> QuaternionMatrix:
        return type(self)(self.parent(), tuple(entries))

    def __reduce__(self) -> Recipe:
        return self.parent(), (self._entries,)

    def _repr_(self) -> str:
        return matrices.format_matrix(self._entries)

    def _latex_(self) -> str:
        return matrices.latex_matrix(self._entries)

    def __hash__(self) -> int:
        return matrices.matrix_hash(self._entries)

    def __bool__(self) -> bool:
        return not all(map(is_zero, self._entries))

    def _richcmp_(self, other: QuaternionMatrix, op: int) -> Any:
        if op not in (op_EQ, op_NE):
            return NotImplemented
        return (self._entries == other._entries) == (op == op_EQ)

    def _add_(self, other: QuaternionMatrix) -> QuaternionMatrix:
        return self._new(x + y for x, y in zip(self._entries, other._entries))

    def _neg_(self) -> QuaternionMatrix:
        return self._new(-x for x in self._entries)

    def _mul_(self, other: QuaternionMatrix) -> QuaternionMatrix:
        return self._new(matrices.multiply(self._entries, other._entries))

    def _div_(self, other: QuaternionMatrix) -> QuaternionMatrix:
        return self * ~other

    def __invert__(self) -> QuaternionMatrix:
        return self._new(matrices.invert(self._entries))

    def entries(self) -> Entries:
        r"""
        Return the entries `a, b, c, d`, row by row.

        OUTPUT: a tuple of four quaternions

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: QuaternionMatrixRing(QuaternionAlgebra(-1, -1)).one().entries()
            (1, 0, 0, 1)
        """
        return self._entries

    def sigma(self) -> Scalar:
        r"""
        Return the pseudo-determinant `\sigma`, which is `c a c^{-1} d - c b` if `c \ne 0`.

        OUTPUT: a quaternion, whose absolute value is the :meth:`dieudonne_determinant`

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: B.<i, j, k> = QuaternionAlgebra(-1, -1)
            sage: QuaternionMatrixRing(B)([[1, j], [1, i + j]]).sigma()
            i
        """
        return matrices.sigma(self._entries)

    def reduced_norm(self) -> Rational:
        r"""
        Return the reduced norm, which is the square of the :meth:`dieudonne_determinant`.

        OUTPUT: a non-negative element of the base field of the quaternion algebra

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: QuaternionMatrixRing(QuaternionAlgebra(-1, -1))(2).reduced_norm()
            16
        """
        return matrices.reduced_norm(self._entries)

    def dieudonne_determinant(self) -> Scalar:
        r"""
        Return the Dieudonné determinant `\Delta = |\sigma|`, which is multiplicative.

        OUTPUT: a non-negative number, in the base field if it lies there, and else in ``AA``

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: B.<i, j, k> = QuaternionAlgebra(-1, -1)
            sage: QuaternionMatrixRing(B)([[1 + i, j], [0, 1]]).dieudonne_determinant()
            1.414213562373095?
        """
        return exact_square_root(self.reduced_norm())

    def is_unit(self) -> bool:
        r"""
        Return whether this matrix is invertible.

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: B.<i, j, k> = QuaternionAlgebra(-1, -1)
            sage: QuaternionMatrixRing(B)([[1, i], [j, j*i]]).is_unit()
            False
        """
        return bool(self.reduced_norm())


class QuaternionMatrixRing(UniqueRepresentation, Parent):
    r"""
    The ring `M_2(B)` of the 2 by 2 matrices over a definite quaternion algebra `B`.

    Unlike Sage's own matrices over `B`, its elements have an inverse and a determinant.

    INPUT:

    - ``algebra`` -- a quaternion algebra over `\QQ`, ``AA`` or a real number field, both of whose
      invariants are negative

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: R = QuaternionMatrixRing(QuaternionAlgebra(-2, -5)); R
        2 by 2 matrices over Quaternion Algebra (-2, -5) with base ring Rational Field
        sage: TestSuite(R).run()
    """

    Element = QuaternionMatrix

    def __init__(self, algebra: Algebra) -> None:
        require_real_definite(algebra)
        self._algebra = algebra
        Parent.__init__(self, base=ZZ, category=Rings().Infinite())

    def _repr_(self) -> str:
        return f"2 by 2 matrices over {self._algebra}"

    def _latex_(self) -> str:
        x, y = map(latex, self._algebra.invariants())
        return rf"M_2\left(\frac{{{x}, {y}}}{{{latex(self._algebra.base_ring())}}}\right)"

    def _element_constructor_(self, data: object) -> QuaternionMatrix:
        return self.element_class(self, matrices.read_entries(self._algebra, data))

    def _coerce_map_from_(self, other: object) -> bool:
        return self._algebra.has_coerce_map_from(other)

    def _an_element_(self) -> QuaternionMatrix:
        return self([1, *self._algebra.gens()])

    def characteristic(self) -> Integer:
        r"""
        Return the characteristic of this ring.

        OUTPUT: the integer 0

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: QuaternionMatrixRing(QuaternionAlgebra(-1, -1)).characteristic()
            0
        """
        return ZZ.zero()

    def random_element(self, *args: object, **options: object) -> QuaternionMatrix:
        r"""
        Return a matrix with random entries.

        INPUT:

        - ``*args``, ``**options`` -- passed to the method ``random_element`` of the quaternion
          algebra, which draws each entry

        OUTPUT: an element of this ring

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: R = QuaternionMatrixRing(QuaternionAlgebra(-1, -3))
            sage: m, n = R.random_element(), R.random_element()
            sage: (m * n).reduced_norm() == m.reduced_norm() * n.reduced_norm()
            True
        """
        return self([self._algebra.random_element(*args, **options) for _ in range(4)])

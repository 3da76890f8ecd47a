"""
A Sage matrix over Clifford numbers or quaternions that uses no commutative formula.

Sage computes determinants and inverses as if entries commuted, and so gives wrong answers over
these algebras without a warning. The method ``matrix()`` of a group element therefore returns the
subclass that is defined here.

A *Vahlen matrix* `(a, b; c, d)` is the analogue over a Clifford algebra of a matrix in `SL_2`. Its
inverse is `(d^*, -b^*; -c^*, a^*)`, where `x^*` (the method ``star``) reverses every product of
generators. The functions of ``matrices`` take a 2 by 2 matrix as the tuple of its four entries.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import combinations

from sage.all import MatrixSpace, matrix
from sage.matrix.matrix_generic_dense import Matrix_generic_dense

from ..support.kinds import Algebra, Given, Recipe, SageMatrix
from . import matrices
from .clifford.numbers import CliffordNumbers
from .matrices import Entries

#: The methods of Sage's matrices that are right only if the entries commute.
_COMMUTATIVE_ONLY = """det determinant adjugate charpoly characteristic_polynomial fcp minpoly
minimal_polynomial eigenvalues eigenvectors_left eigenvectors_right permanent minors rank
is_singular echelon_form echelonize rref solve_left solve_right kernel left_kernel right_kernel"""


def skew_matrix(algebra: Algebra, entries: Entries) -> SageMatrix:
    """Return the 2 by 2 :class:`SkewMatrix` with these entries. Pickles name this function."""
    return MatrixSpace(algebra, 2, implementation=SkewMatrix)(list(entries))


def _as_skew_matrix(x: Given) -> Given:
    """Return a product as a :class:`SkewMatrix` if it is a 2 by 2 matrix, and else unchanged."""
    is_plain = type(x) is Matrix_generic_dense and x.dimensions() == (2, 2)
    return skew_matrix(x.base_ring(), x.list()) if is_plain else x


class SkewMatrix(Matrix_generic_dense):
    r"""
    A 2 by 2 matrix over an algebra that is not commutative.

    Its inverse is the true one, and methods that need a determinant raise ``TypeError``.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: i1, i2 = CliffordNumbers(3).gens()
        sage: m = VahlenGroup(3)([[i1, i1*i2], [0, -i1]]).matrix()
        sage: m * m^-1 == 1
        True
        sage: m.det()
        Traceback (most recent call last):
        ...
        TypeError: det() needs entries that commute...
    """

    def __reduce__(self) -> Recipe:
        return skew_matrix, (self.base_ring(), tuple(self.list()))

    def _plain(self) -> SageMatrix:
        """Return the same matrix in Sage's own class, which compares and multiplies correctly."""
        return matrix(self.base_ring(), self.nrows(), self.ncols(), self.list())

    def __eq__(self, other: object) -> bool:
        return bool(self._plain() == (other._plain() if isinstance(other, SkewMatrix) else other))

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = Matrix_generic_dense.__hash__

    def __mul__(self, other: object) -> Given:
        return _as_skew_matrix(
            self._plain() * (other._plain() if isinstance(other, SkewMatrix) else other)
        )

    def __rmul__(self, other: object) -> Given:
        return _as_skew_matrix(other * self._plain())

    def __invert__(self) -> SageMatrix:
        """Return the two-sided inverse, or raise ``ZeroDivisionError`` if none is found."""
        algebra = self.base_ring()
        entries = tuple(self.list())
        if self.dimensions() != (2, 2):
            raise NotImplementedError("only a two by two matrix is inverted")
        if not isinstance(algebra, CliffordNumbers):
            return skew_matrix(algebra, matrices.invert(entries))
        # A Clifford algebra may have zero divisors, on which elimination fails. So first try the
        # formula for the inverse of a multiple of a Vahlen matrix.
        a, b, c, d = (x.star() for x in entries)
        scale, *others = matrices.multiply(entries, (d, -b, -c, a))
        if scale and scale.is_scalar() and others == [0, 0, scale]:
            return skew_matrix(algebra, tuple(x / scale for x in (d, -b, -c, a)))
        try:
            return skew_matrix(algebra, matrices.invert(entries))
        except ZeroDivisionError:
            raise ZeroDivisionError(
                "the matrix is no multiple of a Vahlen matrix, and elimination meets a zero divisor"
            ) from None

    def is_invertible(self) -> bool:
        """
        Return whether the matrix has an inverse.

        A Clifford algebra with more than two generators may have zero divisors. A failed
        elimination then proves nothing, so its ``ZeroDivisionError`` is passed on.

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: m = VahlenGroup(3).one().matrix()
            sage: m.is_invertible(), (m * 0).is_invertible()
            (True, False)
        """
        try:
            return ~self is not None
        except ZeroDivisionError:
            if isinstance(self.base_ring(), CliffordNumbers) and self.base_ring().ngens() > 2:
                raise
            return False

    inverse = inverse_of_unit = __invert__
    is_unit = is_invertible


def _only_if_commutative(name: str) -> Callable[..., object]:
    """
    Return a method that runs Sage's method ``name`` if the base ring is commutative, and else
    raises ``TypeError``.
    """

    def method(self: SkewMatrix, *args: object, **options: object) -> object:
        if not all(x * y == y * x for x, y in combinations(self.base_ring().gens(), 2)):
            raise TypeError(
                f"{name}() needs entries that commute, and those of {self.base_ring()} do not; "
                "QuaternionMatrixRing has dieudonne_determinant(), and a group element has trace()"
            )
        return getattr(self._plain(), name)(*args, **options)

    return method


for _name in _COMMUTATIVE_ONLY.split():
    setattr(SkewMatrix, _name, _only_if_commutative(_name))

"""
The methods that a group element has because it is an isometry of hyperbolic space.

Two kinds of element act on hyperbolic space: two by two matrices, and units of a quaternion
algebra. Each supplies its entries as a matrix, its trace and its ``Isometry``. Their common base
class derives the type, the fixed points and the translation length from those, all exactly.

Hyperbolic space is the set of the rays of positive square (*timelike* rays) of a *Lorentz lattice*,
an integer lattice of signature `(1, n)`. The rays of square 0 (*null* rays) are its boundary. The
*base point* is a fixed timelike vector. An element of a discrete group acts on that lattice by an
integer matrix, its *Lorentz matrix*. An ``Isometry`` (``geometry/isometry.py``) classifies such a
matrix. In the upper half-space, `i_n` is the point at height 1 above 0.
"""

from __future__ import annotations

from sage.all import AA, SR, ZZ, Rational, arccosh, matrix, parent, vector
from sage.symbolic.expression import Expression

from ..actions.lorentz_action import action_of
from ..algebra import matrices
from ..algebra.clifford.numbers import CliffordNumbers
from ..algebra.matrices import Entries
from ..algebra.real_extension import simplest
from ..algebra.scalars import is_quaternion_algebra
from ..algebra.skew_matrix import skew_matrix
from ..geometry.isometry import Isometry
from ..geometry.moebius import AbstractCusp
from ..support.exact import require_exact
from ..support.kinds import Algebra, Given, Point, SageMatrix, SageVector, Scalar
from .element import GroupElement


class HyperbolicElement(GroupElement):
    r"""
    An element of a group that acts on hyperbolic space.

    An element that acts trivially is neither elliptic, parabolic nor loxodromic. Every other
    element is exactly one of these.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: g = VahlenGroup(1)([[2, 1], [1, 1]])
        sage: g.trace(), g.is_loxodromic(), g.translation_length()
        (3, True, arccosh(7/2))
    """

    def _matrix_entries(self) -> Entries:
        """Return the entries `a, b, c, d` of the two by two matrix by which the element acts."""
        raise NotImplementedError

    def _isometry(self) -> Isometry:
        """Return the element as a linear isometry, which knows its type and its fixed points."""
        raise NotImplementedError

    def _trace(self) -> Scalar:
        """Return what :meth:`trace` does. Each kind of element has its own formula."""
        raise NotImplementedError

    def _move_vector(self, x: Given) -> SageVector:
        """Return the image of a Lorentz vector, given as a vector, a list or a cusp."""
        x = x.null_vector() if isinstance(x, AbstractCusp) else vector(x)
        # The entries of a Sage vector lie in one ring, so the first entry speaks for all.
        require_exact(x[0])
        linear = self.lorentz_matrix()
        if len(x) != linear.nrows():
            raise ValueError(f"a vector of the Lorentz lattice has {linear.nrows()} coordinates")
        return linear * x

    def _matrix_(self, ring: Algebra | None = None) -> SageMatrix:
        """
        Return the matrix over ``ring``. Sage calls this for ``matrix(g)`` and ``matrix(ring, g)``.
        """
        if ring is None:
            return self.matrix()
        return matrix(ring, 2, 2, matrices.read_entries(ring, self._matrix_entries()))

    def matrix(self) -> SageMatrix:
        r"""
        Return the element as a two by two Sage matrix.

        OUTPUT: a matrix. If its entries do not commute, it has an inverse but no determinant. In
        contrast ``matrix(g)`` is always a plain Sage matrix; over quaternions Sage cannot invert
        that, and its ``det`` is meaningless.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: BianchiGroup(2)([[1, 1], [1, 2]]).matrix().det()
            1
        """
        entries = self._matrix_entries()
        algebra = parent(entries[0])
        # A Clifford algebra with at most one generator is commutative.
        is_skew = is_quaternion_algebra(algebra) or (
            isinstance(algebra, CliffordNumbers) and algebra.ngens() > 1
        )
        return skew_matrix(algebra, entries) if is_skew else matrix(algebra, 2, 2, entries)

    def value(self) -> Scalar | SageMatrix:
        r"""
        Return the element as a member of the Sage algebra that the group lies in.

        OUTPUT: a quaternion if the group consists of quaternions, and otherwise the :meth:`matrix`

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: unit_group(BianchiGroup(2))([[1, 0], [0, -1]]).value().det()
            -1
        """
        # ``_entries`` stores the element: one quaternion, or the four entries of a matrix.
        return self._entries[0] if len(self._entries) == 1 else self.matrix()

    def norm(self) -> Rational:
        r"""
        Return the norm `\|g\|^2 = 2 \cosh d`, where `d` is the distance that the base point moves.

        If the base point is `i_n`, the norm is the sum of the squared lengths of the four entries.

        OUTPUT: an exact number, at least 2

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(4)([[1, 1], [0, 1]]).norm()
            3
        """
        return self.parent()._norm(self._entries)

    def lorentz_matrix(self) -> SageMatrix:
        r"""
        Return the matrix by which the element acts on the Lorentz lattice of its group.

        OUTPUT: an integer matrix, which acts on columns and preserves the Gram matrix

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1)([[1, 1], [0, 1]]).lorentz_matrix()
            [ 1  0  0]
            [ 1  1 -2]
            [-1  0  1]
        """
        return matrix(ZZ, action_of(self.parent()).matrix(self))

    def trace(self) -> Scalar:
        r"""
        Return the trace `a + d` of the matrix `(a, b; c, d)`.

        OUTPUT: a number. If the entries do not commute, it is the real part of `a + d`, since only
        that is invariant under conjugation. For a quaternion it is the reduced trace.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = BianchiGroup(2)
            sage: a = G.coefficient_algebra().gen()
            sage: G([[a, -1], [1, 0]]).trace(), QuaternionSL2(-1, -3).one().trace()
            (a, 2)
        """
        return self._trace()

    def is_elliptic(self) -> bool:
        r"""
        Return whether the element fixes a point of hyperbolic space, but not all of them.

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = VahlenGroup(1)
            sage: G([[0, -1], [1, 0]]).is_elliptic(), G(-1).is_elliptic()
            (True, False)
        """
        return self._isometry().kind == "elliptic"

    def is_parabolic(self) -> bool:
        r"""
        Return whether the element fixes one point of the boundary and no other point.

        From dimension 4 on, such an element may also rotate, so that its trace need not be `\pm 2`.

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: i1, i2 = CliffordNumbers(3).gens()
            sage: g = VahlenGroup(3)([[i1*i2, i1*i2], [0, i1*i2]])
            sage: g.is_parabolic(), g.trace()
            (True, 0)
        """
        return self._isometry().kind == "parabolic"

    def is_loxodromic(self) -> bool:
        r"""
        Return whether the element translates along a geodesic, with or without a rotation about it.

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = BianchiGroup(1)
            sage: G([[I, -1], [1, 0]]).is_loxodromic()
            True
        """
        return self._isometry().kind == "loxodromic"

    def translation_length(self) -> Expression:
        r"""
        Return the infimum of the distances by which the element moves points.

        OUTPUT: an exact symbolic expression, which is 0 unless the element is loxodromic

        ALGORITHM:

        The length is the logarithm of the largest real eigenvalue of the Lorentz matrix.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: length = BianchiGroup(1)([[I, -1], [1, 0]]).translation_length()
            sage: length, length.n(digits=6)
            (arccosh(3/2), 0.962424)
        """
        # The stretch is the largest real eigenvalue, e^length. Below, a quadratic number is shown
        # with square roots.
        stretch = self._isometry().stretch
        cosh = simplest((stretch + ~stretch) / 2)
        return arccosh(SR(cosh.radical_expression() if AA(cosh).degree() == 2 else cosh))

    def fixed_points(self) -> list[Point]:
        r"""
        Return exact points that span the set of the element's fixed points.

        OUTPUT: a list. For a loxodromic element it holds the attracting and then the repelling
        point, and for a parabolic element its one fixed point. An elliptic element fixes either a
        single :class:`HalfSpacePoint`, or a subspace of dimension `k > 0`, which is given by
        `k + 1` points of its boundary. An element that acts trivially raises a ``ValueError``.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = VahlenGroup(1)
            sage: G([[2, 1], [1, 1]]).fixed_points()
            [1.618033988749895?, -0.618033988749895?]
            sage: G([[0, -1], [1, 0]]).fixed_points()
            [(0, 1)]
            sage: BianchiGroup(1)([[0, -1], [1, 0]]).fixed_points()
            [-a, a]
        """
        return self._isometry().fixed_points()

r"""
Hyperbolic space as the timelike rays of an integer lattice of signature `(1, n + 1)`.

Conventions, used everywhere:

- `\langle x, y \rangle = x^T G y`, with `G` the integer Gram matrix.
- The base point `p_0` has `\langle p_0, p_0 \rangle > 0`. The *level* of `x` is
  `\langle x, p_0 \rangle`; it is positive on hyperbolic space and its boundary.
- A vector of positive level is *inside*, *ideal* or *outside* as `\langle x, x \rangle` is
  positive, zero or negative.
- A half-space is given by its *normal* `n`, as `\langle x, n \rangle > 0`. The points closer to
  `p_0` than to `p` have the normal `p - p_0`.
- Isometries are integer matrices that act on columns.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from sage.all import QQ, ZZ, matrix, vector

from ..algebra.forms import lll_reduce
from ..algebra.lattices import hermite_basis
from ..support.exact import Value, integer_rows
from ._kernel.vectors import apply, combine, dot, multiply, primitive, transpose

Vector = tuple[int, ...]
Matrix = tuple[Vector, ...]


def integral_direction(rationals: Iterable[Any]) -> Vector:
    """The primitive integer vector on the ray of a rational one."""
    direction = vector(QQ, list(rationals))
    return primitive(tuple(map(int, direction * direction.denominator())))


def vector_sum(vectors: Iterable[Vector]) -> Vector:
    return tuple(map(sum, zip(*vectors)))


def negative(x: Vector) -> Vector:
    return tuple(-entry for entry in x)


def perpendicular_lattice(gram: Matrix, x: Vector) -> Matrix:
    """The Hermite basis of the lattice vectors perpendicular to ``x``."""
    kernel = matrix(ZZ, [apply(gram, x)]).right_kernel_matrix()
    return integer_rows(hermite_basis(kernel))


def restrict_form(gram: Matrix, basis: Matrix) -> Matrix:
    return multiply(multiply(basis, gram), transpose(basis))


def reduce_spacelike_basis(gram: Matrix, basis: Matrix) -> Matrix:
    """An LLL-reduced basis of a negative definite sublattice."""
    return multiply(lll_reduce(tuple(map(negative, restrict_form(gram, basis))))[0], basis)


class LorentzSpace:
    r"""
    A Lorentz lattice with a base point: the hyperboloid model that a group acts on.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: space = VahlenGroup(1).lorentz_space(); space
        Hyperbolic 2-space of a Lorentz lattice
        sage: space.gram_matrix(), space.base_point()
        (
        [ 0  1  0]
        [ 1  0  0]
        [ 0  0 -2], (1, 1, 0)
        )
    """

    def __init__(self, gram: Matrix, base_point: Vector, flag: Matrix | None = None) -> None:
        self._gram = gram
        self._rank = len(gram)
        self._base = base_point
        self._level_form = apply(gram, base_point)
        self._base_level = dot(self._level_form, base_point)
        # A basis of the directions at the base point. Its order decides every chamber.
        self._flag = flag or perpendicular_lattice(gram, base_point)
        # An ideal point, if the space has a preferred upper half-space model.
        self._infinity: Vector | None = None
        self._identity = integer_rows(matrix.identity(self._rank))
        inverse = matrix(ZZ, gram).inverse()
        self._denominator = int(inverse.denominator())
        self._scaled_inverse = integer_rows(inverse * self._denominator)

    def __repr__(self) -> str:
        return f"Hyperbolic {self.dimension()}-space of a Lorentz lattice"

    def __reduce__(self) -> tuple[Any, ...]:
        return LorentzSpace, (self._gram, self._base, self._flag)

    def dimension(self) -> int:
        r"""
        The dimension of hyperbolic space, one less than the rank of the lattice.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: QuaternionSL2(-1, -3).lorentz_space().dimension()
            5
        """
        return self._rank - 1

    def gram_matrix(self) -> Value:
        r"""
        The Gram matrix. For a group of two by two matrices it is that of `2(ac - |v|^2)`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: BianchiGroup(5).lorentz_space().gram_matrix().diagonal()
            [0, 0, -2, -10]
        """
        return matrix(ZZ, self._gram)

    def base_point(self) -> Value:
        r"""
        The centre of the Dirichlet domains.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: BianchiGroup(5).lorentz_space().base_point()
            (1, 1, 0, 0)
        """
        return vector(ZZ, self._base)

    def _coordinate_system(self) -> tuple[Matrix, Vector]:
        """Stored vectors mean the same as long as this is the same."""
        return self._gram, self._base

    def _form(self, normal: Vector) -> Vector:
        return apply(self._gram, normal)

    def _product(self, x: Vector, y: Vector) -> int:
        return dot(x, apply(self._gram, y))

    def _square(self, x: Vector) -> int:
        return dot(x, apply(self._gram, x))

    def _level(self, x: Vector) -> int:
        return dot(self._level_form, x)

    def _norm_at(self, level: int) -> Value:
        """The norm `2 \\cosh d` of the isometries that move the base point to this level."""
        norm = QQ((2 * level, self._base_level))
        return ZZ(norm) if norm in ZZ else norm

    def _normal(self, point: Vector) -> Vector:
        return combine(1, point, -1, self._base)

    def _direction(self, x: Vector) -> Vector:
        """A positive multiple of the part of ``x`` perpendicular to the base point."""
        return combine(self._base_level, x, -self._level(x), self._base)

    def _invert(self, isometry: Matrix) -> Matrix:
        scaled = multiply(self._scaled_inverse, multiply(transpose(isometry), self._gram))
        return tuple(tuple(entry // self._denominator for entry in row) for row in scaled)

    def _sorted(self, points: Iterable[Vector]) -> list[Vector]:
        return sorted(points, key=lambda point: (self._level(point), point))

    def _read_point(self, point: Sequence[Any]) -> Vector:
        """A primitive vector for a point of hyperbolic space that a user gives."""
        if len(point) != self._rank:
            raise ValueError(f"a vector of the Lorentz lattice has {self._rank} coordinates")
        x = integral_direction(point)
        if self._square(x) <= 0 or self._level(x) <= 0:
            raise ValueError(f"{point} is not a point of hyperbolic space")
        return x

    def _show_ideal(self, x: Vector) -> Any:
        return vector(ZZ, x)

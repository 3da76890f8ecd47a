r"""
The lattice `L` of the vectors of a Clifford order, with the quadratic form `|v|^2`.

It contains 1, and the form is integral on it. A Clifford number `u` turns it by
`v \mapsto u v u'^{-1}`, and every rotation of its space comes so from a product of vectors.

An isometry is given by the images of the *frame*, a reduced basis of the dual lattice `L^*`. All
vectors of `L^*` are multiplied by the exponent of `L^* / L`, so that they have integer coordinates
in `L`, and their classes are their residues modulo the exponent.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from math import gcd
from operator import mul

import numpy as np
from sage.all import GF, QQ, ZZ, Integer, Rational, kronecker, matrix, prod

from ...linear.forms import lll_reduce
from ...linear.matrices import Matrix, Vector, integer_rows
from ...support.kinds import Algebra, SageMatrix, Scalar
from .blades import integer_array
from .element import CliffordNumber, blades_of, from_array


def _dot(x: Sequence[int], y: Sequence[int]) -> int:
    return sum(map(mul, x, y))


def _cleared(rows: SageMatrix) -> tuple[Matrix, int]:
    return integer_rows(rows * rows.denominator()), int(rows.denominator())


def spin_density(rank: int, discriminant: Integer, p: Integer) -> Rational:
    """For a form that is regular modulo ``p``. The discriminant counts only if the rank is even."""
    density = prod((1 - p ** (-2 * k) for k in range(1, (rank + 1) // 2)), QQ.one())
    return density if rank % 2 else density * (1 - kronecker(discriminant, p) * p ** -(rank // 2))


class VectorLattice:
    """``rows`` are the coordinates along the axes of a basis that starts with 1."""

    def __init__(self, algebra: Algebra, rows: SageMatrix) -> None:
        self.algebra, self.rows, self.rank = algebra, rows, rows.nrows()
        self.basis = tuple(map(algebra.vector, rows))
        self.weights = matrix.diagonal(QQ, [axis.norm() for axis in algebra.vector_basis()])
        #: The matrix of `2 \mathrm{Re}(\bar v w)`.
        self.gram = matrix(ZZ, 2 * rows * self.weights * rows.transpose())
        dual, self.exponent = _cleared(self.gram.inverse())
        self.frame = integer_rows(matrix(lll_reduce(dual)[0]) * matrix(dual))
        self.frame_gram = integer_rows(matrix(self.frame) * self.gram * matrix(self.frame).T)

    def residue(self, x: Sequence[int]) -> Vector:
        """The class of a vector of the dual lattice, or of one that has more coordinates first."""
        return tuple(entry % self.exponent for entry in x[-self.rank :])

    def rotation(self, u: Scalar) -> SageMatrix:
        """The matrix of `v \\mapsto u v u'^{-1}`, on rows of coordinates."""
        back = u.star() / u.norm()
        images = matrix(QQ, [(u * v * back).vector_coordinates() for v in self.basis])
        return images * self.rows.inverse()

    def density(self, p: Integer, planes: int = 0) -> Rational:
        """
        The number of points modulo ``p`` of a smooth spin group, over `p` to its dimension.

        It is that of the lattice with some hyperbolic planes added, and depends only on the form
        modulo ``p`` and modulo the vectors of its radical on which it vanishes.
        """
        reduced = self.gram.change_ring(GF(p))
        places = reduced.pivots()
        radical = (x.change_ring(ZZ) for x in reduced.left_kernel().basis())
        rank = len(places) + any(x * self.gram * x // 2 % p for x in radical)
        minor = self.gram.matrix_from_rows_and_columns(places, places).det()
        return spin_density(rank + 2 * planes, (-1) ** (rank // 2) * minor, p)

    def frames(
        self,
        vectors: Iterable[Vector],
        form: Callable[[Vector], Vector],
        classes: Sequence[Matrix],
    ) -> Iterator[Matrix]:
        """
        The copies of the frame among ``vectors`` whose residues are one of the ``classes``.

        The linear ``form`` of a vector gives its products. Earlier vectors are tried first.
        """
        by_kind: dict[tuple[int, Vector], list[tuple[Vector, Vector]]] = {}
        for x in vectors:
            linear = form(x)
            by_kind.setdefault((_dot(linear, x), self.residue(x)), []).append((x, linear))

        def extend(found: Matrix, allowed: Sequence[Matrix]) -> Iterator[Matrix]:
            if (k := len(found)) == self.rank:
                yield found
                return
            products, branches = self.frame_gram[k], dict[Vector, list[Matrix]]()
            for residues in allowed:
                branches.setdefault(residues[k], []).append(residues)
            for residue, rest in branches.items():
                for x, linear in by_kind.get((products[k], residue), ()):
                    if all(_dot(linear, y) == product for y, product in zip(found, products)):
                        yield from extend((*found, x), rest)

        squares = [row[k] for k, row in enumerate(self.frame_gram)]
        return extend((), [c for c in classes if all(kind in by_kind for kind in zip(squares, c))])

    @cached_property
    def _to_axes(self) -> tuple[Matrix, Matrix, int, Vector]:
        """Axes from the frame, coordinates along them, their denominator, and the weights."""
        axes, first = _cleared((matrix(self.frame) * self.rows).inverse())
        columns, second = _cleared(self.rows.transpose())
        weights = _cleared(matrix([self.weights.diagonal()]))[0][0]
        return axes, columns, first * second, weights

    def _mirrors(self, images: Matrix, scale: int) -> Iterator[list[int]]:
        """The normals of reflections whose product is an isometry, after Cartan and Dieudonné."""
        axes, columns, denominator, weights = self._to_axes
        moved = [[_dot(column, x) for x in images] for column in columns]
        rest, scale = [[_dot(axis, row) for row in moved] for axis in axes], scale * denominator
        for h in range(self.rank):
            normal, *rest = rest
            normal[h] -= scale
            if common := gcd(*normal):
                normal = [entry // common for entry in normal]
                yield normal
                linear = list(map(mul, weights, normal))
                square = _dot(linear, normal)
                for k, x in enumerate(rest):
                    product = 2 * _dot(linear, x)
                    rest[k] = [square * entry - product * step for entry, step in zip(x, normal)]
                common = gcd(scale * square, *(entry for x in rest for entry in x))
                rest, scale = [[e // common for e in x] for x in rest], scale * square // common

    def spinor(self, images: Matrix, scale: int = 1, norm: int = 1) -> CliffordNumber:
        r"""
        The `u` of a given norm with `u f u'^{-1}` = ``images / scale`` on the frame.

        If the isometry is no rotation, the reflection that negates 1 is applied before it.
        """
        blades = blades_of(self.algebra)
        u = integer_array([1] + [0] * (blades.size - 1))
        for k, normal in reversed(list(enumerate(self._mirrors(images, scale)))):
            # The reflection in r is -r v' r'^{-1}, so every other factor is conjugated.
            short = integer_array([normal[0], *(-x if k % 2 else x for x in normal[1:])])
            factor = np.zeros(blades.size, short.dtype)
            factor[blades.axes] = short
            u = blades.product(factor, u)
            u //= gcd(*u.tolist())
        numbers = u.tolist() if u[np.flatnonzero(u)[0]] > 0 else (-u).tolist()
        square: Rational = sum(x * x * weight for x, weight in zip(numbers, blades.norms) if x)
        ratio = (norm / square).sqrt(extend=False)
        top = int(ratio.numerator())
        return from_array(self.algebra, [x * top for x in numbers], int(ratio.denominator()))

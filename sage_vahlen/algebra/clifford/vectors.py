r"""
The lattice `L` of the vectors of a Clifford order, with the quadratic form `|v|^2`.

A *Clifford vector* is a linear combination of `1, i_1, i_2, \ldots`, and the *Clifford group*
consists of the products of non-zero vectors. We call `1, i_1, i_2, \ldots` the *axes*. The
automorphism `x \mapsto x'` (``prime``) negates every generator, and the anti-automorphism
`x \mapsto x^*` (``star``) reverses every product of generators.

`L` contains 1, and the form is integral on it. An element `u` of the Clifford group rotates the
space of vectors by `v \mapsto u v u'^{-1}`, and every rotation comes from such a `u`. This module
goes from `u` to the rotation and back. The units of an order, and the Vahlen matrices that fix a
point, are found by searching for rotations.

The dual lattice `L^*` consists of the vectors whose product `2 \mathrm{Re}(\bar v w)` with every
`w` in `L` is an integer. We fix one LLL-reduced basis of `L^*`, call it the *dual basis*, and give
an isometry by the images of that basis. All vectors of `L^*` are stored multiplied by the exponent
of the finite group `L^* / L`, and then have integer coordinates in the basis of `L`. Those
coordinates modulo the exponent are the *residue* of the vector, and name its class in `L^* / L`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from math import gcd
from operator import mul

import numpy as np
from sage.all import GF, QQ, ZZ, Integer, Rational, kronecker, matrix, prod

from ...linear._kernel.vectors import multiply
from ...linear.forms import lll_reduce
from ...linear.matrices import Matrix, Vector, integer_array, integer_rows
from ...support.kinds import Algebra, SageMatrix, Scalar
from .element import CliffordNumber, blades_of, from_array


def _dot(x: Sequence[int], y: Sequence[int]) -> int:
    return sum(map(mul, x, y))


def _cleared(rows: SageMatrix) -> tuple[Matrix, int]:
    """Return a rational matrix as integer rows and their common denominator."""
    return integer_rows(rows * rows.denominator()), int(rows.denominator())


def spin_density(rank: int, discriminant: Integer, p: Integer) -> Rational:
    """
    Return the number of points of a spin group over `F_p`, divided by `p^d`, where `d` is the
    dimension of the group.

    The spin group is the double cover of the rotations of a quadratic form that has this ``rank``
    and is non-degenerate modulo ``p``. Its signed ``discriminant`` matters only if the rank is
    even. The formula is the classical one for the order of a finite orthogonal group.
    """
    density = prod((1 - p ** (-2 * k) for k in range(1, (rank + 1) // 2)), QQ.one())
    return density if rank % 2 else density * (1 - kronecker(discriminant, p) * p ** -(rank // 2))


class VectorLattice:
    r"""
    A lattice `L` of Clifford vectors, on which `|v|^2` is integral.

    The ``rows`` are the coefficients of `1, i_1, i_2, \ldots` in a basis that starts with 1.
    """

    def __init__(self, algebra: Algebra, rows: SageMatrix) -> None:
        """Compute the Gram matrix of the lattice, and a reduced basis of its dual."""
        self.algebra = algebra
        self.rows = rows
        self.rank = rows.nrows()
        self.basis = tuple(map(algebra.vector, rows))
        #: The Gram matrix of `1, i_1, i_2, \ldots`, which is diagonal.
        self.weights = matrix.diagonal(QQ, [axis.norm() for axis in algebra.vector_basis()])
        #: The matrix of `2 \mathrm{Re}(\bar v w)` on the basis.
        self.gram = matrix(ZZ, 2 * rows * self.weights * rows.transpose())
        dual, self.exponent = _cleared(self.gram.inverse())
        #: The dual basis times the exponent of `L^* / L`, and the Gram matrix of those vectors.
        # The first result of lll_reduce is the change of basis.
        self.dual_basis = multiply(lll_reduce(dual)[0], dual)
        self.dual_gram = integer_rows(
            matrix(self.dual_basis) * self.gram * matrix(self.dual_basis).T
        )

    def residue(self, x: Sequence[int]) -> Vector:
        """
        Return the class in `L^* / L` of a stored vector of `L^*`.

        Only the last ``rank`` entries of ``x`` are read. So ``x`` may also be a vector of the sum
        of `L^*` with another lattice, whose coordinates come first.
        """
        return tuple(entry % self.exponent for entry in x[-self.rank :])

    def rotation(self, u: Scalar) -> SageMatrix:
        r"""Return the matrix of `v \mapsto u v u'^{-1}`, on rows of coordinates in the basis."""
        inverse_of_prime = u.star() / u.norm()
        images = matrix(QQ, [(u * v * inverse_of_prime).vector_coordinates() for v in self.basis])
        return images * self.rows.inverse()

    def density(self, p: Integer, planes: int = 0) -> Rational:
        """
        Return the factor at ``p`` in the volume of the spin group of `L`, after adding to `L` a
        number of hyperbolic ``planes``, which are lattices with the form `x y`.

        Reduce the form modulo ``p``, and divide out the vectors that are perpendicular to
        everything and on which the form vanishes. The result is the :func:`spin_density` of the
        non-degenerate form that remains.
        """
        reduced = self.gram.change_ring(GF(p))
        pivots = reduced.pivots()
        # At 2 the quadratic form need not vanish on the radical of the bilinear one. If it does
        # not, the rank is larger by 1.
        radical = (x.change_ring(ZZ) for x in reduced.left_kernel().basis())
        rank = len(pivots) + any(x * self.gram * x // 2 % p for x in radical)
        minor = self.gram.matrix_from_rows_and_columns(pivots, pivots).det()
        return spin_density(rank + 2 * planes, (-1) ** (rank // 2) * minor, p)

    def isometries(
        self,
        vectors: Iterable[Vector],
        form: Callable[[Vector], Vector],
        classes: Sequence[Matrix],
    ) -> Iterator[Matrix]:
        """
        Yield the possible images of the dual basis under an isometry, chosen from ``vectors``.

        An image is a tuple of vectors with the same Gram matrix as the dual basis. The tuple of
        their residues must be one of ``classes``, which lists the allowed actions on `L^* / L`.

        ``form(x)`` is the Gram matrix times ``x``. The vectors may lie in a larger lattice; see
        :meth:`residue`. The search backtracks, and tries earlier vectors first.
        """
        # Sort the vectors by their squares and their residues.
        by_square_and_residue: dict[tuple[int, Vector], list[tuple[Vector, Vector]]] = {}
        for x in vectors:
            linear = form(x)
            by_square_and_residue.setdefault((_dot(linear, x), self.residue(x)), []).append(
                (x, linear)
            )

        def extend(found: Matrix, allowed: Sequence[Matrix]) -> Iterator[Matrix]:
            """
            Yield the images of the dual basis that begin with the vectors ``found``.

            ``allowed`` has those of the ``classes`` that begin with the residues of ``found``.
            """
            if (k := len(found)) == self.rank:
                yield found
                return
            products = self.dual_gram[k]
            branches: dict[Vector, list[Matrix]] = {}
            for residues in allowed:
                branches.setdefault(residues[k], []).append(residues)
            for residue, rest in branches.items():
                for x, linear in by_square_and_residue.get((products[k], residue), ()):
                    if all(_dot(linear, y) == product for y, product in zip(found, products)):
                        yield from extend((*found, x), rest)

        # Leave out at once each class that needs a square and a residue that no vector has.
        squares = [row[k] for k, row in enumerate(self.dual_gram)]
        return extend(
            (),
            [c for c in classes if all(kind in by_square_and_residue for kind in zip(squares, c))],
        )

    @cached_property
    def _to_axes(self) -> tuple[Matrix, Matrix, int, Vector]:
        r"""
        The integers that turn an isometry into a matrix on the axes `1, i_1, i_2, \ldots`.

        The first is a matrix whose rows give the axes in terms of the dual basis. The second is a
        matrix whose columns give the basis of `L` in terms of the axes. Both have their
        denominators cleared, and the third is the product of those two denominators. The fourth has
        the norms of the axes, all multiplied by one number that makes them integers.
        """
        axes, first = _cleared((matrix(self.dual_basis) * self.rows).inverse())
        columns, second = _cleared(self.rows.transpose())
        weights = _cleared(matrix([self.weights.diagonal()]))[0][0]
        return axes, columns, first * second, weights

    def _mirrors(self, images: Matrix, scale: int) -> Iterator[list[int]]:
        r"""
        Yield the normals of reflections whose product is the isometry that takes the dual basis to
        ``images / scale``. The normals are coefficients of `1, i_1, i_2, \ldots`.

        This is the proof of the theorem of Cartan and Dieudonné: each reflection brings the image
        of one more axis back to that axis.
        """
        # The rows of ``rest``, divided by ``scale``, are the images of the axes that remain.
        axes, columns, denominator, weights = self._to_axes
        moved = [[_dot(column, x) for x in images] for column in columns]
        rest = [[_dot(axis, row) for row in moved] for axis in axes]
        scale *= denominator
        for h in range(self.rank):
            # The mirror is perpendicular to the difference of the axis and its image.
            normal, *rest = rest
            normal[h] -= scale
            # If the difference is zero, this axis is in place and needs no reflection.
            if common := gcd(*normal):
                normal = [entry // common for entry in normal]
                yield normal

                # Reflect the remaining images, and bring them to lowest terms.
                linear = list(map(mul, weights, normal))
                square = _dot(linear, normal)
                for k, x in enumerate(rest):
                    product = 2 * _dot(linear, x)
                    rest[k] = [square * entry - product * step for entry, step in zip(x, normal)]
                common = gcd(scale * square, *(entry for x in rest for entry in x))
                rest = [[entry // common for entry in x] for x in rest]
                scale = scale * square // common

    def spinor(self, images: Matrix, scale: int = 1, norm: int = 1) -> CliffordNumber:
        r"""
        Return an element `u` of the Clifford group with `|u|^2` = ``norm`` for which
        `v \mapsto u v u'^{-1}` takes the dual basis to ``images / scale``.

        Of `u` and `-u`, it is the one whose first coefficient is positive. If the isometry reverses
        the orientation, then `u` gives the rotation that first negates the axis 1 and then applies
        the isometry. The caller must know that a rational `u` of this ``norm`` exists.
        """
        # ``blades`` multiplies arrays of coefficients on the products of distinct generators, up to
        # a constant factor. Its ``axes`` are the positions of 1, i_1, i_2, ... in such an array,
        # and its ``norms`` are those of all the products.
        blades = blades_of(self.algebra)
        u = integer_array([1] + [0] * (blades.size - 1))
        for k, normal in reversed(list(enumerate(self._mirrors(images, scale)))):
            # The reflection in r is -r v' r'^{-1}, so every other factor is conjugated.
            short = integer_array([normal[0], *(-x if k % 2 else x for x in normal[1:])])
            factor = np.zeros(blades.size, short.dtype)
            factor[blades.axes] = short
            # Here u is an array of integer coefficients, which we keep free of common factors.
            u = blades.product(factor, u)
            u //= gcd(*u.tolist())
        # Now u is right up to a rational factor, which the sign and the norm determine.
        numbers = u.tolist() if u[np.flatnonzero(u)[0]] > 0 else (-u).tolist()
        square: Rational = sum(x * x * weight for x, weight in zip(numbers, blades.norms) if x)
        ratio = (norm / square).sqrt(extend=False)
        top = int(ratio.numerator())
        return from_array(self.algebra, [x * top for x in numbers], int(ratio.denominator()))

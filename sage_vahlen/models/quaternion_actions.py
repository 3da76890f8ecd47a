r"""
The models of the Fuchsian and the Kleinian groups, whose elements are quaternions.

A *model* is an action on a Lorentz lattice, whose timelike rays are the points of hyperbolic space.
Here the lattice lies in the quaternion algebra, and `g` acts by `x \mapsto g x g^\dagger` for an
involution `\dagger`, as ``sandwich.py`` explains. Each model gives that involution as ``_adjoint``,
and a basis of the Lorentz space, timelike vector first, as ``_perpendicular_basis``. A quaternion
is passed as a tuple of *entries* of length 1.

The lattice is rational. Square roots are needed only to show users a quaternion as a real or
complex matrix, and for the *chart*, which shows a lattice vector as a point of the upper
half-space.
"""

from __future__ import annotations

from functools import cache
from operator import mul

from sage.all import AA, QQ, ZZ, QQbar, matrix, vector

from ..algebra import matrices
from ..algebra.matrices import Entries
from ..algebra.quaternion.involution import rational_generators
from ..algebra.quaternion.isomorphisms import real_square_roots
from ..algebra.scalars import (
    from_rational_coordinates,
    imaginary_unit,
    rational_coordinates,
    to_algebraic,
)
from ..geometry.half_space_chart import HalfSpaceChart, hermitian_coordinates
from ..linear.matrices import Vector
from ..support.kinds import Algebra, BoundaryPoint, Scalar
from .quaternion_ring import QuaternionRing
from .sandwich import SandwichModel


@cache
def _basis_matrices(algebra: Algebra) -> list[Entries]:
    r"""Return the matrices of `1, i, j, k`: real if the centre is `\QQ`, and else complex."""
    a, b = algebra.invariants()
    # One generator becomes diagonal. For real matrices it must have a positive square.
    is_j_diagonal = algebra.base_ring() is QQ and a < 0
    if is_j_diagonal:
        a, b = b, a
    if algebra.base_ring() is QQ:
        root = real_square_roots(a, 1)[0]
    else:
        root, b = to_algebraic(a).sqrt(), to_algebraic(b)
    one, i, j = (
        matrices.read_entries(root.parent(), m) for m in (1, (root, 0, 0, -root), (0, 1, b, 0))
    )
    if is_j_diagonal:
        i, j = j, i
    return [one, i, j, matrices.multiply(i, j)]


def as_matrix(x: Scalar) -> Entries:
    """Return the entries of the real or complex two by two matrix of a quaternion."""
    coefficients = [c if c.parent() is QQ else to_algebraic(c) for c in x.coefficient_tuple()]
    by_position = zip(*_basis_matrices(x.parent()))
    return tuple(values[0].parent().sum(map(mul, coefficients, values)) for values in by_position)


class QuaternionUnitModel(SandwichModel):
    """The action of an order of quaternions, with the chart in which they act by their matrices."""

    def ideal_point(self, x: Vector) -> BoundaryPoint:
        """Show a boundary point to users as its null vector, which needs no square roots."""
        return vector(ZZ, x)

    def _chart(self) -> HalfSpaceChart:
        r"""
        Return the chart that gives the lattice vector `x` the Hermitian matrix `x p^{-1} H`.

        Here `p` is the base point, and `H` is its Hermitian matrix, which we must find first.
        """
        # The base point p, like every lattice vector, is a quaternion.
        (base,) = self._base_entries
        field = AA if self.algebra.base_ring() is QQ else QQbar

        def over_field(x: Scalar) -> Entries:
            return tuple(field(QQbar(entry)) for entry in as_matrix(x))

        # An element g moves a Hermitian matrix X to g X g^*, where g^* is the conjugate transpose.
        # So we need (g x g^dagger) p^-1 H = g (x p^-1 H) g^*, that is, (p g^dagger p^-1) H = H g^*.
        # For the generators i and j these linear equations in H leave a line.
        one = matrix.identity(field, 2)
        equations = []
        for g in self.algebra.gens()[:2]:
            left = matrix(2, over_field(base * self._adjoint((g,))[0] * ~base))
            right = matrix(2, over_field(g)).conjugate()
            # This is left H - H g^* = 0, for the column of the four entries of H, row by row.
            equations += left.tensor_product(one) - one.tensor_product(right)
        (solution,) = matrix(equations).right_kernel_matrix()
        # This is H, scaled so that its last entry is 1.
        form = tuple(solution / solution[3])
        images = (matrices.multiply(over_field(x * ~base), form) for (x,) in self._lattice.basis)
        return HalfSpaceChart(field, hermitian_coordinates(field, images))


class FuchsianModel(QuaternionUnitModel):
    r"""
    The action of an order in an indefinite algebra over `\QQ` on the hyperbolic plane.

    The involution is the quaternion conjugation, and the Lorentz space is that of trace zero.
    """

    def _adjoint(self, entries: Entries) -> Entries:
        return (entries[0].conjugate(),)

    def _perpendicular_basis(self) -> list[Entries]:
        # Just one of i, j and k has a positive norm.
        # It is the timelike one, and is sorted to the front.
        return [(x,) for x in sorted(self.algebra.gens(), key=lambda x: x.reduced_norm() < 0)]


class KleinianModel(QuaternionUnitModel):
    r"""
    The action of an order in `B \otimes K` on 3-space, with `B` over `\QQ` and `K` imaginary.

    The involution conjugates both factors. It fixes the span of 1 and `\sqrt{-d}` times the pure
    quaternions of `B`, where the reduced norm or its negative is a rational Lorentz form.
    """

    def __init__(self, ring: QuaternionRing) -> None:
        super().__init__(ring)
        # These anticommute and have rational squares. They generate B.
        i, j = rational_generators(self.algebra)
        root = imaginary_unit(self.algebra.base_ring())
        #: A basis over the rationals of the elements that the involution fixes.
        self._fixed = [self.algebra.one(), root * i, root * j, root * i * j]
        # The involution negates the products of the root with the elements that it fixes.
        basis = matrix(QQ, [rational_coordinates(s * x) for s in (1, root) for x in self._fixed])
        self._involution = ~basis * matrix.diagonal([1] * 4 + [-1] * 4) * basis

    def _adjoint(self, entries: Entries) -> Entries:
        image = vector(QQ, rational_coordinates(entries[0])) * self._involution
        return (from_rational_coordinates(self.algebra, image),)

    def _perpendicular_basis(self) -> list[Entries]:
        # One of the four norms differs in sign from the other three. Its vector is timelike.
        signs = [QQ(x.reduced_norm()).sign() for x in self._fixed]
        ranked = sorted(zip(signs, self._fixed), key=lambda pair: signs.count(pair[0]))
        return [(x,) for _, x in ranked]

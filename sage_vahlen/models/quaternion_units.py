"""What the Fuchsian and Kleinian groups share: each element is a tuple of one quaternion."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache, cached_property
from operator import mul

from sage.all import AA, QQ, ZZ, QQbar, Rational, latex, matrix, vector
from sage.modules.free_module_element import FreeModuleElement

from ..actions.lorentz_action import action_of
from ..algebra import matrices
from ..algebra.description import describe_order
from ..algebra.matrices import Entries
from ..algebra.names import algebra_name
from ..algebra.orders.order import Order, basis_of
from ..algebra.quaternion.isomorphisms import real_square_roots
from ..algebra.scalars import convert, to_algebraic, to_latex
from ..geometry.half_space_chart import HalfSpaceChart, hermitian_coordinates
from ..geometry.isometry import Isometry
from ..geometry.moebius import AbstractCusp, move
from ..groups.arithmetic import Arithmetic
from ..groups.hyperbolic_element import HyperbolicElement
from ..groups.ring import AmbientRing
from ..linear.matrices import Vector
from ..support.kinds import Algebra, BoundaryPoint, Document, Point, Scalar
from .sandwich import SandwichModel
from .whole_group import HyperbolicArithmeticGroup


@cache
def _splitting(algebra: Algebra) -> list[Entries]:
    r"""The matrices of `1, i, j, k`: over a real field if the centre is `\QQ`, else complex."""
    a, b = algebra.invariants()
    if algebra.base_ring() is QQ:
        # The generator with a positive square becomes diagonal.
        swaps = bool(a < 0)
        root = real_square_roots(b if swaps else a, 1)[0]
    else:
        a, b, swaps = to_algebraic(a), to_algebraic(b), False
        root = a.sqrt()
    field = root.parent()
    diagonal = matrices.read_entries(field, (root, 0, 0, -root))
    other = matrices.read_entries(field, (0, 1, a if swaps else b, 0))
    i, j = (other, diagonal) if swaps else (diagonal, other)
    return [matrices.read_entries(field, 1), i, j, matrices.multiply(i, j)]


def as_matrix(x: Scalar) -> Entries:
    coefficients = [c if c.parent() is QQ else to_algebraic(c) for c in x.coefficient_tuple()]
    columns = zip(*_splitting(x.parent()))
    return tuple(m[0].parent().sum(map(mul, coefficients, m)) for m in columns)


class QuaternionUnit(HyperbolicElement):
    r"""
    A quaternion of reduced norm 1.

    Its :meth:`matrix` is real for an algebra over `\QQ`, and complex otherwise. Call the element
    on a point to move it by that matrix.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: B.<i, j, k> = QuaternionAlgebra(-1, 3)
        sage: G = NormOneGroup([i, j])
        sage: G(2 + j)^2
        7 + 4*j
        sage: G(2 + j).matrix()
        [ sqrt3 + 2          0]
        [         0 -sqrt3 + 2]
        sage: G(2 + j)(I)
        13.92820323027551?*I
    """

    def _repr_(self) -> str:
        return repr(self._entries[0])

    def _latex_(self) -> str:
        return to_latex(self._entries[0])

    def __iter__(self) -> Iterator[Scalar]:
        return iter(self._entries[0].coefficient_tuple())

    def _matrix_entries(self) -> Entries:
        return as_matrix(self._entries[0])

    def __call__(self, point: Point) -> Point:
        if isinstance(point, list | tuple | FreeModuleElement | AbstractCusp):
            return self._move_vector(point)
        return move(self._matrix_entries(), point)

    def _isometry(self) -> Isometry:
        space = action_of(self.parent()).space
        return Isometry(self.lorentz_matrix(), vector(space.base), lambda: space.chart)

    def _trace(self) -> Scalar:
        return self._entries[0].reduced_trace()

    def quaternion(self) -> Scalar:
        r"""
        The element of Sage's quaternion algebra.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = NormOneGroup(QuaternionAlgebra(6).maximal_order())
            sage: G.gen(0).quaternion().reduced_norm()
            1
        """
        return self._entries[0]


class QuaternionUnitArithmetic(Arithmetic):
    def read(self, data: object) -> Entries:
        if isinstance(data, list | tuple) and len(data) == 1:
            data = data[0]
        return (convert(self.algebra, data),)

    def multiply(self, left: Entries, right: Entries) -> Entries:
        return (left[0] * right[0],)

    def invert(self, entries: Entries) -> Entries:
        return (entries[0].conjugate(),)

    def reduced_norm(self, entries: Entries) -> Scalar:
        return entries[0].reduced_norm()


class QuaternionRing(AmbientRing):
    def __init__(self, order: Order) -> None:
        super().__init__(QuaternionUnitArithmetic(order.rational_algebra()))
        self._order = order

    def order(self) -> Order:
        return self._order

    @cached_property
    def basis(self) -> list[Entries]:
        return [(x,) for x in basis_of(self._order).elements]

    def element(self, coordinates: Iterable[Rational]) -> Entries:
        return (basis_of(self._order).combination(coordinates),)


class QuaternionUnitModel(SandwichModel):
    def ideal_point(self, x: Vector) -> BoundaryPoint:
        return vector(ZZ, x)

    def _chart(self) -> HalfSpaceChart:
        r"""If the base point `p` has the Hermitian matrix `H`, then `x` has `x p^{-1} H`."""
        base, field = self._base_entries[0], AA if self.algebra.base_ring() is QQ else QQbar

        def lifted(x: Scalar) -> Entries:
            return tuple(field(QQbar(entry)) for entry in as_matrix(x))

        # H is the solution of (p g^dagger p^-1) H = H g^*, for all g.
        pairs = [
            (lifted(base * self._adjoint((g,))[0] * ~base), lifted(g))
            for g in self.algebra.gens()[:2]
        ]
        one = matrix.identity(field, 2)
        conditions = [
            matrix(2, left).tensor_product(one) - one.tensor_product(matrix(2, g).conjugate())
            for left, g in pairs
        ]
        (solution,) = conditions[0].stack(conditions[1]).right_kernel_matrix()
        form = tuple(solution / solution[3])
        images = (matrices.multiply(lifted(x * ~base), form) for (x,) in self._lattice_data[0])
        return HalfSpaceChart(field, hermitian_coordinates(field, images))


class QuaternionUnitGroup(HyperbolicArithmeticGroup):
    Element = QuaternionUnit

    def _repr_(self) -> str:
        return f"Norm-one group of an order in {algebra_name(self._algebra)}"

    def _latex_(self) -> str:
        return rf"{latex(self.coefficient_order())}^1"

    def _description(self) -> Document:
        return {"family": "norm one", **describe_order(self.coefficient_order())}

r"""
The groups `SL_2` over a definite quaternion algebra, and over its orders.

They act on hyperbolic 5-space. ``QuaternionSL2`` is the group over a whole algebra. Called with an
order, it returns an instance of its subclass ``QuaternionOrderSL2``, which is discrete.
"""

from __future__ import annotations

from typing import Any

from sage.all import Integer, Rational, cached_method, latex, prod, zeta
from sage.symbolic.expression import Expression

from ..algebra.description import describe_order
from ..algebra.quaternion.local_invariants import eichler_symbol, unit_norm_index
from ..algebra.quaternion.matrices import require_real_definite
from ..algebra.quaternion.order import DefiniteQuaternionOrder
from ..algebra.scalars import is_quaternion_algebra
from ..groups.arithmetic import elementary_matrices
from ..groups.element import GroupElement
from ..groups.group import ExactGroup, IsometryGroup
from ..groups.matrix_element import MatrixElement
from ..models.definite_quaternion import QuaternionArithmetic, QuaternionModel
from ..models.matrix_ring import FullMatrixRing
from ..models.whole_group import HyperbolicArithmeticGroup
from ..support.kinds import Algebra, Document, Given, Recipe


class QuaternionSL2(IsometryGroup):
    r"""
    The two by two matrices of reduced norm 1 over a definite quaternion order.

    They act on hyperbolic 5-space.

    INPUT:

    - ``first``, ``second`` -- negative integers `x` and `y`, for the order `(x, y / \ZZ)` with the
      basis `1, i, j, k`, where `i^2 = x` and `j^2 = y`. In their place may stand any one order in a
      definite quaternion algebra over `\QQ`, or a whole definite algebra. Over a whole algebra the
      group is not discrete, and has arithmetic and geometry only.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: G = QuaternionSL2(-2, -5); G
        SL_2((-2,-5/Z))
        sage: i, j, k = G.coefficient_algebra().gens()
        sage: G([[1, i], [0, 1]]) * G([[1, 0], [j, 1]])
        [1 + k i]
        [    j 1]
        sage: QuaternionSL2(QuaternionAlgebra(2).maximal_order()).covolume()
        7/11520*zeta(3)
        sage: TestSuite(G).run()
    """

    Element: type = MatrixElement

    @staticmethod
    def __classcall_private__(cls: type, first: Given, second: object = None) -> Any:
        """Normalise the arguments, and choose the discrete subclass for an order."""
        if is_quaternion_algebra(first) and second is None:
            require_real_definite(first)
            return ExactGroup.__classcall__(cls, first)
        return ExactGroup.__classcall__(QuaternionOrderSL2, DefiniteQuaternionOrder(first, second))

    def __init__(self, algebra: Algebra) -> None:
        # An element is stored as its four entries. The arithmetic computes with such tuples.
        super().__init__(QuaternionArithmetic(algebra))

    def __reduce__(self) -> Recipe:
        return QuaternionSL2, (self._algebra,)

    def _repr_(self) -> str:
        return f"SL_2 over {self._algebra}"

    def _latex_(self) -> str:
        return self._latex_over(self._algebra.base_ring())

    def _latex_over(self, ring: Algebra) -> str:
        x, y = map(latex, self._algebra.invariants())
        return rf"\mathrm{{SL}}_2\left(\frac{{{x}, {y}}}{{{latex(ring)}}}\right)"

    def _coerce_map_from_(self, other: object) -> bool:
        return super()._coerce_map_from_(other) or (
            isinstance(other, QuaternionSL2)
            and self._algebra.base_ring().has_coerce_map_from(other._algebra.base_ring())
            and other._algebra.invariants() == self._algebra.invariants()
        )

    def _simple_elements(self) -> list[GroupElement]:
        """Return elementary matrices, from which random elements are made."""
        return list(map(self._make, elementary_matrices(self._algebra, self._algebra.basis())))


class QuaternionOrderSL2(HyperbolicArithmeticGroup, QuaternionSL2):
    r"""
    The discrete group `SL_2(O)` of a definite quaternion order `O`.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: QuaternionSL2(QuaternionAlgebra(11).maximal_order()).ncusps()
        4
    """

    def __init__(self, order: DefiniteQuaternionOrder) -> None:
        self._coefficients = order
        algebra = order.rational_algebra()
        # The ring is M_2(order), and the model is its action on hyperbolic space.
        ring = FullMatrixRing(QuaternionArithmetic(algebra), lambda: order)
        super().__init__(QuaternionModel(ring))

    def __reduce__(self) -> Recipe:
        return QuaternionSL2, (self._coefficients,)

    def _is_standard(self) -> bool:
        """Return whether the order has the basis `1, i, j, k`."""
        # The rows of this matrix are the coefficients of the order's Hermite basis.
        return bool(self._coefficients._basis_matrix == 1)

    def _repr_(self) -> str:
        x, y = self._algebra.invariants()
        if self._is_standard():
            return f"SL_2(({x},{y}/Z))"
        return f"SL_2(order of discriminant {self._coefficients.discriminant()} in ({x},{y}/Q))"

    def _latex_(self) -> str:
        if self._is_standard():
            return self._latex_over(self._coefficients.base_ring())
        return rf"\mathrm{{SL}}_2\left({latex(self._coefficients)}\right)"

    def _description(self) -> Document:
        """Return the JSON object that names this group in certificates and checkpoints."""
        return {"family": "quaternion", **describe_order(self._coefficients)}

    def _coerce_map_from_(self, other: object) -> bool:
        # The rule of QuaternionSL2 is skipped, since it compares only the algebras.
        return ExactGroup._coerce_map_from_(self, other) or (
            isinstance(other, QuaternionOrderSL2)
            and self._coefficients.has_coerce_map_from(other._coefficients)
        )

    @cached_method
    def _covolume(self) -> Expression:
        r"""
        Return the volume of the quotient of hyperbolic 5-space.

        It is `D^4 \zeta(3) / 11520` times a factor for each prime of the reduced discriminant `D`.
        """
        order = self._coefficients
        discriminant = order.discriminant()

        def local_factor(p: Integer) -> Rational:
            # Divide the share of invertible matrices in M_4(Z_p), which is the product below, by
            # their share ``density`` in M_2(O_p). The Eichler symbol is -1, 1 or 0 as O_p modulo
            # its radical is F_{p^2}, F_p x F_p or F_p. The formula is in ``docs/proofs.rst``.
            q = 1 / p
            split = (1 - q) * (1 - q**2)
            density = {-1: (1 - q**2) * (1 - q**4), 1: split**2, 0: split}[eichler_symbol(order, p)]
            # ``unit_norm_index`` is the index of the reduced norms of the units of O_p in the
            # unit group of Z_p.
            return prod(1 - q**k for k in range(1, 5)) / (density * unit_norm_index(order, p))

        factors = prod(map(local_factor, discriminant.prime_divisors()))
        return discriminant**4 / 11520 * factors * zeta(3)

r"""
The groups of a quaternion order over a number field, where no engine finds a tiling.

Either the algebra has no positive involution, which Voronoi's method needs, or the order is too
large for that method. Such a group still has exact elements, congruence subgroups with their
indices, and generators up to finite index from the DAFC (``quaternion_generators.py``). It has no
presentation, and a method that needs one says why.
"""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import Executor
from typing import NoReturn

from sage.all import Infinity, Integer, cached_method, latex

from ..algebra.names import algebra_name
from ..algebra.orders.central_units import units_of_order
from ..algebra.orders.matrix_algebra import MatrixAlgebra
from ..algebra.orders.order import Order
from ..algebra.quaternion.involution import positive_involution
from ..algebra.scalars import to_latex
from ..groups.discrete import DiscreteGroup
from ..groups.element import GroupElement
from ..groups.product import GroupOnProduct
from ..models.quaternion_ring import QuaternionRing
from ..models.whole_group import ArithmeticGroup
from ..support.errors import TooLargeError
from ..support.files import FilePath, write_rows
from ..support.kinds import Document, Element, Scalar
from ..tiling.finite_order import finite_order
from ..words.presentation import Presentation, Scalars
from .centre import central_presentation
from .quaternion_generators import finite_index_generators, short_elements


class OrderUnit(GroupElement):
    r"""
    A unit of an order in a quaternion algebra over a number field.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: K.<a> = NumberField(x^3 - 2)
        sage: B.<i, j, k> = QuaternionAlgebra(K, -1, -1)
        sage: u = unit_group([a, i, j])((a - 1) * i)
        sage: ~u, u.reduced_norm()
        ((-a^2 - a - 1)*i, a^2 - 2*a + 1)
    """

    def _repr_(self) -> str:
        return repr(self._entries[0])

    def _latex_(self) -> str:
        return to_latex(self._entries[0])

    def value(self) -> Scalar:
        r"""
        Return this unit as an element of its quaternion algebra. So does ``quaternion``.

        OUTPUT: a quaternion

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: K.<a> = NumberField(x^3 - 2)
            sage: B.<i, j, k> = QuaternionAlgebra(K, -1, -1)
            sage: NormOneGroup([a, i, j])(i).value() + 1
            1 + i
        """
        return self._entries[0]

    quaternion = value

    def order(self) -> Integer:
        r"""
        Return the multiplicative order of this unit.

        OUTPUT: a positive integer, or ``+Infinity``

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: K.<a> = NumberField(x^3 - 2)
            sage: B.<i, j, k> = QuaternionAlgebra(K, -1, -1)
            sage: U = unit_group([a, i, j])
            sage: U(i).order(), U(a - 1).order()
            (4, +Infinity)
        """
        return finite_order(self.parent()._ring.right_matrix(self._entries)) or Infinity

    multiplicative_order = order


class UntiledGroup(ArithmeticGroup):
    """What the units of an order and its elements of norm 1 have in common."""

    def __init__(self, order: Order, has_all_units: bool) -> None:
        self.Element = OrderUnit
        self._order = order
        super().__init__(QuaternionRing(order, has_all_units))

    def _repr_(self) -> str:
        kind = "Norm-one" if self._ring.has_norm_one else "Unit"
        return f"{kind} group of an order in {algebra_name(self._algebra)}"

    def _latex_(self) -> str:
        return rf"{latex(self._order)}^" + ("1" if self._ring.has_norm_one else r"\times")

    def _description(self) -> Document:
        """Return the JSON object that names this group in files."""
        return {
            "family": "linear norm one" if self._ring.has_norm_one else "linear",
            **MatrixAlgebra(self._algebra, 1).description(),
            "basis": write_rows(self._order._basis_matrix),
        }

    def _tiled(self) -> NoReturn:
        """Raise the error that says why there is no presentation."""
        advice = "finite_index_gens() asks for less"
        try:
            positive_involution(self._algebra)
        except (ValueError, NotImplementedError) as error:
            raise NotImplementedError(
                f"no presentation of this group can be computed, since Voronoi's method does not "
                f"apply ({error}); {advice}"
            ) from None
        raise TooLargeError(
            "the order is over the limits of Voronoi's method, which unit_group(..., "
            f"max_classes=...) raises; {advice}"
        )

    def _start_engine(self, checkpoint: FilePath | None, executor: Executor | None) -> None:
        self._tiled()

    def _euler_characteristic(self, group: DiscreteGroup, projective: bool) -> NoReturn:
        self._tiled()

    def _finite_index_gens(self, group: DiscreteGroup) -> Sequence[Element]:
        return finite_index_generators(group)

    @cached_method
    def _simple_elements(self) -> list[Element]:
        return [*short_elements(self), -self.one()]


class UntiledNormOneGroup(UntiledGroup, GroupOnProduct):
    r"""
    The elements of reduced norm 1 of a quaternion order that no engine can tile.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: K.<a> = NumberField(x^3 + x^2 - 2*x - 1)
        sage: G = NormOneGroup(maximal_order(QuaternionAlgebra(K, a, a)))
        sage: G.principal_congruence_subgroup(2 - a).projective_index()
        168
        sage: TestSuite(G).run()
    """

    _subgroup_step = GroupOnProduct

    def __init__(self, order: Order) -> None:
        super().__init__(order, False)

    def _kernel(self) -> Sequence[Element]:
        return self.one(), -self.one()


class UntiledUnitGroup(UntiledGroup):
    r"""
    The units of a quaternion order that no engine can tile.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: K.<a> = NumberField(x^3 + x^2 - 2*x - 1)
        sage: U = unit_group(maximal_order(QuaternionAlgebra(K, a, a)))
        sage: len(U.finite_index_gens()), U.gamma0(2).index()
        (5, 9)
        sage: TestSuite(U).run()
    """

    def __init__(self, order: Order) -> None:
        super().__init__(order, True)

    @cached_method
    def _kernel(self) -> Sequence[Element]:
        """Return the roots of unity of the centre that lie in the order, starting with 1."""
        roots = self._order._centre.roots_of_unity()
        return [self.one(), *(self(z) for z in roots if z != 1 and z in self)]

    @cached_method
    def _scalars(self) -> Scalars:
        """Return the central units. Their generators are found only when they are asked for."""
        field = self._order._centre

        def generators() -> list[Element]:
            # A Hermite basis starts with a basis of the central elements.
            centre = [x.coefficient_tuple()[0] for x in self._order._basis[: field.degree()]]
            root_of_unity, free = units_of_order(field, centre)
            return list(map(self, (root_of_unity, *free)))

        def is_central(unit: Element) -> bool:
            return not any(unit.value().coefficient_tuple()[1:])

        return Scalars(generators, is_central, sum(field.signature()) == 1)

    @cached_method
    def _central_presentation(self) -> Presentation:
        return central_presentation(
            self,
            self._order._centre,
            lambda z: self._make((self._algebra(z),)),
            lambda unit: unit.value().coefficient_tuple()[0],
        )

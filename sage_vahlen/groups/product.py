r"""
The methods of a group of quaternions of norm 1 that acts on a product of hyperbolic spaces.

A quaternion algebra over a number field gives a hyperbolic plane for each real place where it is
split, and a hyperbolic 3-space for each complex place. Such a group need not have a tiling that the
package can find, so it stands beside the steps of ``steps.py``: its classes add this one to
whichever of those applies. The *ambient group* consists of all the elements of norm 1 of an order.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, cast

from sage.all import ZZ, Expression, Infinity, Integer, cached_method

from ..algebra.orders.matrix_algebra import MatrixAlgebra
from ..algebra.orders.order import Order
from ..algebra.quaternion.covolume import maximal_covolume, rough_maximal_covolume
from ..algebra.quaternion.local_measure import index_in_maximal_order
from ..algebra.quaternion.places import split_dimensions
from ..engines.dafc.products.action import ProductAction
from ..engines.dafc.products.covering import require_coverable
from ..support.files import write_rows
from ..support.kinds import Document, SageMatrix
from .discrete import DiscreteGroup


class GroupOnProduct(DiscreteGroup):
    r"""
    A group of quaternions of reduced norm 1 over a number field, or a subgroup of one.

    It has a covolume, and :class:`DAFCRunner` finds generators of a subgroup of finite index.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: K.<a> = NumberField(x^3 - x^2 + 1)
        sage: G = NormOneGroup(maximal_order(QuaternionAlgebra(K, -3, -a^2 - 1)))
        sage: G.space_dimensions(), G.covolume().n(digits=10), G.gamma0(2).index()
        ((3,), 0.3142357876, 9)
    """

    if TYPE_CHECKING:

        def projective_index(self) -> Integer: ...

    def _index_in_maximal_order(self) -> Integer:
        """Return the index modulo `-1` in the group of a maximal order. It may be infinite."""
        order = cast(Order, self._ring.order())
        inner = ZZ.one() if self is self.ambient() else self.projective_index()
        return inner * index_in_maximal_order(order, order._basis_matrix, True)

    def _quaternion_lattice(self) -> SageMatrix:
        """
        Return the Hermite basis of the `J` with this group in `1 + J`, in rational coordinates.
        """
        lattice = self._congruence_lattice()
        if lattice is None:
            raise ValueError(
                f"over this field the DAFC takes the group of an order or a congruence subgroup, "
                f"not {self}"
            )
        return self._ring.in_algebra(lattice)

    def _product_description(self) -> Document:
        """
        Return the JSON object that names this group in the DAFC's certificates and checkpoints.
        """
        algebra = MatrixAlgebra(self.coefficient_algebra(), 1).description()
        return {
            "family": "quaternions of norm one",
            "field": algebra["field"],
            "invariants": algebra["invariants"],
            "basis": write_rows(self._quaternion_lattice()),
        }

    @cached_method
    def _product_action(self) -> ProductAction:
        """Return the action for the DAFC, or raise an error if a run could not end."""
        algebra = self.coefficient_algebra()
        lattice = self._quaternion_lattice()
        covolume = rough_maximal_covolume(algebra) * float(self._index_in_maximal_order())
        require_coverable(algebra, covolume)
        return ProductAction(algebra, lattice, covolume)

    def space_dimensions(self) -> tuple[Integer, ...]:
        r"""
        Return the dimensions of the hyperbolic spaces on whose product the group acts.

        OUTPUT: a tuple with a 2 for each real place at which the algebra is split, and then a 3 for
        each complex place

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: K.<a> = NumberField(x^3 - 2)
            sage: NormOneGroup(maximal_order(QuaternionAlgebra(K, a + 1, -1))).space_dimensions()
            (2, 3)
        """
        return tuple(map(ZZ, split_dimensions(self.coefficient_algebra())))

    def covolume(self) -> Expression:
        r"""
        Return the volume of the quotient of the product of hyperbolic spaces by this group.

        OUTPUT: an exact symbolic expression, or ``+Infinity``. Use ``.n()`` for a number, and
        ``RBF(...)`` for an interval that is proved to contain it.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = NormOneGroup(maximal_order(QuaternionAlgebra(QuadraticField(2), -1, 7)))
            sage: G.covolume(), G.gamma0(3).covolume()
            (24*pi^2, 240*pi^2)

        ALGORITHM: Borel's formula for a maximal order, times an index that is a product of counts
        in finite rings.

        REFERENCES:

        - A. Borel, *Commensurability classes and volumes of hyperbolic 3-manifolds*
        """
        index = self._index_in_maximal_order()
        return index if index is Infinity else index * maximal_covolume(self.coefficient_algebra())

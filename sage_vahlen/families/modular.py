r"""
The modular group `SL_2(\ZZ)`, with rational numbers as its entries.

``VahlenGroup(1)`` is the same group with Clifford numbers as entries. This copy is the ambient
group that ``NormOneGroup`` and ``unit_group`` use for orders in `M_2(\QQ)`.

The *ambient* group of the group of an order is that of a maximal order which contains it. The base
class supplies the methods, from the action on the hyperbolic plane that ``CommutativeModel``
describes.
"""

from __future__ import annotations

from sage.all import QQ, ZZ, latex, pi
from sage.symbolic.expression import Expression

from ..algebra.orders.order import Order, span
from ..groups.matrix_element import MatrixElement
from ..models.commutative import CommutativeModel
from ..models.whole_group import HyperbolicArithmeticGroup
from ..support.kinds import Document


class ModularGroup(HyperbolicArithmeticGroup):
    r"""
    The group `SL_2(\ZZ)` with rational entries: the ambient group of the orders in `M_2(\QQ)`.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: NormOneGroup([matrix([[0, 1], [0, 0]]), matrix([[0, 0], [1, 0]])]).ambient()
        SL_2(Z)
    """

    Element = MatrixElement
    #: Lets the group be compared with Sage's own subgroups of SL_2(Z), such as ``Gamma0(N)``.
    _is_modular = True

    def __init__(self) -> None:
        super().__init__(CommutativeModel(Order(QQ, span(QQ, [1]))))

    def _repr_(self) -> str:
        return "SL_2(Z)"

    def _latex_(self) -> str:
        return rf"\mathrm{{SL}}_2({latex(ZZ)})"

    def _description(self) -> Document:
        """Return the JSON object that names this group in certificates and checkpoints."""
        return {"family": "modular"}

    def _covolume(self) -> Expression:
        return pi / 3

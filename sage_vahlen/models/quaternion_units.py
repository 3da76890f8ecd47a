"""
The class of elements and the base class that the Fuchsian and the Kleinian groups share.

These groups consist of the quaternions of reduced norm 1 in an order, and act on the hyperbolic
plane or on 3-space. An element stores its quaternion as the only member of the tuple ``_entries``.
It acts on the upper half-space by a two by two matrix, and on a Lorentz lattice by an integer
matrix.
"""

from __future__ import annotations

from collections.abc import Iterator

from sage.all import latex, vector
from sage.modules.free_module_element import FreeModuleElement

from ..actions.lorentz_action import action_of
from ..algebra.description import describe_order
from ..algebra.matrices import Entries
from ..algebra.names import algebra_name
from ..algebra.scalars import to_latex
from ..geometry.isometry import Isometry
from ..geometry.moebius import AbstractCusp, move
from ..groups.hyperbolic_element import HyperbolicElement
from ..support.kinds import Document, Point, Scalar
from .quaternion_actions import as_matrix
from .whole_group import HyperbolicArithmeticGroup


class QuaternionUnit(HyperbolicElement):
    r"""
    A unit of an order in a quaternion algebra, as an isometry of hyperbolic space.

    Its :meth:`matrix` is real for an algebra over `\QQ`, and complex otherwise. Call the element
    on a point to move the point by that matrix.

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
        """Return the entries `a, b, c, d` of the real or complex matrix of the quaternion."""
        return as_matrix(self._entries[0])

    def __call__(self, point: Point) -> Point:
        """Move a vector of the Lorentz lattice or a cusp, or else a point of the half-space."""
        if isinstance(point, list | tuple | FreeModuleElement | AbstractCusp):
            return self._move_vector(point)
        return move(self._matrix_entries(), point)

    def _isometry(self) -> Isometry:
        """Return the action on the Lorentz lattice, as an object that classifies the isometry."""
        space = action_of(self.parent()).space
        return Isometry(self.lorentz_matrix(), vector(space.base), lambda: space.chart)

    def _trace(self) -> Scalar:
        return self._entries[0].reduced_trace()

    def quaternion(self) -> Scalar:
        r"""
        Return this unit as a quaternion.

        OUTPUT: an element of Sage's quaternion algebra

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = NormOneGroup(QuaternionAlgebra(6).maximal_order())
            sage: G.gen(0).quaternion().reduced_norm()
            1
        """
        return self._entries[0]


class QuaternionUnitGroup(HyperbolicArithmeticGroup):
    """The quaternions of reduced norm 1 in an order. A family adds the model and the covolume."""

    Element = QuaternionUnit

    def _repr_(self) -> str:
        return f"Norm-one group of an order in {algebra_name(self._algebra)}"

    def _latex_(self) -> str:
        return rf"{latex(self.coefficient_order())}^1"

    def _description(self) -> Document:
        """Return the JSON object that names this group in certificates and checkpoints."""
        return {"family": "norm one", **describe_order(self.coefficient_order())}

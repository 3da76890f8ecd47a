r"""
The maximal orders of `M_2(K)` that are not conjugate to `M_2(O_K)` by a basis of their module.

They act on the Hermitian matrices, where the point `y + r j` is `(|y|^2 + r^2, y; \bar y, 1)`.
"""

from __future__ import annotations

from typing import Any

from sage.all import Infinity, cached_method, latex

from ..algebra.description import describe_algebra
from ..algebra.l_function import humbert_volume
from ..algebra.matrices import Entries, adjoint
from ..algebra.matrix_order import from_flat_coordinates
from ..algebra.scalars import imaginary_unit
from ..geometry.half_space import HalfSpacePoint
from ..geometry.lorentz import Vector, integral_direction
from ..support.exact import Value
from ..support.files import write_rows
from .bianchi import CommutativeMatrixGroup
from .sandwich_group import SandwichGroup


class TwistedBianchiGroup(SandwichGroup, CommutativeMatrixGroup):
    r"""
    `SL(O_K \oplus I)`, for an ideal `I` that is not principal.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: K.<a> = QuadraticField(-5)
        sage: upper = [matrix([[0, x], [0, 0]]) for x in (2, 1 + a)]
        sage: lower = [matrix([[0, 0], [x, 0]]) for x in (1, (1 - a)/2)]
        sage: G = NormOneGroup(upper + lower + [a*identity_matrix(2)])
        sage: G.ncusps(), G.abelian_invariants(projective=True)
        (2, (3, 0, 0))
        sage: TestSuite(G.ambient()).run()
    """

    def __init__(self, field: Any, basis: Value) -> None:
        self._basis_matrix = basis
        super().__init__(field)

    def _repr_(self) -> str:
        return f"SL(O + I) over Q(sqrt({self._algebra.discriminant().squarefree_part()}))"

    def _latex_(self) -> str:
        return rf"\mathrm{{SL}}(O \oplus I) \subset \mathrm{{SL}}_2({latex(self._algebra)})"

    def _description(self) -> dict[str, Any]:
        basis = write_rows(self._basis_matrix)
        return {"family": "twisted bianchi", **describe_algebra(self._algebra), "basis": basis}

    @cached_method
    def _ring_basis(self) -> list[Entries]:
        return [from_flat_coordinates(self._algebra, 4, row) for row in self._basis_matrix]

    def _adjoint(self, entries: Entries) -> Entries:
        return adjoint(entries)

    def _reduced_norm(self, entries: Entries) -> Value:
        a, b, c, d = entries
        return a * d - b * c

    def _perpendicular_frame(self) -> list[Entries]:
        root = imaginary_unit(self._algebra)
        return list(map(self._read, [1, (1, 0, 0, -1), (0, 1, 1, 0), (0, root, -root, 0)]))

    def _covolume(self) -> Value:
        return humbert_volume(self._algebra.discriminant())

    def _ideal_point(self, x: Vector) -> Any:
        _, b, _, d = (sum(e * c for e, c in zip(row, x)) for row in zip(*self._lattice_data()[0]))
        return b / d if d else Infinity

    def _lorentz_vector(self, point: Any) -> Vector:
        if not isinstance(point, HalfSpacePoint):
            return super()._lorentz_vector(point)
        x = integral_direction(self._lattice_coordinates([self._point_matrix(point)])[0])
        return super()._lorentz_vector(x)

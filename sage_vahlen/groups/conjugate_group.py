r"""`T\, SL_2(O)\, T^{-1}`: a group that is `SL_2(O)` in other coordinates."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from sage.all import cached_method, latex

from ..algebra import matrices
from ..algebra.matrices import Entries
from ..algebra.scalars import rational_coordinates
from ..geometry.half_space import HalfSpacePoint, move_boundary_point
from ..geometry.lorentz import LorentzSpace, Matrix, Vector
from ..support.exact import Value
from ..support.files import write_rows
from .arithmetic import ArithmeticGroup
from .hermitian_group import HermitianGroup
from .matrix_group import MatrixGroup


class ConjugateGroup(MatrixGroup, ArithmeticGroup):
    r"""
    The norm-one group of the maximal order `T M_2(O) T^{-1}`.

    Its base point is `T(i_n)`, and it shares the Lorentz lattice of `SL_2(O)`.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: G = NormOneGroup([matrix([[0, 1/2], [0, 0]]), matrix([[0, 0], [2, 0]])]).ambient(); G
        Conjugate of SL_2(Z)
        sage: [[1, 1/2], [0, 1]] in G, [[1, 0], [1, 1]] in G
        (True, False)
        sage: TestSuite(G).run()
    """

    def __init__(self, base: HermitianGroup, frame: Entries) -> None:
        self._base_group, self._frame, self._inverse_frame = base, frame, matrices.invert(frame)
        super().__init__(base._algebra)

    def _repr_(self) -> str:
        return f"Conjugate of {self._base_group}"

    def _latex_(self) -> str:
        return rf"T \, {latex(self._base_group)} \, T^{{-1}}"

    def _description(self) -> dict[str, Any]:
        frame = write_rows(map(rational_coordinates, self._frame))
        return {"family": "conjugate", "base": self._base_group._description(), "frame": frame}

    def _outward(self, entries: Entries) -> Entries:
        return matrices.multiply(matrices.multiply(self._frame, entries), self._inverse_frame)

    def _inward(self, entries: Entries) -> Entries:
        return matrices.multiply(matrices.multiply(self._inverse_frame, entries), self._frame)

    def _from_base(self, elements: Iterable[Value]) -> list[Value]:
        return [self._make(self._outward(g._entries)) for g in elements]

    def _invert(self, entries: Entries) -> Entries:
        return self._base_group._invert(entries)

    def _violation(self, entries: Entries) -> str | None:
        return self._ring_violation(entries) or self._base_group._violation(self._inward(entries))

    def _norm(self, element: Value) -> Value:
        return ArithmeticGroup._norm(self, element)

    def _simple_elements(self) -> list[Value]:
        return self._from_base(self._base_group._simple_elements())

    def _to_vahlen(self, entries: Entries) -> Any:
        return self._base_group._to_vahlen(entries)

    @cached_method
    def _lorentz_space(self) -> LorentzSpace:
        # The half-space model of the base group would show points in the wrong coordinates.
        space = self._base_group._lorentz_space()
        return LorentzSpace(space._gram, space._base, space._flag)

    def _lorentz_matrix(self, element: Value) -> Matrix:
        base = self._base_group
        return base._lorentz_matrix(base._make(self._inward(element._entries)))

    def _lift(self, point: Vector) -> Value | None:
        element = self._base_group._lift(point)
        return None if element is None else self._from_base([element])[0]

    def _stabilizer_elements(self) -> Sequence[Value]:
        return self._from_base(self._base_group._stabilizer_elements())

    def _mirrors(self) -> Iterable[Vector]:
        return self._base_group._mirrors()

    @cached_method
    def _ring_basis(self) -> list[Entries]:
        return list(map(self._outward, self._base_group._ring_basis()))

    def _congruence_index(self, kind: str, ideal: Value) -> Value | None:
        rank = ideal.nrows() // 4
        return self._base_group._congruence_index(kind, ideal[:rank, :rank])

    def _covolume(self) -> Value:
        return self._base_group.covolume()

    def _ideal_point(self, x: Vector) -> Any:
        return move_boundary_point(self._frame, self._base_group._ideal_point(x))

    def _lorentz_vector(self, point: Any) -> Vector:
        if not isinstance(point, HalfSpacePoint):
            return super()._lorentz_vector(point)
        space = self._base_group._lorentz_space()
        moved = matrices.multiply(self._inverse_frame, self._point_matrix(point))
        top, y, _, bottom = matrices.multiply(moved, matrices.adjoint(self._inverse_frame))
        a, c = (space._coordinates(x)[0] for x in (bottom, top))
        return space._join(a, c, -space._coordinates(y))

r"""`T\, SL_2(O)\, T^{-1}`: a group that is `SL_2(O)` in other coordinates."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cached_property

from sage.all import Integer, latex
from sage.symbolic.expression import Expression

from ..actions.nearby import NearbySearch
from ..algebra import matrices
from ..algebra.matrices import Entries
from ..algebra.scalars import rational_coordinates
from ..geometry.half_space_chart import HalfSpaceChart, linear_action
from ..geometry.lorentz import LorentzLattice
from ..groups.matrix_element import MatrixElement
from ..groups.model import Model
from ..groups.ring import AmbientRing
from ..linear.matrices import Matrix, Vector
from ..models.whole_group import HyperbolicArithmeticGroup
from ..support.files import write_rows
from ..support.kinds import Document, SageMatrix


class ConjugateRing(AmbientRing):
    def __init__(self, base: AmbientRing, frame: Entries) -> None:
        super().__init__(base.arithmetic)
        self._base, self._frame, self._inverse_frame = base, frame, matrices.invert(frame)
        self.unipotents = list(map(self.outward, base.unipotents))

    def outward(self, entries: Entries) -> Entries:
        return matrices.multiply(matrices.multiply(self._frame, entries), self._inverse_frame)

    def inward(self, entries: Entries) -> Entries:
        return matrices.multiply(matrices.multiply(self._inverse_frame, entries), self._frame)

    @cached_property
    def basis(self) -> list[Entries]:
        return list(map(self.outward, self._base.basis))

    def unconjugated(self) -> tuple[AmbientRing, Callable[[Entries], Entries]]:
        return self._base, self.outward

    def congruence_index(self, kind: str, ideal: SageMatrix) -> Integer | None:
        rank = ideal.nrows() // 4
        return self._base.congruence_index(kind, ideal[:rank, :rank])


class ConjugateModel(Model):
    ring: ConjugateRing

    def __init__(self, base: Model, frame: Entries) -> None:
        super().__init__(ConjugateRing(base.ring, frame))
        self._base = base
        self._frame = frame

    def unconjugated(self) -> Model:
        return self._base

    @cached_property
    def space(self) -> LorentzLattice:
        # The half-space model of the base group would show points in the wrong coordinates.
        space = self._base.space
        columns = linear_action(self.algebra, self._frame) * space.chart.columns
        return LorentzLattice(
            space.gram, space.base, space.flag, HalfSpaceChart(self.algebra, columns)
        )

    def matrix(self, entries: Entries) -> Matrix:
        return self._base.matrix(self.ring.inward(entries))

    def lift(self, point: Vector, units: bool = False) -> Entries | None:
        entries = self._base.lift(point, units)
        return None if entries is None else self.ring.outward(entries)

    def stabilizer(self, units: bool = False) -> Iterable[Entries]:
        return map(self.ring.outward, self._base.stabilizer(units))

    def nearby_search(self) -> NearbySearch | None:
        return self._base.nearby_search()

    def mirrors(self) -> Iterable[Vector]:
        return self._base.mirrors()


class ConjugateGroup(HyperbolicArithmeticGroup):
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

    Element = MatrixElement

    def __init__(self, base: HyperbolicArithmeticGroup, frame: Entries) -> None:
        self._base_group, self._frame = base, frame
        super().__init__(ConjugateModel(base._model, frame))

    def _repr_(self) -> str:
        return f"Conjugate of {self._base_group}"

    def _latex_(self) -> str:
        return rf"T \, {latex(self._base_group)} \, T^{{-1}}"

    def _description(self) -> Document:
        frame = write_rows(map(rational_coordinates, self._frame))
        return {"family": "conjugate", "base": self._base_group._description(), "frame": frame}

    def _covolume(self) -> Expression:
        return self._base_group.covolume()

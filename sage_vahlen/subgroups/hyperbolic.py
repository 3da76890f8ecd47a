"""The geometry of a subgroup of a group that acts on hyperbolic space."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial

from sage.all import Infinity, Integer, cached_method
from sage.symbolic.expression import Expression

from ..actions.lorentz_action import LorentzAction, action_of
from ..groups.cusp import Cusp
from ..groups.hyperbolic import HyperbolicGroup
from ..groups.model import Model
from ..linear.matrices import Vector
from ..support.errors import TooLargeError, UndecidedError
from ..support.kinds import Element
from ..tiling.dirichlet_tile import Tessellation
from ..words.cosets import (
    CosetTable,
)
from .geometry import CuspsOver, cone_points_over, normalising_roots, orbit_test
from .subgroup import Subgroup

# Above this index, the cosets cost a search more than they are likely to save it.
_MAX_HELPFUL_INDEX = 50_000

_FAILURES_BEFORE_COSETS = 200


class HyperbolicSubgroup(Subgroup, HyperbolicGroup):
    """Every kind of subgroup of a hyperbolic group gets these methods, when it is made."""

    _ambient: HyperbolicGroup
    _failed_lifts = 0
    _orbit_test: Callable[[Vector], bool] | None = None

    @property
    def _model(self) -> Model:
        return self._ambient._model

    def _helpful_table(self) -> CosetTable | None:
        """The cosets, if they are known or likely to save a search more than they cost."""
        with suppress(TooLargeError, UndecidedError):
            if self._has_quick_keys and self.index() <= _MAX_HELPFUL_INDEX:
                self._table()
        return self._coset_table

    def _mirrors(self) -> list[Vector]:
        """The ambient group's reflections that normalise the subgroup."""
        if (known := self._known_mirrors()) is not None:
            return known
        if self._helpful_table() is None:
            return []
        return normalising_roots(action_of(self._ambient), self._action(), self.gens())

    def _seeds(self) -> Iterable[Element]:
        table = self._helpful_table()
        return () if table is None else (element for _, _, element in table.schreier_generators())

    def _lift(
        self, find_turn: Callable[[Element], Element | None], point: Vector
    ) -> Element | None:
        """Once many lifts have failed, the cosets reject the others more quickly."""
        if self._orbit_test is not None and not self._orbit_test(point):
            return None
        ambient = action_of(self._ambient)
        element = ambient.lift(point)
        if element is not None and (turn := find_turn(element)) is not None:
            return element * turn
        self._failed_lifts += 1
        if self._failed_lifts == _FAILURES_BEFORE_COSETS:
            table = self._helpful_table()
            if table is not None and isinstance(tiled := self._tiled(), Tessellation):
                self._orbit_test = orbit_test(ambient, tiled.reduction, table)
        return None

    @cached_method
    def _action(self) -> LorentzAction:
        ambient, stabilizer = action_of(self._ambient), self._ambient.stabilizer()
        return LorentzAction(
            ambient.space,
            self._kernel(),
            ambient.matrix,
            ambient.choose_sign if self._has(-self.one()) else lambda element: element,
            [s for s in stabilizer if self._has(s)],
            partial(self._lift, self._turn_finder(stabilizer)),
            self._mirrors,
            self._modulus(),
            self._seeds,
        )

    def _covolume(self) -> Expression:
        covolume = self._ambient.covolume()
        return Infinity if self.index() is Infinity else self.projective_index() * covolume

    def _rough_covolume(self) -> float:
        if self.index() is Infinity:
            raise ValueError(f"{self} has infinite index, so it has no domain of finite volume")
        return float(self.projective_index().n()) * self._ambient._rough_covolume()

    @cached_method
    def _cusps_over(self) -> dict[Cusp, tuple[CuspsOver, dict[int, Cusp]]]:
        action, table = action_of(self._ambient), self._table()
        covers = {cusp: CuspsOver(action, cusp, table) for cusp in self._ambient.cusps()}
        return {
            cusp: (cover, {n: Cusp(self, group) for n, group in cover.groups.items()})
            for cusp, cover in covers.items()
        }

    def _cusps(self) -> list[Cusp]:
        return [cusp for _, cusps in self._cusps_over().values() for cusp in cusps.values()]

    def _locate_cusp(self, x: Vector) -> tuple[Cusp, Element]:
        below, element = self._ambient._locate_cusp(x)
        cover, cusps = self._cusps_over()[below]
        coset, element = cover.locate(element)
        return cusps[coset], element

    def _cone_points(self) -> list[Integer]:
        if self._ambient._reverses_orientation():
            return super()._cone_points()
        table, kernel = self._table(), self._ambient._kernel()
        below = self._ambient._tessellate().cone_points
        return [n for order, turn in below for n in cone_points_over(order, turn, kernel, table)]

    def from_vahlen(self, m: object) -> Element:
        r"""
        The inverse of ``to_vahlen``.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: H = QuaternionSL2(-1, -3).gamma0(2)
            sage: H.from_vahlen(H.one().to_vahlen()) == H.one()
            True
        """
        return self(self._ambient.from_vahlen(m))

"""
The methods that a subgroup has when its ambient group acts on hyperbolic space.

``Subgroup.__init__`` adds the class of this module to the bases of every such subgroup, whatever
its kind. The covolume, the cusps and the cone points follow from those of the ambient group and
from the cosets (``geometry.py``). The DAFC and the Dirichlet domain need no cosets: they search the
subgroup's own action, which is the ambient group's with a membership test added.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, cast

from sage.all import Infinity, Integer, cached_method
from sage.symbolic.expression import Expression

from ..actions.lorentz_action import LorentzAction, action_of
from ..groups.cusp import Cusp
from ..groups.group import IsometryGroup
from ..groups.hyperbolic import HyperbolicGroup
from ..groups.model import Model
from ..linear.matrices import Vector
from ..support.errors import TooLargeError, UndecidedError
from ..support.kinds import Element, identity_map
from ..tiling.dirichlet_tile import Tessellation
from ..words.cosets import CosetTable
from .geometry import CuspsOver, cone_points_over, normalising_roots, orbit_test
from .subgroup import StabilizerSearch, Subgroup

#: The largest index at which cosets are enumerated only to help a search. Above it they cost more
#: than they are likely to save, and the search goes without them.
_MAX_HELPFUL_INDEX = 50_000

#: The number of lifts that must fail before the cosets are enumerated to reject points quickly.
_FAILURES_BEFORE_COSETS = 200


class HyperbolicSubgroup(Subgroup, HyperbolicGroup):
    """A base class that each subgroup of a group that acts on hyperbolic space gets when made."""

    _ambient: HyperbolicGroup
    _failed_lifts = 0
    #: A quick test for the orbit of the base point, made once many lifts have failed.
    _orbit_test: Callable[[Vector], bool] | None = None

    if TYPE_CHECKING:

        def ambient(self) -> HyperbolicGroup: ...

    else:
        # For mypy this is the plain attribute that ``HyperbolicGroup`` declares.
        @property
        def _model(self) -> Model:
            return self._ambient._model

    # The action, for the searches.

    def _helpful_table(self) -> CosetTable | None:
        """Return the coset table if it is known or cheap, and else ``None``."""
        with suppress(TooLargeError, UndecidedError):
            if self._has_quick_keys and self.index() <= _MAX_HELPFUL_INDEX:
                self._table()
        return self._coset_table

    def _mirrors(self) -> list[Vector]:
        """Return roots of some reflections that fix the base point and normalise the subgroup."""
        if (known := self._known_mirrors()) is not None:
            return known
        if self._helpful_table() is None:
            return []
        return normalising_roots(action_of(self._ambient), self._action(), self.gens())

    def _seeds(self) -> Iterable[Element]:
        """Return Schreier's generators if they are cheap, for a search to start from."""
        table = self._helpful_table()
        return () if table is None else (element for _, _, element in table.schreier_generators())

    def _lift(self, search: StabilizerSearch, point: Vector) -> Element | None:
        """
        Return an element of the subgroup that takes the base point to ``point``, or ``None``.

        The elements of the ambient group that do so form a coset `gS` of the stabilizer `S` of the
        base point, and ``search`` looks through that coset.
        """
        if self._orbit_test is not None and not self._orbit_test(point):
            return None
        ambient = action_of(self._ambient)
        element = ambient.lift(point)
        if element is not None and (correction := search(element)) is not None:
            return element * correction

        # Failures are costly, so after many of them it pays to make a quicker test.
        self._failed_lifts += 1
        if self._failed_lifts == _FAILURES_BEFORE_COSETS:
            table = self._helpful_table()
            if table is not None and isinstance(tiled := self._tiled(), Tessellation):
                self._orbit_test = orbit_test(ambient, tiled.reduction, table)
        return None

    @cached_method
    def _action(self) -> LorentzAction:
        """Return the ambient group's action, restricted to the subgroup."""
        ambient = action_of(self._ambient)
        stabilizer = self._ambient.stabilizer()
        return LorentzAction(
            ambient.space,
            self._kernel(),
            ambient.matrix,
            # Without -1, only one of the elements g and -g lies in the subgroup.
            ambient.choose_sign if self._has(-self.one()) else identity_map,
            list(filter(self._has, stabilizer)),
            partial(self._lift, self._stabilizer_search(stabilizer)),
            self._mirrors,
            self._modulus(),
            self._seeds,
        )

    # What follows from the ambient group and the cosets.

    def _covolume(self) -> Expression:
        if self.index() is Infinity:
            return Infinity
        return self.projective_index() * self._ambient.covolume()

    def _rough_covolume(self) -> float:
        if self.index() is Infinity:
            raise ValueError(f"{self} has infinite index, so it has no domain of finite volume")
        return float(self.projective_index().n()) * self._ambient._rough_covolume()

    @cached_method
    def _cusps_over(self) -> dict[Cusp, tuple[CuspsOver, dict[int, Cusp]]]:
        """Return for each ambient cusp its ``CuspsOver``, and our cusps under the same keys."""
        table = self._table()
        found = {}
        for below in self._ambient.cusps():
            over = CuspsOver(action_of(self._ambient), below, table)
            found[below] = over, {coset: Cusp(self, group) for coset, group in over.groups.items()}
        return found

    def _cusps(self) -> list[Cusp]:
        return [cusp for _, cusps in self._cusps_over().values() for cusp in cusps.values()]

    def _locate_cusp(self, x: Vector) -> tuple[Cusp, Element]:
        below, element = self._ambient._locate_cusp(x)
        over, cusps = self._cusps_over()[below]
        coset, element = over.locate(element)
        return cusps[coset], element

    def _cone_points(self) -> list[Integer]:
        # With reflections the stabilizers need not be cyclic, so our own domain is used.
        if self._ambient._reverses_orientation():
            return super()._cone_points()
        table = self._table()
        return [
            order_above
            for order, rotation in self._ambient._tessellate().cone_points
            for order_above in cone_points_over(order, rotation, self._ambient._kernel(), table)
        ]

    def from_vahlen(self, m: Element) -> Element:
        r"""
        Return the element of the subgroup that corresponds to a Vahlen matrix.

        INPUT:

        - ``m`` -- a Vahlen matrix, as the method ``to_vahlen`` of an element returns it

        OUTPUT: an element. If it does not lie in the subgroup, a ``ValueError`` is raised.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: H = QuaternionSL2(-1, -3).gamma0(2)
            sage: H.from_vahlen(H.one().to_vahlen()) == H.one()
            True
        """
        return self(cast(IsometryGroup, self._ambient).from_vahlen(m))

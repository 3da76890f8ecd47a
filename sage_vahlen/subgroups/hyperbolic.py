"""
The methods that a subgroup has when its ambient group acts on hyperbolic space.

``Subgroup.__init__`` adds the class of this module to the bases of every such subgroup, whatever
its kind. The covolume, the cusps and the cone points follow from those of the ambient group and
from the cosets (``geometry.py``). A *cone point* is the centre of a rotation of the plane.

The *ambient group* is the group of all units, or of all units of norm 1, of an order (the *ambient
ring*) from which a subgroup was made. Hyperbolic space is the set of the rays of positive square
(*timelike* rays) of a *Lorentz lattice*, an integer lattice of signature `(1, n)`. The rays of
square 0 (*null* rays) are its boundary. The *base point* is a fixed timelike vector.

Two *searches* look for the orbit of the base point among the lattice vectors: Kiefer's algorithm
for generators (the DAFC), and the construction of the Dirichlet domain. They need no cosets, only
the subgroup's ``LorentzAction``, which is that of the ambient group with a membership test added.
To *lift* a vector is to find an element that takes the base point to it. A *root* of a reflection
is a normal vector of its mirror.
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
    #: How many vectors :meth:`_lift` has tried to lift in vain.
    _failed_lifts = 0
    #: A quick test for the orbit of the base point, made once many lifts have failed.
    _orbit_test: Callable[[Vector], bool] | None = None

    if TYPE_CHECKING:

        def ambient(self) -> HyperbolicGroup: ...

    else:
        # For mypy this is the plain attribute that ``HyperbolicGroup`` declares.
        @property
        def _model(self) -> Model:
            """The object that tells how the ambient group acts on its Lorentz lattice."""
            return self._ambient._model

    # The action, for the searches.

    def _helpful_table(self) -> CosetTable | None:
        """Return the coset table if it is known or cheap, and else ``None``."""
        with suppress(TooLargeError, UndecidedError):
            # ``_has_quick_keys`` says that a coset is quick to name, so that enumerating is cheap.
            # ``_table`` enumerates the cosets, and keeps the result in ``_coset_table``.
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
        base point. ``search(g)`` returns an `s` in `S` for which `gs` lies in the subgroup, or
        ``None``.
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
            # The test moves points into the ambient group's Dirichlet cell, so it needs that cell.
            # The tiling ``_tiled()`` has it if it is a ``Tessellation``.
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
            # The function that chooses between g and -g, which act alike. Without -1, only one of
            # the two lies in the subgroup, so the sign must be left alone.
            ambient.choose_sign if self._has(-self.one()) else identity_map,
            # The stabilizer of the base point, the lift, and three aids that only save time.
            list(filter(self._has, stabilizer)),
            partial(self._lift, self._stabilizer_search(stabilizer)),
            self._mirrors,
            self._modulus(),
            self._seeds,
        )

    # What follows from the ambient group and the cosets.

    def _covolume(self) -> Expression:
        """Return the ambient covolume times the index of the subgroup as a group of isometries."""
        if self.index() is Infinity:
            return Infinity
        return self.projective_index() * self._ambient.covolume()

    def _rough_covolume(self) -> float:
        """Return an estimate of the covolume, which decides whether a domain is attempted."""
        if self.index() is Infinity:
            raise ValueError(f"{self} has infinite index, so it has no domain of finite volume")
        return float(self.projective_index().n()) * self._ambient._rough_covolume()

    @cached_method
    def _cusps_over(self) -> dict[Cusp, tuple[CuspsOver, dict[int, Cusp]]]:
        """
        Return a pair for each cusp of the ambient group.

        The pair holds the ``CuspsOver``, which finds the cusps of the subgroup above that cusp, and
        a dictionary of those cusps. Both name a cusp by the least coset of its orbit of cosets.
        """
        table = self._table()
        found = {}
        for below in self._ambient.cusps():
            over = CuspsOver(action_of(self._ambient), below, table)
            found[below] = over, {coset: Cusp(self, group) for coset, group in over.groups.items()}
        return found

    def _cusps(self) -> list[Cusp]:
        """Return one cusp from each orbit of the subgroup."""
        return [cusp for _, cusps in self._cusps_over().values() for cusp in cusps.values()]

    def _locate_cusp(self, x: Vector) -> tuple[Cusp, Element]:
        """
        Return the listed cusp in the orbit of the null vector ``x``, and an element of the subgroup
        that takes that cusp to ``x``.
        """
        below, element = self._ambient._locate_cusp(x)
        over, cusps = self._cusps_over()[below]
        coset, element = over.locate(element)
        return cusps[coset], element

    def _cone_points(self) -> list[Integer]:
        """Return the order of the stabilizer, as isometries, for each orbit of cone points."""
        # With reflections the ambient stabilizers need not be cyclic, as ``cone_points_over``
        # assumes. The base class then builds the subgroup's own domain.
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

r"""
Find elements that the known ones do not generate.

A probe takes the orbit point nearest to some point `t`, and moves it into the cone by known
elements. If it does not arrive at the base point, it gives a new element of small norm. While the
known elements generate a proper subgroup, that happens to about half of all probes or more.

Probes only suggest; nothing is proved by their failure.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from math import acosh, cosh, isqrt, tanh
from random import Random

from ..geometry._kernel.vectors import combine
from ..geometry.action import LorentzAction
from ..geometry.lorentz import Vector
from .completion import Completion

# A round ends when its failures outnumber its successes by this many.
_FAILURES = 6
_LARGEST_DISTANCE = 15.0


class Prober:
    def __init__(
        self, action: LorentzAction, completion: Completion, tick: Callable[[], None]
    ) -> None:
        self._action, self._space, self._completion = action, action.space, completion
        self._tick = tick
        self._random = Random(0)
        self._is_in_orbit = {self._space._base: True}
        # Growing the hyperbolic cosine of the radius by this about triples the volume of a ball.
        self._growth = 3 ** (1 / (self._space._rank - 2))
        self._radius = self._growth

    def _consider(self, point: Vector) -> tuple[bool, bool]:
        """Whether a lattice point is in the orbit, and whether it gave a new element."""
        self._tick()
        reduced = self._completion.reduce_point(point)
        if reduced in self._is_in_orbit:
            return self._is_in_orbit[reduced], False
        element = self._action.lift(reduced)
        self._is_in_orbit[reduced] = found = element is not None
        if found:
            self._completion.offer(self._action.matrix(element))
        return found, found

    def _centre(self, x: Vector, distance: float) -> Vector:
        """A lattice point at about this distance from the base point, in the direction of ``x``."""
        space = self._space
        direction = space._direction(x)
        length = isqrt((-space._square(direction) << 128) // space._base_level)
        centre = combine(length * int(2**64 / tanh(distance)), space._base, 1 << 128, direction)
        # Enough bits are kept for the point to stay timelike.
        size = max(map(abs, space._level_form)) * max(map(abs, space._base))
        keep = 10 + int(4 * distance) + size.bit_length()
        shift = max(max(map(abs, centre)).bit_length() - keep, 0)
        rounded = tuple(entry >> shift for entry in centre)
        return rounded if space._square(rounded) > 0 else centre

    def _probe(self, x: Vector, distance: float, patience: int) -> bool | None:
        """Whether the nearest orbit point is new, or ``None`` if there is none nearby."""
        space = self._space
        centre = self._centre(x, distance)
        unit = isqrt(space._square(centre) * space._base_level)
        radius, searched = self._radius, 0
        for _ in range(patience):
            bound = unit * int(1024 * min(radius, cosh(distance))) // 1024
            points = [
                (space._product(centre, p), p) for p in self._action.search.ball(centre, bound)
            ]
            for product, point in sorted(points):
                if product > searched and point != space._base:
                    found, is_new = self._consider(point)
                    if found:
                        self._radius = max((self._radius * product / unit) ** 0.5, self._growth)
                        return is_new
            if radius >= cosh(distance):
                break
            radius, searched = radius * self._growth, bound
        return None

    def probe(self, cap: int, patience: int) -> int:
        """Probe towards rays of the cone for points up to about ``cap``; count the new elements."""
        cone = self._completion.cell.cone
        outside = [ray.coordinates for ray in cone.outside_rays()]
        targets = [x for x in outside or cone.rays() if any(self._space._direction(x))]
        reach = acosh(min(cap // self._space._base_level + 1, 10**100)) / 2
        outcomes: Counter[bool | None] = Counter()
        for x in self._random.sample(targets, len(targets)):
            distance = min(reach + self._random.random(), _LARGEST_DISTANCE)
            outcomes[self._probe(x, distance, patience)] += 1
            if outcomes[False] + outcomes[None] > outcomes[True] + (_FAILURES if outside else 1):
                break
        if outside and outcomes[None] == outcomes.total():
            self._radius = min(self._radius * self._growth, cosh(min(reach + 1, _LARGEST_DISTANCE)))
        return outcomes[True]

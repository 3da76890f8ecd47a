r"""
Find elements of a group that the known elements do not generate, for ``construction.py``.

A group acts on a lattice with a Lorentz form, and hyperbolic space is the set of the rays on which
that form is positive. The *base point* `p_0` is a lattice vector on such a ray, and an *orbit
point* is an image of `p_0` under the group. The *height* of a vector `x` is
`\langle x, p_0 \rangle`; for an orbit point it grows with the distance from `p_0`. The Dirichlet
cell under construction is a cone, cut by the bisectors of known orbit points; higher ones wait in a
*queue*. Only its part in one *chamber* of a finite group of symmetries is stored.

A *probe* picks a point `t` of hyperbolic space, lists orbit points near `t`, and *reduces* them,
that is, moves them towards the base point by known elements. An orbit point that does not arrive
there gives a new orbit point of small height. While the known elements generate a proper subgroup,
its orbit is at most half of the whole orbit, so about half of all probes or more find such a point.

Probes are aimed at the rays of the cone that lie outside the light cone, where the cell is still
open. Those often lead into a cusp, where no orbit point is near. So there are probes in random
directions too, and the radius of the search is tuned on those.

A probe either lists lattice points and tests which are in the orbit, or uses a search of the
group's own: in its ring (``actions/nearby.py``) or through its cusps (``actions/cusp_search.py``).
Probes only suggest elements; nothing is proved by their failure.
"""

from __future__ import annotations

from collections.abc import Callable
from math import acosh, cosh, isqrt, tanh
from random import Random

from ...actions.lorentz_action import LorentzAction
from ...actions.nearby import Found
from ...actions.orbit_test import OrbitTest
from ...linear._kernel.vectors import apply, combine, transpose
from ...linear.matrices import Vector
from .completion import Completion

#: No probe goes further from the base point. Not far beyond, the ``tanh`` of a double rounds to 1.
_LARGEST_DISTANCE = 15.0
#: Probing pauses once it has listed this many lattice points for each inequality of the cone,
#: unless the queue of orbit points is empty.
_POINTS_PER_INEQUALITY = 100
#: That allowance counts this many inequalities more, so that a small cone gets some probes.
_EXTRA_INEQUALITIES = 100
#: A group's own search costs more to set up than to run. So its radius grows until it
#: finds this many orbit points at once.
_POINTS_AT_ONCE = 5
#: In these dimensions the search through the cusps is slow to start, and small groups do better by
#: listing lattice points. It takes over once so many of those have not been in the orbit.
_MISSES_BEFORE_SEARCH = {4: 500} | dict.fromkeys(range(6, 11), 3000)


class Prober:
    """Sends probes for ``action``, and cuts the cell of ``completion`` by what they find."""

    def __init__(
        self, action: LorentzAction, completion: Completion, tick: Callable[[], None]
    ) -> None:
        """``tick`` is called often, so that the caller can show progress and save a checkpoint."""
        self._action = action
        self._space = action.space
        self._completion = completion
        # The cell as a polyhedral cone: its inequalities are ``forms``, and it knows its rays.
        self._cone = completion.cell.cone.cone
        self._tick = tick
        # The group's own search, once it is in use. Without one, lattice points are listed.
        self._misses_left = _MISSES_BEFORE_SEARCH.get(self._space.dimension, 0)
        self._nearby_search = None if self._misses_left else action.nearby_search()
        self._orbit_test = OrbitTest(action, completion.reducer)
        self._points_listed = 0
        self._random = Random(0)
        # Multiplying the hyperbolic cosine of the radius by this about triples a ball's volume,
        # which in dimension n = rank - 1 grows like the power n - 1 of that cosine.
        self._growth = 3 ** (1 / (self._space.rank - 2))
        # The cosh of the radius with which a probe starts. ``_probe_at_random`` tunes it.
        self._cosh_radius = self._growth

    def _points_near(self, centre: Vector, bound: int) -> Found:
        r"""
        Return some likely orbit points `p` with `\langle centre, p \rangle \le` ``bound``.

        The base point is left out. If the group has no search of its own, only the nearest orbit
        point is taken.
        """
        space = self._space
        if self._nearby_search is not None:
            found = self._nearby_search.near(centre, bound)
            found.pop(space.base, None)
            return found
        # The centre is in the chamber. The symmetries keep the orbit, and reflecting a point into
        # the chamber brings it nearer to the centre. So we list only the lattice points p of the
        # chamber with <centre, p> <= bound, and try the nearest first.
        points = self._action.search.ball(centre, bound, self._action.symmetry.conditions)
        self._points_listed += len(points)
        products = apply(tuple(points), space.form(centre))
        for _, point in sorted(zip(products, points)):
            self._tick()
            # ``reduced_matrix`` returns None for a point that is not in the orbit.
            if point != space.base and self._orbit_test.reduced_matrix(point) is not None:
                return {point: None}
            self._misses_left -= 1
            if self._misses_left == 0:
                self._nearby_search = self._action.nearby_search()
                if self._nearby_search is not None:
                    self._points_listed = 0
                    return self._points_near(centre, bound)
        return {}

    def _cut_by_new_points(self, found: Found, max_height: int) -> bool:
        """
        Reduce the points and queue the new orbit points. Return whether one is low enough to use.

        The cell is cut at once, so that each new element helps to reduce the next.
        """
        space = self._space
        is_success = False
        for point, matrix in found.items():
            # Either way we get a matrix for the reduced point, unless that is not in the orbit.
            if matrix is None:
                matrix = self._orbit_test.reduced_matrix(point)
            else:
                _, matrix = self._completion.reducer.reduce_with(point, matrix)
            if matrix is not None and (reduced := apply(matrix, space.base)) != space.base:
                self._completion.enqueue(matrix)
                self._completion.cut_up_to(max_height)
                is_success |= space.height(reduced) <= max_height
        return is_success

    def _point_towards(self, x: Vector, distance: float) -> Vector:
        """Return a timelike lattice vector about this far from the base point, towards ``x``."""
        space = self._space
        # If d is perpendicular to the base point p, the point is |d| / (|p| tanh(distance)) p + d.
        # Each of the two irrational factors is scaled by 2^64.
        direction = space.direction(x)
        length = isqrt((-space.square(direction) << 128) // space.base_height)
        exact = combine(length * int(2**64 / tanh(distance)), space.base, 1 << 128, direction)
        # Small coordinates make the search quicker. The further out the point lies, the more bits
        # it needs to stay timelike.
        size = max(map(abs, space.height_form)) * max(map(abs, space.base))
        bits_kept = 10 + int(4 * distance) + size.bit_length()
        shift = max(max(map(abs, exact)).bit_length() - bits_kept, 0)
        rounded = tuple(entry >> shift for entry in exact)
        return rounded if space.square(rounded) > 0 else exact

    def _probe_towards(self, x: Vector, distance: float, attempts: int) -> Found:
        """
        Return orbit points near the point at this distance in the direction of ``x``.

        The ball grows after each attempt that finds none, but never past the base point.
        """
        space = self._space
        centre = self._point_towards(x, distance)
        # The product of the centre with an orbit point is this times the cosh of their distance.
        scale = isqrt(space.square(centre) * space.base_height)
        cosh_radius = self._cosh_radius
        for _ in range(attempts):
            self._tick()
            # The cosh is rounded to a multiple of 1/1024, as ``scale`` may not fit in a float.
            bound = scale * int(1024 * min(cosh_radius, cosh(distance))) // 1024
            found = self._points_near(centre, bound)
            if found or cosh_radius >= cosh(distance):
                break
            cosh_radius *= self._growth
        return found

    def _probe_at_random(self, distance: float) -> Found:
        """Probe in a random direction of the chamber, and tune the radius by what is found."""
        basis = self._action.search.perpendicular_basis
        # The basis spans the directions at the base point. Dividing by the lengths gives each of
        # its vectors about the same influence.
        weights = tuple(
            int(self._random.gauss(0, 2**40)) // isqrt(-self._space.square(b)) for b in basis
        )
        direction = self._action.symmetry.fold(apply(transpose(basis), weights))
        found = self._probe_towards(direction, distance, attempts=1)
        # A failure enlarges the radius by two steps and a success shrinks it by one, so it settles
        # where two probes in three find enough.
        is_enough = len(found) >= (1 if self._nearby_search is None else _POINTS_AT_ONCE)
        tuned = self._cosh_radius * self._growth ** (-0.25 if is_enough else 0.5)
        self._cosh_radius = max(min(tuned, cosh(distance)), self._growth)
        return found

    def _is_worthwhile(self) -> bool:
        """Return whether to go on. While points are queued, probes must not cost too much."""
        # This height is 0 just if the queue is empty.
        if self._completion.lowest_queued_height():
            inequalities = _EXTRA_INEQUALITIES + len(self._cone.forms)
            return self._points_listed <= _POINTS_PER_INEQUALITY * inequalities
        # Only probes can find more. They are needed while a ray lies outside the light cone.
        return self._cone.outside_count > 0

    def probe(self, max_height: int, patience: int) -> int:
        """
        Send probes until several in a row fail, and return the number of successes.

        A probe succeeds if it gives a new orbit point of height at most ``max_height``. A larger
        ``patience`` allows more failures, and larger balls.
        """
        # The facet of an orbit point lies at half its distance, so that is where the probes go.
        # A height is ``base_height`` times the cosh of the distance, which must fit in a float.
        half_distance = acosh(min(max_height // self._space.base_height + 1, 10**100)) / 2
        # The rays on which the Lorentz form is negative. Those that get cut off are skipped.
        outside = self._cone.rays(-1)
        targets = (ray for ray in self._random.sample(outside, len(outside)) if ray.alive)
        # A generator that is missed here must be found among the lattice points, which costs more
        # in a higher dimension, so there we try for longer. But once few rays are outside, all the
        # generators are probably known, and one failure is enough.
        is_wide_open = 4 * len(outside) > len(self._cone)
        allowed_failures = max(2 * self._space.dimension - 1 if is_wide_open else 1, patience)

        successes = 0
        failures_in_a_row = 0
        while failures_in_a_row < allowed_failures and self._is_worthwhile():
            distance = min(half_distance + self._random.random(), _LARGEST_DISTANCE)
            target = next(targets, None)
            found: Found = {}
            if target is not None:
                found = self._probe_towards(target.coordinates, distance, attempts=patience)
            if not found:
                found = self._probe_at_random(distance)
            if self._cut_by_new_points(found, max_height):
                successes += 1
                failures_in_a_row = 0
            else:
                failures_in_a_row += 1
        return successes

r"""
The main loop that builds the exact Dirichlet cell of a group.

A group acts on a lattice with a Lorentz form, and hyperbolic space is the set of the rays on which
that form is positive. The *base point* `p_0` is a lattice vector on such a ray, and an *orbit
point* is an image of `p_0` under the group. The *height* of a vector `x` is
`\langle x, p_0 \rangle`; for an orbit point it grows with the distance from `p_0`. To *lift* a
lattice point is to find an element that takes `p_0` to it. To *reduce* a point is to move it
towards `p_0` by the elements found so far.

The cell starts as a cone that contains it, and is cut by the bisectors of `p_0` and orbit points.
Its volume is finite once no extreme ray is *outside*, that is, has a negative Lorentz square. Its
facets are *paired* if `g^{-1}` maps the facet of each `g p_0` into the cell. The loop uses only
orbit points up to some height, and raises that limit when nothing else helps. New orbit points come
from four sources, which are tried in this order:

1. the check that the facets are paired (``completion.py``);
2. the *seeds*, which are elements that the group knows beforehand;
3. searches in the directions where the cell is still open (``probing.py``);
4. the final proof (``whole_group.py``), which ends the loop when it finds no point.

A group's ``dirichlet_domain`` runs it.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice

from ...actions.lorentz_action import LorentzAction
from ...linear._kernel.vectors import apply
from ...linear.matrices import Matrix, Vector
from ...support.checkpoint import Checkpoint, State
from ...support.collector import rare_cycle_collection
from ...support.errors import FileFormatError
from ...support.progress import Progress, announce
from .completion import Completion
from .folded_cell import FoldedCell
from .probing import Prober
from .whole_group import points_to_rule_out

#: The size of the first batch of seeds. Each later batch doubles the number that has been taken.
_FIRST_SEEDS = 200
#: With this many seeds for each inequality of the cone, no more are taken until it is paired.
_SEEDS_PER_INEQUALITY = 10
#: A cell that is expected to take longer than this, in seconds, is announced.
_LONG_RUN = 600


def announce_if_long(action: LorentzAction, covolume: float) -> None:
    """Above dimension 5, print the expected time of the cell if that is over ten minutes."""
    excess = action.space.dimension - 6
    if excess < 0:
        return
    # The cell holds one fundamental domain for each element of the stabilizer, and one chamber of
    # it is built. The vertices for each unit of volume, and their cost, are fitted to measurements.
    volume = covolume * action.stabilizer.order() / action.symmetry.orbit_size(0)
    vertices = 1500 * 7**excess * volume
    seconds = 1e-4 * 1.5**excess * vertices
    if seconds > _LONG_RUN:
        announce(
            f"Dirichlet domain: expect about {vertices:.1g} vertices up to symmetry, and about "
            f"{seconds / 60:.0f} minutes"
        )


class Construction:
    """One computation of the Dirichlet cell of a group."""

    def __init__(self, action: LorentzAction, checkpoint: Checkpoint | None = None) -> None:
        """Set up for ``action``. The run resumes from ``checkpoint``, and saves there."""
        self._action = action
        self._checkpoint = checkpoint
        self._progress = Progress("Dirichlet domain", self._status)
        self._completion = Completion(action, self._tick)
        self._cell = self._completion.cell
        # The compiled cone. Its length is the number of its rays, and ``forms`` its inequalities.
        self._cone = self._cell.cone.cone
        self._prober = Prober(action, self._completion, self._tick)
        # Only orbit points up to this height cut the cone. Higher ones wait in a queue. The first
        # limit is the next height above that of the base point that an orbit point can have.
        self._max_height = action.space.base_height + action.search.height_step
        # The number of orbit points up to height h grows like the volume of a ball, h^(rank - 2).
        # So raising the height by this factor about quadruples it.
        self._growth = 4 ** (1 / (action.space.rank - 2))
        # The points of a checkpoint, until the cone has been cut by all of them.
        self._resumed_points: list[Vector] = []
        self._seeds = iter(action.seeds())
        self._seeds_taken = 0
        # The matrices of the seeds whose orbit points do not yet reduce to the base point.
        self._unreached_seeds: list[Matrix] = []

    def _status(self) -> str:
        # The norm of an orbit point is 2 cosh of its distance from the base point.
        norm = float(self._action.space.norm_at(self._max_height))
        return (
            f"norms up to {norm:.0f}, {len(self._cone)} vertices up to symmetry, "
            f"{self._cone.outside_count} of them outside"
        )

    def _state(self) -> State:
        """
        Return what a checkpoint stores: the limit on the height, and the facets' orbit points.
        """
        points = [*self._cell.facet_points(), *self._resumed_points]
        return self._max_height, list(dict.fromkeys(points))

    def _tick(self) -> None:
        """Show progress and save a checkpoint, if it is time for that."""
        self._progress()
        if self._checkpoint is not None:
            self._checkpoint.save_if_due(self._state)

    def _resume(self, state: State) -> None:
        """Cut by the points of a checkpoint. Each is lifted again, in case the file is wrong."""
        self._max_height, self._resumed_points = state
        for point in self._resumed_points:
            element = self._action.lift(point)
            if element is None:
                raise FileFormatError("the checkpoint is damaged: it has a point outside the orbit")
            self._completion.enqueue(self._action.matrix(element))
        self._completion.cut_up_to(self._max_height)
        self._resumed_points = []

    def _enqueue_first_in_orbit(self, points: Iterable[Vector]) -> bool:
        """Queue the first of the lattice points that is in the orbit. Return whether one is."""
        for point in points:
            self._tick()
            element = self._action.lift(point)
            if element is not None:
                self._completion.enqueue(self._action.matrix(element))
                return True
        return False

    def _enqueue_seeds(self, is_paired: bool) -> bool:
        """
        Queue the seeds that are still new, and return whether there is work at the present height.

        There may be far more seeds than are needed, so they are taken in batches as the cone grows.
        """
        base = self._action.space.base
        taken_before = self._seeds_taken
        # Once the facets are paired, their check gives no more points, so seeds are needed.
        if is_paired or taken_before < _SEEDS_PER_INEQUALITY * len(self._cone.forms):
            for element in islice(self._seeds, max(taken_before, _FIRST_SEEDS)):
                self._tick()
                self._unreached_seeds.append(self._action.matrix(element))
                self._seeds_taken += 1

        # Each seed is replaced by its reduction. One that reduces to the base point is not new.
        by_point: dict[Vector, Matrix] = {}
        for matrix in self._unreached_seeds:
            # This returns g * point and g * matrix, for the g that reduces the point.
            point, reduced = self._completion.reducer.reduce_with(apply(matrix, base), matrix)
            if point != base:
                by_point[point] = reduced
        self._unreached_seeds = list(by_point.values())
        for matrix in self._unreached_seeds:
            self._completion.enqueue(matrix)

        if self._seeds_taken > taken_before:
            return True
        # The lowest height is given as 0 if the queue is empty.
        return 0 < self._completion.lowest_queued_height() <= self._max_height

    @rare_cycle_collection()
    def run(self, probe: bool = True) -> FoldedCell:
        """
        Return the cell, proved to be that of the whole group.

        If ``probe`` is false, there are no searches: new elements come from the check of the
        facets, the seeds and the final proof.
        """
        state = None if self._checkpoint is None else self._checkpoint.load()
        if state is not None:
            self._resume(state)
        # The number of rounds in a row in which the cone was paired and probing found nothing.
        stalled_rounds = 0
        while True:
            self._completion.cut_up_to(self._max_height)
            is_paired = self._completion.is_paired()
            if is_paired and not self._cone.outside_count:
                # This is the cell of a subgroup of finite index. Is that the whole group?
                if not self._enqueue_first_in_orbit(points_to_rule_out(self._cell)):
                    break
            elif self._enqueue_seeds(is_paired):
                continue
            elif probe and not self._unreached_seeds:
                # The seeds have nothing more to give, so search for orbit points directly. Each
                # fruitless round makes the next search longer.
                found = self._prober.probe(self._max_height, patience=1 + stalled_rounds)
                stalled_rounds = stalled_rounds + 1 if is_paired and not found else 0
                if found and not self._cone.outside_count:
                    continue
            # The factor is rounded to a fraction, as the height may be too large for a float.
            self._max_height = self._max_height * int(64 * self._growth) // 64 + 1
        if self._checkpoint is not None:
            self._checkpoint.save(self._state())
        return self._cell

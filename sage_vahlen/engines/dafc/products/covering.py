r"""
The state of a run: which boxes are covered, and by which words.

The product of the boundary circles and spheres is cut into *boxes* (``boxes.py``). A box is
*closed* once it is proved to lie in the caps of one element (``caps.py``), and *open* before. The
element is a *word* in the *neighbours*, the elements that move the base point little
(``neighbours.py``).

A run first searches for neighbours. Then each *round* tries all the open boxes of the least depth,
and halves those that stay open. Smaller boxes have more elements to choose from, so the open boxes
die out. If they do not, then a neighbour is missing, and we look for it in their directions.
"""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import ExitStack
from math import ceil, log2, prod

import numpy as np

from ....algebra.names import algebra_name
from ....algebra.quaternion.covolume import is_division_algebra
from ....algebra.quaternion.places import split_dimensions
from ....linear.arrays import inverse, product
from ....linear.lattices import hermite_basis
from ....linear.matrices import Array, integer_array, integer_rows
from ....support.checkpoint import State
from ....support.errors import FileFormatError, TooLargeError, UndecidedError
from ....support.futures import stop_queued
from ....support.kinds import Algebra
from ....support.progress import Progress
from ....support.threads import thread_count
from .action import ProductAction
from .boxes import Boxes, halves
from .caps import CapSearch, caps_contain, evaluate, targets
from .ellipsoids import short_members
from .neighbours import Neighbours

#: A covering has about the covolume times these numbers of boxes, one for each factor, by the
#: factor's dimension. They are measured.
_BOXES_BY_DIMENSION = {2: 1.6, 3: 6.8}
#: A group is refused at once if its covering would have more boxes than this, which is about as
#: many as fit in a certificate.
MAX_BOXES = 2_500_000
#: The greatest degree of the field. The bound on the rounding errors and the checker rely on it.
_MAX_DEGREE = 16
#: The search is for this many neighbours per unit of covolume, divided by the square of the
#: number of factors. With fewer, many walks would get stuck.
_NEIGHBOURS_PER_VOLUME = 16
#: It is for at least this many.
_LEAST_NEIGHBOURS = 300
#: A group that needs more is refused at once, since the time grows with their square.
_MAX_NEIGHBOURS = 160_000
#: The first round is this many halvings before the expected depth. An earlier one closes few boxes.
_EARLY_DEPTHS = 2
#: From this many halvings after the expected depth, most boxes must close in each round.
_LATE_DEPTHS = 2
#: Fewer open boxes than this may have stayed open by chance. A search for them would add large
#: neighbours that are in no triangle, and so needless generators.
_FEW_BOXES = 16
#: For more, the missing neighbours are looked for in this many ellipsoids.
_AIMED_ELLIPSOIDS = 24
#: These lie at random around the boxes' targets, in a ball that should hold this many elements.
_AIM_SPREAD = 3
#: The run gives up before a side of a box is shorter than `2^{-n}` for this `n`, since the doubles
#: would no longer steer it.
_MAX_HALVINGS = 24
#: The numbers of the boxes stay below this, as a certificate needs.
_MAX_BOX = 2**61
#: A task for a thread or a process has this many boxes.
_TASK = 2048


def expected_boxes(dimensions: tuple[int, ...], covolume: float) -> float:
    """Estimate the number of boxes in a covering, from the factors' dimensions."""
    return covolume * prod(_BOXES_BY_DIMENSION[dimension] for dimension in dimensions)


def _neighbour_count(dimensions: tuple[int, ...], covolume: float) -> int:
    return max(_LEAST_NEIGHBOURS, ceil(_NEIGHBOURS_PER_VOLUME * covolume / len(dimensions) ** 2))


def require_coverable(algebra: Algebra, covolume: float) -> None:
    """Raise an error if a covering cannot exist, or is hopeless for a group of this covolume."""
    if not is_division_algebra(algebra):
        raise ValueError(
            f"{algebra_name(algebra)} is a ring of matrices; over this field the DAFC needs a "
            "division algebra, for which the quotient is compact"
        )
    if algebra.base_ring().degree() > _MAX_DEGREE:
        raise TooLargeError(f"the DAFC takes fields of degree up to {_MAX_DEGREE}")
    dimensions = split_dimensions(algebra)
    # Both estimates are proportional to the covolume.
    most_for_neighbours = _MAX_NEIGHBOURS * len(dimensions) ** 2 / _NEIGHBOURS_PER_VOLUME
    limit = min(MAX_BOXES / expected_boxes(dimensions, 1), most_for_neighbours)
    if covolume > limit:
        places = f"{len(dimensions)} split place{'s' * (len(dimensions) > 1)}"
        raise TooLargeError(
            f"the covolume is about {covolume:.4g}; with its {places} the DAFC takes a covolume "
            f"of up to {limit:.4g}"
        )


def is_coverable(algebra: Algebra, covolume: float) -> bool:
    try:
        require_coverable(algebra, covolume)
    except ValueError:
        return False
    return True


def _padded(words: list[Array]) -> Array:
    """Join arrays of words, and fill the shorter words up with the letter 0."""
    width = max(part.shape[1] for part in words)
    return np.vstack([np.pad(part, ((0, 0), (0, width - part.shape[1]))) for part in words])


class Covering:
    """
    The closed and the open boxes for an ``action``. At first all are open.

    The group should have passed :func:`require_coverable`.
    """

    def __init__(self, action: ProductAction) -> None:
        """Start with all the boxes of the first depth that is worth a try."""
        self.action = action
        self.boxes = Boxes(action.dimensions)
        self.neighbours = Neighbours(action)
        self.neighbours.expect(_neighbour_count(action.dimensions, action.covolume))
        ratio = expected_boxes(action.dimensions, action.covolume) / self.boxes.root_count
        self._expected_depth = max(0, round(log2(ratio)))
        self._first_depth = max(0, self._expected_depth - _EARLY_DEPTHS)
        #: The open boxes, in increasing order, and so by depth.
        self.open = self.boxes.at_depth(self._first_depth)
        self._progress = Progress("DAFC", self.summary)
        #: For each task that is done, the boxes that it closed and their words.
        self._closed = [(self.open[:0], np.zeros((0, 1), np.intp))]

    def closed(self) -> tuple[Array, Array]:
        """Return the closed boxes, in increasing order, and their words."""
        boxes, words = zip(*self._closed)
        numbers, firsts = np.unique(np.concatenate(boxes), return_index=True)
        return numbers, _padded(list(words))[firsts]

    def summary(self) -> str:
        closed = sum(len(boxes) for boxes, _ in self._closed)
        neighbours = len(self.neighbours.rows) - 1
        return f"{neighbours} neighbours, {closed} boxes covered, {len(self.open)} open"

    def _try(
        self, boxes: Array, executor: Executor | None, pause: Callable[[], bool]
    ) -> int | None:
        """
        Close or halve each of some open boxes of one depth, and return how many were halved.

        ``pause`` is called between tasks. If it returns ``True``, the result is ``None``.
        """
        # Most boxes are tried up to the expected depth, and the hard ones after it.
        is_thorough = self.boxes.depth(boxes[0]) > self._expected_depth
        search = CapSearch(self.action, self.neighbours.rows, is_thorough)
        tasks = [boxes[start : start + _TASK] for start in range(0, len(boxes), _TASK)]
        halved = 0
        with ExitStack() as stack:
            executor = executor or stack.enter_context(ThreadPoolExecutor(thread_count()))
            futures = [executor.submit(search, task) for task in tasks]
            stack.callback(stop_queued, executor, futures)
            # The results are taken in order, so nothing depends on who computed them.
            for task, future in zip(tasks, futures):
                self._progress()
                if pause():
                    return None
                covered, words = future.result()
                rest = np.setdiff1d(task, covered)
                # If Ctrl-C comes between these two lines, the boxes are only tried again.
                self._closed.append((covered, words))
                self.open = np.sort(
                    np.concatenate([self.open[len(task) :], halves(rest)]), kind="stable"
                )
                halved += len(rest)
        return halved

    def run_round(self, executor: Executor | None = None, pause: Callable[[], bool] = bool) -> None:
        """
        Finish the search for neighbours, and try the open boxes of the least depth.

        ``pause`` is called often, and ends the round early by returning ``True``.
        """
        while not self.neighbours.is_search_over():
            if pause():
                return
            self._progress()
            self.neighbours.search(self._progress)

        depth = self.boxes.depth(self.open[0])
        is_too_deep = (
            depth > _MAX_HALVINGS * self.boxes.side_count or self.open[-1] >= _MAX_BOX // 2
        )
        if is_too_deep or len(self.open) > 2 * MAX_BOXES:
            raise UndecidedError(f"the DAFC gave up at depth {depth}, with {self.summary()}")
        boxes = self.open[self.open < self.boxes.root_count << (depth + 1)]
        halved = self._try(boxes, executor, pause)
        is_late = depth >= self._expected_depth + _LATE_DEPTHS
        if halved is not None and is_late and halved >= max(_FEW_BOXES, len(boxes) / 2):
            self._search_towards(self.open[self.open < self.boxes.root_count << (depth + 2)])

    def _search_towards(self, boxes: Array) -> None:
        """Add the neighbours that are needed to reach the targets of some boxes of one depth."""
        action = self.action
        random = np.random.default_rng(boxes[0])
        spread = action.size_for(_AIM_SPREAD)
        found = []
        for target in targets(self.boxes.corners(random.choice(boxes, _AIMED_ELLIPSOIDS))):
            self._progress()
            isometry = action.random_isometry(spread, random)
            isometry[: len(target)] = target @ isometry[: len(target)]
            found.append(short_members(action, action.basis_matrices @ isometry))
        # These take a target near the base point. Most of the way is by known neighbours.
        if len(far := action.table.invert(np.vstack(found))):
            self.neighbours.add(CapSearch(action, self.neighbours.rows).reduce(far))
            self.neighbours.close(self._progress)

    # The state for checkpoints and pickles. It refers to the order's Hermite basis, since the
    # reduced basis may depend on the version of PARI.

    def _to_hermite(self) -> Array:
        basis = self.action.table.basis
        return integer_array(basis * ~hermite_basis(basis))

    def state(self) -> State:
        """
        Return 0 in the place of a height, and a list of rows.

        A row is 0 and the coordinates of a neighbour, or a closed box and the letters of its word.
        """
        listed = integer_rows(product(self.neighbours.listed, self._to_hermite()))
        boxes, words = self.closed()
        closed = [tuple(filter(None, row)) for row in np.column_stack([boxes, words]).tolist()]
        return 0, [(0, *row) for row in listed] + closed

    def restore(self, state: State) -> None:
        """Take over a :meth:`state`, and prove all of it again. This covering must be new."""
        _, rows = state
        action = self.action
        listed = integer_array([row[1:] for row in rows if not row[0]]).reshape(
            -1, action.table.rank
        )
        self.neighbours.add(action.members(product(listed, inverse(self._to_hermite()))))
        if len(self.neighbours) != len(listed):
            raise FileFormatError("the saved run is damaged: it has an element outside the group")

        # The boxes of one depth and one length of word are proved together.
        alike: dict[tuple[int, int], list[tuple[int, ...]]] = {}
        for row in rows:
            if row[0]:
                alike.setdefault((self.boxes.depth(row[0]), len(row)), []).append(row)
        for table in map(integer_array, alike.values()):
            boxes, words = table[:, 0], table[:, 1:]
            is_box = self.boxes.root_count <= boxes.min() and boxes.max() < _MAX_BOX
            if not (is_box and words.size and abs(words).max() <= len(self.neighbours)):
                raise FileFormatError("the saved run is damaged: a box or a letter does not exist")
            elements = evaluate(action, self.neighbours.rows, words)
            if not caps_contain(action, elements, self.boxes.corners(boxes)).all():
                raise FileFormatError("the saved run is damaged: a closed box is not covered")
            self._closed.append((boxes, words))
        self.open = self.boxes.complement(self.closed()[0], self._first_depth)

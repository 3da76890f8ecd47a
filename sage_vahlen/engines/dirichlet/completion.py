r"""
Cut a cone down by bisectors until its facets are paired.

Let `p_0` be the base point, and let a vertex `x` of the cone lie on the bisector of `p_0` and
`g p_0`. If the cone were a Dirichlet cell, `g^{-1} x` would lie in it too. Suppose instead that the
bisector of some `h p_0` cuts `g^{-1} x` off. Then the bisector of `g h p_0` cuts `x` off, and a new
orbit point has been found without a search. When no vertex fails this check, the facets are paired.

High orbit points give large coordinates, and their facets are mostly cut off again. So new points
wait in a queue, lowest first, and only those up to a given height are used. ``construction.py``
raises that height step by step.

All of this happens in one chamber of a finite reflection group `W`; see ``folded_cell.py``. The
matrices may lie in the group extended by `W`, which has the same orbit and the same cell. The loops
themselves are in ``completion.hpp``.
"""

from __future__ import annotations

from collections.abc import Callable

from ...actions.lorentz_action import LorentzAction
from ...linear.matrices import Matrix
from ...support.threads import thread_count
from ._completion import FacetPairing
from .folded_cell import FoldedCell


class Completion:
    """
    A folded cell under construction, with the queue of orbit points that may cut it.

    ``tick`` is called often, so that the caller can show progress and save a checkpoint.
    """

    def __init__(self, action: LorentzAction, tick: Callable[[], None]) -> None:
        self._tick = tick
        self.cell = FoldedCell(action)
        #: Reduces points by the isometries whose bisectors have cut the cell.
        self.reducer = action.new_reducer()
        self._pairing = FacetPairing(self.cell.cone.cone, self.reducer)

    def enqueue(self, matrix: Matrix) -> None:
        """Put the image of the base point under an isometry in the queue."""
        self._pairing.enqueue(matrix)

    def lowest_queued_height(self) -> int:
        """Return the height of the lowest orbit point in the queue, or 0 if the queue is empty."""
        return self._pairing.lowest_queued_height()

    def cut_up_to(self, max_height: int) -> None:
        """Cut by queued points and check new vertices, until only higher points are queued."""
        threads = thread_count()
        while self._pairing.cut_by_next(max_height) or self._pairing.check_vertices(threads):
            self._tick()

    def is_paired(self) -> bool:
        """
        Return whether the facets are paired. If they are not, the queue is not empty afterwards.

        Every vertex is checked again, since a later cut may have removed its image.
        """
        if not self.lowest_queued_height():
            self._pairing.mark_all_unchecked()
            self.cut_up_to(0)
        return not self.lowest_queued_height()

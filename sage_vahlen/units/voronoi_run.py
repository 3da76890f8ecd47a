"""One order's run of Voronoi's method: its limits and its result."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Executor
from functools import cached_property
from math import inf

from sage.all import Integer

from ..algebra.orders.linear_order import LinearOrder
from ..engines.voronoi.classes import PerfectClass
from ..engines.voronoi.lattice import FormLattice
from ..engines.voronoi.walk import perfect_classes
from ..linear.matrices import integer_rows
from ..support.errors import TooLargeError
from ..support.exact import positive_number
from ..support.files import FilePath
from ..support.kinds import Document

#: Beyond this dimension of the cone, the facets of one tile are too many.
MAX_CONE_DIMENSION = 24
MAX_CLASSES = 5 * 10**7
# Measured counts of perfect forms lie around the root of the discriminant divided by this.
_DISCRIMINANT_PER_CLASS = 1000


def require_reachable(
    name: str, dimension: int, discriminant: Callable[[], Integer], max_classes: object
) -> None:
    """An infinite limit lifts the one on the dimension too."""
    limit = MAX_CLASSES if max_classes is None else positive_number(max_classes, "max_classes")
    if dimension > MAX_CONE_DIMENSION and limit < inf:
        raise TooLargeError(
            f"the positive forms of {name} fill a cone of dimension {dimension}, over the limit "
            f"of {MAX_CONE_DIMENSION} for Voronoi's method"
        )
    if (estimate := discriminant().isqrt() // _DISCRIMINANT_PER_CLASS) > limit:
        raise TooLargeError(
            f"by its discriminant, the order in {name} has roughly 10^{estimate.ndigits() - 1} "
            f"classes of perfect forms, over the limit of {limit:g}; "
            "max_classes=... raises the limit"
        )


class VoronoiRun:
    """The perfect forms of one order, found once."""

    def __init__(self, order: LinearOrder, description: Document) -> None:
        self.order, self._description = order, description
        self._classes: list[PerfectClass] | None = None

    @cached_property
    def lattice(self) -> FormLattice:
        return FormLattice(list(map(integer_rows, self.order.basis)), self.order.form)

    def classes(
        self, checkpoint: FilePath | None = None, executor: Executor | None = None
    ) -> list[PerfectClass]:
        """A checkpoint is to hold the work even if that is done, so then it is done again."""
        if executor is not None and not hasattr(executor, "submit"):
            raise TypeError(f"expected a concurrent.futures executor, not {executor!r}")
        if self._classes is None or checkpoint is not None:
            settings = checkpoint, executor, self._description, self.order.symmetries()
            found = perfect_classes(self.lattice, *settings)
            self._classes = self._classes or found
        return self._classes

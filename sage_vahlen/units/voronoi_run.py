"""
One order's run of Voronoi's method: the limits that refuse it, and the perfect forms that it finds.

The order acts on a lattice, and its units act on a cone of positive definite forms on that lattice.
A form is *perfect* if its shortest vectors determine it up to a factor, and a *class* is an orbit
of perfect forms under the units. Voronoi's method lists the classes, and each gives a *tile* of the
cone. A *checkpoint* is a file in which a run is saved, and an *executor* shares the work among
processes.

Each unit group keeps one :class:`VoronoiRun`, so that its tiling, its perfect forms and its
certificates share the work.
"""

from __future__ import annotations

from concurrent.futures import Executor
from functools import cached_property
from math import inf

from ..algebra.orders.integral_representation import IntegralRepresentation
from ..engines.voronoi.classes import PerfectClass
from ..engines.voronoi.lattice import FormLattice
from ..engines.voronoi.walk import perfect_classes
from ..support.errors import TooLargeError
from ..support.exact import positive_number
from ..support.files import FilePath
from ..support.futures import require_executor
from ..support.kinds import Document

#: The largest dimension of the cone of forms. Beyond it the facets of one tile are too many, and
#: ``TooLargeError`` is raised.
MAX_CONE_DIMENSION = 24
#: The default of ``max_classes``. A larger estimate of the classes raises ``TooLargeError``.
MAX_CLASSES = 5 * 10**7
#: Measured numbers of classes lie around the square root of the discriminant, divided by this.
_DISCRIMINANT_PER_CLASS = 1000


def _class_limit(max_classes: object) -> float:
    """Return the user's limit on the number of classes, or the default for ``None``."""
    return MAX_CLASSES if max_classes is None else positive_number(max_classes, "max_classes")


def require_small_cone(name: str, dimension: int, max_classes: object) -> None:
    """
    Raise ``TooLargeError`` if the cone of forms of the algebra ``name`` has too many dimensions.

    An infinite ``max_classes`` lifts this limit.
    """
    if _class_limit(max_classes) < inf and dimension > MAX_CONE_DIMENSION:
        raise TooLargeError(
            f"the positive forms of {name} fill a cone of dimension {dimension}, over the limit "
            f"of {MAX_CONE_DIMENSION} for Voronoi's method"
        )


def require_few_classes(representation: IntegralRepresentation, max_classes: object) -> None:
    """Raise ``TooLargeError`` if the discriminant suggests more than ``max_classes`` classes."""
    limit = _class_limit(max_classes)
    estimate = representation.discriminant().isqrt() // _DISCRIMINANT_PER_CLASS
    if estimate > limit:
        raise TooLargeError(
            f"by its discriminant, the order in {representation.rational_algebra.name()} has "
            f"roughly 10^{estimate.ndigits() - 1} classes of perfect forms, over the limit of "
            f"{limit:g}; max_classes=... raises the limit"
        )


class VoronoiRun:
    """
    The classes of perfect forms on the lattice of a ``representation``, found once and then kept.

    The ``description`` is the JSON object that names the order in a checkpoint.
    """

    def __init__(self, representation: IntegralRepresentation, description: Document) -> None:
        self.representation = representation
        self._description = description
        self._classes: list[PerfectClass] | None = None

    @cached_property
    def lattice(self) -> FormLattice:
        """The lattice with the order's matrices and a positive form, as the search takes it."""
        return FormLattice(self.representation.basis, self.representation.form)

    def classes(
        self, checkpoint: FilePath | None = None, executor: Executor | None = None
    ) -> list[PerfectClass]:
        """
        Return the classes of perfect forms, and find them if they are not yet known.

        If a ``checkpoint`` is given, the search runs even when the classes are known, so that the
        file gets written. The classes of the first search are still returned, because tilings refer
        to them.
        """
        require_executor(executor)
        if self._classes is None or checkpoint is not None:
            # The symmetries are automorphisms of the lattice that normalise the order. They only
            # shorten the search.
            found = perfect_classes(
                self.lattice,
                checkpoint,
                executor,
                self._description,
                self.representation.symmetries(),
            )
            self._classes = self._classes or found
        return self._classes

"""
The tiled group in which the homology of a group is computed, and what all its subgroups share.

A *tiled group* `G` permutes the polyhedral tiles of a cone, with finitely many orbits. Its elements
act by integer matrices, and the finitely many that act trivially are the *kernel*. The *scalars*
are the central elements, such as `-1`, by which the projective group is the quotient. The *ambient
group* of a group `H` is the group that `H` was made from as a subgroup, or else `H` itself.

By Shapiro's lemma, the homology of a subgroup of finite index in `G` is that of `G` with
coefficients in the cosets. So the resolutions, and the chain maps of Hecke operators, are built
once for `G`, and kept in its :class:`Resolutions`. Each group whose homology is wanted says by a
:class:`TiledEmbedding` how it lies in such a `G`. The classes of the groups make both objects, and
``group_homology.py`` uses them.

There are two kinds of resolution. The *complex of the cells* is dual to the tiling (``cover.py``).
It is small, but its cells have finite stabilizers. *Wall's resolution* (``wall.py``) is free, and
much larger. Each kind has a second version, whose homology is that of the stabilizers of the cusps.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from ..support.kinds import Element, ElementMap, identity_map
from ..support.memoize import memoized
from ..tiling.tiled_group import TiledGroup
from ..words.cosets import CosetTable
from .cells import DualCells
from .correspondence import ChainMap, DoubleCoset
from .cover import Cover
from .cusp_cells import CuspCells
from .resolution import LazyElement, Resolution
from .wall import WallResolution

#: The number of double cosets that are kept with their chain maps. One more drops the oldest.
_KEPT_OPERATORS = 40

#: Which resolution to use. ``None`` stands for the complex of the cells. A tuple of scalars, which
#: starts with 1, stands for Wall's free resolution of the group modulo those scalars.
ResolutionKind = tuple[Element, ...] | None
#: A double coset, with its chain map from each resolution for which one has been needed.
_Operator = tuple[DoubleCoset, dict[Resolution, ChainMap]]


class Resolutions:
    """The resolutions of one tiled group and the chain maps between them, each made on demand."""

    def __init__(self, tiled: TiledGroup) -> None:
        self.tiled = tiled
        self.action = tiled.tiling.action
        #: The orbits of the cells; the complex of all the cells; and its version for the cusps.
        self.cells = DualCells(tiled.tiling)
        self.cover = Cover(self.cells)
        self._cusps = Cover(self.cells, CuspCells(self.cells).cells)
        #: The double cosets that were asked for last.
        self._operators: deque[_Operator] = deque(maxlen=_KEPT_OPERATORS)

    @memoized()
    def resolution(self, kind: ResolutionKind, of_cusps: bool) -> Resolution:
        """Return a resolution for the homology of the group, or of the stabilizers of its cusps."""
        cover = self._cusps if of_cusps else self.cover
        return cover if kind is None else WallResolution(cover, kind)

    def lazy_element(self, element: Element) -> LazyElement:
        """
        Pair an element of the group with its matrix.

        A ``LazyElement`` holds a matrix, and a function that finds the element when it is needed.
        """
        return LazyElement(self.action.matrix(element), lambda: element)

    @cached_property
    def _generators(self) -> list[LazyElement]:
        """Generators of the group with their inverses. The trivial group gets the identity."""
        one = self.action.one
        generators = self.tiled.presentation.generators
        symmetric = dict.fromkeys([*generators, *(~g for g in generators)])
        symmetric.pop(one, None)
        return [self.lazy_element(g) for g in symmetric or [one]]

    def _operator(self, alpha: LazyElement) -> _Operator:
        """Return the double coset of ``alpha`` and its known chain maps. Make it if it is new."""
        for cosets, maps in self._operators:
            if alpha in cosets:
                return cosets, maps
        self._operators.append((DoubleCoset(self.cover, self._generators, alpha), {}))
        return self._operators[-1]

    def double_coset(self, alpha: LazyElement) -> DoubleCoset:
        r"""
        Return `G \alpha G` as a union of cosets `G \beta_i`, where `G` is the tiled group.

        The element ``alpha`` lies in the algebra of `G`, and must commensurate `G`.
        """
        return self._operator(alpha)[0]

    def chain_map(self, alpha: LazyElement, source: Resolution, target: Resolution) -> ChainMap:
        r"""
        Return the chain map of `G \alpha G` from ``source`` to ``target``.

        It finds a chain that stands for `\beta_i \sigma`, for each coset `G \beta_i` and each
        generator `\sigma` of ``source``. The maps are stored by ``source`` alone, so callers must
        always pair it with the same ``target``.
        """
        cosets, maps = self._operator(alpha)
        return maps.setdefault(source, ChainMap(source, target, cosets))


@dataclass
class TiledEmbedding:
    r"""
    How a group `H` lies in a tiled group `G`: as the factor `H` of a subgroup `H \times \ZZ^r`.

    Below, "the subgroup" is this product. It has finite index in `G`. Usually `r = 0` and `G` is
    the ambient group of `H`. The exception are the elements of norm 1 of an order whose centre has
    infinitely many units. They have no tiling of their own, so `G` is the group of all units, and
    `\ZZ^r` consists of central units.
    """

    #: The resolutions of `G`.
    resolutions: Resolutions
    #: The cosets of the subgroup in `G`, or ``None`` if it is `G` itself.
    table: CosetTable | None
    #: Tells whether an element of `G` lies in the subgroup.
    has: Callable[[Element], bool]
    #: The inclusion of the ambient group of `H` in `G`.
    embed: ElementMap = identity_map
    #: The projection of the subgroup onto `H`.
    project: ElementMap = identity_map
    #: The rank `r`.
    free_rank: int = 0

    @property
    def is_in_ambient_group(self) -> bool:
        """Whether `G` is the ambient group of `H`, so that elements need no conversion."""
        return self.project is identity_map

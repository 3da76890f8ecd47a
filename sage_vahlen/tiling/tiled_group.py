"""
All that one tiling tells of its group, gathered in one object.

The groups ask this object for their cusps, words, presentations and torsion. Each part comes from
another module of this package, and is computed when it is first needed.

The group acts by integer matrices on a cone that is cut into tiles, and the *kernel* is the finite
subgroup that acts trivially. The *raw generators* are those of the stabilizers of the tiles and the
elements that take a tile to a neighbour; a *raw letter* is the number of one (``tiling.py``). Most
are eliminated for the *small* presentation, and few for the *local* one (``presentation.py``).

The decorator ``rare_cycle_collection`` makes Python's garbage collector run less often during a
computation. It only saves time.
"""

from __future__ import annotations

from abc import abstractmethod
from functools import cached_property

from ..geometry.lorentz import LorentzLattice
from ..support.collector import rare_cycle_collection
from ..support.kinds import Element
from ..words.cosets import Permutation
from ..words.presentation import PresentedGroup
from ..words.words import Word
from .cusp_classes import Cusps
from .presentation import TilingPresentation
from .relations import relators
from .tiling import Tiling
from .torsion import torsion_elements
from .transversal import short_transversal
from .word_problem import Reduction

#: With more raw generators than this, subgroups are presented from the small presentation and not
#: from the local one, since their cost grows with the number of generators.
_MAX_LOCAL_GENERATORS = 40


class TiledGroup(PresentedGroup):
    """
    A group with a tiling. A subclass supplies :attr:`tiling`, by Dirichlet cells or perfect forms.
    """

    @cached_property
    @abstractmethod
    def tiling(self) -> Tiling: ...

    @cached_property
    @rare_cycle_collection()
    def cusps(self) -> Cusps:
        """The orbits of the tiles' vertices at infinity; none unless the space is hyperbolic."""
        return Cusps(self.tiling)

    @cached_property
    def reduction(self) -> Reduction:
        """The solver of the word problem."""
        return Reduction(self.tiling, self.cusps)

    @cached_property
    @rare_cycle_collection()
    def relators(self) -> list[Word]:
        """Defining relators of the group modulo the kernel of its action, in raw letters."""
        return relators(self.tiling)

    @cached_property
    @rare_cycle_collection()
    def presentation(self) -> TilingPresentation:
        """The presentation with few generators, which users see."""
        return TilingPresentation(self.tiling, self.reduction, self.relators, is_small=True)

    @cached_property
    def local_presentation(self) -> TilingPresentation:
        """The presentation from which those of subgroups are derived. It has short relators."""
        if self.tiling.raw_count() > _MAX_LOCAL_GENERATORS:
            return self.presentation
        return TilingPresentation(self.tiling, self.reduction, self.relators, is_small=False)

    @cached_property
    @rare_cycle_collection()
    def torsion(self) -> list[Element]:
        """Elements of finite order, among them one from each conjugacy class."""
        return torsion_elements(self.tiling)

    @cached_property
    @rare_cycle_collection()
    def torsion_up_to_symmetry(self) -> list[Element]:
        """
        Like :attr:`torsion`, but classes count as one if a symmetry of a tile exchanges them.

        These symmetries are reflections that normalise the group, so all orders of elements still
        occur.
        """
        if not any(tile.reflections for tile in self.tiling.tiles):
            return self.torsion
        return torsion_elements(self.tiling, up_to_symmetry=True)

    def transversal(self, moves: dict[int, Permutation]) -> list[tuple[int, int, int]]:
        """
        Return a spanning tree of a subgroup's coset graph, as edges (coset, parent, letter).

        ``moves`` has the permutation of the cosets by each letter of the local presentation. The
        paths of the tree are coset representatives, chosen to move the first tile little.
        """
        return short_transversal(self.tiling, self.local_presentation, moves)

    def is_surface(self) -> bool:
        """Return whether the tiling is one of the hyperbolic plane."""
        # The Lorentz lattice of the hyperbolic plane has rank 3.
        return isinstance(self.tiling.space, LorentzLattice) and self.tiling.space.rank == 3

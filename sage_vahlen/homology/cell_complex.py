"""
The dual complex of one group, as users see it: what ``G.cell_complex()`` returns.

The group is a subgroup of finite index in a *tiled group*, which permutes the tiles of a cone and
may be the group itself. Each face of a tile, unless it lies at infinity, has a dual *cell*: a tile
has a vertex, a facet has an edge, and so on. ``cells.py`` finds one ``Cell`` from each orbit of the
tiled group.

Under the subgroup, the orbit of a cell splits into one orbit for each orbit of the cell's
stabilizer on the right cosets. Such an orbit is a :class:`CellOrbit`. It is represented by the
image of the cell under the representative of one of its cosets.
"""

from __future__ import annotations

from functools import cached_property, partial
from operator import mul

from sage.all import QQ, ZZ, ChainComplex, Integer, SageObject, matrix, vector

from ..linear._kernel.vectors import apply
from ..support.exact import integer
from ..support.kinds import Element, Given, Recipe, SageVector
from ..support.memoize import memoized
from .cells import Cell
from .group_homology import GroupHomology
from .resolution import LazyElement


class _SubgroupCells:
    """The orbits of a subgroup on the cells, from those of the tiled group."""

    def __init__(self, homology: GroupHomology) -> None:
        """Take the cells of the tiled group, and the cosets of the subgroup, from ``homology``."""
        # This refuses a group of infinite index in the tiled group, which happens for the elements
        # of norm 1 if the centre has infinitely many units.
        homology.require_own_tiling("the cell complex")
        self.group = homology.group
        #: Has the table of the cosets. Its ``project`` turns an element of the tiled group that
        #: lies in the subgroup into an element as users know it.
        self.embedding = homology.embedding
        self.action = homology.resolutions.action
        #: The complex of the cells, with their orbits under the tiled group.
        self.cover = homology.resolutions.cover
        #: The right cosets, not modulo scalars and with no representation. ``size`` is their
        #: number, and ``permutation(g)`` has the number of `cg` at that of `c`.
        self.module = homology.module(False, None, False)

    def representative(self, coset: int) -> Element:
        """Return the chosen element of the right coset with this number."""
        table = self.embedding.table
        return self.action.one if table is None else table.representative(coset)

    @memoized()
    def stabilizer(self, cell: Cell) -> list[tuple[int, LazyElement]]:
        """
        Return (sign on the orientation, element) for the cell's stabilizer in the tiled group.
        """
        found = []
        # The cell lists only matrices. The elements with one matrix differ by the kernel of the
        # action. A ``LazyElement`` is a matrix with a function that finds the group element, which
        # is called only when ``.element`` is read.
        for s, sign in cell.signs.items():
            g = self.cover.lazy_element(s).element
            found += [(sign, LazyElement(s, partial(mul, g, k))) for k in self.action.kernel]
        return found

    @memoized()
    def orbit_of_coset(self, cell: Cell) -> dict[int, tuple[CellOrbit, int, LazyElement]]:
        """
        Split the orbit of a cell under the subgroup, and return (orbit, sign, s) for each coset.

        The coset belongs to ``orbit``. The element ``s`` of the cell's stabilizer takes the first
        coset of that orbit to this coset, and ``sign`` is the sign of ``s`` on the orientation.
        """
        actions = [(sign, s, self.module.permutation(s)) for sign, s in self.stabilizer(cell)]
        found: dict[int, tuple[CellOrbit, int, LazyElement]] = {}
        for coset in range(self.module.size):
            if coset not in found:
                orbit = CellOrbit(self, cell, coset)
                for sign, s, images in actions:
                    found.setdefault(int(images[coset]), (orbit, sign, s))
        return found

    def cells(self, dimension: int) -> list[CellOrbit]:
        """Return the orbits of the subgroup on the cells of this dimension."""
        found: list[CellOrbit] = []
        for cell in self.cover.orbits(dimension):
            found += dict.fromkeys(orbit for orbit, _, _ in self.orbit_of_coset(cell).values())
        return found


class CellOrbit(SageObject):
    r"""
    An oriented cell of a :class:`CellComplex`, which represents its orbit under the group.

    Get these from :meth:`CellComplex.cells`.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: VahlenGroup(1).cell_complex().cells(2)
        [Cell of dimension 2 with a stabilizer of order 6]
    """

    def __init__(self, orbits: _SubgroupCells, cell: Cell, coset: int) -> None:
        # This is the image of ``cell`` under the representative of ``coset``.
        self._orbits = orbits
        self._cell = cell
        self._coset = coset

    def __hash__(self) -> int:
        return hash((self._cell, self._coset))

    def _repr_(self) -> str:
        return f"Cell of dimension {self.dimension()} with a stabilizer of order {len(self._signs)}"

    def _representative(self) -> Element:
        """Return the element that takes the tiled group's cell to this cell."""
        return self._orbits.representative(self._coset)

    @cached_property
    def _signs(self) -> dict[Element, int]:
        """Each element of the group that keeps this cell, with its sign on the orientation."""
        orbits = self._orbits
        u = self._representative()
        # The conjugate of s by the representative lies in the subgroup just when s fixes the coset.
        return {
            orbits.embedding.project(u * s.element * ~u): sign
            for sign, s in orbits.stabilizer(self._cell)
            if orbits.module.permutation(s)[self._coset] == self._coset
        }

    def dimension(self) -> Integer:
        r"""
        Return the dimension of the cell.

        OUTPUT: an integer, the codimension of the face of the tiling that the cell is dual to

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).cell_complex().cells(1)[0].dimension()
            1
        """
        return ZZ(self._cell.dimension)

    def point(self) -> SageVector:
        r"""
        Return a point inside the face of the tiling that the cell is dual to.

        OUTPUT:

        An immutable vector of integers in the tiled cone. Its stabilizer is that of the cell.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: vertex = VahlenGroup(1).cell_complex().cells(0)[0]
            sage: x = vertex.point(); x
            (1, 1, 0)
            sage: all(g(x) == x for g in vertex.stabilizer())
            True
        """
        m = self._orbits.action.matrix(self._representative())
        return vector(ZZ, apply(m, self._cell.point), immutable=True)

    def stabilizer(self) -> list[Element]:
        r"""
        Return all the elements of the group that map the cell to itself.

        OUTPUT:

        A list that starts with the identity. It includes the elements that reverse the orientation,
        and those that act trivially, such as `-1`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: [g.order() for g in VahlenGroup(1).cell_complex().cells(0)[0].stabilizer()]
            [1, 2, 4, 4]
        """
        return list(self._signs)

    def orientation_character(self, element: object) -> Integer:
        r"""
        Return the sign by which an element of the stabilizer acts on the orientation of the cell.

        INPUT:

        - ``element`` -- an element of the :meth:`stabilizer`; any other raises ``ValueError``

        OUTPUT: 1 if the element keeps the orientation, and -1 if it reverses it

        EXAMPLES:

        Some elements swap the two ends of an edge::

            sage: from sage_vahlen import *
            sage: edges = BianchiGroup(1).cell_complex().cells(1)
            sage: {e.orientation_character(g) for e in edges for g in e.stabilizer()}
            {-1, 1}
        """
        g = self._orbits.group(element)
        if g not in self._signs:
            raise ValueError("the element does not keep the cell")
        return ZZ(self._signs[g])

    def boundary(self) -> list[tuple[Integer, Element, CellOrbit]]:
        r"""
        Return the oriented boundary of the cell.

        OUTPUT:

        A list of triples ``(sign, g, face)``. Each ``face`` is one of the complex's
        :meth:`~CellComplex.cells` of the dimension below, and ``g`` is an element of the group. The
        boundary is the sum of ``sign`` times the image of ``face`` under ``g``.

        EXAMPLES:

        The edge of the modular group joins two translates of the only vertex::

            sage: from sage_vahlen import *
            sage: X = VahlenGroup(1).cell_complex()
            sage: [(sign, face in X.cells(0)) for sign, g, face in X.cells(1)[0].boundary()]
            [(-1, True), (1, True)]
        """
        orbits = self._orbits
        found = []
        for sign, g, lower in orbits.cover.boundary(self._cell):
            # The term is the image of ``lower`` under u g, where u is this cell's representative.
            # The coset of u g also contains v s, where v is the representative of ``face``. So
            # u g (v s)^-1 lies in the subgroup, and takes ``face`` to the term up to the sign of s.
            coset = int(orbits.module.permutation(g)[self._coset])
            face, sign_of_s, s = orbits.orbit_of_coset(lower)[coset]
            element = self._representative() * g.element * ~(face._representative() * s.element)
            found.append((ZZ(sign * sign_of_s), orbits.embedding.project(element), face))
        return found


class CellComplex(SageObject):
    r"""
    A contractible complex on which a group acts with finite stabilizers and finitely many orbits.

    Its cells are dual to the faces of the ambient group's tiling that do not lie at infinity: there
    is a vertex for each tile, an edge for each facet between two tiles, and so on. Get it from the
    method ``cell_complex`` of a group.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: BianchiGroup(2).gamma0(3).cell_complex()
        Cell complex of Gamma_0(3) in SL_2(Z[sqrt(-2)]) with (..., ...) orbits of cells
    """

    def __init__(self, homology: GroupHomology) -> None:
        self._homology = homology
        self._orbits = _SubgroupCells(homology)

    def __reduce__(self) -> Recipe:
        return _load_cell_complex, (self._homology.group,)

    def _repr_(self) -> str:
        return f"Cell complex of {self._homology.group} with {self.f_vector()} orbits of cells"

    def dimension(self) -> Integer:
        r"""
        Return the largest dimension of a cell.

        OUTPUT:

        An integer. It is less than the dimension of the space if all vertices of the tiling lie at
        infinity.

        EXAMPLES:

        `GL_3(\ZZ)` acts on a space of dimension 5::

            sage: from sage_vahlen import *
            sage: unit_group(MatrixSpace(ZZ, 3)).cell_complex().dimension()
            3
        """
        dimensions = range(self._homology.dimension() + 1)
        return ZZ(max(d for d in dimensions if self._orbits.cover.orbits(d)))

    def cells(self, dimension: object) -> list[CellOrbit]:
        r"""
        Return one cell from each orbit of the group on the cells of a dimension.

        INPUT:

        - ``dimension`` -- a non-negative integer

        OUTPUT: a list of :class:`CellOrbit`, which is empty above the :meth:`dimension`

        EXAMPLES:

        The subgroup has index 12, and the stabilizer of the vertex swaps its cosets in pairs::

            sage: from sage_vahlen import *
            sage: len(VahlenGroup(1).gamma0(11).cell_complex().cells(0))
            6
        """
        return self._orbits.cells(int(integer(dimension, "the dimension", least=0)))

    def f_vector(self) -> tuple[Integer, ...]:
        r"""
        Return the number of orbits of cells in each dimension.

        OUTPUT: a tuple of integers, for the dimensions from 0 to :meth:`dimension`

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: unit_group(MatrixSpace(ZZ, 3)).cell_complex().f_vector()
            (1, 1, 2, 1)
        """
        return tuple(ZZ(len(self.cells(d))) for d in range(self.dimension() + 1))

    def chain_complex(self) -> ChainComplex:
        r"""
        Return the rational chain complex of the quotient of this complex by the group.

        OUTPUT:

        One of Sage's chain complexes over `\QQ`, with a differential of degree `-1`. It has a basis
        element for each orbit of cells whose stabilizer keeps the orientation. Its homology is the
        rational homology of the group.

        EXAMPLES:

        The modular curve `Y_0(11)` is a torus with two punctures::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).gamma0(11).cell_complex().chain_complex().betti(1)
            3
        """
        # ``None`` selects the complex of the cells, and ``False`` the group rather than its cusps.
        chains = self._homology.chains(None, self._orbits.module, QQ, False)
        differentials = {}
        for degree in range(self.dimension() + 2):
            # Sage's differentials act on columns.
            on_columns = chains.boundary(degree).transpose()
            rows = on_columns.dictionaries()
            entries = {(i, j): value for i, row in enumerate(rows) for j, value in row.items()}
            differentials[degree] = matrix(QQ, *on_columns.shape, entries, sparse=True)
        return ChainComplex(differentials, degree_of_differential=-1)


def _load_cell_complex(group: Given) -> CellComplex:
    """Rebuild a saved cell complex. Stored files name this function."""
    return group.cell_complex()

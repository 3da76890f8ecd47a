r"""
A free resolution of `\ZZ` over the group ring of a finite group, with a contracting homotopy.

Think of the translates of the free generators as the *cells* of a contractible complex. The cell 0
of degree 0 is the base vertex, and has no partner. Every other cell gets one *partner*: either a
cell in its own boundary (it is then *paired downwards*), or a cell of the next degree in whose
boundary it lies. This is a discrete vector field. Following it *fills* any cycle, that is, finds a
chain with that boundary.

To build the next degree, we take a cell that has no partner yet and close it up to a cycle. That
cycle becomes the boundary of a new generator, whose translates are partners for many more cells.
The *faces* of a cell are the cells in its boundary.

The group is given by its multiplication table, in which element 0 is the identity. In each degree,
cell ``j * order + s`` is generator ``j`` multiplied on the left by element ``s``. ``extension.py``
combines these resolutions for larger groups, and ``wall.py`` uses them for stabilizers of cells.

REFERENCES:

- G. Ellis, *Computing group resolutions*
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from heapq import heapify, heappop, heappush

import numpy as np

from ..finite.orbits import closure
from ..linear.matrices import Array
from ..support.errors import VerificationError
from ..support.progress import Progress
from .resolution import add_to

#: A chain: the nonzero coefficient of each cell.
Cells = dict[int, int]
#: Maps each cell whose partner has the next degree to (time, partner, sign). The time is the number
#: of pairs that were made before, and the sign is the coefficient, 1 or -1, of the cell in the
#: boundary of its partner.
_Partners = dict[int, tuple[int, int, int]]
#: About this many cycles compete to be the next boundary. More give shorter ones, but take longer.
_CANDIDATES = 40


class FiniteResolution(ABC):
    """
    A resolution with one generator in degree 0, for the group in which ``table[s, t]`` is `s t`.

    Each degree is built when it is first needed.
    """

    def __init__(self, table: Array) -> None:
        self.order = len(table)
        #: The multiplication table as lists, in which single entries are quicker to look up.
        self.products = table.tolist()
        #: For each degree that is built, the boundary of each generator.
        self._boundaries: list[list[Cells]] = [[{}]]

    def boundaries(self, degree: int) -> list[Cells]:
        """Return the boundary of each free generator of this degree."""
        while len(self._boundaries) <= degree:
            self._boundaries.append(self.extend(len(self._boundaries)))
        return self._boundaries[degree]

    def boundary(self, degree: int, cell: int) -> list[tuple[int, int]]:
        """Return the boundary of a cell of a degree that is built, as pairs (face, coefficient)."""
        order = self.order
        generator, element = divmod(cell, order)
        left_product = self.products[element]
        return [
            (face - face % order + left_product[face % order], coefficient)
            for face, coefficient in self._boundaries[degree][generator].items()
        ]

    @abstractmethod
    def extend(self, degree: int) -> list[Cells]:
        """Choose the generators of the first degree that is missing; return their boundaries."""

    @abstractmethod
    def fill(self, degree: int, cycle: Cells) -> Cells:
        """
        Return a chain whose boundary is ``cycle``, which has this degree.

        In degree 0, the caller must give a cycle whose coefficients sum to 0.
        """


class PairedResolution(FiniteResolution):
    """The resolution whose contracting homotopy is a pairing of cells; see the header."""

    def __init__(self, table: Array) -> None:
        super().__init__(table)
        self._table = table
        #: For each degree, the cells whose partners have the next degree.
        self._partners: dict[int, _Partners] = {}

    def fill(self, degree: int, cycle: Cells) -> Cells:
        """
        Return a chain whose boundary is ``cycle``.

        We remove a cell from the cycle by subtracting the boundary of its partner. That brings in
        only cells that were paired earlier, so taking the latest cell first treats each cell once.
        What remains has only cells that are paired downwards, or the base vertex. No such chain
        but 0 is a boundary, so a remainder is an error.
        """
        self.boundaries(degree + 1)  # This finds the partners.
        partners = self._partners[degree]
        remainder = dict(cycle)
        filling: Cells = {}
        latest_first = [(-partners[cell][0], cell) for cell in remainder if cell in partners]
        heapify(latest_first)
        while latest_first:
            _, cell = heappop(latest_first)
            if cell not in remainder:
                continue
            _, partner, sign = partners[cell]
            filling[partner] = coefficient = remainder[cell] * sign
            faces = self.boundary(degree + 1, partner)
            for face, _ in faces:
                if face not in remainder and face in partners:
                    heappush(latest_first, (-partners[face][0], face))
            # Subtract that multiple of the boundary. Cells whose coefficient becomes 0 drop out.
            add_to(remainder, faces, -coefficient)
        if remainder:
            raise VerificationError("a cycle of a finite group could not be filled")
        return filling

    def _cycle_through(self, degree: int, cell: int) -> Cells:
        """
        Return a cycle that has the unpaired ``cell`` with the coefficient 1.

        Its other cells are paired downwards, or in degree 0 its other cell is the base vertex.
        """
        if not degree:
            return {cell: 1, 0: -1}
        filling = self.fill(degree - 1, dict(self.boundary(degree, cell)))
        return {cell: 1} | {other: -coefficient for other, coefficient in filling.items()}

    def _next_cycle(self, degree: int, unpaired: Array, earlier: list[Cells]) -> Cells:
        """
        Choose a cycle through one of the ``unpaired`` cells, as the boundary of a new generator.

        ``earlier`` has the cycles that have been chosen in this degree. In a positive degree, the
        shortest of some candidates is taken.
        """
        candidates = unpaired[:: max(1, len(unpaired) // _CANDIDATES)].tolist()
        if degree:
            cycles = (self._cycle_through(degree, cell) for cell in candidates)
            return min(cycles, key=lambda cycle: sum(map(abs, cycle.values())))
        # In degree 0 a cycle is s - 1 for an element s, so its cells are s and 0. These elements
        # must generate the group. Few are needed if each enlarges the subgroup as much as it can.
        chosen = [max(cycle) for cycle in earlier]

        def subgroup_order(candidate: int) -> int:
            generators = [*chosen, candidate]
            return len(closure([0], lambda x: [self.products[x][g] for g in generators]))

        return self._cycle_through(0, max(candidates, key=subgroup_order))

    def _pair_off(
        self,
        generator: int,
        faces: Array,
        coefficients: list[int],
        is_unpaired: Array,
        partners: _Partners,
    ) -> None:
        """
        Pair each translate of a generator with its only unpaired face, if it has just one and the
        coefficient of that face is 1 or -1. This updates ``is_unpaired`` and ``partners``.

        Row ``s`` of ``faces`` holds the faces of the translate by ``s``, in the order of
        ``coefficients``.
        """
        is_free_face = is_unpaired[faces]
        elements = np.flatnonzero(is_free_face.sum(axis=1) == 1)
        columns = is_free_face[elements].argmax(axis=1)
        for element, column in zip(elements.tolist(), columns.tolist()):
            if abs(coefficients[column]) != 1:
                continue
            face = int(faces[element, column])
            # An earlier translate in this loop may have taken the face.
            if is_unpaired[face]:
                is_unpaired[face] = False
                partner = generator * self.order + element
                partners[face] = len(partners), partner, coefficients[column]

    def extend(self, degree: int) -> list[Cells]:
        """
        Add generators of this degree, and return their boundaries.

        Afterwards every cell of the degree below has a partner, except for the base vertex.
        """
        below, order = degree - 1, self.order
        # The cells that are paired downwards need no partner, and neither does the base vertex.
        is_unpaired = np.ones(len(self._boundaries[below]) * order, bool)
        if below:
            is_unpaired[[partner for _, partner, _ in self._partners[below - 1].values()]] = False
        else:
            is_unpaired[0] = False

        partners: _Partners = {}
        boundaries: list[Cells] = []
        translates: list[tuple[Array, list[int]]] = []
        progress = Progress(f"resolving a group of order {order}, degree {degree}")
        # The new cycle has just one unpaired cell, with the coefficient 1. So each round pairs off
        # at least that cell, and the loop ends.
        while is_unpaired.any():
            cycle = self._next_cycle(below, np.flatnonzero(is_unpaired), boundaries)
            boundaries.append(cycle)
            cells = np.array(list(cycle))
            # Row s has the cells of the cycle, moved by the element s.
            moved_cells = cells - cells % order + self._table[:, cells % order]
            translates.append((moved_cells, list(cycle.values())))
            # A new pair can leave another translate with a single unpaired face, so repeat.
            pairs_before = -1
            while pairs_before < len(partners):
                progress(len(partners))
                pairs_before = len(partners)
                for generator, (faces, coefficients) in enumerate(translates):
                    self._pair_off(generator, faces, coefficients, is_unpaired, partners)
        self._partners[below] = partners
        return boundaries

"""
The elements of a group that take the base point `p_0` to a given point, by a plain enumeration.

The group acts on an integer lattice, and `p_0` is a chosen vector in it. An element that takes
`p_0` to `p` is a *lift* of `p`. ``cell_proof.py`` must show that `p_0` has no lifts but the known
ones (its step 1), and that the other lattice points of a Dirichlet cell have none at all (step 4).

An element is a matrix with two columns; in some groups, such as those of quaternions, the whole
element counts as a single column. It lies in an order, the group's *ring*, and a column is given by
its integer coordinates there. Each column of a lift of `p` solves an equation `Q_p(x) = c`, for a
positive definite *form* `Q_p` that ``equations.py`` gives. We list the finitely many *solutions*,
put them together as the columns of an element, and ask the group whether it contains that element.

Not every first column need be tried. Let `S` be a subgroup that fixes `p_0`, and let its elements
have `n` different first columns. If `g` is a lift of `p`, so is every element of `gS`, and these
have `n` different first columns too. So if any `n - 1` solutions are not tried as first columns,
one of these lifts is still found.

Of the helpers from ``integers.py``, ``product`` is the exact product of matrices, ``rows`` gives
the rows of an array as tuples, and ``divided`` returns quotients and remainders.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from sage.all import QQ, ZZ, matrix

from ..algebra.matrices import Entries
from ..groups.hyperbolic import HyperbolicGroup
from ..support.kinds import Element
from ..support.progress import Progress
from .equations import ColumnEquations
from .integers import Array, Vector, array, divided, numerator, orbit, product, rows


class Lifts:
    """
    The search for lifts in ``group``.

    ``stabilizer`` has the elements of the subgroup `S`, and ``generators`` generate `S`.
    """

    def __init__(
        self, group: HyperbolicGroup, stabilizer: set[Element], generators: Sequence[Element]
    ) -> None:
        """Solve the equations at the base point, and read the group's congruences."""
        self._group = group
        self._ring = group._model.ring
        self._stabilizer = stabilizer
        self._generators = generators
        self._progress = Progress("testing elements")
        self._one = self.coordinates([group.one().entries()])[0]
        self.equations = ColumnEquations(group._model, self._one)
        # The positions of the coordinates of the two columns. The second may have none.
        self._first, self._second = (*self.equations.columns, np.arange(0))[:2]

        base = array(group._model.space.base)
        self._base_solutions = self.equations.solutions(base)
        self._base_cusp_count = len(self.equations.cusp_vectors(base))
        #: The `n` different first columns of the elements of `S`.
        self._stabilizer_columns = self._orbit(self._one[self._first])

        # A congruence subgroup lies in 1 + J, for a lattice J in the ring. The *residue* of a row
        # of coordinates is its product with ``_residues`` modulo ``_modulus``, and is 0 exactly for
        # the rows in J. For other groups every residue is 0.
        self._residues = np.zeros((len(self._one), 1), dtype=np.int64)
        self._modulus = 1
        # The form at g p_0 takes x to the value of the base point's form at g^-1 x. So if g is 1
        # modulo m, the two forms are congruent modulo m times the gcd of their entries.
        self._form_modulus = int(np.gcd.reduce(self.equations.base_form.ravel()))
        description = group._description()
        if description["family"] == "congruence":
            lattice = matrix(QQ, description["lattice"]).change_ring(ZZ)
            # The inverse of the basis of J, as an integer matrix and its denominator.
            self._residues, self._modulus = numerator(~lattice)
            self._form_modulus *= int(lattice.gcd())

    def coordinates(self, elements: Iterable[Entries]) -> Array:
        """Return the integer coordinates of elements of the ring, one row for each."""
        # The common denominator, which ``numerator`` returns second, is 1.
        return numerator(self._ring.coordinates(elements))[0]

    def _entries(self, first: Iterable[int], second: Iterable[int] = ()) -> Entries:
        """Return the element of the ring with these columns. A missing second column is 0."""
        coordinates = [0] * len(self._one)
        for position, value in (*zip(self._first, first), *zip(self._second, second)):
            coordinates[position] = int(value)
        return self._ring.element(coordinates)

    def _orbit(self, column: Array) -> set[Vector]:
        """Return the images of a column under multiplication by `S` from the left."""
        multiply = self._ring.arithmetic.multiply
        images = orbit(
            [self._entries(column)], lambda x: [multiply(s.entries(), x) for s in self._generators]
        )
        return set(rows(self.coordinates(images)[:, self._first]))

    def _elements(self, firsts: Array, solutions: Array) -> Iterator[Element]:
        """Yield the group elements with a first column in ``firsts``, a second in ``solutions``."""
        # If elements have one column, the only second column is the empty one.
        seconds = solutions if len(self._second) else solutions[:1, :0]

        # The residues of the two columns must add up to that of 1, which rules out most pairs.
        _, residues = divided(product(seconds, self._residues[self._second]), self._modulus)
        by_residue = defaultdict(list)
        for second, residue in zip(rows(seconds), rows(residues)):
            by_residue[residue].append(second)
        wanted = product(self._one, self._residues) - product(firsts, self._residues[self._first])

        for first, residue in zip(rows(firsts), rows(divided(wanted, self._modulus)[1])):
            for second in by_residue[residue]:
                self._progress()
                entries = self._entries(first, second)
                # ``violation`` is None if the norm is right. That is quicker than the full test.
                if self._ring.arithmetic.violation(entries) is None and entries in self._group:
                    yield self._group(entries, check=False)

    def missing_from_stabilizer(self) -> Element | None:
        """Return an element outside `S` that fixes the base point, or ``None`` if there is none."""
        # If g is such an element, so is s g for each s in S. So one first column from each orbit of
        # S will do.
        firsts = [self._one[self._first]]
        seen = set(self._stabilizer_columns)
        for column, key in zip(self._base_solutions, rows(self._base_solutions)):
            if key not in seen:
                firsts.append(column)
                seen |= self._orbit(column)
        found = self._elements(array(firsts), self._base_solutions)
        return next((g for g in found if g not in self._stabilizer), None)

    def resembles_base(self, point: Array) -> bool:
        """
        Return whether ``point`` has as many cusp vectors as the base point.

        The *cusp vectors* of a point are the lattice vectors of square 0 that have a certain fixed
        product with it, so every isometry of the lattice keeps their number. If the answer is
        ``False``, then neither the point nor its image under any such isometry has a lift.
        """
        return len(self.equations.cusp_vectors(point)) == self._base_cusp_count

    def lift(self, point: Array) -> Element | None:
        """Return an element that takes the base point to ``point``, or ``None`` if none does."""
        # A point with a lift has a form congruent to the base point's, and as many solutions.
        difference = self.equations.form(point) - self.equations.base_form
        if divided(difference, self._form_modulus)[1].any():
            return None
        solutions = self.equations.solutions(point)
        if len(solutions) != len(self._base_solutions):
            return None
        # Leave out n - 1 first columns, as the module's header allows.
        firsts = solutions[len(self._stabilizer_columns) - 1 :]
        return next(self._elements(firsts, solutions), None)

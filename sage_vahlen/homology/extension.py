"""
The resolution of a large finite group, from those of a normal subgroup and of the quotient.

This is the twisted tensor product of C. T. C. Wall, *Resolutions for extensions of groups*. It has
more generators than Ellis's method in ``finite.py`` finds, but their boundaries stay short, where
his grow with the order of the group. :func:`finite_resolution` chooses between the two methods for
the stabilizers in ``wall.py``. (Ellis's method adds a generator for one unfilled cycle at a time.)

A *generator* is a free generator of a resolution. A generator for the whole group is a pair of one
for the quotient and one for the subgroup, and is said to lie *over* the first. To *fill* a cycle is
to find a chain with that boundary. A chain (``Cells``) is a dictionary from integer keys to
coefficients.

A group is given by its multiplication table, an array in which the element 0 is the identity. As in
``finite.py``, the key ``j * order + s`` of a chain stands for generator ``j`` moved by ``s``.
"""

from __future__ import annotations

from functools import lru_cache
from itertools import islice

import numpy as np

from ..linear.matrices import Array
from ..support.errors import VerificationError
from ..support.memoize import memoized
from ..support.progress import Progress
from .finite import Cells, FiniteResolution, PairedResolution
from .resolution import add_to

#: The order up to which Ellis's method is used directly. A larger group is split if it can be.
_SMALL_ORDER = 100
#: The number of normal subgroups that the search tries to enlarge, before it takes the best so far.
_MAX_NORMAL_SUBGROUPS = 60
#: The number of multiplication tables whose resolutions are kept. Others are resolved again.
_CACHED_RESOLUTIONS = 256

#: The triple (p, i, j) pairs generator i of the quotient in degree p with generator j of the normal
#: subgroup. The degree of j is the total degree less p.
_Generator = tuple[int, int, int]


def _generated_subgroup(table: Array, elements: Array) -> tuple[int, ...]:
    """Return the sorted elements of the subgroup that some elements generate."""
    # Take all products of two elements, until that gives nothing new.
    group = np.union1d(elements, [0])
    while True:
        products = table[np.ix_(group, group)].ravel()
        larger = np.flatnonzero(np.bincount(products))
        if len(larger) == len(group):
            return tuple(group.tolist())
        group = larger


def _balanced_normal_subgroup(table: Array) -> tuple[int, ...]:
    """Return a normal subgroup whose order is near its index. It may be trivial or everything."""
    order = len(table)
    # The inverse of an element is the column in which its row has the identity, 0.
    inverses = table.argmin(axis=1)
    # Each conjugacy class, named by its least element, generates a normal subgroup. Before the
    # minimum is taken, the entry (g, x) is g x g^-1.
    class_of = table[table, inverses[:, None]].min(axis=0)
    seen = {_generated_subgroup(table, np.flatnonzero(class_of == x)) for x in np.unique(class_of)}
    small = [group for group in seen if len(group) ** 2 < order]
    # Products of those that are too small give more. The loop also visits what it appends.
    found = sorted(seen)
    for group in islice(found, _MAX_NORMAL_SUBGROUPS):
        if len(group) ** 2 < order:
            for other in small:
                product = _generated_subgroup(table, np.array([*group, *other]))
                if product not in seen:
                    seen.add(product)
                    found.append(product)
    return min(found, key=lambda group: (max(len(group), order // len(group)), group))


@lru_cache(_CACHED_RESOLUTIONS)
def _resolution(entries: bytes, order: int) -> FiniteResolution:
    """Resolve the group whose table is given as bytes, which can be the key of a cache."""
    table = np.frombuffer(entries, np.int32).reshape(order, order)
    if order > _SMALL_ORDER:
        normal = _balanced_normal_subgroup(table)
        if 1 < len(normal) < order:
            return TwistedResolution(table, np.array(normal))
    return PairedResolution(table)


def finite_resolution(table: Array) -> FiniteResolution:
    """Return a free resolution of the group with this multiplication table."""
    return _resolution(table.astype(np.int32).tobytes(), len(table))


class TwistedResolution(FiniteResolution):
    """The resolution of the group ``table``, from the sorted elements of a ``normal`` subgroup."""

    def __init__(self, table: Array, normal: Array) -> None:
        """Number the cosets of the normal subgroup, and resolve the subgroup and the quotient."""
        super().__init__(table)
        # Each coset is represented by its least element.
        lifts, coset_of = np.unique(table[:, normal].min(axis=1), return_inverse=True)
        #: Entry ``[c][n]`` is the representative of the coset c times element n of the subgroup.
        self._elements: list[list[int]] = table[np.ix_(lifts, normal)].tolist()
        #: For each element of the group, its c and n.
        self._factors = {
            element: (c, n) for c, row in enumerate(self._elements) for n, element in enumerate(row)
        }
        self._quotient = finite_resolution(coset_of[table[np.ix_(lifts, lifts)]])
        self._normal = finite_resolution(np.searchsorted(normal, table[np.ix_(normal, normal)]))

    @memoized()
    def _generators(self, degree: int) -> list[_Generator]:
        """Return the generators of this total degree. Their positions are their numbers."""
        # ``boundaries(p)`` lists the boundary of each generator in degree p, and so counts them.
        return [
            (p, i, j)
            for p in range(degree + 1)
            for i in range(len(self._quotient.boundaries(p)))
            for j in range(len(self._normal.boundaries(degree - p)))
        ]

    @memoized()
    def _first_keys(self, degree: int) -> dict[_Generator, int]:
        """Return the key of each generator itself. That of its translate by s is larger by s."""
        return {generator: k * self.order for k, generator in enumerate(self._generators(degree))}

    def _from_normal(self, degree: int, p: int, i: int, coset: int, chain: Cells) -> Cells:
        """
        Return the product of a chain of the subgroup with one basis element of the quotient.

        That is generator ``i`` in degree ``p``, moved by ``coset``. The total degree is ``degree``.
        """
        first_keys = self._first_keys(degree)
        elements = self._elements[coset]
        found = {}
        for key, value in chain.items():
            j, n = divmod(key, self._normal.order)
            found[first_keys[p, i, j] + elements[n]] = value
        return found

    def _from_quotient(self, degree: int, chain: Cells) -> Cells:
        """Return a lift to the group of a chain of the quotient in this degree."""
        first_keys = self._first_keys(degree)
        found = {}
        for key, value in chain.items():
            i, coset = divmod(key, self._quotient.order)
            found[first_keys[degree, i, 0] + self._elements[coset][0]] = value
        return found

    def extend(self, degree: int) -> list[Cells]:
        """Return the boundaries of the generators in this degree, which is the next one."""
        found: list[Cells] = []
        progress = Progress(f"resolving a group of order {self.order}, degree {degree}")
        for p, i, j in self._generators(degree):
            progress(len(found))
            # Start with the boundary in the subgroup, or failing that, the one in the quotient.
            if p < degree:
                boundary = self._normal.boundaries(degree - p)[j]
                # Coset 0 is the subgroup itself.
                start = self._from_normal(degree - 1, p, i, 0, boundary)
            else:
                start = self._from_quotient(degree - 1, self._quotient.boundaries(p)[i])
            # A boundary must be a cycle, so add terms until its own boundary is zero.
            found.append(self._corrected(degree - 1, start, {}))
        return found

    def _fill_in_subgroup(self, degree: int, error: Cells, p: int) -> Cells:
        """
        Fill the part of ``error`` over each basis element of the quotient in degree ``p``.

        Each part must be a cycle of the subgroup's resolution, and the error must have nothing over
        higher degrees of the quotient. The result has the total degree ``degree``.
        """
        generators = self._generators(degree - 1)
        parts: dict[tuple[int, int], Cells] = {}
        for key, value in error.items():
            quotient_degree, i, j = generators[key // self.order]
            if quotient_degree > p:
                raise VerificationError("a cycle of a finite group could not be filled")
            if quotient_degree == p:
                coset, n = self._factors[key % self.order]
                parts.setdefault((i, coset), {})[j * self._normal.order + n] = value
        filling: Cells = {}
        for (i, coset), part in parts.items():
            filled = self._normal.fill(degree - 1 - p, part)
            filling |= self._from_normal(degree, p, i, coset, filled)
        return filling

    def _corrected(self, degree: int, chain: Cells, boundary: Cells) -> Cells:
        """
        Return ``chain``, of this degree, with terms added so that it has this ``boundary``.

        The caller must ensure that this holds already in the quotient's resolution: there, the
        image of ``boundary`` must be the boundary of the image of ``chain``.
        """
        corrected = dict(chain)
        error = dict(boundary)
        step = chain
        # ``error`` is the wanted boundary minus the present one. Each step removes the error over
        # one degree p of the quotient, and otherwise changes it only over lower degrees.
        for p in range(degree - 1, -1, -1):
            for key, value in step.items():
                add_to(error, self.boundary(degree, key), -value)
            step = self._fill_in_subgroup(degree, error, p)
            add_to(corrected, step.items(), 1)
        return corrected

    def fill(self, degree: int, cycle: Cells) -> Cells:
        """Fill the image of the cycle in the quotient's resolution, lift that, and correct it."""
        generators = self._generators(degree)
        in_quotient: Cells = {}
        for key, value in cycle.items():
            p, i, _ = generators[key // self.order]
            if p == degree:
                coset, _ = self._factors[key % self.order]
                add_to(in_quotient, [(i * self._quotient.order + coset, 1)], value)
        self.boundaries(degree + 1)  # The correction needs these to be known.
        start = self._from_quotient(degree + 1, self._quotient.fill(degree, in_quotient))
        return self._corrected(degree + 1, start, cycle)

"""
The homology of two large sparse matrices that act on rows: cycles modulo boundaries.

A chain is a row vector. It is a cycle if the matrix ``outgoing`` kills it, so each column of that
matrix is a *condition* for being a cycle. The rows of the matrix ``incoming`` span the boundaries.

A pivot 1 or -1 can be used over every ring, and these matrices are full of them. A pivot among the
conditions *determines* one coordinate of a cycle from the others. A pivot among the boundaries
*clears* one coordinate: adding a boundary makes it zero. The few coordinates that are neither
determined nor cleared form the *core*, and dense linear algebra is needed only for the core.

``chains.py`` makes a :class:`Subquotient` for each degree of homology and cohomology.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy
from sage.all import QQ, ZZ, FreeModule, Integer, matrix

from ..linear._elimination import eliminate_units
from ..linear.matrices import Array
from ..linear.smith import cokernel
from ..support.kinds import Algebra, SageMatrix
from ..support.progress import Progress

#: An array whose entries are all below this is stored in 64 bits, with room to spare for sums. Any
#: other array holds Python's integers.
_SMALL_ENTRY = 2**40
#: A computation in 64 bits is safe if all its values stay below this. Otherwise it needs Python's
#: integers.
MACHINE_LIMIT = 2**62

#: A sparse row, as a dictionary from columns to entries.
Row = dict[int, int]
#: In the order of elimination, the column of each pivot and the row in which it is 1 or -1.
Pivots = list[tuple[int, Row]]


def to_array(m: SageMatrix) -> Array:
    """Return a matrix as an array of Python's integers, or if need be of Sage's rationals."""
    is_integral = m.base_ring() is not QQ or m.denominator() == 1
    entries = np.empty(m.nrows() * m.ncols(), object)
    entries[:] = list(map(int, m.list())) if is_integral else m.list()
    return entries.reshape(m.dimensions())


def to_matrix(ring: Algebra, entries: Array) -> SageMatrix:
    """Return an array as a matrix of Sage over this ring."""
    return matrix(ring, *entries.shape, entries.ravel().tolist())


def largest(entries: Array) -> int:
    """Return the largest absolute value of an entry, or 0 for an empty array."""
    return int(np.abs(entries).max(initial=0))


def _narrowed(entries: Array) -> Array:
    """Return the array with 64-bit entries if all are small integers, and with objects if not."""
    if entries.dtype == object:
        is_small = all(type(x) is int and abs(x) < _SMALL_ENTRY for x in entries.flat)
    else:
        is_small = largest(entries) < _SMALL_ENTRY
    return entries.astype(np.int64 if is_small else object, copy=False)


@dataclass
class Sparse:
    """A matrix with ``values[k]`` at ``(rows[k], columns[k])``. Values in one position add up."""

    shape: tuple[int, int]
    rows: Array
    columns: Array
    values: Array

    def transpose(self) -> Sparse:
        return Sparse(self.shape[::-1], self.columns, self.rows, self.values)

    def with_zero_columns(self, columns: list[int]) -> Sparse:
        """Return the matrix of the same shape in which these columns are zero."""
        kept = ~np.isin(self.columns, columns)
        return Sparse(self.shape, self.rows[kept], self.columns[kept], self.values[kept])

    def in_machine_integers(self, modulus: int = 0) -> Array | None:
        """
        Return the matrix as one of SciPy, or ``None`` if its entries are not all small integers.

        If ``modulus`` is not 0, the entries may be replaced by smaller ones that are congruent.
        """
        values = self.values
        if modulus and values.dtype == object:
            values = (values + modulus // 2) % modulus - modulus // 2
        values = _narrowed(values)
        if values.dtype == object:
            return None
        found = scipy.sparse.csr_matrix((values, (self.rows, self.columns)), self.shape)
        found.eliminate_zeros()
        return found

    def dictionaries(self) -> list[Row]:
        """Return the rows of the matrix."""
        found: list[Row] = [{} for _ in range(self.shape[0])]
        for i, j, value in zip(self.rows.tolist(), self.columns.tolist(), self.values.tolist()):
            found[i][j] = found[i].get(j, 0) + value
        return found

    def eliminate(self, modulus: int) -> tuple[Pivots, list[Row]]:
        """
        Run Gaussian elimination with pivots 1 and -1, and return the pivots and the other rows.

        Those rows are zero in the columns of the pivots. The result is valid modulo ``modulus``,
        which may be 0. A matrix with large entries or fractions gets no pivots.
        """
        rows = self.in_machine_integers(modulus)
        if rows is None:
            return [], self.dictionaries()
        progress = Progress("homology, pivots")
        width = self.shape[1]
        # The compiled routine takes the three arrays of SciPy's compressed rows: the column of each
        # entry, its value, and the position at which each row starts.
        return eliminate_units(
            width,
            rows.indices.astype(np.intc),
            rows.data.astype(np.longlong),
            rows.indptr.astype(np.longlong),
            lambda done: progress(done, width),
        )


def _dense(ring: Algebra, rows: list[Row], columns: list[int] | None = None) -> SageMatrix:
    """Return some columns of sparse rows as a matrix of Sage, by default all that are in use."""
    if columns is None:
        columns = sorted(set[int]().union(*rows))
    entries = [row.get(j, 0) for row in rows for j in columns]
    return matrix(ring, len(rows), len(columns), entries)


def _rank(m: SageMatrix) -> int:
    """Return the rank, by an algorithm whose answer is certain."""
    if m.base_ring().characteristic() or not m:
        return int(m.rank())
    # Sage's own choice of algorithm in characteristic 0 may be a randomised one.
    return int((m * m.denominator()).change_ring(ZZ).rank(algorithm="flint"))


def _right_kernel(m: SageMatrix) -> SageMatrix:
    """Return a basis of the right kernel over a prime field, as rows. Over QQ they are integral."""
    field = m.base_ring()
    reduced = m.echelon_form()
    pivots = reduced.pivots()
    free_columns = sorted(set(range(m.ncols())) - set(pivots))
    basis = matrix(field, len(free_columns), m.ncols())
    # Each free column gives the solution that is zero in the other free columns.
    for i, j in enumerate(free_columns):
        values = [-reduced[k, j] for k in range(len(pivots))]
        scale = field(matrix(QQ, [values]).denominator() if field is QQ else 1)
        basis[i, j] = scale
        for pivot, value in zip(pivots, values):
            basis[i, pivot] = value * scale
    return basis


class Subquotient:
    """
    The kernel of ``outgoing`` modulo the image of ``incoming``, over ZZ or a prime field.

    Both matrices act on rows, and the product of ``incoming`` and ``outgoing`` must be zero.
    """

    def __init__(self, incoming: Sparse, outgoing: Sparse, ring: Algebra) -> None:
        self.ring = ring
        self._modulus = int(ring.characteristic())
        self._size = outgoing.shape[0]
        # The pivots among the conditions, and the conditions that remain without a pivot.
        self._determined, self._conditions = outgoing.transpose().eliminate(self._modulus)
        #: The incoming map, with zeros in the determined coordinates. A boundary is a cycle, so it
        #: vanishes if its other coordinates do. This map thus has the same kernel, and the homology
        #: of the next degree can use it as a sparser outgoing map.
        self.incoming = incoming.with_zero_columns([j for j, _ in self._determined])

    @cached_property
    def _cleared(self) -> tuple[Pivots, list[Row]]:
        """The pivots among the boundaries, and the boundaries that remain as relations."""
        return self.incoming.eliminate(self._modulus)

    @cached_property
    def _core(self) -> list[int]:
        """The coordinates that are neither determined nor cleared."""
        gone = {j for j, _ in (*self._determined, *self._cleared[0])}
        return [j for j in range(self._size) if j not in gone]

    def dimension(self) -> int:
        """Return the dimension. The ring must be a field."""
        # Every class has a cycle that is zero in the cleared coordinates, and its core determines
        # that cycle. So the homology is the solutions on the core, modulo the remaining relations.
        conditions = _rank(_dense(self.ring, self._conditions, self._core))
        relations = _rank(_dense(self.ring, self._cleared[1]))
        return len(self._core) - conditions - relations

    @cached_property
    def invariants(self) -> tuple[Integer, ...]:
        """The invariant factors over the integers, with a 0 for each infinite cyclic factor."""
        # First find the invariant factors of all chains modulo the boundaries. That group has the
        # same torsion as the homology, since the chains modulo the cycles are free.
        if (rows := self.incoming.in_machine_integers()) is not None:
            # The result has a 0 for each infinite cyclic factor.
            factors = list(cokernel(rows))
        else:
            m = _dense(ZZ, self.incoming.dictionaries(), list(range(self._size)))
            factors = [d for d in m.elementary_divisors() if d]
            factors += [0] * (self._size - len(factors))
        # The free rank of that group exceeds the homology's by the rank of the outgoing map.
        rank = factors.count(0) - len(self._determined) - _rank(_dense(QQ, self._conditions))
        return (*(ZZ(d) for d in factors if d > 1), *[ZZ.zero()] * rank)

    def _extended(self, pivots: Pivots, on_core: SageMatrix) -> Array:
        """
        Extend each row of ``on_core`` to a vector that the rows of ``pivots`` annihilate.

        The result has these vectors as columns. They are zero outside the core and the pivots.
        """
        table = np.zeros((self._size, on_core.nrows()), object)
        table[self._core] = to_array(on_core).T
        progress = Progress("homology, bases")
        # This is back substitution. A pivot is its own inverse, and ``table[column]`` is still zero
        # when the sum over the row is taken.
        for done, (column, row) in enumerate(reversed(pivots) if table.size else ()):
            progress(done, len(pivots))
            values = -row[column] * (np.array(list(row.values()), object) @ table[list(row)])
            table[column] = values % self._modulus if self._modulus else values
        return _narrowed(table)

    @cached_property
    def _on_core(self) -> tuple[SageMatrix, SageMatrix, SageMatrix]:
        """
        Three dense matrices (cycles, forms, extra). The rows of the first two are on the core.

        Over a field, the cycles are a basis of the homology, the linear forms are a basis of the
        cohomology, and ``extra`` is the inverse of the matrix of the forms' values on the cycles.
        Over the integers, the cycles are a basis of all cycles, the forms are the coordinates, and
        the rows of ``extra`` span the boundaries.
        """
        conditions = _dense(self.ring, self._conditions, self._core)
        relations = _dense(self.ring, self._cleared[1], self._core)
        if self.ring is ZZ:
            return conditions.right_kernel_matrix(), matrix.identity(len(self._core)), relations
        cycles, cocycles = _right_kernel(conditions), _right_kernel(relations)
        # A largest invertible part of the pairing picks out bases of homology and cohomology.
        pairing = cycles * cocycles.T
        rows, columns = pairing.pivot_rows(), pairing.pivots()
        inverse = ~pairing.matrix_from_rows_and_columns(rows, columns)
        return cycles.matrix_from_rows(rows), cocycles.matrix_from_rows(columns), inverse

    @cached_property
    def cycles(self) -> Array:
        """As columns, cycles whose classes are a basis over a field, and generators over ZZ."""
        return self._extended(self._determined, self._on_core[0])

    @cached_property
    def _forms(self) -> Array:
        """
        As columns, the linear forms of :attr:`_on_core`, extended to the cleared coordinates.

        The value of such a form on a cycle does not change when a boundary clears a coordinate.
        """
        return self._extended(self._cleared[0], self._on_core[1])

    @cached_property
    def _forms_in_sage(self) -> SageMatrix:
        return to_matrix(self.ring, self._forms)

    def coordinates(self, cycles: Array) -> SageMatrix:
        """
        Write the class of each column of the argument as a combination of :attr:`cycles`.

        The columns must be cycles. Row ``k`` of the result has the coefficients for column ``k``.
        """
        # Evaluate the forms on the cycles, in machine integers if that cannot overflow.
        support = np.flatnonzero((cycles != 0).any(axis=1))
        left, right = cycles[support].T, self._forms[support]
        is_narrow = object not in (left.dtype, right.dtype)
        if is_narrow and largest(left) * largest(right) * len(support) < MACHINE_LIMIT:
            values = to_matrix(self.ring, scipy.sparse.csr_matrix(left) @ right)
        else:
            forms = self._forms_in_sage.matrix_from_rows(support.tolist())
            values = to_matrix(self.ring, left) * forms
        return self._in_generators(values) if self.ring is ZZ else values * self._on_core[2]

    def _in_generators(self, rows: SageMatrix) -> SageMatrix:
        """Write integral cycles on the core as combinations of :attr:`cycles`."""
        return self._on_core[0].solve_left(rows).change_ring(ZZ)

    @cached_property
    def module(self) -> Algebra:
        """The homology as a vector space of Sage, or over ZZ as a quotient of a free module."""
        cycles, _, relations = self._on_core
        free = FreeModule(self.ring, cycles.nrows())
        return free / free.span(self._in_generators(relations)) if self.ring is ZZ else free

r"""
Cycles modulo boundaries, for two sparse matrices that act on rows.

Pivots 1 and -1 are valid over every ring. Those among the conditions on a cycle determine some of
its coordinates, and those among the boundaries clear others: a Morse matching. Only the few
coordinates that are left see dense linear algebra.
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

_SMALL, MACHINE_LIMIT = 2**40, 2**62
Row = dict[int, int]
Pivots = list[tuple[int, Row]]


def to_array(m: SageMatrix) -> Array:
    """Python's integers in an array, or Sage's rationals where they are needed."""
    is_whole = m.base_ring() is not QQ or m.denominator() == 1
    entries = np.empty(m.nrows() * m.ncols(), object)
    entries[:] = list(map(int, m.list())) if is_whole else m.list()
    return entries.reshape(m.dimensions())


def to_matrix(ring: Algebra, entries: Array) -> SageMatrix:
    return matrix(ring, *entries.shape, entries.ravel().tolist())


def largest(entries: Array) -> int:
    return int(np.abs(entries).max(initial=0))


def narrowed(entries: Array) -> Array:
    """In machine integers, if they are small integers."""
    if entries.dtype == object and not all(
        type(x) is int and abs(x) < _SMALL for x in entries.flat
    ):
        return entries
    return entries.astype(np.int64 if largest(entries) < _SMALL else object)


@dataclass
class Sparse:
    """The entries in one position add up."""

    shape: tuple[int, int]
    rows: Array
    columns: Array
    values: Array

    def transpose(self) -> Sparse:
        return Sparse(self.shape[::-1], self.columns, self.rows, self.values)

    def without(self, columns: list[int]) -> Sparse:
        kept = ~np.isin(self.columns, columns)
        return Sparse(self.shape, self.rows[kept], self.columns[kept], self.values[kept])

    def in_machine_integers(self, modulus: int = 0) -> Array | None:
        """As SciPy's matrix, if the entries are small integers."""
        values = self.values
        if modulus and values.dtype == object:
            values = (values + modulus // 2) % modulus - modulus // 2
        if (values := narrowed(values)).dtype == object:
            return None
        found = scipy.sparse.csr_matrix((values, (self.rows, self.columns)), self.shape)
        found.eliminate_zeros()
        return found

    def dictionaries(self) -> list[Row]:
        found: list[Row] = [{} for _ in range(self.shape[0])]
        for i, j, value in zip(self.rows.tolist(), self.columns.tolist(), self.values.tolist()):
            found[i][j] = found[i].get(j, 0) + value
        return found

    def eliminate(self, modulus: int) -> tuple[Pivots, list[Row]]:
        if (rows := self.in_machine_integers(modulus)) is None:
            return [], self.dictionaries()
        progress, width = Progress("homology, pivots"), self.shape[1]
        arrays = rows.indices.astype(np.intc), rows.data.astype(np.longlong)
        starts = rows.indptr.astype(np.longlong)
        return eliminate_units(width, *arrays, starts, lambda done: progress(done, width))


def dense(ring: Algebra, rows: list[Row], columns: list[int]) -> SageMatrix:
    entries = [row.get(j, 0) for row in rows for j in columns]
    return matrix(ring, len(rows), len(columns), entries)


def _rank(m: SageMatrix) -> int:
    # Sage's own choice over the integers may be a randomised algorithm.
    if m.base_ring().characteristic() or not m:
        return int(m.rank())
    return int((m * m.denominator()).change_ring(ZZ).rank(algorithm="flint"))


def _kernel(m: SageMatrix) -> SageMatrix:
    """Over a field, rows that span the right kernel; over the rationals they are integral."""
    reduced, field = m.echelon_form(), m.base_ring()
    pivots = reduced.pivots()
    free = sorted(set(range(m.ncols())) - set(pivots))
    basis = matrix(field, len(free), m.ncols())
    for i, j in enumerate(free):
        column = [-reduced[k, j] for k in range(len(pivots))]
        scale = QQ.one() if field is not QQ else matrix(QQ, [column]).denominator()
        basis[i, j] = scale
        for k, value in zip(pivots, column):
            basis[i, k] = value * field(scale)
    return basis


class Subquotient:
    """The kernel of ``outgoing`` modulo the image of ``incoming``, over ZZ or a prime field."""

    def __init__(self, incoming: Sparse, outgoing: Sparse, ring: Algebra) -> None:
        self.ring, self._modulus, self._size = ring, int(ring.characteristic()), outgoing.shape[0]
        self._determined, self._conditions = outgoing.transpose().eliminate(self._modulus)
        #: The incoming map in the coordinates that determine a cycle. It has the same kernel.
        self.incoming = incoming.without([j for j, _ in self._determined])

    @cached_property
    def _cleared(self) -> tuple[Pivots, list[Row]]:
        return self.incoming.eliminate(self._modulus)

    @cached_property
    def _core(self) -> list[int]:
        gone = {j for j, _ in (*self._determined, *self._cleared[0])}
        return [j for j in range(self._size) if j not in gone]

    def _rank(self, rows: list[Row], field: Algebra) -> int:
        return _rank(dense(field, rows, sorted(set[int]().union(*rows))))

    def dimension(self) -> int:
        conditions = _rank(dense(self.ring, self._conditions, self._core))
        return len(self._core) - conditions - self._rank(self._cleared[1], self.ring)

    @cached_property
    def invariants(self) -> tuple[Integer, ...]:
        if (rows := self.incoming.in_machine_integers()) is not None:
            factors = list(cokernel(rows))
        else:
            m = dense(ZZ, self.incoming.dictionaries(), list(range(self._size)))
            factors = [d for d in m.elementary_divisors() if d]
            factors += [0] * (self._size - len(factors))
        rank = factors.count(0) - len(self._determined) - self._rank(self._conditions, QQ)
        return (*(ZZ(d) for d in factors if d > 1), *[ZZ.zero()] * rank)

    def _extended(self, pivots: Pivots, on_core: SageMatrix) -> Array:
        """As columns, the vectors with these rows on the core that the pivots' rows annihilate."""
        table = np.zeros((self._size, on_core.nrows()), object)
        table[self._core] = to_array(on_core).T
        progress = Progress("homology, bases")
        for done, (column, row) in enumerate(reversed(pivots) if table.size else ()):
            progress(done, len(pivots))
            values = -row[column] * (np.array(list(row.values()), object) @ table[list(row)])
            table[column] = values % self._modulus if self._modulus else values
        return table

    @cached_property
    def _bases(self) -> tuple[SageMatrix, SageMatrix, SageMatrix]:
        """On the core: cycles, cocycles, and the inverse of their pairing or else the relations."""
        conditions = dense(self.ring, self._conditions, self._core)
        relations = dense(self.ring, self._cleared[1], self._core)
        if self.ring is ZZ:
            return conditions.right_kernel_matrix(), matrix.identity(len(self._core)), relations
        cycles, cocycles = _kernel(conditions), _kernel(relations)
        pairing = cycles * cocycles.T
        rows, columns = pairing.pivot_rows(), pairing.pivots()
        inverse = ~pairing.matrix_from_rows_and_columns(rows, columns)
        return cycles.matrix_from_rows(rows), cocycles.matrix_from_rows(columns), inverse

    @cached_property
    def cycles(self) -> Array:
        """As columns: a basis over a field, and generators over the integers."""
        return narrowed(self._extended(self._determined, self._bases[0]))

    @cached_property
    def _cocycles(self) -> Array:
        return narrowed(self._extended(self._cleared[0], self._bases[1]))

    @cached_property
    def _wide_cocycles(self) -> SageMatrix:
        return to_matrix(self.ring, self._cocycles)

    def coordinates(self, cycles: Array) -> SageMatrix:
        """For each column, the row of its class in terms of :attr:`cycles`."""
        used = np.flatnonzero((cycles != 0).any(axis=1))
        left, right = cycles[used].T, self._cocycles[used]
        is_narrow = object not in (left.dtype, right.dtype)
        if is_narrow and largest(left) * largest(right) * len(used) < MACHINE_LIMIT:
            values = to_matrix(self.ring, scipy.sparse.csr_matrix(left) @ right)
        else:
            values = to_matrix(self.ring, left) * self._wide_cocycles.matrix_from_rows(
                used.tolist()
            )
        return self._in_basis(values) if self.ring is ZZ else values * self._bases[2]

    def _in_basis(self, rows: SageMatrix) -> SageMatrix:
        return self._bases[0].solve_left(rows).change_ring(ZZ)

    @cached_property
    def module(self) -> Algebra:
        """Sage's vector space, or its quotient of a free module."""
        free = FreeModule(self.ring, self._bases[0].nrows())
        return free / free.span(self._in_basis(self._bases[2])) if self.ring is ZZ else free

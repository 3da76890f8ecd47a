r"""
Two by two matrices over a definite quaternion algebra, which act on hyperbolic 5-space.

``QuaternionSL2`` uses this arithmetic, which works on the tuples of the four entries, and this
*model*, which is the action on Hermitian forms of ``hermitian.py``.

A *Vahlen matrix* with `n = 4` has its entries in the Clifford algebra on three generators. A matrix
of quaternions becomes one by two isomorphisms: `\Lambda^{-1}` writes its entries as Hamilton's
quaternions over a real field, and `\chi^{-1}` writes those as Clifford numbers.
"""

from __future__ import annotations

from ..actions.nearby import ColumnSearch
from ..algebra import matrices
from ..algebra.matrices import Entries
from ..algebra.quaternion import isomorphisms
from ..algebra.quaternion.order import require_definite
from ..groups.arithmetic import MatrixArithmetic
from ..support.kinds import Element, Scalar
from .hermitian import HermitianModel
from .vahlen_matrix import read_vahlen_matrix, vahlen_group


class QuaternionArithmetic(MatrixArithmetic):
    """Matrices over quaternions, whose reduced norm is the square of Dieudonné's determinant."""

    def invert(self, entries: Entries) -> Entries:
        return matrices.invert(entries)

    def reduced_norm(self, entries: Entries) -> Scalar:
        return matrices.reduced_norm(entries)

    def to_vahlen(self, entries: Entries) -> Element:
        if self.algebra.invariants() != (-1, -1):
            require_definite(self.algebra)
            entries = tuple(map(isomorphisms.lambda_inverse_entry, entries))
        group = vahlen_group(4, entries[0].base_ring())
        return group(isomorphisms.chi_inverse_entries(entries), check=False)

    def from_vahlen(self, m: Element) -> Entries:
        entries = read_vahlen_matrix(m).to_quaternion().entries()
        if self.algebra.invariants() == (-1, -1):
            return entries
        return tuple(isomorphisms.lambda_entry(self.algebra, x) for x in entries)


class QuaternionModel(HermitianModel):
    """The action of `SL_2` over a definite quaternion order."""

    def nearby_search(self) -> ColumnSearch:
        """
        Return a search for the points of the base point's orbit that lie near a given point.

        The general search lists short matrices, and needs their reduced norm to be a quadratic
        form. Here it has degree 4, so this search lists short columns instead.
        """
        # A lattice point is a quadratic form on columns, whose Gram matrix is linear in the point.
        # List the entries of that matrix for each basis vector of the lattice.
        forms = tuple(sum(self._column_form(axis), ()) for axis in self.space.identity)
        return ColumnSearch(self.space, forms)

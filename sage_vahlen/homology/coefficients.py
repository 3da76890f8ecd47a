"""
The module over a tiled group whose homology is that of a subgroup, by Shapiro's lemma.

A *tiled group* permutes the tiles of a cone by integer matrices. The *kernel* is the finite group
of its elements that act trivially. A ``LazyElement`` holds such a matrix (``.matrix``), and finds
the element itself (``.element``) only on demand, which is slow. Cosets are numbered, and coset 0 is
the subgroup.

Let `H` have finite index in the tiled group `G`, and act from the right on row vectors. The induced
module has one row vector for each right coset of `H`. An element `g` of `G` takes the vector `v` at
the coset `c` to the vector `vB` at the coset `cg`, for a square matrix `B`, called its *block*.

If the representation is one of all of `G`, the block is the matrix of `g`, whatever the coset.
Otherwise it is the matrix of the element `u g w^{-1}` of `H`, where `u` and `w` are the
representatives of `c` and `cg`. ``chains.py`` tensors this module with a resolution.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np
from sage.all import ZZ

from ..linear.matrices import Array
from ..support.kinds import Algebra, Element, SageMatrix
from ..tiling.tiled_group import TiledGroup
from ..words.cosets import CosetTable, Permutation, compose
from .resolution import LazyElement
from .subquotient import to_array

#: A homomorphism from a group to the matrices over ZZ or a prime field, which act on rows.
Blocks = Callable[[Element], SageMatrix]

#: The number of array entries in each cache of a module. Past it, old results are computed again.
_CACHED_ENTRIES = 2**24


class CosetModule:
    """
    The module that is induced from a subgroup of a tiled group, modulo some scalars.

    INPUT:

    - ``tiled`` -- the tiled group `G`
    - ``table`` -- the cosets of the subgroup, or ``None`` if it is all of `G`
    - ``scalars`` -- the central elements to divide by, with 1 first. Cosets of the table that
      differ by one of them count as a single coset here.
    - ``blocks`` -- the representation, as a function from elements to matrices; or ``None`` for the
      trivial one of rank 1
    - ``has`` -- ``None`` if ``blocks`` is defined on all of `G` and is trivial on the scalars;
      otherwise the test for membership in the subgroup, on which alone ``blocks`` is then called
    """

    def __init__(
        self,
        tiled: TiledGroup,
        table: CosetTable | None,
        scalars: Sequence[Element],
        blocks: Blocks | None = None,
        has: Callable[[Element], bool] | None = None,
    ) -> None:
        """Merge the cosets that differ by scalars. Their permutations are found on demand."""
        self._tiled = tiled
        self._table = table
        self._scalars = scalars
        self._blocks = blocks
        self._has = has

        # ``_to_table`` has a coset of the table for each coset here; ``_from_table`` leads back.
        self._to_table = self._from_table = np.arange(1 if table is None else table.size)
        if table is not None and len(scalars) > 1:
            least = np.min([table.permutation(z) for z in scalars], axis=0)
            self._to_table, self._from_table = np.unique(least, return_inverse=True)
        #: The number of cosets.
        self.size = len(self._to_table)
        #: Whether two elements with the same matrix can permute the cosets differently.
        self._kernel_moves_cosets = self.size > 1 and any(
            (self._permutation_of_element(k) != np.arange(self.size)).any()
            for k in tiled.tiling.action.kernel[1:]
        )

        # The first scalar is the identity, so this is an identity matrix.
        one = None if blocks is None else blocks(scalars[0])
        #: The length of the vectors, and the ring of their entries.
        self.rank = 1 if one is None else one.nrows()
        self.ring: Algebra = ZZ if one is None else one.base_ring()
        #: Whether the representation is the trivial one, so that there are no blocks.
        self.is_constant = blocks is None

        # One result has up to size * rank^2 entries, and even an empty array takes about as much
        # memory as 64 entries.
        cached_elements = 1 + _CACHED_ENTRIES // (self.size * self.rank**2 + 64)
        self.permutation = lru_cache(cached_elements)(self._permutation)
        self.block = lru_cache(cached_elements)(self._block)

    def _permutation(self, g: LazyElement) -> Permutation:
        """Return the array that has, at the number of each coset `c`, the number of `cg`."""
        table = self._table
        if table is None or self.size == 1:
            return np.zeros(1, np.intp)
        if self._kernel_moves_cosets:
            return self._permutation_of_element(g.element)
        # The matrix determines the permutation, so the element itself need not be found. The tiling
        # writes the matrix as a word, and the table knows the permutation of each letter.
        word = self._tiled.reduction.word(g.matrix)
        return self._from_table[compose(word, table.raw_permutation, table.size)[self._to_table]]

    def _permutation_of_element(self, element: Element) -> Permutation:
        """Return what :meth:`_permutation` does, for a group element. There must be a table."""
        assert self._table is not None
        return self._from_table[self._table.permutation(element)[self._to_table]]

    def _representative(self, coset: int) -> Element:
        """Return the chosen element of a coset. For coset 0 it is the identity."""
        if self._table is None:
            return self._scalars[0]
        return self._table.representative(int(self._to_table[coset]))

    def _matrix(self, element: Element) -> Array:
        """
        Return the matrix of an element in the representation.

        If only the subgroup has the representation, the caller must give an element that some
        scalar multiplies into the subgroup. The matrix of that multiple is returned.
        """
        assert self._blocks is not None
        if self._has is not None and len(self._scalars) > 1:
            multiples = (element * z for z in self._scalars)
            element = next(filter(self._has, multiples))
        return to_array(self._blocks(element))

    def _block(self, g: LazyElement) -> Array:
        """Return the block of ``g`` at each coset, in an array of the shape (size, rank, rank)."""
        if self._has is None:
            return np.broadcast_to(self._matrix(g.element), (self.size, self.rank, self.rank))
        blocks = []
        for coset, image in enumerate(self.permutation(g).tolist()):
            in_subgroup = self._representative(coset) * g.element * ~self._representative(image)
            blocks.append(self._matrix(in_subgroup))
        return np.array(blocks, object)

    def changes(self, larger: CosetModule, cosets: Array) -> Array | None:
        """
        Return the blocks of the natural map to the module of a larger subgroup, one for each coset.

        ``cosets`` has for each coset the coset of ``larger`` that contains it. The map takes the
        vector `v` at the coset `c` to `vB` at ``cosets[c]``. The block `B` makes up for the change
        of representative, and ``None`` means that every block is the identity. Both modules must
        come from the same representation.
        """
        if self._has is None:
            return None
        blocks = []
        for coset, larger_coset in enumerate(cosets.tolist()):
            element = self._representative(coset)
            if larger._has is not None:
                element = element * ~larger._representative(larger_coset)
            blocks.append(larger._matrix(element))
        return np.array(blocks, object)

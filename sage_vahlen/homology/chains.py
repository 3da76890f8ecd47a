r"""
The chain complex of a resolution with coefficients, as sparse matrices that act on rows.

A resolution (``resolution.py``) of a group `G` has finitely many *generators* in each degree,
called ``orbit`` in the code. A ``CosetModule`` (``coefficients.py``) holds one row vector of length
``rank`` at each right coset of a subgroup. An element `g` permutes the cosets (``permutation(g)``),
and multiplies the vector at each coset by a square matrix, its *block* (``block(g)``). The module
is *constant* if the vectors have length 1 and all blocks are 1.

The chain complex is the tensor product of the two over `G`. A generator of a free resolution
contributes one copy of the module. A generator that is a cell with a stabilizer contributes the
*coinvariants*: the module modulo the relations `ms = \pm m`, where the sign is that of the element
`s` of the stabilizer on the orientation. Their torsion is dropped. That does no harm, because cells
are used only for an answer over a field whose characteristic divides the order of no stabilizer.

``group_homology.py`` and the Hecke operators take homology and cohomology from here.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import scipy
from sage.all import ZZ, matrix

from ..linear.matrices import Array
from ..support.kinds import Algebra, SageMatrix
from ..support.memoize import memoized
from ..support.progress import Progress
from .coefficients import CosetModule
from .resolution import LazyElement, Orbit, Resolution
from .subquotient import Sparse, Subquotient, to_array, to_matrix

#: Pairs (sign on the orientation, element), whose elements generate the stabilizer of a cell.
_Symmetries = Sequence[tuple[int, LazyElement]]
#: Some entries of a sparse matrix, as arrays of their rows, their columns and their values.
_Entries = tuple[Array, Array, Array]


def times(vectors: Array, blocks: Array) -> Array:
    """Return the array whose row ``k`` is the row ``vectors[k]`` times the matrix ``blocks[k]``."""
    return vectors * blocks[:, 0] if blocks.shape[1] == 1 else (vectors[:, None] @ blocks)[:, 0]


@dataclass
class Coinvariants:
    """A basis of the coinvariants of a ``CosetModule``, with the projection onto them."""

    #: Basis element ``k`` is the class of the vector ``lifts[k]`` at the coset ``cosets[k]``.
    cosets: Array
    lifts: Array
    #: A vector at the coset ``c``, times the square matrix ``projections[c]``, gives coordinates of
    #: its class. Coordinate ``j`` belongs to the basis element ``numbers[c, j]``. Where fewer
    #: coordinates are needed, the other columns of the matrix are zero.
    projections: Array
    numbers: Array

    def project(self, cosets: Array, vectors: Array) -> Array:
        """
        Return the coordinates of the class of each vector ``vectors[k]`` at the coset
        ``cosets[k]``.

        Entry ``[k, j]`` of the result is to be added to the coefficient of the basis element
        ``numbers[cosets[k], j]``.
        """
        return times(vectors, self.projections[cosets])


def _constant_coinvariants(module: CosetModule, symmetries: _Symmetries) -> Coinvariants:
    """
    Return the coinvariants of a module whose representation is trivial.

    They have a basis element for each orbit of the stabilizer on the cosets, except for the orbits
    in which a coset is equivalent to its own negative.
    """
    # The number c stands for the coset c, and c + size for its negative. ``labels`` gives each of
    # these the number of its orbit, which is a component of the graph of the symmetries.
    size = module.size
    if size == 1:
        # The one coset is equivalent to its negative if some symmetry reverses the orientation.
        labels = np.array([0, int(all(sign > 0 for sign, _ in symmetries))])
    else:
        signed_cosets = np.arange(2 * size)
        ends = [signed_cosets]
        for sign, g in symmetries:
            images = module.permutation(g)
            ends += [images, images + size] if sign > 0 else [images + size, images]
        edges = np.tile(signed_cosets, len(symmetries) + 1), np.concatenate(ends)
        graph = scipy.sparse.csr_matrix((np.ones(len(edges[0])), edges))
        _, labels = scipy.sparse.csgraph.connected_components(graph, directed=False)

    # Of two opposite orbits, the one with the lower label is the basis element. A coset is that
    # element times its sign here, which is 0 if the two orbits are the same.
    positive, negative = labels[:size], labels[size:]
    signs = np.sign(negative - positive).astype(np.int64)
    lower_label = np.minimum(positive, negative)
    surviving = np.flatnonzero(signs)
    basis_labels, firsts = np.unique(lower_label[surviving], return_index=True)
    cosets = surviving[firsts]
    numbers = np.searchsorted(basis_labels, lower_label) * (signs != 0)
    return Coinvariants(cosets, signs[cosets, None], signs[:, None, None], numbers[:, None])


def _quotient(relations: SageMatrix) -> tuple[SageMatrix, SageMatrix]:
    """
    Return the projection onto the quotient by the rows of ``relations`` and by torsion, and a lift.

    Both matrices act on rows, and the lift times the projection is the identity.
    """
    projection = relations.right_kernel_matrix().T
    if relations.base_ring() is not ZZ:
        one = matrix.identity(relations.base_ring(), projection.ncols())
        return projection, projection.solve_left(one)
    # The columns span all integer solutions of the relations, so the Hermite form starts with the
    # identity matrix. The first rows of the transformation are thus a left inverse.
    _, transformation = projection.hermite_form(transformation=True)
    return projection, transformation[: projection.ncols()]


def _twisted_coinvariants(module: CosetModule, symmetries: _Symmetries) -> Coinvariants:
    """
    Return the coinvariants, modulo torsion, of a module with any representation.

    In an orbit of the stabilizer on the cosets, every vector is equivalent to one at the first
    coset, the root. The closed paths in the orbit give the relations among the vectors there.
    """
    size = module.size
    rank = module.rank
    one = matrix.identity(module.ring, rank)
    # For each symmetry: its sign, the inverse of its permutation of the cosets, and its blocks.
    steps = [(sign, np.argsort(module.permutation(g)), module.block(g)) for sign, g in symmetries]
    cosets: list[int] = []
    lifts = [np.zeros((0, rank), object)]
    projections = np.zeros((size, rank, rank), object)
    numbers = np.zeros((size, rank), np.intp)
    seen: set[int] = set()
    for root in range(size):
        if root in seen:
            continue
        # A vector v at the coset c is equivalent to v * to_root[c] at the root.
        to_root = {root: one}
        relations = one[:0]
        orbit = [root]
        for known in orbit:
            for sign, preimages, blocks in steps:
                coset = int(preimages[known])
                m = sign * to_matrix(module.ring, blocks[coset]) * to_root[known]
                if coset not in to_root:
                    to_root[coset] = m
                    orbit.append(coset)
                elif m != to_root[coset]:
                    relations = relations.stack(m - to_root[coset])
        seen.update(orbit)

        # The vectors at the root, modulo the relations, give the next basis elements.
        projection, lift = _quotient(relations) if relations.nrows() else (one, one)
        count = lift.nrows()
        for coset, m in to_root.items():
            projections[coset, :, :count] = to_array(m * projection)
            numbers[coset, :count] = len(cosets) + np.arange(count)
        cosets += [root] * count
        lifts.append(to_array(lift))
    return Coinvariants(np.array(cosets, np.intp), np.concatenate(lifts), projections, numbers)


def _sparse_matrix(shape: tuple[int, int], entries: list[_Entries]) -> Sparse:
    """Return the matrix with all these entries. Those in the same position add up."""
    empty = np.zeros(0, np.int64)
    rows, columns, values = map(np.concatenate, zip((empty, empty, empty), *entries))
    kept = values != 0
    return Sparse(shape, rows[kept], columns[kept], values[kept])


class Chains:
    """
    The tensor product of ``module`` with ``resolution``, over ``ring``: ZZ or a prime field.

    A chain is a row vector, made of one *segment* for each generator of the resolution. A segment
    has one coordinate for each basis element of that generator's :class:`Coinvariants`.
    """

    def __init__(self, resolution: Resolution, module: CosetModule, ring: Algebra) -> None:
        self.resolution = resolution
        self.module = module
        self.ring = ring
        self._homology: list[Subquotient] = []

    @memoized()
    def _coinvariants(self, symmetries: tuple[tuple[int, LazyElement], ...]) -> Coinvariants:
        """
        Return the coinvariants of the module under the stabilizer that ``symmetries`` generate.
        """
        find = _constant_coinvariants if self.module.is_constant else _twisted_coinvariants
        return find(self.module, symmetries)

    @memoized()
    def layer(self, degree: int) -> tuple[dict[Orbit, tuple[int, Coinvariants]], int]:
        """
        Return the layout of the chains of this degree, and their length.

        The layout maps each generator to the position where its segment starts, and to the basis of
        that segment.
        """
        orbits = self.resolution.orbits(degree)
        progress = Progress(f"chains of degree {degree}")
        segments: dict[Orbit, tuple[int, Coinvariants]] = {}
        rank = 0
        for orbit in orbits:
            progress(len(segments), len(orbits))
            basis = self._coinvariants(tuple(self.resolution.symmetries(orbit)))
            segments[orbit] = rank, basis
            rank += len(basis.cosets)
        return segments, rank

    @memoized()
    def boundary(self, degree: int) -> Sparse:
        """Return the matrix of the boundary map from this degree to the one below."""
        upper, row_count = self.layer(degree)
        lower, column_count = self.layer(degree - 1)
        module = self.module
        progress = Progress(f"boundaries of degree {degree}")
        entries = []
        for done, (orbit, (start, source)) in enumerate(upper.items()):
            progress(done, len(upper))
            if not len(source.cosets):
                continue
            rows = np.repeat(start + np.arange(len(source.cosets)), module.rank)
            for (g, face), value in self._boundary_terms(orbit):
                # In the tensor product, m times (g face) is (m g) times face. So g acts on the
                # lifts of the whole basis, which are then projected to the segment of the face.
                cosets = source.cosets
                vectors = source.lifts
                if g is not None:
                    if not module.is_constant:
                        vectors = times(vectors, module.block(g)[cosets])
                    cosets = module.permutation(g)[cosets]
                offset, target = lower[face]
                columns = offset + target.numbers[cosets].ravel()
                entries.append((rows, columns, value * target.project(cosets, vectors).ravel()))
        return _sparse_matrix((row_count, column_count), entries)

    def _boundary_terms(
        self, orbit: Orbit
    ) -> Iterable[tuple[tuple[LazyElement | None, Orbit], int]]:
        """
        Return the boundary of a generator as items ((element, generator), coefficient).

        If the group acts trivially on the module, each element is ``None``, so more terms merge.
        """
        is_trivial = self.module.is_constant and self.module.size == 1
        found: dict[tuple[LazyElement | None, Orbit], int] = {}
        for value, g, face in self.resolution.boundary(orbit):
            key = None if is_trivial else g, face
            found[key] = found.get(key, 0) + int(value)
        return found.items()

    def homology(self, degree: int) -> Subquotient:
        """
        Return the homology in this degree.

        The lower degrees are set up first. Each leaves in ``incoming`` a sparser matrix with the
        same kernel as the next boundary map, and that saves time.
        """
        known = self._homology
        while len(known) <= degree:
            outgoing = known[-1].incoming if known else self.boundary(0)
            # A ``Subquotient`` is the kernel of its second matrix modulo the image of its first.
            known.append(Subquotient(self.boundary(len(known) + 1), outgoing, self.ring))
        return known[degree]

    @memoized()
    def cohomology(self, degree: int) -> Subquotient:
        """Return the cohomology of the dual complex, whose matrices are the transposes."""
        incoming = self.boundary(degree).transpose()
        outgoing = self.boundary(degree + 1).transpose()
        return Subquotient(incoming, outgoing, self.ring)


def inclusion(smaller: Chains, larger: Chains, degree: int, cosets: Array) -> Sparse:
    """
    Return the matrix of the map on chains that the inclusion of a subgroup in a larger one induces.

    Both complexes must use the same resolution. ``cosets`` has, for each coset of the smaller
    group, the coset of the larger group that contains it.
    """
    sources, row_count = smaller.layer(degree)
    targets, column_count = larger.layer(degree)
    # A vector at the coset c goes to the coset ``cosets[c]``, times ``blocks[c]`` if there are any.
    blocks = smaller.module.changes(larger.module, cosets)
    entries = []
    for orbit, (start, source) in sources.items():
        offset, target = targets[orbit]
        images = cosets[source.cosets]
        vectors = source.lifts if blocks is None else times(source.lifts, blocks[source.cosets])
        rows = np.repeat(start + np.arange(len(images)), smaller.module.rank)
        columns = offset + target.numbers[images].ravel()
        entries.append((rows, columns, target.project(images, vectors).ravel()))
    return _sparse_matrix((row_count, column_count), entries)

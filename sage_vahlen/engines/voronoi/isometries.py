r"""
The elements of an order that carry one positive definite form to another.

This is the backtrack search of Plesken and Souvignier, shortened by the action of the algebra. Let
the algebra `A` of the order act on the vector space `V`. A *frame* is a list of vectors that no
non-zero element of `A` kills all at once, so that an element of `A` is determined by their images.
One vector is a frame for a division algebra `D`, and `n` vectors are enough for `M_n(D)`.

An element `g \in A` carries the form `F` to `F'` if `g^T F' g = F`. The search chooses the images
of a frame one by one, and drops a choice as soon as it changes a product `F(x, y)`. That test alone
would let through the isometries outside `A`. But let the matrix `c` commute with `A`. Then
`c g = g c`, so `F'(gx, c g y) = F(x, cy)`, which is one more test for each such `c`. We make nearly
all of them at once, by fixing one random combination `c` of the commuting matrices.

The *label* of the pair `(x, y)` is `F(x, cy)` modulo `2^{64}`, and that of one vector `x` is the
label of `(x, x)`. The modulus is that of NumPy's unsigned integers, so overflow does no harm. An
isometry in `A` keeps all labels, so none is missed. Labels that agree by accident only cost time,
because each complete choice is checked exactly.

PARI's ``qfauto`` and ``qfisom`` know nothing of `A`, and choose the images of a whole basis of `V`.
They are quicker than this search for small matrix rings over `\ZZ` or a quadratic order, and far
slower when the commuting matrices are many (see ``benchmarks/libraries_linear.py``). They also list
short vectors in floating point without an error bound, so a proof cannot rest on them.

``perfect_cone.py`` calls this for stabilizers, and ``extended_group.py`` for equivalences. An
``order`` is given as the ``Sublattice`` of its matrices. A *stack* is an array with three axes,
which lists matrices.

REFERENCES:

- Plesken and Souvignier, *Computing isometries of lattices*
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from random import Random

import numpy as np

from ...linear._kernel.vectors import vector_orbit
from ...linear.arrays import Sublattice, identity, images, independent_rows, modulo_2_64, product
from ...linear.matrices import Array, Matrix, Vector, integer_array, integer_rows
from ...linear.reduced_form import ReducedForm


def label_matrix(commuting: Array) -> Array:
    """Return the matrix `c` that defines labels, from a stack that spans the commuting matrices."""
    random = Random(0)
    weights = np.array([random.getrandbits(64) for _ in commuting], dtype=np.uint64)
    return np.tensordot(weights, modulo_2_64(commuting), 1)


class Frame:
    """A frame for ``order``, chosen greedily from ``vectors``, which must contain one."""

    def __init__(self, order: Sublattice, vectors: Iterable[Array]) -> None:
        """Keep each vector that makes the annihilator of the kept vectors smaller."""
        self._order = order
        chosen: list[Array] = []
        # Row k of a block is the image of a chosen vector under basis element k. The chosen vectors
        # are a frame once the blocks, side by side, have independent rows.
        blocks: list[Array] = []
        rank = 0
        for position, x in enumerate(vectors):
            block = images(order.basis, x)
            new_rank = len(independent_rows(np.hstack([*blocks, block])))
            if new_rank > rank:
                chosen.append(x)
                blocks.append(block)
                rank = new_rank
            if rank == len(order.basis):
                #: The position, among the given vectors, of the last vector of the frame.
                self.last_position = position
                break
        #: The vectors of the frame, as rows.
        self.vectors = integer_array(chosen)
        # Each element of the order gives one vector of this lattice, with the same coordinates: the
        # images of all the vectors of the frame, side by side.
        self._possible_images = Sublattice(np.hstack(blocks))

    def element(self, targets: Sequence[Vector]) -> Array | None:
        """Return the element of the order that takes the frame to ``targets``, or else ``None``."""
        found = self._possible_images.solve(integer_array(targets))
        return None if found is None else self._order.element(found[0])


class IsometrySearch:
    """
    The search for the elements ``g`` of an order with ``g.T * target * g == source``.

    ``source`` and ``target`` are Gram matrices, and ``c`` is the order's :func:`label_matrix`. The
    caller may prescribe the images of the first vectors of ``frame``. The images of the others are
    sought among the rows of ``vectors``.
    """

    def __init__(
        self, frame: Frame, c: Array, source: Array, target: Array, vectors: Array
    ) -> None:
        """Compute the labels that the frame has, and those that its possible images have."""
        self._frame = frame
        self._source = source
        self._target = target
        self._vectors = vectors
        # The caller passes no vectors if it prescribes the image of the whole frame. Then
        # ``candidates`` is never called, and needs no labels.
        if len(vectors):
            base = modulo_2_64(frame.vectors)
            residues = modulo_2_64(vectors)
            # Entry (i, j) is the label of vectors i and j of the frame.
            self._frame_labels = base @ modulo_2_64(source) @ c @ base.T
            # Row k times a vector y is the label of the pair of vectors[k] and y.
            self._pairings = residues @ (modulo_2_64(target) @ c)
            self._labels = (self._pairings * residues).sum(axis=1)

    def candidates(self, chosen: Sequence[Vector]) -> Matrix:
        """Return the possible images of the next vector of the frame, after the ``chosen`` ones."""
        depth = len(chosen)
        fitting = np.flatnonzero(self._labels == self._frame_labels[depth, depth])
        # Keep the vectors whose label with each chosen image is that of the frame's own pair.
        for y, label in zip(chosen, self._frame_labels[depth]):
            fitting = fitting[self._pairings[fitting] @ modulo_2_64(integer_array(y)) == label]
        return tuple(sorted(integer_rows(self._vectors[fitting])))

    def isometries(self, chosen: Sequence[Vector]) -> Iterator[Array]:
        """Yield the isometries that take the first vectors of the frame to the ``chosen`` ones."""
        if len(chosen) < len(self._frame.vectors):
            for image in self.candidates(chosen):
                yield from self.isometries((*chosen, image))
            return
        g = self._frame.element(chosen)
        if g is not None and np.array_equal(product(g.T, self._target, g), self._source):
            yield g


def _frame_and_short_vectors(order: Sublattice, gram: Array) -> tuple[Frame, Array]:
    """
    Return a frame of short vectors, and a list with every vector up to their greatest length.
    """
    reduced = ReducedForm(gram)
    # ``values`` has the value of the form at each vector of an LLL-reduced basis.
    by_value = sorted(range(len(gram)), key=reduced.values.__getitem__)
    frame = Frame(order, reduced.basis[by_value])
    # The last vector of the frame is its longest. Only one of x and -x is enumerated.
    half = reduced.short_vectors(reduced.values[by_value[frame.last_position]])
    return frame, np.vstack([half, product(half, -identity(len(gram)))])


def automorphisms(
    order: Sublattice, c: Array, gram: Array, vectors: Array | None = None
) -> tuple[list[Matrix], int]:
    """
    Return generators and the size of the group of units that keep a positive definite form.

    ``c`` is the order's :func:`label_matrix`. The rows of ``vectors``, if given, must include a
    frame and be permuted by the group. Otherwise enough short vectors are enumerated.
    """
    if vectors is None:
        frame, vectors = _frame_and_short_vectors(order, gram)
    else:
        frame = Frame(order, vectors)
    search = IsometrySearch(frame, c, gram, gram, vectors)
    # Only the identity fixes the whole frame, so it is a base of the group.
    base = integer_rows(frame.vectors)
    generators: list[Matrix] = []
    size = 1
    # Go up the chain of stabilizers. At the start of each round, the generators generate the
    # subgroup that fixes base[0], ..., base[depth]. The round finds the orbit of base[depth]
    # under the subgroup that fixes only the vectors before it.
    for depth in reversed(range(len(base))):
        orbit = {base[depth]}
        # If no isometry gives an image, then none gives a vector of its orbit either.
        unreachable: set[Vector] = set()
        for image in search.candidates(base[:depth]):
            if image in orbit or image in unreachable:
                continue
            g = next(search.isometries((*base[:depth], image)), None)
            if g is None:
                unreachable.update(vector_orbit([image], generators))
            else:
                generators.append(integer_rows(g))
                orbit = set(vector_orbit(orbit, generators))
        size *= len(orbit)
    return generators, size

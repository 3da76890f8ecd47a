r"""
The units of an order that take one perfect form to another, by plain backtracking.

The order is a ring of integer matrices, which span an algebra `A`. The certificate lists positive
definite Gram matrices `F_0, F_1, \dots` of the same size. It is already checked that
`A^T F_0 = F_0 A`, and that they all lie in the *space of forms*: the symmetric matrices in `F_0 A`.
The *minimal vectors* of a form `F` are the non-zero integer vectors at which `x^T F x` is least,
and the *product* of two vectors is `x^T F y`. Each listed form is *perfect*: no other matrix of the
space has the same values at its minimal vectors. Two forms are *equivalent* if a unit takes one to
the other.

This is step 3 of ``voronoi_proof.py``. Its earlier steps show that every unit is a product of the
given generators times a unit that takes `F_0` to a listed form. Only units of the latter kind are
left to find, so the *source* of every search is `F_0`, which messages call "form 0".

A unit `g` with `g^T F' g = F` takes the minimal vectors of `F` to those of `F'`, and keeps their
products. It is determined by the images of a *frame*: a few minimal vectors of `F` such that only
the element 0 of the order takes them all to 0. So we try all images for the frame, one vector after
another, and keep those that have the right products with the earlier ones.

A perfect form `F` has a frame. For if some `a \ne 0` took all its minimal vectors to 0, then
`F + a^T F_0 a` would be another matrix of the space with the same values at them.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from ..support.errors import VerificationError
from ..support.progress import Progress
from .integers import Array, orbit, product, rows, short_vectors, to_pari, values
from .matrix_ring import RingOfMatrices, RowLattice


class ListedForm:
    """
    A positive definite form of the certificate, whose Gram matrix ``gram`` has coprime entries.

    ``minimum`` is its least value on non-zero integer vectors, and ``vectors`` are all those where
    it has that value, with both signs. Equivalent forms have equal ``invariants``.
    """

    def __init__(self, gram: Array) -> None:
        short = short_vectors(gram)
        lengths = values(gram, short)
        self.gram = gram
        self.minimum = int(lengths.min())
        self.vectors = short[lengths == self.minimum]
        self.invariants = self.minimum, len(self.vectors), int(to_pari(gram).matdet())


def _point_stabilizer(permutations: Sequence[Array], point: int) -> list[Array]:
    """
    Return generators of the stabilizer of ``point`` in the group of ``permutations``.

    They are Schreier's generators, each listed once. A permutation is the array of its images.
    """
    # For each point of the orbit, a permutation that takes ``point`` there.
    transversal = {point: np.arange(len(permutations[0]))}
    pending = [point]
    found = {}
    for known in pending:
        for permutation in permutations:
            path = permutation[transversal[known]]
            image = int(path[point])
            if image not in transversal:
                transversal[image] = path
                pending.append(image)
            # ``argsort`` inverts a permutation.
            generator = transversal[image].argsort()[path]
            found[generator.tobytes()] = generator
    return list(found.values())


class UnitBacktracking:
    """
    The search for units `g` of ``ring`` with `g^T F g` equal to ``source``, for other forms `F`.

    A minimal vector is named by its position in the ``vectors`` of its form. In the methods,
    ``chosen`` has the images that the first vectors of the frame have been given.
    """

    def __init__(self, ring: RingOfMatrices, source: ListedForm) -> None:
        """Choose a frame among the minimal vectors of ``source``."""
        self._ring = ring
        self._source = source
        self._progress = Progress("searching for isometries")

        # Row k of ``images`` has the images of the frame under basis element k of the ring, end to
        # end. A vector joins the frame if it raises the rank, until the rows are independent.
        self._frame: list[int] = []
        images = np.zeros((len(ring.basis), 0), dtype=np.int64)
        rank = 0
        for number, x in enumerate(source.vectors):
            wider = np.hstack([images, product(ring.basis, x)])
            wider_rank = int(to_pari(wider).matrank())
            if wider_rank > rank:
                images, rank = wider, wider_rank
                self._frame.append(number)
            if rank == len(ring.basis):
                break
        else:
            # There is no frame, so the source is not perfect; the top of this file says why.
            raise VerificationError("form 0 is not perfect")
        #: It finds the element of the ring, if there is one, that gives the frame certain images.
        self._frame_images = RowLattice(images)
        frame = source.vectors[self._frame]
        #: The products of the vectors of the frame with each other.
        self._products = product(frame, source.gram, frame.T)

    def _candidates(self, target: ListedForm, chosen: list[int]) -> Array:
        """
        Return the minimal vectors of ``target`` that can be the image of the next vector of the
        frame.

        Their products with ``chosen`` must equal those of that vector with the earlier ones.
        """
        products = product(target.vectors[chosen], target.gram, target.vectors.T).T
        return (products == self._products[len(chosen), : len(chosen)]).all(axis=1).nonzero()[0]

    def _extends(self, target: ListedForm, chosen: list[int], candidates: Iterable[int]) -> bool:
        """
        Return whether some unit takes the source to ``target``, the first vectors of the frame to
        ``chosen``, and the next one to one of ``candidates``.
        """
        self._progress()
        choices = [[*chosen, y] for y in candidates]
        if len(chosen) + 1 < len(self._frame) or not choices:
            return any(self._extends(target, c, self._candidates(target, c)) for c in choices)

        # Each choice has images for the whole frame. Find the elements of the ring that give them;
        # ``coordinates`` has a row only for the choices that have such an element.
        images = target.vectors[choices].reshape(len(choices), -1)
        _, coordinates = self._frame_images.coordinates(images)
        found = self._ring.elements(coordinates)
        # The two forms have the same determinant, so an isometry between them has the determinant
        # 1 or -1. Its inverse is then an integer polynomial in it, and so it is a unit.
        moved = product(found.swapaxes(1, 2), target.gram, found)
        return bool((moved == self._source.gram).all(axis=(1, 2)).any())

    def is_equivalent(self, target: ListedForm) -> bool:
        """Return whether a unit `g` has `g^T F g` equal to the source, where `F` is ``target``."""
        return target.invariants == self._source.invariants and self._extends(
            target, [], range(len(target.vectors))
        )

    def is_whole_stabilizer(self, units: Array) -> bool:
        """
        Return whether ``units``, which keep the source, generate the group of all units that do.

        The two groups are compared along a stabilizer chain. They are equal if for each vector of
        the frame, their subgroups that fix all earlier vectors give it the same orbit.
        """
        source = self._source
        numbers = {x: k for k, x in enumerate(rows(source.vectors))}
        permutations = [np.arange(len(numbers))]
        for g in units:
            permutations.append(np.array([numbers[x] for x in rows(product(source.vectors, g.T))]))

        for depth, point in enumerate(self._frame):
            fixed = self._frame[:depth]
            if fixed:
                permutations = _point_stabilizer(permutations, fixed[-1])
            images = np.array(permutations).T.tolist()
            # Item k of ``images`` lists the images of vector k under the permutations.
            reached = orbit([point], images.__getitem__)
            # The orbit under all units is larger if one of them takes the point outside
            # ``reached``.
            others = set(self._candidates(source, fixed).tolist()) - reached
            if self._extends(source, fixed, others):
                return False
        return True

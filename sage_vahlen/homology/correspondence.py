r"""
The map that a double coset `H' \alpha H` induces from the homology of `H` to that of `H'`.

Here `H` and `H'` have finite index in one group `G` that permutes the tiles of a cone, and `\alpha`
is an element of the surrounding algebra that commensurates `G`. By Shapiro's lemma, a chain of `H`
is a sum of terms `c \otimes \sigma`, where `c` is a right coset of `H` and `\sigma` a generator of
a resolution for `G`. In the code, `\sigma` is called ``orbit``. There are four steps.

1. :class:`DoubleCoset` writes `G \alpha G` as a disjoint union of cosets `G \beta_i`.
2. :class:`ChainMap` finds a chain that stands for `\beta_i \sigma`, for each `i` and `\sigma`. This
   is the costly step. It does not depend on the subgroups, so all subgroups of `G` share it.
3. :meth:`DoubleCoset.triples` lists the *triples* `(c, i, c')`, of a coset `c` of `H`, an index
   `i` and a coset `c'` of `H'`, for which `c' \beta_i c^{-1}` lies in `H' \alpha H`.
4. :func:`induced_matrix` sends `c \otimes \sigma` to the sum of `c' \otimes \beta_i \sigma` over
   the triples that start with `c`.

An *element* lies in the algebra, and its *matrix* is the integer matrix by which it acts on the
cone. The matrix does not determine the element: `g` and `-g` have the same one. The elements of `G`
whose matrix is the identity form the finite *kernel*. A ``LazyElement`` holds a ``.matrix``, and
computes its ``.element`` only on demand, because that is slow. ``cover.lazy_element(m)`` gives some
element of `G` with the matrix ``m``.

The tiling lists one tile from each orbit of `G`; these are the *listed tiles*. The *generic point*
`x` is a fixed random point of the cone, which no matrix of `G` but the identity fixes.

``ambient.py`` keeps the results of the first two steps, and ``hecke/space.py`` runs the others.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from math import lcm

import numpy as np

from ..linear._kernel.vectors import apply, multiply
from ..linear.matrices import Array, Matrix, Vector
from ..support.errors import TooLargeError, UndecidedError, VerificationError
from ..support.kinds import Element, SageMatrix
from ..support.memoize import memoized
from ..support.progress import Progress
from ..tiling.tiling import Tile
from .chains import Chains, times
from .coefficients import CosetModule
from .cover import Cover, walk
from .resolution import Chain, LazyElement, Orbit, Resolution, Term, add_to
from .subquotient import MACHINE_LIMIT, largest

#: The most cosets that a double coset of `G` may have. More raises ``TooLargeError``.
MAX_COSETS = 200_000
#: The most triples of one operator, which are all in memory. More raises ``TooLargeError``.
MAX_TRIPLES = 200_000_000


class DoubleCoset:
    r"""
    The double coset `G \alpha G`, as the disjoint union of the cosets `G \beta_i`.

    The matrix of ``alpha`` is an integer multiple of an isometry. The ``generators`` of `G` must
    include their inverses. ``cover`` gives access to the tiling.

    A coset `G \beta` is recognised by the orbit under `G` of the point `\beta x`, where `x` is the
    generic point. Each `\beta_i` is chosen so that `\beta_i x` lies in a listed tile. The orbit
    meets the listed tiles just in the images of that point under the stabilizer of its tile, and
    all these images are stored.
    """

    def __init__(self, cover: Cover, generators: Sequence[LazyElement], alpha: LazyElement) -> None:
        """List all the cosets, or raise ``TooLargeError`` if there are too many."""
        self._cover = cover
        self._tiling = cover.cells.tiling
        self._generators = generators
        #: The elements `\beta_i`.
        self.representatives: list[LazyElement] = []
        #: Maps (listed tile, point `s \beta_i x`) to `(i, s)`, for each `s` that keeps that tile.
        self._coset_at: dict[tuple[Tile, Vector], tuple[int, Matrix]] = {}

        # The cosets are one orbit of G, acting from the right. Factoring alpha adds the first one,
        # and each step may add another, so the list grows while the loop runs.
        self._factor(alpha.matrix, lambda: alpha.element)
        progress = Progress("cosets of a Hecke operator")
        for number, _ in enumerate(self.representatives):
            progress(number)
            if number >= MAX_COSETS:
                raise TooLargeError(f"the operator has more than {MAX_COSETS} cosets")
            for g in generators:
                self.step(number, g)

    def _locate(self, matrix: Matrix) -> tuple[Tile, Vector, Matrix]:
        """
        Move the point ``matrix`` times `x` into a listed tile, by an element of `G`.

        Return that tile, the moved point, and the matrix of the element that moved it.
        """
        point = apply(matrix, self._cover.cells.generic)
        tile, move = walk(self._tiling, point)
        return tile, apply(move, point), move

    def __contains__(self, alpha: LazyElement) -> bool:
        """Return whether the element ``alpha`` itself, and not only its matrix, lies in here."""
        tile, point, _ = self._locate(alpha.matrix)
        if (tile, point) not in self._coset_at:
            return False
        # So alpha has the matrix of some gamma * beta, and ``_factor`` adds no coset. But a
        # multiple of alpha by a central root of unity outside G has that matrix too. So compare the
        # elements, trying each element of G that has the matrix of gamma.
        gamma, number = self._factor(alpha.matrix, lambda: alpha.element)
        beta = self.representatives[number]
        product = self._cover.lazy_element(gamma.matrix).element * beta.element
        return any(k * product == alpha.element for k in self._tiling.action.kernel)

    @memoized()
    def step(self, number: int, g: LazyElement) -> tuple[LazyElement, int]:
        r"""Return `\gamma` and `j` with `\beta_i g = \gamma \beta_j`, where `i` is ``number``."""
        beta = self.representatives[number]
        return self._factor(multiply(beta.matrix, g.matrix), lambda: beta.element * g.element)

    def _factor(self, matrix: Matrix, element: Callable[[], Element]) -> tuple[LazyElement, int]:
        r"""
        Write an element of the double coset as `\gamma \beta_j`, and return `\gamma \in G` and `j`.

        The element is given by its ``matrix``, and by a function ``element`` that computes it. If
        its coset is new, then a representative is added to the list first.
        """
        cover = self._cover
        tile, point, move = self._locate(matrix)
        if (tile, point) not in self._coset_at:
            # A new coset. ``images`` maps each image of the point to the symmetry of the tile that
            # gives it. If a symmetry other than 1 fixed the point, or if the point lay on a facet,
            # then the point would not determine the matrix of gamma.
            images, fixing = tile.stabilizer.orbit_and_stabilizer(point)
            if fixing or tile.facets_through(point):
                raise UndecidedError("the random point that names the cosets is not generic")
            for image, symmetry in images.items():
                self._coset_at[tile, image] = len(self.representatives), symmetry
            new_beta = cover.lazy_element(move).element * element()
            self.representatives.append(LazyElement(multiply(move, matrix), lambda: new_beta))

        # Now move * matrix * x = symmetry * beta * x, so gamma has the matrix move^-1 * symmetry.
        # That determines gamma up to a factor in the kernel.
        number, symmetry = self._coset_at[tile, point]
        up_to_kernel = cover.lazy_element(multiply(cover.cells.invert(move), symmetry))

        def find_gamma() -> Element:
            """Return the element with this matrix for which the equation holds in the algebra."""
            wanted = element()
            for k in self._tiling.action.kernel:
                gamma = up_to_kernel.element * k
                if gamma * self.representatives[number].element == wanted:
                    return gamma
            # The element and beta lie in different cosets that have the same matrices. Cosets are
            # told apart by their matrices, so one would be missing from the operator.
            raise VerificationError("two cosets of a double coset differ by a scalar")

        return LazyElement(up_to_kernel.matrix, find_gamma), number

    def triples(self, source: CosetModule, alpha: LazyElement, target: CosetModule) -> list[Array]:
        r"""
        Return the triples `(c, i, c')` of the double coset `H' \alpha H`.

        ``source`` has the cosets of `H`, and ``target`` those of `H'`. Item `i` of the result is an
        array with two rows, whose columns are the pairs `(c, c')` in increasing order.

        The triples are one orbit of `G`: if `\beta_i g = \gamma \beta_j`, then `g` takes
        `(c, i, c')` to `(c g, j, c' \gamma)`. That orbit is found by breadth-first search.
        """
        # A triple is stored as one integer: the position of (i, c, c') in an array of this shape.
        count = len(self.representatives)
        width = target.size
        shape = count, source.size, width
        if count * source.size * width >= MACHINE_LIMIT:
            raise TooLargeError("the indices are too large for a Hecke operator")

        # For each generator, tables of the new i by i, the new c by c, and the new c' by i and c'.
        tables = []
        for g in self._generators:
            gammas, numbers = zip(*(self.step(i, g) for i in range(count)))
            images = np.array([target.permutation(gamma) for gamma in gammas], np.int32)
            tables.append((np.array(numbers), source.permutation(g), images))

        gamma, first = self._factor(alpha.matrix, lambda: alpha.element)
        # As alpha = gamma * beta_first, one triple is (H, first, H' gamma); each subgroup is its
        # own coset 0. Sphere n will hold the triples that are n steps away from that one.
        start = first * source.size * width + int(target.permutation(gamma)[0])
        spheres = [np.zeros(0, np.int64), np.array([start], np.int64)]
        progress = Progress("cosets of a Hecke operator, with the level")
        total = 0
        while len(spheres[-1]):
            total += len(spheres[-1])
            progress(total)
            if total > MAX_TRIPLES:
                raise TooLargeError(f"the operator needs more than {MAX_TRIPLES} triples of cosets")
            # Here d stands for c'.
            i, c, d = np.unravel_index(spheres[-1], shape)
            neighbours = [
                (new_i[i] * source.size + new_c[c]) * width + new_d[i, d]
                for new_i, new_c, new_d in tables
            ]
            # The generators include their inverses, so a step goes back by one sphere at most.
            spheres.append(_new_values(neighbours, spheres[-2:]))

        # G is transitive on the indices i, so each has the same number of triples.
        by_index = np.sort(np.concatenate(spheres)).reshape(count, -1)
        return [np.array(np.divmod(row % (source.size * width), width)) for row in by_index]


def _new_values(found: list[Array], known: list[Array]) -> Array:
    """Return the integers that are in some array of ``found`` and in none of ``known``, sorted."""
    # One sort does it. An extra last bit marks what was found, so that a known copy comes first.
    marked = np.concatenate([2 * a for a in known] + [2 * a + 1 for a in found])
    marked.sort()
    firsts = marked[np.r_[True, marked[1:] >> 1 != marked[:-1] >> 1]]
    return firsts[firsts & 1 == 1] >> 1


class ChainMap:
    r"""
    A chain `f_i(\sigma)` of ``target`` for each `\beta_i` and generator `\sigma` of ``source``.

    The maps `f_i` commute with the boundary, and `f_i(g \sigma) = \gamma f_j(\sigma)` whenever
    `\beta_i g = \gamma \beta_j`. Any two such systems are homotopic, so they give the same
    operator.
    """

    def __init__(self, source: Resolution, target: Resolution, cosets: DoubleCoset) -> None:
        """Prepare the maps from the resolution ``source`` to ``target``, for these ``cosets``."""
        self._source = source
        self._target = target
        self._cosets = cosets
        self._boundary = cache(source.boundary)
        self._stabilizer = cache(source.stabilizer)

    def terms(self, number: int, orbit: Orbit) -> list[Term]:
        r"""Return the terms of `f_i(\sigma)`, where `i` is ``number`` and `\sigma` is ``orbit``."""
        return self._target.terms(self._image(number, orbit))

    @memoized()
    def _image(self, number: int, orbit: Orbit) -> Chain:
        r"""Return the chain `f_i(\sigma)`, where `i` is ``number`` and `\sigma` is ``orbit``."""
        target = self._target

        # ``_stabilizer`` lists the elements s other than 1 with s sigma = sign * sigma. If beta_i s
        # = gamma beta_j, then f_i(sigma) must be sign * gamma f_j(sigma). For j < i that gives the
        # answer. For j = i it is a condition on the answer, which ``fixing`` keeps.
        image: Chain = {}
        fixing = []
        for sign, symmetry in self._stabilizer(orbit):
            gamma, other = self._cosets.step(number, symmetry)
            if other < number:
                add_to(image, target.translate(gamma, self._image(other, orbit)), sign)
                return image
            if other == number:
                fixing.append((sign, gamma))

        # The boundary of f_i(sigma) must be f_i of the boundary of sigma. That is a cycle, since
        # f_i commutes with the boundary in lower degrees. The target is exact, so ``fill`` finds a
        # chain with this boundary. A sigma of degree 0 belongs to a tile, and goes to the generator
        # of a tile that contains the image of the first tile's centre under beta_i.
        if boundary := self._boundary(orbit):
            cycle: Chain = {}
            for value, g, face in boundary:
                gamma, other = self._cosets.step(number, g)
                add_to(cycle, target.translate(gamma, self._image(other, face)), value)
            image = target.fill(cycle)
        else:
            beta = self._cosets.representatives[number]
            image = target.vertex(apply(beta.matrix, self._source.centre(orbit)))
        if not fixing:
            return image

        # Meet the conditions by taking the mean over the group of ``fixing`` and the identity,
        # which keeps the boundary. Fractions never arise over ZZ, where the resolution is free and
        # ``fixing`` is empty. A resolution with stabilizers is used only for an answer over a field
        # in which their orders are invertible.
        total = dict(image)
        for sign, gamma in fixing:
            add_to(total, target.translate(gamma, image), sign)
        means = ((key, Fraction(value, len(fixing) + 1)) for key, value in total.items())
        return {key: int(mean) if mean.denominator == 1 else mean for key, mean in means}


def _matches(keys: Array, sorted_keys: Array) -> tuple[Array, Array]:
    """Return all pairs with ``keys[j] == sorted_keys[k]``, as an array of j and one of k."""
    ends = np.searchsorted(sorted_keys, keys, "right")
    counts = ends - np.searchsorted(sorted_keys, keys, "left")
    j = np.repeat(np.arange(len(keys)), counts)
    # The matches of one key are consecutive, both in the result and in sorted_keys.
    return j, np.arange(len(j)) + (ends - np.cumsum(counts))[j]


def induced_matrix(
    source: Chains,
    target: Chains,
    degree: int,
    triples: list[Array],
    terms: Callable[[int, Orbit], list[Term]],
    block: Callable[[int], Array],
) -> SageMatrix:
    r"""
    Return the matrix of a double coset from the homology of ``source`` to that of ``target``.

    Row `k` holds the coordinates of the image of basis class `k`. ``triples`` comes from
    :meth:`DoubleCoset.triples`, and ``terms`` is :meth:`ChainMap.terms`. ``block(i)`` is the matrix
    by which `\beta_i` acts on the row vectors of the coefficients. It is not called if the
    coefficients are constant.

    In this function a chain is a *column* of numbers, with one segment for each generator `\sigma`.
    ``layer(degree)`` maps each `\sigma` to the start of its segment and to a ``basis``, and also
    gives the length of the column. Entry `k` of a segment counts the coefficient vector
    ``basis.lifts[k]`` at the coset ``basis.cosets[k]``. Conversely, ``basis.project`` turns vectors
    at any cosets into numbers, which are to be added at the positions ``basis.numbers[cosets]`` of
    the segment. See ``Coinvariants`` in ``chains.py``.
    """
    # Each column is a cycle, and their classes are the basis of the homology.
    cycles = source.homology(degree).cycles
    homology = target.homology(degree)
    target_segments, target_rank = target.layer(degree)
    module = target.module
    if not module.is_constant:
        cycles = cycles.astype(object)

    # Column k of `images`, divided by `denominator`, will be the image of cycle k. No entry exceeds
    # `bound`, so machine integers can hold the entries as long as that is small.
    images = np.zeros((target_rank, cycles.shape[1]), cycles.dtype)
    denominator = 1
    bound = 0
    if not cycles.shape[1] or not homology.cycles.shape[1]:
        return homology.coordinates(images)

    source_segments, _ = source.layer(degree)
    progress = Progress("chain map, cells")
    for done, (orbit, (start, basis)) in enumerate(source_segments.items()):
        # Each non-zero entry of a cycle in this segment stands for a vector at a coset c. Its row
        # tells the basis element, and its column tells the cycle.
        segment = cycles[start : start + len(basis.cosets)]
        rows, columns = np.nonzero(segment != 0)
        if not len(rows):
            continue
        entry_vectors = basis.lifts[rows] * segment[rows, columns][:, None]

        for i, (source_cosets, target_cosets) in enumerate(triples):
            progress(done, len(source_segments))
            # Each triple (c, i, c') carries the vectors at c to c', where beta_i acts on them.
            entries, matched = _matches(basis.cosets[rows], source_cosets)
            if not len(entries):
                continue
            cosets = target_cosets[matched]
            vectors = (entry_vectors if module.is_constant else entry_vectors @ block(i))[entries]
            cycle_numbers = columns[entries, None]
            # One term with the numerator 1 changes an entry of `images` by at most this much.
            size = 0 if images.dtype == object else len(entries) * largest(vectors)

            # f_i(sigma) is the sum of value * g * cell, where `cell` is a generator of the target.
            for value, g, cell in terms(i, orbit):
                offset, cell_basis = target_segments[cell]
                if not len(cell_basis.cosets):
                    continue
                # Bring the sum and the new term to a common denominator, without overflow.
                factor = lcm(denominator, value.denominator) // denominator
                denominator *= factor
                numerator = int(value * denominator)
                bound = bound * factor + size * abs(numerator)
                if max(bound, denominator) >= MACHINE_LIMIT and images.dtype != object:
                    images = images.astype(object)
                if factor > 1:
                    images *= factor

                # A vector v on the translate g * cell is the vector v * g on the cell itself. From
                # coset c it goes to coset ``permutation(g)[c]``, times the matrix ``block(g)[c]``.
                moved = vectors.astype(images.dtype, copy=False)
                if not module.is_constant:
                    moved = times(moved, module.block(g)[cosets])
                moved_cosets = module.permutation(g)[cosets]
                values = cell_basis.project(moved_cosets, moved) * numerator
                np.add.at(
                    images, (offset + cell_basis.numbers[moved_cosets], cycle_numbers), values
                )

    found = homology.coordinates(images)
    return found if denominator == 1 else found / target.ring(denominator)

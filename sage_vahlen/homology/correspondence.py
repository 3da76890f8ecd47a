r"""
The map on homology of a double coset `H' \alpha H`, for subgroups of one whole group `G`.

Write `G \alpha G` as the union of the cosets `G \beta_i`. A *chain map* gives for each `i` and each
generator `\sigma` a chain that stands for `\beta_i \sigma`; it is built by filling, degree by
degree, and any two induce the same map. It does not depend on the subgroups. Those only decide
which *triples* `(c, i, c')` have `c' \beta_i c^{-1}` in the double coset, and the triples are one
orbit of `G`.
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
from ..support.progress import Progress
from ..tiling.tiling import Tile
from .chains import Chains, times
from .coefficients import CosetModule
from .cover import Cover, walk
from .resolution import Chain, LazyElement, Orbit, Resolution, Term, add_to
from .subquotient import MACHINE_LIMIT, largest

MAX_COSETS, MAX_TRIPLES = 200_000, 200_000_000


class DoubleCoset:
    r"""
    The `\beta_i`, each taking the generic point into a given tile, where its image names the coset.

    ``alpha`` has an integer matrix that is a multiple of an isometry.
    """

    def __init__(self, cover: Cover, generators: Sequence[LazyElement], alpha: LazyElement) -> None:
        self._cover, self._tiling, self.generators = cover, cover.cells.tiling, generators
        self.representatives: list[LazyElement] = []
        self._known: dict[tuple[Tile, Vector], tuple[int, Matrix]] = {}
        self.step = cache(self._step)
        self._split(alpha.matrix, lambda: alpha.element)
        progress = Progress("cosets of a Hecke operator")
        for number, _ in enumerate(self.representatives):
            progress(number)
            if number > MAX_COSETS:
                raise TooLargeError(f"the operator has more than {MAX_COSETS} cosets")
            for g in generators:
                self.step(number, g)

    def __contains__(self, alpha: LazyElement) -> bool:
        x = apply(alpha.matrix, self._cover.cells.generic)
        tile, home = walk(self._tiling, x)
        if (known := self._known.get((tile, apply(home, x)))) is None:
            return False
        gamma = self._split(alpha.matrix, lambda: alpha.element)[0]
        product = (
            self._cover.lazy_element(gamma.matrix).element * self.representatives[known[0]].element
        )
        return any(k * product == alpha.element for k in self._tiling.action.kernel)

    def _step(self, number: int, g: LazyElement) -> tuple[LazyElement, int]:
        r"""The `\gamma` and `j` with `\beta_i g = \gamma \beta_j`."""
        beta = self.representatives[number]
        return self._split(multiply(beta.matrix, g.matrix), lambda: beta.element * g.element)

    def _split(self, matrix: Matrix, element: Callable[[], Element]) -> tuple[LazyElement, int]:
        cover, invert = self._cover, self._cover.cells.invert
        x = apply(matrix, cover.cells.generic)
        tile, home = walk(self._tiling, x)
        if (tile, x := apply(home, x)) not in self._known:
            images, fixing = tile.stabilizer.orbit_and_stabilizer(x)
            if fixing or tile.facets_through(x):
                raise UndecidedError("the random point that names the cosets is not generic")
            count, value = len(self.representatives), cover.lazy_element(home).element * element()
            self._known.update(((tile, y), (count, s)) for y, s in images.items())
            self.representatives.append(LazyElement(multiply(home, matrix), lambda: value))
        number, s = self._known[tile, x]
        rough = cover.lazy_element(multiply(invert(home), s))

        def exact() -> Element:
            wanted, beta = element(), self.representatives[number].element
            for k in self._tiling.action.kernel:
                if (gamma := rough.element * k) * beta == wanted:
                    return gamma
            raise VerificationError("two cosets of a double coset differ by a scalar")

        return LazyElement(rough.matrix, exact), number

    def triples(self, source: CosetModule, alpha: LazyElement, target: CosetModule) -> list[Array]:
        """For each `i`, the sorted array of the `c` above that of the `c'`."""
        count, width = len(self.representatives), target.size
        if count * source.size * width >= 2**62:
            raise TooLargeError("the indices are too large for a Hecke operator")
        tables = []
        for g in self.generators:
            gammas, numbers = zip(*(self.step(i, g) for i in range(count)))
            images = np.array([target.permutation(gamma) for gamma in gammas], np.int32)
            tables.append((np.array(numbers), source.permutation(g), images))
        # With the inverses among the generators, a step goes back by one sphere at most.
        gamma, first = self._split(alpha.matrix, lambda: alpha.element)
        start = first * source.size * width + int(target.permutation(gamma)[0])
        spheres = [np.zeros(0, np.int64), np.array([start], np.int64)]
        progress, total = Progress("cosets of a Hecke operator, with the level"), 0
        while len(spheres[-1]):
            progress(total := total + len(spheres[-1]))
            if total > MAX_TRIPLES:
                raise TooLargeError(f"the operator needs more than {MAX_TRIPLES} cosets")
            i, c, d = np.unravel_index(spheres[-1], (count, source.size, width))
            steps = [(j[i] * source.size + p[c]) * width + q[i, d] for j, p, q in tables]
            # The last bit marks what is new, so that an old copy sorts before it.
            codes = np.concatenate(
                [*(2 * old for old in spheres[-2:]), *(2 * s + 1 for s in steps)]
            )
            codes.sort()
            firsts = codes[np.r_[True, codes[1:] >> 1 != codes[:-1] >> 1]]
            spheres.append(firsts[firsts & 1 == 1] >> 1)
        codes = np.sort(np.concatenate(spheres)).reshape(count, -1)
        return [np.array(np.divmod(row % (source.size * width), width)) for row in codes]


class ChainMap:
    def __init__(self, source: Resolution, target: Resolution, cosets: DoubleCoset) -> None:
        self._source, self._target, self._cosets = source, target, cosets
        self._image, self._boundary = cache(self._find_image), cache(source.boundary)
        self._stabilizer = cache(source.stabilizer)

    def terms(self, number: int, orbit: Orbit) -> list[Term]:
        return self._target.terms(self._image(number, orbit))

    def _find_image(self, number: int, orbit: Orbit) -> Chain:
        target, fixing = self._target, []
        image: Chain = {}
        for sign, s in self._stabilizer(orbit):
            gamma, other = self._cosets.step(number, s)
            if other < number:
                add_to(image, target.translate(gamma, self._image(other, orbit)), sign)
                return image
            if other == number:
                fixing.append((sign, gamma))
        if terms := self._boundary(orbit):
            cycle: Chain = {}
            for value, g, face in terms:
                gamma, other = self._cosets.step(number, g)
                add_to(cycle, target.translate(gamma, self._image(other, face)), value)
            image = target.fill(cycle)
        else:
            beta = self._cosets.representatives[number]
            image = target.vertex(apply(beta.matrix, self._source.centre(orbit)))
        if not fixing:
            return image
        total = dict(image)
        for sign, gamma in fixing:
            add_to(total, target.translate(gamma, image), sign)
        means = ((key, Fraction(value, len(fixing) + 1)) for key, value in total.items())
        return {key: int(mean) if mean.denominator == 1 else mean for key, mean in means}


def induced_matrix(
    source: Chains,
    target: Chains,
    degree: int,
    triples: list[Array],
    terms: Callable[[int, Orbit], list[Term]],
    block: Callable[[int], Array],
) -> SageMatrix:
    r"""The map on homology, on rows. ``block(i)`` is the action of `\beta_i` on the vectors."""
    cycles, homology = source.homology(degree).cycles, target.homology(degree)
    (parts, height), module = target.layer(degree), target.module
    if not module.is_constant:
        cycles = cycles.astype(object)
    # While the sum of all that was added is small, machine integers hold the images.
    images, scale, added = np.zeros((height, cycles.shape[1]), cycles.dtype), 1, 0
    if not cycles.shape[1] or not homology.cycles.shape[1]:
        return homology.coordinates(images)
    layer, progress = source.layer(degree)[0], Progress("chain map, cells")
    for done, (orbit, (start, part)) in enumerate(layer.items()):
        own = cycles[start : start + len(part.cosets)]
        # A basis element, and the number of a cycle that has it.
        rows, columns = np.nonzero(own != 0)
        weighted = part.lifts[rows] * own[rows, columns][:, None]
        for number, (before, after) in enumerate(triples if len(rows) else ()):
            progress(done, len(layer))
            low, high = (np.searchsorted(before, part.cosets[rows], s) for s in ("left", "right"))
            chosen = np.repeat(np.arange(len(rows)), high - low)
            if not len(chosen):
                continue
            cosets = after[np.arange(len(chosen)) + (high - np.cumsum(high - low))[chosen]]
            vectors = (weighted if module.is_constant else weighted @ block(number))[chosen]
            cycle_numbers = columns[chosen, None]
            weight = 0 if images.dtype == object else len(chosen) * largest(vectors)
            for value, move, cell in terms(number, orbit):
                offset, quotient = parts[cell]
                if not len(quotient.cosets):
                    continue
                factor = lcm(scale, value.denominator) // scale
                scale *= factor
                added = added * factor + weight * abs(int(value * scale))
                if max(added, scale) >= MACHINE_LIMIT and images.dtype != object:
                    images = images.astype(object)
                if factor > 1:
                    images *= factor
                moved = vectors.astype(images.dtype, copy=False)
                if not module.is_constant:
                    moved = times(moved, module.block(move)[cosets])
                there = module.permutation(move)[cosets]
                values = quotient.project(there, moved) * int(value * scale)
                np.add.at(images, (offset + quotient.numbers[there], cycle_numbers), values)
    found = homology.coordinates(images)
    return found if scale == 1 else found / target.ring(scale)

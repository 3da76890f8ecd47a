r"""
The proof, from perfect forms, that some units generate the whole group `G` of an order.

The witness lists positive definite forms `F_i` in a space that `G` keeps; think of them as scaled
to the minimum 1. A vector gives a linear function on the space, its *point*, and the *tile* `T_i`
is the cone on the points of the minimal vectors of `F_i`. Let `H` be the generated group. We check:

1. Each tile has full dimension. For each facet, either its normal is a semidefinite form, or an
   image under `H` of a listed form has its minimum at just the points of that facet.
2. No unit takes `F_0` to another listed form, and those that keep `F_0` lie in `H`.

Let `g \in G`, and let `Y` be the sum of the points of the minimal vectors of `g F_0`. Of the forms
`h F_i` with `h \in H`, take one that is least at `Y`. By 1, `Y` lies in `h T_i`, and there no form
of minimum 1 is smaller. So `h F_i` is 1 at all the minimal vectors of `g F_0`, and is that form.
By 2, `g \in H`.
"""

from __future__ import annotations

import numpy as np
from sage.all import ZZ, matrix

from ..support.errors import TooLargeError, VerificationError
from ..support.kinds import Document
from ..support.progress import Progress
from .hull import engines, extreme_rays
from .integers import (
    Array,
    array,
    numerator,
    orbit,
    product,
    rows,
    to_pari,
    values,
)
from .isometries import Form, Isometries
from .matrix_ring import MatrixRing, Span

#: In a cone of larger dimension, the facets of one tile can be too many to list.
MAX_DIMENSION = 24
# With at most this many points beyond those of a simplex, PPL ends before Normaliz has started.
_FEW_POINTS = 10

_Face = frozenset[int]


def _faces(incidences: Array) -> list[_Face]:
    return [frozenset(row.nonzero()[0].tolist()) for row in incidences]


class VoronoiProof:
    """``units`` are the coordinates of the generators. A form is listed as its lower triangle."""

    def __init__(
        self, ring: MatrixRing, units: Array, witness: Document, engine: str | None
    ) -> None:
        self._ring, self._units, self._engine, self._best = ring, units, engine, engines()[0]
        self._tiles = witness["tiles"]
        self._lower = np.tril_indices(ring.rank)
        triangles = array([tile["form"] for tile in self._tiles])

        # Linear algebra refuses what it can before any minimal vectors are searched for.
        grams = self._symmetric(triangles)
        for number, gram in enumerate(grams):
            if np.gcd.reduce(gram.ravel()) != 1 or to_pari(gram).qfsign()[0] != ring.rank:
                raise VerificationError(f"form {number} is not primitive and positive definite")
        space = self._form_space(grams[0])
        if not (is_inside := Span(space).coordinates(triangles)[0]).all():
            raise VerificationError(f"form {is_inside.argmin()} lies outside the space of forms")
        self._space = self._symmetric(space)

        self._forms: list[Form] = []
        progress = Progress("minimal vectors")
        for number, gram in enumerate(grams):
            progress(number, len(grams))
            self._forms.append(Form(gram))
            if to_pari(self._points(self._forms[-1].vectors)).matrank() < len(space):
                raise VerificationError(f"form {number} is not perfect")
        self._stabilizers = [self._stabilizer(*pair) for pair in enumerate(grams)]

    def _symmetric(self, triangles: Array) -> Array:
        grams = np.zeros((len(triangles), self._ring.rank, self._ring.rank), dtype=triangles.dtype)
        row, column = self._lower
        grams[:, row, column] = grams[:, column, row] = triangles
        return grams

    def _form_space(self, gram: Array) -> Array:
        r"""The symmetric matrices in `F A`. The units keep them if `A^T F = F A`."""
        shifted = product(gram, self._ring.basis)
        turned = shifted.swapaxes(1, 2)
        both = np.concatenate([shifted, turned]).reshape(2 * len(shifted), -1)
        if matrix(ZZ, both.tolist()).rank() > len(shifted):
            raise VerificationError("the adjoint of form 0 does not keep the algebra")
        spanning = matrix(ZZ, (shifted + turned)[:, self._lower[0], self._lower[1]].tolist())
        if (dimension := spanning.rank()) > MAX_DIMENSION:
            raise TooLargeError(
                f"the forms fill a cone of dimension {dimension}, over the limit of {MAX_DIMENSION}"
            )
        return numerator(spanning.matrix_from_rows(spanning.pivot_rows()).saturation().LLL())[0]

    def _points(self, vectors: Array) -> Array:
        return values(self._space, vectors).T

    def _generators(self, numbers: Array) -> Array:
        return self._ring.elements(self._units[numbers])

    def _stabilizer(self, number: int, gram: Array) -> Array:
        units = self._generators(array(self._tiles[number]["stabilizer"]))
        if (product(units.swapaxes(1, 2), gram, units) != gram).any():
            raise VerificationError(f"a generator of its stabilizer does not keep form {number}")
        return units

    def _crossed(self, number: int, vectors: Array) -> list[_Face]:
        """For each crossing, those of the vectors at which the form beyond has its minimum."""
        crossings = array(self._tiles[number]["crossings"]).reshape(-1, 2)
        targets = crossings[:, 0].tolist()
        if not targets:
            return []
        moved = product(vectors, self._generators(crossings[:, 1]).swapaxes(1, 2))
        grams = np.stack([self._forms[k].gram for k in targets])
        return _faces(values(grams, moved) == array([[self._forms[k].minimum] for k in targets]))

    def _check_tile(self, number: int) -> None:
        form = self._forms[number]
        by_point = dict(zip(rows(self._points(form.vectors)), range(len(form.vectors))))
        points, vectors = array(list(by_point)), form.vectors[list(by_point.values())]
        is_small = len(points) <= len(self._space) + _FEW_POINTS
        normals = extreme_rays(points.tolist(), self._engine or ("ppl" if is_small else self._best))
        if normals is None:
            raise VerificationError(f"form {number} is not perfect")
        facets = dict(zip(_faces(product(array(normals), points.T) == 0), normals))
        numbers = {point: k for k, point in enumerate(by_point)}
        permutations = [
            [numbers[point] for point in rows(self._points(product(vectors, g.T)))]
            for g in self._stabilizers[number]
        ]

        def images(face: _Face) -> list[_Face]:
            return [frozenset(map(p.__getitem__, face)) for p in permutations]

        crossed = self._crossed(number, vectors)
        if not all(face in facets for face in crossed):
            raise VerificationError(f"a crossing of tile {number} leads across none of its facets")
        done = orbit(crossed, images)
        for face, normal in facets.items():
            if face not in done:
                if to_pari(product(self._space.T, array(normal))).qfsign()[1]:
                    raise VerificationError(f"no crossing leads across a facet of tile {number}")
                done |= orbit([face], images)

    def check(self) -> None:
        progress = Progress("checking the tiles")
        for number in range(len(self._forms)):
            progress(number, len(self._forms))
            self._check_tile(number)
        isometries = Isometries(self._ring, self._forms[0])
        if not isometries.generate_stabilizer(self._stabilizers[0]):
            raise VerificationError(
                "the tiles are not those of the whole group: the listed stabilizer of form 0 "
                "misses a unit that keeps it"
            )
        for number, form in enumerate(self._forms[1:], 1):
            if isometries.reach(form):
                raise VerificationError(
                    "the tiles are not those of the whole group: a unit takes form 0 to form "
                    f"{number}"
                )

r"""
The proof, from perfect forms, that some units generate the whole unit group `G` of an order.

The order is a ring of integer matrices, and a *form* is a symmetric matrix `F` of the same size,
with the values `x^T F x`. A unit `g` acts on forms by a change of variables. The *minimal vectors*
of a positive definite form are the non-zero integer vectors at which it is least. The *witness* is
the part of the certificate that the proof starts from; nothing in it is trusted. A *stack* is an
array with three axes, which is a list of matrices.

The witness lists positive definite forms `F_i`; think of them as scaled to the minimum 1. Let `A`
be the algebra that the order spans. The *space of forms* consists of the symmetric matrices in
`F_0 A`. Evaluation at a vector `x`, that is `F \mapsto x^T F x`, is a linear function on that
space, the *point* of the vector. The *tile* `T_i` is the cone on the points of the minimal vectors
of `F_i`. Let `H` be the group that the given units generate. We check:

1. `A^T F_0 = F_0 A`, so that `F \mapsto g^T F g` keeps the space for each `g \in G`. Each `F_i` is
   in the space, is positive definite, and is perfect, which means that `T_i` has full dimension.
2. For each facet of `T_i`, either its normal is a semidefinite form, or the facet has a *crossing*:
   an image under `H` of a listed form that is 1 at just the points of `T_i` in that facet.
3. The units that keep `F_0` lie in `H`, and no unit takes `F_0` to another listed form.

Let `g \in G`, and let `Y` be the sum of the points of the minimal vectors of `g F_0`. Of the forms
`h F_i` with `h \in H`, take one that is least at `Y`. Then `Y` lies in `h T_i`, by 2: an inward
normal that is semidefinite is not negative at `Y`, and the form of a crossing is `h F_i` plus a
positive multiple of the inward normal, so it would be smaller at a `Y` beyond its facet. On `h T_i`
no form of minimum 1 is smaller than `h F_i`, not even `g F_0`. So `h F_i` is 1 at all the minimal
vectors of `g F_0`, which is perfect, and the two forms are equal. By 3, `g \in H`.

``checker.py`` calls this, and ``engines/voronoi/witness.py`` writes the witness.
"""

from __future__ import annotations

import numpy as np
from sage.all import ZZ, matrix

from ..support.errors import TooLargeError, VerificationError
from ..support.kinds import Document
from ..support.progress import Progress
from .hull import engines, extreme_rays
from .integers import Array, array, numerator, orbit, product, rows, to_pari, values
from .isometries import ListedForm, UnitBacktracking
from .matrix_ring import RingOfMatrices, RowLattice

#: A larger space of forms raises ``TooLargeError``: one tile can have too many facets to list.
MAX_DIMENSION = 24
#: PPL and Normaliz are two programs for convex hulls. A tile with at most this many points more
#: than a simplex goes to PPL, which has then finished before Normaliz would have started.
_FEW_POINTS = 10

#: A face of a tile, with a byte for each point of the tile: 1 if it lies in the face, and else 0.
_Face = bytes


def _faces(incidences: Array) -> list[_Face]:
    """Return the face that each row of booleans stands for."""
    return [row.tobytes() for row in incidences]


class VoronoiProof:
    r"""
    The proof for one certificate. The constructor does step 1, and :meth:`check` steps 2 and 3.

    ``units`` has the coordinates of the generators, which lie in ``ring`` and have determinant
    1 or -1. ``engine`` names the program for convex hulls, or is ``None`` to choose one for each
    tile.

    The shapes of the fields of ``witness`` have been checked. Each of its tiles has a ``form``, as
    the lower triangle of its Gram matrix; a ``stabilizer``, as positions of generators; and
    ``crossings``. A crossing `(j, k)` stands for the form `x \mapsto F_j(g_k x)`, where `g_k` is
    the generator at position `k`.
    """

    def __init__(
        self, ring: RingOfMatrices, units: Array, witness: Document, engine: str | None
    ) -> None:
        """Carry out step 1, and check that each listed stabilizer keeps its form."""
        self._ring = ring
        self._units = units
        self._engine_for_small = engine or "ppl"
        self._engine_for_large = engine or engines()[0]
        self._tiles = witness["tiles"]
        #: The rows and the columns of the positions in the lower triangle of a matrix.
        self._lower = np.tril_indices(ring.rank)

        # Linear algebra refuses what it can before any minimal vectors are searched for.
        triangles = array([tile["form"] for tile in self._tiles])
        grams = self._symmetric(triangles)
        for number, gram in enumerate(grams):
            # ``qfsign`` gives the numbers of positive and of negative eigenvalues.
            if np.gcd.reduce(gram.ravel()) != 1 or to_pari(gram).qfsign()[0] != ring.rank:
                raise VerificationError(f"form {number} is not primitive and positive definite")
        space = self._space_of_forms(grams[0])
        # This has a boolean for each form: whether it is an integer combination of ``space``.
        is_inside, _ = RowLattice(space).coordinates(triangles)
        if not is_inside.all():
            raise VerificationError(f"form {is_inside.argmin()} lies outside the space of forms")
        #: A basis of the space of forms, as a stack of symmetric matrices.
        self._space = self._symmetric(space)

        # The certificate gives only a lattice of matrices, and the proof needs it to be a ring.
        ring.require_closed()

        self._forms: list[ListedForm] = []
        progress = Progress("minimal vectors")
        for number, gram in enumerate(grams):
            progress(number, len(grams))
            self._forms.append(ListedForm(gram))
            if to_pari(self._points(self._forms[-1].vectors)).matrank() < len(space):
                raise VerificationError(f"form {number} is not perfect")
        self._stabilizers = [self._stabilizer(number) for number in range(len(grams))]

    def _symmetric(self, triangles: Array) -> Array:
        """Return the stack of the symmetric matrices that have these rows as lower triangles."""
        grams = np.zeros((len(triangles), self._ring.rank, self._ring.rank), dtype=triangles.dtype)
        row, column = self._lower
        grams[:, row, column] = grams[:, column, row] = triangles
        return grams

    def _space_of_forms(self, gram: Array) -> Array:
        """
        Check that `A^T F = F A`, and return a basis of the integral symmetric matrices in `F A`.

        Here `F` is ``gram``. Each row of the result is the lower triangle of a matrix.
        """
        # The two spaces have the dimension of A, so they are equal if their sum is no larger.
        products = product(gram, self._ring.basis)
        transposes = products.swapaxes(1, 2)
        both = np.concatenate([products, transposes]).reshape(2 * len(products), -1)
        if matrix(ZZ, both.tolist()).rank() > len(products):
            raise VerificationError("the adjoint of form 0 does not keep the algebra")

        row, column = self._lower
        spanning = matrix(ZZ, (products + transposes)[:, row, column].tolist())
        if (dimension := spanning.rank()) > MAX_DIMENSION:
            raise TooLargeError(
                f"the forms fill a cone of dimension {dimension}, over the limit of {MAX_DIMENSION}"
            )
        # The saturation has all integer vectors of the span. Its common denominator, 1, is dropped.
        return numerator(spanning.saturation().LLL())[0]

    def _points(self, vectors: Array) -> Array:
        """Return the point of each vector: the values there of the basis of the space of forms."""
        return values(self._space, vectors).T

    def _stabilizer(self, number: int) -> Array:
        """
        Return the matrices of the listed stabilizer of form ``number``. Check that they keep it.
        """
        gram = self._forms[number].gram
        units = self._ring.elements(self._units[self._tiles[number]["stabilizer"]])
        if (product(units.swapaxes(1, 2), gram, units) != gram).any():
            raise VerificationError(f"a generator of its stabilizer does not keep form {number}")
        return units

    def _crossed_faces(self, number: int, vectors: Array) -> list[_Face]:
        """
        Return a face of tile ``number`` for each of its crossings.

        ``vectors`` has a minimal vector for each point of the tile. The face consists of the
        points at which the form of the crossing has its minimum too.
        """
        crossings = self._tiles[number]["crossings"]
        if not crossings:
            return []
        forms = [self._forms[j] for j, _ in crossings]
        units = self._ring.elements(self._units[[k for _, k in crossings]])
        moved = product(vectors, units.swapaxes(1, 2))
        reached = values(np.stack([form.gram for form in forms]), moved)
        return _faces(reached == array([[form.minimum] for form in forms]))

    def _check_facets(self, number: int) -> None:
        """Carry out step 2 for the tile at this position."""
        # Several minimal vectors, such as x and -x, have the same point. Keep one for each point.
        minimal = self._forms[number].vectors
        vector_of_point = dict(zip(rows(self._points(minimal)), minimal))
        points = array(list(vector_of_point))
        vectors = array(list(vector_of_point.values()))

        # The normals of the facets are the rays of the dual cone.
        is_small = len(points) <= len(self._space) + _FEW_POINTS
        engine = self._engine_for_small if is_small else self._engine_for_large
        normals = extreme_rays(points.tolist(), engine)
        # The dual cone contains a line only if the tile does not have full dimension.
        if normals is None:
            raise VerificationError(f"form {number} is not perfect")
        facets = dict(zip(_faces(product(array(normals), points.T) == 0), normals))

        # The listed stabilizer lies in H and permutes the points, so one facet of an orbit will do.
        positions = {point: k for k, point in enumerate(vector_of_point)}
        permutations = [
            [positions[point] for point in rows(self._points(product(vectors, g.T)))]
            for g in self._stabilizers[number]
        ]
        stacked = array(permutations).reshape(-1, len(points))

        def images(face: _Face) -> list[_Face]:
            return _faces(np.frombuffer(face, dtype=bool)[stacked])

        crossed = self._crossed_faces(number, vectors)
        if not all(face in facets for face in crossed):
            raise VerificationError(f"a crossing of tile {number} leads across none of its facets")

        # The normal of every other facet, taken as a form, must have no negative eigenvalue. Such a
        # facet lies in the boundary of the union of all tiles, so no tile is beyond it.
        done = orbit(crossed, images)
        for face, normal in facets.items():
            if face not in done:
                if to_pari(product(self._space.T, array(normal))).qfsign()[1]:
                    raise VerificationError(f"no crossing leads across a facet of tile {number}")
                done |= orbit([face], images)

    def check(self) -> None:
        """Carry out steps 2 and 3, and raise ``VerificationError`` if one fails."""
        # Step 2: every facet is crossed, or lies in the boundary.
        progress = Progress("checking the tiles")
        for number in range(len(self._forms)):
            progress(number, len(self._forms))
            self._check_facets(number)

        # Step 3: a unit that takes form 0 to a listed form lies in the stabilizer listed for it.
        search = UnitBacktracking(self._ring, self._forms[0])
        if not search.is_whole_stabilizer(self._stabilizers[0]):
            raise VerificationError(
                "the tiles are not those of the whole group: the listed stabilizer of form 0 "
                "misses a unit that keeps it"
            )
        for number, form in enumerate(self._forms[1:], 1):
            if search.is_equivalent(form):
                raise VerificationError(
                    "the tiles are not those of the whole group: a unit takes form 0 to form "
                    f"{number}"
                )

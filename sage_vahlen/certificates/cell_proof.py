r"""
The proof, from a Dirichlet cell, that some elements generate the whole group `G`.

The group acts on a *Lorentz lattice*, which is `\ZZ^{n+1}` with a form `\langle x, y \rangle` of
signature `(1, n)`. The *square* of `x` is `\langle x, x \rangle`. The *base point* `p_0` has a
positive square, and the *height* of `x` is `\langle x, p_0 \rangle`. The vectors of positive height
and non-negative square are the closed forward *light cone*, whose inner rays are the points of
hyperbolic space. The *bisector* of `p` in the orbit of `p_0` bounds the half-space of the points
that are nearer to `p_0` than to `p`, and these half-spaces cut out the *Dirichlet cell*. The
*witness* is the part of the certificate that describes the cell; nothing in it is trusted. A *lift*
of a point is an element of `G` that takes `p_0` to it.

The given elements generate a group `H`, and those of them that fix `p_0` generate a group `S`. The
witness gives the *walls*, which are the mirrors of reflections that fix `p_0`. These generate a
finite group `W`, and the cone that the walls bound is the *chamber*. The witness also gives
vertices, and some points of `H p_0`. The walls and the bisectors of the points cut out a polyhedron
`P`. We check:

1. `S` is the whole stabilizer in `G`, and so contains the kernel of the action.
2. `W` normalises the matrices of `H`.
3. `P` lies in the hull of the listed vertices, none of which is outside the light cone.
4. No image under `W` of a lattice point of `P` is in `G p_0`, except the base point.

Let `g \in G`. Move `g p_0` into the chamber by `W`, and while it is beyond a bisector, lower its
height `\langle \cdot, p_0 \rangle` by an element of `H`. Heights are positive integers, so this
ends at a lattice point `x` of `P`. By 2, `g p_0 = h w x` with `h \in H` and `w \in W`. By 4,
`w x = p_0`, and by 1, `g \in h S`. Step 3 makes step 4 a finite search: a point of `G p_0` has
the square of `p_0`, and the hull has only finitely many lattice points of that square.

``checker.py`` calls this, and ``engines/dirichlet/witness.py`` writes the witness.
"""

from __future__ import annotations

from collections.abc import Sequence
from operator import mul

import numpy as np
from sage.all import QQ, matrix

from ..groups.hyperbolic import HyperbolicGroup
from ..support.errors import FileFormatError, VerificationError
from ..support.kinds import Document, Element
from ..support.progress import Progress
from .integers import (
    Array,
    Vector,
    array,
    divided,
    finite_group,
    numerator,
    orbit,
    product,
    rows,
    values,
)
from .lifts import Lifts
from .polytope import prove_in_hull
from .tubes import points_in_tubes

#: The number of inequalities that are tested at once, on the points that earlier ones have left.
_BATCH = 128
#: The equations that find lifts (``equations.py``) are tested on at most this many generators.
_SAMPLES = 8


def _flat(matrices: Array) -> list[Vector]:
    """Return the entries of each matrix as one tuple, which can be put in a set."""
    return rows(matrices.reshape(-1, matrices.shape[-1] ** 2))


class CellProof:
    """
    The proof for one certificate. :meth:`check` raises ``VerificationError`` if a step fails.

    ``generators`` are known to lie in ``group``, and their Lorentz ``matrices`` to be isometries.
    The shapes of the fields of ``witness`` have been checked.
    """

    def __init__(
        self,
        group: HyperbolicGroup,
        generators: Sequence[Element],
        matrices: Array,
        witness: Document,
    ) -> None:
        """Read the witness, and list `S` and the points that the generators lead to."""
        space = group._model.space
        self._gram = array(space.gram)
        self._base = array(space.base)
        self._rank = space.rank
        self._identity = np.eye(self._rank, dtype=np.int64)
        # The inverse of the Gram matrix, as a pair of an integer matrix and a denominator.
        self._inverse_gram = numerator(~matrix(QQ, space.gram))
        self._matrices = matrices
        # Read the witness first, so that a damaged one is refused before the slow listing of S.
        self._read_witness(witness)

        # List S. It is finite, since G is discrete and acts with a finite kernel.
        points = product(matrices, self._base)
        is_fixing = (points == self._base).all(axis=1)
        fixing = [generators[k] for k in is_fixing.nonzero()[0]]
        # ``needed`` has the positions in ``fixing`` of a few elements that are enough to generate
        # S.
        stabilizer, needed = finite_group(group.one(), fixing, mul)
        self._lifts = lifts = Lifts(group, stabilizer, [fixing[k] for k in needed])

        # A search for lifts that never found one would pass every cell. So try it on known cases.
        for k in range(0, len(generators), len(generators) // _SAMPLES + 1):
            # ``check`` tests that the equations for lifts agree with this generator's matrix.
            lifts.equations.check(lifts.coordinates([generators[k].entries()])[0], matrices[k])
        for point in points[~is_fixing][:1]:
            if not lifts.resembles_base(point) or lifts.lift(point) is None:
                raise VerificationError("the test of the orbit misses the point of a generator")

        # The matrices of S, as a set of flat tuples and as a stack.
        shape = self._gram.shape
        fixing_matrices = matrices[is_fixing][needed]
        self._flat_stabilizer = orbit(
            _flat(self._identity),
            lambda s: _flat(product(fixing_matrices, array(s).reshape(shape))),
        )
        self._stabilizer = array(list(self._flat_stabilizer)).reshape(-1, *shape)

        # A *move* is the identity, or a generator outside S, or its inverse. ``_reached`` has the
        # points s m p_0 with s in S and m a move. The value is i * len(moves) + j, where i and j
        # are the positions of s and m.
        moving = matrices[~is_fixing]
        self._moves = np.concatenate([self._identity[None], moving, self._invert(moving)])
        images = product(product(self._moves, self._base), self._stabilizer.swapaxes(1, 2))
        self._reached = {p: k for k, p in enumerate(rows(images.reshape(-1, self._rank)))}

    def _read_witness(self, witness: Document) -> None:
        """Store the lists of the witness, and check its vertices and its walls."""
        if not (
            np.array_equal(array(witness["gram"]), self._gram)
            and np.array_equal(array(witness["base_point"]), self._base)
        ):
            raise FileFormatError(
                "the witness has another Gram matrix or base point than the group; it is damaged, "
                "or another version of PARI has chosen them"
            )
        self._walls, self._points, self._vertices, self._simplices = (
            array(witness[field]).reshape(-1, self._rank)
            for field in ("walls", "points", "vertices", "simplices")
        )

        # Step 3, second half: no vertex is outside the closed forward light cone. ``values`` gives
        # the square of each row.
        heights = product(self._vertices, self._gram, self._base)
        is_outside = (values(self._gram, self._vertices) < 0) | (heights <= 0)
        if is_outside.any():
            raise VerificationError(f"vertex {is_outside.argmax()} lies outside the light cone")
        is_multiple = np.gcd.reduce(self._vertices, axis=1) != 1
        if is_multiple.any():
            raise FileFormatError(f"vertex {is_multiple.argmax()} is not a primitive vector")
        self._reflections = self._wall_reflections()

    def _wall_reflections(self) -> Array:
        """
        Return the matrices of the reflections in the walls, which generate `W`.

        They must be integral and fix the base point, so that `W` is finite. The walls must be
        independent, so that they bound a cone with interior points. Then `W` moves every point into
        that cone, which is the chamber: reflecting a point in a wall that it lies beyond brings it
        nearer to a fixed interior point.
        """
        if matrix(QQ, self._walls.tolist()).rank() < len(self._walls):
            raise VerificationError("the walls are not independent")
        found = []
        for number, wall in enumerate(self._walls):
            form = product(wall, self._gram)
            if product(form, self._base):
                raise VerificationError(f"wall {number} does not pass through the base point")
            # The reflection with the normal n takes x to x - 2 <x, n> n / <n, n>.
            shift, rest = divided(2 * product(wall[:, None], form[None]), int(product(form, wall)))
            if rest.any():
                raise VerificationError(f"the reflection in wall {number} breaks the lattice")
            found.append(self._identity - shift)
        return array(found).reshape(-1, self._rank, self._rank)

    def _invert(self, isometries: Array) -> Array:
        """Return the inverse `B^{-1} g^T B` of each isometry `g` of the Lorentz form `B`."""
        inverse, denominator = self._inverse_gram
        return divided(product(inverse, isometries.swapaxes(1, 2), self._gram), denominator)[0]

    def _are_generated(self, isometries: Array) -> bool:
        """Return whether each isometry is `s m s'`, for a move `m` and elements `s, s'` of `S`."""
        # Find s m from the image of the base point, or -1 if there is none. The rest of the
        # isometry must then be in S.
        numbers = array([self._reached.get(p, -1) for p in rows(product(isometries, self._base))])
        if (numbers < 0).any():
            return False
        in_stabilizer, in_moves = np.divmod(numbers, len(self._moves))
        back = self._invert(product(self._stabilizer[in_stabilizer], self._moves[in_moves]))
        return self._flat_stabilizer.issuperset(_flat(product(back, isometries)))

    def _refuse_orbit_points(self, points: Array) -> None:
        """
        Raise ``VerificationError`` if an image under `W` of one of the ``points`` has a lift.

        The base point itself is not tested, since step 1 has dealt with its lifts.
        """
        seen = {tuple(self._base.tolist())}
        progress = Progress("testing lattice points")
        for done, start in enumerate(rows(points)):
            progress(done, len(points))
            # ``resembles_base`` compares a count that every isometry of the lattice keeps. If it
            # fails, no image of this point under W has a lift.
            if len(self._reflections) and not self._lifts.resembles_base(array(start)):
                continue
            images = orbit([start], lambda x: rows(product(self._reflections, array(x))))
            for point in sorted(images):
                progress(done, len(points))
                if point in seen:
                    continue
                # S lies in G, so either all the images of a point under S have a lift, or none has.
                seen.update(rows(product(self._stabilizer, array(point))))
                if (element := self._lifts.lift(array(point))) is not None:
                    raise VerificationError(
                        "the polyhedron is not the cell of the whole group: it contains the "
                        f"image of the base point under the element {element.entries()}"
                    )

    def check(self) -> None:
        """Carry out the four steps of the module's header, in their order."""
        # Step 1: S is the whole stabilizer.
        if (element := self._lifts.missing_from_stabilizer()) is not None:
            raise VerificationError(
                "the generators that fix the base point do not generate its stabilizer: they miss "
                f"the element {element.entries()}"
            )

        # The definition of P asks that the listed points lie in H p_0.
        for number, point in enumerate(rows(self._points)):
            if point not in self._reached:
                raise VerificationError(f"no generator leads to point {number} of the witness")

        # Step 2: each reflection conjugates the matrix of each generator to a matrix of H.
        for number, w in enumerate(self._reflections):
            if not self._are_generated(product(w, self._matrices, w)):
                raise VerificationError(
                    f"the reflection in wall {number} does not keep the list of generators"
                )

        # Step 3: P lies in the hull of the vertices. The bisector of a point p has the normal
        # p - p_0. A *simplex* of the witness is the position of a vertex, followed by those of n
        # independent inequalities that vanish there. ``prove_in_hull`` checks that their gradients
        # span cones that cover all directions, so each linear function is least at some vertex.
        normals = np.concatenate([self._walls, self._points.astype(object) - self._base])
        inequalities = product(normals, self._gram)
        used = self._simplices[:, 0]
        height = product(self._gram, self._base)
        prove_in_hull(inequalities, height, self._vertices[used], self._simplices[:, 1:])

        # Step 4: list the lattice points of P that have the square of p_0, and look for lifts. The
        # *tubes* are neighbourhoods of the segments from p_0 to the vertices, and hold all of them.
        points = points_in_tubes(self._gram, self._base, self._vertices[np.unique(used)])
        for start in range(0, len(inequalities), _BATCH):
            batch = inequalities[start : start + _BATCH]
            points = points[(product(points, batch.T) >= 0).all(axis=1)]
        self._refuse_orbit_points(points)

r"""
The proof, from a Dirichlet cell, that some elements generate the whole group `G`.

Let `H` be the group that they generate, and `S` that of the generators that fix the base point. The
witness gives the walls of a chamber of a finite reflection group `W`, and some points of `H p_0`.
The walls and the bisectors of the points cut out a polyhedron `P`. We check:

1. `S` is the whole stabilizer in `G`, and so contains the kernel of the action.
2. `W` normalises the matrices of `H`.
3. `P` lies in the hull of the listed vertices, none of which is outside the light cone.
4. No image under `W` of a lattice point of `P` is in `G p_0`, except the base point.

Let `g \in G`. Move `g p_0` into the chamber by `W`, and while it is beyond a bisector, lower its
level by an element of `H`. Levels are positive integers, so this ends at a lattice point `x` of
`P`. By 2, `g p_0 = h w x` with `h \in H` and `w \in W`. By 4, `w x = p_0`, and by 1, `g \in h S`.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from sage.all import QQ, matrix

from ..groups.discrete import DiscreteGroup
from ..support.errors import FileFormatError, VerificationError
from ..support.kinds import Document, Element
from ..support.progress import Progress
from .integers import (
    Array,
    Vector,
    array,
    divided,
    numerator,
    orbit,
    product,
    rows,
    values,
)
from .lifts import Lifts
from .polytope import prove_in_hull
from .tubes import points_in_tubes

#: So many inequalities are tested at once, on the points that the earlier ones have left.
_BATCH = 128
#: The equations of the orbit are tried on about so many generators.
_SAMPLES = 8


def _flat(stack: Array) -> list[Vector]:
    return rows(stack.reshape(-1, stack.shape[-1] ** 2))


def _orbit(point: Vector, moves: Array) -> set[Vector]:
    return orbit([point], lambda x: rows(product(moves, array(x))))


def _finite_group(one: Element, generators: Sequence[Element]) -> tuple[set[Element], list[int]]:
    """The elements, and the numbers of the generators that they need."""
    elements, used = {one}, list[int]()
    for number, generator in enumerate(generators):
        if generator not in elements:
            used.append(number)
            elements = orbit(elements, lambda g: [g * generators[k] for k in used])
    return elements, used


class CellProof:
    """``matrices`` are those of the ``generators``, and are known to be isometries."""

    def __init__(
        self,
        group: DiscreteGroup,
        generators: Sequence[Element],
        matrices: Array,
        witness: Document,
    ) -> None:
        space = group._model.space
        self._gram, self._base, self._rank = array(space.gram), array(space.base), space.rank
        self._identity = np.eye(self._rank, dtype=np.int64)
        # What is wrong with the witness by itself is found before any group is listed.
        self._read_polyhedron(witness)

        self._inverse_gram = numerator(~matrix(QQ, space.gram))
        self._matrices, points = matrices, product(matrices, self._base)
        is_fixing = (points == self._base).all(axis=1)
        fixing = [generators[k] for k in is_fixing.nonzero()[0]]
        stabilizer, used = _finite_group(group.one(), fixing)
        self._lifts = lifts = Lifts(group, stabilizer, [fixing[k] for k in used])
        for k in range(0, len(generators), len(generators) // _SAMPLES + 1):
            lifts.equations.check(lifts.coordinates([generators[k].entries()])[0], matrices[k])
        # A test that found no orbit point at all would pass every cell.
        for point in points[~is_fixing][:1]:
            if not lifts.resembles_base(point) or lifts.lift(point) is None:
                raise VerificationError("the test of the orbit misses the point of a generator")
        self._turns, shape = matrices[is_fixing][used], self._gram.shape
        self._finite = orbit(
            _flat(self._identity), lambda s: _flat(product(self._turns, array(s).reshape(shape)))
        )
        self._listed = array(list(self._finite)).reshape(-1, *shape)
        moving = matrices[~is_fixing]
        self._steps = np.concatenate([self._identity[None], moving, self._invert(moving)])
        #: For each point `s h p_0`: the number of `s`, times that of the steps, plus that of `h`.
        images = product(product(self._steps, self._base), self._listed.swapaxes(1, 2))
        self._reached = {p: k for k, p in enumerate(rows(images.reshape(-1, self._rank)))}

    def _read_polyhedron(self, witness: Document) -> None:
        """Read a witness whose shapes have been checked."""
        gram, base = array(witness["gram"]), array(witness["base_point"])
        if not (np.array_equal(gram, self._gram) and np.array_equal(base, self._base)):
            raise FileFormatError(
                "the witness has another Gram matrix or base point than the group; it is damaged, "
                "or another version of PARI has chosen them"
            )
        self._walls, self._points, self._vertices, self._simplices = (
            array(witness[field]).reshape(-1, self._rank)
            for field in ("walls", "points", "vertices", "simplices")
        )
        self._check_vertices(self._vertices)
        self._wall_reflections = self._reflections(self._walls)

    def _invert(self, isometries: Array) -> Array:
        inverse, denominator = self._inverse_gram
        return divided(product(inverse, isometries.swapaxes(1, 2), self._gram), denominator)[0]

    def _reflections(self, walls: Array) -> Array:
        # Independent walls have a chamber, into which their reflections move every point.
        if matrix(QQ, walls.tolist()).rank() < len(walls):
            raise VerificationError("the walls are not independent")
        found = []
        for number, (wall, form) in enumerate(zip(walls, product(walls, self._gram))):
            if product(form, self._base):
                raise VerificationError(f"wall {number} does not pass through the base point")
            shift, rest = divided(2 * product(wall[:, None], form[None]), int(product(form, wall)))
            if rest.any():
                raise VerificationError(f"the reflection in wall {number} breaks the lattice")
            found.append(self._identity - shift)
        return array(found).reshape(-1, self._rank, self._rank)

    def _are_generated(self, isometries: Array) -> bool:
        """Whether each is of the form `s h s'`, for a step `h`."""
        numbers = array([self._reached.get(p, -1) for p in rows(product(isometries, self._base))])
        if (numbers < 0).any():
            return False
        turns, steps = np.divmod(numbers, len(self._steps))
        back = self._invert(product(self._listed[turns], self._steps[steps]))
        return self._finite.issuperset(_flat(product(back, isometries)))

    def _check_vertices(self, vertices: Array) -> None:
        is_outside = (values(self._gram, vertices) < 0) | (
            product(vertices, self._gram, self._base) <= 0
        )
        if is_outside.any():
            raise VerificationError(f"vertex {is_outside.argmax()} lies outside the light cone")
        if len(multiples := (np.gcd.reduce(vertices, axis=1) != 1).nonzero()[0]):
            raise FileFormatError(f"vertex {multiples[0]} is not a primitive vector")

    def _refuse_orbit_points(self, points: Array, forms: Array, reflections: Array) -> None:
        for start in range(0, len(forms), _BATCH):
            points = points[(product(points, forms[start : start + _BATCH].T) >= 0).all(axis=1)]
        seen, progress = {tuple(self._base.tolist())}, Progress("testing lattice points")
        for done, folded in enumerate(rows(points)):
            progress(done, len(points))
            if len(reflections) and not self._lifts.resembles_base(array(folded)):
                continue
            for point in sorted(_orbit(folded, reflections)):
                progress(done, len(points))
                if point not in seen:
                    seen.update(rows(product(self._listed, array(point))))
                    if (element := self._lifts.lift(array(point))) is not None:
                        raise VerificationError(
                            "the polyhedron is not the cell of the whole group: it contains the "
                            f"image of the base point under the element {element.entries()}"
                        )

    def check(self) -> None:
        """The four checks at the head of this module, in their order."""
        if (element := self._lifts.missing_from_stabilizer()) is not None:
            raise VerificationError(
                "the generators that fix the base point do not generate its stabilizer: they miss "
                f"the element {element.entries()}"
            )
        for number, point in enumerate(rows(self._points)):
            if point not in self._reached:
                raise VerificationError(f"no generator leads to point {number} of the witness")

        for number, w in enumerate(self._wall_reflections):
            if not self._are_generated(product(w, self._matrices, w)):
                raise VerificationError(
                    f"the reflection in wall {number} does not keep the list of generators"
                )

        # A simplex is the position of its vertex, followed by those of its inequalities.
        owners, sides = self._simplices[:, 0], self._simplices[:, 1:]
        normals = np.concatenate([self._walls, self._points.astype(object) - self._base])
        forms = product(normals, self._gram)
        prove_in_hull(forms, product(self._gram, self._base), self._vertices[owners], sides)

        suspects = points_in_tubes(self._gram, self._base, self._vertices[np.unique(owners)])
        self._refuse_orbit_points(suspects, forms, self._wall_reflections)

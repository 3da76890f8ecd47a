r"""
Orbit points near a given point, found through the cusps. This is the search of the Vahlen groups.

The group acts on an even Lorentz lattice `\Lambda` (``geometry/lorentz.py``), and its *base point*
has the square 2. Of the lattice points with that square, only one in many thousands may be in the
orbit. But the cusps are few, and it is easy to tell which cusp a null vector belongs to.

Let `x` be a null vector that has the product 1 with some null vector `y`. Then `\Lambda` is the sum
of their plane and a definite lattice `L_x`. An isometry from `L_x` to `L_{x'}` extends to one of
`\Lambda` that takes `x` to `x'`. Whether that keeps the orbit depends only on how it permutes the
finite group `\Lambda^* / \Lambda`. So the caller gives each vector of the dual lattice `\Lambda^*`
a *label*, which the permitted permutations keep, and we look for isometries that keep the labels.

Such an isometry gives the same coordinates, a *frame*, to all null vectors of one cusp. A point `p`
has the *level* `k = \langle p, x \rangle`, and the *position* `v / k` on the horosphere, where `v`
is its part in `L_x`. The translations by `L_x` lie in the group, so `v` counts modulo `k L_x`. Each
cusp remembers the orbit points of least level that were seen in any of its frames. To search near a
point, we take the null vectors nearest to it, and put the points of their cusps into their frames.

The results are only suggestions. Labels may fail to tell two cusps apart, so the caller,
``engines/dirichlet/probing.py``, tests each point before it uses it.

Vectors of `\Lambda^*` are made integral by multiplying by the exponent of `\Lambda^* / \Lambda`.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from itertools import islice
from math import gcd
from random import Random

import numpy as np
from sage.all import ZZ, matrix, xgcd

from ..geometry.lorentz import LorentzLattice, negative, restrict_form
from ..geometry.timelike import majorant
from ..linear._kernel.lll import reduce_form
from ..linear._kernel.vectors import apply, combine, divide, dot, multiply, transpose
from ..linear.matrices import Matrix, Vector, integer_rows
from ..linear.reduced_form import short_vectors
from .nearby import Found, short_solutions

#: A search looks from this many null vectors, if it finds them in ``_MAX_ENLARGEMENTS`` steps.
_NULL_VECTORS = 3
#: The ellipsoid in which null vectors are sought is enlarged at most this often.
_MAX_ENLARGEMENTS = 12
#: A search returns at most this many points.
_MAX_RESULTS = 8
#: A cusp remembers at most this many orbit points. Those of the highest levels are forgotten.
_MAX_REMEMBERED = 400
#: A cusp draws this many rotations at random, and remembers each point with its images under them.
_ROTATIONS = 4


class _Splitting:
    r"""
    The null vector ``x``, a null vector ``y`` with `\langle x, y \rangle = 1`, and their `L_x`.

    The rows of ``dual`` are a basis of the dual of the whole lattice.
    """

    def __init__(
        self, space: LorentzLattice, dual: Matrix, label: Callable[[Vector], Hashable], x: Vector
    ) -> None:
        """Find ``y``, and a reduced basis of the dual of `L_x`."""
        self._space = space
        self._label = label
        self.x = x
        # The extended Euclidean algorithm gives the product 1, and a multiple of x the square 0.
        x_form = space.form(x)
        y, product = (0,) * space.rank, 0
        for axis, coefficient in zip(space.identity, x_form):
            if product != 1:
                product, old, new = map(int, xgcd(product, coefficient))
                y = combine(old, y, new, axis)
        self.y = combine(1, y, -space.square(y) // 2, x)

        # This form is so large outside the dual of L_x that a reduced basis starts with one of it.
        y_form = space.form(self.y)
        weight = 4**space.rank
        form = tuple(
            combine(1, combine(weight * a, x_form, weight * b, y_form), -1, row)
            for a, b, row in zip(x_form, y_form, space.gram)
        )
        change, gram = reduce_form(restrict_form(form, dual))
        #: A reduced basis of the dual of `L_x`, and its Gram matrix with the sign made positive.
        self.basis = multiply(change[:-2], dual)
        self.gram = tuple(row[:-2] for row in gram[:-2])

    def short_vectors(self, bound: int) -> dict[tuple[int, Hashable], list[Vector]]:
        """Return the dual vectors of `L_x` up to the square ``bound``, by square and label."""
        kinds: dict[tuple[int, Hashable], list[Vector]] = {}
        for z in multiply(tuple(short_vectors(self.gram, bound)), self.basis):
            kinds.setdefault((-self._space.square(z), self._label(z)), []).append(z)
        return kinds

    def copy_of(self, other: _Splitting, random: Random) -> Matrix | None:
        """
        Return the image of ``other.basis`` under a random isometry to this lattice, if there is one
        that keeps the labels of the basis vectors and of the sums of two.
        """
        label, basis, gram = self._label, other.basis, other.gram
        kinds = self.short_vectors(max(row[k] for k, row in enumerate(gram)))
        choices = [kinds.get((gram[k][k], label(z)), []) for k, z in enumerate(basis)]

        def extend(found: Matrix, choices: list[list[Vector]]) -> Matrix | None:
            """``choices`` has, for each later basis vector, the images that fit those ``found``."""
            if not choices or not all(choices):
                return None if choices else found
            k = len(found)
            for z in random.sample(choices[0], len(choices[0])):
                form = self._space.form(z)
                later = []
                for j, images in enumerate(choices[1:], k + 1):
                    of_sum = label(combine(1, basis[k], 1, basis[j]))
                    fitting = (w for w in images if dot(form, w) == -gram[k][j])
                    later.append([w for w in fitting if label(combine(1, z, 1, w)) == of_sum])
                if copy := extend((*found, z), later):
                    return copy
            return None

        return extend((), choices)


class _Cusp:
    """
    The cusp of the null vector of ``first``, with the orbit points that are known near it.

    A point is stored as its level, followed by the coordinates of `v` modulo the level. They refer
    to the basis of `L_x` that is dual to ``first.basis``, or to its copy at another null vector.
    """

    def __init__(
        self, space: LorentzLattice, first: _Splitting, exponent: int, random: Random
    ) -> None:
        self.first = first
        #: The Gram matrix of `L_x`, with the sign made positive.
        self.gram = integer_rows(~matrix(ZZ, first.gram) * exponent**2)
        self._float_gram = np.array(self.gram, float)
        basis = divide(multiply(self.gram, first.basis), -exponent)
        copies = (first.copy_of(first, random) or () for _ in range(_ROTATIONS))
        self._rotations = {
            divide(tuple(apply(basis, space.form(z)) for z in copy), exponent) for copy in copies
        }
        self._points: list[Vector] = []
        self._array = np.zeros((0, 1 + len(basis)))

    def remember(self, level: int, v: Vector) -> None:
        """Store an orbit point and its rotations, unless enough lower ones are known."""
        if len(self._points) == _MAX_REMEMBERED and level >= self._points[-1][0]:
            return
        orbit = [(level, *(entry % level for entry in v))]
        seen = set(self._points)
        if orbit[0] in seen:
            return
        seen.add(orbit[0])
        for point in islice(orbit, _MAX_REMEMBERED):
            for rotation in self._rotations:
                image = (level, *(entry % level for entry in apply(rotation, point[1:])))
                if image not in seen:
                    seen.add(image)
                    orbit.append(image)
        self._points = sorted(seen)[:_MAX_REMEMBERED]
        self._array = np.array(self._points, float)

    def nearest(self, level: int, v: Vector, square: int) -> list[tuple[int, Vector]]:
        """
        Return the levels and the parts `v` of a few translates of the stored points, that are near
        to the point with this level, part ``v`` and Lorentz square.
        """
        # Move the given point next to the origin, so that floats can hold its position.
        whole, rest = zip(*(divmod(entry, level) for entry in v))
        levels = self._array[:, 0]
        differences = (
            np.array([entry / level for entry in rest]) - self._array[:, 1:] / levels[:, None]
        )
        shifts = np.rint(differences)
        differences -= shifts
        # This is twice the Lorentz product of the two points, divided by the given level.
        horizontal = ((differences @ self._float_gram) * differences).sum(axis=1)
        products = levels * (square / level**2 + horizontal) + 2 / levels
        found = []
        for index in np.argsort(products, kind="stable")[:_MAX_RESULTS]:
            k, *w = self._points[index]
            shift = combine(1, whole, 1, tuple(map(int, shifts[index])))
            found.append((k, combine(1, tuple(w), k, shift)))
        return found


class _Frame:
    """The coordinates of ``cusp`` at a null vector, where ``copy`` stands for its first basis."""

    def __init__(
        self, space: LorentzLattice, cusp: _Cusp, at: _Splitting, copy: Matrix, exponent: int
    ) -> None:
        self._space = space
        self._cusp = cusp
        self._level_form = space.form(at.x)
        self._forms = divide(tuple(map(space.form, copy)), exponent)
        self._columns = transpose((at.x, at.y, *divide(multiply(cusp.gram, copy), -exponent)))

    def remember(self, point: Vector) -> None:
        """Tell the cusp of an orbit point."""
        self._cusp.remember(dot(self._level_form, point), apply(self._forms, point))

    def nearest(self, centre: Vector) -> list[Vector]:
        """Return a few orbit points near ``centre``, from those that the cusp remembers."""
        level, part = dot(self._level_form, centre), apply(self._forms, centre)
        points = []
        for k, v in self._cusp.nearest(level, part, self._space.square(centre)):
            # The coefficient of x is the one that gives the square 2.
            along_x = (2 + dot(v, apply(self._cusp.gram, v))) // (2 * k)
            points.append(apply(self._columns, (along_x, k, *v)))
        return points


class CuspSearch:
    """
    The search through the cusps of the lattice ``space``, with the function ``label``.

    The rows of ``dual`` are a basis of the dual lattice, multiplied by ``exponent``.
    """

    def __init__(
        self,
        space: LorentzLattice,
        dual: Matrix,
        exponent: int,
        label: Callable[[Vector], Hashable],
    ) -> None:
        """Start with no cusps. Each search adds those that it meets."""
        self._space = space
        self._dual = dual
        self._exponent = exponent
        self._label = label
        self._random = Random(0)
        self._frames: dict[Vector, _Frame] = {}
        #: The cusps, by the numbers of their short dual vectors of each square and label.
        self._cusps: dict[Hashable, list[_Cusp]] = {}
        # All the L_x have one rank and one determinant, which give the usual length of a vector.
        rank = space.rank - 2
        usual_square = float(abs(matrix(ZZ, space.gram).det())) ** (1 / rank)
        self._short_bound = int((1 + rank / 10) * exponent**2 / usual_square)
        #: The bound on the majorant with which null vectors are first sought, for a unit centre.
        self._reach = usual_square / 2

    def _null_vectors_near(self, centre: Vector) -> list[Vector]:
        """Return a few null vectors that have small products with ``centre``, and 1 with a `y`."""
        space = self._space
        # On a null vector x the majorant is 2 <centre, x>^2.
        form = sum(majorant(space.gram, centre), ())
        is_null = [(sum(space.gram, ()), 0)]
        bound = first_bound = int(1024 * self._reach) * space.square(centre) // 1024
        found: set[Vector] = set()
        for _ in range(_MAX_ENLARGEMENTS):
            for x in short_solutions(form, bound, is_null):
                if gcd(*space.form(x)) == 1:
                    found.add(x if space.height(x) > 0 else negative(x))
            if len(found) >= _NULL_VECTORS:
                break
            # The number of null vectors grows like the power (rank - 2) / 2 of the bound.
            bound += 2 * bound // (space.rank - 2) + 1
        # The next search starts at a size that is tuned by this one.
        self._reach *= 1.05 if bound > first_bound else 0.95
        return sorted(found, key=lambda x: (space.product(x, centre), x))[:_NULL_VECTORS]

    def _frame(self, x: Vector) -> _Frame:
        """Return the frame at a null vector, which starts a new cusp if it is in no known one."""
        if x not in self._frames:
            at = _Splitting(self._space, self._dual, self._label, x)
            kinds = at.short_vectors(self._short_bound)
            alike = self._cusps.setdefault(frozenset((k, len(v)) for k, v in kinds.items()), [])
            for cusp in alike:
                if copy := at.copy_of(cusp.first, self._random):
                    break
            else:
                cusp, copy = _Cusp(self._space, at, self._exponent, self._random), at.basis
                alike.append(cusp)
            self._frames[x] = _Frame(self._space, cusp, at, copy, self._exponent)
            self._frames[x].remember(self._space.base)
        return self._frames[x]

    def near(self, centre: Vector, bound: int) -> Found:
        r"""Return a few likely orbit points `p` with `\langle centre, p \rangle \le bound`."""
        frames = list(map(self._frame, self._null_vectors_near(centre)))
        points = {point for frame in frames for point in frame.nearest(centre)}
        nearest = sorted((self._space.product(centre, point), point) for point in points)
        # The best point is near all these null vectors. So low points spread from cusp to cusp.
        for frame in frames:
            frame.remember(nearest[0][1])
        return {point: None for product, point in nearest[:_MAX_RESULTS] if product <= bound}

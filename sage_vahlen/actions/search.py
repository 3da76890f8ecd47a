r"""
The lattice points on the hyperboloid of the base point, in a ball or on a sphere.

The lattice has an integer product `\langle x, y \rangle` with one positive eigenvalue
(``geometry/lorentz.py``). Vectors with `\langle x, x \rangle > 0` are *timelike*, and stand for
points of hyperbolic space. One of them is the *base point* `p_0`, and the *height* of `p` is
`\langle p, p_0 \rangle`. In the code, ``space.base_height`` is `\langle p_0, p_0 \rangle`,
``space.form(x)`` is the list of coefficients of `p \mapsto \langle x, p \rangle`, and
``combine(a, u, b, v)`` is `a u + b v`.

Every point `p` of a group's orbit of `p_0` is a lattice point on the *hyperboloid*
`\langle p, p \rangle = \langle p_0, p_0 \rangle`. The searches here list *all* such points of a
region, so proofs can rely on them. Both searches come down to the integer points of an ellipsoid:

- A hyperbolic ball `\langle t, p \rangle \le b` lies in an ellipsoid of the majorant at `t`, the
  positive definite form `2 \langle t, p \rangle^2 - \langle t, t \rangle \langle p, p \rangle`.
- The lattice vectors of one height are an affine Euclidean lattice, and the hyperboloid meets it in
  a Euclidean sphere. A *cap* is the part of that sphere on one side of a hyperplane. If it is at
  most a hemisphere, it lies in the Euclidean ball that has the rim of the cap as its equator.

``Ellipsoids(gram).points(linear, constant, scale)`` lists the integer `z` with
``scale * z.gram.z + 2 linear.z + constant <= 0``. A ``quadric`` `(A, b, c)` adds the equation
``z.A.z + 2 b.z + c = 0``, and ``halfspaces`` adds conditions.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import exp, log

from sage.all import ZZ, matrix, pari

from ..geometry.lorentz import (
    LorentzLattice,
    negative,
    perpendicular_lattice,
    reduce_spacelike_basis,
    restrict_form,
)
from ..geometry.timelike import majorant
from ..linear._kernel.ellipsoid import Ellipsoids
from ..linear._kernel.lll import reduce_form
from ..linear._kernel.vectors import apply, combine, dot, multiply, transpose
from ..linear.matrices import Matrix, Vector

#: A pair ``(form, constant)``, which stands for the points with ``form . p + constant >= 0``.
Condition = tuple[Vector, int]
#: A pair ``(x, bound)``, which stands for the points with `\langle x, p \rangle \le` ``bound``.
Cap = tuple[Vector, int]

#: Setting up the search of one cap takes about as long as this many steps of an enumeration. When
#: the caps would cost more than the whole sphere, the whole sphere is searched.
_STEPS_PER_CAP = 4000


def _scaled(rows: Matrix, factor: int) -> Matrix:
    return tuple(tuple(factor * entry for entry in row) for row in rows)


def _affine_points(offset: Vector, basis: Matrix, coordinates: Iterable[Vector]) -> list[Vector]:
    """Return the point ``offset + z * basis`` for each row vector ``z`` of ``coordinates``."""
    return list(multiply(tuple((1, *z) for z in coordinates), (offset, *basis)))


def _pull_back(offset: Vector, basis: Matrix, conditions: Sequence[Condition]) -> list[Condition]:
    """Rewrite conditions on the point ``offset + z * basis`` as conditions on ``z``."""
    return [(apply(basis, form), dot(form, offset) + constant) for form, constant in conditions]


class PointSearch:
    """
    The searches in ``space``, among the points congruent to the base point modulo ``modulus``.

    The orbit of a principal congruence subgroup satisfies such a congruence, which saves time.
    """

    def __init__(self, space: LorentzLattice, modulus: int = 1) -> None:
        """Prepare the Euclidean lattice that all the searches of spheres share."""
        self._space = space
        self._modulus = modulus
        perpendicular = perpendicular_lattice(space.gram, space.base)
        #: A reduced basis, in rows, of the differences between points of the same height.
        self.perpendicular_basis = _scaled(
            reduce_spacelike_basis(space.gram, perpendicular), modulus
        )
        # Minus the Lorentz form is positive definite on those differences.
        self._euclidean_gram = _scaled(restrict_form(space.gram, self.perpendicular_basis), -1)
        self._euclidean_balls = Ellipsoids(self._euclidean_gram)
        # The enumeration solves the sphere's equation for the first coordinate, and runs only
        # through the others. So its cost depends on the covolume of the lattice projected along the
        # first basis vector.
        determinant = int(matrix(ZZ, self._euclidean_gram).det())
        self._log_covolume = log(determinant // self._euclidean_gram[0][0]) / 2
        self._step_vector = self._short_step_vector()
        #: The heights of the points differ by multiples of this positive integer.
        self.height_step = space.height(self._step_vector)

    def _short_step_vector(self) -> Vector:
        """Return a short vector of least positive height among those divisible by the modulus."""
        # The extended Euclidean algorithm gives a vector of the least positive height.
        column = matrix(ZZ, [self._space.height_form]).transpose()
        _, transformation = column.hermite_form(transformation=True)
        step = tuple(self._modulus * int(entry) for entry in transformation[0])
        # Adding vectors of height 0 brings it near the line of the base point (Babai's rounding).
        products = matrix(ZZ, [apply(self.perpendicular_basis, self._space.form(step))])
        coefficients = matrix(ZZ, self._euclidean_gram).solve_right(products.transpose())
        rounded = tuple(int(entry.round()) for entry in coefficients.list())
        return combine(1, step, 1, apply(transpose(self.perpendicular_basis), rounded))

    def _short_residue(self, basis: Matrix) -> Vector:
        """Return a vector congruent to the base point whose coordinates in ``basis`` are small."""
        rank = self._space.rank
        if self._modulus == 1:
            return (0,) * rank
        columns = transpose(basis)
        inverse = pari.matrix(rank, rank, sum(columns, ())) ** -1
        coordinates = inverse * pari(list(self._space.base)).Col()
        return apply(columns, tuple(int(entry) % self._modulus for entry in coordinates))

    def ball(
        self, centre: Vector, bound: int, conditions: Sequence[Condition] = ()
    ) -> list[Vector]:
        r"""
        Return all points `p` that meet the conditions and have `0 \le \langle t, p \rangle \le b`.

        Here `t` is ``centre``, a timelike vector of positive height, and `b` is ``bound``. The
        points come in no special order.
        """
        space = self._space
        # The points of the congruence class are ``offset + z * basis``, for integer rows ``z``.
        positive = majorant(space.gram, centre)
        reduced_basis, reduced_gram = reduce_form(positive)
        offset = self._short_residue(reduced_basis)
        basis = _scaled(reduced_basis, self._modulus)

        # On the hyperboloid, the ball is where the majorant is at most this.
        majorant_bound = 2 * bound * bound - space.square(centre) * space.base_height
        offset_form = apply(positive, offset)
        hyperboloid = (
            restrict_form(space.gram, basis),
            apply(basis, space.form(offset)),
            space.square(offset) - space.base_height,
        )
        # Two half-spaces pick the upper sheet, and make the edge of the ball exact.
        centre_form = space.form(centre)
        conditions = [(centre_form, 0), (negative(centre_form), bound), *conditions]
        found = Ellipsoids(_scaled(reduced_gram, self._modulus**2)).points(
            apply(basis, offset_form),
            dot(offset, offset_form) - majorant_bound,
            quadric=hyperboloid,
            halfspaces=_pull_back(offset, basis, conditions),
        )
        return _affine_points(offset, basis, found)

    def sphere(
        self, height: int, conditions: Sequence[Condition] = (), caps: Sequence[Cap] | None = None
    ) -> list[Vector]:
        """
        Return all points of the given height that meet the conditions, in lexicographic order.

        If ``caps`` are given, the points that lie in none of them may be left out.
        """
        space = self._space
        basis = self.perpendicular_basis
        steps, remainder = divmod(height - space.base_height, self.height_step)
        if remainder:
            return []
        # The vectors of this height are ``offset + z * basis``. Such a vector is on the hyperboloid
        # when ``z.gram.z + 2 linear.z + constant = 0`` for the Euclidean Gram matrix.
        offset = combine(1, space.base, steps, self._step_vector)
        linear = negative(apply(basis, space.form(offset)))
        constant = space.base_height - space.square(offset)
        halfspaces = _pull_back(offset, basis, conditions)

        # A region is (linear, constant, scale, halfspaces). The first choice is the whole ball.
        regions = [(linear, constant, 1, halfspaces)]
        if caps is not None and self._are_caps_quicker(height, caps):
            regions = []
            for x, bound in caps:
                # The cap is ``cap_form.z + cap_constant <= 0``. The ball with its rim as equator is
                # ``x_square * (the sphere's left side) + 2 * threshold * (the cap's) <= 0``.
                form = space.form(x)
                cap_form = apply(basis, form)
                cap_constant = dot(form, offset) - bound
                threshold, x_square = self._euclidean_cap(height, x, bound)
                ball_linear = combine(x_square, linear, threshold, cap_form)
                ball_constant = x_square * constant + 2 * threshold * cap_constant
                in_cap = (negative(cap_form), -cap_constant)
                regions.append((ball_linear, ball_constant, x_square, [in_cap, *halfspaces]))

        quadric = (self._euclidean_gram, linear, constant)
        found = set(self._euclidean_balls.points_in_each(regions, quadric))
        return sorted(_affine_points(offset, basis, found))

    def _euclidean_cap(self, height: int, x: Vector, bound: int) -> tuple[int, int]:
        r"""
        Return ``(threshold, x_square)``, which describe a cap on the sphere of the given height.

        Let `u \cdot v` be the Euclidean product of the parts of `u` and `v` perpendicular to `p_0`,
        times `\langle p_0, p_0 \rangle`. The cap is `x \cdot p \ge` ``threshold``, and ``x_square``
        is `x \cdot x`. A cap that is more than a hemisphere gets the threshold 0, for which the
        ball around the rim is that of the whole sphere.
        """
        space = self._space
        x_height = space.height(x)
        threshold = max(x_height * height - bound * space.base_height, 0)
        return threshold, x_height * x_height - space.base_height * space.square(x)

    def _are_caps_quicker(self, height: int, caps: Sequence[Cap]) -> bool:
        """
        Guess whether searching each cap takes fewer steps than searching the whole sphere.

        The number of steps is estimated by a volume. Only the time depends on the answer.
        """
        space = self._space
        sphere_dimension = space.rank - 2
        # This is `p \cdot p` for the points of the sphere, in the product of ``_euclidean_cap``.
        p_square = height * height - space.base_height**2
        if p_square <= 0:
            return False
        log_volume = sphere_dimension * log(p_square / space.base_height) / 2
        # 4 is roughly the volume of a unit ball, and the limit 200 keeps ``exp`` from overflowing.
        sphere_steps = 4 * exp(min(log_volume - self._log_covolume, 200))
        cap_steps = 0.0
        for x, bound in caps:
            # The radius of the rim is that of the sphere times the sine of the cap's angle.
            threshold, x_square = self._euclidean_cap(height, x, bound)
            sine_square = max(1 - threshold * threshold / (x_square * p_square), 0)
            cap_steps += _STEPS_PER_CAP + sine_square ** (sphere_dimension / 2) * sphere_steps
            if cap_steps > sphere_steps:
                return False
        return True

r"""
Group elements that move the base point `p_0` near to a given point `t`, found in the group's ring.

The group consists of units of a ring, an order in an algebra. It acts by integer *Lorentz matrices*
on the hyperboloid model of hyperbolic space (``geometry/lorentz.py``), of which `p_0` and `t` are
vectors. The product `\langle t, g p_0 \rangle` grows with the distance from `t` to the *orbit
point* `g p_0`. A *null* vector has the product 0 with itself.

``search.py`` lists lattice points on the hyperboloid, but most of those lie in other orbits, and
the more so the larger the covolume `V` of the group. The searches here list elements of the ring
instead, and so meet only the right orbit. They may miss elements; the caller,
``engines/dirichlet/probing.py``, only takes the results as suggestions for new generators.

- In dimensions 2 and 3 the reduced norm is a quadratic form on the ring, and so is each entry of
  the Lorentz matrix of an element. So the elements `g` that are sought are the short vectors of
  norm 1 for the quadratic form `\langle t, g p_0 \rangle`. In the plane that takes about `V^{3/4}`
  steps, against `V^{4/3}` on the hyperboloid.
- In dimension 5 the two columns of a quaternion matrix are found separately. Each column gives a
  null vector. Two columns make a matrix of the group when their null vectors have the least
  positive product, and the sum of those is then the orbit point.

The Vahlen groups have rings of high rank, and search through their cusps (``cusp_search.py``).

In this file a quadratic form is given by twice its Gram matrix, flattened row by row to one tuple.
So all entries are integers, and evaluating the tuple gives twice the value of the form.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import isqrt, prod, sqrt
from typing import Protocol

from ..geometry.lorentz import LorentzLattice, restrict_form
from ..linear._kernel.ellipsoid import Ellipsoids
from ..linear._kernel.lll import reduce_form
from ..linear._kernel.table import VectorTable
from ..linear._kernel.vectors import (
    apply,
    combine,
    divide,
    dot,
    evaluate_forms,
    multiply,
    transpose,
)
from ..linear.matrices import Matrix, Vector

#: Deep in a cusp an ellipsoid is thinner than the lattice, and has far more points than its volume
#: suggests, all of them useless. It is skipped if it has more than this many times too many.
_MAX_EXCESS_FACTOR = 300
#: An ellipsoid is never skipped for an excess of fewer points than this.
_HARMLESS_EXCESS = 10**4
#: The search by columns returns only this many of the nearest points.
_MAX_RESULTS = 8

#: The points that a search has found, each with a Lorentz matrix that takes `p_0` there if the
#: search knows one. A point without a matrix must be tested before it is used.
Found = dict[Vector, Matrix | None]


class NearbySearch(Protocol):
    """The interface of the searches, one of which a group may offer as ``nearby_search``."""

    def near(self, centre: Vector, bound: int) -> Found:
        r"""Return some likely orbit points `p` with `\langle centre, p \rangle \le bound`."""


def _unflatten(entries: Vector) -> Matrix:
    """Return the square matrix that has these entries, row by row."""
    size = isqrt(len(entries))
    return tuple(entries[start : start + size] for start in range(0, size * size, size))


def short_solutions(form: Vector, bound: int, equations: Sequence[tuple[Vector, int]]) -> Matrix:
    """
    Return, as rows, the vectors on which ``form`` is at most ``bound`` and that solve an equation.

    ``form`` is positive definite. Each equation is a quadratic form and twice its required value,
    and a vector is listed if it solves any one of the equations.
    Of a vector and its negative only one is listed, unless the last coordinate in a reduced basis
    is 0. A very thin ellipsoid gives no vectors.
    """
    # The rows of ``basis`` are LLL-reduced, and ``gram`` is the doubled Gram matrix in that basis.
    basis, gram = reduce_form(_unflatten(form))
    # A box around the ellipsoid has at least one layer of lattice points in each direction.
    widths = [2 * sqrt(2 * bound / row[i]) for i, row in enumerate(gram)]
    points_in_box = prod(max(width, 1) for width in widths)
    if points_in_box > _MAX_EXCESS_FACTOR * prod(widths) + _HARMLESS_EXCESS:
        return ()

    zero = (0,) * len(gram)
    last_is_not_negative = ((*zero[1:], 1), 0)
    ellipsoids = Ellipsoids(gram)
    found = []
    for other_form, doubled_value in equations:
        # ``points`` lists the z with z.gram.z <= 2 bound that lie in the given half-space and on
        # the quadric (A, b, c), which means z.A.z + 2 b.z + c = 0.
        quadric = (restrict_form(_unflatten(other_form), basis), zero, -doubled_value)
        found += ellipsoids.points(
            zero, -2 * bound, quadric=quadric, halfspaces=[last_is_not_negative]
        )
    return multiply(tuple(found), basis)


class RingSearch:
    """
    The search in dimensions 2 and 3. An element of the ring is its vector of integer coordinates.

    INPUT:

    - ``space`` -- the Lorentz lattice
    - ``matrix`` -- a quadratic form on the ring for each entry of the Lorentz matrix, row by row
    - ``norm`` -- a quadratic form on the ring for each rational coordinate of the reduced norm
    - ``values`` -- the coordinates of the reduced norms that the elements of the group have
    """

    def __init__(
        self, space: LorentzLattice, matrix: Matrix, norm: Matrix, values: Sequence[Vector]
    ) -> None:
        self._space = space
        self._matrix_forms = matrix
        self._norm_forms = norm
        self._doubled_norms = {tuple(2 * entry for entry in value) for value in values}
        # The enumeration can solve one equation, so it gets the first coordinate of the norm.
        self._equations = sorted({(norm[0], value[0]) for value in self._doubled_norms})
        # Column k is the quadratic form that gives coordinate k of the orbit point of an element.
        self._point_forms = tuple(
            apply(_unflatten(entries), space.base) for entries in transpose(matrix)
        )

    def near(self, centre: Vector, bound: int) -> Found:
        r"""Return some orbit points `p` with `\langle centre, p \rangle \le bound`."""
        # ``form(centre)`` lists the coefficients of the linear form x -> <centre, x>.
        product_with_centre = apply(self._point_forms, self._space.form(centre))
        found = short_solutions(product_with_centre, bound, self._equations)
        # Keep the elements whose whole reduced norm is right, not only its first coordinate.
        norms = evaluate_forms(self._norm_forms, found)
        units = tuple(g for g, norm in zip(found, norms) if norm in self._doubled_norms)
        doubled_matrices = set(evaluate_forms(self._matrix_forms, units))
        matrices = [divide(_unflatten(entries), 2) for entries in sorted(doubled_matrices)]
        return {apply(matrix, self._space.base): matrix for matrix in matrices}


class ColumnSearch:
    r"""
    The search in dimension 5, for `SL_2(O)` with a quaternion order `O`.

    A vector `x` of the Lorentz lattice is a Hermitian form, and has a value `x(v)` on each column
    `v` in `O^2`. The null vector of `v` is the `y` with `\langle y, x \rangle = c \, x(v)` for all
    `x`, where `c` is the product of the null vectors of the two columns of the identity.

    INPUT:

    - ``space`` -- the Lorentz lattice, whose first two basis vectors are those two null vectors
    - ``columns`` -- for each basis vector `x` of the lattice, the quadratic form `x(v)` on `O^2`
    """

    def __init__(self, space: LorentzLattice, columns: Matrix) -> None:
        self._space = space
        self._column_forms = columns
        #: The number `c` above.
        self._least_product = space.gram[0][1]

    def _null_vector(self, doubled_values: Vector) -> Vector:
        """Return the null vector of a column `v`, given `2 x(v)` for each basis vector `x`."""
        form = tuple(value * self._least_product // 2 for value in doubled_values)
        # ``normal_of`` gives the y whose products with the basis vectors are these numbers.
        return self._space.normal_of(form)

    def near(self, centre: Vector, bound: int) -> Found:
        r"""Return the few orbit points `p` with the least `\langle centre, p \rangle \le bound`."""
        # The two columns of their matrices have ``centre(v) + centre(w) <= column_bound``. List all
        # the columns up to that bound, each by its doubled values. They solve no further equation.
        column_bound = bound // self._least_product
        form = apply(transpose(self._column_forms), centre)
        no_equation = ((0,) * len(form), 0)
        found = short_solutions(form, column_bound, [no_equation])
        columns = sorted(set(evaluate_forms(self._column_forms, found)))

        # Two columns v and w make a matrix of the group exactly when y(w) = 1, where y is the null
        # vector of v. That says that the row (doubled values of w, -2) is orthogonal to (y, 1).
        # ``orthogonal_to`` returns the numbers of all such rows.
        table = VectorTable(self._space.rank + 1, [(*column, -2) for column in columns])
        points = set()
        for column in columns:
            # The shorter column of a pair takes at most half of the bound; its values are doubled.
            if dot(column, centre) <= column_bound:
                y = self._null_vector(column)
                for partner in table.orthogonal_to((*y, 1)):
                    # The orbit point is the sum of the two null vectors.
                    points.add(combine(1, y, 1, self._null_vector(columns[partner])))

        nearest = sorted((self._space.product(centre, point), point) for point in points)
        return {point: None for value, point in nearest[:_MAX_RESULTS] if value <= bound}

r"""
The proof that some quaternions of reduced norm 1 generate the whole group.

Let `H` be their subgroup of the group `G`. For a point `x` of the product of hyperbolic spaces, let
`f(x)` be the sum over the factors of `\cosh d(x, p_0)`, so that `f(g p_0)` is the *size* of `g`
(``action.py``). We choose a *radius* `R`, and prove three things.

- Step 1. Each element of `G` of size at most `R` lies in `H`, up to sign.
- Step 2. If `-1` lies in `G`, then it lies in `H`.
- Step 3. For each point `x` with `f(x) = R`, some `h` in `H` has `f(h x) < f(x)`.

In one factor write `x` as `(\sqrt{1 + \rho^2}, \rho u)` with `|u| = 1`, and let `h` have the point
`(t, w)`. Its *change* there is `(t - 1) \sqrt{1 + \rho^2} + \rho \, w \cdot u`, and the sum of the
changes is `f(h x) - f(x)`. Since `t \ge 1`, a negative sum stays negative when all the `\rho` grow
in the same ratio. So step 3 holds wherever `f(x) \ge R`. An element of least size in a coset `H g`
therefore has a size below `R`, and the coset is `H`.
"""

from __future__ import annotations

from functools import reduce
from math import asinh, ceil, lgamma, log, pi, sinh, sqrt
from operator import iadd

import numpy as np

from ....algebra.quaternion.places import rounded_matrices
from ....linear._fincke_pohst import half_ball
from ....linear.arrays import product
from ....linear.matrices import Array, integer_array, integer_rows, sage_matrix
from ....support.errors import TooLargeError, UndecidedError
from ....support.progress import Progress
from .action import BASE_POINT, ProductAction
from .boxes import Boxes
from .neighbours import Neighbours

#: The first try uses this many elements of `H` per unit of covolume.
_ELEMENTS_PER_VOLUME = 14
#: It uses at least this many.
_LEAST_ELEMENTS = 1000
#: Each further try uses twice as many, up to this number. A larger first try is refused.
_MAX_ELEMENTS = 30_000
#: The radius is lowered until step 1 has about this many lattice points, which bounds the memory.
_MAX_LATTICE_POINTS = 1_000_000
#: The matrices of the order's basis are rounded to this many bits after the binary point in step 1.
_BITS = 60
#: This multiple of `(s^2 + 1) \sqrt{1 + \rho^2}` is over the error in a change; see ``_Pieces``.
_ERROR = 2.0**-40
#: A try fails if a box is still open when its pieces are about this small, in hyperbolic length.
_LEAST_WIDTH = 2.0**-5
#: Step 3 is refused once its table has more entries than this, of two bytes each.
_MAX_TABLE_ENTRIES = 600_000_000
#: It is also refused after this many comparisons of a box with an element.
_MAX_COMPARISONS = 10**12
#: This many boxes or quaternions are handled at a time.
_BATCH = 2048


def _form_below_size(action: ProductAction, radius: float) -> tuple[Array, float]:
    """Return an integer Gram matrix, and a bound for its values at the elements up to a size."""
    rank = action.table.rank
    matrices = rounded_matrices(action.table.algebra, action.table.basis, BASE_POINT, _BITS)
    # Rounding adds to the matrix m of a row x an error e with |e|^2 <= 8 rank |x|^2. We take off
    # the last term of |m + e|^2 <= (1 + 2^-20) |m|^2 + (1 + 2^20) |e|^2.
    allowance = np.eye(rank, dtype=object) * (1 + 2**20) * 8 * rank
    grams = [m @ m.T - allowance for m in matrices.swapaxes(0, 1)]
    # At a ramified place the elements are unitary, so any weight is right. This one saves points.
    factors = len(action.dimensions)
    weight = ceil(radius / factors)
    gram = sum(grams[:factors]) + weight * sum(grams[factors:])
    return gram, 2 * 4.0**_BITS * (radius + weight * len(grams[factors:])) * (1 + 2.0**-19)


def _affordable_radius(action: ProductAction, radius: float) -> float:
    """Return a radius, at most the given one, for which step 1 has few enough lattice points."""
    half_rank = action.table.rank / 2
    while action.expected_count(radius) >= 1:
        gram, bound = _form_below_size(action, radius)
        cell = np.linalg.slogdet(gram.astype(float))[1] / 2
        volume = half_rank * log(pi * bound) - lgamma(half_rank + 1)
        # Only one of each point and its negative is listed.
        if volume - cell <= log(2 * _MAX_LATTICE_POINTS):
            return radius
        radius -= (radius - len(action.dimensions)) / 16
    raise TooLargeError(
        f"listing the short elements takes over {_MAX_LATTICE_POINTS} lattice points"
    )


def elements_up_to(action: ProductAction, radius: float) -> Array:
    """Return up to sign all the elements of size at most ``radius``, and perhaps a few more."""
    gram, bound = _form_below_size(action, radius)
    change = integer_array(sage_matrix(gram).LLL_gram().T)
    short = half_ball(np.ascontiguousarray(product(change, gram, change.T), dtype=float), bound)
    if short is None:
        raise UndecidedError("the size could not be proved positive definite on the order")
    progress = Progress("whole group, norms of lattice points")
    found = []
    for start in range(0, len(short), _BATCH):
        progress(start, len(short))
        found.append(action.members(product(short[start : start + _BATCH], change)))
    return np.vstack(found)


class _Products(Neighbours):
    """The ``generators``, and their exact products among about the ``count`` shortest elements."""

    def __init__(self, action: ProductAction, generators: Array, count: int) -> None:
        super().__init__(action)
        self.expect(count)
        self.add(generators)
        self.close(Progress("whole group, multiplying generators"))

    def contain_up_to_sign(self, rows: Array) -> bool:
        return set(integer_rows(rows)) <= set(integer_rows(np.vstack([self.rows, -self.rows])))

    def give_minus_one(self) -> bool:
        """Return whether `-1` is the square of one of these elements, or the product of three."""
        table = self.action.table
        if (self.rows == -table.invert(self.rows)).all(axis=1).any():
            return True
        triangles = self.triangles()
        for start in range(0, len(triangles), _BATCH):
            x, y, z = self.rows[triangles[start : start + _BATCH].T]
            if (table.multiply(x, y) == -table.invert(z)).all(axis=1).any():
                return True
        return False


class _Pieces:
    r"""
    Pieces of the hyperbolic spaces, with a bound on the change of each element in ``rows`` there.

    A *piece* of a factor has `u` in a *cell*, which is a box of ``boxes.py`` for that factor alone,
    and `\rho` in an interval. Pieces are numbered as they are made. A *box* here is a product of
    pieces, and is stored as a row of their numbers.

    The bounds are found in doubles. With the `s`, the rank `r` and the rounding unit `e` of
    :func:`caps_contain`, a bound errs by at most `(10 r + 300) e (s^2 + 1) \sqrt{1 + \rho^2}`.
    For a rank up to 256 that is under half of what our margin in `t` adds.
    """

    def __init__(self, action: ProductAction, rows: Array, radius: float) -> None:
        """Start with no piece. The ``radius`` only sets the scale of the bounds."""
        self._dimensions = action.dimensions
        factors = len(action.dimensions)
        norms = np.linalg.norm(action.basis_matrices[:, :factors], axis=(2, 3))
        s = np.einsum("ni,ik->kn", abs(rows), norms)
        self._points = np.ascontiguousarray(action.points(rows).transpose(1, 2, 0))
        self._points[:, 0] += _ERROR * (s * s + 1)
        # The bounds are scaled, rounded up and clipped, so that their sums fit in 16 bits. A sum
        # with a term that was clipped from above is positive, and so closes no box.
        unit = (2**15 - 1) // factors**2
        self._scale = unit / radius
        self._limits = (-unit, factors * unit)

        capacity = _MAX_TABLE_ENTRIES // max(len(rows), _LEAST_ELEMENTS)
        self._bounds = np.empty((capacity, len(rows)), np.int16)
        #: The factor, the cell and the interval of each piece.
        self._pieces: list[tuple[int, int, float, float]] = []
        #: The least and the greatest `\sqrt{1 + \rho^2}` on each piece.
        self.heights = np.zeros((capacity, 2))
        #: The extent of each piece along and across the rays from the base point. It only steers.
        #: The first counts twice, which was measured to save boxes.
        self.widths = np.zeros((capacity, 2))
        #: The numbers of the two halves of each piece, or zeros if they are not yet made.
        self._halves = np.zeros((capacity, 2), np.intp)

    def add(self, factor: int, cell: int, low: float, high: float) -> int:
        """Make a piece, and return its number."""
        number = len(self._pieces)
        if number == len(self._bounds):
            raise TooLargeError(f"the proof needs a table of over {_MAX_TABLE_ENTRIES} entries")
        self._pieces.append((factor, cell, low, high))
        corners = Boxes((self._dimensions[factor],)).corners(np.array([cell]))[0, 0]
        corners /= np.linalg.norm(corners, axis=1, keepdims=True)
        centre = corners.sum(axis=0) / np.linalg.norm(corners.sum(axis=0))
        # Each u is a convex combination of the unit corners, times a number from 1 to this stretch.
        # Every such combination has a length of at least 1 / sqrt(3), which is over 1/2.
        stretch = 1 / max((corners @ centre).min(), 1 / 2)
        t, w = self._points[factor, 0], self._points[factor, 1:]
        at_corners = np.einsum("ci,in->cn", corners, w).max(axis=0)
        on_cell = np.maximum(at_corners, stretch * at_corners)
        # The change is convex in rho, so it is greatest at an end of the interval.
        at_ends = [(t - 1) * sqrt(1 + rho * rho) + rho * on_cell for rho in (low, high)]
        self._bounds[number] = np.ceil(self._scale * np.maximum(*at_ends)).clip(*self._limits)

        self.heights[number] = sqrt(1 + low * low), sqrt(1 + high * high)
        across = sinh((asinh(low) + asinh(high)) / 2) * np.linalg.norm(corners[0] - corners[1])
        self.widths[number] = 2 * (asinh(high) - asinh(low)), across
        return number

    def halves(self, numbers: Array) -> Array:
        """Return for each piece the numbers of two pieces that fill it."""
        for number in np.unique(numbers[self._halves[numbers, 0] == 0]):
            factor, cell, low, high = self._pieces[number]
            if self.widths[number].argmax() == 0:
                middle = sinh((asinh(low) + asinh(high)) / 2)
                parts = [(cell, low, middle), (cell, middle, high)]
            else:
                parts = [(2 * cell, low, high), (2 * cell + 1, low, high)]
            self._halves[number] = [self.add(factor, *part) for part in parts]
        return self._halves[numbers]

    def least_bounds(self, boxes: Array) -> Array:
        """Return for each box a number that is negative only if one element lowers `f` on it."""
        distinct = [np.unique(column, return_inverse=True) for column in boxes.T]
        tables = [self._bounds[numbers] for numbers, _ in distinct]
        # Boxes that lie close together share most pieces, and few elements can serve any of them.
        useful = np.flatnonzero(sum(table.min(axis=0) for table in tables) < 0)
        terms = (table.take(useful, axis=1)[rows] for table, (_, rows) in zip(tables, distinct))
        return reduce(iadd, terms).min(axis=1, initial=self._limits[1])


def lowers_everywhere(action: ProductAction, rows: Array, radius: float) -> bool:
    """Return whether step 3 could be proved with the elements ``rows``."""
    pieces = _Pieces(action, rows, radius)
    faces = [
        [pieces.add(factor, face, 0, radius) for face in Boxes((dimension,)).at_depth(0)]
        for factor, dimension in enumerate(action.dimensions)
    ]
    pending = [np.stack(np.meshgrid(*faces), axis=-1).reshape(-1, len(faces))]
    tried = 0
    progress = Progress("whole group", lambda: f"{tried} boxes tried")
    while pending:
        progress()
        boxes = pending.pop()
        tried += len(boxes)
        if tried * len(rows) > _MAX_COMPARISONS:
            raise TooLargeError(f"the proof needs over {_MAX_COMPARISONS // len(rows)} boxes")
        bounds = pieces.least_bounds(boxes)
        boxes, bounds = boxes[bounds >= 0], bounds[bounds >= 0]

        # Halve each open box in its widest piece.
        widths = np.linalg.norm(pieces.widths[boxes], axis=2)
        if (widths.max(axis=1) < _LEAST_WIDTH).any():
            return False
        each, widest = np.arange(len(boxes)), widths.argmax(axis=1)
        halves = np.stack([boxes, boxes], axis=1)
        halves[each, :, widest] = pieces.halves(boxes[each, widest])
        boxes = halves.reshape(-1, len(faces))

        # Keep those on which f may take the value R. The margin is far over the rounding errors.
        least, greatest = pieces.heights[boxes].sum(axis=1).T
        is_kept = (least <= radius * (1 + _ERROR)) & (greatest >= radius * (1 - _ERROR))
        boxes, bounds = boxes[is_kept], bounds.repeat(2)[is_kept]
        # The worst box goes to the top of the stack, so that a try that must fail does so early.
        if len(boxes):
            parts = np.array_split(np.arange(len(boxes)), ceil(len(boxes) / _BATCH))
            pending += [boxes[part] for part in sorted(parts, key=lambda part: bounds[part].max())]
    return True


def prove_whole_group(action: ProductAction, generators: Array) -> None:
    """Prove that these elements of the group generate it, or raise an error."""
    count = max(_LEAST_ELEMENTS, ceil(_ELEMENTS_PER_VOLUME * action.covolume))
    if count > _MAX_ELEMENTS:
        raise TooLargeError(
            f"the covolume is about {action.covolume:.4g}; the proof for the whole group takes a "
            f"covolume of up to {_MAX_ELEMENTS // _ELEMENTS_PER_VOLUME}"
        )
    minus_one = -action.table.one[None]
    is_generator = (generators == minus_one).all(axis=1).any()
    needs_minus_one = action.is_congruent(minus_one)[0] and not is_generator
    while count <= _MAX_ELEMENTS:
        radius = _affordable_radius(action, action.size_for(count // 2))
        products = _Products(action, generators, count)
        short = products.rows[action.sizes(products.rows) <= products.size]
        if not products.contain_up_to_sign(elements_up_to(action, radius)):
            cause = "a short element of the group was not found among their products"
        elif needs_minus_one and not products.give_minus_one():
            cause = "-1 was not found among their products"
        elif not lowers_everywhere(action, short, radius):
            cause = "their short products were not shown to bring all far points nearer"
        else:
            return
        count *= 2
    raise UndecidedError(f"it is undecided whether the generators give the whole group: {cause}")

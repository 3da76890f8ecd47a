r"""
The proof that some quaternions generate a subgroup of finite index, from a covering by caps.

The quaternions have reduced norm 1 and lie in an order. At each *split place* of the algebra, an
element `h` is a real or complex matrix (``algebra/quaternion/places.py``). Write `h^* h` as
`(t + w_1, w_2 - i w_3; w_2 + i w_3, t - w_1)`. The *cap* of `h` consists of the unit vectors `u`
with `t + w \cdot u < 1`, in the plane at a real place and in space at a complex one. If each point
of the product of these circles and spheres lies in the caps of one element of a group, at all
places at once, then that group has finite index. ``docs/proofs.rst`` shows this.

The witness of the certificate cuts the product into numbered *boxes* (``docs/formats.rst``), and
gives each a word in the generators and in their listed products. We check three things.

- Step 1. The lattice is that of an order, and the generators lie in the group.
- Step 2. The boxes leave no point out.
- Step 3. Each word, multiplied out exactly, has caps that contain its box. The function
  `(t - 1) |c| + w \cdot c` is convex in `c`, so it need only be negative at the corners.

The matrices of the order's basis are enclosed with Arb. All else is arithmetic with integers.
"""

from __future__ import annotations

from itertools import product as combinations
from math import isqrt, prod

import numpy as np
from sage.all import QQ, NumberField, PolynomialRing, QuaternionAlgebra, matrix

from ..algebra.description import read_elements
from ..algebra.orders.order import span
from ..algebra.quaternion.places import HalfPlanePoint, rounded_matrices, split_dimensions
from ..algebra.quaternion.table import MultiplicationTable
from ..algebra.scalars import from_rational_coordinates, rational_coordinates
from ..files.description import invalid_description, read_matrix, reading_description
from ..support.errors import FileFormatError, TooLargeError, VerificationError
from ..support.files import MAX_DIGITS, read_rational
from ..support.kinds import Algebra, Document, SageMatrix, Scalar
from ..support.progress import Progress
from .integers import Array, array, product
from .matrix_ring import read_basis

#: The matrices of the basis are rounded to this many bits after the binary point.
_BITS = 40
#: The length of a corner is rounded up at this many bits after the binary point.
_LENGTH_BITS = 30
#: This many boxes are checked at a time, which bounds the memory.
_BATCH = 10_000


def _read_algebra(description: Document) -> Algebra:
    """Return the quaternion algebra over a number field. No discriminant is factored."""
    polynomial = PolynomialRing(QQ, "x")(read_matrix([description["field"]]).list())
    if not polynomial.is_irreducible():
        raise invalid_description("the polynomial of the field is reducible")
    # Sage multiplies quaternions wrongly if the polynomial is monic and has fractions.
    field = NumberField(polynomial * polynomial.denominator(), "a")
    invariants = read_elements(field, description["invariants"], 2, MAX_DIGITS)
    if not all(invariants):
        raise invalid_description("an invariant of the quaternion algebra is zero")
    return QuaternionAlgebra(field, *invariants)


def _read_order(
    algebra: Algebra, lattice: SageMatrix, base_point: HalfPlanePoint
) -> MultiplicationTable:
    """
    Return the order that 1 and the lattice `J` span. That lattice must be closed under products.
    """
    if not lattice.is_square():
        raise invalid_description("the lattice does not have full rank")
    basis = [from_rational_coordinates(algebra, row) for row in lattice]
    products = matrix(QQ, [rational_coordinates(x * y) for x in basis for y in basis])
    if (products * ~lattice).denominator() != 1:
        raise invalid_description("the lattice is not closed under multiplication")
    return MultiplicationTable(algebra, span(algebra, [1, *basis]), base_point)


def _read_generators(
    table: MultiplicationTable, lattice: SageMatrix, listed: list[Document]
) -> Array:
    """
    Return the coordinates of the generators, each of which must have norm 1 and lie in `1 + J`.
    """
    found: list[Scalar] = []
    to_lattice = ~lattice
    for position, rows in enumerate(listed, 1):
        (x,) = read_elements(table.algebra, rows, 1, MAX_DIGITS)
        if x.reduced_norm() != 1:
            raise VerificationError(f"generator {position} is not in the group: its norm is not 1")
        if (matrix(QQ, [rational_coordinates(x - 1)]) * to_lattice).denominator() != 1:
            raise VerificationError(
                f"generator {position} is not in the group: it is not in the lattice"
            )
        found.append(x)
    return table.rows(found)


def _letters(table: MultiplicationTable, generators: Array, products: list[list[int]]) -> Array:
    """Return an array with element `k` in row `k` and its inverse in row `-k`, from `k = 1` on."""
    count = len(generators) + len(products)
    rows = np.zeros((2 * count + 1, table.rank), np.int64)
    progress = Progress("multiplying generators")
    for number in range(1, count + 1):
        progress(number, count)
        if number <= len(generators):
            element = generators[[number - 1]]
        else:
            left, right = products[number - 1 - len(generators)]
            element = table.multiply(rows[[left]], rows[[right]])
        inverse = table.invert(element)
        if (table.multiply(element, inverse) != table.one).any():
            raise VerificationError(f"element {number} does not have the norm 1")
        rows[number], rows[-number] = element[0], inverse[0]
    return rows


def _require_no_gap(numbers: list[int], root_count: int) -> None:
    """Step 2: join pairs of halves, from the deepest boxes up, until all of depth 0 are there."""
    if min(numbers) < root_count:
        raise FileFormatError(f"there is no box with the number {min(numbers)}")
    covered = set(numbers)
    for depth in range((max(numbers) // root_count).bit_length() - 1, 0, -1):
        deep = {number for number in covered if number >= root_count << depth}
        covered = (covered - deep) | {number // 2 for number in deep if number ^ 1 in deep}
    if len(covered) < root_count:
        raise VerificationError("the boxes do not cover the product of the boundaries")


def _corners(numbers: Array, depth: int, dimensions: tuple[int, ...]) -> list[list[Array]]:
    """
    Return for each factor a list of arrays, each with one corner of every box, as integer vectors.

    All the boxes have this depth. Their cube is scaled to have integer corners.
    """
    side_count = sum(dimensions) - len(dimensions)
    scale = 2 ** -(-depth // side_count)
    faces = (numbers >> depth) - prod(2 * dimension for dimension in dimensions)
    each = np.arange(len(numbers))
    found = []
    first_side = 0
    for dimension in dimensions:
        faces, face = np.divmod(faces, 2 * dimension)
        # Each side has every ``side_count``-th binary digit after those of the faces.
        ends = []
        for side in range(first_side, first_side + dimension - 1):
            position = np.zeros_like(numbers)
            turns = range(side, depth, side_count)
            for turn in turns:
                position = 2 * position + (numbers >> (depth - 1 - turn)) % 2
            width = 2 * scale >> len(turns)
            ends.append([position * width - scale, (position + 1) * width - scale])
        first_side += dimension - 1

        corners = []
        for coordinates in combinations(*ends):
            corner = np.zeros((len(numbers), 3), np.int64)
            for step, value in enumerate((scale * (-1) ** (face % 2), *coordinates)):
                corner[each, (face // 2 + step) % dimension] = value
            corners.append(corner.astype(object))
        found.append(corners)
    return found


def _in_caps(entries: Array, errors: Array, corners: list[Array]) -> Array:
    """
    Return for each matrix whether its cap is proved to contain all the corners of its box.

    A row of ``entries`` has the eight real numbers of a matrix, times ``2 ** _BITS``. Each differs
    from the true value by at most that row's number in ``errors``.
    """
    ar, ai, br, bi, cr, ci, dr, di = entries.T
    first = ar * ar + ai * ai + cr * cr + ci * ci
    second = br * br + bi * bi + dr * dr + di * di
    # These are 2w and 2(t - 1), times 4^_BITS.
    w = [
        first - second,
        2 * (ar * br + ai * bi + cr * dr + ci * di),
        2 * (ai * br - ar * bi + ci * dr - cr * di),
    ]
    excess = first + second - 2 * 4**_BITS
    # Each is a sum of eight products of two entries, in which every entry occurs twice.
    error = 2 * errors * abs(entries).sum(axis=1) + 8 * errors * errors

    is_inside = np.ones(len(entries), bool)
    for corner in corners:
        squares = (corner * corner).sum(axis=1).tolist()
        roots = {square: isqrt(square << 2 * _LENGTH_BITS) + 1 for square in set(squares)}
        lengths = np.array([roots[square] for square in squares], dtype=object)
        # The true t - 1 is not negative, so neither is the bound that the length multiplies.
        slope = sum(x * y for x, y in zip(w, corner.T)) + error * abs(corner).sum(axis=1)
        is_inside &= (excess + error) * lengths + slope * 2**_LENGTH_BITS < 0
    return is_inside


def _require_caps(
    table: MultiplicationTable, base_point: HalfPlanePoint, letters: Array, boxes: list[list[int]]
) -> None:
    """Step 3. The boxes of one depth and one length of word are checked together."""
    dimensions = split_dimensions(table.algebra)
    root_count = prod(2 * dimension for dimension in dimensions)
    basis = rounded_matrices(table.algebra, table.basis, base_point, _BITS)
    alike: dict[tuple[int, int], list[list[int]]] = {}
    for row in boxes:
        alike.setdefault(((row[0] // root_count).bit_length() - 1, len(row)), []).append(row)

    progress = Progress("checking boxes")
    done = 0
    for (depth, _), rows in alike.items():
        for start in range(0, len(rows), _BATCH):
            progress(done, len(boxes))
            numbers, first, *others = np.array(rows[start : start + _BATCH]).T
            done += len(numbers)
            elements = letters[first]
            for column in others:
                elements = table.multiply(elements, letters[column])
            # Each number of a basis matrix is off by less than 1.
            errors = abs(elements).astype(object).sum(axis=1)
            for place, corners in enumerate(_corners(numbers, depth, dimensions)):
                entries = product(elements, array(basis[:, place].tolist())).astype(object)
                if not (is_inside := _in_caps(entries, errors, corners)).all():
                    box = numbers[is_inside.argmin()]
                    raise VerificationError(f"box {box} is not in the caps of its element")


def prove_by_covering(document: Document) -> None:
    """Raise an error unless the certificate, whose shape has been checked, proves finite index."""
    description, witness = document["group"], document["witness"]
    x, height = map(read_rational, witness["base_point"])
    if height <= 0:
        raise FileFormatError("the base point must have a positive height")
    with reading_description():
        algebra = _read_algebra(description)
        lattice = read_basis(description["basis"])
    dimensions = split_dimensions(algebra)
    if not dimensions:
        raise VerificationError("the algebra is split at no infinite place, so nothing is covered")
    _require_no_gap([row[0] for row in witness["boxes"]], prod(2 * d for d in dimensions))
    try:
        table = _read_order(algebra, lattice, (x, height))
        generators = _read_generators(table, lattice, document["generators"])
        letters = _letters(table, generators, witness["products"])
        _require_caps(table, (x, height), letters, witness["boxes"])
    except TooLargeError as error:
        raise VerificationError(f"the check could not be finished: {error}") from None

r"""
The first check of a certificate: that each field has the right type, length and range.

A certificate is a JSON object with a list of generators, a *description* of their group, and
possibly a *witness*. The description is an object whose ``family`` says how the group is built,
sometimes from another description. The witness is the data from which the generators are proved to
generate the whole group: a Dirichlet cell in hyperbolic space, or the *tiles* of Voronoi's method,
each given by a quadratic form. The forms are on the lattice that the columns of the order's
elements span. A group on hyperbolic `n`-space acts on a *Lorentz lattice* of rank `n + 1`.

Building a group from its description can factor numbers or multiply out a ring of large rank, and
a file of a few lines can ask for either. Nothing is built here. The sizes of the generators and of
the witness follow from the lengths of the lists in the description, so the time is that of reading.

``checker.py`` calls :func:`check_shapes`, and all later code relies on it: the fields exist, every
number can be read, and every position names an item of its list. ``docs/formats.rst`` describes the
fields.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import cast

import numpy as np
from sage.all import Rational

from ..algebra.description import MAX_DEFINING_DIGITS
from ..engines.dafc.certificate import FIELDS, FINITE_INDEX, MAX_GENERATORS, WHOLE_GROUP
from ..files.description import MAX_CLIFFORD_DIMENSION, invalid_description
from ..support.errors import FileFormatError, VerificationError
from ..support.files import MAX_DIGITS, read_rational, read_rows, require_rows
from ..support.kinds import Document
from .integers import Array, array, largest_entry

#: For Voronoi's method, a file is refused if the order acts on a lattice of larger rank than this.
MAX_RANK = 64
#: For Voronoi's method, a file is refused if the order has a larger rank than this.
MAX_ORDER_RANK = 256
#: A file is refused if an integer in its witness has more digits than this.
MAX_WITNESS_DIGITS = 100
#: The number of a box must be below this, so that its corners fit in machine integers.
MAX_BOX_NUMBER = 2**61

#: The fields that the description of each family must have, beside ``family``.
_GROUP_FIELDS = {
    "vahlen": ("n",),
    "clifford": ("squares", "basis"),
    "quaternion": ("invariants", "basis"),
    "bianchi": ("field", "basis"),
    "modular": (),
    "norm one": ("invariants", "basis"),
    "twisted bianchi": ("field", "basis"),
    "conjugate": ("base", "frame"),
    "units": ("base",),
    "congruence": ("ambient", "lattice"),
    "linear": ("size", "field", "basis"),
    "matrices": ("size", "basis"),
    "suborder": ("ambient", "basis"),
    "quaternions of norm one": ("field", "invariants", "basis"),
}
#: The fields that it may have too.
_OPTIONAL_FIELDS = {"norm one": ("field",), "linear": ("invariants",)}

# Descriptions are nested, and these lists say which families may stand inside which. No family can
# stand inside itself, so the nesting is at most four deep.
_IN_CONJUGATE = ("modular", "bianchi", "quaternion")
_IN_UNITS = (*_IN_CONJUGATE, "norm one", "twisted bianchi", "conjugate")
_IN_CONGRUENCE = (*_IN_UNITS, "vahlen", "clifford", "units")
_IN_SUBORDER = ("units", "linear", "matrices")

_CELL_FIELDS = ("method", "gram", "base_point", "walls", "points", "vertices", "simplices")
_TILE_FIELDS = ("form", "stabilizer", "crossings")


@dataclass(frozen=True)
class Sizes:
    """The sizes that the description of a group implies for the rest of the file."""

    #: An element is written as this many entries.
    entries: int
    #: Each entry is written as this many rational coordinates.
    coordinates: int
    #: The rank of the lattice that the order's columns span, which Voronoi's forms refer to.
    column_rank: int
    #: The rank of the Lorentz lattice, or ``None`` if the group does not act on hyperbolic space.
    lorentz_rank: int | None = None

    @property
    def ring_rank(self) -> int:
        """The rank over the integers of the order in which the elements lie."""
        return self.entries * self.coordinates


# The description of the group.


def _require_table(
    description: Document, field: str, count: int, length: int, digits: int = MAX_DEFINING_DIGITS
) -> None:
    """Check that a field is ``count`` lists of ``length`` numbers, if the description has it."""
    try:
        if field in description:
            require_rows(description[field], count, length, digits)
    except FileFormatError as error:
        raise invalid_description(f"{field}: {error}") from None


def _numbers(description: Document, field: str, lengths: range) -> list[Rational]:
    """Return the numbers in a field, which must be a list with one of these lengths."""
    listed = description[field]
    if not isinstance(listed, list) or len(listed) not in lengths:
        amount = f"{lengths[0]} to {lengths[-1]}" if len(lengths) > 1 else lengths[0]
        raise invalid_description(f"{field} must be a list of {amount} numbers, not {listed!r:.40}")
    return read_rows([listed], 1, len(listed), MAX_DEFINING_DIGITS)[0]


def _positive_integer(description: Document, field: str) -> int:
    """Return a field that must be a positive integer. JSON's ``true`` does not count as one."""
    number = description[field]
    if type(number) is not int or number < 1:
        raise invalid_description(f"{field} must be a positive integer, not {number!r:.40}")
    return number


def _check_family(description: object, allowed: Sequence[str], reason: str) -> None:
    """
    Check that a description is of one of the ``allowed`` families, and has just its own fields.

    ``reason`` is for the message, and says why another family cannot stand in this place.
    """
    if not isinstance(description, dict) or "family" not in description:
        raise invalid_description(f"expected a JSON object with a family, not {description!r:.40}")
    family = description["family"]
    if not isinstance(family, str) or family not in _GROUP_FIELDS:
        raise invalid_description(f"unknown family {family!r:.40}")
    if family not in allowed:
        raise invalid_description(f"{reason}, not the family {family!r}")
    if family in ("bianchi", "twisted bianchi") and "field" not in description:
        raise invalid_description(f"the family {family!r} needs an imaginary quadratic field")
    needed = _GROUP_FIELDS[family]
    if missing := [field for field in needed if field not in description]:
        raise FileFormatError(f"the description of the group lacks the field {missing[0]!r}")
    if unknown := set(description) - {"family", *needed, *_OPTIONAL_FIELDS.get(family, ())}:
        raise FileFormatError(
            "the description of the group is not in its standard form: the field "
            f"{min(unknown)!r:.40} is unknown"
        )


def _algebra_dimension(description: Document, degree: int) -> int:
    """Return the dimension of a field of this degree, or of the quaternions described over it."""
    _require_table(description, "invariants", 2, degree)
    return 4 * degree if "invariants" in description else degree


def _clifford_sizes(description: Document) -> Sizes:
    """
    Check the description of a group of matrices over a Clifford algebra, and return its sizes.

    The algebra has `n - 1` generators, and the group acts on hyperbolic space of dimension `n + 1`.
    """
    if description["family"] == "vahlen":
        n = _positive_integer(description, "n")
    else:
        n = len(_numbers(description, "squares", range(MAX_RANK))) + 1
    if n > MAX_CLIFFORD_DIMENSION:
        raise invalid_description(f"n = {n!r:.40} is past the limit of {MAX_CLIFFORD_DIMENSION}")
    dimension = 2 ** (n - 1)
    _require_table(description, "basis", dimension, dimension)
    return Sizes(4, dimension, 2 * dimension, n + 2)


def _order_sizes(description: Document) -> Sizes:
    """
    Check the description of a group over `Q`, an imaginary quadratic field or a quaternion algebra.

    Return its sizes. An element is one quaternion in the family ``"norm one"``, and otherwise a two
    by two matrix.
    """
    family = description["family"]
    degree = len(_numbers(description, "field", range(2, 3))) if "field" in description else 1
    dimension = _algebra_dimension(description, degree)
    # A twisted Bianchi group is given by a maximal order of matrices over the field. So it has the
    # basis of that ring, and not of an order of entries.
    rank = 4 * dimension if family == "twisted bianchi" else dimension
    _require_table(description, "basis", rank, rank)
    if family == "norm one":
        return Sizes(1, dimension, dimension, degree + 2)
    return Sizes(4, dimension, 2 * dimension, dimension + 2)


def _linear_sizes(description: Document) -> Sizes:
    """Check the description of an order in `M_n` of a field or of quaternions; return its sizes."""
    size = _positive_integer(description, "size")
    # The field is given by the coefficients of its polynomial, and Q by the empty list.
    coefficients = _numbers(description, "field", range(MAX_RANK + 2))
    if coefficients and (len(coefficients) < 2 or not coefficients[-1]):
        raise invalid_description(
            "the polynomial of the field is constant, or its last coefficient is 0"
        )
    dimension = _algebra_dimension(description, max(len(coefficients) - 1, 1))
    sizes = Sizes(size**2, dimension, size * dimension)
    if sizes.column_rank > MAX_RANK or sizes.ring_rank > MAX_ORDER_RANK:
        raise invalid_description(
            f"the ranks are over the limits of {MAX_RANK} and {MAX_ORDER_RANK}"
        )
    _require_table(description, "basis", sizes.ring_rank, sizes.ring_rank)
    return sizes


def _quaternions_sizes(description: Document) -> Sizes:
    """Check the description of quaternions of norm 1 over a number field; return its sizes."""
    coefficients = _numbers(description, "field", range(2, MAX_RANK // 4 + 2))
    if not coefficients[-1]:
        raise invalid_description("the last coefficient of the field's polynomial is 0")
    degree = len(coefficients) - 1
    # Nothing is factored for this family, so its numbers may be as long as those of a generator.
    _require_table(description, "invariants", 2, degree, MAX_DIGITS)
    _require_table(description, "basis", 4 * degree, 4 * degree, MAX_DIGITS)
    return Sizes(1, 4 * degree, 4 * degree)


def _matrices_sizes(description: Document) -> Sizes:
    """Check the description of a ring by a basis of integer matrices, and return its sizes."""
    size = _positive_integer(description, "size")
    rank = len(description["basis"]) if isinstance(description["basis"], list) else 0
    if size > MAX_RANK or not 0 < rank <= MAX_ORDER_RANK:
        raise invalid_description(
            f"the size must be 1 to {MAX_RANK}, and the rank 1 to {MAX_ORDER_RANK}"
        )
    _require_table(description, "basis", rank, size**2)
    # An element is written as one row: its coordinates in that basis.
    return Sizes(1, rank, size)


def _group_sizes(description: Document, allowed: Sequence[str], reason: str) -> Sizes:
    """
    Check a description and those inside it, and return the sizes that it implies.

    ``allowed`` and ``reason`` are as for :func:`_check_family`.
    """
    _check_family(description, allowed, reason)
    family = description["family"]
    if family in ("vahlen", "clifford"):
        return _clifford_sizes(description)
    if family == "linear":
        return _linear_sizes(description)
    if family == "quaternions of norm one":
        return _quaternions_sizes(description)
    if family == "matrices":
        return _matrices_sizes(description)
    if family == "units":
        return _group_sizes(description["base"], _IN_UNITS, "units are those of an order")
    if family == "conjugate":
        sizes = _group_sizes(description["base"], _IN_CONJUGATE, "conjugates are those of SL_2(O)")
        # The field "frame" has the four entries of the conjugating matrix.
        _require_table(description, "frame", 4, sizes.coordinates)
    elif family == "congruence":
        reason = "a congruence subgroup lies in a whole hyperbolic group"
        sizes = _group_sizes(description["ambient"], _IN_CONGRUENCE, reason)
        _require_table(description, "lattice", sizes.ring_rank, sizes.ring_rank)
    elif family == "suborder":
        sizes = _group_sizes(description["ambient"], _IN_SUBORDER, "a suborder lies in an order")
        _require_table(description, "basis", sizes.ring_rank, sizes.ring_rank)
    else:
        sizes = _order_sizes(description)
    return sizes


# The witness.


def _require_fields(document: object, fields: Sequence[str], place: str) -> None:
    """Check that a JSON value is an object with just these fields. ``place`` is for the message."""
    if not isinstance(document, dict):
        raise FileFormatError(f"expected a JSON object {place}, not {document!r:.40}")
    if wrong := set(document) ^ set(fields):
        field = min(wrong)
        state = "unknown" if field in document else "missing"
        raise FileFormatError(f"the field {field!r:.40} {place} is {state}")


def _read_integers(listed: object, length: int, name: str) -> Array:
    """Return a JSON value that must be a list of lists of ``length`` integers, as an array."""
    if not (
        isinstance(listed, list)
        and all(type(row) is list and len(row) == length for row in listed)
        and set(map(type, chain.from_iterable(listed))) <= {int}
    ):
        raise FileFormatError(f"{name} in the witness: expected lists of {length} integers")
    found = array(listed).reshape(-1, length)
    if largest_entry(found) >= 10**MAX_WITNESS_DIGITS:
        raise FileFormatError(
            f"{name} in the witness: a number is over the limit of {MAX_WITNESS_DIGITS} digits"
        )
    return found


def _require_positions(numbers: Array, count: int, name: str) -> None:
    """Check that all ``numbers`` are positions in a list of ``count`` items, counted from 0."""
    if numbers.size and not 0 <= numbers.min() <= numbers.max() < count:
        raise FileFormatError(f"the witness names {name} that it does not list")


def _check_cell(witness: Document, rank: int) -> None:
    """
    Check the witness of ``cell_proof.py``, for a Lorentz lattice of this rank.

    It describes a polyhedron with the listed ``vertices``. That has an inequality for each of the
    ``walls``, which are mirrors of reflections, and one for each of the ``points``, which lie in
    the orbit of the base point: to be nearer to the base point than to that point.
    """
    _require_fields(witness, _CELL_FIELDS, "of the witness")
    if len(_read_integers(witness["gram"], rank, "the rows of the Gram matrix")) != rank:
        raise FileFormatError(f"the Gram matrix in the witness must have {rank} rows")
    _read_integers([witness["base_point"]], rank, "the base point")
    walls, points, vertices, simplices = (
        _read_integers(witness[field], rank, f"the {field}")
        for field in ("walls", "points", "vertices", "simplices")
    )
    if not len(simplices):
        raise VerificationError("the witness has no simplex")
    # A simplex names its vertex, and then inequalities. Those of the walls are numbered first.
    _require_positions(simplices[:, 0], len(vertices), "a vertex")
    _require_positions(simplices[:, 1:], len(walls) + len(points), "an inequality")


def _check_tiles(witness: Document, rank: int, generator_count: int) -> None:
    """Check the witness of ``voronoi_proof.py``, for forms on a lattice of this rank."""
    _require_fields(witness, ("method", "tiles"), "of the witness")
    tiles = witness["tiles"]
    if not isinstance(tiles, list) or not tiles:
        raise FileFormatError("the tiles of the witness must be a list that is not empty")
    for tile in tiles:
        _require_fields(tile, _TILE_FIELDS, "of a tile")
        # A form is the lower triangle of its Gram matrix. A crossing, which names the tile beyond a
        # facet, is the position of a listed tile and that of a generator that moves it there.
        _read_integers([tile["form"]], rank * (rank + 1) // 2, "the forms")
        crossings = _read_integers(tile["crossings"], 2, "the crossings")
        _require_positions(crossings[:, 0], len(tiles), "a tile")
        _require_positions(crossings[:, 1], generator_count, "a generator")
        # The stabilizer is a flat list of any length, so it is read as a column.
        listed = tile["stabilizer"]
        column = [[k] for k in listed] if isinstance(listed, list) else None
        stabilizer = _read_integers(column, 1, "the stabilizers")
        _require_positions(stabilizer, generator_count, "a generator")


def _check_covering(witness: Document, generator_count: int) -> None:
    """
    Check the witness of ``covering_proof.py``.

    The generators and then the ``products`` are numbered from 1, and a negative number stands for
    an inverse. A product is a pair of earlier numbers. A box is its own number, followed by a word.
    """
    _require_fields(witness, ("method", "base_point", "products", "boxes"), "of the witness")
    require_rows([witness["base_point"]], 1, 2, MAX_DEFINING_DIGITS)
    factors = abs(_read_integers(witness["products"], 2, "the products"))
    earlier = generator_count + np.arange(len(factors))[:, None]
    if ((factors < 1) | (factors > earlier)).any():
        raise FileFormatError("a product in the witness has a factor that is not listed before it")

    boxes = witness["boxes"]
    if not isinstance(boxes, list) or not all(type(row) is list and len(row) > 1 for row in boxes):
        raise FileFormatError("the boxes in the witness: expected lists of a number and a word")
    if not boxes:
        raise VerificationError("the witness has no box")
    numbers = _read_integers([[row[0]] for row in boxes], 1, "the boxes")
    if not 0 < numbers.min() <= numbers.max() < MAX_BOX_NUMBER:
        raise FileFormatError(f"the number of a box must be positive and below {MAX_BOX_NUMBER}")
    letters = list(chain.from_iterable(row[1:] for row in boxes))
    letters = abs(_read_integers([letters], len(letters), "the words"))
    _require_positions(letters - 1, generator_count + len(factors), "an element")


# The whole file.


def _read_method(document: Document) -> str | None:
    """Check the outer fields and the claim, and return the method of the witness, if any."""
    version = document["version"]
    has_witness = version > 1
    fields = ["format", "version", *FIELDS, *(["witness"] if has_witness else [])]
    _require_fields(document, fields, f"of version {version}")
    if document["claim"] != (WHOLE_GROUP if version == 2 else FINITE_INDEX):
        raise FileFormatError(f"unknown claim {document['claim']!r:.80} in version {version}")
    witness = document.get("witness")
    method = witness.get("method") if isinstance(witness, dict) else None
    if version == 2 and method not in ("dirichlet", "voronoi"):
        raise FileFormatError('the witness must have the method "dirichlet" or "voronoi"')
    if version == 3 and method != "covering":
        raise FileFormatError('the witness of version 3 must have the method "covering"')
    return method


def _check_generators(document: Document, sizes: Sizes) -> None:
    """Check the list of generators, their stated count, and the form of their stated norm."""
    listed = document["generators"]
    if not isinstance(listed, list) or not 0 < len(listed) <= MAX_GENERATORS:
        raise FileFormatError(f"generators must be a list of 1 to {MAX_GENERATORS} elements")
    count = document["generator_count"]
    if type(count) is not int or count != len(listed):
        raise VerificationError(f"generator_count is wrong: there are {len(listed)} generators")
    for position, entries in enumerate(listed, 1):
        try:
            require_rows(entries, sizes.entries, sizes.coordinates)
        except FileFormatError as error:
            raise FileFormatError(f"generator {position}: {error}") from None

    # The norm of an element is 2 cosh(d), if it moves the base point by the distance d.
    norm = document["largest_norm"]
    if sizes.lorentz_rank is None:
        if norm is not None:
            raise VerificationError("largest_norm must be null: the group has no hyperbolic norm")
    elif read_rational(norm) < 2:
        raise VerificationError("largest_norm is wrong: no element has a norm below 2")


def check_shapes(document: Document) -> str | None:
    """
    Refuse a malformed certificate, and return the method of its witness.

    That is ``"dirichlet"``, ``"voronoi"`` or ``"covering"``, or ``None`` if there is no witness.
    """
    method = _read_method(document)
    if method == "voronoi":
        reason = "Voronoi's method proves unit groups"
        sizes = _group_sizes(document["group"], (*_IN_SUBORDER, "suborder"), reason)
    elif method == "covering":
        reason = "a covering proves groups of quaternions"
        sizes = _group_sizes(document["group"], ("quaternions of norm one",), reason)
    else:
        reason = "bisectors prove groups that act on hyperbolic space"
        sizes = _group_sizes(document["group"], (*_IN_CONGRUENCE, "congruence"), reason)
    _check_generators(document, sizes)
    if method == "voronoi":
        _check_tiles(document["witness"], sizes.column_rank, len(document["generators"]))
    elif method == "covering":
        _check_covering(document["witness"], len(document["generators"]))
    elif method == "dirichlet":
        _check_cell(document["witness"], cast(int, sizes.lorentz_rank))
    return method

r"""
The first check of a certificate: that each field has the right type, length and range.

Building a group from its description can factor numbers or multiply out a ring of large rank, and
a file of a few lines can ask for either. Nothing is built here. The sizes of the generators and of
the witness follow from the lengths of the lists in the description, so the time is that of reading.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, cast

from sage.all import Rational

from ..algebra.description import MAX_DEFINING_DIGITS
from ..engines.dafc.certificate import FIELDS, FINITE_INDEX, MAX_GENERATORS, WHOLE_GROUP
from ..files.description import MAX_CLIFFORD_DIMENSION
from ..support.errors import FileFormatError, VerificationError
from ..support.files import read_rational, read_rows, require_rows
from ..support.kinds import Document
from .integers import read_integers, require_fields, require_positions

#: For Voronoi's method, the limit on the rank of the lattice that the order acts on.
MAX_RANK = 64
#: For Voronoi's method, the limit on the rank of the order.
MAX_ORDER_RANK = 256

#: The fields that each family needs, beside ``family``.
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
}
_OPTIONAL_FIELDS = {"norm one": ("field",), "linear": ("invariants",)}

# Which families may stand where.
_CONJUGATED = ("modular", "bianchi", "quaternion")
_WITH_UNITS = (*_CONJUGATED, "norm one", "twisted bianchi", "conjugate")
_WHOLE_HYPERBOLIC = (*_WITH_UNITS, "vahlen", "clifford", "units")
_WHOLE_RINGS = ("units", "linear", "matrices")

_CELL_FIELDS = ("method", "gram", "base_point", "walls", "points", "vertices", "simplices")
_TILE_FIELDS = ("form", "stabilizer", "crossings")


@dataclass(frozen=True)
class Shape:
    """The sizes that a description implies for the rest of the file."""

    #: An element is written as this many entries, each with this many coordinates.
    entries: int
    coordinates: int
    #: The rank of the lattice that the order's columns span, which Voronoi's forms refer to.
    column_rank: int
    #: The rank of the Lorentz lattice, if the group acts on hyperbolic space.
    lorentz_rank: int | None = None

    @property
    def ring_rank(self) -> int:
        return self.entries * self.coordinates


def _invalid(cause: str) -> FileFormatError:
    return FileFormatError(f"the description of the group is not valid: {cause}")


def _require_table(description: Document, field: str, count: int, length: int) -> None:
    try:
        require_rows(description[field], count, length, MAX_DEFINING_DIGITS)
    except FileFormatError as error:
        raise _invalid(f"{field}: {error}") from None


def _numbers(description: Document, field: str, lengths: range) -> list[Rational]:
    listed = description[field]
    if not isinstance(listed, list) or len(listed) not in lengths:
        amount = f"{lengths[0]} to {lengths[-1]}" if len(lengths) > 1 else lengths[0]
        raise _invalid(f"{field} must be a list of {amount} numbers, not {listed!r:.40}")
    return read_rows([listed], 1, len(listed), MAX_DEFINING_DIGITS)[0]


def _positive_integer(description: Document, field: str) -> int:
    number = description[field]
    if type(number) is not int or number < 1:
        raise _invalid(f"{field} must be a positive integer, not {number!r:.40}")
    return number


def _read_family(description: Any, allowed: tuple[str, ...], reason: str) -> str:
    """The family, once it is seen to be allowed here and to have just its own fields."""
    if not isinstance(description, dict) or "family" not in description:
        raise _invalid(f"expected a JSON object with a family, not {description!r:.40}")
    family = description["family"]
    if not isinstance(family, str) or family not in _GROUP_FIELDS:
        raise _invalid(f"unknown family {family!r:.40}")
    if family not in allowed:
        raise _invalid(f"{reason}, not the family {family!r}")
    needed = _GROUP_FIELDS[family]
    if "field" in needed and "field" not in description and family != "linear":
        raise _invalid(f"the family {family!r} needs an imaginary quadratic field")
    if missing := [field for field in needed if field not in description]:
        raise FileFormatError(f"the description of the group lacks the field {missing[0]!r}")
    if unknown := sorted(set(description) - {"family", *needed, *_OPTIONAL_FIELDS.get(family, ())}):
        raise FileFormatError(
            "the description of the group is not in its standard form: the field "
            f"{unknown[0]!r:.40} is unknown"
        )
    return family


def _clifford_shape(description: Document) -> Shape:
    if description["family"] == "vahlen":
        n = _positive_integer(description, "n")
    else:
        n = len(_numbers(description, "squares", range(MAX_RANK))) + 1
    if n > MAX_CLIFFORD_DIMENSION:
        raise _invalid(f"n = {n!r:.40} is past the limit of {MAX_CLIFFORD_DIMENSION}")
    dimension = 2 ** (n - 1)
    if "basis" in description:
        _require_table(description, "basis", dimension, dimension)
    return Shape(4, dimension, 2 * dimension, n + 2)


def _order_shape(description: Document) -> Shape:
    """For the groups over the rationals, an imaginary quadratic field or a quaternion algebra."""
    family = description["family"]
    degree = len(_numbers(description, "field", range(2, 3))) if "field" in description else 1
    dimension = degree
    if "invariants" in description:
        _require_table(description, "invariants", 2, degree)
        dimension = 4 * degree
    if "basis" in description:
        rank = 4 * dimension if family == "twisted bianchi" else dimension
        _require_table(description, "basis", rank, rank)
    if family == "norm one":
        return Shape(1, dimension, dimension, degree + 2)
    return Shape(4, dimension, 2 * dimension, dimension + 2)


def _linear_shape(description: Document) -> Shape:
    size = _positive_integer(description, "size")
    coefficients = _numbers(description, "field", range(MAX_RANK + 2))
    if coefficients and (len(coefficients) < 2 or not coefficients[-1]):
        raise _invalid("the polynomial of the field is constant, or its last coefficient is 0")
    degree = max(len(coefficients) - 1, 1)
    dimension = degree
    if "invariants" in description:
        _require_table(description, "invariants", 2, degree)
        dimension = 4 * degree
    shape = Shape(size**2, dimension, size * dimension)
    if shape.column_rank > MAX_RANK or shape.ring_rank > MAX_ORDER_RANK:
        raise _invalid(f"the ranks are over the limits of {MAX_RANK} and {MAX_ORDER_RANK}")
    _require_table(description, "basis", shape.ring_rank, shape.ring_rank)
    return shape


def _matrices_shape(description: Document) -> Shape:
    size = _positive_integer(description, "size")
    rank = len(description["basis"]) if isinstance(description["basis"], list) else 0
    if size > MAX_RANK or not 0 < rank <= MAX_ORDER_RANK:
        raise _invalid(f"the size must be 1 to {MAX_RANK}, and the rank 1 to {MAX_ORDER_RANK}")
    _require_table(description, "basis", rank, size**2)
    return Shape(1, rank, size)


def _group_shape(description: Any, allowed: tuple[str, ...], reason: str) -> Shape:
    """``reason`` says why a family that is not ``allowed`` cannot stand in this place."""
    family = _read_family(description, allowed, reason)
    if family in ("vahlen", "clifford"):
        return _clifford_shape(description)
    if family == "linear":
        return _linear_shape(description)
    if family == "matrices":
        return _matrices_shape(description)
    if family == "units":
        return _group_shape(description["base"], _WITH_UNITS, "units are those of an order")
    if family == "conjugate":
        shape = _group_shape(description["base"], _CONJUGATED, "conjugates are those of SL_2(O)")
        _require_table(description, "frame", 4, shape.coordinates)
    elif family == "congruence":
        reason = "a congruence subgroup lies in a whole hyperbolic group"
        shape = _group_shape(description["ambient"], _WHOLE_HYPERBOLIC, reason)
        _require_table(description, "lattice", shape.ring_rank, shape.ring_rank)
    elif family == "suborder":
        shape = _group_shape(description["ambient"], _WHOLE_RINGS, "a suborder lies in an order")
        _require_table(description, "basis", shape.ring_rank, shape.ring_rank)
    else:
        shape = _order_shape(description)
    return shape


def _check_generators(document: Document, shape: Shape) -> None:
    listed, stated = document["generators"], document["generator_count"]
    if not isinstance(listed, list) or not 0 < len(listed) <= MAX_GENERATORS:
        raise FileFormatError(f"generators must be a list of 1 to {MAX_GENERATORS} elements")
    if type(stated) is not int or stated != len(listed):
        raise VerificationError(f"generator_count is wrong: there are {len(listed)} generators")
    for position, entries in enumerate(listed, 1):
        try:
            require_rows(entries, shape.entries, shape.coordinates)
        except FileFormatError as error:
            raise FileFormatError(f"generator {position}: {error}") from None


def _check_largest_norm(stated: object, shape: Shape) -> None:
    if shape.lorentz_rank is None:
        if stated is not None:
            raise VerificationError("largest_norm must be null: the group has no hyperbolic norm")
    elif read_rational(stated) < 2:
        raise VerificationError("largest_norm is wrong: no element has a norm below 2")


def _check_cell(witness: Document, rank: int) -> None:
    require_fields(witness, _CELL_FIELDS, " of the witness")
    if len(read_integers(witness["gram"], rank, "the rows of the Gram matrix")) != rank:
        raise FileFormatError(f"the Gram matrix in the witness must have {rank} rows")
    read_integers([witness["base_point"]], rank, "the base point")
    walls, points, vertices, simplices = (
        read_integers(witness[field], rank, f"the {field}")
        for field in ("walls", "points", "vertices", "simplices")
    )
    if not len(simplices):
        raise VerificationError("the witness has no simplex")
    require_positions(simplices[:, 0], len(vertices), "a vertex")
    require_positions(simplices[:, 1:], len(walls) + len(points), "an inequality")


def _check_tiles(witness: Document, rank: int, generator_count: int) -> None:
    tiles = require_fields(witness, ("method", "tiles"), " of the witness")["tiles"]
    if not isinstance(tiles, list) or not tiles:
        raise FileFormatError("the tiles of the witness must be a list that is not empty")
    for tile in tiles:
        require_fields(tile, _TILE_FIELDS, " of a tile")
        read_integers([tile["form"]], rank * (rank + 1) // 2, "the forms")
        crossings = read_integers(tile["crossings"], 2, "the crossings")
        require_positions(crossings[:, 0], len(tiles), "a tile")
        require_positions(crossings[:, 1], generator_count, "a generator")
        listed = tile["stabilizer"]
        column = [[k] for k in listed] if isinstance(listed, list) else None
        stabilizer = read_integers(column, 1, "the stabilizers")
        require_positions(stabilizer, generator_count, "a generator")


def _read_method(document: Document) -> str | None:
    """The method of the witness, or ``None`` in version 1, once the outer fields are checked."""
    version = document["version"]
    is_whole = version > 1
    fields = ["format", "version", *FIELDS, *(["witness"] if is_whole else [])]
    require_fields(document, fields, f" of version {version}")
    if document["claim"] != (WHOLE_GROUP if is_whole else FINITE_INDEX):
        raise FileFormatError(f"unknown claim {document['claim']!r:.80} in version {version}")
    witness = document.get("witness")
    method = witness.get("method") if isinstance(witness, dict) else None
    if is_whole and method not in ("dirichlet", "voronoi"):
        raise FileFormatError('the witness must have the method "dirichlet" or "voronoi"')
    return method


def check_shapes(document: Document) -> None:
    """Refuse a malformed certificate. The proofs rely on all that is checked here."""
    method = _read_method(document)
    if method == "voronoi":
        reason = "Voronoi's method proves unit groups"
        shape = _group_shape(document["group"], (*_WHOLE_RINGS, "suborder"), reason)
    else:
        reason = "bisectors prove groups that act on hyperbolic space"
        shape = _group_shape(document["group"], (*_WHOLE_HYPERBOLIC, "congruence"), reason)
    _check_generators(document, shape)
    _check_largest_norm(document["largest_norm"], shape)
    if method == "voronoi":
        _check_tiles(document["witness"], shape.column_rank, len(document["generators"]))
    elif method == "dirichlet":
        _check_cell(document["witness"], cast(int, shape.lorentz_rank))

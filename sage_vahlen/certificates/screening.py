r"""
The second check of a certificate, for the groups that take long to build.

A Kleinian group needs a zero of a quadratic form, for which its invariants are factored. A group
over Clifford numbers multiplies out a ring of large rank. But whether the generators lie in the
order, and have the right norm, is arithmetic in the algebra. So that is tried first.

These tests can only refuse. A file that passes them is still checked in full.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from sage.all import QQ, matrix

from ..algebra import matrices
from ..algebra.clifford.numbers import CliffordNumbers
from ..algebra.description import describe_algebra, read_algebra, read_elements
from ..algebra.matrices import Entries
from ..algebra.orders.matrix_order import flat_coordinates
from ..files.description import reading_description
from ..support.errors import VerificationError
from ..support.files import MAX_DIGITS, read_rows
from ..support.kinds import Algebra, Document, SageMatrix
from ..support.progress import Progress
from .matrix_ring import read_basis

#: Clifford numbers with fewer squares than this have rank 8 at most, and are quick to build.
_MANY_SQUARES = 4
#: Only a list up to this length is searched for two generators that do not commute.
_FEW_GENERATORS = 100


def _layers(description: Document) -> dict[str, Document]:
    """The descriptions that lie one inside another, by their families, the outermost first."""
    inner = description.get("ambient") or description.get("base")
    return {description["family"]: description} | (_layers(inner) if inner else {})


def _slow_algebra(innermost: Document) -> Algebra | None:
    """The algebra of the entries, if the group takes long to build."""
    family = innermost["family"]
    algebra: Algebra
    if family == "vahlen":
        return CliffordNumbers(innermost["n"]) if innermost["n"] > _MANY_SQUARES else None
    if family == "clifford" and len(squares := innermost["squares"]) >= _MANY_SQUARES:
        algebra = CliffordNumbers(read_rows([squares], 1, len(squares))[0])
    elif family == "norm one" and "field" in innermost:
        algebra = read_algebra(innermost)
    else:
        return None
    if any(innermost[field] != value for field, value in describe_algebra(algebra).items()):
        raise ValueError("it is not in its standard form")
    return algebra


def _refuse(position: int, cause: str) -> VerificationError:
    return VerificationError(f"generator {position} is not in the group: {cause}")


def _require_integral(coordinates: SageMatrix, cause: str) -> None:
    for position, row in enumerate(coordinates, 1):
        if row.denominator() != 1:
            raise _refuse(position, cause)


def _check_lattices(
    layers: dict[str, Document], algebra: Algebra, generators: Sequence[Entries]
) -> None:
    """That the generators lie in the order, and in the suborder or in `1 + J` if there is one."""
    innermost = list(layers.values())[-1]
    with reading_description():
        if "basis" in innermost:
            order = read_basis(innermost["basis"])
        else:
            order = matrix.identity(QQ, algebra.dimension())
        suborder = read_basis(layers["suborder"]["basis"]) if "suborder" in layers else None
        lattice = read_basis(layers["congruence"]["lattice"]) if "congruence" in layers else None

    def in_ring(elements: Sequence[Entries]) -> SageMatrix:
        entries = matrix(QQ, [flat_coordinates([x]) for element in elements for x in element])
        return matrix(QQ, len(elements), order.solve_left(entries).list())

    coordinates = in_ring(generators)
    _require_integral(coordinates, "it does not lie in the order")
    if suborder is not None:
        written = matrix(QQ, list(map(flat_coordinates, generators)))
        _require_integral(suborder.solve_left(written), "it does not lie in the suborder")
    if lattice is not None:
        one = tuple(map(algebra, [1] if len(generators[0]) == 1 else [1, 0, 0, 1]))
        differences = coordinates - in_ring([one] * len(generators))
        _require_integral(lattice.solve_left(differences), "it does not satisfy the congruences")


def _has_right_norm(entries: Entries, takes_all_units: bool) -> bool:
    if len(entries) == 4:
        a, b, c, d = entries
        return bool(a * d.star() - b * c.star() == 1)
    norm = entries[0].reduced_norm()
    return bool((norm.norm() if takes_all_units else norm) == 1)


def _commute(x: Entries, y: Entries) -> bool:
    if len(x) == 1:
        return flat_coordinates([x[0] * y[0]]) == flat_coordinates([y[0] * x[0]])
    return matrices.multiply(x, y) == matrices.multiply(y, x)


def screen_generators(document: Document) -> None:
    """Refuse what the algebra alone can refuse, in a file whose shapes have been checked."""
    layers = _layers(document["group"])
    with reading_description():
        algebra = _slow_algebra(list(layers.values())[-1])
    if algebra is None:
        return

    generators: list[Entries] = []
    progress = Progress("reading generators")
    for position, rows in enumerate(document["generators"], 1):
        progress(position, len(document["generators"]))
        generators.append(tuple(read_elements(algebra, rows, len(rows), MAX_DIGITS)))
        if not _has_right_norm(generators[-1], "units" in layers):
            raise _refuse(position, "it has the wrong reduced norm")
    _check_lattices(layers, algebra, generators)

    # An abelian group of isometries of hyperbolic space is elementary.
    is_short = len(generators) <= _FEW_GENERATORS
    if is_short and all(_commute(x, y) for x, y in combinations(generators, 2)):
        raise VerificationError("the generators commute, so their polyhedron has infinite volume")

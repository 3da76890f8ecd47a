"""
The second check of a certificate, for the groups that take long to build.

A certificate lists generators, and gives their group by a *description*: a JSON object whose
``family`` says how the group is built, possibly from another description (``docs/formats.rst``).
Two kinds of group are slow to build from it.

- A *Kleinian* group here consists of quaternions over an imaginary quadratic field. It needs a zero
  of a quadratic form, for which the invariants of the algebra are factored.
- A group of *Vahlen matrices*, which are two by two matrices over a Clifford algebra, multiplies
  out a ring of large rank. That algebra is given by the ``squares`` of its generators, or has
  `n - 1` generators for the family ``"vahlen"``.

But whether the generators lie in the order, and have the right reduced norm, is arithmetic in the
algebra of their entries. So ``checker.py`` tries that first. An element is a tuple of *entries*:
four for a matrix, or one quaternion. A congruence subgroup lies in `1 + J`, for a lattice `J`.

These tests can only refuse, and are no part of a proof. A file that passes is checked in full.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from sage.all import QQ, matrix

from ..algebra import matrices
from ..algebra.description import describe_algebra, read_elements
from ..algebra.matrices import Entries, flat_coordinates
from ..files.description import read_entry_algebra, reading_description
from ..support.errors import VerificationError
from ..support.files import MAX_DIGITS
from ..support.kinds import Algebra, Document, SageMatrix
from ..support.progress import Progress
from .matrix_ring import read_basis

#: A Clifford algebra with fewer generators than this has dimension 8 at most, and is not screened.
_MANY_SQUARES = 4
#: A longer list of generators is not searched for two that do not commute.
_FEW_GENERATORS = 100


def _nested_descriptions(description: Document) -> list[Document]:
    """Return a description and those inside it, the outermost first. No family occurs twice."""
    inner = description.get("ambient") or description.get("base")
    return [description, *(_nested_descriptions(inner) if inner else [])]


def _is_slow_to_build(innermost: Document) -> bool:
    """Return whether the group is Kleinian, or has Clifford numbers of large rank."""
    if innermost["family"] == "vahlen":
        return bool(innermost["n"] - 1 >= _MANY_SQUARES)
    if innermost["family"] == "clifford":
        return len(innermost["squares"]) >= _MANY_SQUARES
    return innermost["family"] == "norm one" and "field" in innermost


def _require_integral(coordinates: SageMatrix, cause: str) -> None:
    """Refuse the first generator whose row of ``coordinates`` is not integral, for this cause."""
    for position, row in enumerate(coordinates, 1):
        if row.denominator() != 1:
            raise VerificationError(f"generator {position} is not in the group: {cause}")


def _check_lattices(
    nested: list[Document], algebra: Algebra, generators: Sequence[Entries]
) -> None:
    """
    Check that the generators lie in the order, and in the suborder or in `1 + J` if there is one.

    ``nested`` comes from :func:`_nested_descriptions`. Only its outermost description can be that
    of a suborder or of a congruence subgroup, and its innermost one has the order of the entries.
    """
    outermost, innermost = nested[0], nested[-1]
    if "basis" in innermost:
        order = read_basis(innermost["basis"])
    else:
        # The family "vahlen" has no such field: its entries have integer coefficients.
        order = matrix.identity(QQ, algebra.dimension())

    def in_ring(elements: Sequence[Entries]) -> SageMatrix:
        """Return a row for each element: the coordinates of all its entries in the order."""
        entries = matrix(QQ, [flat_coordinates([x]) for element in elements for x in element])
        return matrix(QQ, len(elements), order.solve_left(entries).list())

    coordinates = in_ring(generators)
    _require_integral(coordinates, "it does not lie in the order")
    if outermost["family"] == "suborder":
        written = matrix(QQ, list(map(flat_coordinates, generators)))
        in_suborder = read_basis(outermost["basis"]).solve_left(written)
        _require_integral(in_suborder, "it does not lie in the suborder")
    if outermost["family"] == "congruence":
        one = tuple(map(algebra, [1] if len(generators[0]) == 1 else [1, 0, 0, 1]))
        differences = coordinates - in_ring([one] * len(generators))
        in_lattice = read_basis(outermost["lattice"]).solve_left(differences)
        _require_integral(in_lattice, "it does not satisfy the congruences")


def _has_right_norm(entries: Entries, has_all_units: bool) -> bool:
    """
    Return whether a Vahlen matrix has the pseudo-determinant 1, or a quaternion the reduced norm 1.

    The pseudo-determinant is `a d^* - b c^*`, where the star reverses products of the generators of
    the Clifford algebra. In a group of all units, the reduced norm may be any number of absolute
    value 1.
    """
    if len(entries) == 4:
        a, b, c, d = entries
        return bool(a * d.star() - b * c.star() == 1)
    norm = entries[0].reduced_norm()
    # The reduced norm lies in the imaginary quadratic field, where ``norm()`` is |z|^2.
    return bool((norm.norm() if has_all_units else norm) == 1)


def _commute(x: Entries, y: Entries) -> bool:
    if len(x) == 1:
        return flat_coordinates([x[0] * y[0]]) == flat_coordinates([y[0] * x[0]])
    return matrices.multiply(x, y) == matrices.multiply(y, x)


def screen_generators(document: Document) -> None:
    """
    Refuse generators that plainly fail the claim. ``document`` must have passed ``shapes.py``.
    """
    nested = _nested_descriptions(document["group"])
    innermost = nested[-1]
    if not _is_slow_to_build(innermost):
        return
    with reading_description():
        algebra = read_entry_algebra(innermost)
        # The algebra must be written just as the package would write it. The family "vahlen" is
        # described by its n alone, which can be written in only one way.
        if "n" not in innermost and (innermost | describe_algebra(algebra)) != innermost:
            raise ValueError("it is not in its standard form")

    has_all_units = any(description["family"] == "units" for description in nested)
    generators: list[Entries] = []
    progress = Progress("reading generators")
    for position, rows in enumerate(document["generators"], 1):
        progress(position, len(document["generators"]))
        generators.append(tuple(read_elements(algebra, rows, len(rows), MAX_DIGITS)))
        if not _has_right_norm(generators[-1], has_all_units):
            raise VerificationError(
                f"generator {position} is not in the group: it has the wrong reduced norm"
            )
    _check_lattices(nested, algebra, generators)

    # An abelian group of isometries of hyperbolic space is elementary, so its covolume is infinite.
    is_short = len(generators) <= _FEW_GENERATORS
    if is_short and all(_commute(x, y) for x, y in combinations(generators, 2)):
        raise VerificationError("the generators commute, so their polyhedron has infinite volume")

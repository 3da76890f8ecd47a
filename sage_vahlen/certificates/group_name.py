r"""
The name of the group in the claim that ``verify_certificate`` returns.

A certificate gives its group by a *description*, a JSON object whose ``family`` says how the group
is built and which other fields there are (``docs/formats.rst``). A *whole* group consists of all
the units of an order, or those of reduced norm 1. A *congruence subgroup* consists of its elements
in `1 + J`, for a lattice `J` in that order. For the subgroups `\Gamma`, `\Gamma_0` and `\Gamma_1`
of matrices `(a, b; c, d)`, the *level* is the ideal in which `c` must lie.

A reader must be able to tell from the claim which group was proved. But a group prints briefly, so
two orders of one algebra can print alike. The name therefore adds the *details* that the short text
leaves out: the level, the basis of the order, the conjugating matrix. Where they would be too long
to read, it gives a hash of the group's description in the file instead.
"""

from __future__ import annotations

import json
from hashlib import sha256

from sage.all import QQ, ZZ, PolynomialRing, matrix

from ..algebra.description import read_elements
from ..algebra.orders.order import Order
from ..files.description import read_entry_algebra, read_matrix
from ..groups.hyperbolic import HyperbolicGroup
from ..support.kinds import Document, SageMatrix, Scalar

#: Details of more characters than this are replaced by the hash.
_MAX_LENGTH = 240
#: The number of hexadecimal digits of the hash that are shown. It must be infeasible to find
#: another description with the same digits as a given one.
_HASH_DIGITS = 32

#: For the subgroups that have a name, which of `a - 1`, `b`, `c` and `d - 1` lie in the level.
_IN_LEVEL = {
    "Gamma": (True, True, True, True),
    "Gamma_0": (False, False, True, False),
    "Gamma_1": (True, False, True, True),
}


def _ideal_generators(order: Order, lattice: SageMatrix) -> list[Scalar] | None:
    """
    Return a few generators of ``lattice`` as a left ideal, or ``None`` if it is no such ideal.

    The rows of ``lattice`` are coordinates in the basis of ``order``.
    """
    generators: list[Scalar] = []
    ideal = None
    for row in lattice:
        if ideal is None or row not in ideal.row_module(ZZ):
            # ``_combination`` is the element with these coordinates, and ``_left_ideal`` is the
            # Hermite basis of the left ideal that some elements generate.
            generators.append(order._combination(row))
            ideal = order._left_ideal(generators)
    return generators if ideal == lattice else None


def _named_subgroup(group: HyperbolicGroup, lattice: SageMatrix) -> tuple[str, bool] | None:
    """
    Recognise the congruence subgroup `1 + J`, where the rows of ``lattice`` are a basis of `J`.

    Return a name such as ``Gamma_0(2, a + 1)``, and whether the level is an integer. Return
    ``None`` if the subgroup is not of one of the three kinds that have a name.
    """
    if lattice.is_scalar():
        return f"Gamma({lattice[0, 0]})", True
    # This is the order in which each of the four entries lies, or None if there is no such order.
    order = group._ring.order()
    if order is None or len(group.one().entries()) != 4:
        return None

    # The lattice has a diagonal block for each entry, and the block of the entry c is the level.
    rank = lattice.nrows() // 4
    level = lattice[2 * rank : 3 * rank, 2 * rank : 3 * rank]
    for kind, pattern in _IN_LEVEL.items():
        blocks = [level if is_inside else matrix.identity(QQ, rank) for is_inside in pattern]
        if lattice == matrix.block_diagonal(blocks, subdivide=False):
            if level.is_scalar():
                return f"{kind}({level[0, 0]})", True
            if generators := _ideal_generators(order, level):
                return f"{kind}({', '.join(map(str, generators))})", False
    return None


def _rows_text(rows: list[list[str]]) -> str:
    """Return rows of numbers from the file as text such as ``[[1, 0], [1/2, 1/2]]``."""
    return json.dumps(rows).replace('"', "")


def _elements_text(description: Document, rows: list[list[str]]) -> str:
    """Return elements of the described algebra as text such as ``(1, 1/2*a + 1/2)``."""
    elements = read_elements(read_entry_algebra(description), rows, len(rows))
    return f"({', '.join(map(str, elements))})"


def _field_details(description: Document) -> list[str]:
    """Return the clause that says what the letter ``a`` stands for, or nothing over `Q`."""
    if not description.get("field"):
        return []
    # The field is given by the coefficients of its polynomial, the constant first. The families
    # over an imaginary quadratic field leave out the leading 1.
    leading = [] if description["family"] == "linear" else ["1"]
    polynomial = PolynomialRing(QQ, "x")(description["field"] + leading)
    return [f"a is a root of {polynomial}"]


def _details(description: Document, needs_field: bool = False) -> list[str]:
    """
    Return clauses for what the short text of a whole group leaves out.

    ``needs_field`` says that another part of the name refers to the generator of the group's field,
    which must then be defined even if the short text determines the group.
    """
    family = description["family"]
    if family in ("vahlen", "modular"):
        return []
    if family == "units":
        return _details(description["base"], needs_field)
    if family == "conjugate":
        base = description["base"]
        # The field "frame" has the conjugating matrix.
        entries = _elements_text(base, description["frame"])
        clause = f"the conjugating matrix has the entries {entries}"
        return [clause, *_details(base, needs_field=True)]
    if family == "suborder":
        clause = f"the suborder has the basis {_rows_text(description['basis'])}"
        return [clause, *_details(description["ambient"], needs_field=True)]

    # The other families are given by an algebra and the basis of an order in it.
    basis = description["basis"]
    field = _field_details(description)
    if family == "bianchi":
        # The short text has the discriminant, which determines the order.
        return field if needs_field else []
    # If the basis is the identity matrix, it need not be written out.
    if family != "matrices" and read_matrix(basis) == 1:
        is_gl_over_z = family == "linear" and not field and "invariants" not in description
        if is_gl_over_z or family in ("clifford", "quaternion"):
            return []
        return ["the order has the standard basis", *field]
    if family in ("clifford", "quaternion", "norm one"):
        return [f"the order has the basis {_elements_text(description, basis)}", *field]
    return [f"the order has the basis {_rows_text(basis)}", *field]


def _with_details(text: str, details: list[str], description: Document) -> str:
    """Append the details to a short text, or the hash of ``description`` if they are too long."""
    clause = " and ".join(details)
    if len(clause) > _MAX_LENGTH:
        data = json.dumps(description, sort_keys=True).encode()
        clause = f"the description has the hash {sha256(data).hexdigest()[:_HASH_DIGITS]}"
    return f"{text}, where {clause}" if clause else text


def ring_name(text: str, description: Document) -> str:
    """Return the full name of a whole group, from its short ``text`` and its description."""
    return _with_details(text, _details(description), description)


def quaternion_group_name(description: Document) -> str:
    """Return the full name of the quaternions of norm 1 in `1 + J`, for a lattice `J`."""
    polynomials = PolynomialRing(QQ, "a")
    field = polynomials(description["field"])
    a, b = map(polynomials, description["invariants"])
    # The Hermite basis of a lattice that contains 1 starts with 1.
    is_order = description["basis"][0][0] == "1"
    text = "the norm-one group of an order" if is_order else "a congruence subgroup 1 + J"
    basis = f"{'the order' if is_order else 'J'} has the basis {_rows_text(description['basis'])}"
    return _with_details(f"{text} in ({a}, {b}) over Q[a]/({field})", [basis], description)


def group_name(group: HyperbolicGroup, description: Document) -> str:
    """Return the full name of a group on hyperbolic space, which may be a congruence subgroup."""
    if description["family"] != "congruence":
        return ring_name(str(group), description)
    lattice = read_matrix(description["lattice"])
    if named := _named_subgroup(group, lattice):
        subgroup, has_integer_level = named
        details = _details(description["ambient"], needs_field=not has_integer_level)
    else:
        # The level is the least positive integer that multiplies the ring into J.
        subgroup = f"1 + J of level {lattice.inverse().denominator()}"
        details = [f"J has the basis {_rows_text(description['lattice'])}"]
        details += _details(description["ambient"], needs_field=True)
    text = f"{subgroup}, a congruence subgroup in {group.ambient()}"
    return _with_details(text, details, description)

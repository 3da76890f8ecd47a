"""
The name of the group in a verdict. Different groups have different names.

A group prints briefly, so two orders of one algebra can print alike. The name adds what that leaves
out: the level, the basis of the order, the conjugating matrix. Where this would be too long to
read, it gives a hash of the description instead.
"""

from __future__ import annotations

import json
import re
from hashlib import sha256

from sage.all import QQ, ZZ, PolynomialRing, matrix

from ..algebra.clifford.numbers import CliffordNumbers
from ..algebra.description import read_algebra, read_elements
from ..algebra.orders.order import Order, basis_of
from ..groups.discrete import DiscreteGroup
from ..support.kinds import Algebra, Document, SageMatrix, Scalar

#: Particulars of more characters than this are replaced by the hash.
_MAX_LENGTH = 240
#: The hexadecimal digits of the hash that are shown: too many to forge.
_HASH_DIGITS = 32

#: Which of a - 1, b, c and d - 1 lie in the level, for the subgroups that have a name.
_IN_LEVEL = {
    "Gamma": (True, True, True, True),
    "Gamma_0": (False, False, True, False),
    "Gamma_1": (True, False, True, True),
}


def _ideal_generators(order: Order, lattice: SageMatrix) -> list[Scalar] | None:
    """A few elements that generate the lattice as a two-sided ideal, if it is one."""
    basis = basis_of(order)
    generators: list[Scalar] = []
    ideal = None
    for row in lattice:
        if ideal is None or row not in ideal.row_module(ZZ):
            generators.append(basis.combination(row))
            ideal = basis.ideal(generators)
    return generators if ideal == lattice else None


def _standard_subgroup(group: DiscreteGroup, lattice: SageMatrix) -> str | None:
    """A name such as ``Gamma_0(2, a + 1)``, if the lattice is that of such a subgroup."""
    if lattice.is_scalar():
        return f"Gamma({lattice[0, 0]})"
    order = group._ring.order()
    if order is None or len(group.one().entries()) != 4:
        return None
    rank = lattice.nrows() // 4
    level = lattice[2 * rank : 3 * rank, 2 * rank : 3 * rank]
    for kind, pattern in _IN_LEVEL.items():
        blocks = [level if is_inside else matrix.identity(QQ, rank) for is_inside in pattern]
        if lattice == matrix.block_diagonal(blocks, subdivide=False):
            generators = [level[0, 0]] if level.is_scalar() else _ideal_generators(order, level)
            return None if generators is None else f"{kind}({', '.join(map(str, generators))})"
    return None


def _rational_matrix(rows: list[list[str]]) -> SageMatrix:
    return matrix(QQ, [list(map(QQ, row)) for row in rows])


def _rows_text(rows: list[list[str]]) -> str:
    return json.dumps(rows).replace('"', "")


def _algebra_of(description: Document) -> Algebra:
    if "squares" in description:
        return CliffordNumbers(list(map(QQ, description["squares"])))
    return read_algebra(description)


def _elements_text(algebra: Algebra, rows: list[list[str]]) -> str:
    return f"({', '.join(map(str, read_elements(algebra, rows, len(rows))))})"


def _field_particulars(description: Document) -> list[str]:
    """What the letter ``a`` stands for."""
    if not description.get("field"):
        return []
    # An imaginary quadratic field is written without its leading coefficient.
    leading = [] if description["family"] == "linear" else ["1"]
    polynomial = PolynomialRing(QQ, "x")(list(map(QQ, description["field"] + leading)))
    return [f"a is a root of {polynomial}"]


def _particulars(description: Document, uses_letters: bool = False) -> list[str]:
    """
    What the group's own text leaves out.

    ``uses_letters`` says that something else in the name refers to the group's coordinates.
    """
    family = description["family"]
    if family in ("vahlen", "modular"):
        return []
    if family == "units":
        return _particulars(description["base"], uses_letters)
    if family == "conjugate":
        frame = _elements_text(_algebra_of(description["base"]), description["frame"])
        own = f"the conjugating matrix has the entries {frame}"
        return [own, *_particulars(description["base"], True)]
    if family == "suborder":
        own = f"the suborder has the basis {_rows_text(description['basis'])}"
        return [own, *_particulars(description["ambient"], True)]

    # The other families are given by an algebra and the basis of an order in it.
    basis, field = description["basis"], _field_particulars(description)
    if family == "bianchi":
        # The text has the discriminant, which determines the order.
        return field if uses_letters else []
    if family != "matrices" and _rational_matrix(basis) == 1:
        is_plain = family in ("clifford", "quaternion") or (
            family == "linear" and not field and "invariants" not in description
        )
        return [] if is_plain else ["the order has the standard basis", *field]
    if family in ("clifford", "quaternion", "norm one"):
        basis_text = _elements_text(_algebra_of(description), basis)
    else:
        basis_text = _rows_text(basis)
    return [f"the order has the basis {basis_text}", *field]


def _with_particulars(text: str, particulars: list[str], description: Document) -> str:
    clause = " and ".join(particulars)
    if len(clause) > _MAX_LENGTH:
        data = json.dumps(description, sort_keys=True).encode()
        clause = f"the description has the hash {sha256(data).hexdigest()[:_HASH_DIGITS]}"
    return f"{text}, where {clause}" if clause else text


def ring_name(text: str, description: Document) -> str:
    """The name of the unit group of an order, whose short name is ``text``."""
    return _with_particulars(text, _particulars(description), description)


def group_name(group: DiscreteGroup, description: Document) -> str:
    """The name of a group that acts on hyperbolic space."""
    if description["family"] != "congruence":
        return _with_particulars(str(group), _particulars(description), description)
    lattice = _rational_matrix(description["lattice"])
    if (subgroup := _standard_subgroup(group, lattice)) is not None:
        text = f"{subgroup}, a congruence subgroup in {group.ambient()}"
        is_integer_level = re.fullmatch(r"\w+\(\d+\)", subgroup) is not None
        particulars = _particulars(description["ambient"], uses_letters=not is_integer_level)
    else:
        # The level is the least positive integer that multiplies the ring into J.
        level = lattice.inverse().denominator()
        text = f"1 + J of level {level}, a congruence subgroup in {group.ambient()}"
        own = f"J has the basis {_rows_text(description['lattice'])}"
        particulars = [own, *_particulars(description["ambient"], uses_letters=True)]
    return _with_particulars(text, particulars, description)

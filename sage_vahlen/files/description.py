"""
From the JSON description of a group, which may come from anywhere, back to the group.

The types and the lengths of its fields have been checked, in ``certificates/shapes.py``.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from sage.all import QQ, matrix

from ..algebra.clifford.numbers import CliffordNumbers
from ..algebra.clifford.order import CliffordOrder
from ..algebra.description import MAX_DEFINING_DIGITS, read_algebra, read_elements
from ..algebra.orders.matrix_order import (
    flat_coordinates,
    from_flat_coordinates,
    generated_matrix_ring,
)
from ..algebra.orders.order import Order, span
from ..algebra.quaternion.order import require_ring_basis
from ..algebra.scalars import rational_basis
from ..families.bianchi import BianchiGroup, ModularGroup
from ..families.conjugate import ConjugateGroup
from ..families.quaternion import QuaternionSL2
from ..families.twisted_bianchi import TwistedBianchiGroup
from ..families.vahlen import MAX_SEARCH_DIMENSION, VahlenGroup
from ..groups.hyperbolic import HyperbolicGroup
from ..linear.lattices import hermite_basis
from ..models.whole_group import HyperbolicArithmeticGroup
from ..subgroups.congruence import CongruenceSubgroup
from ..support.errors import FileFormatError
from ..support.files import read_rows
from ..support.kinds import Document
from ..support.refusals import is_refusal
from ..units.hyperbolic import HyperbolicUnitGroup
from ..units.norm_one import quaternion_unit_group

#: The largest `n` of a Vahlen group in a file. Past it no Lorentz lattice is built.
MAX_CLIFFORD_DIMENSION = MAX_SEARCH_DIMENSION


def _read_order(description: Document) -> Order:
    algebra = read_algebra(description)
    basis = span(
        algebra, read_elements(algebra, description["basis"], len(rational_basis(algebra)))
    )
    require_ring_basis(algebra, basis)
    return Order(algebra, basis)


def _read_clifford(description: Document) -> HyperbolicArithmeticGroup:
    squares = description["squares"]
    algebra = CliffordNumbers(read_rows([squares], 1, len(squares), MAX_DEFINING_DIGITS)[0])
    elements = read_elements(algebra, description["basis"], algebra.dimension())
    basis = span(algebra, elements)
    require_ring_basis(algebra, basis)
    return VahlenGroup(CliffordOrder(algebra, basis))


def _read_twisted(description: Document) -> HyperbolicArithmeticGroup:
    field = read_algebra(description)
    basis = hermite_basis(read_rows(description["basis"], 8, 8, MAX_DEFINING_DIGITS))
    ring = generated_matrix_ring(field, [from_flat_coordinates(field, 4, row) for row in basis])
    if matrix(QQ, [flat_coordinates(entries) for entries in ring]) != basis:
        raise ValueError("the lattice is not an order")
    if basis.det() != span(field, field.integral_basis()).det() ** 4:
        raise ValueError("the order is not maximal")
    return TwistedBianchiGroup(field, basis)


def _read_conjugate(description: Document) -> HyperbolicArithmeticGroup:
    base = _read_whole_group(description["base"])
    frame = tuple(read_elements(base.coefficient_algebra(), description["frame"], 4))
    if not base._ring.arithmetic.reduced_norm(frame):
        raise ValueError("the frame is not invertible")
    return ConjugateGroup(base, frame)


def _read_units(description: Document) -> HyperbolicArithmeticGroup:
    return HyperbolicUnitGroup(_read_whole_group(description["base"]), "dirichlet")


def _read_whole_group(description: Document) -> HyperbolicArithmeticGroup:
    readers: dict[str, Callable[[], HyperbolicArithmeticGroup]] = {
        "vahlen": lambda: VahlenGroup(description["n"]),
        "clifford": lambda: _read_clifford(description),
        "quaternion": lambda: QuaternionSL2(_read_order(description)),
        "bianchi": lambda: BianchiGroup(_read_order(description)),
        "modular": ModularGroup,
        "norm one": lambda: quaternion_unit_group(_read_order(description)),
        "twisted bianchi": lambda: _read_twisted(description),
        "units": lambda: _read_units(description),
        "conjugate": lambda: _read_conjugate(description),
    }
    return readers[description["family"]]()


def _read_congruence_subgroup(description: Document) -> CongruenceSubgroup:
    ambient = _read_whole_group(description["ambient"])
    ring = ambient._ring
    rank = len(ring.basis)
    lattice = hermite_basis(read_rows(description["lattice"], rank, rank, MAX_DEFINING_DIGITS))
    if not lattice.is_square() or lattice.denominator() != 1:
        raise ValueError("the subgroup's lattice is not of finite index in the ring")
    to_lattice = lattice.inverse()
    for row in lattice:
        products = lattice * ring.right_matrix(ring.element(row))
        if (products * to_lattice).denominator() != 1:
            raise ValueError("the subgroup's lattice is not closed under multiplication")
    return CongruenceSubgroup(ambient, lattice, ("a congruence subgroup", "H"))


@contextmanager
def reading_description() -> Iterator[None]:
    """Blame the file for what the constructors refuse, but not for an internal error."""
    try:
        yield
    except ValueError as error:
        if isinstance(error, FileFormatError) or not is_refusal(error):
            raise
        raise FileFormatError(f"the description of the group is not valid: {error}") from None


def read_group(description: Document) -> HyperbolicGroup:
    is_subgroup = description["family"] == "congruence"
    with reading_description():
        group = (_read_congruence_subgroup if is_subgroup else _read_whole_group)(description)
    if group._description() != description:
        raise FileFormatError("the description of the group is not in its standard form")
    return group

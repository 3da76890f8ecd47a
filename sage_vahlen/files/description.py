"""
Build a group that acts on hyperbolic space from its description in a certificate.

A *description* is the JSON object that a group's method ``_description`` returns. Its field
``"family"`` says which other fields it has; ``docs/formats.rst`` lists them. The file may come from
anywhere, so this module checks that each lattice is the order or subring that it is said to be.
The types and the lengths of the fields have been checked before, in ``certificates/shapes.py``.

Only the checker of certificates calls this module.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import cast

from sage.all import QQ, matrix

from ..algebra.clifford.numbers import CliffordNumbers
from ..algebra.clifford.order import CliffordOrder
from ..algebra.description import read_algebra, read_elements
from ..algebra.matrices import flat_coordinates, from_flat_coordinates
from ..algebra.orders.matrix_order import generated_matrix_ring
from ..algebra.orders.order import Order, span
from ..algebra.quaternion.order import require_ring_basis
from ..families.bianchi import BianchiGroup
from ..families.conjugate import ConjugateGroup
from ..families.modular import ModularGroup
from ..families.quaternion import QuaternionSL2
from ..families.twisted_bianchi import TwistedBianchiGroup
from ..families.vahlen import VahlenGroup
from ..groups.hyperbolic import HyperbolicGroup
from ..linear.lattices import hermite_basis
from ..models.vahlen_ring import MAX_SEARCH_DIMENSION
from ..models.whole_group import HyperbolicArithmeticGroup
from ..subgroups.congruence import CongruenceSubgroup
from ..support.errors import FileFormatError
from ..support.files import read_rows
from ..support.kinds import Algebra, Document, SageMatrix
from ..support.refusals import is_refusal
from ..units.family_choice import quaternion_unit_group
from ..units.hyperbolic import HyperbolicUnitGroup

#: A file with a Vahlen group of larger `n` is refused, since no Lorentz lattice is built for it.
MAX_CLIFFORD_DIMENSION = MAX_SEARCH_DIMENSION


def invalid_description(cause: object) -> FileFormatError:
    """Return the error for a description that is wrong for this cause."""
    return FileFormatError(f"the description of the group is not valid: {cause}")


@contextmanager
def reading_description() -> Iterator[None]:
    """Blame the file for what a constructor refuses here, but not for an internal error."""
    try:
        yield
    except ValueError as error:
        if isinstance(error, FileFormatError) or not is_refusal(error):
            raise
        raise invalid_description(error) from None


def read_matrix(rows: list[list[str]]) -> SageMatrix:
    """Return the rational matrix with these rows of numbers from a file. There must be a row."""
    return matrix(QQ, read_rows(rows, len(rows), len(rows[0])))


def read_entry_algebra(description: Document) -> Algebra:
    """Return the algebra of the entries of a group whose description has no other inside it."""
    if "n" in description:
        return CliffordNumbers(description["n"])
    if "squares" in description:
        return CliffordNumbers(read_matrix([description["squares"]]).list())
    return read_algebra(description)


def _read_order(description: Document, kind: type[Order] = Order) -> Order:
    """Return the order of the entries, as an instance of the class ``kind``."""
    algebra = read_entry_algebra(description)
    rows = description["basis"]
    basis = span(algebra, read_elements(algebra, rows, len(rows)))
    require_ring_basis(algebra, basis)
    return kind(algebra, basis)


def _read_twisted(description: Document) -> TwistedBianchiGroup:
    """Return the group of a maximal order in `M_2(K)`, for an imaginary quadratic field `K`."""
    field = read_algebra(description)
    basis = hermite_basis(read_matrix(description["basis"]))
    ring = generated_matrix_ring(field, [from_flat_coordinates(field, 4, row) for row in basis])
    if matrix(QQ, [flat_coordinates(entries) for entries in ring]) != basis:
        raise ValueError("the lattice is not an order")
    # All maximal orders have the covolume of the matrices over the integers of the field.
    if basis.det() != span(field, field.integral_basis()).det() ** 4:
        raise ValueError("the order is not maximal")
    return TwistedBianchiGroup(field, basis)


def _read_conjugate(description: Document) -> ConjugateGroup:
    """Return the conjugate of the group ``"base"`` by the matrix ``"frame"``."""
    base = _read_whole_group(description["base"])
    frame = tuple(read_elements(base.coefficient_algebra(), description["frame"], 4))
    if not base._ring.arithmetic.reduced_norm(frame):
        raise ValueError("the frame is not invertible")
    return ConjugateGroup(base, frame)


def _read_whole_group(description: Document) -> HyperbolicArithmeticGroup:
    """Return the group of any description but that of a congruence subgroup."""
    readers: dict[str, Callable[[], object]] = {
        "vahlen": lambda: VahlenGroup(description["n"]),
        "clifford": lambda: VahlenGroup(_read_order(description, CliffordOrder)),
        "quaternion": lambda: QuaternionSL2(_read_order(description)),
        "bianchi": lambda: BianchiGroup(_read_order(description)),
        "modular": ModularGroup,
        "norm one": lambda: quaternion_unit_group(_read_order(description)),
        "twisted bianchi": lambda: _read_twisted(description),
        "units": lambda: HyperbolicUnitGroup(_read_whole_group(description["base"]), "dirichlet"),
        "conjugate": lambda: _read_conjugate(description),
    }
    # Over an order, VahlenGroup and QuaternionSL2 return their arithmetic subclasses.
    return cast(HyperbolicArithmeticGroup, readers[description["family"]]())


def _read_congruence_subgroup(description: Document) -> HyperbolicGroup:
    """
    Return the subgroup of the elements in `1 + J`.

    The field ``"lattice"`` has a basis of `J`, in coordinates for the ring of the ambient group.
    """
    # The ambient group can take minutes to build, so the lattice is looked at first.
    lattice = hermite_basis(read_matrix(description["lattice"]))
    if not lattice.is_square() or lattice.denominator() != 1:
        raise ValueError("the subgroup's lattice is not of finite index in the ring")

    # The elements in 1 + J form a group if J is closed under multiplication.
    ambient = _read_whole_group(description["ambient"])
    ring = ambient._ring
    to_lattice = lattice.inverse()
    for row in lattice:
        products = lattice * ring.right_matrix(ring.element(row))
        if (products * to_lattice).denominator() != 1:
            raise ValueError("the subgroup's lattice is not closed under multiplication")
    # A subgroup of a hyperbolic group is hyperbolic too.
    subgroup = CongruenceSubgroup(ambient, lattice, ("a congruence subgroup", "H"))
    return cast(HyperbolicGroup, subgroup)


def read_group(description: Document) -> HyperbolicGroup:
    """
    Return the group with this description, or raise ``FileFormatError``.

    The description must be in its *standard form*, the very one that the group would write. So the
    coordinates in the rest of the file mean what the group takes them to mean.
    """
    is_subgroup = description["family"] == "congruence"
    with reading_description():
        group = (_read_congruence_subgroup if is_subgroup else _read_whole_group)(description)
    if group._description() != description:
        raise FileFormatError("the description of the group is not in its standard form")
    return group

"""
Build a group that acts on hyperbolic space from its description in a certificate.

A *certificate* is a file with a proof about a group. It names the group by a *description*, the
JSON object that the group's method ``_description`` returns. The field ``"family"`` says which
other fields there are; ``docs/formats.rst`` lists them. An element of an algebra is written as its
list of rational coordinates, and an order as the list ``"basis"`` of such elements.

A *whole group* consists of all the units of an order, or of all its elements of reduced norm 1.
That order is the group's *ring*. It often consists of two by two matrices, whose entries lie in the
*entry algebra*. A description is of a whole group, or of a congruence subgroup of one, which is
then called the *ambient group*.

The file may come from anywhere, so this module checks that each lattice is the order or subring
that it is said to be. The types and the lengths of the fields have been checked before, in
``certificates/shapes.py``.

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

#: The largest `n` of a ``VahlenGroup(n)`` in a file. For a larger `n` the package does not build
#: the action on hyperbolic space that a proof needs, so the file is refused.
MAX_CLIFFORD_DIMENSION = MAX_SEARCH_DIMENSION


def invalid_description(cause: object) -> FileFormatError:
    """Return the error for a description that is wrong for this cause."""
    return FileFormatError(f"the description of the group is not valid: {cause}")


@contextmanager
def reading_description() -> Iterator[None]:
    """
    Within a ``with`` block, turn a ``ValueError`` about bad input into a ``FileFormatError``.

    ``is_refusal`` recognises the errors by which the package rejects input. Any other error shows a
    fault of the package and not of the file, and passes unchanged.
    """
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
    """
    Return the entry algebra of a group, or for a group of quaternions their algebra.

    The description must name the algebra itself, not through a ``"base"`` or ``"ambient"`` group.
    A Clifford algebra is named by ``"n"``, or by the ``"squares"`` of its generators.
    """
    if "n" in description:
        return CliffordNumbers(description["n"])
    if "squares" in description:
        return CliffordNumbers(read_matrix([description["squares"]]).list())
    return read_algebra(description)


def _read_order(description: Document, kind: type[Order] = Order) -> Order:
    """Check that ``"basis"`` spans an order, and return it as an instance of the class ``kind``."""
    algebra = read_entry_algebra(description)
    rows = description["basis"]
    basis = span(algebra, read_elements(algebra, rows, len(rows)))
    require_ring_basis(algebra, basis)
    return kind(algebra, basis)


def _read_twisted(description: Document) -> TwistedBianchiGroup:
    """Return the group of a maximal order in `M_2(K)`, for an imaginary quadratic field `K`."""
    field = read_algebra(description)
    # Each row has the rational coordinates of the four entries of a matrix, one after another.
    basis = hermite_basis(read_matrix(description["basis"]))
    # The lattice is an order if the ring that it generates is no larger.
    ring = generated_matrix_ring(field, [from_flat_coordinates(field, 4, row) for row in basis])
    if matrix(QQ, [flat_coordinates(entries) for entries in ring]) != basis:
        raise ValueError("the lattice is not an order")
    # All maximal orders have the same discriminant, and so bases of the same determinant. One of
    # them consists of all matrices over the integers of the field.
    if basis.det() != span(field, field.integral_basis()).det() ** 4:
        raise ValueError("the order is not maximal")
    return TwistedBianchiGroup(field, basis)


def _read_conjugate(description: Document) -> ConjugateGroup:
    """Return `T G T^{-1}`. The field ``"base"`` is `G`, and ``"frame"`` has the entries of `T`."""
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
        # All the units, from the group "base" of norm 1. "dirichlet" selects the algorithm.
        "units": lambda: HyperbolicUnitGroup(_read_whole_group(description["base"]), "dirichlet"),
        "conjugate": lambda: _read_conjugate(description),
    }
    # Given these arguments, each constructor returns a HyperbolicArithmeticGroup, which mypy cannot
    # tell from its class.
    return cast(HyperbolicArithmeticGroup, readers[description["family"]]())


def _read_congruence_subgroup(description: Document) -> HyperbolicGroup:
    """
    Return the subgroup of the elements of the ambient group that lie in `1 + J`, for a lattice `J`.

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
        # These rows are the basis of J times one element of that basis.
        products = lattice * ring.right_matrix(ring.element(row))
        if (products * to_lattice).denominator() != 1:
            raise ValueError("the subgroup's lattice is not closed under multiplication")
    # The subgroup acts on hyperbolic space as its ambient group does. The strings are its names in
    # plain text and in LaTeX.
    subgroup = CongruenceSubgroup(ambient, lattice, ("a congruence subgroup", "H"))
    return cast(HyperbolicGroup, subgroup)


def read_group(description: Document) -> HyperbolicGroup:
    """
    Return the group with this description, or raise ``FileFormatError``.

    The description must be in *standard form*: exactly what the group itself would write. With
    another basis of the same order, for instance, the file and the group could mean different
    elements by the same coordinates.
    """
    is_subgroup = description["family"] == "congruence"
    with reading_description():
        group = (_read_congruence_subgroup if is_subgroup else _read_whole_group)(description)
    if group._description() != description:
        raise FileFormatError("the description of the group is not in its standard form")
    return group

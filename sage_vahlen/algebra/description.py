"""
Algebras, orders and group elements as JSON, with every number an exact string.

Certificates (files that prove a result) and checkpoints (files from which a run resumes) say in
this form which group they are about. An element of an algebra is written as the list of its
coefficients in a fixed basis over the rationals, its :func:`~.scalars.rational_coordinates`. The
*invariants* of a quaternion algebra are the squares `a = i^2` and `b = j^2` of its generators.

``write_rows`` turns rows of numbers into lists of strings, and
``read_rows(rows, count, length, digits)`` reads them back. The functions that read treat their
input as untrusted, and raise ``FileFormatError`` if it is malformed or too long.
"""

from __future__ import annotations

from typing import Any

from sage.all import QQ, NumberField, PolynomialRing, QQbar, QuaternionAlgebra

from ..support.errors import FileFormatError
from ..support.files import read_rows, write_rows
from ..support.kinds import Algebra, Document, Element, Scalar
from .clifford.numbers import CliffordNumbers
from .orders.order import Order
from .scalars import centre_of, from_rational_coordinates, rational_basis, rational_coordinates

#: The most digits of a number that defines a group. Such a number gets factored, which could take
#: too long for a longer one, so that is refused.
MAX_DEFINING_DIGITS = 30
#: The most digits of the discriminant of a quadratic field. A longer one is refused; only a
#: polynomial with fractions can have one.
MAX_DISCRIMINANT_DIGITS = 40


def describe_algebra(algebra: Algebra) -> Document:
    r"""
    Return the JSON form of `\QQ`, of a quadratic field, of a quaternion algebra over one of those,
    or of a Clifford algebra.

    The key ``"field"`` has `[c, b]` for the polynomial `x^2 + b x + c`, and is missing for `\QQ`.
    The key ``"invariants"`` has the `a, b` of a quaternion algebra, and ``"squares"`` has the
    squares of the generators of a Clifford algebra.
    """
    if isinstance(algebra, CliffordNumbers):
        return {"squares": write_rows([algebra.squares()])[0]}
    field = centre_of(algebra)
    description: Document = {}
    if field is not QQ:
        description["field"] = write_rows([field.polynomial().monic().list()[:2]])[0]
    if field is not algebra:
        description["invariants"] = write_rows(map(rational_coordinates, algebra.invariants()))
    return description


def describe_order(order: Order) -> Document:
    """
    Return the JSON form of the algebra of an order, with the key ``"basis"`` added.

    The basis is in Hermite normal form, so equal orders have equal descriptions.
    """
    return {
        **describe_algebra(order.rational_algebra()),
        "basis": write_rows(order._basis_matrix),
    }


def describe_element(element: Element) -> list[list[str]]:
    """Return the rational coordinates of each entry of a group element, as strings."""
    return write_rows(map(rational_coordinates, element.entries()))


def read_elements(
    algebra: Algebra, rows: Any, count: int, digits: int = MAX_DEFINING_DIGITS
) -> list[Scalar]:
    """
    Return ``count`` elements of ``algebra``, from rows of numbers of at most ``digits`` digits.
    """
    numbers = read_rows(rows, count, len(rational_basis(algebra)), digits)
    return [from_rational_coordinates(algebra, row) for row in numbers]


def _read_field(listed: Any) -> Algebra:
    """
    Return the imaginary quadratic field of `x^2 + b x + c`, from the JSON list `[c, b]`.

    Its generator is the complex root above the real axis.
    """
    constant, linear = read_rows([listed], 1, 2, MAX_DEFINING_DIGITS)[0]
    discriminant = linear**2 - 4 * constant
    if discriminant >= 0:
        raise FileFormatError("the field is not imaginary quadratic")
    # The square root of n/d generates the same field as that of the integer n d.
    if -discriminant.numerator() * discriminant.denominator() >= 10**MAX_DISCRIMINANT_DIGITS:
        raise FileFormatError(
            f"the field's discriminant is longer than the limit of {MAX_DISCRIMINANT_DIGITS} digits"
        )
    root = (QQbar(discriminant).sqrt() - linear) / 2
    return NumberField(PolynomialRing(QQ, "x")([constant, linear, 1]), "a", embedding=root)


def read_quaternion_algebra(centre: Algebra, listed: Any) -> Algebra:
    """Return the quaternion algebra over ``centre`` whose two invariants are ``listed`` in JSON."""
    invariants = read_elements(centre, listed, 2)
    if not all(invariants):
        raise FileFormatError("an invariant of the quaternion algebra is zero")
    return QuaternionAlgebra(centre, *invariants)


def read_algebra(description: Document) -> Algebra:
    """Return the field or the quaternion algebra that :func:`describe_algebra` wrote."""
    centre = _read_field(description["field"]) if "field" in description else QQ
    if "invariants" in description:
        return read_quaternion_algebra(centre, description["invariants"])
    return centre

"""Algebras and orders as JSON, with every number an exact string."""

from __future__ import annotations

from typing import Any

from sage.all import QQ, NumberField, NumberFields, PolynomialRing, QQbar, QuaternionAlgebra

from ..support.errors import FileFormatError
from ..support.files import read_rows, write_rows
from ..support.kinds import Algebra, Document, Element, Scalar
from .clifford.numbers import CliffordNumbers
from .orders.order import Order, basis_of
from .scalars import from_rational_coordinates, rational_basis, rational_coordinates

#: Numbers that define a group get factored, so they must be short.
MAX_DEFINING_DIGITS = 30
#: The same for the discriminant of a quadratic field. Only fractions can make it longer.
MAX_DISCRIMINANT_DIGITS = 40


def describe_algebra(algebra: Algebra) -> Document:
    if isinstance(algebra, CliffordNumbers):
        return {"squares": write_rows([algebra.squares()])[0]}
    field = algebra if algebra in NumberFields() else algebra.base_ring()
    description: Document = {}
    if field is not QQ:
        description["field"] = write_rows([field.polynomial().monic().list()[:2]])[0]
    if field is not algebra:
        description["invariants"] = write_rows(map(rational_coordinates, algebra.invariants()))
    return description


def describe_order(order: Order) -> Document:
    return {
        **describe_algebra(order.rational_algebra()),
        "basis": write_rows(basis_of(order).matrix),
    }


def describe_element(element: Element) -> list[list[str]]:
    return write_rows(map(rational_coordinates, element.entries()))


def read_elements(
    algebra: Algebra, rows: Any, count: int, digits: int = MAX_DEFINING_DIGITS
) -> list[Scalar]:
    numbers = read_rows(rows, count, len(rational_basis(algebra)), digits)
    return [from_rational_coordinates(algebra, row) for row in numbers]


def _read_field(listed: Any) -> Algebra:
    """The imaginary quadratic field of a polynomial that is given without its leading 1."""
    constant, linear = read_rows([listed], 1, 2, MAX_DEFINING_DIGITS)[0]
    discriminant = linear**2 - 4 * constant
    if discriminant >= 0:
        raise FileFormatError("the field is not imaginary quadratic")
    if -discriminant.numerator() * discriminant.denominator() >= 10**MAX_DISCRIMINANT_DIGITS:
        raise FileFormatError(
            f"the field's discriminant is longer than the limit of {MAX_DISCRIMINANT_DIGITS} digits"
        )
    root = (QQbar(discriminant).sqrt() - linear) / 2
    return NumberField(PolynomialRing(QQ, "x")([constant, linear, 1]), "a", embedding=root)


def read_quaternion_algebra(centre: Algebra, listed: Any) -> Algebra:
    invariants = read_elements(centre, listed, 2)
    if not all(invariants):
        raise FileFormatError("an invariant of the quaternion algebra is zero")
    return QuaternionAlgebra(centre, *invariants)


def read_algebra(description: Document) -> Algebra:
    centre = _read_field(description["field"]) if "field" in description else QQ
    if "invariants" in description:
        return read_quaternion_algebra(centre, description["invariants"])
    return centre

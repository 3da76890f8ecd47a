"""Algebras and orders as JSON, with every number an exact string."""

from __future__ import annotations

from typing import Any

from sage.all import QQ, NumberField, NumberFields, PolynomialRing, QQbar, QuaternionAlgebra

from ..support.errors import FileFormatError
from ..support.exact import Value
from ..support.files import read_rows, write_rows
from .order import Order
from .scalars import from_rational_coordinates, rational_basis, rational_coordinates

#: Numbers that define a group get factored, so they must be short.
MAX_DEFINING_DIGITS = 30


def describe_algebra(algebra: Any) -> dict[str, Any]:
    field = algebra if algebra in NumberFields() else algebra.base_ring()
    description: dict[str, Any] = {}
    if field is not QQ:
        description["field"] = write_rows([field.polynomial().monic().list()[:2]])[0]
    if field is not algebra:
        description["invariants"] = write_rows(map(rational_coordinates, algebra.invariants()))
    return description


def describe_order(order: Order) -> dict[str, Any]:
    return {**describe_algebra(order._algebra), "basis": write_rows(order._basis_matrix)}


def read_elements(
    algebra: Any, rows: Any, count: int, digits: int = MAX_DEFINING_DIGITS
) -> list[Value]:
    numbers = read_rows(rows, count, len(rational_basis(algebra)), digits)
    return [from_rational_coordinates(algebra, row) for row in numbers]


def read_algebra(description: dict[str, Any]) -> Any:
    algebra = QQ
    if "field" in description:
        constant, linear = read_rows([description["field"]], 1, 2, MAX_DEFINING_DIGITS)[0]
        if linear**2 >= 4 * constant:
            raise FileFormatError("the field is not imaginary quadratic")
        root = (QQbar(linear**2 - 4 * constant).sqrt() - linear) / 2
        algebra = NumberField(PolynomialRing(QQ, "x")([constant, linear, 1]), "a", embedding=root)
    if "invariants" in description:
        invariants = read_elements(algebra, description["invariants"], 2)
        if not all(invariants):
            raise FileFormatError("an invariant of the quaternion algebra is zero")
        algebra = QuaternionAlgebra(algebra, *invariants)
    return algebra

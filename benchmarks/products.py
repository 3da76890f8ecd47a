"""The groups of quaternions over number fields that the benchmark times, by both engines."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from sage.all import QQ, CyclotomicField, NumberField, PolynomialRing, QuaternionAlgebra

from sage_vahlen import DAFCRunner, NormOneGroup, exceptional_components, maximal_order
from sage_vahlen.files.names import finite_group_from_name

Work = Callable[[], object]


def read_quaternions(name: str) -> Any:
    """
    The norm-one group of a maximal order such as ``-1,7/x^2-2``, of the Hurwitz order with a root
    of unity such as ``hurwitz:7``, or of the last component of a group ring such as ``40,1``.
    """
    if name.startswith("hurwitz:"):
        field = CyclotomicField(int(name.removeprefix("hurwitz:")))
        i, j, k = QuaternionAlgebra(field, -1, -1).gens()
        return NormOneGroup([i, (1 + i + j + k) / 2, field.gen()])
    if "/" not in name:
        return exceptional_components(finite_group_from_name(name))[-1].norm_one_group()
    invariants, polynomial = name.split("/")
    polynomials = PolynomialRing(QQ, "x")
    field = NumberField(polynomials(polynomial), "x")
    a, b = (field(polynomials(text)) for text in invariants.split(","))
    return NormOneGroup(maximal_order(QuaternionAlgebra(field, a, b)))


def product_shape(name: str) -> Work:
    group = read_quaternions(name)
    spaces = "x".join(f"H{dimension}" for dimension in group.space_dimensions())
    return lambda: f"{spaces} {float(group.covolume().n()):.4g}"


def product_by_dafc(name: str) -> Work:
    group = read_quaternions(name)
    return lambda: len(DAFCRunner(group).run().gens())


def product_check(name: str) -> Work:
    return DAFCRunner(read_quaternions(name)).run().verify


def product_by_voronoi(name: str) -> Work:
    return read_quaternions(name).ngens

"""
The choice of a family for an order whose elements of reduced norm 1 act on hyperbolic space.

A *family* is a class of such groups, as ``BianchiGroup`` is. A ``MatrixAlgebra`` stands for the
``size`` by ``size`` matrices over its ``algebra``, a field or a quaternion algebra. A two by two
matrix is stored as the tuple of its four entries.

An order in a quaternion algebra has a Fuchsian or a Kleinian group of its own. An order of two by
two matrices is put inside a maximal order, and its group is a subgroup of that order's group.
``NormOneGroup`` and ``unit_group`` both begin here.
"""

from __future__ import annotations

from typing import cast

from sage.all import QQ

from ..algebra.matrices import Entries, square_entries
from ..algebra.orders.matrix_algebra import MatrixAlgebra
from ..algebra.orders.matrix_order import (
    endomorphism_ring,
    free_basis,
    generated_matrix_ring,
    invariant_module,
    maximal_coefficient_order,
)
from ..algebra.orders.order import Order, generated_ring
from ..algebra.quaternion.involution import rational_generators
from ..algebra.scalars import is_imaginary_quadratic, is_quaternion_algebra
from ..families.bianchi import BianchiGroup
from ..families.conjugate import ConjugateGroup
from ..families.fuchsian import FuchsianGroup
from ..families.kleinian import KleinianGroup
from ..families.modular import ModularGroup
from ..families.quaternion import QuaternionSL2
from ..families.twisted_bianchi import TwistedBianchiGroup
from ..groups.discrete import DiscreteGroup
from ..models.whole_group import HyperbolicArithmeticGroup
from ..subgroups.suborder import SuborderGroup
from ..support.kinds import Algebra, Given


def _has_rational_lorentz_form(algebra: Algebra) -> bool:
    r"""
    Return whether a quaternion algebra is one over `\QQ`, times an imaginary quadratic field.
    """
    if not is_imaginary_quadratic(algebra.base_ring()):
        return False
    try:
        rational_generators(algebra)
    except ValueError:
        return False
    return True


def is_hyperbolic(rational_algebra: MatrixAlgebra) -> bool:
    """Return whether the orders of this algebra of matrices have a family on hyperbolic space."""
    algebra = rational_algebra.algebra
    if not is_quaternion_algebra(algebra):
        return rational_algebra.size == 2 and (algebra is QQ or is_imaginary_quadratic(algebra))
    if algebra.base_ring() is not QQ:
        return rational_algebra.size == 1 and _has_rational_lorentz_form(algebra)
    is_definite = max(algebra.invariants()) < 0
    # M_2 of a definite algebra acts on 5-space, and an indefinite algebra itself on the plane.
    return rational_algebra.size == (2 if is_definite else 1)


def quaternion_unit_group(order: Order) -> HyperbolicArithmeticGroup:
    """Return the Fuchsian or Kleinian group of the quaternions of reduced norm 1 in an order."""
    algebra = order.rational_algebra()
    if algebra.base_ring() is not QQ:
        return KleinianGroup(order)
    if max(algebra.invariants()) < 0:
        raise ValueError(
            f"the quaternion algebra {algebra.invariants()} is definite, so its norm-one group is "
            "finite; QuaternionSL2 takes orders in definite algebras"
        )
    return FuchsianGroup(order)


def _maximal_group(algebra: Algebra, basis: list[Entries]) -> HyperbolicArithmeticGroup:
    """Return the norm-one group of a maximal order of `M_2(algebra)` that contains ``basis``."""
    # Try SL_2(O) first, for a maximal order O of the entries.
    order = maximal_coefficient_order(algebra, basis)
    family = QuaternionSL2 if is_quaternion_algebra(algebra) else BianchiGroup
    standard = ModularGroup() if algebra is QQ else cast(HyperbolicArithmeticGroup, family(order))
    if all(x in order for entries in basis for x in entries):
        return standard
    # The matrices keep some O-module of columns. A basis of it conjugates them into M_2(O).
    module = invariant_module(order, basis)
    conjugator = free_basis(order, module)
    # Without a basis the module is O + I, for an ideal I that is not principal. Then its own ring
    # of endomorphisms serves as the maximal order.
    if conjugator is None:
        return TwistedBianchiGroup(algebra, endomorphism_ring(algebra, module))
    return ConjugateGroup(standard, conjugator)


def hyperbolic_norm_one(rational_algebra: MatrixAlgebra, generators: list[Given]) -> DiscreteGroup:
    """Return the norm-one group of the order that quaternions or two by two matrices generate."""
    algebra = rational_algebra.algebra
    if rational_algebra.size == 2:
        basis = generated_matrix_ring(algebra, generators)
        ambient = _maximal_group(algebra, basis)
        # The subgroup is given by the basis of its order, in coordinates of the maximal order.
        return SuborderGroup(ambient, ambient._ring.coordinates(basis))
    # A quaternion may be given bare, or as a one by one matrix, whose entry is then taken.
    elements = [(square_entries(x) or [x])[0] for x in generators]
    return quaternion_unit_group(Order(algebra, generated_ring(algebra, elements)))

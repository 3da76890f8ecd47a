"""
The choice of a unit group for an order, however the order is given.

``unit_group`` tells the kinds of input apart, and calls the function here for that kind. Each ends
in :func:`hyperbolic_units` or :func:`linear_units`. These build the units of an order that contains
the given one and may be larger, the *ambient ring*. They return that *ambient* group, or the
subgroup of the units that lie in the given order.

Throughout, ``algorithm`` is ``"dirichlet"`` or ``"voronoi"``, and ``max_classes`` limits the
estimated number of orbits of tiles in Voronoi's method. ``None`` stands for their defaults.

Voronoi's method tiles a cone of positive forms. Its cost grows with the dimension of that cone and
with the discriminant of the order, and ``TooLargeError`` is raised if either is too large.
"""

from __future__ import annotations

from math import inf
from typing import cast

from ..algebra.clifford.order import CliffordOrder
from ..algebra.clifford.with_basis import CliffordAlgebraWithBasis
from ..algebra.orders.given_order import generated_order, order_generators, spanned_algebra
from ..algebra.orders.integral_representation import AlgebraWithBasis
from ..algebra.orders.matrix_algebra import MatrixAlgebra
from ..algebra.orders.order import Order, span
from ..algebra.orders.subfield import Subfield
from ..algebra.quaternion.places import acts_on_product
from ..families.bianchi import BianchiGroup
from ..families.modular import ModularGroup
from ..families.vahlen import IntegralVahlenGroup
from ..groups.discrete import DiscreteGroup
from ..linear.matrices import frozen
from ..models.whole_group import HyperbolicArithmeticGroup
from ..support.kinds import Given, SageMatrix
from .family_choice import hyperbolic_norm_one, is_hyperbolic
from .hyperbolic import HyperbolicUnitGroup
from .linear import LinearUnitGroup
from .linear_norm_one import LinearNormOneGroup
from .suborders import UnitSubgroup, order_lattice
from .untiled import UntiledGroup, UntiledUnitGroup
from .voronoi_run import require_few_classes, require_small_cone


def _suborder_units(ambient: DiscreteGroup, lattice: SageMatrix) -> DiscreteGroup:
    """Return the units of the order whose basis has these coordinates in the ambient ring."""
    # The determinant is the index of the order in the ambient ring.
    return ambient if lattice.det().abs() == 1 else UnitSubgroup(ambient, lattice)


def _over_a_field(group: IntegralVahlenGroup) -> HyperbolicArithmeticGroup:
    """Return the modular or Bianchi group that a Vahlen group with `n` at most 2 is a copy of."""
    squares = group.coefficient_algebra().squares()
    if not squares:
        return ModularGroup()
    if len(squares) > 1:
        raise ValueError(
            f"{group} is not the group of norm 1 of an order, so it has no unit group; for the "
            "units of the order of its entries, pass its coefficient_order()"
        )
    # The order has the basis 1 and real + imaginary * i_1. Find the second in a quadratic field.
    real, imaginary = group.coefficient_order()._basis_matrix[1]
    square = imaginary**2 * squares[0]
    field = BianchiGroup(square.squarefree_part()).coefficient_algebra()
    root = (square / square.squarefree_part()).sqrt() * field.gen()
    return BianchiGroup(Order(field, span(field, [1, real + root])))


def hyperbolic_units(
    group: DiscreteGroup, algorithm: str | None, max_classes: object
) -> DiscreteGroup:
    """Return the units of the order of a group that acts on hyperbolic space."""
    base = cast(HyperbolicArithmeticGroup, group.ambient())
    if isinstance(base, HyperbolicUnitGroup):
        base = base._norm_one
    elif isinstance(base, IntegralVahlenGroup):
        base = _over_a_field(base)
    units = HyperbolicUnitGroup(base, algorithm or "dirichlet")
    if algorithm == "voronoi":
        # The cone of a hyperbolic space is small, so only the discriminant can be too large.
        require_few_classes(units._run().representation, max_classes)
    return units if group is group.ambient() else _suborder_units(units, order_lattice(group))


def linear_units(
    rational_algebra: AlgebraWithBasis,
    basis: SageMatrix,
    algorithm: str | None,
    max_classes: object,
) -> DiscreteGroup:
    """
    Return the units of an order that acts on no hyperbolic space.

    The rows of ``basis`` are a basis of the order, in the rational coordinates of the algebra.
    """
    if algorithm == "dirichlet":
        raise ValueError(
            f"the units of {rational_algebra.name()} have no Dirichlet domain here, since they "
            'act on no hyperbolic space; use algorithm="voronoi"'
        )
    units = LinearUnitGroup(rational_algebra, basis)
    representation = units._representation
    require_small_cone(rational_algebra.name(), representation.cone_dimension, max_classes)
    require_few_classes(representation, max_classes)
    # ``units`` belongs to the largest order that keeps the same lattice, and ``given`` is the basis
    # of our order in its coordinates.
    return _suborder_units(units, representation.given)


def units_of_group(
    group: DiscreteGroup, algorithm: str | None, max_classes: object
) -> DiscreteGroup:
    """Return the units of the order of any group of this package."""
    whole = group.ambient()
    if isinstance(whole, UntiledGroup):
        order = whole._order
        basis = order._basis if group is whole else map(order._combination, order_lattice(group))
        return given_units(MatrixAlgebra(order._algebra, 1), list(basis), algorithm, max_classes)
    if not isinstance(whole, LinearUnitGroup | LinearNormOneGroup):
        return hyperbolic_units(group, algorithm, max_classes)
    known = whole if isinstance(whole, LinearUnitGroup) else whole._units
    # The group exists, so it has passed the limits. Only the algorithm is left to check.
    # ``_given`` is the algebra and the basis from which ``known`` was made.
    units = linear_units(*known._given, algorithm, inf).ambient()
    return units if group is whole else _suborder_units(units, order_lattice(group))


def given_units(
    rational_algebra: MatrixAlgebra,
    generators: list[Given],
    algorithm: str | None = None,
    max_classes: object = None,
) -> DiscreteGroup:
    """Return the units of the order that ``generators`` generate. They must span the algebra."""
    if is_hyperbolic(rational_algebra):
        return hyperbolic_units(
            hyperbolic_norm_one(rational_algebra, generators), algorithm, max_classes
        )
    try:
        # Refuse too large a cone before the work of finding a basis of the order.
        require_small_cone(rational_algebra.name(), rational_algebra.cone_dimension(), max_classes)
        basis = generated_order(rational_algebra, generators)
        return linear_units(rational_algebra, basis, algorithm, max_classes)
    except (ValueError, NotImplementedError):
        # Voronoi's method does not apply, or the order is too large for it. Quaternions can do
        # without a tiling, unless the user has asked for one.
        is_quaternions = rational_algebra.size == 1 and acts_on_product(rational_algebra.algebra)
        if (algorithm, max_classes) != (None, None) or not is_quaternions:
            raise
    basis = generated_order(rational_algebra, generators)
    return UntiledUnitGroup(Order(rational_algebra.algebra, basis))


def listed_units(
    generators: list[Given], algorithm: str | None, max_classes: object
) -> DiscreteGroup:
    """Return the units of the ring that some elements generate, which may lie in a subfield."""
    rational_algebra, generators = order_generators(generators)
    subalgebra = spanned_algebra(rational_algebra, generators)
    # The rows are a basis of the algebra that the elements generate. If the matrix is square, that
    # is the whole algebra.
    if subalgebra.is_square():
        return given_units(rational_algebra, generators, algorithm, max_classes)
    subfield = Subfield(rational_algebra, frozen(subalgebra))
    return linear_units(subfield, subfield.generated_order(generators), algorithm, max_classes)


def clifford_order_units(
    order: CliffordOrder, algorithm: str | None = None, max_classes: object = None
) -> DiscreteGroup:
    """Return all the units of a Clifford order, and not only the products of vectors."""
    rational_algebra = CliffordAlgebraWithBasis(order.rational_algebra())
    require_small_cone(rational_algebra.name(), rational_algebra.cone_dimension(), max_classes)
    return linear_units(rational_algebra, order._basis_matrix, algorithm, max_classes)

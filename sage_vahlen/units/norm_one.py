"""From an order, however it is given, to its group of elements of reduced norm 1."""

from __future__ import annotations

from sage.all import QQ, ZZ

from ..algebra.clifford.order import CliffordOrder
from ..algebra.clifford.spelling import CliffordSpelling
from ..algebra.matrices import Entries
from ..algebra.orders.given_order import generated_order, order_generators, spanned_algebra
from ..algebra.orders.matrix_order import (
    endomorphism_ring,
    free_basis,
    generated_matrix_ring,
    invariant_module,
    maximal_coefficient_order,
)
from ..algebra.orders.matrix_spelling import MatrixSpelling, square_entries
from ..algebra.orders.order import Order, basis_of, generated_ring
from ..algebra.orders.subfield_spelling import SubfieldSpelling
from ..algebra.quaternion.maximal_order import require_supported_centre
from ..algebra.scalars import is_imaginary_quadratic, is_quaternion_algebra
from ..families.bianchi import BianchiGroup, ModularGroup
from ..families.conjugate import ConjugateGroup
from ..families.fuchsian import FuchsianGroup
from ..families.kleinian import KleinianGroup
from ..families.quaternion import QuaternionSL2
from ..families.twisted_bianchi import TwistedBianchiGroup
from ..groups.discrete import DiscreteGroup
from ..groups.hyperbolic import HyperbolicGroup
from ..linear.matrices import frozen
from ..models.whole_group import HyperbolicArithmeticGroup
from ..subgroups.suborder import SuborderGroup
from ..support.kinds import Algebra, Given
from .suborders import hyperbolic_units, linear_units, norm_one_part
from .voronoi_run import require_reachable


def quaternion_unit_group(order: Order) -> HyperbolicArithmeticGroup:
    algebra = order.rational_algebra()
    require_supported_centre(algebra)
    if algebra.base_ring() is not QQ:
        return KleinianGroup(order)
    if max(algebra.invariants()) < 0:
        raise ValueError(
            f"the quaternion algebra {algebra.invariants()} is definite, so its norm-one group is "
            "finite; QuaternionSL2 takes orders in definite algebras"
        )
    return FuchsianGroup(order)


def _ambient_group(algebra: Algebra, basis: list[Entries]) -> HyperbolicArithmeticGroup:
    """The norm-one group of a maximal order that contains the one with this basis."""
    order = maximal_coefficient_order(algebra, basis)
    family = QuaternionSL2 if is_quaternion_algebra(algebra) else BianchiGroup
    standard = ModularGroup() if algebra is QQ else family(order)
    if all(x in order for entries in basis for x in entries):
        return standard
    module = invariant_module(order, basis)
    frame = free_basis(order, module)
    if frame is None:
        return TwistedBianchiGroup(algebra, endomorphism_ring(algebra, module))
    return ConjugateGroup(standard, frame)


def matrix_unit_group(algebra: Algebra, basis: list[Entries]) -> SuborderGroup:
    ambient = _ambient_group(algebra, basis)
    return SuborderGroup(ambient, ambient._ring.coordinates(basis))


def is_hyperbolic(spelling: MatrixSpelling) -> bool:
    algebra = spelling.algebra
    if not is_quaternion_algebra(algebra):
        return spelling.size == 2 and (algebra is QQ or is_imaginary_quadratic(algebra))
    if algebra.base_ring() is not QQ:
        return spelling.size == 1 and is_imaginary_quadratic(algebra.base_ring())
    return spelling.size == (2 if max(algebra.invariants()) < 0 else 1)


def hyperbolic_norm_one(spelling: MatrixSpelling, generators: list[Given]) -> HyperbolicGroup:
    algebra = spelling.algebra
    if spelling.size == 2:
        return matrix_unit_group(algebra, generated_matrix_ring(algebra, generators))
    elements = [(square_entries(x) or [x])[0] for x in generators]
    return quaternion_unit_group(Order(algebra, generated_ring(algebra, elements)))


def given_units(
    spelling: MatrixSpelling, generators: list[Given], algorithm: str | None, max_classes: object
) -> DiscreteGroup:
    if is_hyperbolic(spelling):
        return hyperbolic_units(hyperbolic_norm_one(spelling, generators), algorithm, max_classes)
    require_reachable(spelling.name(), spelling.cone_dimension(), ZZ.one, max_classes)
    return linear_units(spelling, generated_order(spelling, generators), algorithm, max_classes)


def listed_units(
    generators: list[Given], algorithm: str | None, max_classes: object
) -> DiscreteGroup:
    """Return the units of the ring that some elements generate, which may be a field's order."""
    spelling, generators = order_generators(generators)
    span = spanned_algebra(spelling, generators)
    if span.is_square():
        return given_units(spelling, generators, algorithm, max_classes)
    subfield = SubfieldSpelling(spelling, frozen(span))
    return linear_units(subfield, subfield.generated_order(generators), algorithm, max_classes)


def clifford_order_units(
    order: CliffordOrder, algorithm: str | None, max_classes: object
) -> DiscreteGroup:
    spelling = CliffordSpelling(order.rational_algebra())
    require_reachable(spelling.name(), spelling.cone_dimension(), ZZ.one, max_classes)
    return linear_units(spelling, basis_of(order).matrix, algorithm, max_classes)


def NormOneGroup(order: Given) -> DiscreteGroup:
    r"""
    The elements of reduced norm 1 of an order.

    INPUT: an order, or a list of elements that generate one as a ring; a basis will do. It lies in

    - an indefinite quaternion algebra over `\QQ`: the group acts on the hyperbolic plane;
    - `B \otimes K`, with `B` over `\QQ` and `K` imaginary quadratic: it acts on 3-space. A Sage
      order over `K` is a module over the integers of `K`; a list generates a ring over `\ZZ`;
    - `M_2(D)`, with `D` the rationals, an imaginary quadratic field or a definite quaternion
      algebra. The result is a subgroup of the group of a maximal order, its :meth:`ambient`, and
      its elements are matrices in the coordinates that were given;
    - any other algebra that :func:`unit_group` takes. The group then acts on no hyperbolic space,
      and has generators, presentations, words, torsion and subgroups.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: NormOneGroup(QuaternionAlgebra(35).maximal_order()).signature()
        (3, (), 0)

    An order in `M_2(B)` whose entries are not integral::

        sage: B.<i, j, k> = QuaternionAlgebra(-1, -1)
        sage: G = NormOneGroup([[0, 1/3, 0, 0], [0, 0, 3, 0], [i, 0, 0, 0], [j, 0, 0, 0]])
        sage: G.index(), [[1, i/3], [0, 1]] in G
        (30, True)
    """
    if isinstance(order, CliffordOrder):
        return norm_one_part(clifford_order_units(order, None, None))
    spelling, generators = order_generators(order)
    is_definite = spelling.size == 1 and is_hyperbolic(MatrixSpelling(spelling.algebra, 2))
    if is_hyperbolic(spelling) or (is_definite and is_quaternion_algebra(spelling.algebra)):
        return hyperbolic_norm_one(spelling, generators)
    if spelling.size == 1 and not is_quaternion_algebra(spelling.algebra):
        raise TypeError(f"expected a quaternion order, or generators of an order, not {order!r}")
    return norm_one_part(given_units(spelling, generators, None, None))

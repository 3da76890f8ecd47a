"""The function ``unit_group``, for every kind of order."""

from __future__ import annotations

from concurrent.futures import Executor

from sage.all import ZZ, Groups, Integer, Parent, parent
from sage.groups.matrix_gps.linear import LinearMatrixGroup_generic
from sage.interfaces.gap import Gap
from sage.libs.gap.element import GapElement
from sage.structure.element import Matrix

from ..algebra.clifford.numbers import CliffordNumbers
from ..algebra.clifford.order import CliffordOrder
from ..algebra.orders.given_order import order_generators
from ..group_rings.component import ExceptionalComponent
from ..group_rings.finite_group import sage_group
from ..group_rings.group_spelling import generated_units, is_group_algebra
from ..group_rings.ring_units import GroupRingUnitGroup
from ..groups.comparison import is_our_group, our_modular_subgroup
from ..groups.discrete import DiscreteGroup
from ..support.exact import positive_number
from ..support.files import FilePath
from ..support.kinds import Given
from . import sage_groups  # noqa: F401
from .hyperbolic import ALGORITHMS
from .norm_one import clifford_order_units, given_units, listed_units
from .suborders import units_of_group


def _finite_group(source: Given) -> Given:
    """The group, if ``source`` is a finite group or a group ring."""
    if is_group_algebra(source):
        if source.base_ring() is not ZZ:
            raise ValueError(
                f"the group ring must be over the integers, not {source.base_ring()}; pass its "
                "group(), or a list of elements that generate an order in one component"
            )
        return source.group()
    if isinstance(source, list | tuple):
        is_pair = len(source) == 2 and all(isinstance(x, int | Integer) for x in source)
        return source if is_pair else None
    if isinstance(source, LinearMatrixGroup_generic) and not source.base_ring().characteristic():
        # Over the integers, GL_1 and SL_1 are finite groups like any other.
        return source if source.degree() == 1 and source.base_ring() is ZZ else None
    is_sages = isinstance(source, Parent) and source in Groups()
    is_gaps = isinstance(source, GapElement) or isinstance(parent(source), Gap)
    return source if is_gaps or (is_sages and not is_our_group(source)) else None


def _ring_units(source: Given, max_classes: object) -> DiscreteGroup:
    group, original = sage_group(source)
    settings = (group, tuple(group.gens())) + (() if original is None else (original,))
    units = GroupRingUnitGroup(*settings)
    if max_classes is not None:
        units._max_classes = positive_number(max_classes, "max_classes")
    return units


def _units(source: Given, algorithm: str | None, max_classes: object) -> DiscreteGroup:
    if isinstance(source, ExceptionalComponent):
        return source.unit_group(algorithm, max_classes)
    if isinstance(source, DiscreteGroup):
        return units_of_group(source, algorithm, max_classes)
    if is_our_group(source):
        raise ValueError(f"{source} is not discrete; pass a group over an order")
    if isinstance(source, CliffordOrder):
        return clifford_order_units(source, algorithm, max_classes)
    if isinstance(source, CliffordNumbers):
        raise ValueError(f"{source} is no order; pass its order()")
    if isinstance(source, Matrix):
        source = [source]
    if not isinstance(source, list | tuple):
        return given_units(*order_generators(source), algorithm, max_classes)
    if any(is_group_algebra(parent(x)) for x in source):
        return generated_units(source, algorithm, max_classes)
    if algebras := [parent(x) for x in source if isinstance(parent(x), CliffordNumbers)]:
        return clifford_order_units(algebras[0].order(source), algorithm, max_classes)
    return listed_units(list(source), algorithm, max_classes)


def unit_group(
    source: Given,
    algorithm: str | None = None,
    *,
    checkpoint: FilePath | None = None,
    executor: Executor | None = None,
    max_classes: object = None,
) -> DiscreteGroup:
    r"""
    All the units of an order.

    INPUT:

    - ``source`` -- a finite group as for :func:`exceptional_components`, or its group ring over
      `\ZZ`; a group of this package, for the units of its order; an exceptional component,
      for those of `\ZZ G e`; or an order, or a list of generators of one as a ring. The order may
      lie in a totally real or CM field, a quaternion algebra over one, the matrices over either, or
      a component of a group algebra. ``MatrixSpace(O, n)`` and ``GL(n, O)`` stand for all matrices
      over `O`. A Clifford order gives all its units, and one matrix those of the ring it generates.
    - ``algorithm`` -- ``"dirichlet"`` or ``"voronoi"``. The first needs an action on hyperbolic
      space, and the default is the faster one.
    - ``checkpoint`` -- a file that the run is saved in, and resumed from if it exists
    - ``executor`` -- a ``concurrent.futures`` executor with processes, for Voronoi's method
    - ``max_classes`` -- raises the limit on the estimated number of perfect forms

    With a checkpoint or an executor the engine runs at once, and otherwise when it is first needed.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: U = unit_group(QuaternionAlgebra(2, 3).maximal_order())
        sage: U.abelian_invariants(), sorted({u.value().reduced_norm() for u in U.gens()})[0]
        ((24,), -1)
        sage: unit_group(AlternatingGroup(4)).abelian_invariants()
        (6,)
        sage: len(unit_group(MatrixSpace(ZZ, 5)).perfect_forms())
        3
        sage: K.<a> = NumberField(x^3 - 2)
        sage: unit_group(MatrixSpace(K.maximal_order(), 2))
        Traceback (most recent call last):
        ...
        ValueError: the algebra has no rational positive involution: ...
    """
    if algorithm is not None and algorithm not in ALGORITHMS:
        raise ValueError(f"unknown algorithm {algorithm!r}; choose 'dirichlet' or 'voronoi'")
    if isinstance(source, GroupRingUnitGroup):
        source = source._source()
    source = our_modular_subgroup(source) or source
    if (group := _finite_group(source)) is not None:
        if (algorithm, checkpoint, executor) != (None, None, None):
            raise ValueError(
                "algorithm, checkpoint and executor are for one simple algebra; pass them with one "
                "of the exceptional_components first, and the group ring will use that result"
            )
        return _ring_units(group, max_classes)
    units = _units(source, algorithm or ("voronoi" if executor is not None else None), max_classes)
    if checkpoint is not None or executor is not None:
        units.ambient()._start_engine(checkpoint, executor)
    return units

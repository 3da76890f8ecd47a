"""
The public function :func:`unit_group`, which finds out what kind of order it has been given.

Three functions dispatch on the type of the input: one for finite groups, one for lists of
generators, and one for orders. The implementations for the orders of matrices, quaternions and
Clifford numbers are registered here. The package ``group_rings`` imports this module, and registers
those for finite groups, group algebras and their simple components.

Throughout, ``algorithm`` and ``max_classes`` are as for :func:`unit_group`.
"""

from __future__ import annotations

from concurrent.futures import Executor
from functools import singledispatch
from typing import cast

from sage.all import parent
from sage.structure.element import Matrix

from ..algebra.clifford.numbers import CliffordNumbers
from ..algebra.clifford.order import CliffordOrder
from ..algebra.orders.given_order import order_generators
from ..groups.comparison import is_our_group, our_modular_subgroup
from ..groups.discrete import DiscreteGroup
from ..support.files import FilePath
from ..support.kinds import Given
from . import sage_groups  # noqa: F401 (it registers Sage's own arithmetic groups)
from .base import UnitGroup
from .hyperbolic import ALGORITHMS
from .unit_choice import clifford_order_units, given_units, listed_units, units_of_group


@singledispatch
def group_ring_units(source: object, max_classes: object) -> DiscreteGroup | None:
    r"""Return `U(\ZZ G)` if ``source`` stands for a finite group `G`, and else ``None``."""
    return None


@singledispatch
def generated_order_units(
    algebra: object, generators: list[Given], algorithm: str | None, max_classes: object
) -> DiscreteGroup | None:
    """
    Return the units of the order with these ``generators``, of which one lies in ``algebra``.

    The result is ``None`` for matrices, quaternions and numbers, whose algebra is found from all
    the generators together.
    """
    return None


@generated_order_units.register(CliffordNumbers)
def _from_clifford_numbers(
    algebra: CliffordNumbers, generators: list[Given], algorithm: str | None, max_classes: object
) -> DiscreteGroup:
    return clifford_order_units(algebra.order(generators), algorithm, max_classes)


@singledispatch
def order_units(source: Given, algorithm: str | None, max_classes: object) -> DiscreteGroup:
    """
    Return the units of an order in one algebra.

    This default takes ``source`` to be one of Sage's orders, matrix spaces or linear groups.
    """
    # The package's discrete groups are dispatched to ``units_of_group``, and do not come here.
    if is_our_group(source):
        raise ValueError(f"{source} is not discrete; pass a group over an order")
    if isinstance(source, CliffordNumbers):
        raise ValueError(f"{source} is no order; pass its order()")
    return given_units(*order_generators(source), algorithm, max_classes)


order_units.register(DiscreteGroup, units_of_group)
order_units.register(CliffordOrder, clifford_order_units)


@order_units.register(list)
@order_units.register(tuple)
@order_units.register(Matrix)
def _from_generators(source: Given, algorithm: str | None, max_classes: object) -> DiscreteGroup:
    """Return the units of the order that a list of elements, or a single matrix, generates."""
    generators = [source] if isinstance(source, Matrix) else list(source)
    for x in generators:
        units = generated_order_units(parent(x), generators, algorithm, max_classes)
        if units is not None:
            return units
    return listed_units(generators, algorithm, max_classes)


def unit_group(
    source: Given,
    algorithm: str | None = None,
    *,
    checkpoint: FilePath | None = None,
    executor: Executor | None = None,
    max_classes: object = None,
) -> DiscreteGroup:
    r"""
    Return the group of all the units of an order, or of an integral group ring.

    INPUT:

    - ``source`` -- one of the following:

      - an order, or a list of elements that generate one as a ring, or a single matrix. The order
        may lie in a totally real or CM field, a quaternion algebra over one, the matrices over
        either, a quaternion algebra over any number field, a Clifford algebra, or one component of
        a group algebra;
      - ``MatrixSpace(O, n)`` or ``GL(n, O)``, for the ring of all matrices over an order `O`;
      - a group of this package, for the order that it is defined by;
      - a finite group `G` as for :func:`exceptional_components`, or its group ring, for `\ZZ G`;
      - one of the :func:`exceptional_components`, for its order `\ZZ G e`

    - ``algorithm`` -- (optional) ``"dirichlet"``, which needs an action on hyperbolic space, or
      ``"voronoi"``. The default is the first where it is possible, unless there is an ``executor``.
    - ``checkpoint`` -- (optional) a file that the run is saved in, and resumed from if it exists
    - ``executor`` -- (optional) a ``concurrent.futures`` executor with processes, for Voronoi's
      method
    - ``max_classes`` -- (optional) the limit on the estimated number of classes of perfect forms,
      which are the orbits of tiles in Voronoi's method; an order over the limit is refused

    A whole group ring takes no ``algorithm``, ``checkpoint`` or ``executor``.

    OUTPUT: a group with generators and a presentation. With a checkpoint or an executor the search
    for its tiling runs at once, and otherwise when it is first needed. An order that is out of
    reach raises :class:`TooLargeError`. The exception is a quaternion order that Voronoi's method
    does not take: its group has elements, congruence subgroups and ``finite_index_gens``, and only
    a method that needs a presentation raises an error.

    EXAMPLES:

    The units of a maximal order of quaternions include some of reduced norm -1::

        sage: from sage_vahlen import *
        sage: U = unit_group(QuaternionAlgebra(2, 3).maximal_order())
        sage: U.abelian_invariants(), min(u.value().reduced_norm() for u in U.gens())
        ((24,), -1)

    The units of `\ZZ A_4`, and `GL_5(\ZZ)` with its three perfect forms::

        sage: unit_group(AlternatingGroup(4)).abelian_invariants()
        (6,)
        sage: len(unit_group(MatrixSpace(ZZ, 5)).perfect_forms())
        3

    A field that is neither totally real nor CM is refused::

        sage: K.<a> = NumberField(x^3 - 2)
        sage: unit_group(MatrixSpace(K.maximal_order(), 2))
        Traceback (most recent call last):
        ...
        ValueError: the algebra has no rational positive involution: ...

    ALGORITHM: The group is read from a tiling: by Dirichlet domains in hyperbolic space, or by
    Voronoi's perfect cones among the positive definite forms. The units of a group ring are glued
    from those of its simple components.

    REFERENCES:

    - O. Braun, R. Coulangeon, G. Nebe and S. Schönnenbeck, *Computing in arithmetic groups with
      Voronoï's algorithm*
    - E. Jespers and Á. del Río, *Group Ring Groups*
    """
    if algorithm is not None and algorithm not in ALGORITHMS:
        raise ValueError(f"unknown algorithm {algorithm!r}; choose 'dirichlet' or 'voronoi'")
    # Replace one of Sage's subgroups of SL_2(Z) by the package's copy. Anything else gives
    # ``None``.
    source = our_modular_subgroup(source) or source
    if (units := group_ring_units(source, max_classes)) is not None:
        if (algorithm, checkpoint, executor) != (None, None, None):
            raise ValueError(
                "algorithm, checkpoint and executor are for one simple algebra; pass them with one "
                "of the exceptional_components first, and the group ring will use that result"
            )
        return units
    if executor is not None:
        algorithm = algorithm or "voronoi"
    units = order_units(source, algorithm, max_classes)
    if checkpoint is not None or executor is not None:
        cast(UnitGroup, units.ambient())._start_engine(checkpoint, executor)
    return units

r"""
What :func:`unit_group` makes of finite groups, group algebras and exceptional components.

That function is in ``units/unit_group.py``, which cannot import this folder. It calls three
functions that dispatch on the type of their first argument, and importing this file registers our
types with them.

- ``group_ring_units`` returns `U(\ZZ G)` if its argument stands for a finite group `G`. It returns
  ``None`` otherwise, and :func:`unit_group` then reads the argument as an order.
- ``order_units`` returns the units of one order, here that of an *exceptional* simple component of
  `\QQ G`. Such a component is `M_2(D)`, where `D` is `\QQ`, an imaginary quadratic field or a
  definite quaternion algebra over `\QQ`; or it is a division algebra other than a field or a
  totally definite quaternion algebra.
- ``generated_order_units`` returns the units of the order that some elements generate.

``max_classes`` is the user's limit on the number of orbits of tiles in Voronoi's method, or
``None``.
"""

from __future__ import annotations

from sage.algebras.group_algebra import GroupAlgebra_class
from sage.all import ZZ, Groups, Integer, Parent
from sage.groups.matrix_gps.linear import LinearMatrixGroup_generic
from sage.interfaces.gap import GapElement as GapInterfaceElement
from sage.libs.gap.element import GapElement

from ..groups.comparison import is_our_group
from ..groups.discrete import DiscreteGroup
from ..support.exact import positive_number
from ..support.kinds import Given
from ..units.unit_group import generated_order_units, group_ring_units, order_units
from .component import ExceptionalComponent
from .component_with_basis import generated_units
from .finite_group import sage_group
from .ring_units import GroupRingUnitGroup

order_units.register(ExceptionalComponent, ExceptionalComponent.unit_group)
generated_order_units.register(GroupAlgebra_class, generated_units)


@group_ring_units.register(GapElement)
@group_ring_units.register(GapInterfaceElement)
def _from_finite_group(source: Given, max_classes: object) -> DiscreteGroup:
    r"""Return `U(\ZZ G)` for anything that :func:`sage_group` reads as a finite group `G`."""
    # ``original`` translates the elements of ``source`` to ``group``, or is None if not needed.
    group, original = sage_group(source)
    # Sage caches parents by their arguments, and passing None differs from passing nothing. Loading
    # a saved group passes nothing, so we do the same, to get the same object.
    last = () if original is None else (original,)
    units = GroupRingUnitGroup(group, tuple(group.gens()), *last)
    if max_classes is not None:
        units._max_classes = positive_number(max_classes, "max_classes")
    return units


@group_ring_units.register(Parent)
def _from_parent(source: Parent, max_classes: object) -> DiscreteGroup | None:
    r"""Return `U(\ZZ G)` if a Sage parent is a group `G` of Sage, or is `U(\ZZ G)` already."""
    if isinstance(source, GroupRingUnitGroup):
        return _from_finite_group(source._source(), max_classes)
    if isinstance(source, LinearMatrixGroup_generic) and not source.base_ring().characteristic():
        # GL(n, O) stands for the ring of matrices, but GL(1, ZZ) is a finite group like any other.
        is_finite_group = source.degree() == 1 and source.base_ring() is ZZ
    else:
        is_finite_group = source in Groups() and not is_our_group(source)
    return _from_finite_group(source, max_classes) if is_finite_group else None


@group_ring_units.register(GroupAlgebra_class)
def _from_group_algebra(source: Parent, max_classes: object) -> DiscreteGroup:
    """Return the units of a group ring of Sage, which must be over the integers."""
    if source.base_ring() is not ZZ:
        raise ValueError(
            f"the group ring must be over the integers, not {source.base_ring()}; pass its "
            "group(), or a list of elements that generate an order in one component"
        )
    return _from_finite_group(source.group(), max_classes)


@group_ring_units.register(list)
@group_ring_units.register(tuple)
def _from_small_group_identifier(source: Given, max_classes: object) -> DiscreteGroup | None:
    r"""
    Return `U(\ZZ G)` if ``source`` is a pair of integers, which names GAP's ``SmallGroup`` `G`.
    """
    is_pair = len(source) == 2 and all(isinstance(x, int | Integer) for x in source)
    return _from_finite_group(source, max_classes) if is_pair else None

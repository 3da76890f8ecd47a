"""Comparing our groups with each other and with the groups of Sage and GAP."""

from __future__ import annotations

from collections.abc import Callable
from functools import singledispatch

from sage.all import ZZ, Groups, Parent, matrix
from sage.groups.matrix_gps.matrix_group import MatrixGroup_base
from sage.libs.gap.element import GapElement
from sage.modular.arithgroup.arithgroup_generic import ArithmeticSubgroup

from ..algebra.orders.matrix_spelling import square_entries
from ..algebra.scalars import convert
from ..support.errors import IncomparableError
from ..support.kinds import Given


def is_our_group(other: object) -> bool:
    return isinstance(other, Parent) and hasattr(type(other), "coefficient_algebra")


def is_foreign_group(other: Given) -> bool:
    """Return whether ``other`` is a group of Sage or GAP, and not one of this package."""
    if isinstance(other, GapElement):
        return bool(other.IsGroup())
    return isinstance(other, Parent) and other in Groups() and not is_our_group(other)


def is_group(other: object) -> bool:
    return is_our_group(other) or is_foreign_group(other)


def require_group(other: object) -> None:
    if not is_group(other):
        raise TypeError(f"expected a group of this package or a group of matrices, not {other!r}")


@singledispatch
def our_linear_group(other: object) -> Given:
    r"""
    Return our own group for Sage's `GL_n` or `SL_n` over an order, and ``None`` for anything else.

    The layer that makes those groups registers how.
    """
    return None


@singledispatch
def our_modular_subgroup(other: object) -> Given:
    r"""The same for one of Sage's subgroups of `SL_2(\ZZ)`, such as ``Gamma0(11)``."""
    return None


def foreign_generators(other: Given) -> list[Given]:
    """Return the generators of a group of Sage or GAP."""
    if isinstance(other, GapElement):
        return list(other.GeneratorsOfGroup())
    try:
        return list(other.gens())
    except (AttributeError, NotImplementedError):
        raise IncomparableError(f"Sage has no generators of {other} to compare with") from None


def membership_test(group: Given) -> Callable[[Given], bool] | None:
    """
    Return a test of our elements for a group of ours or of Sage's matrices, and else ``None``.

    Sage's own ``in`` will not do, since it answers no whenever it finds no coercion.
    """
    if is_our_group(group):
        return group.__contains__
    if isinstance(group, ArithmeticSubgroup):
        ring, size = ZZ, 2
    elif isinstance(group, MatrixGroup_base) and not group.base_ring().characteristic():
        ring, size = group.base_ring(), group.degree()
    else:
        return None

    def has(element: Given) -> bool:
        entries = square_entries(element) or ()
        if len(entries) != size**2 or not ring.is_exact():
            raise IncomparableError(
                f"the elements of {element.parent()} cannot be compared with those of {group}"
            )
        try:
            group(matrix(ring, size, size, [convert(ring.fraction_field(), x) for x in entries]))
        except IncomparableError:
            raise
        except (TypeError, ValueError):
            return False
        return True

    return has

"""
Recognising and reading *foreign* groups, which are those of Sage and GAP.

Users pass such groups wherever a group of this package is expected: to ``<=``, ``subgroup``,
``intersection`` and ``index_in``. Some of them have a *twin*, a group of this package with the same
elements, which then takes their place. Of the others we can use only the generators and, for
matrices, a test of membership.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import singledispatch

from sage.all import ZZ, Groups, Parent, matrix
from sage.groups.matrix_gps.matrix_group import MatrixGroup_base
from sage.libs.gap.element import GapElement
from sage.modular.arithgroup.arithgroup_generic import ArithmeticSubgroup

from ..algebra.matrices import square_entries
from ..algebra.scalars import convert
from ..support.errors import IncomparableError
from ..support.kinds import Given
from .hooks import GroupBase


def is_our_group(other: object) -> bool:
    """Return whether ``other`` is a group of this package, discrete or not."""
    return isinstance(other, GroupBase)


def is_group(other: Given) -> bool:
    """Return whether ``other`` is a group of this package, of Sage or of GAP."""
    if isinstance(other, GapElement):
        return bool(other.IsGroup())
    return isinstance(other, Parent) and other in Groups()


def is_foreign_group(other: object) -> bool:
    """Return whether ``other`` is a group of Sage or GAP, and not one of this package."""
    return not is_our_group(other) and is_group(other)


@singledispatch
def our_linear_group(other: object) -> Given:
    r"""
    Return this package's group for Sage's `GL_n` or `SL_n` over an order, and else ``None``.

    This is only the default. ``units/sage_groups.py`` registers the cases that return a group,
    because this module cannot import the classes of those groups.
    """
    return None


@singledispatch
def our_modular_subgroup(other: object) -> Given:
    r"""
    Return this package's group for one of Sage's subgroups of `SL_2(\ZZ)`, and else ``None``.

    This is only the default. ``units/sage_groups.py`` registers the cases that return a group,
    because this module cannot import the classes of those groups.
    """
    return None


def read_group(other: object) -> Given:
    """Check that ``other`` is a group. Return it, or its twin if it is Sage's `GL_n` or `SL_n`."""
    if not is_group(other):
        raise TypeError(f"expected a group of this package or a group of matrices, not {other!r}")
    twin = our_linear_group(other)
    return other if twin is None else twin


def foreign_generators(other: Given) -> list[Given]:
    """Return the generators of a group of Sage or GAP, or raise an ``IncomparableError``."""
    if isinstance(other, GapElement):
        return list(other.GeneratorsOfGroup())
    try:
        return list(other.gens())
    except (AttributeError, NotImplementedError):
        raise IncomparableError(f"Sage has no generators of {other} to compare with") from None


def membership_test(group: Given) -> Callable[[Given], bool] | None:
    """
    Return a function that tells whether an element of this package lies in ``group``.

    There is one for the groups of this package, and for Sage's groups of matrices in
    characteristic 0. For any other group the result is ``None``. Sage's own ``in`` will not do,
    since it answers no whenever it finds no coercion.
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
        """Return whether ``element``, as a matrix over ``ring``, is accepted by Sage's group."""
        entries = square_entries(element) or ()
        if len(entries) != size**2 or not ring.is_exact():
            raise IncomparableError(
                f"the elements of {element.parent()} cannot be compared with those of {group}"
            )
        try:
            group(matrix(ring, size, [convert(ring.fraction_field(), x) for x in entries]))
        except IncomparableError:
            # This error means "unknown", so the next clause must not turn it into "no".
            raise
        except (TypeError, ValueError):
            return False
        return True

    return has

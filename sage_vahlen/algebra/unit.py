"""
An element of one of this package's groups, as the algebras see it.

Each group stores its elements in the way that suits its computations: as four entries, as an
integer matrix on a lattice, or as a row of coefficients. Those stored forms mean nothing outside
the group. So every other group or ring reads an element through its *value*: the same element as a
member of one of Sage's rings, such as a matrix space or a quaternion algebra.
"""

from __future__ import annotations

from sage.structure.element import Matrix, MultiplicativeGroupElement

from ..support.kinds import Given


class AlgebraUnit(MultiplicativeGroupElement):
    """The base class of group elements. Modules that the groups import recognise them by it."""

    def value(self) -> Given:
        """Return the same unit as an element of one of Sage's rings."""
        raise NotImplementedError

    def _matrix_input(self) -> Given:
        """Return the value in a form that a ring of matrices can read, as cheaply as possible."""
        return self.value()


def as_matrix_input(data: Given) -> Given:
    """
    Return a group element as a matrix, a tuple of entries or a scalar, and other data unchanged.
    """
    return data._matrix_input() if isinstance(data, AlgebraUnit) else data


def as_scalar_input(data: Given) -> Given:
    """
    Return the value of a group element, or the diagonal entry if that value is a scalar matrix.
    Other data are returned unchanged.
    """
    if not isinstance(data, AlgebraUnit):
        return data
    value = data.value()
    if isinstance(value, Matrix) and value.is_scalar(value[0, 0]):
        return value[0, 0]
    return value

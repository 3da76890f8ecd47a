"""
How a whole group acts on hyperbolic space: what each family supplies to the searches.

Hyperbolic space is the set of the timelike rays of a Lorentz lattice, and an element acts on the
lattice by an integer matrix. A :class:`Model` gives the lattice, the matrix of an element, and the
way back from a point of the base point's orbit to an element. It computes with tuples of entries.
The whole group wraps it in a ``LorentzAction``, which computes with elements, and the checker of
certificates uses it directly.

A *whole group* consists of all the units of an order, or of those of reduced norm 1, and a *family*
is a class of such groups, such as the Bianchi groups. The *entries* of an element are those of its
two by two matrix, or one quaternion. A *Lorentz lattice* is an integer lattice of signature
`(1, n)`. A vector is *timelike* if its square is positive, and *null* if its square is 0. The *base
point* is a fixed timelike vector, and the *searches* for generators and for a fundamental domain
look for its orbit among the lattice vectors.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from functools import cached_property

from sage.all import Rational, lcm, vector

from ..actions.action import Residues
from ..actions.nearby import NearbySearch, RingSearch
from ..algebra.matrices import Entries
from ..algebra.scalars import rational_coordinates
from ..geometry.lorentz import LorentzLattice
from ..linear._kernel.vectors import apply
from ..linear.matrices import Matrix, Vector, integer_rows
from ..support.kinds import BoundaryPoint
from .ring import AmbientRing


class Model(ABC):
    """
    The action of the units of ``ring`` on hyperbolic space.

    A family implements the four abstract methods. The argument ``units`` of :meth:`lift` and
    :meth:`stabilizer` selects all the units of the ring, in place of the elements of reduced norm
    1. It lets ``UnitModel`` reuse the family's model for the group of all units.
    """

    #: Returns the entries of an element with a given matrix, if the family can read them off.
    from_matrix: Callable[[Matrix], Entries] | None = None

    def __init__(self, ring: AmbientRing) -> None:
        self.ring = ring
        self.arithmetic = ring.arithmetic
        self.algebra = ring.algebra

    @cached_property
    @abstractmethod
    def space(self) -> LorentzLattice:
        """The Lorentz lattice that the group preserves, with its base point."""

    @abstractmethod
    def matrix(self, entries: Entries) -> Matrix:
        """
        Return the integer matrix by which an element acts on the columns of the lattice.

        The default :meth:`nearby_search` also calls this on elements of the ring that are not
        units, and needs the result to be quadratic in the element.
        """

    @abstractmethod
    def lift(self, point: Vector, units: bool = False) -> Entries | None:
        """Return an element that takes the base point to ``point``, or ``None`` if none does."""

    @abstractmethod
    def stabilizer(self, units: bool = False) -> Iterable[Entries]:
        """Return generators of the base point's stabilizer, modulo what acts trivially."""

    def unconjugated(self) -> Model:
        """
        Return the family's own model that this one was made from.

        A ``ConjugateModel`` and a ``UnitModel`` wrap another model, and any other returns itself.
        The two have the same coordinates and the same Lorentz lattice, so the checker of
        certificates can use the original.
        """
        return self

    def mirrors(self) -> Iterable[Vector]:
        """
        Return normal vectors of some reflections that fix the base point and normalise the group.

        The reflections need not lie in the group. They are symmetries of the Dirichlet cell, so
        only its part in one of their chambers has to be computed. That only saves time, so the
        default is none.
        """
        return ()

    def nearby_search(self) -> NearbySearch | None:
        """
        Return a search for the orbit points near a given point, or ``None`` if there is none.

        The default search runs over the short elements of the ring and keeps those with the right
        reduced norm. It needs that norm to be a quadratic map, which fails above dimension 3.
        """
        if self.space.dimension > 3:
            return None
        # The coordinates of the reduced norm, and the entries of the matrix of an element, are
        # quadratic forms on the ring. ``polarised`` returns the Gram matrix of each, as a flat
        # list.
        norm = self.ring.polarised(lambda x: rational_coordinates(self.arithmetic.reduced_norm(x)))
        action = self.ring.polarised(lambda x: sum(self.matrix(x), ()))

        # Clear the denominators of the norm. ``values`` are the norms that an element of the group
        # may have. A value that is not integral after scaling is the norm of no element of the
        # ring, and is dropped. That can happen to a root of unity if the order is not maximal.
        scale = lcm(x.denominator() for row in norm for x in row)
        values = [scale * vector(rational_coordinates(v)) for v in self.ring.norm_values()]
        return RingSearch(
            self.space,
            integer_rows(action),
            integer_rows([scale * x for x in row] for row in norm),
            integer_rows(v for v in values if v.denominator() == 1),
        )

    def residues(self) -> Residues | None:
        """Return a representation in which relators are multiplied out quicker, or ``None``."""
        return None

    def norm(self, entries: Entries) -> Rational:
        r"""Return `2 \cosh d`, where `d` is the distance that an element moves the base point."""
        # The height of a vector is its Lorentz product with the base point, a multiple of cosh d.
        return self.space.norm_at(self.space.height(apply(self.matrix(entries), self.space.base)))

    def ideal_point(self, x: Vector) -> BoundaryPoint:
        """Return the boundary point of the null vector ``x``, in the form that users see."""
        return self.space.chart.point(x)

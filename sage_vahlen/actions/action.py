"""
The action of a group on a lattice, which is all that the algorithms need to know of the group.

An *action* is a homomorphism from the group to integer matrices. Its *kernel*, the subgroup of the
elements with the identity matrix, must be finite, but need not be central. The matrices may reverse
orientation. Each kind of group builds an :class:`Action`, and the code for fundamental domains and
stabilizers computes with its matrices instead of the group's own elements. The subclass for
hyperbolic space is ``LorentzAction``.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from operator import mul
from typing import Protocol

from ..algebra.matrices import Entries
from ..finite.listing import GroupListing
from ..linear.matrices import Array, Matrix
from ..support.kinds import Element
from ..words.presentation import Scalars


class Space(Protocol):
    """The lattice of integer columns that the matrices act on, from the left."""

    rank: int
    identity: Matrix

    def invert(self, isometry: Matrix) -> Matrix:
        """Return the inverse of a matrix that preserves the lattice's bilinear form."""


class Residues(Protocol):
    """A representation modulo ``prime`` in which the elements of the kernel stay distinct."""

    prime: int

    def matrix(self, entries: Entries) -> Array:
        """Return the matrix of the element with these entries."""


@dataclass(eq=False)
class Action:
    """A homomorphism with a finite kernel from a group to the isometries of a lattice."""

    space: Space
    #: All the elements that act trivially, starting with the identity.
    kernel: Sequence[Element]
    #: The homomorphism: it takes an element to its matrix on columns.
    matrix: Callable[[Element], Matrix]
    #: Takes `g` to whichever of `g` and `-g` users should see. If `-1` is not in the group, to `g`.
    choose_sign: Callable[[Element], Element]
    #: The central subgroup that is divided out to get the projective group, as 1 and -1 are to get
    #: `PSL_2` from `SL_2`. ``None`` means that the kernel is divided out.
    scalars: Scalars | None = field(default=None, kw_only=True)
    #: Returns an element with a given matrix, which must be that of some element. A family supplies
    #: this if it is quicker than a search or a product of generators.
    from_matrix: Callable[[Matrix], Element] | None = field(default=None, kw_only=True)
    #: A representation in which to multiply out relators, if products in the group are slow.
    residues: Callable[[], Residues | None] = field(default=lambda: None, kw_only=True)

    @property
    def one(self) -> Element:
        return self.kernel[0]

    def kernel_generators(self, known: Iterable[Element] = ()) -> list[Element]:
        """Return the elements to add to ``known``, a part of the kernel, to generate the kernel."""
        reached = GroupListing(self.one, mul, set(known))
        # ``add`` enlarges the subgroup by the element, and returns whether it has grown.
        return [element for element in self.kernel if reached.add(element)]

"""
The action of a group on a lattice, which is all that a tiling needs to know of the group.

An action is a homomorphism from the group to integer matrices, with a finite kernel. The matrices
may reverse orientation, and the kernel need not be central. Each family of groups builds an
:class:`Action`, and the tilings and stabilizers compute with its matrices instead of the group's
own elements. The subclass for hyperbolic space is ``LorentzAction``.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from operator import mul
from typing import Protocol

from ..finite.listing import GroupListing
from ..linear.matrices import Matrix
from ..support.kinds import Element
from ..words.presentation import Scalars


class Space(Protocol):
    """The lattice of integer columns that the matrices act on, from the left."""

    rank: int
    identity: Matrix

    def invert(self, isometry: Matrix) -> Matrix:
        """Return the inverse of a matrix that preserves the lattice's bilinear form."""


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
    #: The subgroup that the projective group is the quotient by; ``None`` means the kernel.
    scalars: Scalars | None = field(default=None, kw_only=True)

    @property
    def one(self) -> Element:
        return self.kernel[0]

    def kernel_generators(self, known: Iterable[Element] = ()) -> list[Element]:
        """Return elements that generate the kernel together with its elements in ``known``."""
        reached = GroupListing(self.one, mul, set(known))
        return [element for element in self.kernel if reached.add(element)]

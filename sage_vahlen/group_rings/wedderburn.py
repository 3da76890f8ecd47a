r"""
The simple components of the algebra `\QQ G` of a finite group, sorted by how their units are found.

There is one component `\QQ G e` for each Galois orbit of irreducible characters, and `e` is its
``idempotent``. It is of one of four kinds.

- ``FIELD``: a cyclotomic field.
- ``DEFINITE``: a quaternion algebra over a totally real field that is ramified at all real places.
- ``EXCEPTIONAL``: any other division algebra, which is type 4; or, as types 1 to 3, the two by two
  matrices over `\QQ`, an imaginary quadratic field or a definite quaternion algebra over `\QQ`.
- ``MATRICES``: any other ring of matrices of size at least 2 over a division algebra.

The Frobenius-Schur *indicator* of a character is 0 if it is not real, 1 if its representation can
be written over the reals, and -1 otherwise, when the character is called *quaternionic*. The group
`U(\ZZ G)` of ``ring_units.py`` starts from this list.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import cast

from sage.all import QQ, ZZ, libgap
from sage.libs.gap.element import GapElement

from ..algebra.names import field_name
from ..support.errors import TooLargeError
from ..support.kinds import Element, SageVector
from .classification import exceptional_component, galois_representatives
from .finite_group import FiniteGroup
from .group_ring import GroupRing
from .simple_algebra import SimpleAlgebra
from .unit import RationalUnit

FIELD = "field"
DEFINITE = "definite"
MATRICES = "matrices"
EXCEPTIONAL = "exceptional"
#: The order in which components are listed, and in which ``whole_group.py`` joins their units.
KINDS = (FIELD, DEFINITE, MATRICES, EXCEPTIONAL)


class Component:
    r"""The component `\QQ G e` of the character at ``position``, from 0, in GAP's ``Irr``."""

    def __init__(self, group: FiniteGroup, ring: GroupRing, position: int) -> None:
        """Read the kind and the centre from the character."""
        self._group = group
        self.ring = ring
        self.character: GapElement = group.gap.Irr()[position]
        #: The degree of the character. Its square is the dimension over the centre.
        self.degree = int(self.character.DegreeOfCharacter())
        self.idempotent = ring.idempotent(self.character)
        #: The public object for the component if it is exceptional, and else ``None``.
        self.exceptional = exceptional_component(group, position, QQ)
        indicator = libgap.Indicator(group.gap.CharacterTable(), [self.character], 2)[0]
        self._is_quaternionic = bool(indicator == -1)
        if self.exceptional is not None:
            self.kind = EXCEPTIONAL
        elif self.degree == 1:
            self.kind = FIELD
        else:
            self.kind = DEFINITE if self.degree == 2 and self._is_quaternionic else MATRICES
        #: Whether `\ZZ G e` has infinitely many units of reduced norm 1.
        self.has_infinite_norm_one_group = self.kind in (MATRICES, EXCEPTIONAL)
        #: The dimension of the centre over the rationals. ``ring.rank(e)`` is that of `\QQ G e`.
        self.centre_degree = ring.rank(self.idempotent) // self.degree**2
        #: The rank of the units of the centre, which is totally complex if the indicator is 0, and
        #: totally real otherwise.
        self.unit_rank = self.centre_degree // (1 if indicator != 0 else 2) - 1

    @cached_property
    def algebra(self) -> SimpleAlgebra:
        """
        The component as an algebra over its ``centre``, which is one of Sage's number fields.
        """
        return SimpleAlgebra(self._group, self.character, QQ)

    @cached_property
    def conductor(self) -> int:
        """For a field, the order of the image of `G`, which is a group of roots of unity."""
        return self.ring.size // int(self.character.KernelOfCharacter().Size())

    def places(self) -> list[GapElement]:
        """Return one Galois conjugate of the character for each infinite place of the centre."""
        found: list[GapElement] = []
        for k in ZZ(self.ring.size).coprime_integers(self.ring.size + 1):
            character = self.character.GaloisCyc(k)
            if character not in found and character.ComplexConjugate() not in found:
                found.append(character)
        return found

    def is_division_algebra(self) -> bool:
        return self.kind != MATRICES and (self.exceptional is None or self.exceptional.type() == 4)

    def extended_unit(self, x: SageVector, inverse: SageVector) -> Element:
        """
        Return the :class:`RationalUnit` `x + (1 - e)`, given `x` and its inverse in the component.
        """
        rest = self.ring.one - self.idempotent
        return cast(Element, RationalUnit.of(self.ring, x + rest, inverse + rest))

    @cached_property
    def name(self) -> str:
        """The algebra as short text, as exactly as is known without computing a Schur index."""
        if self.exceptional is not None:
            return self.exceptional.name()
        if self.kind == FIELD:
            # For odd n, the roots of unity of the orders n and 2 n generate the same field.
            n = self.conductor // (2 if self.conductor % 4 == 2 else 1)
            return {1: "Q", 3: "Q(sqrt(-3))", 4: "Q(sqrt(-1))"}.get(n, f"Q(zeta{n})")
        centre = field_name(self.algebra.centre)
        if self.kind == DEFINITE:
            return f"quaternions over {centre}"
        # ``least`` is the dimension over Q of a left ideal. Only matrices over the centre have one
        # whose dimension over the centre is the degree. A ring of matrices of prime degree is
        # always over its centre.
        least = self.ring.rank(self.ring.least_cyclic_idempotent(self.idempotent))
        if self.degree in (2, 3) or least == self.degree * self.centre_degree:
            return f"M_{self.degree}({centre})"
        if self.degree == 4 and self._is_quaternionic:
            return f"M_2(quaternions over {centre})"
        return f"matrices of degree {self.degree} over {centre}"

    @contextmanager
    def named_in_refusals(self) -> Iterator[None]:
        """Add the component's name to a ``TooLargeError`` that is raised in a ``with`` block."""
        try:
            yield
        except TooLargeError as error:
            raise TooLargeError(f"the component {self.name} is out of reach: {error}") from None

    def require_centre_degree(self, limit: int) -> None:
        """Raise ``TooLargeError`` if the degree of the centre is over ``limit``."""
        with self.named_in_refusals():
            if self.centre_degree > limit:
                raise TooLargeError(f"its centre has degree {self.centre_degree}, over {limit}")


def components(group: FiniteGroup, ring: GroupRing) -> list[Component]:
    """Return all simple components, sorted by their kinds and then by their dimensions."""
    found = [Component(group, ring, position) for position in galois_representatives(group, QQ)]
    return sorted(found, key=lambda c: (KINDS.index(c.kind), ring.rank(c.idempotent)))

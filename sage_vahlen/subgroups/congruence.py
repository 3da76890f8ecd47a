r"""
Subgroups of the form `G \cap (1 + J)`, for a lattice `J` that is closed under multiplication.

All congruence subgroups have this form, and so do the norm-one groups of suborders, and their
intersections and conjugates. The right coset of `g` is named by the affine lattice `g + Jg`.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any

from sage.all import ZZ, Integer, cached_method, latex, matrix, prod

from ..actions.lorentz_action import action_of
from ..algebra.matrices import Entries
from ..algebra.orders.order import basis_of, shown_ideal
from ..groups.discrete import PRINCIPAL, DiscreteGroup
from ..linear.lattices import hermite_basis, integral_solutions, intersect_lattices
from ..linear.matrices import Matrix, Vector, integer_rows
from ..support.errors import TooLargeError
from ..support.exact import flag
from ..support.files import write_rows
from ..support.kinds import Document, Element, Recipe, SageMatrix
from ..words.cosets import CosetKeys
from ._affine import MAX_MODULUS, Mover, affine_key
from .subgroup import Subgroup


@dataclass(frozen=True)
class Level:
    """What is known of `\\Gamma(I)`, `\\Gamma_0(I)` or `\\Gamma_1(I)` beyond its lattice."""

    kind: str
    #: The Hermite basis of `I` in the coordinates of the coefficient order.
    ideal: SageMatrix

    def integer(self) -> int | None:
        return int(self.ideal[0, 0]) if self.ideal.is_scalar() else None


class CongruenceSubgroup(Subgroup):
    r"""
    A congruence subgroup.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: G = QuaternionSL2(QuaternionAlgebra(2).maximal_order())
        sage: H = G.principal_congruence_subgroup(3)
        sage: H.covolume(), H.is_torsion_free()
        (7371/2*zeta(3), True)
        sage: H.gens()
        Traceback (most recent call last):
        ...
        TooLargeError: the index is 12130560, over the limit of 1000000 cosets; ...
    """

    _has_plainly_finite_index = True

    def __init__(
        self,
        ambient: DiscreteGroup,
        lattice: SageMatrix,
        names: tuple[str, str],
        level: Level | None = None,
    ) -> None:
        self._lattice, self._names, self._level = lattice, names, level
        self._to_lattice = lattice.inverse()
        self._exponent = ZZ(self._to_lattice.denominator())
        self._known_index: Integer | None = None
        super().__init__(ambient)
        self._one = self._ring.coordinates([ambient.one().entries()])
        self._has_quick_keys = self._exponent <= MAX_MODULUS

    def _recipe(self) -> Recipe:
        level = self._level and (self._level.kind, integer_rows(self._level.ideal))
        return _load_congruence_subgroup, (
            self._ambient,
            integer_rows(self._lattice),
            self._names,
            level,
        )

    def _repr_(self) -> str:
        return f"{self._names[0]} in {self._ambient}"

    def _latex_(self) -> str:
        return rf"{self._names[1]} \subset {latex(self._ambient)}"

    def _identity(self) -> Hashable:
        return self._lattice

    def _description(self) -> Document:
        ambient = self._ambient._description()
        return {"family": "congruence", "ambient": ambient, "lattice": write_rows(self._lattice)}

    def _certified_group(self) -> CongruenceSubgroup:
        return self

    def _has(self, element: Element) -> bool:
        difference = self._ring.coordinates([element.entries()]) - self._one
        return bool((difference * self._to_lattice).denominator() == 1)

    def _keys(self, max_index: object = None) -> CosetKeys:
        modulus = int(self._exponent)
        if modulus > MAX_MODULUS:
            raise TooLargeError(f"cosets are enumerated for levels up to {MAX_MODULUS} only")
        start = affine_key(integer_rows(self._one)[0], integer_rows(self._lattice), modulus)
        return CosetKeys(
            start, lambda g: Mover(integer_rows(self._ring.right_matrix(g.entries())), modulus)
        )

    def _turn_finder(self, stabilizer: list[Element]) -> Callable[[Element], Element | None]:
        r"""That is `g \in s^{-1} + J s^{-1}`, and those lattices are few."""
        ring, tables = (
            self._ring,
            dict[SageMatrix, tuple[Callable[[Entries], Vector], dict[Vector, int]]](),
        )
        for number, inverse in enumerate((~s).entries() for s in stabilizer):
            lattice = hermite_basis(self._lattice * ring.right_matrix(inverse))
            if lattice not in tables:
                tables[lattice] = ring.residues(lattice), {}
            residue, numbers = tables[lattice]
            numbers.setdefault(residue(inverse), number)

        def find(g: Element) -> Element | None:
            hits = (numbers.get(residue(g.entries())) for residue, numbers in tables.values())
            first = min((number for number in hits if number is not None), default=None)
            return None if first is None else stabilizer[first]

        return find

    def _local_part(self, power: Integer) -> CongruenceSubgroup:
        def widen(basis: SageMatrix) -> SageMatrix:
            return hermite_basis(basis.stack(matrix.identity(basis.ncols()) * power))

        level = self._level and Level(self._level.kind, widen(self._level.ideal))
        return CongruenceSubgroup(self._ambient, widen(self._lattice), self._names, level)

    def _formula(self) -> Integer | None:
        if self._exponent == 1:
            return ZZ.one()
        return self._level and self._ring.congruence_index(self._level.kind, self._level.ideal)

    def _quick_index(self) -> Integer | None:
        return self._known_index or self._formula() or super()._quick_index()

    def _ring_lattice(self) -> SageMatrix | None:
        """The lattice, if it is an order."""
        return self._lattice if (self._one * self._to_lattice).denominator() == 1 else None

    def _is_plainly_in(self, other: DiscreteGroup) -> bool:
        if isinstance(other, CongruenceSubgroup) and other.ambient() is self._ambient:
            return bool((self._lattice * other._to_lattice).denominator() == 1)
        return super()._is_plainly_in(other)

    def _pulled_back(self, ambient: DiscreteGroup, rows: SageMatrix) -> CongruenceSubgroup:
        """Our part of another group, whose ring has the basis ``rows`` in our coordinates."""
        return part_in_lattice(ambient, rows * self._to_lattice, self)

    def _congruence_level(self) -> Integer | object:
        ring, order = self._ring, self._ring.order()
        if self._order_lattice is not None:
            return ZZ((self._order_lattice * self._to_lattice).denominator())
        if order is None:
            return self._exponent
        basis = basis_of(order)
        if self._level is not None:
            return shown_ideal(order, self._level.ideal)
        # The elements x for which every product of the ring with x and the order lies in J.
        scalars = ring.coordinates(map(ring.arithmetic.read, basis.elements))
        on_ring = [scalars * ring.right_matrix(b) * self._to_lattice for b in ring.basis]
        right = integral_solutions([column for m in on_ring for column in m.columns()]).inverse()
        lefts = (basis.matrix_of(y * x for x in basis.elements) * right for y in basis.elements)
        return shown_ideal(
            order, integral_solutions([column for m in lefts for column in m.columns()])
        )

    def _is_product(self) -> bool:
        """By strong approximation, the index is the product of those at the primes."""
        return self._ring.has_strong_approximation and not self._exponent.is_prime_power()

    def _index(self, max_index: object) -> Integer:
        if self._known_index is None:
            if (index := self._formula()) is not None:
                self._known_index = index
            elif self._is_product():
                powers = [p**e for p, e in self._exponent.factor()]
                self._known_index = prod(self._local_part(q)._index(max_index) for q in powers)
            else:
                self._known_index = ZZ(self._table(max_index).size)
        return self._known_index

    def _enumerate(self, max_index: object) -> list[list[int]]:
        limit = self._limit(max_index)
        is_cheap = self._known_index or self._formula() or self._is_product()
        if is_cheap and (index := self._index(max_index)) > limit:
            raise TooLargeError(
                f"the index is {index}, over the limit of {limit} cosets; "
                "gens(max_index=...) raises the limit"
            )
        return super()._enumerate(max_index)

    def _intersect(self, other: Subgroup) -> Subgroup | None:
        if not isinstance(other, CongruenceSubgroup):
            return None
        lattice = intersect_lattices(self._lattice, other._lattice)
        if lattice in (self._lattice, other._lattice):
            return self if lattice == self._lattice else other
        (text, formula), (other_text, other_formula) = self._names, other._names
        names = (f"{text} & {other_text}", rf"{formula} \cap {other_formula}")
        return CongruenceSubgroup(self._ambient, lattice, names)

    def _conjugate(self, element: Element) -> Subgroup:
        lattice = self._ring.conjugated(self._lattice, element.entries())
        if lattice == self._lattice:
            return self
        names = (f"Conjugate of {self._names[0]}", rf"({self._names[1]})^{{x}}")
        result = CongruenceSubgroup(self._ambient, lattice, names)
        result._known_index = self._known_index or self._formula()
        return result

    def _principal_level(self) -> int | None:
        """The level, if this is the principal congruence subgroup of an integer."""
        return int(self._exponent) if self._lattice.is_scalar() else None

    def _modulus(self) -> int:
        return self._principal_level() or 1

    def _known_mirrors(self) -> list[Vector] | None:
        # The ambient symmetries come from automorphisms of the ring, which keep an integer level.
        # Those that fix infinity also keep the triangular matrices.
        ambient = action_of(self._ambient)
        if self._principal_level():
            return list(ambient.mirrors())
        if self._level and self._level.integer() and ambient.space.infinity:
            return [
                r for r in ambient.mirrors() if not ambient.space.product(r, ambient.space.infinity)
            ]
        return None

    @cached_method
    def _simple_elements(self) -> list[Element]:
        # A unipotent element to the power of the exponent lies in the subgroup.
        simple = self._ambient._simple_elements()
        if self._ring.unipotents:
            divisors = self._exponent.divisors() if self._has_quick_keys else [self._exponent]
            return [next(g**d for d in divisors if self._has(g**d)) for g in simple]
        return super()._simple_elements()

    def _is_plainly_normal(self) -> bool:
        return bool(self._level and self._level.kind == PRINCIPAL) or self._lattice.is_scalar()

    def is_torsion_free(self, projective: bool = False) -> bool:
        r"""
        Whether only the identity has finite order, in the group or in its projective image.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: [VahlenGroup(1).gamma1(n).is_torsion_free() for n in (3, 4)]
            [False, True]
        """
        if flag(projective, "projective"):
            self._finite_scalars()
        # Minkowski: an integer matrix of finite order that is 1 modulo 3 or more is the identity.
        if self._lattice.change_ring(ZZ).gcd() >= 3:
            return True
        return super().is_torsion_free(projective)


def part_in_lattice(
    ambient: DiscreteGroup, coordinates: SageMatrix, other: DiscreteGroup
) -> CongruenceSubgroup:
    """Where ``coordinates`` are integers: those of the ring's basis in the lattice of ``other``."""
    lattice = integral_solutions([*coordinates.columns(), *matrix.identity(coordinates.nrows())])
    return CongruenceSubgroup(ambient, lattice, (f"Part of {other}", latex(other)))


def _load_congruence_subgroup(
    ambient: DiscreteGroup, lattice: Any, names: tuple[str, str], level: tuple[str, Matrix] | None
) -> CongruenceSubgroup:
    """Stored files name this function."""
    known = level and Level(level[0], hermite_basis(level[1]))
    return CongruenceSubgroup(ambient, hermite_basis(lattice), names, known)

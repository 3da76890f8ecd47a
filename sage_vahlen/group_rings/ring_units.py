r"""The group `U(\ZZ G)` as a Sage parent."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from itertools import islice
from typing import cast

import numpy as np
from sage.all import (
    QQ,
    ZZ,
    Hom,
    Parent,
    Rational,
    Sets,
    cached_method,
    latex,
    matrix,
    prod,
    vector,
)
from sage.categories.morphism import SetMorphism

from ..groups.discrete import DiscreteGroup
from ..linear.lattices import hermite_basis
from ..models.whole_group import ArithmeticGroup
from ..subgroups.congruence import CongruenceSubgroup
from ..support.errors import TooLargeError, VerificationError
from ..support.exact import flag
from ..support.kinds import Algebra, Document, Element, Given, Recipe, SageVector
from ..words.presentation import Presentation, PresentedGroup
from ..words.products import Factor, ProductPresentation
from . import cyclic_units
from .centre import central_presentation
from .component_units import euler_characteristic
from .descent import with_few_generators
from .finite_group import FiniteGroup, labelled_copy
from .finite_index import finite_index_units
from .group_ring import group_ring_of
from .infinite_index import has_infinite_index
from .ring_element import IntegralGroupRing, IntegralUnit, RingArithmetic
from .unit import Unit
from .wedderburn import DEFINITE, EXCEPTIONAL, FIELD, MATRICES, Component, components
from .whole_group import whole_presentation

MAX_GROUP_ORDER = 400
_METHODS = {
    FIELD: ("field", "Dirichlet's unit theorem"),
    DEFINITE: ("totally definite", "its norm-one group is finite"),
    MATRICES: ("not exceptional", "elementary units, by Vaserstein et al."),
}


def _table_row(component: Component) -> tuple[str, str, str]:
    if component.exceptional is None:
        kind, method = _METHODS[component.kind]
    else:
        kind = f"exceptional, type {component.exceptional.type()}"
        method = "a presentation, from a tiling"
    return component.name, kind, method + ("; a regulator" if component.unit_rank else "")


class _Glued(PresentedGroup):
    """The presentation as it is glued has shorter relators than the one with few generators."""

    def __init__(self, glued: Presentation, carry: Callable[[Presentation], Presentation]) -> None:
        self._glued, self._carry = glued, carry

    @cached_property
    def presentation(self) -> Presentation:
        return self._carry(with_few_generators(self._glued))

    @cached_property
    def enumeration_presentation(self) -> Presentation:
        return self._carry(self._glued)


class GroupRingUnitGroup(ArithmeticGroup):
    r"""
    The units of the integral group ring of a finite group, from :func:`unit_group`.

    :meth:`finite_index_gens` reaches further than :meth:`gens`, which all else rests on. The
    scalars of the projective group are 1 and -1, and a level is an integer.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: U = unit_group(DihedralGroup(4)); U
        Unit group of Z[D8], with the components
          4 x Q    field                 Dirichlet's unit theorem
          M_2(Q)   exceptional, type 1   a presentation, from a tiling
        sage: U.abelian_invariants(), U.subgroup(U.bicyclic_units()).index()
        ((2, 2, 2, 2, 2), 16)
        sage: TestSuite(U).run()
    """

    def __init__(
        self, group: Parent, generators: tuple[Given, ...], original: FiniteGroup | None = None
    ) -> None:
        """
        Sage's groups are equal whatever their ``generators``, and our numbering is not.

        If ``group`` replaces a group of GAP or a presented group, that is the ``original``.
        """
        self._original = original
        if (order := group.order()) > MAX_GROUP_ORDER:
            raise TooLargeError(f"the group has order {order}, over the limit of {MAX_GROUP_ORDER}")
        copy, label = labelled_copy(group)
        self._group, self._group_ring = group, group_ring_of(copy, tuple(copy.gens()))
        self._components = components(FiniteGroup(copy), self._group_ring)
        self._max_classes: object = None
        self._is_finite = not any(
            c.unit_rank or c.kind in (MATRICES, EXCEPTIONAL) for c in self._components
        )
        self.Element = IntegralUnit
        arithmetic = RingArithmetic(
            self._group_ring, group, list(map(label, self._group_ring.elements)), original
        )
        super().__init__(IntegralGroupRing(arithmetic), self._is_finite)
        if original is not None and isinstance(original.source, Parent):
            ring = original.source.algebra(ZZ)
            ring.register_conversion(SetMorphism(Hom(self, ring, Sets()), self._in_original_ring))

    def __reduce__(self) -> Recipe:
        # A group of GAP cannot be saved, and its permutations may differ in another session.
        return GroupRingUnitGroup, (self._group, tuple(self._group.gens()))

    def _source(self) -> Given:
        """Return the finite group as it was given."""
        return self._group if self._original is None else self._original.source

    def _in_original_ring(self, unit: IntegralUnit) -> Given:
        original = cast(FiniteGroup, self._original)
        terms = ((original.original(g), c) for g, c in unit.value())
        return original.source.algebra(ZZ).sum_of_terms(terms)

    def _is_same_whole_group(self, other: DiscreteGroup) -> bool:
        return isinstance(other, GroupRingUnitGroup) and self.__reduce__() == other.__reduce__()

    def _coerce_map_from_(self, other: Given) -> bool:
        if isinstance(other, GroupRingUnitGroup):
            return bool(self._group.has_coerce_map_from(other._group))
        return other is self._source() or self._group.has_coerce_map_from(other)

    @cached_method
    def _elements(self) -> Sequence[Element] | None:
        r"""If there are finitely many units, they are `\pm G`, by a theorem of Higman."""
        if not self._is_finite:
            return None
        basis = matrix.identity(self._group_ring.size)
        return [self._make(tuple(sign * row)) for sign in (1, -1) for row in basis]

    def _central_units(self) -> Sequence[Element]:
        if any(component.unit_rank for component in self._components):
            return self._central_presentation().generators
        # A central unit of finite order is trivial, by a theorem of Berman and Higman.
        trivial = map(self._make, map(tuple, matrix.identity(self._group_ring.size)))
        return [-self.one(), *filter(self._is_central, trivial)]

    def _is_central(self, element: Element) -> bool:
        coefficients = np.array(element.entries(), object)
        return bool((coefficients[self._group_ring.conjugations] == coefficients).all())

    @cached_method
    def _central_presentation(self) -> Presentation:
        central = central_presentation(self._components)
        return ProductPresentation([Factor(central, self._element, self._unit)])

    def _has_infinite_index_in_a_part(self, generators: Sequence[Element]) -> bool:
        # In an abelian group the exponents of the generators tell more, at the same cost.
        if self._ring.is_commutative:
            return False
        return has_infinite_index(self._components, list(map(self._unit, generators)))

    @cached_method
    def _title(self) -> str:
        name = str(self._group_ring.gap_group.StructureDescription())
        return f"Unit group of Z[{name}]"

    def __format__(self, specification: str) -> str:
        """Inside other text the table is left out."""
        return format(self._title(), specification)

    def _repr_(self) -> str:
        counts = Counter(map(_table_row, self._components))
        rows = [(f"{n} x {name}" if n > 1 else name, *rest) for (name, *rest), n in counts.items()]
        widths = [max(map(len, column)) for column in zip(*rows)]
        lines = ("  " + "   ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
        return "\n".join([f"{self._title()}, with the components", *lines])

    def _latex_(self) -> str:
        return rf"U(\Bold{{Z}}[{latex(self._group)}])"

    def _description(self) -> Document:
        return {"family": "group ring", "generators": list(map(str, self._group_ring.generators))}

    def _kernel(self) -> Sequence[Element]:
        return self._central_elements()

    def _euler_characteristic(self, group: DiscreteGroup, projective: bool) -> Rational:
        """The product of those of the components, times the index."""
        found = prod(map(euler_characteristic, self._components)) * group.index()
        scale = 2 if projective and -self.one() in group else 1
        return scale * found * self._whole()[1] if found else QQ.zero()

    def _from_vectors(self, vectors: Iterable[SageVector]) -> list[Element]:
        """Without repeats, and without 1."""
        rows = dict.fromkeys(tuple(map(ZZ, x)) for x in vectors if x != self._group_ring.one)
        return list(map(self._make, rows))

    def _element(self, unit: Given) -> Element:
        """It is multiplied with its inverse."""
        x, y = unit.vector(), (~unit).vector()
        if (
            x.denominator() * y.denominator() != 1
            or self._group_ring.multiply(x, y) != self._group_ring.one
        ):
            raise VerificationError("an element that was found is no unit of the group ring")
        return self._make(tuple(map(ZZ, x)))

    def _unit(self, element: Element) -> Given:
        return Unit.of(self._group_ring, vector(ZZ, element.entries()))

    @cached_method
    def _simple_elements(self) -> list[Element]:
        bicyclic = self._from_vectors(
            islice(cyclic_units.bicyclic_units(self._group_ring, True), 200)
        )
        return [*bicyclic[:2], *map(self, self._group.gens()), -self.one()]

    @cached_method
    def _whole(self) -> tuple[Presentation, int]:
        try:
            return whole_presentation(self._components, self._max_classes)
        except TooLargeError as error:
            raise TooLargeError(f"{error}. finite_index_gens() asks for less") from None

    @cached_method
    def _tiled(self) -> PresentedGroup:
        maps = self._element, self._unit
        return _Glued(self._whole()[0], lambda glued: ProductPresentation([Factor(glued, *maps)]))

    def group_ring(self) -> Algebra:
        r"""
        Sage's group ring. A group from GAP is replaced by a permutation group.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: unit_group(SL(2, 3)).group_ring()
            Algebra of Special Linear Group of degree 2 over Finite Field of size 3 over Integer...
        """
        return self._algebra

    @cached_method
    def finite_index_gens(self) -> tuple[Element, ...]:
        r"""
        Units that generate a subgroup of finite index, starting with -1 and the group's generators.

        No hypothesis such as GRH is used. A group out of reach raises :class:`TooLargeError`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: U = unit_group(AlternatingGroup(4))
            sage: units = U.finite_index_gens()
            sage: all(u.value() * (~u).value() == 1 for u in units), U.subgroup(units).index() < oo
            (True, True)
        """
        units = finite_index_units(self._group_ring, self._components, self._max_classes)
        return tuple(map(self._element, units))

    def bicyclic_units(self, both_types: bool = False) -> list[Element]:
        r"""
        The units `1 + (1 - h) g \tilde h` other than 1; `\tilde h` sums the powers of `h`.

        Those of the second type, `1 + \tilde h g (1 - h)`, are included if you ask.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: U = unit_group(SymmetricGroup(3))
            sage: [U.subgroup(U.bicyclic_units(both)).index() for both in (False, True)]
            [12, 4]
        """
        both_types = flag(both_types, "both_types")
        return self._from_vectors(cyclic_units.bicyclic_units(self._group_ring, both_types))

    def bass_units(self) -> list[Element]:
        r"""
        The units `(1 + g + \dots + g^{k-1})^m + (1 - k^m) \tilde g / |g|` of infinite order.

        Here `1 < k < |g| - 1`, and `m` is the multiplicative order of `k` modulo `|g|`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: U = unit_group(CyclicPermutationGroup(5))
            sage: U.subgroup(U.bass_units()).index()
            4
        """
        return self._from_vectors(cyclic_units.bass_units(self._group_ring))

    def normalized_units(self) -> DiscreteGroup:
        r"""
        The subgroup of the units of augmentation 1.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: V = unit_group(QuaternionGroup()).normalized_units()
            sage: V.index(), V.order()
            (2, 8)
        """
        # An augmentation is 1 or -1, and the two differ modulo 3.
        one, *others = matrix.identity(self._group_ring.size)
        lattice = hermite_basis([3 * one, *(g - one for g in others)])
        return CongruenceSubgroup(self, lattice, ("Units of augmentation 1", "V"))

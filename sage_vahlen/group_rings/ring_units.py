r"""
The group `U(\ZZ G)` as a Sage parent, which :func:`unit_group` returns for a finite group `G`.

The algebra `\QQ G` is a product of simple *components* `\QQ G e`, which ``wedderburn.py`` sorts
into kinds. The group `U(\ZZ G)` has finite index in the product of the unit groups `U(\ZZ G e)`.
``whole_group.py`` derives its presentation from theirs, which we call *gluing*. Unlike the other
groups of the package, it has no tiling of its own. A component is *exceptional* if no general
theorem gives its units up to finite index, as for `M_2(\QQ)`; they then come from a tiling.

A unit has two forms. The algorithms work with :class:`RationalUnit` objects, which carry their
inverses along and may lie anywhere in that product, with fractions as coefficients. Users get
*elements* of this parent, whose ``entries()`` are their integer coefficients, and each
:class:`RationalUnit` is checked when it is converted. Most private methods here answer questions of
the base classes; ``groups/hooks.py`` lists those.
"""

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
from ..support.kinds import Algebra, Document, Element, ElementMap, Given, Recipe, SageVector
from ..words.presentation import Presentation, PresentedGroup
from ..words.products import Factor, ProductPresentation
from . import cyclic_units
from .centre import central_presentation
from .component_units import euler_characteristic
from .descent import with_few_generators
from .finite_group import FiniteGroup, permutation_copy
from .finite_index import finite_index_units
from .group_ring import group_ring_of
from .infinite_index import has_infinite_index
from .ring_element import IntegralGroupRing, IntegralUnit, RingArithmetic
from .unit import RationalUnit
from .wedderburn import DEFINITE, FIELD, MATRICES, Component, components
from .whole_group import glued_presentation, presenter

#: Larger groups are refused, since the algorithms use dense matrices with a row for each element.
MAX_GROUP_ORDER = 400
#: The number of bicyclic units that are tried, to find two other than 1 for making random elements.
_BICYCLIC_TRIALS = 200
#: For each kind of component that is not exceptional, the last two columns of the printed table.
_METHODS = {
    FIELD: ("field", "Dirichlet's unit theorem"),
    DEFINITE: ("totally definite", "its norm-one group is finite"),
    MATRICES: ("not exceptional", "elementary units, by Vaserstein et al."),
}


def _table_row(component: Component) -> tuple[str, str, str]:
    """Return the name of a component, its kind, and how its units are found, for printing."""
    if component.exceptional is None:
        kind, method = _METHODS[component.kind]
    else:
        kind = f"exceptional, type {component.exceptional.type()}"
        is_quaternions = component.is_division_algebra() and component.degree == 2
        method = (
            "the DAFC, or a presentation" if is_quaternions else "a presentation, from a tiling"
        )
    return component.name, kind, method + ("; a regulator" if component.unit_rank else "")


class _GluedGroup(PresentedGroup):
    r"""
    The two presentations of `U(\ZZ G)` that its subgroups ask for.

    Both come from ``glued``, the presentation by :class:`RationalUnit` objects that gluing gives.
    The function ``carry`` turns such a presentation into one by the elements of the parent.
    """

    def __init__(self, glued: Presentation, carry: Callable[[Presentation], Presentation]) -> None:
        self._glued = glued
        self._carry = carry

    @cached_property
    def presentation(self) -> Presentation:
        """The presentation that users get, which is simplified to have few generators."""
        return self._carry(with_few_generators(self._glued))

    @cached_property
    def enumeration_presentation(self) -> Presentation:
        """
        The presentation for enumerating cosets. It is not simplified, so its relators are short.
        """
        return self._carry(self._glued)


class GroupRingUnitGroup(ArithmeticGroup):
    r"""
    The units of the integral group ring of a finite group, from :func:`unit_group`.

    Presentations, words and indices need ``gens()``, which generate the whole group. The method
    :meth:`finite_index_gens` asks for less, and works for larger groups. The projective group is
    the quotient by 1 and -1, and the level of a congruence subgroup is an integer.

    The group prints a table of the simple components of `\QQ G`, with how their units are found.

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
        Find the simple components of the algebra of a Sage ``group``.

        The ``generators`` are only a key for Sage's cache of parents: Sage's groups are equal
        whatever their generators, but the numbering of the elements depends on them. If ``group``
        replaces a group of GAP or a presented group, then that is the ``original``.
        """
        if (order := group.order()) > MAX_GROUP_ORDER:
            raise TooLargeError(f"the group has order {order}, over the limit of {MAX_GROUP_ORDER}")
        self._group = group
        self._original = original
        # The algorithms need permutations. ``label`` takes one back to its element of ``group``.
        copy, label = permutation_copy(group)
        self._group_ring = group_ring_of(copy, tuple(copy.gens()))
        self._components = components(FiniteGroup(copy), self._group_ring)
        #: The limit on the estimated number of orbits of tiles for a component, as the user last
        #: gave it to :func:`unit_group`, or ``None`` for the default.
        self._max_classes: object = None
        # The units of a component are infinite if those of its centre, or those of norm 1, are.
        self._is_finite = not any(
            c.unit_rank or c.has_infinite_norm_one_group for c in self._components
        )
        self.Element = IntegralUnit
        arithmetic = RingArithmetic(
            self._group_ring, group, list(map(label, self._group_ring.elements)), original
        )
        super().__init__(IntegralGroupRing(arithmetic), self._is_finite)
        # Let Sage convert units into the group ring of the group that the user gave.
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
        """Return a unit as an element of the group ring of the Sage group that was given."""
        original = cast(FiniteGroup, self._original)
        terms = ((original.original(g), c) for g, c in unit.value())
        return original.source.algebra(ZZ).sum_of_terms(terms)

    def _is_same_whole_group(self, other: DiscreteGroup) -> bool:
        """Return whether ``other`` is this group too. Loading a file can make a second object."""
        return isinstance(other, GroupRingUnitGroup) and self.__reduce__() == other.__reduce__()

    def _coerce_map_from_(self, other: Given) -> bool:
        if isinstance(other, GroupRingUnitGroup):
            return bool(self._group.has_coerce_map_from(other._group))
        return other is self._source() or self._group.has_coerce_map_from(other)

    @cached_method
    def _elements(self) -> Sequence[Element] | None:
        r"""
        Return ``None`` if the group is infinite. Otherwise it is `\pm G` (Higman); list that.
        """
        if not self._is_finite:
            return None
        return [*self._group_elements(), *(-g for g in self._group_elements())]

    def _group_elements(self) -> list[Element]:
        """Return the elements of `G` as units, the identity first."""
        return list(map(self._make, self._ring.basis))

    def _central_units(self) -> Sequence[Element]:
        """Return generators of the centre."""
        if any(component.unit_rank for component in self._components):
            return self._central_presentation().generators
        # A central unit of finite order is trivial, by a theorem of Berman and Higman.
        return [-self.one(), *filter(self._is_central, self._group_elements())]

    def _is_central(self, element: Element) -> bool:
        """Return whether conjugation by each element of `G` keeps the coefficients."""
        coefficients = np.array(element.entries(), object)
        # ``conjugations[g, h]`` is the position of g^-1 h g, so each row is one conjugate.
        return bool((coefficients[self._group_ring.conjugations] == coefficients).all())

    @cached_method
    def _central_presentation(self) -> Presentation:
        """Return the centre of this group, presented as a product of cyclic groups."""
        return self._carry(central_presentation(self._components))

    def _has_infinite_index_in_a_part(self, generators: Sequence[Element]) -> bool:
        """Return ``True`` if quick tests show an infinite index. ``False`` proves nothing."""
        # In an abelian group the caller decides this from the exponents of the generators, at the
        # same cost.
        if self._ring.is_commutative:
            return False
        return has_infinite_index(self._components, list(map(self._unit, generators)))

    @cached_method
    def _title(self) -> str:
        return f"Unit group of Z[{self._group_ring.gap_group.StructureDescription()}]"

    def __format__(self, specification: str) -> str:
        """Leave out the table of components when the group is named inside other text."""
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
        """Return the JSON object that names this group in files."""
        return {"family": "group ring", "generators": list(map(str, self._group_ring.generators))}

    def _kernel(self) -> Sequence[Element]:
        """Return 1 and -1, by which the projective group is the quotient."""
        return self._central_elements()

    def _euler_characteristic(self, group: DiscreteGroup, projective: bool) -> Rational:
        r"""
        Return the Euler characteristic of a subgroup ``group``, modulo `\pm 1` if ``projective``.

        It is that of `\prod U(\ZZ G e)`, times the index of ``group`` in this product.
        """
        found = prod(map(euler_characteristic, self._components)) * group.index()
        scale = 2 if projective and -self.one() in group else 1
        # The last factor is the index of U(ZG) in the product. It is costly, and not needed for 0.
        return scale * found * self._whole()[1] if found else QQ.zero()

    def _from_vectors(self, vectors: Iterable[SageVector]) -> list[Element]:
        """Return the distinct units other than 1 that have these coefficients."""
        rows = dict.fromkeys(tuple(map(ZZ, x)) for x in vectors if x != self._group_ring.one)
        return list(map(self._make, rows))

    def _element(self, unit: RationalUnit | Element) -> Element:
        r"""
        Return the element for a :class:`RationalUnit`, after checking that it is a unit of `\ZZ G`.
        """
        ring = self._group_ring
        x, y = (cast(RationalUnit, u).vector() for u in (unit, ~unit))
        if x.denominator() * y.denominator() != 1 or ring.multiply(x, y) != ring.one:
            raise VerificationError("an element that was found is no unit of the group ring")
        return self._make(tuple(map(ZZ, x)))

    def _unit(self, element: Element) -> RationalUnit:
        """Return the :class:`RationalUnit` for an element."""
        return RationalUnit.of(self._group_ring, vector(ZZ, element.entries()))

    def _carry(self, presentation: Presentation) -> Presentation:
        """
        Turn a presentation by :class:`RationalUnit` objects into one by the elements of this group.
        """
        # A product with one factor is that factor, seen through the two conversions.
        project = cast(ElementMap, self._unit)
        return ProductPresentation([Factor(presentation, self._element, project)])

    @cached_method
    def _simple_elements(self) -> list[Element]:
        """Return a few units that are quick to find. Random elements are products of these."""
        bicyclic = islice(
            cyclic_units.bicyclic_units(self._group_ring, both_types=True), _BICYCLIC_TRIALS
        )
        return [*self._from_vectors(bicyclic)[:2], *map(self, self._group.gens()), -self.one()]

    @cached_method
    def _whole(self) -> tuple[Presentation, int]:
        r"""
        Return a presentation by :class:`RationalUnit` objects, and the index in `\prod U(\ZZ G e)`.
        """
        try:
            presenters = [presenter(c, self._max_classes) for c in self._components]
            return glued_presentation(self._components, presenters)
        except TooLargeError as error:
            raise TooLargeError(f"{error}. finite_index_gens() asks for less") from None

    @cached_method
    def _tiled(self) -> PresentedGroup:
        """Return the source of the presentations. For other groups that is a tiling."""
        return _GluedGroup(self._whole()[0], self._carry)

    def group_ring(self) -> Algebra:
        r"""
        Return Sage's group ring `\ZZ G`, in which the values of the units lie.

        OUTPUT: a group algebra over the integers. A presented group or a group of GAP is replaced
        by an isomorphic permutation group.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: unit_group(SL(2, 3)).group_ring()
            Algebra of Special Linear Group of degree 2 over Finite Field of size 3 over Integer...
        """
        return self._algebra

    @cached_method
    def finite_index_gens(self) -> tuple[Element, ...]:
        r"""
        Return units that generate a subgroup of finite index.

        OUTPUT: a tuple of units, which starts with -1 and generators of `G`. No hypothesis such as
        GRH is used. A group that is out of reach raises :class:`TooLargeError`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: U = unit_group(AlternatingGroup(4))
            sage: units = U.finite_index_gens()
            sage: all(u.value() * (~u).value() == 1 for u in units), U.subgroup(units).index() < oo
            (True, True)

        ALGORITHM: Units of cyclic subrings cover the centre, and unipotent units cover the
        components that are not exceptional. In an exceptional component, generators come from a
        tiling and are lifted to `\ZZ G`. The manual has the proof.

        REFERENCES:

        - E. Jespers and Á. del Río, *Group Ring Groups*, volume 1
        """
        units = finite_index_units(self._group_ring, self._components, self._max_classes)
        return tuple(map(self._element, units))

    def bicyclic_units(self, both_types: bool = False) -> list[Element]:
        r"""
        Return the bicyclic units `1 + (1 - h) g \tilde h` other than 1.

        Here `g` and `h` run through `G`, and `\tilde h` is the sum of the powers of `h`.

        INPUT:

        - ``both_types`` -- (default: ``False``) whether to include the units
          `1 + \tilde h g (1 - h)` too

        OUTPUT: a list of distinct units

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
        Return the Bass units of infinite order.

        They are `(1 + g + \dots + g^{k-1})^m + (1 - k^m) \tilde g / n`. Here `g` is an element of
        `G` of order `n`, and `\tilde g` is the sum of its powers. The integer `k` is prime to `n`
        with `1 < k < n - 1`, and `m` is its multiplicative order modulo `n`.

        OUTPUT: a list of distinct units

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: U = unit_group(CyclicPermutationGroup(5))
            sage: U.subgroup(U.bass_units()).index()
            4
        """
        return self._from_vectors(cyclic_units.bass_units(self._group_ring))

    def normalized_units(self) -> DiscreteGroup:
        r"""
        Return the subgroup of the units whose coefficients have the sum 1.

        OUTPUT: a subgroup of index 2. The whole group is its direct product with `\pm 1`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: V = unit_group(QuaternionGroup()).normalized_units()
            sage: V.index(), V.order()
            (2, 8)
        """
        # An augmentation is 1 or -1, and the two differ modulo 3. So these are the units that are 1
        # modulo the ideal of the elements whose augmentation is a multiple of 3.
        one, *others = matrix.identity(self._group_ring.size)
        lattice = hermite_basis([3 * one, *(g - one for g in others)])
        return CongruenceSubgroup(self, lattice, ("Units of augmentation 1", "V"))

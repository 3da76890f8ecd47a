"""One exceptional component: its matrices, its order, and the way back to the group ring."""

from __future__ import annotations

from functools import cached_property
from itertools import count
from typing import Any, NamedTuple

from sage.all import QQ, ZZ, Integer, SageObject, Zmod, cached_method, latex, libgap, matrix, vector

from ..algebra import matrices
from ..algebra.matrices import Entries
from ..algebra.names import field_name
from ..algebra.orders.given_order import order_generators
from ..algebra.orders.matrix_order import flat_coordinates, from_flat_coordinates
from ..algebra.quaternion.matrices import QuaternionMatrixRing
from ..algebra.scalars import convert, is_quaternion_algebra
from ..groups.discrete import DiscreteGroup
from ..linear.lattices import hermite_basis
from ..support.errors import VerificationError
from ..support.kinds import Algebra, Recipe, SageMatrix
from ..support.progress import Progress
from ..units.norm_one import NormOneGroup, given_units
from ..units.suborders import norm_one_part
from .finite_group import FiniteGroup
from .group_ring import group_ring_of
from .group_spelling import GroupSpelling, component_units
from .simple_algebra import SimpleAlgebra
from .splitting import Realisation, as_matrices, as_quaternions, rank_one_idempotent


class DivisionAlgebra(NamedTuple):
    r"""
    A division algebra of degree above 2, for which Sage has no class.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: C, = exceptional_components((63, 1))  # optional - gap_package_wedderga
        sage: C.division_algebra().degree  # optional - gap_package_wedderga
        3
    """

    centre: Algebra
    degree: int


class GroupRingUnit(NamedTuple):
    r"""
    A ``unit`` of the integral group ring with its ``inverse``, from a power ``exponent``.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: component, = exceptional_components(SymmetricGroup(3))
        sage: lift = component.lift_to_unit(component.norm_one_group().gen(0))
        sage: lift.unit * lift.inverse == 1
        True
    """

    exponent: Integer
    unit: Any
    inverse: Any


class ExceptionalComponent(SageObject):
    r"""
    An exceptional component `\QQ G e`.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: component, = exceptional_components((32, 50)); component
        Exceptional component M_2((-1,-1/Q)) of type 3
        sage: H = component.norm_one_group()
        sage: g = next(g for g in H.gens() if g.order() == oo)
        sage: lift = component.lift_to_unit(g)
        sage: lift.unit.parent().base_ring(), lift.unit * lift.inverse == 1, len(lift.unit) > 1
        (Integer Ring, True, True)
    """

    def __init__(
        self, algebra: SimpleAlgebra, kind: int, is_faithful: bool, base_field: Algebra
    ) -> None:
        self._algebra, self._kind, self._is_faithful = algebra, kind, is_faithful
        self._group, self._base_field = algebra.group.sage, base_field

    def __reduce__(self) -> Recipe:
        facts = (self._kind, self._is_faithful, self._base_field)
        return _load_component, (self._group, self._algebra.stored_character(), *facts)

    def name(self) -> str:
        r"""
        The algebra, as short text.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: exceptional_components((16, 6))[0].name()
            'M_2(Q(sqrt(-1)))'
        """
        division, name = self.division_algebra(), field_name(self._algebra.centre)
        if isinstance(division, DivisionAlgebra) or self._algebra.centre.degree() > 2:
            return f"division algebra of degree {self._algebra.degree} over {name}"
        if is_quaternion_algebra(division):
            name = "({},{}/{})".format(*division.invariants(), name)
        return name if self._kind == 4 else f"M_2({name})"

    def _repr_(self) -> str:
        return f"Exceptional component {self.name()} of type {self._kind}"

    def _latex_(self) -> str:
        division, centre = self.division_algebra(), latex(self._algebra.centre)
        if isinstance(division, DivisionAlgebra):
            return rf"D_{{{division.degree}}} / {centre}"
        if is_quaternion_algebra(division):
            x, y = map(latex, division.invariants())
            centre = rf"\left(\frac{{{x}, {y}}}{{{centre}}}\right)"
        return centre if self._kind == 4 else rf"M_2({centre})"

    @cached_property
    def _realisation(self) -> Realisation:
        idempotent = None if self._kind == 4 else rank_one_idempotent(self._algebra)
        return (
            as_quaternions(self._algebra)
            if idempotent is None
            else as_matrices(self._algebra, idempotent)
        )

    def _require_in_scope(self) -> None:
        algebra = self._algebra
        if algebra.degree > 2 and self._kind == 4:
            raise NotImplementedError(
                f"the component is a division algebra of degree {algebra.degree}, for which Sage "
                "has no class; the values of unit_group(component) lie in the group algebra"
            )

    def _multiply(self, left: Entries, right: Entries) -> Entries:
        return (left[0] * right[0],) if self._kind == 4 else matrices.multiply(left, right)

    def _read(self, x: object) -> Entries:
        division = self._realisation[0]
        if self._kind == 4:
            return (convert(division, x.value() if hasattr(x, "value") else x),)
        return matrices.read_entries(division, x)

    def _show(self, entries: Entries) -> Any:
        division = self._realisation[0]
        if self._kind == 4:
            return entries[0]
        return (
            QuaternionMatrixRing(division)(entries)
            if self._kind == 3
            else matrix(division, 2, entries)
        )

    @cached_property
    def _images(self) -> dict[Any, Entries]:
        """The representation on all of the group, checked to be a homomorphism."""
        self._require_in_scope()
        steps = [(g, self._realisation[1](self._algebra.image(g))) for g in self._group.gens()]
        images = {self._group.one(): self._read(1)}
        pending = [self._group.one()]
        for element in pending:
            for generator, step in steps:
                product, image = element * generator, self._multiply(images[element], step)
                if product not in images:
                    pending.append(product)
                if images.setdefault(product, image) != image:
                    raise VerificationError("the representation is not a homomorphism")
        return images

    @cached_property
    def _order_basis(self) -> list[Entries]:
        scalars = [1] if self._base_field is QQ else self._base_field.integral_basis()
        rows = {
            tuple(flat_coordinates(s * x for x in m))
            for m in self._images.values()
            for s in scalars
        }
        size = 1 if self._kind == 4 else 4
        return [
            from_flat_coordinates(self._realisation[0], size, row)
            for row in hermite_basis(list(rows))
        ]

    def _coefficients(self, entries: Entries) -> dict[Any, Any]:
        """Fourier inversion."""
        scale = QQ(self._algebra.degree) / len(self._images)
        found = {}
        for g, image in self._images.items():
            product = self._multiply(image, entries)
            trace = product[0] if self._kind == 4 else product[0] + product[3]
            trace = trace.reduced_trace() if self._kind >= 3 else trace
            found[~g] = scale * (trace.trace() if self._base_field is QQ else trace)
        return found

    def unit_group(self, algorithm: str | None = None, max_classes: object = None) -> DiscreteGroup:
        r"""
        All the units of :meth:`order`. The arguments are those of :func:`unit_group`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: exceptional_components(SymmetricGroup(3))[0].unit_group().index()
            4
        """
        if self._kind < 4 or self._base_field is not QQ:
            return given_units(*order_generators(self.order()), algorithm, max_classes)
        group, generators = self._group, tuple(self._group.gens())
        idempotent = group_ring_of(group, generators).idempotent(self._algebra.gap_character)
        images = tuple(map(self.representation, generators)) if self._algebra.degree == 2 else ()
        spelling = GroupSpelling(group, generators, tuple(idempotent), images)
        return component_units(spelling, hermite_basis(spelling.images), algorithm, max_classes)

    def type(self) -> Integer:
        r"""
        The type, from 1 to 4.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: [c.type() for c in exceptional_components(SL(2, 3))]
            [2]
        """
        return ZZ(self._kind)

    def division_algebra(self) -> Any:
        r"""
        The field or the quaternion algebra `D` of a component `M_2(D)` or `D`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: exceptional_components((48, 18))[-1].division_algebra()
            Quaternion Algebra (-1, -3) with base ring Rational Field
        """
        if self._kind == 4 and self._algebra.degree > 2:
            return DivisionAlgebra(self._algebra.centre, self._algebra.degree)
        return self._algebra.centre if self._kind <= 2 else self._realisation[0]

    def is_faithful(self) -> bool:
        r"""
        Whether the group embeds in the component.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: [c.is_faithful() for c in exceptional_components(SymmetricGroup(4))]
            [False]
        """
        return self._is_faithful

    def group(self) -> Any:
        r"""
        The finite group, as the permutation group whose algebra the units lie in.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: exceptional_components((32, 50))[0].group().order()
            32
        """
        return self._group

    def representation(self, element: Any) -> Any:
        r"""
        The matrix of an element of the group, or of its group algebra.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = DihedralGroup(4)
            sage: component, = exceptional_components(G)
            sage: component.representation(G.gen(0))^2
            [-1  0]
            [ 0 -1]
        """
        if not hasattr(element, "monomial_coefficients"):
            return self._show(self._images[self._algebra.group.element(element)])
        terms = [(self._images[g], c) for g, c in element.monomial_coefficients().items()]
        zero = self._read(0)
        return self._show(tuple(sum((m[k] * c for m, c in terms), x) for k, x in enumerate(zero)))

    def order(self) -> list[Any]:
        r"""
        A basis over the integers of the order `\ZZ G e`, the image of the integral group ring.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: len(exceptional_components((32, 50))[0].order())
            16
        """
        return list(map(self._show, self._order_basis))

    @cached_method
    def norm_one_group(self) -> DiscreteGroup:
        r"""
        The elements of reduced norm 1 of :meth:`order`.

        For a division algebra it comes from Voronoi's method, unless it acts on hyperbolic space.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: H = exceptional_components(SymmetricGroup(3))[0].norm_one_group()
            sage: H.index(), H.signature()
            (4, (0, (3,), 2))
        """
        if self._kind < 4 or self._base_field is not QQ:
            return NormOneGroup(self.order())
        return norm_one_part(self.unit_group())

    def to_group_algebra(self, element: Any) -> Any:
        r"""
        The element of `\QQ G e` with a given matrix. The matrix 1 gives the idempotent `e`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: exceptional_components(SymmetricGroup(3))[0].to_group_algebra(1)
            2/3*() - 1/3*(1,2,3) - 1/3*(1,3,2)
        """
        self._require_in_scope()
        coefficients = self._coefficients(self._read(element))
        return self._group.algebra(self._base_field).sum_of_terms(
            (g, c) for g, c in coefficients.items() if c
        )

    @cached_property
    def _to_group_ring(self) -> SageMatrix:
        """From the order's coordinates to those of the group ring, times the order of the group."""
        field = self._base_field
        to_integral = (
            1 if field is QQ else matrix([x.list() for x in field.integral_basis()]).inverse()
        )
        rows = [
            [c for x in self._coefficients(m).values() for c in vector(QQ, x.list()) * to_integral]
            for m in self._order_basis
        ]
        return (matrix(rows) * len(self._images)).change_ring(Zmod(len(self._images)))

    def _least_exponent(self, entries: Entries) -> Integer:
        """The order of the group times `\\ZZ G e` lies in `\\ZZ G`, so residues decide."""
        ring, basis = Zmod(len(self._images)), self._order_basis
        to_order = matrix(QQ, [flat_coordinates(m) for m in basis]).inverse()
        step = (
            matrix([flat_coordinates(self._multiply(m, entries)) for m in basis]) * to_order
        ).change_ring(ring)
        one = power = (vector(flat_coordinates(self._read(1))) * to_order).change_ring(ring)
        progress = Progress("powers tried")
        for exponent in count(1):
            progress(exponent)
            power = power * step
            if not (power - one) * self._to_group_ring:
                break
        return ZZ(exponent)

    def lift_to_unit(self, element: Any) -> GroupRingUnit:
        r"""
        The least power of an element of :meth:`norm_one_group` that lifts to a unit of `\ZZ G`.

        The unit is that power in this component and 1 in all others. It is multiplied with its
        inverse in Sage's group algebra before it is returned.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: component, = exceptional_components(DihedralGroup(4))
            sage: g = component.norm_one_group().cusps()[0].translations()[0]
            sage: lift = component.lift_to_unit(g)
            sage: component.representation(lift.unit) == (g^lift.exponent).matrix()
            True
        """
        element = self.norm_one_group()(element)
        exponent = self._least_exponent(self._read(element))
        ring = self._group.algebra(
            ZZ if self._base_field is QQ else self._base_field.maximal_order()
        )
        rest = 1 - self.to_group_algebra(1)
        unit, inverse = (
            ring.sum_of_terms(
                (g, ring.base_ring()(c)) for g, c in rest + self.to_group_algebra(element**e)
            )
            for e in (exponent, -exponent)
        )
        if unit * inverse != ring.one():
            raise VerificationError("the lift is not a unit of the group ring")
        return GroupRingUnit(exponent, unit, inverse)


def _load_component(
    source: object, values: list[tuple[Any, Any]], kind: int, is_faithful: bool, base_field: Algebra
) -> ExceptionalComponent:
    """Stored files name this function."""
    group = FiniteGroup(source)
    pairs = [(libgap(g), libgap(value)) for g, value in values]
    character = next(x for x in group.gap.Irr() if all(g**x == value for g, value in pairs))
    algebra = SimpleAlgebra(group, character, base_field)
    return ExceptionalComponent(algebra, kind, is_faithful, base_field)

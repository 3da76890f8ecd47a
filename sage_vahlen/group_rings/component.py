r"""
One exceptional component, as :func:`exceptional_components` hands it to users.

A simple component `\QQ G e` of the algebra of a finite group `G` is *exceptional* if it has one of
four types, which the code calls its ``kind``: (1) `M_2(\QQ)`, (2) `M_2` of an imaginary quadratic
field, (3) `M_2` of a definite quaternion algebra over `\QQ`, or (4) a division algebra that is
neither a field nor a totally definite quaternion algebra. In the other rings of matrices, the
unipotent units `1 + x` with `x^2 = 0` generate a subgroup of finite index in the units of reduced
norm 1. In an exceptional component they may not, so its units must be computed.

``classification.py`` makes these objects, and ``representation.py`` computes their matrices when
those are first needed. The groups of units come from ``units/``, which finds them from a Dirichlet
domain or by Voronoi's method. The latter lists *perfect forms*, whose number measures its work.
"""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

from sage.all import QQ, ZZ, Integer, Parent, SageObject, cached_method, latex, libgap
from sage.groups.perm_gps.constructor import PermutationGroupElement
from sage.structure.element import RingElement

from ..algebra.names import field_name
from ..algebra.orders.given_order import order_generators
from ..algebra.orders.order import Order, span
from ..algebra.scalars import is_quaternion_algebra
from ..groups.discrete import DiscreteGroup
from ..support.errors import TooLargeError, VerificationError
from ..support.kinds import Algebra, Given, Recipe, Scalar
from ..units.norm_one import NormOneGroup, norm_one_part
from ..units.unit_choice import given_units
from ..units.untiled import UntiledUnitGroup
from .component_with_basis import ComponentWithBasis, component_units
from .finite_group import FiniteGroup
from .group_ring import group_ring_of, is_in_group_algebra
from .representation import ComponentRepresentation
from .simple_algebra import SimpleAlgebra


class DivisionAlgebra(NamedTuple):
    r"""
    The ``centre`` and the ``degree`` of a division algebra of degree above 2.

    Sage has no class for such an algebra. Its dimension over the centre is the degree squared.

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
    The result of :meth:`ExceptionalComponent.lift_to_unit`.

    The ``unit`` and its ``inverse`` are elements of Sage's integral group ring. In the component,
    the unit is the given element to the power ``exponent``.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: component, = exceptional_components(SymmetricGroup(3))
        sage: lift = component.lift_to_unit(component.norm_one_group().gen(0))
        sage: lift.unit * lift.inverse == 1
        True
    """

    exponent: Integer
    unit: RingElement
    inverse: RingElement


class ExceptionalComponent(SageObject):
    r"""
    An exceptional simple component `\QQ G e` of the algebra of a finite group `G`.

    Here `e` is a primitive central idempotent. See :func:`exceptional_components` for the four
    types. If that was given a ``base_field``, read it and its integers for `\QQ` and `\ZZ` below.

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
        #: The component as its character gives it: its centre, its degree and the group.
        self._algebra = algebra
        self._kind = kind
        self._is_faithful = is_faithful
        self._base_field = base_field
        self._group = algebra.group.sage

    def __reduce__(self) -> Recipe:
        facts = (self._kind, self._is_faithful, self._base_field)
        return _load_component, (self._group, self._algebra.stored_character(), *facts)

    @cached_property
    def _matrices(self) -> ComponentRepresentation:
        """
        The map from `G` to matrices or quaternions, and its inverse on the component.

        It holds an element as a tuple of entries. Its ``read`` makes such a tuple, and its
        ``value`` turns one into the matrix or quaternion that users see. Its ``images`` maps each
        element of `G` to its tuple.
        """
        return ComponentRepresentation(self._algebra, self._kind, self._base_field)

    def name(self) -> str:
        r"""
        Return the algebra as short text.

        OUTPUT: a string, in which ``(a,b/K)`` is the quaternion algebra over `K` with `i^2 = a` and
        `j^2 = b`

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: exceptional_components((16, 6))[0].name()
            'M_2(Q(sqrt(-1)))'
        """
        division = self.division_algebra()
        name = field_name(self._algebra.centre)
        if isinstance(division, DivisionAlgebra) or self._algebra.centre.degree() > 2:
            return f"division algebra of degree {self._algebra.degree} over {name}"
        if is_quaternion_algebra(division):
            name = "({},{}/{})".format(*division.invariants(), name)
        return name if self._kind == 4 else f"M_2({name})"

    def _repr_(self) -> str:
        return f"Exceptional component {self.name()} of type {self._kind}"

    def _latex_(self) -> str:
        division = self.division_algebra()
        name = latex(self._algebra.centre)
        if isinstance(division, DivisionAlgebra):
            return rf"D_{{{division.degree}}} / {name}"
        if is_quaternion_algebra(division):
            a, b = map(latex, division.invariants())
            name = rf"\left(\frac{{{a}, {b}}}{{{name}}}\right)"
        return name if self._kind == 4 else rf"M_2({name})"

    def type(self) -> Integer:
        r"""
        Return the type of the component.

        OUTPUT: an integer from 1 to 4, as :func:`exceptional_components` defines it

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: [c.type() for c in exceptional_components(SL(2, 3))]
            [2]
        """
        return ZZ(self._kind)

    def division_algebra(self) -> Algebra | DivisionAlgebra:
        r"""
        Return the division algebra `D` of a component `M_2(D)` or `D`.

        OUTPUT: a field or a quaternion algebra, or a :class:`DivisionAlgebra` if the degree of `D`
        is above 2

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: exceptional_components((48, 18))[-1].division_algebra()
            Quaternion Algebra (-1, -3) with base ring Rational Field
        """
        if self._kind == 4 and self._algebra.degree > 2:
            return DivisionAlgebra(self._algebra.centre, self._algebra.degree)
        return self._algebra.centre if self._kind <= 2 else self._matrices.division_algebra

    def is_faithful(self) -> bool:
        r"""
        Return whether the group embeds in the component.

        OUTPUT: a boolean

        EXAMPLES:

        The component `M_2(\QQ)` of `S_4` comes from its quotient `S_3`::

            sage: from sage_vahlen import *
            sage: [c.is_faithful() for c in exceptional_components(SymmetricGroup(4))]
            [False]
        """
        return self._is_faithful

    def group(self) -> Parent:
        r"""
        Return the finite group `G`.

        OUTPUT: a permutation group, isomorphic to the group that was given. The results of
        :meth:`to_group_algebra` and :meth:`lift_to_unit` lie in its group algebra.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: exceptional_components((32, 50))[0].group().order()
            32
        """
        return self._group

    def representation(self, element: Given) -> RingElement:
        r"""
        Return the image in the component of an element of the group or of its algebra.

        INPUT:

        - ``element`` -- an element of :meth:`group`, of its group algebra, or of the group as it
          was given

        OUTPUT: a two by two matrix over :meth:`division_algebra`, or a quaternion for type 4. A
        division algebra of degree above 2 raises ``NotImplementedError``.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = DihedralGroup(4)
            sage: component, = exceptional_components(G)
            sage: component.representation(G.gen(0))^2
            [-1  0]
            [ 0 -1]
        """
        matrices = self._matrices
        if not is_in_group_algebra(element):
            return matrices.value(matrices.images[self._algebra.group.element(element)])
        total = matrices.read(0)
        for g, c in element.monomial_coefficients().items():
            total = tuple(x + y * c for x, y in zip(total, matrices.images[g]))
        return matrices.value(total)

    def to_group_algebra(self, element: object) -> RingElement:
        r"""
        Return the element of `\QQ G e` that has a given :meth:`representation`.

        INPUT:

        - ``element`` -- a matrix, or a quaternion for type 4; a number; or an element of
          :meth:`unit_group` or of :meth:`norm_one_group`

        OUTPUT: an element of the rational group algebra of :meth:`group`

        EXAMPLES:

        The identity matrix gives the idempotent `e`::

            sage: from sage_vahlen import *
            sage: exceptional_components(SymmetricGroup(3))[0].to_group_algebra(1)
            2/3*() - 1/3*(1,2,3) - 1/3*(1,3,2)
        """
        coefficients = self._matrices.coefficients(self._matrices.read(element))
        return self._group.algebra(self._base_field).sum_of_terms(
            (g, c) for g, c in coefficients.items() if c
        )

    def order(self) -> list[RingElement]:
        r"""
        Return the order `\ZZ G e`, which is the image of the integral group ring.

        OUTPUT: a basis over the integers, as a list of values of :meth:`representation`

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: len(exceptional_components((32, 50))[0].order())
            16
        """
        return list(map(self._matrices.value, self._matrices.order_basis))

    def unit_group(self, algorithm: str | None = None, max_classes: object = None) -> DiscreteGroup:
        r"""
        Return the group of all the units of :meth:`order`.

        INPUT:

        - ``algorithm`` -- ``"dirichlet"``, the default on hyperbolic space, or ``"voronoi"``
        - ``max_classes`` -- (optional) raises the limit on the estimated number of perfect forms

        OUTPUT: a group as from :func:`unit_group`. It may be a subgroup of the units of a larger
        order, and then ``index()`` is its index in those.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: exceptional_components(SymmetricGroup(3))[0].unit_group().index()
            4
        """
        if self._kind < 4 or self._base_field is not QQ:
            # ``order_generators`` finds the algebra of the basis, and converts the basis into it.
            return given_units(*order_generators(self.order()), algorithm, max_classes)
        # A division algebra is handled inside the group algebra, where the automorphisms of G give
        # symmetries that shorten Voronoi's method.
        generators = tuple(self._group.gens())
        idempotent = group_ring_of(self._group, generators).idempotent(self._algebra.gap_character)
        images = tuple(map(self.representation, generators)) if self._algebra.degree == 2 else ()
        rational_algebra = ComponentWithBasis(self._group, generators, tuple(idempotent), images)
        # The rows of ``rational_algebra.images`` are the elements g e, which span the order.
        try:
            return component_units(
                rational_algebra, rational_algebra.images, algorithm, max_classes
            )
        except TooLargeError:
            # Quaternions can do without a tiling, unless the user has asked for one.
            if not images or (algorithm, max_classes) != (None, None):
                raise
        algebra = self._matrices.division_algebra
        return UntiledUnitGroup(Order(algebra, span(algebra, self.order())))

    @cached_method
    def norm_one_group(self) -> DiscreteGroup:
        r"""
        Return the group of the elements of reduced norm 1 of :meth:`order`.

        OUTPUT: a group as from :func:`NormOneGroup`. For types 1 to 3 it acts on hyperbolic space.
        For type 4 over the rationals it comes from Voronoi's method.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: H = exceptional_components(SymmetricGroup(3))[0].norm_one_group()
            sage: H.index(), H.signature()
            (4, (0, (3,), 2))
        """
        if self._kind < 4 or self._base_field is not QQ:
            return NormOneGroup(self.order())
        return norm_one_part(self.unit_group())

    def lift_to_unit(self, element: Given) -> GroupRingUnit:
        r"""
        Return the least power of an element of norm 1 that extends by 1 to a unit of `\ZZ G`.

        INPUT:

        - ``element`` -- an element `u` of :meth:`norm_one_group`

        OUTPUT: a :class:`GroupRingUnit`. Its ``exponent`` is the least `k > 0` for which
        `u^k e + (1 - e)` has integer coefficients, and its ``unit`` is that element. The unit has
        been multiplied with its ``inverse`` in Sage's group ring.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: component, = exceptional_components(DihedralGroup(4))
            sage: g = component.norm_one_group().cusps()[0].translations()[0]
            sage: lift = component.lift_to_unit(g)
            sage: component.representation(lift.unit) == (g^lift.exponent).matrix()
            True
        """
        element = self.norm_one_group()(element)
        exponent = self._matrices.least_exponent(self._matrices.read(element))
        integers = ZZ if self._base_field is QQ else self._base_field.maximal_order()
        ring = self._group.algebra(integers)
        rest = 1 - self.to_group_algebra(1)
        unit, inverse = (
            ring.sum_of_terms((g, integers(c)) for g, c in rest + self.to_group_algebra(element**k))
            for k in (exponent, -exponent)
        )
        if unit * inverse != ring.one():
            raise VerificationError("the lift is not a unit of the group ring")
        return GroupRingUnit(exponent, unit, inverse)


def _load_component(
    source: Parent,
    values: list[tuple[PermutationGroupElement, Scalar]],
    kind: int,
    is_faithful: bool,
    base_field: Algebra,
) -> ExceptionalComponent:
    """Rebuild a saved component from the ``values`` of its character. Pickles use this name."""
    group = FiniteGroup(source)
    pairs = [(libgap(g), libgap(value)) for g, value in values]
    # In GAP, g^x is the value of the character x at g.
    character = next(x for x in group.gap.Irr() if all(g**x == value for g, value in pairs))
    algebra = SimpleAlgebra(group, character, base_field)
    return ExceptionalComponent(algebra, kind, is_faithful, base_field)

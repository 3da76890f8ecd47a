r"""
The elements of reduced norm 1 of an order: the ambient group of all its subgroups.

A family subclasses :class:`ArithmeticGroup`, hands it a :class:`Model`, and adds its name, its
``_covolume`` and its ``_description``.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeVar

from sage.all import ZZ, Integer, Rational, cached_method

from ..actions.lorentz_action import LorentzAction
from ..algebra.matrices import Entries
from ..algebra.orders.order import Order
from ..algebra.real_extension import simplest
from ..algebra.scalars import euclidean_norm, rational_coordinates
from ..groups.cusp import Cusp
from ..groups.discrete import DiscreteGroup
from ..groups.element import GroupElement
from ..groups.group import ExactGroup, IsometryGroup
from ..groups.hyperbolic import HyperbolicGroup
from ..groups.model import Model
from ..groups.ring import AmbientRing
from ..groups.tiled import GroupWithTiling
from ..homology.ambient import Resolutions, TiledEmbedding
from ..homology.representation import PolynomialAction
from ..linear.matrices import Vector
from ..subgroups import factory
from ..subgroups.hyperbolic import HyperbolicSubgroup
from ..subgroups.subgroup import Subgroup, read_max_index
from ..support.kinds import Element
from ..tiling.tiled_group import TiledGroup
from ..words.presentation import Presentation, PresentedGroup
from .symmetric_powers import symmetric_power

_Self = TypeVar("_Self")


class ArithmeticGroup(DiscreteGroup, ExactGroup):
    r"""
    A whole arithmetic group.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: G = BianchiGroup(7)
        sage: G.gamma0(2).ambient() is G, G.index()
        (True, 1)
    """

    _factory = factory
    _has_plainly_finite_index = True

    def __init__(self, ring: AmbientRing, is_finite: bool = False) -> None:
        self._ring = ring
        ExactGroup.__init__(self, ring.arithmetic, is_finite)

    def _violation(self, entries: Entries) -> str | None:
        return self._ring.violation(entries)

    def _simple_elements(self) -> list[GroupElement]:
        simple = self._ring.unipotents or [g.entries() for g in self.gens()]
        return list(map(self._make, simple))

    def _central_elements(self) -> Sequence[Element]:
        return self.one(), -self.one()

    def _elements(self) -> Sequence[Element] | None:
        return None

    def _central_units(self) -> Sequence[Element]:
        """Return generators of the elements that are central in the algebra."""
        return self._scalars().generators()

    def _is_central(self, element: Element) -> bool:
        return self._scalars().has(element)

    def _central_presentation(self) -> Presentation:
        """
        Return an abelian group on a basis, which contains all the central units.

        It is asked for only if those are infinitely many.
        """
        raise NotImplementedError

    def _has_infinite_index_in_a_part(self, generators: Sequence[Element]) -> bool:
        """Return ``True`` if some elements fall short in one simple component of the algebra."""
        return False

    def _presentation(self) -> Presentation:
        return self._tiled().presentation

    def _torsion(self) -> list[Element]:
        return self._tiled().torsion

    def _torsion_with_all_orders(self) -> list[Element]:
        return self._tiled().torsion_up_to_symmetry

    def _symmetric_power(self, k: int, conjugate: int) -> PolynomialAction:
        return symmetric_power(self._ring, k, conjugate)

    def ambient(self: _Self) -> _Self:
        r"""
        The group itself.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(2).ambient()
            SL_+(Gamma_2(Z))
        """
        return self

    def index(self, max_index: object = None) -> Integer:
        r"""
        One: the index in :meth:`ambient`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(2).index()
            1
        """
        read_max_index(max_index)
        return ZZ.one()

    def coset_representatives(self, max_index: object = None) -> list[Element]:
        r"""
        The identity, for the one coset.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(2).coset_representatives() == [VahlenGroup(2).one()]
            True
        """
        return [self.one()] * self.index(max_index)

    def _quick_index(self) -> Integer:
        return ZZ.one()

    def _congruence_level(self) -> Integer:
        return ZZ.one()


class TiledArithmeticGroup(ArithmeticGroup, GroupWithTiling):
    """A whole group with a tiling."""

    _subgroup_step: type = GroupWithTiling

    def _tiling(self) -> TiledGroup:
        raise NotImplementedError

    def _choose_sign(self, element: Element) -> Element:
        """Prefer a positive trace, and then a positive coordinate nearest to the end."""
        rows = [rational_coordinates(x) for x in element.entries()]
        trace = [x + y for x, y in zip(rows[0], rows[-1])]
        first = next(x for row in (trace[:1], *reversed(rows)) for x in row if x)
        return element if first > 0 else -element

    def _tiled(self) -> PresentedGroup:
        return self._tiling()

    @cached_method
    def _resolutions(self) -> Resolutions:
        return Resolutions(self._tiled())

    def _tiled_embedding(self, group: DiscreteGroup) -> TiledEmbedding:
        """Where the homology of a subgroup is computed."""
        table = group._table() if isinstance(group, Subgroup) else None
        return TiledEmbedding(self._resolutions(), table, group.__contains__)


class HyperbolicArithmeticGroup(TiledArithmeticGroup, HyperbolicGroup, IsometryGroup):
    """A whole group that acts on hyperbolic space. Each family is a subclass."""

    _subgroup_step = HyperbolicSubgroup

    def __init__(self, model: Model) -> None:
        self._model = model
        super().__init__(model.ring)

    def _norm(self, entries: Entries) -> Rational:
        return self._model.norm(entries)

    def _base_form(self) -> Entries:
        if self._ring.order() is not None:
            return super()._base_form()
        base = self._model.space.chart.point(self._model.space.base)
        y, square = base.boundary, simplest(base.height**2)
        return self._arithmetic.read((1, -y, -y.conjugate(), euclidean_norm(y) + square))

    def _lift(self, point: Vector) -> Element | None:
        entries = self._model.lift(point)
        return None if entries is None else self._make(entries)

    @cached_method
    def _action(self) -> LorentzAction:
        model = self._model
        return LorentzAction(
            model.space,
            self._central_elements(),
            lambda element: model.matrix(element.entries()),
            self._choose_sign,
            list(map(self._make, model.stabilizer())),
            self._lift,
            model.mirrors,
            nearby_search=model.nearby_search,
        )

    def _tiling(self) -> TiledGroup:
        return self._tessellate()

    @cached_method
    def _cusps(self) -> list[Cusp]:
        return [Cusp(self, cusp) for cusp in self._tiling().cusps]

    def _locate_cusp(self, x: Vector) -> tuple[Cusp, Element]:
        number, matrix = self._tiling().reduction.locate_cusp(x)
        return self._cusps()[number], self._action().known_element(matrix)

    def coefficient_order(self) -> Order:
        r"""
        The order that the entries lie in.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: QuaternionSL2(-1, -3).coefficient_order().discriminant()
            12
            sage: B.<i, j, k> = QuaternionAlgebra(-1, 3)
            sage: NormOneGroup([i, j]).coefficient_order().basis()
            (1, i, j, k)
        """
        if (order := self._ring.order()) is None:
            raise ValueError(f"the entries of {self} do not range over one order")
        return order

    def _test_lorentz_action(self, **options: object) -> None:
        tester, action = self._tester(**options), self._action()
        gram = action.space.gram_matrix()
        for g in tester.some_elements():
            m = g.lorentz_matrix()
            tester.assertEqual(m.transpose() * gram * m, gram)
            tester.assertEqual(
                m * self.an_element().lorentz_matrix(), (g * self.an_element()).lorentz_matrix()
            )
            tester.assertIn(action.element(action.matrix(g)), [g * k for k in action.kernel])

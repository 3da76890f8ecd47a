r"""
The elements of reduced norm 1 of an order: the ambient group of all its subgroups.

A family of groups subclasses :class:`ArithmeticGroup`. It gives its Lorentz action through
``_lorentz_space``, ``_lorentz_matrix``, ``_lift`` and ``_stabilizer_elements``, its ring through
``_ring_basis`` and ``_ring_coordinates``, and its ``_covolume`` and ``_description``.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from sage.all import QQ, ZZ, cached_method, matrix

from ..algebra.lattices import hermite_basis
from ..algebra.matrices import Entries
from ..algebra.matrix_order import flat_coordinates
from ..algebra.scalars import rational_coordinates
from ..domain.presentation import Presentation
from ..domain.torsion import torsion_matrices
from ..geometry.action import LorentzAction
from ..geometry.lorentz import LorentzSpace, Matrix, Vector
from ..support.exact import Value, integer
from .cusp import Cusp
from .group import ExactGroup
from .levels import principal_subgroup
from .subgroup_methods import GroupWithSubgroups


class ArithmeticGroup(GroupWithSubgroups, ExactGroup):
    r"""
    A whole arithmetic group.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: G = BianchiGroup(7)
        sage: G.gamma0(2).ambient() is G, G.index()
        (True, 1)
    """

    _has_unipotent_simple_elements = True

    def _lorentz_space(self) -> LorentzSpace:
        raise NotImplementedError

    def _lorentz_matrix(self, element: Value) -> Matrix:
        raise NotImplementedError

    def _lift(self, point: Vector) -> Value | None:
        raise NotImplementedError

    def _stabilizer_elements(self) -> Sequence[Value]:
        raise NotImplementedError

    def _mirrors(self) -> Iterable[Vector]:
        return ()

    def _ring_basis(self) -> list[Entries]:
        """A basis over the integers of the ring whose elements of norm 1 form the group."""
        raise NotImplementedError

    def _ring_coordinates(self, rows: Iterable[Entries]) -> Value:
        """The matrix of the coordinates of some elements of the ring's algebra."""
        return _flatten(rows) * self._inverse_ring_basis()

    @cached_method
    def _inverse_ring_basis(self) -> Value:
        return _flatten(self._ring_basis()).inverse()

    def _ring_element(self, coordinates: Sequence[Any]) -> Entries:
        columns = zip(*self._ring_basis())
        return tuple(
            self._algebra.sum(x * c for x, c in zip(column, coordinates) if c) for column in columns
        )

    def _right_matrix(self, element: Value) -> Value:
        """Multiplication by an element from the right, on rows of coordinates."""
        return self._ring_coordinates(
            self._multiply(b, element._entries) for b in self._ring_basis()
        )

    def _ring_violation(self, entries: Entries) -> str | None:
        if self._ring_coordinates([entries]).denominator() != 1:
            return "it does not lie in the order"
        return None

    def _congruence_index(self, kind: str, ideal: Value) -> Value | None:
        """The index of a congruence subgroup by a formula, or ``None`` if there is none."""
        return None

    def _congruence_subgroup(self, kind: str, level: Any) -> Any:
        level = integer(level, "the level", least=1)
        ideal = hermite_basis(matrix.identity(len(self._ring_basis())) * level)
        return principal_subgroup(self, kind, ideal, (str(level), str(level)))

    def _choose_sign(self, element: Value) -> Value:
        """Prefer a positive trace, and then a positive coordinate nearest to the end."""
        rows = [rational_coordinates(x) for x in element._entries]
        trace = [x + y for x, y in zip(rows[0], rows[-1])]
        first = next(x for row in (trace[:1], *reversed(rows)) for x in row if x)
        return element if first > 0 else -element

    @cached_method
    def _action(self) -> LorentzAction:
        return LorentzAction(
            self._lorentz_space(),
            self.one(),
            -self.one(),
            self._stabilizer_elements(),
            self._lorentz_matrix,
            self._lift,
            self._mirrors,
            choose_sign=self._choose_sign,
        )

    def _norm(self, element: Value) -> Value:
        action = self._action()
        return action.space._norm_at(action.space._level(action.point(element)))

    def _lorentz_vector(self, point: Any) -> Vector:
        return self._action().space._read_point(point)

    def _ideal_point(self, x: Vector) -> Any:
        return self._action().space._show_ideal(x)

    def _presentation(self) -> Presentation:
        return self.dirichlet_domain()._presentation

    @cached_method
    def _cusps(self) -> list[Cusp]:
        return [Cusp(self, cusp) for cusp in self.dirichlet_domain()._cusps]

    @cached_method
    def _torsion(self) -> list[Value]:
        matrices = torsion_matrices(self.dirichlet_domain().cell()._tiling)
        elements = list(map(self._action().element, matrices))
        return elements + [-g for g in elements]

    def ambient(self) -> ArithmeticGroup:
        r"""
        The group itself.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(2).ambient()
            SL_+(Gamma_2(Z))
        """
        return self

    def index(self, max_index: Any = None) -> Value:
        r"""
        One: the index in :meth:`ambient`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(2).index()
            1
        """
        return ZZ.one()

    def _test_lorentz_action(self, **options: Any) -> None:
        tester, action = self._tester(**options), self._action()
        gram = action.space.gram_matrix()
        for g in tester.some_elements():
            m = g.lorentz_matrix()
            tester.assertEqual(m.transpose() * gram * m, gram)
            tester.assertEqual(
                m * self.an_element().lorentz_matrix(), (g * self.an_element()).lorentz_matrix()
            )
            tester.assertIn(action.element(action.matrix(g)), (g, -g))


def _flatten(rows: Iterable[Entries]) -> Value:
    return matrix(QQ, [flat_coordinates(entries) for entries in rows])

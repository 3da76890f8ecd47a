"""From an order, however it is given, to its group of units."""

from __future__ import annotations

from concurrent.futures import Executor
from math import inf
from typing import cast

from sage.all import ZZ, matrix

from ..algebra.orders.linear_order import Spelling
from ..algebra.orders.order import Order, basis_of, span
from ..families.bianchi import BianchiGroup, ModularGroup
from ..families.vahlen import VahlenGroup
from ..finite.orbits import closure
from ..groups.discrete import DiscreteGroup
from ..models.whole_group import HyperbolicArithmeticGroup
from ..subgroups.congruence import CongruenceSubgroup
from ..subgroups.norm_one import NormOneSubgroup
from ..subgroups.suborder import SuborderGroup
from ..support.files import FilePath
from ..support.kinds import Element, Given, Recipe, SageMatrix
from .hyperbolic import HyperbolicUnitGroup, UnitGroup
from .linear import LinearUnitGroup
from .linear_norm_one import LinearNormOneGroup
from .voronoi_run import require_reachable


class UnitSubgroup(SuborderGroup):
    r"""
    The units of an order, as a subgroup of those of a larger one.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: U = unit_group([[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 11, 0]]); U
        Unit group of an order in GL_2(Z)
        sage: U.index(), len(U.perfect_forms())
        (12, 3)
    """

    def __init__(self, ambient: DiscreteGroup, lattice: Given) -> None:
        super().__init__(ambient, lattice)
        self._names = ("Unit group of an order", r"\Lambda^\times")

    def _recipe(self) -> Recipe:
        return UnitSubgroup, super()._recipe()[1]

    def perfect_forms(
        self, checkpoint: FilePath | None = None, executor: Executor | None = None
    ) -> list[SageMatrix]:
        r"""
        One of each class under this group, of the perfect forms of the ambient one.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: len(unit_group(VahlenGroup(1).gamma0(2)).perfect_forms())
            1
        """
        ambient, table = cast(UnitGroup, self._ambient), self._table()
        forms, run, found = ambient.perfect_forms(checkpoint, executor), ambient._run(), []
        for form, perfect in zip(forms, run.classes()):
            turns = (ambient(run.order.value(matrix(ZZ, g))) for g in perfect.automorphisms)
            rows, seen = [table.permutation(g).tolist() for g in turns], set[int]()
            images = list(zip(range(table.size), *rows))
            for coset in range(table.size):
                if coset not in seen:
                    seen.update(closure([coset], images.__getitem__))
                    back = run.order.read(cast(Given, ~table.representative(coset)).value())
                    found.append(back.T * form * back)
        return found

    def save_certificate(self, path: FilePath) -> None:
        r"""
        Write a JSON file from which :func:`verify_certificate` proves that the units that it lists
        generate this whole group.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: path = tmp_filename(ext=".json")
            sage: unit_group([[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 11, 0]]).save_certificate(path)
            sage: verify_certificate(path)
            'proved: the generators generate the whole group (... subgroup in GL_2(Z))'
        """
        cast(UnitGroup, self._ambient)._certify(path, self, order_lattice(self))

    def finite_index_gens(self) -> tuple[Element, ...]:
        r"""
        Generators of a subgroup of finite index. Here they are :meth:`gens`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: U = unit_group(VahlenGroup(1).gamma0(2))
            sage: U.finite_index_gens() == U.gens()
            True
        """
        return self.gens()


def _part(ambient: DiscreteGroup, lattice: SageMatrix) -> DiscreteGroup:
    return ambient if lattice.det().abs() == 1 else UnitSubgroup(ambient, lattice)


def _as_bianchi_group(group: HyperbolicArithmeticGroup) -> HyperbolicArithmeticGroup:
    """The Vahlen group of an order with one generator."""
    real, imaginary = basis_of(group.coefficient_order()).matrix[1]
    square = imaginary**2 * group.coefficient_algebra().squares()[0]
    field = BianchiGroup(square.squarefree_part()).coefficient_algebra()
    root = (square / square.squarefree_part()).sqrt() * field.gen()
    return BianchiGroup(Order(field, span(field, [1, real + root])))


def hyperbolic_units(
    group: DiscreteGroup, algorithm: str | None, max_classes: object
) -> DiscreteGroup:
    base = group.ambient()
    if isinstance(base, HyperbolicUnitGroup):
        base = base._norm_one
    elif isinstance(base, VahlenGroup):
        n = base.coefficient_algebra().ngens() + 1
        if n > 2:
            raise ValueError(
                f"{base} is not the group of norm 1 of an order, so it has no unit group; for the "
                "units of the order of its entries, pass its coefficient_order()"
            )
        base = ModularGroup() if n == 1 else _as_bianchi_group(base)
    units = HyperbolicUnitGroup(base, algorithm or "dirichlet")
    if algorithm == "voronoi":
        order = units._run().order
        require_reachable(order.spelling.name(), 0, order.discriminant, max_classes)
    return units if group is group.ambient() else _part(units, order_lattice(group))


def units_of_group(
    group: DiscreteGroup, algorithm: str | None, max_classes: object
) -> DiscreteGroup:
    whole = group.ambient()
    if not isinstance(whole, LinearUnitGroup | LinearNormOneGroup):
        return hyperbolic_units(group, algorithm, max_classes)
    units = whole if isinstance(whole, LinearUnitGroup) else whole._units
    units = linear_units(*units._given, algorithm, inf).ambient()
    return units if group is whole else _part(units, order_lattice(group))


def order_lattice(group: DiscreteGroup) -> SageMatrix:
    """The basis of the order of a subgroup, in the coordinates of the ambient ring."""
    if isinstance(group, NormOneSubgroup):
        group = group._part
    if isinstance(group, CongruenceSubgroup) and (lattice := group._ring_lattice()) is not None:
        return lattice
    raise ValueError(f"{group} is not given as the group of an order")


def linear_units(
    spelling: Spelling, basis: SageMatrix, algorithm: str | None, max_classes: object
) -> DiscreteGroup:
    if algorithm == "dirichlet":
        raise ValueError(
            f"the units of {spelling.name()} have no Dirichlet domain here, since they act on no "
            'hyperbolic space; use algorithm="voronoi"'
        )
    units = LinearUnitGroup(spelling, basis)
    order = units._run().order
    require_reachable(spelling.name(), order.cone_dimension, order.discriminant, max_classes)
    return _part(units, order.given)


def norm_one_part(units: DiscreteGroup) -> DiscreteGroup:
    whole = LinearNormOneGroup(units.ambient())
    return whole if units is units.ambient() else SuborderGroup(whole, order_lattice(units))

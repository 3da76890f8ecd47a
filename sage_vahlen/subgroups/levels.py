r"""From a level to the lattice of `\Gamma(I)`, `\Gamma_0(I)` or `\Gamma_1(I)`."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from sage.all import QQ, ZZ, matrix, parent

from ..algebra.orders.order import Order, basis_of
from ..algebra.quaternion.eichler import column_ideal, triangular_order
from ..algebra.scalars import convert, is_zero, to_latex
from ..groups.discrete import GAMMA0, GAMMA1, PRINCIPAL, DiscreteGroup
from ..groups.ring import AmbientRing
from ..linear.lattices import hermite_basis
from ..support.exact import integer, require_exact
from ..support.kinds import Given, SageMatrix
from .congruence import CongruenceSubgroup, Level

# Which of a - 1, b, c and d - 1 lie in the ideal.
IN_IDEAL = {
    PRINCIPAL: (True, True, True, True),
    GAMMA0: (False, False, True, False),
    GAMMA1: (True, False, True, True),
}


def _generators(level: Given) -> list[Any]:
    if isinstance(level, list | tuple):
        return list(level)
    if hasattr(level, "is_principal") or hasattr(level, "right_order"):
        # A basis over the integers, where there is one, does not depend on the ideal's ring.
        return list(level.basis() if hasattr(level, "basis") else level.gens())
    if isinstance(level, str) or level is None:
        raise TypeError(f"the level must be an integer or an ideal, not {level!r}")
    require_exact(level)
    return [
        integer(level, "the level", least=1) if QQ.has_coerce_map_from(parent(level)) else level
    ]


def read_level(order: Order, level: object) -> tuple[SageMatrix, tuple[str, str]]:
    """The Hermite basis of a two-sided ideal, and its name as text and in LaTeX."""
    generators = [convert(order.rational_algebra(), x) for x in _generators(level)]
    if all(map(is_zero, generators)):
        raise ValueError("the level must not be zero")
    for x in generators:
        if x not in order:
            raise ValueError(f"the level is not integral: {x} is not in the order")
    ideal = basis_of(order).ideal(generators)
    if not ideal.is_square():
        raise ValueError("the level must have finite index in the order")
    if ideal.is_scalar():
        return ideal, (str(ideal[0, 0]), str(ideal[0, 0]))
    if (
        hermite_basis(
            basis_of(order).matrix_of(x * b for x in generators for b in basis_of(order).elements)
        )
        != ideal
    ):
        raise ValueError("the level is not a two-sided ideal: its left and right ideals differ")
    return ideal, (", ".join(map(str, generators)), ", ".join(map(to_latex, generators)))


@lru_cache(maxsize=64)
def _subgroup(
    ambient: DiscreteGroup, identity: int, lattice: SageMatrix, level: Level, name: tuple[str, str]
) -> CongruenceSubgroup:
    """
    Asking twice gives the same object, with the cosets and the domain that it has found.

    The ``identity`` of the ambient group tells apart whole groups that are equal.
    """
    names = (f"{level.kind}({name[0]})", rf"\{level.kind}({name[1]})")
    return CongruenceSubgroup(ambient, lattice, names, level)


def _eichler_lattice(order: Order | None, kind: str, ideal: SageMatrix) -> SageMatrix:
    if order is None or ideal.nrows() != 4:
        raise ValueError(
            f"{kind} is defined for matrices over an order and for quaternions over the "
            "rationals; here, pass an Eichler order to NormOneGroup"
        )
    if not ideal.is_scalar():
        raise ValueError(f"the level of {kind} in a quaternion order must be an integer")
    return (triangular_order if kind == GAMMA0 else column_ideal)(order, ZZ(ideal[0, 0]))


def congruence_subgroup(
    ambient: DiscreteGroup, ring: AmbientRing, kind: str, level: object
) -> CongruenceSubgroup:
    order, rank = ring.order(), len(ring.basis)
    if order is None:
        number = integer(level, "the level", least=1)
        ideal, name = hermite_basis(matrix.identity(rank) * number), (str(number), str(number))
    else:
        ideal, name = read_level(order, level)
    if ideal.nrows() == rank:
        lattice = ideal if kind == PRINCIPAL else _eichler_lattice(order, kind, ideal)
        return _subgroup(ambient, id(ambient), lattice, Level(kind, ideal), name)
    blocks = [ideal if inside else matrix.identity(QQ, ideal.nrows()) for inside in IN_IDEAL[kind]]
    lattice = matrix.block_diagonal(blocks, subdivide=False)
    lattice.set_immutable()
    return _subgroup(ambient, id(ambient), lattice, Level(kind, ideal), name)

r"""
From the level that a user gives to the subgroup `\Gamma(I)`, `\Gamma_0(I)` or `\Gamma_1(I)`.

The level is a two-sided ideal `I` of the order in which the entries lie. Each of the three groups
consists of the elements `g` for which `g - 1` lies in a certain lattice (see ``congruence.py``).
For two by two matrices that lattice has some entries in `I`, and the others arbitrary. In a
quaternion order it comes from an Eichler order. ``factory.py`` calls this module.

A *whole group* consists of all the units of an order, or of those of reduced norm 1. Every subgroup
lies in one whole group, its *ambient group*. That order is the *ambient ring*; for `SL_2(O)` it is
the two by two matrices over the order `O` of the entries. Lattices and ideals are given by their
Hermite bases, as rows of coordinates. Such a basis is square if the index is finite, and is a
scalar matrix if an integer generates the ideal. An *Eichler order* of level `N` consists of the
elements of a quaternion order that are upper triangular modulo `N`, when the order modulo `N` is
written as two by two matrices.
"""

from __future__ import annotations

from functools import lru_cache

from sage.algebras.quatalg.quaternion_algebra import QuaternionFractionalIdeal
from sage.all import QQ, matrix, parent
from sage.rings.ideal import Ideal_generic
from sage.rings.number_field.number_field_ideal import NumberFieldIdeal

from ..algebra.orders.order import Order, central_ideal
from ..algebra.quaternion.eichler import column_ideal, triangular_order
from ..algebra.scalars import convert, is_quaternion_algebra, is_zero, to_latex
from ..groups.discrete import GAMMA0, GAMMA1, PRINCIPAL, DiscreteGroup
from ..linear.lattices import hermite_basis
from ..linear.matrices import frozen
from ..support.exact import integer, require_exact
from ..support.kinds import Given, SageMatrix
from .congruence import CongruenceSubgroup, Level

#: For each kind of subgroup, which of `a - 1`, `b`, `c` and `d - 1` must lie in the ideal.
IN_IDEAL = {
    PRINCIPAL: (True, True, True, True),
    GAMMA0: (False, False, True, False),
    GAMMA1: (True, False, True, True),
}

#: The number of congruence subgroups that are kept. An older one is made anew, without its cosets.
_CACHED_SUBGROUPS = 64


def _generators(level: Given) -> list[Given]:
    """Return generators of a level that is given as a list, an ideal or one element."""
    if isinstance(level, list | tuple):
        return list(level)
    # A basis over the integers generates the ideal over any order, not only over its own ring.
    if isinstance(level, NumberFieldIdeal | QuaternionFractionalIdeal):
        return list(level.basis())
    if isinstance(level, Ideal_generic):
        return list(level.gens())
    if isinstance(level, str) or level is None:
        raise TypeError(f"the level must be an integer or an ideal, not {level!r}")
    require_exact(level)
    if QQ.has_coerce_map_from(parent(level)):
        return [integer(level, "the level", least=1)]
    return [level]


def read_level(order: Order, level: object) -> tuple[SageMatrix, tuple[str, str]]:
    """
    Check that ``level`` gives a two-sided ideal of finite index in ``order``.

    Return the Hermite basis of the ideal in the coordinates of the order, and the pair of its names
    in plain text and in LaTeX.
    """
    generators = [convert(order.rational_algebra(), x) for x in _generators(level)]
    if all(map(is_zero, generators)):
        raise ValueError("the level must not be zero")
    for x in generators:
        if x not in order:
            raise ValueError(f"the level is not integral: {x} is not in the order")

    ideal = order._left_ideal(generators)
    if not ideal.is_square():
        raise ValueError("the level must have finite index in the order")
    if ideal.is_scalar():
        return ideal, (str(ideal[0, 0]),) * 2
    # ``ideal`` is the left ideal of the generators. It is two-sided if it equals their right ideal.
    right_multiples = order._matrix_of(x * b for x in generators for b in order._basis)
    if hermite_basis(right_multiples) != ideal:
        raise ValueError("the level is not a two-sided ideal: its left and right ideals differ")
    return ideal, (", ".join(map(str, generators)), ", ".join(map(to_latex, generators)))


@lru_cache(maxsize=_CACHED_SUBGROUPS)
def _cached_subgroup(
    ambient: DiscreteGroup,
    ambient_id: int,
    lattice: SageMatrix,
    level: Level,
    level_names: tuple[str, str],
) -> CongruenceSubgroup:
    """
    Return the same object for the same request, with the cosets and the domain that it has found.

    The argument ``ambient_id`` makes the cache tell apart whole groups that compare equal.
    """
    text, formula = level_names
    names = (f"{level.kind}({text})", rf"\{level.kind}({formula})")
    return CongruenceSubgroup(ambient, lattice, names, level)


def _eichler_lattice(order: Order | None, kind: str, ideal: SageMatrix) -> SageMatrix:
    r"""
    Return the lattice of `\Gamma_0` or `\Gamma_1` in a quaternion order, in its coordinates.

    For `\Gamma_0` it is an Eichler order. For `\Gamma_1` it is the left ideal of the elements whose
    first column is 0 modulo the level.
    """
    if order is None or not is_quaternion_algebra(order._algebra):
        raise ValueError(
            f"{kind} is defined for two by two matrices on hyperbolic space and for quaternions; "
            "here, take a principal congruence subgroup, or the group of a suborder"
        )
    if (level := central_ideal(order, ideal)) is None:
        central = "an integer" if order._centre is QQ else "an ideal of the centre"
        raise ValueError(f"the level of {kind} in a quaternion order must be {central}")
    return (triangular_order if kind == GAMMA0 else column_ideal)(order, level)


def congruence_subgroup(ambient: DiscreteGroup, kind: str, level: object) -> CongruenceSubgroup:
    """
    Return the congruence subgroup of the whole group ``ambient`` with the user's ``level``.

    The ``kind`` is ``PRINCIPAL``, ``GAMMA0`` or ``GAMMA1``.
    """
    order = ambient._ring.order()
    rank = len(ambient._ring.basis)
    if order is None:
        # The entries range over no one order, so the level is a multiple of the whole ring.
        number = integer(level, "the level", least=1)
        ideal = hermite_basis(matrix.identity(rank) * number)
        names = (str(number),) * 2
    else:
        ideal, names = read_level(order, level)

    # The rank of the ideal tells whether the order of the entries is the ambient ring itself.
    if ideal.nrows() == rank:
        # The ideal is one of the ambient ring itself.
        lattice = ideal if kind == PRINCIPAL else _eichler_lattice(order, kind, ideal)
        if order is not None:
            lattice = hermite_basis(lattice * ambient._ring.order_basis)
    else:
        # The ambient ring consists of two by two matrices. The coordinates of a matrix are those of
        # its four entries in turn, so the lattice has one diagonal block for each entry.
        whole = matrix.identity(QQ, ideal.nrows())
        blocks = [ideal if in_ideal else whole for in_ideal in IN_IDEAL[kind]]
        lattice = frozen(matrix.block_diagonal(blocks, subdivide=False))
    return _cached_subgroup(ambient, id(ambient), lattice, Level(kind, ideal), names)

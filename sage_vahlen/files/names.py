r"""
Read the short names of groups, such as ``quaternion:-2,-5``, ``gl:3`` and ``units:Q8xC3``.

A name is a family, a colon, and the arguments of that family. Letter case and spacing do not
matter, and nothing in a name is evaluated. :func:`parse_name` checks only the syntax and builds
nothing. So a long list of names can be checked at once, and two spellings of one name recognised.
:func:`group_from_name` says which group each name stands for.

The unit group of a group ring is named by its finite group, as in ``units:24,3``. A congruence
subgroup is named by a kind and a level, which ``level_text.py`` reads.

The commands of the shell read all their names here. So does the *census*, which makes a table of
invariants of many groups.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from typing import cast

from sage.all import QQ, ZZ, Integer, MatrixSpace, QuaternionAlgebra, Rational, libgap
from sage.libs.gap.element import GapElement

from ..algebra.clifford.numbers import CliffordNumbers
from ..algebra.description import MAX_DEFINING_DIGITS
from ..families.bianchi import BianchiGroup
from ..families.quaternion import QuaternionSL2
from ..families.vahlen import VahlenGroup
from ..group_rings.finite_group import gap_group
from ..groups.discrete import DiscreteGroup
from ..models.vahlen_ring import require_searchable
from ..support.kinds import Algebra
from ..units.norm_one import NormOneGroup
from ..units.unit_group import unit_group
from .level_text import DASHES, level_algebra, read_level_text

#: For the help of the commands.
NAME_EXAMPLES = "vahlen:4, quaternion:-2,-5, maximal:23, bianchi:163, clifford:-1,-3:max2 or gl:2"

#: The family of the units of a group ring, when generators up to finite index are wanted.
FINITE_INDEX_UNITS = "units"
#: The family of the same groups, when generators of the whole group are wanted.
ALL_UNITS = "all-units"

#: For each kind of congruence subgroup, the method of a group that makes it, and its usual symbol.
SUBGROUP_KINDS = {
    "principal": ("principal_congruence_subgroup", "Gamma"),
    "gamma0": ("gamma0", "Gamma_0"),
    "gamma1": ("gamma1", "Gamma_1"),
}

#: The largest `N` in ``gl:N``. A larger one is refused before its matrix ring is built.
_MAX_MATRIX_SIZE = 99
_MATRIX_SIZES = f"a size from 1 to {_MAX_MATRIX_SIZE}"

#: For each family that takes integers, how many it takes, and how an error message asks for them.
_INTEGER_ARGUMENTS = {
    "vahlen": (1, "an integer"),
    "quaternion": (2, "two integers with a comma between them"),
    "maximal": (1, "an integer"),
    "bianchi": (1, "an integer"),
    "gl": (1, _MATRIX_SIZES),
}
#: The pattern of an integer. Its two groups are the sign and the digits.
_INTEGER = rf"\s*([-+]?)\s*([0-9]{{1,{MAX_DEFINING_DIGITS}}})\s*"
_POSITIVE = rf"[1-9][0-9]{{0,{MAX_DEFINING_DIGITS - 1}}}"

#: For each letter in a product such as ``Q8xC3``, the function of GAP that makes the factor, and
#: the number that has to divide its argument.
_FINITE_FAMILIES = {
    "C": ("CyclicGroup", 1),
    "D": ("DihedralGroup", 2),
    "Q": ("DicyclicGroup", 4),
    "S": ("SymmetricGroup", 1),
    "A": ("AlternatingGroup", 1),
}
_SMALL_NUMBER = "[1-9][0-9]{0,3}"
_FINITE_FACTOR = f"[{''.join(_FINITE_FAMILIES)}]{_SMALL_NUMBER}"


def _standard_finite_name(text: str) -> str:
    """Return the standard spelling of the name of a finite group, such as ``24,3`` or ``Q8xC3``."""
    name = "".join(unicodedata.normalize("NFKC", text).upper().split())
    name = re.sub("[X*\u00d7]", "x", name.removeprefix("SMALLGROUP").strip("()[]"))
    pattern = f"{_SMALL_NUMBER},{_SMALL_NUMBER}[0-9]?|{_FINITE_FACTOR}(x{_FINITE_FACTOR})*"
    if not re.fullmatch(pattern, name):
        raise ValueError(
            f"{text.strip()!r:.60} is no finite group; write a SmallGroup such as 24,3, or a "
            "product such as Q8xC3 of C, D, Q (by order), S and A"
        )
    return name


def finite_group_from_name(text: str) -> GapElement:
    """
    Return the finite group with this name, as a group of GAP.

    ``24,3`` is GAP's ``SmallGroup(24, 3)``, and ``Q8xC3`` is a direct product. The number after C
    (cyclic), D (dihedral) or Q (dicyclic) is the order. After S or A it is the number of points.
    """
    name = _standard_finite_name(text)
    if "," in name:
        return gap_group(tuple(map(ZZ, name.split(","))))
    factors = []
    for factor in name.split("x"):
        constructor, divisor = _FINITE_FAMILIES[factor[0]]
        number = int(factor[1:])
        if number % divisor:
            raise ValueError(f"there is no group {factor}: the number is the order of the group")
        factors.append(getattr(libgap, constructor)(libgap.IsPermGroup, number))
    return libgap.DirectProduct(factors)


def _integer_matrices(size: Integer) -> Algebra:
    """Return the ring of square integer matrices whose unit group is ``gl:size``."""
    if not 1 <= size <= _MAX_MATRIX_SIZE:
        raise ValueError(f"gl:{size} is no group: gl takes {_MATRIX_SIZES}")
    return MatrixSpace(ZZ, size)


def _group_of_maximal_order(discriminant: Integer) -> object:
    """
    Return the group ``maximal:D``, from a maximal order in the quaternions of discriminant `D`.

    It is `SL_2` over the order if the algebra is definite, and else the order's group of norm 1.
    """
    if discriminant < 1 or not discriminant.is_squarefree():
        raise ValueError(f"the discriminant must be positive and squarefree, not {discriminant}")
    order = QuaternionAlgebra(discriminant).maximal_order()
    # The algebra is definite exactly if an odd number of primes ramify in it.
    return (QuaternionSL2 if len(discriminant.prime_divisors()) % 2 else NormOneGroup)(order)


def _clifford_group(squares: tuple[Rational, ...], order_number: int) -> VahlenGroup:
    """
    Return the Vahlen group of an order in the Clifford algebra whose generators have these squares.

    If ``order_number`` is 0, the order is the one that the generators generate. Otherwise it is the
    one with that number, counted from 1, among the maximal *stable* orders. An order is stable if
    the main conjugation and the reversion of the algebra map it to itself.
    """
    if not order_number:
        return VahlenGroup(squares)
    # Refuse a dimension that is too large before the search for the orders starts.
    require_searchable(len(squares) + 1)
    orders = CliffordNumbers(squares).maximal_stable_orders()
    if order_number > len(orders):
        raise ValueError(
            f"there is no max{order_number}: these squares have max1 to max{len(orders)}"
        )
    return VahlenGroup(orders[order_number - 1])


#: The families whose groups are made from the arguments directly.
_GROUPS: dict[str, Callable[..., object]] = {
    "vahlen": VahlenGroup,
    "quaternion": QuaternionSL2,
    "maximal": _group_of_maximal_order,
    "bianchi": BianchiGroup,
}


@dataclass(frozen=True)
class GroupName:
    """The parts of a name whose syntax is right. It prints in its standard spelling."""

    #: The word before the colon, in lower case.
    family: str
    #: The numbers after the colon. For a group ring, the name of the finite group alone.
    arguments: tuple[Rational | str, ...]
    #: The `K` of the suffix ``:maxK`` in the family ``clifford``, or 0 if there is no suffix.
    order_number: int = 0

    def __str__(self) -> str:
        suffix = f":max{self.order_number}" if self.order_number else ""
        return f"{self.family}:{','.join(map(str, self.arguments))}{suffix}"

    def is_group_ring(self) -> bool:
        """Return whether this names the units of an integral group ring."""
        return self.family in (FINITE_INDEX_UNITS, ALL_UNITS)

    def acts_on_hyperbolic_space(self) -> bool:
        """Return whether the group is a ``HyperbolicGroup``, without building the group."""
        return self.arguments == (2,) if self.family == "gl" else not self.is_group_ring()

    def unit_source(self) -> object:
        """
        Return the argument with which ``unit_group`` gives the unit group that belongs to the name.

        For a group ring this is the finite group, and for ``gl:N`` the ring of integer matrices.
        Otherwise it is the named group, and ``unit_group`` gives all units of that group's order.
        The caller calls ``unit_group`` itself, so that it can pass a higher limit on the size.
        """
        if self.is_group_ring():
            return finite_group_from_name(*self.arguments)
        return _integer_matrices(*self.arguments) if self.family == "gl" else self.group()

    def group(self) -> DiscreteGroup:
        """Build the group, or raise ``ValueError`` if the family has none with these arguments."""
        # The casts are for mypy. With these arguments, each constructor gives a discrete group.
        if self.family in _GROUPS:
            return cast(DiscreteGroup, _GROUPS[self.family](*self.arguments))
        if self.family == "clifford":
            return cast(DiscreteGroup, _clifford_group(self.arguments, self.order_number))
        return unit_group(self.unit_source())


def _parse_clifford(arguments: str) -> GroupName | None:
    """Read what follows ``clifford:``, such as ``-1,-1/3:max2``. Return ``None`` if it is wrong."""
    squares, colon, suffix = arguments.lower().partition(":")
    fractions = [
        re.fullmatch(rf"{_INTEGER}(?:/\s*({_POSITIVE})\s*)?", x) for x in squares.split(",")
    ]
    choice = re.fullmatch(rf"\s*max\s*({_POSITIVE})?\s*", suffix)
    if not all(fractions) or (colon and not choice):
        return None
    # The groups of each match are the sign, the digits of the numerator, and any denominator.
    numbers = tuple(QQ((int(x[1] + x[2]), int(x[3] or 1))) for x in fractions if x)
    return GroupName("clifford", numbers, int(choice[1] or 1) if choice else 0)


def parse_name(text: str, allow_finite_group: bool = False) -> GroupName:
    """
    Return the parts of a name, or raise a ``ValueError`` that says how to write one.

    With ``allow_finite_group``, a name ``G`` with no colon is read as ``units:G``.
    """
    family, colon, arguments = unicodedata.normalize("NFKC", text).translate(DASHES).partition(":")
    if allow_finite_group and not colon:
        family, arguments = FINITE_INDEX_UNITS, text
    family = family.strip().lower()
    if family in (FINITE_INDEX_UNITS, ALL_UNITS):
        return GroupName(family, (_standard_finite_name(arguments),))
    if colon and family == "clifford":
        if name := _parse_clifford(arguments):
            return name
        advice = (
            ": clifford takes the squares of the generators, as in clifford:-1,-3, and then "
            ":max1, :max2, ... for a maximal stable order"
        )
    elif colon and family in _INTEGER_ARGUMENTS:
        count, wanted = _INTEGER_ARGUMENTS[family]
        integers = [re.fullmatch(_INTEGER, x) for x in arguments.split(",")]
        if len(integers) == count and all(integers):
            return GroupName(family, tuple(ZZ(int(x[1] + x[2])) for x in integers if x))
        advice = f": {family} takes {wanted}"
    else:
        advice = "; write vahlen:N, quaternion:X,Y, maximal:D, bianchi:D, clifford:X,Y,... or gl:N"
    raise ValueError(f"{text.strip()!r:.60} is no group{advice}")


def standard_name(text: str) -> str:
    """Return the spelling that all ways to write this name have in common."""
    return str(parse_name(text))


def group_from_name(name: str) -> DiscreteGroup:
    r"""
    Return the group with a short name, as the shell and the census write it.

    INPUT:

    - ``name`` -- a string in one of these forms, in any letter case and with any spacing:

      - ``vahlen:N`` is ``VahlenGroup(N)``.
      - ``quaternion:X,Y`` is ``QuaternionSL2(X, Y)``.
      - ``bianchi:D`` is ``BianchiGroup(D)``.
      - ``maximal:D`` takes Sage's maximal order in the rational quaternion algebra of discriminant
        ``D``. It is `SL_2` over that order if the algebra is definite, and otherwise the group of
        the order's elements of norm 1.
      - ``clifford:X,Y,...`` is the Vahlen group of the order generated by anticommuting elements
        with the squares ``X``, ``Y``, and so on. With the suffix ``:maxK`` the order is the
        ``K``-th of the algebra's ``maximal_stable_orders()``; ``:max`` means ``:max1``.
      - ``gl:N`` is `GL_N(\ZZ)`.
      - ``units:G`` and ``all-units:G`` are both the unit group of the group ring `\ZZ G`. The
        finite group ``G`` is written ``24,3`` for GAP's ``SmallGroup(24, 3)``, or as a product such
        as ``Q8xC3`` of cyclic, dihedral, dicyclic, symmetric and alternating groups.

    OUTPUT: a discrete group. A name of no group raises ``ValueError``.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: group_from_name("Quaternion: -2, -5")
        SL_2((-2,-5/Z))
        sage: group_from_name("maximal:6").covolume()
        2/3*pi
        sage: group_from_name("clifford:-1,-1:max").covolume()
        1/216*pi^2
        sage: group_from_name("gl:3")
        GL_3(Z)
        sage: group_from_name("units:C4").order()
        8
        sage: group_from_name("quaternion:-1")
        Traceback (most recent call last):
        ...
        ValueError: 'quaternion:-1' is no group: quaternion takes two integers with a comma ...
    """
    return parse_name(name).group()


def subgroup_from_name(group: DiscreteGroup, kind: str, level_text: str) -> DiscreteGroup:
    """Return the congruence subgroup of a kind in ``SUBGROUP_KINDS``, with the level as typed."""
    level = read_level_text(level_text, level_algebra(group))
    # A list generates an ideal of the order in which the entries lie. ``_ring.order()`` is that
    # order, or None if there is no one order that all the entries range over.
    if isinstance(level, list) and group._ring.order() is None:
        raise ValueError(f"for {group} the level is one integer, not {level_text!r:.60}")
    method, _ = SUBGROUP_KINDS[kind]
    return getattr(group, method)(level)

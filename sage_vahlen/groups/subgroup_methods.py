r"""
The methods that make subgroups.

Subgroups have these methods too, so their classes are imported when they are first needed.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Any

from sage.all import cached_method

from ..support.exact import Value
from .discrete import DiscreteGroup
from .index_formulas import GAMMA0, GAMMA1, PRINCIPAL


class GroupWithSubgroups(DiscreteGroup):
    r"""
    A discrete group, whose subgroups of finite index are such groups again.

    A *level* is an integer, or an ideal of the coefficient order: a Sage ideal, a generator or a
    list of generators. It must be two-sided.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: G = BianchiGroup(1)
        sage: i = G.coefficient_algebra().gen()
        sage: G.gamma0(2 + 3*i).abelian_invariants()
        (2, 2, 12)
    """

    def _congruence_subgroup(self, kind: str, level: Any) -> Any:
        return self.intersection(self.ambient()._congruence_subgroup(kind, level))

    def principal_congruence_subgroup(self, level: Any) -> Any:
        r"""
        The elements that are congruent to 1 modulo the level.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: QuaternionSL2(-1, -1).principal_congruence_subgroup(2).index()
            12288
        """
        return self._congruence_subgroup(PRINCIPAL, level)

    def gamma0(self, level: Any) -> Any:
        r"""
        The matrices with `c \equiv 0` modulo the level.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: H = VahlenGroup(4).gamma0(2)
            sage: [[1, 0], [2, 1]] in H, [[1, 0], [1, 1]] in H
            (True, False)
        """
        return self._congruence_subgroup(GAMMA0, level)

    def gamma1(self, level: Any) -> Any:
        r"""
        The matrices with `c \equiv 0` and `a \equiv d \equiv 1` modulo the level.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).gamma1(7).index() == Gamma1(7).index()
            True
        """
        return self._congruence_subgroup(GAMMA1, level)

    def subgroup(self, definition: Any, key: Callable[[Value], Hashable] | None = None) -> Any:
        r"""
        The subgroup that a list of elements generates, or that a membership test defines.

        A test must define a subgroup of finite index. Its cosets are compared in pairs, unless
        ``key(g)`` gives a hashable value that is the same exactly on each right coset `Hg`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = VahlenGroup(1)
            sage: G.subgroup([[[1, 2], [0, 1]], [[1, 0], [2, 1]]]).index()
            12
            sage: G.subgroup(lambda g: g[0, 1].real_part() % 7 == 0).index()
            8
        """
        from .defined_subgroups import GeneratedSubgroup, TestedSubgroup

        if callable(definition) and not hasattr(definition, "entries"):
            return self.intersection(TestedSubgroup(self.ambient(), definition, key))
        if key is not None:
            raise ValueError("a key goes with a membership test, not with generators")
        if not hasattr(definition, "__iter__"):
            raise TypeError(f"expected a list of generators or a function, not {definition!r}")
        return GeneratedSubgroup(self.ambient(), tuple(map(self, definition)))

    def intersection(self, other: Any) -> Any:
        r"""
        The intersection with another subgroup of the same ambient group.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = VahlenGroup(1)
            sage: G.gamma0(2).intersection(G.gamma0(3)) == G.gamma0(6)
            True
        """
        from .combined_subgroups import intersect

        if not isinstance(other, GroupWithSubgroups) or other.ambient() is not self.ambient():
            raise ValueError(f"{other} is not a subgroup of {self.ambient()}")
        return (
            other
            if self is self.ambient()
            else self
            if other is self.ambient()
            else intersect(self, other)
        )

    def conjugate(self, element: Any) -> Any:
        r"""
        The subgroup `x^{-1} H x`, for an element `x` of the ambient group.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: H = VahlenGroup(1).gamma0(5).conjugate([[0, -1], [1, 0]])
            sage: [[1, 0], [1, 1]] in H, [[1, 1], [0, 1]] in H
            (True, False)
        """
        from .combined_subgroups import conjugate

        element = self.ambient()(element)
        return self if self is self.ambient() else conjugate(self, element)

    def is_subgroup(self, other: Any) -> bool:
        r"""
        Whether every element lies in ``other``.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = VahlenGroup(2)
            sage: G.gamma1(3).is_subgroup(G.gamma0(3)), G.gamma0(3).is_subgroup(G.gamma1(3))
            (True, False)
        """
        return other is self.ambient() or all(g in other for g in self.gens())

    @cached_method
    def _vahlen_part(self) -> Any:
        r"""The intersection with `\chi(SL_+(\Gamma_4(\ZZ)))`, for the paper's Method 1."""
        from .defined_subgroups import VahlenPart

        return VahlenPart(self)

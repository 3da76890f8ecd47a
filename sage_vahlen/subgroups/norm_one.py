r"""
The elements of reduced norm 1 in a group of units, such as `SL_3(\ZZ)` in `GL_3(\ZZ)`.

They are the kernel of the reduced norm, so the norm of an element names its coset.
``other_ambient.py`` makes this kind of subgroup when a group of units meets a group of norm 1.

A *whole group* consists of all the units of an order, or of those of reduced norm 1. Every subgroup
lies in one whole group, its *ambient group*. The private methods answer the hooks of ``Subgroup``
(``subgroup.py``). *Plainly* means by the definitions alone, with no enumeration of cosets; such a
test proves nothing when it says no.

A *key* is a hashable name of a right coset. A ``CosetKeys`` holds the key ``start`` of the subgroup
itself, and a function ``mover``, where ``mover(g)`` takes the key of `Hx` to that of `Hxg`.
"""

from __future__ import annotations

from collections.abc import Hashable
from functools import partial
from operator import mul
from typing import cast

from sage.all import latex

from ..groups.discrete import DiscreteGroup
from ..support.kinds import Element, Recipe, Scalar
from ..words.cosets import CosetKeys
from .combined import paired_keys
from .subgroup import Subgroup


class NormOneSubgroup(Subgroup):
    r"""
    The elements of the subgroup ``part`` that have reduced norm 1 in the algebra of ``other``.

    The whole group ``other`` serves only to say which norm is meant, since its algebra may be
    larger than that of ``part``: a number `z` has the norm `z` in its own field, but `z^2` as a two
    by two matrix. The norms must be roots of unity, so that the index in ``part`` is finite. That
    is not checked here.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: H = unit_group(BianchiGroup(1)).subgroup(BianchiGroup(1)); H
        Elements of reduced norm 1 in GL_2(Z[sqrt(-1)])
        sage: H.index(), H.covolume()
        (4, 1/3*catalan)
    """

    def __init__(self, part: Subgroup, other: DiscreteGroup) -> None:
        self._part = part
        self._other = other
        # The norm is quick to compute and has finitely many values, so these facts carry over.
        self._has_quick_keys = part._has_quick_keys
        self._has_plainly_finite_index = part._has_plainly_finite_index
        super().__init__(part.ambient())

    def _recipe(self) -> Recipe:
        """Return the function and the arguments from which a pickle makes this subgroup anew."""
        return NormOneSubgroup, (self._part, self._other)

    def _shown_part(self) -> DiscreteGroup:
        """Return the group to print: the ambient group if ``part`` is all of it."""
        return self._ambient if self._part._quick_index() == 1 else self._part

    def _repr_(self) -> str:
        return f"Elements of reduced norm 1 in {self._shown_part()}"

    def _latex_(self) -> str:
        return rf"\ker(\mathrm{{nrd}}) \subset {latex(self._shown_part())}"

    def _defining_data(self) -> Hashable:
        """Return data whose equality proves that two subgroups of this class are equal."""
        return self._part._definition(), id(self._other)

    def _reduced_norm(self, element: Element) -> Scalar:
        """Return the reduced norm of an element in the algebra of the group ``other``."""
        arithmetic = self._other._ring.arithmetic
        return arithmetic.reduced_norm(arithmetic.read(element))

    def _has(self, element: Element) -> bool:
        """Return whether an element of the ambient group lies in this subgroup."""
        return self._part._has(element) and self._reduced_norm(element) == 1

    def _keys(self, max_index: object = None) -> CosetKeys:
        """Return names for the cosets: the pairs of a key for ``part`` and a reduced norm."""
        start = self._reduced_norm(self.one())
        norms = CosetKeys(start, lambda element: partial(mul, self._reduced_norm(element)))
        return paired_keys(self._part._keys(max_index), norms)

    def _without_same_norm(self, group: DiscreteGroup) -> DiscreteGroup:
        """
        Return the ``part`` of ``group`` if ``group`` only adds the same condition on the norm as
        this subgroup does. Otherwise return ``group`` itself.
        """
        if isinstance(group, NormOneSubgroup) and group._other is self._other:
            return group._part
        return group

    def _is_plainly_in(self, other: DiscreteGroup) -> bool:
        """Return ``True`` if the definitions show that this subgroup lies in ``other``."""
        other = self._without_same_norm(other)
        return self._part._is_plainly_in(other) or super()._is_plainly_in(other)

    def _is_plainly_normal(self) -> bool:
        """
        Return ``True`` if ``part`` is plainly normal. The kernel of the norm is always normal.
        """
        return self._part._is_plainly_normal()

    def _congruence_level(self) -> object:
        """
        Return the level of ``part``.

        That is the level which the subgroup has in the group of norm 1, where it is a congruence
        subgroup in the usual sense.
        """
        return self._part.level()

    def _intersect(self, other: Subgroup) -> Subgroup | None:
        """
        Return the intersection with a subgroup of plainly finite index.

        For any other subgroup the answer is ``None``, and the caller makes an ``Intersection``,
        which can deal with an infinite index.
        """
        if not other._has_plainly_finite_index:
            return None
        common = self._part.intersection(self._without_same_norm(other))
        return NormOneSubgroup(cast(Subgroup, common), self._other)

    def _conjugate(self, element: Element) -> Subgroup:
        """Return the conjugate by an element. Conjugation keeps norms, so only ``part`` changes."""
        return NormOneSubgroup(cast(Subgroup, self._part.conjugate(element)), self._other)

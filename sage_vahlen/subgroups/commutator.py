"""The commutator subgroup of a presented group: the kernel of the map to its abelianisation."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from functools import cached_property

from sage.all import Integer, latex

from ..groups.discrete import DiscreteGroup
from ..support.errors import UndecidedError
from ..support.kinds import Element, Given, Recipe
from ..words.cosets import CosetKeys
from .abelianisation import AbelianImage
from .subgroup import Subgroup


class CommutatorSubgroup(Subgroup):
    r"""
    The commutator subgroup of ``group``.

    If its index is infinite it may have no finite set of generators, but membership is decided.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: H = VahlenGroup(1).gamma0(11).commutator_subgroup()
        sage: H.index(), [[1, 1], [0, 1]] in H
        (+Infinity, False)
    """

    def __init__(self, group: DiscreteGroup) -> None:
        self._group = group
        super().__init__(group.ambient())

    def _recipe(self) -> Recipe:
        return CommutatorSubgroup, (self._group,)

    def _repr_(self) -> str:
        return f"Commutator subgroup of {self._group}"

    def _latex_(self) -> str:
        return rf"\left({latex(self._group)}\right)'"

    def _identity(self) -> Hashable:
        return self._group._name() if isinstance(self._group, Subgroup) else None

    @cached_property
    def _trivial_image(self) -> AbelianImage:
        return AbelianImage(self._group._presentation())

    def _has(self, element: Element) -> bool:
        return element in self._group and self._trivial_image.contains(element)

    def _is_plainly_in(self, other: DiscreteGroup) -> bool:
        return self._group._is_plainly_in(other) or super()._is_plainly_in(other)

    def _is_index_proved_infinite(self) -> bool:
        return self._group._is_index_proved_infinite() or 0 in self._group.abelian_invariants()

    def _index(self, max_index: object) -> Integer:
        return self._group.index(max_index) * self._trivial_image.index()

    def _keys(self, max_index: object = None) -> CosetKeys:
        """
        A coset is named by the representative `t` of a coset of the group, and a class of that.

        Moving it by `g` writes `t g = h t'`, and adds the class of `h`.
        """
        image = self._trivial_image

        def mover(element: Element) -> Callable[[Given], Hashable]:
            steps: dict[Element, tuple[Element, Given]] = {}

            def move(key: Given) -> Hashable:
                start, exponents = key
                if start not in steps:
                    end = self._group._coset_representative(start * element)
                    steps[start] = end, image.exponents(start * element * ~end)
                end, step = steps[start]
                return end, image.residue(x + y for x, y in zip(exponents, step))

            return move

        return CosetKeys((self.one(), tuple(image.exponents(self.one()))), mover)

    def _is_plainly_normal(self) -> bool:
        return self._group is self._ambient

    def _conjugate(self, element: Element) -> Subgroup:
        moved = self._group.conjugate(element)
        return self if moved == self._group else CommutatorSubgroup(moved)

    def _by_generators(self) -> Subgroup:
        raise UndecidedError(
            f"{self} has infinite index, and need not be finitely generated; only membership in it "
            "is decided"
        )

r"""
Injective homomorphisms between groups of matrices that are given by formulas in the entries.

Three maps of Kiefer's paper are of this kind. The map `\chi` takes two by two matrices over a
Clifford algebra to quaternion matrices, `\Lambda` changes the quaternion algebra, and `\Psi` passes
from the upper half-space to the ball. Each has a formula for the way back too. So the modules that
define them give a pair of functions, and get a Sage morphism that can be inverted, compared and
saved.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from sage.all import Groups, Hom
from sage.categories.morphism import Morphism

from ..algebra.matrices import Entries
from ..support.kinds import Element, Recipe
from .group import ExactGroup

#: Takes the entries of a matrix, row by row, to those of its image.
EntryMap = Callable[[Entries], Entries]


class EntryMorphism(Morphism):
    r"""
    An injective homomorphism between groups of matrices, given by a formula in the entries.

    ``~f`` is its inverse, which is defined on the image.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: psi = VahlenGroup(2, QQ).psi(); psi
        Psi morphism:
          From: SL_+(Gamma_2(Q))
          To:   SL_+(Gamma_3(Q))
        sage: g = VahlenGroup(2).random_element()
        sage: (~psi)(psi(g)) == g
        True
    """

    def __init__(
        self,
        name: str,
        domain: ExactGroup,
        codomain: ExactGroup,
        maps: tuple[EntryMap, EntryMap],
        recipe: Recipe,
    ) -> None:
        """
        Make the morphism with this ``name``, which together with the two groups identifies it.

        ``maps`` holds the map and its inverse. They cannot be saved, so ``recipe`` gives a function
        and its arguments that make this morphism again.
        """
        Morphism.__init__(self, Hom(domain, codomain, Groups()))
        self._name = name
        self._forward, self._backward = maps
        self._recipe = recipe

    def __reduce__(self) -> Any:
        return self._recipe

    def __eq__(self, other: object) -> bool:
        return isinstance(other, EntryMorphism) and self._key() == other._key()

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> tuple[object, ...]:
        """Return the data by which morphisms are compared and hashed."""
        return self._name, self.domain(), self.codomain()

    def _repr_type(self) -> str:
        return self._name

    def _call_(self, element: Element) -> Element:
        return self.codomain()(self._forward(element.entries()))

    def __invert__(self) -> EntryMorphism:
        if self._name.startswith("Inverse "):
            name = self._name.removeprefix("Inverse ")
        else:
            name = f"Inverse {self._name}"
        maps = (self._backward, self._forward)
        recipe = (EntryMorphism.inverse, (self,))
        return EntryMorphism(name, self.codomain(), self.domain(), maps, recipe)

    def inverse(self) -> EntryMorphism:
        r"""
        Return the inverse of this homomorphism.

        OUTPUT: a morphism from the codomain to the domain. It is defined only on the image.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: chi().inverse().codomain()
            SL_+(Gamma_4(Q))
        """
        return ~self

    section = inverse

r"""
One of this package's groups as a subgroup of a much larger one, as `SL_2(\ZZ)` in a Bianchi group.

The index is usually infinite, so there is no coset table. The smaller group answers for itself
instead: it decides membership, and has the presentation and the torsion.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from sage.all import cached_method, latex

from ..groups.discrete import DiscreteGroup
from ..support.errors import UndecidedError
from ..support.kinds import Element, Recipe
from ..words.presentation import Presentation
from ..words.words import Syllables, Text
from .defined import GeneratedSubgroup
from .subgroup import Subgroup


class EmbeddedSubgroup(GeneratedSubgroup):
    r"""
    The subgroup `x^{-1} H x` of ``ambient``, for a group `H` with another ambient group.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: H = BianchiGroup(1).subgroup(VahlenGroup(1))
        sage: H.index(), H.abelian_invariants(), [[1, I], [0, 1]] in H
        (+Infinity, (12,), False)
    """

    def __init__(self, ambient: DiscreteGroup, inner: DiscreteGroup, conjugator: Element) -> None:
        self._inner = inner
        self._conjugator = conjugator
        Subgroup.__init__(self, ambient)

    def _recipe(self) -> Recipe:
        return EmbeddedSubgroup, (self._ambient, self._inner, self._conjugator)

    def _repr_(self) -> str:
        name = f"{self._inner} as a subgroup of {self._ambient}"
        return name if self._conjugator == self.one() else f"Conjugate of ({name})"

    def _latex_(self) -> str:
        return rf"{latex(self._inner)} \hookrightarrow {latex(self._ambient)}"

    def _identity(self) -> Hashable:
        return id(self._inner), self._conjugator

    def _embed(self, element: Element) -> Element:
        return ~self._conjugator * self._ambient(element, check=False) * self._conjugator

    def _unconjugated(self, element: Element) -> Element:
        return self._conjugator * element * ~self._conjugator

    def _restrict(self, element: Element) -> Element:
        return self._inner(self._unconjugated(element))

    def _embedding_of(self, subgroup: DiscreteGroup) -> EmbeddedSubgroup:
        """Return the image of a subgroup of the inner group."""
        return EmbeddedSubgroup(self._ambient, subgroup, self._conjugator)

    def _restriction_of(self, other: DiscreteGroup) -> DiscreteGroup:
        """Return the subgroup of the inner group that meets ``other``, one of our ambient group."""
        return self._inner.intersection(other.conjugate(~self._conjugator))

    @cached_method
    def _generators(self) -> tuple[Element, ...]:
        return tuple(map(self._embed, self._inner.gens()))

    def _has(self, element: Element) -> bool:
        return self._unconjugated(element) in self._inner

    def _elements(self) -> Sequence[Element] | None:
        elements = self._inner._elements()
        return None if elements is None else list(map(self._embed, elements))

    def _is_index_proved_infinite(self) -> bool:
        ours, theirs = self._ring, self._inner._ring
        spans_less = ours.is_dense and len(theirs.basis) < len(ours.basis)
        # The norms of the central units then form an infinite group, and those of ours are 1.
        misses_norms = (
            not theirs.arithmetic.has_all_units and not self._ambient._scalars().is_finite
        )
        return spans_less or misses_norms or super()._is_index_proved_infinite()

    def _conjugate(self, element: Element) -> Subgroup:
        return EmbeddedSubgroup(self._ambient, self._inner, self._conjugator * element)

    @cached_method
    def _presentation(self) -> Presentation:
        return _EmbeddedPresentation(self)

    def _torsion(self) -> list[Element]:
        return list(map(self._embed, self._inner._torsion()))

    def _centre(self) -> DiscreteGroup:
        return self._embedding_of(self._inner.center())

    def _commutator_subgroup(self) -> DiscreteGroup:
        return self._embedding_of(self._inner.commutator_subgroup())


class _EmbeddedPresentation(Presentation):
    """The presentation of the inner group, with its generators written in the larger group."""

    def __init__(self, group: EmbeddedSubgroup) -> None:
        super().__init__()
        self.one = group.one()
        self.generators = group.gens()
        self.scalars = group._scalars()
        self._group = group
        self._inner = group._inner._presentation()

    def relators(self, projective: bool) -> list[Text]:
        if projective and self.scalars.is_finite:
            scalars = filter(self._group._has, self._group.ambient()._listed_scalars())
            return [*self._inner.relators(False), *filter(None, map(self.text, scalars))]
        if projective:
            scalars = map(self._group._embed, self._group._inner._scalars().generators())
            if not all(map(self.scalars.has, scalars)):
                raise UndecidedError(f"it is undecided which elements of {self._group} are scalars")
        return self._inner.relators(projective)

    def word(self, element: Element) -> Syllables:
        return self._inner.word(self._group._restrict(element))

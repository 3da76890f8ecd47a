r"""
One of this package's groups as a subgroup of a much larger one, as `SL_2(\ZZ)` in a Bianchi group.

The index is usually infinite, so there is no coset table. The smaller group, called the *inner
group*, answers instead: it decides membership, and it has the presentation and the torsion.
``G.subgroup(H)`` returns this kind when ``other_ambient.py`` cannot describe `H` inside `G`.

The *ambient group* is the group of all units, or of all units of norm 1, of an order (the *ambient
ring*) from which a subgroup was made. The inner group has an ambient group of its own, which is not
the ambient group of this subgroup. The *scalars* are the central subgroup by which the *projective*
group is the quotient, such as `\pm 1` in `SL_2`. The private methods answer the hooks of
``Subgroup`` (``subgroup.py``).
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from sage.all import cached_method, latex

from ..groups.discrete import DiscreteGroup
from ..support.errors import UndecidedError
from ..support.kinds import Element, Recipe
from ..words.presentation import Presentation
from ..words.words import Syllables, Text
from .generated import GeneratedSubgroup
from .subgroup import Subgroup


class EmbeddedSubgroup(GeneratedSubgroup):
    r"""
    The subgroup `x^{-1} H x` of ``ambient``, for a group `H` that has another ambient group.

    The group `H` is ``inner``, and the element `x` of ``ambient`` is ``conjugator``.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: H = BianchiGroup(1).subgroup(VahlenGroup(1))
        sage: H.index(), H.abelian_invariants(), [[1, I], [0, 1]] in H
        (+Infinity, (12,), False)
    """

    def __init__(self, ambient: DiscreteGroup, inner: DiscreteGroup, conjugator: Element) -> None:
        self._inner = inner
        self._conjugator = conjugator
        self._is_conjugated = conjugator != ambient.one()
        # The constructor of GeneratedSubgroup is skipped: it needs the generators, which may be
        # slow.
        Subgroup.__init__(self, ambient)

    @cached_method
    def _generators(self) -> tuple[Element, ...]:
        """Return the images of the generators of the inner group."""
        return tuple(map(self._embed, self._inner.gens()))

    def _recipe(self) -> Recipe:
        """Return the function and the arguments from which a pickle makes this subgroup anew."""
        return EmbeddedSubgroup, (self._ambient, self._inner, self._conjugator)

    def _repr_(self) -> str:
        name = f"{self._inner} as a subgroup of {self._ambient}"
        return f"Conjugate of ({name})" if self._is_conjugated else name

    def _latex_(self) -> str:
        return rf"{latex(self._inner)} \hookrightarrow {latex(self._ambient)}"

    def _defining_data(self) -> Hashable:
        """Return data whose equality proves that two subgroups of this class are equal."""
        # The inner groups are compared as objects, since comparing them as sets could take long.
        return id(self._inner), self._conjugator

    def _embed(self, element: Element) -> Element:
        """Return `x^{-1} h x` in the ambient group, for an element `h` of the inner group."""
        return ~self._conjugator * self._ambient(element, check=False) * self._conjugator

    def _unconjugated(self, element: Element) -> Element:
        """Return `x g x^{-1}`, for an element `g` of the ambient group."""
        return self._conjugator * element * ~self._conjugator

    def _image_of(self, subgroup: DiscreteGroup) -> EmbeddedSubgroup:
        """Return the image in the ambient group of a subgroup of the inner group."""
        return EmbeddedSubgroup(self._ambient, subgroup, self._conjugator)

    def _preimage_of(self, subgroup: DiscreteGroup) -> DiscreteGroup:
        """Return the preimage in the inner group of a subgroup of the ambient group."""
        return self._inner.intersection(subgroup.conjugate(~self._conjugator))

    def _has(self, element: Element) -> bool:
        """Return whether an element of the ambient group lies in this subgroup."""
        return self._unconjugated(element) in self._inner

    @cached_method
    def _elements(self) -> Sequence[Element] | None:
        """Return all the elements, the identity first, or ``None`` for an infinite group."""
        elements = self._inner._elements()
        return elements and list(map(self._embed, elements))

    def _is_index_proved_infinite(self) -> bool:
        """
        Return ``True`` if the index is proved infinite. ``False`` proves nothing.

        Two proofs that need no generators are tried first, and then those of the base class.
        """
        outer, inner = self._ring, self._inner._ring
        # ``is_dense`` says that every subgroup of finite index spans the whole algebra. The inner
        # group cannot do so if its own algebra has a smaller dimension.
        spans_less = outer.is_dense and len(inner.basis) < len(outer.basis)
        # If all elements of the inner group have reduced norm 1, the norm is constant on each
        # coset. But infinitely many scalars have infinitely many norms.
        misses_norms = inner.has_norm_one and not self._scalars().is_finite
        return spans_less or misses_norms or super()._is_index_proved_infinite()

    def _conjugate(self, element: Element) -> Subgroup:
        """Return the conjugate by an element, which has the same inner group."""
        return EmbeddedSubgroup(self._ambient, self._inner, self._conjugator * element)

    @cached_method
    def _presentation(self) -> Presentation:
        """Return the presentation of the inner group, carried over to the ambient group."""
        return _EmbeddedPresentation(self)

    def _torsion(self) -> list[Element]:
        """Return elements of finite order that meet every conjugacy class of such elements."""
        return list(map(self._embed, self._inner._torsion()))


class _EmbeddedPresentation(Presentation):
    """The presentation of the inner group, with its generators written in the ambient group."""

    def __init__(self, group: EmbeddedSubgroup) -> None:
        self.one = group.one()
        self.generators = group.gens()
        self.scalars = group._scalars()
        self._group = group
        self._inner = group._inner._presentation()

    def relators(self, projective: bool) -> list[Text]:
        """Return the relators. The projective group is taken modulo the ambient group's scalars."""
        group = self._group
        if not projective:
            return self._inner.relators(False)
        if self.scalars.is_finite:
            # Each scalar in the subgroup adds its word as a relator, unless that word is empty.
            scalars = filter(group._has, group._listed_scalars())
            return [*self._inner.relators(False), *filter(None, map(self.text, scalars))]
        # The scalars cannot be listed, so we fall back on the projective relators of the inner
        # group. Those are wrong unless its scalars are scalars of the ambient group too.
        inner_scalars = map(group._embed, group._inner._scalars().generators())
        if not all(map(self.scalars.has, inner_scalars)):
            raise UndecidedError(f"it is undecided which elements of {group} are scalars")
        return self._inner.relators(True)

    def word(self, element: Element) -> Syllables:
        """Return a word in the generators for an element, which must lie in the subgroup."""
        return self._inner.word(self._group._inner(self._group._unconjugated(element)))

"""
The commutator subgroup `H'` of a presented group `H`, as made by ``H.commutator_subgroup()``.

It is the kernel of the map from `H` to its abelianisation. So an element lies in `H'` just when the
exponent sums of its word are a combination of those of the relators. ``relative.py`` deals with
finite and abelian groups itself, and uses this class for all others.

The *ambient group* is the unit group, or norm-one group, from which `H` was made as a subgroup. The
private methods override those of ``Subgroup`` (``subgroup.py``). *Plainly* means by the definitions
alone, with no enumeration of cosets; such a test proves nothing when it says no.

A *key* is a hashable name of a right coset. A ``CosetKeys`` holds the key ``start`` of the subgroup
itself, and a function ``mover``, where ``mover(g)`` takes the key of `Hx` to that of `Hxg`.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from functools import cache, cached_property

from sage.all import Integer, latex

from ..groups.discrete import DiscreteGroup
from ..support.errors import UndecidedError
from ..support.kinds import Element, Recipe
from ..words.cosets import CosetKeys
from .abelianisation import AbelianImage
from .subgroup import Subgroup


class CommutatorSubgroup(Subgroup):
    r"""
    The commutator subgroup of ``group``, which may itself be a subgroup.

    If the index is infinite there may be no finite set of generators, but membership is decided.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: VahlenGroup(1).commutator_subgroup().index()
        12
        sage: H = VahlenGroup(1).gamma0(11).commutator_subgroup()
        sage: H.index(), [[1, 1], [0, 1]] in H
        (+Infinity, False)
    """

    def __init__(self, group: DiscreteGroup) -> None:
        self._group = group
        super().__init__(group.ambient())

    def _recipe(self) -> Recipe:
        """Return the function and the arguments from which a pickle makes this subgroup anew."""
        return CommutatorSubgroup, (self._group,)

    def _repr_(self) -> str:
        return f"Commutator subgroup of {self._group}"

    def _latex_(self) -> str:
        return rf"\left({latex(self._group)}\right)'"

    def _defining_data(self) -> Hashable:
        """
        Return data that determine `H`, or ``None`` if `H` is the ambient group.

        Two commutator subgroups in one ambient group are plainly equal if these data are.
        """
        return self._group._definition() if isinstance(self._group, Subgroup) else None

    @cached_property
    def _trivial_image(self) -> AbelianImage:
        """The image of `H'` in the abelianisation of `H`, which is the trivial subgroup."""
        # This is the image of the subgroup that a list of elements generates, here the empty list.
        return AbelianImage(self._group._presentation())

    def _has(self, element: Element) -> bool:
        """Return whether an element of the ambient group lies in this subgroup."""
        return element in self._group and self._trivial_image.contains(element)

    def _keys(self, max_index: object = None) -> CosetKeys:
        """
        Return names for the cosets of `H'` in the ambient group.

        A coset is `H' h t`, for an element `h` of `H` and the representative `t` of a coset of `H`.
        Its key is the pair of `t` and the class of `h` in the abelianisation. To move it by `g`,
        write `t g = k u` with `k` in `H` and a representative `u`. The new coset is `H' h k u`.
        """
        # The names of the elements of the abelianisation of H.
        classes = self._trivial_image.coset_keys()

        def mover(g: Element) -> Callable[[tuple[Element, Hashable]], Hashable]:
            @cache
            def step(t: Element) -> tuple[Element, Callable[[Hashable], Hashable]]:
                """Return `u`, and the function that multiplies a class by `k = t g u^{-1}`."""
                u = self._group._coset_representative(t * g)
                return u, classes.mover(t * g * ~u)

            def move(key: tuple[Element, Hashable]) -> Hashable:
                u, times_k = step(key[0])
                return u, times_k(key[1])

            return move

        return CosetKeys((self.one(), classes.start), mover)

    def _index(self, max_index: object) -> Integer:
        """Return the index of `H` times the order of its abelianisation."""
        return self._group.index(max_index) * self._trivial_image.index()

    def _is_index_proved_infinite(self) -> bool:
        """
        Return ``True`` if `H` has infinite index, or an infinite abelianisation (an invariant 0).
        """
        return self._group._is_index_proved_infinite() or 0 in self._group.abelian_invariants()

    def _is_plainly_in(self, other: DiscreteGroup) -> bool:
        """Return ``True`` if `H` plainly lies in ``other``, or the base class says so."""
        return self._group._is_plainly_in(other) or super()._is_plainly_in(other)

    def _is_plainly_normal(self) -> bool:
        """Return ``True`` if `H` is the ambient group, in which `H'` is then normal."""
        return self._group is self._ambient

    def _conjugate(self, element: Element) -> Subgroup:
        """Return the conjugate of `H'`, which is the commutator subgroup of that of `H`."""
        conjugate = self._group.conjugate(element)
        return self if conjugate == self._group else CommutatorSubgroup(conjugate)

    def _by_generators(self) -> Subgroup:
        """Refuse to give generators. This hook is called only if the index is infinite."""
        raise UndecidedError(
            f"{self} has infinite index, and need not be finitely generated; only membership in it "
            "is decided"
        )

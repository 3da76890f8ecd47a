"""
Comparing discrete groups as sets: ``==``, ``<=`` and the like.

A group lies in another if its generators do. But generators may cost a tiling or an enumeration of
cosets, so cheaper arguments go first: the two definitions, the two indices, and a few elements that
are quick to find. ``DiscreteGroup`` inherits these methods, and ``comparison.py`` reads the groups
of Sage and GAP for them.

A *whole group* consists of all the units of an order, or of those of reduced norm 1. Every subgroup
lies in one whole group, its *ambient group*. A *foreign* group is one of Sage or GAP.
``our_linear_group`` returns this package's copy of Sage's `GL_n` or `SL_n`, and ``None`` for any
other group. ``_quick_index`` returns the index in the ambient group if it is known without
enumerating cosets, and else ``None``. *Plainly* means by the definitions alone, with no enumeration
of cosets; such a test proves nothing when it says no.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, TypeVar

from ..support.errors import IncomparableError
from ..support.kinds import Given
from .comparison import (
    foreign_generators,
    is_foreign_group,
    membership_test,
    our_linear_group,
    read_group,
)
from .presented import PresentationMethods

_Group = TypeVar("_Group", bound="ComparisonMethods")


class ComparisonMethods(PresentationMethods):
    r"""
    The comparisons of a discrete group with other groups, also with those of Sage.

    Groups compare as sets. The exception is that ``==`` tells two whole groups apart even if they
    have the same elements, since they are different parents; ``<=`` and ``>=`` still compare them.
    A comparison that cannot be decided raises an error.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: G = VahlenGroup(1)
        sage: G.gamma1(2) == G.gamma0(2), G.gamma1(5) < G.gamma0(5), G.gamma0(4) == Gamma0(4)
        (True, True, True)
    """

    if TYPE_CHECKING:

        def ambient(self) -> ComparisonMethods: ...
        def subgroup(self, definition: object) -> ComparisonMethods: ...

    def _is_plainly_in(self: _Group, other: _Group) -> bool:
        """
        Return ``True`` if the definitions alone show that this group lies in ``other``.

        ``False`` proves nothing. Each kind of subgroup adds its own rules to this hook, and none
        may enumerate cosets.
        """
        if other.ambient() is not self.ambient():
            # ``_factory`` is ``subgroups/factory.py``, which cannot be imported here. Its test
            # compares the lattices that define the two groups.
            return self._factory.is_plainly_inside(self, other)
        return other is self or other._quick_index() == 1

    def _is_same_whole_group(self: _Group, other: _Group) -> bool:
        """
        Return whether this whole group equals the whole group ``other``, which is another object.

        The units of a group ring replace this hook, since loading them may make a second object.
        """
        return False

    def _equals_foreign_group(self, other: Given) -> bool:
        """Return whether this group has the same elements as ``other``, a group of Sage or GAP."""
        # Sage compares parents whenever it looks for a coercion, so a whole group must answer
        # quickly, without computing its generators.
        is_whole = self is self.ambient()
        ours = our_linear_group(other)
        if ours is None:
            # Among the whole groups, only SL_2(Z) is compared with Sage's other matrix groups. It
            # has ``_is_modular`` set. ``membership_test`` is None if ``other`` has no usable test.
            if is_whole and not (self._is_modular and membership_test(other)):
                return False
            return self >= other and self <= other
        return self._is_plainly_in(ours) and ours._is_plainly_in(self) if is_whole else self == ours

    def _equals(self, other: ComparisonMethods) -> bool:
        """Return whether this group equals ``other``, which is another discrete group."""
        if self is self.ambient() and other is other.ambient():
            return self._is_same_whole_group(other)
        if self.ambient() is not other.ambient():
            # This is true if the groups are known to span different algebras.
            if self._factory.are_incommensurable(self, other):
                return False
        else:
            index, other_index = self._quick_index(), other._quick_index()
            if index and other_index:
                # With equal finite indices, one inclusion is enough.
                return index == other_index and (other._is_plainly_in(self) or self <= other)
        # Testing A <= B needs generators of A. If those of ``other`` were given by the user, test
        # ``other <= self`` first: should it fail, those of this group are never computed.
        if other._has_given_generators:
            return other <= self <= other
        return self <= other <= self

    def __eq__(self, other: object) -> bool:
        try:
            if isinstance(other, ComparisonMethods):
                return other is self or self._equals(other)
            return is_foreign_group(other) and self._equals_foreign_group(other)
        except IncomparableError:
            return False

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        # Equal groups must have equal hashes. But equal subgroups may lie in unrelated whole
        # groups, and share no invariant that is cheap to compute, so the hash is constant.
        return 1

    def __le__(self, other: object) -> bool:
        return self.is_subgroup(other)

    def __ge__(self, other: object) -> bool:
        other = read_group(other)
        if isinstance(other, ComparisonMethods):
            return other.is_subgroup(self)
        return all(g in self for g in foreign_generators(other))

    def __lt__(self, other: object) -> bool:
        return self <= other and not self >= other

    def __gt__(self, other: object) -> bool:
        return self >= other and not self <= other

    def is_subgroup(self, other: Given) -> bool:
        r"""
        Return whether every element of this group lies in another group. ``<=`` does the same.

        INPUT:

        - ``other`` -- a group of this package, or a group of Sage such as ``Gamma0(2)`` or
          ``GL(2, ZZ)``

        OUTPUT: a boolean. If the elements of the two groups cannot be compared, this raises an
        :class:`IncomparableError`.

        ALGORITHM:

        If neither the definitions nor the indices decide, the generators are tested.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = VahlenGroup(2)
            sage: G.gamma1(3).is_subgroup(G.gamma0(3)), G.gamma0(3).is_subgroup(G.gamma1(3))
            (True, False)

        It does not matter how the groups were defined::

            sage: H = VahlenGroup(1).gamma0(4)
            sage: H <= Gamma0(2), H == Gamma0(4), VahlenGroup(1).subgroup(H.gens()) == H
            (True, True, True)
        """
        other = read_group(other)
        if isinstance(other, ComparisonMethods):
            if self._is_plainly_in(other):
                return True
            if other.ambient() is self.ambient():
                index, other_index = self._quick_index(), other._quick_index()
                # If this group lay in ``other``, its index would be a multiple of that of
                # ``other``.
                if index and other_index and index % other_index:
                    return False
                if self._has_plainly_finite_index and other._is_index_proved_infinite():
                    return False

        has = membership_test(other)
        if has is not None:
            # A few elements that are quick to find often refute the inclusion before any generator
            # is computed.
            return all(map(has, self._simple_elements())) and all(map(has, self.gens()))

        # ``other`` has no membership test that we can use. So make it a subgroup of this group's
        # ambient group, by its generators, and compare with that subgroup.
        if not self.ambient() >= other:
            raise IncomparableError(
                f"the elements of {self} cannot be compared with those of {other}"
            )
        return self <= self.ambient().subgroup(other)

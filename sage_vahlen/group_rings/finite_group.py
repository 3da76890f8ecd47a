"""
Reading a finite group from Sage or GAP, and finding a permutation group for it.

Users give permutation groups, matrix groups, presented groups, groups of GAP or the identifier of a
small group. The rest of this folder computes with permutations only. This file refuses an infinite
group, and translates elements between the group as it was given and its permutations.
"""

from __future__ import annotations

from collections.abc import Callable

from sage.all import Parent, PermutationGroup, SymmetricGroup, libgap, parent
from sage.combinat.permutation import StandardPermutations_n
from sage.groups.abelian_gps.abelian_group import AbelianGroup_class
from sage.groups.matrix_gps.matrix_group import MatrixGroup_base
from sage.groups.perm_gps.constructor import PermutationGroupElement
from sage.groups.perm_gps.permgroup import PermutationGroup_generic
from sage.interfaces.gap import Gap
from sage.libs.gap.element import GapElement

from ..finite.orbits import closure
from ..support.errors import UndecidedError
from ..support.exact import integer
from ..support.kinds import Given

#: The most cosets that are enumerated to show a presented group finite; past it that is undecided.
MAX_COSETS = 200_000

# This GAP function tells whether the enumeration of the elements of a presented group, as cosets of
# the trivial subgroup, ends within the limit.
_HAS_COSET_TABLE = """function(group, limit)
    local whole;
    whole := FamilyObj(group)!.wholeGroup;
    return fail <> CosetTableFromGensAndRels(
        FreeGeneratorsOfFpGroup(whole), RelatorsOfFpGroup(whole), [] : max := limit, silent);
end"""


def _require_finite(group: Given, source: object) -> None:
    """
    Raise an error unless a ``group`` of GAP is finite. The message calls it ``source``.

    GAP's own test need not end for a presented group, so an enumeration with a limit comes first.
    """
    # This is ``libgap``, or the interface to another GAP process.
    in_gap = group.parent()
    if group.IsSubgroupFpGroup() and not group.HasIsFinite():
        # The invariant 0 stands for an infinite cyclic quotient.
        if group.IsFpGroup() and 0 in group.AbelianInvariants().sage():
            raise ValueError(f"{source} is not finite")
        # Calling the interface to another process on a text evaluates the text there.
        make_function = libgap.function_factory if in_gap is libgap else in_gap
        if not make_function(" ".join(_HAS_COSET_TABLE.split()))(group, MAX_COSETS):
            raise UndecidedError(
                f"whether {source} is finite is undecided: the enumeration passed the limit of "
                f"{MAX_COSETS} cosets. If it is finite, pass it as a permutation group"
            )
    if not group.IsFinite():
        raise ValueError(f"{source} is not finite")


def gap_group(source: Given) -> GapElement:
    """Return a finite group of Sage or GAP, or the small group that a pair names, in ``libgap``."""
    if isinstance(source, list | tuple) and len(source) == 2:
        order, number = (integer(x, "a SmallGroup identifier", least=1) for x in source)
        if not libgap.SmallGroupsAvailable(order) or number > int(libgap.NrSmallGroups(order)):
            raise ValueError(f"GAP has no SmallGroup({order}, {number})")
        return libgap.SmallGroup(order, number)
    if isinstance(parent(source), Gap) and source.IsGroup():
        # The group lives in another GAP process, from which only permutations can be read.
        _require_finite(source, source)
        images = source.IsomorphismPermGroup().Image(source).GeneratorsOfGroup()
        return libgap.Group([libgap.eval(str(g)) for g in images], libgap.eval("()"))
    try:
        # GAP would evaluate a string.
        group = None if isinstance(source, str) else libgap(source)
    except (TypeError, ValueError, NotImplementedError):
        group = None
    if group is None or not group.IsGroup():
        raise TypeError(f"expected a finite group from Sage or GAP, not {source!r}")
    _require_finite(group, source)
    return group


class FiniteGroup:
    """
    A finite group as it was given, the ``source``, with an isomorphic permutation group.

    The attributes ``sage`` and ``gap`` are that permutation group in the two systems. Two objects
    of this class are equal only if they were made from the very same group.
    """

    def __init__(self, source: Given) -> None:
        """Find the permutation group, unless ``source`` is one."""
        self.source = source
        #: The source in GAP, or ``None`` if its elements are Sage's permutations already.
        self._given: GapElement | None = None
        if isinstance(source, StandardPermutations_n):
            self.sage = SymmetricGroup(source.n)
        elif isinstance(source, PermutationGroup_generic):
            self.sage = source
        else:
            self._given = gap_group(source)
            self._to_permutations = libgap.IsomorphismPermGroup(self._given)
            # GAP may define the map on a larger group, so take the images of our generators.
            images = map(self._to_permutations.Image, self._given.GeneratorsOfGroup())
            self.sage = PermutationGroup([g.ListPerm().sage() or [1] for g in images] or [[1]])
        self.gap = libgap(self.sage)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, FiniteGroup) or type(self.source) is not type(other.source):
            return False
        if isinstance(self.source, GapElement):
            return bool(libgap.IsIdenticalObj(self.source, other.source))
        return self.source is other.source

    def __hash__(self) -> int:
        return hash(self.sage.order())

    def has_own_elements(self) -> bool:
        """Return whether :meth:`element` must turn the elements of ``source`` into permutations."""
        # A pair has no elements, and those of another GAP process cannot be read.
        is_at_hand = isinstance(self.source, Parent | GapElement)
        return is_at_hand and self._given is not None and not self._given.IsPermGroup()

    def element(self, x: Given) -> PermutationGroupElement:
        """Return the permutation for an element of the group as it was given, or a permutation."""
        if self._given is not None and (isinstance(x, GapElement) or parent(x) is self.source):
            x = libgap(x)
            # GAP can test membership only for an element of the same family.
            is_alike = libgap.IsIdenticalObj(x.FamilyObj(), self._given.One().FamilyObj())
            if is_alike and x in self._given:
                image = self._to_permutations.Image(x)
                return self.sage(image.ListPerm(self.sage.degree()).sage())
        if isinstance(x, GapElement) and not x.IsPerm():
            raise ValueError(f"{x} is not an element of {self.source}")
        return self.sage(x)

    def original(self, g: PermutationGroupElement) -> Given:
        """Undo :meth:`element`. The ``source`` must be a Sage group that has its own elements."""
        return self.source(self._to_permutations.PreImagesRepresentative(libgap(g)))


def sage_group(source: Given) -> tuple[Parent, FiniteGroup | None]:
    """
    Return the Sage group in whose group ring the units of ``source`` are handed to users.

    It is ``source`` itself if Sage can hash and compare its elements, and else a permutation group.
    The second value is a :class:`FiniteGroup` that translates the elements of ``source`` into that
    group, or ``None`` if no translation is needed.
    """
    if not isinstance(source, MatrixGroup_base | AbelianGroup_class):
        group = FiniteGroup(source)
        return group.sage, group if group.has_own_elements() else None
    try:
        is_finite = source.is_finite()
    except NotImplementedError:
        raise UndecidedError(
            f"Sage cannot tell whether {source} is finite; pass a finite group, or for the units "
            "of a ring of matrices its MatrixSpace or a list of its generators"
        ) from None
    if not is_finite:
        raise ValueError(f"{source} is not finite")
    return source, None


def permutation_copy(group: Parent) -> tuple[Parent, Callable[[Given], Given]]:
    """
    Return a permutation group, and an isomorphism from it to the finite Sage group ``group``.

    Unless ``group`` is a permutation group itself, the permutations are those by which ``group``
    acts on its own elements from the right. The image of point 1, the identity, then gives the
    element.
    """
    if isinstance(group, PermutationGroup_generic):
        return group, lambda g: g
    elements = closure([group.one()], lambda g: [g * x for x in group.gens()])
    numbers = {g: k for k, g in enumerate(elements, 1)}
    images = [[numbers[g * x] for g in elements] for x in group.gens()]
    return PermutationGroup(images or [[1]]), lambda p: elements[p(1) - 1]

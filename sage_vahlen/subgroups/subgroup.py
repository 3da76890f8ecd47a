r"""
The base class of all subgroups.

The *ambient group* `G` of a subgroup `H` consists of all the units of an order, the *ambient ring*,
or of those of reduced norm 1. As in Sage's own arithmetic groups, the elements of `H` belong to
`G`.

Each kind of subgroup is a subclass, which supplies a membership test and a way to tell the right
cosets `Hg` apart. From these the base class makes the coset table, and the table gives the index,
the torsion and, by the method of Reidemeister and Schreier, a presentation. A subgroup of infinite
index has no table, and passes such questions to the subgroup that its generators generate.

A subgroup has the same methods as its ambient group: homology if that has a tiling, and cusps and
domains if it acts on hyperbolic space. Any kind of subgroup can occur in any group, so these
methods cannot come from a fixed base class. Instead the ambient group names a class in its
attribute ``_subgroup_step``, and ``Subgroup.__init__`` adds that class to the bases of the new
object. Sage gives a parent the methods of its category in the same way.

The *coset table* numbers the right cosets, with 0 for `H`, and tells how `G` permutes them. A *key*
is a hashable name of a right coset. A ``CosetKeys`` holds the key ``start`` of the subgroup itself,
and a function ``mover``, where ``mover(g)`` takes the key of `Hx` to that of `Hxg`. *Plainly* means
by the definitions alone, with no enumeration of cosets; such a test proves nothing when it says no.
The *scalars* are the central subgroup by which the *projective* group is the quotient, such as
`\pm 1` in `SL_2`.

If `G` acts on hyperbolic space, the *searches* for generators and for a fundamental domain look for
the orbit of the *base point*, an integer vector that stands for a point of that space.
``groups/hooks.py`` lists the private methods that every group must answer.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import TYPE_CHECKING

import numpy as np
from sage.all import ZZ, Groups, Infinity, Integer, PermutationGroup, cached_method
from sage.groups.perm_gps.constructor import PermutationGroupElement
from sage.structure.dynamic_class import dynamic_class

from ..algebra.description import describe_element, read_elements
from ..groups.comparison import is_group
from ..groups.discrete import DiscreteGroup
from ..groups.steps import missing_attribute
from ..linear.lattices import hermite_basis
from ..linear.matrices import Matrix, Vector, integer_rows
from ..support.errors import UndecidedError
from ..support.exact import integer
from ..support.files import MAX_DIGITS
from ..support.kinds import Algebra, Document, Element, Given, Recipe, SageMatrix
from ..support.parents import Parent
from ..words.cosets import (
    CosetKeys,
    CosetTable,
    letter_permutations,
    permutations_of,
    satisfies,
)
from ..words.presentation import Presentation, PresentedGroup
from ..words.schreier import CosetGraph, SchreierPresentation

#: The number of cosets at which an enumeration gives up, unless the user passes ``max_index``.
MAX_INDEX = 1_000_000

#: The message for cosets that contradict the user's membership test or key.
NOT_A_SUBGROUP = "the test does not define a subgroup, or the key does not name its cosets"

#: The type of the function that ``Subgroup._stabilizer_search`` returns.
StabilizerSearch = Callable[[Element], Element | None]


class Subgroup(DiscreteGroup, Parent):
    r"""
    A subgroup of an arithmetic group. It has the same methods as that group.

    Subgroups are made by methods such as ``gamma0``, ``subgroup`` and ``intersection``, and they
    compare as sets. Most questions need the index to be finite.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: G = QuaternionSL2(QuaternionAlgebra(2).maximal_order())
        sage: H = G.gamma0(3); H
        Gamma_0(3) in SL_2(order of discriminant 2 in (-1,-1/Q))
        sage: H.index(), H.covolume(), H.ncusps()
        (130, 91/1152*zeta(3), 3)
        sage: TestSuite(H).run()
    """

    #: Whether the key of a coset is so quick to compute that a search should use :meth:`_keys`.
    _has_quick_keys = True
    #: The number of cosets at which an enumeration gives up, unless the user says otherwise.
    _default_max_index = MAX_INDEX
    #: If the subgroup was made from the group of a smaller order than the ambient ring, the Hermite
    #: basis of that order. The levels of its own congruence subgroups refer to that order.
    _order_lattice: SageMatrix | None = None
    #: The table, once :meth:`_table` has made it.
    _coset_table: CosetTable | None = None

    def __init__(self, ambient: DiscreteGroup) -> None:
        self._ambient = ambient
        self._ring = ambient._ring
        self._factory = ambient._factory
        # Add the methods that the ambient group has; see the header. The subgroup's own class comes
        # first among the bases, so it may override them. Sage makes each combination only once.
        if ambient._subgroup_step is not None:
            kind = type(self)
            self.__class__ = dynamic_class(kind.__name__, (kind, ambient._subgroup_step))
        Parent.__init__(self, facade=ambient, category=Groups())

    if not TYPE_CHECKING:
        # If mypy saw this method, it would accept every misspelt attribute.
        def __getattr__(self, name: str) -> object:
            raise missing_attribute(self, name)

    # What each kind of subgroup must supply. It must also override _keys or _enumerate.

    def _has(self, element: Element) -> bool:
        """Return whether an element of the ambient group lies in the subgroup."""
        raise NotImplementedError

    def _defining_data(self) -> Hashable:
        """Return data that determine the subgroup, given its class and its ambient group."""
        raise NotImplementedError

    def _recipe(self) -> Recipe:
        """Return a function and the arguments from which a pickle makes this subgroup anew."""
        raise NotImplementedError

    def _keys(self, max_index: object = None) -> CosetKeys:
        """Return hashable names for the right cosets. By default they are numbers in the table."""
        return self._table(max_index).keys()

    def _enumerate(self, max_index: object) -> list[list[int]]:
        """Return how each generator of the ambient group permutes the cosets, with 0 for `H`."""
        return self._keys(max_index).permutations(self._ambient.gens(), self._limit(max_index))

    # What a kind of subgroup may override, if it knows more than the cosets tell.

    def _index(self, max_index: object) -> Integer:
        """Return the index, given that it has not been proved infinite."""
        return ZZ(self._table(max_index).size)

    def _intersect(self, other: Subgroup) -> Subgroup | None:
        """Return the intersection, or ``None`` to leave it to the class ``Intersection``."""
        return None

    def _conjugate(self, element: Element) -> Subgroup | None:
        """Return `x^{-1} H x` for an element `x`, or ``None`` to leave it to ``Conjugate``."""
        return None

    def _by_generators(self) -> Subgroup:
        """Return this subgroup as one given by generators. Only an infinite index needs that."""
        raise NotImplementedError

    def _is_plainly_normal(self) -> bool:
        """Return whether the definition alone shows that the subgroup is normal in `G`."""
        return False

    def _congruence_level(self) -> object:
        """Answer ``level()``, which only a subgroup that is defined by congruences has."""
        raise ValueError(f"{self} is not defined by congruences, so its level is not known")

    # Three more that only shorten the searches in hyperbolic space, for ``HyperbolicSubgroup``.

    def _modulus(self) -> int:
        """Return a number modulo which all points of the base point's orbit are congruent."""
        return 1

    def _known_mirrors(self) -> list[Vector] | None:
        """
        Return the normal vectors of reflections that fix the base point and normalise `H`.

        The searches use this symmetry. ``None`` tells the caller to find such reflections by
        testing.
        """
        return None

    def _stabilizer_search(self, stabilizer: list[Element]) -> StabilizerSearch:
        """
        Return a function that corrects an element `g` of the ambient group into the subgroup.

        The function returns the first `s` in the list ``stabilizer`` for which `gs` lies in the
        subgroup, or ``None`` if there is none.
        """
        if not self._has_quick_keys:
            return lambda g: next((s for s in stabilizer if self._has(g * s)), None)
        # The product gs lies in H just when g and the inverse of s lie in the same coset, and
        # ``keys.of(g)`` is the key of Hg.
        keys = self._keys()
        # The list is reversed so that, of several s with one key, the first is kept.
        by_key = {keys.of(~s): s for s in reversed(stabilizer)}
        return lambda g: by_key.get(keys.of(g))

    # The coset table.

    def _limit(self, max_index: object) -> int:
        """Check the user's ``max_index``, and return the number of cosets that it allows."""
        return read_max_index(max_index, self._default_max_index)

    def _table(self, max_index: object = None) -> CosetTable:
        """Return the coset table. The limit ``max_index`` matters only until it has been made."""
        self._limit(max_index)  # A bad argument is refused even if the table is known.
        if self._coset_table is None:
            if self._is_index_proved_infinite():
                raise UndecidedError(
                    f"{self} has infinite index, and this question needs its cosets"
                )
            self._coset_table = self._table_from(self._enumerate(max_index))
        return self._coset_table

    def _table_from(self, images: list[list[int]]) -> CosetTable:
        """Check the permutations that :meth:`_enumerate` returned, and make the table from them."""
        tiled = self._tiled()
        # ``moves`` has the permutation of each generator and of its inverse. Permutations of true
        # cosets satisfy the relators of G. (``False`` asks for G itself, and not G modulo scalars.)
        moves = letter_permutations(images)
        if not satisfies(moves, tiled.presentation.relators(False)):
            raise ValueError(NOT_A_SUBGROUP)

        # G has a second presentation, the local one, with more generators but shorter relators. The
        # table is made for its generators, since the relators of H are derived from its relators.
        local = tiled.local_presentation
        moves = letter_permutations(permutations_of(local.generators, tiled.presentation, moves))
        # The transversal is a spanning tree of the cosets, which chooses their representatives.
        return CosetTable(local, moves, tiled.transversal(moves))

    def _quick_index(self) -> Integer | None:
        """Return the index if it is known without further enumeration, and else ``None``."""
        return None if self._coset_table is None else ZZ(self._coset_table.size)

    def _coset_representative(self, element: Element) -> Element:
        """Return the chosen representative of the coset `Hg` of an element `g` of `G`."""
        table = self._table()
        # The image of the coset 0, which is H, is the number of Hg.
        return table.representative(table.permutation(element).item(0))

    def _is_normal_by_cosets(self) -> bool:
        """Return whether this subgroup of finite index is normal in the ambient group."""
        # A few conjugates refute most subgroups before any coset is enumerated.
        conjugates = (
            x * g * ~x
            for g in self._simple_elements()[:4]
            for x in self._ambient._simple_elements()
        )
        return all(map(self._has, conjugates)) and self._table().is_normal()

    # The structure of the group: from the table, or from generators if the index is infinite.

    def _tiled(self) -> PresentedGroup:
        """Return the object that holds the presentations and the torsion of `G`, often a tiling."""
        return self._ambient._tiled()

    @cached_method
    def _kernel(self) -> list[Element]:
        """Return the elements of `H` that act trivially on the space that `G` acts on."""
        return list(filter(self._has, self._ambient._kernel()))

    @cached_method
    def _elements(self) -> Sequence[Element] | None:
        """Return the elements, starting with the identity, or ``None`` for an infinite group."""
        if (elements := self._ambient._elements()) is not None:
            return list(filter(self._has, elements))
        if self._has_plainly_finite_index or self.index() is not Infinity:
            return None
        return self._by_generators()._elements()

    @cached_method
    def _graph(self) -> CosetGraph:
        """Return the graph of the cosets, with Schreier's generators and relators for `H`."""
        return CosetGraph(self._table())

    @cached_method
    def _presentation(self) -> Presentation:
        """Return the presentation of `H`, on the generators that users see."""
        if self._is_index_proved_infinite():
            return self._by_generators()._presentation()
        return SchreierPresentation(self._graph(), self._tiled().is_surface())

    @cached_method
    def _abelian_invariants(self, projective: bool) -> tuple[Integer, ...]:
        """Return the invariants of the abelianisation. The graph gives them without ``gens()``."""
        if self._is_index_proved_infinite():
            return self._presentation().abelian_invariants(projective)
        return self._graph().abelian_invariants(projective)

    @cached_method
    def _torsion(self) -> list[Element]:
        """
        Return elements of finite order, such that each one of `H` is conjugate in `G` to one of
        them. Each has a conjugate in `H`, but need not lie in `H` itself.
        """
        if self._is_index_proved_infinite():
            return self._by_generators()._torsion()
        return self._torsion_by_cosets()

    def _torsion_by_cosets(self) -> list[Element]:
        """Return those of `G`'s listed elements of finite order that have a conjugate in `H`."""
        # An element has a conjugate in the subgroup just when it fixes a coset.
        table = self._table()
        identity = np.arange(table.size)
        return [g for g in self._tiled().torsion if (table.permutation(g) == identity).any()]

    @cached_method
    def _simple_elements(self) -> list[Element]:
        """
        Return some elements that are quick to find. They need not generate the subgroup.

        They are the least powers of the ambient group's simple elements that lie in the subgroup.
        """
        if self._is_index_proved_infinite():
            return list(self.gens())
        found = []
        for element in self._ambient._simple_elements():
            power = element
            for _ in range(self._default_max_index):
                if self._has(power):
                    found.append(power)
                    break
                power *= element
        return found

    # Membership and containment.

    def _element_constructor_(self, data: object, check: bool = True) -> Element:
        element = self._ambient(data, check)
        if check and not self._has(element):
            raise ValueError(f"the element lies in {self._ambient} but not in {self}")
        return element

    # Sage's own call would accept every element of the ambient group.
    __call__ = _element_constructor_

    def __contains__(self, x: object) -> bool:
        # The first test has checked the entries, which is costly for a Vahlen matrix.
        return x in self._ambient and self._has(self._ambient(x, check=False))

    def _definition(self) -> Hashable:
        """Return a value such that subgroups of one ambient group with equal values are equal."""
        return type(self).__name__, self._defining_data()

    def _is_plainly_in(self, other: DiscreteGroup) -> bool:
        """Return whether the definitions alone show that this is a subgroup of ``other``."""
        has_same_definition = (
            isinstance(other, Subgroup)
            and other._ambient is self._ambient
            and self._definition() == other._definition()
        )
        return has_same_definition or super()._is_plainly_in(other)

    # Pickles, checkpoints and certificates.

    def __reduce__(self) -> Recipe:
        if self._order_lattice is None:
            return self._recipe()
        return _load_in_order, (*self._recipe(), integer_rows(self._order_lattice))

    def _in_order(self, lattice: SageMatrix | None) -> Subgroup:
        """
        Return this subgroup, or a copy of it, whose levels refer to the order with this basis.

        ``None`` stands for the ambient ring; see ``_order_lattice``.
        """
        if lattice == self._order_lattice:
            return self
        return _load_in_order(*self._recipe(), lattice)

    def _description(self) -> Document:
        """Return the JSON object that names this subgroup in certificates and checkpoints."""
        return {
            "family": "generated",
            "ambient": self._ambient._description(),
            "generators": list(map(describe_element, self.gens())),
        }

    def _is_described_by(self, description: Document) -> bool:
        """Return whether a stored description is of this subgroup, perhaps by other generators."""
        if (
            description.get("family") != "generated"
            or description["ambient"] != self._ambient._description()
        ):
            return super()._is_described_by(description)
        size = len(self.one().entries())
        listed = [
            read_elements(self._ring.algebra, g, size, MAX_DIGITS)
            for g in description["generators"]
        ]
        return all(g in self for g in listed) and self._ambient.subgroup(listed) == self

    def _certified_group(self) -> DiscreteGroup:
        """
        Return the group in which a certificate for this subgroup claims finite index, namely `G`.

        The checker of certificates cannot test membership in `H`: that would need the solution of
        the word problem, on which the checker must not rely.
        """
        return self._ambient

    # The public methods.

    def some_elements(self) -> list[Element]:
        r"""
        Return a few elements of the subgroup, for ``TestSuite``.

        OUTPUT: a list of elements, of which the first is the identity

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).gamma0(5).some_elements()[2].entries()
            (1, 0, 5, 1)
        """
        return [self.one(), *self._simple_elements()[:2], self.an_element()]

    def one(self) -> Element:
        r"""
        Return the identity.

        OUTPUT: an element whose parent, as for all elements of a subgroup, is the ambient group

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).gamma0(5).one().parent()
            SL_+(Gamma_1(Z))
        """
        return self._ambient.one()

    def ambient(self) -> DiscreteGroup:
        r"""
        Return the whole group from which this subgroup was made, in one step or in several.

        OUTPUT: the parent of the elements

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).gamma0(5).gamma1(2).ambient()
            SL_+(Gamma_1(Z))
        """
        return self._ambient

    def coefficient_algebra(self) -> Algebra:
        r"""
        Return the algebra in which the entries of the elements lie.

        OUTPUT: the same algebra as for the ambient group

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: QuaternionSL2(-1, -1).gamma0(2).coefficient_algebra()
            Quaternion Algebra (-1, -1) with base ring Rational Field
        """
        return self._ambient.coefficient_algebra()

    def index(self, max_index: object = None) -> Integer:
        r"""
        Return the index in the :meth:`ambient` group. For another group, use :meth:`index_in`.

        INPUT:

        - ``max_index`` -- (optional) the number of cosets at which an enumeration gives up and
          raises :class:`UndecidedError`. The default is a million, or a thousand for a subgroup
          that has only a membership test.

        OUTPUT: a positive integer, or ``oo``

        ALGORITHM:

        A formula is used where there is one, and otherwise the cosets are enumerated. An infinite
        index is recognised only in special cases: for example if the subgroup is finite, or if its
        image in the abelianisation or in a component of a group ring has infinite index.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = QuaternionSL2(QuaternionAlgebra(2).maximal_order())
            sage: G.principal_congruence_subgroup(3).index()
            12130560
            sage: G.subgroup([-1]).index()
            +Infinity
        """
        self._limit(max_index)  # A bad argument is refused even if no coset is enumerated.
        return Infinity if self._is_index_proved_infinite() else self._index(max_index)

    def projective_index(self) -> Integer:
        r"""
        Return the index of the image of the subgroup in the ambient group modulo its scalars.

        If the scalars are `\pm 1`, that is :meth:`index` for a subgroup that contains `-1`, and
        half of it for any other.

        OUTPUT: a positive integer, or ``oo``. If the index is infinite and there are infinitely
        many scalars, :class:`UndecidedError` is raised.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: H = VahlenGroup(1).gamma1(5)
            sage: H.index(), H.projective_index()
            (24, 12)
        """
        # For the group Z of scalars, [G : HZ] is [G : H] over the number of cosets of H in HZ.
        index = self.index()
        scalars = self._scalars()
        if scalars.is_finite:
            listed = self._listed_scalars()
            inside = sum(map(self._has, listed))
            return index if index is Infinity else index * inside // len(listed)
        if index is Infinity:
            raise UndecidedError(f"{self} has infinite index, but perhaps not modulo scalars")
        # The cosets of H in HZ are the orbit of H under Z. Each permutation has that length.
        images = self._keys().permutations(scalars.generators(), index)
        return index // len(images[0])

    def gens(self, max_index: object = None) -> tuple[Element, ...]:
        r"""
        Return generators of the subgroup.

        INPUT:

        - ``max_index`` -- (optional) the largest number of cosets to enumerate, as in
          :meth:`index`. The cosets are kept, so a higher limit here serves all later calls.

        OUTPUT: a tuple of elements, in which :meth:`presentation` is written

        ALGORITHM:

        Schreier's generators are read from the coset table, and most of them are then eliminated
        by Tietze transformations.

        REFERENCES:

        - D. Holt, B. Eick and E. O'Brien, *Handbook of Computational Group Theory*, chapter 5.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: len(VahlenGroup(1).principal_congruence_subgroup(3).gens())
            3
        """
        if self._is_index_proved_infinite():
            return self._by_generators().gens()
        self._table(max_index)
        return super().gens()

    def coset_representatives(self, max_index: object = None) -> list[Element]:
        r"""
        Return one element `g` from each right coset `Hg` of this subgroup `H`.

        INPUT:

        - ``max_index`` -- (optional) the largest number of cosets to enumerate, as in :meth:`index`

        OUTPUT: a list of elements of the ambient group, of which the first is the identity

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: [g.entries() for g in VahlenGroup(1).gamma0(2).coset_representatives()]
            [(1, 0, 0, 1), (0, -1, 1, 0), (0, -1, 1, 1)]
        """
        table = self._table(max_index)
        return list(map(table.representative, range(table.size)))

    def coset_permutation(self, element: object) -> PermutationGroupElement:
        r"""
        Return the permutation `Hg \mapsto Hgx` of the right cosets by an element `x`.

        INPUT:

        - ``element`` -- the element `x` of the ambient group

        OUTPUT: a permutation. The cosets are numbered from 1 on, in the order of
        :meth:`coset_representatives`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).gamma0(2).coset_permutation([[1, 1], [0, 1]])
            (2,3)
        """
        images = self._table().permutation(self._ambient(element))
        return PermutationGroupElement((images + 1).tolist())

    def permutation_group(self) -> PermutationGroup:
        r"""
        Return the image of the ambient group in the permutations of the right cosets.

        OUTPUT: the permutation group whose generators are the :meth:`coset_permutation` of each
        generator of the ambient group

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).gamma0(5).permutation_group().order()
            60
        """
        images = list(map(self.coset_permutation, self._ambient.gens()))
        return PermutationGroup(images, canonicalize=False)


def read_max_index(max_index: object, default: int = MAX_INDEX) -> int:
    """Check and return the user's limit on the number of cosets. ``None`` means ``default``."""
    if is_group(max_index):
        raise TypeError(
            "index() is the index in the ambient group; for that of H in G, write "
            "H.index_in(G), which is H.index() / G.index() if their ambient groups agree"
        )
    return default if max_index is None else int(integer(max_index, "max_index", least=1))


def _load_in_order(
    function: Given, arguments: tuple[object, ...], lattice: Matrix | SageMatrix | None
) -> Subgroup:
    """Make a subgroup from its recipe, with this ``_order_lattice``. Pickles name the function."""
    subgroup = function(*arguments)
    subgroup._order_lattice = None if lattice is None else hermite_basis(lattice)
    return subgroup

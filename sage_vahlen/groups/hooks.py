r"""
The hooks: the private methods through which the public methods learn about a particular group.

A *whole group* is the group of all the units of an order, or of those of reduced norm 1. Every
other discrete group is a subgroup of a whole group, which is its *ambient group* and the parent of
its elements. A whole group is its own ambient group.

So most hooks are answered twice: for whole groups in ``models/`` and the families, and for
subgroups in ``subgroups/``. A hook under ``if TYPE_CHECKING`` has no default. It is declared only
for mypy and for the reader, since a real method here could hide the answer of another base class.

Four other classes add hooks that need their own types: ``ComparisonMethods``, ``DiscreteGroup``,
``GroupWithTiling`` and ``HyperbolicGroup``. Each declares its hooks before its other methods.

A *family* is a class of whole groups, such as the Bianchi groups. The *algebra* is the rational
span of the order, and an element is stored as a tuple of *entries*, such as those of a matrix. A
group stands on one of three *steps*: it has a presentation; or also a *tiling*, a division of a
convex cone into tiles that the ambient group permutes; or it also acts on hyperbolic space. The
*scalars* are the central subgroup by which the *projective* group is the quotient, such as `\pm 1`
in `SL_2`. *Plainly* means by the definitions alone, with no enumeration of cosets; such a test
proves nothing when it says no.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

from sage.all import Integer, matrix, randint

from ..algebra.matrices import Entries
from ..finite.orbits import closure
from ..linear.lattices import hermite_basis
from ..support.exact import integer
from ..support.kinds import Algebra, Document, Element, SageMatrix
from ..support.parents import ParentMixin
from ..words.presentation import Presentation, PresentedGroup, Scalars, listed_scalars
from .element import GroupElement
from .ring import AmbientRing

_Group = TypeVar("_Group")

#: A function whose values at `g` and `h` are equal exactly if the right cosets `Hg` and `Hh` are.
CosetKey = Callable[[Element], Hashable]


class SubgroupFactory(Protocol[_Group]):
    """
    The functions that make subgroups, or that must know the kinds of subgroup.

    Subgroups are groups, so their classes import this layer and it cannot import them. The whole
    groups therefore hand in the module ``subgroups/factory.py``, which has these functions.
    """

    def congruence(self, group: _Group, kind: str, level: object) -> _Group:
        """
        Return a congruence subgroup of the ambient group of ``group``.

        If ``group`` was made from the group of a smaller order, the level refers to that order.
        """

    def defined(self, group: _Group, definition: object, key: CosetKey | None) -> _Group:
        """Return ``group.subgroup(definition, key)``."""

    def intersect(self, first: _Group, second: object) -> _Group:
        """Return ``first.intersection(second)``."""

    def conjugate(self, group: _Group, element: Element) -> _Group:
        """Return ``group.conjugate(element)``, where ``group`` is not a whole group."""

    def is_plainly_inside(self, group: _Group, other: _Group) -> bool:
        """
        Return ``True`` if ``group`` plainly lies in ``other``, which has another ambient group.
        """

    def are_incommensurable(self, first: _Group, second: _Group) -> bool:
        """Return ``True`` if two groups plainly share no subgroup of finite index in both."""

    def relative_index(self, group: _Group, larger: _Group, max_index: object) -> Integer:
        """Return the index of ``group`` in ``larger``, which contains it."""

    def is_normal_in(self, group: _Group, larger: _Group) -> bool:
        """Return whether ``group`` is normal in ``larger``, which contains it."""

    def centre(self, group: _Group) -> _Group:
        """Return the centre of ``group``, as a subgroup of its ambient group."""

    def commutator_subgroup(self, group: _Group) -> _Group:
        """Return the commutator subgroup of ``group``, as a subgroup of its ambient group."""

    def vahlen_part(self, group: _Group) -> _Group:
        """
        Return the subgroup of the quaternion matrices of ``group`` whose entries are integral when
        the same isometry is written as a *Vahlen matrix*, over a Clifford algebra.
        """


class GroupBase(ParentMixin):
    """The base class of all the groups of this package, also of those that are not discrete."""

    if TYPE_CHECKING:
        # ``ExactGroup`` answers these for a parent of elements, and ``Subgroup`` for a subgroup.

        def one(self) -> Element:
            """Return the identity."""

        def coefficient_algebra(self) -> Algebra:
            """Return the algebra that the entries of the elements lie in."""

        def _simple_elements(self) -> Sequence[Element]:
            """
            Return some elements that are quick to find, such as elementary matrices.

            They need not generate the group. They are the factors of random elements, and the
            first candidates for an element that another group lacks.
            """

    def _an_element_(self) -> Element:
        return self.prod(self._simple_elements()[:3])

    def random_element(self, length: int = 10) -> Element:
        r"""
        Return a random product of some elements that are quick to find, and of their inverses.

        Those elements, such as elementary matrices, need not generate the group, so some elements
        may never come up.

        INPUT:

        - ``length`` -- a nonnegative integer (default: 10); the number of factors

        OUTPUT: an element of the group. It depends on Sage's ``set_random_seed``.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = QuaternionSL2(-2, -5)
            sage: G.random_element().entries() in G, G.random_element(0) == G.one()
            (True, True)
            sage: H = BianchiGroup(2).gamma1(3)
            sage: H.random_element() in H
            True
        """
        factors = self._simple_elements()
        product = self.one()
        for _ in range(integer(length, "length", least=0) if factors else 0):
            factor = factors[randint(0, len(factors) - 1)]
            product *= factor if randint(0, 1) else ~factor
        return product


class GroupHooks(GroupBase):
    """What every discrete group must tell about itself."""

    #: The order whose units the elements are. A subgroup shares it with its ambient group.
    _ring: AmbientRing
    #: Set by the whole groups, and shared by their subgroups.
    _factory: SubgroupFactory[Any]
    #: Set by the families whose group is `SL_2(\ZZ)`, which contains Sage's ``Gamma0(N)``.
    _is_modular = False
    #: Set where the definition alone shows that the index in the ambient group is finite.
    _has_plainly_finite_index = False
    #: Set by the subgroups that are defined by generators, so that ``gens()`` costs nothing.
    _has_given_generators = False
    #: Set by a whole group on a higher step: the extra base class that its subgroups get.
    _subgroup_step: type | None = None

    if TYPE_CHECKING:
        # Whole groups and subgroups both answer these.

        def ambient(self) -> GroupHooks:
            """Return the ambient group. Subclasses declare this again, with their own type."""

        def index(self, max_index: object = None) -> Integer:
            """Return the index in the ambient group, enumerating at most ``max_index`` cosets."""

        def coset_representatives(self, max_index: object = None) -> list[Element]:
            """Return one element of each right coset in the ambient group, the identity first."""

        def _quick_index(self) -> Integer | None:
            """
            Return the index if it is already known or has a formula, and else ``None``.

            Comparisons of groups try this first, since :meth:`index` may enumerate cosets.
            """

        def _tiled(self) -> PresentedGroup:
            """Return the source of the ambient group's presentations, usually its tiling."""

        def _presentation(self) -> Presentation:
            """Return the presentation of this group, on the generators that users see."""

        def _kernel(self) -> Sequence[Element]:
            """
            Return the elements that act trivially on the space that the group acts on.

            They are finitely many, and the identity comes first.
            """

        def _elements(self) -> Sequence[Element] | None:
            """Return all the elements, the identity first, or ``None`` for an infinite group."""

        def _torsion(self) -> list[Element]:
            """
            Return a list that represents the elements of finite order of this group.

            Every element of finite order of this group is conjugate to a listed element, and every
            listed element is conjugate to an element of this group. Conjugation is by the ambient
            group, so a listed element need not lie in this group itself. That is enough for
            ``torsion_orders`` and ``is_torsion_free``, which need only the orders.
            """

        def _congruence_level(self) -> object:
            """Return what ``level()`` returns, or raise a ``ValueError`` if there is no level."""

        def _description(self) -> Document:
            """Return a JSON object that names the group in certificates and checkpoints."""

        # Only whole groups answer these, so call them on ``ambient()``.

        def _make(self, entries: Entries) -> GroupElement:
            """Return the element with these entries, which are not checked."""

        def _central_units(self) -> Sequence[Element]:
            """Return generators of the group of the elements that are central in the algebra."""

        def _is_central(self, element: Element) -> bool:
            """Return whether ``element`` is central in the algebra."""

        def _central_presentation(self) -> Presentation:
            """
            Return a presentation of an abelian group that contains all the central units.

            Its generators are a basis of that abelian group, so membership and indices among the
            central units become linear algebra on exponents. This hook is called only if there are
            infinitely many central units.
            """

        def _has_infinite_index_in_a_part(self, generators: Sequence[Element]) -> bool:
            """
            Return ``True`` if one simple component of the algebra shows that ``generators``
            generate a subgroup of infinite index. ``False`` proves nothing.

            A subgroup asks this before it enumerates cosets, which could then only fail.
            """

    # These hooks have a default, which a group replaces if it knows better.

    def _abelian_invariants(self, projective: bool) -> tuple[Integer, ...]:
        """Answer ``abelian_invariants``. A subgroup can do so from its cosets, more quickly."""
        return self._presentation().abelian_invariants(projective)

    def _scalars(self) -> Scalars:
        """
        Return the scalars of the ambient group, by which the projective group is the quotient.

        A whole group replaces this if they are not its ``_kernel``, as when they are infinite.
        """
        if self is self.ambient():
            return listed_scalars(self._kernel())
        return self.ambient()._scalars()

    def _is_described_by(self, description: Document) -> bool:
        """
        Return whether ``description``, a JSON object from a file, names this group.

        A subgroup replaces this hook, to accept also a description by other generators.
        """
        return description == self._description()

    def _torsion_with_all_orders(self) -> list[Element]:
        """
        Return elements that have the same orders as the ``_torsion``, also modulo scalars.

        A whole group answers with a shorter list, which is complete only up to automorphisms.
        """
        return self._torsion()

    def _coset_representative(self, element: Element) -> Element:
        """
        Return the member of ``coset_representatives()`` in the right coset of ``element``.

        The element may be any element of the ambient group. The default is for a whole group, which
        has only one coset.
        """
        return self.one()

    def _congruence_lattice(self) -> SageMatrix | None:
        """
        Return the `J` for which the group consists of the ambient group's elements in `1 + J`.

        The result is a Hermite basis in the coordinates of the ring, or ``None`` if the group is
        not defined in this way.
        """
        return (
            hermite_basis(matrix.identity(len(self._ring.basis)))
            if self is self.ambient()
            else None
        )

    def _finite_index_gens(self, group: Any) -> Sequence[Element]:
        """
        Answer ``finite_index_gens`` for a subgroup of this whole group, or for the group itself.

        A group replaces this hook if it has a quicker way than a presentation.
        """
        return group.gens()

    def _small_products(self, generators: Sequence[Element]) -> Sequence[Element]:
        """
        Return products of some elements of this whole group that move its base point little.

        They help the enumeration of the cosets of the elements' subgroup. The default has none.
        """
        return ()

    def _is_index_proved_infinite(self) -> bool:
        """
        Return ``True`` if the index is infinite for a reason that needs no coset enumeration.

        ``False`` proves nothing. The kinds of subgroup that can have infinite index replace this.
        """
        return False

    # These follow from the hooks.

    def _listed_scalars(self) -> list[Element]:
        """Return all the scalars of the ambient group, of which there must be finitely many."""
        generators = self._scalars().generators()
        return closure([self.one()], lambda z: [z * g for g in generators])

    def _finite_scalars(self) -> Scalars:
        """
        Return the scalars, or raise an error if they are infinitely many.

        Elements of finite order are found in the stabilizers of the tiling. With infinitely many
        scalars, that would miss elements whose order is finite only in the projective group.
        """
        scalars = self._scalars()
        if not scalars.is_finite:
            raise NotImplementedError(
                "the scalars are infinite, so an element of finite order in the projective group "
                "need not keep a tile, and is not found"
            )
        return scalars

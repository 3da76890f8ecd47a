"""
The subgroup that a list of elements generates, as made by ``G.subgroup([g, h])``.

Membership in such a subgroup is undecidable in general. It is decided in three cases:

- A finite subgroup is listed (``finite.py``).
- A group of central units is abelian. It is given by the lattice of the exponents of its elements
  in fixed generators, so membership is linear algebra (``abelianisation.py``).
- For a subgroup of finite index, Todd and Coxeter's enumeration in GAP gives the coset table.

In the first two cases ``_direct_presentation`` returns an object that answers every question about
the structure of the group, and no coset is needed. The enumeration cannot end if the index is
infinite, so some quick proofs of an infinite index are tried before it.

The *ambient group* is the group of all units, or of all units of norm 1, of an order (the *ambient
ring*) from which a subgroup was made. A unit is *central* if it is central in the algebra. The
ambient group has two presentations, which ``_tiled()`` holds: ``presentation`` is on its
``gens()``, and ``enumeration_presentation`` is chosen to suit Todd and Coxeter's method. The
private methods answer the hooks of ``Subgroup`` (``subgroup.py``).
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence

from sage.all import Infinity, Integer, cached_method, latex, libgap
from sage.libs.gap.element import GapElement

from ..finite.listing import GroupListing
from ..groups.discrete import DiscreteGroup
from ..support.errors import TooLargeError
from ..support.kinds import Element, Recipe
from ..words.cosets import (
    CosetKeys,
    enumerate_orbit,
    letter_permutations,
    permutations_of,
    undecided,
)
from ..words.given_generators import GivenPresentation
from ..words.presentation import Presentation
from ..words.schreier import SchreierPresentation
from ..words.words import MAX_SYLLABLES, spell_out, to_word
from .abelianisation import AbelianImage, CentralPresentation
from .finite import FinitePresentation, few_generators, list_if_finite
from .subgroup import Subgroup

#: GAP's first try may define this many cosets, however low the user's limit is, since on the way to
#: even the smallest index it defines cosets that later prove equal.
_FIRST_GAP_COSETS = 1000
#: A second try gets the words of this many products of the generators too.
_PRODUCTS = 100
#: Such a word is left out if it has more letters than this.
_LONGEST_PRODUCT = 2000


class GeneratedSubgroup(Subgroup):
    r"""
    The subgroup that some elements generate.

    A finite subgroup is listed, and a central one is a lattice of exponents. The cosets of any
    other come from Todd and Coxeter's enumeration, which ends only if the index is finite.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: H = VahlenGroup(1).subgroup([[[1, 2], [0, 1]], [[0, -1], [1, 0]]]); H
        Subgroup with 2 given generators in SL_+(Gamma_1(Z))
        sage: H.index(), [[2, 1], [3, 2]] in H, [[1, 1], [0, 1]] in H
        (3, True, False)
    """

    #: Tells the comparisons of groups that ``gens()`` costs nothing.
    _has_given_generators = True

    def __init__(self, ambient: DiscreteGroup, generators: tuple[Element, ...]) -> None:
        self._given = generators
        super().__init__(ambient)

    def _recipe(self) -> Recipe:
        """Return the function and the arguments from which a pickle makes this subgroup anew."""
        return GeneratedSubgroup, (self._ambient, self._given)

    def _repr_(self) -> str:
        return f"Subgroup with {len(self._given)} given generators in {self._ambient}"

    def _latex_(self) -> str:
        return (
            rf"\langle g_1, \ldots, g_{{{len(self._given)}}} \rangle \subset {latex(self._ambient)}"
        )

    def _defining_data(self) -> Hashable:
        """Return the set of the generators. Subgroups with equal sets are equal."""
        return frozenset(self._given)

    def _generators(self) -> tuple[Element, ...]:
        """Return the given generators. The subclass ``EmbeddedSubgroup`` computes them here."""
        return self._given

    def _simple_elements(self) -> list[Element]:
        """Return some elements that are quick to find, namely the generators."""
        return list(self._generators())

    def _by_generators(self) -> Subgroup:
        """Return this subgroup as one that is given by generators, which it already is."""
        return self

    # Which of the three cases of the header holds.

    @cached_method
    def _listing(self) -> GroupListing[Element] | None:
        """
        Return a ``GroupListing`` of all the elements, or ``None`` if the subgroup is infinite.
        """
        # A unit acts on the ambient ring by a matrix. If it has finite order and is not 1, the mean
        # of the eigenvalues is at least -1 and below 1. Every infinite group has an element that
        # breaks this rule (``finite.py``), and the listing stops at the first.
        return list_if_finite(self.one(), self._generators(), lambda g: g._mean_eigenvalue())

    @cached_method
    def _elements(self) -> Sequence[Element] | None:
        """Return all the elements, the identity first, or ``None`` for an infinite group."""
        listing = self._listing()
        # The keys of ``words`` are the elements.
        return listing and list(listing.words)

    @cached_method
    def _abelian_image(self) -> AbelianImage:
        """Return the image of the subgroup in the abelianisation of the ambient group."""
        return AbelianImage(self._tiled().enumeration_presentation, self._generators())

    @cached_method
    def _direct_presentation(self) -> FinitePresentation | CentralPresentation | None:
        """Return the presentation of a finite or central subgroup, and ``None`` for any other."""
        ambient = self._ambient
        if listing := self._listing():
            return FinitePresentation(listing, self._generators(), self._scalars())
        # Exponents must be taken in an abelian group that contains the subgroup. That is the
        # ambient group if it is abelian, and else one that contains its central units.
        if self._ring.is_commutative:
            return CentralPresentation(ambient, self._abelian_image())
        if all(map(ambient._is_central, self._generators())):
            image = AbelianImage(ambient._central_presentation(), self._generators())
            return CentralPresentation(ambient, image)
        return None

    # The structure of the group: from the direct presentation, or else from the cosets.

    def _has(self, element: Element) -> bool:
        """Return whether the subgroup has an element, or raise ``UndecidedError``."""
        if element == self.one() or element in self._generators():
            return True
        if direct := self._direct_presentation():
            return direct.has(element)
        if self._is_index_proved_infinite():
            # There is no table, so only these two easy answers can be given.
            if ~element in self._generators():
                return True
            if not self._abelian_image().contains(element):
                return False
        # The element lies in the subgroup just when it fixes the coset 0, the subgroup itself. If
        # the index is infinite, asking for the table raises the error.
        return self._table().permutation(element).item(0) == 0

    @cached_method
    def _presentation(self) -> Presentation:
        """
        Return a presentation on the given generators.

        Unless the subgroup is finite or central, it is Reidemeister and Schreier's presentation
        from the graph of the cosets, rewritten in the given generators.
        """
        # Schreier's generators are rewritten anyway, so even for a surface no free basis is sought.
        return self._direct_presentation() or GivenPresentation(
            SchreierPresentation(self._graph(), is_surface=False), self._generators()
        )

    def _abelian_invariants(self, projective: bool) -> tuple[Integer, ...]:
        """Return the invariants of the abelianisation, without cosets if that is possible."""
        if self._direct_presentation():
            return self._presentation().abelian_invariants(projective)
        return super()._abelian_invariants(projective)

    @cached_method
    def _torsion(self) -> list[Element]:
        """Return an element of each class of finite order, up to conjugacy in the ambient group."""
        direct = self._direct_presentation()
        return direct.torsion() if direct else self._torsion_by_cosets()

    # The index and the cosets. In an abelian ambient group, the lattice of exponents gives them.

    @cached_method
    def _is_index_proved_infinite(self) -> bool:
        """
        Return ``True`` if a quick test proves the index infinite. ``False`` proves nothing.

        In an infinite ambient group there are four tests: the subgroup is finite; or its image in
        one simple component of the algebra has infinite index; or it is central; or its image in
        the abelianisation of the ambient group has infinite index.
        """
        if self._ambient.is_finite():
            return False
        if self.is_finite() or self._ambient._has_infinite_index_in_a_part(self._generators()):
            return True
        # ``is_dense`` says that every subgroup of finite index spans the algebra. The subgroup is
        # infinite here, so with a direct presentation it is central, and does not span.
        if self._ring.is_dense and self._direct_presentation():
            return True
        try:
            # ``False`` asks for the ambient group itself, and not its quotient by the scalars.
            invariants = self._tiled().enumeration_presentation.abelian_invariants(False)
        except TooLargeError:
            return False
        # An invariant 0 stands for a factor Z. Without one, every image has finite index.
        return 0 in invariants and self._abelian_image().index() is Infinity

    def _index(self, max_index: object) -> Integer:
        """Return the index in the ambient group, given that it has not been proved infinite."""
        if self._ambient.is_finite():
            return self._ambient.order() // self.order()
        if self._ring.is_commutative:
            return self._abelian_image().index()
        return super()._index(max_index)

    def _keys(self, max_index: object = None) -> CosetKeys:
        """Return hashable names for the right cosets, and how an element moves them."""
        if self._ring.is_commutative:
            return self._abelian_image().coset_keys()
        return super()._keys(max_index)

    def _enumerate(self, max_index: object) -> list[list[int]]:
        """Return how each generator of the ambient group permutes the cosets, with 0 for `H`."""
        if self._ring.is_commutative:
            return super()._enumerate(max_index)
        limit = self._limit(max_index)
        presentation, complement = self._tiled().group_for_cosets()
        larger = presentation.one.parent()

        def products() -> Iterable[Element]:
            given = self._generators()
            return map(larger, self._ambient._small_products(given) or _short_products(given))

        generators = [*map(larger, self._generators()), *complement]
        table = _todd_coxeter(presentation, generators, products, limit)
        if presentation is self._tiled().presentation:
            return table

        # This presentation has other generators, so those of the ambient group are written in them.
        # It may be of a larger group, and then only some of the cosets are ours.
        moves = letter_permutations(table)
        images = permutations_of(list(map(larger, self._ambient.gens())), presentation, moves)
        if not complement:
            return [image.tolist() for image in images]
        return enumerate_orbit(0, [image.item for image in images], limit)

    def gens(self, max_index: object = None) -> tuple[Element, ...]:
        r"""
        Return the generators that were given.

        INPUT:

        - ``max_index`` -- (optional) if it is given, the cosets are enumerated now, up to this
          number of them, and kept for all later calls

        OUTPUT: a tuple of elements, in which words and presentations are written

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: H = VahlenGroup(1).subgroup([[[1, 2], [0, 1]], [[1, 0], [2, 1]]])
            sage: [g.entries() for g in H.gens()]
            [(1, 2, 0, 1), (1, 0, 2, 1)]
            sage: [(g.entries(), e) for g, e in H.word_problem([[13, 6], [2, 1]])]
            [((1, 2, 0, 1), 3), ((1, 0, 2, 1), 1)]
            sage: H.presentation()
            Finitely presented group < g0, g1 |  >
        """
        if max_index is not None and not self._is_index_proved_infinite():
            self._table(max_index)
        return self._generators()

    def defining_generators(self) -> tuple[Element, ...]:
        r"""
        Return the generators that were given.

        OUTPUT: the same tuple as :meth:`gens`

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = VahlenGroup(1)
            sage: G.subgroup(G.gens()).defining_generators() == G.gens()
            True
        """
        return self._generators()


def finite_subgroup(ambient: DiscreteGroup, elements: Iterable[Element]) -> GeneratedSubgroup:
    """Return the group that ``elements`` generate, which must be finite, on a few of them."""
    return GeneratedSubgroup(ambient, few_generators(ambient.one(), elements))


def _short_products(elements: Sequence[Element]) -> list[Element]:
    """Return about ``_PRODUCTS`` short products of some elements and their inverses."""
    factors = [*elements, *(~g for g in elements)]
    found = dict.fromkeys(factors)
    pending = list(found)
    for x in pending:
        for product in (x * g for g in factors):
            if len(found) >= len(factors) + _PRODUCTS:
                return list(found)[len(factors) :]
            if product not in found:
                found[product] = None
                pending.append(product)
    return list(found)


def _gap_cosets(presentation: Presentation, words: list[list[int]], limit: int) -> GapElement:
    """Return GAP's table of the cosets, or its ``fail`` if it needs more than ``limit`` of them."""
    free = libgap.FreeGroup(len(presentation.generators))
    in_gap = free.One().FamilyObj().AssocWordByLetterRep
    # With ``silent``, GAP does not raise an error at the limit.
    run = libgap.function_factory(
        """function(gens, relators, words, limit)
            return CosetTableFromGensAndRels(gens, relators, words : max := limit, silent);
        end"""
    )
    return run(
        free.GeneratorsOfGroup(),
        [in_gap(list(to_word(relator))) for relator in presentation.relators(False)],
        list(map(in_gap, sorted(filter(None, words), key=len))),
        limit,
    )


def _todd_coxeter(
    presentation: Presentation,
    elements: Sequence[Element],
    products: Callable[[], Iterable[Element]],
    limit: int,
) -> list[list[int]]:
    """
    Return how each generator of a presentation permutes the right cosets of a subgroup.

    The subgroup is generated by ``elements``, and is itself the coset 0. The function ``products``
    gives more of its elements, for a second try. If GAP needs more than ``limit`` cosets,
    ``UndecidedError`` is raised.
    """
    refusal = f"a generator's word has more than {MAX_SYLLABLES} letters"
    words = [spell_out(presentation.word(g), refusal) for g in elements]
    table = _gap_cosets(presentation, words, _FIRST_GAP_COSETS)
    if not table.IsList() and limit > _FIRST_GAP_COSETS:
        # The word of a product is found afresh, and is seldom the product of the words. So it
        # tells GAP a consequence of the relators that could take it millions of cosets to find.
        for syllables in map(presentation.word, products()):
            if sum(abs(exponent) for _, exponent in syllables) <= _LONGEST_PRODUCT:
                words.append(spell_out(syllables, refusal))
        table = _gap_cosets(presentation, words, limit)
    if not table.IsList() or len(table[0]) > limit:
        raise undecided(limit)
    # GAP counts from 1, and the row of each generator is followed by that of its inverse.
    return [[int(image) - 1 for image in row] for row in list(table)[::2]]

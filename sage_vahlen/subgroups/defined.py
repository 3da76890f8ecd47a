"""Subgroups that a user defines, by generators or by a membership test."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from operator import add

from sage.all import QQ, Infinity, Integer, cached_method, latex, libgap

from ..actions.lorentz_action import action_of
from ..algebra.quaternion.isomorphisms import chi_inverse_entries
from ..algebra.scalars import is_quaternion_algebra, rational_coordinates
from ..finite.orbits import closure
from ..groups.discrete import CosetKey, DiscreteGroup
from ..linear.matrices import Vector
from ..support.errors import TooLargeError
from ..support.kinds import Element, Given, Recipe
from ..support.progress import Progress
from ..words.cosets import (
    CosetKeys,
    CosetTable,
    compose,
    enumerate_orbit,
    letter_permutations,
    undecided,
)
from ..words.given_generators import GivenPresentation
from ..words.presentation import Presentation
from ..words.schreier import SchreierPresentation
from ..words.words import MAX_SYLLABLES, spell_out, to_word
from .abelianisation import AbelianImage, SublatticePresentation
from .finite import FinitePresentation, finite_group_generators, list_if_finite
from .subgroup import MAX_INDEX, NOT_A_SUBGROUP, Subgroup


class GeneratedSubgroup(Subgroup):
    r"""
    The subgroup that some elements generate.

    If it is finite it is listed, and if it is central it is a lattice of exponents. Otherwise
    its cosets come from GAP's Todd-Coxeter enumeration, which ends only if the index is finite.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: H = VahlenGroup(1).subgroup([[[1, 2], [0, 1]], [[0, -1], [1, 0]]]); H
        Subgroup with 2 given generators in SL_+(Gamma_1(Z))
        sage: H.index(), [[2, 1], [3, 2]] in H, [[1, 1], [0, 1]] in H
        (3, True, False)
    """

    def __init__(self, ambient: DiscreteGroup, generators: tuple[Element, ...]) -> None:
        self._given = generators
        super().__init__(ambient)

    def _recipe(self) -> Recipe:
        return GeneratedSubgroup, (self._ambient, self._given)

    def _repr_(self) -> str:
        return f"Subgroup with {len(self._given)} given generators in {self._ambient}"

    def _latex_(self) -> str:
        return (
            rf"\langle g_1, \ldots, g_{{{len(self._given)}}} \rangle \subset {latex(self._ambient)}"
        )

    def _identity(self) -> Hashable:
        return frozenset(self._given)

    def _generators(self) -> tuple[Element, ...]:
        return self._given

    def _simple_elements(self) -> list[Element]:
        return list(self._generators())

    @cached_method
    def _elements(self) -> Sequence[Element] | None:
        return list_if_finite(self.one(), self._generators(), lambda g: g._mean_eigenvalue())

    @cached_method
    def _element_set(self) -> frozenset[Element]:
        return frozenset(self._elements())

    @cached_method
    def _abelian_image(self) -> AbelianImage:
        return AbelianImage(self._tiled().enumeration_presentation, self._generators())

    @cached_method
    def _central_image(self) -> AbelianImage | None:
        """Return the subgroup as a lattice of central units, if all its generators are central."""
        if self._ring.is_commutative:
            return self._abelian_image()
        if not all(map(self._ambient._is_central, self._generators())):
            return None
        return AbelianImage(self._ambient._central_presentation(), self._generators())

    @cached_method
    def _is_index_proved_infinite(self) -> bool:
        if self._ambient.is_finite():
            return False
        if self.is_finite() or self._ambient._has_infinite_index_in_a_part(self._generators()):
            return True
        if self._ring.is_dense and self._central_image() is not None:
            return True
        try:
            invariants = self._tiled().enumeration_presentation.abelian_invariants(False)
        except TooLargeError:
            return False
        return 0 in invariants and self._abelian_image().index() is Infinity

    def _by_generators(self) -> Subgroup:
        return self

    def _index(self, max_index: object) -> Integer:
        if self._ambient.is_finite():
            return self._ambient.order() // self.order()
        if self._ring.is_commutative:
            return self._abelian_image().index()
        return super()._index(max_index)

    def _keys(self, max_index: object = None) -> CosetKeys:
        if not self._ring.is_commutative:
            return super()._keys(max_index)
        image = self._abelian_image()

        def mover(element: Element) -> Callable[[Given], Hashable]:
            step = image.exponents(element)
            return lambda residue: image.residue(map(add, residue, step))

        return CosetKeys(tuple(image.exponents(self.one())), mover)

    def _has(self, element: Element) -> bool:
        if element == self.one() or element in self._given:
            return True
        if self.is_finite():
            return element in self._element_set()
        if (image := self._central_image()) is not None:
            return self._ambient._is_central(element) and image.contains(element)
        if self._is_index_proved_infinite():
            if ~element in self._given:
                return True
            if not self._abelian_image().contains(element):
                return False
        return bool(self._table().permutation(element)[0] == 0)

    def _enumerate(self, max_index: object) -> list[list[int]]:
        if self._ring.is_commutative:
            return super()._enumerate(max_index)
        limit = self._limit(max_index)
        presentation = self._tiled().enumeration_presentation
        free = libgap.FreeGroup(len(presentation.generators))
        family = free.One().FamilyObj()
        refusal = f"a generator's word has more than {MAX_SYLLABLES} letters"
        words = [spell_out(presentation.word(g), refusal) for g in self._generators()]
        relators = [list(to_word(relator)) for relator in presentation.relators(False)]
        run = libgap.function_factory(
            """function(gens, relators, words, limit)
                return CosetTableFromGensAndRels(gens, relators, words : max := limit, silent);
            end"""
        )
        table = run(
            free.GeneratorsOfGroup(),
            [family.AssocWordByLetterRep(word) for word in relators],
            [family.AssocWordByLetterRep(word) for word in sorted(filter(None, words), key=len)],
            # GAP needs a little room even for the smallest index.
            max(limit, 1000),
        )
        if not table.IsList() or len(table[0]) > limit:
            raise undecided(limit)
        images = [[int(image) - 1 for image in row] for row in list(table)[::2]]
        if presentation is self._tiled().presentation:
            return images
        move, size = letter_permutations(images).__getitem__, len(images[0])
        return [compose(presentation.word(g), move, size).tolist() for g in self._ambient.gens()]

    @cached_method
    def _presentation(self) -> Presentation:
        if (elements := self._elements()) is not None:
            return FinitePresentation(elements, self._given, self._scalars())
        if (image := self._central_image()) is not None:
            return SublatticePresentation(image, self._given)
        return GivenPresentation(SchreierPresentation(self._graph(), False), self._given)

    def _abelian_invariants(self, projective: bool) -> tuple[Integer, ...]:
        if self.is_finite() or self._central_image() is not None:
            return self._presentation().abelian_invariants(projective)
        return super()._abelian_invariants(projective)

    @cached_method
    def _torsion(self) -> list[Element]:
        if (elements := self._elements()) is not None:
            return list(elements)
        if self._central_image() is not None:
            basis = self._ambient._central_presentation().generators
            roots = [z for z in basis if z.order() is not Infinity]
            return [
                z
                for z in closure([self.one()], lambda x: [x * z for z in roots])
                if self._has_root(z)
            ]
        return self._torsion_by_cosets()

    def _has_root(self, root: Element) -> bool:
        """The root of unity lies in the centre of the algebra, but perhaps not in the order."""
        return self._ring.violation(root.entries()) is None and self._has(root)

    def gens(self, max_index: object = None) -> tuple[Element, ...]:
        r"""
        The elements that were given. Words and presentations are written in them.

        With ``max_index``, the cosets are enumerated up to that limit, for all later calls.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: H = VahlenGroup(1).subgroup([[[1, 2], [0, 1]], [[1, 0], [2, 1]]])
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
        The same as :meth:`gens`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = VahlenGroup(1)
            sage: G.subgroup(G.gens()).defining_generators() == G.gens()
            True
        """
        return self._generators()


def finite_subgroup(ambient: DiscreteGroup, elements: Sequence[Element]) -> GeneratedSubgroup:
    """Return the subgroup with these elements, of which the first is the identity."""
    return GeneratedSubgroup(ambient, finite_group_generators(elements))


@dataclass(frozen=True)
class _KeyedCoset:
    key: Hashable
    element: Element = field(compare=False)


class TestedSubgroup(Subgroup):
    r"""
    The subgroup of the elements that pass a test.

    That the test defines a subgroup is the caller's claim. Cosets that contradict it are an error.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: G = BianchiGroup(1)
        sage: H = G.subgroup(lambda g: (g[1, 0]/3).is_integral())
        sage: H.abelian_invariants() == G.gamma0(3).abelian_invariants()
        True
    """

    __test__ = False
    _has_quick_keys = False

    def __init__(
        self,
        ambient: DiscreteGroup,
        test: Callable[[Element], object],
        key: CosetKey | None = None,
    ) -> None:
        self._test, self._key = test, key
        self._default_max_index = 1000 if key is None else MAX_INDEX
        super().__init__(ambient)
        if not test(ambient.one()):
            raise ValueError("the test does not define a subgroup: it rejects the identity")

    def _recipe(self) -> Recipe:
        return TestedSubgroup, (self._ambient, self._test, self._key)

    def _repr_(self) -> str:
        return f"Subgroup with a membership test in {self._ambient}"

    def _latex_(self) -> str:
        return rf"H \subset {latex(self._ambient)}"

    def _identity(self) -> Hashable:
        return self._test

    def _has(self, element: Element) -> bool:
        return bool(self._test(element))

    def _enumerate(self, max_index: object) -> list[list[int]]:
        limit = self._limit(max_index)
        inverses: list[Element] = []
        progress = Progress("comparing cosets")

        def first_equal(element: Element) -> int:
            for number, inverse in enumerate(inverses):
                progress(len(inverses))
                if self._has(element * inverse):
                    return number
            inverses.append(~element)
            return len(inverses) - 1

        key = self._key or first_equal

        def mover(step: Element) -> Callable[[_KeyedCoset], _KeyedCoset]:
            return lambda coset: _KeyedCoset(key(element := coset.element * step), element)

        start = _KeyedCoset(key(self.one()), self.one())
        images = enumerate_orbit(start, [mover(g) for g in self._ambient.gens()], limit)
        if any(len(set(row)) < len(row) for row in images):
            raise ValueError(NOT_A_SUBGROUP)
        return images

    def _table_from(self, images: list[list[int]]) -> CosetTable:
        table = super()._table_from(images)
        generators = (element for _, _, element in table.schreier_generators())
        others = map(table.representative, range(1, table.size))
        if not all(map(self._has, generators)) or any(map(self._has, others)):
            raise ValueError(NOT_A_SUBGROUP)
        return table


class VahlenPart(TestedSubgroup):
    r"""The elements of a subgroup of `SL_2(H(\ZZ))` that come from `SL_+(\Gamma_4(\ZZ))`."""

    def __init__(self, group: DiscreteGroup) -> None:
        ambient = group.ambient()
        algebra = ambient.coefficient_algebra()
        is_hamilton = (
            is_quaternion_algebra(algebra)
            and algebra.base_ring() is QQ
            and algebra.invariants() == (-1, -1)
        )
        if not (is_hamilton and hasattr(ambient, "_is_standard") and ambient._is_standard()):
            raise ValueError(
                f"Method 1 is for QuaternionSL2(-1, -1) and its subgroups, not {group}"
            )
        self._group = group
        super().__init__(ambient, self._is_integral)

    def _is_integral(self, element: Element) -> bool:
        if element not in self._group:
            return False
        entries = chi_inverse_entries(element.entries())
        return all(c.denominator() == 1 for x in entries for c in rational_coordinates(x))

    def _modulus(self) -> int:
        return int(action_of(self._group).modulus)

    def _known_mirrors(self) -> list[Vector] | None:
        # Every symmetry of the ambient group is one of the Vahlen group too.
        return list(action_of(self._group).mirrors())

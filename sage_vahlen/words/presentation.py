"""
The interface of a presentation, and of a group that has one.

A :class:`Presentation` ties a finitely presented group to a group of actual elements, usually
matrices. It has generators that are elements, defining relators, and a solution of the word
problem, which here means a way to write any element as a word. Its subclasses get these from a
tiling of a space on which the group acts, from a coset table, from the factors of a product, and so
on. A group's public methods ``gens``, ``presentation`` and ``word_problem`` use this class.

The *scalars* are a central subgroup that each presentation names, such as 1 and -1 in `SL_2`.
Throughout, ``projective`` selects the quotient of the group by its scalars, such as `PSL_2`. The
quotient has the same generators and more relators.

A ``Text`` is a word stored as a string, with one character for each letter. ``Syllables`` are a
list of pairs (letter, exponent). ``words.py`` has the details.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial, reduce
from operator import mul

from sage.all import FreeGroup, Integer, libgap
from sage.groups.finitely_presented import FinitelyPresentedGroup

from ..linear.matrices import Array
from ..support.errors import VerificationError
from ..support.kinds import Element
from ..support.memoize import memoized
from ..support.progress import Progress
from .schreier_tree import SchreierTree
from .smith import abelian_invariants
from .words import Syllables, Text, freely_reduced, spell_out, to_text, to_word


@dataclass
class Scalars:
    """The central subgroup by which the projective group is the quotient. It may be infinite."""

    #: Returns generators of the subgroup. It is a function because finding them may be slow.
    generators: Callable[[], Sequence[Element]]
    #: Tells whether an element of the group is a scalar.
    has: Callable[[Element], bool]
    #: Whether there are only finitely many scalars.
    is_finite: bool = True


def listed_scalars(elements: Sequence[Element]) -> Scalars:
    """Return the finite group of scalars with these elements, the first of which must be 1."""
    return Scalars(lambda: elements[1:], elements.__contains__)


class Presentation(ABC):
    """
    Generators of a group, defining relators, and a solution of the word problem.

    The letter `k` stands for ``generators[k - 1]``, and `-k` for its inverse. A subclass sets the
    three attributes below, and implements :meth:`relators` and :meth:`word`.

    A subclass may also have a larger alphabet of *raw letters*, each of which abbreviates a word in
    the generators. They too are non-zero integers. A high power of a parabolic element, such as
    `(1, 1; 0, 1)`, is then a single pair (raw letter, exponent), even if that element is no
    generator. By default, the raw letters are just the letters.
    """

    one: Element
    generators: tuple[Element, ...]
    scalars: Scalars

    @abstractmethod
    def relators(self, projective: bool) -> list[Text]:
        """Return defining relators of the group, or of its quotient by the scalars."""

    @abstractmethod
    def word(self, element: Element) -> Syllables:
        """Return a word in the generators for ``element``, which must lie in the group."""

    def raw_word(self, element: Element) -> Syllables:
        """Return a word in the raw letters for ``element``, which must lie in the group."""
        return self.word(element)

    def raw_text(self, letter: int) -> Text:
        """Return the word in the generators that a raw letter abbreviates."""
        return to_text([letter])

    def cusp_translations(self) -> list[tuple[list[int], list[Text]]]:
        """
        Return a pair for one cusp from each orbit of the group; by default there are none.

        A *cusp* is a point of the boundary of hyperbolic space that a parabolic element fixes. Its
        *translations* are the elements that act as Euclidean translations when the cusp is put at
        infinity. The pair has the raw letters of some parabolic elements that fix the cusp, and
        then words in the generators that generate the abelian group of all its translations.
        """
        return []

    @memoized()
    def letter(self, letter: int) -> Element:
        """Return the generator, or the inverse of a generator, that a letter stands for."""
        generator = self.generators[abs(letter) - 1]
        return generator if letter > 0 else ~generator

    @memoized()
    def _short_product(self, text: Text) -> Element:
        """Return the product of a word of one or two letters."""
        return reduce(mul, map(self.letter, to_word(text)))

    def value(self, text: Text) -> Element:
        """Return the product of a word in the generators."""
        # Relators have many pairs of letters in common, so taking two at a time halves the work.
        result = self.one
        for start in range(0, len(text), 2):
            result *= self._short_product(text[start : start + 2])
        return result

    def relator_value(self, relator: Text) -> Element:
        """Return the :meth:`value` of a relator of the group modulo a finite normal subgroup."""
        return self.value(relator)

    def text(self, element: Element) -> Text:
        """Return the :meth:`word` of an element, written out letter by letter."""
        letters = spell_out(self.word(element), "a word is too long to write out")
        return freely_reduced(to_text(letters))

    def check_relators(self, projective: bool) -> None:
        """Raise ``VerificationError`` unless each relator is 1, or a scalar if ``projective``."""
        relators = self.relators(projective)
        progress = Progress("checking relators")
        for done, relator in enumerate(relators):
            progress(done, len(relators))
            value = self.relator_value(relator)
            if value != self.one and not (projective and self.scalars.has(value)):
                raise VerificationError(f"the relator {to_word(relator)} is not the identity")

    @memoized()
    def group(self, projective: bool) -> FinitelyPresentedGroup:
        """Check the relators, and return Sage's finitely presented group on ``g0``, ``g1``, ..."""
        self.check_relators(projective)
        free = FreeGroup([f"g{k}" for k in range(len(self.generators))])
        # Sage's own conversion of a word takes time in proportion to the number of generators.
        in_gap = partial(libgap.AssocWordByLetterRep, free.one().gap().FamilyObj())
        words = (list(to_word(freely_reduced(relator))) for relator in self.relators(projective))
        return free / [free.element_class(free, in_gap(word)) for word in words]

    @memoized()
    def abelian_invariants(self, projective: bool) -> tuple[Integer, ...]:
        """Return the invariant factors of the abelianisation, with 0 for an infinite factor."""
        return abelian_invariants(len(self.generators), self.relators(projective))


class PresentedGroup(ABC):
    """
    What is needed of a group in order to compute with its subgroups of finite index.

    Only :attr:`presentation` is required. The other members have defaults, which a subclass may
    override with something quicker or more informative.
    """

    def is_surface(self) -> bool:
        """Return whether the group acts on the hyperbolic plane, where subgroups may be free."""
        return False

    @cached_property
    @abstractmethod
    def presentation(self) -> Presentation:
        """The presentation that users see, which should have few generators."""

    @cached_property
    def local_presentation(self) -> Presentation:
        """
        The presentation from which the presentations of subgroups are derived.

        Each relator is read once from every coset. So the relators should be short, even if that
        takes more generators than :attr:`presentation` has.
        """
        return self.presentation

    @cached_property
    def enumeration_presentation(self) -> Presentation:
        """The presentation for Todd and Coxeter's enumeration of the cosets of a subgroup."""
        return self.presentation

    def group_for_cosets(self) -> tuple[Presentation, Sequence[Element]]:
        """
        Return the group in which cosets are enumerated, and generators of a subgroup `C` of it.

        It has the direct product of this group and `C` as a subgroup of finite index. So the cosets
        of a subgroup `H` are among those of `H C`. By default it is this group, and `C` is trivial.
        """
        return self.enumeration_presentation, ()

    @cached_property
    def torsion(self) -> list[Element]:
        """Elements of finite order, among them one from each conjugacy class of such elements."""
        raise NotImplementedError("the classes of elements of finite order are not known here")

    @cached_property
    def torsion_up_to_symmetry(self) -> list[Element]:
        """
        Elements of finite order, among them an image under an automorphism of every such element.

        The list may be shorter than :attr:`torsion`, and still shows which finite orders occur.
        """
        return self.torsion

    def transversal(self, moves: dict[int, Array]) -> list[tuple[int, int, int]]:
        """
        Choose coset representatives, as a spanning tree in the form of :func:`breadth_first_tree`.

        ``moves`` has the permutation of the cosets for each letter of :attr:`local_presentation`.
        """
        return breadth_first_tree(moves)


def breadth_first_tree(moves: dict[int, Array]) -> list[tuple[int, int, int]]:
    """
    Return a spanning tree of the orbit of the coset 0, given the permutation of each letter.

    The tree has a triple (coset, parent, letter) for each coset but 0, where the letter takes the
    parent to the coset. A parent is listed before its children.
    """
    letters = list(moves)
    tree = SchreierTree(0, [move.tolist() for move in moves.values()])
    return [(coset, parent, letters[k]) for coset, (parent, k) in tree.parents.items()]

"""
The presentations that a tiling gives.

A group acts by integer matrices on a tiled cone, and the *kernel* is the finite subgroup that acts
as the identity. The tiling has many *raw generators*: those of the stabilizers of its tiles, and
the *side pairings*, which take a tile to a neighbour (``tiling.py``). In a word, the *letter* `k`
stands for generator `k`, and `-k` for its inverse. A *raw letter* is that of a raw generator. A
``Word`` is a tuple of letters, a ``Text`` is a string with one character for each letter, and
``Syllables`` are pairs of a letter and an exponent. ``join`` multiplies texts.

The tiling gives relators of the group modulo the finite kernel of its action. Multiplied out, each
relator is an element of the kernel. These values, the relations of the kernel, and the action of
the generators on the kernel by conjugation together present the group itself.

``TiledGroup`` makes two presentations. The *small* one, which users see, has few generators. The
*local* one keeps the generators of the stabilizers, the side pairings, and generators of the
kernel. Its generators move the tiles little and its relators are short, which is what the method of
Reidemeister and Schreier needs to present subgroups.
"""

from __future__ import annotations

from functools import cache, cached_property
from operator import mul

import numpy as np

from ..finite.listing import GroupListing
from ..support.errors import VerificationError
from ..support.kinds import Element
from ..support.progress import Progress
from ..words.presentation import Presentation, listed_scalars
from ..words.rewriting import Rewriting, flatten
from ..words.tietze import shorten_relators
from ..words.words import (
    Syllables,
    Text,
    Word,
    append_power,
    evaluate,
    inverse,
    join,
    to_text,
    to_word,
)
from .tiling import Tiling
from .word_problem import Reduction


class TilingPresentation(Presentation):
    """
    The small or the local presentation, from the ``relators`` of a tiling in its raw letters.

    The raw letters of this presentation are those of the tiling, then one for each of the
    ``parabolics`` of ``reduction``, and then one for each element of the kernel but the identity.

    Here ``reduction`` solves the word problem in raw letters. Its *parabolics* are translations
    that fix cusps. They have letters of their own, so that a high power of one is a single
    syllable. The small presentation keeps them as generators, unless the cusps are too many.
    """

    def __init__(
        self, tiling: Tiling, reduction: Reduction, relators: list[Word], is_small: bool
    ) -> None:
        """Choose the generators, and find the elements of the kernel that the relators equal."""
        action = self._action = tiling.action
        self._tiling = tiling
        self._reduction = reduction
        self.one = action.one
        #: The central subgroup by which the projective group is the quotient.
        self.scalars = action.scalars or listed_scalars(action.kernel)

        # Present the group modulo the kernel. A ``Rewriting`` eliminates raw generators by the
        # relators, and writes any word in those that are left. ``flatten`` packs its input.
        count = tiling.raw_count()
        #: The last raw letter that the rewriting knows. Later ones are parabolics.
        self._last_rewritten = count
        if is_small:
            # Parabolics stay generators, so that their high powers have short words.
            self._last_rewritten += reduction.count_kept_parabolics()
            parabolics = list(map(self._definition, range(count + 1, self._last_rewritten + 1)))
            self._rewriting = Rewriting(count, *flatten(relators), parabolics)
            # Drop the generators whose matrix is the identity, or repeats an earlier one or its
            # inverse.
            self._rewriting.drop_repeats(reduction.raw_matrix, action.space.identity)
            quotient_relators = self._rewriting.relators
        else:
            # Eliminate only generators that equal a word of at most one letter, to keep relators
            # short.
            self._rewriting = Rewriting(count, *flatten(relators), longest=1)
            quotient_relators = shorten_relators(self._rewriting.relators)
        # ``kept`` has the raw letters that were not eliminated. Of g and -g, which have the same
        # matrix, ``choose_sign`` takes the one that users are shown.
        self.generators = tuple(
            action.choose_sign(reduction.raw_element(letter)) for letter in self._rewriting.kept
        )

        self._prepare_residues()
        #: The element of the kernel that each relator of the quotient multiplies to.
        self._values = self._multiply_out(quotient_relators)
        #: Generators of the kernel, and a word in ``generators`` for each element of the kernel.
        self._kernel_generators, self._kernel_texts = self._generate_kernel(is_small)
        #: The element of each raw letter that stands for an element of the kernel.
        first_letter = count + len(reduction.parabolics) + 1
        self._kernel_letters = dict(enumerate(action.kernel[1:], first_letter))
        # The words and the values of raw letters are remembered.
        self._raw_texts = {
            letter: self._kernel_texts[element] for letter, element in self._kernel_letters.items()
        }
        self._raw_values: dict[int, Element] = {}

    def _definition(self, letter: int) -> Word:
        """Return a word in the raw letters of the tiling for the letter of a parabolic."""
        return self._tiling.word_of_matrix(self._reduction.raw_matrix(letter))

    def relator_value(self, relator: Text) -> Element:
        """Return the product of a word that acts trivially. Any residues of the action tell it."""
        if self._residues is None:
            return self.value(relator)
        row = self._test_row
        for letter in to_word(relator):
            row = row.dot(self._letter_residue(letter)) % self._residues.prime
        if (element := self._kernel_by_row.get(row.tobytes())) is None:
            raise VerificationError("a relation of the tiling does not hold for the matrices")
        return element

    def _prepare_residues(self) -> None:
        """Choose a row of residues, whose images tell the elements of the kernel apart."""
        self._residues = residues = self._action.residues()
        if residues is None:
            return
        self._letter_residue = cache(lambda letter: residues.matrix(self.letter(letter).entries()))
        kernel = {k: residues.matrix(k.entries()) for k in self._action.kernel}
        self._test_row = np.random.RandomState(0).randint(1, residues.prime, len(kernel[self.one]))
        self._kernel_by_row = {
            (self._test_row.dot(m) % residues.prime).tobytes(): k for k, m in kernel.items()
        }

    def _multiply_out(self, relators: list[Text]) -> dict[Text, Element]:
        """Return the value of each relator of the quotient, checked to lie in the kernel."""
        values = {}
        progress = Progress("multiplying out relators")
        for done, relator in enumerate(relators):
            progress(done, len(relators))
            values[relator] = self.relator_value(relator)
        if not set(values.values()) <= set(self._action.kernel):
            raise VerificationError("a relation of the tiling does not hold for the matrices")
        return values

    def _generate_kernel(self, use_relators: bool) -> tuple[list[Element], dict[Element, Text]]:
        """
        Return generators of the kernel, and a word for each of its elements.

        With ``use_relators``, the values of the relators are the first generators of the kernel,
        since they have words already. The rest of the kernel need not be a product of
        ``self.generators``, so generators of that rest are appended to ``self.generators``. Each of
        those is trivial modulo the kernel, and so is also recorded as a relator of the quotient.
        """
        kernel = GroupListing(self.one, mul)
        texts = []
        if use_relators:
            # ``kernel.add`` returns whether the element was new, and so became a generator.
            texts = [relator for relator, value in self._values.items() if kernel.add(value)]
        for element in self._action.kernel_generators(kernel.generators):
            self.generators += (element,)
            text = to_text([len(self.generators)])
            self._values[text] = element
            kernel.add(element)
            texts.append(text)
        # Write each element as a product of the kernel's generators, whose words are ``texts``.
        return kernel.generators, kernel.evaluate_words(texts, "", lambda u, v: join((u, v)))

    @cached_property
    def _extension_relators(self) -> list[Text]:
        """Defining relators of the group itself, as an extension of the quotient by the kernel."""
        if not self._kernel_generators:
            return list(self._values)
        texts = self._kernel_texts
        # An equation is a word together with the element of the kernel that it is equal to.
        equations = list(self._values.items())
        for k in self._kernel_generators:
            # The multiplication table of the kernel.
            for element, text in texts.items():
                equations.append((join((text, texts[k])), element * k))
            # The action of the generators on the kernel, which is trivial if that has the order 2.
            for letter, generator in enumerate(self.generators, 1):
                conjugate = join((to_text([letter]), texts[k], to_text([-letter])))
                value = k if len(texts) == 2 else generator * k * self.letter(-letter)
                equations.append((conjugate, value))
        return shorten_relators(join((text, inverse(texts[value]))) for text, value in equations)

    def relators(self, projective: bool) -> list[Text]:
        """Return the relators of the group, or if ``projective`` of the group modulo scalars."""
        if not projective:
            return self._extension_relators
        if self._action.scalars is None:
            # The scalars are the whole kernel.
            return list(self._values)
        scalar_words = map(self.text, self.scalars.generators())
        return shorten_relators([*self._extension_relators, *scalar_words])

    def raw_text(self, letter: int) -> Text:
        """Return a word in the generators that equals a raw letter modulo the kernel."""
        if letter not in self._raw_texts:
            if letter > self._last_rewritten:
                text = self._rewriting.rewrite(self._definition(letter))
            elif letter > 0:
                text = self._rewriting.rewrite([letter])
            else:
                text = inverse(self.raw_text(-letter))
            self._raw_texts[letter] = text
        return self._raw_texts[letter]

    def _raw_value(self, letter: int) -> Element:
        """Return the product of :meth:`raw_text`."""
        if letter not in self._raw_values:
            self._raw_values[letter] = self.value(self.raw_text(letter))
        return self._raw_values[letter]

    def cusp_translations(self) -> list[tuple[list[int], list[Text]]]:
        """
        Return for each cusp its parabolic raw letters, and words that generate the elements that
        act on its horospheres as translations. The words include generators of the kernel.
        """
        kernel_texts = [self._kernel_texts[k] for k in self._kernel_generators]
        found = []
        for letters, words in self._reduction.cusp_translations():
            # All exponents in these words are 1 or -1.
            texts = [join(self.raw_text(letter * sign) for letter, sign in word) for word in words]
            found.append((letters, texts + kernel_texts))
        return found

    def raw_word(self, element: Element) -> Syllables:
        """Return a word in raw letters whose :meth:`raw_text` multiply to ``element`` exactly."""
        word = self._reduction.word(self._action.matrix(element))
        product = evaluate(word, self._raw_value, self.one)
        if product == element:
            return word
        # The word is right modulo the kernel, and one more letter corrects it.
        for letter, k in self._kernel_letters.items():
            if product * k == element:
                return [*word, (letter, 1)]
        raise VerificationError("the word that was found does not multiply to the element")

    def word(self, element: Element) -> Syllables:
        """Return a word in the generators whose product is ``element``."""
        word: Syllables = []
        for letter, exponent in self.raw_word(element):
            append_power(word, self.raw_text(letter), exponent)
        return word

"""
The list of all elements of a finite group, each with a word in the generators.

The list comes from a breadth-first search of the Cayley graph, so it serves for groups of up to
some hundred thousand elements; ``chain.py`` serves for larger ones. A word is a tuple of numbers of
generators, counted from 1, and stands for their product from left to right.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Generic, TypeVar

G = TypeVar("G", bound=Hashable)
H = TypeVar("H")


class GroupListing(Generic[G]):
    r"""
    All elements of the finite group that ``generators`` generate.

    INPUT:

    - ``identity`` -- the identity element; elements may be any hashable objects
    - ``multiply`` -- the function that returns the product of two elements
    - ``generators`` -- (default: none) elements of the group

    EXAMPLES:

    A subgroup of the units modulo 7, and then the whole group::

        sage: from sage_vahlen.finite.listing import GroupListing
        sage: units = GroupListing(1, lambda x, y: x * y % 7, [2])
        sage: units.words
        {1: (), 2: (1,), 4: (1, 1)}
        sage: units.add(4), units.add(6), len(units.words)
        (False, True, 6)
    """

    def __init__(
        self, identity: G, multiply: Callable[[G, G], G], generators: Iterable[G] = ()
    ) -> None:
        self._multiply = multiply
        self.generators = list(generators)
        #: A word for each element, starting with the identity. Letter `k` stands for
        #: ``generators[k - 1]``, and no inverses occur. The words are as short as possible unless
        #: :meth:`add` has enlarged the group.
        self.words: dict[G, tuple[int, ...]] = {identity: ()}
        self._complete(old_generators=0)

    def _complete(self, old_generators: int) -> None:
        """
        Add to :attr:`words` all the elements of the group that are missing from it.

        The elements that are listed must already be closed under multiplication by the first
        ``old_generators`` generators, so only the later generators are applied to them.
        """
        words, multiply = self.words, self._multiply
        all_steps = list(enumerate(self.generators, 1))
        new_steps = all_steps[old_generators:]
        pending = [(element, word, new_steps) for element, word in words.items()]
        for element, word, steps in pending:
            for letter, generator in steps:
                product = multiply(element, generator)
                if product not in words:
                    words[product] = longer = (*word, letter)
                    pending.append((product, longer, all_steps))

    def add(self, element: G) -> bool:
        """
        Make ``element`` a further generator unless the group contains it.

        INPUT:

        - ``element`` -- an element that generates a finite group together with the generators

        OUTPUT: whether the group has grown. Elements that were listed keep their words.

        EXAMPLES::

            sage: from sage_vahlen.finite.listing import GroupListing
            sage: residues = GroupListing(0, lambda x, y: (x + y) % 12)
            sage: [x for x in (6, 0, 4, 2, 3, 1) if residues.add(x)]
            [6, 4, 3]
        """
        if element in self.words:
            return False
        self.generators.append(element)
        self._complete(old_generators=len(self.generators) - 1)
        return True

    def evaluate_words(
        self, values: Sequence[H], one: H, multiply: Callable[[H, H], H]
    ) -> dict[G, H]:
        """
        Return the value of the word of each element in another group.

        INPUT:

        - ``values`` -- an element of the other group for each generator
        - ``one`` -- the identity of the other group
        - ``multiply`` -- the product of the other group

        OUTPUT:

        A dictionary from each element to the value of its word. This map is a homomorphism only if
        ``values`` satisfy the relations of the group, which is not checked.

        EXAMPLES::

            sage: from sage_vahlen.finite.listing import GroupListing
            sage: units = GroupListing(1, lambda x, y: x * y % 7, [2])
            sage: units.evaluate_words([2], 1, operator.mul)
            {1: 1, 2: 2, 4: 4}
        """
        # A word without its last letter is the word of an earlier element.
        by_word: dict[tuple[int, ...], H] = {(): one}
        for word in self.words.values():
            if word:
                by_word[word] = multiply(by_word[word[:-1]], values[word[-1] - 1])
        return {element: by_word[word] for element, word in self.words.items()}

"""What a presentation offers, however it was found."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable
from functools import cached_property
from typing import Any

from sage.all import ZZ, FreeGroup, matrix

from ..support.errors import VerificationError
from ..support.exact import Element
from ..support.progress import Progress
from .words import Syllables, Text, evaluate, to_word

_ROWS_AT_ONCE = 200


def abelian_invariants(count: int, relators: Iterable[Text]) -> tuple[Element, ...]:
    """The invariant factors, each dividing the next, with 0 for an infinite cyclic factor."""
    rows = set()
    for relator in relators:
        sums: Counter[int] = Counter()
        for character, times in Counter(relator).items():
            sums[ord(character) >> 1] += -times if ord(character) & 1 else times
        rows.add(frozenset(item for item in sums.items() if item[1]))
    sparse = sorted(map(dict, rows), key=len)
    columns = sorted({generator for row in sparse for generator in row})
    echelon, progress = matrix(ZZ, 0, len(columns)), Progress("abelianising, relators")
    for start in range(0, len(sparse), _ROWS_AT_ONCE):
        progress(start, len(sparse))
        block = [[row.get(k, 0) for k in columns] for row in sparse[start : start + _ROWS_AT_ONCE]]
        stacked = echelon.stack(matrix(ZZ, len(block), len(columns), block))
        echelon = stacked.echelon_form(algorithm="pari4", include_zero_rows=False)
    divisors = [d for d in echelon.elementary_divisors() if d != 1] if echelon.nrows() else []
    return (*divisors, *[ZZ.zero()] * (count - echelon.nrows()))


class Presentation(ABC):
    """Letter `k` stands for ``generators[k - 1]``."""

    one: Element
    generators: tuple[Element, ...]

    def __init__(self) -> None:
        self._groups: dict[bool, Any] = {}
        self._invariants: dict[bool, tuple[Element, ...]] = {}

    @abstractmethod
    def relators(self, projective: bool) -> list[Text]:
        """The relators of the group, or of its quotient by the sign."""

    @abstractmethod
    def word(self, element: Element) -> Syllables:
        """A word whose product is ``element``, which must lie in the group."""

    @cached_property
    def _inverses(self) -> tuple[Element, ...]:
        return tuple(~g for g in self.generators)

    def _letter(self, letter: int) -> Element:
        return self.generators[letter - 1] if letter > 0 else self._inverses[-letter - 1]

    def value(self, text: Text) -> Element:
        return evaluate(((letter, 1) for letter in to_word(text)), self._letter, self.one)

    def check_relators(self, projective: bool) -> None:
        """Multiply out every relator."""
        relators, progress = self.relators(projective), Progress("checking relators")
        allowed = (self.one, -self.one) if projective else (self.one,)
        for done, relator in enumerate(relators):
            progress(done, len(relators))
            if self.value(relator) not in allowed:
                raise VerificationError(f"the relator {to_word(relator)} is not the identity")

    def group(self, projective: bool) -> Any:
        if projective not in self._groups:
            self.check_relators(projective)
            free = FreeGroup([f"g{k}" for k in range(len(self.generators))])
            self._groups[projective] = free / [free(to_word(r)) for r in self.relators(projective)]
        return self._groups[projective]

    def abelian_invariants(self, projective: bool) -> tuple[Element, ...]:
        if projective not in self._invariants:
            relators = self.relators(projective)
            self._invariants[projective] = abelian_invariants(len(self.generators), relators)
        return self._invariants[projective]

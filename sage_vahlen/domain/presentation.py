"""What a presentation offers, however it was found."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any

from sage.all import FreeGroup

from ..support.errors import VerificationError
from ..support.exact import Value
from ..support.progress import Progress
from .abelianisation import abelian_invariants
from .words import Syllables, Text, evaluate, to_word


class Presentation(ABC):
    """Letter `k` stands for ``generators[k - 1]``."""

    one: Value
    generators: tuple[Value, ...]

    def __init__(self) -> None:
        self._inverses: dict[int, Value] = {}
        self._groups: dict[bool, Any] = {}
        self._invariants: dict[bool, tuple[Value, ...]] = {}

    @abstractmethod
    def relators(self, projective: bool) -> list[Text]:
        """The relators of the group, or of its quotient by the sign."""

    @abstractmethod
    def word(self, element: Value) -> Syllables:
        """A word whose product is ``element``, which must lie in the group."""

    def letter(self, letter: int) -> Value:
        if letter > 0:
            return self.generators[letter - 1]
        if letter not in self._inverses:
            self._inverses[letter] = ~self.generators[-letter - 1]
        return self._inverses[letter]

    def value(self, text: Text) -> Value:
        return evaluate(((letter, 1) for letter in to_word(text)), self.letter, self.one)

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

    def _abelian_data(self, projective: bool) -> tuple[int, list[Text]]:
        """A number of generators and relators that have the group's abelianisation."""
        return len(self.generators), self.relators(projective)

    def abelian_invariants(self, projective: bool) -> tuple[Value, ...]:
        if projective not in self._invariants:
            self._invariants[projective] = abelian_invariants(*self._abelian_data(projective))
        return self._invariants[projective]

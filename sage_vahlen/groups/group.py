"""A group whose elements are tuples of entries from one algebra."""

from __future__ import annotations

from typing import Any

from sage.all import Groups, Infinity, Parent, UniqueRepresentation, cached_method, parent, randint

from ..algebra.matrices import Entries
from ..support.exact import Value, integer
from .subgroup_methods import GroupWithSubgroups


class ExactGroup(UniqueRepresentation, Parent):
    """Subclasses say how entries are read, multiplied, inverted and checked."""

    def __init__(self, algebra: Any) -> None:
        self._algebra = algebra
        Parent.__init__(self, category=Groups().Infinite())

    def __getattr__(self, name: str) -> Any:
        if not name.startswith("_") and hasattr(GroupWithSubgroups, name):
            raise AttributeError(
                f"{self} is not discrete, so it has no {name}(); over a field, a group has "
                "arithmetic and geometry only"
            )
        return super().__getattr__(name)

    def _read(self, data: Any) -> Entries:
        raise NotImplementedError

    def _multiply(self, left: Entries, right: Entries) -> Entries:
        raise NotImplementedError

    def _invert(self, entries: Entries) -> Entries:
        raise NotImplementedError

    def _violation(self, entries: Entries) -> str | None:
        """Why these are not the entries of an element, or ``None`` if they are."""
        raise NotImplementedError

    def _simple_elements(self) -> list[Value]:
        """Some elements that are quick to find, to make random ones from."""
        raise NotImplementedError

    def _make(self, entries: Entries) -> Value:
        return self.element_class(self, tuple(entries))

    def _element_constructor_(self, data: Any, check: bool = True) -> Value:
        entries = self._read(data)
        if check and (violation := self._violation(entries)) is not None:
            raise ValueError(f"not an element of {self}: {violation}")
        return self._make(entries)

    def __contains__(self, x: Any) -> bool:
        if parent(x) is self:
            return True
        try:
            return self._violation(self._read(x)) is None
        except (TypeError, ValueError):
            return False

    def _an_element_(self) -> Value:
        return self.prod(self._simple_elements()[:3])

    def some_elements(self) -> list[Value]:
        r"""
        A few elements, for ``TestSuite``.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: len(VahlenGroup(4).some_elements())
            4
        """
        simple = self._simple_elements()
        return [self.one(), simple[0], simple[-1], self.an_element()]

    @cached_method
    def one(self) -> Value:
        r"""
        The identity.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: BianchiGroup(1).one()
            [1 0]
            [0 1]
        """
        return self._make(self._read(1))

    def order(self) -> Value:
        r"""
        Infinity.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: BianchiGroup(1).order()
            +Infinity
        """
        return Infinity

    def coefficient_algebra(self) -> Any:
        r"""
        The algebra that the entries lie in.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(3).coefficient_algebra()
            Clifford numbers C_3 over Rational Field
        """
        return self._algebra

    def random_element(self, length: int = 10) -> Value:
        r"""
        A random product of ``length`` simple elements, such as elementary matrices.

        They need not generate the whole group.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = QuaternionSL2(-2, -5)
            sage: G.random_element().entries() in G
            True
        """
        return random_product(self.one(), self._simple_elements(), length)


def random_product(one: Value, factors: list[Value], length: int) -> Value:
    product = one
    for _ in range(integer(length, "length", least=0) if factors else 0):
        factor = factors[randint(0, len(factors) - 1)]
        product *= factor if randint(0, 1) else ~factor
    return product

"""A group whose elements are tuples of entries from one algebra."""

from __future__ import annotations

from collections.abc import Sequence
from operator import mul
from typing import TYPE_CHECKING, Any

from sage.all import (
    SL,
    SL2Z,
    ZZ,
    Groups,
    Hom,
    Infinity,
    Integer,
    Rational,
    Rings,
    Sets,
    cached_method,
    parent,
    randint,
)
from sage.categories.action import Action
from sage.categories.morphism import SetMorphism
from sage.matrix.matrix_space import MatrixSpace
from sage.modules.free_module import FreeModule_generic
from sage.structure.element import coercion_model

from ..algebra import matrices
from ..algebra.matrices import Entries
from ..support.errors import IncomparableError
from ..support.exact import integer
from ..support.kinds import Algebra, Element, Given
from ..support.parents import Parent, UniqueRepresentation
from .arithmetic import Arithmetic
from .comparison import our_linear_group
from .discrete import DiscreteGroup
from .element import GroupElement
from .linear_action import ActionOnVectors
from .steps import missing_attribute


class ExactGroup(UniqueRepresentation, Parent):
    """A family gives the arithmetic of the entries."""

    def __init__(self, arithmetic: Arithmetic, is_finite: bool = False) -> None:
        self._arithmetic, self._algebra = arithmetic, arithmetic.algebra
        Parent.__init__(self, category=Groups().Finite() if is_finite else Groups().Infinite())
        # Through this map Sage converts an element to any ring, and compares it with ring elements.
        values = parent(self.one().value())
        self.register_embedding(SetMorphism(Hom(self, values, Sets()), _value))

    if not TYPE_CHECKING:
        # If mypy saw this method, it would accept every misspelt attribute.
        def __getattr__(self, name: str) -> Any:
            raise missing_attribute(self, name)

    def __call__(self, data: object, check: bool = True) -> Element:
        # Sage's own call would send an element of another group through that group's embedding.
        return data if parent(data) is self else self._element_constructor_(data, check)

    def _pushout_(self, other: Parent) -> Parent | None:
        """An element meets one of a ring where its value does."""
        if other not in Rings():
            return None
        try:
            return coercion_model.common_parent(self.coerce_embedding().codomain(), other)
        except TypeError:
            return None

    def _get_action_(self, other: Parent, operation: object, is_left: bool) -> Action | None:
        has_matrices = isinstance(self.coerce_embedding().codomain(), MatrixSpace)
        if operation is mul and has_matrices and isinstance(other, FreeModule_generic):
            return ActionOnVectors(self, other, is_left)
        return None

    def _violation(self, entries: Entries) -> str | None:
        """Why these are not the entries of an element, or ``None`` if they are."""
        return self._arithmetic.violation(entries)

    def _coerce_map_from_(self, other: Given) -> bool:
        r"""Sage's `GL_n` and `SL_n` coerce, and every copy of `SL_2(\ZZ)`, if they lie in it."""
        if other is SL2Z or other is SL(2, ZZ) or getattr(other, "_is_modular", False):
            return [1, 1, 0, 1] in self and [1, 0, 1, 1] in self
        ours = our_linear_group(other)
        return ours is not None and isinstance(self, DiscreteGroup) and ours._is_plainly_in(self)

    def _simple_elements(self) -> Sequence[Element]:
        """Some elements that are quick to find, to make random ones from."""
        raise NotImplementedError

    def _make(self, entries: Entries) -> GroupElement:
        return self.element_class(self, tuple(entries))

    def _element_constructor_(self, data: object, check: bool = True) -> Element:
        entries = self._arithmetic.read(data)
        if check and (violation := self._violation(entries)) is not None:
            raise ValueError(f"not an element of {self}: {violation}")
        return self._make(entries)

    def __contains__(self, x: object) -> bool:
        if parent(x) is self:
            return True
        try:
            return self._violation(self._arithmetic.read(x)) is None
        except IncomparableError:
            raise
        except (TypeError, ValueError):
            return False

    def _an_element_(self) -> Element:
        return self.prod(self._simple_elements()[:3])

    def some_elements(self) -> list[Element]:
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
    def one(self) -> Element:
        r"""
        The identity.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: BianchiGroup(1).one()
            [1 0]
            [0 1]
        """
        return self._make(self._arithmetic.read(1))

    def order(self) -> Integer:
        r"""
        Infinity.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: BianchiGroup(1).order()
            +Infinity
        """
        return Infinity

    def coefficient_algebra(self) -> Algebra:
        r"""
        The algebra that the entries lie in.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(3).coefficient_algebra()
            Clifford numbers C_3 over Rational Field
        """
        return self._algebra

    def random_element(self, length: int = 10) -> Element:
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


class IsometryGroup(ExactGroup):
    """A group whose elements move the points of a hyperbolic space. It need not be discrete."""

    def _norm(self, entries: Entries) -> Rational:
        return matrices.norm(entries)

    def _base_form(self) -> Entries:
        """The Hermitian form of the base point, for a group of matrices."""
        return self._arithmetic.read(1)

    def from_vahlen(self, m: Element) -> Element:
        r"""
        The inverse of ``to_vahlen``: `\Lambda \chi(m)` over quaternions, and over an imaginary
        quadratic field the matrix with `\sqrt{-d}` for `\sqrt{d}\, i_1`.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: for G in (BianchiGroup(7), QuaternionSL2(-2, -5)):
            ....:     g = G.random_element()
            ....:     print(G.from_vahlen(g.to_vahlen()) == g)
            True
            True
            sage: VahlenGroup(2).from_vahlen(VahlenGroup(2, AA).one()).parent()
            SL_+(Gamma_2(Z))
        """
        return self(self._arithmetic.from_vahlen(m))


def _value(element: GroupElement) -> Given:
    return element.value()


def random_product(one: Element, factors: Sequence[Element], length: int) -> Element:
    product = one
    for _ in range(integer(length, "length", least=0) if factors else 0):
        factor = factors[randint(0, len(factors) - 1)]
        product *= factor if randint(0, 1) else ~factor
    return product

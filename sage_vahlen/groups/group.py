r"""
The Sage parent of group elements, which need not be a discrete group.

:class:`ExactGroup` is the base of the whole arithmetic groups, and of the groups over a field such
as `SL_+(\Gamma_n(\QQ))`. It makes and checks elements, and tells Sage's coercion how they meet
matrices, vectors and the elements of other groups. Subgroups do not inherit from it, since their
elements belong to the ambient group. :class:`IsometryGroup` adds what the elements need in order to
act on hyperbolic space.

A *whole group* consists of all the units of an order, or of those of reduced norm 1, and is the
*ambient group* of its subgroups. An element is stored as a tuple of *entries*, such as those of a
two by two matrix, with which the group's ``Arithmetic`` computes. Its *value* is the same element
in one of Sage's rings. The *simple elements* are some that are quick to find, such as elementary
matrices. A *Vahlen matrix* is a two by two matrix over a Clifford algebra that acts on hyperbolic
space, and `SL_+(\Gamma_n(\QQ))` is the group of the rational ones in dimension `n + 1`.
"""

from __future__ import annotations

from operator import methodcaller, mul
from typing import TYPE_CHECKING, Any, cast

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
)
from sage.categories.action import Action
from sage.categories.morphism import SetMorphism
from sage.matrix.matrix_space import MatrixSpace
from sage.modules.free_module import FreeModule_generic
from sage.structure.element import coercion_model

from ..algebra import matrices
from ..algebra.matrices import Entries
from ..support.errors import IncomparableError
from ..support.kinds import Algebra, Element, Given
from ..support.parents import Parent, UniqueRepresentation
from .arithmetic import Arithmetic
from .comparison import our_linear_group
from .discrete import DiscreteGroup
from .element import GroupElement
from .hooks import GroupBase
from .steps import missing_attribute


class ActionOnVectors(Action):
    """The products ``g * v`` and ``v * g``, in which an element acts as its matrix does."""

    def _act_(self, element: Given, x: Given) -> Given:
        return element.matrix() * x if self.is_left() else x * element.matrix()


class ExactGroup(GroupBase, UniqueRepresentation, Parent):
    r"""
    A group whose elements have exact entries from one algebra.

    Call the group on a matrix, a list of rows, a list of entries or a scalar to get an element.
    With ``check=False`` the entries are not checked. ``x in G`` accepts the same forms.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: G = VahlenGroup(1)
        sage: G([[2, 1], [1, 1]]) == G([2, 1, 1, 1]), -1 in G, [[2, 0], [0, 1]] in G
        (True, True, False)
    """

    def __init__(self, arithmetic: Arithmetic, is_finite: bool = False) -> None:
        self._arithmetic = arithmetic
        self._algebra = arithmetic.algebra
        Parent.__init__(self, category=Groups().Finite() if is_finite else Groups().Infinite())
        # Through this map Sage converts an element to any ring, and compares it with ring elements.
        values = parent(self.one().value())
        self.register_embedding(SetMorphism(Hom(self, values, Sets()), methodcaller("value")))

    if not TYPE_CHECKING:
        # If mypy saw this method, it would accept every misspelt attribute.
        def __getattr__(self, name: str) -> Any:
            # An ``AttributeError`` that says why, if another kind of group has such a method.
            raise missing_attribute(self, name)

    def __call__(self, data: object, check: bool = True) -> Element:
        # Sage's own call would send an element of another group through that group's embedding.
        if parent(data) is self:
            return cast(Element, data)
        return self._element_constructor_(data, check)

    def _pushout_(self, other: Parent) -> Parent | None:
        """Return the ring in which Sage combines an element's value with one of ``other``."""
        if other not in Rings():
            return None
        try:
            return coercion_model.common_parent(self.coerce_embedding().codomain(), other)
        except TypeError:
            return None

    def _get_action_(self, other: Parent, operation: object, is_left: bool) -> Action | None:
        """Tell Sage that a group of matrices multiplies the vectors of a free module."""
        has_matrices = isinstance(self.coerce_embedding().codomain(), MatrixSpace)
        if operation is mul and has_matrices and isinstance(other, FreeModule_generic):
            return ActionOnVectors(self, other, is_left, mul)
        return None

    def _coerce_map_from_(self, other: Given) -> bool:
        r"""
        Return whether Sage may convert the elements of the group ``other`` to this group unasked.

        That is allowed if that group lies in this one, and is a copy of `SL_2(\ZZ)`, Sage's `GL_n`
        or `SL_n`, or a whole group in the same algebra.
        """
        # ``_is_modular`` marks this package's own copies of SL_2(Z).
        is_modular = isinstance(other, DiscreteGroup) and other._is_modular
        if is_modular or other is SL2Z or other is SL(2, ZZ):
            # These two matrices generate SL_2(Z).
            return [1, 1, 0, 1] in self and [1, 0, 1, 1] in self
        # ``ours`` is the group as one of this package, or None. Only a quick test is used for it.
        is_alike = isinstance(other, ExactGroup) and other._algebra is self._algebra
        ours = other if is_alike and isinstance(other, DiscreteGroup) else our_linear_group(other)
        return ours is not None and isinstance(self, DiscreteGroup) and ours._is_plainly_in(self)

    def _violation(self, entries: Entries) -> str | None:
        """
        Return the reason why these are not the entries of an element, or ``None`` if they are.

        A discrete group replaces this hook, to ask its ring as well.
        """
        return self._arithmetic.violation(entries)

    def _make(self, entries: Entries) -> GroupElement:
        """Return the element with these entries, which are not checked."""
        return self.element_class(self, tuple(entries))

    def _element_constructor_(self, data: object, check: bool = True) -> Element:
        entries = self._arithmetic.read(data)
        if check and (violation := self._violation(entries)):
            raise ValueError(f"not an element of {self}: {violation}")
        return self._make(entries)

    def __contains__(self, x: object) -> bool:
        try:
            return parent(x) is self or self._violation(self._arithmetic.read(x)) is None
        except IncomparableError:
            # This error means "unknown", so the next clause must not turn it into "no".
            raise
        except (TypeError, ValueError):
            return False

    def some_elements(self) -> list[Element]:
        r"""
        Return a few elements of the group. Sage's ``TestSuite`` runs its tests on them.

        OUTPUT: a list of four elements, which starts with the identity

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: len(VahlenGroup(4).some_elements())
            4
        """
        simple = self._simple_elements()
        return [self.one(), *simple[:1], *simple[-1:], self.an_element()]

    @cached_method
    def one(self) -> Element:
        r"""
        Return the identity of the group.

        OUTPUT: an element

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: BianchiGroup(1).one()
            [1 0]
            [0 1]
        """
        return self._make(self._arithmetic.read(1))

    def order(self) -> Integer:
        r"""
        Return the number of elements. This default is for a group over a field, which is infinite.

        OUTPUT: infinity

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(2, QQ).order()
            +Infinity
        """
        return Infinity

    def coefficient_algebra(self) -> Algebra:
        r"""
        Return the algebra that the entries of the elements lie in.

        OUTPUT: one of Sage's rings, such as a number field, a quaternion algebra or a Clifford
        algebra. For a discrete group it is the whole algebra, and not the order in it.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(3).coefficient_algebra()
            Clifford numbers C_3 over Rational Field
        """
        return self._algebra


class IsometryGroup(ExactGroup):
    r"""
    A group whose elements are isometries of a hyperbolic space. It need not be discrete.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: g = VahlenGroup(1, QQ)([[2, 0], [0, 1/2]])
        sage: g(I), g.is_loxodromic()
        (4*I, True)
    """

    # The elements call these two methods. The base point is the point from which distances are
    # measured. The defaults are for matrices and for i_n, the point of the upper half-space at
    # height 1 above 0. A discrete group replaces them, because it may have another base point.

    def _norm(self, entries: Entries) -> Rational:
        r"""Return `2 \cosh d`, where `d` is the distance that an element moves the base point."""
        return matrices.norm(entries)

    def _base_form(self) -> Entries:
        r"""
        Return the Hermitian form of the base point, from which an element finds its ``bisector``.

        The point at the height `r` above `y` has the form `(1, -y; -\bar y, |y|^2 + r^2)`. The
        default is the identity, for the point at the height 1 above 0.
        """
        return self._arithmetic.read(1)

    def from_vahlen(self, m: Element) -> Element:
        r"""
        Return the element that is the same isometry as a Vahlen matrix.

        This is the inverse of an element's ``to_vahlen``. Over quaternions the result is
        `\Lambda(\chi(m))`; see :func:`chi` and :func:`Lambda`. Over an imaginary quadratic field,
        `\sqrt{d}\, i_1` is replaced by `\sqrt{-d}`.

        INPUT:

        - ``m`` -- an element of a :class:`VahlenGroup`

        OUTPUT: an element of this group. If there is none, a ``ValueError`` is raised.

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

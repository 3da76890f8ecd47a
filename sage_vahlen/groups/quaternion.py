r"""`SL_2` over a definite quaternion order, and the isomorphisms `\chi` and `\Lambda`."""

from __future__ import annotations

from functools import partial
from typing import Any

from sage.all import QQ, cached_method, latex, prod, zeta

from ..algebra import isomorphisms, matrices
from ..algebra.clifford import require_real_ring
from ..algebra.description import describe_order
from ..algebra.local_invariants import eichler_symbol, unit_norm_index
from ..algebra.matrices import Entries
from ..algebra.order import Order
from ..algebra.quaternion_matrices import require_real_definite
from ..algebra.quaternion_order import DefiniteQuaternionOrder, require_definite
from ..algebra.scalars import is_quaternion_algebra
from ..support.exact import Value
from .hermitian_group import HermitianGroup
from .matrix_group import MatrixGroup
from .morphisms import EntryMorphism
from .vahlen import VahlenGroup, VahlenMatrix


def _on_entries(function: Any, entries: Entries) -> Entries:
    return tuple(map(function, entries))


def chi(field: Any = QQ) -> EntryMorphism:
    r"""
    The isomorphism `\chi` from `SL_+(\Gamma_4)` to `SL_2` of Hamilton's quaternions, over a field.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: B.<i, j, k> = QuaternionAlgebra(-1, -1)
        sage: g = QuaternionSL2(B)([[1, j], [1, i + j]])
        sage: chi()((~chi())(g)) == g
        True
    """
    require_real_ring(field)
    field = field.fraction_field()
    target = QuaternionSL2(isomorphisms.hamilton_quaternions(field))
    maps = (partial(_on_entries, isomorphisms.chi_entry), isomorphisms.chi_inverse_entries)
    return EntryMorphism("Chi", VahlenGroup(4, field), target, maps, (chi, (field,)))


def Lambda(algebra: Any) -> EntryMorphism:
    r"""
    The isomorphism `\Lambda` onto `SL_2((x, y / \QQ))`.

    It is defined on a subgroup of `SL_2` of Hamilton's quaternions over
    `\QQ(\sqrt{|x|}, \sqrt{|y|})`: the image of its inverse.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: B.<i, j, k> = QuaternionAlgebra(-2, -8)
        sage: (~Lambda(B))([[1, i + j + k], [0, 1]])
        [1 sqrt2*i + 2*sqrt2*j + 4*k]
        [0                         1]
    """
    target = QuaternionSL2(algebra)
    require_definite(algebra)
    source = QuaternionSL2(isomorphisms.hamilton_quaternions(isomorphisms.real_field_of(algebra)))
    maps = (
        partial(_on_entries, partial(isomorphisms.lambda_entry, algebra)),
        partial(_on_entries, isomorphisms.lambda_inverse_entry),
    )
    return EntryMorphism("Lambda", source, target, maps, (Lambda, (algebra,)))


class QuaternionSL2(MatrixGroup):
    r"""
    The two by two matrices of reduced norm 1 over a definite quaternion order.

    They act on hyperbolic 5-space.

    INPUT: negative integers `x, y` for the order `(x, y / \ZZ)`; or any order in a definite
    quaternion algebra over `\QQ`. Over a whole algebra the group is not discrete, and has
    arithmetic and geometry only.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: G = QuaternionSL2(-2, -5); G
        SL_2((-2,-5/Z))
        sage: i, j, k = G.coefficient_algebra().gens()
        sage: G([[1, i], [0, 1]]) * G([[1, 0], [j, 1]])
        [1 + k i]
        [    j 1]
        sage: QuaternionSL2(QuaternionAlgebra(2).maximal_order()).covolume()
        7/11520*zeta(3)
        sage: TestSuite(G).run()
    """

    @staticmethod
    def __classcall_private__(cls: type, first: Any, second: Any = None) -> Any:
        if is_quaternion_algebra(first) and second is None:
            require_real_definite(first)
            return MatrixGroup.__classcall__(cls, first)
        return MatrixGroup.__classcall__(QuaternionOrderSL2, DefiniteQuaternionOrder(first, second))

    def __reduce__(self) -> tuple[Any, ...]:
        return QuaternionSL2, (self._algebra,)

    def _repr_(self) -> str:
        return f"SL_2 over {self._algebra}"

    def _latex_(self) -> str:
        return self._latex_over(self._algebra.base_ring())

    def _latex_over(self, ring: Any) -> str:
        x, y = map(latex, self._algebra.invariants())
        return rf"\mathrm{{SL}}_2\left(\frac{{{x}, {y}}}{{{latex(ring)}}}\right)"

    def _coerce_map_from_(self, other: Any) -> bool:
        return (
            isinstance(other, QuaternionSL2)
            and self._algebra.base_ring().has_coerce_map_from(other._algebra.base_ring())
            and other._algebra.invariants() == self._algebra.invariants()
        )

    def _invert(self, entries: Entries) -> Entries:
        return matrices.invert(entries)

    def _violation(self, entries: Entries) -> str | None:
        norm = matrices.reduced_norm(entries)
        return None if norm == 1 else f"its reduced norm is {norm}, not 1"

    def _translation_parts(self) -> tuple[Value, ...]:
        return tuple(self._algebra.basis())

    def _to_vahlen(self, entries: Entries) -> Any:
        if self._algebra.invariants() != (-1, -1):
            require_definite(self._algebra)
            entries = _on_entries(isomorphisms.lambda_inverse_entry, entries)
        group = VahlenGroup(4, entries[0].base_ring())
        return group._make(isomorphisms.chi_inverse_entries(entries))

    def from_vahlen(self, m: Any) -> Value:
        r"""
        The element `\Lambda \chi(m)`: the inverse of ``to_vahlen``.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = QuaternionSL2(-2, -5)
            sage: g = G.random_element()
            sage: G.from_vahlen(g.to_vahlen()) == g
            True
        """
        if not isinstance(m, VahlenMatrix):
            raise TypeError(f"expected an element of a Vahlen group, not {m!r}")
        entries = m.to_quaternion().entries()
        if self._algebra.invariants() != (-1, -1):
            entries = _on_entries(partial(isomorphisms.lambda_entry, self._algebra), entries)
        return self(entries)


class QuaternionOrderSL2(QuaternionSL2, HermitianGroup):
    r"""
    The discrete group `SL_2(O)`.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: QuaternionSL2(QuaternionAlgebra(11).maximal_order()).ncusps()
        4
    """

    def __init__(self, order: DefiniteQuaternionOrder) -> None:
        self._coefficients = order
        super().__init__(order.rational_algebra())

    def __reduce__(self) -> tuple[Any, ...]:
        return QuaternionSL2, (self._coefficients,)

    def _is_standard(self) -> bool:
        return bool(self._coefficients._basis_matrix == 1)

    def _repr_(self) -> str:
        x, y = self._algebra.invariants()
        if self._is_standard():
            return f"SL_2(({x},{y}/Z))"
        return f"SL_2(order of discriminant {self._coefficients.discriminant()} in ({x},{y}/Q))"

    def _latex_(self) -> str:
        if self._is_standard():
            return self._latex_over(self._coefficients.base_ring())
        return rf"\mathrm{{SL}}_2\left({latex(self._coefficients)}\right)"

    def _description(self) -> dict[str, Any]:
        return {"family": "quaternion", **describe_order(self._coefficients)}

    def _coerce_map_from_(self, other: Any) -> bool:
        return isinstance(other, QuaternionOrderSL2) and self._order().has_coerce_map_from(
            other._order()
        )

    def _violation(self, entries: Entries) -> str | None:
        return self._entry_violation(entries) or super()._violation(entries)

    def _order(self) -> Order:
        return self._coefficients

    def _axes(self) -> tuple[Value, ...]:
        return tuple(self._algebra.basis())

    def _translation_parts(self) -> tuple[Value, ...]:
        return self._coefficients._basis

    def _complete(self, entries: Entries) -> Entries:
        return entries

    @cached_method
    def _covolume(self) -> Value:
        order = self._coefficients
        discriminant = order.discriminant()

        def local_factor(p: Value) -> Value:
            q = 1 / p
            split = (1 - q) * (1 - q**2)
            density = {-1: (1 - q**2) * (1 - q**4), 1: split**2, 0: split}[eichler_symbol(order, p)]
            return prod(1 - q**k for k in range(1, 5)) / (density * unit_norm_index(order, p))

        factors = prod(map(local_factor, discriminant.prime_divisors()))
        return discriminant**4 / 11520 * factors * zeta(3)

r"""
The Vahlen groups `SL_+(\Gamma_n)`, and those over any stable order of Clifford numbers.

The Clifford algebra has `n - 1` anticommuting generators `i_k` with negative squares. Its *vectors*
are the combinations of 1 and the generators, and `x^*` reverses the order of the factors in `x`. An
order is *stable* if `*` and the automorphism that negates the generators both map it to itself.

The entries of an element `(a, b; c, d)` are zero or products of vectors, `a b^*` and `c d^*` are
vectors, and `a d^* - b c^* = 1`. These matrices form the spin group of a Lorentz space of dimension
`n + 2`. ``VahlenGroup`` is the group over a field. Called with the integers or an order, it returns
its subclass ``IntegralVahlenGroup``, which is discrete.
"""

from __future__ import annotations

from functools import partial
from typing import Any, cast

from sage.algebras.quatalg.quaternion_algebra import QuaternionOrder
from sage.all import QQ, ZZ, cached_method, latex
from sage.symbolic.expression import Expression

from ..algebra import matrices
from ..algebra.clifford.numbers import (
    CliffordNumbers,
    read_squares,
    require_real_ring,
    shortest_name,
)
from ..algebra.clifford.order import CliffordOrder, require_stable
from ..algebra.description import describe_order
from ..algebra.matrices import Entries
from ..algebra.orders.order import Order
from ..algebra.quaternion.isomorphisms import (
    chi_entry,
    hamilton_quaternions,
)
from ..algebra.quaternion.order import DefiniteQuaternionOrder
from ..groups.arithmetic import elementary_matrices
from ..groups.element import GroupElement
from ..groups.group import ExactGroup, IsometryGroup
from ..groups.matrix_element import MatrixElement
from ..groups.morphisms import EntryMorphism
from ..models.vahlen_lattice import VahlenModel
from ..models.vahlen_matrix import VahlenArithmetic, VahlenMatrix, vahlen_group
from ..models.vahlen_ring import VahlenRing
from ..models.vahlen_volume import vahlen_covolume
from ..models.whole_group import HyperbolicArithmeticGroup
from ..support.kinds import Algebra, Document, Given, Recipe, Scalar
from .quaternion import QuaternionSL2

#: The largest `n`. An entry has up to 2^(n - 1) coefficients, and a larger `n` is refused.
MAX_VAHLEN_DIMENSION = 12


class VahlenGroup(IsometryGroup):
    r"""
    The group `SL_+(\Gamma_n)` of Clifford matrices, which acts on hyperbolic `(n + 1)`-space.

    INPUT:

    - ``n`` -- an integer from 1 to 12; searches, domains and subgroups stop at 9. In its place may
      stand an order of :class:`CliffordNumbers` that is stable under the involutions; or the list
      of the squares of the generators, for the order that those generate; or the whole algebra.
    - ``base_ring`` -- ``ZZ`` (default), or ``QQ``, ``AA`` or a real number field. Over a field the
      group is not discrete, and has arithmetic and geometry only.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: G = VahlenGroup(4); G
        SL_+(Gamma_4(Z))
        sage: i1, i2, i3 = G.coefficient_algebra().gens()
        sage: G([[1, i1 + i3], [0, 1]]).norm()
        4
        sage: G([[1, i1*i2], [0, 1]])
        Traceback (most recent call last):
        ...
        ValueError: not an element of SL_+(Gamma_4(Z)): a b^* = -i1*i2 is not a vector
        sage: TestSuite(G).run()

    The Hurwitz order, and an order that is not stable::

        sage: C.<i1, i2> = CliffordNumbers([-1, -1])
        sage: G = VahlenGroup(C.order([i1, (1 + i1 + i2 + i1*i2)/2]))
        sage: G.covolume(), G.abelian_invariants()
        (1/216*pi^2, (6,))
        sage: VahlenGroup(C.order([3*i1, 3*i2, i1 + i1*i2]))
        Traceback (most recent call last):
        ...
        ValueError: the order is not stable under the involutions: it contains i1 + i1*i2, but not
        its star() i1 - i1*i2
    """

    Element: type = VahlenMatrix

    @staticmethod
    def __classcall_private__(cls: type, n: Given, base_ring: Algebra | None = None) -> Any:
        """Normalise the arguments, and choose the discrete subclass over the integers."""
        order = None
        if isinstance(n, CliffordOrder):
            require_stable(n)
            order = n
            n = n.rational_algebra().squares()
        elif isinstance(n, CliffordNumbers):
            base_ring = n.base_ring() if base_ring is None else base_ring
            n = n.squares()
        elif isinstance(n, Order | QuaternionOrder):
            raise TypeError(f"expected an order of CliffordNumbers, not {n}")
        # The name is the integer n if all the squares are -1, and else the tuple of the squares.
        name = shortest_name(read_squares(n, MAX_VAHLEN_DIMENSION))
        base_ring = ZZ if base_ring is None else base_ring
        require_real_ring(base_ring)
        if base_ring is not ZZ:
            return ExactGroup.__classcall__(cls, name, base_ring)
        # Sage keeps one group for each list of arguments, so the order with integer coefficients in
        # generators of square -1 is always passed as n. The rows of ``_basis_matrix`` are an
        # order's basis, in coordinates for the products of the generators.
        if isinstance(name, int) and (order is None or order._basis_matrix == 1):
            return ExactGroup.__classcall__(IntegralVahlenGroup, name, ZZ)
        order = CliffordNumbers(name).order() if order is None else order
        return ExactGroup.__classcall__(IntegralVahlenGroup, order, ZZ)

    def __init__(self, source: Given, base_ring: Algebra = ZZ) -> None:
        self._source = source
        self._base_ring = base_ring
        super().__init__(VahlenArithmetic(CliffordNumbers(source, base_ring), base_ring))

    def __reduce__(self) -> Recipe:
        return VahlenGroup, (self._source, self._base_ring)

    def _repr_(self) -> str:
        ring = {ZZ: "Z", QQ: "Q"}.get(self._base_ring, self._base_ring)
        if isinstance(self._source, int):
            return f"SL_+(Gamma_{self._source}({ring}))"
        return f"SL_+(Gamma({','.join(map(str, self._algebra.squares()))}/{ring}))"

    def _latex_(self) -> str:
        squares = ", ".join(map(latex, self._algebra.squares()))
        index = self._source if isinstance(self._source, int) else squares
        return rf"\mathrm{{SL}}_+(\Gamma_{{{index}}}({latex(self._base_ring)}))"

    def _has_entries_of(self, other: VahlenGroup) -> bool:
        """
        Return whether every entry of a matrix of ``other`` is allowed as an entry in this group.

        The Clifford algebra of ``other`` must be a subalgebra of this group's algebra.
        """
        return self._base_ring.has_coerce_map_from(other.base_ring())

    def _coerce_map_from_(self, other: object) -> bool:
        return super()._coerce_map_from_(other) or (
            isinstance(other, VahlenGroup)
            and self._algebra.has_coerce_map_from(other.coefficient_algebra())
            and self._has_entries_of(other)
        )

    def _simple_elements(self) -> list[GroupElement]:
        """Return elementary matrices, from which random elements are made."""
        # These give (1, b; 0, 1) and (1, 0; b, 1), for b = 1 and for each generator b.
        corners = self._algebra.vector_basis()
        return list(map(self._make, elementary_matrices(self._algebra, corners)))

    def _to_quaternion(self, m: VahlenMatrix) -> MatrixElement:
        r"""
        Return `\chi(m)`, the same isometry as a matrix over Hamilton's quaternions.

        On the entries, `\chi` is the homomorphism that takes `i_1, i_2, i_3` to `i, j, -k`. The
        algebra must have at most three generators, each of square -1.
        """
        field = self._base_ring.fraction_field()
        entries = tuple(map(chi_entry, VahlenGroup(4, field)(m, check=False).entries()))
        is_integral = self._base_ring is ZZ
        ring = DefiniteQuaternionOrder(-1, -1) if is_integral else hamilton_quaternions(field)
        return cast(MatrixElement, QuaternionSL2(ring)(entries))

    def base_ring(self) -> Algebra:
        r"""
        Return the ring of the coefficients of the entries.

        OUTPUT: ``ZZ`` for every discrete group, and else the field that was given

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(3).base_ring()
            Integer Ring
        """
        return self._base_ring

    @cached_method
    def psi(self) -> EntryMorphism:
        r"""
        Return the embedding `\Psi` by which the group acts on the ball model.

        It is `\Psi(M) = \frac12 (1, -i_n; -i_n, 1) M (1, i_n; i_n, 1)`, where `i_n` is a new
        generator of square `-1`. It goes with the map :func:`eta0` from the half-space to the ball.

        OUTPUT: an injective morphism into a Vahlen group over a field

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = VahlenGroup(2)
            sage: g, z = G.random_element(), CliffordNumbers(3).vector([1, 2, 3])
            sage: G.psi()(g)(eta0(z)) == eta0(g(z))
            True
        """
        target = VahlenGroup([*self._algebra.squares(), -1], self._base_ring.fraction_field())
        algebra = target.coefficient_algebra()
        one, i_n = algebra.one(), algebra.gens()[-1]

        def conjugate(unit: Scalar, entries: Entries) -> Entries:
            m = matrices.multiply(matrices.read_entries(algebra, entries), (one, unit, unit, one))
            return tuple(x / 2 for x in matrices.multiply((one, -unit, -unit, one), m))

        # The map and its inverse, on tuples of entries.
        maps = (partial(conjugate, i_n), partial(conjugate, -i_n))
        return EntryMorphism("Psi", self, target, maps, (_psi, (self,)))


# The modules in ``models/`` cannot import this class, and reach it through this function.
vahlen_group.register(int, VahlenGroup)


def _psi(group: VahlenGroup) -> EntryMorphism:
    """Rebuild a saved morphism ``group.psi()``. Stored files name this function."""
    return group.psi()


class IntegralVahlenGroup(HyperbolicArithmeticGroup, VahlenGroup):
    r"""
    The discrete group `SL_+(\Gamma_n(\ZZ))`, or that of another stable order.

    The ``source`` is the integer `n` for the first, and else the order.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: VahlenGroup(5).dirichlet_domain().cell().n_facets()
        52
        sage: VahlenGroup(6).covolume()
        1/6*quadratic_L(4, -4)
    """

    _ring: VahlenRing

    def __init__(self, source: int | CliffordOrder, base_ring: Algebra = ZZ) -> None:
        self._source = source
        self._base_ring = base_ring
        if isinstance(source, int):
            # For n = 1 the group is SL_2(Z), and can be compared with Sage's ``Gamma0(N)``.
            self._is_modular = source == 1
            ring = VahlenRing(CliffordNumbers(source), None)
        else:
            ring = VahlenRing(source.rational_algebra(), source)
        super().__init__(VahlenModel(ring))

    def _has_integer_coefficients(self) -> bool:
        """Return whether the order has the products of the generators as a basis."""
        return isinstance(self._source, int) or self._source._basis_matrix == 1

    def _repr_(self) -> str:
        if self._has_integer_coefficients():
            return VahlenGroup._repr_(self)
        squares = ",".join(map(str, self._algebra.squares()))
        determinant = self._source._basis_matrix.det()
        return f"SL_+(Gamma(order of determinant {determinant} in ({squares}/Q)))"

    def _latex_(self) -> str:
        if self._has_integer_coefficients():
            return VahlenGroup._latex_(self)
        return rf"\mathrm{{SL}}_+\left(\Gamma\left({latex(self._source)}\right)\right)"

    def _has_entries_of(self, other: VahlenGroup) -> bool:
        return isinstance(other, IntegralVahlenGroup) and self._ring.contains_order_of(other._ring)

    def _description(self) -> Document:
        """Return the JSON object that names this group in certificates and checkpoints."""
        if isinstance(self._source, int):
            return {"family": "vahlen", "n": self._source}
        return {"family": "clifford", **describe_order(self._source)}

    @cached_method
    def _covolume(self) -> Expression:
        # The formula needs the lattice of the vectors in the order, and the Clifford units of the
        # order and its completions. The object ``units`` holds both.
        return vahlen_covolume(self._ring.units)

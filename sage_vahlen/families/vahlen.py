r"""
The Vahlen groups `SL_+(\Gamma_n)`, and those over any stable order of Clifford numbers.

The entries of an element are products of vectors, `a b^*` and `c d^*` are vectors, and
`a d^* - b c^* = 1`. These matrices form the spin group of the Lorentz space.
"""

from __future__ import annotations

from functools import cached_property
from typing import Any, cast

from sage.all import QQ, ZZ, Integer, cached_method, latex, matrix
from sage.symbolic.expression import Expression

from ..actions.symmetry import FiniteReflectionGroup
from ..algebra import matrices
from ..algebra.clifford.element import blades_of, sum_of_products
from ..algebra.clifford.lattices import LEFT, RIGHT, multiplication
from ..algebra.clifford.numbers import (
    CliffordNumbers,
    read_squares,
    require_real_ring,
    shortest_name,
)
from ..algebra.clifford.order import CliffordOrder, require_stable, units_of
from ..algebra.clifford.units import CliffordUnits
from ..algebra.clifford.vectors import VectorLattice
from ..algebra.description import describe_order
from ..algebra.matrices import Entries
from ..algebra.orders.order import Order, basis_of
from ..algebra.quaternion.isomorphisms import from_unit_squares, to_unit_squares
from ..algebra.quaternion.order import DefiniteQuaternionOrder
from ..geometry.hermitian import HermitianLattice
from ..groups.arithmetic import MatrixArithmetic, elementary_matrices
from ..groups.element import GroupElement
from ..groups.group import ExactGroup, IsometryGroup
from ..groups.matrix_element import MatrixElement
from ..groups.morphisms import EntryMorphism
from ..linear.matrices import Vector
from ..models.index_formulas import index_over_order, spin_index
from ..models.matrix_ring import FullMatrixRing
from ..models.vahlen_lattice import LatticeModel
from ..models.vahlen_volume import vahlen_covolume
from ..models.whole_group import HyperbolicArithmeticGroup
from ..support.errors import TooLargeError
from ..support.kinds import Algebra, Document, Element, Given, Recipe, SageMatrix, Scalar

MAX_VAHLEN_DIMENSION = 12
#: The covolume is 114 at n = 9 and 5614 at n = 10, past the limit for a domain.
MAX_SEARCH_DIMENSION = 9


class VahlenMatrix(MatrixElement):
    r"""
    An element of a :class:`VahlenGroup`.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: i1, i2 = CliffordNumbers(3).gens()
        sage: ~VahlenGroup(3)([[i1, i1*i2], [0, -i1]])
        [-i1 i1*i2]
        [  0    i1]
    """

    def to_quaternion(self) -> Element:
        r"""
        The quaternion matrix `\chi(g)`, for `n \le 4`.

        Over `\ZZ` it lies in ``QuaternionSL2(-1, -1)``.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: i1, i2, i3 = CliffordNumbers(4).gens()
            sage: VahlenGroup(4)([[1, i3], [0, 1]]).to_quaternion()
            [1 -k]
            [0  1]
        """
        # A circle: each of the two families converts its elements to the other.
        from .quaternion import QuaternionSL2, chi

        if self.parent().coefficient_algebra().ngens() > 3:
            raise ValueError(
                f"only Vahlen matrices with n <= 4 are quaternion matrices, not {self.parent()}"
            )
        m = self.to_vahlen()
        group = m.parent()
        image = chi(group.base_ring().fraction_field())(m)
        return (
            QuaternionSL2(DefiniteQuaternionOrder(-1, -1))(image)
            if group.base_ring() is ZZ
            else image
        )

    def psi(self) -> MatrixElement:
        r"""
        The matrix `\Psi(g)` for the ball model, with one more generator, of square -1.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup([-3])([[1, 2], [0, 1]]).psi().parent()
            SL_+(Gamma(-3,-1/Q))
        """
        return self.parent().psi()(self)


def read_vahlen_matrix(m: object) -> VahlenMatrix:
    """The same isometry over `C_n`."""
    if not isinstance(m, VahlenMatrix):
        raise TypeError(f"expected an element of a Vahlen group, not {m!r}")
    return cast(VahlenMatrix, m.to_vahlen())


class VahlenArithmetic(MatrixArithmetic):
    def __init__(self, algebra: Algebra, ring: Algebra) -> None:
        self._base_ring = ring
        super().__init__(algebra)

    def multiply(self, left: Entries, right: Entries) -> Entries:
        return tuple(
            sum_of_products((left[row], right[column]), (left[row + 1], right[column + 2]))
            for row in (0, 2)
            for column in (0, 1)
        )

    def invert(self, entries: Entries) -> Entries:
        a, b, c, d = entries
        return d.star(), -b.star(), -c.star(), a.star()

    def reduced_norm(self, entries: Entries) -> Scalar:
        a, b, c, d = entries
        return a * d.star() - b * c.star()

    def violation(self, entries: Entries) -> str | None:
        a, b, c, d = entries
        for x in entries:
            if any(value not in self._base_ring for value in x.monomial_coefficients().values()):
                return f"the entry {x} is not integral"
            if x and not x.is_in_clifford_group():
                return f"the entry {x} is not in the Clifford group"
        if (determinant := self.reduced_norm(entries)) != 1:
            return f"its pseudo-determinant a d^* - b c^* is {determinant}, not 1"
        products = {
            "a b^*": a * b.star(),
            "c d^*": c * d.star(),
            "c^* a": c.star() * a,
            "d^* b": d.star() * b,
        }
        for name, product in products.items():
            if not product.is_vector():
                return f"{name} = {product} is not a vector"
        return None

    def to_vahlen(self, entries: Entries) -> Element:
        n, ring = self.algebra.ngens() + 1, self._base_ring
        if not blades_of(self.algebra).are_unit:
            entries = tuple(map(to_unit_squares, entries))
            ring = entries[0].base_ring()
        return VahlenGroup(n, ring)(entries, check=False)

    def from_vahlen(self, m: Element) -> Entries:
        if blades_of(self.algebra).are_unit:
            return self.read(m.to_vahlen() if isinstance(m, VahlenMatrix) else m)
        return tuple(from_unit_squares(self.algebra, x) for x in read_vahlen_matrix(m).entries())


class VahlenGroup(IsometryGroup):
    r"""
    The group `SL_+(\Gamma_n)` of Clifford matrices, which acts on hyperbolic `(n + 1)`-space.

    INPUT:

    - ``n`` -- an integer from 1 to 12; searches, domains and subgroups stop at 9. In its place may
      stand a stable order of :class:`CliffordNumbers`, or the squares of the generators for their
      plain order, or the whole algebra.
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

    Element = VahlenMatrix

    @staticmethod
    def __classcall_private__(cls: type, n: Given, base_ring: Algebra | None = None) -> Any:
        order = n if isinstance(n, CliffordOrder) else None
        if isinstance(n, CliffordNumbers):
            n, base_ring = n.squares(), n.base_ring() if base_ring is None else base_ring
        elif order is not None:
            require_stable(order)
            n = order.rational_algebra().squares()
        elif isinstance(n, Order) or hasattr(n, "quaternion_algebra"):
            raise TypeError(f"expected an order of CliffordNumbers, not {n}")
        squares, base_ring = (
            read_squares(n, MAX_VAHLEN_DIMENSION),
            ZZ if base_ring is None else base_ring,
        )
        require_real_ring(base_ring)
        name = shortest_name(squares)
        if base_ring is not ZZ:
            return ExactGroup.__classcall__(cls, name, base_ring)
        if isinstance(name, int) and (order is None or basis_of(order).matrix == 1):
            return ExactGroup.__classcall__(IntegralVahlenGroup, name, ZZ)
        order = CliffordNumbers(name).order() if order is None else order
        return ExactGroup.__classcall__(IntegralVahlenGroup, order, ZZ)

    def __init__(self, source: Given, base_ring: Algebra = ZZ) -> None:
        self._source, self._base_ring = source, base_ring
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
        return self._base_ring.has_coerce_map_from(other.base_ring())

    def _coerce_map_from_(self, other: object) -> bool:
        return super()._coerce_map_from_(other) or (
            isinstance(other, VahlenGroup)
            and self._algebra.has_coerce_map_from(other.coefficient_algebra())
            and self._has_entries_of(other)
        )

    def _simple_elements(self) -> list[GroupElement]:
        corners = self._algebra.vector_basis()
        return list(map(self._make, elementary_matrices(self._algebra, corners)))

    def base_ring(self) -> Algebra:
        r"""
        The ring of the coefficients of the entries.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(3).base_ring()
            Integer Ring
        """
        return self._base_ring

    @cached_method
    def psi(self) -> EntryMorphism:
        r"""
        The embedding `\Psi(M) = \frac12 (1, -i_n; -i_n, 1) M (1, i_n; i_n, 1)`, for the ball model.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = VahlenGroup(2)
            sage: g, z = G.random_element(), CliffordNumbers(3).vector([1, 2, 3])
            sage: G.psi()(g)(eta0(z)) == eta0(g(z))
            True
        """
        target = VahlenGroup([*self._algebra.squares(), -1], self._base_ring.fraction_field())
        algebra = target.coefficient_algebra()
        one, top = algebra.one(), algebra.gens()[-1]

        def turn(entries: Entries, unit: Scalar) -> Entries:
            inner = matrices.multiply(
                matrices.read_entries(algebra, entries), (one, unit, unit, one)
            )
            return tuple(x / 2 for x in matrices.multiply((one, -unit, -unit, one), inner))

        maps = (lambda entries: turn(entries, top), lambda entries: turn(entries, -top))
        return EntryMorphism("Psi", self, target, maps, (_psi, (self,)))


def _psi(group: VahlenGroup) -> EntryMorphism:
    """Stored files name this function."""
    return group.psi()


def require_searchable(n: int) -> None:
    if n > MAX_SEARCH_DIMENSION:
        raise TooLargeError(
            f"n = {n} is past the limit of {MAX_SEARCH_DIMENSION} for searches, domains and "
            "subgroups"
        )


class VahlenRing(FullMatrixRing):
    """The order of `C_n` with integer coefficients is given as ``None``, and built when needed."""

    def __init__(self, algebra: Algebra, order: CliffordOrder | None) -> None:
        self._given = order
        if order is None:
            units = CliffordUnits(VectorLattice(algebra, matrix.identity(QQ, algebra.ngens() + 1)))
        else:
            units = units_of(order)
        arithmetic = VahlenArithmetic(algebra, ZZ if order is None else QQ)
        self.units = units
        self._vectors = units.vectors
        super().__init__(arithmetic, self._clifford_order)

    def _clifford_order(self) -> Order:
        require_searchable(self._vectors.rank)
        return self.algebra.order() if self._given is None else self._given

    def ring_generators(self) -> tuple[Scalar, ...]:
        return self.algebra.gens() if self._given is None else basis_of(self._given).elements

    def has_entry(self, x: Scalar) -> bool:
        if self._given is None:
            return all(value in ZZ for value in x.monomial_coefficients().values())
        return x in self._given

    def violation(self, entries: Entries) -> str | None:
        for x in () if self._given is None else entries:
            if not self.has_entry(x):
                return f"the entry {x} is not in the order"
        return self.arithmetic.violation(entries)

    def congruence_index(self, kind: str, ideal: SageMatrix) -> Integer | None:
        if self._vectors.rank <= 2:
            return index_over_order(self.order(), kind, ideal)
        return spin_index(self.units, self.order(), kind, ideal)

    def translation_parts(self) -> tuple[Scalar, ...]:
        return self._vectors.basis


class VahlenModel(LatticeModel):
    def __init__(self, algebra: Algebra, order: CliffordOrder | None) -> None:
        self._given = order
        ring = VahlenRing(algebra, order)
        super().__init__(ring, ring.units)

    @cached_property
    def space(self) -> HermitianLattice:
        require_searchable(self._vectors.rank)
        return HermitianLattice(self._axes, self._vectors.basis)

    def stabilizer(self, units: bool = False) -> list[Entries]:
        one, zero = self.algebra.one(), self.algebra.zero()
        diagonals = ((u, zero, zero, u.prime()) for u in self.units.units[::2])
        return [(zero, -one, one, zero), *diagonals]

    def _keeps_order(self, root: Vector) -> bool:
        """Whether the automorphism `r x' r^{-1}` of a reflection of the vectors keeps the order."""
        if self._given is None or not self.units.larger_primes:
            return True
        r = self.algebra.sum(v * x for v, x in zip(self._vectors.basis, root))
        inner = multiplication(r, LEFT) * multiplication(~r, RIGHT)
        return bool(basis_of(self._given).in_basis(inner).denominator() == 1)

    def _boundary_roots(self) -> list[Vector]:
        roots = [(0, 0, *root) for root in super()._boundary_roots() if self._keeps_order(root)]
        return [root[2:] for root in FiniteReflectionGroup(self.space, roots, ()).roots]


class IntegralVahlenGroup(HyperbolicArithmeticGroup, VahlenGroup):
    r"""
    The discrete group `SL_+(\Gamma_n(\ZZ))`, or that of another stable order.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: VahlenGroup(5).dirichlet_domain().cell().n_facets()
        52
        sage: VahlenGroup(6).covolume()
        1/6*quadratic_L(4, -4)
    """

    _model: VahlenModel
    _ring: VahlenRing

    def __init__(self, source: int | CliffordOrder, base_ring: Algebra = ZZ) -> None:
        self._source, self._base_ring = source, base_ring
        if isinstance(source, int):
            self._is_modular = source == 1
            super().__init__(VahlenModel(CliffordNumbers(source), None))
        else:
            super().__init__(VahlenModel(source.rational_algebra(), source))

    def _has_integer_coefficients(self) -> bool:
        return isinstance(self._source, int) or basis_of(self._source).matrix == 1

    def _repr_(self) -> str:
        if self._has_integer_coefficients():
            return VahlenGroup._repr_(self)
        squares, size = ",".join(map(str, self._algebra.squares())), basis_of(self._source).matrix
        return f"SL_+(Gamma(order of determinant {size.det()} in ({squares}/Q)))"

    def _latex_(self) -> str:
        if self._has_integer_coefficients():
            return VahlenGroup._latex_(self)
        return rf"\mathrm{{SL}}_+\left(\Gamma\left({latex(self._source)}\right)\right)"

    def _has_entries_of(self, other: VahlenGroup) -> bool:
        return isinstance(other, IntegralVahlenGroup) and all(
            self._ring.has_entry(self._algebra(x)) for x in other._ring.ring_generators()
        )

    def _description(self) -> Document:
        if isinstance(self._source, int):
            return {"family": "vahlen", "n": self._source}
        return {"family": "clifford", **describe_order(self._source)}

    @cached_method
    def _covolume(self) -> Expression:
        return vahlen_covolume(self._model.units)

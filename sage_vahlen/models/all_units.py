r"""
From the elements of reduced norm 1 of an order to all its units, on the same hyperbolic space.

If the elements of norm 1 act on hyperbolic space, then the centre is `\QQ` or imaginary quadratic,
and the reduced norm of every unit is a root of unity. The same formulas let all the units act. Each
class here wraps its *base*, the corresponding object of the group of norm 1, and together they make
up ``HyperbolicUnitGroup``.

An element is stored as a tuple of *entries*: the four of a matrix, or one quaternion. The
*arithmetic* multiplies and checks such tuples, the *ring* is the order with a basis over the
integers, and the *model* is the action on a Lorentz lattice. Their methods are documented in
``groups/arithmetic.py``, ``groups/ring.py`` and ``groups/model.py``.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

from sage.all import QQ, Integer

from ..actions.nearby import NearbySearch
from ..algebra.matrices import Entries
from ..algebra.orders.order import Order
from ..algebra.scalars import centre_of, euclidean_norm, is_quaternion_algebra
from ..geometry.lorentz import LorentzLattice
from ..groups.arithmetic import Arithmetic
from ..groups.discrete import GAMMA0
from ..groups.model import Model
from ..groups.ring import AmbientRing
from ..linear.matrices import Matrix, Vector
from ..support.kinds import BoundaryPoint, Element, SageMatrix, Scalar
from .matrix_ring import FullMatrixRing


class UnitArithmetic(Arithmetic):
    """The arithmetic of the elements whose reduced norm has absolute value 1."""

    has_all_units = True

    def __init__(self, base: Arithmetic) -> None:
        super().__init__(base.algebra)
        self._base = base

    def read(self, data: object) -> Entries:
        return self._base.read(data)

    def multiply(self, left: Entries, right: Entries) -> Entries:
        return self._base.multiply(left, right)

    def invert(self, entries: Entries) -> Entries:
        # The base takes the norm to be 1, and so gives the inverse times the norm.
        adjugate, norm = self._base.invert(entries), self.reduced_norm(entries)
        return adjugate if norm == 1 else tuple(x * ~norm for x in adjugate)

    def reduced_norm(self, entries: Entries) -> Scalar:
        return self._base.reduced_norm(entries)

    def violation(self, entries: Entries) -> str | None:
        """Return why the reduced norm is not that of a unit, or ``None`` if it is."""
        norm = self.reduced_norm(entries)
        if euclidean_norm(norm) != 1:
            return f"its reduced norm is {norm}, which is no unit"
        return None

    def to_vahlen(self, entries: Entries) -> Element:
        """Return the same isometry as a matrix of Clifford numbers. The reduced norm must be 1."""
        if violation := self._base.violation(entries):
            raise ValueError(f"it is no Vahlen matrix: {violation}")
        return self._base.to_vahlen(entries)

    def from_vahlen(self, m: Element) -> Entries:
        return self._base.from_vahlen(m)


class UnitRing(AmbientRing):
    """The same order as ``base``, for the group of all its units."""

    # The index of a congruence subgroup is not a product over the primes of its level: the reduced
    # norm of a unit is one root of unity, so it cannot be chosen separately modulo each prime.
    has_strong_approximation = False

    def __init__(self, base: AmbientRing) -> None:
        super().__init__(UnitArithmetic(base.arithmetic))
        self._base = base
        self.unipotents = base.unipotents

    def unconjugated(self) -> tuple[AmbientRing, Callable[[Entries], Entries]]:
        return self._base.unconjugated()

    @cached_property
    def basis(self) -> list[Entries]:
        return self._base.basis

    def order(self) -> Order | None:
        return self._base.order()

    def right_matrix(self, entries: Entries) -> SageMatrix:
        return self._base.right_matrix(entries)

    def norm_values(self) -> Sequence[Scalar]:
        """Return the roots of unity of the centre of the algebra, starting with 1."""
        field = centre_of(self.algebra)
        roots = [QQ(-1)] if field is QQ else field.roots_of_unity()
        return [field.one(), *(z for z in roots if z != 1)]

    def congruence_index(self, kind: str, ideal: SageMatrix) -> Integer | None:
        r"""
        Return the index of a congruence subgroup in `GL_2(O)`, or ``None`` if there is no formula.

        ``kind`` says whether it is `\Gamma`, `\Gamma_0` or `\Gamma_1`, and the rows of ``ideal``
        are a basis of the level. We start from the index in `SL_2(O)`. That is the answer for
        `\Gamma_0`, whose diagonal matrices have all the determinants, and over quaternions, where
        every unit has norm 1.
        """
        if not isinstance(self._base, FullMatrixRing):
            return None
        index = self._base.congruence_index(kind, ideal)
        if index is None or kind == GAMMA0 or is_quaternion_algebra(self.algebra):
            return index
        # The other subgroups have only the determinants that are 1 modulo the ideal.
        order = self._base.order()
        units = [z for z in self.norm_values() if z in order]
        congruent = [z for z in units if (order.coordinates(z - 1) * ~ideal).denominator() == 1]
        return index * len(units) // len(congruent)


class UnitModel(Model):
    """
    The same action as ``base``, but for all the units.

    ``lift`` finds an element that takes the base point to a given point, and ``stabilizer`` finds
    generators of those that fix it. With ``units``, here the default, they consider all the units
    and not only those of norm 1.
    """

    def __init__(self, base: Model) -> None:
        super().__init__(UnitRing(base.ring))
        self._base = base

    @cached_property
    def space(self) -> LorentzLattice:
        return self._base.space

    def unconjugated(self) -> Model:
        return self._base.unconjugated()

    def matrix(self, entries: Entries) -> Matrix:
        return self._base.matrix(entries)

    def lift(self, point: Vector, units: bool = True) -> Entries | None:
        return self._base.lift(point, units)

    def stabilizer(self, units: bool = True) -> Iterable[Entries]:
        return self._base.stabilizer(units)

    def mirrors(self) -> Iterable[Vector]:
        return self._base.mirrors()

    def nearby_search(self) -> NearbySearch | None:
        """Return a search for the points of the base point's orbit that lie near a given point."""
        # The general search exists only up to dimension 3. In dimension 5 the entries are definite
        # quaternions, where reduced norms are positive. So every unit has norm 1, and the search of
        # the base finds them all.
        return super().nearby_search() or self._base.nearby_search()

    def ideal_point(self, x: Vector) -> BoundaryPoint:
        return self._base.ideal_point(x)

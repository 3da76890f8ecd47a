r"""
The norm-one group of an order in a quaternion algebra, acting by `x \mapsto g x g^\dagger`.

For a suitable involution `\dagger`, the reduced norm is a Lorentz form on a rational subspace of
the algebra, and this action keeps it. The lattice is spanned by the images of the base point under
the whole order.

The form `g \mapsto \langle p, g p_0 g^\dagger \rangle` on the order is positive definite. At an
element of norm 1 it is at least `\langle p_0, p_0 \rangle`, with equality exactly when `g` takes
`p_0` to `p`. So a lift is a short vector.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from sage.all import QQ, ZZ, cached_method, gcd, latex, matrix, vector

from ..algebra.description import describe_order
from ..algebra.lattices import hermite_basis
from ..algebra.matrices import Entries
from ..algebra.order import Order
from ..algebra.scalars import convert, to_latex
from ..geometry._kernel.vectors import apply, dot, transpose
from ..geometry.lorentz import LorentzSpace, Matrix, Vector, integral_direction
from ..geometry.search import short_vectors
from ..geometry.timelike import short_timelike_vector
from ..support.exact import Value, integer_rows
from .arithmetic import ArithmeticGroup
from .element import GroupElement
from .levels import principal_subgroup, read_level


class SandwichGroup(ArithmeticGroup):
    """A family gives the involution, the subspace with its form, and the reduced norm."""

    _has_unipotent_simple_elements = False

    def _adjoint(self, entries: Entries) -> Entries:
        raise NotImplementedError

    def _reduced_norm(self, entries: Entries) -> Value:
        raise NotImplementedError

    def _perpendicular_frame(self) -> list[Entries]:
        """A perpendicular basis of the Lorentz space, with the timelike vector first."""
        raise NotImplementedError

    def _violation(self, entries: Entries) -> str | None:
        norm = self._reduced_norm(entries)
        return self._ring_violation(entries) or (
            None if norm == 1 else f"its reduced norm is {norm}, not 1"
        )

    def _sandwich(self, left: Entries, middle: Entries, right: Entries) -> Entries:
        return self._multiply(self._multiply(left, middle), self._adjoint(right))

    @cached_method
    def _frame_data(self) -> tuple[Value, Value]:
        """The frame in the coordinates of the order, and the Lorentz form in the frame."""
        frame = self._perpendicular_frame()
        norms = [QQ(self._reduced_norm(x)) for x in frame]
        return self._ring_coordinates(frame), matrix.diagonal(
            [norm * norms[0].sign() for norm in norms]
        )

    def _images_of(self, base: Entries) -> tuple[list[list[Value]], Value]:
        r"""The `g p h^\dagger + h p g^\dagger` on the basis, and the lattice of all images."""
        basis, size = self._ring_basis(), range(len(self._ring_basis()))
        products = [
            self._ring_coordinates(self._sandwich(g, base, h) for h in basis) for g in basis
        ]
        images = [[products[i][j] + products[j][i] for j in size] for i in size]
        spanning = [images[i][j] / (2 if i == j else 1) for i in size for j in range(i + 1)]
        return images, hermite_basis(self._frame_data()[0].solve_left(matrix(spanning)))

    def _gram_of(self, lattice: Value) -> Matrix:
        gram = lattice * self._frame_data()[1] * lattice.transpose()
        return integer_rows(gram / gcd(gram.list()))

    @cached_method
    def _base_entries(self) -> Entries:
        """A point that is short in the lattice of its own images, as the searches need."""
        frame = self._frame_data()[0]
        lattice = frame.solve_left((frame * frame.denominator()).change_ring(ZZ).saturation())
        point = vector(QQ, [1] + [0] * (frame.nrows() - 1))
        tried: list[tuple[int, Entries]] = []
        while len(tried) < 2 or tried[-1][0] < tried[-2][0]:
            start = integral_direction(lattice.solve_left(point))
            point = vector(short_timelike_vector(self._gram_of(lattice), start)) * lattice
            entries = self._ring_element(point * frame)
            lattice = self._images_of(entries)[1]
            x = integer_rows([lattice.solve_left(point)])[0]
            tried.append((dot(x, apply(self._gram_of(lattice), x)), entries))
        return tried[-2][1]

    @cached_method
    def _lattice_data(self) -> tuple[list[Entries], Value, list[Matrix], Matrix]:
        """The lattice's basis, the map to its coordinates, the base point's images, the form."""
        images, in_frame = self._images_of(self._base_entries())
        lattice = in_frame * self._frame_data()[0]
        project = lattice.transpose() * (lattice * lattice.transpose()).inverse()
        tensor = [integer_rows(matrix(row) * project) for row in images]
        return (
            [self._ring_element(row) for row in lattice],
            project,
            tensor,
            self._gram_of(in_frame),
        )

    def _lattice_coordinates(self, vectors: Iterable[Entries]) -> Value:
        return self._ring_coordinates(vectors) * self._lattice_data()[1]

    @cached_method
    def _lorentz_space(self) -> LorentzSpace:
        base = integer_rows(self._lattice_coordinates([self._base_entries()]))[0]
        return LorentzSpace(self._lattice_data()[3], base)

    def _lorentz_matrix(self, element: Value) -> Matrix:
        g = element._entries
        images = self._lattice_coordinates(self._sandwich(g, x, g) for x in self._lattice_data()[0])
        return transpose(integer_rows(images))

    def _lifts(self, point: Vector) -> Iterable[Value]:
        space = self._lorentz_space()
        form = space._form(point)
        gram = tuple(apply(rows, form) for rows in self._lattice_data()[2])
        candidates = map(
            self._ring_element, sorted(short_vectors(gram, 2 * space._base_level), reverse=True)
        )
        return (self._make(entries) for entries in candidates if self._reduced_norm(entries) == 1)

    def _lift(self, point: Vector) -> Value | None:
        return next(iter(self._lifts(point)), None)

    def _stabilizer_elements(self) -> Sequence[Value]:
        return list(self._lifts(self._lorentz_space()._base))

    def _simple_elements(self) -> list[Value]:
        return list(self.gens())


class QuaternionUnit(GroupElement):
    r"""
    A quaternion of reduced norm 1.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: B.<i, j, k> = QuaternionAlgebra(-1, 3)
        sage: G = NormOneGroup([i, j])
        sage: G(2 + j)^2
        7 + 4*j
    """

    def _repr_(self) -> str:
        return repr(self._entries[0])

    def _latex_(self) -> str:
        return to_latex(self._entries[0])

    def quaternion(self) -> Value:
        r"""
        The element of Sage's quaternion algebra.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = NormOneGroup(QuaternionAlgebra(6).maximal_order())
            sage: G.gen(0).quaternion().reduced_norm()
            1
        """
        return self._entries[0]


class QuaternionUnitGroup(SandwichGroup):
    """The elements are quaternions, each a tuple of one entry."""

    Element = QuaternionUnit

    def __init__(self, order: Order) -> None:
        self._quaternion_order = order
        super().__init__(order.rational_algebra())

    def _repr_(self) -> str:
        x, y = self._algebra.invariants()
        centre = self._algebra.base_ring()
        name = "Q" if centre is QQ else f"Q(sqrt({centre.discriminant().squarefree_part()}))"
        return f"Norm-one group of an order in ({x},{y}/{name})"

    def _latex_(self) -> str:
        return rf"{latex(self._quaternion_order)}^1"

    def _description(self) -> dict[str, Any]:
        return {"family": "norm one", **describe_order(self._quaternion_order)}

    def _read(self, data: Any) -> Entries:
        if isinstance(data, GroupElement):
            data = data._entries
        if isinstance(data, list | tuple) and len(data) == 1:
            data = data[0]
        return (convert(self._algebra, data),)

    def _multiply(self, left: Entries, right: Entries) -> Entries:
        return (left[0] * right[0],)

    def _invert(self, entries: Entries) -> Entries:
        return (entries[0].conjugate(),)

    def _reduced_norm(self, entries: Entries) -> Value:
        return entries[0].reduced_norm()

    def _ring_basis(self) -> list[Entries]:
        return [(x,) for x in self._quaternion_order._basis]

    def _ring_element(self, coordinates: Sequence[Any]) -> Entries:
        return (self._quaternion_order._combination(coordinates),)

    def _congruence_subgroup(self, kind: str, level: Any) -> Any:
        return principal_subgroup(self, kind, *read_level(self._quaternion_order, level))

    def coefficient_order(self) -> Order:
        r"""
        The order.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: B.<i, j, k> = QuaternionAlgebra(-1, 3)
            sage: NormOneGroup([i, j]).coefficient_order().basis()
            (1, i, j, k)
        """
        return self._quaternion_order

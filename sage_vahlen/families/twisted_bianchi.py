r"""
The maximal orders of `M_2(K)` that are not conjugate to `M_2(O_K)` by a basis of their module.

They act on the Hermitian matrices, where the point `y + r j` is `(|y|^2 + r^2, y; \bar y, 1)`.
"""

from __future__ import annotations

from functools import cached_property

from sage.all import latex, vector
from sage.symbolic.expression import Expression

from ..algebra.description import describe_algebra
from ..algebra.l_function import humbert_volume
from ..algebra.matrices import Entries, adjoint
from ..algebra.orders.matrix_order import from_flat_coordinates
from ..algebra.scalars import imaginary_unit
from ..geometry.half_space_chart import HalfSpaceChart, hermitian_coordinates
from ..groups.matrix_element import MatrixElement
from ..groups.ring import AmbientRing
from ..models.sandwich import SandwichModel
from ..models.whole_group import HyperbolicArithmeticGroup
from ..support.files import write_rows
from ..support.kinds import Algebra, Document, SageMatrix
from .bianchi import CommutativeArithmetic


class TwistedRing(AmbientRing):
    def __init__(self, field: Algebra, basis: SageMatrix) -> None:
        super().__init__(CommutativeArithmetic(field))
        self._basis_matrix = basis

    @cached_property
    def basis(self) -> list[Entries]:
        return [from_flat_coordinates(self.algebra, 4, row) for row in self._basis_matrix]


class TwistedModel(SandwichModel):
    def _adjoint(self, entries: Entries) -> Entries:
        return adjoint(entries)

    def _perpendicular_frame(self) -> list[Entries]:
        root = imaginary_unit(self.algebra)
        return list(
            map(self.arithmetic.read, [1, (1, 0, 0, -1), (0, 1, 1, 0), (0, root, -root, 0)])
        )

    def _chart(self) -> HalfSpaceChart:
        columns = hermitian_coordinates(self.algebra, self._lattice_data[0])
        return HalfSpaceChart(self.algebra, columns * (columns * vector(self.space.base))[1].sign())


class TwistedBianchiGroup(HyperbolicArithmeticGroup):
    r"""
    `SL(O_K \oplus I)`, for an ideal `I` that is not principal.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: K.<a> = QuadraticField(-5)
        sage: upper = [matrix([[0, x], [0, 0]]) for x in (2, 1 + a)]
        sage: lower = [matrix([[0, 0], [x, 0]]) for x in (1, (1 - a)/2)]
        sage: G = NormOneGroup(upper + lower + [a*identity_matrix(2)])
        sage: G.ncusps(), G.abelian_invariants(projective=True)
        (2, (3, 0, 0))
        sage: TestSuite(G.ambient()).run()
    """

    Element = MatrixElement

    def __init__(self, field: Algebra, basis: SageMatrix) -> None:
        self._basis_matrix = basis
        super().__init__(TwistedModel(TwistedRing(field, basis)))

    def _repr_(self) -> str:
        return f"SL(O + I) over Q(sqrt({self._algebra.discriminant().squarefree_part()}))"

    def _latex_(self) -> str:
        return rf"\mathrm{{SL}}(O \oplus I) \subset \mathrm{{SL}}_2({latex(self._algebra)})"

    def _description(self) -> Document:
        basis = write_rows(self._basis_matrix)
        return {"family": "twisted bianchi", **describe_algebra(self._algebra), "basis": basis}

    def _covolume(self) -> Expression:
        return humbert_volume(self._algebra.discriminant())

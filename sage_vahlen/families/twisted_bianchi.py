r"""
The groups of the maximal orders of `M_2(K)` that keep a module which is not free.

Here `K` is an imaginary quadratic field, with the ring of integers `O_K`. A maximal order is the
ring of endomorphisms of a module `O_K \oplus I`, for an ideal `I`. If `I` is not principal,
``NormOneGroup`` returns the group of any order inside that maximal order as a subgroup of a group
of this family. The covolume is that of the Bianchi group `SL_2(O_K)`, which Humbert's formula
gives.
"""

from __future__ import annotations

from sage.all import latex
from sage.symbolic.expression import Expression

from ..algebra.description import describe_algebra
from ..algebra.l_function import humbert_volume
from ..groups.matrix_element import MatrixElement
from ..models.twisted import TwistedModel, TwistedRing
from ..models.whole_group import HyperbolicArithmeticGroup
from ..support.files import write_rows
from ..support.kinds import Algebra, Document, SageMatrix


class TwistedBianchiGroup(HyperbolicArithmeticGroup):
    r"""
    The group `SL(O_K \oplus I)`, for an ideal `I` that is not principal.

    Here ``field`` is `K`. Each row of ``basis`` holds the rational coordinates of the four entries
    of one basis element of the order.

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
        """Return the JSON object that names this group in certificates and checkpoints."""
        basis = write_rows(self._basis_matrix)
        return {"family": "twisted bianchi", **describe_algebra(self._algebra), "basis": basis}

    def _covolume(self) -> Expression:
        return humbert_volume(self._algebra.discriminant())

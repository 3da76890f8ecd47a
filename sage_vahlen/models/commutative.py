r"""
Two by two matrices over `\QQ` or an imaginary quadratic field.

The modular, Bianchi and twisted Bianchi groups share this arithmetic, which works on the tuples
`(a, b, c, d)` of entries. The first two also share the *model*, the action on hyperbolic space.

A *Vahlen matrix* is a two by two matrix over a Clifford algebra that acts on the upper half-space
by `z \mapsto (a z + b)(c z + d)^{-1}`; see ``families/vahlen.py``. With one generator `i_1`, of
square -1, that algebra is the complex numbers. So our matrices become Vahlen matrices once
`\sqrt{-d}` is read as `\sqrt{d}\, i_1`.
"""

from __future__ import annotations

from sage.all import QQ

from ..algebra.matrices import Entries
from ..algebra.orders.order import Order
from ..algebra.quaternion.isomorphisms import real_square_roots
from ..algebra.scalars import imaginary_unit, real_and_imaginary
from ..groups.arithmetic import MatrixArithmetic
from ..support.kinds import Element, Scalar
from .hermitian import HermitianModel
from .matrix_ring import FullMatrixRing
from .vahlen_matrix import read_vahlen_matrix, vahlen_group


class CommutativeArithmetic(MatrixArithmetic):
    """Matrices over a field, where the reduced norm is the usual determinant."""

    def invert(self, entries: Entries) -> Entries:
        """Return the adjugate, which is the inverse if the determinant is 1."""
        a, b, c, d = entries
        return d, -b, -c, a

    def reduced_norm(self, entries: Entries) -> Scalar:
        a, b, c, d = entries
        return a * d - b * c

    def violation(self, entries: Entries) -> str | None:
        """Return why this matrix is not in `SL_2`, as text for an error, or ``None`` if it is."""
        determinant = self.reduced_norm(entries)
        return None if determinant == 1 else f"its determinant is {determinant}, not 1"

    def to_vahlen(self, entries: Entries) -> Element:
        r"""Return the Vahlen matrix, over a real field that contains `\sqrt{d}`."""
        if self.algebra is QQ:
            return vahlen_group(1, QQ)(entries, check=False)
        length = real_square_roots(imaginary_unit(self.algebra).norm(), 1)[0]
        # This is ``VahlenGroup(2, field)``, whose entries are x + y i_1 with x and y in the field.
        group = vahlen_group(2, length.parent())
        # The entry s + t sqrt(-d) becomes s + t sqrt(d) i_1, and ``length`` is sqrt(d).
        parts = [(s, t * length) for s, t in map(real_and_imaginary, entries)]
        return group(tuple(map(group.coefficient_algebra().vector, parts)), check=False)

    def from_vahlen(self, m: Element) -> Entries:
        """Return the entries that :meth:`to_vahlen` takes to ``m``, or raise ``ValueError``."""
        m = read_vahlen_matrix(m)
        group = vahlen_group(2, m.parent().base_ring().fraction_field())
        return tuple(map(self._from_clifford_number, group(m).entries()))

    def _from_clifford_number(self, x: Scalar) -> Scalar:
        r"""Return `s + t \sqrt{-d}` for `x = s + t \sqrt{d}\, i_1`, with rational `s` and `t`."""
        root = QQ.zero() if self.algebra is QQ else imaginary_unit(self.algebra)
        real, imaginary = x.vector_coordinates()
        # This is t^2. Over the rationals there is no root, and t must be 0.
        square = imaginary**2 / (root.norm() or 1)
        if (
            real not in QQ
            or square not in QQ
            or not QQ(square).is_square()
            or (square and not root)
        ):
            raise ValueError(f"{x} is not in the image of {self.algebra}")
        return QQ(real) + (-1 if imaginary < 0 else 1) * QQ(square).sqrt() * root


class CommutativeModel(HermitianModel):
    r"""The action of `SL_2(O)`, where ``order`` is `O`: `\ZZ` or an imaginary quadratic order."""

    def __init__(self, order: Order) -> None:
        super().__init__(
            FullMatrixRing(CommutativeArithmetic(order.rational_algebra()), lambda: order)
        )

    def _with_norm_one(self, entries: Entries) -> Entries:
        """Divide the second column by the determinant, a unit, so that the determinant is 1."""
        a, b, c, d = entries
        determinant = a * d - b * c
        return a, b / determinant, c, d / determinant

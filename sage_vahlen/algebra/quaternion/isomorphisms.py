r"""
The maps `\chi` and `\Lambda` on entries.

The idempotents `\varepsilon_{1,2} = (1 \pm i_1 i_2 i_3)/2` split `C_4` into two copies of
Hamilton's quaternions `H`, and `\chi` keeps the first. `\Lambda` identifies the subalgebra of `H`
spanned by `1, \sqrt{|x|} i, \sqrt{|y|} j, \sqrt{|xy|} k` with `(x, y / \QQ)`.
"""

from __future__ import annotations

from functools import cache

from sage.all import AA, QQ, NumberField, QuadraticField, QuaternionAlgebra, polygen

from ...support.kinds import Algebra, Scalar
from .. import matrices
from ..clifford.blades import blade_indices
from ..clifford.element import blades_of
from ..clifford.numbers import CliffordNumbers
from ..clifford.order import CliffordOrder
from ..matrices import Entries
from ..orders.order import span


def hamilton_quaternions(field: Algebra) -> Algebra:
    return QuaternionAlgebra(field, field(-1), field(-1))


def chi_entry(x: Scalar) -> Scalar:
    r"""The `\varepsilon_1` part of an element of `C_4`, as a quaternion."""
    algebra = hamilton_quaternions(x.base_ring().fraction_field())
    i, j, k = algebra.gens()
    # On that part i1 i2 i3 = 1, which makes i3 = -k.
    images = {1: i, 2: j, 3: -k}
    return algebra.sum(
        value * algebra.prod(images[h] for h in indices)
        for indices, value in x.monomial_coefficients().items()
    )


def _in_clifford(algebra: CliffordNumbers, x: Scalar) -> Scalar:
    return algebra(dict(zip([(), (1,), (2,), (1, 2)], x.coefficient_tuple())))


def _idempotents(algebra: CliffordNumbers) -> tuple[Scalar, Scalar]:
    volume = algebra.prod(algebra.gens())
    return (1 + volume) / 2, (1 - volume) / 2


def chi_inverse_entries(entries: Entries) -> Entries:
    r"""
    The Vahlen matrix over `C_4` that `\chi` sends to a quaternion matrix of determinant 1.

    Its inverse is `(\delta^*, -\beta^*; -\gamma^*, \alpha^*)` and reversion swaps the idempotents,
    so the inverse of the quaternion matrix shows the `\varepsilon_2` parts.
    """
    algebra = CliffordNumbers(4, entries[0].base_ring())
    first, second = _idempotents(algebra)
    a, b, c, d = matrices.invert(entries)
    return tuple(
        first * _in_clifford(algebra, x) + second * _in_clifford(algebra, y).star()
        for x, y in zip(entries, (d, -b, -c, a))
    )


def split_clifford_order() -> CliffordOrder:
    r"""
    The order `\varepsilon_1 C_3(\ZZ) + \varepsilon_2 C_3(\ZZ)` of `C_4(\QQ)`.

    Its elements in the Clifford group form `\tilde\Gamma_4(\ZZ)`, the entries of the Vahlen
    matrices that `\chi` sends onto `SL_2(H(\ZZ))`. It contains `C_4(\ZZ)` with index 16.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: O = split_clifford_order()
        sage: i1, i2, i3 = CliffordNumbers(4).gens()
        sage: x = (1 + i1 + i2*i3 + i1*i2*i3)/2
        sage: x in O, x.is_in_clifford_group(), x/2 in O
        (True, True, False)
        sage: abs(matrix([O.coordinates(b) for b in CliffordNumbers(4).basis()]).det())
        16
    """
    algebra = CliffordNumbers(4, QQ)
    halves = [e * x for e in _idempotents(algebra) for x in CliffordNumbers(3, QQ).basis()]
    return CliffordOrder(algebra, span(algebra, halves))


@cache
def real_square_roots(x: Scalar, y: Scalar) -> tuple[Scalar, Scalar]:
    """The positive roots of two positive rationals, in the least real field that holds both."""
    d, e = QQ(x).squarefree_part(), QQ(y).squarefree_part()
    radicands = sorted({d, e} - {1})
    if len(radicands) == 2:
        t = polygen(QQ)
        polynomial = t**4 - 2 * (d + e) * t**2 + (d - e) ** 2
        field = NumberField(polynomial, "t", embedding=AA(d).sqrt() + AA(e).sqrt())
        t = field.gen()
        roots = {d: (t + (d - e) / t) / 2, e: (t - (d - e) / t) / 2}
    elif radicands:
        field = QuadraticField(radicands[0], f"sqrt{radicands[0]}")
        roots = {1: field.one(), radicands[0]: field.gen()}
    else:
        roots = {1: QQ.one()}
    return QQ(x / d).sqrt() * roots[d], QQ(y / e).sqrt() * roots[e]


def _scales(algebra: Algebra) -> tuple[Scalar, ...]:
    x, y = algebra.invariants()
    s, t = real_square_roots(-x, -y)
    return s.parent().one(), s, t, s * t


def real_field_of(algebra: Algebra) -> Algebra:
    r"""`\QQ(\sqrt{|x|}, \sqrt{|y|})` for the algebra `(x, y / \QQ)`."""
    return _scales(algebra)[0].parent()


def lambda_inverse_entry(x: Scalar) -> Scalar:
    scales = _scales(x.parent())
    coefficients = [c * scale for c, scale in zip(x.coefficient_tuple(), scales)]
    return hamilton_quaternions(scales[0].parent())(coefficients)


def lambda_entry(algebra: Algebra, x: Scalar) -> Scalar:
    try:
        # Through AA, so that any field with a real embedding will do.
        return algebra(
            [
                QQ(c / scale if c.parent() is scale.parent() else AA(c) / AA(scale))
                for c, scale in zip(x.coefficient_tuple(), _scales(algebra))
            ]
        )
    except (TypeError, ValueError):
        raise ValueError(f"{x} is not in the image of {algebra}") from None


@cache
def _blade_lengths(algebra: Algebra) -> list[Scalar]:
    """In a number field if two square roots generate it, and else in ``AA``."""
    norms = blades_of(algebra).norms
    radicands = sorted({norm.squarefree_part() for norm in norms})
    if len(radicands) > 4 or algebra.base_ring() is not QQ:
        return [AA(norm).sqrt() for norm in norms]
    # The radicands form a group modulo squares, which its two largest elements generate.
    field = real_square_roots(*[1, *radicands][-2:])[0].parent()
    return [abs(field(norm).sqrt()) for norm in norms]


def to_unit_squares(x: Scalar) -> Scalar:
    r"""The image in `C_n` of a Clifford number, with `\sqrt{d}\, i_h` for a root of `-d`."""
    lengths = _blade_lengths(x.parent())
    field = lengths[0].parent()
    algebra = CliffordNumbers(x.parent().ngens() + 1, field)
    return algebra({blade_indices(b): field(c) * lengths[b] for b, c in x._terms.items()})


def from_unit_squares(algebra: Algebra, x: Scalar) -> Scalar:
    try:
        lengths, ring = _blade_lengths(algebra), algebra.base_ring()
        return algebra(
            {blade_indices(b): ring(AA(c) / AA(lengths[b])) for b, c in x._terms.items()}
        )
    except (IndexError, TypeError, ValueError):
        raise ValueError(f"{x} is not in the image of {algebra}") from None

r"""
The unipotent units `1 + x`, where `x` lies in a *corner* `f A f'` of the group algebra `A = \QQ G`.

Here `G` is a finite group, and `f` and `f'` are orthogonal idempotents. So `x^2 = 0`, and the
inverse is `1 - x`. These units generalise elementary matrices. In a simple component `A e` that is
a ring of matrices, they generate a subgroup of finite index in the units of reduced norm 1, and
``finite_index.py`` takes them for that. This may fail for two by two matrices over `\QQ`, an
imaginary quadratic field or a definite rational quaternion algebra, which are *exceptional*.
``lifting.py`` uses these units to extend a unit of one component to a unit of `\ZZ G`.

An element of `A` is the row of its coefficients, and a lattice in `A` is a matrix of such rows.
"""

from __future__ import annotations

from sage.all import QQ, ZZ, matrix, pari

from ..support.errors import VerificationError
from ..support.kinds import SageMatrix, SageVector
from .group_ring import GroupRing
from .idempotents import proper_idempotent
from .unit import RationalUnit
from .wedderburn import Component


def corner(ring: GroupRing, order: SageMatrix, left: SageVector, right: SageVector) -> SageMatrix:
    """
    Return an LLL-reduced basis of the `x` in the lattice ``order`` with ``left * x * right == x``.

    The lattice times `|G|`, which is ``ring.size``, must be integral, as it is for every order that
    contains the integral group ring.
    """
    differences = order * ring.left_matrix(left) * ring.right_matrix(right) - order
    # The columns are a basis of the integer relations among the rows of ``differences``.
    kernel = pari((differences * differences.denominator()).T).matkerint()
    if not len(kernel):
        return matrix(QQ, 0, ring.size)
    scaled = kernel.sage().T * order * ring.size
    return scaled.change_ring(ZZ).LLL() / ring.size


def unipotent(ring: GroupRing, nilpotent: SageVector) -> RationalUnit:
    """Return the unit `1 + x`, for an element `x` whose square is 0."""
    return RationalUnit.of(ring, ring.one + nilpotent, ring.one - nilpotent)


def elementary_units(component: Component) -> list[RationalUnit]:
    r"""
    Return units `1 + x` of `\ZZ G`, for a component that is not a division algebra.

    Let `e` be the identity of the component, and `f` an idempotent in it other than 0 and `e`. Each
    `x` lies in one of the corners `f A (e - f)` and `(e - f) A f`. Over `\QQ`, each corner is
    spanned by those conjugates `g x g^{-1}`, for `g` in `G`, that lie in it.
    """
    ring = component.ring
    first = proper_idempotent(component)
    second = component.idempotent - first
    whole = matrix.identity(QQ, ring.size)
    corners = [corner(ring, whole, first, second), corner(ring, whole, second, first)]
    # ``rank(f)`` is the dimension of A f. In M_n(D), for idempotents of the matrix ranks r and s,
    # this quotient is (r n)(s n) / n^2 = r s times the dimension of D, as a corner must have.
    dimension = ring.rank(first) * ring.rank(second) / ring.rank(component.idempotent)
    if any(basis.nrows() != dimension for basis in corners):
        raise VerificationError("a corner has the wrong dimension")

    # A basis element is left out if it lies in the span of the conjugates of those already taken.
    # ``reached`` has that span for each corner, from the conjugates that lie in the corner.
    spaces = [basis.row_space() for basis in corners]
    reached = [space.zero_subspace() for space in spaces]
    found = []
    for side, basis in enumerate(corners):
        for x in basis:
            if x not in reached[side]:
                found.append(unipotent(ring, x))
                conjugates = ring.conjugates(x)
                reached = [
                    known + space.subspace([y for y in conjugates if y in space])
                    for known, space in zip(reached, spaces)
                ]
    return found

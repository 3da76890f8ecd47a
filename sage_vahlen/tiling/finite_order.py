r"""
The order of a single matrix or group element, and conjugacy under a finite group.

Nothing here needs a tiling. ``torsion.py`` uses these functions to sort out candidates, and the
groups use them for the orders of their elements.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

from sage.all import ZZ, Integer, lcm
from sage.all import matrix as sage_matrix

from ..actions.action import Space
from ..finite.orbits import closure, orbit_representatives
from ..linear._kernel.vectors import multiply
from ..linear.matrices import Matrix
from ..support.kinds import Element, SageMatrix

#: The number of powers of a matrix that are tried. It is the largest finite order of an integer
#: matrix with at most ``_LARGEST_RANK`` rows.
_LARGEST_ORDER = 420
#: A matrix with more rows may have a larger order, which is then read from its minimal polynomial.
_LARGEST_RANK = 15


def finite_order(matrix: SageMatrix) -> Integer | None:
    """
    Return the order of a rational Sage matrix, or ``None`` if it is infinite.

    The order is finite exactly if the minimal polynomial is a product of distinct cyclotomic ones.
    """
    factors = matrix.minpoly().factor()
    if any(exponent > 1 or not factor.is_cyclotomic() for factor, exponent in factors):
        return None
    # With ``certificate=True``, Sage returns the n for which a factor is the n-th cyclotomic one.
    return lcm([factor.is_cyclotomic(certificate=True) for factor, _ in factors])


def matrix_order(matrix: Matrix, identity: Matrix) -> int | None:
    """Return the order of an invertible integer matrix, or ``None`` if it is infinite."""
    rank = len(matrix)
    power = matrix
    for order in range(1, _LARGEST_ORDER + 1):
        trace = sum(power[i][i] for i in range(rank))
        # The eigenvalues of a matrix of finite order lie on the unit circle. So its trace is less
        # than the rank in absolute value, unless it is the identity or minus the identity. Any
        # other power with such a trace shows that the order is infinite.
        if abs(trace) >= rank:
            if power == identity:
                return order
            if trace != -rank:
                return None
        power = multiply(power, matrix)
    return None if rank <= _LARGEST_RANK else finite_order(sage_matrix(ZZ, matrix))


def order_modulo(element: Element, is_trivial: Callable[[Element], bool]) -> Integer:
    """Return the least `n > 0` for which ``is_trivial(element^n)`` holds. There must be one."""
    power = element
    order = ZZ.one()
    while not is_trivial(power):
        power = power * element
        order += 1
    return order


def up_to_conjugacy(space: Space, matrices: list[Matrix], by: list[Matrix]) -> Iterator[Matrix]:
    """
    Yield the first of ``matrices`` in each orbit under conjugation by a finite group.

    The matrices ``by`` generate that group, and ``space`` is the lattice that they act on.
    """
    conjugators = [(generator, space.invert(generator)) for generator in by]

    def conjugates(matrix: Matrix) -> list[Matrix]:
        return [multiply(left, multiply(matrix, right)) for left, right in conjugators]

    return orbit_representatives(matrices, lambda matrix: closure([matrix], conjugates))

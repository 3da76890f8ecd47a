r"""
Writing a simple component `A` of a group algebra as `M_2(D)`, or as a quaternion algebra.

Here `D` is `\QQ`, an imaginary quadratic field, or a definite quaternion algebra over `\QQ`. The
component is given as a :class:`SimpleAlgebra`, whose elements are vectors over its centre. Its
``degree`` is the square root of its dimension over the centre, so it is 4 if `D` is a quaternion
algebra and 2 otherwise. Its ``trace`` is the reduced trace, and a quaternion is *pure* if that is
0.

The map `g \mapsto g^{-1}` on the group extends to an involution of `A`, which in a suitable basis
of `M_2(D)` is the conjugate transpose. So the elements that it fixes are the Hermitian matrices,
and their determinant is a rational quadratic form. A zero of that form has rank one, and a multiple
of it is an idempotent `f`. Then `D = f A f`, and `A` acts from the left on `A f`, which is a plane
over `D`. ``representation.py`` applies the result to the group.
"""

from __future__ import annotations

from collections.abc import Callable

from sage.all import QQ, QuaternionAlgebra, Rational, matrix

from ..algebra.matrices import Entries
from ..algebra.quaternion.local_invariants import algebra_discriminant
from ..algebra.scalars import imaginary_unit
from ..linear.forms import isotropic_vector
from ..support.kinds import Algebra, SageVector, Scalar
from .simple_algebra import SimpleAlgebra

#: The division algebra `D` in Sage, and the isomorphism from a :class:`SimpleAlgebra` to tuples
#: over `D`: the four entries of a matrix by rows, or a single quaternion.
Splitting = tuple[Algebra, Callable[[SageVector], Entries]]


def rank_one_idempotent(algebra: SimpleAlgebra) -> SageVector | None:
    """
    Return an idempotent of rank one in `M_2(D)`, or ``None`` if ``algebra`` is a division algebra.

    The centre must be rational or imaginary quadratic.
    """
    # Find a basis over the rationals of the Hermitian elements.
    pairs = [(algebra.image(g), algebra.image(~g)) for g in algebra.basis_elements]
    hermitian = [x + y for x, y in pairs]
    if algebra.centre is not QQ:
        hermitian += [imaginary_unit(algebra.centre) * (x - y) for x, y in pairs]
    rational = matrix(QQ, [[c for entry in x for c in entry.list()] for x in hermitian])
    basis = [hermitian[k] for k in rational.pivot_rows()]

    # The sum t(x) of the diagonal of a Hermitian matrix x is ``scale`` times its reduced trace, and
    # twice its determinant is t(x)^2 - t(x^2). This is that form, divided by ``scale``.
    trace = algebra.trace
    scale = QQ(2) / algebra.degree
    gram = [
        [scale * trace(x) * trace(y) - trace(algebra.product(x, y)) for y in basis] for x in basis
    ]
    # This is a non-zero rational vector at which the form vanishes, or None if there is none.
    zero = isotropic_vector(matrix(QQ, gram))
    if zero is None:
        return None
    singular = zero * matrix(basis)
    # Its determinant is 0, so x^2 = t(x) x, and x / t(x) is an idempotent. Here t(x) is not 0,
    # since no Hermitian matrix but 0 has the square 0.
    return singular / (scale * trace(singular))


def _pure_basis(
    algebra: SimpleAlgebra, one: SageVector, spanning: list[SageVector]
) -> list[SageVector]:
    """
    Return three anticommuting pure quaternions, by the method of Gram and Schmidt.

    The elements ``spanning`` span a quaternion division algebra with the identity ``one``.
    """
    basis = [one]
    for x in spanning:
        for b in basis:
            x -= algebra.trace(algebra.product(x, b)) / algebra.trace(algebra.product(b, b)) * b
        if x:
            basis.append(x)
    return basis[1:]


def _square(algebra: SimpleAlgebra, one: SageVector, pure: SageVector) -> Scalar:
    """Return the scalar `c` for which the square of a pure quaternion is `c` times ``one``."""
    return algebra.trace(algebra.product(pure, pure)) / algebra.trace(one)


def _with_square(
    algebra: SimpleAlgebra, one: SageVector, basis: list[SageVector], value: Rational
) -> SageVector:
    """Return a combination of anticommuting pure quaternions whose square is ``value``."""
    squares = [_square(algebra, one, x) for x in basis]
    # The square of sum(c_k x_k) is sum(c_k^2 x_k^2). The callers ask only for values that are
    # squares in an isomorphic algebra, so a solution exists.
    zero = isotropic_vector(matrix.diagonal(QQ, [*squares, -value]))
    if zero is None:
        raise ArithmeticError("two quaternion algebras of one discriminant are not isomorphic")
    # The last coordinate is not zero, since all the ``squares`` are negative.
    return zero[:-1] / zero[-1] * matrix(basis)


def _division_algebra(algebra: SimpleAlgebra, f: SageVector) -> tuple[Algebra, list[SageVector]]:
    """Return `f A f` as an algebra of Sage, and the elements of `A` that stand for its basis."""
    if algebra.degree == 2:
        return algebra.centre, [f]
    spanning = [algebra.product(f, algebra.image(g), f) for g in algebra.basis_elements]
    pure = _pure_basis(algebra, f, spanning)
    # Take Sage's standard algebra of the same discriminant, and find its i and j.
    standard = QuaternionAlgebra(algebra_discriminant(*(_square(algebra, f, x) for x in pure[:2])))
    a, b = standard.invariants()
    i = _with_square(algebra, f, pure, a)
    # Orthogonalising with i first leaves two pure quaternions that anticommute with i.
    j = _with_square(algebra, f, _pure_basis(algebra, f, [i, *pure])[1:], b)
    return standard, [f, i, j, algebra.product(i, j)]


def as_matrices(algebra: SimpleAlgebra, idempotent: SageVector) -> Splitting:
    """Return `D` and an isomorphism onto `M_2(D)`, given an idempotent `f` of rank one."""
    division, basis = _division_algebra(algebra, idempotent)
    size = len(basis)
    # A basis of the plane A f over D consists of f and any non-zero element of (1 - f) A f.
    rest = algebra.one - idempotent
    lower = (algebra.product(rest, algebra.image(g), idempotent) for g in algebra.basis_elements)
    plane_basis = [idempotent, next(filter(None, lower))]
    over_centre = matrix([algebra.product(v, x) for v in plane_basis for x in basis])

    def entries(x: SageVector) -> Entries:
        """Return the matrix by which `x` acts on the plane, row by row."""
        columns = [list(over_centre.solve_left(algebra.product(x, v))) for v in plane_basis]
        parts = [column[start : start + size] for start in (0, size) for column in columns]
        return tuple(division(part if size > 1 else part[0]) for part in parts)

    return division, entries


def as_quaternions(algebra: SimpleAlgebra) -> Splitting:
    """Return a quaternion algebra and an isomorphism onto it, if the degree is 2."""
    i, j, _ = _pure_basis(algebra, algebra.one, list(map(algebra.image, algebra.basis_elements)))
    squares = (_square(algebra, algebra.one, x) for x in (i, j))
    quaternions = QuaternionAlgebra(algebra.centre, *squares)
    to_basis = matrix([algebra.one, i, j, algebra.product(i, j)]).inverse()
    return quaternions, lambda x: (quaternions(list(x * to_basis)),)

r"""
A positive involution of a number field or a quaternion algebra: `\mathrm{Tr}(x^\dagger x) > 0`.

An *involution* `x \mapsto x^\dagger` reverses products and is its own inverse. A *place* is an
embedding of the centre in the complex numbers. The algebra is *definite* at a real place if it
becomes Hamilton's quaternions there. A *CM field* is a totally imaginary quadratic extension of a
totally real field, and an algebra over it *comes from* that real subfield if it has generators
`i, j` whose squares lie there. A quaternion is *pure* if its trace is 0.

Voronoi's method needs a positive involution with rational coefficients, to say which matrices are
Hermitian. By Albert's classification the centre must then be totally real or a CM field. Over a
totally real centre the algebra must be definite at all places or at none, and over a CM field it
must come from an algebra over the real subfield.

Our involution is `x \mapsto u \bar x u^{-1}`, where the bar conjugates both the quaternion and its
coefficients. At each place there is a simple choice of `u`, and we approximate all of them at once.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import count

from sage.all import CC, QQ, ComplexField, Rational, matrix, vector

from ...linear.forms import isotropic_vector
from ...support.kinds import Algebra, SageMatrix, Scalar
from ..scalars import imaginary_unit, is_quaternion_algebra, rational_basis

Involution = Callable[[Scalar], Scalar]


def _conjugation(field: Algebra) -> Involution:
    """Return complex conjugation on a totally real or CM field, and refuse any other field."""
    if field is QQ or field.is_totally_real():
        return lambda x: x
    if not field.is_CM():
        raise ValueError(
            f"the algebra has no rational positive involution: its centre, {field}, is neither "
            "totally real nor a CM field"
        )
    return field.complex_conjugation()


def _with_rational_square(space: list[Scalar], root: Scalar) -> Scalar:
    """
    Return an invertible element with a rational square, in the span of some pure quaternions.

    The span of ``space`` is taken over the centre, which is the imaginary quadratic field that
    ``root`` generates; ``root`` must have trace 0. The members of ``space`` must be invertible.
    ``ValueError`` is raised if no such element is found.
    """
    for x in space:
        if x.reduced_norm() in QQ:
            return x
    basis = [scalar * x for x in space for scalar in (1, root)]
    # The square of a pure quaternion is minus its norm. Write the norm as a + b * root. Then b is a
    # rational quadratic form, and we need a zero of it that is invertible. Dividing by ``root`` and
    # taking the trace to Q gives 2 b, so this is a multiple of the Gram matrix of b.
    gram = matrix(
        QQ, [[((x * y.conjugate()).reduced_trace() / root).trace() for y in basis] for x in basis]
    )
    zero = isotropic_vector(gram)
    if zero is not None:
        # That zero may not be invertible. Every other zero is the second point in which a line
        # through it meets the quadric. We try 50 fixed directions w; the modulus 101 only keeps
        # them small.
        directions = [vector(QQ, [(t**k) % 101 for k in range(len(basis))]) for t in range(50)]
        others = [(w * gram * w) * zero - 2 * (w * gram * zero) * w for w in directions]
        for z in (zero, *others):
            x = space[0].parent().sum(c * b for c, b in zip(z, basis))
            if x.reduced_norm():
                return x
    raise ValueError(
        f"{space[0].parent()} has no rational Lorentz form and no rational positive involution: it "
        "does not come from a quaternion algebra over the rationals"
    )


def rational_generators(algebra: Algebra) -> tuple[Scalar, Scalar]:
    r"""
    Return two anticommuting elements with rational squares, in a quaternion algebra over an
    imaginary quadratic field `K`.

    They generate an algebra `B` over `\QQ` for which ``algebra`` is `B \otimes K`. If there is no
    such `B`, ``ValueError`` is raised.
    """
    root = imaginary_unit(algebra.base_ring())
    first = _with_rational_square(list(algebra.gens()), root)
    # If there is any B, then one contains ``first``, whichever was chosen. For K(first) has a
    # conjugation that fixes ``first``, and it extends to one of the algebra, whose fixed ring is B.
    # Pure quaternions anticommute just when they are perpendicular for the norm, whose bilinear
    # form on them is -trace(x y) / 2. So project the generators perpendicularly to ``first``.
    for x in algebra.gens():
        second = x + (x * first).reduced_trace() / (2 * first.reduced_norm()) * first
        if second.reduced_norm():
            break
    return first, _with_rational_square([second, first * second], root)


def _real_generators(algebra: Algebra, bar: Involution) -> tuple[Scalar, Scalar]:
    """
    Return two anticommuting generators of a quaternion algebra whose squares are fixed by ``bar``,
    the complex conjugation of the centre.
    """
    if all(bar(x) == x for x in algebra.invariants()):
        return algebra.gen(0), algebra.gen(1)
    field = algebra.base_ring()
    if field.degree() == 2:
        return rational_generators(algebra)
    # The algebra comes from the real subfield only if conjugation swaps its ramified primes in
    # pairs.
    primes = algebra.discriminant()
    if bar(primes) != primes or any(bar(p) == p for p in primes.prime_factors()):
        raise ValueError(
            f"{algebra} has no rational positive involution: it does not come from the real "
            "subfield of its centre"
        )
    raise NotImplementedError("give the quaternion algebra by invariants in the real subfield")


def _approximate(field: Algebra, wanted: list[bool], precision: int) -> Scalar:
    """
    Return an element of ``field`` that is near 1 at the complex embeddings that are ``wanted``, and
    near 0 at the others. Its coefficients are multiples of ``2 ** -precision``.
    """
    if field is QQ:
        return QQ(int(wanted[0]))
    # The 100 further bits are a margin for rounding. The caller checks its result exactly.
    embeddings = field.embeddings(ComplexField(precision + 100))
    values = matrix([[place(x) for x in field.power_basis()] for place in embeddings])
    solution = values.solve_right(vector(values.base_ring(), list(map(int, wanted))))
    return field([(x.real() * 2**precision).round() for x in solution]) / 2**precision


def positive_involution(algebra: Algebra) -> Involution:
    """
    Return a positive involution of a number field or a quaternion algebra, as a function.

    ``ValueError`` says why there is none. Floating point suggests the involution, and an exact test
    of the trace form proves that it is positive.
    """
    if not is_quaternion_algebra(algebra):
        return _conjugation(algebra)
    field = algebra.base_ring()
    bar = _conjugation(field)
    i, j = _real_generators(algebra, bar)
    axes = [algebra.one(), i, j, i * j]
    to_axes = matrix(field, [x.coefficient_tuple() for x in axes]).inverse()

    def standard(x: Scalar) -> Scalar:
        """Conjugate the quaternion ``x``, and also its coefficients of 1, i, j and ij."""
        coefficients = vector(field, x.coefficient_tuple()) * to_axes
        return algebra.sum(y * bar(c) for c, y in zip(coefficients, axes)).conjugate()

    # Choose u at each place, by its position in ``axes``. It is 1 if i and j generate a definite
    # algebra there, for ``standard`` is then positive already. Otherwise they generate M_2(R), and
    # u is an axis with a negative square. In a suitable basis that is a multiple of (0, 1; -1, 0),
    # and u * standard(x) / u is the conjugate transpose of x, which is positive.
    places = [CC] if field is QQ else field.embeddings(ComplexField(200))
    # The norm of a pure quaternion is minus its square, so True means a negative square.
    signs = [[place(x.reduced_norm()).real() > 0 for x in axes] for place in places]
    choices = [0 if all(row) else row.index(True, 1) for row in signs]

    # The map is an involution if standard(u) is u or -u. Now standard fixes 1 and negates i, j and
    # ij. Over a CM field we multiply those three by an imaginary number, so that standard fixes all
    # four and any sum of them. Over a real field there is no such number, and the choice 1 cannot
    # be mixed with the others.
    imaginary = field.gen() - bar(field.gen()) or field.one()
    if imaginary == 1 and 0 in choices and any(choices):
        raise ValueError(
            f"{algebra} has no rational positive involution: it is definite at some real places "
            "and not at others"
        )
    # Positivity is an open condition, so a close enough approximation of all the choices has it.
    basis = rational_basis(algebra)
    for precision in (2**k for k in count()):
        # The weight of axis k is near 1 at the places that chose it, and near 0 at the others.
        weights = (_approximate(field, [c == k for c in choices], precision) for k in range(4))
        u = algebra.sum(
            x * (w + bar(w)) * (imaginary if k else 1)
            for k, (x, w) in enumerate(zip(axes, weights))
        )
        if u.reduced_norm():

            def dagger(x: Scalar, u: Scalar = u, inverse: Scalar = ~u) -> Scalar:
                return u * standard(x) * inverse

            if trace_form(basis, dagger).is_positive_definite():
                return dagger
    raise AssertionError("unreachable")


def trace_form(basis: Sequence[Scalar], dagger: Involution) -> SageMatrix:
    r"""
    Return the Gram matrix on ``basis`` of `\mathrm{Tr}(x^\dagger y)`, the reduced trace to `\QQ`.
    """

    def trace(x: Scalar) -> Rational:
        return (x.reduced_trace() if is_quaternion_algebra(x.parent()) else x).trace()

    return matrix(QQ, [[trace(adjoint * y) for y in basis] for adjoint in map(dagger, basis)])

r"""
A positive involution of a number field or a quaternion algebra: `\mathrm{Tr}(x^\dagger x) > 0`.

By Albert's classification the centre must be totally real or CM. Over a totally real one the
algebra must be definite at all places or at none, and over a CM field it must come from the real
subfield. The involution is `x \mapsto u \bar x u^{-1}`, where the bar conjugates the quaternion and
its coefficients, and `u` is close to a suitable generator at each place.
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
    if field is QQ or field.is_totally_real():
        return lambda x: x
    if not field.is_CM():
        raise ValueError(
            f"the algebra has no rational positive involution: its centre, {field}, is neither "
            "totally real nor a CM field"
        )
    return field.complex_conjugation()


def _with_rational_square(space: list[Scalar], root: Scalar) -> Scalar:
    """An invertible element of the span over the centre of ``space``, with a rational square."""
    for x in space:
        if x.reduced_norm() in QQ:
            return x
    basis = [scalar * x for x in space for scalar in (1, root)]
    # The imaginary part of the norm is a rational quadratic form.
    gram = matrix(
        QQ, [[((x * y.conjugate()).reduced_trace() / root).trace() for y in basis] for x in basis]
    )
    zero = isotropic_vector(gram)
    if zero is not None:
        # The lines through one zero meet the quadric again, at all its other zeros.
        directions = [vector(QQ, [(t**k) % 101 for k in range(len(basis))]) for t in range(50)]
        for z in (zero, *((w * gram * w) * zero - 2 * (w * gram * zero) * w for w in directions)):
            x = space[0].parent().sum(c * b for c, b in zip(z, basis))
            if x.reduced_norm():
                return x
    raise ValueError(
        f"{space[0].parent()} has no rational Lorentz form and no rational positive involution: it "
        "does not come from a quaternion algebra over the rationals"
    )


def rational_generators(algebra: Algebra) -> tuple[Scalar, Scalar]:
    """Anticommuting elements with rational squares, which generate an algebra `B` over `\\QQ`."""
    root = imaginary_unit(algebra.base_ring())
    first = _with_rational_square(list(algebra.gens()), root)
    for x in algebra.gens():
        second = x + (x * first).reduced_trace() / (2 * first.reduced_norm()) * first
        if second.reduced_norm():
            break
    return first, _with_rational_square([second, first * second], root)


def _real_generators(algebra: Algebra, bar: Involution) -> tuple[Scalar, Scalar]:
    """Anticommuting elements whose squares the conjugation of the centre fixes."""
    if all(bar(x) == x for x in algebra.invariants()):
        return algebra.gen(0), algebra.gen(1)
    field = algebra.base_ring()
    if field.degree() == 2:
        return rational_generators(algebra)
    primes = algebra.discriminant()
    if bar(primes) != primes or any(bar(p) == p for p in primes.prime_factors()):
        raise ValueError(
            f"{algebra} has no rational positive involution: it does not come from the real "
            "subfield of its centre"
        )
    raise NotImplementedError("give the quaternion algebra by invariants in the real subfield")


def _approximate(field: Algebra, wanted: list[bool], precision: int) -> Scalar:
    """An element that is near 1 at some complex embeddings, and near 0 at the others."""
    if field is QQ:
        return QQ(int(wanted[0]))
    embeddings = field.embeddings(ComplexField(precision + 100))
    values = matrix([[place(x) for x in field.power_basis()] for place in embeddings])
    solution = values.solve_right(vector(values.base_ring(), list(map(int, wanted))))
    return field([(x.real() * 2**precision).round() for x in solution]) / 2**precision


def positive_involution(algebra: Algebra) -> Involution:
    if not is_quaternion_algebra(algebra):
        return _conjugation(algebra)
    field, bar = algebra.base_ring(), _conjugation(algebra.base_ring())
    i, j = _real_generators(algebra, bar)
    frame = [algebra.one(), i, j, i * j]
    to_frame = matrix(field, [x.coefficient_tuple() for x in frame]).inverse()

    def standard(x: Scalar) -> Scalar:
        coefficients = vector(field, x.coefficient_tuple()) * to_frame
        return algebra.sum(y * bar(c) for c, y in zip(coefficients, frame)).conjugate()

    # At each place: 0 if the algebra is definite there, and else a generator of negative square.
    places = [CC] if field is QQ else field.embeddings(ComplexField(200))
    signs = [[place(x.reduced_norm()).real() > 0 for x in frame] for place in places]
    choices = [0 if all(row) else row.index(True, 1) for row in signs]
    imaginary = (
        field.one()
        if field is QQ or bar(field.gen()) == field.gen()
        else field.gen() - bar(field.gen())
    )
    if imaginary == 1 and 0 in choices and any(choices):
        raise ValueError(
            f"{algebra} has no rational positive involution: it is definite at some real places "
            "and not at others"
        )
    basis = rational_basis(algebra)
    for precision in (2**k for k in count()):
        weights = (_approximate(field, [c == k for c in choices], precision) for k in range(4))
        u = algebra.sum(
            x * (w + bar(w)) * (imaginary if k else 1)
            for k, (x, w) in enumerate(zip(frame, weights))
        )
        if u.reduced_norm():

            def dagger(x: Scalar, u: Scalar = u, back: Scalar = ~u) -> Scalar:
                return u * standard(x) * back

            if trace_form(basis, dagger).is_positive_definite():
                return dagger
    raise AssertionError("unreachable")


def trace_form(basis: Sequence[Scalar], dagger: Involution) -> SageMatrix:
    def trace(x: Scalar) -> Rational:
        return (x.reduced_trace() if hasattr(x, "reduced_trace") else x).trace()

    return matrix(QQ, [[trace(adjoint * y) for y in basis] for adjoint in map(dagger, basis)])

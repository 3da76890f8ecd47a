r"""
Split a space under commuting matrices, which act on rows, and read off their eigenvalues.

The ground field is `\QQ` or finite, so a matrix has a semisimple part, with the same eigenvalues.
The semisimple parts generate a product of fields, with one factor for each Galois orbit of systems
of eigenvalues. We split the space until that algebra is a single field with a known generator.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import count
from random import Random

from sage.all import GF, QQ, NumberField, Polynomial, matrix, prod

from ..support.errors import UndecidedError
from ..support.kinds import Algebra, SageMatrix, Scalar

#: Gives the matrix on the whole space when it is needed.
Operator = Callable[[], SageMatrix]
#: Irreducible polynomials, with their exponents.
Factors = list[tuple[Polynomial, int]]


def restricted(m: SageMatrix, space: Algebra) -> SageMatrix:
    """The matrix on a subspace, in its echelon basis. It is checked that the subspace is kept."""
    basis = space.echelonized_basis_matrix()
    images = basis * m.change_ring(basis.base_ring())
    found = images.matrix_from_columns(basis.pivots())
    if found * basis != images:
        raise ValueError("the operator does not keep the submodule")
    return found


def characteristic_polynomial(m: SageMatrix) -> Polynomial:
    # LinBox, which Sage would choose over the rationals, stops early on a probable answer.
    return m.charpoly(algorithm="flint") if m.base_ring() is QQ else m.charpoly()


def _factors(m: SageMatrix) -> Factors:
    return list(characteristic_polynomial(m).factor())


def _semisimple_part(m: SageMatrix, factors: Factors) -> SageMatrix:
    """The root of the squarefree characteristic polynomial that Newton's method finds from m."""
    if all(exponent == 1 for _, exponent in factors):
        return m
    radical = prod(f for f, _ in factors)
    while error := radical(m):
        m -= error * ~radical.derivative()(m)
    return m


def generalised_kernel(m: SageMatrix) -> SageMatrix:
    """Rows that span the vectors that some power of the matrix kills."""
    kernel = m.left_kernel()
    while (larger := (m := m * m).left_kernel()) != kernel:
        kernel = larger
    return kernel.basis_matrix()


class _MatrixField:
    """
    The field that a matrix generates, whose characteristic polynomial is a power of ``polynomial``.

    If the matrix is not semisimple, its semisimple part is taken.
    """

    def __init__(self, m: SageMatrix, polynomial: Polynomial) -> None:
        self._given = m
        self.polynomial = polynomial
        self.degree = int(polynomial.degree())

    @cached_property
    def generator(self) -> SageMatrix:
        exponent = self._given.nrows() // self.degree
        return _semisimple_part(self._given, [(self.polynomial, exponent)])

    @cached_property
    def _lines(self) -> list[SageMatrix]:
        """For each vector of a basis of the space over this field, its images under the powers."""
        size = self.generator.nrows()
        identity = matrix.identity(self.generator.base_ring(), size)
        lines: list[SageMatrix] = []
        spanned = identity[:0]
        while spanned.nrows() < size:
            # A standard vector whose column has no pivot lies outside the span so far.
            outside = min(set(range(size)) - set(spanned.pivots()))
            lines.append(self.generator.iterates(identity[outside], self.degree))
            spanned = spanned.stack(lines[-1])
        return lines

    def _exactly(self, m: SageMatrix) -> Polynomial | None:
        """The polynomial in the generator that equals ``m``, if there is one."""
        first = self._lines[0]
        columns = first.pivots()
        image = (first[:1] * m).matrix_from_columns(columns)
        coefficients = first.matrix_from_columns(columns).solve_left(image)
        # The matrix is linear over the field, so a basis over the field determines it.
        if any(coefficients * line != line[:1] * m for line in self._lines):
            return None
        return self.polynomial.parent()(coefficients.list())

    def expression(self, m: SageMatrix) -> Polynomial | None:
        """The polynomial in the generator that is the semisimple part of ``m``, if there is one."""
        if m * self.generator != self.generator * m:
            raise ValueError("the operators do not commute, so they have no systems of eigenvalues")
        if (found := self._exactly(m)) is not None:
            return found
        factors = _factors(m)
        if len(factors) > 1 or self.degree % factors[0][0].degree():
            return None
        return self._exactly(_semisimple_part(m, factors))


def _combinations(first: _MatrixField, second: _MatrixField) -> Iterator[SageMatrix]:
    """Elements of the algebra of two fields, without end. Some splits it or generates it."""
    x, y = first.generator, second.generator
    ground = x.base_ring()
    if ground is QQ:
        # Two systems, or two conjugates, agree on a combination for one weight at most.
        yield from (x + weight * y for weight in count(1))
    # A finite field has too few weights. But a random element of the algebra often serves.
    random = Random(0)
    while True:
        element = 0 * x
        for _ in range(second.degree):
            scalars = [_random_scalar(ground, random) for _ in range(first.degree)]
            element = element * y + first.polynomial.parent()(scalars)(x)
        yield element


def _random_scalar(field: Algebra, random: Random) -> Scalar:
    prime = int(field.characteristic())
    return field.sum(random.randrange(prime) * field.gen() ** k for k in range(field.degree()))


def _adjoin(known: _MatrixField, m: SageMatrix) -> _MatrixField | list[SageMatrix]:
    """The field of ``known`` and ``m`` together, or else the bases of subspaces that they split."""
    factors = _factors(m)
    if len(factors) > 1:
        return _eigenspaces(m, factors)
    own = _MatrixField(m, factors[0][0])
    if own.degree == 1 or (known.degree % own.degree == 0 and known.expression(m) is not None):
        return known
    if known.degree == 1 or own.expression(known.generator) is not None:
        return own
    for candidate in _combinations(known, own):
        factors = _factors(candidate)
        if len(factors) > 1:
            return _eigenspaces(candidate, factors)
        both = _MatrixField(candidate, factors[0][0])
        if all(both.expression(field.generator) is not None for field in (known, own)):
            break
    return both


def _eigenspaces(m: SageMatrix, factors: Factors) -> list[SageMatrix]:
    """A basis of the generalised eigenspace of each irreducible factor."""
    bases = []
    for f, exponent in factors:
        value = f(m)
        basis = value.left_kernel().basis_matrix()
        is_whole = basis.nrows() == f.degree() * exponent
        bases.append(basis if is_whole else generalised_kernel(value))
    return bases


def primary_parts(
    space: Algebra, operators: Sequence[Operator]
) -> Iterator[tuple[Algebra, SageMatrix]]:
    """
    The generalised eigenspaces of the Galois orbits of systems of eigenvalues.

    Each comes with a matrix on it, whose eigenvalue generates the field of the system. An operator
    is not computed once every part has the dimension of its field, as it can then split none.
    """
    size, ground = space.dimension(), space.base_ring()
    if not size:
        return
    field = _MatrixField(matrix(ground, size), ground["x"].gen())
    for operator in operators:
        if field.degree == size:
            break
        found = _adjoin(field, restricted(operator(), space))
        if isinstance(found, list):
            for rows in found:
                part = space.submodule(rows * space.echelonized_basis_matrix())
                yield from primary_parts(part, operators)
            return
        field = found
    yield space, field.generator


class Eigensystem:
    """One of the conjugate systems on a primary part, from the matrix that came with the part."""

    def __init__(self, generator: SageMatrix, name: str) -> None:
        ((f, _),) = _factors(generator)
        ground = generator.base_ring()
        self._matrices = _MatrixField(generator, f)
        self._embed: Callable[[Scalar], Scalar]
        if f.degree() == 1:
            self.field = self._embed = ground
            self._root = -f[0]
        elif ground is QQ:
            self.field = self._embed = NumberField(f, name)
            self._root = self.field.gen()
        else:
            self.field = GF(ground.order() ** f.degree(), name)
            image = min(ground.modulus().roots(self.field, multiplicities=False))
            self._embed = self.field if ground.is_prime_field() else ground.hom([image])
            self._root = min(self._embedded(f).roots(multiplicities=False))

    def _embedded(self, f: Polynomial) -> Polynomial:
        return self.field["x"](list(map(self._embed, f.list())))

    def eigenvalue(self, m: SageMatrix) -> Scalar:
        expression = self._matrices.expression(m)
        if expression is None:
            raise UndecidedError(
                "the operator has several eigenvalues on this system; a decomposition with a "
                "larger bound separates them, unless the prime divides the level"
            )
        return self._embedded(expression)(self._root)

r"""
Split a vector space under commuting matrices, which act on rows, and read off their eigenvalues.

A *system of eigenvalues* gives each matrix its eigenvalue on one common eigenvector, over the
algebraic closure. The ground field is `\QQ` or finite, so every matrix has a semisimple part with
the same eigenvalues. These parts generate a product of fields, with one factor for each Galois
orbit of systems. The generalised eigenspace of such an orbit is a *primary part*.

:func:`primary_parts` splits the space until on each part that algebra is one field, with a known
generator. :class:`Eigensystem` then writes each eigenvalue in this generator. The decomposition and
the eigenvalues of a Hecke module come from here, but nothing in this file knows about groups.
An argument ``space`` is one of Sage's vector subspaces, although it is annotated as ``Algebra``.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import count
from random import Random

from sage.all import GF, QQ, NumberField, Polynomial, matrix, prod

from ..support.errors import UndecidedError
from ..support.kinds import Algebra, SageMatrix, Scalar

#: A function that returns a matrix on the whole space. It is slow, so it is called only if needed.
Operator = Callable[[], SageMatrix]
#: Irreducible polynomials, with their exponents.
Factors = list[tuple[Polynomial, int]]


def restricted(m: SageMatrix, space: Algebra) -> SageMatrix:
    """Return the matrix of ``m`` in the echelon basis of a subspace, which it must keep."""
    basis = space.echelonized_basis_matrix()
    images = basis * m.change_ring(basis.base_ring())
    found = images.matrix_from_columns(basis.pivots())
    if found * basis != images:
        raise ValueError("the operator does not keep the submodule")
    return found


def characteristic_polynomial(m: SageMatrix) -> Polynomial:
    """Return the characteristic polynomial, by an algorithm whose answer is certain."""
    # LinBox, which Sage would choose over the rationals, stops early on a probable answer.
    return m.charpoly(algorithm="flint") if m.base_ring() is QQ else m.charpoly()


def _factors(m: SageMatrix) -> Factors:
    """Return the irreducible factors of the characteristic polynomial, with their exponents."""
    return list(characteristic_polynomial(m).factor())


def _semisimple_part(m: SageMatrix, factors: Factors) -> SageMatrix:
    """Return the semisimple part of ``m``, given the factors of its characteristic polynomial."""
    if all(exponent == 1 for _, exponent in factors):
        return m
    # Newton's method, started at m, finds the semisimple part as a root of the product of the
    # distinct factors. The error is nilpotent, and each step makes it a multiple of its square, so
    # the loop ends.
    radical = prod(f for f, _ in factors)
    while error := radical(m):
        m -= error * ~radical.derivative()(m)
    return m


def generalised_kernel(m: SageMatrix) -> SageMatrix:
    """Return, as rows, a basis of the vectors that some power of the matrix kills."""
    # The kernels of the powers grow until two of them agree, and then stay the same.
    kernel = m.left_kernel()
    while True:
        m = m * m
        larger = m.left_kernel()
        if larger == kernel:
            return kernel.basis_matrix()
        kernel = larger


class _MatrixField:
    """
    The field that the semisimple part of a matrix ``m`` generates.

    The characteristic polynomial of ``m`` must be a power of the irreducible ``polynomial``. The
    space that the matrices act on is then a vector space over this field.
    """

    def __init__(self, m: SageMatrix, polynomial: Polynomial) -> None:
        self._given = m
        self.polynomial = polynomial
        self.degree = int(polynomial.degree())

    @cached_property
    def generator(self) -> SageMatrix:
        """The semisimple part of the given matrix, whose minimal polynomial is ``polynomial``."""
        exponent = self._given.nrows() // self.degree
        return _semisimple_part(self._given, [(self.polynomial, exponent)])

    @cached_property
    def _lines(self) -> list[SageMatrix]:
        r"""
        The space as a direct sum of lines over this field.

        A line is a matrix with the rows `v, v g, \ldots, v g^{d-1}`, where `v` is a vector, `g` the
        generator and `d` the degree.
        """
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

    def _as_polynomial(self, m: SageMatrix) -> Polynomial | None:
        """Write ``m``, which commutes with the generator, as a polynomial in it, or return None."""
        # If m is the polynomial c in the generator, the coefficients of c are the coordinates of v
        # m in the rows of the first line. So there is only one candidate.
        first = self._lines[0]
        columns = first.pivots()
        image = (first[:1] * m).matrix_from_columns(columns)
        coefficients = first.matrix_from_columns(columns).solve_left(image)
        # The matrix is linear over the field, so a basis over the field determines it.
        if any(coefficients * line != line[:1] * m for line in self._lines):
            return None
        return self.polynomial.parent()(coefficients.list())

    def semisimple_polynomial(self, m: SageMatrix) -> Polynomial | None:
        """Write the semisimple part of ``m`` as a polynomial in the generator, or return None."""
        if m * self.generator != self.generator * m:
            raise ValueError("the operators do not commute, so they have no systems of eigenvalues")
        if (found := self._as_polynomial(m)) is not None:
            return found
        # Newton's method is costly, so first see whether the eigenvalues can lie in this field.
        factors = _factors(m)
        if len(factors) > 1 or self.degree % factors[0][0].degree():
            return None
        return self._as_polynomial(_semisimple_part(m, factors))


def _combinations(first: _MatrixField, second: _MatrixField) -> Iterator[SageMatrix]:
    """
    Yield, without end, elements of the algebra that two commuting fields generate.

    Sooner or later one of them generates the algebra, or has two different irreducible factors in
    its characteristic polynomial.
    """
    x, y = first.generator, second.generator
    ground = x.base_ring()
    if ground is QQ:
        # Two different systems of eigenvalues agree on x + weight * y for one weight at most.
        yield from (x + weight * y for weight in count(1))
    # A finite field has too few weights. Take random polynomials in x and y, by Horner's rule.
    random = Random(0)
    while True:
        element = 0 * x
        for _ in range(second.degree):
            scalars = [_random_scalar(ground, random) for _ in range(first.degree)]
            element = element * y + first.polynomial.parent()(scalars)(x)
        yield element


def _random_scalar(field: Algebra, random: Random) -> Scalar:
    """Return a random element of a finite field."""
    prime = int(field.characteristic())
    return field.sum(random.randrange(prime) * field.gen() ** k for k in range(field.degree()))


def _adjoin(known: _MatrixField, m: SageMatrix) -> _MatrixField | list[SageMatrix]:
    """
    Return the field that ``known`` and the semisimple part of ``m`` generate together.

    If they generate no field, then they split the space. The result is then a list of at least two
    invariant subspaces whose direct sum is the space, each as a matrix whose rows are a basis.
    """
    factors = _factors(m)
    if len(factors) > 1:
        return _eigenspaces(m, factors)

    # Now m generates a field too. Usually one of the two fields contains the other.
    new = _MatrixField(m, factors[0][0])
    if new.degree == 1 or (
        known.degree % new.degree == 0 and known.semisimple_polynomial(m) is not None
    ):
        return known
    if known.degree == 1 or new.semisimple_polynomial(known.generator) is not None:
        return new

    # Otherwise some combination is a primitive element, or shows that the algebra is no field.
    for candidate in _combinations(known, new):
        factors = _factors(candidate)
        if len(factors) > 1:
            return _eigenspaces(candidate, factors)
        both = _MatrixField(candidate, factors[0][0])
        if all(both.semisimple_polynomial(field.generator) is not None for field in (known, new)):
            break
    return both


def _eigenspaces(m: SageMatrix, factors: Factors) -> list[SageMatrix]:
    """Return, for each irreducible factor, the rows of a basis of its generalised eigenspace."""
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
    Yield the primary parts of ``space`` under commuting ``operators`` that keep it.

    Each part is a subspace. It comes with a matrix in its echelon basis, whose eigenvalue generates
    the field of the part's system of eigenvalues. An operator is not computed once every part has
    the dimension of its field, since it can then split none of them.
    """
    size = space.dimension()
    ground = space.base_ring()
    if not size:
        return
    # The zero matrix generates the ground field. Adjoin the operators in turn. If one of them
    # splits the space, start again on each of the smaller subspaces.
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
    """
    One of the conjugate systems of eigenvalues on a primary part.

    ``generator`` is the matrix that :func:`primary_parts` gave with the part. The eigenvalues lie
    in the attribute ``field``. If that field is larger than the ground field, then ``name`` is the
    name of its generator.
    """

    def __init__(self, generator: SageMatrix, name: str) -> None:
        """Construct the field from the minimal polynomial `f` of the generator."""
        ((f, _),) = _factors(generator)
        ground = generator.base_ring()
        self._matrices = _MatrixField(generator, f)
        # Choose the field, an embedding of the ground field, and the eigenvalue of the generator.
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
        """Return a polynomial over the ground field as one over the field of the eigenvalues."""
        return self.field["x"](list(map(self._embed, f.list())))

    def eigenvalue(self, m: SageMatrix) -> Scalar:
        """
        Return the eigenvalue of ``m``, which must be written in the echelon basis of the part.
        """
        expression = self._matrices.semisimple_polynomial(m)
        if expression is None:
            raise UndecidedError(
                "the operator has several eigenvalues on this system; a decomposition with a "
                "larger bound separates them, unless the prime divides the level"
            )
        return self._embedded(expression)(self._root)

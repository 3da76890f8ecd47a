r"""
The symmetric powers of the standard representation of a group, as matrices over the integers.

The *standard* representation is that on columns, over a field `E`. For two by two matrices over
`\QQ` or an imaginary quadratic field, `E` is that field. For a group of quaternions, `E` is the
centre with a square root of the rational number `i^2` adjoined, over which quaternions become two
by two matrices. For matrices whose entries do not commute, and for a ``LinearRing``, `E` is `\QQ`.

The `k`-th symmetric power consists of the polynomials of degree `k` in the basis vectors. We take
it as a space over `\QQ`, and choose in it a lattice that the whole order keeps, so that Hecke
operators are integral too.

These are the coefficients of homology and of Hecke modules. A representation is returned as a
``PolynomialAction``: a function from the entries of an element of the order, which need not be a
unit, to its matrix on columns.

The *entries* are the tuple that stores an element: the four of a two by two matrix, one quaternion,
or for a ``LinearRing`` one integer matrix. A ``ring`` is the order that the group lies in. The
*conjugate* representation is the complex conjugate of the standard one.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache, partial, reduce
from itertools import pairwise, product
from math import comb
from operator import add

from sage.all import QQ, ZZ, PolynomialRing, QuadraticField, matrix, polygen, prod
from sage.combinat.integer_vector import IntegerVectors

from ..algebra.clifford.numbers import CliffordNumbers
from ..algebra.matrices import Entries, flat_coordinates
from ..algebra.quaternion.involution import rational_generators
from ..algebra.scalars import is_imaginary_quadratic, rational_basis, rational_coordinates
from ..groups.model import Model
from ..groups.ring import AmbientRing
from ..homology.representation import PolynomialAction
from ..linear.lattices import hermite_basis
from ..support.errors import TooLargeError
from ..support.kinds import Algebra, SageMatrix, Scalar
from .linear_ring import LinearRing
from .quaternion_ring import QuaternionRing

#: The largest rank over the integers of a representation. Past it ``TooLargeError`` is raised.
MAX_RANK = 2000


def _require_small(rank: int) -> None:
    if rank > MAX_RANK:
        raise TooLargeError(f"the coefficients have rank {rank}, over the limit of {MAX_RANK}")


def commutative_field(algebra: Algebra) -> tuple[Algebra, Callable[[Scalar], Scalar]] | None:
    r"""
    Return `\QQ` or an imaginary quadratic field, and an isomorphism from ``algebra`` onto it.

    The answer is ``None`` if the algebra is isomorphic to no such field.
    """
    if isinstance(algebra, CliffordNumbers) and algebra.ngens() < 2:
        if not algebra.ngens():
            return QQ, lambda x: rational_coordinates(x)[0]
        field = QuadraticField(rational_coordinates(algebra.gens()[0] ** 2)[0], "i")
        return field, lambda x: field(rational_coordinates(x))
    return (algebra, algebra) if algebra is QQ or is_imaginary_quadratic(algebra) else None


def _split_quaternions(algebra: Algebra) -> list[PolynomialAction]:
    """Return a map from quaternions to two by two matrices for each embedding of the centre."""
    # Take generators with rational squares a and b, and adjoin a root of a to the centre.
    centre = algebra.base_ring()
    i, j = algebra.gens()[:2] if centre is QQ else rational_generators(algebra)
    a, b = QQ(-i.reduced_norm()), QQ(-j.reduced_norm())
    field = centre
    if not centre(a).is_square():
        polynomial = polygen(centre) ** 2 - a.squarefree_part()
        field = centre.extension(polynomial, "r").absolute_field("z")
    root = field(a).sqrt()
    i_matrix = matrix.diagonal([root, -root])
    j_matrix = matrix(field, [[0, 1], [b, 0]])
    images = [i_matrix**0, i_matrix, j_matrix, i_matrix * j_matrix]
    # Takes the coefficients of a quaternion to its coefficients of our 1, i, j and i j.
    to_generators = ~matrix([x.coefficient_tuple() for x in (algebra.one(), i, j, i * j)])

    def image(embedding: Callable[[Scalar], Scalar], entries: Entries) -> SageMatrix:
        (row,) = matrix([entries[0].coefficient_tuple()]) * to_generators
        return reduce(add, (embedding(c) * m for c, m in zip(row, images)))

    return [partial(image, f) for f in ([field] if centre is QQ else centre.embeddings(field))]


def _standard_representations(ring: AmbientRing) -> list[PolynomialAction]:
    """Return the standard representation, and for a group on 3-space its conjugate too."""
    if isinstance(ring, LinearRing):
        return [lambda entries: matrix(QQ, entries[0])]
    # For a group of all units, ``unconjugated`` gives the ring that its ``UnitRing`` wraps.
    if isinstance(ring.unconjugated()[0], QuaternionRing):
        return _split_quaternions(ring.algebra)
    commutative = commutative_field(ring.algebra)
    if commutative is None:
        # The entries do not commute, so take the columns as a vector space over the rationals.
        basis = rational_basis(ring.algebra)

        def on_rational_columns(m: Entries) -> SageMatrix:
            images = [flat_coordinates((m[k] * x, m[k + 2] * x)) for k in (0, 1) for x in basis]
            return matrix(QQ, images).T

        return [on_rational_columns]
    field, to_field = commutative

    def standard(entries: Entries) -> SageMatrix:
        return matrix(field, 2, list(map(to_field, entries)))

    if field is QQ:
        return [standard]
    # In a quadratic field, the trace of x minus x is the conjugate of x.
    return [standard, lambda entries: standard(entries).apply_map(lambda x: x.trace() - x)]


class _HomogeneousPolynomials:
    """The polynomials of one degree in ``size`` variables, with the monomials as a basis."""

    def __init__(self, field: Algebra, size: int, degree: int) -> None:
        self.ring = PolynomialRing(field, size, "x")
        self.exponents = [tuple(map(int, e)) for e in IntegerVectors(degree, size)]

    def coordinates(self, polynomials: Iterable[Scalar]) -> SageMatrix:
        """Return the matrix that has a row of coefficients for each polynomial."""
        terms = ({tuple(e): c for e, c in f.dict().items()} for f in polynomials)
        return matrix(self.ring.base_ring(), [[t.get(e, 0) for e in self.exponents] for t in terms])

    def polynomials(self, rows: SageMatrix) -> list[Scalar]:
        """Return the polynomials that have these rows of coefficients."""
        return [self.ring(dict(zip(self.exponents, row))) for row in rows]

    def matrix(self, m: SageMatrix) -> SageMatrix:
        """Return the symmetric power of ``m``: variable `k` goes to column `k`, a linear form."""
        ring = self.ring
        images = [ring.sum(c * x for c, x in zip(column, ring.gens())) for column in m.columns()]
        power = cache(lambda k, exponent: images[k] ** exponent)
        return self.coordinates(prod(map(power, range(len(e)), e)) for e in self.exponents).T


def _rational_parts(m: SageMatrix) -> list[SageMatrix]:
    r"""
    Return the rational matrices `m_k` with `m = \sum m_k z^k`, where `z` generates the field.
    """
    return [matrix(QQ, *m.dimensions(), part) for part in zip(*(x.list() for x in m.list()))]


def _rational_span(m: SageMatrix) -> SageMatrix:
    """Return a basis of the integer span of the rows, with the rational parts side by side."""
    return hermite_basis(matrix.block([_rational_parts(m)], subdivide=False))


def _integer_span(m: SageMatrix) -> SageMatrix:
    """Return a basis of the integer span of the rows, as a matrix over their field."""
    field, width = m.base_ring(), m.ncols()
    rows = _rational_span(m).change_ring(field)
    powers = enumerate(rational_basis(field))
    return reduce(add, (z * rows[:, k * width : (k + 1) * width] for k, z in powers))


def _invariant_lattice(ring: AmbientRing, standard: PolynomialAction, degree: int) -> SageMatrix:
    """Return the rows of a basis of a lattice that the order keeps in a symmetric power."""
    images = list(map(standard, ring.basis))
    field, size = images[0].base_ring(), images[0].nrows()
    # In degree 1 the order keeps the span of the first columns of its elements. A ``LinearRing``
    # consists of integer matrices, so there the lattice of all integer columns will do.
    if isinstance(ring, LinearRing):
        columns = images[0] ** 0
    else:
        columns = _integer_span(matrix([m.column(0) for m in images]))
    linear = _HomogeneousPolynomials(field, size, 1).polynomials(columns)
    # Each further degree is spanned by the products of the degree below with degree 1.
    rows = matrix(field, [[1]])
    spaces = (_HomogeneousPolynomials(field, size, d) for d in range(degree + 1))
    for lower, upper in pairwise(spaces):
        products = (f * g for f in lower.polynomials(rows) for g in linear)
        rows = _integer_span(upper.coordinates(products))
    return rows


def _tensor(first: SageMatrix, second: SageMatrix) -> SageMatrix:
    return first.tensor_product(second, subdivide=False)


def _restricted(action: PolynomialAction, lattice: SageMatrix) -> PolynomialAction:
    """Return a rational representation on a lattice that it keeps, whose basis is given as rows."""
    # This left inverse of the transposed basis gives the coordinates of a vector of its span.
    to_lattice = ~(lattice * lattice.T) * lattice
    return lambda entries: (to_lattice * action(entries) * lattice.T).change_ring(ZZ)


@cache
def symmetric_power(ring: AmbientRing, k: int, conjugate: int) -> PolynomialAction:
    r"""
    Return `\mathrm{Sym}^k \otimes \overline{\mathrm{Sym}^l}` on a lattice, with ``conjugate`` as
    `l`. Only a group on hyperbolic 3-space may have `l > 0`.
    """
    if not k + conjugate:
        return lambda entries: matrix.identity(ZZ, 1)
    standards = _standard_representations(ring)
    if conjugate and len(standards) == 1:
        raise ValueError("only a group on hyperbolic 3-space has conjugate representations")
    sample = standards[0](ring.basis[0])
    field, size = sample.base_ring(), sample.nrows()
    # This is the rank over the integers. If l > 0 then ``size`` is 2, and so the dimension of
    # Sym^l is l + 1.
    _require_small(comb(size + k - 1, k) * (conjugate + 1) * field.degree())

    degrees = k, conjugate
    factors = [(f, _HomogeneousPolynomials(field, size, d)) for f, d in zip(standards, degrees)]
    lattices = [_invariant_lattice(ring, f, d) for f, d in zip(standards, degrees)]
    # Over the rationals, each power of the field's generator becomes its multiplication matrix.
    basis = rational_basis(field)
    powers = [matrix(QQ, [(z * x).list() for x in basis]).T for z in basis]

    def rational_action(entries: Entries) -> SageMatrix:
        m = reduce(_tensor, (space.matrix(standard(entries)) for standard, space in factors))
        return reduce(add, map(_tensor, powers, _rational_parts(m)))

    return _restricted(rational_action, _rational_span(reduce(_tensor, lattices)))


@cache
def harmonic_polynomials(model: Model, degree: int) -> PolynomialAction:
    r"""
    Return the representation on the harmonic polynomials of degree `d` on the Lorentz lattice.

    It is a rational form of `\mathrm{Sym}^{2d}` in dimension 2, and of
    `\mathrm{Sym}^d \otimes \overline{\mathrm{Sym}^d}` in dimension 3.
    """
    gram, size = model.space.gram, model.space.rank
    _require_small(comb(size + degree - 1, degree))
    space = _HomogeneousPolynomials(QQ, size, degree)
    lower = _HomogeneousPolynomials(QQ, size, max(degree - 2, 0))
    x = space.ring.gens()
    pairs = list(product(range(size), repeat=2))
    # The harmonic polynomials are the kernel of the Laplacian of the Lorentz form.
    laplacian = lower.coordinates(
        space.ring.sum(gram[i][j] * monomial.derivative(x[i], x[j]) for i, j in pairs)
        for monomial in space.polynomials(matrix.identity(len(space.exponents)))
    )
    kernel = laplacian.change_ring(ZZ).left_kernel_matrix().LLL()
    return _restricted(lambda entries: space.matrix(matrix(QQ, model.matrix(entries))), kernel)

r"""
The representations that are polynomial in the entries, each on a lattice that the order keeps.

The *standard* one is that on columns, over a field `E`. Quaternions over `\QQ` or an imaginary
quadratic field become matrices once `E` has a square root of `i^2`. In higher dimension, and for
units on no hyperbolic space, `E` is `\QQ`. A space over `E` is taken as one over `\QQ`.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, reduce
from itertools import pairwise, product
from math import comb
from operator import add

from sage.all import QQ, ZZ, PolynomialRing, QuadraticField, matrix, polygen, prod
from sage.combinat.integer_vector import IntegerVectors

from ..algebra.clifford.numbers import CliffordNumbers
from ..algebra.matrices import Entries
from ..algebra.orders.matrix_order import flat_coordinates
from ..algebra.quaternion.involution import rational_generators
from ..algebra.scalars import is_imaginary_quadratic, rational_basis, rational_coordinates
from ..groups.model import Model
from ..groups.ring import AmbientRing
from ..homology.representation import PolynomialAction
from ..linear.lattices import hermite_basis
from ..support.errors import TooLargeError
from ..support.kinds import Algebra, Given, SageMatrix, Scalar

MAX_RANK = 2000


def commutative_field(algebra: Algebra) -> tuple[Algebra, Callable[[Scalar], Scalar]] | None:
    """The entries as numbers, if they are rational or imaginary quadratic."""
    if isinstance(algebra, CliffordNumbers) and algebra.ngens() < 2:
        if not algebra.ngens():
            return QQ, lambda x: rational_coordinates(x)[0]
        field = QuadraticField(rational_coordinates(algebra.gens()[0] ** 2)[0], "i")
        return field, lambda x: field(rational_coordinates(x))
    return (algebra, algebra) if algebra is QQ or is_imaginary_quadratic(algebra) else None


def _split(algebra: Algebra) -> list[PolynomialAction]:
    """Quaternions as matrices, once for each embedding of the centre."""
    centre = algebra.base_ring()
    i, j = algebra.gens()[:2] if centre is QQ else rational_generators(algebra)
    a, b = (centre(-x.reduced_norm()) for x in (i, j))
    field = centre
    if not a.is_square():
        square = QQ(a).squarefree_part()
        field = centre.extension(polygen(centre) ** 2 - square, "r").absolute_field("z")
    root = field(QQ(a)).sqrt()
    first, second = matrix.diagonal([root, -root]), matrix(field, [[0, 1], [QQ(b), 0]])
    images = [first**0, first, second, first * second]
    back = ~matrix([x.coefficient_tuple() for x in (algebra.one(), i, j, i * j)])

    def action(embedding: Given) -> PolynomialAction:
        def image(entries: Entries) -> SageMatrix:
            (row,) = matrix([entries[0].coefficient_tuple()]) * back
            return reduce(add, (embedding(c) * m for c, m in zip(row, images)))

        return image

    return list(map(action, [field] if centre is QQ else centre.embeddings(field)))


def _standard(ring: AmbientRing) -> list[PolynomialAction]:
    """The representation, and in dimension 3 its conjugate."""
    algebra, sample = ring.algebra, ring.basis[0]
    if hasattr(sample[0], "nrows"):
        return [lambda entries: matrix(QQ, entries[0])]
    if len(sample) == 1:
        return _split(algebra)
    if (found := commutative_field(algebra)) is None:
        basis = rational_basis(algebra)
        return [
            lambda m: (
                matrix(
                    QQ, [flat_coordinates((m[k] * b, m[k + 2] * b)) for k in (0, 1) for b in basis]
                ).T
            )
        ]
    field, number = found
    actions: list[PolynomialAction] = [lambda m: matrix(field, 2, list(map(number, m)))]
    return actions if field is QQ else [*actions, lambda m: actions[0](m).apply_map(_bar)]


def _bar(x: Scalar) -> Scalar:
    return x.trace() - x


class _Polynomials:
    """Those of one degree in the basis vectors."""

    def __init__(self, field: Algebra, size: int, degree: int) -> None:
        self.ring = PolynomialRing(field, size, "x")
        self.exponents = [tuple(map(int, e)) for e in IntegerVectors(degree, size)]

    def coordinates(self, f: Scalar) -> list[Scalar]:
        terms = {tuple(e): c for e, c in f.dict().items()}
        return [terms.get(e, 0) for e in self.exponents]

    def polynomial(self, row: Given) -> Scalar:
        return self.ring(dict(zip(self.exponents, row)))

    def matrix(self, m: SageMatrix) -> SageMatrix:
        ring = self.ring
        images = [ring.sum(c * x for c, x in zip(column, ring.gens())) for column in m.columns()]
        power = cache(lambda k, e: images[k] ** e)
        products = (prod(map(power, range(len(e)), e)) for e in self.exponents)
        return matrix(ring.base_ring(), list(map(self.coordinates, products))).T


def _parts(m: SageMatrix) -> list[SageMatrix]:
    """The rational coefficients of the powers of the field's generator."""
    return [matrix(QQ, *m.dimensions(), part) for part in zip(*(x.list() for x in m.list()))]


def _rational_rows(m: SageMatrix) -> SageMatrix:
    return hermite_basis(matrix.block([_parts(m)], subdivide=False))


def _spanned(m: SageMatrix) -> SageMatrix:
    """A basis of the lattice that the rows span."""
    field, rows, width = m.base_ring(), _rational_rows(m), m.ncols()
    powers = enumerate(rational_basis(field))
    return reduce(
        add, (z * rows[:, k * width : (k + 1) * width].change_ring(field) for k, z in powers)
    )


def _lattice(ring: AmbientRing, action: PolynomialAction, degree: int) -> SageMatrix:
    """The span of the products of that many first columns of elements of the order."""
    images = list(map(action, ring.basis))
    field, size = images[0].base_ring(), images[0].nrows()
    is_linear = hasattr(ring.basis[0][0], "nrows")
    columns = images[0] ** 0 if is_linear else _spanned(matrix([m.column(0) for m in images]))
    linear = list(map(_Polynomials(field, size, 1).polynomial, columns))
    rows = matrix(field, [[1]])
    for lower, upper in pairwise(_Polynomials(field, size, d) for d in range(degree + 1)):
        products = [f * g for f in map(lower.polynomial, rows) for g in linear]
        rows = _spanned(matrix(field, list(map(upper.coordinates, products))))
    return rows


def _require_small(rank: int) -> None:
    if rank > MAX_RANK:
        raise TooLargeError(f"the coefficients have rank {rank}, over the limit of {MAX_RANK}")


@cache
def symmetric_power(ring: AmbientRing, k: int, conjugate: int) -> PolynomialAction:
    if not k + conjugate:
        return lambda entries: matrix.identity(ZZ, 1)
    actions = _standard(ring)
    if conjugate and len(actions) == 1:
        raise ValueError("only a group on hyperbolic 3-space has conjugate representations")
    one = actions[0](ring.basis[0])
    field, size = one.base_ring(), one.nrows()
    _require_small(comb(size + k - 1, k) * (conjugate + 1) * field.degree())
    factors = [(action, _Polynomials(field, size, d)) for action, d in zip(actions, (k, conjugate))]
    lattices = [_lattice(ring, action, d) for action, d in zip(actions, (k, conjugate))]
    rows = reduce(_tensor, lattices)
    basis = _rational_rows(rows).T
    back = ~(basis.T * basis) * basis.T
    scalars = [
        matrix(QQ, [(z * b).list() for b in rational_basis(field)]).T for z in rational_basis(field)
    ]

    def action(entries: Entries) -> SageMatrix:
        m = reduce(_tensor, (space.matrix(standard(entries)) for standard, space in factors))
        flat = sum(_tensor(z, part) for z, part in zip(scalars, _parts(m)))
        return (back * flat * basis).change_ring(ZZ)

    return action


def _tensor(first: SageMatrix, second: SageMatrix) -> SageMatrix:
    return first.tensor_product(second, subdivide=False)


@cache
def harmonic_polynomials(model: Model, degree: int) -> PolynomialAction:
    r"""
    Those on the Lorentz lattice: a rational form of `\mathrm{Sym}^{2d}` in dimension 2, and of
    `\mathrm{Sym}^d \otimes \overline{\mathrm{Sym}^d}` in dimension 3.
    """
    gram, size = model.space.gram, model.space.rank
    _require_small(comb(size + degree - 1, degree))
    space, lower = _Polynomials(QQ, size, degree), _Polynomials(QQ, size, max(degree - 2, 0))
    x, places = space.ring.gens(), list(product(range(size), repeat=2))
    laplacians = (
        space.ring.sum(gram[i][j] * f.derivative(x[i], x[j]) for i, j in places)
        for f in map(space.polynomial, matrix.identity(len(space.exponents)))
    )
    basis = matrix(ZZ, list(map(lower.coordinates, laplacians))).left_kernel_matrix().LLL().T
    back = ~(basis.T * basis) * basis.T
    return lambda entries: (
        back * space.matrix(matrix(QQ, model.matrix(entries))) * basis
    ).change_ring(ZZ)

r"""
An order of a simple algebra as integer matrices: all the elements that keep a lattice `L`.

That is what Voronoi's method works with. A :class:`Spelling` ties it to the algebra in Sage.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from functools import cached_property, lru_cache, reduce
from itertools import count
from operator import add, mul
from random import Random
from typing import NamedTuple, Protocol

from sage.all import QQ, ZZ, Integer, NumberField, Rational, gcd, matrix, pari, prod, vector
from sage.matrix.matrix_space import MatrixSpace
from sage.structure.element import Matrix as MatrixElement

from ...linear.lattices import hermite_basis
from ...linear.matrices import Matrix, frozen, integer_rows
from ...support.kinds import Algebra, Document, Given, SageMatrix, SageVector, Scalar
from ..scalars import from_rational_coordinates

#: How many hashes of values an order keeps. Older ones are computed again.
_REMEMBERED_HASHES = 2**14


class Spelling(Hashable, Protocol):
    """An algebra as its users write it, with rational coordinates."""

    @property
    def parent(self) -> Algebra:
        """The parent of the values."""

    def flatten(self, data: Given) -> list[Rational]: ...
    def build(self, row: SageVector) -> Given: ...
    def name(self) -> str: ...
    def description(self) -> Document: ...

    def cone_dimension(self) -> int: ...

    def realise(self, basis: SageMatrix) -> Realised:
        """An order, given by coordinates, on a lattice that it keeps."""


class Realised(NamedTuple):
    #: The matrices of the order's basis.
    matrices: list[SageMatrix]
    #: A positive definite form whose adjoint keeps the algebra.
    form: SageMatrix
    #: Matrices that normalise the order. They only save time.
    symmetries: Callable[[], list[Matrix]] = list


def combination(weights: Iterable[Rational], matrices: Iterable[SageMatrix]) -> SageMatrix:
    return reduce(add, map(mul, weights, matrices))


class LinearOrder:
    """The largest order with the lattice that ``spelling`` chooses for the order of ``basis``."""

    def __init__(self, spelling: Spelling, basis: SageMatrix) -> None:
        given, form, self.symmetries = spelling.realise(basis)
        self.spelling, self.rank = spelling, form.nrows()
        self.form = integer_rows(form / gcd(form.list()))
        flat = matrix(ZZ, [m.list() for m in given])
        self._flat = flat.saturation().LLL()
        self.basis = [frozen(matrix(self.rank, list(row))) for row in self._flat]
        self._places = self._flat.pivots()
        self._from_places = self._flat.matrix_from_columns(self._places).inverse()
        #: The basis that was given, in our coordinates.
        self.given = flat.matrix_from_columns(self._places) * self._from_places
        self._spelt = self.given.solve_right(basis)
        self._place_values = QQ ** len(self._places)
        self._spelt_from_places = self._from_places * self._spelt
        self.value_hash = lru_cache(maxsize=_REMEMBERED_HASHES)(self._value_hash)

    def coordinates(self, m: SageMatrix) -> SageVector:
        entries = m.list()
        return vector(QQ, [entries[k] for k in self._places]) * self._from_places

    def element(self, coordinates: Iterable[Rational]) -> SageMatrix:
        entries = vector(list(coordinates)) * self._flat
        return frozen(matrix(ZZ if entries.denominator() == 1 else QQ, self.rank, list(entries)))

    def read(self, data: Given) -> SageMatrix:
        try:
            return self.element(self._spelt.solve_left(vector(QQ, self.spelling.flatten(data))))
        except ValueError as error:
            if "no solutions" not in str(error):
                raise
            raise ValueError(f"{data} does not lie in {self.spelling.name()}") from None

    def spelt(self, m: SageMatrix) -> SageVector:
        entries = m.list()
        return self._place_values([entries[k] for k in self._places]) * self._spelt_from_places

    def value(self, m: SageMatrix) -> Given:
        return self.spelling.build(self.spelt(m))

    @cached_property
    def _has_its_own_values(self) -> bool:
        r"""Whether each matrix on the lattice is its own value, as in `GL_n(\ZZ)`."""
        values = self.spelling.parent
        is_rational = isinstance(values, MatrixSpace) and values.base_ring() is QQ
        return is_rational and self._spelt == self._flat

    def _value_hash(self, m: SageMatrix) -> int:
        """Return the hash of the value. Building that costs far more than a product does."""
        value = m if self._has_its_own_values else self.value(m)
        return hash(frozen(value) if isinstance(value, MatrixElement) else value)

    @cached_property
    def _central_basis(self) -> list[SageMatrix]:
        rows, random = matrix.identity(ZZ, len(self.basis)), Random(0)
        trials = [self.element(random.randint(-3, 3) for _ in self.basis) for _ in range(2)]
        for x in (*trials, *self.basis):
            brackets = matrix([(x * z - z * x).list() for z in map(self.element, rows)])
            rows = brackets.left_kernel().matrix() * rows if brackets else rows
        return list(map(self.element, rows.LLL()))

    @cached_property
    def _central_generator(self) -> SageMatrix:
        """An element that generates the centre as an algebra."""
        degree, random = len(self._central_basis), Random(0)
        for size in count(1):
            weights = [random.randint(-size, size) for _ in range(degree)]
            z = combination(weights, self._central_basis)
            if z.minpoly().degree() == degree:
                break
        return z

    @cached_property
    def centre(self) -> tuple[Algebra, list[SageMatrix]]:
        """The field, and the matrices of its power basis."""
        z = self._central_generator
        polynomial = z.minpoly()
        degree = polynomial.degree()
        if degree == 1:
            return QQ, [z**0]
        if not polynomial.is_irreducible():
            raise ValueError(f"the centre of {self.spelling.name()} is not a field")
        simpler, root = pari(polynomial).polredbest(1)
        field = NumberField(polynomial.parent()(simpler), "z")
        powers = matrix([(field(root) ** k).list() for k in range(degree)]).inverse()
        return field, [combination(row, [z**k for k in range(degree)]) for row in powers]

    @cached_property
    def degree(self) -> Integer:
        return ZZ(len(self.basis) // len(self._central_basis)).isqrt()

    @cached_property
    def cone_dimension(self) -> int:
        """The dimension of the space of the elements that the positive involution fixes."""
        return self._symmetric_rank(self.basis)

    def _symmetric_rank(self, elements: list[SageMatrix]) -> int:
        form = matrix(ZZ, self.form)
        return matrix([(form * x + x.T * form).list() for x in elements]).rank()

    def is_commutative(self) -> bool:
        return len(self._central_basis) == len(self.basis)

    def has_finite_norm_one_group(self) -> bool:
        """Whether all symmetric elements are central, as in a field or a definite algebra."""
        return self.cone_dimension == self._symmetric_rank(self._central_basis)

    def has_finite_unit_group(self) -> bool:
        """Whether, moreover, each field in the centre has just one infinite place."""
        polynomial = self._central_generator.minpoly()
        return self.has_finite_norm_one_group() and len(polynomial.factor()) == self.cone_dimension

    def is_central(self, m: SageMatrix) -> bool:
        return all(m * x == x * m for x in self.basis)

    def scalar(self, z: Scalar) -> SageMatrix:
        return self.element(self.coordinates(combination(z.list(), self.centre[1])))

    @cached_property
    def _to_trace(self) -> SageMatrix:
        """From coordinates to those of the reduced trace."""
        powers = self.centre[1]
        pairing = matrix([[(x * y).trace() for y in powers] for x in powers])
        return (
            matrix([[(b * y).trace() for y in powers] for b in self.basis]) * ~pairing * self.degree
        )

    def reduced_norm(self, m: SageMatrix) -> Scalar:
        """By Newton's identities."""
        field, sums = self.centre[0], []
        symmetric = [field.one()]
        for k in range(1, self.degree + 1):
            sums.append(from_rational_coordinates(field, self.coordinates(m**k) * self._to_trace))
            terms = ((-1) ** i * s * e for i, (s, e) in enumerate(zip(sums, reversed(symmetric))))
            symmetric.append(field.sum(terms) / k)
        return symmetric[-1]

    def discriminant(self) -> Integer:
        """That of the reduced trace form over the integers."""
        traces = self._flat * matrix([b.T.list() for b in self.basis]).T
        return ZZ((traces * len(self.basis) / (self.rank * self.degree)).det().abs())

    @cached_property
    def central_units(self) -> tuple[Scalar, list[Scalar]]:
        """A generator of the central roots of unity, and a basis of the units modulo those."""
        field = self.centre[0]
        if field is QQ:
            return QQ(-1), []
        units = field.unit_group(proof=True)
        root, *free = generators = units.gens_values()
        # The units of the order are those that keep its centre.
        centre = matrix([self.coordinates(x) for x in self._central_basis])
        steps = [
            matrix([self.coordinates(b * self.scalar(u)) for b in self.basis]) for u in generators
        ]
        paths, relations = {hermite_basis(centre): vector([0] * len(steps))}, []
        for lattice in (pending := list(paths)):
            for step, unit in zip(steps, matrix.identity(len(steps))):
                if (image := hermite_basis(lattice * step)) not in paths:
                    paths[image] = paths[lattice] + unit
                    pending.append(image)
                relations.append(paths[lattice] + unit - paths[image])
        first, *rows = hermite_basis([*relations, [units.zeta_order()] + [0] * len(free)])
        return root ** ZZ(first[0]), [
            prod(u ** ZZ(e) for u, e in zip(generators, row)) for row in rows
        ]

r"""
A faithful representation of an order by integer matrices.

Let `A` be a semisimple algebra over `\QQ`, and let an order of `A` act on a lattice `L`. A basis of
`L` turns each element of the order into an integer matrix that acts on columns. Voronoi's method,
and the unit groups that rest on it, compute with those matrices alone, and so treat matrix
algebras, Clifford algebras and group algebras alike.

An :class:`AlgebraWithBasis` chooses the lattice and converts the elements of `A`, which we call
*values*, to and from coordinates. :class:`IntegralRepresentation` has the matrices, and finds the
centre, the reduced norm and the discriminant from them.

The lattice comes with a positive definite form, for which the adjoint `x^\dagger` of each `x` in
`A` lies in `A`. The map `x \mapsto x^\dagger` is the *positive involution*. Voronoi's method finds
the units of the order from their action on the cone of the positive definite `x = x^\dagger`.

If `A` is simple with centre `K`, it becomes an algebra of `d` by `d` matrices over an extension of
`K`. We call `d` the *degree*. The determinant and the trace of those matrices are the *reduced
norm* and the *reduced trace* `\mathrm{trd}`, and lie in `K`.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from functools import cached_property, lru_cache, reduce
from itertools import count
from operator import add, mul
from random import Random
from typing import NamedTuple, Protocol

from sage.all import QQ, ZZ, Integer, NumberField, Rational, gcd, matrix, pari, vector
from sage.matrix.matrix_space import MatrixSpace
from sage.structure.element import Matrix as MatrixElement

from ...linear.matrices import Matrix, frozen
from ...support.kinds import Algebra, Document, Given, SageMatrix, SageVector, Scalar
from ..scalars import from_rational_coordinates
from .central_units import units_of_order

#: How many hashes of values an order keeps. Older ones are computed again.
_REMEMBERED_HASHES = 2**14


class AlgebraWithBasis(Hashable, Protocol):
    """
    A semisimple algebra over the rationals, with rational coordinates for its elements.

    It may be a part of the Sage ring ``parent``, and then the coordinates are those of that ring.
    """

    @property
    def parent(self) -> Algebra:
        """The Sage ring in which users give and get the elements."""

    def to_coordinates(self, data: Given) -> list[Rational]:
        """Return the coordinates of an element that a user gave, or raise ``ValueError``."""

    def from_coordinates(self, row: SageVector) -> Given:
        """Return the element of ``parent`` that has these coordinates."""

    def name(self) -> str:
        """Return a short name of the algebra, for messages and the names of groups."""

    def description(self) -> Document:
        """Return the JSON form of the algebra, for checkpoints and certificates."""

    def cone_dimension(self) -> int:
        """
        Return the dimension of the space of the elements that a positive involution fixes.

        Voronoi's method works in a cone of this dimension, which therefore tells its cost.
        """

    def act_on_lattice(self, basis: SageMatrix) -> ActionOnLattice:
        """Return an action of the order whose basis has the rows of ``basis`` as coordinates."""


class ActionOnLattice(NamedTuple):
    """The action of an order on a lattice, as an :class:`AlgebraWithBasis` chooses it."""

    #: The integer matrix of each element of the order's basis. It acts on columns.
    matrices: list[SageMatrix]
    #: A positive definite form on the lattice, for which the adjoint of an element of the algebra
    #: lies in the algebra.
    form: SageMatrix
    #: A function that lists some integer matrices that normalise the order. Voronoi's method uses
    #: them to treat fewer cases, and gives the same group without them.
    symmetries: Callable[[], list[Matrix]] = list


def combination(weights: Iterable[Rational], matrices: Iterable[SageMatrix]) -> SageMatrix:
    """Return the linear combination of ``matrices`` with the coefficients ``weights``."""
    return reduce(add, map(mul, weights, matrices))


class IntegralRepresentation:
    """
    The representation of an algebra by matrices on a lattice `L`.

    The rows of ``basis`` are the coordinates in ``rational_algebra`` of the basis of an order, and
    `L` is the lattice that the algebra chooses for it. The *ring* consists of all the elements
    whose matrices are integral. It contains that order, and may be larger. The methods take and
    give matrices on `L`, and their *coordinates* are those in ``self.basis``.
    """

    def __init__(self, rational_algebra: AlgebraWithBasis, basis: SageMatrix) -> None:
        """Find a basis of the ring, and the changes of basis between matrices and values."""
        matrices, form, self.symmetries = rational_algebra.act_on_lattice(basis)
        #: The algebra `A`, which converts between values and their rational coordinates.
        self.rational_algebra = rational_algebra
        #: The rank of the lattice, and the primitive Gram matrix of a positive definite form on it.
        self.rank = form.nrows()
        self.form = frozen(matrix(ZZ, form / gcd(form.list())))

        # The ring consists of all the integer matrices in the rational span of the given ones.
        given_entries = matrix(ZZ, [m.list() for m in matrices])
        self._basis_entries = given_entries.saturation().LLL()
        #: An LLL-reduced basis of the ring over the integers.
        self.basis = [frozen(matrix(self.rank, list(row))) for row in self._basis_entries]

        # The pivots are positions in the list of a matrix's entries, as many as the ring's rank.
        # The entries there determine an element, so coordinates are read from them alone.
        self._pivots = self._basis_entries.pivots()
        self._pivot_space = QQ ** len(self._pivots)
        self._from_pivots = self._basis_entries.matrix_from_columns(self._pivots).inverse()
        #: The basis of the given order, as rows of coordinates in ``self.basis``.
        self.given = given_entries.matrix_from_columns(self._pivots) * self._from_pivots

        #: The matrix that takes coordinates in ``self.basis`` to those in ``rational_algebra``.
        self._to_value = self.given.solve_right(basis)
        #: The matrix that takes the entries at the pivots to coordinates in ``rational_algebra``.
        self._pivots_to_value = self._from_pivots * self._to_value
        #: :meth:`_value_hash` with a cache. A group element must hash as its value does.
        self.value_hash = lru_cache(maxsize=_REMEMBERED_HASHES)(self._value_hash)

    def _pivot_entries(self, m: SageMatrix) -> SageVector:
        entries = m.list()
        return self._pivot_space([entries[k] for k in self._pivots])

    def coordinates(self, m: SageMatrix) -> SageVector:
        """Return the coordinates of a matrix, which is trusted to lie in the algebra."""
        return self._pivot_entries(m) * self._from_pivots

    def element(self, coordinates: Iterable[Rational]) -> SageMatrix:
        """
        Return the immutable matrix with these coordinates, over ``ZZ`` if it lies in the ring.
        """
        entries = vector(list(coordinates)) * self._basis_entries
        return frozen(matrix(ZZ if entries.denominator() == 1 else QQ, self.rank, list(entries)))

    def read(self, data: Given) -> SageMatrix:
        """Return the matrix of a value, or raise ``ValueError`` if that is outside the algebra."""
        row = vector(QQ, self.rational_algebra.to_coordinates(data))
        try:
            return self.element(self._to_value.solve_left(row))
        except ValueError:
            raise ValueError(f"{data} does not lie in {self.rational_algebra.name()}") from None

    def value_coordinates(self, m: SageMatrix) -> SageVector:
        """Return the coordinates in ``rational_algebra`` of the element that acts as ``m``."""
        return self._pivot_entries(m) * self._pivots_to_value

    def value(self, m: SageMatrix) -> Given:
        """Return the element of the algebra, as users write it, that acts as ``m``."""
        return self.rational_algebra.from_coordinates(self.value_coordinates(m))

    @cached_property
    def _has_its_own_values(self) -> bool:
        r"""Whether each matrix on the lattice is its own value, as in `GL_n(\ZZ)`."""
        values = self.rational_algebra.parent
        is_rational = isinstance(values, MatrixSpace) and values.base_ring() is QQ
        return is_rational and self._to_value == self._basis_entries

    def _value_hash(self, m: SageMatrix) -> int:
        """Return the hash of the value of ``m``. This is slow, since the value must be built."""
        value = m if self._has_its_own_values else self.value(m)
        return hash(frozen(value) if isinstance(value, MatrixElement) else value)

    @cached_property
    def _central_basis(self) -> list[SageMatrix]:
        """An LLL-reduced basis over the integers of the centre of the ring."""
        # The rows are the coordinates of a basis of the elements that commute with every x so far.
        # Two random x come first, since they usually leave only the centre, and the later steps are
        # then cheap.
        rows = matrix.identity(ZZ, len(self.basis))
        random = Random(0)
        trials = [self.element(random.randint(-3, 3) for _ in self.basis) for _ in range(2)]
        for x in (*trials, *self.basis):
            commutators = matrix([(x * z - z * x).list() for z in map(self.element, rows)])
            if commutators:
                rows = commutators.left_kernel().matrix() * rows
        return list(map(self.element, rows.LLL()))

    @cached_property
    def _central_generator(self) -> SageMatrix:
        """An element that generates the centre as an algebra."""
        degree = len(self._central_basis)
        random = Random(0)
        # The elements that fail lie in finitely many proper subspaces, so a random one soon works.
        for size in count(1):
            weights = [random.randint(-size, size) for _ in range(degree)]
            z = combination(weights, self._central_basis)
            if z.minpoly().degree() == degree:
                break
        return z

    @cached_property
    def centre(self) -> tuple[Algebra, list[SageMatrix]]:
        """
        The centre of the algebra as a number field, and the matrices of the power basis of that
        field.

        ``ValueError`` is raised if the algebra is not simple.
        """
        z = self._central_generator
        polynomial = z.minpoly()
        degree = polynomial.degree()
        if degree == 1:
            return QQ, [z**0]
        if not polynomial.is_irreducible():
            raise ValueError(f"the centre of {self.rational_algebra.name()} is not a field")
        # PARI gives a polynomial with smaller coefficients for the same field, and z as a
        # polynomial in its root w. That writes the powers of z in the powers of w, and the inverse
        # matrix writes the powers of w in those of z.
        simpler, root = pari(polynomial).polredbest(1)
        field = NumberField(polynomial.parent()(simpler), "z")
        powers = matrix([(field(root) ** k).list() for k in range(degree)]).inverse()
        return field, [combination(row, [z**k for k in range(degree)]) for row in powers]

    @cached_property
    def degree(self) -> Integer:
        """The square root of the dimension of the algebra over its centre."""
        return ZZ(len(self.basis) // len(self._central_basis)).isqrt()

    @cached_property
    def cone_dimension(self) -> int:
        """The dimension of the space of the elements that the positive involution fixes."""
        return self._symmetric_rank(self.basis)

    def _symmetric_rank(self, elements: list[SageMatrix]) -> int:
        r"""
        Return the dimension of the span of `x + x^\dagger`, where `x^\dagger` is the adjoint.
        """
        # The adjoint is form^-1 x^T form, and multiplying by the form does not change the rank.
        return matrix([(self.form * x + x.T * self.form).list() for x in elements]).rank()

    def is_commutative(self) -> bool:
        return len(self._central_basis) == len(self.basis)

    def has_finite_norm_one_group(self) -> bool:
        r"""
        Return whether there are only finitely many units of reduced norm 1.

        That is so if every self-adjoint element is central, as in a field or a definite algebra.
        Then `x^\dagger x` is a positive central element of norm 1 for each such unit `x`, and so is
        1. Thus the units are isometries of the positive definite form on the lattice.
        """
        return self.cone_dimension == self._symmetric_rank(self._central_basis)

    def has_finite_unit_group(self) -> bool:
        """
        Return whether there are only finitely many units.

        That is so if finitely many have norm 1, and each field in the centre has one infinite
        place.
        """
        # Each factor of the polynomial is a field in the centre. If all self-adjoint elements are
        # central, the cone's dimension is the total number of infinite places of those fields.
        polynomial = self._central_generator.minpoly()
        return self.has_finite_norm_one_group() and len(polynomial.factor()) == self.cone_dimension

    def is_central(self, m: SageMatrix) -> bool:
        return all(m * x == x * m for x in self.basis)

    def scalar(self, z: Scalar) -> SageMatrix:
        """Return the matrix of an element ``z`` of the field that :attr:`centre` gives."""
        # ``centre[1]`` has the matrices of the field's power basis. Going through coordinates makes
        # the result immutable, and puts it over ZZ if it is integral.
        return self.element(self.coordinates(combination(z.list(), self.centre[1])))

    @cached_property
    def _to_trace(self) -> SageMatrix:
        """The matrix that takes the coordinates of an element to those of its reduced trace."""
        powers = self.centre[1]
        # The reduced trace of x is ``degree`` times the central z with tr(z y) = tr(x y) for all
        # central y, where tr is the trace of a matrix on the lattice. We solve for that z.
        pairing = matrix([[(x * y).trace() for y in powers] for x in powers])
        return (
            matrix([[(b * y).trace() for y in powers] for b in self.basis]) * ~pairing * self.degree
        )

    def reduced_norm(self, m: SageMatrix) -> Scalar:
        """Return the reduced norm of ``m``, in the field that :attr:`centre` gives."""
        # Newton's identities give the elementary symmetric functions of the eigenvalues from their
        # power sums, which are the reduced traces of the powers. The last function is the norm.
        field = self.centre[0]
        sums = []
        symmetric = [field.one()]
        for k in range(1, self.degree + 1):
            sums.append(from_rational_coordinates(field, self.coordinates(m**k) * self._to_trace))
            terms = ((-1) ** i * s * e for i, (s, e) in enumerate(zip(sums, reversed(symmetric))))
            symmetric.append(field.sum(terms) / k)
        return symmetric[-1]

    def discriminant(self) -> Integer:
        r"""
        Return the absolute determinant of the form `\mathrm{Tr}_{K/\QQ} \mathrm{trd}(x y)` on the
        ring, where `K` is the centre.
        """
        # These are the traces of the products as matrices on the lattice. For a simple algebra,
        # that trace is rank * degree / dimension times the one that we want.
        traces = self._basis_entries * matrix([b.T.list() for b in self.basis]).T
        return ZZ((traces * len(self.basis) / (self.rank * self.degree)).det().abs())

    @cached_property
    def central_units(self) -> tuple[Scalar, list[Scalar]]:
        """
        A generator of the central roots of unity of the ring, and a basis of the central units
        modulo those. All are elements of the field that :attr:`centre` gives.
        """
        field, powers = self.centre
        to_powers = matrix(QQ, list(map(self.coordinates, powers)))
        rows = to_powers.solve_left(matrix(QQ, list(map(self.coordinates, self._central_basis))))
        return units_of_order(field, [from_rational_coordinates(field, row) for row in rows])

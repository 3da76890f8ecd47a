r"""
The Clifford units of a stable order `O`, and those of its completions.

A *Clifford vector* is a linear combination of `1, i_1, i_2, \ldots`, and the *Clifford group*
consists of the products of non-zero vectors. An element `u` of that group rotates the vectors by
`v \mapsto u v u'^{-1}`, where `u \mapsto u'` negates every generator. A *Clifford unit* is a unit
of an order that lies in the Clifford group. The order is *stable*: it is closed under
`u \mapsto u'` and under reversing products of generators.

Write `M_p` for the group of the Clifford units of `O_p = O \otimes \ZZ_p`, which we call the *local
units*. The covolume of a Vahlen group and the indices of its congruence subgroups are products of
factors that depend on the `M_p`, and the Clifford units of `O` itself fix a cusp. The code for
Vahlen groups in ``models/`` asks :class:`CliffordUnits` for all of these.

Let `L` be the lattice of the vectors in `O`, and `L^*` its dual. `L` generates a suborder `\ZZ[L]`,
whose local units form a subgroup `M_p^0` of `M_p`. That subgroup acts by the rotations of
`L_p = L \otimes \ZZ_p` that fix every class of the finite group `L^* / L`. It is the group of
points of a smooth group scheme, so its size modulo `p` gives its size modulo every power of `p`.

`M_p` is larger only if `p` divides the index of `\ZZ[L]` in `O`. Then we find `M_p / M_p^0` inside
the finite group of permutations of `L^* / L` that the isometries of `L_p` induce. The local mass of
Conway and Sloane, a formula for the volume of the group of isometries of `L_p`, gives the size of
that finite group, and we draw random isometries until they generate a group of this size. The
isometries permute the lattices `u O_p`, taken up to scalars, and `M_p` is the stabilizer of `O_p`.

The *dual basis* is a fixed basis of `L^*`, and the *residue* of a vector of `L^*` is a row of
integers that names its class in `L^* / L` (see :mod:`.vectors`). A permutation of `L^* / L` is
stored as the residues of the images of the dual basis. An attribute ``classes`` lists such
permutations, one for each class of local units modulo `M_p^0`.

The object ``vectors`` stands for `L`. Its ``rows`` are a basis, in the coefficients of
`1, i_1, i_2, \ldots`, and ``gram`` is the matrix of `2 \mathrm{Re}(\bar v w)` on that basis. Its
``density(p)`` is the factor at `p` in the volume of the spin group of `L`: the number of the points
of that group modulo `p`, divided by `p` to the dimension.

REFERENCES: J. H. Conway and N. J. A. Sloane, *Low-dimensional lattices IV: the mass formula*.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property, partial
from itertools import combinations_with_replacement, count, islice, product
from math import comb
from operator import mul
from random import Random
from typing import cast

from sage.all import (
    QQ,
    ZZ,
    Integer,
    Rational,
    crt,
    libgap,
    matrix,
    pari,
    prod,
    vector,
)
from sage.quadratic_forms.genera.genus import LocalGenusSymbol

from ...finite.listing import GroupListing
from ...finite.orbits import closure
from ...linear._kernel.vectors import apply, divide, multiply
from ...linear.lattices import integral_solutions
from ...linear.matrices import Matrix, integer_rows
from ...linear.reduced_form import short_vectors
from ...support.errors import TooLargeError, UndecidedError
from ...support.kinds import SageMatrix, Scalar
from ...support.progress import Progress
from ..orders.order import Order, generated_ring
from .lattices import LEFT, multiplication, part_on_blades
from .vectors import VectorLattice

#: The most units, classes or lattices that are listed. Past it, ``TooLargeError`` is raised.
MAX_LISTED = 500_000
#: The same for the units modulo 2, each of which is stored as one integer.
_MAX_RESIDUES = 5_000_000
#: The most random draws in the search for isometries. After them, ``UndecidedError`` is raised.
_MAX_DRAWS = 10_000
#: Up to this many rotations, all their units are computed, so that the simplest can be generators.
_FEW_ROTATIONS = 256


def _require_few(number: int, things: str, limit: int = MAX_LISTED) -> None:
    """Raise ``TooLargeError`` if ``number`` is past ``limit``. ``things`` names what is counted."""
    if number > limit:
        raise TooLargeError(f"the order has more {things} than the limit of {limit}")


def lie_lattice(order: Order) -> SageMatrix:
    """
    Return a basis, in Hermite normal form, of the elements of an order whose terms are products of
    at most two generators. They span the Lie algebra of the Clifford group.
    """
    size = order._basis_matrix.nrows()
    # A product of generators is numbered by the bit mask of its factors.
    blades = [blade for blade in range(size) if blade.bit_count() <= 2]
    return part_on_blades(order._basis_matrix, blades) * matrix.identity(size).matrix_from_rows(
        blades
    )


class _LocalUnitQuotient:
    r"""
    The group `M_p / M_p^0`, at a prime that divides the index of `\ZZ[L]` in the order.

    It acts on the `p`-part of `L^* / L`, whose elements are rows of integers modulo ``modulus``.
    """

    def __init__(self, vectors: VectorLattice, order: Order, p: Integer) -> None:
        """Find the size of the group, and then list its elements."""
        self._vectors = vectors
        self._order = order
        self._p = p
        #: The power of ``p`` in the exponent of `L^* / L`.
        self.modulus = int(p ** ZZ(vectors.exponent).valuation(p))
        self._dual_basis = tuple(tuple(x % self.modulus for x in row) for row in vectors.dual_basis)

        # The group is a stabilizer, so the length of the orbit gives its size.
        size, isometries = self._isometries()
        orbit_length, stabilizing = self._orbit(isometries)
        #: The size of the group, which is the index of `M_p^0` in `M_p`.
        self.index = size // orbit_length
        _require_few(self.index, f"classes of units at {p}")

        #: Units that generate the group, and the image of the dual basis under each element.
        self.generators: list[Scalar] = []
        self.classes = {self._dual_basis}
        rotations: list[Matrix] = []
        # Schreier's generators generate the stabilizer, so they do not run out before this ends.
        while len(self.classes) < self.index:
            u = next(stabilizing)
            rotation = self._rotation(u)
            if self._moved(self._dual_basis, rotation) not in self.classes:
                self.generators.append(self._primitive(u)[0])  # The unit, without its key.
                rotations.append(rotation)
                self.classes = set(self._images([self._dual_basis], rotations))

    def _rotation(self, u: Scalar) -> Matrix:
        """
        Return the columns, modulo ``modulus``, of the matrix by which ``u`` rotates `L_p`.

        The result is empty if the rotation does not map `L_p` to itself.
        """
        rotation = self._vectors.rotation(u)
        if rotation.denominator() % self._p == 0:
            return ()
        return integer_rows([x % self.modulus for x in column] for column in rotation.columns())

    def _moved(self, rows: Matrix, rotation: Matrix) -> Matrix:
        """Return the image of each of ``rows`` under a result of :meth:`_rotation`."""
        return tuple(tuple(y % self.modulus for y in apply(rotation, x)) for x in rows)

    def _images(self, starts: list[Matrix], rotations: Sequence[Matrix]) -> list[Matrix]:
        """
        Return the union of the orbits of ``starts`` under the group that ``rotations`` generate, or
        raise ``TooLargeError`` if that union is too large to list.
        """
        visited = count(1)

        def neighbours(rows: Matrix) -> list[Matrix]:
            _require_few(next(visited), f"classes of vectors at {self._p}")
            return [self._moved(rows, rotation) for rotation in rotations]

        return closure(starts, neighbours)

    def _candidates(self) -> Iterator[Scalar]:
        r"""
        Yield random elements of the Clifford group that are likely to give isometries of `L_p`.

        For vectors `v, w` in a sublattice `L \cap p^s L^*`, these are `v`, which gives a
        reflection, and `p^s + v \bar w`, which rotates a plane.
        """
        vectors = self._vectors
        random = Random(0)
        identity = matrix.identity(QQ, vectors.rank)
        # ``integral_solutions`` gives the rows whose dot product with each given row is an integer.
        sublattices = [
            (power, integral_solutions(identity.stack(vectors.gram / power)) * vectors.rows)
            for power in ZZ(self.modulus).divisors()[1:]
        ]

        def random_vector(basis: SageMatrix) -> Scalar:
            coefficients = vector([random.randrange(4 * self.modulus) for _ in basis])
            return vectors.algebra.vector(coefficients * basis)

        for _ in range(_MAX_DRAWS):
            power, basis = random.choice(sublattices)
            v, w = random_vector(basis), random_vector(basis)
            yield from filter(None, (v, power + v * w.conjugate()))

    def _isometries(self) -> tuple[Integer, list[Scalar]]:
        """
        Return the size of the group by which the isometries of `L_p` permute `L^* / L`, and
        elements of the Clifford group whose rotations generate that group.
        """
        # The size is the volume of all the isometries, which is inverse to the local mass, divided
        # by the volume of those that fix every class, which the density gives. The powers of p and
        # of 2 put both volumes on one scale. The mass may involve sqrt(p), so we square the size.
        vectors = self._vectors
        p = self._p
        valuation = vectors.gram.det().valuation(p)
        mass = LocalGenusSymbol(vectors.gram, p).mass() * (2 ** (vectors.rank + 1) if p == 2 else 2)
        square = p ** (valuation * (vectors.rank - 1)) / QQ(mass**2) / vectors.density(p) ** 2
        size = ZZ(square).sqrt(extend=False)

        # Keep each candidate that enlarges the group, until the group has that size.
        reached = ZZ.one()
        found: dict[Matrix, Scalar] = {}
        progress = Progress(f"finding the isometries at {p}")
        candidates = self._candidates()
        while reached != size:
            progress(reached, size)
            if (u := next(candidates, None)) is None:
                raise UndecidedError(f"found {reached} of the {size} classes of isometries at {p}")
            rotation = self._rotation(u)
            if not rotation or rotation in found:
                continue
            # The group acts faithfully on the orbits of the dual basis, and GAP finds its size.
            rotations = [*found, rotation]
            points = self._images([(x,) for x in set(self._dual_basis)], rotations)
            number = {x: k for k, x in enumerate(points, 1)}
            images = [
                libgap.PermList([number[self._moved(x, r)] for x in points]) for r in rotations
            ]
            if (larger := ZZ(libgap.Group(images).Size())) > reached:
                found[rotation] = u
                reached = larger
        return size, list(found.values())

    def _primitive(self, u: Scalar) -> tuple[Scalar, str]:
        """
        Return the rational multiple of ``u`` that has coprime integer coordinates in the order, and
        a key for the lattice `u O_p` up to scalars.

        The key is the text of the lattice's Hermite normal form, so equal lattices have equal keys.
        """
        u = u / QQ(pari(list(self._order._coordinates(u))).content())
        # The rows span u O, in the coordinates of the order.
        ideal = matrix(ZZ, self._order._in_basis(multiplication(u, LEFT)))
        # |u|^2 is u times its conjugate, and so lies in u O. Adding the multiples of its p-part
        # thus leaves the lattice as it is at p, and makes it the whole order at every other prime.
        return u, str(pari(ideal.transpose()).mathnfmodid(self._p ** u.norm().valuation(self._p)))

    def _orbit(self, isometries: Sequence[Scalar]) -> tuple[int, Iterator[Scalar]]:
        """Return the length of the orbit of `O_p`, and Schreier's generators of its stabilizer."""
        one, key = self._primitive(self._vectors.algebra.one())
        orbit = [one]
        known = {key: one}
        # Pairs of elements that give the same lattice. The quotient of a pair fixes O_p.
        coincidences = []
        progress = Progress(f"finding the units at {self._p}")
        for done, u in enumerate(orbit):
            progress(done, len(orbit))
            _require_few(len(orbit), f"images at {self._p}")
            for g in isometries:
                image, key = self._primitive(g * u)
                if key in known:
                    coincidences.append((known[key], image))
                else:
                    known[key] = image
                    orbit.append(image)
        # In the Clifford group, the conjugate is the inverse up to a scalar.
        return len(orbit), (first.conjugate() * second for first, second in coincidences)


def _group_size_modulo_two(order: Order, units: Iterable[Scalar]) -> Integer:
    """
    Return the size of the group that some units of an order generate modulo 2.

    An element modulo 2 is stored as the bit mask of its odd coordinates. The group is listed by
    Dimino's method: each new generator adds whole cosets of the group that was known before.
    ``GroupListing`` keeps a word for each element, and takes five times as long on 25920 of them.
    """

    def mask(coordinates: Iterable[Rational]) -> int:
        return sum(1 << k for k, x in enumerate(coordinates) if x % 2)

    def times(x: int, rows: list[int]) -> int:
        """Return the row ``x`` times a matrix: the sum of the rows at the bits of ``x``."""
        total = 0
        while x:
            total ^= rows[(x & -x).bit_length() - 1]
            x &= x - 1
        return total

    # The order's basis starts with 1, so the identity has the mask 1. Each step is the matrix,
    # modulo 2, of multiplication from the right by one generator.
    known = {1}
    steps = []
    progress = Progress("counting the units modulo 2")
    for u in units:
        if mask(order._coordinates(u)) in known:
            continue
        steps.append(list(map(mask, order._right_matrix(u))))
        cosets = [list(known)]
        for coset in cosets:
            for step in steps:
                if times(coset[0], step) not in known:
                    progress(len(known))
                    _require_few(len(known), "units modulo 2", _MAX_RESIDUES)
                    cosets.append([times(x, step) for x in coset])
                    known.update(cosets[-1])
    return ZZ(len(known))


class CliffordUnits:
    r"""
    The Clifford units of a stable order and of its completions.

    ``vectors`` is the lattice `L` of the vectors in the order. If ``order`` is ``None``, the order
    is `\ZZ[L]`, whose basis is then never written down.
    """

    def __init__(self, vectors: VectorLattice, order: Order | None = None) -> None:
        self.vectors = vectors
        # Only the larger primes need the order, and there are none if it is ``None``.
        self._order = cast(Order, order)
        # Find the index of Z[L] in the order, as a quotient of determinants. Z[L] has as basis the
        # products of distinct basis vectors other than 1, and each vector is a factor of half of
        # them.
        index = ZZ.one()
        if order is not None and vectors.rank > 1:
            index = ZZ(vectors.rows.det() ** (1 << vectors.rank - 2) / order._basis_matrix.det())
        #: The primes at which the vectors do not generate the order, so that `M_p` may exceed
        #: `M_p^0`.
        self.larger_primes = index.prime_divisors()
        #: The function from a prime `p` to the group `M_p / M_p^0`, with a cache.
        self._quotient = cache(lambda p: _LocalUnitQuotient(vectors, self._order, p))

    def index(self, p: Integer) -> Integer:
        """Return the index of `M_p^0` in `M_p`."""
        return self._quotient(p).index if p in self.larger_primes else ZZ.one()

    @cached_property
    def classes(self) -> list[Matrix]:
        """
        The permutations of `L^* / L` that come from a unit at every prime, with the identity first.

        Each is given by the residues of the images of the dual basis.
        """
        _require_few(prod(map(self.index, self.larger_primes)), "classes of local units")
        vectors = self.vectors
        identity = tuple(map(vectors.residue, vectors.dual_basis))
        found = [identity]
        for part in map(self._quotient, self.larger_primes):
            # By the Chinese remainder theorem, change each permutation at this prime alone.
            idempotent = int(crt(1, 0, part.modulus, vectors.exponent // part.modulus))
            found = [
                tuple(
                    vectors.residue([x + idempotent * (y - x) for x, y in zip(*rows)])
                    for rows in zip(old, new)
                )
                for old, new in product(found, part.classes)
            ]
        found.remove(identity)
        return [identity, *sorted(found)]

    @cached_property
    def _rotations(self) -> list[Matrix]:
        """For each pair `u, -u` of Clifford units of the order, its image of the dual basis."""
        # A rotation of L takes the dual basis to vectors of L^* that are as short.
        vectors = self.vectors
        bound = max(row[k] for k, row in enumerate(vectors.dual_gram))
        short = multiply(tuple(short_vectors(vectors.dual_gram, bound)), vectors.dual_basis)
        form = partial(apply, integer_rows(vectors.gram))

        # List the isometries that come from a unit at every prime.
        search = vectors.isometries(short, form, self.classes)
        isometries = list(islice(search, MAX_LISTED + 1))
        _require_few(len(isometries), "Clifford units")

        # Those that keep the orientation come from a unit of the order, and from its negative.
        determinant = matrix(vectors.dual_basis).det()
        return [images for images in isometries if matrix(ZZ, images).det() == determinant]

    def _simplest_first(self, rotations: Sequence[Matrix]) -> list[Scalar]:
        """Return a unit for each of some :attr:`_rotations`, those with the fewest terms first."""
        found: list[Scalar] = []
        progress = Progress("listing the Clifford units")
        for images in rotations:
            progress(len(found), len(rotations))
            # ``spinor`` gives a u of norm 1 that rotates the dual basis to these images.
            found.append(self.vectors.spinor(images))

        def simplicity(u: Scalar) -> tuple[object, ...]:
            terms = sorted(u._terms.items())
            return len(terms), [blade for blade, _ in terms], [-x for _, x in terms]

        return sorted(found, key=simplicity)

    @cached_property
    def units(self) -> tuple[Scalar, ...]:
        """The Clifford units of the order itself. Those with the fewest terms come first."""
        return tuple(x for u in self._simplest_first(self._rotations) for x in (u, -u))

    def generators(self) -> list[Scalar]:
        """Return Clifford units that generate all of them up to sign, the simplest first."""
        rotations = self._rotations
        if len(rotations) > _FEW_ROTATIONS:
            # In the coordinates of the dual basis, the rotations multiply as matrices.
            inverse = ~matrix(self.vectors.dual_basis)
            scaled = integer_rows(inverse * inverse.denominator())
            group = GroupListing(integer_rows(inverse**0), multiply)
            denominator = int(inverse.denominator())
            rotations = [
                x for x in rotations if group.add(divide(multiply(x, scaled), denominator))
            ]
        return self._simplest_first(rotations)

    def _smooth_count(self, power: Integer) -> Integer:
        r"""
        Return the size of the image of `M_p^0` in `\ZZ[L]` modulo ``power``, a power of `p`.
        """
        (p,) = power.prime_divisors()
        # The Clifford group is the spin group times the scalars. Modulo p, the scalars have the
        # density 1 - 1/p, and the spin group has vectors.density(p). By smoothness, each further
        # power of p multiplies the count by p^dimension.
        dimension = 1 + comb(self.vectors.rank, 2)
        return ZZ(power**dimension * (1 - 1 / p) * self.vectors.density(p))

    def residue_count(self, power: Integer) -> Integer:
        """Return the size of the image of `M_p` in the order modulo ``power``, a power of `p`."""
        (p,) = power.prime_divisors()
        smooth = self._smooth_count(power)
        if p not in self.larger_primes:
            return smooth
        if power == 2:
            return self._count_modulo_two
        # The exponential maps ``power`` times the lie_lattice onto the units that are 1 modulo
        # ``power``. So the order has more of those units than Z[L] has, by the p-part of the index
        # of one lie_lattice in the other. ``covolume`` is the determinant of that of Z[L]. Its
        # basis has the products of up to two distinct basis vectors other than 1, and each of those
        # vectors is a factor of rank - 1 of them.
        lie = lie_lattice(self._order)
        covolume = self.vectors.rows.det() ** (self.vectors.rank - 1)
        lie_index = covolume / lie.matrix_from_columns(lie.pivots()).det()
        return ZZ(smooth * self.index(p) / p ** lie_index.valuation(p))

    @cached_property
    def _count_modulo_two(self) -> Integer:
        """
        The size of the image of `M_2` in the order modulo 2.

        The exponential does not converge on twice the Lie lattice, so we list this group.
        """
        # Vectors, and the rotations 1 + v w of planes, should generate the image of M_2^0. We know
        # the size of that image in Z[L], and so can check it.
        algebra = self.vectors.algebra
        basis = self.vectors.basis
        residues = [algebra.sum(map(mul, z, basis)) for z in product((0, 1), repeat=len(basis))]
        planes = (1 + v * w.conjugate() for v, w in combinations_with_replacement(residues, 2))
        plain = [u for u in (*residues, *planes) if u.norm() % 2]
        ring = Order(algebra, generated_ring(algebra, basis))
        if _group_size_modulo_two(ring, plain) != self._smooth_count(ZZ(2)):
            raise UndecidedError("found too few of the Clifford units modulo 2")
        return _group_size_modulo_two(self._order, [*self._quotient(ZZ(2)).generators, *plain])

r"""
The Clifford units of a stable order `O`, and those of its completions: the groups `M_p`.

The vectors `L` generate a suborder `\ZZ[L]`. Its local units `M_p^0` form a smooth group, so they
are counted modulo `p`, and they are the rotations of `L_p` that fix every class of `L^* / L`.
Only where `p` divides the index of `\ZZ[L]` in `O` is `M_p` larger. There `M_p / M_p^0` is found
inside the finite group of the permutations that the isometries of `L_p` make of those classes:

1. The local mass of Conway and Sloane gives the order of that group. Random isometries are drawn
   until they generate a group of this order.
2. They move the lattices `u O_p`, taken up to scalars, and `M_p` is the stabilizer of `O_p`.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property
from itertools import combinations_with_replacement, islice, product
from operator import mul
from random import Random

from sage.all import (
    QQ,
    ZZ,
    Integer,
    Rational,
    RecursivelyEnumeratedSet,
    crt,
    libgap,
    matrix,
    pari,
    prod,
    vector,
)
from sage.quadratic_forms.genera.genus import LocalGenusSymbol

from ...linear.forms import vectors_up_to
from ...linear.lattices import integral_solutions
from ...linear.matrices import Matrix, Vector, integer_rows
from ...support.errors import TooLargeError, UndecidedError
from ...support.kinds import SageMatrix, Scalar
from ...support.progress import Progress
from ..orders.order import OrderBasis, generated_ring
from .lattices import LEFT, multiplication, part_on_blades
from .vectors import VectorLattice

#: The most units, classes or lattices that are listed.
MAX_LISTED = 500_000
_MAX_RESIDUES = 5_000_000
_MAX_DRAWS = 10_000


def _require_few(count: int, things: str, limit: int = MAX_LISTED) -> None:
    if count > limit:
        raise TooLargeError(f"the order has more {things} than the limit of {limit}")


def lie_lattice(order: OrderBasis) -> SageMatrix:
    """The Hermite basis of the elements of degree at most 2, the Lie algebra of the units."""
    size = order.matrix.nrows()
    blades = [blade for blade in range(size) if blade.bit_count() <= 2]
    return part_on_blades(order.matrix, blades) * matrix.identity(size).matrix_from_rows(blades)


class _LargerUnits:
    """`M_p / M_p^0`, at a prime that divides the index of the ring that the vectors generate."""

    def __init__(self, vectors: VectorLattice, order: OrderBasis, p: Integer) -> None:
        self._vectors, self._order, self._p = vectors, order, p
        self.modulus = int(p ** ZZ(vectors.exponent).valuation(p))
        self._frame = tuple(tuple(x % self.modulus for x in row) for row in vectors.frame)
        size, isometries = self._isometries()
        orbit, loops = self._orbit(isometries)
        self.index = size // orbit
        _require_few(self.index, f"classes of units at {p}")
        #: Units that generate the quotient, and what its elements make of the frame.
        self.generators: list[Scalar] = []
        self.classes = {self._frame}
        turns: list[Matrix] = []
        while len(self.classes) < self.index:
            u = next(loops)
            if self._moved(self._frame, turn := self._turn(u)) not in self.classes:
                self.generators.append(self._primitive(u)[0])
                turns.append(turn)
                self.classes = set(self._closure([self._frame], turns))

    def _turn(self, u: Scalar) -> Matrix:
        """The columns of the rotation of `L_p` modulo the exponent; none if it moves `L_p`."""
        rotation = self._vectors.rotation(u)
        if rotation.denominator() % self._p == 0:
            return ()
        return integer_rows([x % self.modulus for x in column] for column in rotation.columns())

    def _moved(self, rows: Matrix, turn: Matrix) -> Matrix:
        return tuple(
            tuple(sum(map(mul, x, column)) % self.modulus for column in turn) for x in rows
        )

    def _closure(self, starts: list[Matrix], turns: Sequence[Matrix]) -> list[Matrix]:
        reached = RecursivelyEnumeratedSet(starts, lambda x: [self._moved(x, t) for t in turns])
        found = list(islice(reached, MAX_LISTED + 1))
        _require_few(len(found), f"classes of vectors at {self._p}")
        return found

    def _candidates(self) -> Iterator[Scalar]:
        r"""Reflections, and rotations of planes, in the sublattices `L \cap p^s L^*`."""
        vectors, random = self._vectors, Random(0)
        identity = matrix.identity(QQ, vectors.rank)
        parts = [
            (power, integral_solutions(identity.stack(vectors.gram / power)) * vectors.rows)
            for power in ZZ(self.modulus).divisors()[1:]
        ]
        for _ in range(_MAX_DRAWS):
            power, basis = random.choice(parts)
            v, w = (
                vectors.algebra.vector(
                    vector([random.randrange(4 * self.modulus) for _ in basis]) * basis
                )
                for _ in range(2)
            )
            yield from filter(None, (v, power + v * w.conjugate()))

    def _isometries(self) -> tuple[Integer, list[Scalar]]:
        """The number of permutations that the isometries of `L_p` make, and generators."""
        vectors, p = self._vectors, self._p
        valuation = vectors.gram.det().valuation(p)
        mass = LocalGenusSymbol(vectors.gram, p).mass() * (2 ** (vectors.rank + 1) if p == 2 else 2)
        square = p ** (valuation * (vectors.rank - 1)) / QQ(mass**2) / vectors.density(p) ** 2
        size, reached = ZZ(square).sqrt(extend=False), ZZ.one()
        found: dict[Matrix, Scalar] = {}
        progress, candidates = Progress(f"finding the isometries at {p}"), self._candidates()
        while reached != size:
            progress(reached, size)
            if (u := next(candidates, None)) is None:
                raise UndecidedError(f"found {reached} of the {size} classes of isometries at {p}")
            if not (turn := self._turn(u)) or turn in found:
                continue
            turns = [*found, turn]
            points = self._closure([(x,) for x in set(self._frame)], turns)
            number = {x: k for k, x in enumerate(points, 1)}
            images = [libgap.PermList([number[self._moved(x, t)] for x in points]) for t in turns]
            if (larger := ZZ(libgap.Group(images).Size())) > reached:
                found[turn], reached = u, larger
        return size, list(found.values())

    def _primitive(self, u: Scalar) -> tuple[Scalar, str]:
        """The multiple of ``u`` that is primitive in the order, and a name for `u O_p`."""
        order = self._order
        coordinates = order.coordinates(u)
        u = u / QQ(pari(list(coordinates)).content())
        ideal = matrix(ZZ, order.in_basis(multiplication(u, LEFT)))
        return u, str(pari(ideal.transpose()).mathnfmodid(self._p ** u.norm().valuation(self._p)))

    def _orbit(self, isometries: Sequence[Scalar]) -> tuple[int, Iterator[Scalar]]:
        """The number of images of `O_p`, and Schreier's generators of its stabilizer."""
        one, name = self._primitive(self._vectors.algebra.one())
        pending, known, loops = [one], {name: one}, []
        progress = Progress(f"finding the units at {self._p}")
        for done, u in enumerate(pending):
            progress(done, len(pending))
            _require_few(len(pending), f"images at {self._p}")
            for g in isometries:
                image, name = self._primitive(g * u)
                if name in known:
                    loops.append((known[name], image))
                else:
                    known[name] = image
                    pending.append(image)
        return len(pending), (first.conjugate() * second for first, second in loops)


def _order_modulo_two(order: OrderBasis, units: Iterable[Scalar]) -> Integer:
    """That of the group which units generate, by Dimino's method. A residue is a bit mask."""

    def mask(coordinates: Iterable[Rational]) -> int:
        return sum(1 << k for k, x in enumerate(coordinates) if x % 2)

    def times(x: int, rows: list[int]) -> int:
        total = 0
        while x:
            total ^= rows[(x & -x).bit_length() - 1]
            x &= x - 1
        return total

    known, steps, progress = {1}, [], Progress("counting the units modulo 2")
    for u in units:
        if mask(order.coordinates(u)) in known:
            continue
        steps.append(list(map(mask, order.right_matrix(u))))
        cosets = [list(known)]
        for coset, step in ((coset, step) for coset in cosets for step in steps):
            if times(coset[0], step) not in known:
                progress(len(known))
                _require_few(len(known), "units modulo 2", _MAX_RESIDUES)
                cosets.append([times(x, step) for x in coset])
                known.update(cosets[-1])
    return ZZ(len(known))


class CliffordUnits:
    r"""Without ``order``, those of `\ZZ[L]`, whose basis is then never written down."""

    def __init__(self, vectors: VectorLattice, order: OrderBasis | None = None) -> None:
        self.vectors, self._order = vectors, order
        index = ZZ.one()
        if order is not None and vectors.rank > 1:
            index = ZZ(vectors.rows.det() ** (1 << vectors.rank - 2) / order.matrix.det())
        #: Where the vectors do not generate the order.
        self.larger_primes = index.prime_divisors()
        self._larger = cache(lambda p: _LargerUnits(vectors, self._basis(), p))

    def _basis(self) -> OrderBasis:
        assert self._order is not None
        return self._order

    def index(self, p: Integer) -> Integer:
        """`[M_p : M_p^0]`."""
        return self._larger(p).index if p in self.larger_primes else ZZ.one()

    @cached_property
    def classes(self) -> list[Matrix]:
        """The residues of the frame under each permutation of `L^* / L` by local units."""
        _require_few(prod(map(self.index, self.larger_primes)), "classes of local units")
        vectors = self.vectors
        found = [tuple(map(vectors.residue, vectors.frame))]
        for part in map(self._larger, self.larger_primes):
            share = int(crt(1, 0, part.modulus, vectors.exponent // part.modulus))
            found = [
                tuple(
                    vectors.residue([x + share * (y - x) for x, y in zip(*rows)])
                    for rows in zip(old, new)
                )
                for old, new in product(found, part.classes)
            ]
        return [found.pop(found.index(tuple(map(vectors.residue, vectors.frame)))), *sorted(found)]

    @cached_property
    def units(self) -> tuple[Scalar, ...]:
        """The Clifford units of the order itself, the simplest first."""
        vectors = self.vectors
        bound = max(row[k] for k, row in enumerate(vectors.frame_gram))
        short = matrix(ZZ, vectors_up_to(vectors.frame_gram, bound)) * matrix(vectors.frame)
        gram, progress = integer_rows(vectors.gram), Progress("listing the Clifford units")

        def form(x: Vector) -> Vector:
            return tuple(sum(map(mul, row, x)) for row in gram)

        copies = vectors.frames(integer_rows(short), form, self.classes)
        frames = list(islice(copies, MAX_LISTED + 1))
        _require_few(len(frames), "Clifford units")
        found, sign = [], matrix(vectors.frame).det()
        for done, images in enumerate(frames):
            progress(done, len(frames))
            if matrix(ZZ, images).det() == sign:
                found.append(vectors.spinor(images))

        def simplicity(u: Scalar) -> tuple[object, ...]:
            terms = sorted(u._terms.items())
            return len(terms), [blade for blade, _ in terms], [-x for _, x in terms]

        return tuple(x for u in sorted(found, key=simplicity) for x in (u, -u))

    def _smooth_count(self, power: Integer) -> Integer:
        r"""The order of the image of `M_p^0` in `\ZZ[L]` modulo a power of `p`."""
        vectors, (p,) = self.vectors, power.prime_divisors()
        dimension = 1 + vectors.rank * (vectors.rank - 1) // 2
        return ZZ(power**dimension * (1 - 1 / p) * vectors.density(p))

    def residue_count(self, power: Integer) -> Integer:
        """The order of the image of `M_p` in the order modulo a power of `p`."""
        vectors, (p,), smooth = self.vectors, power.prime_divisors(), self._smooth_count(power)
        if p not in self.larger_primes:
            return smooth
        if power == 2:
            return self._count_modulo_two
        # The exponential maps the multiples of the Lie lattice onto the units that are 1.
        lie = lie_lattice(self._basis())
        gain = (
            vectors.rows.det() ** (vectors.rank - 1) / lie.matrix_from_columns(lie.pivots()).det()
        )
        return ZZ(smooth * self.index(p) / p ** gain.valuation(p))

    @cached_property
    def _count_modulo_two(self) -> Integer:
        """Vectors and the rotations `1 + v w` of planes generate `M_2^0`, as its order shows."""
        algebra, basis = self.vectors.algebra, self.vectors.basis
        residues = [algebra.sum(map(mul, z, basis)) for z in product((0, 1), repeat=len(basis))]
        planes = (1 + v * w.conjugate() for v, w in combinations_with_replacement(residues, 2))
        plain = [u for u in (*residues, *planes) if u.norm() % 2]
        ring = OrderBasis(algebra, generated_ring(algebra, basis))
        if _order_modulo_two(ring, plain) != self._smooth_count(ZZ(2)):
            raise UndecidedError("found too few of the Clifford units modulo 2")
        return _order_modulo_two(self._basis(), [*self._larger(ZZ(2)).generators, *plain])

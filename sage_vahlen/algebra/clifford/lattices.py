r"""
Lattices of Clifford numbers, as matrices of coefficients, and the orders among them.

An order is *stable* if both `x \mapsto x'` and `x \mapsto x^*` keep it. A maximal stable order is
the intersection of the four images of any maximal order that contains it. So it is enough to find
the maximal orders over a given order `O`, one prime `p` at a time.

An order is maximal at `p` once it is the left and the right order of all its maximal ideals over
`p`. If `M` is one, the others are the left orders of the lattices `J = O J M`. A chain of maximal
such sublattices leads from `M` to a multiple of any of them, so a walk finds all. GAP's MeatAxe
gives the maximal sublattices.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import reduce
from itertools import product
from random import Random

from sage.all import GF, QQ, ZZ, Integer, libgap, matrix, vector
from sage.libs.gap.util import GAPError

from ...linear.lattices import hermite_basis, integral_solutions, intersect_lattices
from ...linear.matrices import integer_rows
from ...support.errors import UndecidedError
from ...support.kinds import Algebra, SageMatrix, Scalar
from ...support.progress import Progress
from ..scalars import from_rational_coordinates, rational_coordinates
from .element import blades_of, to_array

LEFT, RIGHT = True, False
_MAX_TRIALS = 10


def multiplication(x: Scalar, from_left: bool) -> SageMatrix:
    """Multiplication by a rational Clifford number, on rows of coefficients."""
    blades, (numbers, denominator) = blades_of(x.parent()), to_array(x)
    entries = blades.multiplication(numbers, from_left).ravel().tolist()
    return matrix(ZZ, blades.size, entries) / (denominator * blades.denominator)


def involution(algebra: Algebra, name: str) -> SageMatrix:
    images = (getattr(blade, name)() for blade in algebra.basis())
    return matrix.diagonal(QQ, [sum(x.monomial_coefficients().values()) for x in images])


def trace_form(algebra: Algebra, lattice: SageMatrix) -> SageMatrix:
    """The traces of the products of a basis, in the regular representation."""
    squares = matrix.diagonal(QQ, [(blade * blade).real_part() for blade in algebra.basis()])
    return algebra.dimension() * lattice * squares * lattice.transpose()


def generated_order(algebra: Algebra, generators: Sequence[Scalar]) -> SageMatrix:
    """The Hermite basis of the ring that some numbers generate, if that is an order."""
    steps = [multiplication(x, RIGHT) for x in generators]
    basis, known = (
        hermite_basis([rational_coordinates(x) for x in (algebra.one(), *generators)]),
        None,
    )
    # A ring with integer traces consists of integral elements, so it stops growing.
    while basis != known:
        if trace_form(algebra, basis).denominator() != 1:
            raise ValueError("the elements generate no order: a product of them is not integral")
        known = basis
        for step in steps:
            basis = hermite_basis(basis.stack(basis * step))
    if not basis.is_square():
        raise ValueError(
            f"the elements generate no order: they span a ring of rank {basis.nrows()}, "
            f"not {basis.ncols()}"
        )
    return basis


def part_on_blades(lattice: SageMatrix, blades: Sequence[int]) -> SageMatrix:
    """The Hermite basis, on some blades, of the elements that have no others."""
    return integral_solutions(lattice.inverse().matrix_from_rows(blades).transpose())


class _AtPrime:
    """Orders and their ideals over ``p``. A few random generators stand for a whole basis."""

    def __init__(self, algebra: Algebra, p: Integer) -> None:
        self._algebra, self._p, self._random = algebra, p, Random(0)

    def _reduced(self, rows: SageMatrix) -> SageMatrix:
        return rows.change_ring(ZZ).change_ring(GF(self._p))

    def _draws(self, lattice: SageMatrix) -> Iterator[Scalar]:
        while True:
            row = vector([self._random.randrange(self._p) for _ in range(lattice.nrows())])
            yield from_rational_coordinates(self._algebra, row * lattice)

    def _preimage(self, residues: SageMatrix, lattice: SageMatrix) -> SageMatrix:
        """The sublattice over a subspace, which is in echelon form."""
        rows = self._p * matrix.identity(lattice.nrows())
        for pivot, row in zip(residues.pivots(), residues.lift()):
            rows[pivot] = row
        return rows * lattice

    def ring_generators(self, order: SageMatrix) -> list[Scalar]:
        """They generate the order modulo ``p``."""
        back, draws, found, steps = order.inverse(), self._draws(order), [], []
        span = self._reduced(back[:1])
        while not span.is_square():
            found.append(next(draws))
            steps.append(self._reduced(order * multiplication(found[-1], RIGHT) * back))
            known = 0
            while span.nrows() > known:
                known = span.nrows()
                span = reduce(lambda a, b: a.stack(b), (span * step for step in steps), span)
                span = span.echelon_form()[: span.rank()]
        return found

    def _minimal_submodules(self, actions: list[SageMatrix]) -> list[SageMatrix]:
        field, choice, mixed = libgap.GF(self._p), self._random.choice, [actions[0] ** 0]
        for _ in range(_MAX_TRIALS):
            # GAP multiplies generators at random, and gives up if the products die out.
            for _ in range(4):
                x = choice(mixed)
                for _ in range(20):
                    x = x * choice(actions + mixed) + choice(actions + mixed)
                mixed.append(x)
            residues = libgap([integer_rows(m.lift()) for m in actions + mixed]) * field.One()
            with suppress(GAPError):
                module = libgap.GModuleByMats(residues, field)
                return [
                    self._reduced(matrix([[ZZ(x.Int()) for x in row] for row in basis]))
                    for basis in libgap.eval("MTX.BasesMinimalSubmodules")(module)
                ]
        raise UndecidedError(f"GAP's MeatAxe cannot split the order modulo {self._p}")

    def maximal_ideals(self, left: Sequence[Scalar], order: SageMatrix) -> list[SageMatrix]:
        """The largest right ideals of an order that some of its elements keep from the left."""
        back = order.inverse()
        actions = [multiplication(x, LEFT) for x in left]
        actions += [multiplication(x, RIGHT) for x in self.ring_generators(order)]
        # They are dual to minimal submodules. GAP's own duality needs invertible matrices.
        dual = self._minimal_submodules([self._reduced(order * m * back).T for m in actions])
        return [self._preimage(rows.right_kernel_matrix().echelon_form(), order) for rows in dual]

    def multipliers(self, ideal: SageMatrix, order: SageMatrix, from_left: bool) -> SageMatrix:
        """The left order of a right ideal, or the right order of a left one."""
        back, draws = ideal.inverse(), self._draws(ideal)
        span = conditions = self._reduced(ideal[:0])
        while span.rank() < ideal.nrows():
            x = next(draws)
            span = span.stack(self._reduced(order * multiplication(x, from_left) * back))
            products = self._reduced(ideal * multiplication(x, not from_left) * back)
            conditions = conditions.stack(products.transpose())
        # A multiplier times p lies in the ideal, because p does.
        kernel = conditions.right_kernel_matrix().echelon_form()
        return hermite_basis(self._preimage(kernel, ideal) / self._p)

    def maximal_order(self, order: SageMatrix) -> SageMatrix:
        progress = Progress(f"enlarging an order at {self._p}")
        while True:
            progress()
            cases = product(self.maximal_ideals(self.ring_generators(order), order), (LEFT, RIGHT))
            found = (self.multipliers(ideal, order, side) for ideal, side in cases)
            if (larger := next((m for m in found if m != order), None)) is None:
                return order
            order = larger


def _stable_at(algebra: Algebra, order: SageMatrix, p: Integer) -> list[SageMatrix]:
    """The maximal ones among the stable orders in which ``order`` has a power of ``p`` as index."""
    local = _AtPrime(algebra, p)
    maximal, generators = [local.maximal_order(order)], local.ring_generators(order)
    known, progress = set(maximal), Progress(f"listing the maximal orders at {p}")
    for done, m in enumerate(maximal):
        progress(done, len(maximal))
        for ideal in local.maximal_ideals(generators, m):
            if (neighbour := local.multipliers(ideal, m, LEFT)) not in known:
                known.add(neighbour)
                maximal.append(neighbour)
    for name in ("prime", "star"):
        signs = involution(algebra, name)
        known = {intersect_lattices(m, m * signs) for m in known}
    kept: list[tuple[SageMatrix, SageMatrix]] = []
    for m in sorted(known, key=lambda m: m.det()):
        if all((m * back).denominator() != 1 for _, back in kept):
            kept.append((m, m.inverse()))
    return [m for m, _ in kept]


def maximal_stable_over(algebra: Algebra, order: SageMatrix) -> Iterable[SageMatrix]:
    """The maximal stable orders that contain a stable one."""
    primes = ZZ(trace_form(algebra, order).det()).prime_divisors()
    for parts in product(*(_stable_at(algebra, order, p) for p in primes)):
        yield reduce(lambda total, part: hermite_basis(total.stack(part)), parts, order)

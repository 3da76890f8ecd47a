r"""
Lattices of Clifford numbers, and the maximal stable orders among them.

The algebra has anticommuting generators `i_h`, and a basis of *blades*, the products of distinct
generators. The automorphism `x \mapsto x'` (``prime``) negates every generator, and the
anti-automorphism `x \mapsto x^*` (``star``) reverses every product of generators.

An *order* is a subring that is a lattice of full rank. The *Hermite basis* of a lattice is its one
basis in (lower triangular) Hermite normal form, as the rows of a matrix. The *left order* of a
lattice `J` consists of the `x` with `x J \subseteq J`, and the *right order* of those with
`J x \subseteq J`. An ideal is *over* `p` if it contains `p`.

A lattice is stored as a matrix whose rows are the coefficients of a basis. ``CliffordOrder`` calls
this module for its method ``maximal_stable_orders``.

An order is *stable* if both `x \mapsto x'` and `x \mapsto x^*` map it to itself. A maximal stable
order is the intersection `M \cap M' \cap M^* \cap M'^*`, for any maximal order `M` that contains
it. So it is enough to find the maximal orders that contain a given order `O`, one prime `p` at a
time.

An order is maximal at `p` once it is the left and the right order of all its maximal ideals over
`p`. If `M` is one maximal order that contains `O`, the others are the left orders of the lattices
`J` with `O J M = J`. A multiple of `J` is reached from `M` by a chain of such lattices, each
maximal in the one before. The *neighbours* of `M` are the left orders of the maximal such lattices
in `M`, so a walk from neighbour to neighbour finds all the orders. The lattices come from GAP's
MeatAxe, which finds the invariant subspaces of matrices over a finite field.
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

#: The value of the argument ``from_left`` for an element that multiplies from the left.
LEFT = True
#: Its value for an element that multiplies from the right.
RIGHT = False
#: How often GAP's MeatAxe is tried on one module, with more generators each time. After that,
#: ``UndecidedError`` is raised.
_MAX_TRIALS = 10


def multiplication(x: Scalar, from_left: bool) -> SageMatrix:
    r"""
    Return the matrix of `y \mapsto x y` if ``from_left`` is true, and else of `y \mapsto y x`.

    ``x`` is a rational Clifford number, and the matrix acts on rows of coefficients.
    """
    blades = blades_of(x.parent())
    numbers, denominator = to_array(x)
    # x is numbers / denominator. ``blades`` is the multiplication table. To stay in the integers,
    # it scales its result by blades.denominator, a common denominator of the blades' squares.
    entries = blades.multiplication(numbers, from_left).ravel().tolist()
    return matrix(ZZ, blades.size, entries) / (denominator * blades.denominator)


def involution(algebra: Algebra, name: str) -> SageMatrix:
    """Return the diagonal matrix of the involution ``name``, which is ``"prime"`` or ``"star"``."""
    # Each blade goes to itself or its negative, so the sum of the coefficients is that sign.
    images = (getattr(blade, name)() for blade in algebra.basis())
    return matrix.diagonal(QQ, [sum(x.monomial_coefficients().values()) for x in images])


def trace_form(algebra: Algebra, lattice: SageMatrix) -> SageMatrix:
    r"""
    Return the Gram matrix of `\mathrm{Tr}(x y)` on a lattice, for the regular representation.
    """
    # The trace is the dimension times the coefficient of 1, which is 0 for two different blades.
    squares = matrix.diagonal(QQ, [(blade * blade).real_part() for blade in algebra.basis()])
    return algebra.dimension() * lattice * squares * lattice.transpose()


def generated_order(algebra: Algebra, generators: Sequence[Scalar]) -> SageMatrix:
    """
    Return the Hermite basis of the order that some numbers generate, or raise ``ValueError``.

    ``ring_closure`` does the same in any algebra, but multiplies all pairs of basis elements. Here
    the rank reaches hundreds, so we multiply the whole basis by each generator as a matrix.
    """
    steps = [multiplication(x, RIGHT) for x in generators]
    basis = hermite_basis([rational_coordinates(x) for x in (algebra.one(), *generators)])
    known = None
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
    """
    Return the Hermite basis of the elements of a lattice that lie in the span of some blades.

    ``blades`` are positions in the basis of the algebra, and the result has one column for each.
    """
    # A combination of these blades lies in the lattice if its coordinates in the lattice's basis
    # are integers. Each coordinate is one condition for integral_solutions.
    return integral_solutions(lattice.inverse().matrix_from_rows(blades).transpose())


class _AtPrime:
    """
    The computations with orders and their ideals that take place modulo one prime ``p``.

    An order may have rank 512, so a few random elements that generate it as a ring, or that
    generate an ideal, stand in for a whole basis.
    """

    def __init__(self, algebra: Algebra, p: Integer) -> None:
        self._algebra = algebra
        self._p = p
        self._random = Random(0)

    def _reduced(self, rows: SageMatrix) -> SageMatrix:
        """Return the reduction modulo ``p`` of a matrix whose entries are integers."""
        return rows.change_ring(ZZ).change_ring(GF(self._p))

    def _random_elements(self, lattice: SageMatrix) -> Iterator[Scalar]:
        """Yield random elements of ``lattice`` without end, with coordinates from 0 to `p - 1`."""
        while True:
            row = vector([self._random.randrange(self._p) for _ in range(lattice.nrows())])
            yield from_rational_coordinates(self._algebra, row * lattice)

    def _preimage(self, residues: SageMatrix, lattice: SageMatrix) -> SageMatrix:
        """
        Return a basis of the elements of ``lattice`` whose coordinates modulo ``p`` lie in the span
        of ``residues``, a matrix in echelon form.
        """
        rows = self._p * matrix.identity(lattice.nrows())
        for pivot, row in zip(residues.pivots(), residues.lift()):
            rows[pivot] = row
        return rows * lattice

    def ring_generators(self, order: SageMatrix) -> list[Scalar]:
        """Return a few elements that generate ``order`` modulo ``p`` as a ring."""
        to_order = order.inverse()
        elements = self._random_elements(order)
        found = []
        steps = []
        # The subring that is generated so far, modulo p. It starts as the multiples of 1.
        span = self._reduced(to_order[:1])
        while not span.is_square():
            found.append(next(elements))
            steps.append(self._reduced(order * multiplication(found[-1], RIGHT) * to_order))
            known = 0
            while span.nrows() > known:
                known = span.nrows()
                for image in [span * step for step in steps]:
                    span = span.stack(image)
                span = span.echelon_form()[: span.rank()]
        return found

    def _minimal_submodules(self, actions: list[SageMatrix]) -> list[SageMatrix]:
        """
        Return a basis of each minimal non-zero subspace of rows that all the matrices ``actions``,
        which are over `F_p`, map into itself.
        """
        field = libgap.GF(self._p)
        choice = self._random.choice
        mixed = [actions[0] ** 0]
        for _ in range(_MAX_TRIALS):
            # GAP multiplies generators at random, and gives up if the products are soon zero. So we
            # add random polynomials in the matrices, which keep the same subspaces. Neither their
            # number, 4, nor their length, 20, affects which subspaces are found.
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
        r"""
        Return the maximal ones among the proper right ideals `J` of ``order`` that contain ``p``
        and have `x J \subseteq J` for each `x` in ``left``.

        If ``left`` generates the order itself, these are its maximal two-sided ideals over ``p``.
        """
        back = order.inverse()
        actions = [multiplication(x, LEFT) for x in left]
        actions += [multiplication(x, RIGHT) for x in self.ring_generators(order)]
        # A maximal invariant subspace is the annihilator of a minimal one of the transposed
        # matrices. We transpose them here, since GAP's own dual module needs invertible matrices.
        dual = self._minimal_submodules([self._reduced(order * m * back).T for m in actions])
        return [self._preimage(rows.right_kernel_matrix().echelon_form(), order) for rows in dual]

    def multipliers(self, ideal: SageMatrix, order: SageMatrix, from_left: bool) -> SageMatrix:
        """
        Return the left order of a right ideal of ``order`` if ``from_left`` is true, and else the
        right order of a left ideal. The ideal must contain ``p``.
        """
        to_ideal = ideal.inverse()
        elements = self._random_elements(ideal)
        # The ideal contains p, so an element of the left or right order is y/p for some y in the
        # ideal. Draw elements x until they generate the ideal. Each gives the condition that y x,
        # or x y, lies in p times the ideal.
        span = conditions = self._reduced(ideal[:0])
        while span.rank() < ideal.nrows():
            x = next(elements)
            span = span.stack(self._reduced(order * multiplication(x, from_left) * to_ideal))
            products = self._reduced(ideal * multiplication(x, not from_left) * to_ideal)
            conditions = conditions.stack(products.transpose())
        kernel = conditions.right_kernel_matrix().echelon_form()
        return hermite_basis(self._preimage(kernel, ideal) / self._p)

    def maximal_order(self, order: SageMatrix) -> SageMatrix:
        """
        Return an order that contains ``order``, is maximal at ``p``, and is the same elsewhere.
        """
        # This ends, since each larger order has a smaller discriminant, which is an integer.
        progress = Progress(f"enlarging an order at {self._p}")
        while True:
            progress()
            ideals = self.maximal_ideals(self.ring_generators(order), order)
            for ideal, side in product(ideals, (LEFT, RIGHT)):
                larger = self.multipliers(ideal, order, side)
                if larger != order:
                    order = larger
                    break
            else:
                return order


def _stable_at(algebra: Algebra, order: SageMatrix, p: Integer) -> list[SageMatrix]:
    """
    Return the maximal ones among the stable orders that contain ``order`` with a power of ``p`` as
    index.
    """
    # Walk from one maximal order to its neighbours, to find all those that contain the order.
    local = _AtPrime(algebra, p)
    maximal = [local.maximal_order(order)]
    generators = local.ring_generators(order)
    known = set(maximal)
    progress = Progress(f"listing the maximal orders at {p}")
    for done, m in enumerate(maximal):
        progress(done, len(maximal))
        for ideal in local.maximal_ideals(generators, m):
            if (neighbour := local.multipliers(ideal, m, LEFT)) not in known:
                known.add(neighbour)
                maximal.append(neighbour)

    # Replace each by its largest stable suborder.
    for name in ("prime", "star"):
        signs = involution(algebra, name)
        known = {intersect_lattices(m, m * signs) for m in known}

    # Going from large orders to small ones, keep each that lies in none of those kept before.
    inverses: dict[SageMatrix, SageMatrix] = {}
    for m in sorted(known, key=lambda m: m.det()):
        # A lattice lies in another if its coordinates in the other's basis are integers.
        if all((m * inverse).denominator() != 1 for inverse in inverses.values()):
            inverses[m] = m.inverse()
    return list(inverses)


def maximal_stable_over(algebra: Algebra, order: SageMatrix) -> Iterable[SageMatrix]:
    """Yield the Hermite basis of each maximal stable order that contains the stable ``order``."""
    # The order can grow only at the primes of its discriminant. The choices at different primes are
    # independent, and the sum of the chosen orders has them all.
    primes = ZZ(trace_form(algebra, order).det()).prime_divisors()
    for parts in product(*(_stable_at(algebra, order, p) for p in primes)):
        yield reduce(lambda total, part: hermite_basis(total.stack(part)), parts, order)

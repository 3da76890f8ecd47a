r"""Hecke operators in dimension 5. At a good prime the algebra is `M_4`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import reduce
from itertools import islice
from random import Random

from sage.all import GF, ZZ, Integer, Primes, gaussian_binomial, matrix, prime_range, prod

from ..algebra import matrices
from ..algebra.matrices import Entries
from ..algebra.orders.order import Order, basis_of
from ..algebra.quaternion.local_invariants import algebra_discriminant
from ..algebra.quaternion.order import norm_gram
from ..groups.discrete import GAMMA0, DiscreteGroup
from ..homology.representation import PolynomialAction
from ..homology.resolution import LazyElement
from ..linear.lattices import integral_solutions
from ..subgroups.levels import read_level
from ..support.errors import UndecidedError
from ..support.exact import integer
from ..support.kinds import Given, Scalar
from .level import LevelFamily, require_few_cosets
from .norm_search import matrix_of_norm, quaternions_of_norm
from .space import Degeneracy, NoOperatorError, Prime

#: Times `p^2`, how many products are tried for a two-sided ideal before it is left undecided.
_TRIES = 30


def two_sided_ideal(order: Order, norm: Integer) -> list[Scalar]:
    """A basis of the ideal over some ramified primes, in a maximal order."""
    basis = basis_of(order)
    forms = (norm_gram(basis.elements) / norm).stack(matrix.identity(4))
    return list(map(basis.combination, integral_solutions(forms)))


class DefiniteFamily(LevelFamily):
    def __init__(self, group: DiscreteGroup) -> None:
        super().__init__(group)
        order = self.base.order()
        assert order is not None
        self._order, self._discriminant = order, order.discriminant()
        self._ramified = algebra_discriminant(*self.model.algebra.invariants())
        self.has_arbitrary_operators = not (self.knows_level and self.is_order)
        self.default_bound = int(next(islice(filter(self._is_good, Primes()), 1, None)))

    def _is_good(self, p: Integer) -> bool:
        return bool(self._discriminant % p) and self.is_prime_to_level([p])

    def weight(self, weight: int) -> PolynomialAction | None:
        if weight != 2:
            raise NotImplementedError("in dimension 5 the Hecke operators are those of weight 2")
        return None

    def move(self, entries: Entries) -> LazyElement:
        # The model's matrix is that of the inverse, which the norm makes integral.
        norm, element = matrices.reduced_norm(entries), self.ambient._make(entries)
        return LazyElement(self.model.matrix(tuple(x / norm for x in entries)), lambda: element)

    def factor(self, n: Given, kind: int) -> list[tuple[Prime, int]]:
        number = integer(
            n.gen() if hasattr(n, "is_principal") else n, "the index of the operator", least=1
        )
        if kind > 3:
            raise ValueError(f"the kind must be 1, 2 or 3, not {kind}")
        found = []
        for p, e in number.factor():
            if e > 1 or not self._is_good(p):
                cause = (
                    "is no product of distinct primes"
                    if e > 1
                    else "meets the level or the discriminant"
                )
                raise NoOperatorError(
                    f"{number} {cause}; see atkin_lehner_matrix and double_coset_matrix"
                )
            require_few_cosets(degree := int(gaussian_binomial(4, kind, p)))
            found.append((Prime(p, int(p), degree, True, kind), 1))
        return found

    def good_primes(self, bound: int) -> Iterator[Integer]:
        return filter(self._is_good, prime_range(bound + 1))

    def _of_norm(self, norm: Integer) -> Entries:
        return self.outward(matrix_of_norm(self._order, norm))

    def element(self, prime: Prime) -> Entries:
        p = ZZ(prime.generator)
        beta = self.diagonal(p) if prime.kind == 2 else self._of_norm(p)
        if prime.kind == 3:
            beta = tuple(p * x for x in matrices.invert(beta))
        return self.first(self.fitting(beta), p)

    def central_element(self, prime: Prime) -> Entries:
        return self.first(self.fitting(self.arithmetic.read(prime.generator)), prime.generator)

    def _level_norm(self) -> Integer:
        """The square root of the index of the level in the order."""
        return ZZ(self.level.ideal[:4, :4].det()).isqrt() if self.level else self.exponent() ** 2

    def _two_sided(self, p: Integer) -> Entries:
        """A generator of the matrices over the two-sided ideal at a prime of the discriminant."""
        basis, norm = basis_of(self._order), p ** self._discriminant.valuation(p)
        ideal = ~basis.matrix_of(two_sided_ideal(self._order, norm))

        def is_in_ideal(entries: Iterable[Scalar]) -> bool:
            return bool((basis.matrix_of(entries) * ideal).denominator() == 1)

        for x in quaternions_of_norm(self._order, norm):
            if is_in_ideal([x]):
                return self.outward((x, 0 * x, 0 * x, x))
        # The ideal is not principal, but the matrices over it are.
        beta, read, random = matrix_of_norm(self._order, norm), self.base.arithmetic.read, Random(0)
        for _ in range(_TRIES * p**2):
            b, c = (basis.combination([random.randrange(p) for _ in range(4)]) for _ in "bc")
            factors = (beta, (1, b, c, 1 + c * b), beta)
            if is_in_ideal(product := reduce(matrices.multiply, map(read, factors))):
                return self.outward(product)
        raise UndecidedError(
            f"the involution at {p} is undecided: a random search found no generator of the "
            "matrices over the two-sided ideal"
        )

    def atkin_lehner(self, divisor: Given) -> tuple[Entries, Entries]:
        self.require_order()
        level = self._level_norm()
        if divisor is None:
            divisor = self._discriminant if level == 1 else level
        elif divisor not in ZZ:
            divisor = ZZ(read_level(self._order, divisor)[0].det())
        # The divisor names primes. The level gives their powers.
        primes = integer(divisor, "the divisor", least=1).prime_divisors()
        if any((level * self._discriminant) % p for p in primes):
            raise NoOperatorError(f"{divisor} has a prime outside the level and the discriminant")
        norm = ZZ(prod(p ** level.valuation(p) for p in primes))
        root = norm.squarefree_part()
        factors = [self.diagonal((norm // root).isqrt()), self._of_norm(root)]
        factors += [self._two_sided(p) for p in primes if level % p]
        beta = reduce(matrices.multiply, factors)
        return self.normaliser(beta, divisor), self.arithmetic.read(norm)

    def _positions(self, lower: DiscreteGroup, p: Integer) -> Iterator[Entries]:
        """One divisor of a split prime from each double coset: its lower row has its own rank."""
        fits, basis = DefiniteFamily(lower), basis_of(self._order)
        reps = [g.entries() for g in self.group.coset_representatives() if g in lower]
        for kind in (1, 2, 3):
            beta, found = fits.element(Prime(p, int(p), 0, True, kind)), dict[int, Entries]()
            for x in (matrices.multiply(g, beta) for g in reps):
                rows = basis.matrix_of(y * b for y in x[2:] for b in basis.elements)
                found.setdefault(rows.change_ring(GF(p)).rank(), x)
            yield from found.values()

    def degeneracies(self) -> Iterator[Degeneracy]:
        given, norm = self.required_level(), self._level_norm()
        ramified = norm.gcd(self._ramified)
        split = (norm // ramified).isqrt()
        if (
            self._discriminant != self._ramified
            or not (split * self._ramified).is_squarefree()
            or (given and given.kind != GAMMA0)
        ):
            raise NotImplementedError(
                "in dimension 5, new forms are defined for a maximal order and gamma0 of a product "
                "of distinct primes"
            )
        for p in norm.prime_divisors():
            scale, rest = (split, ramified // p) if split % p else (split // p, ramified)
            lower = self.of_level([scale * x for x in two_sided_ideal(self._order, rest)])
            elements = [self.arithmetic.read(1), *(() if split % p else self._positions(lower, p))]
            yield Degeneracy(lower, elements, self.atkin_lehner(p)[0])

r"""
The elements that give the Hecke operators in dimension 5.

The group consists of 2 x 2 matrices over an order `O` in a definite quaternion algebra over `\QQ`.
At a good prime `p` we have `M_2(O) \otimes \ZZ_p = M_4(\ZZ_p)`. So there are three operators, for
the matrices with one, two or three elementary divisors `p` and the others 1. That number is the
*kind* of the operator.
A level is a two-sided ideal of `O`: an integer, times powers of the ideals over ramified primes.

The terms are those of ``pair.py``, whose ``HeckePair`` describes the methods that have no docstring
here. An element is the tuple of its four entries. The *index* of `T_n` is `n`. A prime is *good* if
it divides neither the level nor the discriminant of `O`, and *split* if the algebra is not ramified
there. An element *agrees with the level* if it lies in the order that defines `\Gamma_0`, or for
`\Gamma_1` is congruent to `(1, *; 0, *)`. The group may be a conjugate of the one that the formulas
are written for, and ``from_standard`` conjugates an element accordingly.

``factory.py`` makes a :class:`DefiniteHeckePair` for these groups and their subgroups.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import reduce
from itertools import islice
from random import Random

from sage.all import GF, ZZ, Integer, Primes, gaussian_binomial, matrix, prime_range, prod

from ..algebra import matrices
from ..algebra.matrices import Entries
from ..algebra.orders.order import Order
from ..algebra.quaternion.local_invariants import algebra_discriminant
from ..algebra.quaternion.order import norm_gram
from ..groups.discrete import GAMMA0
from ..groups.hyperbolic import HyperbolicGroup
from ..homology.representation import PolynomialAction
from ..homology.resolution import LazyElement
from ..linear.lattices import integral_solutions
from ..subgroups.levels import read_level
from ..support.errors import UndecidedError
from ..support.exact import integer
from ..support.kinds import Scalar
from .norm_search import matrix_of_norm, quaternions_of_norm
from .pair import (
    Degeneracy,
    HeckePair,
    NoOperatorError,
    Prime,
    is_integral,
    rational_index,
    require_few_cosets,
)

#: ``_ideal_generator`` tries this number times `p^2` random products, and then raises
#: ``UndecidedError``.
_GENERATOR_TRIES = 30


def two_sided_ideal(order: Order, norm: Integer) -> list[Scalar]:
    """Return a basis of the ideal of a maximal order whose norm is a product of ramified primes."""
    # At a ramified prime p with the ideal P, the order's dual for the trace is P^-1 = P / p. So the
    # ideal consists of the elements whose trace pairing with the order is divisible by the norm.
    # ``_combination`` takes coordinates in the order's basis to an element, and ``_matrix_of``
    # takes elements to rows of coordinates.
    forms = (norm_gram(order._basis) / norm).stack(matrix.identity(4))
    return list(map(order._combination, integral_solutions(forms)))


class DefiniteHeckePair(HeckePair):
    """The Hecke pair of a group of matrices over a definite quaternion order."""

    def __init__(self, group: HyperbolicGroup) -> None:
        super().__init__(group)
        order = self.standard_ring.order()
        assert order is not None
        self._order = order
        self._discriminant = order.discriminant()
        #: The product of the primes at which the algebra is ramified.
        self._ramified = algebra_discriminant(*self.ring.algebra.invariants())
        # By strong approximation, the group of an order has one double coset of each norm and kind.
        # Other groups may have several, of which one is taken: for gamma1, the lower right entry
        # may be any quaternion of the right norm. ``is_order`` holds for gamma0 and whole groups.
        self.has_arbitrary_operators = not (self.knows_level and self.is_order)
        # An operator has about p^3 cosets, so a decomposition uses only two primes by default.
        _, second_prime = islice(filter(self._is_good, Primes()), 2)
        self.default_bound = int(second_prime)

    def _is_good(self, p: Integer) -> bool:
        """Return whether a prime divides neither the discriminant of `O` nor the level."""
        return bool(self._discriminant % p) and self.is_prime_to_level([p])

    def coefficients(self, weight: int) -> PolynomialAction | None:
        if weight != 2:
            raise NotImplementedError("in dimension 5 the Hecke operators are those of weight 2")
        return None

    def isometry(self, entries: Entries) -> LazyElement:
        # ``model.matrix`` gives the action on the Lorentz lattice. It needs the inverse of its
        # argument to have entries in O. So pass alpha / norm, whose inverse norm / alpha does.
        norm = matrices.reduced_norm(entries)
        element = self.ambient._make(entries)
        return LazyElement(self.model.matrix(tuple(x / norm for x in entries)), lambda: element)

    def factor(self, n: object, kind: int) -> list[tuple[Prime, int]]:
        """Return the primes of the index, which must be good and distinct, each with exponent 1."""
        number = rational_index(n)
        if kind > 3:
            raise ValueError(f"the kind must be 1, 2 or 3, not {kind}")
        advice = "see atkin_lehner_matrix and double_coset_matrix"
        found = []
        for p, exponent in number.factor():
            if exponent > 1:
                raise NoOperatorError(f"{number} is no product of distinct primes; {advice}")
            if not self._is_good(p):
                raise NoOperatorError(f"{number} meets the level or the discriminant; {advice}")
            # The cosets correspond to the subspaces of dimension `kind` in F_p^4.
            coset_count = int(gaussian_binomial(4, kind, p))
            require_few_cosets(coset_count)
            found.append((Prime(p, int(p), coset_count, is_good=True, kind=kind), 1))
        return found

    def good_primes(self, bound: int) -> Iterator[Scalar]:
        return filter(self._is_good, prime_range(bound + 1))

    def _element_of_norm(self, norm: Integer) -> Entries:
        """Return some matrix over `O` with this reduced norm, conjugated as the group is."""
        return self.from_standard(matrix_of_norm(self._order, norm))

    def element(self, prime: Prime) -> Entries:
        p = prime.generator
        # The elementary divisors are (1, 1, 1, p) for an element of norm p, then (1, 1, p, p) for
        # the matrix (1, 0; 0, p), and (1, p, p, p) for p times the inverse of the first.
        beta = self.diagonal(p) if prime.kind == 2 else self._element_of_norm(p)
        if prime.kind == 3:
            beta = tuple(p * x for x in matrices.invert(beta))
        # Multiply from the left by an element of norm 1, so as to agree with the level.
        return self.agreeing_multiple(beta, prime)

    def _level_norm(self) -> Integer:
        """Return the reduced norm of the level, which is the square root of its index in `O`."""
        if self.level is None:
            return self.level_exponent() ** 2
        # The determinant of a basis of the ideal, in the coordinates of O, is its index.
        return ZZ(self.level.ideal[:4, :4].det()).isqrt()

    def _ideal_generator(self, p: Integer) -> Entries:
        """
        Return a generator of `M_2(P)`, for the two-sided ideal `P` of `O` over ``p``.

        The prime ``p`` must divide the discriminant of `O`.
        """
        norm = p ** self._discriminant.valuation(p)
        to_ideal = ~self._order._matrix_of(two_sided_ideal(self._order, norm))

        def is_in_ideal(entries: Iterable[Scalar]) -> bool:
            return is_integral(self._order._matrix_of(entries) * to_ideal)

        for x in quaternions_of_norm(self._order, norm):
            if is_in_ideal([x]):
                return self.from_standard((x, 0, 0, x))

        # The ideal is not principal, but the ideal of the matrices over it is. A generator has the
        # square of the norm, so try beta g beta for random g of norm 1.
        beta = matrix_of_norm(self._order, norm)
        random = Random(0)
        for _ in range(_GENERATOR_TRIES * p**2):
            b, c = (
                self._order._combination([random.randrange(p) for _ in range(4)]) for _ in range(2)
            )
            # This is (1, 0; c, 1) times (1, b; 0, 1).
            g = self.standard_ring.arithmetic.read((1, b, c, 1 + c * b))
            product = reduce(matrices.multiply, (beta, g, beta))
            if is_in_ideal(product):
                return self.from_standard(product)
        raise UndecidedError(
            f"the involution at {p} is undecided: a random search found no generator of the "
            "matrices over the two-sided ideal"
        )

    def atkin_lehner(self, divisor: object) -> tuple[Entries, Entries]:
        """
        Return the Atkin-Lehner element at the primes of ``divisor``, an integer or an ideal.

        ``None`` stands for the level, or at level 1 for the discriminant. The scalar that is
        returned too is not used, since it acts trivially in weight 2.
        """
        self.require_order()
        level = self._level_norm()
        if divisor is None:
            divisor = self._discriminant if level == 1 else level
        elif divisor not in ZZ:
            # Replace an ideal by its index in O, the determinant of its basis. Only the primes
            # matter.
            divisor = ZZ(read_level(self._order, divisor)[0].det())
        primes = integer(divisor, "the divisor", least=1).prime_divisors()
        if any((level * self._discriminant) % p for p in primes):
            raise NoOperatorError(f"{divisor} has a prime outside the level and the discriminant")

        # At these primes the level is an integer times an ideal of squarefree norm. The element has
        # a factor for each of the two, and one for each prime that divides only the discriminant.
        norm = ZZ(prod(p ** level.valuation(p) for p in primes))
        squarefree = norm.squarefree_part()
        factors = [self.diagonal((norm // squarefree).isqrt()), self._element_of_norm(squarefree)]
        factors += [self._ideal_generator(p) for p in primes if level % p]
        beta = reduce(matrices.multiply, factors)
        # Multiply beta on both sides by elements of norm 1, to normalise the order of the group.
        return self.normalising_element(beta, divisor), self.arithmetic.read(norm)

    def _divisors_of_prime(self, lower: HyperbolicGroup, p: Integer) -> Iterator[Entries]:
        r"""
        Yield a proper divisor `\alpha` of a split prime `p` from each double coset `H \alpha L`.

        Here `H` is this pair's group, and `L` is ``lower``, whose level is smaller by `p`. The
        double cosets of one kind differ in the rank modulo `p` of the lower row of `\alpha`.
        """
        lower_pair = DefiniteHeckePair(lower)
        cosets = [g.entries() for g in self.group.coset_representatives() if g in lower]
        for kind in (1, 2, 3):
            # The number of cosets plays no part in choosing the element, so 0 stands in for it.
            beta = lower_pair.element(Prime(p, int(p), coset_count=0, is_good=True, kind=kind))
            by_rank: dict[int, Entries] = {}
            for g in cosets:
                alpha = matrices.multiply(g, beta)
                lower_row = self._order._matrix_of(
                    x * b for x in alpha[2:] for b in self._order._basis
                )
                by_rank.setdefault(lower_row.change_ring(GF(p)).rank(), alpha)
            yield from by_rank.values()

    def degeneracies(self) -> Iterator[Degeneracy]:
        """
        Yield, for each prime ideal of the level, the group at the level divided by that ideal.

        The group comes with the elements that map its forms to old forms, and with the Atkin-Lehner
        element at the prime.
        """
        # This is None at level 1. Its ``kind`` tells gamma0 from gamma1, and is no operator's kind.
        given = self.level_for_new_forms()
        # The level must be the integer `split`, times the ideal whose norm is `ramified`.
        norm = self._level_norm()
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
            is_split = split % p == 0
            scale, rest = (split // p, ramified) if is_split else (split, ramified // p)
            lower = self.at_lower_level([scale * x for x in two_sided_ideal(self._order, rest)])
            elements = [self.arithmetic.read(1)]
            if is_split:
                elements += self._divisors_of_prime(lower, p)
            yield Degeneracy(lower, elements, self.atkin_lehner(p)[0])

r"""Hecke operators in dimensions 2 and 3, where the algebra is a form of `M_2` over its centre."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import chain, islice

from sage.all import QQ, ZZ, Integer, matrix, parent, prime_range

from ..algebra.matrices import Entries
from ..algebra.orders.order import basis_of
from ..algebra.quaternion.eichler import column_ideal
from ..algebra.scalars import convert, from_rational_coordinates
from ..groups.discrete import GAMMA0, DiscreteGroup
from ..homology.representation import PolynomialAction
from ..models.symmetric_powers import commutative_field, harmonic_polynomials, symmetric_power
from ..support.errors import UndecidedError
from ..support.exact import integer, require_exact
from ..support.kinds import Algebra, Given, Scalar
from .level import LevelFamily, require_few_cosets
from .norm_search import NormSearch
from .space import Degeneracy, NoOperatorError, Prime

#: How many elements are tried for `U_p` in a quaternion order, before it is left undecided.
_MAX_CANDIDATES = 40


class ClassicalFamily(LevelFamily):
    """A *number* is an integer, or an element of the centre if that is larger."""

    default_bound = 30
    least_primes = 4

    def __init__(self, group: DiscreteGroup) -> None:
        super().__init__(group)
        algebra = self.model.algebra
        found = commutative_field(algebra)
        self.field: Algebra
        self._number: Callable[[Scalar], Scalar]
        self.field, self._number = found or (algebra.base_ring(), algebra.base_ring())
        self._ramified = ZZ.one() if found else algebra.discriminant()

    @cached_property
    def has_complex_structure(self) -> bool:
        norm = self.arithmetic.reduced_norm
        return self.field is QQ and (
            self.model.ring.has_norm_one or all(norm(g.entries()) == 1 for g in self.group.gens())
        )

    def weight(self, weight: int) -> PolynomialAction | None:
        if weight == 2:
            return None
        if self.field is not QQ:
            return harmonic_polynomials(self.model, weight - 2)
        if self.is_matrix or weight % 2:
            return symmetric_power(self.model.ring, weight - 2, 0)
        return harmonic_polynomials(self.model, weight // 2 - 1)

    def _scalar(self, number: object) -> Scalar:
        if self.is_matrix:
            return from_rational_coordinates(self.model.algebra, self.field(number).list())
        return self.model.algebra(number)

    def _is_in_order(self, number: Scalar) -> bool:
        entries = self.arithmetic.read(self._scalar(number))
        return bool(self.model.ring.coordinates([entries]).denominator() == 1)

    def _generator(self, ideal: Given) -> Scalar | None:
        if not ideal.is_principal(proof=True):
            return None
        multiples = (u * ideal.gens_reduced(proof=True)[0] for u in self.field.roots_of_unity())
        return max(
            filter(self._is_in_order, multiples), key=lambda x: (x.trace(), x.list()), default=None
        )

    def _read_number(self, n: Given) -> Scalar:
        if hasattr(n, "is_principal") and self.field is QQ:
            n = n.gen()
        if self.field is QQ:
            return integer(n, "the index of the operator", least=1)
        if hasattr(n, "is_principal") or isinstance(n, list | tuple):
            listed = n if isinstance(n, list | tuple) else n.gens()
            ideal = self.field.ideal(list(map(self._read_element, listed)))
            if (generator := self._generator(ideal)) is None:
                raise NoOperatorError(
                    f"{ideal} is not principal, so its Hecke operator does not act on this group: "
                    "it leads to the group of a lattice in another ideal class"
                )
            n = generator
        if not (number := self._read_element(n)) or not self._is_in_order(number):
            raise ValueError(f"the index must be an element of the order other than 0, not {n}")
        return number

    def _read_element(self, n: Given) -> Scalar:
        require_exact(n)
        if parent(n) is self.model.algebra and self.is_matrix:
            return self._number(n)
        return convert(self.field, n)

    def _prime(self, number: Scalar) -> Prime:
        """For a product of distinct primes, or a unit."""
        degree, is_good = 1, True
        for p in self._primes_of(number):
            is_level = not self._is_prime_to_level(p)
            is_ramified = p.divides(self._ramified)
            degree *= 1 if is_ramified else self._norm(p) + (not is_level)
            is_good = is_good and not is_level and not is_ramified
        require_few_cosets(degree)
        return Prime(number, int(self._norm(number)), int(degree), is_good)

    def _norm(self, x: Given) -> Integer:
        return ZZ(x if self.field is QQ else x.norm())

    def _primes_of(self, number: Given) -> list[Given]:
        return (
            number.prime_divisors()
            if self.field is QQ
            else self.field.ideal(number).prime_factors()
        )

    def _is_prime_to_level(self, p: Given) -> bool:
        if self.field is QQ:
            return self.is_prime_to_level([p])
        return self.is_prime_to_level(
            [self._scalar(x * self._conductor) for x in p.basis()] + [p.smallest_integer()]
        )

    @cached_property
    def _conductor(self) -> Integer:
        numbers = self.field.integral_basis() if self.field is not QQ else [1]
        scalars = (self.arithmetic.read(self._scalar(x)) for x in numbers)
        return ZZ(self.model.ring.coordinates(scalars).denominator())

    def factor(self, n: object, kind: int) -> list[tuple[Prime, int]]:
        if kind != 1:
            raise ValueError("only dimension 5 has Hecke operators of several kinds")
        rest = self._read_number(n)
        if self.field is QQ:
            return [(self._prime(p), e) for p, e in rest.factor()]
        found, factors = [], self.field.ideal(rest).factor()
        for p, e in factors if len(factors) > 1 or any(e > 1 for _, e in factors) else ():
            if (generator := self._generator(p)) is not None:
                found.append((self._prime(generator), e))
                rest /= generator**e
            elif e > 1:
                raise NoOperatorError(
                    f"the square of {p} divides {n}; that ideal is not principal, so the operator "
                    "leads to the group of a lattice in another ideal class"
                )
        return found if rest == 1 else [*found, (self._prime(rest), 1)]

    @cached_property
    def _discriminant(self) -> Integer:
        """The ambient order is that of all matrices at the primes that do not divide this."""
        matrices = list(map(self.model.ring.right_matrix, self.model.ring.basis))
        gram = matrix([[(x * y).trace() / 2 for y in matrices] for x in matrices])
        return ZZ(gram.det() / self.field.discriminant() ** 4).abs()

    def good_primes(self, bound: int) -> Iterator[Given]:
        primes = (p for p in prime_range(bound + 1) if self._discriminant % p)
        if self.field is QQ:
            return filter(self._is_prime_to_level, primes)
        ideals = (q for p in primes for q in self.field.primes_above(p) if q.norm() <= bound)
        found = (self._generator(q) for q in ideals if self._is_prime_to_level(q))
        return iter(sorted(filter(None, found), key=lambda x: (x.norm(), x.list())))

    def _primitive_elements(self, norm: Scalar) -> Iterator[Entries]:
        """At least one element of the order with this norm that is no multiple of a prime."""
        if self.is_matrix:
            diagonal = self.diagonal(self._scalar(norm))
            if self.model.ring.coordinates([diagonal]).denominator() == 1:
                return iter([diagonal])
        return NormSearch(self.model, self.field).elements(self.field(norm))

    def element(self, prime: Prime) -> Entries:
        number: Given = prime.generator
        if self.is_prime_to_level([self._scalar(number)]):
            beta = next(self._primitive_elements(number))
            if prime.is_good:
                return self.good_element(beta, prime)
            return self.first(self.fitting(beta), number)
        candidates = islice(self._primitive_elements(number), _MAX_CANDIDATES)
        found: Iterator[Entries] = chain.from_iterable(map(self.fitting, candidates))
        if not self.is_matrix:
            order = self.model.ring.order()
            is_split = self.field is QQ and order is not None and order.discriminant() % number
            if order is None or not is_split or not self.is_standard:
                raise NoOperatorError(
                    f"{number} divides the level of {self.group}, and for quaternions U_p is "
                    "defined only over the rationals, between gamma1 and gamma0; "
                    "double_coset_matrix takes any element"
                )
            # Of the two corners, U_p has the unit in the upper one.
            column = ~self.moved(column_ideal(order, number))
            found = (
                x for x in found if (self.model.ring.coordinates([x]) * column).denominator() > 1
            )
        for entries in found:
            return entries
        raise UndecidedError(
            f"the operator at {number} on {self.group} is undecided: none of the elements of that "
            "norm that were tried agrees with the level"
        )

    def central_element(self, prime: Prime) -> Entries:
        scalar = self.arithmetic.read(self._scalar(prime.generator))
        return self.diamond_element(self.element(prime), scalar)

    def _level_ideal(self) -> Given:
        order = self.base.order()
        if self.level is None or self.level.integer() or order is None:
            level = self.exponent()
            return level if self.field is QQ else self.field.ideal(level)
        return self.field.ideal(
            [self._number(basis_of(order).combination(x)) for x in self.level.ideal]
        )

    def atkin_lehner(self, divisor: object) -> tuple[Entries, Entries]:
        self.require_order()
        level = self._level_ideal()
        if divisor is None:
            divisor = self._ramified if level == 1 else level
        q = self._read_number(divisor)
        square = self.arithmetic.read(self._scalar(q))
        is_standard = self.is_matrix and self.base.order() is not None
        if not (is_standard and self.level is not None and self._conductor == 1):
            if any((p**2).divides(q) for p in self._primes_of(self._ramified)):
                raise NoOperatorError(
                    f"{q} is no exact divisor of the level times the discriminant"
                )
            return self.normaliser(next(self._primitive_elements(q)), q), square
        rest = level / q
        if not rest.is_integral() or any(
            p.divides(rest if self.field is not QQ else ZZ(rest)) for p in self._primes_of(q)
        ):
            raise NoOperatorError(f"{q} is no exact divisor of the level")
        u = (
            q * q.inverse_mod(ZZ(rest))
            if self.field is QQ
            else self.field.ideal(q).element_1_mod(rest)
        )
        entries = tuple(map(self._scalar, (q, -1, q * (1 - u), u)))
        return self.outward(self.base.arithmetic.read(entries)), square

    def degeneracies(self) -> Iterator[Degeneracy]:
        ramified = self._norm(self._ramified) if not self.is_matrix else 1
        if self._discriminant != ramified**2:
            raise NotImplementedError(
                "the order is not maximal, so its lower levels are not known; take gamma0 in the "
                "group of a maximal order"
            )
        if (given := self.required_level()) is None:
            return
        level = self._level_ideal()
        for p in self._primes_of(level):
            if self.field is QQ:
                lower, generator = self.of_level(level // p), p
            elif self.model.ring.order() is None:
                raise NotImplementedError("the levels of this group are integers, and not ideals")
            else:
                lower = self.of_level(list(map(self._scalar, (level / p).basis())))
                generator = self._generator(p)
            one = self.arithmetic.read(1)
            if generator is not None:
                yield Degeneracy(lower, [one, self.element(self._prime(generator))])
            elif given.kind == GAMMA0 and level.is_principal():
                yield Degeneracy(lower, [one], self.atkin_lehner(level)[0])
            else:
                raise NotImplementedError(
                    f"neither the level nor its prime {p} is principal, so some old forms come "
                    "from the group of a lattice in another ideal class"
                )

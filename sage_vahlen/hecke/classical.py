r"""
The elements that give the Hecke operators in dimensions 2 and 3.

There the algebra is `M_2(F)` or a quaternion algebra over `F`, and the centre `F` is `\QQ` or an
imaginary quadratic field. The operator `T_p` belongs to an element of reduced norm `p`, which is
`(1, 0; 0, p)` for matrices and is searched for among quaternions. So only a principal ideal has an
operator. Another ideal would lead to the group of a lattice in another ideal class.

The terms are those of ``pair.py``, whose ``HeckePair`` describes the methods that have no docstring
here. In short:

- The *ring* is the order whose units contain the group, such as `M_2(\ZZ)`. An element is a tuple
  of *entries*: four for a matrix, or one quaternion.
- The *index* of `T_n` is `n`. A prime is *good* if it divides neither level nor discriminant.
- An element *agrees with the level* if it lies in the order that defines `\Gamma_0`, or for
  `\Gamma_1` is congruent to `(1, *; 0, *)`. Its *multiples* are its products `g \beta` with units
  `g` of norm 1.
- A group is a `\Gamma_H` (``is_gamma_h``) if it has all units of the ring or all of norm 1, or is
  conjugate to a group between `\Gamma_1(N)` and `\Gamma_0(N)`.
- The *size* of a double coset is its number of cosets.
- The *standard position* is that in which the ring is not conjugated and `\Gamma_0` is upper
  triangular. ``from_standard`` and ``conjugated`` take an element and a lattice from there to where
  the group lies.

``factory.py`` makes a :class:`ClassicalHeckePair` for the modular, Bianchi, Fuchsian and Kleinian
groups, for their unit groups, and for the subgroups of all these.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import chain, islice
from typing import TypeAlias

from sage.all import QQ, ZZ, Integer, matrix, parent, prime_range
from sage.rings.ideal import Ideal_generic

from ..algebra.matrices import Entries
from ..algebra.quaternion.eichler import column_ideal
from ..algebra.scalars import convert, from_rational_coordinates
from ..groups.discrete import GAMMA0
from ..groups.hyperbolic import HyperbolicGroup
from ..homology.representation import PolynomialAction
from ..linear.lattices import hermite_basis
from ..models.symmetric_powers import commutative_field, harmonic_polynomials, symmetric_power
from ..support.errors import UndecidedError
from ..support.exact import require_exact
from ..support.kinds import Algebra, Given, Scalar
from .norm_search import NormSearch
from .pair import (
    Degeneracy,
    HeckePair,
    NoOperatorError,
    Prime,
    is_integral,
    rational_index,
    require_few_cosets,
)

#: How many elements of norm `p` are tried for `U_p`. Past it, the answer is ``UndecidedError``.
_MAX_CANDIDATES = 40

#: An ideal of the centre: a positive integer over the rationals, and otherwise an ideal of Sage.
_Ideal: TypeAlias = Ideal_generic | Integer


class ClassicalHeckePair(HeckePair):
    """The Hecke pair of a group in dimension 2 or 3. A *number* is an element of the centre."""

    default_bound = 30
    least_primes = 4

    def __init__(self, group: HyperbolicGroup) -> None:
        super().__init__(group)
        algebra = self.ring.algebra
        # ``algebra`` is that of the entries. For matrices this gives a field and the map onto it,
        # and for quaternions ``None``.
        commutative = commutative_field(algebra)
        #: The centre `F`, as a field of Sage.
        self.field: Algebra
        #: The conversion of a central entry to a number.
        self._to_number: Callable[[Scalar], Scalar]
        self.field, self._to_number = commutative or (algebra.base_ring(), algebra.base_ring())
        #: The product of the primes at which the algebra is ramified.
        self._ramified = ZZ.one() if commutative else algebra.discriminant()

    def has_complex_structure(self) -> bool:
        # An element of norm -1 reverses the orientation of the upper half-plane. ``has_norm_one``
        # says that the whole ambient group has norm 1, so that no generators are needed.
        norm = self.arithmetic.reduced_norm
        return self.field is QQ and (
            self.ring.has_norm_one or all(norm(g.entries()) == 1 for g in self.group.gens())
        )

    def coefficients(self, weight: int) -> PolynomialAction | None:
        # In weight k the coefficients are Sym^(k - 2), in dimension 3 tensored with its conjugate.
        if weight == 2:
            return None
        if self.field is not QQ:
            return harmonic_polynomials(self.model, weight - 2)
        if self.is_matrix or weight % 2:
            return symmetric_power(self.ring, weight - 2, 0)
        # For quaternions in even weight, these are a form of the symmetric power over QQ.
        return harmonic_polynomials(self.model, weight // 2 - 1)

    # Numbers and ideals of the centre.

    def _to_entry(self, number: object) -> Scalar:
        """Return a number as an element of the algebra of the entries."""
        if self.is_matrix:
            return from_rational_coordinates(self.ring.algebra, self.field(number).list())
        return self.ring.algebra(number)

    def _to_element(self, number: object) -> Entries:
        """Return a number as a scalar matrix or a scalar quaternion."""
        return self.arithmetic.read(self._to_entry(number))

    def _norm(self, x: _Ideal) -> Integer:
        """Return the absolute norm of a number or an ideal."""
        return ZZ(x if self.field is QQ else x.norm())

    def _prime_divisors(self, x: _Ideal) -> list[_Ideal]:
        """Return the prime ideals that divide a number or an ideal."""
        return x.prime_divisors() if self.field is QQ else self.field.ideal(x).prime_factors()

    def _generator(self, ideal: _Ideal) -> Scalar | None:
        """
        Return an element of the ring that generates an ideal of the centre, or else ``None``.

        The generators differ by roots of unity, and may give different operators. To make the
        choice definite, the one with the largest trace is taken.
        """
        if self.field is QQ:
            return ideal
        if not ideal.is_principal(proof=True):
            return None
        generators = (u * ideal.gens_reduced(proof=True)[0] for u in self.field.roots_of_unity())
        in_ring = (x for x in generators if self.is_in_ring(self._to_element(x)))
        return max(in_ring, key=lambda x: (x.trace(), x.list()), default=None)

    def _read_number(self, x: Given) -> Scalar:
        """Convert a user's number, which may be given as an entry of a matrix, to the centre."""
        require_exact(x)
        if parent(x) is self.ring.algebra and self.is_matrix:
            return self._to_number(x)
        return convert(self.field, x)

    def _read_index(self, n: Given) -> Scalar:
        """Read the index of an operator: a number, a principal ideal, or generators of one."""
        if self.field is QQ:
            return rational_index(n)
        if isinstance(n, Ideal_generic | list | tuple):
            listed = n if isinstance(n, list | tuple) else n.gens()
            ideal = self.field.ideal(list(map(self._read_number, listed)))
            n = self._generator(ideal)
            if n is None:
                raise NoOperatorError(
                    f"{ideal} is not principal, so its Hecke operator does not act on this group: "
                    "it leads to the group of a lattice in another ideal class"
                )
        number = self._read_number(n)
        if not number or not self.is_in_ring(self._to_element(number)):
            raise ValueError(f"the index must be an element of the order other than 0, not {n}")
        return number

    @cached_property
    def _conductor(self) -> Integer:
        """The least positive integer that multiplies all integers of the centre into the ring."""
        integers = [1] if self.field is QQ else self.field.integral_basis()
        return ZZ(self.ring.coordinates(map(self._to_element, integers)).denominator())

    @cached_property
    def _discriminant(self) -> Integer:
        """
        The discriminant of the ring's trace form, without the part that comes from the centre.

        At a prime that does not divide it, the ring is locally a full ring of matrices. For a
        maximal order it is the square of the norm of the product of the ramified primes.
        """
        matrices = list(map(self.ring.right_matrix, self.ring.basis))
        # The trace of a multiplication is twice the reduced trace, taken down to the rationals.
        trace_form = matrix([[(x * y).trace() / 2 for y in matrices] for x in matrices])
        # The ring has rank 4 over the centre, so the centre's discriminant enters four times.
        return ZZ(trace_form.det() / self.field.discriminant() ** 4).abs()

    def _is_outside_level(self, p: _Ideal) -> bool:
        """Return whether a prime ideal does not divide the level."""
        if self.field is QQ:
            return self.is_prime_to_level([p])
        # The test needs elements of the ring, so multiply the basis of p by the conductor.
        in_ring = [self._to_entry(x * self._conductor) for x in p.basis()]
        return self.is_prime_to_level([*in_ring, p.smallest_integer()])

    def _prime(self, number: Scalar) -> Prime:
        """Return the :class:`Prime` for a squarefree number, which may be a unit."""
        coset_count = 1
        is_good = True
        for p in self._prime_divisors(number):
            # There is one coset at a ramified prime, N(p) at the level, and otherwise N(p) + 1.
            if p.divides(self._ramified):
                is_good = False
            elif self._is_outside_level(p):
                coset_count *= self._norm(p) + 1
            else:
                coset_count *= self._norm(p)
                is_good = False
        require_few_cosets(coset_count)
        return Prime(number, int(self._norm(number)), int(coset_count), is_good)

    def factor(self, n: object, kind: int) -> list[tuple[Prime, int]]:
        """
        Return the factors of the index, with their exponents.

        Over a quadratic field, each principal prime is a factor. The last factor is what remains: a
        unit times the primes that are not principal.
        """
        if kind != 1:
            raise ValueError("only dimension 5 has Hecke operators of several kinds")
        rest = self._read_index(n)
        if self.field is QQ:
            return [(self._prime(p), exponent) for p, exponent in rest.factor()]
        factors = self.field.ideal(rest).factor()
        found = []
        # If the index is one prime, it keeps the generator that the user gave. Another generator
        # would leave a unit, whose operator would have to be computed too.
        if sum(exponent for _, exponent in factors) > 1:
            for p, exponent in factors:
                if (generator := self._generator(p)) is not None:
                    found.append((self._prime(generator), exponent))
                    rest /= generator**exponent
                elif exponent > 1:
                    raise NoOperatorError(
                        f"the square of {p} divides {n}; that ideal is not principal, so the "
                        "operator leads to the group of a lattice in another ideal class"
                    )
        return found if rest == 1 else [*found, (self._prime(rest), 1)]

    def good_primes(self, bound: int) -> Iterator[Scalar]:
        primes = (p for p in prime_range(bound + 1) if self._discriminant % p)
        if self.field is QQ:
            return filter(self._is_outside_level, primes)
        ideals = (q for p in primes for q in self.field.primes_above(p) if q.norm() <= bound)
        generators = (self._generator(q) for q in ideals if self._is_outside_level(q))
        return iter(sorted(filter(None, generators), key=lambda x: (x.norm(), x.list())))

    # The elements of the operators.

    def _primitive_elements(self, norm: Scalar) -> Iterator[Entries]:
        """Yield at least one element of the ring that has this norm and that no prime divides."""
        if self.is_matrix:
            diagonal = self.diagonal(self._to_entry(norm))
            if self.is_in_ring(diagonal):
                return iter([diagonal])
        return NormSearch(self.model, self.field).elements(self.field(norm))

    def element(self, prime: Prime) -> Entries:
        if not self.is_prime_to_level([self._to_entry(prime.generator)]):
            return self._element_at_level(prime.generator)
        beta = next(self._primitive_elements(prime.generator))
        if prime.is_good and not self.is_gamma_h:
            return self._multiple_of_right_size(beta, prime)
        return self.agreeing_multiple(beta, prime)

    def _element_at_level(self, p: Scalar) -> Entries:
        """Return the element of `U_p`, for a number `p` that is not prime to the level."""
        # At the level, only some elements of norm p have a multiple that agrees, so try several.
        candidates = islice(self._primitive_elements(p), _MAX_CANDIDATES)
        found: Iterator[Entries] = chain.from_iterable(map(self.agreeing_multiples, candidates))
        if not self.is_matrix:
            order = self.ring.order()
            # If p does not divide the discriminant, the order is a ring of matrices modulo p.
            is_split = self.field is QQ and order is not None and order.discriminant() % p
            if order is None or not is_split or not self.is_gamma_h:
                raise NoOperatorError(
                    f"{p} divides the level of {self.group}, and for quaternions U_p is "
                    "defined only over the rationals, between gamma1 and gamma0; "
                    "double_coset_matrix takes any element"
                )
            # Modulo p the element is a triangular matrix. U_p has a unit in the upper left corner,
            # so the element must lie outside the ideal of the matrices whose first column is 0.
            to_ideal = ~self.conjugated(column_ideal(order, p))
            found = (x for x in found if not is_integral(self.ring.coordinates([x]) * to_ideal))
        for entries in found:
            return entries
        raise UndecidedError(
            f"the operator at {p} on {self.group} is undecided: none of the elements of that "
            "norm that were tried agrees with the level"
        )

    def _has_right_size(self, entries: Entries, prime: Prime) -> bool:
        """Return whether the double coset of an element has as many cosets as `T_p` must have."""
        homology = self.group._homology()
        alpha = self.isometry(entries)
        # ``module`` has the cosets of the group in its ambient group; its arguments ask for no
        # quotient by scalars and no coefficients. The arrays in ``triples`` have, all together,
        # ``module.size`` columns for each coset in the double coset.
        module = homology.module(False, None, False)
        triples = homology.resolutions.double_coset(alpha).triples(module, alpha, module)
        return sum(pairs.shape[1] for pairs in triples) == prime.coset_count * module.size

    def _multiple_of_right_size(self, beta: Entries, prime: Prime) -> Entries:
        r"""
        Return the element of `T_p` for a good prime, on a group that is no `\Gamma_H`.

        ``beta`` is any element of norm `p`. Its first multiple that agrees with the level is taken,
        if the double coset of that multiple has the right size. Otherwise all multiples are tried.
        If exactly one has the right size, it is taken, and if several have, ``NoOperatorError`` is
        raised. If none has, an element of the wrong size is returned; ``space.py`` then refuses it
        with a message that tells its size.
        """
        # A diagonal matrix agrees with every level, even with one that is not known.
        can_agree = self.knows_level or self.is_matrix
        agreeing = list(islice(self.agreeing_multiples(beta), 1)) if can_agree else []
        if agreeing and self._has_right_size(agreeing[0], prime):
            return agreeing[0]
        # The double coset of T_p has one coset H x of the group inside each of its cosets G x of
        # the ambient group. The one inside G beta contains exactly one of these multiples.
        cosets = self._norm_one_cosets(self.group)
        multiples = (self.arithmetic.multiply(g.entries(), beta) for g in cosets)
        found = list(islice((x for x in multiples if self._has_right_size(x, prime)), 2))
        if len(found) > 1:
            raise NoOperatorError(
                f"there is no Hecke operator at {prime.generator} on {self.group}: several double "
                "cosets have the right size, and no level prefers one; double_coset_matrix takes "
                "any element"
            )
        return (found or agreeing or [beta])[0]

    def diamond_element(self, prime: Prime) -> Entries:
        r"""
        Return the element of `S_p` in `T_{p^2} = T_p^2 - N(p) S_p`, for a good prime `p`.

        Let `\alpha` be the element of `T_p`. The result is `\alpha h \alpha`, where `h` lies in the
        group and is chosen so that the product is `p` times a unit. That unit gives the diamond
        operator. For `\Gamma_0` and for a whole group, the scalar `p` itself will do.
        """
        self.require_level()
        scalar = self._to_element(prime.generator)
        if self.is_gamma_h and self.is_order:
            return scalar
        ring = self.ring
        multiply = self.arithmetic.multiply
        divide_by_p = ~ring.right_matrix(scalar)
        # Whether p divides alpha h alpha depends only on the left ideal that alpha h generates. So
        # search the elements alpha h, one for each such ideal. As p is good, all are reached.
        alpha = self.element(prime)
        pending = [alpha]
        seen = {hermite_basis(ring.right_matrix(alpha))}
        for known in pending:
            for g in self.group.gens():
                x = multiply(known, g.entries())
                product = multiply(x, alpha)
                if is_integral(ring.coordinates([product]) * divide_by_p):
                    return product
                if (ideal := hermite_basis(ring.right_matrix(x))) not in seen:
                    seen.add(ideal)
                    pending.append(x)
        raise NoOperatorError(f"{self.group} is not maximal at the prime, so it has no diamond")

    # Atkin-Lehner involutions and old forms.

    def _level_ideal(self) -> _Ideal:
        """Return the level as an ideal of the centre."""
        order = self.standard_ring.order()
        # The basis of the level is a scalar matrix just when an integer generates it.
        if self.level is None or self.level.ideal.is_scalar() or order is None:
            level = self.level_exponent()
            return level if self.field is QQ else self.field.ideal(level)
        # The rows of ``level.ideal`` are a basis of the level, as coordinates in ``order``.
        return self.field.ideal([self._to_number(order._combination(x)) for x in self.level.ideal])

    def atkin_lehner(self, divisor: object) -> tuple[Entries, Entries]:
        """
        Return the element `W_q` and the scalar `q`, where `q` is ``divisor``.

        The divisor must divide the level times the discriminant, and be prime to the quotient; this
        is called an exact divisor. ``None`` stands for the level, or at level 1 for the
        discriminant.
        """
        self.require_order()
        level = self._level_ideal()
        if divisor is None:
            divisor = self._ramified if level == 1 else level
        q = self._read_index(divisor)
        square = self._to_element(q)

        # Only gamma0 among the matrices over a maximal order has a formula. Otherwise we search.
        has_formula = self.is_matrix and self.standard_ring.order() is not None
        if not (has_formula and self.level is not None and self._conductor == 1):
            if any((p**2).divides(q) for p in self._prime_divisors(self._ramified)):
                raise NoOperatorError(
                    f"{q} is no exact divisor of the level times the discriminant"
                )
            return self.normalising_element(next(self._primitive_elements(q)), q), square

        rest = level / q
        if not rest.is_integral() or any(
            p.divides(ZZ(rest) if self.field is QQ else rest) for p in self._prime_divisors(q)
        ):
            raise NoOperatorError(f"{q} is no exact divisor of the level")
        # Take u = 0 modulo q and u = 1 modulo the rest. Then the determinant below is q.
        if self.field is QQ:
            u = q * q.inverse_mod(ZZ(rest))
        else:
            u = self.field.ideal(q).element_1_mod(rest)
        return self.from_standard(tuple(map(self._to_entry, (q, -1, q * (1 - u), u)))), square

    def degeneracies(self) -> Iterator[Degeneracy]:
        """Yield, for each prime `p` of the level `N`, the group of level `N/p` and its two maps."""
        ramified = 1 if self.is_matrix else self._norm(self._ramified)
        if self._discriminant != ramified**2:
            raise NotImplementedError(
                "the order is not maximal, so its lower levels are not known; take gamma0 in the "
                "group of a maximal order"
            )
        given = self.level_for_new_forms()
        if given is None:
            return
        level = self._level_ideal()
        one = self.arithmetic.read(1)
        for p in self._prime_divisors(level):
            if self.field is QQ:
                lower = self.at_lower_level(level // p)
            elif self.ring.order() is None:
                raise NotImplementedError("the levels of this group are integers, and not ideals")
            else:
                lower = self.at_lower_level(list(map(self._to_entry, (level / p).basis())))
            # The two maps belong to 1 and to the element of U_p, which needs a generator of p.
            # Without one, the involution W_N takes the image of the first to that of the second.
            if (generator := self._generator(p)) is not None:
                yield Degeneracy(lower, [one, self.element(self._prime(generator))])
            elif given.kind == GAMMA0 and level.is_principal():
                yield Degeneracy(lower, [one], self.atkin_lehner(level)[0])
            else:
                raise NotImplementedError(
                    f"neither the level nor its prime {p} is principal, so some old forms come "
                    "from the group of a lattice in another ideal class"
                )

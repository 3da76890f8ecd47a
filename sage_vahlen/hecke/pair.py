r"""
A Hecke pair: a group `H`, with the elements of its algebra whose double cosets are the operators.

A *whole group* consists of all the units of an order, or of those of reduced norm 1. That order is
the *ambient ring*; for `SL_2(O)` it is `M_2(O)`. The group `H` is a whole group, or has finite
index in one, its *ambient group*. An element of the algebra is stored as its *entries*: a tuple of
four for a matrix, or of one quaternion.

The *level subgroup* of `H` is a congruence subgroup of the same level, whose elements of norm 1 lie
in `H`. It consists of the `g` in the ambient group for which `g - 1` lies in a lattice `J`. A prime
is *good* if it divides neither the level nor the discriminant. The *index* of `T_n` is `n`.

The operator `T_p` is the double coset `H \alpha H` of an element `\alpha` of reduced norm `p`. For
a whole group any such element will do. For a subgroup, `\alpha` must *agree with the level*: for
`\Gamma_0(N)` it must lie in the order that defines that group, and for `\Gamma_1(N)` it must be
congruent to `(1, *; 0, *)`. So we find any element of the right norm, and multiply it by coset
representatives until it agrees. Any other subgroup takes the elements that agree with the level of
its level subgroup, which ``congruence.py`` finds.

:class:`HeckePair` has what all dimensions share, and ``classical.py`` and ``definite.py`` complete
it. ``space.py`` asks it for elements, which are always tuples of entries, and makes the matrices.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from operator import mul
from typing import cast

from sage.all import QQ, ZZ, Integer, matrix
from sage.rings.ideal import Ideal_generic

from ..algebra.matrices import Entries
from ..finite.orbits import orbit_transversal
from ..groups.discrete import GAMMA1, DiscreteGroup
from ..groups.hyperbolic import HyperbolicGroup
from ..homology.correspondence import MAX_COSETS
from ..homology.representation import PolynomialAction
from ..homology.resolution import LazyElement
from ..linear.lattices import hermite_basis
from ..subgroups.congruence import CongruenceSubgroup, Level
from ..subgroups.subgroup import Subgroup
from ..support.errors import TooLargeError
from ..support.exact import integer
from ..support.kinds import Element, Given, SageMatrix, Scalar
from .congruence import find_level, join, why_no_level


class NoOperatorError(ValueError):
    """The operator is not defined on this group."""


@dataclass(frozen=True)
class Prime:
    """
    A factor of the index `n` of `T_n`, for which one double coset gives the operator.

    It is usually a prime. Over an imaginary quadratic field it may also be a unit, times a product
    of distinct primes that are not principal and so have no operators of their own.
    """

    #: The factor itself: a prime number, or an integer of the imaginary quadratic field.
    generator: Scalar
    #: The absolute norm.
    norm: int
    #: The number of cosets that the double coset of the operator must have.
    coset_count: int
    #: Whether it is prime to the level and to the discriminant of the algebra.
    is_good: bool
    #: In dimension 5, how many of the four elementary divisors of the element are the prime.
    kind: int = 1


@dataclass
class Degeneracy:
    """A group of lower level, and the elements whose double cosets map its forms to old forms."""

    group: HyperbolicGroup
    elements: list[Entries]
    #: An Atkin-Lehner element, if the images of these old forms under it are needed too.
    involution: Entries | None = None


def require_few_cosets(coset_count: int) -> None:
    """Refuse an operator with too many cosets, before any time is spent on its element."""
    if coset_count > MAX_COSETS:
        raise TooLargeError(
            f"the operator has {coset_count} cosets, over the limit of {MAX_COSETS}"
        )


def rational_index(n: Given) -> Integer:
    """Read the index of an operator, given as a positive integer or an ideal of the integers."""
    number = n.gen() if isinstance(n, Ideal_generic) else n
    return integer(number, "the index of the operator", least=1)


def is_integral(m: SageMatrix) -> bool:
    return bool(m.denominator() == 1)


class HeckePair(ABC):
    r"""
    A group of finite index in its ambient group, with the elements that give its Hecke operators.

    A lattice is given by the rows of its basis, in the coordinates of the ambient ring. Formulas
    are written for the *standard position*, in which the ring is not conjugated and `\Gamma_0` is
    upper triangular. :meth:`from_standard` takes their results to where the group lies.
    """

    #: By default a decomposition uses the primes up to this norm.
    default_bound: int
    #: That bound is raised until this many primes have an operator.
    least_primes = 1
    #: Whether several double cosets have an equal claim to be `T_p`, and one of them is taken.
    has_arbitrary_operators = False

    def __init__(self, group: HyperbolicGroup) -> None:
        """Find the level subgroup of ``group``, and record what the operators need of it."""
        self.group = group
        self.ambient = group.ambient()
        #: Turns elements into matrices on the Lorentz lattice, whose cone is hyperbolic space.
        self.model = group._model
        #: The ambient ring. Its ``coordinates`` writes elements as rows in its basis over ZZ, and
        #: ``right_matrix(x)`` is the matrix of multiplication by ``x`` from the right on such rows.
        #: Its ``has_norm_one`` says that the ambient group has only the units of reduced norm 1.
        self.ring = ring = group._ring
        #: Reads and multiplies tuples of entries.
        self.arithmetic = ring.arithmetic
        #: The ring that the ambient ring is a conjugate of, often itself, and the map from there.
        self.standard_ring, self._from_standard_ring = ring.unconjugated()
        #: Whether an element is a 2 x 2 matrix. Otherwise it is one quaternion.
        self.is_matrix = len(ring.basis[0]) == 4
        self._one = ring.coordinates([self.arithmetic.read(1)])

        #: The level subgroup, or the group itself if it is whole or has no known level.
        self.level_subgroup: DiscreteGroup = group
        #: The lattice `J` for which the level subgroup is the part of the ambient group in `1 + J`.
        self.lattice: SageMatrix = matrix.identity(QQ, len(ring.basis))
        #: Kind and ideal, if the level subgroup is conjugate to `\Gamma_0`, `\Gamma_1` or `\Gamma`.
        self.level: Level | None = None
        #: Whether the group is whole, or a level subgroup has been found.
        self.knows_level = group is self.ambient
        #: Whether the group is whole, or conjugate to one between `\Gamma_1(N)` and `\Gamma_0(N)`.
        #: Then every good prime has an operator.
        self.is_gamma_h = group is self.ambient

        # If a level is found, ``found.standard`` is the congruence subgroup K in the standard
        # position, and ``found.conjugated`` moves such a subgroup to where the group lies.
        self._found = found = find_level(group) if isinstance(group, Subgroup) else None
        #: The `x` for which the level subgroup is `x^{-1} K x` with `K` standard; ``None`` is 1.
        self._conjugator = None if found is None else found.conjugator
        if found is not None:
            self.level_subgroup = found.conjugated(found.standard)
            self.lattice = self.conjugated(found.standard._lattice)
            self.level = found.standard._level
            self.knows_level = True
            self.is_gamma_h = found.is_gamma_h
        elif isinstance(group, Subgroup) and group._order_lattice is not None:
            # No level is known, but the group was made inside a smaller order. Agree with that.
            self.lattice = group._order_lattice
        #: Whether `J` contains 1 and so is an order, as it is for a whole group and for `\Gamma_0`.
        self.is_order = is_integral(self._one * ~self.lattice)

    # What each dimension supplies.

    @abstractmethod
    def coefficients(self, weight: int) -> PolynomialAction | None:
        """Return the action on the coefficients in this weight, or ``None`` if it is trivial."""

    @abstractmethod
    def factor(self, n: object, kind: int) -> list[tuple[Prime, int]]:
        """Read the index of `T_n` as the user gave it, and return its factors with exponents."""

    @abstractmethod
    def good_primes(self, bound: int) -> Iterator[Scalar]:
        """Yield generators of the good primes up to this norm, in the order of their norms."""

    @abstractmethod
    def element(self, prime: Prime) -> Entries:
        """Return the element whose double coset is `T_p`, or `U_p` if `p` divides the level."""

    @abstractmethod
    def atkin_lehner(self, divisor: object) -> tuple[Entries, Entries]:
        """Return an Atkin-Lehner element, and the scalar that is its square modulo the group."""

    @abstractmethod
    def degeneracies(self) -> Iterator[Degeneracy]:
        """Yield the source of the old forms for each prime that divides the level."""

    def diamond_element(self, prime: Prime) -> Entries:
        """
        Return the element of the operator `S_p` in `T_{p^2} = T_p^2 - N(p) S_p`.

        Dimension 5 does not supply this, because only squarefree indices are allowed there.
        """
        raise NotImplementedError

    def has_complex_structure(self) -> bool:
        """Return whether the quotient is a Riemann surface."""
        return False

    # Single elements.

    def conjugated(self, lattice: SageMatrix) -> SageMatrix:
        """Return `x^{-1} L x` for a lattice `L`, where `x` is the level subgroup's conjugator."""
        x = self._conjugator
        return lattice if x is None else self.ring.conjugated(lattice, x.entries())

    def from_standard(self, data: object) -> Entries:
        """Take an element in the standard position to where the group lies."""
        entries = self._from_standard_ring(self.standard_ring.arithmetic.read(data))
        x = self._conjugator
        if x is None:
            return entries
        multiply = self.arithmetic.multiply
        return multiply(multiply((~x).entries(), entries), x.entries())

    def diagonal(self, corner: object) -> Entries:
        """Return the element that is the matrix ``(1, 0; 0, corner)`` in the standard position."""
        return self.from_standard((1, 0, 0, corner))

    def is_in_ring(self, entries: Entries) -> bool:
        """Return whether an element of the algebra lies in the ambient ring."""
        return is_integral(self.ring.coordinates([entries]))

    def read(self, data: object) -> Entries:
        """Read a user's element, which must lie in the ambient ring and have a non-zero norm."""
        entries = self.arithmetic.read(data)
        if not self.is_in_ring(entries):
            raise ValueError("the element does not lie in the order; multiply it by an integer")
        if not self.ring.right_matrix(entries).det():
            raise ValueError("the element has no inverse in the algebra")
        return entries

    def isometry(self, entries: Entries) -> LazyElement:
        """Pair an element with an integer multiple of its matrix on the Lorentz lattice."""
        # The element is no unit, but ``_make`` does not check that.
        element = self.ambient._make(entries)
        return LazyElement(self.model.matrix(entries), lambda: element)

    def scaled_inverse(self, beta: Entries, alpha: Entries) -> Entries:
        r"""
        Return `\mathrm{nrd}(\alpha) \beta^{-1}`, for `\beta` in the double coset of `\alpha`.

        Where a Hecke operator moves a chain by `\beta`, it must move the coefficient by
        `\beta^{-1}`, to be defined on their tensor product. The factor keeps the element integral.
        Over an imaginary quadratic field the result is right only up to a root of unity. That does
        no harm, since a scalar `z` acts on the coefficients there by a power of `z \bar z`.
        """
        if self.is_matrix:
            a, b, c, d = beta
            adjugate: Entries = d, -b, -c, a
        else:
            adjugate = (beta[0].conjugate(),)
        # The adjugate is nrd(beta) / beta. In a group of all units, the norms may differ in sign.
        norm = self.arithmetic.reduced_norm
        is_opposite = not self.ring.has_norm_one and norm(beta) == -norm(alpha)
        return tuple(-x for x in adjugate) if is_opposite else adjugate

    # The level.

    def require_level(self) -> None:
        """Raise an error that says why the level is not known, if it is not."""
        if not self.knows_level:
            raise why_no_level(cast(Subgroup, self.group))

    def group_level(self) -> Integer | object:
        """Return the level as users see it: an integer or an ideal."""
        self.require_level()
        is_given = isinstance(self.group, CongruenceSubgroup)
        return (self.group if is_given else self.level_subgroup).level()

    def level_exponent(self) -> Integer:
        """Return the least positive integer that multiplies the whole ambient ring into `J`."""
        return ZZ((~self.lattice).denominator())

    def is_prime_to_level(self, scalars: Iterable[object]) -> bool:
        """Return whether these central elements, together with `J`, generate the whole ring."""
        multiples = (
            row for x in scalars for row in self.ring.right_matrix(self.arithmetic.read(x))
        )
        return bool(hermite_basis([*self.lattice, *multiples]).det() == 1)

    def level_for_new_forms(self) -> Level | None:
        """Return the level, or ``None`` at level 1. Refuse if the lower levels are unknown."""
        if self.knows_level and self.level_subgroup.index() == 1:
            return None
        if self.level is None or not self.is_gamma_h:
            raise NotImplementedError(
                "the lower levels are known only for the groups between gamma1 and gamma0 of a "
                "whole group"
            )
        return self.level

    def at_lower_level(self, level: object) -> HyperbolicGroup:
        r"""
        Return the group that corresponds to `H` at ``level``, which must divide the level of `H`.

        It is generated by `H` and the elements of norm 1 in `\Gamma_0` or `\Gamma_1` of that level,
        whichever kind the level subgroup is.
        """
        assert self._found is not None and self.level is not None
        is_gamma1 = self.level.kind == GAMMA1
        standard = self.ambient.gamma1(level) if is_gamma1 else self.ambient.gamma0(level)
        lower = self._found.conjugated(standard)
        # If H is its own level subgroup, then ``lower`` is the answer already. The exception is a
        # group of all units, where gamma1 of a lower level may have more reduced norms than H has.
        has_same_norms = self.ring.has_norm_one or not is_gamma1
        is_enough = has_same_norms and self.group == self.level_subgroup
        return cast(HyperbolicGroup, lower if is_enough else join(self.group, lower))

    # Elements that agree with the level.

    def _norm_one_cosets(self, group: DiscreteGroup) -> list[Element]:
        """Return an element of norm 1 from each right coset that has one. The first is 1."""
        cosets = group.coset_representatives()
        if self.ring.has_norm_one:
            return cosets

        def norm(g: Element) -> Scalar:
            return self.arithmetic.reduced_norm(g.entries())

        # The norms are roots of unity. ``by_norm`` has an element of the group for each norm that
        # occurs in the group. Dividing a representative by one of these keeps its coset.
        one = group.one()
        by_norm = orbit_transversal(norm(one), group.gens(), lambda g, n: norm(g) * n, one, mul)
        return [~by_norm[norm(g)] * g for g in cosets if norm(g) in by_norm]

    @cached_property
    def _to_agreeing_lattice(self) -> SageMatrix:
        r"""
        The matrix that takes `\alpha - 1` to an integer row just if `\alpha` agrees with the level.

        It is the inverse of the basis of a lattice, which is usually `J`. If `J` is no order, then
        a matrix in `1 + J` has a determinant that is 1 modulo the level. So any lower right entry
        is allowed, to make room for the norm `p`.
        """
        if self.is_order or not self.is_matrix:
            return ~self.lattice
        size = len(self.ring.basis)
        # The last quarter of the coordinates are those of the lower right entry.
        lower_right = self.conjugated(matrix.identity(QQ, size)[3 * size // 4 :])
        return ~hermite_basis(self.lattice.stack(lower_right))

    def _agrees(self, entries: Entries) -> bool:
        """Return whether an element agrees with the level."""
        difference = self.ring.coordinates([entries]) - self._one
        return is_integral(difference * self._to_agreeing_lattice)

    def agreeing_multiples(self, beta: Entries) -> Iterator[Entries]:
        r"""
        Yield the products `g \beta` that agree with the level.

        Here `g` runs through one element of norm 1 from each right coset of the level subgroup.
        """
        # Often beta itself agrees, and then no cosets need to be listed.
        if self._agrees(beta):
            yield beta
        for g in self._norm_one_cosets(self.level_subgroup)[1:]:
            if self._agrees(product := self.arithmetic.multiply(g.entries(), beta)):
                yield product

    def agreeing_multiple(self, beta: Entries, prime: Prime) -> Entries:
        """Return the first of the :meth:`agreeing_multiples`. With none, there is no operator."""
        for entries in self.agreeing_multiples(beta):
            return entries
        raise NoOperatorError(
            f"there is no Hecke operator at {prime.generator} on {self.group}: no element of that "
            "norm agrees with the order and the level"
        )

    def require_order(self) -> None:
        """Refuse Atkin-Lehner involutions, unless the level subgroup is the group of an order."""
        if not (self.knows_level and self.is_order):
            raise NoOperatorError(
                "Atkin-Lehner involutions are defined for gamma0 and whole groups"
            )

    def normalising_element(self, beta: Entries, divisor: object) -> Entries:
        r"""
        Return an element `g \beta h` that normalises the order `J`, with `g` and `h` of norm 1.

        ``divisor`` names the Atkin-Lehner involution in the error, if there is no such element.
        """
        ring = self.ring
        multiply = self.arithmetic.multiply
        order_basis = list(map(ring.element, self.lattice))

        def conjugates_into(x: Entries, lattice: SageMatrix) -> bool:
            """Return whether `x J x^{-1}` lies in the lattice."""
            inverse = ~(lattice * ring.right_matrix(x))
            return all(
                is_integral(ring.coordinates([multiply(x, b)]) * inverse) for b in order_basis
            )

        # Choose h so that the conjugate of J lies in the ambient ring, whose basis is the identity
        # matrix. Then choose g so that the conjugate is J.
        whole_ring = self.lattice**0
        for h_inverse in self._norm_one_cosets(self.level_subgroup):
            x = multiply(beta, (~h_inverse).entries())
            if conjugates_into(x, whole_ring):
                for y in self.agreeing_multiples(x):
                    if conjugates_into(y, self.lattice):
                        return y
        raise NoOperatorError(
            f"there is no Atkin-Lehner involution at {divisor}: no element of that norm normalises "
            f"{self.group}"
        )

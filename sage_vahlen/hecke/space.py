r"""
The whole cohomology in one degree, with the matrices of double cosets on it.

A class is the row of its values on a basis of the cycles. So an operator is the transpose of that
on homology, and the classes that vanish on the image of some map are a kernel.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property, reduce
from itertools import islice
from operator import mul

from sage.all import QQ, ZZ, Integer, matrix

from ..algebra.matrices import Entries
from ..homology.chains import Chains
from ..homology.correspondence import induced_matrix
from ..homology.eigensystems import characteristic_polynomial, generalised_kernel, restricted
from ..homology.group_homology import GroupHomology
from ..homology.representation import PolynomialAction
from ..homology.resolution import LazyElement
from ..homology.subquotient import to_array
from ..linear.matrices import Array
from ..support.kinds import Algebra, Element, Given, SageMatrix

#: The default bound of a decomposition grows up to this norm, in search of enough good primes.
_MAX_DEFAULT_BOUND = 5000
#: The same for a group on which each operator must be tested by listing its cosets.
_MAX_TESTED_BOUND = 120


class NoOperatorError(ValueError):
    """The operator is not defined on this group."""


@dataclass(frozen=True)
class Prime:
    """What a Hecke operator is a product of. Where classes force it, this is several primes."""

    generator: Hashable
    norm: int
    #: The number of cosets that the operator must have.
    degree: int
    is_good: bool
    #: In dimension 5, how many elementary divisors are the prime.
    kind: int = 1


@dataclass
class Degeneracy:
    """A group of lower level, and the elements whose double cosets bring its forms to ours."""

    group: Given
    elements: list[Entries]
    #: An Atkin-Lehner element that takes those old forms to further ones.
    involution: Entries | None = None


class HeckeFamily(ABC):
    """The elements of a family's algebra that give the operators on one group."""

    group: Given
    #: A decomposition uses the primes up to this norm unasked, and at least ``least_primes``.
    default_bound: int
    least_primes = 1
    #: Whether the group is whole or lies between `\Gamma_1` and `\Gamma_0`. Then every good prime
    #: has an operator.
    is_standard: bool
    #: Whether the quotient is a Riemann surface, so that Eichler and Shimura's theorem holds.
    has_complex_structure = False
    #: Whether several double cosets have an equal claim to be `T_p`, and one of them is taken.
    has_arbitrary_operators = False

    @abstractmethod
    def group_level(self) -> Given:
        """The level of the group, however that was given, or an error that says why it has none."""

    @abstractmethod
    def weight(self, weight: int) -> PolynomialAction | None:
        """The coefficients, unless they are constant."""

    @abstractmethod
    def factor(self, n: object, kind: int) -> list[tuple[Prime, int]]: ...

    @abstractmethod
    def good_primes(self, bound: int) -> Iterator[Given]:
        """Arguments for :meth:`factor`, by their norms."""

    @abstractmethod
    def element(self, prime: Prime) -> Entries: ...

    @abstractmethod
    def central_element(self, prime: Prime) -> Entries:
        """The prime times an element of the group: the diamond operator, with its scale."""

    @abstractmethod
    def atkin_lehner(self, divisor: object) -> tuple[Entries, Entries]:
        """The element, and the scalar that its square is, up to the group."""

    @abstractmethod
    def degeneracies(self) -> Iterator[Degeneracy]: ...

    @abstractmethod
    def read(self, data: object) -> Entries: ...

    @abstractmethod
    def move(self, entries: Entries) -> LazyElement: ...

    @abstractmethod
    def scaled_inverse(self, beta: Entries, alpha: Entries) -> Entries:
        """The norm of ``alpha`` times the inverse of ``beta``, which is in its double coset."""


class HeckeSpace:
    """``field`` is a prime field."""

    def __init__(
        self, family: HeckeFamily, degree: int, field: Algebra, weight: int, projective: bool
    ) -> None:
        self.family, self.degree, self.field = family, degree, field
        self.weight, self.projective = weight, projective
        self._action = family.weight(weight)
        self._homology: GroupHomology = family.group._homology()
        self._resolutions = self._homology.resolutions
        self._kind = self._homology.kind(field, degree, projective)
        self._chains = self._chains_of(self._homology, False)
        if projective and self._action is not None:
            scalars = self._homology.scalars(True)
            if not all(self._blocks(z).is_one() for z in scalars):
                raise ValueError(f"the scalars act in weight {weight}; use projective=False")
        self.dimension = self._chains.homology(degree).cycles.shape[1]
        self._element, self._is_good = cache(family.element), cache(self._has_operator)
        self.double_coset, self._power = cache(self._double_coset), cache(self._find_power)

    def _blocks(self, element: Element) -> SageMatrix:
        assert self._action is not None
        return self._action(element.entries())

    def _chains_of(self, homology: GroupHomology, of_cusps: bool) -> Chains:
        module = homology.module(self.projective, self._action and self._blocks, False)
        # Modulo p a cusp has cycles that do not lift, and cusp forms need not vanish on those.
        ring = ZZ if of_cusps and self.field is not QQ else self.field
        return homology.chains(self._kind, module, ring, of_cusps)

    def _triples(self, source: Chains, alpha: LazyElement, prime: Prime | None) -> list[Array]:
        cosets = self._resolutions.double_coset(alpha)
        triples = cosets.triples(source.module, alpha, self._chains.module)
        count = sum(pairs.shape[1] for pairs in triples) // source.module.size
        if prime is not None and count != prime.degree:
            raise NoOperatorError(
                f"there is no Hecke operator at {prime.generator} on {self.family.group}: the "
                f"double coset has {count} cosets and not {prime.degree}, so the group is not "
                "maximal there, or no congruence subgroup; double_coset_matrix takes any element"
            )
        return triples

    def _has_operator(self, p: object) -> bool:
        try:
            for prime, _ in self.family.factor(p, 1):
                element = self._element(prime)
                if not self.family.is_standard:
                    self._triples(self._chains, self.family.move(element), prime)
        except NoOperatorError:
            return False
        return True

    def good_primes(self, bound: int) -> list[Given]:
        return list(filter(self._is_good, self.family.good_primes(bound)))

    @cached_property
    def default_bound(self) -> int:
        """The family's bound, raised if too few primes below it have an operator."""
        family = self.family
        bound = family.default_bound
        limit = _MAX_DEFAULT_BOUND if family.is_standard else _MAX_TESTED_BOUND
        if not family.is_standard and family.least_primes == 1:
            # In dimension 5 a larger prime has too many cosets to be tried on the off chance.
            return bound
        while True:
            primes = filter(self._is_good, family.good_primes(bound))
            first = list(islice(primes, family.least_primes))
            if len(first) == family.least_primes or bound >= limit:
                norms = (prime.norm for p in first for prime, _ in family.factor(p, 1))
                return max([family.default_bound, *norms])
            bound *= 2

    def _image(self, source: Chains, entries: Entries, prime: Prime | None = None) -> SageMatrix:
        """The map of a double coset from some homology to ours."""
        alpha, target = self.family.move(entries), self._chains
        cosets, triples = self._resolutions.double_coset(alpha), self._triples(source, alpha, prime)

        @cache
        def block(number: int) -> SageMatrix | None:
            beta = cosets.representatives[number].element.entries()
            return self._action and to_array(
                self._action(self.family.scaled_inverse(beta, entries))
            )

        terms = self._resolutions.chain_map(alpha, source.resolution, target.resolution).terms
        return induced_matrix(source, target, self.degree, triples, terms, block)

    def _double_coset(self, entries: Entries, prime: Prime | None = None) -> SageMatrix:
        return self._image(self._chains, entries, prime).T

    def _find_power(self, prime: Prime, exponent: int) -> SageMatrix:
        if exponent < 2:
            one = matrix.identity(self.field, self.dimension)
            return self.double_coset(self._element(prime), prime) if exponent else one
        product = self._power(prime, 1) * self._power(prime, exponent - 1)
        if not prime.is_good:
            return product
        central = self.double_coset(self.family.central_element(prime))
        return product - prime.norm * central * self._power(prime, exponent - 2)

    def hecke(self, n: object, kind: int) -> SageMatrix:
        powers = [self._power(*factor) for factor in self.family.factor(n, kind)]
        return reduce(mul, powers) if powers else matrix.identity(self.field, self.dimension)

    def atkin_lehner(self, divisor: object) -> SageMatrix:
        element, square = self.family.atkin_lehner(divisor)
        found = self.double_coset(element)
        if self._action is None:
            return found
        scalar = self._action(square)
        scale = QQ(scalar[0, 0])
        is_root = scalar.is_scalar() and scale.is_square() and self.field(scale)
        return found / self.field(scale.sqrt()) if is_root else found

    def _annihilator(self, images: list[SageMatrix]) -> Algebra:
        rows = [row for m in images for row in m.rows()]
        return matrix(self.field, len(rows), self.dimension, rows).right_kernel()

    @cached_property
    def cuspidal(self) -> Algebra:
        """The classes that vanish on the integral cycles of the cusps, in the middle degrees."""
        if not 0 < self.degree < self._homology.dimension():
            # Here are only the constants, the volume of a compact quotient, and torsion.
            return (self.field**self.dimension).zero_subspace()
        cusps = self._chains_of(self._homology, True)
        classes = self._annihilator([self._image(cusps, self.family.read(Integer(1)))])
        return self._without_torsion(classes) if self._has_surface_torsion() else classes

    def _has_surface_torsion(self) -> bool:
        """Whether this is a surface, modulo a prime at which its cohomology may have torsion."""
        is_plain = self._action is None and self._kind is None
        return self.field is not QQ and not is_plain and self._homology.dimension() == 2

    def cuspidal_torsion(self) -> int:
        """On a surface, by how much the dimension of :attr:`cuspidal` exceeds that of the forms."""
        if not self.cuspidal.dimension() or not self._has_surface_torsion():
            return 0
        return int(self.cuspidal.dimension() - self.rational.cuspidal.dimension())

    @cached_property
    def rational(self) -> HeckeSpace:
        """The same cohomology in characteristic 0."""
        return HeckeSpace(self.family, self.degree, QQ, self.weight, self.projective)

    def _without_torsion(self, classes: Algebra) -> Algebra:
        """
        The part of some classes modulo p whose eigenvalues are those of cusp forms.

        On a surface, the torsion of the integral cohomology is Eisenstein. It stays in the answer
        only where it is congruent to a cusp form.
        """
        forms = self.rational.cuspidal
        if not forms.dimension():
            return classes.zero_subspace()
        is_larger = classes.dimension() > forms.dimension()
        for p in self.good_primes(self.default_bound) if is_larger else ():
            polynomial = characteristic_polynomial(restricted(self.rational.hecke(p, 1), forms))
            value = polynomial.change_ring(self.field)(restricted(self.hecke(p, 1), classes))
            rows = generalised_kernel(value) * classes.echelonized_basis_matrix()
            classes = classes.submodule(rows)
            if classes.dimension() == forms.dimension():
                break
        return classes

    @cached_property
    def new(self) -> Algebra:
        images = []
        for old in self.family.degeneracies():
            source = self._chains_of(old.group._homology(), False)
            found = [self._image(source, alpha) for alpha in old.elements]
            images += found
            if old.involution is not None:
                images += [m * self.double_coset(old.involution).T for m in found]
        return self._annihilator(images)

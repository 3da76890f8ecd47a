r"""
The whole cohomology of a group in one degree, with the matrices of the Hecke operators on it.

A cohomology class is written as the row of its values on a basis of the homology. So the matrix of
an operator is the transpose of its matrix on homology. The cuspidal and the new classes are those
that vanish on the images of certain maps into the homology: from the cusps, and from lower levels.

The *Hecke pair* (``pair.py``) is the group with the elements of its operators, each a tuple of
``entries``. A prime is *good* if it divides neither the level nor the discriminant. A ``Prime``
describes one factor of the `n` in `T_n`. The pair's ``is_gamma_h`` says that the group lies between
`\Gamma_1` and `\Gamma_0` up to conjugacy, so that every good prime has an operator. On other groups
a prime has an operator only if its double coset has the expected number of cosets.

``homology/correspondence.py`` gives the map of each double coset. A ``HeckeModule`` of
``module.py`` is a subspace of a :class:`HeckeSpace`.
"""

from __future__ import annotations

from functools import cache, cached_property
from itertools import islice

from sage.all import QQ, ZZ, matrix, prod

from ..algebra.matrices import Entries
from ..homology.chains import Chains
from ..homology.correspondence import induced_matrix
from ..homology.eigensystems import characteristic_polynomial, generalised_kernel, restricted
from ..homology.group_homology import GroupHomology
from ..homology.resolution import LazyElement
from ..homology.subquotient import to_array
from ..linear.matrices import Array
from ..support.kinds import Algebra, Element, SageMatrix, Scalar
from ..support.memoize import memoized
from .pair import HeckePair, NoOperatorError, Prime

#: The default bound of a decomposition doubles in search of good primes, until it reaches this.
_MAX_DEFAULT_BOUND = 5000
#: The same limit, for a group on which each prime must be tested by listing the operator's cosets.
_MAX_TESTED_BOUND = 120


class HeckeSpace:
    """
    The cohomology of the group of ``pair`` over a prime ``field``, in one degree and weight.

    If ``projective`` is true, the group is taken modulo its scalars, the central elements such as
    `-1`. Matrices act on rows.
    """

    def __init__(
        self, pair: HeckePair, degree: int, field: Algebra, weight: int, projective: bool
    ) -> None:
        """Compute the cohomology. The operators are computed when they are first needed."""
        self.pair = pair
        self.degree = degree
        self.field = field
        self.weight = weight
        self.projective = projective
        #: Takes entries to their matrix on the coefficients. It is ``None`` if those are constant.
        self._action = pair.coefficients(weight)
        self._homology = pair.group._homology()
        self._resolutions = self._homology.resolutions
        #: ``None`` if the complex dual to the tiling serves as the resolution. That is so when the
        #: characteristic divides the order of no stabilizer of a cell.
        self._resolution_kind = self._homology.kind(field, degree, projective)
        self._chains = self._chains_of(self._homology, of_cusps=False)
        if projective and self._action is not None:
            scalars = self._homology.scalars(projective=True)
            if not all(self._block(z).is_one() for z in scalars):
                raise ValueError(f"the scalars act in weight {weight}; use projective=False")
        # The columns of ``cycles`` are a basis of the homology.
        self.dimension = self._chains.homology(degree).cycles.shape[1]
        self._element = cache(pair.element)

    def _block(self, element: Element) -> SageMatrix:
        """Return the matrix of a group element on the coefficients, which are not constant."""
        assert self._action is not None
        return self._action(element.entries())

    def _chains_of(self, homology: GroupHomology, of_cusps: bool) -> Chains:
        """Return the chains of a group, or of its cusps, with the coefficients of this space."""
        # The second argument is ``None`` for constant coefficients. The third, ``False``, says
        # that the representation is defined on the whole ambient group, not only on the subgroup.
        module = homology.module(self.projective, self._action and self._block, False)
        # Modulo p a cusp has cycles that are no reductions of integral cycles, and cusp forms need
        # not vanish on those. So the cycles of the cusps are found over the integers.
        ring = ZZ if of_cusps and self.field is not QQ else self.field
        return homology.chains(self._resolution_kind, module, ring, of_cusps)

    def _triples(self, source: Chains, alpha: LazyElement, prime: Prime | None) -> list[Array]:
        r"""
        Return ``DoubleCoset.triples`` for ``alpha``, from the group of ``source`` to this group.

        These arrays list the terms of the map on chains. Let `\beta_i` represent the cosets in the
        double coset of ``alpha`` under the ambient group. The columns of array `i` are the pairs of
        a coset of the source group and a coset of this group that `\beta_i` relates. So the number
        of all columns is the index of the source group times the number of cosets of the operator.
        If a ``prime`` is given, a double coset that has the wrong size for its operator is refused.
        """
        cosets = self._resolutions.double_coset(alpha)
        triples = cosets.triples(source.module, alpha, self._chains.module)
        count = sum(pairs.shape[1] for pairs in triples) // source.module.size
        if prime is not None and count != prime.coset_count:
            raise NoOperatorError(
                f"there is no Hecke operator at {prime.generator} on {self.pair.group}: the "
                f"double coset has {count} cosets and not {prime.coset_count}, so the group is "
                "not maximal there, or no congruence subgroup; double_coset_matrix takes any "
                "element"
            )
        return triples

    @memoized()
    def _has_operator(self, p: Scalar) -> bool:
        """Return whether `T_p` is defined on the group, without computing its matrix."""
        try:
            # The 1 asks for the usual kind of operator; only dimension 5 has others.
            for prime, _ in self.pair.factor(p, 1):
                element = self._element(prime)
                if not self.pair.is_gamma_h:
                    self._triples(self._chains, self.pair.isometry(element), prime)
        except NoOperatorError:
            return False
        return True

    def good_primes(self, bound: int) -> list[Scalar]:
        """Return generators of the good primes up to this norm that have an operator."""
        return list(filter(self._has_operator, self.pair.good_primes(bound)))

    @cached_property
    def default_bound(self) -> int:
        """The default bound of the Hecke pair, raised until enough primes have an operator."""
        pair = self.pair
        bound = pair.default_bound
        if not pair.is_gamma_h and pair.least_primes == 1:
            # ``least_primes``, the number of primes wanted, is 1 in dimension 5. There a larger
            # prime has too many cosets to be tried on the off chance.
            return bound
        limit = _MAX_DEFAULT_BOUND if pair.is_gamma_h else _MAX_TESTED_BOUND
        while True:
            primes = filter(self._has_operator, pair.good_primes(bound))
            first = list(islice(primes, pair.least_primes))
            if len(first) == pair.least_primes or bound >= limit:
                norms = (prime.norm for p in first for prime, _ in pair.factor(p, 1))
                return max([pair.default_bound, *norms])
            bound *= 2

    def _homology_map(
        self, source: Chains, entries: Entries, prime: Prime | None = None
    ) -> SageMatrix:
        """
        Return the matrix of an element's double coset, from the homology of ``source`` to that of
        this space's group.

        If a ``prime`` is given, the size of the double coset is checked against it.
        """
        # The element, together with its matrix on the hyperboloid model.
        alpha = self.pair.isometry(entries)
        target = self._chains
        cosets = self._resolutions.double_coset(alpha)
        triples = self._triples(source, alpha, prime)

        @cache
        def block(number: int) -> Array:
            """Return the matrix on the coefficients for the coset with this number."""
            assert self._action is not None
            beta = cosets.representatives[number].element.entries()
            return to_array(self._action(self.pair.scaled_inverse(beta, entries)))

        # ``terms(i, generator)`` is the chain to which coset i takes a generator of the resolution.
        terms = self._resolutions.chain_map(alpha, source.resolution, target.resolution).terms
        return induced_matrix(source, target, self.degree, triples, terms, block)

    @memoized()
    def double_coset(self, entries: Entries, prime: Prime | None = None) -> SageMatrix:
        """Return the matrix on the cohomology of the double coset of an element."""
        return self._homology_map(self._chains, entries, prime).T

    @memoized()
    def _prime_power(self, prime: Prime, exponent: int) -> SageMatrix:
        """
        Return the matrix of `T_{p^e}`, where `e` is the exponent.

        For a good prime, `T_{p^e} = T_p T_{p^{e-1}} - N(p) S_p T_{p^{e-2}}`, where `S_p` is the
        double coset of the pair's ``diamond_element``. For any other prime it is the power of
        `T_p`.
        """
        if exponent == 0:
            return matrix.identity(self.field, self.dimension)
        if exponent == 1:
            return self.double_coset(self._element(prime), prime)
        product = self._prime_power(prime, 1) * self._prime_power(prime, exponent - 1)
        if not prime.is_good:
            return product
        diamond = self.double_coset(self.pair.diamond_element(prime))
        return product - prime.norm * diamond * self._prime_power(prime, exponent - 2)

    def hecke(self, n: object, kind: int) -> SageMatrix:
        """Return the matrix of `T_n`, which is the product of those of the prime powers in `n`."""
        powers = [self._prime_power(*factor) for factor in self.pair.factor(n, kind)]
        return prod(powers) if powers else matrix.identity(self.field, self.dimension)

    def atkin_lehner(self, divisor: object) -> SageMatrix:
        """Return the matrix of an Atkin-Lehner element, scaled to an involution if possible."""
        element, square = self.pair.atkin_lehner(divisor)
        found = self.double_coset(element)
        if self._action is None:
            return found
        # The square of the operator is the action of the scalar `square` on the coefficients.
        scalar = self._action(square)
        scale = QQ(scalar[0, 0])
        has_root = scalar.is_scalar() and scale.is_square() and self.field(scale)
        return found / self.field(scale.sqrt()) if has_root else found

    def _annihilator(self, maps: list[SageMatrix]) -> Algebra:
        """Return the classes that vanish on the images of some maps into the homology."""
        rows = [row for m in maps for row in m.rows()]
        return matrix(self.field, len(rows), self.dimension, rows).right_kernel()

    @cached_property
    def new(self) -> Algebra:
        """The classes that vanish on all the homology that comes from lower levels."""
        maps = []
        for old in self.pair.degeneracies():
            source = self._chains_of(old.group._homology(), of_cusps=False)
            found = [self._homology_map(source, alpha) for alpha in old.elements]
            maps += found
            if old.involution is not None:
                maps += [m * self.double_coset(old.involution).T for m in found]
        return self._annihilator(maps)

    @cached_property
    def cuspidal(self) -> Algebra:
        """The classes that vanish on the integral cycles of the cusps, in the middle degrees."""
        if not 0 < self.degree < self._homology.dimension():
            # Here are only the constants, the volume of a compact quotient, and torsion.
            return (self.field**self.dimension).zero_subspace()
        cusps = self._chains_of(self._homology, of_cusps=True)
        # The double coset of 1 gives the map that the inclusion of the cusps induces.
        classes = self._annihilator([self._homology_map(cusps, self.pair.read(1))])
        return self._without_torsion(classes) if self._may_have_surface_torsion() else classes

    def _may_have_surface_torsion(self) -> bool:
        """Return whether the quotient is a surface, and torsion classes may occur modulo p."""
        # Torsion needs coefficients that are not constant, or a stabilizer whose order p divides.
        is_torsion_free = self._action is None and self._resolution_kind is None
        return self.field is not QQ and not is_torsion_free and self._homology.dimension() == 2

    def cuspidal_torsion(self) -> int:
        """Return by how much :attr:`cuspidal` is larger than over QQ on a surface, and else 0."""
        if not self.cuspidal.dimension() or not self._may_have_surface_torsion():
            return 0
        return int(self.cuspidal.dimension() - self._rational.cuspidal.dimension())

    @cached_property
    def _rational(self) -> HeckeSpace:
        """The same cohomology in characteristic 0."""
        return HeckeSpace(self.pair, self.degree, QQ, self.weight, self.projective)

    def _without_torsion(self, classes: Algebra) -> Algebra:
        """
        Return the part of a space of classes modulo p whose eigenvalues are those of cusp forms.

        On a surface, the torsion of the integral cohomology has the eigenvalues of Eisenstein
        series. So a torsion class stays in the answer only if it is congruent to a cusp form at all
        good primes up to the default bound.
        """
        forms = self._rational.cuspidal
        if not forms.dimension():
            return classes.zero_subspace()
        if classes.dimension() == forms.dimension():
            return classes
        for prime in self.good_primes(self.default_bound):
            # Keep the classes that a power of the Hecke polynomial of the cusp forms kills.
            on_forms = restricted(self._rational.hecke(prime, 1), forms)
            polynomial = characteristic_polynomial(on_forms).change_ring(self.field)
            kernel = generalised_kernel(polynomial(restricted(self.hecke(prime, 1), classes)))
            classes = classes.submodule(kernel * classes.echelonized_basis_matrix())
            if classes.dimension() == forms.dimension():
                break
        return classes

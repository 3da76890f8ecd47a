r"""
Congruence subgroups: those of the form `H = G \cap (1 + J)`, for a lattice `J`.

The *ambient group* `G` consists of all units, or of all units of norm 1, of an order, the *ambient
ring*. For `SL_2(O)` that ring is the two by two matrices over `O`, and `O` is the *order of the
entries*. The lattice `J` has full rank in the ambient ring and is closed under multiplication. The
groups `\Gamma(I)`, `\Gamma_0(I)` and `\Gamma_1(I)` for an ideal `I`, the *level*, have this form
(``levels.py``), and so do the groups of smaller orders (``suborder.py``). Membership, containment,
intersections and conjugates are all linear algebra. The right coset `Hg` is named by a *key*, which
encodes the affine lattice `g + Jg` (``_affine.pyx``).

A lattice is given by its Hermite basis, as rows of coordinates in the basis of the ambient ring.
Its *exponent* is the least positive integer `N` such that it contains `N` times that ring. The
basis is a scalar matrix just when the lattice is `N` times the ring.

The private methods answer the hooks of ``Subgroup`` (``subgroup.py``). *Plainly* means by the
definitions alone, with no enumeration of cosets; such a test proves nothing when it says no.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass

from sage.all import ZZ, Integer, cached_method, latex, matrix, prod

from ..actions.lorentz_action import action_of
from ..algebra.matrices import Entries
from ..algebra.orders.order import shown_ideal
from ..groups.discrete import PRINCIPAL, DiscreteGroup
from ..linear.lattices import hermite_basis, integral_solutions, intersect_lattices
from ..linear.matrices import Matrix, Vector, integer_rows
from ..support.errors import TooLargeError
from ..support.exact import flag
from ..support.files import write_rows
from ..support.kinds import Document, Element, Recipe, SageMatrix
from ..words.cosets import CosetKeys
from ._affine import MAX_MODULUS, Mover, affine_key
from .subgroup import StabilizerSearch, Subgroup


@dataclass(frozen=True)
class Level:
    r"""The kind and the ideal `I` of a group `\Gamma(I)`, `\Gamma_0(I)` or `\Gamma_1(I)`."""

    #: One of ``PRINCIPAL``, ``GAMMA0`` and ``GAMMA1``.
    kind: str
    #: The Hermite basis of `I` in the coordinates of the order of the entries.
    ideal: SageMatrix


class CongruenceSubgroup(Subgroup):
    r"""
    A congruence subgroup: the elements `g` for which `g - 1` lies in a certain lattice.

    Membership and containment need no cosets. Often the index and the covolume have a formula, and
    are known even when the cosets are too many to enumerate.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: G = QuaternionSL2(QuaternionAlgebra(2).maximal_order())
        sage: H = G.principal_congruence_subgroup(3)
        sage: H.covolume(), H.is_torsion_free()
        (7371/2*zeta(3), True)
        sage: H.gens()
        Traceback (most recent call last):
        ...
        TooLargeError: the index is 12130560, over the limit of 1000000 cosets; ...
    """

    #: The index is finite, because the lattice has full rank.
    _has_plainly_finite_index = True
    #: The index, once it has been computed.
    _known_index: Integer | None = None

    def __init__(
        self,
        ambient: DiscreteGroup,
        lattice: SageMatrix,
        names: tuple[str, str],
        level: Level | None = None,
    ) -> None:
        """
        The ``names`` are for printing, in plain text and in LaTeX. The ``level`` is ``None`` for a
        subgroup that is not one of the three standard kinds.
        """
        super().__init__(ambient)
        self._lattice = lattice
        self._names = names
        self._level = level
        #: Takes coordinates in the ring to coordinates in the lattice, from the right.
        self._to_lattice = lattice.inverse()
        self._exponent = ZZ(self._to_lattice.denominator())
        #: The coordinates of 1, as a matrix with one row.
        self._one = self._ring.coordinates([ambient.one().entries()])
        #: Cosets have keys only if the exponent is small enough for the C integers of the keys.
        self._has_quick_keys = self._exponent <= MAX_MODULUS

    def _recipe(self) -> Recipe:
        """Return the function and the arguments from which a pickle makes this subgroup anew."""
        level = self._level and (self._level.kind, integer_rows(self._level.ideal))
        arguments = (self._ambient, integer_rows(self._lattice), self._names, level)
        return _load_congruence_subgroup, arguments

    def _repr_(self) -> str:
        return f"{self._names[0]} in {self._ambient}"

    def _latex_(self) -> str:
        return rf"{self._names[1]} \subset {latex(self._ambient)}"

    def _defining_data(self) -> Hashable:
        """Return the Hermite basis of `J`. Subgroups with equal lattices are equal."""
        return self._lattice

    def _description(self) -> Document:
        """Return the JSON object that names this subgroup in certificates and checkpoints."""
        ambient = self._ambient._description()
        return {"family": "congruence", "ambient": ambient, "lattice": write_rows(self._lattice)}

    def _certified_group(self) -> CongruenceSubgroup:
        """Return this subgroup, since the checker of certificates can test membership in it."""
        return self

    # What the lattice tells.

    def _congruence_lattice(self) -> SageMatrix:
        return self._lattice

    def _lattice_contains(self, rows: SageMatrix) -> bool:
        """Return whether all these rows of coordinates lie in the lattice `J`."""
        return bool((rows * self._to_lattice).denominator() == 1)

    def _has(self, element: Element) -> bool:
        """Return whether `g - 1` lies in `J`, for an element `g` of the ambient group."""
        return self._lattice_contains(self._ring.coordinates([element.entries()]) - self._one)

    def _ring_lattice(self) -> SageMatrix | None:
        """Return the lattice if it contains 1, and so is an order, or else ``None``."""
        return self._lattice if self._lattice_contains(self._one) else None

    def _is_plainly_in(self, other: DiscreteGroup) -> bool:
        """Return ``True`` if the definitions show that this subgroup lies in ``other``."""
        if isinstance(other, CongruenceSubgroup) and other._ambient is self._ambient:
            return other._lattice_contains(self._lattice)
        return super()._is_plainly_in(other)

    def _is_plainly_normal(self) -> bool:
        """
        Return ``True`` for a principal congruence subgroup, whose lattice is a two-sided ideal.
        """
        return bool(self._level and self._level.kind == PRINCIPAL) or self._lattice.is_scalar()

    def _intersect(self, other: Subgroup) -> Subgroup | None:
        """Return the intersection with another congruence subgroup, by intersecting lattices."""
        if not isinstance(other, CongruenceSubgroup):
            return None
        if self._is_plainly_in(other):
            return self
        if other._is_plainly_in(self):
            return other
        text, formula = zip(self._names, other._names)
        names = (" & ".join(text), r" \cap ".join(formula))
        lattice = intersect_lattices(self._lattice, other._lattice)
        return CongruenceSubgroup(self._ambient, lattice, names)

    def _conjugate(self, element: Element) -> Subgroup:
        """Return `x^{-1} H x` for an element `x`. Its lattice is `x^{-1} J x`."""
        lattice = self._ring.conjugated(self._lattice, element.entries())
        if lattice == self._lattice:
            return self
        names = (f"Conjugate of {self._names[0]}", rf"({self._names[1]})^{{x}}")
        conjugate = CongruenceSubgroup(self._ambient, lattice, names)
        conjugate._known_index = self._known_index or self._formula()
        return conjugate

    def _congruence_level(self) -> object:
        """
        Return the level: the largest two-sided ideal `I` of the order of the entries such that `J`
        contains `I` times the ambient ring.

        In two cases a level is an integer. If the subgroup was made from the group of a smaller
        order (``_order_lattice``), the answer is the least `N` such that `J` contains `N` times
        that order. If the entries range over no one order, the answer is the exponent.
        """
        ring = self._ring
        order = ring.order()
        if self._order_lattice is not None:
            return ZZ((self._order_lattice * self._to_lattice).denominator())
        if order is None:
            return self._exponent
        if self._level is not None:
            # ``shown_ideal`` turns a Hermite basis into an integer, an ideal of Sage, or elements.
            return shown_ideal(order, self._level.ideal)

        # First the right ideal of the x in the order such that x times the ambient ring lies in J.
        products = (ring.order_basis * ring.right_matrix(b) * self._to_lattice for b in ring.basis)
        to_right_ideal = _integral_on(products).inverse()
        # Then the x all of whose left multiples lie in that right ideal.
        left_matrices = (order._matrix_of(y * x for x in order._basis) for y in order._basis)
        return shown_ideal(order, _integral_on(m * to_right_ideal for m in left_matrices))

    # The index: by a formula, or as a product over the primes, or by counting the cosets.

    def _formula(self) -> Integer | None:
        """Return the index if there is a formula for it, and else ``None``."""
        if self._exponent == 1:
            return ZZ.one()
        by_level = self._level and self._ring.congruence_index(self._level.kind, self._level.ideal)
        return by_level or self._ring.lattice_index(self._lattice)

    def _is_index_a_product(self) -> bool:
        """
        Return whether the index is a product of factors for several primes.

        By the theorem of strong approximation, where it applies, the congruences modulo different
        primes are independent. The index is then the product of those of the :meth:`_local_part`.
        """
        return self._ring.has_strong_approximation and not self._exponent.is_prime_power()

    def _local_part(self, power: Integer) -> CongruenceSubgroup:
        """Return the subgroup for `J + qR`, where `R` is the ambient ring and `q` is ``power``."""

        def modulo_power(basis: SageMatrix) -> SageMatrix:
            return hermite_basis(basis.stack(matrix.identity(basis.ncols()) * power))

        level = self._level and Level(self._level.kind, modulo_power(self._level.ideal))
        return CongruenceSubgroup(self._ambient, modulo_power(self._lattice), self._names, level)

    def _quick_index(self) -> Integer | None:
        """Return the index if it is known or has a formula, and else ``None``."""
        return self._known_index or self._formula() or super()._quick_index()

    def _index(self, max_index: object) -> Integer:
        """Return the index: by a formula, as a product over primes, or by counting the cosets."""
        index = self._known_index or self._formula()
        if not index and self._is_index_a_product():
            parts = (self._local_part(p**e) for p, e in self._exponent.factor())
            index = prod(part._index(max_index) for part in parts)
        self._known_index = index or super()._index(max_index)
        return self._known_index

    def _keys(self, max_index: object = None) -> CosetKeys:
        """Return the key of `H`, and for each `g` the map from the key of `Hx` to that of `Hxg`."""
        modulus = int(self._exponent)
        if modulus > MAX_MODULUS:
            raise TooLargeError(f"cosets are enumerated for levels up to {MAX_MODULUS} only")
        # The key of H is that of 1 + J. A ``Mover`` applies a matrix to an affine lattice, and
        # ``right_matrix`` is that of multiplication by g from the right.
        start = affine_key(integer_rows(self._one)[0], integer_rows(self._lattice), modulus)
        return CosetKeys(
            start, lambda g: Mover(integer_rows(self._ring.right_matrix(g.entries())), modulus)
        )

    def _enumerate(self, max_index: object) -> list[list[int]]:
        """
        Return how each generator of `G` permutes the cosets.

        If the index is known to be over the limit, this refuses before any coset is enumerated.
        """
        limit = self._limit(max_index)
        is_index_cheap = self._quick_index() or self._is_index_a_product()
        if is_index_cheap and (index := self._index(max_index)) > limit:
            raise TooLargeError(
                f"the index is {index}, over the limit of {limit} cosets; "
                "gens(max_index=...) raises the limit"
            )
        return super()._enumerate(max_index)

    @cached_method
    def _simple_elements(self) -> list[Element]:
        """Return a few elements that are quick to find: powers of unipotent elements of `G`."""
        if not self._ring.unipotents:
            return super()._simple_elements()
        # The least d for which the d-th power of a unipotent element lies in H divides the exponent
        # of J. A huge exponent is not factored, and is itself taken as d.
        divisors = self._exponent.divisors() if self._has_quick_keys else [self._exponent]
        unipotents = self._ambient._simple_elements()
        return [next(g**d for d in divisors if self._has(g**d)) for g in unipotents]

    # These hooks shorten the searches for the orbit of the base point, which is the integer vector
    # that stands for a chosen point of hyperbolic space.

    def _modulus(self) -> int:
        """Return a number modulo which all vectors in the orbit of the base point are congruent."""
        return int(self._exponent) if self._lattice.is_scalar() else 1

    def _known_mirrors(self) -> list[Vector] | None:
        """
        Return the normal vectors (roots) of reflections that fix the base point and normalise `H`.

        They are known if the level is an integer. Otherwise ``None`` tells the caller to search.
        """
        # The reflections that normalise G come from automorphisms of the ambient ring, so they map
        # N times that ring to itself.
        action = action_of(self._ambient)
        if self._lattice.is_scalar():
            return list(action.mirrors())
        # A reflection fixes the boundary point at infinity if its root is perpendicular to the
        # vector of that point. It then keeps the matrices that fix infinity, the triangular ones.
        # At an integer level N, these and N times the ring define the subgroup. A level that is no
        # integer might be moved to another ideal.
        infinity = action.space.infinity
        if self._level and self._level.ideal.is_scalar() and infinity:
            return [root for root in action.mirrors() if not action.space.product(root, infinity)]
        return None

    def _stabilizer_search(self, stabilizer: list[Element]) -> StabilizerSearch:
        """
        Return the function that finds for `g` the first `s` in ``stabilizer`` with `gs` in `H`.

        The condition says that `g` is congruent to `s^{-1}` modulo the lattice `J s^{-1}`. Few
        different lattices occur, so each gets a table of the residues of its `s^{-1}`.
        """
        ring = self._ring
        # For each lattice: the reduction modulo it, and the first position of each residue.
        tables: dict[SageMatrix, tuple[Callable[[Entries], Vector], dict[Vector, int]]] = {}
        for position, s in enumerate(stabilizer):
            inverse = (~s).entries()
            lattice = hermite_basis(self._lattice * ring.right_matrix(inverse))
            if lattice not in tables:
                tables[lattice] = ring.residues(lattice), {}
            residue, positions = tables[lattice]
            positions.setdefault(residue(inverse), position)

        def search(g: Element) -> Element | None:
            hits = (positions.get(residue(g.entries())) for residue, positions in tables.values())
            first = min((hit for hit in hits if hit is not None), default=None)
            return None if first is None else stabilizer[first]

        return search

    def is_torsion_free(self, projective: bool = False) -> bool:
        r"""
        Return whether the identity is the only element of finite order.

        INPUT:

        - ``projective`` -- (default: ``False``) whether to ask this of the quotient of the group
          by its scalars

        OUTPUT: a boolean

        ALGORITHM:

        By Minkowski's lemma, an integer matrix of finite order that is 1 modulo an integer of at
        least 3 is the identity. Where that does not settle the question, an element of finite order
        of the ambient group has a conjugate in the subgroup just when it fixes a coset.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: [VahlenGroup(1).gamma1(n).is_torsion_free() for n in (3, 4)]
            [False, True]
        """
        if flag(projective, "projective"):
            # This refuses infinitely many scalars. With finitely many, an element of finite order
            # modulo the scalars has finite order itself, so Minkowski's lemma still applies.
            self._finite_scalars()
        # Every element of H is 1 modulo the gcd of the entries of the basis of J.
        return self._lattice.change_ring(ZZ).gcd() >= 3 or super().is_torsion_free(projective)


def _integral_on(matrices: Iterable[SageMatrix]) -> SageMatrix:
    """Return the Hermite basis of the rows `x` such that `x M` is integral for each matrix `M`."""
    return integral_solutions([column for m in matrices for column in m.columns()])


def _load_congruence_subgroup(
    ambient: DiscreteGroup,
    lattice: Matrix,
    names: tuple[str, str],
    level: tuple[str, Matrix] | None,
) -> CongruenceSubgroup:
    """Make a subgroup from what ``_recipe`` stored. Pickles name this function."""
    known = level and Level(level[0], hermite_basis(level[1]))
    return CongruenceSubgroup(ambient, hermite_basis(lattice), names, known)

r"""
What the families' Hecke operators share: how an element is made to agree with the level.

An element of the right norm is found in the ambient order. It is then multiplied by a coset
representative until it *fits*: it lies in the order of `\Gamma_0`, or is congruent to
`(1, *; 0, *)` for `\Gamma_1`. Any other group takes the elements that fit a congruence subgroup
inside it, its *core*.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import islice

from sage.all import QQ, ZZ, Integer, matrix

from ..algebra.matrices import Entries
from ..groups.discrete import GAMMA0, GAMMA1, DiscreteGroup
from ..homology.correspondence import MAX_COSETS
from ..homology.resolution import LazyElement
from ..linear.lattices import hermite_basis
from ..subgroups.congruence import CongruenceSubgroup, Level
from ..subgroups.subgroup import Subgroup
from ..support.errors import TooLargeError
from ..support.kinds import Element, Given, SageMatrix, Scalar
from .congruence import Core, find_core, join, why_no_level
from .space import HeckeFamily, NoOperatorError, Prime


def require_few_cosets(degree: int) -> None:
    if degree > MAX_COSETS:
        raise TooLargeError(f"the operator has {degree} cosets, over the limit of {MAX_COSETS}")


class LevelFamily(HeckeFamily):
    def __init__(self, group: DiscreteGroup) -> None:
        self.group, self.ambient, self.model = group, group.ambient(), group._model
        self.arithmetic, self.size = self.model.arithmetic, len(self.model.ring.basis)
        #: The group of a conjugate order takes its elements from the standard one.
        self.base, self._from_base = self.model.ring.unconjugated()
        self.is_matrix = len(self.model.ring.basis[0]) == 4
        self._one = self.model.ring.coordinates([self.arithmetic.read(1)])
        #: The group that elements are fitted to. It is `1 + J`, and ``lattice`` is this `J`.
        self.core = group
        self.lattice: SageMatrix = matrix.identity(QQ, self.size)
        self.level: Level | None = None
        self.knows_level = self.is_standard = group is self.ambient
        self._found = core = self._find_core()
        self._conjugator = None if core is None else core.conjugator
        if core is not None:
            self.core = core.conjugated(core.group)
            self.lattice = self.moved(core.group._lattice)
            self.level = core.group._level
            self.knows_level = True
            self.is_standard = core.is_triangular
        elif isinstance(group, Subgroup) and group._order_lattice is not None:
            self.lattice = group._order_lattice

    def _find_core(self) -> Core | None:
        group = self.group
        if group is self.ambient:
            return None
        if not isinstance(group, CongruenceSubgroup):
            return find_core(group)
        if group._level is not None:
            return Core(group, group._level.kind in (GAMMA0, GAMMA1))
        return find_core(group) or Core(group, False)

    def moved(self, lattice: SageMatrix) -> SageMatrix:
        """A lattice of the standard group, conjugated to where our group is."""
        x = self._conjugator
        return lattice if x is None else self.model.ring.conjugated(lattice, x.entries())

    def outward(self, entries: Entries) -> Entries:
        """An element for the standard group of the standard order, conjugated to ours."""
        entries, x = self._from_base(entries), self._conjugator
        if x is None:
            return entries
        multiply = self.arithmetic.multiply
        return multiply(multiply((~x).entries(), entries), x.entries())

    def group_level(self) -> Given:
        if not self.knows_level:
            raise why_no_level(self.group)
        is_given = isinstance(self.group, CongruenceSubgroup)
        return (self.group if is_given else self.core).level()

    def exponent(self) -> Integer:
        """The least integer that the level divides."""
        return ZZ((~self.lattice).denominator())

    def read(self, data: object) -> Entries:
        entries = self.arithmetic.read(data)
        if self.model.ring.coordinates([entries]).denominator() != 1:
            raise ValueError("the element does not lie in the order; multiply it by an integer")
        if not self.model.ring.right_matrix(entries).det():
            raise ValueError("the element has no inverse in the algebra")
        return entries

    def move(self, entries: Entries) -> LazyElement:
        element = self.ambient._make(entries)
        return LazyElement(self.model.matrix(entries), lambda: element)

    def scaled_inverse(self, beta: Entries, alpha: Entries) -> Entries:
        if self.is_matrix:
            a, b, c, d = beta
            adjugate: Entries = d, -b, -c, a
        else:
            adjugate = (beta[0].conjugate(),)
        # Among all the units, the two norms differ by a root of unity. That acts on the
        # coefficients only over the rationals, where it is a sign.
        norm = self.arithmetic.reduced_norm
        is_opposite = not self.model.ring.has_norm_one and norm(beta) == -norm(alpha)
        return tuple(-x for x in adjugate) if is_opposite else adjugate

    def diagonal(self, corner: object) -> Entries:
        return self.outward(self.base.arithmetic.read((1, 0, 0, corner)))

    def _contains(self, inverse: SageMatrix, rows: SageMatrix) -> bool:
        return bool((rows * inverse).denominator() == 1)

    @cached_property
    def is_order(self) -> bool:
        return self._contains(~self.lattice, self._one)

    @cached_property
    def _fitting(self) -> SageMatrix:
        """The inverse of the lattice that a fitting element lies in, after 1 is taken off."""
        if self.is_order or not self.is_matrix:
            return ~self.lattice
        corner = self.moved(matrix.identity(QQ, self.size)[3 * self.size // 4 :])
        return ~hermite_basis(self.lattice.stack(corner))

    def _norm_one_cosets(self, group: Given) -> list[Element]:
        """An element of norm 1 from each coset that has one, so that products keep their norm."""
        cosets: list[Element] = group.coset_representatives()
        if self.model.ring.has_norm_one:
            return cosets

        def norm(g: Element) -> Scalar:
            return self.arithmetic.reduced_norm(g.entries())

        # The norms are the few roots of unity, and the group has an element for some of them.
        pending, by_norm = [group.one()], {norm(group.one()): group.one()}
        for known in pending:
            for h in (known * g for g in group.gens()):
                if by_norm.setdefault(norm(h), h) is h:
                    pending.append(h)
        return [~by_norm[norm(g)] * g for g in cosets if norm(g) in by_norm]

    def multiples(self, entries: Entries) -> Iterator[Entries]:
        yield entries
        for g in self._norm_one_cosets(self.core)[1:]:
            yield self.arithmetic.multiply(g.entries(), entries)

    def fitting(self, entries: Entries) -> Iterator[Entries]:
        for x in self.multiples(entries):
            if self._contains(self._fitting, self.model.ring.coordinates([x]) - self._one):
                yield x

    def first(self, found: Iterable[Entries], name: object) -> Entries:
        """The first of some elements that fit. They come from all cosets, so none means none."""
        for entries in found:
            return entries
        raise NoOperatorError(
            f"there is no Hecke operator at {name} on {self.group}: no element of that norm "
            "agrees with the order and the level"
        )

    def _has_degree(self, entries: Entries, prime: Prime) -> bool:
        """Whether the double coset of the element has as many cosets as a Hecke operator."""
        homology, alpha = self.group._homology(), self.move(entries)
        module = homology.module(False, None, False)
        triples = homology.resolutions.double_coset(alpha).triples(module, alpha, module)
        return sum(pairs.shape[1] for pairs in triples) == prime.degree * module.size

    def good_element(self, beta: Entries, prime: Prime) -> Entries:
        """
        The element for a prime outside the level, from any ``beta`` of its norm.

        It is the one that fits. Where that gives no operator, one double coset may still stand out
        as the only one of the right size.
        """
        if self.is_standard:
            return self.first(self.fitting(beta), prime.generator)
        # A diagonal matrix fits every level, even one that is not known.
        fits = list(islice(self.fitting(beta), 1)) if self.knows_level or self.is_matrix else []
        if fits and self._has_degree(fits[0], prime):
            return fits[0]
        cosets = self._norm_one_cosets(self.group)
        multiples = (self.arithmetic.multiply(g.entries(), beta) for g in cosets)
        found = list(islice((x for x in multiples if self._has_degree(x, prime)), 2))
        if len(found) > 1:
            raise NoOperatorError(
                f"there is no Hecke operator at {prime.generator} on {self.group}: several double "
                "cosets have the right size, and no level prefers one; double_coset_matrix takes "
                "any element"
            )
        return (found or fits or [beta])[0]

    def diamond_element(self, alpha: Entries, scalar: Entries) -> Entries:
        r"""
        The prime ``scalar`` times a unit, in the square of the double coset of ``alpha``.

        It is `\alpha h \alpha`, for the one coset `\alpha h` that makes it a multiple of the prime.
        """
        if not self.knows_level:
            raise why_no_level(self.group)
        if self.is_standard and self.is_order:
            return scalar
        model, multiply = self.model, self.arithmetic.multiply
        divide = ~model.ring.right_matrix(scalar)
        # A coset is named by its left ideal. The group reaches them all, as the prime is good.
        pending, seen = [alpha], {hermite_basis(model.ring.right_matrix(alpha))}
        for known in pending:
            for x in (multiply(known, g.entries()) for g in self.group.gens()):
                if self._contains(divide, model.ring.coordinates([multiply(x, alpha)])):
                    return multiply(x, alpha)
                if (ideal := hermite_basis(model.ring.right_matrix(x))) not in seen:
                    seen.add(ideal)
                    pending.append(x)
        raise NoOperatorError(f"{self.group} is not maximal at the prime, so it has no diamond")

    def is_prime_to_level(self, scalars: Iterable[object]) -> bool:
        """Whether the ideal that they generate is."""
        blocks = [
            self.lattice,
            *(self.model.ring.right_matrix(self.arithmetic.read(x)) for x in scalars),
        ]
        return bool(hermite_basis([row for block in blocks for row in block]).det() == 1)

    def normaliser(self, beta: Entries, name: object) -> Entries:
        """The element of the double coset of ``beta`` that normalises the order of the level."""
        model, multiply = self.model, self.arithmetic.multiply
        basis = list(map(model.ring.element, self.lattice))

        def keeps(x: Entries, lattice: SageMatrix) -> bool:
            inverse = ~(lattice * model.ring.right_matrix(x))
            rows = (model.ring.coordinates([multiply(x, b)]) for b in basis)
            return all(self._contains(inverse, row) for row in rows)

        moved = (multiply(beta, (~g).entries()) for g in self._norm_one_cosets(self.core))
        for x in (x for x in moved if keeps(x, self.lattice**0)):
            for y in self.fitting(x):
                if keeps(y, self.lattice):
                    return y
        raise NoOperatorError(
            f"there is no Atkin-Lehner involution at {name}: no element of that norm normalises "
            f"{self.group}"
        )

    def require_order(self) -> None:
        if not (self.knows_level and self.is_order):
            raise NoOperatorError(
                "Atkin-Lehner involutions are defined for gamma0 and whole groups"
            )

    def required_level(self) -> Level | None:
        """``None`` for level 1."""
        if self.knows_level and self.core.index() == 1:
            return None
        if self.level is None or not self.is_standard:
            raise NotImplementedError(
                "the lower levels are known only for the groups between gamma1 and gamma0 of a "
                "whole group"
            )
        return self.level

    def of_level(self, level: object) -> DiscreteGroup:
        """The group of our kind at a divisor of the level."""
        is_gamma1 = self.level is not None and self.level.kind == GAMMA1
        lower: Given = (self.ambient.gamma1 if is_gamma1 else self.ambient.gamma0)(level)
        assert self._found is not None
        lower = self._found.conjugated(lower)
        # Among all the units, gamma1 of a lower level may have more reduced norms than our group.
        has_same_norms = self.model.ring.has_norm_one or not is_gamma1
        return lower if has_same_norms and self.group == self.core else join(self.group, lower)

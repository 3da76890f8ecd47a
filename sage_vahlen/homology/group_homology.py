r"""
The homology and cohomology of one group: from the user's arguments to the answer.

The public methods ``homology``, ``cohomology``, ``betti_numbers``, ``euler_characteristic`` and
``homology_map`` of a group all end here. Three groups are involved.

- `H` is the group whose homology is wanted.
- Its *ambient group* is the group that `H` was made from as a subgroup, or else `H` itself.
- The *tiled group* `G` permutes the polyhedra, or *tiles*, into which a convex cone is cut, such as
  the cone over hyperbolic space. The resolutions come from that action. Usually `G` is the
  ambient group. But if the centre of an order has infinitely many units, its elements of norm 1
  have no tiling. Then `G` consists of all the units, and we compute with `H \times \ZZ^r`, where
  `\ZZ^r` is central. This `r` is ``embedding.free_rank``, and is 0 in the usual case.

:class:`GroupHomology` checks the coefficients, chooses a resolution of `G`, and tensors it with the
module that is induced from `H`, which has one row vector at each right coset. By Shapiro's lemma
this gives the homology of `H`. In the code, ``blocks`` is the function that gives the matrix of a
group element on those row vectors.

The *kernel* of a group consists of its finitely many elements that act trivially on the cone. The
*scalars* are the central elements, such as `-1`, by which the projective group is the quotient. The
word has no other meaning here, except in the name ``restrict_scalars``.

All computation is over `\ZZ` or a prime field, called the *prime ring*. A representation over a
larger ring is rewritten over the prime ring (``restrict_scalars``), and the dimensions are divided
by the degree afterwards.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from math import comb

import numpy as np
from sage.all import QQ, ZZ, FreeModule, Integer, Rational, prod
from sage.categories.morphism import Morphism

from ..support.exact import flag, integer
from ..support.kinds import Algebra, Element, Given, SageMatrix
from ..support.memoize import memoized
from ..words.presentation import Scalars
from .ambient import ResolutionKind, TiledEmbedding
from .chains import Chains, inclusion
from .coefficients import Blocks, CosetModule
from .representation import Group, Representation, is_ring, prime_ring, restrict_scalars
from .subquotient import Sparse, Subquotient

#: The number of modules, and of chain complexes, that a group keeps. Older ones are made again.
_CACHED_COMPLEXES = 8
#: The end of the error message for a bad ``projective``. The usual cause is ``G.homology(1, QQ)``.
_ADVICE = "; a ring is given as base_ring=..."

#: An abelian group as the multiplicities of its cyclic factors of order p^e, by the pair (p, e).
_PrimePowers = Counter[tuple[int, int]]
#: The pair that stands there for an infinite cyclic factor.
_INFINITE = (0, 1)


@dataclass(frozen=True)
class Coefficients:
    """The ring of the answer, ZZ or a field, and the representation; ``None`` is trivial."""

    ring: Algebra
    representation: Representation | None

    @property
    def prime_ring(self) -> Algebra:
        """The ring that the computation is over."""
        return prime_ring(self.ring)

    def multiplicity(self) -> int:
        """
        Return the number by which to divide the computed dimension, to get that over ``ring``.

        If the representation has its entries in the field ``ring``, or in an order of it, this is
        the degree of that field over its prime field. In the two other cases it is 1. Either the
        entries lie in ZZ or a prime field, and extending them to ``ring`` keeps the dimension. Or
        they lie in a larger ring, but the user has asked for the answer over the prime ring, where
        it is computed.
        """
        entries = ZZ if self.representation is None else self.representation.base_ring()
        if entries is ZZ or (
            entries is not self.ring and entries.fraction_field() is not self.ring
        ):
            return 1
        if entries.is_finite():
            return int(entries.degree())
        return int(entries.fraction_field().absolute_degree())


def _checked_coefficients(ring: Given, representation: Given) -> Coefficients:
    """
    Check the user's arguments ``base_ring`` and ``coefficients``, either of which may be ``None``.

    A ring may also be given as the coefficients. The default ring is ZZ for a representation over
    ZZ or an order, and otherwise the field of its entries.
    """
    if representation is not None and not isinstance(representation, Representation):
        if ring is not None or not is_ring(representation):
            raise TypeError(
                "the coefficients must come from symmetric_power() or representation(), "
                f"not {representation!r}"
            )
        ring, representation = representation, None
    entries = ZZ if representation is None else representation.base_ring()
    if ring is None:
        ring = ZZ if prime_ring(entries) is ZZ else entries
    if prime_ring(ring) is ZZ and ring is not ZZ:
        raise TypeError(f"the base ring must be ZZ or a field, not {ring}")

    # Integral entries can be reduced to any characteristic. Entries in ZZ or a prime field give an
    # answer over any such field. A larger ring of entries gives one only over its field of
    # fractions, or over a prime ring.
    characteristic_fits = prime_ring(entries) in (ZZ, prime_ring(ring))
    is_prime = entries is ZZ or entries.is_prime_field()
    field_fits = is_prime or ring in (entries.fraction_field(), prime_ring(ring))
    if not (characteristic_fits and field_fits):
        raise ValueError(f"a representation over {entries} gives no homology over {ring}")
    return Coefficients(ring, representation)


def _prime_powers(invariants: tuple[Integer, ...]) -> _PrimePowers:
    """Split the abelian group with these invariant factors into factors of prime power order."""
    powers: _PrimePowers = Counter()
    for order in invariants:
        powers.update(list(order.factor()) if order else [_INFINITE])
    return powers


def _invariant_factors(powers: _PrimePowers) -> tuple[Integer, ...]:
    """Undo :func:`_prime_powers`. Each factor divides the next, and the zeros come last."""
    left = Counter(
        {power: count for power, count in powers.items() if power != _INFINITE and count}
    )
    factors = []
    while left:
        # The largest factor has the highest power of each prime, which is the last in sorted order.
        highest = dict(sorted(left))
        factors.append(ZZ(prod(p**e for p, e in highest.items())))
        left -= Counter(highest.items())
    return (*reversed(factors), *[ZZ.zero()] * powers[_INFINITE])


def _map_of_subquotients(
    source: Subquotient, target: Subquotient, on_columns: Sparse, ring: Algebra
) -> Morphism:
    """Return the map of Sage's modules over ``ring`` that a matrix induces by acting on columns."""
    # The columns of ``source.cycles`` are cycles that generate the source. Multiply them by the
    # sparse matrix, which has ``values[k]`` at ``(rows[k], columns[k])``.
    images = np.zeros((on_columns.shape[0], source.cycles.shape[1]), object)
    summands = on_columns.values[:, None] * source.cycles.astype(object)[on_columns.columns]
    np.add.at(images, on_columns.rows, summands)
    # Row k writes the image of cycle k in the generators of the target.
    on_rows = target.coordinates(images)
    if ring is not ZZ:
        domain, codomain = (FreeModule(ring, size) for size in on_rows.dimensions())
        return domain.hom(on_rows.change_ring(ring), codomain)
    values = [target.module(g.lift() * on_rows) for g in source.module.smith_form_gens()]
    return source.module.hom(values, target.module)


class GroupHomology:
    """
    The homology of ``group``, with the modules and chain complexes that have been made for it.

    ``embedding`` says how the group lies in the tiled group `G`: it has the ``table`` of the
    cosets, the membership test ``has``, the map ``embed`` from the ambient group into `G`, and the
    map ``project`` back to ``group``. The ``scalars`` are those of the ambient group. In the
    methods, ``projective`` selects the quotient by the scalars, and ``is_dual`` selects cohomology.
    """

    def __init__(self, group: Group, embedding: TiledEmbedding, scalars: Scalars) -> None:
        self.group = group
        self.embedding = embedding
        self.resolutions = embedding.resolutions
        self._scalars = scalars

    def scalars(self, projective: bool) -> tuple[Element, ...]:
        """Return the elements of `G` to divide by: all scalars of the ambient group, or only 1."""
        if not projective:
            return (self.resolutions.action.one,)
        if not self._scalars.is_finite:
            raise NotImplementedError(
                "the scalars are infinite and move the tiles, so the projective group has no tiling"
            )
        # The scalars are finite here, so they lie in the kernel. It is listed with 1 first.
        kernel = self.group.ambient()._kernel()
        return tuple(self.embedding.embed(z) for z in kernel if self._scalars.has(z))

    @memoized(_CACHED_COMPLEXES)
    def module(self, projective: bool, blocks: Blocks | None, is_induced: bool) -> CosetModule:
        """
        Return the induced module over `G`, for the representation ``blocks``; ``None`` is trivial.

        ``is_induced`` says that ``blocks`` is defined only on `H`, and not on all of `G`.
        """
        scalars = self.scalars(projective)
        has = self.embedding.has
        if blocks is not None:
            if not all(blocks(z).is_one() for z in scalars if has(z)):
                raise ValueError(
                    "the scalars act on the coefficients, so the projective group does not"
                )
            # A scalar outside H may still act on the coefficients. Then ``blocks`` is no
            # representation of G modulo the scalars. It is one of H modulo the scalars in H, so we
            # use it on H alone.
            is_induced = is_induced or not all(blocks(z).is_one() for z in scalars)
        return CosetModule(
            self.resolutions.tiled,
            self.embedding.table,
            scalars,
            blocks,
            has if is_induced else None,
        )

    @memoized(_CACHED_COMPLEXES)
    def chains(
        self, kind: ResolutionKind, module: CosetModule, ring: Algebra, of_cusps: bool
    ) -> Chains:
        """Return the chain complex of the group, or that of its cusps, with these coefficients."""
        return Chains(self.resolutions.resolution(kind, of_cusps), module, ring)

    def kind(self, ring: Algebra, degree: int, projective: bool) -> ResolutionKind:
        """
        Choose the cheapest resolution that gives the homology over a prime ring, up to ``degree``.

        The complex of the cells (the result ``None``) serves over a field whose characteristic
        divides the order of no stabilizer of a cell. Otherwise the result is the tuple of the
        :meth:`scalars`, which selects Wall's resolution.
        """
        scalars = self.scalars(projective)
        if ring is ZZ:
            return scalars
        if ring is QQ:
            return None
        kernel_order = len(self.resolutions.action.kernel) // len(scalars)
        # Homology in degree n involves the cells up to dimension n + 1. ``cell.signs`` has one
        # entry for each matrix that keeps the cell, and each matrix is that of ``kernel_order``
        # elements.
        for dimension in range(degree + 2):
            for cell in self.resolutions.cells.cells(dimension):
                if kernel_order * len(cell.signs) % ring.characteristic() == 0:
                    return scalars
        return None

    @memoized(_CACHED_COMPLEXES)
    def _blocks(self, representation: Representation, is_dual: bool) -> Blocks:
        """
        Turn a user's representation into a right action on rows, over the prime ring.

        The user's matrices act from the left on a module `V` of columns. For homology, `V` becomes
        a right module by `v g = g^{-1} v`, and we transpose to write `v` as a row. For cohomology
        we take the dual module `V^*`, on whose rows the user's matrices act from the right as they
        are. The cochains with coefficients in `V` are the linear forms on the chains with
        coefficients in `V^*`.
        """
        acting = representation.group()
        if acting is not self.group.ambient() and not self.group <= acting:
            raise ValueError(f"the representation is not one of {self.group}")

        def blocks(element: Element) -> SageMatrix:
            g = self.embedding.project(element)
            return restrict_scalars(representation(g) if is_dual else representation(~g).T)

        return blocks

    def _complex(self, degree: int, projective: bool, over: Coefficients, is_dual: bool) -> Chains:
        """
        Return a chain complex that gives the homology with these coefficients, up to this degree.

        If ``is_dual`` is true, the coefficients are the dual module, and the caller gets the
        cohomology from the transposed matrices.
        """
        if over.representation is None:
            # The cosets alone, with no representation.
            module = self.module(projective, None, False)
        else:
            is_of_tiled_group = (
                over.representation.group() is self.group.ambient()
                and self.embedding.is_in_ambient_group
            )
            blocks = self._blocks(over.representation, is_dual)
            module = self.module(projective, blocks, not is_of_tiled_group)
        ring = over.prime_ring
        # ``False`` selects the group rather than its cusps.
        return self.chains(self.kind(ring, degree, projective), module, ring, False)

    @memoized()
    def _invariants(
        self, degree: int, projective: bool, over: Coefficients, is_dual: bool
    ) -> tuple[Integer, ...]:
        """Return the invariant factors of the answer; over a field, a zero for each dimension."""
        chains = self._complex(degree, projective, over, is_dual)
        if over.ring is not ZZ:
            # Over a field, a complex and its dual have the same dimensions of homology.
            found = (ZZ.zero(),) * (chains.homology(degree).dimension() // over.multiplicity())
        else:
            found = chains.homology(degree).invariants
            if is_dual:
                # By the universal coefficient theorem, the torsion comes from one degree lower.
                lower = chains.homology(degree - 1).invariants if degree else ()
                found = (*(d for d in lower if d), *(d for d in found if not d))
        rank = self.embedding.free_rank
        if not rank:
            return found
        # What was found belongs to the product of the group with Z^rank. By Künneth's formula it
        # has comb(rank, k) copies of the group's answer in degree - k, for each k. Take those off.
        powers = _prime_powers(found)
        for k in range(1, min(rank, degree) + 1):
            copied = _prime_powers(self._invariants(degree - k, projective, over, is_dual))
            powers.subtract({power: count * comb(rank, k) for power, count in copied.items()})
        return _invariant_factors(powers)

    def answer(
        self, n: object, projective: bool, ring: Given, coefficients: Given, is_dual: bool
    ) -> tuple[Integer, ...] | Algebra:
        """Return what a group's ``homology`` or ``cohomology`` returns for the user's arguments."""
        degree = int(integer(n, "the degree", least=0))
        over = _checked_coefficients(ring, coefficients)
        found = self._invariants(degree, flag(projective, "projective", _ADVICE), over, is_dual)
        return found if over.ring is ZZ else FreeModule(over.ring, len(found))

    def dimension(self) -> int:
        """Return the dimension of the space that the group acts on."""
        return self.resolutions.cells.dimension - self.embedding.free_rank

    def betti_numbers(self, ring: Given, coefficients: Given) -> tuple[Integer, ...]:
        """Return the dimensions of the homology up to :meth:`dimension`. ZZ stands for QQ."""
        over = _checked_coefficients(ring, coefficients)
        if over.ring is ZZ:
            over = Coefficients(QQ, over.representation)
        degrees = range(self.dimension() + 1)
        # The two flags ask for the group itself, not modulo scalars, and for homology.
        return tuple(ZZ(len(self._invariants(n, False, over, False))) for n in degrees)

    def require_own_tiling(self, wanted: str) -> None:
        """Refuse to compute what ``wanted`` names, unless `H` itself has finite index in `G`."""
        if self.embedding.free_rank:
            raise NotImplementedError(
                f"{wanted} is not known: only the product of the group with the central units "
                "has a tiling"
            )

    def euler_characteristic(self, projective: bool) -> Rational:
        """Return the alternating sum of 1 / (order of the stabilizer) over the orbits of cells."""
        self.require_own_tiling("the Euler characteristic")
        cells = self.resolutions.cells
        # This is the sum for G modulo its kernel.
        total = QQ.zero()
        for dimension in range(cells.dimension + 1):
            # ``cell.signs`` has one entry for each matrix in the stabilizer of the cell.
            orders = Counter(len(cell.signs) for cell in cells.cells(dimension))
            total += (-1) ** dimension * sum(QQ((count, order)) for order, count in orders.items())
        # Passing to a subgroup multiplies the sum by the index, and passing to a quotient by a
        # finite group multiplies it by that group's order. So go back to G, down to H, and then
        # to H modulo the scalars that lie in H.
        table = self.embedding.table
        index = 1 if table is None else table.size
        own_scalars = sum(map(self.embedding.has, self.scalars(projective)))
        return total / len(self.resolutions.action.kernel) * index * own_scalars

    def induced_map(
        self,
        larger: GroupHomology,
        n: object,
        projective: bool,
        ring: Given,
        coefficients: Given,
        is_dual: bool,
    ) -> Morphism:
        """
        Return the map that the inclusion in a larger subgroup of the same tiled group induces.

        On homology it goes to the larger group, and on cohomology it comes from there. The other
        arguments are the user's, as for :meth:`answer`.
        """
        self.require_own_tiling("the map")
        degree = int(integer(n, "the degree", least=0))
        over = _checked_coefficients(ring, coefficients)
        if over.multiplicity() > 1:
            raise NotImplementedError(f"give base_ring={over.prime_ring} to get the map over that")
        projective = flag(projective, "projective", _ADVICE)
        small = self._complex(degree, projective, over, is_dual)
        large = larger._complex(degree, projective, over, is_dual)

        # ``triples`` has an array for each coset in the double coset of G, so for the identity it
        # has one. Its columns pair the cosets of H, in their order, with the cosets of the larger
        # group that contain them.
        one = self.resolutions.lazy_element(self.resolutions.action.one)
        cosets = self.resolutions.double_coset(one)
        ((_, containing_cosets),) = cosets.triples(small.module, one, large.module)
        on_chains = inclusion(small, large, degree, containing_cosets)

        # The matrix acts on chains as rows, and so on cochains as columns.
        if is_dual:
            source, target = large.cohomology(degree), small.cohomology(degree)
            return _map_of_subquotients(source, target, on_chains, over.ring)
        source, target = small.homology(degree), large.homology(degree)
        return _map_of_subquotients(source, target, on_chains.transpose(), over.ring)

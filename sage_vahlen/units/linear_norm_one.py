r"""
The elements of reduced norm 1 among the units `U` of any order.

Their index is infinite if the centre has units of infinite order. Let `C` be a free abelian group
of central units, of finite index in all of them. The units whose norm is that of an element of `C`
form a subgroup of finite index, which is the direct product of `C` and our group. So a
presentation of that subgroup, with `C` set to 1, presents ours.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property

from sage.all import QQ, ZZ, Rational, cached_method, latex, matrix, prod, vector

from ..algebra.orders.linear_order import LinearOrder
from ..groups.discrete import DiscreteGroup
from ..homology.ambient import TiledEmbedding
from ..models.whole_group import TiledArithmeticGroup
from ..subgroups.subgroup import Subgroup
from ..support.kinds import Document, Element, SageVector
from ..words.presentation import Presentation, PresentedGroup, Scalars, listed_scalars
from ..words.rewriting import Rewriting, flatten
from ..words.tietze import distinct_relators
from ..words.words import Syllables, Text, append_power, to_word
from .linear import LinearElement, LinearRing, LinearUnitGroup, sole


class _Quotient(Presentation):
    def __init__(
        self,
        product: Presentation,
        free: list[Element],
        down: Callable[[Element], Element],
        up: Callable[[Element], Element],
        scalars: Scalars,
    ) -> None:
        super().__init__()
        self._product, self._up, self.scalars = product, up, scalars
        relators = [*product.relators(False), *map(product.text, free)]
        self._rewriting = Rewriting(len(product.generators), *flatten(list(map(to_word, relators))))
        self.one, images = down(product.one), list(map(down, product.generators))
        self._rewriting.drop_repeats(
            lambda x: images[x - 1] if x > 0 else ~images[-x - 1], self.one
        )
        self.generators = tuple(images[x - 1] for x in self._rewriting.kept)

    def relators(self, projective: bool) -> list[Text]:
        scalars = map(self.text, self.scalars.generators()) if projective else ()
        return distinct_relators([*self._rewriting.relators, *scalars])

    def word(self, element: Element) -> Syllables:
        word: Syllables = []
        for letter, exponent in self._product.word(self._up(element)):
            append_power(word, self._rewriting.rewrite([letter]), exponent)
        return word


class _ProductWithCentre(Subgroup):
    """
    The product `H C` in the units, for a subgroup `H` of the norm-one group `G`.

    A coset is a pair of a coset of ``whole``, which is `G C`, and a coset of `H` in `G`. Both
    tables are known, so nothing is enumerated again. The map ``down`` takes `G C` to `G`.
    """

    def __init__(
        self, whole: Subgroup, subgroup: Subgroup, down: Callable[[Element], Element]
    ) -> None:
        self._whole = whole
        self._subgroup = subgroup
        self._down = down
        super().__init__(whole.ambient())

    def _has(self, element: Element) -> bool:
        return self._whole._has(element) and self._subgroup._has(self._down(element))

    def _enumerate(self, max_index: object) -> list[list[int]]:
        outer = self._whole._table()
        inner = self._subgroup._table()
        images = []
        for generator in self._ambient.gens():
            row: list[int] = []
            # If t g = h t' for representatives t and t', then g takes H x t to H x h t'.
            for start, end in enumerate(outer.permutation(generator).tolist()):
                h = outer.representative(start) * generator * ~outer.representative(end)
                row += (inner.permutation(self._down(h)) + end * inner.size).tolist()
            images.append(row)
        return images


class _NormOnePart(PresentedGroup):
    def __init__(
        self,
        units: LinearUnitGroup,
        group: LinearNormOneGroup,
        order: LinearOrder,
        scalars: Scalars,
    ) -> None:
        self._units, self._group, self._order, self._scalars = units, group, order, scalars
        self._free = order.central_units[1]
        field = order.centre[0]
        self._logarithm = (
            (lambda z: [int(z < 0)]) if field is QQ else field.unit_group(proof=True).log
        )
        torsion = [2 if field is QQ else field.zeta_order()] + [0] * len(self._free)
        self._lattice = matrix(
            ZZ, [torsion, *(self._logarithm(z**order.degree) for z in self._free)]
        )
        self._product = units.subgroup(lambda g: not any(self._key(g)), self._key)

    def _exponents(self, element: Element) -> SageVector:
        return (
            vector(self._logarithm(self._order.reduced_norm(sole(element.entries()))))
            * ~self._lattice
        )

    def _key(self, element: Element) -> tuple[Rational, ...]:
        return tuple(x - x.floor() for x in self._exponents(element))

    def _down(self, element: Element) -> Element:
        central = prod(z ** -ZZ(e) for z, e in zip(self._free, self._exponents(element)[1:]))
        m = sole(element.entries())
        return self._group((m * self._order.scalar(central) if self._free else m,), check=False)

    def embedding(self, group: DiscreteGroup) -> TiledEmbedding:
        """The product of a subgroup with `C`, as a subgroup of the units."""
        product = self._product
        if isinstance(group, Subgroup):
            product = _ProductWithCentre(self._product, group, self._down)
        embedding = self._units._tiled_embedding(product)
        return replace(embedding, embed=self._units, project=self._down, free_rank=len(self._free))

    @cached_property
    def presentation(self) -> Presentation:
        free = [self._units((self._order.scalar(z),)) for z in self._free]
        return _Quotient(
            self._product._presentation(), free, self._down, self._units, self._scalars
        )

    @cached_property
    def torsion(self) -> list[Element]:
        ours = [g for g in self._units._torsion() if g in self._group]
        return [
            self._group(x * g * ~x) for x in self._product.coset_representatives() for g in ours
        ]


class LinearNormOneGroup(TiledArithmeticGroup):
    r"""
    The elements of reduced norm 1 of an order that acts on no hyperbolic space.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: G = NormOneGroup(MatrixSpace(QuadraticField(5).maximal_order(), 2)); G
        Norm-one group of an order in M_2(Q(sqrt(5)))
        sage: G.abelian_invariants(), G.principal_congruence_subgroup(2).index()
        ((), 60)
    """

    def __init__(self, units: LinearUnitGroup) -> None:
        self.Element = LinearElement
        self._units, self._order = units, units._run().order
        ring = LinearRing(self._order, has_norm_one=True)
        super().__init__(ring, self._order.has_finite_norm_one_group())

    def _repr_(self) -> str:
        return repr(self._units).replace("GL", "SL").replace("Unit group", "Norm-one group")

    def _latex_(self) -> str:
        return str(latex(self._units)).replace(r"^\times", "^1", 1)

    def _description(self) -> Document:
        return self._units._description() | {"family": "linear norm one"}

    @cached_method
    def _kernel(self) -> Sequence[Element]:
        return [self(g) for g in self._units._kernel() if g in self]

    @cached_method
    def _scalars(self) -> Scalars:
        return listed_scalars(
            [g for g in self._kernel() if self._order.is_central(sole(g.entries()))]
        )

    @cached_method
    def _tiled(self) -> PresentedGroup:
        return _NormOnePart(self._units, self, self._order, self._scalars())

    def _tiled_embedding(self, group: DiscreteGroup) -> TiledEmbedding:
        return self._tiled().embedding(group)

    def _elements(self) -> Sequence[Element] | None:
        return self._kernel() if self._order.has_finite_norm_one_group() else None

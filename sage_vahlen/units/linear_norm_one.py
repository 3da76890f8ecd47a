"""
The group `G` of the elements of reduced norm 1, for an order that acts on no hyperbolic space.

Its index in the units is infinite if the centre has units of infinite order, so it cannot be
treated as a subgroup with a coset table. Let `C` be a free abelian group of central units, of
finite index in all of them. The units whose norm is that of an element of `C` form a subgroup of
finite index, which is `G C`. The product is direct, since the norm of a central element is a power
of it, and `C` has no torsion. So a presentation of that subgroup, with `C` set to 1, presents `G`.
``NormOneGroup`` makes these groups.

The *units* are all the units of the order. They have a tiling, from Voronoi's method, and a
subgroup of them is presented from its *coset table*, the permutations of its right cosets. The
*scalars* of `G` are its elements that are central in the algebra. In a word, the *letter* `k`
stands for generator `k`, and `-k` for its inverse.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import cast

from sage.all import (
    QQ,
    ZZ,
    Rational,
    UniqueRepresentation,
    cached_method,
    latex,
    matrix,
    prod,
    vector,
)

from ..algebra.quaternion.places import acts_on_product
from ..groups.discrete import DiscreteGroup
from ..groups.product import GroupOnProduct
from ..groups.tiled import GroupWithTiling
from ..homology.ambient import TiledEmbedding
from ..models.linear_ring import LinearElement, LinearRing, lattice_matrix
from ..models.whole_group import TiledArithmeticGroup
from ..subgroups.subgroup import Subgroup
from ..support.kinds import Document, Element, ElementMap, SageVector
from ..words.presentation import Presentation, PresentedGroup, Scalars, listed_scalars
from ..words.rewriting import Rewriting, flatten
from ..words.tietze import distinct_relators
from ..words.words import Syllables, Text, append_power, to_word
from .linear import LinearUnitGroup
from .quaternion_generators import is_dafc_quicker, short_elements, small_products


class _QuotientPresentation(Presentation):
    """
    A presentation of `G`, from the presentation ``product`` of `G C` and a basis ``free`` of `C`.

    The map ``project`` takes `G C` onto `G`, and ``embed`` takes `G` into `G C`. The ``scalars``
    are the central elements of `G`.
    """

    def __init__(
        self,
        product: Presentation,
        free: list[Element],
        project: ElementMap,
        embed: ElementMap,
        scalars: Scalars,
    ) -> None:
        """Add the basis of `C` as relators, and keep only the generators that are still needed."""
        self._product = product
        self._embed = embed
        self.scalars = scalars
        self.one = project(product.one)
        # ``False`` asks for the relators of G C itself, not modulo scalars. A relator is a
        # ``Text``, a word stored as a string, and ``product.text`` writes an element as one.
        relators = [*product.relators(False), *map(product.text, free)]
        # This eliminates generators. ``kept`` lists the others, and ``rewrite`` takes a word in
        # the old generators to one in those.
        self._rewriting = Rewriting(len(product.generators), *flatten(list(map(to_word, relators))))
        images = list(map(project, product.generators))
        # Drop the generators whose image in G is 1, or repeats an earlier image or its inverse.
        self._rewriting.drop_repeats(
            lambda letter: images[letter - 1] if letter > 0 else ~images[-letter - 1], self.one
        )
        self.generators = tuple(images[letter - 1] for letter in self._rewriting.kept)

    def relators(self, projective: bool) -> list[Text]:
        """Return the relators of `G`, or if ``projective`` those of `G` modulo its scalars."""
        scalars = map(self.text, self.scalars.generators()) if projective else ()
        return distinct_relators([*self._rewriting.relators, *scalars])

    def word(self, element: Element) -> Syllables:
        """Return a word for ``element``: its word in `G C`, rewritten in the kept generators."""
        word: Syllables = []
        for letter, exponent in self._product.word(self._embed(element)):
            append_power(word, self._rewriting.rewrite([letter]), exponent)
        return word


class _ProductWithCentre(Subgroup):
    """
    The product `H C` in the units, for a subgroup `H` of the norm-one group `G`.

    A coset is a pair of a coset of ``whole``, which is `G C`, and a coset of ``subgroup``, which is
    `H`, in `G`. Both tables are known, so nothing is enumerated again. The map ``project`` takes
    `G C` onto `G`.
    """

    def __init__(self, whole: Subgroup, subgroup: Subgroup, project: ElementMap) -> None:
        self._whole = whole
        self._subgroup = subgroup
        self._project = project
        super().__init__(whole.ambient())

    def _has(self, element: Element) -> bool:
        """Return whether a unit lies in `H C`."""
        return self._whole._has(element) and self._subgroup._has(self._project(element))

    def _enumerate(self, max_index: object) -> list[list[int]]:
        """Return the permutation of the pairs of cosets by each generator of the units."""
        outer = self._whole._table()
        inner = self._subgroup._table()
        # The pair of the cosets i of G C and j of H has the number i * inner.size + j.
        images = []
        for generator in self._ambient.gens():
            row: list[int] = []
            # If t g = h t' for representatives t and t', then g takes H x t to H x h t'.
            for start, end in enumerate(outer.permutation(generator).tolist()):
                h = outer.representative(start) * generator * ~outer.representative(end)
                row += (inner.permutation(self._project(h)) + end * inner.size).tolist()
            images.append(row)
        return images


class _NormOnePart(PresentedGroup):
    """
    The presentation, the torsion and the homology of the norm-one ``group`` `G`.

    They are all read from the subgroup `G C` of the units, since `G` has no tiling of its own.
    """

    def __init__(self, group: LinearNormOneGroup) -> None:
        """Define `G C` by the reduced norms of its elements. No coset is listed yet."""
        self._group = group
        self._units = group._units
        representation = self._representation = group._representation
        #: A basis of C, as numbers of the centre.
        self._free = representation.central_units[1]
        field = representation.centre[0]
        # The logarithm of a unit of the centre lists its exponents: first that of the generating
        # root of unity, then those of the fundamental units.
        self._logarithm = (
            (lambda z: [int(z < 0)]) if field is QQ else field.unit_group(proof=True).log
        )
        # The logarithms of the reduced norms of C form a lattice. Its first basis vector is the
        # order of the root of unity, which is a logarithm of 1. A central z has the norm z^degree.
        trivial = [2 if field is QQ else field.zeta_order()] + [0] * len(self._free)
        norms = (self._logarithm(z**representation.degree) for z in self._free)
        self._to_central = ~matrix(ZZ, [trivial, *norms])
        # The subgroup is given by a test of membership, and by a function that names its cosets.
        product = self._units.subgroup(lambda g: not any(self._coset_key(g)), self._coset_key)
        self._product = cast(Subgroup, product)

    def _exponents(self, unit: Element) -> SageVector:
        """
        Return the logarithm of a unit's reduced norm, in the basis of the logarithms of norms of
        `C`.

        The coordinates are integers exactly on `G C`. There, all but the first are the exponents of
        the unit's factor in `C`.
        """
        norm = self._representation.reduced_norm(lattice_matrix(unit))
        return vector(self._logarithm(norm)) * self._to_central

    def _coset_key(self, unit: Element) -> tuple[Rational, ...]:
        """
        Return the exponents modulo 1, which are equal exactly for units in one coset of `G C`.
        """
        return tuple(x - x.floor() for x in self._exponents(unit))

    def _project(self, unit: Element) -> Element:
        """Return the factor in `G` of an element of `G C`."""
        m = lattice_matrix(unit)
        if self._free:
            exponents = self._exponents(unit)[1:]
            m = m * self._representation.scalar(
                prod(z ** -ZZ(e) for z, e in zip(self._free, exponents))
            )
        return self._group((m,), check=False)

    def embedding(self, group: DiscreteGroup) -> TiledEmbedding:
        """
        Return what the homology of ``group`` is computed from: `H C` as a subgroup of the units.

        Here `H` is ``group``, which is `G` or a subgroup of it. The result also has the maps
        between `H` and `H C`, and the rank of `C` as ``free_rank``.
        """
        product = self._product
        if isinstance(group, Subgroup):
            product = _ProductWithCentre(product, group, self._project)
        embedding = self._units._tiled_embedding(product)
        # Calling the group ``_units`` converts an element of G to a unit, so it serves as a map.
        return replace(
            embedding, embed=self._units, project=self._project, free_rank=len(self._free)
        )

    def group_for_cosets(self) -> tuple[Presentation, Sequence[Element]]:
        # The words and relators of the units are several times shorter than those derived from
        # them.
        free = list(map(self._units._scalar, self._free))
        return (self._units._presentation(), free) if free else super().group_for_cosets()

    @cached_property
    def presentation(self) -> Presentation:
        free = list(map(self._units._scalar, self._free))
        return _QuotientPresentation(
            self._product._presentation(), free, self._project, self._units, self._group._scalars()
        )

    @cached_property
    def torsion(self) -> list[Element]:
        """Elements of finite order, among them one from each conjugacy class of `G`."""
        # A class under the units splits into classes under G, at most one for each coset of G C.
        of_norm_one = [g for g in self._units._torsion() if g in self._group]
        cosets = self._product.coset_representatives()
        return [self._group(x * g * ~x) for x in cosets for g in of_norm_one]


class LinearNormOneGroup(TiledArithmeticGroup):
    r"""
    The elements of reduced norm 1 of an order that acts on no hyperbolic space.

    Here ``units`` is the group of all the units of the order.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: G = NormOneGroup(MatrixSpace(QuadraticField(5).maximal_order(), 2)); G
        Norm-one group of an order in M_2(Q(sqrt(5)))
        sage: G.abelian_invariants(), G.principal_congruence_subgroup(2).index()
        ((), 60)
    """

    @staticmethod
    def __classcall_private__(cls: type, units: LinearUnitGroup) -> LinearNormOneGroup:
        # Sage calls this to make the group, also from a pickle.
        order = units._ring.order()
        is_on_product = order is not None and acts_on_product(order._algebra)
        return UniqueRepresentation.__classcall__(
            QuaternionNormOneGroup if is_on_product else cls, units
        )

    def __init__(self, units: LinearUnitGroup) -> None:
        self.Element = LinearElement
        self._units = units
        self._representation = units._representation
        ring = LinearRing(self._representation, has_norm_one=True)
        super().__init__(ring, self._representation.has_finite_norm_one_group())

    def _repr_(self) -> str:
        return repr(self._units).replace("GL", "SL").replace("Unit group", "Norm-one group")

    def _latex_(self) -> str:
        return str(latex(self._units)).replace(r"^\times", "^1", 1)

    def _description(self) -> Document:
        """Return the JSON object that names this group in certificates and checkpoints."""
        return self._units._description() | {"family": "linear norm one"}

    @cached_method
    def _kernel(self) -> Sequence[Element]:
        """Return the finitely many elements that act trivially on the tiled cone of the units."""
        return [self(g) for g in self._units._kernel() if g in self]

    @cached_method
    def _scalars(self) -> Scalars:
        return listed_scalars(list(filter(self._units._commutes_with_order, self._kernel())))

    @cached_method
    def _tiled(self) -> _NormOnePart:
        """Return the object that gives the presentation and the torsion, in place of a tiling."""
        return _NormOnePart(self)

    def _tiled_embedding(self, group: DiscreteGroup) -> TiledEmbedding:
        return self._tiled().embedding(group)

    def _elements(self) -> Sequence[Element] | None:
        """Return all the elements, or ``None`` if infinite. A finite group is its own kernel."""
        return self._kernel() if self._representation.has_finite_norm_one_group() else None


class TiledGroupOnProduct(GroupWithTiling, GroupOnProduct):
    """A group of quaternions over a number field that has a tiling too."""


class QuaternionNormOneGroup(LinearNormOneGroup, TiledGroupOnProduct):
    r"""
    The elements of reduced norm 1 of a quaternion order that Voronoi's method takes.

    They also act on a product of hyperbolic spaces, so they have a covolume and a DAFC.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: G = NormOneGroup(maximal_order(QuaternionAlgebra(QuadraticField(2), -1, 7)))
        sage: G.covolume(), G.abelian_invariants()  # long time
        (24*pi^2, (2, 2, 8, 8))
    """

    _subgroup_step = TiledGroupOnProduct

    def _kernel(self) -> Sequence[Element]:
        return self.one(), -self.one()

    def _finite_index_gens(self, group: DiscreteGroup) -> Sequence[Element]:
        return self._units._finite_index_gens(group)

    def _small_products(self, generators: Sequence[Element]) -> Sequence[Element]:
        if not is_dafc_quicker(self):
            return ()
        return small_products(self, generators)

    @cached_method
    def _simple_elements(self) -> Sequence[Element]:
        return short_elements(self) or super()._simple_elements()

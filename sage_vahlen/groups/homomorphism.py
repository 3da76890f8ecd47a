"""
A homomorphism that is given by the images of the generators, as ``G.hom`` returns it.

The images define a homomorphism exactly if they satisfy the relators of the group's presentation.
To map an element, we write it as a word in the generators and multiply out the images.

In a word, the letter `k` is the `k`-th generator, counted from 1, and `-k` is its inverse. The
domain may be a subgroup. Its elements then belong to the *ambient group*, the largest group that it
was made from, and a subgroup such as the kernel is described by a test on that ambient group.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable

from sage.all import CommutativeAdditiveGroups, Groups, Hom, Monoids, Parent, Sets, prod
from sage.all import Sequence as SageSequence
from sage.categories.morphism import Morphism
from sage.structure.element import Matrix, Vector

from ..support.exact import require_exact
from ..support.kinds import Element, Given, Recipe
from ..words.presentation import Presentation
from ..words.words import to_word


class GeneratorMorphism(Morphism):
    r"""
    A homomorphism from a discrete group to a group, to the units of a ring or to an additive group.

    Two homomorphisms are equal if their domains, their codomains and their values are.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: G = VahlenGroup(1)
        sage: f = G.hom([GF(13)(2), GF(13)(5)])
        sage: f([[1, 5], [0, 1]]), f == loads(dumps(f))
        (6, True)
        sage: G.hom([GF(13)(2), GF(13)(3)])
        Traceback (most recent call last):
        ...
        ValueError: the images define no homomorphism: they break the relator ...
    """

    def __init__(
        self,
        domain: Parent,
        presentation: Presentation,
        images: Given,
        codomain: Parent | None,
        check: bool,
    ) -> None:
        """``presentation`` is that of ``domain``. The other arguments are those of ``G.hom``."""
        # Bring the images into one parent, and see which of its operations is the group law.
        if not isinstance(images, Iterable):
            raise TypeError(f"expected a list of the images of gens(), not {images!r}")
        images = SageSequence(list(images), universe=codomain)
        if len(images) != len(presentation.generators):
            raise ValueError(
                f"there are {len(presentation.generators)} generators, and {len(images)} images"
            )
        for image in images:
            require_exact(image)
        codomain = images.universe()
        self._is_additive = codomain not in Monoids()
        if self._is_additive and codomain not in CommutativeAdditiveGroups():
            raise TypeError(f"the images must lie in one group or ring, not in {codomain}")

        self._presentation = presentation
        self._images = list(images)
        Morphism.__init__(self, Hom(domain, codomain, Groups() if codomain in Groups() else Sets()))

        # Each relator of the group itself (not of its quotient by scalars) must have the same image
        # as the empty word.
        for relator in map(to_word, presentation.relators(False) if check else ()):
            if self._value((abs(x), 1 if x > 0 else -1) for x in relator) != self._value([]):
                raise ValueError(
                    f"the images define no homomorphism: they break the relator {relator}"
                )

    def __reduce__(self) -> Recipe:
        return _load_morphism, (self.domain(), self.domain().gens(), self._images, self.codomain())

    def __eq__(self, other: object) -> bool:
        # Equal domains may have different generators, so the two lists of images do not tell.
        return (
            isinstance(other, Morphism)
            and self.codomain() == other.codomain()
            and self.domain() == other.domain()
            and self._images == list(map(other, self._presentation.generators))
        )

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self.codomain())

    def _repr_type(self) -> str:
        return "Group"

    def _value(self, word: Iterable[tuple[int, int]]) -> Given:
        """Return the image of a word of pairs (position of a generator from 1, exponent)."""
        codomain = self.codomain()
        if self._is_additive:
            return codomain.sum(e * self._images[x - 1] for x, e in word)
        try:
            return codomain(prod((self._images[x - 1] ** e for x, e in word), codomain.one()))
        except (ZeroDivisionError, TypeError):
            raise ValueError(f"an image is not invertible in {codomain}") from None

    def _call_(self, element: object) -> Given:
        return self._value(self._presentation.word(self.domain()(element)))

    # Sage's own call would look for a coercion, and so refuse a list of rows.
    __call__ = _call_

    def kernel(self) -> Parent:
        r"""
        Return the kernel of a homomorphism that has a finite image.

        OUTPUT: a subgroup of the domain. If the image is infinite, the kernel can only test
        membership, since its cosets cannot be enumerated.

        EXAMPLES:

        The kernel of the map of `SL_2(\ZZ)` onto its abelianisation belongs to a punctured torus::

            sage: from sage_vahlen import *
            sage: K = VahlenGroup(1).hom([GF(13)(2), GF(13)(5)]).kernel()
            sage: K.index(), K.signature()
            (12, (1, (), 1))
        """
        # The subgroup is given by a membership test, and by a function that names its cosets.
        return self.domain().subgroup(self._has_in_kernel, self._key)

    def _has_in_kernel(self, element: Element) -> bool:
        """
        Return whether an element of the ambient group lies in the kernel.

        The pickle of a kernel refers to this method by its name.
        """
        return element in self.domain() and self(element) == self._value([])

    def _key(self, element: Element) -> Hashable:
        """
        Name the kernel's right coset of an element of the ambient group.

        The element is `h r`, where `h` is in the domain and `r` represents a coset of the domain.
        The name consists of `r` and the image of `h`. Pickles of kernels refer to this method.
        """
        representative = self.domain()._coset_representative(element)
        image = self(element * ~representative)
        # Sage's matrices and vectors are mutable, and so have no hash.
        return representative, tuple(image.list()) if isinstance(image, Matrix | Vector) else image


def _load_morphism(
    domain: Parent, generators: tuple[Element, ...], images: list[Given], codomain: Parent
) -> GeneratorMorphism:
    """Rebuild a saved map from the images of ``generators``. Stored files name this function."""
    if generators != domain.gens():
        # The release that saved it chose other generators, so map the present ones through those.
        stored = domain.subgroup(generators).hom(images, codomain, check=False)
        images = list(map(stored, domain.gens()))
    return domain.hom(images, codomain, check=False)

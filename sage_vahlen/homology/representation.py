r"""
Representations of a group, as users give them for the coefficients of homology.

The methods ``symmetric_power`` and ``representation`` of a group make them here. Their entries may
lie in a number field, an order of one, or a finite field. Homology is computed only over `\ZZ`,
`\QQ` or a finite prime field, so :func:`restrict_scalars` rewrites the matrices over one of those.

A *whole group* consists of all the units of an order, or of those of reduced norm 1. It is the
*ambient group* of its subgroups. The *entries* of a group element are the tuple that stores it,
such as the four entries of a matrix. In a word, the *letter* `k` stands for generator `k`, counted
from 1, and `-k` for its inverse. A *syllable* is a pair (letter, exponent).
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from functools import cache
from typing import Protocol

from sage.all import (
    GF,
    QQ,
    ZZ,
    Integer,
    NumberFields,
    Parent,
    Rings,
    SageObject,
    Sequence,
    matrix,
    prod,
)
from sage.rings.number_field.order import Order as NumberFieldOrder
from sage.structure.element import RingElement

from ..algebra.matrices import Entries
from ..support.exact import integer, require_exact
from ..support.kinds import Algebra, Element, Given, Recipe, SageMatrix
from ..words.presentation import Presentation
from ..words.words import to_word

#: A representation as a function from the entries of an element to its matrix. It is defined on the
#: whole order, and not only on the units, as Hecke operators need.
PolynomialAction = Callable[[Entries], SageMatrix]


class Group(Hashable, Protocol):
    """What homology needs of a group. The classes of the groups belong to a later layer."""

    def __call__(self, data: object) -> Element: ...
    def __contains__(self, x: object) -> bool: ...
    def __le__(self, other: object) -> bool: ...
    def ambient(self) -> Given: ...
    def gens(self) -> tuple[Element, ...]: ...
    def one(self) -> Element: ...
    # The finitely many elements that act trivially on the space that the group acts on.
    def _kernel(self) -> Given: ...


def is_ring(given: Given) -> bool:
    return isinstance(given, Parent) and given in Rings()


def is_finite_field(ring: Given) -> bool:
    return is_ring(ring) and ring.is_field() and ring.is_finite()


def prime_ring(ring: Given) -> Algebra:
    """
    Return the ring over which modules over ``ring`` are computed.

    That is ZZ for an order in a number field, and the prime field for a number field or a finite
    field. Anything else raises ``TypeError``.
    """
    if ring is ZZ or isinstance(ring, NumberFieldOrder):
        return ZZ
    if is_finite_field(ring):
        return GF(ring.characteristic())
    if ring in NumberFields():
        return QQ
    raise TypeError(
        f"the ring must be ZZ, QQ, a finite field, a number field or an order in one, not {ring!r}"
    )


def restrict_scalars(m: SageMatrix) -> SageMatrix:
    """
    Return the matrix of the same linear map over the :func:`prime_ring` of its entries.

    Each entry becomes the block by which it multiplies columns of coordinates in the ring's basis.
    """
    ring = m.base_ring()
    prime = prime_ring(ring)
    if prime is ZZ and ring is not ZZ:
        basis = ring.basis()
        coordinates = ring.coordinates
    elif ring is ZZ or ring.is_prime_field():
        return m.change_ring(prime)
    else:
        # A relative number field is first written as a simple extension of the rationals.
        field = ring if prime.is_finite() else ring.absolute_field("z")
        if field is not ring:
            _, to_field = field.structure()
            m = m.apply_map(to_field, field)
        space, from_coordinates, coordinates = field.vector_space(map=True)
        basis = [from_coordinates(v) for v in space.basis()]
    blocks = [matrix(prime, [coordinates(x * b) for b in basis]).T for x in m.list()]
    return matrix.block(m.nrows(), m.ncols(), blocks, subdivide=False)


class Representation(SageObject):
    r"""
    A linear action of a group on column vectors, for use as the coefficients of homology.

    Get one from the method ``symmetric_power`` or ``representation`` of a group. Call it on an
    element of the group to get the matrix of that element.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: G = BianchiGroup(2)
        sage: V = G.symmetric_power(1, 1); V
        Sym^1 x conjugate Sym^1 of SL_2(Z[sqrt(-2)]), of rank 8 over Integer Ring
        sage: g, h = G.random_element(), G.random_element()
        sage: V(g) * V(h) == V(g * h), loads(dumps(V))(g) == V(g)
        (True, True)
    """

    def __init__(
        self, group: Group, name: str, action: Callable[[Element], SageMatrix], recipe: Recipe
    ) -> None:
        self._group = group
        self._name = name
        self._action = action
        # The function ``action`` cannot be pickled. So the caller gives a recipe: a function and
        # its arguments that build this representation again.
        self._recipe = recipe
        self._one = action(group.one())

    def __reduce__(self) -> Recipe:
        return self._recipe

    def __hash__(self) -> int:
        # Representations are equal only if identical. Sage's default would hash the printed name.
        return id(self) >> 4

    def _repr_(self) -> str:
        return f"{self._name} of {self._group}, of rank {self.dimension()} over {self.base_ring()}"

    def __call__(self, element: object) -> SageMatrix:
        """Return the matrix of an element of the group, or of anything that converts to one."""
        return self._action(self._group(element))

    def group(self) -> Group:
        r"""
        Return the group that acts.

        OUTPUT:

        A group. A symmetric power belongs to the ambient group, even if a subgroup made it.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: VahlenGroup(1).gamma0(3).symmetric_power(2).group()
            SL_+(Gamma_1(Z))
        """
        return self._group

    def base_ring(self) -> Algebra:
        r"""
        Return the ring of the entries of the matrices.

        OUTPUT: `\ZZ`, `\QQ`, a finite field, a number field or an order in one

        EXAMPLES:

        A symmetric power is written over the integers, whatever the entries of the group::

            sage: from sage_vahlen import *
            sage: BianchiGroup(1).symmetric_power(2).base_ring()
            Integer Ring
        """
        return self._one.base_ring()

    def dimension(self) -> Integer:
        r"""
        Return the rank of the module over its :meth:`base_ring`.

        OUTPUT: a positive integer, the number of rows of each matrix

        EXAMPLES:

        The binary quadratic forms have rank 3 over `\ZZ[i]`, and so rank 6 over `\ZZ`::

            sage: from sage_vahlen import *
            sage: BianchiGroup(1).symmetric_power(2).dimension()
            6
        """
        return ZZ(self._one.nrows())


@cache
def _symmetric_power(ambient: Given, k: int, conjugate: int) -> Representation:
    """Make each symmetric power only once, so that the homology computed with it is found again."""
    # Each family of groups supplies the matrices; see ``models/symmetric_powers.py``.
    action: Callable[[Entries], SageMatrix] = ambient._symmetric_power(k, conjugate)
    name = f"Sym^{k}" + (f" x conjugate Sym^{conjugate}" if conjugate else "")
    recipe = _load_symmetric_power, (ambient, k, conjugate)
    return Representation(ambient, name, lambda g: action(g.entries()), recipe)


def symmetric_power(ambient: Group, k: object, conjugate: object) -> Representation:
    """Return Sym^k, tensored with the complex conjugate of Sym^conjugate, for a whole group."""
    k = int(integer(k, "k", least=0))
    conjugate = int(integer(conjugate, "conjugate", least=0))
    return _symmetric_power(ambient, k, conjugate)


def _square_matrices(images: list[Given]) -> list[SageMatrix]:
    """Convert a user's matrices, or numbers, to Sage's matrices. Check that they have one size."""
    matrices = [matrix([[m]] if isinstance(m, int | RingElement) else m) for m in images]
    first = matrices[0]
    has_one_size = all(m.dimensions() == first.dimensions() for m in matrices)
    if not (has_one_size and first.is_square() and first.nrows()):
        raise ValueError("the matrices must be square, of one size, and not empty")
    return matrices


def _matrices_of_letters(matrices: list[SageMatrix]) -> dict[int, SageMatrix]:
    """Return the matrix of each letter over one common ring, given that of each generator."""
    # This refuses floating-point numbers.
    require_exact(matrices[0][0, 0])
    ring = Sequence([m[0, 0] for m in matrices]).universe()
    prime_ring(ring)  # This refuses a ring that homology cannot be computed over.
    letters = {}
    for letter, given in enumerate(matrices, 1):
        m = given.change_ring(ring)
        if not m.is_invertible():
            raise ValueError(f"the image of generator {letter - 1} has no inverse over {ring}")
        letters[letter] = m
        letters[-letter] = (~m).change_ring(ring)
    return letters


def given_representation(group: Group, presentation: Presentation, images: Given) -> Representation:
    """
    Return the representation with the user's ``images`` of the generators of the presentation.

    The images are a list of matrices or numbers, or a function that returns one for a generator.
    They are checked against every relator. A group with no generators takes the image of 1.
    """
    generators = presentation.generators
    given = [images(g) for g in generators or [group.one()]] if callable(images) else list(images)
    if len(given) != (len(generators) or 1):
        raise ValueError(f"the group has {len(generators)} generators, not {len(given)}")
    matrices = _square_matrices(given)
    letters = _matrices_of_letters(matrices)
    one = letters[1].parent().one()

    def product(syllables: Iterable[tuple[int, int]]) -> SageMatrix:
        # A negative power of a matrix would leave the ring for its field of fractions.
        result = one
        for letter, exponent in syllables:
            result = result * letters[letter if exponent > 0 else -letter] ** abs(exponent)
        return result

    # ``False`` asks for the relators of the group itself, and not of its projective group.
    for relator in map(to_word, presentation.relators(False)):
        if product((letter, 1) for letter in relator) != one:
            raise ValueError(f"the matrices do not satisfy the relator {relator}")
    recipe = _load_given_representation, (group, generators, matrices)
    return Representation(group, "Representation", lambda g: product(presentation.word(g)), recipe)


def _load_symmetric_power(group: Group, k: int, conjugate: int) -> Representation:
    """Rebuild a saved symmetric power. Stored files name this function."""
    return symmetric_power(group, k, conjugate)


def _load_given_representation(group: Given, generators: Given, images: Given) -> Representation:
    """Rebuild a saved representation from its generators. Stored files name this function."""
    if tuple(generators) == group.gens():
        return group.representation(images)
    # The release that saved it chose other generators, so the present ones are written in those.
    saved = dict(zip(generators, images))
    on_saved_generators = group.subgroup(list(generators))

    def image(g: Element) -> SageMatrix:
        word = on_saved_generators.word_problem(g)
        return prod((saved[x] ** exponent for x, exponent in word), images[0] ** 0)

    return group.representation(image)

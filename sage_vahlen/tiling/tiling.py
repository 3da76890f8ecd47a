r"""
A convex cone cut into polyhedral tiles, which a group permutes with finitely many orbits.

The group acts on the cone by integer matrices. The cone is hyperbolic space, as the inside of a
light cone, or a cone of positive definite forms. An *engine*, Dirichlet's or Voronoi's method,
lists one :class:`Tile` from each orbit; we call these the *listed tiles*. They must form a
connected set, when tiles that share a facet are joined. ``dirichlet_tile.py`` and
``voronoi_tile.py`` adapt the two engines, and all else in ``tiling/`` works from a :class:`Tiling`
alone.

A tile is named by its *centre*, an integer vector inside it that its stabilizer fixes. A facet of a
tile is named by the centre of the tile across it, so a ``facet`` is a vector throughout. Matrices
act on column vectors. A point lies *at infinity* if it is on the boundary of the cone.

A *facet* is a face of codimension 1, and a *ridge* is one of codimension 2. The *stabilizer* of a
tile is the finite group of the matrices that map the tile to itself. The *kernel* is the finite
subgroup of the elements that act as the identity matrix.

The *raw generators* of the group, modulo the kernel of its action, come in two kinds. First come
the generators of the stabilizer `S_i` of each listed tile `T_i`. Then comes one *side pairing* `g`
for each orbit of `S_i` on the facets of `T_i`: it takes a listed tile `T_j` to the tile across the
first facet of that orbit. Across the image of that facet under `s \in S_i` lies `s g T_j`. In a
word, the *raw letter* `k` stands for raw generator `k`, counted from 1, and `-k` for its inverse.

We call `s g` the *step* across that facet. Stabilizers and steps generate the group.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property

from ..actions.action import Action
from ..actions.stabilizer import Stabilizer
from ..geometry._kernel.reduction import Chamber
from ..linear._kernel.table import VectorTable
from ..linear._kernel.vectors import apply, multiply
from ..linear.matrices import Matrix, Vector
from ..support.kinds import Element
from ..support.progress import Progress
from ..words.words import Word, evaluate
from ._walks import CompiledTiling


@dataclass(eq=False)
class FacetOrbit:
    """An orbit of the stabilizer of a listed tile on its facets, with the side pairing."""

    #: The first facet of the orbit.
    point: Vector
    #: The raw letter of the side pairing.
    letter: int
    #: Computes the side pairing as a group element. That is slow, and most are never needed.
    lift: Callable[[], Element]
    #: The matrix of the side pairing, and its inverse.
    matrix: Matrix
    inverse: Matrix
    #: The listed tile that ``matrix`` takes across the first facet.
    target: Tile
    #: The facet of ``target`` that ``matrix`` takes onto the first facet.
    partner: Vector
    #: Generators of the subgroup of the stabilizer that maps the first facet to itself.
    fixing: list[Matrix]

    @cached_property
    def element(self) -> Element:
        return self.lift()


class Tile(ABC):
    """
    A listed tile. An engine supplies the abstract methods.

    The attributes ``offset``, ``orbits`` and ``place`` are filled by the :class:`Tiling`. The
    methods that describe the step across a facet work only after that.
    """

    #: Reflections that map the tile to itself and normalise the group. They only save time.
    reflections: Sequence[Matrix] = ()

    def __init__(self, centre: Vector, stabilizer: Stabilizer, facets: list[Vector]) -> None:
        self.centre = centre
        self.stabilizer = stabilizer
        self.facets = facets
        #: The number of raw generators that come before those of the stabilizer.
        self.offset = 0
        #: The orbits of the stabilizer on the facets.
        self.orbits: list[FacetOrbit] = []
        #: For each facet: its orbit, and a matrix of the stabilizer that takes the first facet of
        #: the orbit to it.
        self.place: dict[Vector, tuple[FacetOrbit, Matrix]] = {}

    @abstractmethod
    def form(self, facet: Vector) -> Vector:
        """Return a linear form that vanishes on ``facet`` and is positive inside the tile."""

    @abstractmethod
    def across(self, facet: Vector) -> tuple[int, Callable[[], Element], Matrix]:
        """
        Return a side pairing for ``facet``. This is called once for the first facet of each orbit.

        The result is the position of a listed tile, a function that computes an element that takes
        that tile across the facet, and the matrix of that element.
        """

    @abstractmethod
    def adjacent(self, facet: Vector) -> Iterable[Vector]:
        """Return the facets that meet ``facet`` in a ridge that does not lie at infinity."""

    @abstractmethod
    def height(self, x: Vector) -> int | Fraction:
        """
        Return a measure of how far the point ``x`` of the cone is from this tile.

        The height is linear in ``x``, and positive. If ``x`` lies beyond a facet, then ``x`` has a
        smaller height for the tile across that facet. Only finitely many tiles give a point inside
        the cone a smaller height, so a walk that keeps crossing such facets comes to an end.
        """

    @abstractmethod
    def anchors(self) -> Iterable[Vector]:
        """
        Return points inside the cone, one on each face of the tile that is not at infinity.

        The tiles around these *anchors* are all the tiles that touch this one. A point may serve
        several faces, and it is enough to treat one face from each orbit of the group that the
        stabilizer and :attr:`reflections` generate.
        """

    @abstractmethod
    def ideal_vertices(self) -> list[Vector]:
        """Return the vertices at infinity. This is only called for a tile of hyperbolic space."""

    @abstractmethod
    def vertices(self) -> list[Vector]:
        """Return primitive vectors that span the tile. Tiles agree on those of a common face."""

    @abstractmethod
    def is_interior(self, x: Vector) -> bool:
        """Return whether the point ``x`` of the tile is in the open cone, not at infinity."""

    def fold(self, x: Vector) -> Vector:
        """Return the same point for all ``x`` in one orbit of the group of :attr:`reflections`."""
        return x

    def folding(self, x: Vector) -> Matrix:
        """Return the product of :attr:`reflections` that takes ``x`` to its :meth:`fold`."""
        return self.stabilizer.matrices[0]

    def folded_ideal_vertices(self) -> list[Vector]:
        """Return the :meth:`fold` of each of the :meth:`ideal_vertices`, without repetition."""
        return self.ideal_vertices()

    def touching(self, tiling: CompiledTiling, progress: Progress) -> dict[Vector, Matrix]:
        """
        Return the images of this tile that meet it inside the cone, but not in a facet.

        The result maps the centre of an image to a matrix that takes this tile there. It has at
        least one image from each orbit of the stabilizer and the reflections.
        """
        # A ``Chamber`` describes a reflection group. Without walls that group is trivial.
        no_walls = Chamber(len(self.centre), (), ())
        # ``False``: only these anchors are used, and not the other points of the tile that the
        # group identifies with them. Then one centre is kept from each orbit of the stabilizer.
        found = dict(tiling.touching(self, list(self.anchors()), no_walls, False, progress))
        return {centre: found[centre] for centre in self.stabilizer.representatives(found)}

    @cached_property
    def forms(self) -> VectorTable:
        """The linear forms of all the facets, in their order."""
        return VectorTable(len(self.centre), map(self.form, self.facets))

    def violated_facet(self, x: Vector) -> Vector | None:
        """Return a facet that separates ``x`` from the tile, or ``None`` if there is none."""
        # This is the position of a form that is negative at x, or -1 if there is none.
        position = self.forms.most_negative(x)
        return None if position < 0 else self.facets[position]

    def facets_through(self, x: Vector) -> list[Vector]:
        """Return the facets whose hyperplanes contain the point ``x``."""
        return [self.facets[position] for position in self.forms.orthogonal_to(x)]

    def in_raw_letters(self, word: Word) -> Word:
        """Renumber a word in the stabilizer's generators, which count from 1, in raw letters."""
        offset = self.offset
        if not offset:
            return word
        return tuple(letter + offset if letter > 0 else letter - offset for letter in word)

    def stabilizer_word(self, matrix: Matrix) -> Word:
        """Return a word in raw letters for a matrix of the stabilizer."""
        return self.in_raw_letters(self.stabilizer.word(matrix))

    # The step across a facet is the element s g of the module's header. The next five methods give
    # it in different forms.

    def target(self, facet: Vector) -> Tile:
        """Return the listed tile that the step across ``facet`` takes to the neighbour there."""
        orbit, _ = self.place[facet]
        return orbit.target

    def word(self, facet: Vector) -> Word:
        """Return the step across ``facet`` in raw letters."""
        orbit, from_first = self.place[facet]
        return (*self.stabilizer_word(from_first), orbit.letter)

    def element(self, facet: Vector) -> Element:
        """Return the step across ``facet`` as a group element."""
        orbit, from_first = self.place[facet]
        return self.stabilizer.elements[from_first] * orbit.element

    def matrix(self, facet: Vector) -> Matrix:
        """Return the matrix of the step across ``facet``."""
        orbit, from_first = self.place[facet]
        return multiply(from_first, orbit.matrix)

    def inverse_matrix(self, facet: Vector) -> Matrix:
        """Return the inverse of :meth:`matrix`: it takes the neighbour back to :meth:`target`."""
        orbit, from_first = self.place[facet]
        return multiply(orbit.inverse, self.stabilizer.inverse(from_first))


class Tiling:
    """The tiling with the listed ``tiles``, for the group that acts by ``action``."""

    def __init__(self, action: Action, tiles: Sequence[Tile]) -> None:
        """Sort the facets of each tile into orbits, and number the raw generators."""
        self.action = action
        self.space = action.space
        self.tiles = tiles
        self._inverse = cache(self.space.invert)
        # These two lists, one after the other, give the raw generators.
        self._stabilizer_generators: list[Element] = []
        self._orbits: list[FacetOrbit] = []
        for tile in tiles:
            tile.offset = len(self._stabilizer_generators)
            self._stabilizer_generators += tile.stabilizer.generators
        self._stabilizer_matrices = [m for t in tiles for m in t.stabilizer.generator_matrices]
        progress = Progress("side pairings")
        for tile in tiles:
            for facet in tile.facets:
                if facet not in tile.place:
                    progress(len(self._orbits))
                    self._add_orbit(tile, facet)

    def _add_orbit(self, tile: Tile, facet: Vector) -> None:
        """Make ``facet`` the first facet of a new orbit, whose side pairing is the next letter."""
        target, lift, matrix = tile.across(facet)
        inverse = self._inverse(matrix)
        # ``images`` maps each facet of the orbit to a matrix that takes ``facet`` there.
        images, fixing = tile.stabilizer.orbit_and_stabilizer(facet)
        orbit = FacetOrbit(
            point=facet,
            letter=self.raw_count() + 1,
            lift=lift,
            matrix=matrix,
            inverse=inverse,
            target=self.tiles[target],
            partner=apply(inverse, tile.centre),
            fixing=fixing,
        )
        self._orbits.append(orbit)
        tile.orbits.append(orbit)
        tile.place.update({image: (orbit, from_first) for image, from_first in images.items()})

    def raw_count(self) -> int:
        """Return the number of raw generators."""
        return len(self._stabilizer_generators) + len(self._orbits)

    def raw_generator(self, letter: int) -> Element:
        """Return the group element of a positive raw letter."""
        if letter <= len(self._stabilizer_generators):
            return self._stabilizer_generators[letter - 1]
        return self._orbits[letter - 1 - len(self._stabilizer_generators)].element

    def raw_matrix(self, letter: int) -> Matrix:
        """Return the matrix of a positive raw letter."""
        if letter <= len(self._stabilizer_matrices):
            return self._stabilizer_matrices[letter - 1]
        return self._orbits[letter - 1 - len(self._stabilizer_matrices)].matrix

    def raw_generators(self) -> Iterator[Element]:
        return map(self.raw_generator, range(1, self.raw_count() + 1))

    @cached_property
    def compiled(self) -> CompiledTiling:
        """The copy of this tiling that the compiled loops work on."""
        return CompiledTiling(self.tiles, self.space.identity)

    def tiles_around(self, tile: Tile, x: Vector) -> dict[Vector, tuple[Tile, Matrix]]:
        """
        Return all tiles that contain ``x``, a point of the listed ``tile`` that is not at infinity.

        The result maps the centre of each such tile to the listed tile in its orbit, together with
        a matrix that takes it back to that listed tile.
        """
        return self.compiled.tiles_around(tile, x)

    def word_of_matrix(self, matrix: Matrix) -> Word:
        """
        Return a word in raw letters for the matrix of a group element.

        We walk, one facet at a time, from the first listed tile to its image under ``matrix``. For
        high powers of parabolic elements, ``word_problem.py`` is much quicker.
        """
        word: list[int] = []
        tile = self.tiles[0]
        centre = tile.centre
        # The original matrix is always the product of ``word`` times ``matrix``.
        while (facet := tile.violated_facet(apply(matrix, centre))) is not None:
            word += tile.word(facet)
            matrix = multiply(tile.inverse_matrix(facet), matrix)
            tile = tile.target(facet)
        return (*word, *tile.stabilizer_word(matrix))

    def element(self, matrix: Matrix) -> Element:
        """Return a group element with this matrix, which must be the matrix of some element."""
        if self.action.from_matrix is not None:
            return self.action.choose_sign(self.action.from_matrix(matrix))
        syllables = ((abs(x), 1 if x > 0 else -1) for x in self.word_of_matrix(matrix))
        product = evaluate(syllables, self.raw_generator, self.action.one)
        # The elements g and -g have the same matrix. Return the one that users are shown.
        return self.action.choose_sign(product)

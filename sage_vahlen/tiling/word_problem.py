"""
The word problem: move a point into a listed tile, and record the steps.

A group permutes the tiles of a cone, and the tiling lists one tile from each orbit. A *step* is a
group element that takes a listed tile to the neighbour across a facet. The *height* of a point
for a tile is a positive linear function. If the point lies beyond a facet, its height is smaller
for the tile across that facet. Words are in the *raw letters*, which number the tiling's
generators, and are right modulo the finite *kernel* that acts trivially. ``tiling.py`` has the
details. A *syllable* is a pair of a letter and an exponent.

In hyperbolic space a *cusp* is an orbit of vertices at infinity, or *ideal* vertices. The
translations that fix the cusp's chosen vertex form a lattice, whose basis we call the *basis
translations* (``cusp_group.py``).

While a facet separates the point from the current tile, we cross that facet, which lowers the
height of the point. Near a cusp these steps gain very little: the `n`-th power of a parabolic
element needs about `n` of them. So when several steps in a row are slow, we take at once the whole
translation at the nearest ideal vertex, and write it with exponents.

The presentations call this for the words of elements, and domains and subgroups to reduce points.
"""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property

from ..geometry.lorentz import negative
from ..linear._kernel.vectors import apply, multiply
from ..linear.matrices import Matrix, Vector
from ..support.errors import TooLargeError
from ..support.kinds import Element
from ..support.progress import Progress
from ..words.words import MAX_SYLLABLES, Syllables, Word, inverse_word
from .cusp_classes import CuspClass
from .tiling import Tile, Tiling

#: A step is slow if it does not halve the height. A translation is tried after this many in a row.
_SLOW_STEPS = 6
#: A translation is taken only if it divides the height by at least this. Else the steps go on.
_LEAST_GAIN = 4


def _syllables(word: Word) -> Syllables:
    return [(letter, 1) for letter in word]


class Reduction:
    """
    The solver of the word problem, modulo the kernel, for a tiling with these ``cusps``.

    Its words use the raw letters of the tiling and, after them, one for each of :attr:`parabolics`.
    """

    def __init__(self, tiling: Tiling, cusps: list[CuspClass]) -> None:
        """Compute the translations of all the cusps, and give letters to the parabolics."""
        self._tiling = tiling
        self._space = tiling.space
        self._cusps = cusps
        #: For each listed tile that has ideal vertices, those vertices with their cusps.
        self._ideal_vertices: dict[Tile, list[tuple[Vector, CuspClass]]] = {}
        for cusp in cusps:
            for tile, vertex in cusp.members:
                self._ideal_vertices.setdefault(tile, []).append((vertex, cusp))
        #: Translations such that each basis translation of each cusp is conjugate to one of them
        #: or to its inverse.
        self.parabolics: list[Matrix] = []
        #: The letter of each parabolic, by its cusp's vertex and its position in that cusp's basis.
        self._letters: dict[tuple[Vector, int], int] = {}
        progress = Progress("stabilizers of cusps")
        for done, cusp in enumerate(cusps):
            progress(done, len(cusps))
            # A triple (j, c, sign) says that a basis translation is c t_j^sign c^-1. Only the t_j
            # that occur need letters.
            for position in sorted({j for j, _, _ in cusp.translation_conjugates}):
                self.parabolics.append(cusp.translations[position])
                self._letters[cusp.vertex, position] = tiling.raw_count() + len(self.parabolics)

    @cached_property
    def _parabolic_elements(self) -> list[Element]:
        elements: list[Element] = []
        progress = Progress("translations of the cusps")
        for matrix in self.parabolics:
            progress(len(elements), len(self.parabolics))
            elements.append(self._tiling.element(matrix))
        return elements

    def raw_element(self, letter: int) -> Element:
        """Return the group element of a letter, which may be negative or stand for a parabolic."""
        count = self._tiling.raw_count()
        if abs(letter) > count:
            element = self._parabolic_elements[abs(letter) - count - 1]
        else:
            element = self._tiling.raw_generator(abs(letter))
        return element if letter > 0 else ~element

    def cusp_translations(self) -> list[tuple[list[int], list[Syllables]]]:
        """Return for each cusp its parabolic letters, and words for its basis translations."""
        found = []
        for cusp in self._cusps:
            letters = [x for (vertex, _), x in self._letters.items() if vertex == cusp.vertex]
            words = [self._translation_word(cusp, i) for i in range(len(cusp.translations))]
            found.append((letters, words))
        return found

    def _conjugated(self, conjugator: Matrix, inner: Syllables) -> Syllables:
        """Return a word for `c w c^{-1}`, for the matrix ``conjugator`` and the word ``inner``."""
        word = self._tiling.word_of_matrix(conjugator)
        return _syllables(word) + inner + _syllables(inverse_word(word))

    def _translation_word(self, cusp: CuspClass, position: int, exponent: int = 1) -> Syllables:
        """Return a word for a power of the basis translation of ``cusp`` at this ``position``."""
        j, conjugator, sign = cusp.translation_conjugates[position]
        return self._conjugated(conjugator, [(self._letters[cusp.vertex, j], sign * exponent)])

    def _translation_towards(self, tile: Tile, x: Vector) -> tuple[Syllables, Matrix] | None:
        """
        Look for a translation, at an ideal vertex of ``tile``, that takes the tile close to ``x``.

        Return its word and the inverse of its matrix, or ``None`` if it would gain too little.
        """

        def remoteness(vertex_and_cusp: tuple[Vector, CuspClass]) -> Fraction:
            vertex, cusp = vertex_and_cusp
            return cusp.horosphere_ratio(vertex, tile.centre, x)

        # Take the ideal vertex in whose horoballs x lies deepest, compared with the tile's centre.
        vertex, cusp = min(self._ideal_vertices[tile], key=remoteness)
        # The translations are known only at the chosen vertex of the cusp. This matrix takes that
        # vertex to ours, so we conjugate by it.
        from_cusp = cusp.path_to((tile, vertex))
        to_cusp = self._space.invert(from_cusp)
        # This translation moves the centre close to the geodesic from x to the vertex.
        exponents = cusp.exponents_between(apply(to_cusp, tile.centre), apply(to_cusp, x))
        inverse = multiply(from_cusp, multiply(cusp.translation(negative(exponents)), to_cusp))
        if _LEAST_GAIN * tile.height(apply(inverse, x)) > tile.height(x):
            return None
        word: Syllables = []
        for position, exponent in enumerate(exponents):
            if exponent:
                word += self._translation_word(cusp, position, exponent)
        return self._conjugated(from_cusp, word), inverse

    def _walk(self, x: Vector) -> tuple[Syllables, Matrix, Tile]:
        """Return what :meth:`reduce` returns, and the listed tile in which the point ends."""
        word: Syllables = []
        inverse = self._space.identity
        tile = self._tiling.tiles[0]
        slow_steps = 0
        progress = Progress("word problem, steps")
        # The current x is always ``inverse`` times the original one.
        while (facet := tile.violated_facet(x)) is not None:
            progress(len(word))
            if len(word) > MAX_SYLLABLES:
                raise TooLargeError(f"the word has more than {MAX_SYLLABLES} syllables")
            height_before = tile.height(x)

            step = None
            if slow_steps == _SLOW_STEPS and tile in self._ideal_vertices:
                step = self._translation_towards(tile, x)
            if step is None:
                # Pull x back by the step, so that the neighbour becomes the listed tile ``target``.
                step = _syllables(tile.word(facet)), tile.inverse_matrix(facet)
                tile = tile.target(facet)
            step_word, step_inverse = step
            word += step_word
            x = apply(step_inverse, x)
            inverse = multiply(step_inverse, inverse)

            # The count starts again after each try, so that a translation is not tried every time.
            is_slow = 2 * tile.height(x) > height_before
            slow_steps = slow_steps % _SLOW_STEPS + 1 if is_slow else 0
        return word, inverse, tile

    def reduce(self, x: Vector) -> tuple[Syllables, Matrix]:
        """Return a word for a `g` with `g^{-1} x` in a listed tile, and the matrix of `g^{-1}`."""
        word, inverse, _ = self._walk(x)
        return word, inverse

    def word(self, matrix: Matrix) -> Syllables:
        """Return a word for the matrix of a group element."""
        tile = self._tiling.tiles[0]
        word, inverse = self.reduce(apply(matrix, tile.centre))
        # What is left fixes the centre of the tile.
        return word + _syllables(tile.stabilizer_word(multiply(inverse, matrix)))

    def locate_cusp(self, x: Vector) -> tuple[int, Matrix]:
        """
        Return the position of the cusp of the primitive null vector ``x`` in the list of cusps, and
        a matrix of the group that takes the vertex of that cusp to ``x``.
        """
        _, inverse, tile = self._walk(x)
        # A null vector that lies in a tile is an ideal vertex of it, and so a member of one cusp.
        corner = tile, apply(inverse, x)
        position = next(k for k, cusp in enumerate(self._cusps) if corner in cusp.members)
        path = self._cusps[position].path_to(corner)
        return position, multiply(self._space.invert(inverse), path)

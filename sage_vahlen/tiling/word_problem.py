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

from functools import cache

from ..geometry.lorentz import negative
from ..linear._kernel.vectors import apply, multiply
from ..linear.matrices import Matrix, Vector
from ..support.errors import TooLargeError
from ..support.kinds import Element
from ..support.progress import Progress
from ..words.words import MAX_SYLLABLES, Syllables, Word, inverse_word
from .cusp_classes import Cusps
from .cusp_group import CuspGroup
from .tiling import Tile, Tiling

#: A step is slow if it does not halve the height. A translation is tried after this many in a row.
_SLOW_STEPS = 6
#: A translation is taken only if it divides the height by at least this. Else the steps go on.
_LEAST_GAIN = 4
#: With more cusps than this, only the first has its translations among the generators.
MAX_CUSPS_WITH_GENERATORS = 5000


def _syllables(word: Word) -> Syllables:
    return [(letter, 1) for letter in word]


class Reduction:
    """
    The solver of the word problem, modulo the kernel, for a tiling with these ``cusps``.

    Its words use the raw letters of the tiling and, after them, one for each of :attr:`parabolics`.
    """

    def __init__(self, tiling: Tiling, cusps: Cusps) -> None:
        """Compute the translations of all the cusps, and give letters to the parabolics."""
        self._tiling = tiling
        self._space = tiling.space
        self._cusps = cusps
        #: The ideal vertices of each listed tile, up to its reflections.
        self._ideal_vertices = {t: t.folded_ideal_vertices() for t in tiling.tiles} if cusps else {}
        #: Translations such that each basis translation of each cusp is conjugate to one of them
        #: or to its inverse. Each is given by its cusp, and its position in that cusp's basis.
        self.parabolics: list[tuple[CuspGroup, int]] = []
        progress = Progress("stabilizers of cusps")
        for done, cusp in enumerate(cusps):
            progress(done, len(cusps))
            self.parabolics += [(cusp, position) for position in cusp.independent_translations()]
        #: The letter of each parabolic.
        self._letters = {x: k for k, x in enumerate(self.parabolics, tiling.raw_count() + 1)}
        self._parabolic_element = cache(lambda letter: tiling.element(self.raw_matrix(letter)))

    def count_kept_parabolics(self) -> int:
        """Return how many of the :attr:`parabolics`, the first ones, should be generators."""
        if len(self._cusps) > MAX_CUSPS_WITH_GENERATORS:
            return len(self._cusps[0].independent_translations())
        return len(self.parabolics)

    def raw_matrix(self, letter: int) -> Matrix:
        """Return the matrix of a letter, which may be negative or stand for a parabolic."""
        count = self._tiling.raw_count()
        if abs(letter) > count:
            cusp, position = self.parabolics[abs(letter) - count - 1]
            matrix = cusp.translations[position]
        else:
            matrix = self._tiling.raw_matrix(abs(letter))
        return matrix if letter > 0 else self._space.invert(matrix)

    def raw_element(self, letter: int) -> Element:
        """Return the group element of a letter, which may be negative or stand for a parabolic."""
        if abs(letter) > self._tiling.raw_count():
            element = self._parabolic_element(abs(letter))
        else:
            element = self._tiling.raw_generator(abs(letter))
        return element if letter > 0 else ~element

    def cusp_translations(self) -> list[tuple[list[int], list[Syllables]]]:
        """Return for each cusp its parabolic letters, and words for its basis translations."""
        found = []
        for cusp in self._cusps:
            letters = [self._letters[cusp, j] for j in cusp.independent_translations()]
            words = [self._translation_word(cusp, i) for i in range(len(cusp.shifts))]
            found.append((letters, words))
        return found

    def _conjugated(self, conjugator: Matrix, inner: Syllables) -> Syllables:
        """Return a word for `c w c^{-1}`, for the matrix ``conjugator`` and the word ``inner``."""
        word = self._tiling.word_of_matrix(conjugator)
        return _syllables(word) + inner + _syllables(inverse_word(word))

    def _translation_word(self, cusp: CuspGroup, position: int, exponent: int = 1) -> Syllables:
        """Return a word for a power of the basis translation of ``cusp`` at this ``position``."""
        j, conjugator, sign = cusp.translation_conjugates[position]
        return self._conjugated(conjugator, [(self._letters[cusp, j], sign * exponent)])

    def _translation_towards(self, tile: Tile, x: Vector) -> tuple[Syllables, Matrix] | None:
        """
        Look for a translation, at an ideal vertex of ``tile``, that takes the tile close to ``x``.

        Return its word and the inverse of its matrix, or ``None`` if it would gain too little.
        """
        # Take the ideal vertex in whose horoballs x lies deepest, compared with the tile's centre.
        # The tile's reflections keep that question, and its answer for a folded point is folded.
        folding = tile.folding(x)
        folded = apply(folding, x)
        ratio = self._cusps[0].horosphere_ratio
        deepest = min(self._ideal_vertices[tile], key=lambda y: ratio(y, tile.centre, folded))
        vertex = apply(self._space.invert(folding), deepest)
        cusp = self._cusps.of_corner((tile, vertex))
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
            if slow_steps == _SLOW_STEPS and self._ideal_vertices.get(tile):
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
        a matrix of the group that takes the first corner of that cusp to ``x``.
        """
        _, inverse, tile = self._walk(x)
        # A null vector that lies in a tile is an ideal vertex of it, and so a member of one cusp.
        corner = tile, apply(inverse, x)
        cusp = self._cusps.of_corner(corner)
        from_first = multiply(
            cusp.path_to(corner), self._space.invert(self._cusps.path_to_first(cusp))
        )
        return self._cusps.index(cusp), multiply(self._space.invert(inverse), from_first)

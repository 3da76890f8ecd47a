"""
A free resolution of a tiled group, by Wall's perturbation.

The group permutes the tiles of a cone by integer matrices, and the *kernel of the action* consists
of the elements whose matrix is the identity. The *cells* are dual to the faces of the tiles, and
form a contractible complex, the ``Cover`` of ``cover.py``. A ``Cell`` stands for its orbit. It is
named by its ``point``, an integer vector inside the face that it is dual to. Its ``signs`` map each
matrix of its stabilizer to the sign on the orientation. To *fill* a cycle is to find a chain with
that boundary. Methods without a docstring are described in ``resolution.py``.

The chain complex of the cells is not free, because the cells have stabilizers. So each cell of
dimension `p` is given a free resolution of its finite stabilizer, twisted by the orientation, and a
generator of degree `q` there becomes a generator of degree `p + q` for the whole group. We say that
this generator lies *over* the cell, and that its translates lie over the images of the cell.

The boundary of such a generator starts as its boundary in the resolution of the stabilizer, or for
`q = 0` as the boundary of the cell. That is not yet a cycle. It is corrected on cells of lower and
lower dimension, by filling cycles in the resolutions of their stabilizers, until it is one.

This resolution is used over the integers, and in a characteristic that divides the order of a
stabilizer. See C. T. C. Wall, *Resolutions for extensions of groups*.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache, partial
from typing import cast

import numpy as np

from ..finite.listing import GroupListing
from ..linear._kernel.vectors import apply, multiply
from ..linear.matrices import Matrix, Vector
from ..support.errors import TooLargeError, VerificationError
from ..support.kinds import Element
from ..support.memoize import memoized
from .cells import Cell
from .cover import Cover
from .extension import finite_resolution
from .resolution import Chain, Coefficient, LazyElement, Resolution, Term, add_to

#: The largest order of a stabilizer, whose whole table is kept. More raises ``TooLargeError``.
MAX_RESOLVED_ORDER = 5000


class _CellStabilizer:
    """
    The stabilizer of a cell, with a free resolution.

    It includes the kernel of the action, but is taken modulo ``scalars``. Its elements are numbered
    from 0, which is the identity, and ``elements`` and ``signs`` go by those numbers.
    """

    def __init__(self, cover: Cover, cell: Cell, scalars: Sequence[Element]) -> None:
        """List the elements, make their multiplication table, and resolve the group."""
        order = len(cell.signs) * len(cover.cells.tiling.action.kernel) // len(scalars)
        if order > MAX_RESOLVED_ORDER:
            raise TooLargeError(
                f"a stabilizer has order {order}, over the limit of {MAX_RESOLVED_ORDER} for "
                "homology over the integers or in a characteristic that divides it"
            )
        # List the group modulo the scalars. Of the elements that differ by a scalar, the first that
        # the listing meets stands for all. It is listed together with its matrix.
        one = LazyElement(cover.cells.identity, lambda: scalars[0])
        first_met = dict.fromkeys(scalars, one)

        @cache
        def times(x: LazyElement, g: LazyElement) -> LazyElement:
            product = x.element * g.element
            if (known := first_met.get(product)) is None:
                known = LazyElement(multiply(x.matrix, g.matrix), lambda: product)
                multiples = [product, *(product * z for z in scalars[1:])]
                first_met.update(dict.fromkeys(multiples, known))
            return known

        listing = GroupListing(one, times, [g for _, g in cover.symmetries(cell)])
        numbers = {x: number for number, x in enumerate(listing.words)}
        if len(numbers) != order:
            raise VerificationError("the stabilizer of a cell has the wrong order")
        self.elements = list(numbers)
        #: The number of each element. Elements that differ by a scalar have the same number.
        self.numbers = {element: numbers[x] for element, x in first_met.items()}

        # A column of the multiplication table is the permutation by which an element multiplies
        # from the right. Those of the generators give all the others.
        steps = [np.array([numbers[times(x, g)] for x in numbers]) for g in listing.generators]
        columns = listing.evaluate_words(steps, np.arange(order), lambda first, then: then[first])
        self.resolution = finite_resolution(np.array(list(columns.values())).T)
        self.signs = [cell.signs[x.matrix] for x in self.elements]


class _CellImage:
    """The image of a cell, with one fixed element that takes the cell there, and its matrix."""

    def __init__(
        self, cell: Cell, group: _CellStabilizer, element: Element, matrix: Matrix
    ) -> None:
        self.cell = cell
        self.group = group
        self.element = element
        self.inverse = ~element
        self.matrix = matrix


#: The triple (cell, q, j) is generator j in degree q of the resolution of the cell's stabilizer.
Generator = tuple[Cell, int, int]
#: The key (image, q, j, s) of a chain is the generator (image.cell, q, j), moved first by element
#: number s of the stabilizer and then by ``image.element``. These keys are a basis over ZZ.
_Key = tuple[_CellImage, int, int, int]


class WallResolution(Resolution):
    """
    A free resolution of the group that acts on ``cover``, modulo ``scalars``.

    The scalars must be a central subgroup of the kernel of the action, listed with 1 first.
    """

    def __init__(self, cover: Cover, scalars: Sequence[Element]) -> None:
        self._cover = cover
        #: Takes a cell to its stabilizer, with the resolution of that.
        self._group = cache(partial(_CellStabilizer, cover, scalars=scalars))
        #: The images of cells that have been met, by their points.
        self._images: dict[Vector, _CellImage] = {}
        #: One object for each element, so that the caches which go by identity recognise it.
        self._lazy_elements: dict[Element, LazyElement] = {}

    def orbits(self, degree: int) -> list[Generator]:
        found = []
        for p in range(degree + 1):
            q = degree - p
            for cell in self._cover.orbits(p):
                # The resolution of a finite group has one generator in degree 0, and lists one
                # boundary for each generator in degree q.
                rank = len(self._group(cell).resolution.boundaries(q)) if q else 1
                found += [(cell, q, j) for j in range(rank)]
        return found

    def boundary(self, orbit: Generator) -> list[Term]:
        return self.terms(self._differential(*orbit))

    def centre(self, orbit: Generator) -> Vector:
        cell, _, _ = orbit
        return cell.tile.centre

    def _image(self, cell: Cell, element: Element, matrix: Matrix) -> tuple[_CellImage, int]:
        """
        Return the image of a cell under ``element``, which has this matrix, and a number ``s``.

        The element is ``image.element`` times element number ``s`` of the stabilizer.
        """
        point = apply(matrix, cell.point)
        image = self._images.get(point)
        if image is None:
            image = self._images[point] = _CellImage(cell, self._group(cell), element, matrix)
            return image, 0
        return image, image.group.numbers[image.inverse * element]

    @memoized()
    def _element(self, image: _CellImage, s: int) -> LazyElement:
        """Return ``image.element`` times element number ``s`` of the stabilizer."""
        symmetry = image.group.elements[s]
        element = image.element * symmetry.element
        known = self._lazy_elements.get(element)
        if known is None:
            matrix = multiply(image.matrix, symmetry.matrix)
            known = self._lazy_elements[element] = LazyElement(matrix, lambda: element)
        return known

    @memoized()
    def _moved(self, g: LazyElement, image: _CellImage) -> tuple[_CellImage, list[int]]:
        """
        Return where ``g`` takes an image of a cell, and a list ``products``.

        Then ``g`` takes the key ``(image, q, j, s)`` to ``(moved image, q, j, products[s])``.
        """
        matrix = multiply(g.matrix, image.matrix)
        moved, s = self._image(image.cell, g.element * image.element, matrix)
        return moved, moved.group.resolution.products[s]

    def _lift(self, cell: Cell, matrix: Matrix) -> _Key:
        """Return a key with ``q = 0`` that lies over the image of a cell under a matrix."""
        # ``lazy_element`` finds one of the group elements that have this matrix.
        image, s = self._image(cell, self._cover.lazy_element(matrix).element, matrix)
        return image, 0, 0, s

    def vertex(self, point: Vector) -> Chain:
        (found,) = self._cover.vertex(point)
        return {self._lift(found.cell, found.matrix): 1}

    def translate(self, g: LazyElement, chain: Chain) -> Iterator[tuple[_Key, Coefficient]]:
        previous = None
        for (image, q, j, s), value in chain.items():
            # The keys over one cell mostly come together, and share this look-up.
            if image is not previous:
                previous = image
                moved, products = self._moved(g, image)
            yield (moved, q, j, products[s]), value

    def terms(self, chain: Chain) -> list[Term]:
        return [
            (value, self._element(image, s), (image.cell, q, j))
            for (image, q, j, s), value in chain.items()
        ]

    def _subtract_boundary(self, total: Chain, chain: Chain) -> None:
        """Subtract the boundary of ``chain`` from ``total``, in place."""
        for (image, q, j, s), value in chain.items():
            moved = self.translate(self._element(image, s), self._differential(image.cell, q, j))
            add_to(total, moved, -value)

    @memoized()
    def _differential(self, cell: Cell, q: int, j: int) -> Chain:
        """Return the boundary of the generator (cell, q, j)."""
        if not q:
            # A term of the boundary is the sign times the image of the cell ``lower`` under m.
            start: Chain = {self._lift(lower, m): sign for sign, m, lower in cell.boundary}
            return self._corrected(start, {})
        # Start with the boundary in the resolution of the stabilizer, twisted by the orientation.
        group = self._group(cell)
        cells = self._cover.cells
        # The cell itself may be stored as its image under another element than 1. The identity is
        # that element times element number ``shift`` of the stabilizer.
        image, shift = self._image(cell, cells.tiling.action.one, cells.identity)
        shifted = group.resolution.products[shift]
        start = {}
        for number, value in group.resolution.boundaries(q)[j].items():
            # The finite resolution numbers generator k, moved by element s, as k * order + s.
            k, s = divmod(number, group.resolution.order)
            start[image, q - 1, k, shifted[s]] = value * group.signs[s]
        return self._corrected(start, {})

    def _fill_over_cells(self, error: Chain, dimension: int) -> Chain:
        """
        Fill the part of ``error`` over each cell of this dimension, within that cell's resolution.

        Each part must be a cycle there. Multiplying by the signs removes the twist by the
        orientation before the filling, and puts it back afterwards.
        """
        parts: dict[tuple[_CellImage, int], dict[int, int]] = {}
        for (image, q, j, s), value in error.items():
            if image.cell.dimension == dimension:
                part = parts.setdefault((image, q), {})
                part[j * image.group.resolution.order + s] = cast(int, value) * image.group.signs[s]
        filling: Chain = {}
        for (image, q), part in parts.items():
            for number, value in image.group.resolution.fill(q, part).items():
                j, s = divmod(number, image.group.resolution.order)
                filling[image, q + 1, j, s] = value * image.group.signs[s]
        return filling

    def _corrected(self, chain: Chain, boundary: Chain) -> Chain:
        """
        Add terms with ``q > 0`` to ``chain``, in place, until it has this ``boundary``; return it.

        The caller must ensure that this holds already in the complex of the cells, which sees only
        the terms with ``q = 0``. There, the image of ``boundary`` must be the boundary of the image
        of ``chain``.
        """
        error = dict(boundary)
        self._subtract_boundary(error, chain)
        for dimension in range(self._cover.cells.dimension, -1, -1):
            # The error is a cycle that lies over cells of at most this dimension.
            step = self._fill_over_cells(error, dimension)
            add_to(chain, step.items(), 1)
            # A filling over a vertex has no boundary over other cells, so it leaves no error.
            if dimension:
                self._subtract_boundary(error, step)
                if any(image.cell.dimension >= dimension for image, *_ in error):
                    raise VerificationError("a cycle of the resolution could not be filled")
        return chain

    def fill(self, cycle: Chain) -> Chain:
        """Fill the image of the cycle in the complex of the cells, lift that, and correct it."""
        cellular: Chain = {}
        for (image, q, _, s), value in cycle.items():
            if not q:
                # This is the image as a pair: its key in the chains of the cover, and a sign.
                term = self._cover.oriented(image.cell, image.matrix)
                add_to(cellular, [term], value * image.group.signs[s])
        filling = self._cover.fill(cellular)
        start = {self._lift(t.cell, t.matrix): value for t, value in filling.items()}
        return self._corrected(start, cycle)

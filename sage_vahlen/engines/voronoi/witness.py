r"""
What a certificate holds of the perfect forms: for each tile, its form, stabilizer and crossings.

The units of an order permute the cones of its perfect forms, which tile a convex cone. A *class* is
an orbit of these cones, given by one of them (``classes.py``). A *crossing* of that cone names a
class and a unit that moves the cone of the named class to the other side of one facet. The
*witness* is the part of a certificate that lists such data, so that a checker need not search.

The certificate may be for a subgroup `H` of finite index in the units. A *tile* is the cone that we
list from one orbit of `H`. A class of perfect forms then splits into one tile for each orbit of its
stabilizer on the right cosets of `H`. For each coset `c` of one orbit we choose a unit `t_c` in it,
such that all the `t_c` move the cone of the class to one and the same cone, which is the tile. As
in Schreier's lemma, a unit `g` of a stabilizer or of a crossing then gives the elements
`t_c \, g \, t_{cg}^{-1}` of `H`.

``units/hyperbolic.py`` calls this, and ``certificates/voronoi_proof.py`` checks the result.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ...linear._kernel.vectors import primitive
from ...linear.arrays import inverse, product
from ...linear.matrices import Array, Matrix, integer_array, integer_rows
from ...support.kinds import Document
from ...support.progress import Progress
from .classes import PerfectClass
from .lattice import FormLattice


class _CosetUnit(NamedTuple):
    """The unit `t_c` of one class and one coset, and the number of the tile that it leads to."""

    tile: int
    unit: Array
    inverse: Array


def _primitive_triangle(gram: Array) -> list[int]:
    """Return the lower triangle of a matrix, row after row, divided by the gcd of its entries."""
    triangle = tuple(entry for k, row in enumerate(gram.tolist()) for entry in row[: k + 1])
    return list(primitive(triangle))


class _WitnessBuilder:
    """The tiles of a witness so far, and the units that they name. See ``tiling_witness``."""

    def __init__(
        self,
        lattice: FormLattice,
        cosets: Sequence[Matrix],
        permutation: Callable[[Matrix], Sequence[int]],
    ) -> None:
        """Start with no tile. The arguments are those of ``tiling_witness``."""
        #: For each tile: its form, the positions of generators of its stabilizer in `H`, and its
        #: crossings. A crossing is written as the number of a tile and the position of a unit.
        #: The form is the ``_primitive_triangle`` of its Gram matrix.
        self.tiles: list[Document] = []
        #: The position of each unit in the list that the certificate will hold.
        self.positions: dict[Matrix, int] = {}
        self.progress = Progress("certificate, tiles")
        self._lattice = lattice
        self._cosets = cosets
        self._permutation = permutation

    def _position(self, *factors: Array) -> int:
        """Return the position of a product among the listed units, and list it if it is new."""
        return self.positions.setdefault(integer_rows(product(*factors)), len(self.positions))

    def add_tiles(self, perfect: PerfectClass) -> dict[int, _CosetUnit]:
        """Add the tiles into which a class splits, and return the unit `t_c` of each coset `c`."""
        # Each generator of the class's stabilizer, with its permutation of the cosets.
        generators = [(integer_array(s), self._permutation(s)) for s in perfect.automorphisms]
        chosen: dict[int, _CosetUnit] = {}
        for start, rows in enumerate(self._cosets):
            if start in chosen:
                continue
            tile = len(self.tiles)
            self.progress(tile)
            unit = integer_array(rows)
            chosen[start] = _CosetUnit(tile, unit, inverse(unit))
            # Go through the orbit of this coset. An edge to a known coset gives an element of the
            # tile's stabilizer in the subgroup, and an edge to a new coset defines its unit.
            stabilizer = set()
            orbit = [start]
            for coset in orbit:
                for s, images in generators:
                    t = product(chosen[coset].unit, s)
                    if images[coset] in chosen:
                        stabilizer.add(self._position(t, chosen[images[coset]].inverse))
                    else:
                        chosen[images[coset]] = _CosetUnit(tile, t, inverse(t))
                        orbit.append(images[coset])
            # A unit t moves the cone of the form F(x) to the cone of the form F(t^-1 x).
            back = chosen[start].inverse
            form = _primitive_triangle(
                product(back.T, self._lattice.gram(perfect.coefficients), back)
            )
            self.tiles.append({"form": form, "stabilizer": sorted(stabilizer), "crossings": []})
        return chosen

    def add_crossings(
        self, perfect: PerfectClass, number: int, chosen: Sequence[dict[int, _CosetUnit]]
    ) -> None:
        """Add the crossings of class ``number``. ``chosen`` has all results of ``add_tiles``."""
        for crossing in perfect.crossings:
            # The element t_c g t_{cg}^{-1} moves a tile across the facet. The certificate holds its
            # inverse h, because the form beyond the facet is F(hx), if F is that of the tile.
            back = inverse(integer_array(crossing.element))
            images = self._permutation(crossing.element)
            for coset, here in chosen[number].items():
                beyond = chosen[crossing.target][images[coset]]
                position = self._position(beyond.unit, back, here.inverse)
                self.tiles[here.tile]["crossings"].append([beyond.tile, position])


def tiling_witness(
    lattice: FormLattice,
    classes: Sequence[PerfectClass],
    cosets: Sequence[Matrix],
    permutation: Callable[[Matrix], Sequence[int]],
) -> tuple[list[Matrix], Document]:
    """
    Return a list of elements of a subgroup, and a witness that names them by their positions.

    ``cosets`` has one unit from each right coset of the subgroup. ``permutation(g)`` lists the
    positions of the cosets to which right multiplication by the unit ``g`` takes them.
    """
    builder = _WitnessBuilder(lattice, cosets, permutation)
    chosen = [builder.add_tiles(perfect) for perfect in classes]
    for number, perfect in enumerate(classes):
        builder.progress(number, len(classes))
        builder.add_crossings(perfect, number, chosen)
    return list(builder.positions), {"method": "voronoi", "tiles": builder.tiles}

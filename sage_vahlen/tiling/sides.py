r"""
The side pairings of the fundamental domain inside a Dirichlet cell.

Points are vectors of a Lorentz lattice. The Dirichlet cell is centred at the *base point*, and the
*height* of a vector is its Lorentz product with the base point. A facet is given by its *normal*
`n`, with `\langle x, n \rangle \ge 0` on the polyhedron. A *chamber* is a fundamental cone of the
finite group that fixes the base point. Its facets, the *walls*, have normals of height 0.

If the base point has a stabilizer, then the fundamental domain is the part of the cell in one
chamber of that stabilizer. An element that pairs a facet of the cell may spread the domain's part
of that facet over several chambers, and each piece needs another element of the stabilizer to bring
it back to the domain. So a facet of the domain may consist of several *sides*, each with its own
pairing. The method ``side_pairings`` of a Dirichlet domain is the caller.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import ppl
from sage.all import ZZ, vector

from ..actions.lorentz_action import LorentzAction
from ..geometry.lorentz import LorentzLattice
from ..linear._kernel.vectors import apply, combine, multiply
from ..linear.matrices import Matrix, Vector
from ..support.kinds import Element, SageVector
from .tiling import Tile


class SidePairing(NamedTuple):
    r"""
    A group element that takes one side of a polyhedron onto another side.

    The method ``side_pairings`` of a Dirichlet domain or of its cell returns such pairs.

    INPUT:

    - ``normal`` -- integer vector; the normal, in the Lorentz lattice, of the facet that contains
      the first side
    - ``element`` -- the group element

    EXAMPLES:

    One side of the domain of `\mathrm{SL}_2(\ZZ)` is paired by the translation by 1::

        sage: from sage_vahlen import *
        sage: side = VahlenGroup(1).dirichlet_domain().side_pairings()[-1]
        sage: side.normal, side.element.entries()
        ((0, 1, 1), (1, 1, 0, 1))
    """

    normal: SageVector
    element: Element


def side_pairing(normal: Vector, element: Element) -> SidePairing:
    """Return the pair as users see it, with the normal as a Sage vector."""
    return SidePairing(vector(ZZ, normal, immutable=True), element)


def _overlaps(space: LorentzLattice, rays: list[Vector], forms: Matrix) -> bool:
    """
    Return whether the facet that ``rays`` span has a part of its full dimension in the chamber
    where none of the linear ``forms`` is negative.
    """
    values_by_form = list(zip(*(apply(forms, ray) for ray in rays)))
    # The signs settle most cases: one wall shuts the facet out, or no wall cuts it.
    if any(max(values) <= 0 and min(values) < 0 for values in values_by_form):
        return False
    if all(min(values) >= 0 for values in values_by_form):
        return True
    # Otherwise intersect the cone over the facet with the chamber exactly, by the library PPL.
    intersection = ppl.C_Polyhedron(space.rank, "empty")
    intersection.add_generator(ppl.point())
    for ray in rays:
        intersection.add_generator(ppl.ray(ppl.Linear_Expression(list(ray), 0)))
    for form in forms:
        intersection.add_constraint(ppl.Linear_Expression(list(form), 0) >= 0)
    return bool(intersection.affine_dimension() == space.rank - 1)


def side_pairings(
    action: LorentzAction, tile: Tile, faces: dict[Vector, list[Vector]]
) -> Iterator[SidePairing]:
    """
    Yield the pairing of each side of the fundamental domain inside the Dirichlet cell ``tile``.

    The dictionary ``faces`` maps the normal of each facet of the domain to the vertices of that
    facet. The normals of height 0 are those of the walls of the stabilizer's chamber.
    """
    space, stabilizer = action.space, tile.stabilizer
    walls = tuple(space.form(normal) for normal in faces if not space.height(normal))
    # For each matrix of the stabilizer, the forms of the chamber that it takes to the domain's.
    chambers = {rotation: multiply(walls, rotation) for rotation in stabilizer.matrices}
    for normal, rays in faces.items():
        if space.height(normal):
            # The facet lies on the bisector of the base point and the orbit point ``facet``. First
            # apply the element that takes that orbit point to the base point.
            facet = combine(1, normal, 1, space.base)
            pairing = ~tile.element(facet)
            matrix = tile.inverse_matrix(facet)
            rays = [apply(matrix, ray) for ray in rays]
            rotations = stabilizer.matrices
        else:
            # The facet lies on a wall, and is paired by elements of the stabilizer other than 1.
            pairing = action.one
            rotations = stabilizer.matrices[1:]
        # Each chamber that the moved facet overlaps gives one side.
        for rotation in rotations:
            if _overlaps(space, rays, chambers[rotation]):
                element = stabilizer.elements[rotation] * pairing
                yield side_pairing(normal, action.choose_sign(element))

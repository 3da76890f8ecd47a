r"""
What a certificate holds of a Dirichlet cell: its side pairings, and its part in one chamber.

The cell is bounded by the bisectors of a base point and some points of its orbit. The *side
pairing* of the facet of `g p_0` is `g^{-1}`, where `p_0` is the base point. The cell is symmetric
under a finite reflection group, and the *folded cell* is its part in one chamber of that group,
which is bounded by *walls*. The *witness* is the part of a certificate that describes the folded
cell.

``DirichletDomain.save_certificate`` calls this, and ``certificates/cell_proof.py`` checks the
result. The checker must be sure that the list of vertices is complete, without computing it again.
For that it gets a triangulation of the boundary of the dual polytope. The points of the dual
polytope are the inequalities of the cell, and each of its facets is the set of inequalities through
one vertex.

The simplices of neighbouring facets must fit together. Those of a *pulling triangulation* do: join
the first point of a face to the simplices of those facets of the face that do not contain it.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from ...linear._kernel.vectors import apply
from ...linear.matrices import Vector
from ...support.collector import rare_cycle_collection
from ...support.kinds import Document, Element
from ...support.progress import Progress
from .folded_cell import FoldedCell

#: A face of the dual polytope, as the numbers of the inequalities that are its points.
_Face = frozenset[int]


def _pulling_triangulation(face: _Face, size: int, others: Iterable[_Face]) -> Iterator[list[int]]:
    """
    Yield the simplices of a face of dimension ``size - 1``, each as an increasing list of points.

    Every facet of ``face`` must be its intersection with one of the faces ``others``.
    """
    if len(face) == size:
        yield sorted(face)
        return
    # The facets are the maximal ones among the proper intersections. A facet has dimension size -
    # 2, and so has at least size - 1 points.
    intersections = {face & other for other in others}
    proper = [part for part in intersections if size - 1 <= len(part) < len(face)]
    facets = [part for part in proper if not any(part < larger for larger in proper)]
    apex = min(face)
    for facet in facets:
        if apex not in facet:
            for simplex in _pulling_triangulation(facet, size - 1, facets):
                yield [apex, *simplex]


@rare_cycle_collection()
def cell_witness(cell: FoldedCell) -> Document:
    """
    Return the description of a finished folded cell that a certificate stores as its witness.

    The inequalities are numbered from 0: first the ``walls``, then the bisectors of the ``points``.
    Each of the ``simplices`` is the position of a vertex, followed by inequalities through it.
    """
    space = cell.action.space
    # The folded cell as a polyhedral cone in the Lorentz space. Its extreme rays are the vertices,
    # and it knows an inequality by the position of its normal in ``cell.cone.normals``.
    cone = cell.cone.cone
    walls = cell.action.symmetry.walls
    points = cell.facet_points()

    # The cone also remembers inequalities that are no longer facets. They get no number.
    # ``space.normal(p)`` is the normal of the bisector of the base point and p.
    facet_normals = [*walls, *map(space.normal, points)]
    number_of = {normal: number for number, normal in enumerate(facet_normals)}
    renumbered = [number_of.get(normal) for normal in cell.cone.normals]
    rays = sorted(cone.rays(), key=lambda ray: ray.coordinates)
    faces: dict[Vector, _Face] = {}
    for ray in rays:
        numbers = [renumbered[index] for index in ray.inequalities()]
        faces[ray.coordinates] = frozenset(number for number in numbers if number is not None)

    simplices = []
    progress = Progress("certificate, vertices")
    for position, ray in enumerate(rays):
        progress(position, len(rays))
        face = faces[ray.coordinates]
        # Most faces are simplices already, and need no neighbours.
        neighbours = cone.neighbours(ray) if len(face) > space.dimension else []
        adjacent_faces = [faces[other.coordinates] for other in neighbours]
        for simplex in sorted(_pulling_triangulation(face, space.dimension, adjacent_faces)):
            simplices.append([position, *simplex])
    return {
        "method": "dirichlet",
        "gram": space.gram,
        "base_point": space.base,
        "walls": walls,
        "points": points,
        "vertices": list(faces),
        "simplices": simplices,
    }


@rare_cycle_collection()
def cell_generators(cell: FoldedCell) -> list[Element]:
    """
    Return a certificate's generators: side pairings, then those of the base point's stabilizer.

    There is one side pairing for each facet of the whole cell, up to the stabilizer and inverses.
    """
    action = cell.action
    side_pairings: list[Element] = []
    covered: set[Vector] = set()
    progress = Progress("certificate, side pairings")
    # These are the orbit points whose bisectors are the facets of the whole cell.
    for point in cell.unfolded_points:
        if point in covered:
            continue
        progress(len(covered), len(cell.unfolded_points))
        # ``lift_orbit_point`` returns an element that takes the base point to ``point``.
        # ``choose_sign`` takes g to whichever of g and -g users should see.
        pairing = action.choose_sign(~action.lift_orbit_point(point))
        side_pairings.append(pairing)
        # This also serves the facet of the inverse, and the images of both under the stabilizer.
        for paired_point in (point, action.point(pairing)):
            covered.update(apply(matrix, paired_point) for matrix in action.stabilizer.matrices)
    return [*side_pairings, *action.stabilizer_generators()]

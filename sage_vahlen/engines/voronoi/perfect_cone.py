"""
The cone of one perfect form: its stabilizer, its extreme rays and the orbits of its facets.

An order acts on a lattice. The *point* of a vector lists the values at it of a basis of the
quadratic forms, and the points of all vectors span the *positive cone* (``space.py``). A form is
*perfect* if its minimum and its minimal vectors determine it. The points of those vectors span its
*perfect cone*, and the perfect cones tile the positive cone. The form stores enough minimal vectors
to give all these points, and calls them its *representatives*. Nothing here depends on the other
tiles, so ``walk.py`` can give this work to other processes.

The *units* are those of the order. The *extended group* contains them, and consists of finitely
many numbered cosets, of which coset 0 acts on forms as the units do. The *code* of an element is
the number of its coset, followed by the coordinates of a unit (``extended_group.py``).

A facet lies in the boundary of the positive cone exactly when the sum of its points does. It is
then called a *dead end*, since no tile lies beyond it. "The interior" is that of the positive cone.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from threading import current_thread, main_thread

from ...linear._kernel.vectors import dot
from ...linear.arrays import product
from ...linear.matrices import Array, Matrix, Vector, compact_array, integer_array, integer_rows
from .extended_group import ExtendedGroup
from .facets import FacetOrbits, Report, adjacent_facets, report_nothing
from .isometries import Frame
from .neighbours import FormWithMinimum, guesses
from .space import FormSpace

NO_THREADS = "PARI crashes outside the main thread, so the executor must use processes"

#: What a worker needs to rebuild an ``ExtendedGroup``: the two arguments of its ``FormSpace``, and
#: the further generators of the group.
GroupRecipe = tuple[tuple[Matrix, ...], Matrix, tuple[Matrix, ...]]


@dataclass(frozen=True, eq=False)
class PerfectCone:
    """What we keep of a perfect cone. The names of the fields are keys of the checkpoint file."""

    #: The number of units that fix the form.
    order: int
    #: Generators of the group of those units. A row holds the coordinates of one in the order.
    automorphisms: Array
    #: For each coset other than 0 that has elements that fix the form, the code of one of them.
    symmetries: Array
    #: For each extreme ray, the position of a vector on it among the form's representatives.
    extreme: Array
    #: The inward normal of one facet from each orbit of the stabilizer in the extended group. Dead
    #: ends are left out.
    normals: Array


def _interior_test(space: FormSpace, points: Matrix) -> Callable[[Collection[int]], bool]:
    """Return the test of whether a face, as positions in ``points``, meets the interior."""
    is_interior_point = cache(lambda i: space.is_interior(points[i]))

    def meets_interior(face: Collection[int]) -> bool:
        face_points = [points[i] for i in face]
        if not face_points:
            return False
        # One interior point is enough, and for a division algebra every point is interior.
        if is_interior_point(min(face)):
            return True
        total = tuple(sum(entries) for entries in zip(*face_points))
        return space.is_interior(total)

    return meets_interior


def interior_ridges(
    space: FormSpace, rays: Matrix, support: Vector, normal: Vector
) -> list[Vector]:
    """
    Return the sorted normals of the facets that meet one facet in a ridge that meets the interior.

    A ridge is a face of codimension 2. ``rays`` span the cone, ``support`` is a linear function
    that is positive on them, and ``normal`` is the inward normal of the given facet.
    """
    face = tuple(i for i, ray in enumerate(rays) if not dot(normal, ray))
    meets_interior = _interior_test(space, rays)
    return sorted(
        other_normal
        for other_normal, other_face in adjacent_facets(
            integer_array(rays), support, (normal, face)
        )
        if meets_interior(set(face).intersection(other_face))
    )


def _generating_codes(group: ExtendedGroup, codes: Sequence[Vector]) -> list[Vector]:
    """Return a few of the codes, whose cosets generate the same group as the cosets of all."""
    chosen: list[Vector] = []
    for code in codes:
        if code[0] not in group.generated_cosets([earlier[0] for earlier in chosen]):
            chosen.append(code)
    return chosen


def _permutations(space: FormSpace, points: Matrix, elements: Iterable[Array]) -> list[Vector]:
    """Return the sorted permutations of the points, other than the identity, by some matrices."""
    positions = {point: i for i, point in enumerate(points)}
    found = set()
    for g in elements:
        # ``g`` acts on the lattice, and ``space.matrix(g)`` is its action on points.
        images = integer_rows(product(points, integer_array(space.matrix(g)).T))
        found.add(tuple(positions[image] for image in images))
    found.discard(tuple(range(len(points))))
    return sorted(found)


def perfect_cone(
    group: ExtendedGroup, form: FormWithMinimum, report: Report = report_nothing
) -> PerfectCone:
    """Return the stabilizer, the extreme rays and the facets of the cone of a perfect form."""
    space = group.space
    gram = space.gram(form.coefficients)

    # Find the units that fix the form, and then an element that fixes it in each other coset that
    # has one. ``scalar_multiples`` recovers all the minimal vectors from the representatives.
    # ``space.order`` is the ring, and ``size`` will be the number of its units that fix the form.
    minimal_vectors = space.scalar_multiples(form.representatives)
    generators, size = space.order.automorphisms(gram, minimal_vectors)
    units = [integer_array(g) for g in generators]
    codes = []
    if len(group.coset_matrices) > 1:
        # A frame is a few vectors whose images determine an element of the order. ``equivalences``
        # takes the form to itself by one element of each coset that can.
        frame = Frame(space.order, form.representatives)
        codes = [code for code in group.equivalences(frame, gram, form) if code[0]]
    symmetries = [group.element(code) for code in _generating_codes(group, codes)]

    # Find the facets up to the whole stabilizer. Several representatives may have the same point.
    representative_of = {space.point(x): k for k, x in enumerate(form.representatives)}
    points = tuple(representative_of)
    permutations = _permutations(space, points, units + symmetries)
    # The perfect form serves as a linear function that is positive on all the points. A facet is a
    # pair: its inward normal, and the positions of the points on it.
    orbits = FacetOrbits(integer_array(points), form.coefficients, permutations, report)

    meets_interior = _interior_test(space, points)
    return PerfectCone(
        order=size,
        automorphisms=compact_array([space.order.unit_coordinates(g) for g in units]),
        symmetries=compact_array(codes),
        extreme=compact_array([representative_of[points[i]] for i in orbits.extreme_points()]),
        normals=compact_array([normal for normal, face in orbits.facets if meets_interior(face)]),
    )


@lru_cache(maxsize=1)
def _rebuilt_group(recipe: GroupRecipe) -> ExtendedGroup:
    """Return the group in a worker, which builds it for its first task and keeps it."""
    basis, form, symmetries = recipe
    return ExtendedGroup(FormSpace(basis, form), symmetries)


def perfect_cone_task(
    recipe: GroupRecipe, fingerprint: str, form: FormWithMinimum
) -> tuple[PerfectCone, list[Vector | None]]:
    """
    In a worker process, return the cone of a perfect form and the guesses for all its normals.

    A guess is the point of a vector that is probably minimal for the form beyond the facet. The
    result is in coordinates, so both processes must have chosen the same bases. ``fingerprint`` is
    a digest of those of the main process.
    """
    if current_thread() is not main_thread():
        raise TypeError(NO_THREADS)
    group = _rebuilt_group(recipe)
    if group.fingerprint() != fingerprint:
        raise RuntimeError(
            "a worker chose other bases; it needs the same versions of Sage and PARI"
        )
    cone = perfect_cone(group, form)
    return cone, list(guesses(group.space, form, integer_rows(cone.normals)))

"""
Elements of finite order, among them one from every conjugacy class.

A group permutes the tiles of a convex cone by integer matrices, and the tiling lists one tile from
each orbit (``tiling.py``). A tile is named by its *centre*, a vector inside it. Its *stabilizer* is
the finite group of the matrices that keep it. Its *reflections* are symmetries of the tile that
normalise the group, but need not lie in it.

An element of finite order fixes a point inside the cone, so it has a conjugate that fixes a point
of a listed tile. That conjugate takes the tile to itself or to a tile that touches it. Finitely
many tiles do, and for each we test all the elements that lead there. ``TiledGroup.torsion`` is the
caller.
"""

from __future__ import annotations

from ..linear._kernel.vectors import apply, multiply, transpose
from ..linear.matrices import Matrix, Vector
from ..support.kinds import Element
from ..support.progress import Progress
from .finite_order import matrix_order, up_to_conjugacy
from .tiling import Tile, Tiling


def _nearby_images(tiling: Tiling, tile: Tile) -> dict[Vector, Matrix]:
    """
    Return the images of ``tile`` that meet it inside the cone, including ``tile`` itself.

    The result maps the centre of an image to a matrix that takes ``tile`` there. It has at least
    one image from each orbit of the tile's stabilizer and reflections.
    """
    # First the images that meet the tile, but not in a facet. ``compiled`` is the tiling in C++.
    images = tile.touching(tiling.compiled, Progress("torsion, vertices"))
    # Then those across facets. For each orbit of facets, ``orbit.matrix`` takes the listed tile
    # ``orbit.target`` to the neighbour with the centre ``orbit.point``. ``fold`` names the orbit of
    # a point under the reflections, so the dictionary keeps one neighbour from each of those.
    neighbours = {tile.fold(orbit.point): orbit for orbit in tile.orbits if orbit.target is tile}
    images |= {orbit.point: orbit.matrix for orbit in neighbours.values()}
    images[tile.centre] = tiling.space.identity
    return images


def _torsion_near(tiling: Tiling, tile: Tile) -> dict[Vector, list[Matrix]]:
    """
    Return the matrices of finite order that take ``tile`` to a tile that meets it.

    They are listed under the centre of the image, up to conjugation by the tile's stabilizer and
    reflections.
    """
    space, stabilizer = tiling.space, tile.stabilizer
    images = _nearby_images(tiling, tile)
    # The trace of a product g s is the dot product of the entries of g with those of the transpose
    # of s. So one matrix product gives the traces of a whole coset, and rules out most of it.
    flat_transposes = tuple(sum(transpose(rotation), ()) for rotation in stabilizer.matrices)
    found: dict[Vector, list[Matrix]] = {}
    progress = Progress("torsion, tiles")
    for done, (centre, forward) in enumerate(images.items()):
        progress(done, len(images))
        traces = apply(flat_transposes, sum(forward, ()))
        for trace, rotation in zip(traces, stabilizer.matrices):
            # The eigenvalues of a matrix of finite order have absolute value 1.
            if abs(trace) <= space.rank:
                candidate = multiply(forward, rotation)
                if matrix_order(candidate, space.identity):
                    found.setdefault(centre, []).append(candidate)

    # Drop conjugates under the stabilizer: first by their image, then among those with one image.
    reduced = {}
    for centre in stabilizer.representatives(found):
        # ``fixing`` generates the matrices of the stabilizer that also fix this image.
        _, fixing = stabilizer.orbit_and_stabilizer(centre)
        reduced[centre] = list(up_to_conjugacy(space, found[centre], fixing))
    return reduced


def _with_mirror_images(tile: Tile, found: dict[Vector, list[Matrix]]) -> list[list[Matrix]]:
    """
    Return the lists of :func:`_torsion_near` together with their conjugates by reflections.

    The reflections need not lie in the group, so these conjugates may be in new conjugacy classes.
    Conjugating by the stabilizer gives no new class, so one centre from each of its orbits is
    enough.
    """
    if not tile.reflections:
        return list(found.values())
    pending = list(found.items())
    seen = set(tile.stabilizer.orbit(found))
    progress = Progress("torsion, mirror images")
    for centre, matrices in pending:
        progress(len(pending))
        for reflection in tile.reflections:
            image = apply(reflection, centre)
            if image not in seen:
                seen.update(tile.stabilizer.orbit([image]))
                conjugates = [multiply(reflection, multiply(m, reflection)) for m in matrices]
                pending.append((image, conjugates))
    return [matrices for _, matrices in pending]


def torsion_elements(tiling: Tiling, up_to_symmetry: bool = False) -> list[Element]:
    """
    Return elements of finite order, among them at least one from each conjugacy class.

    With ``up_to_symmetry``, classes that the tiles' reflections exchange count as one.
    """
    elements: list[Element] = []
    progress = Progress("torsion, elements")
    for tile in tiling.tiles:
        found = _torsion_near(tiling, tile)
        for matrices in found.values() if up_to_symmetry else _with_mirror_images(tile, found):
            progress(len(elements))
            elements += map(tiling.element, matrices)
    # We have one element for each matrix. The others with that matrix are its products with the
    # kernel, the finite group that acts trivially.
    return [element * k for k in tiling.action.kernel for element in elements]

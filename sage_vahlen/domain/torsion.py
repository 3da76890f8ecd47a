r"""
Elements of finite order, among them one from every conjugacy class.

Such an element has a conjugate that fixes a point of the cell. That conjugate takes the cell to a
tile through the same face, and every face has a finite vertex or an edge between ideal vertices.
So it is enough to look at the tiles around those vertices and around the middles of those edges.
"""

from __future__ import annotations

from collections.abc import Iterator

from ..geometry._kernel.vectors import apply, combine, multiply
from ..geometry.lorentz import Matrix, Vector
from ..support.progress import Progress
from .tiling import Tiling

# The largest finite order in GL(n, Z) for n <= 15.
_LARGEST_ORDER = 420


def matrix_order(matrix: Matrix, identity: Matrix) -> int | None:
    """The order, or ``None`` if it is infinite."""
    rank, power = len(matrix), matrix
    for order in range(1, _LARGEST_ORDER + 1):
        trace = sum(power[i][i] for i in range(rank))
        # All eigenvalues of a matrix of finite order lie on the unit circle.
        if abs(trace) >= rank:
            if power == identity:
                return order
            if trace != -rank:
                return None
        power = multiply(power, matrix)
    return None


def _anchors(tiling: Tiling) -> Iterator[Vector]:
    space, cone = tiling.space, tiling.cell.cone.cone
    for ray in cone.rays():
        x = ray.coordinates
        if space._square(x):
            yield x
        else:
            ends = [other.coordinates for other in cone.neighbours(ray)]
            yield from (combine(1, x, 1, y) for y in ends if y < x and not space._square(y))


def torsion_matrices(tiling: Tiling) -> list[Matrix]:
    space, stabilizer, symmetry = tiling.space, tiling.stabilizer, tiling.action.symmetry
    anchors, progress = list(_anchors(tiling)), Progress("torsion, vertices")
    centres = {space._base: space._identity}
    for done, x in enumerate(anchors):
        progress(done, len(anchors))
        for centre, back in tiling.tiles_around(x).items():
            if centre == symmetry.fold(centre):
                centres.setdefault(centre, back)
    found: dict[Vector, list[Matrix]] = {}
    for centre, back in centres.items():
        forward = space._invert(back)
        products = (multiply(forward, s) for s in stabilizer.matrices)
        found[centre] = [m for m in products if matrix_order(m, space._identity)]
    # The symmetries permute the conjugacy classes; the stabilizer keeps each one.
    pending = [centre for centre in found if found[centre]]
    for centre in pending:
        for reflection in symmetry.reflections:
            image = apply(reflection, centre)
            if image not in found:
                found[image] = [
                    multiply(reflection, multiply(m, reflection)) for m in found[centre]
                ]
                pending.append(image)
    return [m for centre in stabilizer.representatives(pending) for m in found[centre]]

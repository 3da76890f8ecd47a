"""
The proof, with no convex hull, that a polyhedron lies in the hull of some listed vertices.

This is step 3 of ``cell_proof.py``. The polyhedron is given as a cone, by *inequalities*: linear
functions that are non-negative on it. One more linear function, the *height*, is positive at the
vertices. Work in the affine space where the height is 1, and let `n` be its dimension.

The certificate lists *simplices*. A simplex is a set of `n` inequalities of the polyhedron,
together with a listed vertex. A *face* of a simplex is what remains when one inequality is left
out. The gradients of a face span a hyperplane, whose two sides we call left and right. We check:

- (a) The inequalities of each simplex vanish at its vertex.
- (b) Their gradients are independent, so they span a cone of dimension `n`.
- (c) Of the cones that have a given face, as many lie on its left as on its right.

By c, a direction that crosses a face enters as many cones as it leaves. So all generic directions
lie in equally many cones, and the cones cover every direction. By a, a linear function whose
gradient is in the cone of a simplex is nowhere on the polyhedron smaller than at the vertex of that
simplex. So no linear function separates a point of the polyhedron from the listed vertices.
"""

from __future__ import annotations

import numpy as np

from ..support.errors import VerificationError
from ..support.progress import Progress
from .integers import Array, pari_function, product, to_pari

#: The number of determinants in one call of PARI. Progress is reported between the calls.
_BATCH = 2000
_DETERMINANT_SIGNS = pari_function("""(inequalities, height, simplices) ->
    [sign(matdet(concat(vecextract(inequalities, s), height))) | s <- simplices]""")


def _orientations(inequalities: Array, height: Array, simplices: Array) -> Array:
    """Return for each simplex the sign of the determinant of its inequalities and ``height``."""
    columns = to_pari(inequalities.T)
    last_column = to_pari(height[:, None])
    signs: list[int] = []
    progress = Progress("checking the simplices")
    for start in range(0, len(simplices), _BATCH):
        progress(start, len(simplices))
        # PARI counts from 1.
        batch = to_pari(simplices[start : start + _BATCH].T + 1).Vec()
        signs += map(int, _DETERMINANT_SIGNS(columns, last_column, batch))
    return np.array(signs)


def prove_in_hull(inequalities: Array, height: Array, vertices: Array, simplices: Array) -> None:
    """
    Raise ``VerificationError`` unless the checks a, b and c of the module's header all hold.

    The rows of ``inequalities``, and ``height``, are the coefficients of linear functions. Row `k`
    of ``simplices`` has the positions of the inequalities of a simplex, and row `k` of ``vertices``
    is its vertex. There must be at least one simplex, since no cones at all would pass check c.
    """
    if not len(simplices):
        raise VerificationError("the witness has no simplex")
    simplices = np.sort(simplices, axis=1)

    # Check a. ``failing`` has the positions of the simplices with a non-zero value.
    failing = product(inequalities[simplices], vertices[:, :, None]).nonzero()[0]
    if len(failing):
        raise VerificationError(f"simplex {failing[0]} has a side that does not pass its vertex")

    # Check b.
    signs = _orientations(inequalities, height, simplices)
    if not signs.all():
        raise VerificationError(f"simplex {np.abs(signs).argmin()} is flat")

    # Check c. Moving inequality k to the front multiplies the determinant by (-1)^k, and the sign
    # then says on which side of the remaining face the cone lies.
    places = range(simplices.shape[1])
    faces = np.concatenate([np.delete(simplices, k, axis=1) for k in places])
    sides = np.concatenate([signs * (-1) ** k for k in places])
    # Sort the faces. The running sum of the signs must be 0 at the end of each run of equal faces.
    order = np.lexsort(faces.T)
    faces = faces[order]
    ends_run = np.append((faces[1:] != faces[:-1]).any(axis=1), True)
    unmatched = faces[ends_run & (sides[order].cumsum() != 0)]
    if len(unmatched):
        raise VerificationError(
            "the vertices are not shown to be complete: the simplices do not close up along the "
            f"inequalities {unmatched[0].tolist()}"
        )

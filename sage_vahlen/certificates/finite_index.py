r"""
The proof that some isometries generate a subgroup `H` of finite index. It needs no witness.

Let `F` be the finite group of the generators that fix the base point `p_0`.

1. Take a fundamental cone of `F`.
2. Cut it by the bisectors between `p_0` and the points `f h^{\pm 1} p_0`, for `f \in F` and each
   generator `h`. The polyhedron that remains contains a fundamental domain of `H`.
3. Check that all its rays lie in the closed forward light cone. Then its volume is finite, and so
   is the index of `H`.

``checker.py`` calls this for the certificates of version 1.
"""

from __future__ import annotations

from itertools import count

from sage.all import ZZ, matrix, vector

from ..linear.matrices import frozen
from ..support.errors import VerificationError
from ..support.kinds import SageMatrix, SageVector
from .hull import Rows, extreme_rays
from .integers import finite_group


def _inequalities(gram: SageMatrix, base: SageVector, isometries: list[SageMatrix]) -> Rows:
    """Return the coefficients of the inequalities of the polyhedron of steps 1 and 2."""
    # F is finite, since its matrices are integral and keep a positive definite form.
    identity = frozen(matrix.identity(ZZ, len(base)))
    fixing = [m for m in isometries if m * base == base]
    stabilizer, _ = finite_group(identity, fixing, lambda g, h: frozen(g * h))

    # Step 1. Find a vector that only the identity of F fixes. Its bisectors with its images bound
    # a fundamental cone. A proper subspace meets the curve (1, n, n^2, ...) finitely often.
    for n in count(2):
        generic = vector(ZZ, [n**k for k in range(len(base))])
        images = {tuple(m * generic) for m in stabilizer}
        if len(images) == len(stabilizer):
            break
    normals = [vector(x) - generic for x in sorted(images)]

    # Step 2. The nearest points come first, which makes the convex hull quicker.
    moved = {tuple(x) for m in isometries for x in (m * base, m.solve_right(base))}
    points = {tuple(m * vector(ZZ, x)) for x in moved for m in stabilizer}
    normals += sorted((vector(x) - base for x in points), key=lambda n: (n * gram * base, tuple(n)))
    return [[int(entry) for entry in gram * normal] for normal in normals if normal]


def prove_finite_volume(
    gram: SageMatrix, base: SageVector, matrices: list[Rows], engine: str
) -> None:
    """
    Raise ``VerificationError`` unless the polyhedron of these generators has finite volume.

    ``matrices`` are known to keep the Lorentz form ``gram`` and the half of the light cone that
    contains the base point ``base``. ``engine`` names the program for the convex hull.
    """
    inequalities = _inequalities(gram, base, [frozen(matrix(ZZ, m)) for m in matrices])

    # Step 3.
    rays = inequalities and extreme_rays(inequalities, engine)
    if not rays:
        raise VerificationError("the polyhedron has infinite volume: its cone contains a line")
    for ray in map(vector, rays):
        if ray * gram * ray < 0 or ray * gram * base <= 0:
            raise VerificationError(
                f"the polyhedron has infinite volume: its ray {ray} lies outside the light cone"
            )

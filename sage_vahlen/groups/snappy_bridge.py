"""
Handing a hyperbolic 3-manifold to SnapPy, for ``G.to_snappy()``.

SnapPy can build a manifold from matrices in `O(3, 1)` that generate its fundamental group, by
computing its own Dirichlet domain. It works in floating point and may fail or go wrong. So its
result is accepted only if the volume, the number of cusps and the homology agree with our exact
values. That is a check and not a proof.

Hyperbolic space is the set of the rays of positive square (*timelike* rays) of a *Lorentz lattice*,
an integer lattice of signature `(1, n)`. The rays of square 0 (*null* rays) are its boundary. The
*base point* is a fixed timelike vector. The group acts on that lattice by integer matrices. A
``Tessellation`` holds the group's Dirichlet cell, whose *side pairings*, the elements that take a
facet to a facet, generate the group.
"""

from __future__ import annotations

from collections.abc import Iterable
from math import isclose, isqrt
from random import Random

from sage.all import QQ, Integer, RealField, matrix, vector

from ..geometry.lorentz import LorentzLattice, perpendicular_basis, reduce_spacelike_basis
from ..linear.matrices import Matrix
from ..support.errors import BackendError
from ..support.kinds import SageMatrix
from ..tiling.dirichlet_tile import Tessellation

#: The precision of the matrices, a little more than SnapPy's high precision of 212 bits.
_BITS = 256
#: The number of centres that SnapPy gets to try, before a ``BackendError`` is raised.
_ATTEMPTS = 4


def _real_matrices(
    space: LorentzLattice, isometries: Iterable[Matrix], attempt: int
) -> list[SageMatrix]:
    """
    Return ``isometries`` as real matrices in `O(3, 1)`, by changing to an orthonormal basis.

    SnapPy centres its domain at the first vector of that basis, and needs a generic point there. So
    the first vector is a random point near the base point; ``attempt`` is the random seed.
    """
    gram = space.gram_matrix()
    random = Random(attempt)
    # ``space.flag`` is a basis of the vectors perpendicular to the base point. Make it short.
    directions = list(map(vector, reduce_spacelike_basis(space.gram, space.flag)))

    # Move the base point by less than a tenth of its length in each direction, so that it stays
    # timelike. ``base_height`` is its square, and the directions have negative squares.
    centre = vector(QQ, space.base)
    for direction in directions:
        relative_length = isqrt(-(direction * gram * direction) // space.base_height) + 1
        centre += direction * random.randint(-99, 99) / (1000 * relative_length)

    # The change to a perpendicular basis is exact. Only the lengths are rounded.
    basis = perpendicular_basis(gram, [centre, *directions])
    columns = matrix(basis).transpose()
    lengths = matrix.diagonal([RealField(_BITS)(abs(e * gram * e)).sqrt() for e in basis])
    return [lengths * (~columns * matrix(m) * columns) * ~lengths for m in isometries]


def snappy_manifold(
    tessellation: Tessellation, volume: float, cusps: int, homology: tuple[Integer, ...]
) -> object:
    """
    Return SnapPy's ``Manifold`` for a torsion-free group, from the side pairings of its cell.

    The result must have the given ``volume``, number of ``cusps``, and abelian invariants
    ``homology`` of the first homology. If SnapPy is missing or finds no such manifold, this raises
    a ``BackendError``.
    """
    try:
        import snappy
    except ImportError:
        raise BackendError("SnapPy is not installed; get it with `pip install snappy`") from None
    space = tessellation.cell.action.space
    # These are orbits of facets under the cell's stabilizer, which is trivial without torsion. So
    # each has one facet, and ``matrix`` is its side pairing.
    pairings = [orbit.matrix for orbit in tessellation.tile.orbits]
    cause = ""
    for attempt in range(_ATTEMPTS):
        generators = _real_matrices(space, pairings, attempt)
        try:
            domain = snappy.DirichletDomainHP(
                O31_generators=generators, maximize_injectivity_radius=False
            )
            manifold = domain.manifold().low_precision()
        except (RuntimeError, ValueError) as error:
            cause = str(error)
            continue
        # SnapPy presents a closed manifold as a Dehn filling, whose filled cusps do not count.
        unfilled_cusps = sum(cusp.is_complete for cusp in manifold.cusp_info())
        if (
            isclose(float(domain.volume()), volume, rel_tol=1e-6)
            and unfilled_cusps == cusps
            and sorted(manifold.homology().elementary_divisors()) == sorted(homology)
        ):
            return manifold
        cause = "its manifold has another volume, number of cusps or homology"
    raise BackendError(f"SnapPy failed: {cause}")

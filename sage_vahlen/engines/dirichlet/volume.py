r"""
The volume of a Dirichlet domain by numerical integration. It is an estimate, and proves nothing.

The cell is convex and contains the base point. If it reaches the distance `r(u)` in the direction
`u`, its volume in dimension `n` is the integral of `\int_0^{r(u)} \sinh^{n-1} t \, dt` over the
unit sphere. The directions come from several scrambled Sobol sequences, which are random but evenly
spread, and the scatter of their results gives the standard error. The cell is symmetric under a
finite reflection group, so the directions of one *chamber*, a fundamental cone of that group, are
enough. ``DirichletDomain.numerical_volume`` calls this.
"""

from __future__ import annotations

from math import gamma, pi
from typing import Any, NamedTuple

import numpy as np

from ...plot.chart import Array, Chart
from ...support.progress import Progress
from .folded_cell import FoldedCell

#: The number of independent Sobol sequences among which the samples are shared.
_SEQUENCES = 16
#: The most products of a direction and a facet that are held in memory. More are done in blocks.
_PRODUCTS_AT_ONCE = 2**22


class VolumeEstimate(NamedTuple):
    r"""
    A numerical volume ``value`` with its standard ``error``. Neither is proved.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: volume, error = BianchiGroup(1).dirichlet_domain().numerical_volume()
        sage: abs(volume - BianchiGroup(1).covolume().n()) < 5*error < 0.01
        True
    """

    value: float
    error: float

    def __repr__(self) -> str:
        return f"about {self.value:.6g} (standard error {self.error:.1g}; not proved)"


def _radial_integral(power: int, tanh_radius: Array) -> Any:
    r"""Return `\int_0^r \sinh^{power} t \, dt` for each `\tanh r` in an array."""
    cosh = 1 / np.sqrt(1 - tanh_radius**2)
    sinh = tanh_radius * cosh
    # Start from the power 1 or 0. Integration by parts then raises the power by two at a time.
    integral = cosh - 1 if power % 2 else np.arctanh(tanh_radius)
    for n in range(2 + power % 2, power + 1, 2):
        integral = (sinh ** (n - 1) * cosh - (n - 1) * integral) / n
    return integral


def _directions_in_chamber(walls: Array, log_count: int, seed: int) -> Any:
    """
    Return ``2^log_count`` unit vectors, as rows, that are evenly spread over a chamber.

    The rows of ``walls`` are the outward unit normals of the chamber of a reflection group.
    """
    from scipy.special import ndtri
    from scipy.stats.qmc import Sobol

    # The inverse of the normal distribution takes even points of a cube to even directions. The
    # small shift avoids 0, where it is infinite.
    in_cube = Sobol(walls.shape[1], seed=seed).random_base2(log_count)
    directions = ndtri(in_cube + 2.0**-32)
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    # Reflect each direction in the walls that it is beyond, until it is beyond none.
    while len(walls) and (directions @ walls.T > 1e-12).any():
        for wall in walls:
            directions -= 2 * np.maximum(directions @ wall, 0)[:, None] * wall
    return directions


def estimate_volume(cell: FoldedCell, samples: int) -> VolumeEstimate:
    """
    Return the covolume: the volume of the cell over the order of the base point's stabilizer.

    At most ``samples`` directions are used, where ``samples`` is at least 32.
    """
    action = cell.action
    space = action.space
    dimension = space.dimension
    chart = Chart(space)
    # Use coordinates in which the Lorentz form is x_0^2 - x_1^2 - ..., and the base point is on the
    # first axis. In the Klein model, the chamber's part of the cell is then where the dot product
    # with each row of ``poles`` is at most 1.
    normals = chart.orthonormal([space.normal(point) for point in cell.facet_points()])
    poles = normals[:, 1:] / normals[:, :1]
    # The form negates these coordinates, so the walls' inward Lorentz normals become outward ones.
    # With no walls, ``poles[:0]`` is an empty array of the right width.
    walls = chart.orthonormal(action.symmetry.walls)[:, 1:] if action.symmetry.walls else poles[:0]
    walls = walls / np.linalg.norm(walls, axis=1, keepdims=True)

    # Each sequence gives a mean of the radial integral. A Sobol sequence is evenly spread only if
    # its length is a power of two, so the length is rounded down to one.
    log_count = max(samples // _SEQUENCES, 2).bit_length() - 1
    progress = Progress("volume, samples")
    means = []
    for seed in range(_SEQUENCES):
        directions = _directions_in_chamber(walls, log_count, seed)
        block_count = len(directions) * len(poles) // _PRODUCTS_AT_ONCE + 1
        total = 0.0
        for block in np.array_split(directions, block_count):
            progress(seed, _SEQUENCES)
            # The ray in the direction u leaves the cell at the Euclidean length 1 / max(u . pole).
            # In the Klein model that length is tanh(r). It is kept below 1, where r is infinite.
            tanh_radius = np.minimum(1 / (block @ poles.T).max(axis=1), 1 - 1e-15)
            total += _radial_integral(dimension - 1, tanh_radius).sum()
        means.append(total / len(directions))

    sphere_area = 2 * pi ** (dimension / 2) / gamma(dimension / 2)
    scale = sphere_area / len(action.stabilizer.matrices)
    error = np.std(means, ddof=1) / np.sqrt(_SEQUENCES)
    return VolumeEstimate(float(scale * np.mean(means)), float(scale * error))

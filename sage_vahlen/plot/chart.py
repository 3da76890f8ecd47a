r"""
Floating-point coordinates of points in the Klein, ball and half-space models of hyperbolic space.

Points arrive as *Lorentz vectors*: exact vectors of the hyperboloid model, whose form has one
positive eigenvalue (``geometry/lorentz.py``). In coordinates in which the form is
`x_0^2 - x_1^2 - \cdots`, the point `(x_1, x_2, \ldots) / x_0` lies in the closed unit ball. That
ball is the *Klein model*, and its *north pole* is `(0, \ldots, 0, 1)`.

Every point first gets its coordinates in the Klein model, where geodesics are straight, so that
edges and facets are easy to sample. The samples are then mapped to the model of the picture. An
array of points has the coordinates along its last axis.

All the pictures use this file, and so does the numerical integration of volumes.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Protocol

import numpy as np
from sage.all import QQ, RDF, Rational, matrix, vector

from ..linear.matrices import Vector
from ..support.kinds import SageMatrix

#: A NumPy array of floats.
Array = Any

#: Coordinates that differ by less than this are taken to be equal.
TOLERANCE = 1e-12


class DrawnSpace(Protocol):
    """What a picture needs to know of hyperbolic space. A ``LorentzLattice`` has all of it."""

    dimension: int
    #: The base point: the point of hyperbolic space about which a domain is centred.
    base: Vector
    #: The group's default base point. It differs from ``base`` if the user chose another centre.
    origin: Vector
    #: The null vector of infinity, if the space has a preferred upper half-space model.
    infinity: Vector | None

    def gram_matrix(self) -> SageMatrix:
        """Return the matrix of the Lorentz form."""

    def square(self, x: Vector) -> int:
        """Return the Lorentz product of ``x`` with itself, which is 0 on the boundary."""

    def picture_directions(self) -> Sequence[Sequence[Rational]]:
        """Return the vectors that become the axes of a picture. The last one points upwards."""


class Chart:
    """
    An orthonormal basis of the Lorentz space, which fixes its position in a picture.

    The point ``centre``, by default the base point, becomes the origin of the ball and the point at
    height 1 above 0 in the half-space. The north pole of the ball is infinity in the half-space.
    """

    def __init__(self, space: DrawnSpace, centre: Sequence[int] | None = None) -> None:
        # The basis is made perpendicular exactly, so that large coordinates do not cancel in
        # floating point. Only its lengths are rounded.
        gram = space.gram_matrix()
        basis = [vector(QQ, centre or space.base)]
        for direction in space.picture_directions():
            x = vector(QQ, direction)
            basis.append(x - sum((x * gram * e) / (e * gram * e) * e for e in basis))
        #: Takes a row vector to its coordinates in the perpendicular basis.
        self._to_basis = matrix(QQ, basis).inverse()
        #: The lengths of the basis vectors, which scale those coordinates to orthonormal ones.
        self._lengths = np.sqrt([abs(float(e * gram * e)) for e in basis])

    def orthonormal(self, vectors: Sequence[Sequence[Any]]) -> Array:
        r"""Return a row for each vector, in coordinates with the form `x_0^2 - x_1^2 - \cdots`."""
        rows = matrix(list(vectors)) * self._to_basis
        rounded = np.array(rows.change_ring(RDF).list(), float).reshape(len(vectors), -1)
        return rounded * self._lengths

    def klein(self, points: Sequence[Sequence[Any]]) -> Array:
        """Return a row for each Lorentz vector, with its coordinates in the Klein model."""
        rows = self.orthonormal(points)
        return rows[:, 1:] / rows[:, :1]


def _hemisphere_height(klein: Array) -> Array:
    r"""Return `\sqrt{1 - |x|^2}` for each Klein point `x`, keeping the last axis of the array."""
    return np.sqrt(np.clip(1 - (klein**2).sum(axis=-1, keepdims=True), 0, None))


def to_ball(klein: Array) -> Array:
    """Return the points of Poincaré's ball that correspond to Klein points."""
    return klein / (1 + _hemisphere_height(klein))


def to_half_space(klein: Array) -> Array:
    """
    Return the points of the half-space, with the height last, for Klein points not at infinity.
    """
    # Lift the point to the hemisphere above the ball, and project stereographically from the north
    # pole.
    return np.concatenate([klein[..., :-1], _hemisphere_height(klein)], axis=-1) / (
        1 - klein[..., -1:]
    )


def is_at_infinity(klein: Array) -> Array:
    """Return for each Klein point whether it is the north pole."""
    return klein[..., -1] > 1 - TOLERANCE


def unit_arc(start: float, end: float, samples: int) -> Array:
    """Return equally spaced points of the unit circle, from one angle to another."""
    angles = np.linspace(start, end, samples)
    return np.stack([np.cos(angles), np.sin(angles)], axis=1)


def segment(start: Array, end: Array, samples: int = 41) -> Array:
    """
    Return points along a Klein segment, crowded at the ends, where the other models stretch it.
    """
    steps = (1 - np.cos(np.linspace(0, np.pi, samples)))[:, None] / 2
    return start + steps * (end - start)

"""
The set ``BF`` of a run of the DAFC on a product of hyperbolic spaces, as users see it.

It is a union of boxes of ``boxes.py``. The class explains the terms.
"""

from __future__ import annotations

import numpy as np
from sage.all import QQ, SageObject, vector

from ....linear.matrices import Array
from ....support.exact import rational
from ....support.kinds import Given, SageVector
from .boxes import Boxes, halves


class BoundaryBoxes(SageObject):
    r"""
    The part of a product of circles and spheres that a run of the DAFC has not yet covered.

    The circles and spheres are the boundaries of the hyperbolic planes and spaces on which the
    group acts. Their product is cut into *boxes*, and an element takes a box away once it is proved
    to bring all the far points in those directions nearer to the base point. This set is the union
    of the boxes that are left, with their boundaries. So it contains every point that no element of
    the run covers.

    A point is a tuple with a direction for each factor: a non-zero vector of two or three
    rationals.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: K.<r> = QuadraticField(2)
        sage: BF = DAFCRunner(NormOneGroup(maximal_order(QuaternionAlgebra(K, -1, 7)))).BF(); BF
        Union of 128 boxes in S^1 x S^1
        sage: ((1, 0), (3, -4)) in BF
        True
    """

    def __init__(self, dimensions: tuple[int, ...], boxes: Given) -> None:
        self._boxes = Boxes(dimensions)
        self._numbers = np.array(boxes, np.int64)

    def __reduce__(self) -> tuple[type, tuple[tuple[int, ...], list[int]]]:
        return BoundaryBoxes, (self._boxes.dimensions, self._numbers.tolist())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, BoundaryBoxes) and self.__reduce__() == other.__reduce__()

    def __hash__(self) -> int:
        return hash((self._boxes.dimensions, len(self._numbers)))

    def _repr_(self) -> str:
        spheres = " x ".join(f"S^{dimension - 1}" for dimension in self._boxes.dimensions)
        if self.is_empty():
            return f"The empty subset of {spheres}"
        return f"Union of {len(self._numbers)} box{'es' * (len(self._numbers) > 1)} in {spheres}"

    def _on_the_cubes(self, point: Given) -> list[SageVector]:
        """Return a user's directions, each scaled to the boundary of the square or the cube."""
        directions = [[rational(x, "a coordinate") for x in direction] for direction in point]
        if tuple(map(len, directions)) != self._boxes.dimensions or not all(map(any, directions)):
            raise ValueError(
                f"a point has non-zero vectors of the lengths {self._boxes.dimensions}, not {point}"
            )
        return [vector(direction) / max(map(abs, direction)) for direction in directions]

    def __contains__(self, point: Given) -> bool:
        """Return whether a tuple of rational directions lies in one of the boxes. This is exact."""
        directions = self._on_the_cubes(point)

        def meets(box: Array) -> bool:
            # A piece of a face is a rectangle whose sides are parallel to the axes.
            return all(
                QQ(min(ends).as_integer_ratio()) <= x <= QQ(max(ends).as_integer_ratio())
                for direction, corners in zip(directions, self._boxes.corners(box[None])[0])
                for x, ends in zip(direction, corners.T.tolist())
            )

        # Follow the boxes that contain the point from depth 0 downwards.
        boxes = self._boxes.at_depth(0)
        while len(boxes) and boxes[0] <= self._numbers.max(initial=0):
            boxes = boxes[list(map(meets, boxes))]
            if np.isin(boxes, self._numbers).any():
                return True
            boxes = halves(boxes)
        return False

    def is_empty(self) -> bool:
        r"""
        Return whether no box is left, which proves that the run's elements have finite index.

        OUTPUT: a boolean

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: K.<r> = QuadraticField(2)
            sage: runner = DAFCRunner(NormOneGroup(maximal_order(QuaternionAlgebra(K, -1, 7))))
            sage: result = runner.run()
            sage: runner.BF().is_empty()
            True
        """
        return not len(self._numbers)

    def witness(self) -> tuple[SageVector, ...] | None:
        r"""
        Return a point of this set: the centre of one of its largest boxes.

        OUTPUT: a tuple of vectors of rationals, or ``None`` if the set is empty

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: K.<r> = QuadraticField(2)
            sage: G = NormOneGroup(maximal_order(QuaternionAlgebra(K, -1, 7)))
            sage: DAFCRunner(G).BF().witness()
            ((1, -3/4), (1, -1/2))
        """
        if self.is_empty():
            return None
        centres = self._boxes.corners(self._numbers[:1])[0].mean(axis=1).tolist()
        return tuple(
            vector(QQ, [QQ(x.as_integer_ratio()) for x in centre[:dimension]])
            for centre, dimension in zip(centres, self._boxes.dimensions)
        )

r"""
The boxes into which a product of circles and spheres is cut.

We see a circle as the boundary of the square `[-1, 1]^2` and a sphere as that of the cube, by
projection from the centre. Face `2 a + s` is the one where coordinate `a` is `(-1)^s`, and its
*sides* are the other coordinates, in cyclic order after `a`. A box of *depth* 0 is a product of
faces, one in each factor. A box is split by halving one side, and the sides of all the factors take
turns in that.

A box is stored as its number. If there are `R` boxes of depth 0, they have the numbers `R` to
`2R - 1`, with the first factor as the lowest digit. The lower half of box `n` is `2n`, and the
upper half is `2n + 1`. Certificates use these numbers, so they must not change.
"""

from __future__ import annotations

from math import prod

import numpy as np

from ....linear.matrices import Array


class Boxes:
    """The numbering of the boxes, for hyperbolic spaces of the given ``dimensions``."""

    def __init__(self, dimensions: tuple[int, ...]) -> None:
        self.dimensions = dimensions
        #: The number of boxes of depth 0.
        self.root_count = prod(2 * dimension for dimension in dimensions)
        self.side_count = sum(dimension - 1 for dimension in dimensions)

    def at_depth(self, depth: int) -> Array:
        return np.arange(self.root_count << depth, self.root_count << (depth + 1))

    def depth(self, box: int) -> int:
        return (int(box) // self.root_count).bit_length() - 1

    def corners(self, boxes: Array) -> Array:
        """
        Return the corners of some boxes of one depth, as points of the cube. They are exact.

        The axes are box, factor, corner and coordinate. An arc has each of its ends twice, and the
        last coordinate 0.
        """
        depth = self.depth(boxes[0])
        lower = np.full((self.side_count, len(boxes)), -1.0)
        widths = np.full(self.side_count, 2.0)
        for turn in range(depth):
            side = turn % self.side_count
            widths[side] /= 2
            lower[side] += widths[side] * (boxes >> (depth - 1 - turn) & 1)

        found = np.zeros((len(boxes), len(self.dimensions), 4, 3))
        each = np.arange(len(boxes))
        faces = (boxes >> depth) - self.root_count
        sides = zip(lower, widths)
        for factor, dimension in enumerate(self.dimensions):
            faces, face = np.divmod(faces, 2 * dimension)
            axis, is_negative = np.divmod(face, 2)
            found[each, factor, :, axis] = (1 - 2 * is_negative)[:, None]
            for step, ends in zip(range(1, dimension), ([0, 1, 1, 0], [0, 1, 0, 1])):
                start, width = next(sides)
                coordinate = (axis + step) % dimension
                found[each, factor, :, coordinate] = start[:, None] + width * np.array(ends)
        return found

    def complement(self, closed: Array, depth: int) -> Array:
        """Return boxes, of this depth or more, that fill what the ``closed`` ones leave free."""
        ancestors = np.unique(closed[:, None] >> np.arange(1, 63))
        found = []
        boxes = self.at_depth(depth)
        while len(boxes):
            boxes = boxes[~np.isin(boxes, closed)]
            is_split = np.isin(boxes, ancestors)
            found.append(boxes[~is_split])
            boxes = halves(boxes[is_split])
        return np.concatenate(found)


def halves(boxes: Array) -> Array:
    """Return the two halves of each box. If the boxes are sorted, so is the result."""
    return (2 * boxes[:, None] + [0, 1]).ravel()

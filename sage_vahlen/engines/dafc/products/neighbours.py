r"""
The elements of a group that move the base point little, and the triangles that they form.

The group acts on a product of hyperbolic spaces, and the *size* of an element measures how far it
moves the base point (``action.py``). The *neighbours* are the elements up to some size that have
been found, and any larger ones that a covering has needed. Nothing is proved about their
completeness, and no proof needs it.

Of each element and its inverse one is listed, up to sign. The *letter* `k > 0` stands for the
`k`-th of them, `-k` for its inverse, and 0 for the identity. An array with a row for each letter is
ordered `0, 1, \ldots, n, -n, \ldots, -1`, so that NumPy reads a negative letter correctly.
Neighbours are only ever added, and so a letter keeps its meaning.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ....linear.matrices import Array
from ....support.progress import Progress
from ._scan import close_pairs
from .action import ProductAction
from .ellipsoids import random_members

#: The search ends once this many ellipsoids in a row have given only neighbours that were known,
#: and one more for each ellipsoid that gave a new one.
_KNOWN_IN_A_ROW = 8
#: This many elements at a time are multiplied with all neighbours, which bounds the memory.
_BATCH = 256


class Neighbours:
    """The neighbours of the base point of an ``action``. At first there are none."""

    def __init__(self, action: ProductAction) -> None:
        self.action = action
        self._set(action.table.one[None][:0])
        self.expect(1)

    def expect(self, count: int) -> None:
        """Start a search up to the ``size`` at which ``count`` elements are expected."""
        self.count = count
        self.size = self.action.size_for(count)
        self._random = np.random.default_rng(count)
        #: The letters before this one have been multiplied with each other.
        self._first_new = 1
        self._known_in_a_row = 0
        #: The number of ellipsoids that have given a new neighbour.
        self._successes = 0

    def is_search_over(self) -> bool:
        # The more generators a group needs, the fewer neighbours depend on the last of them.
        return self._known_in_a_row >= _KNOWN_IN_A_ROW + self._successes

    def __len__(self) -> int:
        return len(self.listed)

    def _set(self, listed: Array) -> None:
        """Make ``listed`` the elements of the positive letters, and derive all else from them."""
        table = self.action.table
        rows = np.vstack([table.one, listed, table.invert(listed)[::-1]])
        keys, positions = np.unique(self.action.keys(rows), return_index=True)
        letters = np.where(positions > len(listed), positions - len(rows), positions)
        # One assignment, so that Ctrl-C cannot leave these out of step.
        self.listed, self.rows, self._keys, self._letters = listed, rows, keys, letters

    def _find(self, keys: Array) -> tuple[Array, Array]:
        """Return which of some keys belong to a letter, and a letter for each, right or not."""
        positions = np.searchsorted(self._keys, keys) % len(self._keys)
        return self._keys[positions] == keys, self._letters[positions]

    def add(self, rows: Array) -> None:
        """List those of some elements that have no letter yet, in the given order."""
        action = self.action
        keys = action.keys(rows)
        shared_with_inverse = np.minimum(keys, action.keys(action.table.invert(rows)))
        firsts = np.sort(np.unique(shared_with_inverse, return_index=True)[1])
        is_known, _ = self._find(keys[firsts])
        if not is_known.all():
            self._set(np.vstack([self.listed, rows[firsts[~is_known]]]))

    def _short_products(self, first: int) -> Iterator[tuple[Array, Array]]:
        r"""
        Yield, in batches, the pairs of letters `(x, y)` with `|x| \ge` ``first`` whose product is
        within the ``size``, as two rows, and the keys of these products.
        """
        action = self.action
        count = len(self)
        letters = np.r_[0 : count + 1, -count:0]
        rows = self.rows
        points = action.points(rows)
        # The size of x y is the pairing of the point of x with y p_0, which is the point of the
        # inverse of y with the signs of its last three coordinates changed.
        images = points[-letters] * [1, -1, -1, -1]
        chosen = letters[abs(letters) >= first]
        for start in range(0, len(chosen), _BATCH):
            left = chosen[start : start + _BATCH]
            pairs = close_pairs(points[left], images, self.size)
            keys = action.product_keys(rows[left], rows, pairs)
            yield np.stack([left[pairs[0]], letters[pairs[1]]]), keys

    def close(self, progress: Progress) -> None:
        """Add the products of two letters that are within the size, until none is new."""
        while self._first_new <= len(self):
            found = []
            for pairs, keys in self._short_products(self._first_new):
                progress()
                is_known, _ = self._find(keys)
                found.append(np.vstack([pairs, keys])[:, ~is_known])
            left, right, keys = np.hstack(found)
            _, distinct = np.unique(keys, return_index=True)
            done = len(self)
            self.add(self.action.table.multiply(*self.rows[[left[distinct], right[distinct]]]))
            self._first_new = done + 1

    def search(self, progress: Progress) -> None:
        """Add the neighbours in one random ellipsoid, and their products."""
        action = self.action
        found = random_members(action, self.size, self._random)
        found = found[action.sizes(found) <= self.size]
        if len(found):
            known = len(self)
            self.add(found)
            self.close(progress)
            self._successes += len(self) > known
            self._known_in_a_row = 0 if len(self) > known else self._known_in_a_row + 1

    def triangles(self) -> Array:
        r"""
        Return rows `(x, y, z)` of letters, none of them 0, with `x y z = \pm 1`.

        They are found by their keys, so a caller must multiply out those that it relies on.
        """
        found = [np.zeros((0, 3), np.intp)]
        progress = Progress("DAFC, triangles")
        for (x, y), keys in self._short_products(1):
            progress()
            is_known, z = self._find(keys)
            # Of the six ways to write a triangle, keep one that starts with its greatest letter.
            is_kept = is_known & (y != 0) & (z != 0) & (x >= abs(y)) & (x >= abs(z))
            found.append(np.stack([x, y, -z], axis=1)[is_kept])
        return np.vstack(found)

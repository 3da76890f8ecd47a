r"""
Groups of units of the finite ring of a :class:`Glue`, whose elements we call *residues*.

Such a group acts on the right on the residues modulo each right ideal of the glue's descending
chain. The residues of 1 modulo these ideals are the base of a stabilizer chain: the subgroup at
depth `k` consists of the units that are 1 modulo ideal `k - 1`. ``lifting.py`` and
``finite_index.py`` use the chain for the order of a group and to tell its cosets apart.

The chain is completed by random elements, and nothing that is claimed rests on it. It only names
the cosets of a subgroup, whose table is checked against the relators, and whose elements are
lifted one by one.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from random import Random

import numpy as np

from ..finite.chain import StabilizerChain
from ..linear.matrices import Array
from ..support.progress import Progress
from ..words.cosets import Permutation, letter_permutations
from .glue import Glue

#: A residue and its inverse. Carrying the inverse along is cheaper than computing it.
Pair = tuple[Array, Array]
#: The chain is taken to be complete once this many random elements in a row sift through it.
_TRIALS = 40
#: The pool from which random elements are made has this many places besides the generators.
_SPARE_PLACES = 8
#: This many members of the pool are replaced before each random element is drawn.
_REPLACEMENTS = 3
#: An orbit is explored in batches of about this many images, which bounds the arrays' memory.
_BATCH = 20_000


def orbit(
    glue: Glue,
    steps: Sequence[Array],
    name: Callable[[Array], Array],
    limit: int,
) -> dict[int, Permutation] | None:
    """
    Return the permutations that matrices induce on the orbit of the residue 1.

    The matrices ``steps`` act on residues, which are rows, from the right. The function ``name``
    takes an array of residues to an array of integers, and residues with the same name count as
    the same point. Point 0 is the residue 1.

    The result has the permutation of ``steps[k - 1]`` under the key `k`, and its inverse under
    `-k`. It is ``None`` if the orbit has more than ``limit`` points.
    """
    points = [glue.one]
    number_of_name = {int(name(glue.one[None])[0]): 0}
    # The numbers of the images of point 0 under all steps, then of point 1, and so on.
    images: list[int] = []
    all_steps = np.hstack(steps)
    done = 0
    progress = Progress("residues")
    while done < len(points):
        progress(len(points))
        batch = np.array(points[done : done + _BATCH // len(steps) + 1])
        done += len(batch)
        moved = (batch @ all_steps % glue.modulus).reshape(-1, len(glue.one))
        keys = name(moved).tolist()
        # Each name that is new gets the next number, and one row of ``moved`` to stand for it.
        new_rows = {key: row for row, key in enumerate(keys) if key not in number_of_name}
        number_of_name.update(zip(new_rows, range(len(points), len(points) + len(new_rows))))
        points += list(moved[list(new_rows.values())])
        images += [number_of_name[key] for key in keys]
        if len(points) > limit:
            return None
    return letter_permutations(list(np.array(images).reshape(-1, len(steps)).T))


class ResidueGroup(StabilizerChain[Pair]):
    """A group of units of the finite ring of ``glue``. It starts as the trivial group."""

    def __init__(self, glue: Glue) -> None:
        self._glue = glue
        super().__init__((glue.one, glue.one), len(glue.chain))
        self._random = Random(0)
        #: Elements that generate the group, and that are shuffled to make random elements.
        self._pool = [self.identity] * _SPARE_PLACES

    def multiply(self, left: Pair, right: Pair) -> Pair:
        """Units act on the right, so ``right`` followed by ``left`` is ``right * left``."""
        return self._glue.multiply(right[0], left[0]), self._glue.multiply(left[1], right[1])

    def invert(self, element: Pair) -> Pair:
        return element[1], element[0]

    def base_image(self, element: Pair, depth: int) -> int:
        return int(self._glue.chain[depth].keys(element[0]))

    def _absorb(self, element: Pair) -> bool:
        """Enlarge the chain if ``element`` does not sift through it, and return whether it grew."""
        rest, _, depth = self.sift(element)
        if depth == len(self.orbits):
            return False
        self.add_strong_generator(rest, depth)
        return True

    def add(self, *generators: Pair) -> bool:
        """Add generators to the group, and return whether it has grown."""
        new = [generator for generator in generators if self._absorb(generator)]
        if not new:
            return False
        # Random elements come from product replacement, with a running product to mix them further.
        pool = self._pool
        pool += new
        running_product = pool[-1]
        sifted_in_a_row = 0
        while sifted_in_a_row < _TRIALS:
            for _ in range(_REPLACEMENTS):
                i, j = self._random.sample(range(len(pool)), 2)
                pool[i] = self.multiply(pool[j], pool[i])
            running_product = self.multiply(pool[i], running_product)
            sifted_in_a_row = 0 if self._absorb(running_product) else sifted_in_a_row + 1
        return True

    def coset_names(self) -> Callable[[Array], Array]:
        """
        Return a function that names the right cosets `H x` of this group `H`.

        The function takes an array of residues `x` to an array of integers, which are equal exactly
        for the residues of one coset. It finds a canonical element of each coset: depth by depth,
        it multiplies `x` on the left by the representative that makes its key least.
        """
        glue = self._glue
        stages = []
        for ideal, base_orbit in zip(glue.chain, self.orbits):
            representatives = [known.element[0] for known in base_orbit.values() if known.word]
            if representatives:
                stages.append((ideal, [glue.left_matrix(x) for x in representatives]))

        def names(residues: Array) -> Array:
            for ideal, left_matrices in stages:
                best = residues.copy()
                least_keys = ideal.keys(residues)
                for left_matrix in left_matrices:
                    products = residues @ left_matrix % glue.modulus
                    keys = ideal.keys(products)
                    is_less = keys < least_keys
                    best[is_less] = products[is_less]
                    least_keys[is_less] = keys[is_less]
                residues = best
            return glue.chain[-1].keys(residues)

        return names

r"""
Subgroups of the unit group of a finite ring `R`, their orders, and names for their cosets.

The ring `R = \ZZ G e / I` is given as a :class:`Glue`. Here `G` is a finite group, and `e` and `f`
are orthogonal central idempotents of `\QQ G`. Both `\ZZ G e` and `\ZZ G f` map onto `R`, and
`\ZZ G(e + f)` is *glued* from them: it consists of the pairs with equal images. An element of `R`
is called a *residue*, and is stored as a row of integers. The list ``glue.chain`` has right ideals
`J_0 \supset J_1 \supset \cdots` of `R`, and the last of them is 0. The *key* of a residue modulo
`J_k` is an integer that names its class in `R / J_k`.

A group of units acts on each `R / J_k` by multiplication from the right. We store the group as a
stabilizer chain (``finite/chain.py``) whose base point `k` is the class of 1 in `R / J_k`. So the
subgroup at *depth* `k > 0` consists of the units that are 1 modulo `J_{k-1}`. For each point in the
orbit of base point `k` under that subgroup, the chain stores one *representative*, a unit that
takes the base point there. To *sift* a unit is to divide it by a representative at each depth in
turn. It *sifts through* if this ends at 1.

The stabilizer chain is built from random elements, so it is very probably complete, but that is not
proved. If it is incomplete, ``order()`` is too small, and one coset may get several names. No proof
relies on either. The order only guides choices and refusals. From the names of cosets,
``finite_index.py`` makes permutations, and checks that they satisfy the relators of the group that
is to act. And wherever a residue must lie in the group, ``lifting.py`` finds an explicit product
with that residue. See "Units of group rings" in ``docs/proofs.rst``.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from random import Random

import numpy as np

from ..finite.chain import StabilizerChain
from ..linear.matrices import Array
from ..support.progress import Progress
from ..words.cosets import Permutation, letter_permutations
from .glue import Glue
from .unit import RationalUnit

#: A residue and its inverse. Carrying the inverse along is cheaper than computing it.
Pair = tuple[Array, Array]
#: The chain is taken to be complete once this many random elements in a row sift through it.
_TRIALS = 40
#: The pool from which random elements are made starts with this many copies of the identity.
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
    takes an array of residues to an array of integers, and residues with the same name count as the
    same point. The points are numbered as they are found, and point 0 is the residue 1.

    The result maps `k` to the permutation of ``steps[k - 1]``, as the array of its images, and `-k`
    to the inverse permutation. It is ``None`` if the orbit has more than ``limit`` points.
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
        names = name(moved).tolist()
        # Each name that is new gets the next number, and one row of ``moved`` to stand for it.
        new_rows = {n: row for row, n in enumerate(names) if n not in number_of_name}
        number_of_name.update(zip(new_rows, range(len(points), len(points) + len(new_rows))))
        points += list(moved[list(new_rows.values())])
        images += [number_of_name[n] for n in names]
        if len(points) > limit:
            return None
    return letter_permutations(list(np.array(images).reshape(-1, len(steps)).T))


def right_orbit(
    glue: Glue, units: Iterable[RationalUnit], name: Callable[[Array], Array], limit: int
) -> dict[int, Permutation] | None:
    r"""Return the :func:`orbit` under multiplication from the right by units of `\ZZ G e`."""
    return orbit(glue, [glue.right_matrix(glue.own_residue(u)) for u in units], name, limit)


class ResidueGroup(StabilizerChain[Pair]):
    """A group of units of the finite ring of ``glue``. It starts as the trivial group."""

    def __init__(self, glue: Glue) -> None:
        self._glue = glue
        # The arguments are the identity, as a pair, and the number of base points.
        super().__init__((glue.one, glue.one), len(glue.chain))
        #: The seed is fixed so that every run gives the same answers.
        self._random = Random(0)
        #: Elements that generate the group, and that are shuffled to make random elements.
        self._pool = [self.identity] * _SPARE_PLACES

    def multiply(self, left: Pair, right: Pair) -> Pair:
        """
        Return the product ``right * left`` in the ring, with its inverse.

        The base class asks for the element that acts as ``right`` first and ``left`` second. Units
        act from the right, so the one that acts first is the left factor in the ring.
        """
        return self._glue.multiply(right[0], left[0]), self._glue.multiply(left[1], right[1])

    def invert(self, element: Pair) -> Pair:
        """Return the inverse, by swapping the unit and its stored inverse."""
        return element[1], element[0]

    def base_image(self, element: Pair, depth: int) -> int:
        """Return the key of the unit modulo ideal ``depth``, which names the image of 1 there."""
        return int(self._glue.chain[depth].keys(element[0]))

    def _absorb(self, element: Pair) -> bool:
        """Enlarge the chain if ``element`` does not sift through it, and return whether it grew."""
        # ``rest`` is what remains after the divisions, and ``depth`` is where no representative
        # fitted. If the element sifts through, ``depth`` is the number of base points.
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
        # Complete the chain with random elements, made by "product replacement": a member of the
        # pool is multiplied by another, which keeps the group that the pool generates. We sift the
        # running product of such members, which is better mixed than they are.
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

        The function takes an array of invertible residues `x` to an array of integers. Residues
        with equal names always lie in one coset. The converse holds if the stabilizer chain is
        complete.

        The name is the key of a canonical element of `H x`. At each depth `k` in turn, `x` is
        replaced by the product `h x` with the least key modulo `J_k`, among the representatives `h`
        at that depth. This keeps the earlier keys, since `h` is 1 modulo the earlier ideals.
        """
        glue = self._glue
        stages = []
        for ideal, base_orbit in zip(glue.chain, self.orbits):
            if len(base_orbit) > 1:
                # Each matrix takes a row x to the product h x, for one representative h.
                matrices = np.stack([glue.left_matrix(h.element[0]) for h in base_orbit.values()])
                stages.append((matrices, ideal.keys_after(matrices)))

        def names(residues: Array) -> Array:
            for matrices, keys_of_products in stages:
                step = _BATCH // len(matrices) + 1
                parts = (residues[start : start + step] for start in range(0, len(residues), step))
                best = np.concatenate([keys_of_products(part).argmin(axis=1) for part in parts])
                residues = np.einsum("ni,nij->nj", residues, matrices[best]) % glue.modulus
            # The last ideal is 0, so its keys tell all residues apart.
            return glue.chain[-1].keys(residues)

        return names

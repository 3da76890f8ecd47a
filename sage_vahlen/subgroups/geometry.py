r"""
The geometry of a subgroup `H` of finite index, read from its ambient group `G` and the coset table.

The quotient of hyperbolic space by `H` covers the quotient by `G`. If a cusp or a cone point of `G`
has the stabilizer `S`, then those of `H` above it correspond to the orbits of `S` on the right
cosets of `H`. So no fundamental domain of `H` is needed. ``hyperbolic.py`` calls these functions.

Hyperbolic space is the set of the rays of positive square (*timelike* rays) of a *Lorentz lattice*,
an integer lattice of signature `(1, n)`. The rays of square 0 (*null* rays) are its boundary. The
*base point* is a fixed timelike vector. An ``action`` gives the integer matrix of each element on
that lattice, and its *kernel* consists of the elements that act trivially. A *cusp* is a boundary
point that parabolic elements fix. A *cone point* is a point of the hyperbolic plane that a
nontrivial rotation in the group fixes. A *root* of a reflection is a normal vector of its mirror.
The *coset table* numbers the right cosets `Hg`, with 0 for `H`, and tells how `G` permutes them
from the right.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import groupby

from sage.all import ZZ, Integer

from ..actions.lorentz_action import LorentzAction
from ..actions.symmetry import reflection_matrix, root_system
from ..geometry.lorentz import negative
from ..groups.cusp import Cusp
from ..linear._kernel.vectors import apply, multiply
from ..linear.matrices import Vector
from ..support.kinds import Element
from ..tiling.cusp_group import CuspGroup
from ..tiling.word_problem import Reduction
from ..words.cosets import CosetTable
from ..words.schreier_tree import SchreierTree


def _permutations(table: CosetTable, elements: Iterable[Element]) -> list[list[int]]:
    """Return the permutation of the cosets by each element, as a list of images."""
    return [table.permutation(g).tolist() for g in elements]


def orbit_test(
    action: LorentzAction, reduction: Reduction, table: CosetTable
) -> Callable[[Vector], bool]:
    """
    Return a function that decides whether a vector lies in the orbit of the base point under `H`.

    The ``action`` and the ``reduction`` into the fundamental domain are those of `G`. If the vector
    is the image of the base point under `g`, then reducing it gives a word for `g`. It lies in the
    orbit under `H` just when the coset `Hg` has an element of the stabilizer of the base point.
    """
    stabilizer_cosets = SchreierTree(0, _permutations(table, action.stabilizer_generators()))

    def is_orbit_point(point: Vector) -> bool:
        # The word spells an element g whose inverse, with the matrix ``to_domain``, takes the point
        # into the domain. Its letters are the domain's own generators, not ``gens()``, and
        # ``raw_permutation`` gives their action on the cosets. Follow the word to Hg.
        word, to_domain = reduction.reduce(point)
        coset = 0
        for letter, exponent in word:
            images = table.raw_permutation(letter if exponent > 0 else -letter)
            for _ in range(abs(exponent)):
                coset = images.item(coset)
        return coset in stabilizer_cosets and apply(to_domain, point) == action.space.base

    return is_orbit_point


def normalising_roots(
    ambient: LorentzAction, action: LorentzAction, generators: Iterable[Element]
) -> list[Vector]:
    """
    Return roots of reflections that fix the base point and normalise both `G` and `H`.

    The arguments are the actions of `G` and of `H`, and generators of `H`. The candidates are the
    reflections of ``ambient.symmetry``, a finite reflection group that normalises `G`. Every
    candidate that normalises `H` is a product of the reflections that are returned. The search for
    a fundamental domain of `H` can then work in one chamber of these reflections.
    """
    matrices = list(map(ambient.matrix, generators))
    accepted: list[Vector] = []
    generated: set[Vector] = set()
    for root in ambient.symmetry.all_roots:
        # A root and its negative give the same reflection.
        if root not in generated and root > negative(root):
            w = reflection_matrix(ambient.space, root)
            # ``action.element`` returns the element of H with a given matrix, or None.
            if all(action.element(multiply(w, multiply(m, w))) is not None for m in matrices):
                accepted.append(root)
                generated.update(root_system(ambient.space, accepted, ()))
    return accepted


class CuspsOver:
    r"""
    The cusps of `H` that lie over one cusp `c` of `G`, whose action is ``action``.

    The point `g c` belongs to the orbit of the coset `Hg` under the stabilizer of `c`. An orbit is
    named by its least coset. If `t` is the representative of that coset, the cusp of `H` is `t c`.
    """

    def __init__(self, action: LorentzAction, cusp: Cusp, table: CosetTable) -> None:
        """Find the orbits, and for each the cusp and a way to generate its stabilizer."""
        self._table = table
        space = action.space
        # Generators of the stabilizer of c: as elements, as Lorentz matrices and on the cosets.
        self._generators = cusp.stabilizer_generators()
        matrices = list(map(action.matrix, self._generators))
        permutations = _permutations(table, self._generators)
        #: The stabilizer in `H` of each cusp, by the least coset of its orbit.
        self.groups: dict[int, CuspGroup] = {}
        #: For each coset, a spanning tree of its orbit, whose root is the least coset.
        self._trees: dict[int, SchreierTree] = {}
        for coset in range(table.size):
            if coset not in self._trees:
                tree = SchreierTree(coset, permutations)
                self._trees.update(dict.fromkeys(tree.orbit, tree))
                t = action.matrix(table.representative(coset))
                vertex = apply(t, tuple(map(int, cusp.null_vector())))
                # The stabilizer of tc in H is the conjugate by t of that of the coset.
                loops = partial(tree.schreier_generators, t, matrices, multiply, space.invert)
                self.groups[coset] = CuspGroup(space, vertex, loops)

    def locate(self, element: Element) -> tuple[int, Element]:
        """
        Find the cusp of `H` that is equivalent to `g c`, for an element `g` of `G`.

        Return its key in :attr:`groups`, and an element of `H` that takes that cusp to `g c`.
        """
        coset = self._table.permutation(element).item(0)
        tree = self._trees[coset]
        # Undoing the path to the coset Hg keeps the point gc, and moves g into the least coset.
        for number, run in groupby(reversed(tree.path(coset))):
            element *= self._generators[number] ** -len(list(run))
        return tree.root, element * ~self._table.representative(tree.root)


def cone_points_over(
    order: int, rotation: Element, kernel: Sequence[Element], table: CosetTable
) -> Iterator[Integer]:
    """
    Yield the orders of the cone points of `H` that lie over one cone point of `G`.

    The stabilizer of that point is generated by the ``kernel`` of the action of `G` and by
    ``rotation``, which has this ``order`` as an isometry. An orbit of the stabilizer on the cosets
    that is `k` times as long as an orbit of the kernel gives a point of order ``order / k``.
    """
    permutations = _permutations(table, (rotation, *kernel))
    # The length of an orbit that gives a point of order 1, which is no cone point. The permutations
    # after the first are those of the kernel, which is normal, so that all its orbits have the same
    # length.
    free_length = order * len(SchreierTree(0, permutations[1:]).orbit)
    seen: set[int] = set()
    for coset in range(table.size):
        if coset not in seen:
            orbit = SchreierTree(coset, permutations).orbit
            seen.update(orbit)
            if len(orbit) < free_length:
                yield ZZ(free_length // len(orbit))

"""What a subgroup's geometry needs from the ambient group's: lifts, symmetries and cusps."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import groupby

from sage.all import ZZ, Integer

from ..actions.lorentz_action import LorentzAction
from ..actions.symmetry import reflection_matrix, root_system
from ..finite.orbits import closure
from ..geometry.lorentz import negative
from ..groups.cusp import Cusp
from ..linear._kernel.vectors import apply, multiply
from ..linear.matrices import Matrix, Vector
from ..support.kinds import Element
from ..tiling.cusp_group import CuspGroup
from ..tiling.word_problem import Reduction
from ..words.cosets import CosetTable

#: A matrix of the ambient group with its permutation of the cosets.
Move = tuple[Matrix, list[int]]


def orbit_test(
    action: LorentzAction, reduction: Reduction, table: CosetTable
) -> Callable[[Vector], bool]:
    """Decide membership in the orbit by walking home through the cosets, with no lift."""
    turns = [table.permutation(s).tolist() for s in action.stabilizer_generators()]
    home = set(closure([0], lambda coset: [row[coset] for row in turns]))

    def is_orbit_point(point: Vector) -> bool:
        word, move = reduction.reduce(point)
        coset = 0
        for letter, exponent in word:
            row = table.raw_permutation(letter if exponent > 0 else -letter)
            for _ in range(abs(exponent)):
                coset = row.item(coset)
        return coset in home and apply(move, point) == action.space.base

    return is_orbit_point


def normalising_roots(
    ambient: LorentzAction, action: LorentzAction, generators: Iterable[Element]
) -> list[Vector]:
    """The ambient group's symmetries that conjugate the generators into the subgroup."""
    matrices = [ambient.matrix(g) for g in generators]
    accepted: list[Vector] = []
    known: set[Vector] = set()
    for root in ambient.symmetry.all_roots:
        if root not in known and root > negative(root):
            w = reflection_matrix(ambient.space, root)
            if all(action.element(multiply(w, multiply(m, w))) is not None for m in matrices):
                accepted.append(root)
                known.update(root_system(ambient.space, accepted, ()))
    return accepted


def _loops(action: LorentzAction, start: int, first: Matrix, moves: list[Move]) -> Iterator[Matrix]:
    """Schreier's generators of a cusp's stabilizer, from its orbit on the cosets."""
    paths, pending = {start: first}, [start]
    for coset in pending:
        for matrix, row in moves:
            step = multiply(paths[coset], matrix)
            if row[coset] in paths:
                yield multiply(step, action.space.invert(paths[row[coset]]))
            else:
                paths[row[coset]] = step
                pending.append(row[coset])


class CuspsOver:
    """One cusp for each orbit on the cosets of the stabilizer of an ambient cusp."""

    def __init__(self, action: LorentzAction, cusp: Cusp, table: CosetTable) -> None:
        self._table, self._generators = table, cusp.stabilizer_generators()
        moves = [(action.matrix(g), table.permutation(g).tolist()) for g in self._generators]
        #: By the first coset of its orbit.
        self.groups: dict[int, CuspGroup] = {}
        self._parents: dict[int, tuple[int, int] | None] = {}
        for coset in range(table.size):
            if coset not in self._parents:
                self._explore(coset, moves)
                matrix = action.matrix(table.representative(coset))
                vertex = apply(matrix, tuple(map(int, cusp.null_vector())))
                loops = partial(_loops, action, coset, matrix, moves)
                self.groups[coset] = CuspGroup(action.space, vertex, loops)

    def _explore(self, start: int, moves: list[Move]) -> None:
        self._parents[start], pending = None, [start]
        for coset in pending:
            for number, (_, row) in enumerate(moves):
                if row[coset] not in self._parents:
                    self._parents[row[coset]] = coset, number
                    pending.append(row[coset])

    def locate(self, element: Element) -> tuple[int, Element]:
        """For the image of the ambient cusp: its first coset, and what takes that cusp there."""
        coset, steps = self._table.permutation(element).item(0), []
        while (parent := self._parents[coset]) is not None:
            coset = parent[0]
            steps.append(parent[1])
        for number, run in groupby(steps):
            element *= self._generators[number] ** -len(list(run))
        return coset, element * ~self._table.representative(coset)


def cone_points_over(
    order: int, turn: Element, kernel: Sequence[Element], table: CosetTable
) -> Iterator[Integer]:
    """A cycle of a rotation on the cosets, modulo the kernel, is a point of the cover."""
    rows = [table.permutation(g).tolist() for g in (turn, *kernel)]
    sheet = len({row[0] for row in rows[1:]})
    seen: set[int] = set()
    for coset in range(table.size):
        if coset not in seen:
            cycle = closure([coset], lambda c: [row[c] for row in rows])
            seen.update(cycle)
            if len(cycle) < order * sheet:
                yield ZZ(order * sheet // len(cycle))

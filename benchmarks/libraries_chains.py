"""
Our stabilizer chain against GAP's, on the inputs that the package gives it.

The inputs are recorded during ordinary computations. GAP's times include the conversion to
permutations and back, but not its start. The orders are checked to agree.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from time import process_time
from typing import Any
from unittest.mock import patch

from sage.all import QQ, ZZ, MatrixSpace, libgap, matrix

from sage_vahlen import BianchiGroup, QuaternionSL2, VahlenGroup, show_progress, unit_group
from sage_vahlen.actions.large_stabilizer import LargeStabilizer
from sage_vahlen.finite.orbits import closure, orbit_transversal
from sage_vahlen.group_rings.residue_group import ResidueGroup, orbit
from sage_vahlen.linear._kernel.vectors import apply, divide, multiply, transpose
from sage_vahlen.linear.matrices import integer_rows
from sage_vahlen.tiling.cusp_group import RotationChain

Row = tuple[str, str, float, str, float]

#: GAP gets a group of residues in its regular action. Larger ones would take it too long.
LARGEST_RESIDUE_GROUP = 20_000


def calls(cls: type, method: str, work: Callable[[], object]) -> list[tuple[Any, ...]]:
    """Do the work, and return the arguments of each call of a method, with ``self`` first."""
    with patch.object(cls, method, autospec=True, side_effect=getattr(cls, method)) as recorder:
        work()
    return [call.args for call in recorder.call_args_list]


def compare(task: str, name: str, ours: Callable[[], object], gap: Callable[[], object]) -> Row:
    """Time two functions, each at its best of three runs, and check that their results agree."""
    results, seconds = [], []
    for work in (ours, gap):
        times: list[float] = []
        while len(times) < 3 and sum(times) < 1:
            start = process_time()
            result = work()
            times.append(process_time() - start)
        results.append(result)
        seconds.append(min(times))
    assert results[0] == results[1], (task, name, results)
    return task, name, seconds[0], "GAP", seconds[1]


class PermutedRays:
    """The stabilizer of a tile in GAP, as a group of permutations of the rays of the tile."""

    def __init__(self, action: Any, elements: Any, rays: Any, order: int) -> None:
        self._rays = tuple(rays)
        self._numbers = {ray: k for k, ray in enumerate(rays, 1)}
        self._basis = matrix(ZZ, rays).pivot_rows()
        inverse = ~matrix(QQ, [rays[k] for k in self._basis])
        self._denominator = int(inverse.denominator())
        self._scaled_inverse = integer_rows(inverse * self._denominator)
        self.given_matrices = [action.matrix(g) for g in elements]
        self.group = libgap.Group([self.permutation(m) for m in self.given_matrices])
        self.group.SetSize(order)
        self.generators = self.group.StabChainMutable().StrongGeneratorsStabChain()
        self.generator_matrices = [self.matrix(g) for g in self.generators]

    def permutation(self, m: Any) -> Any:
        return libgap.PermList([self._numbers[x] for x in multiply(self._rays, transpose(m))])

    def matrix(self, permutation: Any) -> Any:
        images = libgap.ListPerm(permutation, len(self._rays)).sage()
        rows = tuple(self._rays[images[k] - 1] for k in self._basis)
        return transpose(divide(multiply(self._scaled_inverse, rows), self._denominator))

    def stabilizer_of_facet(self, form: Any) -> list[Any]:
        on_facet = [k for k, value in enumerate(apply(self._rays, form), 1) if not value]
        subgroup = self.group.Stabilizer(on_facet, libgap.OnSets)
        return [self.matrix(g) for g in subgroup.GeneratorsOfGroup()]


def tile_rows(tile: Any, given: Any, matrices: list[Any]) -> Iterator[Row]:
    """
    The chain alone, and then with all that the presentation asks of it: the orbits and stabilizers
    of the facets, the relators, and words for the ``matrices``.
    """
    action, _, _, order = given
    facets = [facet_orbit.point for facet_orbit in tile.orbits]

    def ours() -> int:
        group = LargeStabilizer(*given)
        for facet in facets:
            group.orbit_and_stabilizer(facet)
        list(group.relators())
        return len([group.word(m) for m in matrices])

    def gap() -> int:
        rays = PermutedRays(*given)
        for facet in facets:
            orbit_transversal(facet, rays.given_matrices, apply, action.space.identity, multiply)
            rays.stabilizer_of_facet(tile.form(facet))
        isomorphism = rays.group.IsomorphismFpGroupByGenerators(rays.generators)
        for relator in isomorphism.Range().RelatorsOfFpGroup():
            relator.LetterRepAssocWord().sage()
        words = [isomorphism.ImagesRepresentative(rays.permutation(m)) for m in matrices]
        return len([word.UnderlyingElement().LetterRepAssocWord().sage() for word in words])

    name = f"GL_6(Z), order {order}, {len(matrices)} words"
    yield compare(
        "chain of a tile's stabilizer",
        name,
        lambda: LargeStabilizer(*given).order(),
        lambda: int(PermutedRays(*given).group.Size()),
    )
    yield compare("the same, with facets, relators and words", name, ours, gap)


def cusp_row(group: Any) -> Row:
    """GAP finds only the order of the rotations. Our chain finds the translations as well."""
    recorded = [call[1:] for call in calls(RotationChain, "__init__", group.gens)]

    def gap_order(space: Any, basis: Any, rotate: Any, loops: Any) -> int:
        rotations = {tuple(rotate(loop, x) for x in basis): loop for loop in loops}.values()
        points = closure(basis, lambda x: [rotate(loop, x) for loop in rotations])
        numbers = {x: k for k, x in enumerate(points, 1)}
        images = [[numbers[rotate(loop, x)] for x in points] for loop in rotations]
        return int(libgap.Group([libgap.PermList(row) for row in images]).Size())

    return compare(
        "rotations of the cusps",
        str(group),
        lambda: [RotationChain(*given).order() for given in recorded],
        lambda: [gap_order(*given) for given in recorded],
    )


def residue_row(identifier: tuple[int, int]) -> Row:
    """GAP finds only the final orders. Our chain also tests each generator in turn."""
    batches: dict[ResidueGroup, list[Any]] = {}
    for group, *pairs in calls(ResidueGroup, "add", unit_group(identifier).finite_index_gens):
        batches.setdefault(group, []).append(pairs)
    groups = [group for group in batches if group.order() <= LARGEST_RESIDUE_GROUP]

    def our_order(recorded: ResidueGroup) -> int:
        group = ResidueGroup(recorded._glue)
        for pairs in batches[recorded]:
            group.add(*pairs)
        return group.order()

    def gap_order(recorded: ResidueGroup) -> int:
        glue = recorded._glue
        steps = [glue.right_matrix(x) for pairs in batches[recorded] for x, _ in pairs]
        moves = orbit(glue, steps, glue.chain[-1].keys, LARGEST_RESIDUE_GROUP)
        images = [(moves[k] + 1).tolist() for k in range(1, len(steps) + 1)]
        group = libgap.Group([libgap.PermList(row) for row in images])
        # The action is regular, so GAP may be told the order and a base.
        group.StabChain({"size": len(images[0]), "knownBase": [1]})
        return int(group.Size())

    return compare(
        "groups of residues",
        f"SmallGroup{identifier}, orders up to {max(group.order() for group in groups)}",
        lambda: [our_order(group) for group in groups],
        lambda: [gap_order(group) for group in groups],
    )


def rows() -> Iterator[Row]:
    """Yield the task, the input, our CPU seconds, the library, and its CPU seconds."""
    libgap.SymmetricGroup(5).Size()
    tiled = unit_group(MatrixSpace(ZZ, 6))._tiled()
    made = calls(LargeStabilizer, "__init__", lambda: tiled.tiling)
    asked = calls(LargeStabilizer, "word", lambda: tiled.relators)
    for stabilizer, *given in made:
        (tile,) = (tile for tile in tiled.tiling.tiles if tile.stabilizer is stabilizer)
        yield from tile_rows(tile, given, [m for group, m in asked if group is stabilizer])
    for group in (BianchiGroup(101), QuaternionSL2(-1, -3), VahlenGroup(5)):
        yield cusp_row(group)
    for identifier in ((16, 8), (24, 3)):
        yield residue_row(identifier)


if __name__ == "__main__":
    show_progress(False)
    for task, name, ours, library, theirs in rows():
        print(f"{task:42} {name:48} {ours:8.3f} s   {library} {theirs:8.3f} s", flush=True)

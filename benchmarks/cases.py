"""What the benchmark times. Each case prepares its input and returns the work to be timed."""

from __future__ import annotations

import gc
import json
import resource
import signal
import sys
from collections.abc import Callable
from math import prod
from time import perf_counter
from typing import Any

import homology_cases
import ppl
import products
from certificates import time_certificate
from sage.all import ZZ, FreeGroup, MatrixSpace, libgap

from sage_vahlen import (
    BackendError,
    CliffordNumbers,
    DAFCRunner,
    QepcadBackend,
    exceptional_components,
    group_from_name,
    show_progress,
    unit_group,
    use_threads,
)
from sage_vahlen.files.level_text import read_level_text
from sage_vahlen.files.names import finite_group_from_name
from sage_vahlen.words.rewriting import Rewriting, flatten

Work = Callable[[], object]


def read_group(name: str) -> Any:
    """A name of the command line, perhaps with a subgroup, as in ``bianchi:2/gamma0:31``."""
    whole, _, subgroup = name.partition("/")
    group = group_from_name(whole)
    if not subgroup:
        return group
    kind, level = subgroup.split(":")
    return getattr(group, kind.replace("principal", "principal_congruence_subgroup"))(
        read_level_text(level, group.coefficient_algebra())
    )


def _inequalities(name: str) -> list[list[int]]:
    cell = read_group(name).dirichlet_domain().cell()
    gram = cell.lorentz_space().gram_matrix()
    return [[int(x) for x in gram * normal] for normal in cell.facets()]


def covolume(name: str) -> Work:
    return lambda: f"{float(read_group(name).covolume().n()):.3g}"


def cell(name: str) -> Work:
    group = read_group(name)

    def work() -> str:
        found = group.dirichlet_domain().cell()
        return f"{found.n_facets()} facets, {found.n_vertices()} vertices"

    return work


def cell_on_one_thread(name: str) -> Work:
    use_threads(1)
    return cell(name)


def folded_cell(name: str) -> Work:
    """The dimension, the covolume, and the vertices that are computed: those of one chamber."""
    group = read_group(name)
    shown = f"{group.lorentz_space().dimension()} {float(group.covolume().n()):.3g}"
    return lambda: f"{shown} {len(group.dirichlet_domain()._folded.cone.cone)}"


def torsion(name: str) -> Work:
    group = read_group(name)
    group.dirichlet_domain()
    return lambda: f"orders {group.torsion_orders()}"


def certificate(name: str) -> Work:
    return lambda: " ".join(f"{x:.3g}" for x in time_certificate(name).values())


def qepcad(name: str) -> Work:
    backend = QepcadBackend(timeout=3600, cells=200_000_000)
    return lambda: DAFCRunner(read_group(name), backend).run().stop_norm()


def hull_by_ppl(name: str) -> Work:
    rows = _inequalities(name)

    def work() -> int:
        system = ppl.Constraint_System()
        for row in rows:
            system.insert(ppl.Linear_Expression(row, 0) >= 0)
        return len(ppl.C_Polyhedron(system).minimized_generators()) - 1

    return work


def hull_by_normaliz(name: str) -> Work:
    import PyNormaliz

    rows = _inequalities(name)
    PyNormaliz.NmzSetNumberOfNormalizThreads(1)
    return lambda: len(PyNormaliz.Cone(inequalities=rows).ExtremeRays())


def _presented(group: Any) -> str:
    relators = group.presentation().relations()
    rank = group.abelian_invariants().count(0)
    return f"{group.ngens()} generators, {len(relators)} relators, rank {rank}"


def cell_and_presentation(name: str) -> Work:
    return lambda: _presented(read_group(name))


def presentation(name: str) -> Work:
    group = read_group(name)
    group.dirichlet_domain()
    return lambda: _presented(group)


def dafc(name: str) -> Work:
    return lambda: f"stopping norm {DAFCRunner(read_group(name)).run().stop_norm()}"


def generators(name: str) -> Work:
    def work() -> str:
        group = read_group(name)
        return f"index {group.index()}, {len(group.gens())} generators"

    return work


def abelianisation(name: str) -> Work:
    def work() -> str:
        invariants = read_group(name).abelian_invariants()
        digits = len(str(prod(d for d in invariants if d)))
        return f"rank {invariants.count(0)}, torsion of {digits} digits"

    return work


def _abelianised_units(name: str, algorithm: str) -> Work:
    return lambda: f"rank {unit_group(read_group(name), algorithm).abelian_invariants().count(0)}"


def units_by_dirichlet(name: str) -> Work:
    return _abelianised_units(name, "dirichlet")


def units_by_voronoi(name: str) -> Work:
    return _abelianised_units(name, "voronoi")


def _with_forms(group: Any) -> str:
    relators = len(group.presentation().relations())
    return f"{len(group.perfect_forms())} forms, {group.ngens()} generators, {relators} relators"


def general_linear(n: str) -> Work:
    return lambda: _with_forms(unit_group(MatrixSpace(ZZ, int(n))))


def division_algebra(name: str) -> Work:
    return lambda: _with_forms(unit_group(exceptional_components(finite_group_from_name(name))[-1]))


def finite_index(name: str) -> Work:
    def work() -> str:
        units = unit_group(finite_group_from_name(name)).finite_index_gens()
        largest = max(abs(c) for unit in units for c in unit.entries())
        return f"{len(units)} units, coefficients up to {largest}"

    return work


def all_units(name: str) -> Work:
    return lambda: _presented(unit_group(finite_group_from_name(name)))


def _products(x: Any, y: Any) -> Work:
    return lambda: f"{len([x * y for _ in range(100)])} products"


def clifford(n: str) -> Work:
    algebra = CliffordNumbers(int(n))
    return _products(algebra.sum(algebra.basis()), algebra.sum(algebra.basis()) + 1)


def clifford_by_sage(n: str) -> Work:
    algebra = CliffordNumbers(int(n)).sage_algebra()
    return _products(algebra.sum(algebra.basis()), algebra.sum(algebra.basis()) + 1)


def _raw_presentation(name: str) -> tuple[int, list[tuple[int, ...]]]:
    tiled = read_group(name)._tiled()
    return tiled.tiling.raw_count(), tiled.relators


def tietze(name: str) -> Work:
    count, relators = _raw_presentation(name)

    def work() -> str:
        small = Rewriting(count, *flatten(relators))
        return f"{len(small.kept)} generators, {sum(map(len, small.relators))} letters"

    return work


def tietze_by_gap(name: str) -> Work:
    count, relators = _raw_presentation(name)
    free = libgap.FreeGroup(count)
    group = free / [free.One().FamilyObj().AssocWordByLetterRep(reduced(r)) for r in relators]

    def work() -> str:
        small = group.SimplifiedFpGroup()
        letters = sum(int(relator.Length()) for relator in small.RelatorsOfFpGroup())
        return f"{len(small.GeneratorsOfGroup())} generators, {letters} letters"

    return work


def reduced(word: tuple[int, ...]) -> list[int]:
    letters: list[int] = []
    for letter in word:
        letters = letters[:-1] if letters[-1:] == [-letter] else [*letters, letter]
    return letters


def main(case: str, argument: str, limit: str) -> None:
    show_progress(False)
    # Starting GAP and sweeping up after the imports belong to starting Sage, which is not timed.
    FreeGroup(1)
    gc.collect()
    work = (vars(homology_cases) | vars(products) | globals())[case](argument)
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.alarm(int(limit))
    start = perf_counter()
    try:
        result = str(work())
    except BackendError:
        result = None
    seconds = perf_counter() - start
    peak = max(
        resource.getrusage(who).ru_maxrss
        for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    )
    print(json.dumps({"seconds": seconds, "megabytes": peak // 1024, "result": result}))


if __name__ == "__main__":
    main(*sys.argv[1:])

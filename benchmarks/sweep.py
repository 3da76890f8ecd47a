"""
Build the cells of the Vahlen groups of 200 maximal stable orders, to see that no search stalls.

The arguments choose among the dimensions 4, 6 and 7. Each line has a group's name, its covolume,
the vertices of its cell in one chamber, and the processor time.
"""

from __future__ import annotations

import signal
import sys
from collections.abc import Iterator
from math import prod
from random import Random
from time import process_time
from typing import Any

from sage.all import ZZ

from sage_vahlen import CliffordNumbers, VahlenGroup, show_progress, use_threads

#: For each dimension: the number of groups, the largest covolume, and the largest product of the
#: squares of the generators, which is about where the covolumes pass that bound.
PLAN = {4: (120, 10_000, 1500), 6: (56, 3000, 330), 7: (24, 3000, 130)}
#: The processor time, in seconds, after which a group is given up.
LIMIT = 300
#: At most this many orders are taken from one algebra.
ORDERS_PER_ALGEBRA = 2


def algebras(dimension: int) -> Iterator[tuple[int, ...]]:
    """Yield distinct lists of squares, whose products are spread evenly on a logarithmic scale."""
    random = Random(dimension)
    seen = set()
    while True:
        size = ZZ(int(PLAN[dimension][2] ** random.random())).squarefree_part()
        # Deal the primes out among the generators.
        hands: list[list[int]] = [[] for _ in range(dimension - 2)]
        for p in size.prime_divisors():
            random.choice(hands).append(int(p))
        squares = tuple(sorted((-prod(hand) for hand in hands), reverse=True))
        if squares not in seen:
            seen.add(squares)
            yield squares


def groups(dimension: int) -> Iterator[tuple[str, Any]]:
    """Yield the names and the groups of the sweep, with different covolumes in each algebra."""
    for squares in algebras(dimension):
        covolumes = set()
        orders = CliffordNumbers(squares).maximal_stable_orders()
        for number, order in enumerate(orders[:ORDERS_PER_ALGEBRA], 1):
            group = VahlenGroup(order)
            covolume = float(group.covolume().n())
            if covolume <= PLAN[dimension][1] and covolume not in covolumes:
                covolumes.add(covolume)
                yield f"clifford:{','.join(map(str, squares))}:max{number}", group


def give_up(*_: object) -> None:
    raise TimeoutError


def main(dimensions: list[int]) -> None:
    show_progress(False)
    use_threads(1)
    signal.signal(signal.SIGPROF, give_up)
    for dimension in dimensions or PLAN:
        for _, (name, group) in zip(range(PLAN[dimension][0]), groups(dimension)):
            start = process_time()
            signal.setitimer(signal.ITIMER_PROF, LIMIT)
            try:
                result = f"{len(group.dirichlet_domain()._folded.cone.cone)} vertices"
            except TimeoutError:
                result = "given up"
            signal.setitimer(signal.ITIMER_PROF, 0)
            seconds = process_time() - start
            print(
                f"{name:36} {float(group.covolume().n()):9.3g} {result:>17} {seconds:7.2f} s",
                flush=True,
            )


if __name__ == "__main__":
    main(list(map(int, sys.argv[1:])))

"""
Print the tables of the manual's page on performance. Arguments choose among the sections.

Every figure is one run in a fresh process: wall time without starting Sage, and peak resident
memory with it. The kernel has its default number of threads.
"""

from __future__ import annotations

import json
import os
import signal
import subprocess
import sys
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import Any

ENGINE_LIMIT = 60
LIMIT = 600
ENGINES = {
    "QEPCAD, DAFC": "qepcad",
    "PPL, hull": "hull_by_ppl",
    "Normaliz, hull": "hull_by_normaliz",
    "kernel, whole cell": "cell",
}
BY_COVOLUME = [
    "quaternion:-1,-1",
    "maximal:7",
    "quaternion:-1,-3",
    "maximal:11",
    "quaternion:-2,-2",
    "quaternion:-1,-5",
    "quaternion:-2,-5",
]
FOR_BOTH_METHODS = [
    *(f"maximal:{d}" for d in (6, 210, 2145)),
    *(f"bianchi:{d}" for d in (43, 163, 427, 643, 1003)),
    *(f"maximal:{d}" for d in (2, 7, 13, 19)),
]
BY_DIMENSION = [
    *(f"maximal:{d}" for d in (731, 10001, 100001)),
    *(f"bianchi:{d}" for d in (1003, 5003, 20011)),
    *(f"clifford:{squares}:max" for squares in ("-1,-43", "-7,-23", "-11,-43")),
    *(f"clifford:{squares}:max" for squares in ("-19,-43", "-1,-1039")),
    *(f"maximal:{d}" for d in (23, 47, 71, 97)),
    *(f"clifford:-1,-1,-1,-{d}:max" for d in (3, 7, 19, 43, 79, 131)),
    *(f"clifford:-1,-1,-1,-1,-{d}:max" for d in (3, 7, 53, 89)),
    *(f"vahlen:{n}" for n in (6, 7, 8, 9)),
]
#: Voronoi's method is tried for those that are marked.
ON_PRODUCTS = {
    "-1,x+3/x^2-2": True,
    "-1,7/x^2-2": True,
    "-1,11/x^2-3": True,
    "40,1": True,
    "48,1": True,
    "x,x/x^3+x^2-2*x-1": False,
    "-1,-1/x^3-11": False,
    "x+1,-1/x^3-2": False,
    "hurwitz:7": False,
}
CERTIFIED = [
    "quaternion:-2,-5",
    "maximal:23",
    "maximal:47",
    "maximal:71",
    "maximal:2145",
    "bianchi:1003",
    "vahlen:6",
    "voronoi:bianchi:163",
    "voronoi:gl:6",
]
SECTIONS = {
    "domains": [
        *(("cell", f"maximal:{d}") for d in (2145, 5111, 6403)),
        ("cell", "quaternion:-2,-5"),
        ("presentation", "quaternion:-2,-5"),
        ("cell", "maximal:31"),
        ("torsion", "maximal:31"),
        ("cell", "maximal:47"),
        ("cell_on_one_thread", "maximal:47"),
        ("presentation", "maximal:47"),
        ("presentation", "maximal:97"),
        *(("abelianisation", f"bianchi:{d}") for d in (887, 1151, 1511, 1995)),
        *(("cell_and_presentation", f"vahlen:{n}") for n in (5, 6, 7)),
        ("presentation", "vahlen:8"),
        ("cell_and_presentation", "vahlen:9"),
    ],
    "dafc": [
        ("dafc", name)
        for name in (
            "quaternion:-1,-3",
            "maximal:11",
            "vahlen:7",
            "vahlen:8",
            "quaternion:-2,-5",
            "quaternion:-1,-1/principal:2",
            "vahlen:4/principal:2",
        )
    ],
    "subgroups": [
        *(("generators", f"bianchi:1/gamma0:{level}") for level in (31, 103, 311)),
        *(("generators", f"maximal:2/gamma0:{level}") for level in (5, 11, 17)),
        ("generators", "maximal:2/principal:2"),
        ("cell", "maximal:2/principal:2"),
        *(
            ("abelianisation", name)
            for name in (
                "bianchi:163/gamma0:(3+a)/2",
                "bianchi:17/gamma0:24,8+8a",
                "bianchi:1/gamma0:-95+66i",
                "quaternion:-2,-5/gamma0:3",
            )
        ),
    ],
    "units": [
        ("general_linear", "6"),
        *(("division_algebra", name) for name in ("40,1", "48,1")),
        *(("finite_index", name) for name in ("24,3", "32,50", "48,18", "40,3", "40,1")),
        *(("finite_index", name) for name in ("48,1", "56,10")),
        *(("all_units", name) for name in ("D12", "16,4", "A4", "16,6")),
    ],
    "homology": [
        ("homology", "bianchi:43"),
        ("homology_by_hap", "bianchi:43"),
        ("third_homology", "maximal:2"),
        ("betti_numbers", "maximal:23"),
        ("betti_numbers", "quaternion:-2,-5"),
        ("eigenvalues", "bianchi:1/101"),
        ("eigenvalues", "bianchi:1/100"),
        ("three_operators", "maximal:11/j"),
    ],
    "alternatives": [
        ("clifford", "6"),
        ("clifford_by_sage", "6"),
        ("tietze", "quaternion:-2,-5"),
        ("tietze_by_gap", "quaternion:-2,-5"),
    ],
}


def measure(case: str, argument: str, limit: int) -> dict[str, Any] | None:
    """``None`` if the time ran out."""
    done = subprocess.run(
        [sys.executable, Path(__file__).with_name("cases.py"), case, argument, str(limit)],
        stdout=subprocess.PIPE,
        env=os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"},
    )
    if done.returncode == -signal.SIGALRM:
        return None
    done.check_returncode()
    return json.loads(done.stdout.splitlines()[-1])


def cost(found: dict[str, Any] | None, limit: int) -> str:
    if found is None:
        return f"over {limit} s"
    if found["result"] is None:
        return f"failed after {found['seconds']:.2g} s"
    return f"{float(format(found['seconds'], '.2g')):g} s, {found['megabytes']} MB"


def engine_rows() -> Iterator[list[str]]:
    """An engine that gives no answer for one group is not tried on larger ones."""
    beaten = set()
    for name in BY_COVOLUME:
        row = [name, (measure("covolume", name, LIMIT) or {})["result"]]
        for case in ENGINES.values():
            if case in beaten:
                row.append("not run")
                continue
            limit = 2 * ENGINE_LIMIT if case == "hull_by_normaliz" else ENGINE_LIMIT
            found = measure(case, name, limit)
            row.append(cost(found, limit))
            if found is None or found["result"] is None:
                beaten.add(case)
        yield row


def method_rows() -> Iterator[list[str]]:
    for name in FOR_BOTH_METHODS:
        costs = (measure(f"units_by_{x}", name, ENGINE_LIMIT) for x in ("dirichlet", "voronoi"))
        volume = (measure("covolume", name, LIMIT) or {})["result"]
        yield [name, volume, *(cost(found, ENGINE_LIMIT) for found in costs)]


def product_rows() -> Iterator[list[str]]:
    for name, has_tiling in ON_PRODUCTS.items():
        shape = (measure("product_shape", name, LIMIT) or {})["result"].split()
        dafc, check = (measure(case, name, LIMIT) for case in ("product_by_dafc", "product_check"))
        voronoi = cost(measure("product_by_voronoi", name, LIMIT), LIMIT) if has_tiling else "-"
        count = dafc["result"] if dafc else ""
        yield [name, *shape, cost(dafc, LIMIT), count, cost(check, LIMIT).split(",")[0], voronoi]


def scaling_rows() -> Iterator[list[str]]:
    for name in BY_DIMENSION:
        if (found := measure("folded_cell", name, LIMIT)) is None:
            yield [name, "", "", "", cost(found, LIMIT), ""]
            continue
        *shown, vertices = found["result"].split()
        each = float(format(1000 * found["seconds"] / int(vertices), ".2g"))
        yield [name, *shown, vertices, cost(found, LIMIT), f"{each:g} ms"]


def certificate_rows() -> Iterator[list[str]]:
    for name in CERTIFIED:
        found = measure("certificate", name, LIMIT) or {"result": "inf inf inf inf"}
        run, writing, check, size = map(float, found["result"].split())
        times = (f"{float(format(x, '.2g')):g} s" for x in (run, writing, check))
        yield [name, *times, f"{check / run:.1f}", f"{size:.2g} MB"]


def case_rows(section: str) -> Iterator[list[str]]:
    limit = 2 * ENGINE_LIMIT if section == "alternatives" else LIMIT
    for case, argument in SECTIONS[section]:
        found = measure(case, argument, limit)
        yield [
            case.replace("_", " "),
            argument,
            cost(found, limit),
            found["result"] if found else "none",
        ]


def print_table(header: list[str], widths: list[int], rows: Iterable[list[str]]) -> None:
    """As reStructuredText, a row as soon as it is measured."""
    rule = ["=" * width for width in widths]
    for cells in chain([rule, header, rule], rows, [rule, []]):
        print(" ".join(map(str.ljust, cells, widths)).rstrip(), flush=True)


def main(chosen: list[str]) -> None:
    known = [
        "engines",
        "scaling",
        "certificates",
        "methods",
        "products",
        "libraries",
        "sweep",
        *SECTIONS,
    ]
    if unknown := set(chosen) - set(known):
        sys.exit(f"unknown section {unknown.pop()!r}; choose from {', '.join(known)}")
    for section in chosen or known:
        if section == "engines":
            print_table(["group", "covolume", *ENGINES], [17, 9, 19, 17, 17, 18], engine_rows())
        elif section == "scaling":
            header = ["group", "dim", "covolume", "vertices", "cost", "each"]
            print_table(header, [28, 3, 9, 8, 15, 9], scaling_rows())
        elif section == "certificates":
            header = ["group", "run", "writing", "check", "ratio", "size"]
            print_table(header, [20, 8, 8, 8, 5, 10], certificate_rows())
        elif section == "products":
            header = ["group", "space", "covolume", "DAFC", "gens", "check", "Voronoi"]
            print_table(header, [18, 8, 8, 15, 4, 8, 15], product_rows())
        elif section == "libraries":
            for script in sorted(Path(__file__).parent.glob("libraries_*.py")):
                subprocess.run([sys.executable, script], check=True)
        elif section == "sweep":
            subprocess.run([sys.executable, Path(__file__).with_name("sweep.py")], check=True)
        elif section == "methods":
            print_table(
                ["group", "covolume", "Dirichlet", "Voronoi"], [17, 9, 17, 17], method_rows()
            )
        else:
            print_table(["work", "on", "cost", "result"], [21, 28, 16, 37], case_rows(section))


if __name__ == "__main__":
    main(sys.argv[1:])

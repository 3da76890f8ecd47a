"""Print the manual's table in dimension 5. Arguments are prime discriminants."""

from __future__ import annotations

import sys

from run import print_table
from sage.all import QuaternionAlgebra

from sage_vahlen import QuaternionSL2, show_progress
from sage_vahlen.cli.homology import abelian_group_text

HEADER = ["D", "b_2, b_3, b_4", "H_1", "H_2", "T_2 on H^2; cuspidal factors in brackets"]


def row(discriminant: int) -> list[str]:
    group = QuaternionSL2(QuaternionAlgebra(discriminant).maximal_order())
    module = group.hecke_module(2)
    whole, inner = (
        part.hecke_polynomial(2) if module.dimension() else part.hecke_polynomial(1)
        for part in (module, module.cuspidal_submodule())
    )
    factors = [f"({f})" for f, e in (whole // inner).factor() for _ in range(e)]
    factors += [f"[{f}]" for f, e in inner.factor() for _ in range(e)]
    return [
        str(discriminant),
        ", ".join(map(str, group.betti_numbers()[2:5])),
        *(abelian_group_text(group.homology(n)) for n in (1, 2)),
        " ".join(factors).replace("*", "").replace(" + ", "+").replace(" - ", "-") or "1",
    ]


if __name__ == "__main__":
    show_progress(False)
    discriminants = list(map(int, sys.argv[1:])) or [2, 3, 5, 7, 11, 13, 17, 19, 23]
    print_table(HEADER, [2, 13, 16, 28, 40], map(row, discriminants))

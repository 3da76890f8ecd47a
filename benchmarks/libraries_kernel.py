"""
Time the kernel's LLL reduction and its enumeration of ellipsoids against PARI, fpylll and Sage.

The inputs are recorded from ordinary runs of the package. Every contestant starts from tuples of
Python integers, so the cost of conversion is counted. All times are CPU seconds on one thread.

The libraries cannot restrict an enumeration to a quadric or to half-spaces. They are timed on the
bare ellipsoid, without the filter that would have to follow, which favours them. They also decide
in floating point with no error bound, so they could not replace the enumeration that proofs rely
on.

The enumeration about a centre needs a PARI that has ``qfcvp``. Groups remember their results, so
use a fresh process. Sage does not expose FLINT's LLL, and its ``LLL_gram`` calls PARI.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from time import process_time
from typing import Any
from unittest.mock import patch

from fpylll import GSO, LLL, Enumeration, EnumerationError, IntegerMatrix
from sage.all import ZZ, MatrixSpace, QuaternionAlgebra, matrix, pari

from sage_vahlen import DAFCRunner, NormOneGroup, group_from_name, unit_group, use_threads
from sage_vahlen.linear._kernel.ellipsoid import Ellipsoids
from sage_vahlen.linear._kernel.lll import reduce_form
from sage_vahlen.linear.forms import lll_reduce

#: At most this many recorded inputs of a run are timed, at even intervals.
MAX_INPUTS = 60
#: A batch of inputs is repeated until it has taken this many seconds.
MIN_SECONDS = 0.05

RUNS: dict[str, Callable[[], object]] = {
    "cell of the Shimura curve 1142": lambda: NormOneGroup(
        QuaternionAlgebra(-1, 571).maximal_order()
    ).dirichlet_domain(),
    "cell of bianchi:163": lambda: group_from_name("bianchi:163").dirichlet_domain(),
    "cell of maximal:11": lambda: group_from_name("maximal:11").dirichlet_domain(),
    "DAFC on vahlen:5": lambda: DAFCRunner(group_from_name("vahlen:5")).run(),
    "perfect forms of GL_5(Z)": lambda: unit_group(MatrixSpace(ZZ, 5)).gens(),
}


def record(run: Callable[[], object]) -> tuple[list[Any], list[Any]]:
    """Return the forms that a run reduces, and the ``(gram, regions, quadric)`` it enumerates."""
    forms: list[Any] = []
    searches: list[Any] = []

    def recording_reduce_form(gram: Any) -> Any:
        forms.append(gram)
        return reduce_form(gram)

    class RecordingEllipsoids(Ellipsoids):
        """Notes each search before it does it."""

        def __init__(self, gram: Any) -> None:
            super().__init__(gram)
            self.gram = gram

        def points_in_each(self, regions: Any, quadric: Any = None) -> Any:
            if regions:
                searches.append((self.gram, regions, quadric))
            return super().points_in_each(regions, quadric)

    replacements = {"reduce_form": recording_reduce_form, "Ellipsoids": RecordingEllipsoids}
    with ExitStack() as patches:
        for module_name, module in list(sys.modules.items()):
            for name, replacement in replacements.items():
                if module_name.startswith("sage_vahlen") and name in vars(module):
                    patches.enter_context(patch.object(module, name, replacement))
        run()
    return forms, searches


def lll_by_fpylll(gram: Any) -> Any:
    form = IntegerMatrix.from_matrix(gram)
    basis = IntegerMatrix.identity(len(gram))
    orthogonalised = GSO.Mat(form, U=basis, gram=True)
    orthogonalised.update_gso()
    LLL.Reduction(orthogonalised)()
    return tuple(map(tuple, basis)), tuple(map(tuple, form))


def lll_by_sage(gram: Any) -> Any:
    form = matrix(ZZ, gram)
    basis = form.LLL_gram().transpose()
    return [tuple(map(int, row)) for m in (basis, basis * form * basis.T) for row in m]


def points_by_kernel(search: Any) -> Any:
    gram, regions, quadric = search
    return Ellipsoids(gram).points_in_each(regions, quadric)


def balls(gram: Any, regions: Any) -> Iterator[tuple[Any, Any, Any]]:
    """Yield the form, the centre and the squared radius of each non-empty region, in PARI."""
    form = pari.matrix(len(gram), len(gram), [entry for row in gram for entry in row])
    for linear, constant, scale, _ in regions:
        if any(linear):
            centre = form.matsolve(pari(list(linear)).Col()) / -scale
            radius = form.qfeval(centre) - pari(constant) / scale
        else:
            centre = None
            radius = -pari(constant) / scale
        if radius > 0:
            yield form, centre, radius


def points_by_pari(search: Any) -> Any:
    """List the ellipsoids. The points are left in PARI, which saves their conversion."""
    return [
        form.qfminim(radius, None, 2) if centre is None else form.qfcvp(centre, radius)
        for form, centre, radius in balls(*search[:2])
    ]


def points_by_fpylll(search: Any) -> Any:
    """List the ellipsoids of a recorded search, each point with its squared distance."""
    gram, regions, _ = search
    orthogonalised = GSO.Mat(IntegerMatrix.from_matrix(gram), gram=True)
    orthogonalised.update_gso()
    rank = len(gram)
    found = []
    for _, centre, radius in balls(gram, regions):
        target = None
        if centre is not None:
            # fpylll wants the centre in the Gram-Schmidt basis.
            x = list(map(float, centre))
            target = [
                x[i] + sum(x[j] * orthogonalised.get_mu(j, i) for j in range(i + 1, rank))
                for i in range(rank)
            ]
        enumeration = Enumeration(orthogonalised, nr_solutions=10**8)
        try:
            found += enumeration.enumerate(0, rank, float(radius) * (1 + 1e-9), 0, target=target)
        except EnumerationError:
            continue  # The ellipsoid has no lattice point.
    return found


def seconds(method: Callable[[Any], Any], inputs: list[Any]) -> float:
    """Return the CPU time of one pass of ``method`` over the inputs."""
    start = process_time()
    passes = 0
    while process_time() - start < MIN_SECONDS:
        for given in inputs:
            method(given)
        passes += 1
    return (process_time() - start) / passes


def rows() -> Iterator[tuple[str, str, float, str, float]]:
    """Yield ``(task, input, our seconds, library, its seconds)``."""
    lll_libraries = {"PARI": lll_reduce, "fpylll": lll_by_fpylll, "Sage": lll_by_sage}
    enumeration_libraries = {"PARI": points_by_pari, "fpylll": points_by_fpylll}
    use_threads(1)
    try:
        for name, run in RUNS.items():
            forms, searches = record(run)
            for task, recorded, kernel, libraries in [
                ("LLL", forms, reduce_form, lll_libraries),
                ("enumeration", searches, points_by_kernel, enumeration_libraries),
            ]:
                if not recorded:
                    continue
                inputs = recorded[:: len(recorded) // MAX_INPUTS + 1]
                label = f"{name}, {len(inputs)} of {len(recorded)} calls"
                ours = seconds(kernel, inputs)
                for library, method in libraries.items():
                    yield task, label, ours, library, seconds(method, inputs)
    finally:
        use_threads()


if __name__ == "__main__":
    for task, label, ours, library, theirs in rows():
        print(f"{task:12}{label:48}{ours:9.5f} s  {library:7}{theirs:9.5f} s {theirs / ours:7.1f}x")

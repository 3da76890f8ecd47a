"""
Our integer linear algebra against the libraries that Sage has, by CPU time.

The inputs are recorded from real computations of the package. A time is that of the whole list of
inputs of a row, and includes the conversions that the package would need to use the library. A
library that is not done within its limit is stopped, and its time is ``inf``. Where two
answers can be compared, they must agree.

Usage: ``python benchmarks/libraries_linear.py``
"""

from __future__ import annotations

import multiprocessing
import signal
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from math import inf
from time import process_time
from typing import Any
from unittest.mock import patch

import fpylll
from sage.all import ZZ, CyclotomicField, MatrixSpace, libgap, matrix, pari

from sage_vahlen import BianchiGroup, QuaternionSL2, show_progress, unit_group
from sage_vahlen.engines.voronoi import neighbours, walk
from sage_vahlen.engines.voronoi.isometries import automorphisms
from sage_vahlen.engines.voronoi.lattice import FormLattice
from sage_vahlen.linear import reduced_form, smith
from sage_vahlen.linear._fincke_pohst import half_ball
from sage_vahlen.linear._kernel.ellipsoid import Ellipsoids
from sage_vahlen.linear._kernel.lll import reduce_form
from sage_vahlen.linear._kernel.vectors import multiply
from sage_vahlen.linear.arrays import determinant_hash, inverse, product
from sage_vahlen.linear.forms import lll_reduce
from sage_vahlen.linear.matrices import (
    frozen,
    integer_array,
    integer_rows,
    pari_columns,
    pari_matrix,
    sage_matrix,
)

#: The CPU seconds that a library gets for one row, unless the row says otherwise.
LIMIT = 2.0
#: Work that takes fewer seconds than this is timed again, once its caches are warm.
QUICK = 0.3
#: The most recorded inputs of one row. They are taken evenly from the whole computation.
SAMPLE = 100
#: Voronoi's algorithm is stopped after this many perfect cones.
CONES = 40

Row = tuple[str, str, float, str, float]
#: A function that is called on each tuple of arguments of a row.
Method = Callable[..., Any]


def _timed(method: Method, inputs: Sequence[tuple]) -> tuple[float, list]:
    """Return the seconds and the answers of a method. Quick work is warmed up, and repeated."""
    start = process_time()
    answers = [method(*arguments) for arguments in inputs]
    if process_time() - start > QUICK:
        return process_time() - start, answers
    start = process_time()
    repeats = 0
    while process_time() - start < QUICK / 5:
        for arguments in inputs:
            method(*arguments)
        repeats += 1
    return (process_time() - start) / repeats, answers


def _timed_with_limit(method: Method, inputs: Sequence[tuple], limit: float) -> tuple[float, list]:
    """Run ``_timed`` in a child that dies at the limit, and then return ``inf`` and no answers."""
    receiver, sender = multiprocessing.Pipe(duplex=False)

    def work() -> None:
        signal.signal(signal.SIGPROF, signal.SIG_DFL)
        signal.setitimer(signal.ITIMER_PROF, limit)
        result = _timed(method, inputs)
        signal.setitimer(signal.ITIMER_PROF, 0)
        sender.send(result)

    child = multiprocessing.get_context("fork").Process(target=work)
    child.start()
    sender.close()
    try:
        return receiver.recv()
    except EOFError:
        child.join()
        if child.exitcode != -signal.SIGPROF:
            raise RuntimeError(f"{method.__name__} failed") from None
        return inf, []
    finally:
        child.join()


def _compare(
    task: str,
    name: str,
    inputs: Sequence[tuple],
    ours: Method,
    others: dict[str, Method],
    limit: float = LIMIT,
) -> Iterator[Row]:
    """Yield a row for each of the other methods. An answer that is ``None`` is not compared."""
    seconds, expected = _timed(ours, inputs)
    for library, method in others.items():
        library_seconds, answers = _timed_with_limit(method, inputs, limit)
        for answer, wanted in zip(answers, expected):
            assert answer is None or answer == wanted, (task, name, library, answer, wanted)
        yield task, name, seconds, library, library_seconds


class _EnoughInputs(Exception):
    """Stops a computation that is run only for the inputs that it makes."""


@contextmanager
def _recording(owner: Any, name: str, most: float = inf) -> Iterator[list[tuple]]:
    """Collect the arguments of up to ``most`` calls of a module's function or a class's method."""
    function = getattr(owner, name)
    calls = []

    def recorder(*arguments: Any) -> Any:
        if len(calls) >= most:
            raise _EnoughInputs
        calls.append(arguments)
        return function(*arguments)

    with patch.object(owner, name, recorder):
        yield calls


def _sample(calls: list[tuple]) -> list[tuple]:
    return calls[:: len(calls) // SAMPLE + 1]


def _unanswered(method: Method) -> Method:
    """Drop the result of a method that has many right answers, such as LLL."""

    def run(*arguments: Any) -> None:
        method(*arguments)

    return run


def _short_vector_rows(name: str, calls: list[tuple]) -> Iterator[Row]:
    """Compare enumerations on reduced forms. Each method counts the vectors up to sign."""

    def ours(gram: Any, bound: int) -> int:
        return len(half_ball(integer_array(gram).astype(float), bound))

    def by_pari(gram: Any, bound: int) -> int:
        return len(pari_columns(pari_matrix(gram).qfminim(bound)[2]))

    def by_fpylll(gram: Any, bound: int) -> int:
        form = fpylll.GSO.Mat(fpylll.IntegerMatrix.from_matrix(gram), gram=True)
        form.update_gso()
        search = fpylll.Enumeration(form, nr_solutions=10**4)
        try:
            return len(search.enumerate(0, len(gram), bound + 0.5, 0))
        except fpylll.EnumerationError:
            return 0

    def by_gap(gram: Any, bound: int) -> int:
        return len(integer_rows(libgap.ShortestVectors(gram, bound)["vectors"]))

    def by_ellipsoids(gram: Any, bound: int) -> int:
        return len(Ellipsoids(gram).points((0,) * len(gram), -bound)) // 2

    inputs = [(integer_rows(gram.astype(int)), bound) for gram, bound in _sample(calls)]
    others = {
        "PARI qfminim": by_pari,
        "fpylll": by_fpylll,
        "GAP ShortestVectors": by_gap,
        "our Ellipsoids": by_ellipsoids,
    }
    yield from _compare("short vectors", f"{name}, {len(inputs)} forms", inputs, ours, others)


def _lll_rows(name: str, reductions: list[tuple], guesses: list[tuple]) -> Iterator[Row]:
    """Compare the exact LLL, and the LLL of the guesses, with one reduction by a library."""

    def by_fpylll(gram: Any) -> None:
        change = fpylll.IntegerMatrix.identity(len(gram))
        form = fpylll.GSO.Mat(fpylll.IntegerMatrix.from_matrix(gram), U=change, gram=True)
        form.update_gso()
        fpylll.LLL.Reduction(form)()
        change.to_matrix([[0] * len(gram) for _ in gram])

    def by_gap(gram: Any) -> None:
        integer_rows(libgap.LLLReducedGramMat(gram)["transformation"])

    libraries = {
        "PARI qflllgram": _unanswered(lll_reduce),
        "fpylll": by_fpylll,
        "GAP LLLReducedGramMat": by_gap,
    }
    forms = _sample(reductions)
    yield from _compare(
        "LLL", f"{name}, {len(forms)} forms", forms, _unanswered(reduce_form), libraries
    )

    # A guess reduces several forms, which no library can do since some are indefinite. So the
    # libraries get just one definite form for each guess, which favours them.
    pairs = [(*guess, *form) for guess, form in zip(_sample(guesses), forms)]

    def guess(form: Any, direction: Any, _: Any) -> None:
        neighbours.guess_vector(form, direction)

    once = {
        f"one {library}": lambda _, __, gram, method=method: method(gram)
        for library, method in libraries.items()
        if not library.startswith("GAP")
    }
    yield from _compare("guess by LLL", f"{name}, {len(pairs)} facets", pairs, guess, once)


def _forms_for_pari(space: Any, gram: Any) -> Any:
    """
    Return the list of bilinear forms whose common isometries are those of ``gram`` in the order.

    They are `Fc`, for `c` in a basis of the commuting matrices, on a basis that is reduced for `F`.
    """
    basis = reduced_form.ReducedForm(gram).basis
    commuting = space._commutant if len(space._commutant) > 1 else []
    forms = [gram, *(product(gram, c) for c in commuting)]
    return pari([pari_matrix(product(basis, form, basis.T)) for form in forms])


def _isometry_rows(name: str, cones: list[tuple], tests: list[tuple]) -> Iterator[Row]:
    """Compare the orders of stabilizers, and the tests of equivalence, with PARI's."""

    def stabilizer(group: Any, form: Any, _: Any) -> int:
        space = group.space
        vectors = space.scalar_multiples(form.representatives)
        gram = space.gram(form.coefficients)
        return automorphisms(space.order, space.label_matrix, gram, vectors)[1]

    def by_qfauto(group: Any, form: Any, _: Any) -> int:
        return int(_forms_for_pari(group.space, group.space.gram(form.coefficients)).qfauto()[0])

    label = f"{name}, {len(cones)} forms"
    yield from _compare("stabilizer", label, cones, stabilizer, {"PARI qfauto": by_qfauto})

    def equivalent(group: Any, frame: Any, gram: Any, known: Any) -> bool:
        return any(group.equivalences(frame, gram, known))

    # PARI may prepare each known form once. Repeated runs then leave that work out of its time.
    @cache
    def prepared(space: Any, known: Any) -> Any:
        return _forms_for_pari(space, space.gram(known.coefficients)).qfisominit()

    def by_qfisom(group: Any, _: Any, gram: Any, known: Any) -> bool:
        return bool(prepared(group.space, known).qfisom(_forms_for_pari(group.space, gram)))

    tests = _sample(tests)
    label = f"{name}, {len(tests)} pairs"
    yield from _compare("equivalence", label, tests, equivalent, {"PARI qfisom": by_qfisom})


def _cyclotomic_forms(n: int) -> None:
    """Find the perfect forms of the ring of `n`-th roots of unity."""
    powers = CyclotomicField(n).power_basis()
    basis = [integer_rows(x.matrix().T) for x in powers]
    form = [[(x.conjugate() * y).trace() for y in powers] for x in powers]
    walk.perfect_classes(FormLattice(basis, form))


def _voronoi_rows() -> Iterator[Row]:
    """Run Voronoi's algorithm on some orders, and compare on what it asked for."""
    runs = {
        "Bianchi 643": lambda: unit_group(BianchiGroup(643), "voronoi").perfect_forms(),
        "GL(6, Z)": lambda: unit_group(MatrixSpace(ZZ, 6)).perfect_forms(),
        "GL(2) over (-2, -5)": lambda: unit_group(QuaternionSL2(-2, -5), "voronoi").perfect_forms(),
        "Z[zeta_13]": lambda: _cyclotomic_forms(13),
    }
    for name, run in runs.items():
        with (
            _recording(reduced_form, "half_ball") as enumerations,
            _recording(reduced_form, "reduce_form") as reductions,
            _recording(neighbours, "guess_vector") as guesses,
            _recording(walk, "perfect_cone", CONES) as cones,
            _recording(walk.ExtendedGroup, "equivalences") as tests,
            suppress(_EnoughInputs),
        ):
            run()
        # PARI knows no symmetries, so it gets only the tests that a unit or nothing answers.
        tests = [
            test for test in _sample(tests) if not next(test[0].equivalences(*test[1:]), (0,))[0]
        ]
        yield from _short_vector_rows(name, enumerations)
        yield from _lll_rows(name, reductions, guesses)
        yield from _isometry_rows(name, cones, tests)


def _relations(d: int, a: int, b: int) -> Any:
    """Return the matrix of relations of a Bianchi group's Gamma0 of level a + b sqrt(-d)."""
    group = BianchiGroup(d)
    with _recording(smith, "sparse_core") as calls:
        group.gamma0(a + b * group.coefficient_algebra().gen()).abelian_invariants()
    return max((rows for (rows,) in calls), key=lambda rows: rows.shape[1])


def _smith_rows() -> Iterator[Row]:
    """Compare Smith forms of the relations of congruence subgroups, and of their cores alone."""

    def name(level: tuple[int, int, int], rows: Any) -> str:
        d, a, b = level
        return f"Gamma0({a} + {b} sqrt(-{d})), {rows.shape[0]} x {rows.shape[1]}"

    def torsion(factors: Any) -> list[int]:
        return sorted(int(d) for d in factors if d > 1)

    def ours(rows: Any) -> list[int]:
        return torsion(smith.cokernel(rows))

    def by_pari(rows: Any) -> list[int]:
        return torsion(pari_matrix(rows.toarray().T).matsnf())

    def by_flint(rows: Any) -> list[int]:
        # Sage's own Smith form is PARI's. FLINT's Hermite form first makes the matrix square.
        hermite = sage_matrix(rows.toarray()).hermite_form("flint", include_zero_rows=False)
        return torsion(hermite.elementary_divisors())

    def by_gap(rows: Any) -> list[int]:
        smith_form = libgap.SmithNormalFormIntegerMat(rows.toarray().tolist())
        return torsion(libgap.DiagonalOfMat(smith_form).sage())

    libraries = {"PARI matsnf": by_pari, "FLINT Hermite, then PARI": by_flint, "GAP": by_gap}
    for level in (1, 10, 3), (1, 40, 21), (163, 7, 0):
        whole = _relations(*level)
        yield from _compare("Smith form", name(level, whole), [(whole,)], ours, libraries)
        core = smith.sparse_core(whole)
        yield from _compare("Smith form of the core", name(level, core), [(core,)], ours, libraries)
    # Our method for the core is meant for wide ones. Only the best library is tried there.
    level = 1, -95, 66
    core = smith.sparse_core(_relations(*level))
    best = {"FLINT Hermite, then PARI": by_flint}
    yield from _compare("Smith form of the core", name(level, core), [(core,)], ours, best, 20.0)


def _representation_rows() -> Iterator[Row]:
    """Compare the three kinds of integer matrix, each on the work that it is kept for."""
    small = matrix(ZZ, 6, lambda i, j: min(i, j) + 1)
    table = matrix(ZZ, 2000, 21, lambda i, j: (i * j) % 7 - 3)
    column = matrix(ZZ, 21, 1, range(21))

    def kinds(m: Any) -> dict[str, Any]:
        return {"Matrix": integer_rows(m), "Array": integer_array(m), "Sage": m}

    g = kinds(small)
    points = kinds(table)
    normal = kinds(column)
    others = {
        "Sage matrix": _unanswered(lambda: hash(frozen(g["Sage"] * g["Sage"]))),
        "our Array": _unanswered(lambda: hash(product(g["Array"], g["Array"]).tobytes())),
    }
    ours = _unanswered(lambda: hash(multiply(g["Matrix"], g["Matrix"])))
    yield from _compare("Matrix: multiply and hash", "6 x 6, 1000 times", [()] * 1000, ours, others)

    def zeros(values: Any) -> list[int]:
        return [k for k, value in enumerate(values) if not value]

    def by_array() -> list[int]:
        return (product(points["Array"], normal["Array"]) == 0).nonzero()[0].tolist()

    others = {
        "Sage matrix": lambda: zeros((points["Sage"] * normal["Sage"]).list()),
        "our Matrix": lambda: zeros(row[0] for row in multiply(points["Matrix"], normal["Matrix"])),
    }
    name = "2000 x 21, 100 times"
    yield from _compare("Array: points on a hyperplane", name, [()] * 100, by_array, others)


def _array_rows() -> Iterator[Row]:
    """Compare our eliminations on arrays with FLINT's and PARI's, at the sizes of Voronoi's."""
    inverters = {
        "FLINT": lambda a: integer_array(sage_matrix(a).inverse_of_unit()).tolist(),
        "PARI": lambda a: integer_array(pari_columns(pari_matrix(a.T) ** -1)).tolist(),
    }
    determinants = {
        "FLINT": lambda a: sage_matrix(a).det(),
        "PARI": lambda a: int(pari_matrix(a).matdet()),
    }
    for size in 4, 16:
        unit = integer_array([[min(i, j) + 1 for j in range(size)] for i in range(size)])
        inputs = [(unit,)] * 100
        name = f"{size} x {size}, 100 times"
        yield from _compare("inverse", name, inputs, lambda a: inverse(a).tolist(), inverters)
        yield from _compare("determinant", name, inputs, determinant_hash, determinants)


def rows() -> Iterator[Row]:
    """Yield the task, the input, our seconds, the name of a library, and its seconds."""
    show_progress(False)
    # Start GAP now, so that no child pays for it.
    libgap.eval("1")
    yield from _representation_rows()
    yield from _array_rows()
    yield from _voronoi_rows()
    yield from _smith_rows()


if __name__ == "__main__":
    for task, name, ours, library, theirs in rows():
        shown = "stopped" if theirs == inf else f"{theirs:.5f}"
        print(f"{task:30} {name:42} {ours:8.5f}  {library:25} {shown:>8}", flush=True)

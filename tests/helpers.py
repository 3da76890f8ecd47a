"""Groups and checks that several test files share."""

import subprocess
import sys
import time
from pathlib import Path

from sage.all import (
    QQ,
    CyclotomicField,
    NumberField,
    PolynomialRing,
    QuadraticField,
    QuaternionAlgebra,
    choice,
    prod,
)

from sage_vahlen import (
    BianchiGroup,
    HalfSpacePoint,
    NormOneGroup,
    QuaternionSL2,
    VahlenGroup,
    maximal_order,
)

ROOT = Path(__file__).parents[1]
COMMAND = [sys.executable, "-m", "sage_vahlen"]

_HALVES = ["1/2 0 1/2 0", "0 1/2 0 1/2", "0 0 1 0", "0 0 0 1"]
_QUARTERS = ["1/2 0 1/2 1/2", "0 1/4 1/2 1/4", "0 0 1 0", "0 0 0 1"]
_MAXIMAL = {
    2: ((-1, -1), ["1/2 1/2 1/2 1/2", "0 1 0 0", "0 0 1 0", "0 0 0 1"]),
    5: ((-2, -5), _QUARTERS),
    17: ((-3, -17), ["1/2 1/2 0 0", "0 0 1/2 -1/2", "0 -1/3 0 1/3", "0 0 0 -1"]),
    37: ((-2, -37), _QUARTERS),
    **{p: ((-1, -p), _HALVES) for p in (3, 7, 11, 23, 47)},
}


def quaternion_group(name):
    """A pair gives (x,y/Z), and a prime one fixed maximal order of that discriminant."""
    if isinstance(name, tuple):
        return QuaternionSL2(*name)
    invariants, rows = _MAXIMAL[name]
    algebra = QuaternionAlgebra(*invariants)
    return QuaternionSL2([algebra([QQ(x) for x in row.split()]) for row in rows])


def fuchsian_group(discriminant):
    return NormOneGroup(QuaternionAlgebra(discriminant).maximal_order())


def hamilton_algebra(d):
    return QuaternionAlgebra(QuadraticField(-d), -1, -1)


def kleinian_group(d):
    algebra = hamilton_algebra(d)
    return NormOneGroup(algebra.quaternion_order([1, *algebra.gens()]))


MATRIX_GROUPS = [
    VahlenGroup(1),
    VahlenGroup(3),
    VahlenGroup(4),
    BianchiGroup(3),
    BianchiGroup(5),
    QuaternionSL2(-1, -3),
    quaternion_group(5),
]


def multiply_out(group, word):
    assert all(generator in group.gens() for generator in {g for g, _ in word})
    return prod((g**e for g, e in word), group.one())


def random_word(group, length=12):
    """Unlike ``random_element``, this reaches every element."""
    return prod((choice(group.gens()) ** choice((1, -1)) for _ in range(length)), group.one())


def relator_values(group, projective):
    generators = group.gens()
    return {
        prod((generators[abs(x) - 1] ** (1 if x > 0 else -1) for x in r.Tietze()), group.one())
        for r in group.presentation(projective=projective).relations()
    }


def assert_volume(group):
    estimate, exact = group.dirichlet_domain().numerical_volume(), float(group.covolume().n())
    assert abs(estimate.value - exact) < 6 * estimate.error
    assert estimate.error < 0.03 * exact


def run_command(*words):
    return subprocess.run([*COMMAND, *map(str, words)], capture_output=True, text=True)


def wait_until(condition):
    """The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def _read_proc(path):
    """A process or a thread may end while it is being looked at."""
    try:
        return Path(path).read_text()
    except (FileNotFoundError, ProcessLookupError):
        return ""


def children_of(pid, word=""):
    """The children with ``word`` in their command line."""
    tasks = Path(f"/proc/{pid}/task").iterdir()
    children = [int(child) for task in tasks for child in _read_proc(task / "children").split()]
    return [child for child in children if word in _read_proc(f"/proc/{child}/cmdline")]


def is_running(pid):
    return _read_proc(f"/proc/{pid}/stat").rpartition(")")[2].split()[:1] not in ([], ["Z"])


def random_point(group):
    space = group._model.space
    y = space.boundary_point([QQ.random_element() for _ in space.axes])
    return HalfSpacePoint(y, QQ.random_element().abs() + QQ("1/3"))


def quaternion_algebra(polynomial, a, b):
    """The algebra (a, b) over the field of a polynomial. All three are text in the variable x."""
    polynomials = PolynomialRing(QQ, "x")
    field = NumberField(polynomials(polynomial), "x")
    return QuaternionAlgebra(field, field(polynomials(a)), field(polynomials(b)))


def maximal_group(polynomial, a, b):
    return NormOneGroup(maximal_order(quaternion_algebra(polynomial, a, b)))


def hurwitz_group_over(n):
    """The elements of norm 1 in the Hurwitz order with an n-th root of unity."""
    field = CyclotomicField(n)
    i, j, k = QuaternionAlgebra(field, -1, -1).gens()
    return NormOneGroup([i, (1 + i + j + k) / 2, field.gen()])

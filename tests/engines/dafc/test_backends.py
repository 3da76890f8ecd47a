"""The three back ends of the DAFC agree, and a failure of QEPCAD is never taken for an answer."""

import os
import signal
import subprocess
import sys
from random import Random

import pytest
from helpers import ROOT, children_of, fuchsian_group, is_running, wait_until
from sage.all import QQ, load, vector

from sage_vahlen import (
    BackendError,
    BianchiGroup,
    DAFCRunner,
    IncompleteRunError,
    QepcadBackend,
    QuaternionSL2,
    VahlenGroup,
)
from sage_vahlen.engines.dafc import qepcad
from sage_vahlen.engines.dafc.backends import start_tracker
from sage_vahlen.engines.dafc.boundary_set import BoundarySet

BACKENDS = ("polyhedral", "ppl", "qepcad")
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="reads the process table in /proc")


def outside_of_ball(space, centre, squared_radius):
    centre = vector(QQ, centre)
    return space.join(1, centre * centre - squared_radius, -centre)


def box(space):
    """The normals of the cube in which each coordinate is between -1 and 1."""
    n = space.dimension - 1
    axes = [vector(QQ, [int(i == j) for j in range(n)]) for i in range(n)]
    return [space.join(0, 2, sign * axis) for axis in axes for sign in (1, -1)]


def verdicts(space, normals):
    """The set of the back ends' answers to whether BF is empty."""
    return {BoundarySet(space, normals).is_empty(backend) for backend in BACKENDS}


@pytest.mark.parametrize("n", [1, pytest.param(2, marks=pytest.mark.long), 3])
def test_backends_agree_on_random_spheres(n):
    random, space = Random(n), VahlenGroup(n)._model.space
    seen = set()
    for _ in range(12 if n < 3 else 6):
        normals = box(space)
        for _ in range(random.randint(1, 3 if n < 3 else 2)):
            centre = [QQ(random.randint(-2, 2)) / 2 for _ in range(n)]
            normals.append(outside_of_ball(space, centre, QQ(random.randint(1, 12)) * n / 4))
        (is_empty,) = verdicts(space, normals)
        seen.add(is_empty)
        witness = BoundarySet(space, normals).witness()
        assert witness is None if is_empty else witness in BoundarySet(space, normals)
        extra = outside_of_ball(space, [random.randint(-1, 2)] * n, 1)
        assert len({start_tracker(b, space, normals).is_changed_by(extra) for b in BACKENDS}) == 1
    assert seen == {True, False}


@pytest.mark.parametrize("n", [1, 2, 3])
def test_tangent_spheres(n):
    space, zero, tiny = VahlenGroup(n)._model.space, [0] * n, QQ("1/1000")
    # A sphere through the corners of the box leaves nothing, and a smaller one does not.
    assert verdicts(space, [*box(space), outside_of_ball(space, zero, n)]) == {True}
    assert verdicts(space, [*box(space), outside_of_ball(space, zero, n - tiny)]) == {False}
    # Inside a ball, and outside a larger one that touches it from without or within.
    inside = tuple(-x for x in outside_of_ball(space, zero, 1))
    assert verdicts(space, [inside, outside_of_ball(space, [1, *zero[1:]], 4)]) == {True}
    assert verdicts(space, [inside, outside_of_ball(space, [1, *zero[1:]], 4 - tiny)]) == {False}
    assert verdicts(
        space, [inside, tuple(-x for x in outside_of_ball(space, [2, *zero[1:]], 1))]
    ) == {True}


def test_tangent_intervals_leave_only_a_point():
    space = VahlenGroup(1)._model.space
    balls = [outside_of_ball(space, [c], 1) for c in (-1, 1)]
    assert verdicts(space, box(space) + balls) == {True}


def test_constant_clauses_and_no_clauses():
    space = VahlenGroup(2)._model.space
    assert verdicts(space, []) == verdicts(space, [(0, 1, 0, 0)]) == {False}
    assert verdicts(space, [(0, -1, 0, 0)]) == verdicts(space, [(0, 0, 0, 0)]) == {True}


def test_a_piece_wholly_outside_changes_nothing():
    space = VahlenGroup(2)._model.space
    for backend in BACKENDS:
        tracker = start_tracker(backend, space, box(space))
        assert not tracker.is_changed_by(outside_of_ball(space, [3, 0], 4))
        assert tracker.is_changed_by(outside_of_ball(space, [3, 0], 5))


@pytest.mark.parametrize("group", [VahlenGroup(4), BianchiGroup(19), fuchsian_group(6)], ids=str)
def test_backends_give_the_same_run(group):
    assert len({DAFCRunner(group, backend=backend).run() for backend in BACKENDS}) == 1


def test_qepcad_on_the_papers_example():
    runner = DAFCRunner(VahlenGroup(4), backend="qepcad")
    assert not runner.BF().is_empty() and runner.step().BF().is_empty()
    assert runner.result().verify(backend="qepcad")


def test_out_of_cells_is_an_error():
    with pytest.raises(BackendError, match="Too few cells"):
        DAFCRunner(QuaternionSL2(-1, -3), backend=QepcadBackend(cells=20_000)).run()


@pytest.mark.parametrize("cells", [-1, 0, 19_999, 2**30 - 1, 2**32 + 20_000])
def test_cells_outside_qepcads_range(cells):
    with pytest.raises(ValueError, match="from 20000 to 1073741822"):
        QepcadBackend(cells=cells)


def test_the_range_of_cells_is_qepcads_own():
    assert QepcadBackend(cells=2**30 - 2).cells == 2**30 - 2
    done = subprocess.run(qepcad._command(19_999), input="", capture_output=True, text=True)
    assert "[20000,1073741822]" in done.stdout + done.stderr


def test_a_saved_back_end_with_too_few_cells_says_so():
    backend = load(str(ROOT / "tests/samples/objects-1/SmallQepcadBackend.sobj"))
    with pytest.raises(ValueError, match="from 20000 to 1073741822"):
        DAFCRunner(VahlenGroup(2), backend=backend).run()


@pytest.mark.parametrize(
    "script",
    [
        "exit 0",
        "kill -SEGV $$",
        r"printf 'Failure occurred\nAn equivalent quantifier-free formula:\n\nFALSE\n\n== The End'",
        r"printf 'An equivalent quantifier-free formula:\n\nFALSE\n\n== The End'; exit 3",
    ],
)
def test_a_failure_is_never_read_as_empty(monkeypatch, script):
    monkeypatch.setattr(qepcad, "_command", lambda cells: ["sh", "-c", script])
    with pytest.raises(BackendError, match="QEPCAD failed"):
        DAFCRunner(VahlenGroup(2), backend="qepcad").run()


def test_a_missing_qepcad_gives_an_install_hint(monkeypatch):
    monkeypatch.setitem(sys.modules, "sage.interfaces.qepcad", None)
    with pytest.raises(BackendError, match="pip install passagemath-qepcad"):
        DAFCRunner(VahlenGroup(2), backend="qepcad").run()


@linux_only
def test_the_time_limits_leave_no_process(monkeypatch):
    monkeypatch.setattr(qepcad, "_command", lambda cells: ["sh", "-c", "exec sleep 600"])
    before = set(children_of(os.getpid()))
    with pytest.raises(BackendError, match="no answer"):
        DAFCRunner(VahlenGroup(2), backend=QepcadBackend(timeout=0.2)).run()
    with pytest.raises(IncompleteRunError, match="time limit"):
        DAFCRunner(VahlenGroup(2), backend="qepcad").run(timeout=0.2)
    assert set(children_of(os.getpid())) <= before


@linux_only
def test_qepcad_dies_with_a_killed_parent():
    script = (
        "from sage_vahlen import *; BF = DAFCRunner(QuaternionSL2(-1, -3)).advance_to(17).BF();"
        "print(flush=True); BF.is_empty(QepcadBackend(timeout=600, cells=10**8))"
    )
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as parent:
        try:
            parent.stdout.readline()
            (child,) = wait_until(lambda: children_of(parent.pid, "-noecho"))
        finally:
            parent.send_signal(signal.SIGKILL)
    wait_until(lambda: not is_running(child))

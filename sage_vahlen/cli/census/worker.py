"""
Compute one row of a census, a table of the invariants of many groups, in a process of its own.

The separate process has three uses, whatever executor runs the census. The row can be stopped at
its time limit, a crash or a lack of memory spoils no other row, and the library PARI runs in the
main thread of a process.

:func:`compute_row` is the task that ``run.py`` gives to the executor. It starts a new Python, the
*child*, which runs :func:`serve`. The two share a temporary folder: the child finds the pickled
group in the file ``group``, prints to ``log``, and leaves its result in ``row``.

A row is a dictionary from column names to JSON values. ``extra_columns`` names the columns that are
computed only on request, which can only be the Betti numbers.
"""

from __future__ import annotations

import json
import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path
from threading import Thread
from time import monotonic, sleep

from sage.all import loads

from ...files.names import FINITE_INDEX_UNITS, group_from_name
from ...group_rings.ring_units import GroupRingUnitGroup
from ...groups.hyperbolic import HyperbolicGroup
from ...groups.tiled import GroupWithTiling
from ...support.futures import StopFlag
from ...support.progress import show_progress
from ...support.refusals import failure_message
from ...support.threads import use_threads
from .table import BETTI, Row, new_row

#: The folder that holds this copy of the package. The child looks there first, so that it runs
#: the same code as its parent, however the parent has found that code.
_IMPORT_ROOT = str(Path(__file__).parents[__name__.count(".")])
#: The program of the child. Its arguments are that folder and then those of :func:`serve`.
_CHILD_PROGRAM = (
    f"import sys; sys.path.insert(0, sys.argv[1]); from {__name__} import serve; "
    "serve(*sys.argv[2:])"
)
#: The seconds that the parent sleeps before it looks again whether the child has ended or must end.
_POLL_SECONDS = 0.05
#: The longest time limit, about three years. A longer one is cut, since the timer may overflow.
_MAX_SECONDS = 1e8


def compute_row(
    name: str, pickled: bytes, timeout: float | None, stop: StopFlag, extra_columns: tuple[str, ...]
) -> Row:
    """
    Return the row of a group, which is given by its pickle, or by ``name`` if the pickle is empty.

    The child ends after ``timeout`` seconds of work, or as soon as ``stop`` is set, and the row
    then says so. The arguments and the result are plain data, so any executor can send them.
    """
    if stop.is_set():
        return new_row(group=name, status="error", message="interrupted")
    start = monotonic()
    with tempfile.TemporaryDirectory() as directory:
        folder = Path(directory)
        (folder / "group").write_bytes(pickled)
        words = [_IMPORT_ROOT, directory, name, str(timeout or 0), *extra_columns]
        # The pipe tells the child when its parent is gone. In a session of its own, the child does
        # not get the terminal's Ctrl-C, and so is stopped only from here.
        with (
            open(folder / "log", "wb") as log,
            subprocess.Popen(
                [sys.executable, "-c", _CHILD_PROGRAM, *words],
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                start_new_session=True,
            ) as child,
        ):
            try:
                while child.poll() is None and not stop.is_set():
                    sleep(_POLL_SECONDS)
            finally:
                child.kill()
        if (folder / "row").exists():
            return json.loads((folder / "row").read_text())

        # The child has left no row: its time ran out, or it crashed or was killed.
        seconds = round(monotonic() - start, 2)
        if child.returncode == -signal.SIGALRM:
            message = f"no answer in {timeout:g} s"
            return new_row(group=name, status="timeout", seconds=seconds, message=message)
        last_line = (folder / "log").read_text(errors="replace").strip().rpartition("\n")[2]
        message = f"the process ended with status {child.returncode}. {last_line}".strip()
        return new_row(group=name, status="error", seconds=seconds, message=message)


def _invariants(name: str, pickled: bytes, extra_columns: tuple[str, ...]) -> Row:
    """Return the values that the group has, by column. The arguments are as for ``compute_row``."""
    group = loads(pickled) if pickled else group_from_name(name)
    # A name such as "units:24,3" asks only for generators of a subgroup of finite index.
    if isinstance(group, GroupRingUnitGroup) and name.startswith(f"{FINITE_INDEX_UNITS}:"):
        return {"message": f"{len(group.finite_index_gens())} units generate up to finite index"}

    # Every group has a presentation, which gives its abelian invariants. The projective ones are
    # those of the group modulo its scalars. Betti numbers need a tiling by polyhedra that the group
    # permutes, and the covolume and the cusps need an action on hyperbolic space.
    values: Row = {"abelian_invariants": list(map(int, group.abelian_invariants()))}
    if isinstance(group, GroupRingUnitGroup):
        return values | {"message": f"{group.ngens()} units generate the whole group"}
    values["projective_abelian_invariants"] = list(
        map(int, group.abelian_invariants(projective=True))
    )
    if BETTI in extra_columns:
        if not isinstance(group, GroupWithTiling):
            raise ValueError("Betti numbers need a tiling, and this group has none")
        values[BETTI] = list(map(int, group.betti_numbers()))
    if not isinstance(group, HyperbolicGroup):
        return values | {"message": "no covolume or cusps: it acts on no hyperbolic space"}
    covolume = group.covolume()
    return values | {
        "cusps": int(group.ncusps()),
        "covolume": str(covolume),
        "covolume_approximation": float(covolume.n()),
    }


def _exit_with_parent() -> None:
    """
    End this process when its parent ends.

    Standard input is a pipe from the parent, which never writes to it. So the read returns only
    when the parent's end is closed.
    """
    os.read(0, 1)
    os._exit(1)


def serve(directory: str, name: str, timeout: str, *extra_columns: str) -> None:
    """
    Be the child: compute one row, write it to the file ``row`` in ``directory``, and exit.

    The arguments are words of a command line. A ``timeout`` of 0 means that there is no limit.
    """
    Thread(target=_exit_with_parent, daemon=True).start()
    show_progress(False)
    # Several rows are computed at once, so each gets only one thread.
    use_threads(1)
    # The signal's default action ends the process, even inside a library that cannot be stopped.
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.setitimer(signal.ITIMER_REAL, min(float(timeout), _MAX_SECONDS))
    folder = Path(directory)
    start = monotonic()
    try:
        pickled = (folder / "group").read_bytes()
        values = {"status": "ok", **_invariants(name, pickled, extra_columns)}
    except Exception as error:
        values = {"status": "error", "message": failure_message(error)}
    signal.setitimer(signal.ITIMER_REAL, 0)

    # The row gets its final name only when it is complete, in case the process is killed now.
    row = new_row(group=name, seconds=round(monotonic() - start, 2), **values)
    (folder / "draft").write_text(json.dumps(row))
    (folder / "draft").replace(folder / "row")
    os._exit(0)

r"""
One row of a census, computed in a process of its own.

Whatever the executor is, the row can then be stopped at its time limit, a crash or a lack of memory
costs nothing else, and PARI runs in a main thread.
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

from ...files.finite_group_names import finite_group_from_name
from ...files.names import group_from_name
from ...group_rings.ring_units import GroupRingUnitGroup
from ...groups.hyperbolic import HyperbolicGroup
from ...support.futures import StopFlag
from ...support.progress import show_progress
from ...support.refusals import failure_message
from ...support.threads import use_threads
from ...units.unit_group import unit_group
from .names import WHOLE, split_group_ring_name
from .table import BETTI, Row, new_row

# The child finds this copy of the package, even where the parent found it by its own path.
_START = (
    "import sys; sys.path.insert(0, sys.argv[1]); "
    "from sage_vahlen.cli.census.worker import serve; serve(*sys.argv[2:])"
)


def compute_row(
    name: str, pickled: bytes, timeout: float | None, stop: StopFlag, further: tuple[str, ...] = ()
) -> Row:
    """The group is given by its pickle, or by its name if that is empty. Only plain data travel."""
    if stop.is_set():
        return new_row(group=name, status="error", message="interrupted")
    start = monotonic()
    with tempfile.TemporaryDirectory() as directory:
        folder = Path(directory)
        (folder / "group").write_bytes(pickled)
        root = str(Path(__file__).parents[__name__.count(".")])
        with (
            open(folder / "log", "wb") as log,
            subprocess.Popen(
                [sys.executable, "-c", _START, root, directory, name, str(timeout or 0), *further],
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                start_new_session=True,
            ) as process,
        ):
            try:
                while process.poll() is None and not stop.is_set():
                    sleep(0.05)
            finally:
                process.kill()
        if (folder / "row").exists():
            return json.loads((folder / "row").read_text())
        seconds = round(monotonic() - start, 2)
        if process.returncode == -signal.SIGALRM:
            message = f"no answer in {timeout:g} s"
            return new_row(group=name, status="timeout", seconds=seconds, message=message)
        last = (folder / "log").read_text(errors="replace").strip().rpartition("\n")[2]
        message = f"the process ended with status {process.returncode}. {last}".strip()
        return new_row(group=name, status="error", seconds=seconds, message=message)


def _of_units(group: GroupRingUnitGroup, is_whole: bool) -> Row:
    if not is_whole:
        return {"message": f"{len(group.finite_index_gens())} units generate up to finite index"}
    return {
        "abelian_invariants": list(map(int, group.abelian_invariants())),
        "message": f"{group.ngens()} units generate the whole group",
    }


def _invariants(name: str, pickled: bytes, further: tuple[str, ...]) -> Row:
    if not pickled and (parts := split_group_ring_name(name)):
        family, finite_group = parts
        return _of_units(unit_group(finite_group_from_name(finite_group)), family == WHOLE)
    group = loads(pickled) if pickled else group_from_name(name)
    if isinstance(group, GroupRingUnitGroup):
        return _of_units(group, True)
    fields: Row = {
        "abelian_invariants": list(map(int, group.abelian_invariants())),
        "projective_abelian_invariants": list(map(int, group.abelian_invariants(True))),
    }
    if BETTI in further:
        fields[BETTI] = list(map(int, group.betti_numbers()))
    if not isinstance(group, HyperbolicGroup):
        return fields | {"message": "no covolume or cusps: it acts on no hyperbolic space"}
    covolume = group.covolume()
    return fields | {
        "cusps": int(group.ncusps()),
        "covolume": str(covolume),
        "covolume_approximation": float(covolume.n()),
    }


def _exit_with_parent() -> None:
    os.read(0, 1)
    os._exit(1)


def serve(directory: str, name: str, timeout: str, *further: str) -> None:
    Thread(target=_exit_with_parent, daemon=True).start()
    show_progress(False)
    # The rows share the cores already.
    use_threads(1)
    # The signal's default action ends the process, even inside a library that cannot be stopped.
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.setitimer(signal.ITIMER_REAL, min(float(timeout), 1e8))
    folder, start = Path(directory), monotonic()
    try:
        fields = {"status": "ok", **_invariants(name, (folder / "group").read_bytes(), further)}
    except Exception as error:
        fields = {"status": "error", "message": failure_message(error)}
    signal.setitimer(signal.ITIMER_REAL, 0)
    row = new_row(group=name, seconds=round(monotonic() - start, 2), **fields)
    (folder / "draft").write_text(json.dumps(row))
    (folder / "draft").replace(folder / "row")
    os._exit(0)

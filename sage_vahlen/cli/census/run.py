"""Hand the rows of a census to an executor, and keep the table on disk up to date."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from hashlib import sha256

from sage.all import dumps

from ...groups.discrete import DiscreteGroup
from ...support.exact import flag, integer, positive_number
from ...support.files import FilePath, require_writable
from ...support.futures import StopFlag
from ...support.progress import Progress
from ...support.refusals import failure_message
from .names import standard_name
from .table import BETTI, CensusTable, Row, format_of, new_row
from .table_file import TableFile
from .worker import compute_row


def _name_and_pickle(group: DiscreteGroup | str) -> tuple[str, bytes]:
    if isinstance(group, str):
        return standard_name(group), b""
    if not hasattr(group, "_description"):
        raise ValueError(f"expected a discrete group or its name, not {group!r}")
    pickled = dumps(group)
    # Different groups can print alike.
    digest = sha256(json.dumps(group._description(), sort_keys=True).encode()).hexdigest()
    return f"{group} [{digest[:12]}]", pickled


def _failure(name: str, error: Exception) -> Row:
    return new_row(group=name, status="error", message=failure_message(error))


def census(
    groups: Iterable[DiscreteGroup | str],
    executor: Executor | None = None,
    *,
    jobs: object = None,
    timeout: object = None,
    output: FilePath | None = None,
    format: str | None = None,
    betti_numbers: bool = False,
) -> CensusTable:
    r"""
    The covolume, the number of cusps and the abelianisation of many groups.

    A group that fails or runs out of time costs its own row, whose ``status`` is then ``"error"``
    or ``"timeout"`` instead of ``"ok"``. Ctrl-C stops the rows that run and those that wait.

    INPUT:

    - ``groups`` -- groups, or their names as for :func:`group_from_name`. For the units of a group
      ring, ``units:24,3`` asks for generators up to finite index, and ``all-units:S3`` for all.
    - ``executor`` -- any ``concurrent.futures`` executor, such as ``client.executor()`` of an
      ipyparallel cluster; by default, local processes
    - ``jobs`` -- the number of local processes; by default, of processors
    - ``timeout`` -- seconds for each group
    - ``output`` -- a file that is updated after each row. Rows that are ``"ok"`` in it are kept,
      and so are your own rows and columns and a spreadsheet's way of writing them.
    - ``format`` -- ``"csv"`` or ``"jsonl"``; by default, as the file's name suggests
    - ``betti_numbers`` -- whether to add a column with them. Rows of ``output`` that lack them are
      computed again, and stay as they are if that fails.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: rows = census(["quaternion:-1,-3", "quaternion:1,3"])
        sage: [(row["status"], row["covolume"], row["cusps"]) for row in rows]
        [('ok', '91/96*zeta(3)', 4), ('error', None, None)]
    """
    if isinstance(groups, str):
        raise TypeError("expected a list of groups, not one name")
    if executor is not None and jobs is not None:
        raise ValueError("jobs is for local processes; an executor has its own number of workers")
    workers = os.cpu_count() if jobs is None else int(integer(jobs, "jobs", least=1))
    timeout = None if timeout is None else positive_number(timeout, "timeout")
    form = format_of(output, format)
    if output is not None:
        require_writable(output)
    further = (BETTI,) if flag(betti_numbers, "betti_numbers") else ()
    file = None if output is None else TableFile(output, form, further)

    rows: dict[str, Row] = {}
    wanted: dict[str, bytes | None] = {}
    for group in groups:
        try:
            name, pickled = _name_and_pickle(group)
            wanted[name] = pickled
        except Exception as error:
            wanted[str(group)], rows[str(group)] = None, _failure(str(group), error)
    finished = {} if file is None else file.finished(wanted)
    kept = {name: row for name, row in finished.items() if all(row[c] for c in further)}

    def save() -> None:
        if file is not None:
            new = (name for name in wanted if name in rows and name not in kept)
            file.save({n: rows[n] for n in new if n not in finished or rows[n]["status"] == "ok"})

    stop = StopFlag()
    pool = ThreadPoolExecutor(workers) if executor is None else executor
    running: dict[Future[Row], str] = {}
    progress = Progress("census, groups left", lambda: str(len(running)))
    try:
        for name, task in wanted.items():
            if task is not None and name not in kept:
                running[pool.submit(compute_row, name, task, timeout, stop, further)] = name
        save()
        while running:
            progress()
            for future in wait(running, 1, FIRST_COMPLETED).done:
                name = running.pop(future)
                try:
                    rows[name] = future.result()
                except Exception as error:
                    rows[name] = _failure(name, error)
                save()
    finally:
        stop.stop(pool, running)
        if executor is None:
            pool.shutdown()
    return CensusTable(
        row | {c: row.get(c) for c in further}
        for row in (kept.get(name) or rows[name] for name in wanted)
    )

"""
Run a census: hand its rows to an executor, and keep the table on disk up to date.

A *census* is a table of the invariants of many groups, with one row for each group. A row is
*finished* if its status is ``"ok"``. An *extra column* is one that is computed only on request, and
the Betti numbers are the only one.

A row is known by the name of its group. The task of a row is ``worker.compute_row``, which starts a
process for it, so by default the executor is only a pool of threads that wait. The file is saved
after every row, and a census that is started again skips the rows that are finished.
"""

from __future__ import annotations

import json
import os
from collections.abc import Iterable
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from hashlib import sha256

from sage.all import dumps

from ...files.names import standard_name
from ...groups.discrete import DiscreteGroup
from ...support.exact import flag, integer, positive_number
from ...support.files import FilePath, require_writable
from ...support.futures import StopFlag
from ...support.progress import Progress
from ...support.refusals import failure_message
from .table import BETTI, CensusTable, Row, format_of, new_row
from .table_file import TableFile
from .worker import compute_row


def _name_and_pickle(group: object) -> tuple[str, bytes]:
    """Return the name of a group's row, and its pickle, which is empty if the name is enough."""
    if isinstance(group, str):
        return standard_name(group), b""
    if not isinstance(group, DiscreteGroup):
        raise ValueError(f"expected a discrete group or its name, not {group!r}")
    pickled = dumps(group)
    # Different groups can print alike, so the name ends with a hash of the exact description.
    digest = sha256(json.dumps(group._description(), sort_keys=True).encode()).hexdigest()
    return f"{group} [{digest[:12]}]", pickled


def _error_row(name: str, error: Exception) -> Row:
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
    Return a table of the covolume, the number of cusps and the abelianisation of many groups.

    Each group is computed in a process of its own, so one that fails or runs out of time spoils
    only its own row. Ctrl-C stops the rows that are running and those that are waiting.

    INPUT:

    - ``groups`` -- a list of groups, or of their names as for :func:`group_from_name`. For the
      units of a group ring, ``units:24,3`` asks for generators up to finite index, and
      ``all-units:24,3`` for generators of the whole group.
    - ``executor`` -- (optional) any ``concurrent.futures`` executor, such as ``client.executor()``
      of an ipyparallel cluster; by default the rows are computed on this machine
    - ``jobs`` -- (default: the number of processors) how many rows are computed at once, if no
      executor is given
    - ``timeout`` -- (optional) the number of seconds that each group may take
    - ``output`` -- (optional) a file that is updated after each row. Rows that are ``"ok"`` in it
      are not computed again. Your own rows and columns in it are kept, and so is a spreadsheet's
      way of writing them.
    - ``format`` -- the format of ``output``, ``"csv"`` or ``"jsonl"``; by default, as the file's
      name suggests
    - ``betti_numbers`` -- (default: ``False``) whether to add a column of Betti numbers. Rows of
      ``output`` that lack them are computed again, and stay as they are if that fails.

    OUTPUT:

    A :class:`~sage_vahlen.cli.census.table.CensusTable`, which is a list with one dictionary for
    each distinct group, in the given order. The ``"status"`` of a row is ``"ok"``, ``"error"`` or
    ``"timeout"``. A value that was not found, or that the group does not have, is ``None``.

    EXAMPLES:

    The second algebra is indefinite, so that name stands for no group::

        sage: from sage_vahlen import *
        sage: rows = census(["quaternion:-1,-3", "quaternion:1,3"])
        sage: [(row["status"], row["covolume"], row["cusps"]) for row in rows]
        [('ok', '91/96*zeta(3)', 4), ('error', None, None)]
        sage: "indefinite" in rows[1]["message"]
        True
    """
    if isinstance(groups, str):
        raise TypeError("expected a list of groups, not one name")
    if executor is not None and jobs is not None:
        raise ValueError("jobs is for local processes; an executor has its own number of workers")
    workers = os.cpu_count() if jobs is None else int(integer(jobs, "jobs", least=1))
    timeout = None if timeout is None else positive_number(timeout, "timeout")
    table_format = format_of(output, format)
    extra_columns = (BETTI,) if flag(betti_numbers, "betti_numbers") else ()
    file = None
    if output is not None:
        require_writable(output)
        file = TableFile(output, table_format, extra_columns)

    # Name every group. An item that is no group gets its row, an error, at once.
    pickles: dict[str, bytes] = {}
    new_rows: dict[str, Row] = {}
    for group in groups:
        try:
            name, pickled = _name_and_pickle(group)
        except Exception as error:
            name, pickled = str(group), b""
            new_rows[name] = _error_row(name, error)
        pickles[name] = pickled

    # A row that is finished in the file is kept, unless it lacks a column that is wanted now.
    finished = {} if file is None else file.finished_rows(pickles)
    kept = {name: row for name, row in finished.items() if all(row[c] for c in extra_columns)}
    to_compute = [name for name in pickles if name not in kept]

    def save() -> None:
        """
        Write the new rows to the file, in the order of ``groups``.

        A finished row is computed again if it lacks an extra column. If that fails, the failure is
        not written, so that the old results stay.
        """
        if file is not None:
            rows = ((name, new_rows[name]) for name in to_compute if name in new_rows)
            file.save({n: row for n, row in rows if n not in finished or row["status"] == "ok"})

    # Compute the other rows. However this ends, no task is left running or waiting: the tasks poll
    # ``stop``, a flag that other processes can see.
    stop = StopFlag()
    pool = ThreadPoolExecutor(workers) if executor is None else executor
    running: dict[Future[Row], str] = {}
    progress = Progress("census, groups left", lambda: str(len(running)))
    try:
        for name in to_compute:
            if name not in new_rows:
                future = pool.submit(compute_row, name, pickles[name], timeout, stop, extra_columns)
                running[future] = name
        save()
        while running:
            progress()
            for future in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:
                name = running.pop(future)
                try:
                    new_rows[name] = future.result()
                except Exception as error:
                    new_rows[name] = _error_row(name, error)
                save()
    finally:
        # Tell the running tasks to end, and cancel those that have not started.
        stop.stop(pool, running)
        if executor is None:
            pool.shutdown()

    # Every row that is returned has the extra columns, even a row that failed.
    rows = new_rows | kept
    return CensusTable(
        rows[name] | {c: rows[name].get(c) for c in extra_columns} for name in pickles
    )

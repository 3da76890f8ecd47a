"""
Stop the tasks that were handed to an executor, after Ctrl-C or an error.

Some long computations of the package run in parallel on an executor that the user gives: one of
``concurrent.futures``, or that of an ipyparallel cluster, whose workers are called *engines*. A
task is known by its ``Future``. The executor may have other work of the user's, so it is never
shut down, and only the given tasks are stopped.
"""

from __future__ import annotations

import contextlib
import tempfile
from collections.abc import Iterable
from concurrent.futures import Executor, Future, wait
from pathlib import Path
from typing import Any, Protocol, runtime_checkable
from uuid import uuid4

#: The time that a task has to notice its ``StopFlag``. Only then is its engine interrupted, because
#: a signal could catch the engine halfway through an import.
_GRACE_SECONDS = 5


@runtime_checkable
class TakesTasks(Protocol):
    """An executor. Those of other libraries need not inherit from Python's ``Executor``."""

    def submit(self, function: Any, /, *arguments: Any) -> Future[Any]: ...


def require_executor(executor: object) -> None:
    """Raise ``TypeError`` unless the user's argument is an executor or ``None``."""
    if executor is not None and not isinstance(executor, TakesTasks):
        raise TypeError(f"expected a concurrent.futures executor, not {executor!r}")


def _cluster_of(executor: Executor) -> Any:
    """Return the client behind an executor of ipyparallel, or ``None`` for any other executor."""
    # ipyparallel is optional, so its classes are not imported to test against.
    return getattr(getattr(executor, "view", None), "client", None)


def _message_ids(futures: Iterable[Any]) -> list[str]:
    """Return the identifiers that a cluster has given to the unfinished ones of these tasks."""
    return [key for future in futures if not future.done() for key in future.msg_ids]


def stop_queued(executor: Executor, futures: Iterable[Future[Any]]) -> None:
    """Keep these tasks from starting. Any of them that is running already is left alone."""
    client = _cluster_of(executor)
    if client is None:
        for future in futures:
            future.cancel()
        return
    # On a cluster, cancel() only marks the future, so the client has to abort the tasks. Given an
    # empty list, abort() would stop all the tasks of the cluster.
    keys = _message_ids(futures)
    if keys:
        with contextlib.suppress(Exception):  # A cluster that is gone runs nothing.
            client.abort(keys, block=False)


def _interrupt_engines(executor: Executor, futures: list[Future[Any]]) -> None:
    """If the executor is a cluster's, send Ctrl-C to each engine that runs one of these tasks."""
    client = _cluster_of(executor)
    if client is None:
        return
    keys = set(_message_ids(futures))
    if not keys:
        return
    with contextlib.suppress(Exception):  # A cluster that is gone runs nothing.
        status = client.queue_status(verbose=True)
        busy = []
        for engine in client.ids:
            # ipyparallel lists the tasks that its scheduler placed apart from those that were sent
            # straight to the engine. The first task of an engine is the one that it is running.
            tasks = status[engine]["tasks"] or status[engine]["queue"]
            if tasks and tasks[0] in keys:
                busy.append(engine)
        if busy:
            client.send_signal("SIGINT", targets=busy, block=False)


class StopFlag:
    """
    A request to stop, which tasks take as an argument and poll with :meth:`is_set`.

    The flag is set while a certain temporary file exists. So it can be pickled, and is seen by
    every thread and process that shares the temporary directory.
    """

    def __init__(self) -> None:
        self._path = Path(tempfile.gettempdir(), f"sage_vahlen-stop-{uuid4().hex}")

    def is_set(self) -> bool:
        """Return whether the tasks have been asked to stop."""
        return self._path.exists()

    def stop(self, executor: Executor, futures: Iterable[Future[Any]]) -> None:
        """
        Cancel the tasks that have not started, set the flag, and wait briefly for the others.

        Engines on other machines cannot see the flag, so they are interrupted after the wait.
        """
        futures = list(futures)
        if not futures:
            return
        stop_queued(executor, futures)
        with contextlib.suppress(OSError):
            self._path.touch()
        running = [future for future in futures if not future.done()]

        # The file must stay until the last task has ended, which may be after this call returns.
        def remove_file_if_all_done(_: object = None) -> None:
            if all(future.done() for future in running):
                self._path.unlink(missing_ok=True)

        for future in running:
            future.add_done_callback(remove_file_if_all_done)
        try:
            wait(running, _GRACE_SECONDS)
        finally:
            _interrupt_engines(executor, running)
            remove_file_if_all_done()

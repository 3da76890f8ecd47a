"""Progress lines on standard error, for work that has run longer than a few seconds."""

from __future__ import annotations

import sys
from collections.abc import Callable
from time import monotonic

import sage.doctest

_SECONDS_BETWEEN_LINES = 5.0
_enabled = True


def show_progress(enabled: bool = True) -> None:
    r"""
    Turn on or off the lines that long work prints to standard error every five seconds.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: show_progress(False)
        sage: show_progress(True)
    """
    global _enabled
    _enabled = bool(enabled)


class Progress:
    """Call it often; it prints ``status()`` when a line is due."""

    def __init__(self, task: str, status: Callable[[], str] = str) -> None:
        self._task = task
        self._status = status
        self._start = self._last = monotonic()

    def __call__(self, done: int | None = None, total: int | None = None) -> None:
        now = monotonic()
        if now - self._last < _SECONDS_BETWEEN_LINES:
            return
        self._last = now
        if _enabled and not sage.doctest.DOCTEST_MODE:
            count = "" if done is None else f"{done}" if total is None else f"{done} of {total}"
            line = f"[{now - self._start:.0f} s] {self._task}: {self._status()}{count}"
            print(line, file=sys.stderr, flush=True)

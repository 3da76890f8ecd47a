"""
Progress lines on standard error, for work that has run longer than a few seconds.

Each long loop of the package makes a :class:`Progress` and calls it once a round. Quick work prints
nothing, and neither does a doctest.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from time import monotonic

import sage.doctest

#: The time before the first line of a task, and between its lines. Calls in between print nothing.
_SECONDS_BETWEEN_LINES = 5.0
_enabled = True


def show_progress(enabled: bool = True) -> None:
    r"""
    Turn on or off the lines that long work prints to standard error every five seconds.

    They are on when Sage starts.

    INPUT:

    - ``enabled`` -- boolean (default: ``True``); whether to print the lines

    OUTPUT: none

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: show_progress(False)
        sage: BianchiGroup(5).abelian_invariants()    # silent, however long it takes
        (2, 6, 0, 0)
        sage: show_progress(True)
    """
    global _enabled
    _enabled = bool(enabled)


def announce(line: str) -> None:
    """Print a line to standard error, unless the progress lines are turned off."""
    if _enabled and not sage.doctest.DOCTEST_MODE:
        print(line, file=sys.stderr, flush=True)


class Progress:
    """
    The progress report of one task, with lines such as ``[10 s] checking relators: 40 of 90``.

    ``task`` names the work. ``status`` returns any text to put after the colon, and is called only
    when a line is printed. Its default, ``str``, returns the empty string.
    """

    def __init__(self, task: str, status: Callable[[], str] = str) -> None:
        self._task = task
        self._status = status
        self._start = self._last_line = monotonic()

    def __call__(self, done: int | None = None, total: int | None = None) -> None:
        """Print a line if one is due, with the number of steps done and the total, if given."""
        now = monotonic()
        if now - self._last_line < _SECONDS_BETWEEN_LINES:
            return
        self._last_line = now
        if _enabled and not sage.doctest.DOCTEST_MODE:
            line = f"[{now - self._start:.0f} s] {self._task}: {self._status()}"
            if done is not None:
                line += str(done) if total is None else f"{done} of {total}"
            print(line, file=sys.stderr, flush=True)

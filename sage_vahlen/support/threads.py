"""
The number of threads that the package's C++ code may use.

Users set it with :func:`use_threads`. The code that starts threads asks :func:`thread_count`.
"""

from __future__ import annotations

import os

from .exact import integer

#: The most threads that are used when the user has chosen no number. Further cores stay idle.
_MOST_BY_DEFAULT = 8
#: The most threads that a user may choose. A larger choice is lowered to this.
_MOST = 256

_chosen: int | None = None


def use_threads(count: object = None) -> None:
    r"""
    Set the number of threads for Dirichlet domains and lattice searches. No result depends on it.

    INPUT:

    - ``count`` -- a positive integer, of which at most 256 are used; or ``None`` (default), for one
      thread for each core that the process may use, up to 8

    OUTPUT: none

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: use_threads(1)
        sage: QuaternionSL2(-1, -5).dirichlet_domain().cell().n_facets()
        4396
        sage: use_threads()
    """
    global _chosen
    if count is None:
        _chosen = None
    else:
        _chosen = min(int(integer(count, "the number of threads", least=1)), _MOST)


def thread_count() -> int:
    """Return the number of threads that the user has chosen, or else the default."""
    if _chosen is not None:
        return _chosen
    try:
        cores = len(os.sched_getaffinity(0))
    except AttributeError:  # macOS does not say which cores a process may use.
        cores = os.cpu_count() or 1
    return min(cores, _MOST_BY_DEFAULT)

"""
A decorator for a method that keeps its results, separately for each object.

Sage's ``cached_method`` does the same, and the groups use it. But it has no limit on the number of
results, hides the types of the method from mypy, and puts a ``KeyError`` in front of every error
that the method raises. Python's ``lru_cache`` on a method would keep the objects alive.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property, lru_cache, wraps
from typing import Any, TypeVar, cast

_Method = TypeVar("_Method", bound=Callable[..., Any])


def memoized(limit: int | None = None) -> Callable[[_Method], _Method]:
    """
    Return a decorator that keeps the results of a method, or the ``limit`` that were used last.

    Pass the arguments of such a method by position, even flags. The cache takes ``f(False)`` and
    ``f(projective=False)`` for different calls, and would compute the result twice.

    EXAMPLES::

        sage: from sage_vahlen.support.memoize import memoized
        sage: class Table:
        ....:     @memoized(int(1))
        ....:     def row(self, n):
        ....:         return [n]
        sage: table = Table()
        sage: row = table.row(1)
        sage: row is table.row(1), row is Table().row(1)
        (True, False)
        sage: table.row(2), row is table.row(1)
        ([2], False)
    """

    def decorate(method: _Method) -> _Method:
        # The first use stores a cache of the bound method in the object, where later calls find it.
        @wraps(method)
        def make_cache(self: object) -> object:
            return lru_cache(limit)(method.__get__(self))

        return cast(_Method, cached_property(make_cache))

    return decorate

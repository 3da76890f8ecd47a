"""
Slow down Python's garbage collector during work that makes millions of tuples.

A full pass of the collector visits every object that is alive, and finds next to nothing among
tuples of integers. The construction of a domain, the relations of a tiling and the checker of
certificates would spend much of their time in such passes.
"""

from __future__ import annotations

import gc
from collections.abc import Iterator
from contextlib import contextmanager

#: The number of new objects after which the youngest generation is collected.
_NEW_OBJECTS = 100_000
#: The number of those collections after which the middle generation is collected too.
_YOUNG_COLLECTIONS = 20
#: The number of middle collections before a full pass: so many that there is none.
_MIDDLE_COLLECTIONS = 10**6


@contextmanager
def rare_cycle_collection() -> Iterator[None]:
    """Collect only young objects, and rarely, in a ``with`` block or a decorated function."""
    thresholds = gc.get_threshold()
    # A first threshold of 0 means that the user has turned the collector off. It stays off.
    gc.set_threshold(_NEW_OBJECTS if thresholds[0] else 0, _YOUNG_COLLECTIONS, _MIDDLE_COLLECTIONS)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)

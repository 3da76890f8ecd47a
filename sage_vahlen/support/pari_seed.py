"""
A fixed seed for PARI's random numbers, so that the same input always gives the same result.

Where a question has many right answers, such as a zero of a quadratic form or a maximal order,
PARI's answer can depend on its random state. The groups and coordinates that the package builds
from that answer would then change from one call to the next.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from sage.all import pari


@contextmanager
def fixed_pari_seed() -> Iterator[None]:
    """Run a block or a decorated function with PARI's seed 1, and then restore the user's state."""
    state = pari.getrand()
    pari.setrand(1)
    try:
        yield
    finally:
        pari.setrand(state)

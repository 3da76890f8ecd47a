"""A fixed seed for PARI's random choices, so that the same input always gives the same group."""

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

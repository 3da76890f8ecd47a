"""
Finite orbits, by breadth-first search.

The points may be any hashable objects, and the caller says how they move. Every layer uses these
functions. For integer vectors under integer matrices the compiled ``vector_orbit`` is quicker.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import TypeVar

T = TypeVar("T", bound=Hashable)
G = TypeVar("G")


def closure(starts: Iterable[T], images: Callable[[T], Iterable[T]]) -> list[T]:
    """
    Return the least set that contains ``starts`` and, with each ``x``, all of ``images(x)``.

    The result is a list in breadth-first order, so it begins with ``starts``.
    """
    found = list(dict.fromkeys(starts))
    seen = set(found)
    for item in found:
        for image in images(item):
            if image not in seen:
                seen.add(image)
                found.append(image)
    return found


def orbit_transversal(
    start: T,
    generators: Sequence[G],
    act: Callable[[G, T], T],
    identity: G,
    multiply: Callable[[G, G], G],
) -> dict[T, G]:
    """
    Return a dictionary from each point of the orbit of ``start`` to an element that takes ``start``
    to that point.

    The group acts on the left: ``act(g, x)`` is `g x`, and ``multiply(g, h)`` is `g h`.
    """
    transversal = {start: identity}
    pending = [start]
    for point in pending:
        for generator in generators:
            image = act(generator, point)
            if image not in transversal:
                transversal[image] = multiply(generator, transversal[point])
                pending.append(image)
    return transversal


def orbit_representatives(points: Iterable[T], orbit: Callable[[T], Iterable[T]]) -> Iterator[T]:
    """Yield the first of ``points`` in each orbit, where ``orbit(x)`` lists the orbit of ``x``."""
    seen: set[T] = set()
    for point in points:
        if point not in seen:
            seen.update(orbit(point))
            yield point

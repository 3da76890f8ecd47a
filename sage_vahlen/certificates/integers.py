r"""
The exact tools of the checker: arrays of integers, short vectors and orbits.

A quadratic *form* is given by its Gram matrix, and its *short vectors* are the integer vectors at
which it is at most some bound. ``_ellipsoid.pyx`` lists them. A *reduced* basis is one from the LLL
algorithm, in which that search is quick.

An ``Array`` is a NumPy array of integers. It holds machine integers only where a bound shows that
nothing overflows, and Python's integers elsewhere. A list of vectors is the array with those rows.
A *stack* is an array with three axes, which is a list of matrices. Matrices act on columns.

Every proof in this folder uses these functions.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, TypeAlias, TypeVar

import numpy as np
from cypari2 import Gen
from numpy.typing import ArrayLike, NDArray
from sage.all import ZZ, matrix, pari

from ..support.errors import TooLargeError
from ..support.kinds import SageMatrix
from ._ellipsoid import half_ellipsoid

Array: TypeAlias = NDArray[Any]
Vector = tuple[int, ...]
_Item = TypeVar("_Item", bound=Hashable)

#: A search for short vectors that is estimated to take more steps raises ``TooLargeError``.
MAX_STEPS = 10**8
#: Up to this rank the steps are not estimated, since the checker's forms have few short vectors.
_SMALL_RANK = 16
#: Results below this stay machine integers, and two of them can be added without overflow.
_MACHINE_LIMIT = 2**62


def pari_function(text: str) -> Gen:
    """Compile a function in PARI's language, for a loop that would be too slow in Python."""
    return pari(" ".join(text.split()))


#: Estimate the steps of the search in a reduced form, as the largest volume of the ellipsoid's
#: section by its first `k` axes. This is in floating point, and is used only to refuse a search.
_ESTIMATED_STEPS = pari_function("""(form, bound) ->
    my(squares = qfgaussred(form * 1.), volume = 1);
    vecmax(vector(#form, k,
        volume *= sqrt(Pi * bound / squares[k, k]); volume / gamma(k/2 + 1)))""")


def array(entries: ArrayLike) -> Array:
    """Return an array of machine integers if the entries fit, and of Python's if they do not."""
    try:
        return np.asarray(entries, dtype=np.int64)
    except OverflowError:
        return np.array(entries, dtype=object)


def largest_entry(a: Array) -> int:
    """Return the largest absolute value of an entry, or 0 for an empty array."""
    return max(int(a.max(initial=0)), -int(a.min(initial=0)))


def product(left: Array, *others: Array) -> Array:
    """
    Return the exact product of vectors, matrices or stacks, with the rules of NumPy's ``@``.

    Two results can be added or subtracted without overflow.
    """
    for right in others:
        if largest_entry(left) * largest_entry(right) * left.shape[-1] < _MACHINE_LIMIT:
            left = array(left) @ array(right)
        else:
            left = left.astype(object) @ right.astype(object)
    return left


def values(gram: Array, vectors: Array) -> Array:
    """Return `x^T G x` for each row `x`. For a stack of forms `G`, each form gives a row."""
    return product(product(vectors, gram)[..., None, :], vectors[..., None])[..., 0, 0]


def rows(a: Array) -> list[Vector]:
    """Return the rows as tuples, which can be put in sets."""
    return list(map(tuple, a.tolist()))


def to_pari(a: Array) -> Gen:
    """Convert a matrix of integers to PARI."""
    return pari(matrix(ZZ, *a.shape, a.ravel().tolist()))


def numerator(m: SageMatrix) -> tuple[Array, int]:
    """Return `(d m, d)`, where `d` is the least common denominator of the rational matrix `m`."""
    denominator = m.denominator()
    entries = [int(x * denominator) for x in m.list()]
    return array(entries).reshape(m.dimensions()), int(denominator)


def divided(a: Array, divisor: int) -> tuple[Array, Array]:
    """Return the quotients, rounded down, and the remainders of the entries."""
    a = a if abs(divisor) < _MACHINE_LIMIT else a.astype(object)
    return a // divisor, a % divisor


def short_vectors(gram: Array, bound: int | None = None) -> Array:
    """
    Return every non-zero `x`, with both signs, at which a positive definite form is at most
    ``bound``.

    The default bound is the least value on a reduced basis, so the shortest vectors are included.
    """
    # PARI's change of basis is unimodular. How well it reduces the form affects only the time.
    form = to_pari(gram)
    basis = form.qflllgram()
    reduced = form.qfeval(basis)
    if bound is None:
        bound = min(int(reduced[k, k]) for k in range(len(gram)))
    if len(gram) > _SMALL_RANK and _ESTIMATED_STEPS(reduced, bound) > MAX_STEPS:
        raise TooLargeError(
            f"the check needs the short vectors of a lattice of rank {len(gram)}, and their search "
            f"is over the limit of {MAX_STEPS} steps"
        )

    # The enumeration gives one of x and -x. It misses no vector but may list too many, so each is
    # tested exactly.
    found = product(half_ellipsoid(reduced.python(), bound), array(basis.python()).T)
    found = found[values(gram, found) <= bound]
    return np.concatenate([found, -found])


def orbit(start: Iterable[_Item], images: Callable[[_Item], Iterable[_Item]]) -> set[_Item]:
    """Return the least set that contains ``start`` and, with each ``x``, all of ``images(x)``."""
    found = set(start)
    pending = list(found)
    for item in pending:
        new = set(images(item)) - found
        found |= new
        pending += new
    return found


def finite_group(
    one: _Item, generators: Sequence[_Item], multiply: Callable[[_Item, _Item], _Item]
) -> tuple[set[_Item], list[int]]:
    """
    List the group that ``generators`` generate, which the caller knows to be finite.

    Return its elements, and the positions of the generators that are no product of earlier ones.
    """
    elements = {one}
    needed: list[int] = []
    for position, generator in enumerate(generators):
        if generator not in elements:
            needed.append(position)
            elements = orbit(elements, lambda g: [multiply(g, generators[k]) for k in needed])
    return elements, needed

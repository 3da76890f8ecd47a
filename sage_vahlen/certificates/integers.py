r"""
The exact tools of the checker: arrays of integers, short vectors and orbits.

An array holds machine integers only where a bound shows that nothing overflows, and Python's
integers elsewhere.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import chain
from typing import Any, TypeAlias, TypeVar

import numpy as np
from cypari2 import Gen
from numpy.typing import ArrayLike, NDArray
from sage.all import ZZ, matrix, pari

from ..support.errors import FileFormatError, TooLargeError
from ..support.kinds import Document, SageMatrix
from ._ellipsoid import MAX_WEIGHT, PRECISION, half_ellipsoid

Array: TypeAlias = NDArray[Any]
Vector = tuple[int, ...]
_Item = TypeVar("_Item", bound=Hashable)

MAX_WITNESS_DIGITS = 100

#: The most nodes, by the volume of ellipsoids, that one search for short vectors may visit.
MAX_NODES = 10**8


def in_pari(text: str) -> Gen:
    """A function in PARI's language, for the loops that would be too slow in Python."""
    return pari(" ".join(text.split()))


#: The table that ``half_ellipsoid`` takes, row by row, for a reduced form and a bound. PARI
#: completes the squares in rational numbers, so the only rounding is that of ``floor``.
ROUNDED_SQUARES = in_pari(f"""(form, bound) -> my(squares = qfgaussred(form), n = #form);
    my(table = floor(squares * 2^{PRECISION}));
    for(k = 1, n,
        table[k, k] = min(sqrtint(floor(squares[k, k] * 4^{PRECISION} / bound)), {MAX_WEIGHT}));
    Vecsmall(concat(Vec(table~)))""")
#: An estimate in floating point, which can only refuse a search.
_NODES = in_pari("""(form, bound) -> my(squares = qfgaussred(form * 1.), volume = 1);
    vecmax(vector(#form, k,
        volume *= sqrt(Pi * bound / squares[k, k]); volume / gamma(k/2 + 1)))""")


def array(entries: ArrayLike) -> Array:
    try:
        return np.asarray(entries, dtype=np.int64)
    except OverflowError:
        return np.array(entries, dtype=object)


def _height(a: Array) -> int:
    return max(int(a.max(initial=0)), -int(a.min(initial=0)))


def product(left: Array, *others: Array) -> Array:
    """The product of matrices, or of stacks of them. Two such products can still be added."""
    for right in others:
        if _height(left) * _height(right) * left.shape[-1] < 2**62:
            left = array(left) @ array(right)
        else:
            left = left.astype(object) @ right.astype(object)
    return left


def values(gram: Array, vectors: Array) -> Array:
    """The values of a quadratic form at the rows."""
    return product(product(vectors, gram)[..., None, :], vectors[..., None])[..., 0, 0]


def rows(a: Array) -> list[Vector]:
    return list(map(tuple, a.tolist()))


def to_pari(a: Array) -> Gen:
    return pari(matrix(ZZ, *a.shape, a.ravel().tolist()))


def from_pari(m: Gen) -> Array:
    """A matrix of integers. Reading its text is quicker than asking for each entry."""
    return array(list(map(int, re.findall("-?[0-9]+", str(m))))).reshape(-1, len(m))


def numerator(m: SageMatrix) -> tuple[Array, int]:
    """A rational matrix as integers over its least denominator."""
    denominator = m.denominator()
    entries = list(map(int, (m * denominator).list()))
    return array(entries).reshape(m.dimensions()), int(denominator)


def divided(a: Array, divisor: int) -> tuple[Array, Array]:
    """The quotients and the remainders."""
    a = a if abs(divisor) < 2**62 else a.astype(object)
    return a // divisor, a % divisor


def read_tables(tables: Gen, rank: int) -> Array:
    """Tables from ``ROUNDED_SQUARES``, one after another, as a stack for ``half_ellipsoid``."""
    return array(tables.python_list_small()).reshape(-1, rank, rank)


def short_vectors(gram: Array, bound: int | None = None) -> Array:
    """
    All the non-zero vectors, with both signs, where a positive definite form is within the bound.

    Without a bound they include the shortest.
    """
    form = to_pari(gram)
    basis = form.qflllgram()
    reduced = form.qfeval(basis)
    if bound is None:
        bound = min(int(reduced[k, k]) for k in range(len(gram)))
    if len(gram) > 16 and _NODES(reduced, bound) > MAX_NODES:
        raise TooLargeError(
            f"the check needs the short vectors of a lattice of rank {len(gram)}, and their search "
            f"is over the limit of {MAX_NODES} steps"
        )
    (table,) = read_tables(ROUNDED_SQUARES(reduced, bound), len(gram))
    found = product(half_ellipsoid(table), from_pari(basis).T)
    found = found[values(gram, found) <= bound]
    return np.concatenate([found, -found.astype(object) if _height(found) >> 62 else -found])


def orbit(start: Iterable[_Item], moves: Callable[[_Item], Iterable[_Item]]) -> set[_Item]:
    found = set(start)
    pending = list(found)
    for item in pending:
        new = set(moves(item)) - found
        found |= new
        pending += new
    return found


def require_fields(document: object, fields: Sequence[str], place: str = "") -> Document:
    if not isinstance(document, dict):
        raise FileFormatError(f"expected a JSON object{place}, not {document!r:.40}")
    if odd := sorted(set(document) ^ set(fields)):
        state = "unknown" if odd[0] in document else "missing"
        raise FileFormatError(f"the field {odd[0]!r:.40}{place} is {state}")
    return document


def read_integers(listed: object, length: int, name: str) -> Array:
    """A JSON list of lists of integers."""
    if not (
        isinstance(listed, list)
        and all(type(row) is list and len(row) == length for row in listed)
        and set(map(type, chain.from_iterable(listed))) <= {int}
    ):
        raise FileFormatError(f"{name} in the witness: expected lists of {length} integers")
    found = array(listed).reshape(-1, length)
    if _height(found) >= 10**MAX_WITNESS_DIGITS:
        raise FileFormatError(
            f"{name} in the witness: a number is over the limit of {MAX_WITNESS_DIGITS} digits"
        )
    return found


def require_positions(numbers: Array, count: int, name: str) -> Array:
    if numbers.size and not 0 <= numbers.min() <= numbers.max() < count:
        raise FileFormatError(f"the witness names {name} that it does not list")
    return numbers

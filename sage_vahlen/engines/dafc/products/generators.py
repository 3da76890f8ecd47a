r"""
A few short generators, of which all the neighbours in a covering are products.

The *neighbours* are the elements that move the base point little, and each has a *letter*
(``neighbours.py``). A covering has a word in these letters for each box. A *triangle* is a relation
`x y z = \pm 1` among three letters, and so defines any one of them by the other two. We keep the
shortest neighbours as generators, until the triangles define all the others.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ....linear.matrices import Array
from ....support.errors import VerificationError
from ....support.progress import Progress
from ....words._deduction import deduce
from .neighbours import Neighbours

#: If there are at most this many generators, each is tested for whether the others make it
#: needless.
_FEW = 40
#: On a product of spaces, more generators than this make us look at twice as many neighbours.
_MANY = 12
#: That is done at most this many times.
_ENLARGEMENTS = 2


class Derivation(NamedTuple):
    """
    Generators, and a way from them to the words of a covering.

    The elements are numbered from 1: first the generators, and then the products. A negative number
    stands for an inverse, and 0 for the identity. All equations hold up to sign.
    """

    #: The generators, as rows of the order's ``MultiplicationTable``.
    generators: Array
    #: For each product, the numbers of its two factors, which come before it.
    products: Array
    #: The words of the covering, in these numbers.
    words: Array


def define_by_triangles(triangles: Array, preferred: list[int]) -> tuple[list[int], Array]:
    """
    Return the letters that are kept as generators, and a definition of each other letter.

    ``preferred`` lists all the positive letters, in the order in which they are kept. A definition
    is a row `(z, x, y)` with `z = x y`, where `z` is positive and `x, y` are kept or defined
    earlier.
    """
    # ``deduce`` prefers low numbers, so the letters are renamed by their positions.
    names = np.zeros(len(preferred) + 1, np.intc)
    names[preferred] = np.arange(1, len(names))
    renamed = (np.sign(triangles) * names[abs(triangles)]).astype(np.intc)
    starts = np.arange(0, renamed.size + 1, 3, dtype=np.longlong)
    kept, defined = deduce(len(preferred), renamed.ravel(), starts)

    definitions = []
    for name, number in defined:
        letter, triangle = preferred[name - 1], triangles[number].tolist()
        position = list(map(abs, triangle)).index(letter)
        first, x, y = triangle[position:] + triangle[:position]
        definitions.append((letter, -y, -x) if first > 0 else (letter, x, y))
    return [preferred[name - 1] for name in kept], np.array(definitions, np.intp).reshape(-1, 3)


def _fewest_generators(neighbours: Neighbours) -> tuple[list[int], Array]:
    """Return what :func:`define_by_triangles` does, for a good order of the letters."""
    action = neighbours.action
    triangles = neighbours.triangles()
    sizes = action.sizes(neighbours.listed), action.standard_sizes(neighbours.listed)
    by_size = (1 + np.lexsort(sizes)).tolist()
    best = define_by_triangles(triangles, by_size)
    # A generator that was kept early may be a product of later ones.
    for needless in best[0][::-1] if len(best[0]) <= _FEW else ():
        others = [letter for letter in best[0] if letter != needless]
        other = define_by_triangles(triangles, list(dict.fromkeys(others + by_size)))
        best = other if len(other[0]) < len(best[0]) else best
    return best


def derive(neighbours: Neighbours, words: Array) -> Derivation:
    """Return few generators and the products that lead from them to the letters of ``words``."""
    kept, definitions = _fewest_generators(neighbours)
    # On one space a group may need very many generators. On a product it is the triangles that are
    # lacking, and larger neighbours add some.
    for _ in range(_ENLARGEMENTS if len(neighbours.action.dimensions) > 1 else 0):
        if len(kept) > _MANY:
            neighbours.expect(2 * neighbours.count)
            neighbours.close(Progress("DAFC, multiplying neighbours"))
            kept, definitions = _fewest_generators(neighbours)

    # Leave out what no word depends on.
    is_needed = np.zeros(len(neighbours) + 1, bool)
    is_needed[abs(words)] = True
    for z, x, y in abs(definitions[::-1]).tolist():
        is_needed[[x, y]] |= is_needed[z]
    kept = [letter for letter in kept if is_needed[letter]]
    definitions = definitions[is_needed[definitions[:, 0]]]

    # The triangles were found by hashes, so multiply them out.
    claimed, left, right = neighbours.rows[definitions.T]
    action = neighbours.action
    if not action.are_equal(action.table.multiply(left, right), claimed):
        raise VerificationError("two different elements have the same hash")

    numbers = np.zeros(len(neighbours.rows), np.intp)
    letters = np.concatenate([np.array(kept, np.intp), definitions[:, 0]])
    numbers[letters] = np.arange(1, len(letters) + 1)
    numbers[-letters] = -numbers[letters]
    return Derivation(neighbours.rows[kept], numbers[definitions[:, 1:]], numbers[words])

r"""
Choose a subset of the generators of a presentation from which the relators define all the others.

The generators of the subset are *kept*. Call a generator *known* once it has been kept or defined.
A relator with exactly one letter that is not known can be solved for that letter, and so defines
it. When no relator is of that kind, the unknown generator with the least number is kept.
Definitions are taken shortest first, by the length that they will have in the kept generators.

No word is written out, so the work is about linear in the total length of the relators, which runs
to millions for a subgroup of large index. ``rewriting.py`` calls this before any Tietze
transformation, and ``tiling/relations.py`` calls it too.

EXAMPLES:

In `\langle a, b, c \mid a^2 b^{-1}, c^2 b \rangle`, the first relator defines `b`::

    sage: from array import array
    sage: from sage_vahlen.words._deduction import deduce
    sage: deduce(3, array('i', [1, 1, -2, 3, 3, 2]), array('q', [0, 3, 6]))
    ([1, 3], [(2, 0)])
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY
from libc.stdlib cimport abs
from libcpp.pair cimport pair
from libcpp.queue cimport priority_queue
from libcpp.vector cimport vector


def deduce(int count, const int[:] letters, const long long[:] starts, double longest=INFINITY):
    """
    Return the list of kept generators, and a list of pairs (generator, number of its definition).

    Generators are numbered from 1 to ``count``, and a negative letter is an inverse. Relators are
    numbered from 0, and relator ``r`` is ``letters[starts[r]:starts[r + 1]]``. A definition is a
    relator whose other letters are kept generators or were defined before. Written in the kept
    generators, the value that it gives has at most ``longest`` letters.

    The caller must ensure that no letter is 0, and that ``starts`` is a non-empty, non-decreasing
    list of positions from 0 to ``len(letters)``.
    """
    cdef Py_ssize_t relator_count = starts.shape[0] - 1
    # For each generator: whether it is known, and the relators that have it, with repetitions.
    cdef vector[char] is_known
    cdef vector[vector[int]] occurrences
    # For each relator: how many of its letters are unknown, and the length of the known ones when
    # they are written in the kept generators. Lengths grow exponentially, hence the doubles.
    cdef vector[int] unknown_letters
    cdef vector[double] known_length
    # The relators with one unknown letter, as (-length, -number): the shortest is on top.
    cdef priority_queue[pair[double, int]] ready
    cdef Py_ssize_t position
    cdef int relator, generator
    cdef int next_to_keep = 1
    cdef double length

    occurrences.resize(count + 1)
    is_known.resize(count + 1, 0)
    unknown_letters.resize(relator_count, 0)
    known_length.resize(relator_count, 0)
    for relator in range(relator_count):
        for position in range(starts[relator], starts[relator + 1]):
            occurrences.at(abs(letters[position])).push_back(relator)
        unknown_letters[relator] = starts[relator + 1] - starts[relator]
        if unknown_letters[relator] == 1:
            ready.push(pair[double, int](0, -relator))

    kept = []
    definitions = []
    while next_to_keep <= count:
        PyErr_CheckSignals()
        if not ready.empty() and -ready.top().first <= longest:
            # Take the shortest definition, unless its generator has become known in the meantime.
            relator = -ready.top().second
            ready.pop()
            if unknown_letters[relator] == 0:
                continue
            position = starts[relator]
            while is_known[abs(letters[position])]:
                position += 1
            generator = abs(letters[position])
            length = known_length[relator]
            definitions.append((generator, relator))
        elif is_known[next_to_keep]:
            next_to_keep += 1
            continue
        else:
            generator = next_to_keep
            length = 1
            kept.append(generator)

        # One more generator is known, which may turn further relators into definitions.
        is_known[generator] = 1
        for relator in occurrences[generator]:
            unknown_letters[relator] -= 1
            known_length[relator] += length
            if unknown_letters[relator] == 1:
                ready.push(pair[double, int](-known_length[relator], -relator))
    return kept, definitions

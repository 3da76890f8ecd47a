"""The two exact searches for short vectors: the checker's, and that of the rest of the package."""

from itertools import product
from random import Random

import pytest
from sage.all import QQ, ZZ, matrix, vector

from sage_vahlen import TooLargeError
from sage_vahlen.certificates import integers
from sage_vahlen.linear.matrices import integer_rows
from sage_vahlen.linear.reduced_form import short_vectors, shortest_vector


def of_the_checker(gram, bound):
    return integers.rows(integers.short_vectors(integers.array(gram), bound))


both_searches = pytest.mark.parametrize("search", [of_the_checker, short_vectors])


def skew_basis(rank, random):
    basis = matrix.identity(ZZ, rank)
    for _ in range(3 * rank):
        basis.add_multiple_of_row(*random.sample(range(rank), 2), random.randint(-999, 999))
    return basis


@both_searches
@pytest.mark.parametrize("rank", [1, 2, 3, 4])
def test_against_a_plain_loop(search, rank):
    random = Random(rank)
    for _ in range(15):
        rows = matrix(ZZ, rank, rank, lambda i, j: random.randint(-4, 4))
        gram = rows * rows.T + 2
        bound = random.randint(1, 30)
        # The form is at least twice the sum of the squares, so no coordinate is over 3.
        box = map(vector, product(range(-3, 4), repeat=rank))
        expected = [tuple(x) for x in box if 0 < x * gram * x <= bound]
        assert sorted(search(integer_rows(gram), bound)) == expected


@both_searches
@pytest.mark.parametrize("scale", [1, 3**40, 10**90 + 7])
def test_vectors_on_the_bound_are_kept(search, scale):
    """`E_8` has 240 vectors of square 2, and 2160 of square 4."""
    e8 = 2 * matrix.identity(ZZ, 8)
    for i, j in [(0, 2), (1, 3), (2, 3), (3, 4), (4, 5), (5, 6), (6, 7)]:
        e8[i, j] = e8[j, i] = -1
    basis = skew_basis(8, Random(0))
    gram = integer_rows(scale * basis * e8 * basis.T)
    counts = [len(set(search(gram, bound))) for bound in (2 * scale, 4 * scale - 1, 4 * scale)]
    assert counts == [240, 240, 2400]


@both_searches
def test_a_form_with_very_unequal_sides(search):
    basis = skew_basis(3, Random(1))
    gram = integer_rows(basis * matrix.diagonal([1, 10**6, 10**60]) * basis.T)
    assert len(search(gram, 10**6)) == 2 * 1000 + 2


def test_a_search_that_would_overflow_is_refused():
    with pytest.raises(TooLargeError, match="coordinates over the limit"):
        of_the_checker([[1]], 10**40)


def test_the_shortest_of_two_that_floating_point_cannot_tell_apart():
    for diagonal, expected in [((1, 0), (0, 1)), ((0, 1), (1, 0))]:
        gram = matrix.diagonal(QQ, diagonal) / 10**60 + 1
        assert tuple(map(abs, shortest_vector(gram))) == expected

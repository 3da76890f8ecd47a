"""Orbits, listings and stabilizer chains, on groups whose orders are known."""

from itertools import permutations
from types import SimpleNamespace

import pytest
from sage.all import ZZ, FreeGroup, MatrixGroup, matrix, prod

from sage_vahlen.actions.large_stabilizer import LargeStabilizer
from sage_vahlen.actions.stabilizer import Stabilizer
from sage_vahlen.finite.chain import StabilizerChain
from sage_vahlen.finite.listing import GroupListing
from sage_vahlen.finite.orbits import closure, orbit_representatives, orbit_transversal
from sage_vahlen.linear._kernel.vectors import apply, multiply
from sage_vahlen.linear.matrices import integer_rows
from sage_vahlen.tiling.voronoi_tile import PointSpace

IDENTITY, SWAP, CYCLE = (0, 1, 2, 3), (1, 0, 2, 3), (1, 2, 3, 0)


def compose(left, right):
    return tuple(left[k] for k in right)


class PermutationChain(StabilizerChain):
    def multiply(self, left, right):
        return compose(left, right)

    def invert(self, element):
        return tuple(map(element.index, range(len(element))))

    def base_image(self, element, depth):
        return element[depth]


def chain_of(generators, length, record=lambda element: None):
    chain = PermutationChain(tuple(range(len(generators[0]))), length)
    for generator in generators:
        chain.add_generator(generator, record)
    return chain


def test_orbits():
    def doubles(start):
        return closure([start], lambda x: [2 * x % 15])

    assert doubles(1) == [1, 2, 4, 8]
    assert list(orbit_representatives(range(15), doubles)) == [0, 1, 3, 5, 7]
    transversal = orbit_transversal(2, [SWAP, CYCLE], lambda g, x: g[x], IDENTITY, compose)
    assert {point: g[2] for point, g in transversal.items()} == {0: 0, 1: 1, 2: 2, 3: 3}


def test_a_listing_keeps_its_words_as_it_grows():
    group = GroupListing(IDENTITY, compose, [CYCLE])
    before = dict(group.words)
    assert not group.add((2, 3, 0, 1)) and group.add(SWAP)
    assert set(group.words) == set(permutations(range(4)))
    assert before.items() <= group.words.items()
    values = group.evaluate_words(group.generators, IDENTITY, compose)
    assert all(value == element for element, value in values.items())


def test_the_mathieu_group_on_eleven_points():
    chain = chain_of([(*range(1, 11), 0), (0, 1, 6, 9, 5, 3, 10, 2, 8, 4, 7)], 11)
    assert [len(orbit) for orbit in chain.orbits[:5]] == [11, 10, 9, 8, 1]
    assert chain.order() == 7920
    assert chain.sift((1, 0, *range(2, 11)))[2] < 11


def test_a_short_base_records_the_elements_that_fix_it():
    """The group is S_2 x S_4, and the base sees only the first factor."""
    recorded = set()
    chain = chain_of([(1, 0, 3, 2, 4, 5), (1, 0, 3, 4, 5, 2), (1, 0, 2, 3, 4, 5)], 1, recorded.add)
    assert chain.order() == 2
    assert len(GroupListing(chain.identity, compose, recorded).words) == 24


@pytest.mark.parametrize("is_large", [False, True])
def test_the_symmetries_of_a_cube(is_large):
    rows = [[0, 1, 0, 0, 0, 1, 1, 0, 0], [0, 1, 0, 1, 0, 0, 0, 0, 1], [-1, 0, 0, 0, 1, 0, 0, 0, 1]]
    group = MatrixGroup([matrix(ZZ, 3, entries) for entries in rows])
    space = PointSpace(3)
    action = SimpleNamespace(
        space=space, one=group.one(), matrix=lambda g: integer_rows(g.matrix())
    )
    if is_large:
        axes = closure(space.identity, lambda x: [tuple(-entry for entry in x)])
        cube = LargeStabilizer(action, group.gens(), axes, 48)
    else:
        cube = Stabilizer(action, group.gens())

    assert cube.order() == len(cube.matrices) == len(cube.elements) == 48
    for m, element in cube.elements.items():
        factors = [cube.generators[letter - 1] for letter in cube.word(m)]
        assert action.matrix(element) == action.matrix(prod(factors, action.one)) == m
    with pytest.raises(KeyError):
        cube.word(((1, 1, 0), (0, 1, 0), (0, 0, 1)))
    free = FreeGroup(len(cube.generators))
    assert (free / [free(relator) for relator in cube.relators()]).order() == 48

    corners, fixing = cube.orbit_and_stabilizer((1, 1, 1))
    assert len(corners) == 8 and all(apply(m, (1, 1, 1)) == x for x, m in corners.items())
    subgroup = GroupListing(space.identity, multiply, fixing).words
    assert set(subgroup) == set(permutations(space.identity))

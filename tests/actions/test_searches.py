"""The quick searches against plain ones, and their independence of the number of threads."""

from fractions import Fraction
from itertools import product
from math import gcd
from random import Random

import pytest
from helpers import fuchsian_group, kleinian_group, quaternion_group
from sage.all import ZZ, matrix, prod, vector

from sage_vahlen import (
    BianchiGroup,
    DAFCRunner,
    QuaternionSL2,
    TooLargeError,
    VahlenGroup,
    unit_group,
    use_threads,
)
from sage_vahlen.engines.dirichlet.construction import Construction
from sage_vahlen.linear._kernel.ellipsoid import Ellipsoids
from sage_vahlen.linear._kernel.table import VectorTable
from sage_vahlen.linear._kernel.vectors import apply, combine, dot
from sage_vahlen.support.progress import Progress
from sage_vahlen.tiling.tiling import Tile

long = pytest.mark.long


def with_each_thread_count(work):
    """The results of ``work()`` on one, two and five threads."""
    results = []
    try:
        for count in (1, 2, 5):
            use_threads(count)
            results.append(work())
    finally:
        use_threads()
    return results


@pytest.mark.parametrize("group", [quaternion_group(23), BianchiGroup(887)], ids=str)
def test_threads_do_not_change_a_step_of_the_cell(group):
    def cuts_and_rays():
        cone = Construction(group._action()).run().cone
        return cone.normals, cone.rays()

    first, *others = with_each_thread_count(cuts_and_rays)
    assert len(first[1]) > 1000 and others == [first, first]


@pytest.mark.parametrize("factor", [1, 10**30])
def test_threads_do_not_change_a_search(factor):
    """The factor makes every thread compute with Python's integers."""
    unit = [[int(i == j) for j in range(4)] for i in range(4)]
    sphere = [[factor * x for x in row] for row in unit], [0] * 4, -401 * factor
    first, *others = with_each_thread_count(
        lambda: Ellipsoids(unit).points([0] * 4, -401, quadric=sphere)
    )
    # Jacobi's count of the sums of four squares.
    assert len(set(first)) == 8 * 402 and others == [first, first]


@pytest.mark.parametrize("count", [0, -1, 1.5, "two"])
def test_a_bad_number_of_threads(count):
    with pytest.raises((TypeError, ValueError), match="number of threads"):
        use_threads(count)


@pytest.mark.parametrize("corner", [0, 1])
def test_half_spaces_prune_no_point(corner):
    """With a zero in the corner of the quadric, the first coordinate solves a linear equation."""
    random = Random(corner)
    total = 0
    box = [vector(z) for z in product(range(-4, 5), repeat=4) if sum(x * x for x in z) <= 16]
    for _ in range(15):
        root, form = (matrix(ZZ, 4, [random.randint(-1, 1) for _ in range(16)]) for _ in "ab")
        gram = root * root.T + 1
        form += form.T
        form[0, 0] = corner
        sides = [([random.randint(-2, 2) for _ in range(4)], random.randint(0, 1)) for _ in "ab"]
        expected = [
            tuple(z)
            for z in box
            if z * gram * z <= 16
            and z * form * z == 0
            and all(vector(a) * z + c >= 0 for a, c in sides)
        ]
        found = Ellipsoids(gram.rows()).points([0] * 4, -16, 1, (form.rows(), [0] * 4, 0), sides)
        assert sorted(found) == expected
        total += len(found)
    assert total > 50


@pytest.mark.parametrize("group", [quaternion_group(11), BianchiGroup(163)], ids=str)
def test_the_tree_of_facets_agrees_with_a_scan(group):
    """The points are vertices of the cell, points very near to them, and the base point."""
    cell = group.dirichlet_domain()._folded
    random = Random(0)
    space = cell.action.space
    forms = list(map(space.form, cell.normals))
    tree = VectorTable(space.rank, forms, space.klein_frame())
    for vertex in random.sample(cell.vertices, 40):
        for scale, shift in [(1, 0), (10**25, 1), (10**25, -1), (10**200, -1), (0, 1), (9, -1)]:
            x = combine(scale, vertex, shift, space.base)
            values = apply(tuple(forms), x)
            assert tree.orthogonal_to(x) == [k for k, value in enumerate(values) if not value]
            slot = tree.most_negative(x)
            assert min(values) >= 0 if slot < 0 else Fraction(values[slot], min(values)) > 0.999


@pytest.mark.parametrize(
    "group",
    [fuchsian_group(35), BianchiGroup(23), kleinian_group(7), unit_group(fuchsian_group(10))],
    ids=str,
)
def test_the_search_in_the_ring_finds_the_orbit_points_of_a_ball(group):
    action = group._action()
    space = action.space
    centre = combine(3, space.base, 1, action.point(group.gens()[-1]))
    bound = 20 * space.height(centre)
    found = action.nearby_search().near(centre, bound)
    expected = {p for p in action.search.ball(centre, bound) if action.lift(p) is not None}
    assert len(expected) > 1 and set(found) == expected
    assert all(action.point(action.element(m)) == p for p, m in found.items())


@pytest.mark.parametrize("group", [quaternion_group(11), QuaternionSL2(-2, -5)], ids=str)
def test_the_search_by_columns_finds_the_nearest_orbit_points(group):
    action = group._action()
    centre = (7, 9, 1, 0, 1, 0)
    form = action.space.form(centre)
    ball = sorted((dot(form, p), p) for p in action.search.ball(centre, 40) if action.lift(p))
    found = list(action.nearby_search().near(centre, 40))
    assert len(found) > 1 and found == [p for _, p in ball[:8]]


@pytest.mark.parametrize("group", [quaternion_group(2), VahlenGroup(5)], ids=str)
def test_orbits_of_the_reflections_are_counted(group):
    cell = group.dirichlet_domain()._folded
    for x in cell.cone.rays():
        assert cell.action.symmetry.count_images([x]) == len(cell.action.symmetry.orbit([x]))


@pytest.mark.parametrize(
    "group", [quaternion_group(7), QuaternionSL2(-1, -3), BianchiGroup(21), VahlenGroup(3)], ids=str
)
def test_the_walk_from_few_vertices_meets_all_the_tiles(group):
    """A Dirichlet tile's shortcut finds the same touching tiles as the method of any tile."""
    tiling = group._tiled().tiling
    symmetry = group._action().symmetry
    (tile,) = tiling.tiles
    progress = Progress("")
    quick, plain = (
        f(tile, tiling.compiled, progress) for f in (type(tile).touching, Tile.touching)
    )
    quick, plain = (set(symmetry.orbit(tile.stabilizer.orbit(x))) for x in (quick, plain))
    assert quick and quick == plain
    assert {g.order() for g in group._torsion()} - {1} == set(group.torsion_orders())


def test_side_pairings_that_come_from_reflections_lie_in_the_group():
    group = quaternion_group(23)
    tile = group._tiled().tile
    action = group._action()
    assert len(tile.orbits) > 900
    for orbit in tile.orbits[::7]:
        assert action.matrix(orbit.element) == orbit.matrix
        assert apply(orbit.matrix, action.space.base) == orbit.point


@pytest.mark.parametrize(
    ("d", "rank", "torsion"),
    [
        (887, 23, 142129),
        pytest.param(1151, 28, 141088772994801025, marks=long),
        pytest.param(1511, 39, 16279273082330518692241489, marks=long),
        pytest.param(1995, 155, 1, marks=long),
    ],
)
def test_large_bianchi_groups(d, rank, torsion):
    """The values are from Cremona's tables."""
    group = BianchiGroup(d)
    invariants = group.abelian_invariants()
    assert invariants.count(0) - group.ncusps() == rank
    assert prod(n for n in invariants if n).prime_to_m_part(6) == torsion


def test_a_large_shimura_curve():
    """269 splits in Q(i) and 19 in Q(sqrt(-3)), so no element is elliptic."""
    group = fuchsian_group(19 * 269)
    assert group.signature() == (1 + 18 * 268 // 12, (), 0)
    assert group.abelian_invariants(projective=True) == (0,) * 806


@pytest.mark.parametrize(("level", "genus", "cusps"), [(31, 26, 30), (61, 126, 60)])
def test_a_subgroup_whose_generators_are_all_large(level, genus, cusps):
    group = VahlenGroup(1).gamma1(level)
    assert (len(group.dirichlet_domain()._tessellation.cusps), group.genus()) == (cusps, genus)


def test_the_dafc_ends_for_n_equal_7():
    runner = DAFCRunner(VahlenGroup(7))
    assert not runner.advance_to(18).is_finished()
    assert runner.run().stop_norm() == 27 and runner.result().verify()


@long
def test_the_largest_vahlen_groups():
    assert VahlenGroup(7).ncusps() == 78 and VahlenGroup(7).abelian_invariants() == (2,) * 28
    assert VahlenGroup(8).dirichlet_domain().cell().n_facets() == 18464
    assert VahlenGroup(8).ncusps() == 625 and VahlenGroup(8).abelian_invariants() == (2,) * 65
    assert VahlenGroup(9).dirichlet_domain().cell().n_facets() == 1125604
    assert VahlenGroup(9).ncusps() == 8656
    # Each of Z^9 and E_8 + Z gives cusps of the mass 2 |O^+_8(2)| over its number of isometries.
    cusps = VahlenGroup(9)._tiled().cusps
    form = VahlenGroup(9)._action().space.form
    mass = sum(Fraction(1, c.rotation_order()) for c in cusps if gcd(*form(c.vertex)) == 1)
    assert mass == Fraction(696729600, 185794560) + Fraction(696729600, 1393459200)
    with pytest.raises(TooLargeError, match="7447522 ideal vertices"):
        VahlenGroup(9).dirichlet_domain().cell().ideal_vertices()

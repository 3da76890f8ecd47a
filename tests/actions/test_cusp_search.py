"""The search through the cusps, and the cells of Vahlen groups that need it."""

import pytest
from sage.all import QQ, pi

from sage_vahlen import group_from_name, show_progress
from sage_vahlen.engines.dirichlet.construction import announce_if_long
from sage_vahlen.linear._kernel.vectors import combine

long = pytest.mark.long


@pytest.mark.parametrize("name", ["clifford:-7,-23:max", "clifford:-3,-9", "clifford:-1,-1,-3,-3"])
def test_the_points_that_are_found_lie_in_the_orbit_and_in_the_ball(name):
    action = group_from_name(name)._action()
    space, search = action.space, action.nearby_search()
    found = set()
    for k in range(1, 12):
        null = space.null_vector_at([QQ((k * j % 13, 13)) for j in range(1, space.rank - 1)])
        centre = combine(1, space.base, 40, null)
        bound = 3 * space.height(centre)
        near = search.near(centre, bound)
        assert all(space.product(centre, p) <= bound for p in near)
        found.update(near)
    assert len(found) > 20
    assert all(action.lift(p) is not None for p in found)


@pytest.mark.parametrize(
    ("name", "vertices", "facets"),
    [
        ("clifford:-11,-43:max", 7421, 1614),
        pytest.param("clifford:-1,-1,-1,-19:max", 699, 60, marks=long),
        pytest.param("clifford:-19,-43:max", 27499, 5604, marks=long),
        pytest.param("clifford:-1,-1,-1,-43:max", 6933, 402, marks=long),
    ],
)
def test_large_cells(name, vertices, facets):
    """These are counted in one chamber. Listing lattice points gives the first two as well."""
    cell = group_from_name(name).dirichlet_domain()._folded
    assert (len(cell.cone.cone), len(cell.facet_points())) == (vertices, facets)


def test_the_euler_characteristic_gives_the_covolume():
    """This is the theorem of Gauss and Bonnet in dimension 4."""
    group = group_from_name("clifford:-1,-43:max")
    assert group.euler_characteristic(projective=True) * 4 * pi**2 / 3 == group.covolume()


def test_only_a_long_run_is_announced(capsys):
    action = group_from_name("clifford:-1,-1,-1,-1,-2")._action()
    show_progress(True)
    try:
        announce_if_long(action, 3000)
        assert capsys.readouterr().err == ""
        announce_if_long(action, 10**6)
        assert "2e+07 vertices up to symmetry, and about 55 minutes" in capsys.readouterr().err
    finally:
        show_progress(False)

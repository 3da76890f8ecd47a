"""The proof that the generators from the DAFC on a product give the whole norm-one group."""

import numpy as np
import pytest
from helpers import hurwitz_group_over, maximal_group

from sage_vahlen import DAFCRunner, TooLargeError, UndecidedError
from sage_vahlen.engines.dafc.products import whole_group
from sage_vahlen.engines.dafc.products.result import ProductDAFCResult
from sage_vahlen.engines.dafc.products.whole_group import elements_up_to, lowers_everywhere

TWO_PLANES = ("x^2 - 13", "-1", "3")
PLANE_AND_SPACE = ("x^3 - 2", "x + 1", "-1")
TRIANGLE = ("x^3 + x^2 - 2*x - 1", "x", "x")
WEEKS = ("x^3 - x^2 + 1", "-3", "-x^2 - 1")


@pytest.fixture
def few_tries(monkeypatch):
    monkeypatch.setattr(whole_group, "_MAX_ELEMENTS", 2000)


def claim(group, generators):
    return ProductDAFCResult(group, generators, {})


def short_products(group, generators, count):
    action = group._product_action()
    rows = action.table.rows([g.value() for g in generators])
    return whole_group._Products(action, rows, count).rows


def up_to_sign(rows):
    return set(map(tuple, np.vstack([rows, -rows]).tolist()))


@pytest.mark.parametrize("algebra", [PLANE_AND_SPACE, TRIANGLE, WEEKS])
def test_the_generators_of_a_run_give_the_group(algebra):
    assert DAFCRunner(maximal_group(*algebra)).run().generates_the_group() is True


@pytest.mark.parametrize("algebra", [TWO_PLANES, ("x^2 - x - 1", "2", "x + 2")])
def test_coset_enumeration_agrees(algebra):
    result = DAFCRunner(maximal_group(*algebra)).run()
    assert result.generates_the_group()
    assert result.index() == 1


@pytest.mark.long
def test_the_hurwitz_order_over_the_seventh_roots_of_unity():
    assert DAFCRunner(hurwitz_group_over(7)).run().generates_the_group()


@pytest.mark.long
def test_a_congruence_subgroup_without_minus_one():
    group = maximal_group("x^2 - 2", "-1", "x").principal_congruence_subgroup(3)
    assert -1 not in group
    assert DAFCRunner(group).run().generates_the_group()


@pytest.mark.parametrize("algebra", [TWO_PLANES, TRIANGLE, WEEKS])
def test_a_proper_subgroup_of_finite_index_is_refused(algebra, few_tries):
    group = maximal_group(*algebra)
    subgroup = group.gamma0(2)
    assert subgroup.index() > 1
    with pytest.raises(UndecidedError, match="a short element of the group was not found"):
        claim(group, DAFCRunner(subgroup).run().gens()).generates_the_group()


@pytest.mark.parametrize("count", [0, 1])
def test_a_subgroup_of_infinite_index_is_refused(count, few_tries):
    result = DAFCRunner(maximal_group(*TWO_PLANES)).run()
    with pytest.raises(UndecidedError):
        claim(result.group(), result.gens()[:count]).generates_the_group()


def test_a_subgroup_that_lacks_only_minus_one_is_refused(few_tries):
    # This is the group of a surface of genus 7, times the signs. So it needs 15 generators.
    group = maximal_group(*TRIANGLE).principal_congruence_subgroup(2)
    generators = DAFCRunner(group).run().gens()
    assert len(generators) == 14
    with pytest.raises(UndecidedError, match="-1 was not found"):
        claim(group, generators).generates_the_group()
    assert claim(group, [*generators, group(-1)]).generates_the_group()


def test_generators_outside_the_group_are_refused():
    group = maximal_group(*TRIANGLE)
    with pytest.raises(ValueError):
        claim(group.gamma0(2), DAFCRunner(group).run().gens()).generates_the_group()


@pytest.mark.parametrize("algebra", [TWO_PLANES, PLANE_AND_SPACE, TRIANGLE, WEEKS])
def test_the_list_of_short_elements_agrees_with_the_products_of_generators(algebra):
    group = maximal_group(*algebra)
    action = group._product_action()
    radius = action.size_for(300)
    products = short_products(group, DAFCRunner(group).run().gens(), 1000)
    expected = up_to_sign(products[action.sizes(products) <= radius])
    assert len(expected) > 300
    assert up_to_sign(elements_up_to(action, radius)) == expected


@pytest.mark.parametrize("algebra", [TWO_PLANES, TRIANGLE])
def test_no_covering_passes_through_a_point_that_cannot_be_lowered(algebra):
    # No element of the subgroup lowers the shortest element of a coset, so step 3 is false at its
    # size. It is true further out.
    group = maximal_group(*algebra)
    action = group._product_action()
    subgroup = group.gamma0(2)
    rows = short_products(group, DAFCRunner(subgroup).run().gens(), 4000)
    short = elements_up_to(action, action.size_for(100))
    inside = up_to_sign(rows)
    outside = short[[tuple(row) not in inside for row in short.tolist()]]
    assert not lowers_everywhere(action, rows, action.sizes(outside).min())
    assert lowers_everywhere(action, rows, action.size_for(2000))


def test_the_bound_of_a_piece_holds_at_its_points():
    group = maximal_group(*PLANE_AND_SPACE)
    action = group._product_action()
    rows = short_products(group, DAFCRunner(group).run().gens(), 300)
    pieces = whole_group._Pieces(action, rows, 10)
    random = np.random.default_rng(0)
    for factor, dimension in enumerate(action.dimensions):
        cells = whole_group.Boxes((dimension,))
        points = action.points(rows)[:, factor]
        for cell in np.concatenate([cells.at_depth(depth) for depth in range(3)]):
            low, high = np.sort(random.uniform(0, 10, 2))
            bounds = pieces._bounds[pieces.add(factor, cell, low, high)]
            u = random.dirichlet([0.5] * 4, 200) @ cells.corners(np.array([cell]))[0, 0]
            rho = random.uniform(low, high, (200, 1))
            x = np.hstack([np.hypot(1, rho), rho * u / np.linalg.norm(u, axis=1, keepdims=True)])
            changes = (x @ points.T - x[:, :1]).max(axis=0) * pieces._scale
            assert (np.minimum(changes, pieces._limits[1]) <= bounds).all()


@pytest.mark.parametrize(
    ("limit", "value", "message"),
    [
        ("_MAX_ELEMENTS", 100, "covolume"),
        ("_MAX_LATTICE_POINTS", 1, "lattice points"),
        ("_MAX_TABLE_ENTRIES", 20_000, "table"),
        ("_MAX_COMPARISONS", 50_000, "boxes"),
    ],
)
def test_each_limit_is_named(limit, value, message, monkeypatch):
    result = DAFCRunner(maximal_group(*PLANE_AND_SPACE)).run()
    monkeypatch.setattr(whole_group, limit, value)
    with pytest.raises(TooLargeError, match=message):
        result.generates_the_group()

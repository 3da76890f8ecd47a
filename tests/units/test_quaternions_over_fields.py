"""Orders in quaternion algebras over number fields, and their groups."""

import pickle

import pytest
from helpers import hurwitz_group_over, kleinian_group, maximal_group, quaternion_algebra
from sage.all import QQ, RBF, Infinity, pi
from sage.all import TestSuite as Suite

from sage_vahlen import (
    BianchiGroup,
    NormOneGroup,
    TooLargeError,
    eichler_order,
    maximal_order,
    unit_group,
)

TRIANGLE = ("x^3 + x^2 - 2*x - 1", "x", "x")
WEEKS = ("x^3 - x^2 + 1", "-3", "-x^2 - 1")
GOLDEN = ("x^2 - x - 1", "-1", "11")


def area(genus, orders):
    return 2 * pi * (2 * genus - 2 + sum(1 - QQ(1) / n for n in orders))


# The signatures are from J. Voight, Shimura curves of genus at most two.
@pytest.mark.parametrize(
    ("algebra", "level", "genus", "orders"),
    [
        (TRIANGLE, ["1"], 0, [2, 3, 7]),
        (("x^2 - x - 1", "-13", "-78*x + 105"), ["5", "x + 2"], 0, [2, 2, 5, 5]),
        (("x^2 - 2", "-1", "-2*x + 1"), ["3"], 1, [2] * 4 + [4] * 4),
        (("x^2 - 6", "-1", "-2*x + 3"), ["2", "x"], 0, [2] * 10),
        (("x^4 - 5*x^2 + 5", "-1", "-x^3 + 4*x^2 + x - 12"), ["1"], 0, [2] * 5 + [5, 5, 10]),
    ],
)
def test_the_areas_of_shimura_curves(algebra, level, genus, orders):
    algebra = quaternion_algebra(*algebra)
    ideal = algebra.base_ring().ideal(list(map(algebra.base_ring(), level)))
    maximal, eichler = maximal_order(algebra), eichler_order(algebra, ideal)
    assert eichler.discriminant() == maximal.discriminant() * ideal
    group = NormOneGroup(eichler)
    assert bool(group.covolume() == area(genus, orders))
    assert group == NormOneGroup(maximal).gamma0(ideal)


@pytest.mark.parametrize(
    ("algebra", "volume"),
    [
        (WEEKS, 0.3142357876),
        (("x^2 + 1", "4*x - 1", "5*x + 1"), 3.6638623767),
        (("x^6 - x^5 - 2*x^4 + 3*x^3 - x^2 - 2*x + 1", "-1", "-1"), 0.3007240885),
    ],
)
def test_the_volumes_of_kleinian_groups(algebra, volume):
    assert abs(maximal_group(*algebra).covolume().n() - volume) < 1e-10


def test_an_interval_encloses_the_volume():
    ball = RBF(maximal_group(*WEEKS).covolume())
    assert ball.lower() < 0.3142357876 < ball.upper() and ball.rad() < 1e-5


def test_the_volume_of_two_planes_is_that_of_gauss_and_bonnet():
    # The Euler characteristic of SL_2 over the golden field, modulo -1, is 2 zeta(-1) = 1/15. The
    # two ramified primes have the norm 11.
    assert bool(maximal_group(*GOLDEN).covolume() == 4 * pi**2 * 10**2 / 15)


def test_the_hurwitz_curves():
    group = maximal_group(*TRIANGLE)
    x = group.coefficient_algebra().base_ring().gen()
    subgroups = [group.principal_congruence_subgroup(level) for level in (2 - x, 2, 2 * x - 1)]
    assert [subgroup.projective_index() for subgroup in subgroups] == [168, 504, 1092]
    assert [subgroup.covolume() / (4 * pi) + 1 for subgroup in subgroups] == [3, 7, 14]
    assert subgroups[0].level() == x.parent().ideal(2 - x)


@pytest.mark.long
def test_the_lipschitz_order_over_the_seventh_roots_of_unity():
    hurwitz = hurwitz_group_over(7)
    i, j, _ = hurwitz.coefficient_algebra().gens()
    lipschitz = NormOneGroup([i, j, i.base_ring().gen()])
    assert lipschitz.index_in(hurwitz) == 81 == lipschitz.covolume() / hurwitz.covolume()
    assert hurwitz.covolume().n().round() == 463
    with pytest.raises(TooLargeError, match="finite_index_gens"):
        lipschitz.gens()
    with pytest.raises(TooLargeError, match="classes of perfect forms"):
        unit_group(lipschitz, "voronoi")


def suborders(order):
    """Lattices of many shapes, most of them no modules over the integers of the centre."""
    basis, field = order.basis(), order.rational_algebra().base_ring()
    for p, count in ((2, 0), (2, 1), (2, 2), (3, 1), (4, 1)):
        yield [*(p * x for x in basis), *basis[len(basis) - count :]]
    yield [*(2 * x for x in basis), field.gen()]


@pytest.mark.parametrize(
    ("make", "whole"),
    [
        (NormOneGroup, lambda: kleinian_group(7)),
        (unit_group, lambda: kleinian_group(3)),
        (NormOneGroup, lambda: maximal_group("x^2 - 2", "-1", "x + 3")),
        (unit_group, lambda: maximal_group("x^2 - 2", "-1", "x + 3")),
    ],
)
def test_the_formula_for_an_index_counts_the_cosets(make, whole):
    order = whole()._ring.order()
    group = make(order)
    field = order.rational_algebra().base_ring()
    subgroups = [group.intersection(make(generators)) for generators in suborders(order)]
    for level in field.ideals_of_bdd_norm(9).values():
        for ideal in level:
            subgroups.append(group.principal_congruence_subgroup(ideal))
            if ideal.is_coprime(order.discriminant()):
                subgroups += [group.gamma0(ideal), group.gamma1(ideal)]
    small = [subgroup for subgroup in subgroups if 1 < subgroup._quick_index() < 500]
    assert len(small) > 6
    assert [H._formula() for H in small] == [len(H._enumerate(None)[0]) for H in small]


def test_levels_divide_each_other_as_the_subgroups_do():
    group = maximal_group(*WEEKS)
    p, q = group.coefficient_algebra().base_ring().primes_above(23)
    assert group.gamma1(p**2) < group.gamma0(p**2) < group.gamma0(p) < group
    assert group.gamma0(p).intersection(group.gamma0(q)) == group.gamma0(p * q)
    assert [group.gamma0(p**2 * q).index(), group.gamma1(p).index()] == [23 * 24**2, 23**2 - 1]
    assert group.gamma0(p).conjugate(group.an_element()).index() == 24


def test_bad_levels_and_orders():
    algebra = quaternion_algebra(*WEEKS)
    order, x = maximal_order(algebra), algebra.base_ring().gen()
    with pytest.raises(ValueError, match="must be prime to"):
        eichler_order(algebra, 5)
    with pytest.raises(ValueError, match="must be prime to"):
        NormOneGroup(order).gamma0(order.discriminant())
    for level in (0, x / 2):
        with pytest.raises(ValueError, match="non-zero ideal"):
            eichler_order(algebra, level)
    with pytest.raises(ValueError, match="not maximal"):
        eichler_order(eichler_order(algebra, 2), 3)
    with pytest.raises(ValueError, match="integers of its centre"):
        NormOneGroup([2 * b for b in order.basis()]).gamma0(3)


@pytest.mark.parametrize("make", [NormOneGroup, unit_group])
def test_a_group_without_a_tiling(make):
    group = make(maximal_order(quaternion_algebra(*WEEKS)))
    subgroup = group.gamma0(2)
    for parent in (group, subgroup):
        Suite(parent).run()
        assert parent.order() is Infinity and pickle.loads(pickle.dumps(parent)) == parent
        assert all(g * ~g == 1 and g == g.value() for g in parent.finite_index_gens())
        assert all(z * group.an_element() == group.an_element() * z for z in parent.center().gens())
        with pytest.raises(NotImplementedError, match=r"positive involution.*finite_index_gens"):
            parent.presentation()
    assert 2 not in group and "homology" not in dir(group)
    assert NormOneGroup(group._ring.order()) <= group and unit_group(subgroup) >= subgroup


def test_a_low_precision_does_not_round_the_field():
    for group in (maximal_group("x^2 - x + 25001", "-1", "x"), BianchiGroup(100003)):
        volume = group.covolume()
        assert abs(volume.n(digits=3) / volume.n() - 1) < 0.01


def test_a_polynomial_that_sage_cannot_take():
    with pytest.raises(ValueError, match="integer coefficients"):
        maximal_group("x^3 - 1/2", "-1", "-1")
    assert maximal_group("2*x^3 - 1", "-1", "-1").space_dimensions() == (3,)

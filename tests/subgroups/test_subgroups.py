import pickle

import pytest
from helpers import (
    assert_volume,
    fuchsian_group,
    kleinian_group,
    multiply_out,
    quaternion_group,
    random_word,
    relator_values,
)
from sage.all import QQ, Gamma, Gamma0, Gamma1, QuadraticField, QuaternionAlgebra, pi, zeta

from sage_vahlen import (
    BianchiGroup,
    DAFCRunner,
    QuaternionSL2,
    TooLargeError,
    UndecidedError,
    VahlenGroup,
)
from sage_vahlen.words import schreier

HURWITZ = quaternion_group(2)
KINDS = ("principal_congruence_subgroup", "gamma0", "gamma1")


@pytest.mark.parametrize(
    ("group", "index"),
    [
        (HURWITZ.principal_congruence_subgroup(2), 46080),
        (QuaternionSL2(-1, -1).principal_congruence_subgroup(2), 12288),
        (HURWITZ.gamma0(3), 130),
        (HURWITZ.gamma0(5), 806),
    ],
    ids=str,
)
def test_known_indices(group, index):
    assert group.index() == index == len(group.coset_representatives())


def small_levels():
    i, j, _ = QuaternionAlgebra(-1, -1).gens()
    root = QuadraticField(-3).gen()
    return [
        (VahlenGroup(2), 4),
        (VahlenGroup(3), 3),
        (VahlenGroup(3), 2),
        (BianchiGroup(7), 2),
        (BianchiGroup(5), BianchiGroup(5).coefficient_algebra().ideal(2).factor()[0][0]),
        (BianchiGroup(root.parent().order(root)), 4),
        (HURWITZ, 1 + i),
        (QuaternionSL2(-1, -1), [1 + i, 1 + j]),
        (QuaternionSL2(-1, -1), [1 + i, j + j * i, 2 * j]),
        (quaternion_group(3), quaternion_group(3).coefficient_algebra().gen(1)),
        (quaternion_group(3), 2),
    ]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("group", "level"), small_levels(), ids=str)
def test_index_formulas_agree_with_enumeration(group, level, kind):
    subgroup = getattr(group, kind)(level)
    assert subgroup.index() == subgroup._table().size


@pytest.mark.parametrize(("n", "level"), [(3, 5), (3, 9), (3, 6), (4, 3), (4, 5), (5, 3)])
def test_gamma0_of_vahlen_groups(n, level):
    subgroup = VahlenGroup(n).gamma0(level)
    assert subgroup.index() == subgroup._table().size


@pytest.mark.parametrize("level", [2, 3, 4, 5, 9])
def test_principal_subgroups_of_a_cocompact_group(level):
    subgroup = fuchsian_group(6).principal_congruence_subgroup(level)
    assert subgroup.index() == subgroup._table().size


# d, the level as x + y sqrt(-d), the index and the abelian invariants of Gamma_0.
BIANCHI_GAMMA0 = [
    (1, 1, 1, 3, [2, 2, 2, 2]),
    (1, 2, 3, 14, [2, 2, 12]),
    (1, 2, 5, 30, [2, 2, 84]),
    (1, 4, 5, 42, [2, 2, 2, 40]),
    (1, 5, 6, 62, [2, 2, 60]),
    (1, 5, 8, 90, [2, 22, 88]),
    (1, 1, 10, 102, [2, 2, 1700]),
    (2, 0, 1, 3, [2, 2, 0, 0]),
    (2, 3, 1, 12, [10, 0, 0]),
    (2, 1, 3, 20, [3, 18, 0, 0]),
    (2, 5, 3, 44, [3, 42, 0, 0]),
    (2, 7, 3, 68, [6, 6, 66, 0, 0]),
    (2, 9, 1, 84, [2, 2, 656, 0, 0]),
    (2, 5, 6, 98, [6, 66912, 0, 0]),
    (7, "1/2", "1/2", 3, [4, 0, 0]),
    (7, 2, 1, 12, [10, 0, 0]),
    (7, 1, 2, 30, [2, 28, 0, 0]),
    (7, 6, 1, 44, [210, 0, 0]),
    (7, 2, 3, 68, [3, 726, 0, 0]),
    (7, 4, 3, 80, [2, 78, 0, 0, 0]),
]


@pytest.mark.parametrize(("d", "x", "y", "index", "invariants"), BIANCHI_GAMMA0)
def test_bianchi_gamma0(d, x, y, index, invariants):
    field = QuadraticField(-d, "w")
    level = QQ(x) + QQ(y) * field.gen()
    subgroup = BianchiGroup(d).gamma0(field.ideal(level))
    assert subgroup == BianchiGroup(d).gamma0(level)
    assert (subgroup.index(), list(subgroup.abelian_invariants())) == (index, invariants)


@pytest.mark.parametrize("level", range(1, 13))
def test_n_equal_1_agrees_with_sage(level):
    for kind, theirs in zip(KINDS, (Gamma(level), Gamma0(level), Gamma1(level))):
        ours = getattr(VahlenGroup(1), kind)(level)
        assert (ours.index(), ours.ncusps()) == (theirs.index(), theirs.ncusps())
        assert (ours.covolume() / pi * 3).pyobject() == theirs.projective_index()
        assert ours.is_normal() == theirs.is_normal()
        assert ours.is_torsion_free(projective=True) == (theirs.nu2() + theirs.nu3() == 0)
        assert all([x.real_part() for x in g.entries()] in theirs for g in ours.gens())
        if ours.index() < 200:
            elliptic = (2,) * theirs.nu2() + (3,) * theirs.nu3()
            assert ours.signature() == (theirs.genus(), elliptic, theirs.ncusps())


def every_kind():
    group = BianchiGroup(2)
    root = group.coefficient_algebra().gen()
    generated = group.subgroup(group.gamma0(1 + root).gens())
    tested = group.subgroup(lambda g: (g[0, 1] / root).is_integral())
    return [
        group.gamma1(3),
        group.gamma0(3 + root),
        group.gamma0(3).conjugate([[1, 0], [1, 1]]),
        group.gamma0(2).intersection(group.gamma1(1 + root)),
        generated,
        tested,
        generated.conjugate([[0, -1], [1, 0]]),
        generated.intersection(tested),
        VahlenGroup(3).principal_congruence_subgroup(2),
        VahlenGroup(4).gamma0(2),
        HURWITZ.gamma0(3),
        QuaternionSL2(-1, -2).gamma0(2),
        fuchsian_group(6).principal_congruence_subgroup(3),
        kleinian_group(7).principal_congruence_subgroup(2),
    ]


@pytest.mark.parametrize("group", every_kind(), ids=str)
def test_own_domain_agrees_with_reidemeister_schreier(group):
    domain = group.dirichlet_domain()
    for projective in (False, True):
        assert domain.abelian_invariants(projective) == group.abelian_invariants(projective)
    assert len(domain._tessellation.cusps) == group.ncusps()
    assert_volume(group)
    assert all(g in group for g in group.gens()) and relator_values(group, False) <= {group.one()}
    assert group.ambient().subgroup(group.gens()).index() == group.index()
    g = random_word(group)
    assert multiply_out(group, group.word_problem(g)) == g


@pytest.mark.parametrize("group", every_kind()[:8], ids=str)
def test_cosets_and_dafc(group):
    representatives, x = group.coset_representatives(), random_word(group.ambient())
    permutation = group.coset_permutation(x)
    for number, g in enumerate(representatives, 1):
        assert g * x * ~representatives[permutation(number) - 1] in group
        assert (g in group) == (number == 1)
    assert group.permutation_group().is_transitive()
    assert DAFCRunner(group).run().verify()


def test_the_path_for_large_index_gives_the_same_group(monkeypatch):
    expected = (
        BianchiGroup(1).gamma1(5).abelian_invariants(),
        HURWITZ.gamma0(3).abelian_invariants(True),
    )
    monkeypatch.setattr(schreier, "MAX_SIMPLIFIED_LETTERS", 0)
    groups = [
        h.ambient().subgroup(h.gens()) for h in (BianchiGroup(1).gamma1(5), HURWITZ.gamma0(3))
    ]
    assert (groups[0].abelian_invariants(), groups[1].abelian_invariants(True)) == expected
    for group in groups:
        g = random_word(group)
        assert not group._presentation()._known._is_simplified
        assert multiply_out(group, group.word_problem(g)) == g
        assert relator_values(group, False) == {group.one()}


@pytest.mark.long
def test_level_2_over_the_hurwitz_order():
    group = HURWITZ.principal_congruence_subgroup(2)
    assert (group.covolume() / zeta(3)).pyobject() == 28
    assert all(g in group for g in group.gens())
    assert [[1, 0], [0, -1]] in group and group.dirichlet_domain().stabilizer_order() == 2
    assert len(group._tessellate().cusps) == group.ncusps()
    assert_volume(group)


@pytest.mark.long
def test_level_2_over_the_hurwitz_order_in_two_ways():
    group = HURWITZ.principal_congruence_subgroup(2)
    assert group.dirichlet_domain().abelian_invariants() == group.abelian_invariants()


def test_level_3_over_the_hurwitz_order():
    group = HURWITZ.principal_congruence_subgroup(3)
    assert group.index() == 12130560 and group.projective_index() == 6065280
    assert (group.covolume() / zeta(3)).pyobject() == QQ("7371/2")
    assert [[1, 3], [0, 1]] in group and -HURWITZ.one() not in group
    assert group.is_normal() and group.is_torsion_free()
    for refused in (group.gens, group.presentation, group.coset_representatives):
        with pytest.raises(TooLargeError, match="12130560.*1000000.*max_index"):
            refused()


def test_limits_can_be_moved():
    group = BianchiGroup(11).gamma0(7)
    with pytest.raises(TooLargeError, match="limit of 10 "):
        group.gens(max_index=10)
    assert group.gens(max_index=50) == group.gens()


def test_an_infinite_index_is_undecided():
    group = BianchiGroup(1)
    real = [[[1, 1], [0, 1]], [[0, -1], [1, 0]]]
    for subgroup in (
        group.subgroup(real),
        group.subgroup(lambda g: not g[1, 0]),
    ):
        with pytest.raises(UndecidedError, match="limit of 300 "):
            subgroup.index(max_index=300)


def test_a_key_names_the_cosets_of_a_test():
    def bottom_row(g):
        return tuple(int(x.real_part()) % 50 for x in g.entries()[2:])

    subgroup = VahlenGroup(1).subgroup(lambda g: bottom_row(g) == (0, 1), key=bottom_row)
    assert subgroup.index() == Gamma1(50).index() > 1000


@pytest.mark.parametrize("test", [lambda g: g.norm() > 2, lambda g: g.norm() % 5 != 3])
def test_a_test_that_defines_no_subgroup(test):
    with pytest.raises(ValueError, match="does not define a subgroup"):
        VahlenGroup(1).subgroup(test).index()


def test_torsion_and_the_sign():
    group = BianchiGroup(1)
    i = group.coefficient_algebra().gen()
    assert group.principal_congruence_subgroup(2).torsion_orders() == (2,)
    assert group.principal_congruence_subgroup(2).is_torsion_free(projective=True)
    assert group.gamma1(2 + i).is_torsion_free()
    assert group.gamma0(2 + i).torsion_orders(projective=True) == (2,)
    assert group.gamma1(3).torsion_orders() == (3,)
    assert HURWITZ.gamma0(3).is_normal() is False


@pytest.mark.parametrize("group", [QuaternionSL2(-1, -3), HURWITZ, VahlenGroup(3)])
def test_method_1_needs_lipschitzs_order(group):
    with pytest.raises(ValueError, match="Method 1 is for"):
        group._vahlen_part()


def test_the_group_of_method_1_can_be_pickled():
    part = QuaternionSL2(-1, -1).gamma0(3)._vahlen_part()
    loaded = pickle.loads(pickle.dumps(part))
    assert type(loaded) is type(part)
    assert [[1, 0], [6, 1]] in loaded
    assert [[1, 0], [2, 1]] not in loaded

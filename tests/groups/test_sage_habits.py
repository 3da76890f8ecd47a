"""Our groups and elements beside Sage's own: conversions, comparisons, levels and errors."""

import pytest
from helpers import fuchsian_group, kleinian_group, multiply_out, quaternion_group, random_word
from sage.all import (
    CBF,
    CIF,
    GF,
    QQ,
    RBF,
    RIF,
    SL,
    SL2Z,
    ZZ,
    AdditiveAbelianGroup,
    CyclotomicField,
    DihedralGroup,
    Gamma,
    Gamma0,
    Gamma1,
    GammaH,
    I,
    Mod,
    NumberField,
    QuadraticField,
    QuaternionAlgebra,
    RealBallField,
    RealIntervalField,
    SymmetricGroup,
    dumps,
    gcd,
    libgap,
    loads,
    matrix,
    pari,
    polygen,
    prod,
)

from sage_vahlen import (
    BianchiGroup,
    CliffordNumbers,
    DAFCRunner,
    HalfSpacePoint,
    NormOneGroup,
    QuaternionMatrixRing,
    QuaternionSL2,
    UndecidedError,
    VahlenGroup,
    eichler_order,
    exceptional_components,
    maximal_order,
)
from sage_vahlen.algebra.l_function import quadratic_L

V, GAUSS = VahlenGroup(1), BianchiGroup(1)
MODULAR = NormOneGroup([[0, 1, 0, 0], [0, 0, 1, 0]]).ambient()
WITH_SL2Z = [V, MODULAR, GAUSS, BianchiGroup(7), VahlenGroup(3), QuaternionSL2(-1, -3)]


def test_levels_are_read_in_the_order_by_all_its_subgroups():
    whole = exceptional_components(SymmetricGroup(3))[0].norm_one_group()
    two, six = (whole.principal_congruence_subgroup(n) for n in (2, 6))
    ambient, x = whole.ambient(), whole.ambient().gen(1)
    alike = [
        two,
        loads(dumps(two)),
        whole.subgroup(two.gens()),
        whole.subgroup(lambda g: g in two),
        ambient.subgroup(two.gens()).intersection(whole),
        two.conjugate(x).conjugate(~x),
    ]
    assert [h.principal_congruence_subgroup(3).index() for h in alike] == [432] * len(alike)
    assert two.conjugate(x).principal_congruence_subgroup(3) == six.conjugate(x)
    assert (whole.level(), two.level(), two.principal_congruence_subgroup(3).level()) == (1, 2, 6)


def test_quaternions_are_normalised():
    order = QuaternionAlgebra(-1, -3).maximal_order()
    group, ideal = QuaternionSL2(order), order.unit_ideal()
    for u in (ideal * ideal).basis():
        plain = u.parent()(list(u))
        g = group([[1, u], [0, 1]])
        assert g == group([[1, plain], [0, 1]]) and len({g, group([[1, plain], [0, 1]])}) == 1
        assert multiply_out(group, group.word_problem(g)) == g
        assert HalfSpacePoint(u, 1) == HalfSpacePoint(plain, 1)
        assert group.coefficient_order()(u) == group.coefficient_order()(plain)
        assert QuaternionMatrixRing(u.parent())(u) == QuaternionMatrixRing(u.parent())(plain)


@pytest.mark.parametrize("group", [VahlenGroup(3), VahlenGroup(5), quaternion_group(5)], ids=str)
def test_a_matrix_with_skew_entries(group):
    g, h = group.random_element(), group.random_element()
    plain = matrix(group.coefficient_algebra(), 2, list(h))
    for m, value in [
        (g.matrix(), g),
        (g.matrix() * plain, g * h),
        (plain * g.matrix(), h * g),
        (loads(dumps(g.matrix())), g),
    ]:
        assert m * m**-1 == 1 == m.inverse() * m and group(~m) == ~value and m.is_invertible()
        for name in ("det", "determinant", "charpoly", "adjugate", "eigenvalues"):
            with pytest.raises(TypeError, match="commute"):
                getattr(m, name)()
    assert matrix(g) == g.matrix()
    with pytest.raises((TypeError, NotImplementedError)):
        matrix(g * h * g) ** -1


@pytest.mark.parametrize("group", WITH_SL2Z, ids=str)
def test_every_form_of_an_integer_matrix(group):
    rows = [[2, 1], [7, 4]]
    g = group(rows)
    forms = [
        SL(2, ZZ)(rows),
        SL(2, QQ)(rows),
        SL2Z(rows),
        Gamma0(7)(rows),
        matrix(rows),
        list(matrix(rows)),
    ]
    for x in (*forms, *(other(rows) for other in WITH_SL2Z)):
        assert x in group and x in group.gamma0(7) and x not in group.gamma0(2) and group(x) == g
    assert all(g == x and x == g for x in (SL2Z(rows), SL(2, ZZ)(rows), V(rows), GAUSS(rows)))
    assert g in SL2Z and g.matrix() in SL2Z and g in Gamma0(7) and g not in Gamma0(2)
    assert (
        SL2Z(g) == SL2Z(rows) and SL(2, ZZ)(g) == SL(2, ZZ)(rows) and matrix(ZZ, g) == matrix(rows)
    )
    assert list(g) == [2, 1, 7, 4] and g * SL2Z(rows) == g**2


def test_membership_is_not_denied_for_what_cannot_be_compared():
    i = QuaternionAlgebra(-1, -1).gen(0)
    cases = [
        (GAUSS, i),
        (GAUSS, CliffordNumbers(2).gen()),
        (VahlenGroup(2), I),
        (QuaternionSL2(-1, -3), i),
        (V, GF(7)(1)),
    ]
    for group, entry in cases:
        for target in (group, group.gamma0(2)):
            with pytest.raises(TypeError):
                assert [[1, entry], [0, 1]] not in target
    for group, entry in [
        (V, I),
        (GAUSS, QuadraticField(2).gen()),
        (GAUSS, QuadraticField(-7).gen()),
    ]:
        assert [[1, entry], [0, 1]] not in group
    assert [[1, CyclotomicField(8).gen() ** 2], [0, 1]] in GAUSS and "g" not in V
    for other in (ZZ, "Gamma0(2)", SL(2, GF(5))):
        with pytest.raises(TypeError):
            V.is_subgroup(other)


@pytest.mark.parametrize("n", [1, 2, 4, 11])
def test_sages_congruence_subgroups(n):
    pairs = [
        (V.gamma0(n), Gamma0(n)),
        (V.gamma1(n), Gamma1(n)),
        (V.principal_congruence_subgroup(n), Gamma(n)),
    ]
    for ours, theirs in pairs:
        assert V.subgroup(theirs) == ours == theirs and V.subgroup(theirs).level() == n
        assert ours <= Gamma0(n) and ours <= SL(2, ZZ) and not ours <= Gamma0(3)
        assert (ours.genus(), len(ours.coset_reps())) == (theirs.genus(), theirs.index())
        assert ours.intersection(Gamma0(3)) == ours.gamma0(3)
    assert V.subgroup(GammaH(13, [3])).index() == 56
    with pytest.raises(ValueError, match="not a subgroup"):
        V.gamma0(3).subgroup(Gamma0(n))


@pytest.mark.parametrize(
    "group", [V, BianchiGroup(5), quaternion_group(2), fuchsian_group(6)], ids=str
)
def test_subgroups_compare_as_sets(group):
    sub = group.gamma0(5 if group.ncusps() == 0 else 2)
    for same in (
        group.subgroup(sub.gens()),
        group.subgroup(lambda g: g in sub),
        sub.conjugate(sub.gen(0)),
        group.subgroup(sub),
    ):
        assert same == sub and sub == same and not same != sub and hash(same) == hash(sub)  # noqa: SIM202
        assert same < group and group > same and same <= sub and not same < sub and same != group
    assert (
        group.gamma0(1) == group == group.subgroup(group.gens())
        and len({group, group.gamma0(1), sub}) == 2
    )
    assert sub != sub.conjugate(next(g for g in group.gens() if g not in sub)) and sub != 5


def test_equality_that_needs_no_cosets_or_is_undecided():
    group = QuaternionSL2(-2, -5)
    assert group.gamma0(1009) != group.gamma1(1009) and group.gamma0(1009 * 3) < group.gamma0(1009)
    thin = V.subgroup([[[1, 3], [0, 1]], [[1, 0], [3, 1]]])
    assert thin == V.subgroup(thin.gens()[::-1]) and thin != V.gamma0(2) and thin <= V.gamma0(3)
    with pytest.raises(UndecidedError):
        assert thin != V.principal_congruence_subgroup(3)


def test_groups_of_different_orders_intersect():
    field = QuadraticField(-3, "w")
    large, small = BianchiGroup(3), BianchiGroup(field.order(field.gen()))
    assert large.intersection(small).index() == large.subgroup(small).index() == 10
    assert small.intersection(large).index() == 1 and large.intersection(small) == small <= large
    assert large.intersection(small.gamma0(3)).index() == 10 * small.gamma0(3).index()
    assert large.intersection(small.subgroup(small.gamma0(3).gens())) == small.gamma0(3)
    assert quaternion_group(2).intersection(QuaternionSL2(-1, -1)).index() == 30
    assert GAUSS.gamma0(2 + I).intersection(V) == V.gamma0(5)
    with pytest.raises(ValueError, match="no common algebra"):
        GAUSS.intersection(large)


@pytest.mark.parametrize("d", [-3, -7, -8, -163])
def test_l_values_are_enclosed(d):
    value = RealIntervalField(400)(pari.lfun(d, 2, precision=600).sage())
    for ring in (RIF, RBF, RealIntervalField(200), RealBallField(200), CIF, CBF):
        found = RealIntervalField(400)(ring(quadratic_L(2, d)).real())
        assert value in found and found.absolute_diameter() < 2.0 ** (8 - ring.precision())
    assert abs(quadratic_L(QQ("5/2"), d).n() - pari.lfun(d, 2.5).sage()) < 1e-14
    assert RBF(BianchiGroup(d).covolume()).overlaps(RBF(RIF(BianchiGroup(d).covolume())))


def test_an_argument_is_not_taken_for_a_flag():
    g, sub = V.gen(0), V.principal_congruence_subgroup(3)
    with pytest.raises(TypeError, match=r"to_presentation\(\)\(g\)"):
        V.to_presentation(g)
    with pytest.raises(TypeError, match=r"from_presentation\(\)\(word\)"):
        V.from_presentation(V.presentation().gen(0))
    for method in (
        V.presentation,
        V.abelian_invariants,
        sub.torsion_orders,
        sub.is_torsion_free,
        V.dirichlet_domain().abelian_invariants,
    ):
        with pytest.raises(TypeError, match="True or False"):
            method(g)
    for group in (V, sub):
        with pytest.raises(TypeError, match="ambient group"):
            group.index(sub)
    with pytest.raises(TypeError, match="list of generators"):
        V.subgroup(g)


@pytest.mark.parametrize(
    "group", [*WITH_SL2Z, VahlenGroup(2, QQ), V.gamma0(2), fuchsian_group(6)], ids=str
)
def test_a_misspelt_method_is_named(group):
    with pytest.raises(AttributeError, match="no attribute 'abelian_invarients'"):
        group.abelian_invarients()


def test_integer_entries_behave_as_integers():
    c = V([[2, 1], [9, 5]])[1, 0]
    assert (c % 7, c // 2, abs(-c), int(c), Mod(c, 7), gcd(ZZ(c), 6)) == (
        2,
        4,
        9,
        9,
        2,
        3,
    ) and c > 8
    assert V.subgroup(lambda g: g[1, 0] % 7 == 0) == V.gamma0(7)


@pytest.mark.parametrize("group", [*WITH_SL2Z, VahlenGroup(2), kleinian_group(7)], ids=str)
def test_gap_gets_a_faithful_matrix(group):
    g, h = random_word(group), random_word(group)
    assert libgap(g) * libgap(h) == libgap(g * h) and libgap(-group.one()).Order() == 2
    assert len(libgap(group).GeneratorsOfGroup()) == group.ngens()


def test_homomorphisms():
    target, sub = SL(2, GF(5)), V.gamma0(2)
    reduction = V.hom([target(matrix(ZZ, g)) for g in V.gens()])
    g = random_word(V)
    assert reduction(g) == target(matrix(ZZ, g)) == loads(dumps(reduction))(g)
    assert reduction.kernel() == V.principal_congruence_subgroup(5)
    assert V.hom([matrix(ZZ, x) for x in V.gens()])(g) == matrix(ZZ, g)
    assert V.hom(V.gens(), GAUSS)(g) == g
    assert sub.hom([target(matrix(ZZ, x)) for x in sub.gens()]).kernel().index() == 360
    cyclic = AdditiveAbelianGroup([12])
    assert V.hom([cyclic([1]), cyclic([9])])([[1, 7], [0, 1]]) == cyclic([7])
    for images, cause in [
        (DihedralGroup(5).gens(), "break the relator"),
        ([target.one()], "2 generators"),
    ]:
        with pytest.raises(ValueError, match=cause):
            V.hom(images)


def test_levels_of_ideals():
    field = NumberField(polygen(QQ) ** 2 + 5, "w")
    group, w = BianchiGroup(field), field.gen()
    first, second = field.ideal(2, 1 + w), field.ideal(3, 1 + w)
    assert (
        group.gamma0(first).level() == first
        and group.gamma0(first).gamma1(second).level() == first * second
    )
    assert group.gamma0(second).conjugate([[1, 0], [1, 1]]).level() == second
    hurwitz = quaternion_group(2)
    prime = hurwitz.gamma0(1 + hurwitz.coefficient_algebra().gen(0))
    assert hurwitz.gamma0(prime.gamma0(3).level()) == prime.gamma0(3)
    with pytest.raises(ValueError, match="not defined by congruences"):
        V.subgroup(V.gens()).level()


@pytest.mark.parametrize(
    ("discriminant", "level", "genus"),
    [(6, 35, 9), (6, 5, 1), (10, 9, 5), (15, 4, 5), (1, 37, 2), (210, 11, 49)],
)
def test_eichler_orders(discriminant, level, genus):
    algebra = QuaternionAlgebra(discriminant)
    order, whole = eichler_order(algebra, level), NormOneGroup(maximal_order(algebra))
    sub = whole.gamma0(level)
    assert order.discriminant() == discriminant * level and sub.level() == level
    assert NormOneGroup(order).genus() == sub.genus() == genus and NormOneGroup(order) == sub
    assert sub.index() == sub._table().size == Gamma0(level).index()
    assert whole.gamma1(level) <= sub and whole.gamma1(level).index() == Gamma1(level).index()


def test_definite_eichler_orders_and_bad_levels():
    assert (
        QuaternionSL2(eichler_order(QuaternionAlgebra(2), 3)).coefficient_order().discriminant()
        == 6
    )
    assert eichler_order(QuaternionAlgebra(30), 7**3).discriminant() == 30 * 7**3
    for attempt in (
        lambda: eichler_order(QuaternionAlgebra(6), 10),
        lambda: fuchsian_group(6).gamma0(3),
    ):
        with pytest.raises(ValueError, match="prime to"):
            attempt()


@pytest.mark.parametrize(
    ("group", "rank"),
    [
        (V.principal_congruence_subgroup(4), 5),
        (V.principal_congruence_subgroup(7), 29),
        (V.gamma1(11), 11),
    ],
    ids=str,
)
def test_a_free_group_gets_a_basis(group, rank):
    assert len(group.generators()) == rank and not group.presentation().relations()


def test_no_generator_is_trivial_or_repeated(monkeypatch):
    monkeypatch.setattr("sage_vahlen.words.schreier.MAX_SIMPLIFIED_LETTERS", 0)
    group = BianchiGroup(11).gamma1(4)
    for generators in (group.gens(), DAFCRunner(QuaternionSL2(-1, -3)).run().gens()):
        assert len({frozenset((g, ~g)) for g in generators if not g.is_one()}) == len(generators)
    g = random_word(group)
    assert multiply_out(group, group.word_problem(g)) == g and group.presentation()


@pytest.mark.parametrize(
    "group", [V, BianchiGroup(19), VahlenGroup(4), fuchsian_group(35)], ids=str
)
def test_given_generators_are_kept(group):
    known = group.gamma0(2)
    given = (*known.gens(), group.one(), prod(known.gens()))[::-1]
    sub = group.subgroup(given)
    assert sub.gens() == given
    for g in (random_word(sub), *known.gens()):
        assert multiply_out(sub, sub.word_problem(g)) == g
    for projective in (False, True):
        assert sub.presentation(projective).ngens() == len(given)
        assert sub._presentation().abelian_invariants(projective) == known.abelian_invariants(
            projective
        )


def test_skewed_and_large_orders():
    algebra = QuaternionAlgebra(-1, -1)
    x = algebra([1, 7, 12, 3])
    assert QuaternionSL2(
        [x * b / x for b in algebra.maximal_order().basis()]
    ).abelian_invariants() == (3,)
    assert DAFCRunner(QuaternionSL2(-(10**4), -(10**4) - 1)).advance_to(4).norm() == 4

"""Elements as isometries, points in Sage's forms, cusps, and domains about other points."""

import pytest
from helpers import fuchsian_group, hamilton_algebra, kleinian_group, quaternion_group, random_word
from sage.all import (
    AA,
    QQ,
    SR,
    Cusp,
    Gamma0,
    Gamma1,
    HyperbolicPlane,
    I,
    Infinity,
    NFCusp,
    QQbar,
    QuadraticField,
    arccosh,
    dumps,
    identity_matrix,
    loads,
    matrix,
    sqrt,
)

from sage_vahlen import (
    BianchiGroup,
    HalfSpacePoint,
    NormOneGroup,
    QuaternionSL2,
    VahlenGroup,
    maximal_order,
    verify_certificate,
)

V, FIELD = VahlenGroup(1), QuadraticField(-5, "a")
CONJUGATE = NormOneGroup([[0, QQ("1/2"), 0, 0], [0, 0, 2, 0]]).ambient()
TWISTED = NormOneGroup(
    [matrix([[0, x], [0, 0]]) for x in (2, 1 + FIELD.gen())]
    + [matrix([[0, 0], [x, 0]]) for x in (1, (1 - FIELD.gen()) / 2)]
    + [FIELD.gen() * identity_matrix(2)]
).ambient()
CUSPED = [V, VahlenGroup(3), BianchiGroup(5), QuaternionSL2(-1, -3), CONJUGATE, TWISTED]
GROUPS = [*CUSPED, fuchsian_group(6), kleinian_group(7)]


def base_point(group):
    return group.lorentz_space().to_half_space(group.lorentz_space().base_point())


def same_point(group, x, y):
    chart = group._model.space.chart
    return chart.vector(x) == chart.vector(y)


@pytest.mark.parametrize("group", GROUPS, ids=str)
def test_types_lengths_and_fixed_points(group):
    x = random_word(group, 3)
    for g in (
        *group.gens()[:4],
        *group.stabilizer()[:3],
        random_word(group, 4),
        random_word(group, 5),
    ):
        kinds = [g.is_elliptic(), g.is_parabolic(), g.is_loxodromic()]
        h = x * g * ~x
        assert (
            kinds == [h.is_elliptic(), h.is_parabolic(), h.is_loxodromic()]
            and g.trace() == h.trace()
        )
        if g in (group.one(), -group.one()):
            assert not any(kinds)
            continue
        assert sum(kinds) == 1 and kinds[0] == (g.order() < Infinity)
        growth = float((g**200).norm().log().n()) / 200
        assert abs(growth - g.translation_length().n()) < 0.1
        points = g.fixed_points()
        assert all(same_point(group, g(p), p) for p in points)
        assert len(points) == (1 if kinds[1] else 2) or kinds[0]


def test_classical_values():
    g = V([[2, 1], [1, 1]])
    assert g.trace() == 3 and abs(g.translation_length() - 2 * arccosh(QQ("3/2"))).n() < 1e-15
    assert g.fixed_points() == [(1 + AA(5).sqrt()) / 2, (1 - AA(5).sqrt()) / 2]
    assert V([[1, 5], [0, 1]]).fixed_points() == [Infinity]
    assert len(VahlenGroup(4)([[0, -1], [1, 0]]).fixed_points()) == 4
    assert VahlenGroup(9)([[2, 1], [1, 1]]).translation_length() == g.translation_length()
    turn = VahlenGroup(1, QQ)([[QQ("3/5"), QQ("-4/5")], [QQ("4/5"), QQ("3/5")]])
    assert turn.fixed_points() == [HalfSpacePoint(0, 1)]
    root = QuadraticField(2).gen()
    assert VahlenGroup(2, root.parent())([[1 + root, 0], [0, root - 1]]).fixed_points() == [
        Infinity,
        0,
    ]
    with pytest.raises(ValueError, match="every point"):
        V(-1).fixed_points()


@pytest.mark.parametrize("group", GROUPS, ids=str)
def test_points_move_as_their_vectors_do(group):
    space, g, h = group.lorentz_space(), random_word(group, 4), random_word(group, 4)
    assert same_point(group, g(base_point(group)), space.to_half_space(g(space.base_point())))
    assert (g * h).matrix() == g.matrix() * h.matrix()
    domain = group.dirichlet_domain()
    inner = [p for p in domain.vertices("half_space")[:4] if isinstance(p, HalfSpacePoint)]
    assert all(p in domain for p in inner)
    for point in (
        *inner[:1],
        HalfSpacePoint(QQ("1/3"), QQ("1/7")),
        HalfSpacePoint(AA(2).sqrt(), 1),
    ):
        image, element = domain.reduce_point(point)
        assert image in domain and same_point(group, element(point), image)


@pytest.mark.parametrize("group", CUSPED, ids=str)
def test_a_bisector_is_about_the_base_point(group):
    centre = base_point(group)
    for g in (*group.gens(), random_word(group)):
        if g.fixes_base_point():
            with pytest.raises(ValueError, match="fixes the base point"):
                g.bisector()
            continue
        side, space = g.bisector(), group.lorentz_space()
        middle = space.to_half_space(space.base_point() + (~g)(space.base_point()))
        assert centre in side and (~g)(centre) not in side and side.value(middle) == 0


def test_points_keep_their_form():
    g, plane = V([[2, 1], [1, 1]]), HyperbolicPlane()
    assert g(I) == (3 + I) / 2 and g(I).parent() is I.parent()
    assert g(SR(sqrt(2) * I)).parent() is SR and g(QQbar(-2).sqrt()) == (5 + QQbar(-2).sqrt()) / 3
    assert [g(Cusp(x)) for x in (Infinity, -1, 1)] == [Cusp(2), Cusp(Infinity), Cusp(3, 2)]
    assert g(plane.UHP().get_point(I)) == plane.UHP().get_point((3 + I) / 2)
    assert g(plane.PD().get_point(0)).model() is plane.PD()
    group, a = BianchiGroup(FIELD), FIELD.gen()
    assert group([[1, a], [0, 1]])(NFCusp(FIELD, 1, 2)) == NFCusp(FIELD, 1 + 2 * a, 2)
    assert group([[1, 0], [a, 1]])(NFCusp(FIELD, Infinity)) == NFCusp(FIELD, 1, a)
    assert group([[1, a], [0, 1]])(I) == QQbar(I) + QQbar(-5).sqrt()
    domain = V.dirichlet_domain()
    assert 2 * I in domain and I / 2 not in domain and domain.reduce_point(3 + I / 7)[0] == 7 * I
    for bad, cause in [(-I, "positive"), (1, "not a point of hyperbolic space")]:
        with pytest.raises(ValueError, match=cause):
            domain.reduce_point(bad)
    with pytest.raises(TypeError, match="floating-point"):
        g(0.5j)


@pytest.mark.parametrize(
    ("ours", "theirs"), [(V.gamma0(36), Gamma0(36)), (V.gamma1(8), Gamma1(8))], ids=str
)
def test_cusps_agree_with_sage(ours, theirs):
    cusps = [Cusp(QQ.random_element(50, 50)) for _ in range(12)] + [Cusp(Infinity)]
    for x in cusps:
        assert ours.cusp_width(x) == theirs.cusp_width(x)
        assert theirs.are_equivalent(x, ours.reduce_cusp(x))
        for y in cusps:
            assert ours.are_equivalent(x, y) == bool(theirs.are_equivalent(x, y))


@pytest.mark.parametrize(
    "group",
    [*CUSPED, BianchiGroup(5).gamma1(3), quaternion_group(2).gamma0(3), fuchsian_group(1)],
    ids=str,
)
def test_transporters_of_cusps(group):
    cusps = group.cusps()
    for cusp in cusps[:4]:
        far = random_word(group) * cusps[-1].translations()[0] ** 10**6 * random_word(group)
        x = far(cusp.point())
        g = group.are_equivalent(x, cusp, trans=True)
        assert g in group and g(x) == cusp.point() == group.reduce_cusp(x)
        assert [group.are_equivalent(x, other) for other in cusps] == [c is cusp for c in cusps]
    with pytest.raises(ValueError, match="no cusp"):
        group.reduce_cusp(AA(2).sqrt())


def test_cusp_shapes():
    assert [c.shape() for c in BianchiGroup(5).cusps()] == [QQbar(-5).sqrt()] * 2
    assert BianchiGroup(7).cusps()[0].shape() == (1 + QQbar(-7).sqrt()) / 2
    assert VahlenGroup(2).cusps()[0].shape() == QQbar(I) and VahlenGroup(3).cusps()[0].shape() == 1
    group = BianchiGroup(FIELD).principal_congruence_subgroup(FIELD.ideal(2, 1 + FIELD.gen()))
    assert group.cusps()[0].shape() == (1 + QQbar(-5).sqrt()) / 2 and group.cusps()[0].width() == 2


def test_signatures_come_from_the_cosets():
    group = V.gamma0(389)
    assert group.signature() == (32, (2, 2), 2) and group._tessellation is None
    for n in range(1, 31):
        for ours, theirs in ((V.gamma0(n), Gamma0(n)), (V.gamma1(n), Gamma1(n))):
            orders = (2,) * theirs.nu2() + (3,) * theirs.nu3()
            assert ours.signature() == (theirs.genus(), orders, theirs.ncusps())


@pytest.mark.parametrize(
    ("group", "point", "order"),
    [
        (V, 2 * I, 1),
        (V, (1 + sqrt(3) * I) / 2, 3),
        (V, QQ("31/10") + I / 17, 1),
        (V.gamma0(13), (5 + I) / 13, 2),
        (BianchiGroup(7), HalfSpacePoint(QQ("1/5"), QQ("4/3")), 1),
        (VahlenGroup(3), HalfSpacePoint(0, 2), 4),
        (fuchsian_group(6), None, 3),
        (NormOneGroup(maximal_order(hamilton_algebra(7))), None, 3),
    ],
    ids=str,
)
def test_a_domain_about_another_point(group, point, order, tmp_path):
    if point is None:
        g = next(g for g in group._torsion() if g.order() == 3)
        centre = group.lorentz_space().base_point()
        point = centre + g(centre) + g(g(centre))
    domain = group.dirichlet_domain(base_point=point)
    assert domain.stabilizer_order() % order == 0 and point in domain
    assert domain is group.dirichlet_domain(base_point=point)
    assert domain.abelian_invariants() == group.abelian_invariants()
    volume, error = domain.numerical_volume(2**16)
    assert abs(volume - group.covolume().n()) < 6 * error + 0.02 * volume
    again = loads(dumps(domain))
    assert again == domain and again.facets() == domain.facets()
    domain.save_certificate(tmp_path / "proof")
    assert verify_certificate(tmp_path / "proof").startswith("proved")


def test_the_classical_domain_and_an_irrational_base_point():
    domain = V.dirichlet_domain(base_point=2 * I)
    corners = [HalfSpacePoint(QQ(x) / 2, AA(3).sqrt() / 2) for x in (1, -1)]
    assert sorted(map(str, domain.vertices("half_space"))) == sorted(map(str, [Infinity, *corners]))
    assert V.dirichlet_domain(base_point=I) is V.dirichlet_domain() != domain
    assert domain.plot().get_minmax_data()["xmax"] > 0.5
    with pytest.raises(ValueError, match="must be rational"):
        V.dirichlet_domain(base_point=sqrt(2) + I)


def test_snappy_identifies_manifolds():
    pytest.importorskip("snappy")
    group = BianchiGroup(3)
    w = (group.coefficient_algebra().gen() - 1) / 2
    knot = group.subgroup([[[1, 1], [0, 1]], [[1, 0], [-w, 1]]])
    assert knot.to_snappy().identify()[0].name() == "m004"
    assert knot.cusps()[0].shape() == 2 * QQbar(-3).sqrt()
    assert BianchiGroup(1).principal_congruence_subgroup(2 + I).to_snappy().num_cusps() == 6
    for other, cause in [(group, "no manifold"), (V.gamma1(5), "3-space")]:
        with pytest.raises(ValueError, match=cause):
            other.to_snappy()

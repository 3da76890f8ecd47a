"""The groups as parents, their maps, and how they move points."""

import pytest
from helpers import MATRIX_GROUPS, fuchsian_group, kleinian_group, random_point
from sage.all import (
    AA,
    CC,
    QQ,
    RR,
    SL2Z,
    ZZ,
    I,
    QuadraticField,
    QuaternionAlgebra,
    dumps,
    latex,
    loads,
    matrix,
)
from sage.all import TestSuite as SageTestSuite

from sage_vahlen import (
    BianchiGroup,
    CliffordNumbers,
    DAFCRunner,
    HalfSpacePoint,
    Lambda,
    QuaternionSL2,
    TooLargeError,
    VahlenGroup,
    chi,
    eta0,
    split_clifford_order,
)

OVER_FIELDS = [VahlenGroup(3, QQ), VahlenGroup(4, QuadraticField(2)), VahlenGroup(2, AA)]


@pytest.mark.parametrize(
    "group",
    [*MATRIX_GROUPS, *OVER_FIELDS, fuchsian_group(6), kleinian_group(7), VahlenGroup(2).gamma1(3)],
    ids=str,
)
def test_groups_are_sage_parents(group):
    SageTestSuite(group).run(raise_on_failure=True)
    g = group.random_element()
    assert group(g.entries()) == g and hash(group(g.entries())) == hash(g)
    assert loads(dumps(g)) == g
    assert "texttt" not in latex(group) + latex(g)


def test_a_group_over_a_field_says_what_it_lacks():
    with pytest.raises(AttributeError, match="not discrete"):
        VahlenGroup(4, QQ).dirichlet_domain()


def test_arithmetic_at_the_largest_n():
    group = VahlenGroup(12)
    g = group.random_element(4)
    assert (g * ~g).is_one() and g.entries() in group
    with pytest.raises(TooLargeError, match="limit of 9"):
        DAFCRunner(group)


@pytest.mark.parametrize("group", MATRIX_GROUPS, ids=str)
def test_points_of_a_bisector_are_equidistant(group):
    for _ in range(5):
        g = group.random_element()
        if g.fixes_base_point() or g.bisector().is_hyperplane():
            continue
        side, direction = g.bisector(), random_point(group).boundary
        y = side.center() + direction / 10**9
        square = -side.value(y) / side.a
        base = HalfSpacePoint(0 * y, 1)
        other = (~g)(base)
        # 2 r cosh(distance) is rational, though the height r is not.
        distances = [
            (p.cosh_distance(HalfSpacePoint(y, 1)) * 2 * p.height - 1 + square) / p.height
            for p in (base, other)
        ]
        assert square > 0 and distances[0] == distances[1]
        assert base in side and other not in side


@pytest.mark.parametrize("n", range(1, 5))
def test_psi_is_a_homomorphism_and_its_spheres_are_bisectors(n):
    group = VahlenGroup(n)
    psi, g, h = group.psi(), group.random_element(), group.random_element()
    assert psi(g * h) == psi(g) * psi(h) and (~psi)(psi(g)) == g
    g *= group([[1, 100], [0, 1]])
    sphere = g.isometric_sphere("ball")
    assert sphere.radius_squared() == 4 / (g.norm() - 2)
    image = eta0((~g)(CliffordNumbers(n + 1).gens()[-1]))
    assert sphere.center() == image / image.norm()


@pytest.mark.parametrize(
    ("invariants", "degree"),
    [
        ((-1, -1), 1),
        ((-1, -4), 1),
        ((-1, -3), 2),
        ((-2, -2), 2),
        ((-2, -8), 2),
        ((-2, -5), 4),
        ((-6, -10), 4),
    ],
)
def test_chi_and_lambda(invariants, degree):
    group = QuaternionSL2(*invariants)
    to_algebra = Lambda(group.coefficient_algebra())
    field = to_algebra.domain().coefficient_algebra().base_ring()
    assert field.degree() == degree and AA.has_coerce_map_from(field)
    for _ in range(3):
        g, h = group.random_element(), group.random_element()
        m = g.to_vahlen()
        assert m.entries() in VahlenGroup(4, field) and m.norm() == g.norm()
        assert (g * h).to_vahlen() == m * h.to_vahlen()
        assert group.from_vahlen(m) == g == to_algebra(chi(field)(m))
        assert (~chi(field))((~to_algebra)(g)) == m
    assert loads(dumps(~to_algebra)) == ~to_algebra


def test_chi_on_integral_matrices():
    g, h = VahlenGroup(4).random_element(), VahlenGroup(4).random_element()
    assert (g * h).to_quaternion() == g.to_quaternion() * h.to_quaternion()
    assert g.to_quaternion().parent() is QuaternionSL2(-1, -1)
    assert g.to_quaternion().to_vahlen() == g
    for s in QuaternionSL2(-1, -1).stabilizer():
        assert all(x in split_clifford_order() for x in s.to_vahlen().entries())


def test_lambda_refuses_what_is_not_in_its_domain():
    with pytest.raises(ValueError, match="not in the image"):
        QuaternionSL2(-1, -3).from_vahlen(VahlenGroup(4)([[1, CliffordNumbers(4).gen(1)], [0, 1]]))


def test_entries_from_elsewhere():
    assert VahlenGroup(1)(SL2Z([2, 1, 1, 1])) == VahlenGroup(1)(matrix([[2, 1], [1, 1]]))
    other = QuadraticField(-1, "i")
    group = BianchiGroup(-4)
    assert group is BianchiGroup(1)
    assert group([[1, other.gen()], [0, 1]]) == group([[1, I], [0, 1]])
    assert BianchiGroup(other.order(3 * other.gen())).one().entries()[0].parent() is other


i, j, k = QuaternionAlgebra(-1, -1).gens()


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: QuaternionSL2(1, -3), "indefinite"),
        (lambda: QuaternionSL2(QuaternionAlgebra(6).maximal_order()), "indefinite"),
        (lambda: QuaternionSL2(0, -3), "zero"),
        (lambda: QuaternionSL2(-1.0, -3), "floating-point"),
        (lambda: QuaternionSL2(QQ("-1/2"), -3), "integer"),
        (lambda: QuaternionSL2([1, i, j, 2 * k]), "not an order"),
        (lambda: QuaternionSL2([1, i, j]), "rank"),
        (lambda: QuaternionSL2([2, 2 * i, 2 * j, 2 * k]), "contain 1"),
        (lambda: QuaternionSL2(-1), "quaternion order"),
        (lambda: VahlenGroup(0), "at least 1"),
        (lambda: VahlenGroup(10**6), "limit"),
        (lambda: VahlenGroup(RR(2)), "floating-point"),
        (lambda: VahlenGroup(2, RR), "floating-point"),
        (lambda: BianchiGroup(0), "zero"),
        (lambda: BianchiGroup(QuadraticField(5)), "imaginary"),
        (lambda: VahlenGroup(2)([[1.0, 0], [0, 1]]), "floating-point"),
        (lambda: BianchiGroup(1)([[1, CC(0, 1)], [0, 1]]), "floating-point"),
        (lambda: VahlenGroup(2)([[0, 1], [1, 0]]), "pseudo-determinant"),
        (lambda: VahlenGroup(2)([[1, QQ("1/2")], [0, 1]]), "not integral"),
        (lambda: BianchiGroup(1)([[I, 0], [0, 1]]), "determinant"),
        (lambda: QuaternionSL2(-1, -3)([[1, j], [0, 1]]), "not an element"),
        (lambda: VahlenGroup(2)([[1, 0, 0], [0, 1, 0]]), "2 by 2"),
        (lambda: VahlenGroup(2).gamma0(0), "level"),
        (lambda: VahlenGroup(2).gamma0(-2), "level"),
        (lambda: VahlenGroup(2).gamma1(2.0), "floating-point"),
        (lambda: VahlenGroup(2).gamma0(2)([[1, 0], [1, 1]]), "not in Gamma_0"),
        (lambda: QuaternionSL2(-1, -1).gamma0(2 + i), "two-sided"),
        (lambda: VahlenGroup(2).one()(0.5), "floating-point"),
        (lambda: HalfSpacePoint(0, ZZ(-1)), "positive"),
        (lambda: DAFCRunner(VahlenGroup(2, QQ)), "discrete"),
        (lambda: DAFCRunner(VahlenGroup(2), backend="guess"), "unknown backend"),
        (lambda: DAFCRunner(QuaternionSL2(-1, -3), method=1), "Method 1"),
    ],
)
def test_bad_input_names_the_cause(attempt, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        attempt()


@pytest.mark.parametrize("generator", [0, 2, QQ("1/2")])
def test_an_ideal_is_no_order(generator):
    field = QuadraticField(-1)
    assert BianchiGroup(field.ideal(1)) is BianchiGroup(field)
    with pytest.raises(ValueError, match="is no order"):
        BianchiGroup(field.ideal(generator))
